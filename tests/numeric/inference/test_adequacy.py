import numpy as np
import pytest
from scipy import stats

import numeric
from numeric import Covariate, LifeData, datasets
from numeric.inference.adequacy import check_adequacy


def censored(lives, rng):
    ends = rng.uniform(0, 2.5, lives.size)
    return LifeData.from_times(np.minimum(lives, ends), lives <= ends)


def late(lives, rng):
    entry = rng.uniform(0, 1, lives.size)
    return LifeData.from_times(lives[lives > entry], entry=entry[lives > entry])


def inspected(lives, rng):
    visits = np.sort(rng.uniform(0, 2, (lives.size, 4)))
    before = visits < lives[:, None]
    return LifeData.from_intervals(np.where(before, visits, 0).max(1), np.where(before, np.inf, visits).min(1))


def stressed(lives, rng):
    load = rng.uniform(0, 1, lives.size)
    return LifeData.from_times(lives * np.exp(-3 * load), covariates={"load": load})


def p_value(model, data):
    covariates = [Covariate(column) for column in data.covariates]
    return check_adequacy(numeric.fit(model, data, covariates=covariates)).p_value


@pytest.mark.slow
@pytest.mark.parametrize("watch", [censored, late, inspected, stressed])
def test_a_true_models_p_values_are_uniform_and_a_wrong_one_is_rejected(model, watch):
    rng = np.random.default_rng(0)
    p_values = [p_value(model("weibull"), watch(rng.weibull(2, 100), rng)) for _ in range(60)]
    assert stats.kstest(p_values, "uniform").pvalue > 0.01
    assert p_value(model("weibull"), watch(rng.lognormal(-0.5, 0.6, 1500), rng)) < 0.001


def test_a_short_timetable_gives_the_deviance_of_the_table(model):
    """With as many degrees of freedom as the table has to spare, the test is the G test."""
    ends, counts = np.array([0, 1, 2, 3, 4, np.inf]), np.array([2050, 2900, 2350, 1300, 1400])
    fit = numeric.fit(model("weibull"), LifeData.from_intervals(ends[:-1], ends[1:], count=counts))
    expected = counts.sum() * np.diff(stats.weibull_min.cdf(ends, fit.estimates["shape"], 0, fit.estimates["scale"]))
    peer, found = stats.power_divergence(counts, expected, ddof=2, lambda_="log-likelihood"), check_adequacy(fit)
    assert found.degrees_of_freedom == 2
    assert (found.statistic, found.p_value) == pytest.approx(tuple(peer), rel=0.01)


@pytest.mark.slow
def test_whole_cycles_are_tested_as_intervals(model):
    cycles = np.ceil(5 * np.random.default_rng(1).weibull(2, 300))
    discrete = p_value(model("discrete-weibull"), LifeData.from_times(cycles))
    assert discrete == pytest.approx(p_value(model("weibull"), LifeData.from_intervals(cycles - 1, cycles)), rel=1e-3)


def test_a_limit_is_tested_as_its_own_law(model):
    rng = np.random.default_rng(2)
    fits = [numeric.fit(model("lambda-weibull"), rng.random(60) ** 1.5) for _ in range(12)]
    p_values = [check_adequacy(fit).p_value for fit in fits if fit.status == "limit"]
    assert len(p_values) > 5 and stats.kstest(p_values, "uniform").pvalue > 0.01
    assert check_adequacy(numeric.fit(model("lambda-weibull"), datasets.load("aarset"))).rejected


def test_data_that_the_model_must_match_leave_nothing_to_test(model):
    data = LifeData.from_intervals([0, 1, 2], [1, 2, np.inf], count=[30, 50, 20])
    found = check_adequacy(numeric.fit(model("weibull"), data))
    assert (found.p_value, found.degrees_of_freedom, found.rejected) == (1, 0, False)
