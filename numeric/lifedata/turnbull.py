"""Turnbull's (1976) estimate of survival, for failures known only to within intervals, with late entry."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from numeric.lifedata.data import Floats, LifeData
from numeric.lifedata.risk import running_total

Cells = NDArray[np.intp]

_MOST_STEPS = 500  # beyond this, intervals are rounded outwards to a grid, which keeps the search short
_SEARCH = {"ftol": 0, "gtol": 1e-9, "maxcor": 20}  # stop on the gradient alone: the likelihood is very level


@dataclass(frozen=True)
class _Spans:
    """Runs of cells, each from `first` up to but not including `past`, and the number of units for each run."""

    first: Cells
    past: Cells
    count: Floats

    def merged(self, size: int) -> "_Spans":
        """The same, with equal runs made one."""
        codes, index = np.unique(self.first * (size + 1) + self.past, return_inverse=True)
        first, past = np.divmod(codes, size + 1)
        return _Spans(first, past, np.bincount(index, self.count).astype(float))

    def only(self, rows: NDArray[np.bool_]) -> "_Spans":
        return _Spans(self.first[rows], self.past[rows], self.count[rows])

    def spread(self, amounts: Floats, size: int) -> Floats:
        """For each cell, the sum of the amounts of the runs that hold it."""
        return running_total(self.first, amounts, size) - running_total(self.past, amounts, size)

    def sums(self, values: Floats) -> Floats:
        """For each run, the sum of its cells' values."""
        total = np.concatenate([[0.0], np.cumsum(values)])
        return np.asarray(total[self.past] - total[self.first])


def turnbull(data: LifeData) -> tuple[Floats, Floats, Floats]:
    """The start and end of each cell in which survival can fall, and the survival after it."""
    lower, upper, entry = _bounds(data)
    start, end = _cells(lower, upper, entry)
    entered = np.searchsorted(start, entry)
    first = np.searchsorted(start, lower)
    past = np.searchsorted(end, upper, side="right")
    outlived = _Spans(entered, first, data.count).spread(data.count, start.size)
    failures = _Spans(first, past, data.count).only(~data.running).merged(start.size)

    survival = np.exp(-np.cumsum(_hazards(outlived, failures)))
    # Where no unit can have failed, as in a gap between the ages watched, survival stays level.
    can_fall = failures.spread(failures.count, start.size) > 0
    is_exact = np.nextafter(start, np.inf) == end
    start = np.where(is_exact, end, start)
    return start[can_fall], end[can_fall], survival[can_fall]


def _bounds(data: LifeData) -> tuple[Floats, Floats, Floats]:
    """Each row's lower end, upper end and entry. An exact time is the narrowest of intervals."""
    lower = np.where(data.exact, np.nextafter(data.lower, 0), data.lower)
    if np.unique(data.upper).size <= _MOST_STEPS:
        return lower, data.upper, data.entry
    marks = np.quantile(data.upper[~data.running], np.linspace(0, 1, _MOST_STEPS), method="nearest")
    grid = np.unique(np.concatenate([[data.entry.min(), np.inf], marks]))

    def rounded_down(ages: Floats) -> Floats:
        return grid[np.searchsorted(grid, ages, side="right") - 1]

    return rounded_down(lower), grid[np.searchsorted(grid, data.upper)], rounded_down(data.entry)


def _cells(lower: Floats, upper: Floats, entry: Floats) -> tuple[Floats, Floats]:
    """Mass can lie only where the start of one unit's interval is followed at once by an end, or by a late entry."""
    starts = np.unique(lower)
    ends = np.unique(np.concatenate([upper, entry[entry > entry.min()]]))
    start_before, first_end = np.unique(np.searchsorted(starts, ends) - 1, return_index=True)
    has_start = start_before >= 0
    return starts[start_before[has_start]], ends[first_end[has_start]]


def _hazards(outlived: Floats, failures: _Spans) -> Floats:
    """The cumulative hazard in each cell, given how many units outlived each, and the runs in which units failed.

    The log-likelihood is concave in these. Turnbull's own iteration stalls wherever a cell's mass is only just 0.
    """
    from scipy.optimize import minimize

    size = outlived.size
    # If some may have failed in a cell, and none is known to have outlived it, all that reach it fail there.
    fatal = (outlived == 0) & (failures.spread(failures.count, size) > 0)
    doubtful = failures.only(failures.sums(fatal.astype(float)) == 0)
    failed = doubtful.spread(doubtful.count / (doubtful.past - doubtful.first), size)
    exposed = np.maximum(outlived, 1)
    unit = np.sqrt(failed + 1) / exposed  # about a standard error
    least = 0.1 / exposed.max()  # at the maximum, the hazard over every unit's interval is greater

    def cost(scaled: Floats) -> tuple[float, Floats]:
        hazard = unit * scaled
        over_interval = doubtful.sums(hazard)
        safe = np.maximum(over_interval, least)  # below this the tangent stands in, which keeps a bold step finite
        chance = -np.expm1(-safe)
        slope = np.exp(-safe) / chance
        loglik = doubtful.count @ (np.log(chance) + slope * (over_interval - safe)) - outlived @ hazard
        return -float(loglik), unit * (outlived - doubtful.spread(doubtful.count * slope, size))

    guess = np.log1p(np.maximum(failed, 0) / exposed) / unit
    found = minimize(cost, guess, jac=True, method="L-BFGS-B", bounds=[(0, None)] * size, options=_SEARCH)
    return np.where(fatal, np.inf, unit * found.x)
