"""From a law for each set of parameters to the public functions: checking the parameters, and broadcasting."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from numeric.kernels.audit import CancellationError, NoDistributionError, VanishingError
from numeric.kernels.differences import extrapolated_slope
from numeric.kernels.logs import Array, Real
from numeric.kernels.poles import from_beside
from numeric.kernels.table import part
from numeric.kernels.wide import Given

Scalar = float | np.floating[Any] | np.integer[Any]  # for the overloads of the public functions
Size = int | tuple[int, ...] | None
Seed = int | np.random.Generator | None
Columns = dict[str, Real]  # each parameter by name: a float, or an array with an entry for each point
Unit = tuple[str, int]  # a parameter that only stretches time, and 1 if it is a scale or -1 if it is a rate
Level = Callable[[Array], Array]  # a probability -> ln H there
Work = Callable[[Any, Array, Real], Array]  # (law, x, scale) -> values
BODY_CUMHAZARDS = np.array([0.05, 0.7, 3.0])
KEPT_LAWS = 128  # enough for the gradients of three functions by differences to share theirs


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


def at_points(columns: Columns, where: Any) -> Columns:
    return {name: part(column, where) for name, column in columns.items()}


class Shortcut:
    """A way to serve many sets of parameters at once. It gives nan wherever it cannot; this one never can."""

    def vouches_for(self, columns: Columns) -> bool:
        """Whether every set is known to make a distribution."""
        return False

    def repays(self, points: int, columns: Columns) -> bool:
        return False

    def values(self, task: str, x: Array, columns: Columns) -> Array:
        return np.full(len(x), np.nan)

    def gradient(self, function: str, t: Array, columns: Columns, sizes: Columns) -> Columns:
        return {name: np.full(len(t), np.nan) for name in columns}


class Family:
    """A law for every value of the parameters. `build` takes them in order, all but the `unit`."""

    density = "logpdf"
    of_time: Callable[[str, Any, Array, Real], Array]
    of_level: Callable[[Level, Any, Array, Real], Array]
    moment_of: Callable[[Any, float, Real], Real]
    variance_of: Callable[[Any], float]

    def __init__(
        self, model: dict[str, Any], build: Callable[..., Any], unit: Unit | None, shortcut: Shortcut | None = None
    ) -> None:
        self.model, self.unit, self.shortcut = model, unit, shortcut or Shortcut()
        self.names = list(model["parameters"])
        self.bounds = {name: bounds_of(entry) for name, entry in model["parameters"].items()}
        self.arguments = [name for name in self.names if not (unit and name == unit[0])]
        self.law = functools.lru_cache(maxsize=KEPT_LAWS)(lambda *values: build(*map(Given, values)))

    def checked(self, values: tuple[ArrayLike, ...]) -> Columns:
        columns: Columns = {}
        for (name, (low, high)), given in zip(self.bounds.items(), values, strict=True):
            if isinstance(given, float) and low <= given <= high:
                columns[name] = given
                continue
            value = as_floats(name, given)
            if value.size and not low <= value.min() <= value.max() <= high:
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
        """The arguments of `build`, and the scale."""
        if not self.unit:
            return list(columns.values()), 1.0
        unit, power = self.unit
        values = [column for name, column in columns.items() if name != unit]
        return values, columns[unit] if power > 0 else 1 / columns[unit]

    def sets(self, columns: Columns) -> Iterator[tuple[list[float], Any]]:
        """Each distinct set of arguments of `build`, and the points at which it applies."""
        values, _ = self.without_unit(columns)
        if not any(isinstance(value, np.ndarray) for value in values):
            yield values, slice(None)
            return
        sets = np.stack(np.broadcast_arrays(*values), axis=-1)
        order = np.lexsort(sets.T)
        sets = sets[order]
        starts = 1 + np.flatnonzero((sets[1:] != sets[:-1]).any(axis=1))
        yield from zip(sets[[0, *starts]].tolist(), np.split(order, starts), strict=True)

    def validate(self, columns: Columns) -> None:
        """Parameters that make no distribution are found when their law is built."""
        if not self.shortcut.vouches_for(columns):
            for values, _ in self.sets(columns):
                try:
                    self.law(*values)
                except VanishingError:  # this raises, unless the law has a limit there
                    self.at_one_set(functools.partial(self.of_time, "cdf"), values, np.ones(1), 1.0, None)
                except NoDistributionError as fault:
                    raise self.no_distribution(values, fault) from None
                except ArithmeticError:
                    continue  # another route may yet serve

    def described(self, values: Sequence[float]) -> str:
        pairs = zip(self.arguments, values, strict=True)
        return ", ".join(f"{name}={float(value)!r}" for name, value in pairs) or "these parameters"

    def no_distribution(self, values: Sequence[float], fault: Exception) -> ValueError:
        return ValueError(f"there is no distribution at {self.described(values)}: {fault}")

    def body(self, sets: Sequence[Sequence[float]]) -> Array:
        """The cdf of each law, at a few quantiles of the first."""
        times = self.of_level(np.log, self.law(*sets[0]), BODY_CUMHAZARDS, 1.0)
        return np.array([self.of_time("cdf", self.law(*values), times, 1.0) for values in sets])

    def at_one_set(self, work: Work, values: Sequence[float], x: Array, scale: Real, level: Level | None) -> Array:
        """Right, or an error: nan only where x is nan, or is no probability."""

        def evaluate(values: Sequence[float]) -> Array:
            result = work(self.law(*values), x, scale)
            may_have_nan = math.isnan(result.dot(result))  # the quickest way to see
            if may_have_nan and np.any(np.isnan(result) & ~np.isnan(level(x) if level else x)):
                raise CancellationError("its formulas cannot be computed accurately")
            return result

        try:
            try:
                return evaluate(values)
            except (CancellationError, VanishingError):
                result = from_beside(evaluate, self.body, values, [self.bounds[name] for name in self.arguments])
                if result is None:
                    raise
                return result
        except NoDistributionError as fault:
            raise self.no_distribution(values, fault) from None
        except ArithmeticError as fault:
            raise ArithmeticError(f"at {self.described(values)}, {fault}") from None

    def apply(
        self,
        work: Work,
        task: str,
        x: Array,
        parameters: tuple[ArrayLike, ...],
        level: Level | None = None,
    ) -> Any:
        """work(law, x, scale), broadcast over x and the parameters. The shortcut knows the same work as `task`."""
        shape, x, columns = self.flattened(x, parameters)
        if not len(x):
            return np.empty(shape)
        with np.errstate(all="ignore"):
            values, scale = self.without_unit(columns)
            if np.ndarray not in map(type, values):
                return self.at_one_set(work, values, x, scale, level).reshape(shape)[()]
            result = np.full(len(x), np.nan)
            if self.shortcut.repays(len(x), columns):
                self.validate(columns)
                result = self.shortcut.values(task, level(x) if level else x, columns)
            left = np.flatnonzero(np.isnan(result))
            for values, where in self.sets(at_points(columns, left)) if len(left) else ():
                points = left[where]
                result[points] = self.at_one_set(work, values, x[points], part(scale, points), level)
        return result.reshape(shape)[()]

    def at(self, name: str, t: ArrayLike, *parameters: ArrayLike) -> Any:
        return self.apply(functools.partial(self.of_time, name), name, as_floats("t", t), parameters)

    def quantile(self, level: Level, q: ArrayLike, parameters: tuple[ArrayLike, ...]) -> Any:
        return self.apply(functools.partial(self.of_level, level), "quantile", as_floats("q", q), parameters, level)

    def ppf(self, q: ArrayLike, *parameters: ArrayLike) -> Any:
        return self.quantile(lambda q: np.log(-np.log1p(-q)), q, parameters)

    def isf(self, q: ArrayLike, *parameters: ArrayLike) -> Any:
        return self.quantile(lambda q: np.log(-np.log(q)), q, parameters)

    def rvs(self, size: Size, rng: Seed, *parameters: ArrayLike) -> Any:
        shape = np.broadcast_shapes(*map(np.shape, self.checked(parameters).values()))
        draws = np.asarray(np.random.default_rng(rng).standard_exponential(shape if size is None else size))
        if np.broadcast_shapes(shape, draws.shape) != draws.shape:
            raise ValueError(f"size {size} cannot hold parameters of shape {shape}")
        return self.quantile(np.log, draws, parameters)

    def moment(self, order: ArrayLike, *parameters: ArrayLike) -> Any:
        def work(law: Any, orders: Array, scale: Real) -> Array:
            result = np.full(len(orders), np.nan)
            for one in np.unique(orders[~np.isnan(orders)]).tolist():
                result[orders == one] = self.moment_of(law, one, part(scale, orders == one))
            return result

        return self.apply(work, "moment", as_floats("order", order), parameters)

    def var(self, *parameters: ArrayLike) -> Any:
        def work(law: Any, ones: Array, scale: Real) -> Real:
            return self.variance_of(law) * ones * scale * scale

        return self.apply(work, "variance", np.ones(()), parameters)

    def derived(self, function: Callable[..., dict[str, Any]], *parameters: ArrayLike) -> dict[str, Any]:
        with np.errstate(all="ignore"):
            return function(*map(np.float64, self.checked(parameters).values()))

    def gradient(self, function: str, t: ArrayLike, *parameters: ArrayLike) -> dict[str, Any]:
        choices = (
            self.density.removeprefix("log"),
            self.density,
            "cdf",
            "logcdf",
            "sf",
            "logsf",
            "hazard",
            "cumhazard",
        )
        if not isinstance(function, str) or function not in choices:
            raise ValueError(f"function must be one of {', '.join(map(repr, choices))}, not {function!r}")
        shape, t, columns = self.flattened(as_floats("t", t), parameters)
        if not len(t):
            return {name: np.empty(shape) for name in columns}
        with np.errstate(all="ignore"):
            self.validate(columns)
            if function.startswith("log"):
                partials = self.log_gradient(function, t, columns)
            elif function == "cumhazard":
                partials = {name: 0 - partial for name, partial in self.log_gradient("logsf", t, columns).items()}
            else:
                value = self.at(function, t, *columns.values())
                # A value that has underflowed stays at 0, though its logarithm may have no derivative in floats.
                of_log = self.log_gradient(f"log{function}", np.where(value == 0, np.nan, t), columns)
                partials = {name: np.where((value == 0) | (one == 0), 0, value * one) for name, one in of_log.items()}
        return {name: partial.reshape(shape)[()] for name, partial in partials.items()}

    def log_gradient(self, function: str, t: Array, columns: Columns) -> Columns:
        sizes = {name: size_of(self.model["parameters"][name], column) for name, column in columns.items()}
        partials = self.shortcut.gradient(function, t, columns, sizes)
        for name, partial in partials.items():
            left = np.isnan(partial) & ~np.isnan(t)
            if left.any():
                partial[left] = self.by_differences(function, name, t[left], at_points(columns, left))
        return partials

    def by_differences(self, function: str, name: str, t: Array, columns: Columns) -> Array:
        """One partial derivative. Outside the support, where a logarithm stays at -inf, it is 0."""
        value = self.at(function, t, *columns.values())
        result, finite = np.zeros(len(t)), np.isfinite(value)
        if not finite.all():
            result[~finite] = np.where(self.overflows(t[~finite], at_points(columns, ~finite)), np.nan, 0)
        if finite.any():
            own = at_points(columns, finite)
            result[finite] = extrapolated_slope(
                lambda moved: self.at(function, t[finite], *(own | {name: moved}).values()),
                own[name],
                value[finite],
                size_of(self.model["parameters"][name], own[name]),
                self.bounds[name],
                function not in ("logsf", "logcdf"),
            )
        if np.isnan(result).any():
            where = t[np.isnan(result)][0]
            raise ArithmeticError(f"the derivative of {function} in {name} cannot be had accurately at t = {where}")
        return result

    def overflows(self, t: Array, columns: Columns) -> Real:
        """Whether a tail is too small even for its logarithm, at a time within the support."""
        values = columns.values()
        within = (t > self.ppf(0.0, *values)) & (t < self.isf(0.0, *values))
        return within & np.isinf(self.at("logsf", t, *values) + self.at("logcdf", t, *values))
