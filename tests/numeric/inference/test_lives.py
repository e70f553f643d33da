"""B-lives and the mean life without flaws. Each end of a profile interval is checked by a refit in other parameters."""

import math

import numpy as np
import pytest
from scipy import optimize, special, stats

import numeric
from numeric import LifeData, datasets
from numeric.errors import InputError

DROP = stats.chi2.ppf(0.95, 1) / 2


@pytest.mark.parametrize("percent", [0.1, 50, 99])
def test_a_weibulls_b_life_and_its_profile(model, percent):
    lives = 100 * np.random.default_rng(0).weibull(2, 50)
    times, failed = np.minimum(lives, 90), lives <= 90
    fit = numeric.fit(model("weibull"), LifeData.from_times(times, failed))
    name = f"b{percent}"
    life = numeric.summarise(fit, profiled=[name]).life[name]

    def profile(b_life):
        def cost(shape):
            law = stats.weibull_min(shape, 0, b_life / (-math.log1p(-percent / 100)) ** (1 / shape))
            return -np.where(failed, law.logpdf(times), law.logsf(times)).sum()

        return -optimize.minimize_scalar(cost, bounds=(0.2, 10)).fun

    assert life.method == "profile" and life.interval[0] < life.value < life.interval[1]
    drops = [fit.loglik - profile(age) for age in (life.value, *life.interval)]
    assert drops == pytest.approx([0, DROP, DROP], abs=1e-3)


def test_a_lognormals_b_life_by_the_delta_method(model):
    logs = np.random.default_rng(0).normal(5, 0.7, 50)
    life = numeric.summarise(numeric.fit(model("lognormal"), np.exp(logs)), b_lives=[1]).life["b1"]
    z = stats.norm.ppf(0.01)
    expected = stats.norm(logs.mean() + z * logs.std(), logs.std() * math.sqrt((1 + z**2 / 2) / 50))
    assert (life.value, *life.interval) == pytest.approx(np.exp(expected.ppf([0.5, 0.025, 0.975])), rel=1e-4)


@pytest.mark.parametrize("size", [3, 8])
def test_few_lognormal_lives_give_students_interval_for_the_median(model, size):
    logs = np.random.default_rng(0).normal(5, 0.7, size)
    life = numeric.summarise(numeric.fit(model("lognormal"), np.exp(logs)), b_lives=[50]).life["b50"]
    assert life.method == "profile"
    assert life.interval == pytest.approx(np.exp(stats.ttest_1samp(logs, 0).confidence_interval()), rel=1e-3)


def test_the_mean_life_without_flaws_has_a_profile_interval(model):
    module, data = model("lambda-weibull"), datasets.load("simulated_flaws")
    fit = numeric.fit(module, data)

    def profile(mean):
        def cost(logs):
            shape, xi = np.exp(logs)
            return -module.logpdf(data.times, shape=shape, scale=mean / special.gamma(1 + 1 / shape), xi=xi).sum()

        return -optimize.minimize(cost, np.log([4, 1.5]), method="Nelder-Mead").fun

    low, high = numeric.summarise(fit).life["mean_without_flaws"].interval
    assert low < high
    assert [fit.loglik - profile(low), fit.loglik - profile(high)] == pytest.approx([DROP, DROP], abs=1e-3)


@pytest.mark.parametrize("percent", [0, 100, -1, math.nan])
def test_a_b_life_needs_a_percentage(model, percent):
    with pytest.raises(InputError, match="percentage"):
        numeric.summarise(numeric.fit(model("weibull"), [1, 2, 4]), b_lives=[percent])


def test_the_method_of_proportions_recovers_a_law_from_its_own_shares():
    """S(k) = 0.8^(k²) leaves 8,000 of 10,000 units after one cycle, and 4,096 after two."""
    data = LifeData.from_times([1, 2, 2, 5], [1, 1, 0, 1], count=[2000, 3904, 96, 4000])
    expected = {"shape": 2, "q": 0.8, "scale": (-math.log(0.8)) ** -0.5}
    assert numeric.discrete_weibull_proportions(data) == pytest.approx(expected)
    for unusable in (LifeData.from_times([2, 3, 4]), LifeData.from_times([1, 1, 2, 3], [1, 0, 1, 1])):
        with pytest.raises(InputError, match="method of proportions"):
            numeric.discrete_weibull_proportions(unusable)
