"""The risk set: who was being watched, and had not yet failed, at each age."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from numeric.lifedata.data import Floats, LifeData


@dataclass(frozen=True)
class RiskSet:
    """Each exact time of failure, how many units failed then, and how many were at risk just before."""

    times: Floats
    failed: Floats
    at_risk: Floats


def risk_set(data: LifeData) -> RiskSet:
    times, index = np.unique(data.upper[data.exact], return_inverse=True)
    failed = np.bincount(index, data.count[data.exact], times.size).astype(float)
    return RiskSet(times, failed, at_risk(data, times))


def at_risk(data: LifeData, ages: Floats) -> Floats:
    """How many units had entered before each of these rising ages, and are known to have reached it."""

    def earlier(times: Floats) -> Floats:
        return running_total(np.searchsorted(ages, times, side="right"), data.count, ages.size)

    return earlier(data.entry) - earlier(data.lower)


def unwatched(data: LifeData) -> Floats:
    """The gaps in the risk set: a row of (start, end) for each span of ages, between others, with no unit watched."""
    order = np.argsort(data.entry)
    watched_until = np.maximum.accumulate(data.times[order])[:-1]
    next_entry = data.entry[order][1:]
    return np.column_stack([watched_until, next_entry])[next_entry > watched_until]


def running_total(cells: ArrayLike, amounts: ArrayLike, size: int) -> Floats:
    """For each of `size` cells, the sum of the amounts that belong to it or to an earlier one."""
    totals = np.bincount(np.asarray(cells), np.asarray(amounts), size + 1)
    return np.cumsum(totals, dtype=float)[:-1]
