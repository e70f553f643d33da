import pickle

import mpmath
import numpy as np
import pytest
from scipy import integrate, stats

import derive
from numeric.search.limits.laws import LIMIT_LAWS, POWER_LAW

CASES = [
    ("lognormal", 0.4, stats.lognorm(0.4, scale=7)),
    ("log-logistic", 4.0, stats.fisk(4, scale=7)),
    ("inverse-weibull", 4.0, stats.invweibull(4, scale=7)),
    ("pareto", 4.0, stats.pareto(4, scale=7)),
    ("power-law", 4.0, stats.powerlaw(4, scale=7)),
]
SHARES = np.array([1e-4, 0.2, 0.6, 0.999])


def law_of(name, shape, **flaws):
    model = LIMIT_LAWS[name, bool(flaws)]
    if model is POWER_LAW:
        return model.at(xi=1 / shape, scale=7)
    return model.at(**{model.named("shape")[0]: shape}, scale=7, **flaws)


@pytest.mark.parametrize(("name", "shape", "peer"), CASES)
@pytest.mark.parametrize("no_flaws", [{}, {"xi": 0.0}])
def test_a_parent_is_scipys(name, shape, peer, no_flaws):
    law = law_of(name, shape, **no_flaws)
    times = peer.ppf(SHARES)
    for function in ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf"):
        assert getattr(law, function)(times) == pytest.approx(getattr(peer, function)(times))
    assert [*law.ppf(SHARES), *law.isf(SHARES)] == pytest.approx([*times, *peer.isf(SHARES)])
    assert [law.mean(), law.var()] == pytest.approx([peer.mean(), peer.var()])
    assert law.hazard(times) == pytest.approx(peer.pdf(times) / peer.sf(times))
    assert (law.sf(0.0), law.sf(np.inf), law.pdf(-1.0)) == (1, 0, 0)


@pytest.mark.parametrize(("name", "shape", "peer"), CASES)
@pytest.mark.parametrize("xi", [0.05, 0.25, 3.0])
def test_a_descendant_is_the_definition(name, shape, peer, xi):
    law = law_of(name, shape, xi=xi)
    times, (start, end) = law.ppf(SHARES), peer.support()
    end = min(end, peer.isf(1e-30))

    def above(time, function):
        span = np.log([max(time, start), end])
        return integrate.quad(lambda y: function(np.exp(y)) * np.exp(y), *span, epsabs=0, limit=200)[0]

    moved = np.array([above(t, lambda x, t=t: peer.pdf(x) * (t / x) ** (1 / xi)) for t in times])
    assert peer.cdf(times) + moved == pytest.approx(SHARES)
    assert law.sf(times) == pytest.approx(1 - SHARES)
    assert law.pdf(times) == pytest.approx(moved / (xi * times))
    assert law.mean() == pytest.approx(peer.mean() / (1 + xi))
    assert law.mrl(times[1]) == pytest.approx(integrate.quad(law.sf, times[1], 7)[0] / 0.8 + above(7, law.sf) / 0.8)
    assert stats.kstest(law.rvs(2000, rng=1), law.cdf).pvalue > 0.001


WITH_EDGES = {
    "pareto": {"survival": "(t/scale)^-shape", "support": "scale, inf"},
    "power-law": {"cdf": "(t/scale)^shape", "support": "0, scale"},
}


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, *_ in CASES])
def test_it_is_the_generated_and_verified_law_from_tail_to_tail(model, name):
    module = derive.derive(**WITH_EDGES[name]).module if name in WITH_EDGES else model(f"lambda-{name}")
    shares = np.array([1e-100, 1e-12, 1e-3, 0.4])
    for shape, xi in [(0.3, 0.01), (4.0, 0.0), (4.0, 0.25), (100.0, 3.0)]:
        law = law_of(name, 1 / shape if name == "lognormal" else shape, xi=xi)
        times = np.concatenate([module.ppf(shares, **law.parameters), module.isf(shares, **law.parameters)])
        times = times[(times > 0) & (times < np.inf)]
        for function in ("logpdf", "logcdf", "logsf", "hazard", "mrl"):
            right = getattr(module, function)(times, **law.parameters)
            np.testing.assert_allclose(getattr(law, function)(times), right, rtol=1e-9, err_msg=f"{function} {law}")


def test_the_hazard_of_a_narrow_lognormal_descendant_far_in_its_tail():
    with mpmath.workdps(60):
        sigma, xi, time = mpmath.mpf("0.01"), 3, 1000
        z, rate = mpmath.log(time) / sigma, sigma / xi
        moved = mpmath.exp(rate * (z + rate / 2)) * mpmath.ncdf(-z - rate)
        right = float(moved / (xi * time) / (mpmath.ncdf(-z) - moved))
    law = LIMIT_LAWS["lognormal", True].at(sigma=0.01, scale=1, xi=xi)
    assert law.hazard(time) == pytest.approx(right, rel=1e-12)


@pytest.mark.parametrize("xi", [1e-3, 0.3, 1.0, 40.0])
def test_the_power_law_at_its_end(xi):
    law = pickle.loads(pickle.dumps(POWER_LAW)).at(xi=xi, scale=7)
    assert law.model is POWER_LAW
    assert law.pdf([7, 7.001]) == pytest.approx([1 / (7 * xi), 0], rel=1e-11)
    assert (law.ppf(1), law.mrl(7), law.hazard(8)) == (7, 0, np.inf)
    assert law.mrl(7 - 2.0**-40) == pytest.approx(2.0**-41, rel=1e-3)
