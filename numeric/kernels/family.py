"""From a law to the public functions: checking parameters, broadcasting, and choosing direct work or a table."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from numeric.kernels.law import RECIPES, Law, Times, log_base, on_piece
from numeric.kernels.logs import Array, Real
from numeric.kernels.moments import raw_moment, variance
from numeric.kernels.quantile import invert
from numeric.kernels.table import tabulate

BLOCK = 16_384  # points at a time through a table, so that the temporaries stay in the cache
DIRECT_BLOCK = 1024  # points at a time without one; each may need a few hundred nodes
MANY = 3000  # from here a table repays its making


def as_floats(name: str, value: ArrayLike) -> Array:
    try:
        array: Any = np.asanyarray(value)
        if array.dtype.kind in "cmM" or value is None:  # dates and durations would be read as counts of some unit
            raise TypeError
        array = array.astype(np.float64, copy=False)
        return np.asarray(array.filled(np.nan) if hasattr(array, "filled") else array)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must be a real number or an array of them") from None


def in_blocks(function: Callable[..., Array], *arrays: Real) -> Array:
    if len(arrays[0]) <= DIRECT_BLOCK:
        return function(*arrays)
    starts = range(0, len(arrays[0]), DIRECT_BLOCK)
    return np.concatenate([function(*(part(a, slice(i, i + DIRECT_BLOCK)) for a in arrays)) for i in starts])


def part(values: Real, where: Any) -> Real:
    return values[where] if isinstance(values, np.ndarray) else values


def through_table(
    x: Array,
    scale: Real,
    argument: Callable[[Array, Real], Array],
    smooth: Callable[[Array], Array],
    finish: Callable[[Array, Real], Array],
    direct: Callable[[Array, Real], Array],
) -> Array:
    """finish(smooth(argument(x))) by a table of `smooth`, and direct(x) wherever the table has no answer."""
    if len(x) < MANY:
        return in_blocks(direct, x, scale)
    every = slice(None, None, len(x) // 8192 | 1)
    table = tabulate(functools.partial(in_blocks, smooth), argument(x[every], part(scale, every)), every.step)
    result, missing = np.empty(len(x)), []
    for start in range(0, len(x), BLOCK):
        block = slice(start, start + BLOCK)
        values = table(argument(x[block], part(scale, block)))
        missing.append(start + np.flatnonzero(np.isnan(values)))
        result[block] = finish(values, part(scale, block))
        if sum(map(len, missing)) > BLOCK or block.stop >= len(x):
            rest, missing = np.concatenate(missing), []
            if len(rest):
                result[rest] = in_blocks(direct, x[rest], part(scale, rest))
    return result


def at_times(name: str, law: Law, t: Array, scale: Real) -> Array:
    base, power, last_step = RECIPES[name]

    def finish(values: Array, scale: Real) -> Array:
        result: Array = last_step(values + power * np.log(scale) if power else values)
        return result

    def smooth(y: Array) -> Array:
        return on_piece(law, base)(Times(0.0, math.inf, y)) if law.on_half_line else log_base(law, base, np.exp(y))

    def argument(t: Array, scale: Real) -> Array:
        y: Array = np.log(t / scale)
        return y

    def direct(t: Array, scale: Real) -> Array:
        if not law.on_half_line:
            return finish(log_base(law, base, t / scale), scale)
        y = argument(t, scale)
        if y.dot(y) < 700**2:  # the quickest way to see that all are ordinary
            return finish(smooth(y), scale)
        y = np.where(np.abs(y) < 700, y, np.log(t) - np.log(scale))  # t / scale may have left the floats
        ordinary = np.isfinite(y)
        values = log_base(law, base, np.where(ordinary, np.nan, t / scale))
        if ordinary.any():
            values[ordinary] = smooth(y[ordinary])
        return finish(values, scale)

    return through_table(t, scale, argument, smooth, finish, direct)


def at_levels(log_cumhazard: Callable[[Array], Array], law: Law, q: Array, scale: Real) -> Array:
    return through_table(
        q,
        scale,
        lambda q, _: log_cumhazard(q),
        lambda w: np.log(np.where((t := invert(law, w)) > 1e-300, t, np.nan)),
        lambda y, scale: np.exp(y) * scale,
        lambda q, scale: invert(law, log_cumhazard(q)) * scale,
    )


class Family:
    """A law for every value of the parameters, which `build` takes in order.

    `unit` names a parameter that only stretches time, and is 1 for a scale or -1 for a rate. `build` goes without it.
    """

    of_time, of_level = staticmethod(at_times), staticmethod(at_levels)
    moment_of, variance_of = staticmethod(raw_moment), staticmethod(variance)

    def __init__(self, model: dict[str, Any], build: Callable[..., Any], unit: tuple[str, int] | None) -> None:
        self.model, self.names = model, list(model["parameters"])
        self.unit = unit and (self.names.index(unit[0]), unit[1])
        self.law = functools.lru_cache(maxsize=16)(lambda *values: build(*map(np.float64, values)))
        self.bounds = []  # as closed intervals of floats
        for entry in model["parameters"].values():
            ends = zip(entry["range"], entry["closed"], (math.inf, -math.inf), strict=True)
            self.bounds.append([e if shut else math.nextafter(-way if e is None else e, way) for e, shut, way in ends])

    def checked(self, values: tuple[ArrayLike, ...]) -> list[Real]:
        result: list[Real] = []
        for name, (low, high), given in zip(self.names, self.bounds, values, strict=True):
            if isinstance(given, float) and low <= given <= high:
                result.append(given)
                continue
            value = as_floats(name, given)
            if value.size and not low <= value.min() <= value.max() <= high:
                entry = self.model["parameters"][name]
                (start, end), (shut_start, shut_end) = entry["range"], entry["closed"]
                span = f"{'(['[shut_start]}{-math.inf if start is None else start}, "
                span += f"{math.inf if end is None else end}{')]'[shut_end]}"
                raise ValueError(f"{name} must be in {span}, not {value[~((value >= low) & (value <= high))].flat[0]}")
            result.append(value if value.ndim else float(value))
        for names in self.model["increasing"]:
            for lower, upper in itertools.pairwise(names):
                if np.any(result[self.names.index(lower)] >= result[self.names.index(upper)]):
                    raise ValueError(f"{lower} must be less than {upper}")
        return result

    def groups(self, values: list[Real], shape: tuple[int, ...]) -> Iterator[tuple[Any, Any]]:
        """Each distinct law, and where it applies in the flattened result."""
        sets = np.stack(np.broadcast_arrays(*values), axis=-1)
        distinct, which = np.unique(sets.reshape(-1, len(values)), axis=0, return_inverse=True)
        which = np.broadcast_to(which.reshape(sets.shape[:-1]), shape).ravel()
        places = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
        return ((self.law(*row), where) for row, where in zip(distinct.tolist(), places, strict=True))

    def apply(self, work: Callable[[Any, Array, Real], Real], x: Array, parameters: tuple[ArrayLike, ...]) -> Any:
        """work(law, x, scale) on flat arrays, broadcast over x and the parameters."""
        values = self.checked(parameters)
        shapes = [value.shape for value in values if isinstance(value, np.ndarray)]
        scale = values.pop(self.unit[0]) if self.unit else 1.0
        shape = np.broadcast_shapes(x.shape, *shapes) if shapes else x.shape
        if 0 in shape:
            return np.empty(shape)
        x = (np.broadcast_to(x, shape) if shapes else x).reshape(-1)
        if isinstance(scale, np.ndarray):
            scale = np.broadcast_to(scale, shape).reshape(-1)
        with np.errstate(all="ignore"):
            if self.unit and self.unit[1] < 0:
                scale = 1 / scale
            if len(shapes) == isinstance(scale, np.ndarray):
                result = work(self.law(*values), x, scale)
            else:
                result = np.empty(len(x))
                for law, where in self.groups(values, shape):
                    result[where] = work(law, x[where], part(scale, where))
        return result.reshape(shape)[()]

    def at(self, name: str, t: ArrayLike, *parameters: ArrayLike) -> Any:
        return self.apply(functools.partial(self.of_time, name), as_floats("t", t), parameters)

    def ppf(self, q: ArrayLike, *parameters: ArrayLike) -> Any:
        work = functools.partial(self.of_level, lambda q: np.log(-np.log1p(-q)))
        return self.apply(work, as_floats("q", q), parameters)

    def isf(self, q: ArrayLike, *parameters: ArrayLike) -> Any:
        return self.apply(functools.partial(self.of_level, lambda q: np.log(-np.log(q))), as_floats("q", q), parameters)

    def rvs(self, size: int | tuple[int, ...] | None, rng: Any, *parameters: ArrayLike) -> Any:
        shape = np.broadcast_shapes(*map(np.shape, self.checked(parameters)))
        draws = np.asarray(np.random.default_rng(rng).standard_exponential(shape if size is None else size))
        if np.broadcast_shapes(shape, draws.shape) != draws.shape:
            raise ValueError(f"size {size} cannot hold parameters of shape {shape}")
        return self.apply(functools.partial(self.of_level, np.log), draws, parameters)

    def moment(self, order: ArrayLike, *parameters: ArrayLike) -> Any:
        def work(law: Any, orders: Array, scale: Real) -> Array:
            result = np.full(len(orders), np.nan)
            for one in np.unique(orders[~np.isnan(orders)]).tolist():
                result[orders == one] = self.moment_of(law, one, part(scale, orders == one))
            return result

        return self.apply(work, as_floats("order", order), parameters)

    def derived(self, function: Callable[..., dict[str, Any]], *parameters: ArrayLike) -> dict[str, Any]:
        with np.errstate(all="ignore"):
            return function(*map(np.float64, self.checked(parameters)))

    def var(self, *parameters: ArrayLike) -> Any:
        return self.apply(
            lambda law, ones, scale: self.variance_of(law) * ones * scale * scale, np.ones(()), parameters
        )
