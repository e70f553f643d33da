"""Each construction and combination beside SciPy's laws and quadrature, put together from the definition."""

import numpy as np
import pytest
from scipy import integrate, stats

import derive

TIMES = np.array([0.05, 0.6, 1.3, 2.9, 7.0])
FIRST, SECOND = stats.weibull_min(1.7, scale=2.0), stats.expon(scale=3.0)
ONE, TWO = {"shape": 1.7, "scale": 2.0}, {"shape_1": 1.7, "scale_1": 2.0, "scale_2": 3.0}
slow = pytest.mark.slow


def area(function, low, high):
    return integrate.quad(function, low, high, epsabs=1e-40, epsrel=1e-12)[0]


def moved_left(u):
    return lambda t: area(lambda x: FIRST.pdf(x) * (1 - u(t) / u(x)), t, 40)


def moved_right(v):
    return lambda t: FIRST.sf(t) + v(t) * area(lambda x: FIRST.pdf(x) / v(x), 0, t)


@pytest.mark.slow
@pytest.mark.parametrize("lam", [0.4, 1, 1 + 1e-11, 3])
def test_cdf_power_is_smooth_through_one(model, lam):
    right = [moved_left(lambda x: FIRST.cdf(x) ** lam)(t) for t in TIMES[:4]]
    assert model("cdf-power-weibull").sf(TIMES[:4], lam=lam, **ONE) == pytest.approx(right, rel=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize("lam", [0.4, 1, 3])
def test_survival_power_adds_a_second_life(model, lam):
    module = model("survival-power-exponential")
    right = [SECOND.sf(t) + area(lambda x, t=t: SECOND.pdf(x) * SECOND.sf(t - x) ** lam, 0, t) for t in TIMES]
    assert module.sf(TIMES, lam=lam, scale=3) == pytest.approx(right, rel=1e-11)
    assert module.mean(lam=lam, scale=3) == pytest.approx(3 + 3 / lam, rel=1e-11)


@pytest.mark.parametrize(
    ("factor", "values", "survival"),
    [
        ({"u": "exp(lam*t/scale) - 1"}, {"lam": 0.8}, moved_left(lambda x: np.expm1(0.4 * x))),
        pytest.param({"u": "exponential"}, {"scale_u": 3.0}, moved_left(SECOND.cdf), marks=slow),
        pytest.param({"u": "1 - exp(-t)"}, {}, moved_left(stats.expon.cdf), marks=slow),
        pytest.param({"u": "t"}, {}, moved_left(float), marks=slow),
        pytest.param({"u": "log(1 + t)"}, {}, moved_left(np.log1p), marks=slow),
        pytest.param({"v": "exp(-b*t)"}, {"b": 0.7}, moved_right(lambda x: np.exp(-0.7 * x)), marks=slow),
        pytest.param({"v": "(1 + t/scale)^-b"}, {"b": 3}, moved_right(lambda x: (1 + x / 2) ** -3), marks=slow),
    ],
)
def test_any_u_or_v(factor, values, survival):
    derivation = derive.derive("weibull", name="given", **factor)
    assert derivation.module.sf(TIMES, **ONE, **values) == pytest.approx([survival(t) for t in TIMES], rel=1e-9)
    assert "shift in the mean (eq. 3)" in {check.name for check in derivation.checks}


@slow
def test_the_heavier_of_the_parent_and_v_sets_the_far_hazard():
    """The law is that of a Weibull life plus an exponential one, whose far hazard is that of the heavier tail."""
    module = derive.derive("weibull", name="given", v="exp(-b*t)").module
    times = np.geomspace(1e14, 1e40, 2000)
    for shape, scale, b in [
        (0.7737, 0.1047, 4.0),
        (0.78, 0.18, 0.57),
        (0.6, 2.0, 1.0),
        (0.85, 1.0, 3.0),
        (0.948, 0.3, 0.33),
    ]:
        cumhazard = (times / scale) ** shape
        right = np.where(cumhazard < b * times, shape * cumhazard / times, b)
        assert module.hazard(times, shape=shape, scale=scale, b=b) == pytest.approx(right, rel=1e-10, abs=0)
        assert module.mean(shape=shape, scale=scale, b=b) == pytest.approx(
            stats.weibull_min.mean(shape) * scale + 1 / b
        )


@slow
def test_a_hazard_that_overtakes_v_late_leaves_its_lead_in_the_far_survival():
    """A huge -ln S is the least of H(s) + b (t - s): the Weibull life lasts until s, where its hazard reaches b."""
    module = derive.derive("weibull", name="given", v="exp(-b*t)").module
    times = np.geomspace(1e14, 1e60, 2000)
    for shape, scale, b in [(1.02, 1.0, 3.0), (1.05, 2.0, 3.5), (1.03, 0.7, 4.0), (1.01, 1.5, 2.0), (1.5, 1.0, 1.0)]:
        overtaken = np.minimum(times, scale * (b * scale / shape) ** (1 / (shape - 1)))
        cumhazard = (overtaken / scale) ** shape
        right = -cumhazard - b * (times - overtaken)
        values = {"shape": shape, "scale": scale, "b": b}
        assert module.logsf(times, **values) == pytest.approx(right, rel=1e-11)
        assert module.logpdf(times, **values) == pytest.approx(right, rel=1e-11)
        far = times > 1e18  # where the width of the peak at s no longer shows in the hazard
        assert module.hazard(times[far], **values) == pytest.approx((shape * cumhazard / overtaken)[far], rel=1e-9)


def sectional(t):
    return np.where(t < 1, FIRST.sf(t), FIRST.sf(1) * SECOND.sf(t) / SECOND.sf(1))


def truncated(t):
    return np.clip((FIRST.sf(t) - FIRST.sf(3)) / (FIRST.sf(0.5) - FIRST.sf(3)), 0, 1)


COMBINATIONS = {
    "sectional(weibull, exponential)": (TWO | {"join": 1.0}, sectional),
    "series(weibull, exponential)": (TWO, lambda t: FIRST.sf(t) * SECOND.sf(t)),
    "parallel(weibull, exponential)": (TWO, lambda t: 1 - FIRST.cdf(t) * SECOND.cdf(t)),
    "mixture(weibull, exponential)": (TWO | {"weight": 0.3}, lambda t: 0.3 * FIRST.sf(t) + 0.7 * SECOND.sf(t)),
    "truncated(weibull)": (ONE | {"low": 0.5, "high": 3.0}, truncated),
    "shifted(weibull)": (ONE | {"loc": 0.5}, lambda t: FIRST.sf(t - 0.5)),
    "k-out-of-n(2, 5, weibull)": (ONE, lambda t: stats.binom.sf(1, 5, FIRST.sf(t))),
    "order(2, 5, weibull)": (ONE, lambda t: stats.binom.cdf(1, 5, FIRST.cdf(t))),
    "mixture(series(weibull, exponential), shifted(exponential))": (
        TWO | {"scale_3": 3.0, "loc_3": 1.0, "weight": 0.3},
        lambda t: 0.3 * FIRST.sf(t) * SECOND.sf(t) + 0.7 * SECOND.sf(t - 1),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("text", COMBINATIONS)
def test_a_combination_and_its_descendant(text):
    values, survival = COMBINATIONS[text]
    module = derive.derive(text, name="combined").module
    assert module.sf(TIMES, xi=0, **values) == pytest.approx(survival(TIMES), rel=1e-11, abs=1e-16)
    for t in TIMES[:4]:  # at xi = 1, sf(t) is t times the integral of S(x)/x^2 from t on
        cuts = [t, *(cut for cut in (0.5, 1, 3, 10, 150) if cut > t)]
        right = t * sum(map(area, [lambda x: survival(x) / x**2] * 5, cuts, cuts[1:]))
        assert module.sf(t, xi=1, **values) == pytest.approx(right, rel=1e-10)


@slow
def test_moments_that_do_not_exist(model):
    module = model("lambda-log-logistic")
    assert module.mean(shape=2, xi=1) == pytest.approx(np.pi / 4)
    assert [module.var(shape=2, xi=1), module.mean(shape=1, xi=1), module.mrl(3, shape=0.9, xi=1)] == [np.inf] * 3


@slow
def test_a_truncated_law_whose_end_is_met_only_to_rounding_error(model):
    law = stats.truncweibull_min(3.82, 0.205 / 3.71, 1.4 / 3.71, scale=3.71)
    found = model("lambda-truncated-weibull").mrl(0, shape=3.82, scale=3.71, low=0.205, high=1.4, xi=0.298)
    assert found == pytest.approx(area(lambda t: t * law.pdf(t), 0.205, 1.4) / 1.298, rel=1e-11)
