"""Small samples often end sharply by chance. Lives are drawn with NumPy, and each bound is a binomial tail."""

import numpy as np
import pytest
from scipy import stats

import numeric
from numeric import Covariate, LifeData
from numeric.inference.adequacy import check_adequacy
from numeric.inference.fitting import refit
from numeric.inference.groups import compare_fits
from numeric.inference.intervals import gain_test

LEVELS = {"volts": np.repeat([1.0, 2, 1, 2], 5), "load": np.repeat([1.0, 1, 2, 2], 5)}


def fitted(model, samples):
    covariates = [Covariate(column, "inverse-power") for column in samples[0].covariates]
    return refit(numeric.fit(model("lambda-weibull"), samples[0], covariates=covariates), samples)


def is_seldom(alarms):
    return sum(alarms) <= stats.binom.isf(0.01, len(alarms), 0.05)


@pytest.fixture(scope="module")
def stress_tests(model):
    """Flawless Weibull lives under two stresses, of which most fit best at the power-law limit."""
    lives = np.random.default_rng(0).weibull(2.5, (8, 20)) / (LEVELS["volts"] * LEVELS["load"]) ** 2
    fits = fitted(model, [LifeData.from_times(each, covariates=LEVELS) for each in lives])
    assert sum(fit.status == "limit" for fit in fits) >= 5
    return fits


def test_a_true_model_is_not_rejected_under_stresses(stress_tests):
    assert is_seldom([check_adequacy(fit).rejected for fit in stress_tests])


def test_no_gain_is_not_ruled_out_under_stresses(stress_tests):
    assert is_seldom([gain_test(fit).p_value < 0.05 for fit in stress_tests])
    flattered = max(stress_tests[:3], key=lambda fit: fit.loglik - fit.parent_loglik)
    assert flattered.loglik - flattered.parent_loglik > stats.chi2.isf(0.05, 1) / 2
    assert numeric.profile_interval(flattered)[0] == 0


def test_the_true_mean_in_use_is_not_ruled_out_under_stresses(model):
    levels = {"volts": np.tile([1.0, 2], 10), "load": np.repeat([1.0, 2], 10)}
    lives = np.random.default_rng(3).weibull(3, (8, 20))[-1] / (levels["volts"] * levels["load"]) ** 2
    data = LifeData.from_times(lives, covariates=levels)
    covariates = [Covariate(column, "inverse-power") for column in levels]
    fit = numeric.fit(model("lambda-weibull"), data, covariates=covariates, use={"volts": 0.5, "load": 0.5})
    assert fit.status == "limit"
    low, high = numeric.summarise(fit).mean_without_flaws.interval
    assert low < 16 * stats.weibull_min(3).mean() < high


def test_an_end_that_stresses_can_tilt_needs_a_greater_lead(model):
    levels = {name: np.repeat(column, 2) for name, column in LEVELS.items()}
    lives = np.tile(np.linspace(0.1, 1, 10), 4) / (levels["volts"] * levels["load"]) ** 2
    (fit,) = fitted(model, [LifeData.from_times(lives, covariates=levels)])
    flaws = numeric.judge_flaws(fit, model)
    assert flaws.best_flawless.fit.aicc - fit.aicc > 6
    assert flaws.verdict == "not-shown"


def test_the_test_of_no_gain_has_its_size_and_some_power(model):
    rng = np.random.default_rng(0)
    sound = fitted(model, [LifeData.from_times(lives) for lives in rng.weibull(2.5, (150, 15))])
    assert not is_seldom([gain_test(fit).statistic > stats.chi2.isf(0.1, 1) for fit in sound])
    assert is_seldom([gain_test(fit).p_value < 0.05 for fit in sound])
    flawed = rng.weibull(4, (20, 150)) * rng.random((20, 150)) ** 1.5
    assert all(gain_test(fit).p_value < 0.05 for fit in fitted(model, [LifeData.from_times(each) for each in flawed]))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["lambda-burr-xii", "lambda-gompertz"])
def test_a_parent_unlike_the_weibull_leaves_the_p_value_to_the_bootstrap(model, name):
    rng = np.random.default_rng(0)
    summary = numeric.summarise(numeric.fit(model(name), rng.weibull(4, 80) * rng.random(80) ** 1.5))
    assert summary.test.statistic > 0
    assert summary.document()["test"]["p_value"] is None


@pytest.mark.slow
def test_like_lots_of_flawed_units_are_seldom_said_to_differ(model):
    rng = np.random.default_rng(0)
    lives = rng.weibull(4, (60, 8, 10)) * rng.random((60, 8, 10)) ** 1.5
    pooled = fitted(model, [LifeData.from_times(lots.ravel()) for lots in lives])
    apart = np.reshape(fitted(model, [LifeData.from_times(lot) for lots in lives for lot in lots]), (60, 8))
    tests = [compare_fits(whole, dict(enumerate(fits))) for whole, fits in zip(pooled, apart, strict=True)]
    assert not is_seldom([test.statistic > stats.chi2.isf(0.05, test.degrees_of_freedom) for test in tests])
    assert is_seldom([test.p_value < 0.05 for test in tests])
