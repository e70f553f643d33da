import numpy as np
import pytest
from scipy import optimize, stats

from numeric import LifeData, survival_curve
from numeric.lifedata.nonparametric import share_seen_to_fail
from numeric.lifedata.risk import unwatched


def test_kaplan_meier_agrees_with_scipy():
    rng = np.random.default_rng(0)
    times, failed = rng.integers(1, 30, 80).astype(float), rng.random(80) < 0.7
    expected = stats.ecdf(stats.CensoredData.right_censored(times, ~failed)).sf
    grid = np.arange(0.5, 31, 0.5)
    assert survival_curve(LifeData.from_times(times, failed)).sf(grid) == pytest.approx(expected.evaluate(grid))


def test_late_entry_shrinks_the_risk_set():
    curve = survival_curve(LifeData.from_times([2, 3, 5, 6], [1, 1, 1, 0], entry=[0, 0, 2.5, 4]))
    assert curve.survival == pytest.approx([1 / 2, 1 / 4, 1 / 8])


def test_turnbull_for_one_inspection_each_is_isotonic_regression():
    rng = np.random.default_rng(1)
    times = np.sort(rng.uniform(0.1, 3, 40))
    failed = rng.exponential(size=40) < times
    curve = survival_curve(LifeData.from_intervals(np.where(failed, 0, times), np.where(failed, times, np.inf)))
    assert 1 - curve.sf(times) == pytest.approx(optimize.isotonic_regression(failed).x, abs=1e-6)


def test_turnbull_with_narrow_intervals_is_kaplan_meier():
    rng = np.random.default_rng(2)
    times, failed = rng.uniform(1, 9, 50), rng.random(50) < 0.7
    entry = times * rng.random(50) * (rng.random(50) < 0.5)
    narrow = LifeData.from_intervals(times - 1e-9 * failed, np.where(failed, times, np.inf), entry=entry)
    exact = survival_curve(LifeData.from_times(times, failed, entry=entry))
    assert survival_curve(narrow).sf(times) == pytest.approx(exact.sf(times), abs=1e-6)


@pytest.mark.parametrize("seed", range(5))
def test_turnbull_meets_the_conditions_for_a_maximum(seed):
    """Gentleman and Geyer (1994): moving mass to any one time must not raise the likelihood."""
    rng = np.random.default_rng(seed)
    lives = rng.weibull(1.5, 150)
    lower = np.maximum(lives - rng.exponential(0.4, 150), 0)
    upper = np.where((rng.random(150) < 0.2) & (lower > 0), np.inf, lives + rng.exponential(0.4, 150))
    curve = survival_curve(LifeData.from_intervals(lower, upper))
    chances = curve.sf(lower) - np.where(np.isinf(upper), 0, curve.sf(upper))
    slopes = ((lower < upper[:, None]) & (upper[:, None] <= upper)) @ (1 / chances)
    assert slopes.max() == pytest.approx(150, rel=1e-6)


def test_survival_stays_level_where_no_unit_is_watched():
    lower, upper = [1, 2, 3, 8, 9, 10], [2, 3, np.inf, 9, 10, np.inf]
    data = LifeData.from_intervals(lower, upper, count=[1, 3, 6, 2, 4, 14], entry=[0, 0, 0, 8, 8, 8])
    assert survival_curve(data).sf([2, 3, 8, 9, 10]) == pytest.approx([0.9, 0.6, 0.6, 0.54, 0.42], abs=1e-6)
    assert unwatched(data).tolist() == [[3, 8]]


def test_the_share_seen_to_fail_goes_by_who_was_at_risk():
    rng = np.random.default_rng(3)
    entry = rng.uniform(0, 2, 20_000)
    lives = entry + rng.exponential(size=entry.size)
    fleet = LifeData.from_times(np.minimum(lives, entry + 0.03), lives < entry + 0.03, entry=entry)
    assert fleet.failures < 0.04 * fleet.units
    assert share_seen_to_fail(fleet) == pytest.approx(1 - np.exp(-2), abs=0.03)
    lone_last_failure = LifeData.from_times([5, 10, 11], [1, 0, 1], count=[2, 97, 1])
    assert share_seen_to_fail(lone_last_failure) == 0.03
