"""The survival curve that assumes no model: Kaplan and Meier's, or Turnbull's when some times are intervals."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from numeric.lifedata.data import Floats, LifeData

Cells = NDArray[np.intp]

_MOST_STEPS = 500  # beyond this, intervals are rounded outwards to a grid, which keeps the search short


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
    (first, past, entered), count = np.unravel_index(codes, shape), np.bincount(index, data.count).astype(float)

    survival = np.exp(-np.cumsum(_hazards(first, past, entered, count, start.size)))
    seen = np.isfinite(end)
    start = np.where(np.nextafter(start, np.inf) == end, end, start)
    return SurvivalCurve(start[seen], end[seen], survival[seen])


def _hazards(first: Cells, past: Cells, entered: Cells, count: Floats, size: int) -> Floats:
    """The cumulative hazard in each cell, for units that outlive those from `entered` to `first` and fail by `past`.

    The log-likelihood is concave in these. Turnbull's own iteration stalls wherever a cell's mass is only just 0.
    """
    from scipy.optimize import minimize

    def within(start: Cells, stop: Cells, amounts: Floats) -> Floats:
        return _running_total(start, amounts, size) - _running_total(stop, amounts, size)

    outlived = within(entered, first, count)
    fatal = outlived == 0  # no unit is known to have outlived such a cell, so all that reach it fail there
    deaths = np.concatenate([[0], np.cumsum(fatal)])
    doubtful = deaths[past] == deaths[first]
    first, past, count = first[doubtful], past[doubtful], count[doubtful]
    failed = within(first, past, count / (past - first))
    unit = np.sqrt(failed + 1) / np.maximum(outlived, 1)  # about a standard error

    def cost(scaled: Floats) -> tuple[float, Floats]:
        hazard = unit * scaled
        total = np.concatenate([[0.0], np.cumsum(hazard)])
        span = total[past] - total[first]
        safe = np.maximum(span, least)  # below this the tangent stands in, which keeps a bold step finite
        odds = np.exp(-safe) / -np.expm1(-safe)
        loglik = count @ (np.log(-np.expm1(-safe)) + odds * (span - safe)) - outlived @ hazard
        return -float(loglik), unit * (outlived - within(first, past, count * odds))

    least = 0.1 / max(outlived.max(), 1)  # at the maximum, every unit's span is longer
    start = np.log1p(np.maximum(failed, 0) / np.maximum(outlived, 1)) / unit
    options = {"ftol": 0, "gtol": 1e-9, "maxcor": 20}
    found = minimize(cost, start, jac=True, method="L-BFGS-B", bounds=[(0, None)] * size, options=options)
    return np.where(fatal, np.inf, unit * found.x)
