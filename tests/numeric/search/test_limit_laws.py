import numpy as np
import pytest
from scipy import integrate, stats

from numeric.model import Model
from numeric.search.limits.laws import LimitLaw
from numeric.search.limits.standard_laws import InverseWeibull, LogLogistic, Lognormal, Pareto, PowerLaw

CASES = [
    (Lognormal(), 0.4, stats.lognorm(0.4, scale=7)),
    (LogLogistic(), 4.0, stats.fisk(4, scale=7)),
    (InverseWeibull(), 4.0, stats.invweibull(4, scale=7)),
    (Pareto(), 4.0, stats.pareto(4, scale=7)),
    (PowerLaw(), 4.0, stats.powerlaw(4, scale=7)),
]
SHARES = np.array([1e-4, 0.2, 0.6, 0.999])


@pytest.mark.parametrize(("standard", "shape", "peer"), CASES)
@pytest.mark.parametrize("no_flaws", [{}, {"xi": 0.0}])
def test_a_parent_is_scipys(standard, shape, peer, no_flaws):
    law = Model.of(LimitLaw(standard, bool(no_flaws))).at(**{standard.shape: shape}, scale=7, **no_flaws)
    times = peer.ppf(SHARES)
    for function in ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf"):
        assert getattr(law, function)(times) == pytest.approx(getattr(peer, function)(times))
    assert [*law.ppf(SHARES), *law.isf(SHARES)] == pytest.approx([*times, *peer.isf(SHARES)])
    assert [law.mean(), law.var()] == pytest.approx([peer.mean(), peer.var()])
    assert law.hazard(times) == pytest.approx(peer.pdf(times) / peer.sf(times))
    assert (law.sf(0.0), law.sf(np.inf), law.pdf(-1.0)) == (1, 0, 0)


@pytest.mark.parametrize(("standard", "shape", "peer"), CASES)
@pytest.mark.parametrize("xi", [0.05, 0.25, 3.0])
def test_a_descendant_is_the_definition(standard, shape, peer, xi):
    law = Model.of(LimitLaw(standard, flawed=True)).at(**{standard.shape: shape}, scale=7, xi=xi)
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
