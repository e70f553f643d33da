"""Figures by the data alone, against the binomial law and the order statistics."""

import math

import numpy as np
import pytest
from scipy import stats

from numeric import LifeData, datasets
from numeric.inference.kaplan_meier import KaplanMeier, has_kaplan_meier, share_in_the_end


def test_complete_data_have_exact_intervals():
    lives = np.sort(datasets.load("aarset").times)
    observed = KaplanMeier(LifeData.from_times(lives), 0.95)
    for time in (0.01, 50, 100):
        exact = stats.binomtest(int((lives > time).sum()), 50)
        found = observed.reliability(time)
        assert (found.value, *found.interval) == pytest.approx((exact.statistic, *exact.proportion_ci()))

    first, last = map(int, stats.binom.interval(0.95, 50, 0.3))
    found = observed.b_life(30)
    assert (found.value, *found.interval) == (lives[14], lives[first - 1], lives[last])

    factor = math.exp(stats.norm.isf(0.025) * stats.sem(lives, ddof=0) / lives.mean())
    assert observed.mean().interval == pytest.approx((lives.mean() / factor, lives.mean() * factor))


def test_inspections_settle_the_reliability_at_each_and_bound_it_between():
    data = LifeData.from_intervals([0, 10, 20], [10, 20, 30], count=[30, 50, 20])
    observed, (first, second) = KaplanMeier(data, 0.95), (stats.binomtest(k, 100).proportion_ci() for k in (70, 20))
    at, between = observed.reliability(10), observed.reliability(15)
    assert (at.value, *at.interval) == pytest.approx((0.7, *first))
    assert not between.settled and between.interval == pytest.approx((second.low, first.high))
    assert not observed.b_life(50).settled and observed.b_life(50).interval == (10, 20)
    low, high = observed.mean().interval
    assert 7 < low < 9 and 19 < high < 21  # the mean is 9 if all fail at the starts, and 19 if at the ends
    assert has_kaplan_meier(data) and not has_kaplan_meier(LifeData.from_intervals([0, 5], [10, 20]))


def test_nothing_is_settled_beyond_a_stopped_test():
    observed = KaplanMeier(LifeData.from_times([1, 2, 3, 10], [1, 1, 1, 0], count=[1, 1, 1, 97]), 0.95)
    beyond, median, mean = observed.reliability(11), observed.b_life(50), observed.mean()
    assert beyond.interval == pytest.approx((0, stats.binomtest(97, 100).proportion_ci().high))
    assert median.interval == (10, math.inf)
    assert mean.interval[0] < 9.76 and mean.interval[1] == math.inf
    assert not (beyond.settled or median.settled or mean.settled)


def test_a_modes_share_is_binomial_and_allows_any_fate_for_the_survivors():
    times = np.arange(1.0, 61)
    is_own = times % 3 == 0
    found = share_in_the_end(LifeData.from_times(times), LifeData.from_times(times, is_own), 0.95)
    assert (found.value, *found.interval) == pytest.approx((1 / 3, *stats.binomtest(20, 60).proportion_ci()))

    failed = times <= 45
    found = share_in_the_end(LifeData.from_times(times, failed), LifeData.from_times(times, failed & is_own), 0.95)
    none, every = (stats.binomtest(count, 60).proportion_ci() for count in (15, 30))
    assert not found.settled and found.interval == pytest.approx((none.low, every.high))
