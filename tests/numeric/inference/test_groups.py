import numpy as np
import pytest
from scipy import stats

import numeric
from numeric import Covariate, LifeData
from numeric.errors import InputError
from numeric.inference.groups import log_rank


def test_exponential_lots_in_closed_form(model):
    rng = np.random.default_rng(0)
    lots = np.repeat(["lot 10", "lot 2", "lot 1"], 40)
    lives = rng.exponential(np.repeat([100, 100, 300], 40))
    times, failed = np.minimum(lives, 250), lives <= 250
    groups = numeric.fit_groups(numeric.fit(model("exponential"), LifeData.from_times(times, failed)), lots)

    def loglik(rows):
        return -failed[rows].sum() * (np.log(times[rows].sum() / failed[rows].sum()) + 1)

    assert list(groups.parts) == ["lot 1", "lot 2", "lot 10"]
    for name, part in groups.parts.items():
        assert part.fit.estimates["scale"] == pytest.approx(times[lots == name].sum() / failed[lots == name].sum())
    statistic = 2 * (sum(loglik(lots == name) for name in groups.parts) - loglik(lots != ""))
    assert groups.test.degrees_of_freedom == 2
    assert groups.test.statistic == pytest.approx(statistic, rel=1e-5)
    assert -2 * np.log(groups.test.p_value) == pytest.approx(statistic, rel=0.1)
    assert groups.differ


@pytest.mark.parametrize("stressed", [False, True])
def test_small_like_lots_seldom_reach_the_corrected_5_percent_point(model, stressed):
    """Simulated with the closed form of the statistic for complete lognormal lives, which is a regression's."""
    lots, load = 4, np.tile([1.0, 2, 3], 2)
    logs = np.random.default_rng(0).normal(size=(40_000, lots, load.size))

    def variance(values, loads):
        design = np.vander(loads, 1 + stressed)
        return np.mean((values - values @ design @ np.linalg.pinv(design)) ** 2, axis=-1)

    loads = np.tile(load, lots)
    pooled = variance(logs.reshape(-1, loads.size), loads)
    statistics = loads.size * np.log(pooled) - load.size * np.log(variance(logs, load)).sum(axis=1)
    data = LifeData.from_times(np.exp(logs[0].ravel()), covariates={"load": loads})
    fit = numeric.fit(model("lognormal"), data, covariates=[Covariate("load")] * stressed)
    test = numeric.fit_groups(fit, np.repeat(range(lots), load.size)).test
    assert test.statistic == pytest.approx(statistics[0], rel=1e-5)
    inflation = test.statistic / stats.chi2.isf(test.p_value, test.degrees_of_freedom)
    assert 0.03 < np.mean(statistics > inflation * stats.chi2.isf(0.05, test.degrees_of_freedom)) < 0.055


def test_a_group_with_no_fit_has_a_reason_and_stays_out_of_the_test(model):
    lives = np.random.default_rng(0).weibull(2, 60)
    lots = ["A", "B"] * 30
    alone = numeric.fit_groups(numeric.fit(model("weibull"), lives), lots)
    data = LifeData.from_times([*lives, 0.5, 3, 3], [1] * 61 + [0, 0])
    groups = numeric.fit_groups(numeric.fit(model("weibull"), data), [*lots, "one", "sound", "sound"])
    assert "no estimate exists" in groups.parts["one"].reason
    assert "no unit has failed" in groups.parts["sound"].reason
    assert groups.test.groups == ("A", "B")
    assert groups.test.p_value == pytest.approx(alone.test.p_value, rel=1e-5)
    assert groups.chance_of_none["sound"] < 0.001


def test_the_lot_that_holds_the_flaws_is_named(model):
    rng = np.random.default_rng(0)
    lives = rng.weibull(4, 800) * rng.random(800) ** np.repeat([0, 1.5], 400)
    groups = numeric.fit_groups(numeric.fit(model("lambda-weibull"), lives), np.repeat(["sound", "flawed"], 400), model)
    verdicts = {name: part.summary.flaws.verdict for name, part in groups.parts.items()}
    assert verdicts == {"flawed": "shown", "sound": "not-shown"}


@pytest.mark.parametrize(
    ("labels", "cause"),
    [
        (None, "no groups"),
        (["A", "B"], "2 group labels for 4 rows"),
        (["A", "A", " ", "B"], "blank"),
        (["A", "A", np.nan, "B"], "blank"),
        ([1, 2, 3, 4], "serial numbers"),
    ],
)
def test_bad_labels(model, labels, cause):
    with pytest.raises(InputError, match=cause):
        numeric.fit_groups(numeric.fit(model("weibull"), [1, 2, 3, 5]), labels)


def test_the_log_rank_test_is_scipys_and_compares_like_stresses_alone():
    rng = np.random.default_rng(0)
    labels = np.repeat(["a", "b"], 40)
    times, failed = np.ceil(rng.weibull(2, 80) * np.repeat([9, 12], 40)), rng.random(80) < 0.7
    lots = [stats.CensoredData.right_censored(times[labels == name], ~failed[labels == name]) for name in "ab"]
    inspected = LifeData.from_intervals(times - failed, np.where(failed, times, np.inf))
    for data in (LifeData.from_times(times, failed), inspected):
        assert log_rank(data, labels).p_value == pytest.approx(stats.logrank(*lots).pvalue)
    assert log_rank(LifeData.from_times(times, failed, covariates={"volts": np.repeat([1, 2], 40)}), labels) is None
