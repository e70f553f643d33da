import math

import mpmath
import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

import derive
import numeric
from numeric.errors import InputError
from numeric.model import module_from_source

pytestmark = pytest.mark.filterwarnings("error")


def close(expected, rel=1e-6):
    return pytest.approx(expected, rel=rel, abs=0)


def survival(t):
    """Of the power Weibull with shape 0.5, theta 4 and scale 1000, whose hazard is least at 250."""
    return math.exp(1 - (1 + math.sqrt(t / 1000)) ** 4)


def hazard(t):
    return 2 * (1 + math.sqrt(t / 1000)) ** 3 / math.sqrt(1000 * t)


def mrl(t):
    return integrate.quad(survival, t, 1e4, epsabs=0, epsrel=1e-12)[0] / survival(t)


def least(function, high=250):
    return optimize.minimize_scalar(function, bounds=(0, high), method="bounded", options={"xatol": 1e-9})


@pytest.fixture
def bathtub(model):
    return numeric.law(model("power-weibull"), shape=0.5, theta=4, scale=1000)


@pytest.mark.parametrize("scale", [1e-80, 1000, 1e80])
def test_the_greatest_mean_residual_life(model, scale):
    found = numeric.burn_in(numeric.law(model("lambda-weibull"), shape=2.5, scale=scale, xi=1.5))
    s = 1 / (1.5 * 2.5)
    assert found.outcome == "helps"
    assert (found.time, found.after) == close((0.0524848 * scale, 0.3731326 * scale))
    assert found.before == close(scale * math.gamma(1.4) / 2.5, 1e-12)
    assert found.gain == close(373.1326 / 354.9055 - 1, 1e-5)
    assert found.lost == close(1 - s * float(mpmath.expint(s + 1, 0.0524848**2.5)))


def test_at_the_best_age_the_hazard_is_one_over_the_remaining_life(bathtub):
    time = optimize.brentq(lambda t: hazard(t) * mrl(t) - 1, 1, 250)
    found = numeric.burn_in(bathtub)
    assert (found.time, found.before, found.after, found.lost) == close((time, mrl(0), mrl(time), 1 - survival(time)))


@pytest.mark.parametrize("mission", [1e-6, 1, 100, 2000])
def test_a_mission_starts_and_ends_at_the_same_hazard(bathtub, mission):
    time = 250 if mission < 1e-3 else optimize.brentq(lambda t: hazard(t) - hazard(t + mission), 1e-3, 250)
    found = numeric.burn_in_for_mission(bathtub, mission)
    assert found.time == close(time, 1e-5)
    assert (found.before, found.after) == close((survival(mission), survival(time + mission) / survival(time)), 1e-9)


def test_a_target_hazard(bathtub):
    start, end = (optimize.brentq(lambda t: hazard(t) - 0.02, *ends) for ends in ((1e-3, 250), (250, 1e5)))
    found = numeric.burn_in_for_hazard(bathtub, 0.02)
    assert (found.time, found.until, found.after, found.lost) == close((start, end, 0.02, 1 - survival(start)))
    assert numeric.burn_in_for_hazard(bathtub, hazard(250) * (1 + 1e-6)).outcome == "helps"
    assert numeric.burn_in_for_hazard(bathtub, hazard(250) * (1 - 1e-6)).outcome == "unreachable"


@pytest.mark.parametrize("mission", [20, None])
def test_the_least_cost(bathtub, mission):
    def cost(t):
        screening = (0.01 * t + 2 * (1 - survival(t))) / survival(t)
        return screening + 90 * (1 - survival(t + mission) / survival(t)) if mission else (screening + 90) / mrl(t)

    best = least(cost)
    found = numeric.burn_in_for_cost(bathtub, per_time=0.01, in_burn_in=2, in_field=90, mission=mission)
    assert found.time == close(best.x, 1e-4)
    assert (found.before, found.after) == close((cost(0), best.fun), 1e-9)


def test_burn_in_does_not_pay_when_its_failures_cost_more_than_the_fields(bathtub):
    found = numeric.burn_in_for_cost(bathtub, per_time=0, in_burn_in=2, in_field=1, mission=20)
    assert (found.outcome, found.time, found.after) == ("no-help", 0, close(1 - survival(20)))


@pytest.mark.parametrize("shape", [1, 1.001, 3])
def test_burn_in_cannot_help_what_does_not_improve(model, shape):
    law = numeric.law(model("weibull"), shape=shape, scale=50)
    found = numeric.burn_in(law)
    assert (found.outcome, found.time, found.lost, found.gain) == ("no-help", 0, 0, 0)
    assert found.after == close(50 * math.gamma(1 + 1 / shape))
    assert numeric.burn_in_for_mission(law, 10).outcome == "no-help"
    assert numeric.burn_in_for_hazard(law, 0.03).outcome == "no-help"


@pytest.mark.parametrize("shape", [0.1, 0.999])
def test_a_falling_hazard_has_no_finite_optimum(model, shape):
    law = numeric.law(model("weibull"), shape=shape)
    for found in (numeric.burn_in(law), numeric.burn_in_for_mission(law, 1)):
        assert found.outcome == "endless"
        assert math.isnan(found.time)
    assert numeric.burn_in_for_hazard(law, shape * 30 ** (shape - 1)).time == close(30)


