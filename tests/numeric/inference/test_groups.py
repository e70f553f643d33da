import numpy as np
import pytest
from scipy import stats

import numeric
from numeric import LifeData
from numeric.errors import InputError
from numeric.inference.groups import _test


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
    assert (groups.test.statistic, groups.test.p_value) == pytest.approx((statistic, np.exp(-statistic / 2)), rel=1e-5)
    assert groups.differ


def test_the_correction_gives_small_lots_the_mean_of_chi_squared(model):
    """Simulated with the closed form of the statistic for complete lognormal lives."""
    rng, lots, units = np.random.default_rng(0), 4, 5
    logs = rng.normal(size=(40_000, lots, units))
    statistics = lots * units * np.log(logs.var(axis=(1, 2))) - units * np.log(logs.var(axis=2)).sum(axis=1)
    fit = numeric.fit(model("lognormal"), np.exp(logs[0].ravel()))
    test = numeric.fit_groups(fit, np.repeat(range(lots), units)).test
    assert test.statistic == pytest.approx(statistics[0], rel=1e-5)
    inflation = test.statistic / stats.chi2.isf(test.corrected_p_value, test.degrees_of_freedom)
    assert inflation == pytest.approx(statistics.mean() / test.degrees_of_freedom, rel=0.01)


@pytest.mark.slow
def test_like_lots_of_flawed_units_are_seldom_said_to_differ(model):
    """All the lots have one law, so 5% of the samples should differ. By χ² alone, over a quarter do."""
    rng, descendant, samples = np.random.default_rng(0), model("lambda-weibull"), 60
    alarms = 0
    for _ in range(samples):
        lots = rng.weibull(4, (5, 20)) * rng.random((5, 20)) ** 1.5
        fits = {str(index): numeric.fit(descendant, lives) for index, lives in enumerate(lots)}
        alarms += _test(numeric.fit(descendant, lots.ravel()), fits).corrected_p_value < 0.05
    assert alarms <= stats.binom.isf(0.01, samples, 0.05)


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
