"""The one type that holds failure data, however it was censored."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from numeric.errors import InputError

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class LifeData:
    """Each row says that `count` units, watched from age `entry`, failed in (`lower`, `upper`].

    An exact time has lower = upper, a unit still running has upper = inf, and one found failed has lower = 0.
    Build it with `from_times` or `from_intervals`, which check the values.
    """

    lower: Floats
    upper: Floats
    count: Floats
    entry: Floats
    covariates: Mapping[str, Floats] = field(default_factory=dict)
    lines: NDArray[np.int64] | None = None  # where each row stands in its file

    @classmethod
    def from_times(
        cls,
        times: ArrayLike,
        failed: ArrayLike = True,
        *,
        count: ArrayLike = 1,
        entry: ArrayLike = 0,
        covariates: Mapping[str, ArrayLike] | None = None,
    ) -> "LifeData":
        """Units that failed at these times, or were still running then where `failed` is false."""
        lower = _column("times", times)
        flags = _column("failed", failed, lower.size)
        _require(np.isfinite(lower) & (lower > 0), None, "a time must be positive and finite, not {}", lower)
        _require((flags == 0) | (flags == 1), None, "`failed` must be true or false, not {}", flags)
        upper = np.where(flags == 1, lower, np.inf)
        return cls.from_intervals(lower, upper, count=count, entry=entry, covariates=covariates)

    @classmethod
    def from_intervals(
        cls,
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        count: ArrayLike = 1,
        entry: ArrayLike = 0,
        covariates: Mapping[str, ArrayLike] | None = None,
        lines: ArrayLike | None = None,
    ) -> "LifeData":
        """Units that failed after `lower` and by `upper`. Rows with a count of 0 are left out."""
        start = _column("lower", lower)
        end, units, age = (
            _column(name, values, start.size) for name, values in (("upper", upper), ("count", count), ("entry", entry))
        )
        stresses = {name: _column(name, values, start.size) for name, values in (covariates or {}).items()}
        at = None if lines is None else np.asarray(lines, dtype=np.int64)
        _require(np.isfinite(start) & (start >= 0), at, "a time must be finite and not negative, not {}", start)
        _require(end > 0, at, "a time must be positive, not {}", end)
        _require(end >= start, at, "the interval ends at {}, before its start at {}", end, start)
        _require((start > 0) | np.isfinite(end), at, "a unit still running needs a positive time, not {}", start)
        whole = np.isfinite(units) & (units >= 0) & (units == np.floor(units))
        _require(whole, at, "a count must be a whole number of units, not {}", units)
        _require(np.isfinite(age) & (age >= 0), at, "an entry time must be finite and not negative, not {}", age)
        in_time = (age < end) & ((age <= start) | (start == 0))
        _require(in_time, at, "the entry time {} must come before the time {}", age, np.where(start > 0, start, end))
        for name, values in stresses.items():
            label = repr(name).replace("{", "{{").replace("}", "}}")
            _require(np.isfinite(values), at, f"the covariate {label} must be a finite number, not {{}}", values)
        if not units.any():
            raise InputError("there are no units in the data.")
        return cls(np.maximum(start, age), end, units, age, stresses, at).with_counts(units)

    def with_counts(self, count: Floats) -> "LifeData":
        """The same rows with other counts, less those whose count is 0."""
        keep = count > 0
        covariates = {name: values[keep] for name, values in self.covariates.items()}
        lines = None if self.lines is None else self.lines[keep]
        return LifeData(self.lower[keep], self.upper[keep], count[keep], self.entry[keep], covariates, lines)

    def subset(self, rows: Flags) -> "LifeData":
        """The rows for which `rows` is true, with their covariates and lines."""
        return self.with_counts(np.where(rows, self.count, 0))

    def require(self, holds: Flags, complaint: str, *values: Floats) -> None:
        """Raise InputError at the first row that does not hold, with that row's `values` in the complaint's {}."""
        _require(holds, self.lines, complaint, *values)

    @property
    def exact(self) -> Flags:
        """The rows whose time of failure is known."""
        return np.equal(self.lower, self.upper)

    @property
    def running(self) -> Flags:
        """The right-censored rows."""
        return np.isinf(self.upper)

    @property
    def times(self) -> Floats:
        """When each row was last seen: found failed, or still running."""
        return np.where(self.running, self.lower, self.upper)

    @property
    def units(self) -> int:
        return int(self.count.sum())

    @property
    def failures(self) -> int:
        return int(self.count[~self.running].sum())


def as_life_data(data: Any) -> LifeData:
    """Accept LifeData, what `numeric.read` gives, a `scipy.stats.CensoredData`, or an array of failure times."""
    if isinstance(data, LifeData):
        return data
    if hasattr(data, "caveats") and isinstance(data.data, LifeData):
        return data.data
    if isinstance(data, str | PathLike):
        raise InputError(f"{data!r} is not life data. To read a file, use numeric.read.")
    if hasattr(data, "num_censored"):  # SciPy offers no public way to read a CensoredData
        exact, left, right, (start, end) = data._uncensored, data._left, data._right, data._interval.T
        lower = np.concatenate([exact, np.zeros_like(left), right, start])
        return LifeData.from_intervals(lower, np.concatenate([exact, left, np.full(right.size, np.inf), end]))
    return LifeData.from_times(data)


def _column(name: str, values: ArrayLike, size: int | None = None) -> Floats:
    if np.ma.is_masked(values):
        raise InputError(f"{name} has masked values. Fill them in, and mark units still running with `failed`.")
    try:
        if np.asarray(values).dtype.kind in "cmM":
            raise TypeError("dates, durations and complex numbers have no unit")
        column = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as fault:
        raise InputError(f"{name} must be plain numbers: {fault}") from fault
    if column.ndim == 0:
        return np.full(1 if size is None else size, column)
    if column.ndim > 1:
        raise InputError(f"{name} must be one list of numbers, not an array of shape {column.shape}.")
    if size not in (None, column.size):
        raise InputError(f"{name} has {column.size} values for {size} times.")
    return column


def _require(holds: Flags, lines: NDArray[np.int64] | None, complaint: str, *values: Floats) -> None:
    if not holds.all():
        row, others = int(np.argmin(holds)), int((~holds).sum()) - 1
        place = f"row {row + 1}" if lines is None else f"line {lines[row]}"
        more = f" ({others} more like it)" if others else ""
        raise InputError(f"{place}: {complaint.format(*(f'{column[row]:.12g}' for column in values))}{more}.")
