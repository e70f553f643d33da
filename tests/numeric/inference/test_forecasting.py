import numpy as np
import pytest
from scipy import stats

import numeric
from numeric import Covariate, LifeData
from numeric.errors import InputError


def fleet(rng, size, oldest=0.53):
    """Weibull lives of shape 2 at staggered ages. By default a tenth have failed."""
    lives, ages = rng.weibull(2, size), rng.uniform(0.1, oldest, size)
    return lives, ages, LifeData.from_times(np.minimum(lives, ages), lives <= ages)


def test_each_unit_goes_on_from_its_own_age(model):
    lives, ages, data = fleet(np.random.default_rng(0), 300)
    fit = numeric.fit(model("weibull"), data)
    law, running = stats.weibull_min(fit.estimates["shape"], 0, fit.estimates["scale"]), ages[lives > ages]

    def failures(ends):
        return (1 - law.sf(ends) / law.sf(running)).sum()

    found = numeric.forecast(fit, 0.3)
    assert (found.running, found.expected) == (running.size, pytest.approx(failures(running + 0.3)))
    seen = failures(np.minimum(running + 0.3, data.times.max()))
    assert found.beyond_data == pytest.approx(1 - seen / found.expected)


def test_each_unit_goes_on_at_its_own_stress(model):
    rng, load = np.random.default_rng(0), np.repeat([1.0, 3.0], 100)
    lives = rng.exponential(1 / load)
    data = LifeData.from_times(np.minimum(lives, 0.3), lives <= 0.3, covariates={"load": load})
    fit = numeric.fit(model("exponential"), data, covariates=[Covariate("load")], use={"load": 0.1})
    expected = 0
    for own in lives.reshape(2, -1):
        rate = (own <= 0.3).sum() / np.minimum(own, 0.3).sum()
        expected += (own > 0.3).sum() * -np.expm1(-0.2 * rate)
    assert numeric.forecast(fit, 0.2).expected == pytest.approx(expected, rel=1e-5)


def test_with_known_parameters_the_count_is_binomial(model):
    data = LifeData.from_times([0.2, 0.5], [1, 0], count=[1, 500])
    fit = numeric.fit(model("weibull"), data, fixed={"shape": 2, "scale": 1})
    assert numeric.forecast(fit, 0.5, level=0.9).interval == stats.binom(500, -np.expm1(-0.75)).interval(0.9)


def test_in_a_large_fleet_the_interval_is_that_of_the_rate(model):
    """The count is then nearly certain given the rate, whose pivot is gamma."""
    data = LifeData.from_times([1.0, 1.0], [1, 0], count=[400, 1_000_000])
    found = numeric.forecast(numeric.fit(model("exponential"), data), 1000)
    rates = np.array(stats.gamma(400).interval(0.95)) / data.units
    assert found.interval == pytest.approx(1e6 * -np.expm1(-1000 * rates), rel=0.003)


def test_a_search_that_creeps_towards_a_limit_does_not_leave_the_interval_open(model):
    data = fleet(np.random.default_rng(5), 100)[2]
    found = numeric.forecast(numeric.fit(model("lambda-weibull"), data), 0.3)
    plain = numeric.forecast(numeric.fit(model("weibull"), data), 0.3)
    assert plain.interval[1] <= found.interval[1] < found.running / 2


def test_nothing_to_forecast(model):
    assert numeric.forecast(numeric.fit(model("weibull"), [1, 2, 4]), 5).interval == (0, 0)
    fit = numeric.fit(model("weibull"), fleet(np.random.default_rng(0), 100)[2])
    assert numeric.forecast(fit, 0).expected == 0
    for horizon in (-1, np.inf, np.nan):
        with pytest.raises(InputError, match="horizon"):
            numeric.forecast(fit, horizon)
