"""Many sets of parameters at once, and gradients, from the law in logarithms. Each result bounds its own error."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from numeric.kernels.broadcasting import Columns, Shortcut, Unit, at_points
from numeric.kernels.differences import SAFETY, allowed_error
from numeric.kernels.dual import GROSS_DOUBT, Dual, exact_input, value_of
from numeric.kernels.dual_functions import log_failed, log_minus_log
from numeric.kernels.law import RECIPES
from numeric.kernels.log_laws import LogLaw, from_smaller_tail
from numeric.kernels.logs import Array, Indices, Real
from numeric.kernels.quadrature import FEW_POINTS

POINTS_TOGETHER = 2048  # at a time: with fewer Python costs more than the arithmetic, and more leave the cache
MOST_LEFT = 0.7  # of a round's points. With more left, they are not stragglers, and another round would not help.
FEWEST_SETS = 4  # fewer are done one by one
TOGETHER_TOLERANCE = 5e-13  # half of the tightest that a module promises
MOMENTS_TOLERANCE = 2e-11  # and a fifth of what it promises for moments
NEWTON_STEPS = 40  # a quantile that needs more is left to the solver for one set
LAST_STEP = 1e-8  # Newton's method squares the error, so after such a step only rounding is left
FIRST_REACH = 4.0  # of a step in ln t; from there it may double


def trusted(number: Dual, tolerance: Real) -> Array:
    return np.where(number.error < tolerance, number.value, np.nan)


def log_cumhazard_from(log_cdf: Real, log_sf: Real) -> Real:
    log_cdf, log_sf = from_smaller_tail(log_cdf, log_sf)
    return log_minus_log(log_sf, log_cdf)


def level_tolerance(log_cumhazard: Array) -> Real:
    """For ln H. Where H is large, its relative error is that of ln sf, which is allowed no more."""
    return TOGETHER_TOLERANCE * np.maximum(1, -log_cumhazard)


def safeguarded(y: Array, step: Array, low: Array, high: Array) -> Array:
    """Newton's next point if it is near and within the bracket; or else the bracket's middle, or a stride outward."""
    reach = FIRST_REACH + np.abs(y)
    guess = y + np.clip(step, -reach, reach)
    outward = np.where(np.isinf(low), y - reach, y + reach)
    fallback = np.where(np.isinf(high - low), outward, (low + high) / 2)
    return np.where((guess > low) & (guess < high), guess, fallback)


def in_rounds(work: Callable[[Indices], Array], shape: tuple[int, ...]) -> Array:
    """Fill an array whose last axis runs over points. The stragglers of quadrature go round again by themselves."""
    result, todo = np.full(shape, np.nan), np.arange(shape[-1])
    while len(todo):
        for points in np.array_split(todo, math.ceil(len(todo) / POINTS_TOGETHER)):
            result[..., points] = work(points)
        left = np.flatnonzero(np.isnan(result).reshape(-1, shape[-1]).any(axis=0))
        if len(todo) <= FEW_POINTS or len(left) > MOST_LEFT * len(todo):
            break
        todo = left
    return result


class Together(Shortcut):
    """`build` takes the parameters other than the `unit`. With over `most_points` a set, each is quicker alone."""

    def __init__(
        self,
        model: dict[str, Any],
        build: Callable[..., LogLaw],
        unit: Unit | None,
        most_points: int,
        has_positive_pdf: bool,
    ) -> None:
        self.build, self.most_points, self.has_positive_pdf = build, most_points, has_positive_pdf
        self.unit, self.unit_power = unit or ("", 1)
        self.arguments = [name for name in model["parameters"] if name != self.unit]
        self.is_discrete = model["discrete"]

    def vouches_for(self, columns: Columns) -> bool:
        """A formula whose pdf cannot be negative makes a distribution wherever its total is 1."""
        return self.has_positive_pdf and self.parent(columns).has_unit_total()

    def repays(self, points: int, columns: Columns) -> bool:
        counts = (len(np.unique(column)) for name, column in columns.items() if name != self.unit)
        return min(points, math.prod(counts)) >= max(FEWEST_SETS, points / self.most_points)

    def law(self, columns: Columns, differentiated: bool = False) -> tuple[LogLaw, Real]:
        """The law at unit scale, and the scale."""
        duals = {
            name: exact_input(np.asarray(column), name if differentiated else None) for name, column in columns.items()
        }
        scale = duals.pop(self.unit) if self.unit else 1.0
        return self.build(*duals.values()), scale if self.unit_power > 0 else 1 / scale

    def logarithm(self, base: str, t: Array, columns: Columns, differentiated: bool = False) -> Real:
        """ln of the pdf, the cumhazard or the hazard."""
        law, scale = self.law(columns, differentiated)
        time = exact_input(t)
        position = time / scale if self.unit else time
        if law.of_log_time:
            position = np.log(position)
        if base == "cumhazard":
            return log_cumhazard_from(*law.log_tails(position))
        log_pdf = law.log_density(position) - np.log(time if law.of_log_time else scale)
        if base == "pdf":
            return log_pdf
        log_sf = from_smaller_tail(*law.log_tails(position))[1]
        return log_pdf - (np.logaddexp(log_sf, log_pdf) if self.is_discrete else log_sf)

    def at_times(self, name: str, t: Array, columns: Columns) -> Array:
        base, _, last_step = RECIPES[name]
        found = self.logarithm(base, t, columns)
        if base == "cumhazard":
            tolerance = level_tolerance(found.value)
        else:
            tolerance = TOGETHER_TOLERANCE * np.maximum(1, np.abs(found.value))
        result: Array = last_step(trusted(found, tolerance))
        return result

    def quantile(self, level: Array, columns: Columns) -> Array:
        """Newton's method for ln H(y) = level."""
        result, todo = np.full(len(level), np.nan), np.flatnonzero(np.isfinite(level))
        y, low, high = (np.full(len(todo), start) for start in (0.0, -np.inf, np.inf))
        for _ in range(NEWTON_STEPS):
            law, scale = self.law(at_points(columns, todo))
            if not (len(todo) and law.of_log_time):
                break
            log_cdf, log_sf = from_smaller_tail(*law.log_tails(exact_input(y)))
            found = log_minus_log(log_sf, log_cdf)
            miss = found.value - level[todo]
            step = -miss * np.exp(found.value + log_sf.value - law.log_density(Dual(y)).value)
            done = (np.abs(miss) < LAST_STEP) & (np.abs(step) < LAST_STEP)
            sound = done & (found.error < level_tolerance(level[todo]))
            result[todo] = np.where(sound, np.exp(y + step) * value_of(scale), np.nan)
            # A point so far out that it has no value lies beyond the answer, as seen from y = 0.
            over = np.where(np.isnan(miss), y > 0, miss > 0)
            low, high = np.where(over, low, y), np.where(over, y, high)
            y = safeguarded(y, step, low, high)
            todo, y, low, high = todo[~done], y[~done], low[~done], high[~done]
        return result

    def raw_moment(self, order: Array, columns: Columns) -> Real:
        law, scale = self.law(columns)
        power = exact_input(order)
        return np.exp(law.log_moment(power) + power * np.log(scale)) if law.log_moment else power * np.nan

    def moment(self, order: Array, columns: Columns) -> Array:
        found = self.raw_moment(order, columns)
        return trusted(found, MOMENTS_TOLERANCE * found.value)

    def variance(self, ones: Array, columns: Columns) -> Array:
        mean = self.raw_moment(ones, columns)
        found = self.raw_moment(2 * ones, columns) - mean * mean
        return trusted(found, MOMENTS_TOLERANCE * found.value)

    def values(self, task: str, x: Array, columns: Columns) -> Array:
        task = task.replace("pmf", "pdf")
        work: Callable[[Array, Columns], Array]
        if task in RECIPES and task != "mrl":
            work = functools.partial(self.at_times, task)
        elif task in ("quantile", "moment", "variance"):
            work = getattr(self, task)
        else:
            return super().values(task, x, columns)
        return in_rounds(lambda points: work(x[points], at_points(columns, points)), x.shape)

    def partials(self, function: str, t: Array, columns: Columns, sizes: Columns) -> Array:
        """A row for each parameter."""
        is_density = function not in ("logsf", "logcdf")
        found = self.logarithm(RECIPES[function.replace("pmf", "pdf")][0], t, columns, differentiated=True)
        # Each term of a derivative is as uncertain, relatively, as the logarithms that it is made of.
        doubt = GROSS_DOUBT + found.error / (np.maximum(1, np.abs(found.value)) if is_density else 1)
        if not is_density:
            found = -np.exp(found) if function == "logsf" else log_failed(found)
        rows = []
        for name, size in sizes.items():
            partial, gross = found.partials.get(name, 0.0), found.gross.get(name, 0.0)
            allowed = SAFETY * allowed_error(partial, found.value, size, is_density)
            sound = (doubt * gross < allowed) & np.isfinite(partial + found.value)
            rows.append(np.where(sound, partial, np.nan))
        return np.array(rows)

    def gradient(self, function: str, t: Array, columns: Columns, sizes: Columns) -> Columns:
        def work(points: Indices) -> Array:
            return self.partials(function, t[points], at_points(columns, points), at_points(sizes, points))

        return dict(zip(sizes, in_rounds(work, (len(sizes), len(t))), strict=True)) if sizes else {}

    def parent(self, parameters: Columns) -> LogLaw:
        """At unit scale, in plain floats. The construction's own parameters may be left out."""
        law = self.build(*(np.asarray(parameters.get(name, np.nan)) for name in self.arguments))
        return law.parent or law
