import numpy as np
import pytest
from scipy import stats

import numeric
from numeric import LifeData

TAILS = np.array([0.025, 0.975])


def typical(law, size):
    return law.ppf((np.arange(size) + 0.5) / size)


@pytest.mark.parametrize(("rank", "units"), [(1, 10), (3, 4), (10**6, 10**6)])
def test_with_known_parameters_the_limits_are_the_order_statistics(model, rank, units):
    fit = numeric.fit(model("weibull"), [1, 2, 4], fixed={"shape": 2, "scale": 3})
    found, law = numeric.predict(fit, rank, units), stats.weibull_min(2, scale=3)
    chances = stats.binom.sf(rank - 1, units, law.cdf([*found.interval, found.median]))
    assert chances == pytest.approx([*TAILS, 0.5])


@pytest.mark.parametrize("size", [8, 15, 40])
def test_one_new_lognormal_life_has_students_limits(model, size):
    logs = typical(stats.norm, size)
    found = numeric.predict(numeric.fit(model("lognormal"), np.exp(logs)), 1, 1)
    exact = stats.t.ppf(TAILS, size - 1) * logs.std(ddof=1) * np.sqrt(1 + 1 / size)
    assert np.log(found.interval) == pytest.approx(exact, rel=0.06)


def test_the_first_exponential_failure_after_a_censored_test_has_snedecors_limits(model):
    lives = typical(stats.expon, 60)
    data = LifeData.from_times(np.minimum(lives, lives[14]), lives <= lives[14])
    found = numeric.predict(numeric.fit(model("exponential"), data), 1, 10)
    assert stats.f.cdf(10 * np.array(found.interval) / (data.times.sum() / 15), 2, 30) == pytest.approx(
        TAILS, abs=0.004
    )


def test_a_failure_that_may_never_come_has_no_upper_limit(model):
    data = LifeData.from_times([*typical(stats.weibull_min(2), 30), 9], [1] * 30 + [0], count=[1] * 30 + [270])
    low, high = numeric.predict(numeric.fit(model("defective-weibull"), data), 1, 10).interval
    assert low < 0.3 and high == np.inf


def test_a_sharp_end_does_not_hold_the_last_failure_down(model):
    """Even if xi were known, the last of 10 new lives would pass the last of 15 by this factor in 2.5% of tests."""
    lives = typical(stats.powerlaw(1 / 1.4), 15)
    fit = numeric.fit(model("lambda-weibull"), lives)
    assert fit.limit_law == "power-law"
    assert numeric.predict(fit, 10, 10).interval[1] > lives.max() * (0.4 / 0.025) ** (1.4 / 15)
