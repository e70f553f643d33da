"""Checking a module's parameters, and broadcasting them."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from numeric.kernels.logs import Array, Real
from numeric.kernels.table import part

Scalar = float | np.floating[Any] | np.integer[Any]  # for the overloads of the public functions
Size = int | tuple[int, ...] | None
Seed = int | np.random.Generator | None
Columns = dict[str, Real]  # each parameter by name: a float, or an array with an entry for each point
Unit = tuple[str, int]  # a parameter that only stretches time, and 1 if it is a scale or -1 if it is a rate


def as_floats(name: str, value: ArrayLike) -> Array:
    try:
        array: Any = np.asanyarray(value)
        if array.dtype.kind in "cmM" or value is None:  # dates and durations would be read as counts of some unit
            raise TypeError
        array = array.astype(np.float64, copy=False)
        return np.asarray(array.filled(np.nan) if hasattr(array, "filled") else array)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must be a real number or an array of them") from None


def range_of(entry: dict[str, Any]) -> tuple[float, float]:
    low, high = entry["range"]
    return -math.inf if low is None else low, math.inf if high is None else high


def bounds_of(entry: dict[str, Any]) -> tuple[float, float]:
    """The least and the greatest float in a parameter's range."""
    (low, high), (has_low, has_high) = range_of(entry), entry["closed"]
    return low if has_low else math.nextafter(low, high), high if has_high else math.nextafter(high, low)


def size_of(entry: dict[str, Any], value: Real) -> Real:
    """What a change in a parameter is measured against: its distance from an open end, or else its size, at least 1."""
    size = np.maximum(1, np.abs(value))
    for end, closed in zip(range_of(entry), entry["closed"], strict=True):
        if not closed:
            size = np.minimum(size, np.abs(value - end))
    return size


def is_within(value: Real, low: float, high: float) -> bool:
    if isinstance(value, float):
        return low <= value <= high
    return not value.size or bool(low <= value.min() <= value.max() <= high)


def at_points(columns: Columns, where: Any) -> Columns:
    return {name: part(column, where) for name, column in columns.items()}


class Parameters:
    """Those of a MODEL. The `arguments` are all but the `unit`."""

    def __init__(self, model: dict[str, Any], unit: Unit | None) -> None:
        self.model, self.unit, self.names = model, unit, list(model["parameters"])
        self.bounds = {name: bounds_of(entry) for name, entry in model["parameters"].items()}
        self.arguments = [name for name in self.names if not (unit and name == unit[0])]

    def checked(self, values: tuple[ArrayLike, ...]) -> Columns:
        columns: Columns = {}
        for (name, (low, high)), given in zip(self.bounds.items(), values, strict=True):
            if isinstance(given, float) and low <= given <= high:
                columns[name] = given
                continue
            value = as_floats(name, given)
            if not is_within(value, low, high):
                entry = self.model["parameters"][name]
                (start, end), (has_start, has_end) = range_of(entry), entry["closed"]
                span = f"{'[' if has_start else '('}{start}, {end}{']' if has_end else ')'}"
                outside = value[~((value >= low) & (value <= high))]
                raise ValueError(f"{name} must be in {span}, not {outside.flat[0]}")
            columns[name] = value if value.ndim else float(value)
        for names in self.model["increasing"]:
            for lower, upper in itertools.pairwise(names):
                if np.any(columns[lower] >= columns[upper]):
                    raise ValueError(f"{lower} must be less than {upper}")
        for name, (low, high) in self.model.get("trusted", {}).items():
            if np.any((columns[name] < low) | (columns[name] > high)):
                raise ArithmeticError(f"this module is known to be accurate only for {name} from {low} to {high}")
        return columns

    def flattened(self, x: Array, parameters: tuple[ArrayLike, ...]) -> tuple[tuple[int, ...], Array, Columns]:
        """The shape of the result, and x and the parameters with an entry for each of its points."""
        columns = self.checked(parameters)
        arrays = [name for name, column in columns.items() if isinstance(column, np.ndarray)]
        if not arrays:
            return x.shape, x.reshape(-1), columns
        shape = np.broadcast_shapes(x.shape, *(columns[name].shape for name in arrays))
        columns |= {name: np.broadcast_to(columns[name], shape).reshape(-1) for name in arrays}
        return shape, np.broadcast_to(x, shape).reshape(-1), columns

    def without_unit(self, columns: Columns) -> tuple[list[Real], Real]:
        """The arguments, and the scale."""
        if not self.unit:
            return list(columns.values()), 1.0
        unit, power = self.unit
        values = [column for name, column in columns.items() if name != unit]
        return values, columns[unit] if power > 0 else 1 / columns[unit]

    def set_count(self, columns: Columns) -> int:
        """How many distinct sets of arguments there may be."""
        arrays = [columns[name] for name in self.arguments if isinstance(columns[name], np.ndarray)]
        return min(len(arrays[0]), math.prod(len(np.unique(array)) for array in arrays)) if arrays else 1

    def sets(self, columns: Columns) -> Iterator[tuple[list[float], Any]]:
        """Each distinct set of arguments, and the points at which it applies."""
        values, _ = self.without_unit(columns)
        if not any(isinstance(value, np.ndarray) for value in values):
            yield values, slice(None)
            return
        sets = np.stack(np.broadcast_arrays(*values), axis=-1)
        order = np.lexsort(sets.T)
        sets = sets[order]
        starts = 1 + np.flatnonzero((sets[1:] != sets[:-1]).any(axis=1))
        yield from zip(sets[[0, *starts]].tolist(), np.split(order, starts), strict=True)

    def described(self, values: Sequence[float]) -> str:
        pairs = zip(self.arguments, values, strict=True)
        return ", ".join(f"{name}={float(value)!r}" for name, value in pairs) or "these parameters"
