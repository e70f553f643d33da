"""Figures by the data alone, against the binomial law and the order statistics."""

import math

import numpy as np
import pytest
from scipy import stats

from numeric import LifeData, datasets
from numeric.inference.observed import Observed


def test_complete_data_have_exact_intervals():
    lives = np.sort(datasets.load("aarset").times)
    observed = Observed(LifeData.from_times(lives), 0.95)
    for time in (0.01, 50, 100):
        exact = stats.binomtest(int((lives > time).sum()), 50)
        found = observed.reliability(time)
        assert (found.value, *found.interval) == pytest.approx((exact.statistic, *exact.proportion_ci()))

    first, last = map(int, stats.binom.interval(0.95, 50, 0.3))
    found = observed.b_life(30)
    assert (found.value, *found.interval) == (lives[14], lives[first - 1], lives[last])

    factor = math.exp(stats.norm.isf(0.025) * stats.sem(lives, ddof=0) / lives.mean())
    assert observed.mean().interval == pytest.approx((lives.mean() / factor, lives.mean() * factor))


def test_nothing_is_settled_beyond_a_stopped_test():
    observed = Observed(LifeData.from_times([1, 2, 3, 10], [1, 1, 1, 0], count=[1, 1, 1, 97]), 0.95)
    beyond, median, mean = observed.reliability(11), observed.b_life(50), observed.mean()
    assert beyond.interval == pytest.approx((0, stats.binomtest(97, 100).proportion_ci().high))
    assert median.interval == (10, math.inf)
    assert mean.interval[0] < 9.76 and mean.interval[1] == math.inf
    assert not (beyond.settled or median.settled or mean.settled)
