import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import numeric
from numeric import datasets
from numeric.ageing.summary import Goals, advise
from numeric.presentation.account import Account

COSTS = {"per_time": 0.01, "in_burn_in": 1, "in_field": 50}
SOUND = stats.weibull_min(2.5, scale=1000)


def survival(time):
    """Of sound lives that are each cut short by U^1.5."""
    return integrate.quad(lambda u: np.exp(-((time / u**1.5 / 1000) ** 2.5)), 0, 1, epsabs=1e-12)[0]


def screening(time):
    return (0.01 * time + 1 - survival(time)) / survival(time)


def least(cost):
    return optimize.minimize_scalar(cost, bounds=(0, 300), method="bounded").fun


def without_flaws(law, mission):
    return advise(law, Goals(mission, costs=COSTS)).document()["without_flaws"]


def test_the_worth_under_a_warranty(model):
    found = without_flaws(numeric.law(model("lambda-weibull"), shape=2.5, scale=1000, xi=1.5), 100)
    cheapest = least(lambda time: screening(time) + 50 * (1 - survival(time + 100) / survival(time)))
    cost = 50 * SOUND.cdf(100)
    expected = {"mean": SOUND.mean(), "reliability": SOUND.sf(100), "cost": cost, "worth": cheapest - cost}
    assert found == pytest.approx(expected)


def test_with_no_mission_the_worth_is_the_price_at_which_service_costs_the_same(model):
    found = without_flaws(numeric.law(model("lambda-weibull"), shape=2.5, scale=1000, xi=1.5), None)
    cheapest = least(lambda time: (screening(time) + 50) * survival(time) / integrate.quad(survival, time, 5000)[0])
    assert found["cost"] == pytest.approx(50 / SOUND.mean())
    assert (50 + found["worth"]) / SOUND.mean() == pytest.approx(cheapest)


def test_a_weak_lot_can_be_removed_and_a_plain_law_has_nothing_to_remove(model):
    lots = numeric.law(model("weak-lot-weibull"), shape=2.5, scale=1000, p=0.2, ratio=0.1)
    assert without_flaws(lots, 100)["reliability"] == pytest.approx(SOUND.sf(100))
    assert without_flaws(numeric.law(model("weibull"), shape=0.5), 100) is None


def test_the_interval_of_the_worth_is_its_profile(model):
    """With xi alone free, and burn-in too dear, the worth rises with xi. So its ends are those of xi."""
    module, costs = model("lambda-weibull"), COSTS | {"per_time": 1e9}
    lives = module.rvs(40, rng=1, shape=2.5, scale=1000, xi=1.5)
    summary = numeric.summarise(numeric.fit(module, lives, fixed={"shape": 2.5, "scale": 1000}))
    found = Account(summary, Goals(100, costs=costs)).advice.choice
    failing = module.cdf(100, shape=2.5, scale=1000, xi=np.array(summary.parameters["xi"].interval))
    assert found.conditional and found.interval == pytest.approx(50 * (failing - SOUND.cdf(100)), rel=1e-3)


@pytest.mark.slow
def test_a_fit_with_no_flaws_still_allows_them_some_worth(model):
    fit = numeric.fit(model("lambda-weibull"), datasets.load("kevlar"))
    found = Account(numeric.summarise(fit), Goals(float(fit.law.ppf(0.2)), costs=COSTS)).advice.choice
    assert (fit.gain, found.worth, found.interval[0]) == (0, 0, 0)
    assert 0 < found.interval[1] < math.inf
