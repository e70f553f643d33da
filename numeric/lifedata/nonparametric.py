"""The survival curve that assumes no model: Kaplan and Meier's, or Turnbull's when some times are intervals."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from numeric.lifedata.data import Floats, LifeData

_MOST_STEPS = 500  # beyond this, intervals are rounded outwards to a grid, or the iteration would take hours


@dataclass(frozen=True)
class SurvivalCurve:
    """Survival falls to `survival[i]` somewhere from `start[i]` to `end[i]`, which are equal at an exact failure.

    Under left truncation it is survival given survival to the earliest entry.
    """

    start: Floats
    end: Floats
    survival: Floats

    @property
    def before(self) -> Floats:
        """Survival just before each fall."""
        return np.concatenate([[1.0], self.survival])[:-1]

    def sf(self, t: ArrayLike) -> Floats:
        """Survival at t, taking each fall at its end."""
        return np.concatenate([[1.0], self.survival])[np.searchsorted(self.end, np.asarray(t), side="right")]


def survival_curve(data: LifeData) -> SurvivalCurve:
    """The nonparametric maximum-likelihood estimate of survival."""
    return _kaplan_meier(data) if (data.exact | data.running).all() else _turnbull(data)


def _kaplan_meier(data: LifeData) -> SurvivalCurve:
    times, index = np.unique(data.upper[data.exact], return_inverse=True)
    failed = np.bincount(index, data.count[data.exact], times.size)

    def before(ages: Floats) -> Floats:
        """For each failure time, the number of units whose age here is lower."""
        return _running_total(np.searchsorted(times, ages, side="right"), data.count, times.size)

    return SurvivalCurve(times, times, np.cumprod(1 - failed / (before(data.entry) - before(data.lower)), dtype=float))


def _running_total(cells: ArrayLike, amounts: ArrayLike, size: int) -> Floats:
    """For each of `size` cells, the sum of the amounts that belong to it or to an earlier one."""
    return np.cumsum(np.bincount(np.asarray(cells), np.asarray(amounts), size + 1), dtype=float)[:-1]


def _turnbull(data: LifeData) -> SurvivalCurve:
    lower, upper, entry = np.where(data.exact, np.nextafter(data.lower, 0), data.lower), data.upper, data.entry
    if np.unique(upper).size > _MOST_STEPS:
        grid = np.quantile(upper[~data.running], np.linspace(0, 1, _MOST_STEPS), method="nearest")
        grid = np.unique(np.concatenate([[entry.min(), np.inf], grid]))
        lower, entry = (grid[np.searchsorted(grid, ages, side="right") - 1] for ages in (lower, entry))
        upper = grid[np.searchsorted(grid, upper)]
    # Mass can lie only where the start of one unit's interval is followed at once by the end of another's.
    starts, ends = np.unique(lower), np.unique(np.concatenate([upper, entry[entry > entry.min()]]))
    cell, first_end = np.unique(np.searchsorted(starts, ends) - 1, return_index=True)
    start, end = starts[cell[cell >= 0]], ends[first_end[cell >= 0]]
    cells = np.searchsorted(start, lower), np.searchsorted(end, upper, side="right"), np.searchsorted(start, entry)
    shape = (start.size + 1,) * 3
    codes, index = np.unique(np.ravel_multi_index(cells, shape), return_inverse=True)
    (first, past, entered), count = np.unravel_index(codes, shape), np.bincount(index, data.count)

    onwards = partial(_running_total, size=start.size)
    joined = onwards(entered, count)

    def shared_out(mass: Floats) -> Floats:
        """Share each unit among its cells, and take the product-limit estimate of those shares."""
        survival = np.append(np.cumsum(mass[::-1])[::-1], 0.0)
        share = count / np.maximum(survival[first] - survival[past], 1e-300)
        failed = mass * np.maximum(onwards(first, share) - onwards(past, share), 0)
        at_risk = joined - np.cumsum(failed) + failed
        hazard = np.append(np.minimum(failed / np.maximum(at_risk, 1e-300), 1 - 1e-9)[:-1], 1.0)
        return np.asarray(np.maximum(hazard * np.cumprod(np.append(1.0, 1 - hazard[:-1])), 1e-200))

    survival = 1 - np.cumsum(_fixed_point(shared_out, np.full(start.size, 1 / start.size)))
    seen = np.isfinite(end)
    start = np.where(np.nextafter(start, np.inf) == end, end, start)
    return SurvivalCurve(start[seen], end[seen], np.maximum(survival[seen], 0))


def _fixed_point(step: Callable[[Floats], Floats], mass: Floats) -> Floats:
    """Iterate, with Varadhan and Roland's (2008) extrapolation. It is done in logs, so that masses stay positive."""
    for _ in range(2000):
        once = step(mass)
        twice = step(once)
        if np.abs(twice - once).max() < 1e-12:
            break
        length = max(float(np.linalg.norm(once - mass) / (np.linalg.norm(twice - 2 * once + mass) + 1e-300)), 1.0)
        leap = 2 * length * np.log(once / mass) + length**2 * np.log(twice / once * mass / once)
        mass = step(mass * np.exp(leap.clip(-1, 1)))
    return twice
