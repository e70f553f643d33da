import math
import pickle

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import numeric
from numeric import LifeData, datasets
from numeric.errors import InputError, NoAnswerError


@pytest.fixture(scope="module")
def lw(model):
    return model("lambda-weibull")


@pytest.mark.parametrize(
    ("name", "shape", "xi", "loglik"),
    [
        ("electrical", (2.488, 0.741), (1.374, 0.251), -519.65993),
        ("generators", (1.519, 1.073), (1.433, 0.719), -68.33661),
        ("dump_truck", (0.794, 0.138), (0.789, 0.526), -178.81614),
    ],
)
def test_the_papers_table(lw, name, shape, xi, loglik):
    fit = numeric.fit(lw, datasets.load(name))
    assert fit.status == "interior"
    assert fit.loglik == pytest.approx(loglik, abs=5e-6)
    for parameter, expected in (("shape", shape), ("xi", xi)):
        assert (fit.estimates[parameter], fit.standard_errors[parameter]) == pytest.approx(expected, abs=5e-4)


def test_small_gain_near_the_boundary(lw, model):
    data = datasets.load("aluminium_coupons")
    fit = numeric.fit(lw, data)
    assert fit.estimates["xi"] == pytest.approx(0.127, abs=5e-4)
    assert fit.loglik == pytest.approx(-745.75879, abs=5e-6)
    assert [fit.parent_loglik, numeric.fit(model("weibull"), data).loglik] == pytest.approx([-746.07648] * 2, abs=5e-6)


def test_boundary_with_a_close_rival(lw):
    fit = numeric.fit(lw, datasets.load("kevlar"))
    assert (fit.status, fit.estimates["xi"]) == ("boundary", 0)
    assert fit.loglik == pytest.approx(-102.97681, abs=5e-6)
    assert math.isnan(fit.standard_errors["xi"])
    (rival,) = fit.rivals
    assert rival.estimates["xi"] > 1
    assert lw.logpdf(fit.data.times, **rival.estimates).sum() == pytest.approx(rival.loglik)


@pytest.mark.parametrize(
    ("name", "runaway", "end"), [("lambda-weibull", "shape", math.inf), ("lambda-lognormal", "sigma", 0)]
)
def test_limit(model, name, runaway, end):
    fit = numeric.fit(model(name), datasets.load("aarset"))
    assert (fit.status, fit.estimates[runaway], fit.estimates["scale"]) == ("limit", end, 86)
    assert fit.estimates["xi"] == pytest.approx(1.375, abs=5e-4)
    assert fit.loglik == pytest.approx(-219.88510, abs=5e-6)
    assert np.isnan(list(fit.standard_errors.values())).all()
    assert fit.law.logpdf(fit.data.times).sum() == pytest.approx(fit.loglik)


def test_limit_law_is_scipys_power_law(lw):
    law = numeric.fit(lw, datasets.load("aarset")).law
    peer = stats.powerlaw(1 / law.parameters["xi"], scale=86)
    times, shares = np.array([0.1, 30, 85.9999]), np.array([0.01, 0.6])
    for function in ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf"):
        assert getattr(law, function)(times) == pytest.approx(getattr(peer, function)(times))
    assert [*law.ppf(shares), *law.isf(shares)] == pytest.approx([*peer.ppf(shares), *peer.isf(shares)])
    assert [law.mean(), law.var(), law.moment(3)] == pytest.approx([peer.mean(), peer.var(), peer.moment(3)])
    assert law.hazard(times) == pytest.approx(peer.pdf(times) / peer.sf(times))
    assert law.mrl(times) == pytest.approx([integrate.quad(peer.sf, t, 86)[0] / peer.sf(t) for t in times])


def test_mostly_running_cannot_support_a_gain(lw):
    fit = numeric.fit(lw, datasets.load("integrated_circuits"))
    assert (fit.status, fit.supports_gain) == ("flat", False)
    assert fit.loglik >= fit.parent_loglik


def test_heavy_censoring_can_support_a_gain_once_wear_out_shows(lw):
    lives = lw.rvs(20_000, rng=1, shape=12, scale=100, xi=0.4)
    fit = numeric.fit(lw, LifeData.from_times(np.minimum(lives, 70), lives < 70))
    assert 2 * fit.data.failures < fit.data.units
    assert not fit.supports_gain or abs(fit.estimates["xi"] - 0.4) < 0.05
    assert numeric.fit(lw, LifeData.from_times(lives, np.arange(lives.size) % 5 < 2)).supports_gain