def test_a_lognormal_must_first_break_even(model):
    def remaining(t):
        return math.exp(0.5) * stats.norm.sf(math.log(t) - 1) / stats.norm.sf(math.log(t)) - t

    found = numeric.burn_in(numeric.law(model("lognormal"), sigma=1))
    assert found.outcome == "endless"
    assert found.break_even == close(optimize.brentq(lambda t: remaining(t) - math.exp(0.5), 0.3, 5))


@pytest.mark.slow
@pytest.mark.parametrize(("weight", "outcome"), [(0.4, "helps"), (0.05, "no-help")])
def test_a_later_peak_counts_only_if_it_beats_a_new_unit(model, weight, outcome):
    parts = [(weight, 3, 1), (1 - weight, 3, 10)]

    def remaining(t):
        area = sum(w * b * math.gamma(1 + 1 / a) * special.gammaincc(1 / a, (t / b) ** a) for w, a, b in parts)
        return area / sum(w * np.exp(-((t / b) ** a)) for w, a, b in parts)

    ages = np.linspace(0, 4, 400_001)
    law = numeric.law(model("weibull-mixture"), weight=weight, shape_1=3, scale_1=1, shape_2=3, scale_2=10)
    found = numeric.burn_in(law)
    assert found.outcome == outcome
    assert (found.time, found.after) == close((ages[remaining(ages).argmax()], remaining(ages).max()), 1e-5)


def test_a_short_burn_in_is_given_beside_an_endless_one(model):
    def risk(t):
        alive = [math.exp(-math.sqrt(age)) + math.exp(-((age / 6) ** 4)) for age in (t, t + 1)]
        return 1 - alive[1] / alive[0]

    law = numeric.law(model("weibull-mixture"), weight=0.5, shape_1=0.5, scale_1=1, shape_2=4, scale_2=6)
    best, found = least(risk, 4), numeric.burn_in_for_mission(law, 1)
    assert found.outcome == "endless"
    assert (found.local.time, found.local.after) == close((best.x, 1 - best.fun), 1e-5)


@pytest.mark.slow
def test_a_short_burn_in_is_given_beside_one_that_leaves_no_units():
    shapes, scales, weights = 3, np.array([1, 10, 100]), np.array([0.4, 0.6 - 1e-6, 1e-6])

    def remaining(t):
        z = (t / scales) ** shapes
        return (
            math.gamma(1 + 1 / shapes) * (weights * scales) @ special.gammaincc(1 / shapes, z) / (weights @ np.exp(-z))
        )

    source = derive.derive("mixture(weibull, weibull, weibull)", by="none", name="three").source
    parts = {f"{name}_{n + 1}": value for n in range(3) for name, value in (("shape", shapes), ("scale", scales[n]))}
    found = numeric.burn_in(numeric.law(module_from_source(source), weight_1=0.4, weight_2=weights[1], **parts))
    assert (found.outcome, found.remote, found.local.remote) == ("helps", True, False)
    assert (found.local.time, found.time) == close([least(lambda t: -remaining(t), end).x for end in (4, 50)], 1e-5)


def test_a_defective_law_has_no_mean_to_go_by(model):
    law = numeric.law(model("defective-weibull"), shape=1, scale=30, p=0.01)
    assert numeric.burn_in(law).outcome == "infinite"
    assert numeric.burn_in_for_mission(law, 1000).outcome == "endless"
    odds = 1e-6 * 30 / (1 - 1e-6 * 30)  # of a survivor's being defective, when the hazard is 1e-6
    assert numeric.burn_in_for_hazard(law, 1e-6).time == close(30 * math.log(0.01 / 0.99 / odds))


def test_a_discrete_burn_in_is_a_whole_number(model):
    law, ages = numeric.law(model("discrete-weibull"), shape=0.5, scale=2000), np.arange(5000)
    alive = np.exp(-np.sqrt(np.arange(6000) / 2000))
    cost = (1e-3 * ages + 1 - alive[ages]) / alive[ages] + 50 * (1 - alive[ages + 100] / alive[ages])
    found = numeric.burn_in_for_cost(law, per_time=1e-3, in_burn_in=1, in_field=50, mission=100)
    assert (found.time, found.after) == (cost.argmin(), close(cost.min()))
    assert numeric.burn_in_for_hazard(law, 1e-3).time == np.argmax(1 - alive[1:] / alive[:-1] <= 1e-3)
    with pytest.raises(InputError, match="whole number"):
        numeric.burn_in_for_mission(law, 2.5)


@pytest.mark.parametrize("bad", [-1, math.nan, math.inf])
def test_bad_goals_are_named(bathtub, bad):
    with pytest.raises(InputError, match="mission time"):
        numeric.burn_in_for_mission(bathtub, bad)
    with pytest.raises(InputError, match="target hazard"):
        numeric.burn_in_for_hazard(bathtub, bad)
    with pytest.raises(InputError, match="cost of burn-in time"):
        numeric.burn_in_for_cost(bathtub, per_time=bad, in_burn_in=1, in_field=1)


def test_a_break_even_that_loses_no_units_to_speak_of_is_no_harm(model):
    found = numeric.burn_in(numeric.law(model("lognormal"), sigma=4))
    assert (found.outcome, found.break_even, found.short.outcome) == ("endless", 0, "endless")