@pytest.mark.parametrize(
    ("data", "shape", "scale"),
    [
        (LifeData.from_intervals([2, 20, 200], [20, 200, 2000]), 0.653056, 146.786),
        (LifeData.from_times([10, 20, 30, 40, 50, 60], [1] * 5 + [0], count=[1] * 5 + [100]), 1.215545, 718.322),
    ],
)
def test_censored_weibull(model, data, shape, scale):
    estimates = numeric.fit(model("weibull"), data).estimates
    assert estimates["shape"] == pytest.approx(shape, abs=5e-7)
    assert estimates["scale"] == pytest.approx(scale, abs=5e-4)


def test_every_kind_of_row_against_the_definition(lw):
    lower, upper = [3, 8, 15, 0, 0, 4, 12, 20, 9, 1], [3, 8, 15, 2, 7, 10, 30, np.inf, np.inf, 1]
    count, entry = [1, 2, 3, 2, 1, 4, 2, 3, 1, 1], [0, 2, 0, 0, 1, 3, 0, 5, 0, 0]
    fit = numeric.fit(lw, LifeData.from_intervals(lower, upper, count=count, entry=entry), fixed={"xi": 0.7})

    def loglik(shape, scale):
        parent = stats.weibull_min(shape, scale=scale)
        u = np.exp(np.arange(-40, 3.7, 0.05))  # T = exp(-xi·E)·X, with E exponential
        weight, cut = 0.05 * u * np.exp(-u), np.exp(0.7 * u)

        def sf(t):
            return weight @ parent.sf(t * cut)

        chances = [
            weight @ (cut * parent.pdf(a * cut)) if a == b else sf(max(a, e)) - sf(b)
            for a, b, e in zip(lower, upper, entry, strict=True)
        ]
        return np.dot(count, np.log(chances) - np.log([sf(e) for e in entry]))

    best = np.array([fit.estimates["shape"], fit.estimates["scale"]])
    assert fit.loglik == pytest.approx(loglik(*best), abs=1e-8)
    assert all(loglik(*best * step) < fit.loglik for step in ([1.001, 1], [0.999, 1], [1, 1.001], [1, 0.999]))


def test_scipys_censored_data_and_fit(model):
    data = stats.CensoredData(uncensored=[3, 5, 9, 14], left=[2], right=[10, 20], interval=[[4, 8]])
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    assert numeric.fit(model("weibull"), data).estimates == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)


def test_very_narrow_intervals_are_exact_times(model):
    times = datasets.load("generators").times
    narrow = numeric.fit(model("weibull"), LifeData.from_intervals(times, times * (1 + 1e-13)))
    assert narrow.estimates == pytest.approx(numeric.fit(model("weibull"), times).estimates, rel=1e-6)


@pytest.mark.parametrize(("unit", "power"), [(1e-30, 1), (1e40, 1), (1e3, 1e-4), (1, 8)])
def test_any_unit_and_any_spread(lw, unit, power):
    """A power of a λ-Weibull life is λ-Weibull too."""
    times = datasets.load("electrical").times
    plain, moved = numeric.fit(lw, times), numeric.fit(lw, unit * times**power)
    shape, scale, xi = (plain.estimates[name] for name in ("shape", "scale", "xi"))
    expected = {"shape": shape / power, "scale": unit * scale**power, "xi": xi * power}
    assert moved.estimates == pytest.approx(expected, rel=1e-4, abs=0)
    assert moved.standard_errors["xi"] == pytest.approx(plain.standard_errors["xi"] * power, rel=1e-3)


def test_fixed_parameters(model, lw):
    times = datasets.load("generators").times
    fit = numeric.fit(model("weibull"), times, fixed={"shape": 2})
    assert fit.estimates["scale"] == pytest.approx(np.mean(times**2) ** 0.5)
    assert fit.standard_errors["scale"] == pytest.approx(fit.estimates["scale"] / (2 * times.size**0.5), rel=1e-4)
    assert fit.aicc == pytest.approx(2 - 2 * fit.loglik + 4 / 34)
    held = {"shape": 1.5, "scale": 7, "xi": 1.4}
    assert numeric.fit(lw, times, fixed=held).loglik == pytest.approx(lw.logpdf(times, **held).sum())
    for fixed in ({"beta": 1}, {"xi": -1}, {"shape": 0}, {"shape": math.nan}):
        with pytest.raises(InputError, match="cannot fix"):
            numeric.fit(lw, times, fixed=fixed)


@pytest.mark.parametrize(
    ("data", "why"),
    [
        (LifeData.from_times([900, 850, 700, 400], [1, 0, 0, 0]), "single life of 900"),
        (LifeData.from_times([5, 5, 5]), "single life of 5"),
        (LifeData.from_times([5, 6], False), "no unit has failed"),
        (LifeData.from_intervals([1, 2], [5, 6]), "single life"),
        (LifeData.from_intervals([0, 0], [5, 6]), "first seen"),
    ],
)
@pytest.mark.parametrize("name", ["weibull", "lambda-weibull"])
def test_no_estimate(model, name, data, why):
    with pytest.raises(NoAnswerError, match=why):
        numeric.fit(model(name), data)


def test_one_failure_is_enough_with_a_fixed_shape(model):
    data = LifeData.from_times([900, 850, 700, 400], [1, 0, 0, 0])
    assert numeric.fit(model("weibull"), data, fixed={"shape": 1}).estimates["scale"] == pytest.approx(2850)
    with pytest.raises(NoAnswerError):
        numeric.fit(model("weibull"), data, fixed={"scale": 900})


def test_one_inspection_cannot_tell_shape_from_scale(model):
    fit = numeric.fit(model("weibull"), LifeData.from_intervals([0, 10], [10, np.inf], count=[3, 7]))
    assert fit.status == "flat"
    assert fit.loglik == pytest.approx(3 * math.log(0.3) + 7 * math.log(0.7))


def test_many_rows_end_at_the_maximum_of_them_all(lw):
    rng = np.random.default_rng(4)
    lives, ends = lw.rvs(20_000, rng=rng, shape=2.5, scale=1000, xi=1.4), rng.uniform(0, 1500, 20_000)
    fit = numeric.fit(lw, LifeData.from_times(np.minimum(lives, ends), lives <= ends))

    def loglik(logs):
        values = dict(zip(fit.estimates, np.exp(logs), strict=True))
        return lw.logpdf(lives[lives <= ends], **values).sum() + lw.logsf(ends[lives > ends], **values).sum()

    peer = optimize.minimize(
        lambda logs: -loglik(logs), np.log(list(fit.estimates.values())) + 0.01, method="Nelder-Mead"
    )
    assert fit.loglik == pytest.approx(-peer.fun, abs=1e-4)
    assert fit.loglik > -peer.fun - 1e-7


def test_a_fit_can_be_pickled(lw):
    fit = numeric.fit(lw, datasets.load("generators"))
    assert pickle.loads(pickle.dumps(fit)).law.sf(2.0) == fit.law.sf(2.0)


def test_moment_estimator_solves_the_papers_equations():
    times = datasets.load("dump_truck").times
    found = numeric.lambda_exponential_moments(times)
    lam, scale = 1 / found["xi"], found["scale"]
    assert scale * lam / (lam + 1) == pytest.approx(times.mean())
    assert scale**2 * lam * (lam**2 + 2 * lam + 2) / ((lam + 1) ** 2 * (lam + 2)) == pytest.approx(times.var(ddof=1))
    assert numeric.lambda_exponential_moments([4, 5, 6]) == {"scale": 5, "xi": 0}
    with pytest.raises(InputError, match="no censoring"):
        numeric.lambda_exponential_moments(datasets.load("integrated_circuits"))


def test_flaws_that_struck_before_watching_began_cannot_be_measured(lw):
    assert not numeric.fit(lw, LifeData.from_times([101, 103, 104.5, 110, 130, 100.2], entry=100)).supports_gain
    lives = lw.rvs(400, rng=1, shape=4, scale=100, xi=1)
    assert numeric.fit(lw, LifeData.from_times(lives[lives > 2], entry=2)).supports_gain


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_no_gain_is_supported_wherever_the_search_ends_on_a_level_ridge(lw, seed):
    """Rounding decides whether xi ends at 0, at infinity or between."""
    times = np.random.default_rng(seed).normal([101, 103, 104.5, 110, 130, 100.2], 1e-3)
    assert not numeric.fit(lw, LifeData.from_times(times, entry=100)).supports_gain


def test_a_reading_is_fitted_and_names_are_redirected(lw):
    file = datasets.path("generators")
    assert numeric.fit(lw, numeric.read(file)).loglik == pytest.approx(-68.33661, abs=1e-5)
    with pytest.raises(InputError, match=r"numeric\.read"):
        numeric.fit(lw, file)
    with pytest.raises(InputError, match=r"derive\.load"):
        numeric.fit("weibull", [1, 2, 3])
