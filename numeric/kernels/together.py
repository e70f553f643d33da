"""Many sets of parameters at once, and gradients, from the law in logarithms. Each result bounds its own error."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from numeric.kernels.broadcasting import Columns, Shortcut, Unit, at_points
from numeric.kernels.differences import SAFETY, allowed_error
from numeric.kernels.dual import Dual, exact_input, value_of
from numeric.kernels.dual_functions import log_failed, log_minus_log
from numeric.kernels.law import RECIPES
from numeric.kernels.log_laws import LogLaw, from_smaller_tail
from numeric.kernels.logs import Array, Real
from numeric.kernels.quadrature import QUADRATURE_TOLERANCE

POINTS_TOGETHER = 1024  # at a time: with fewer Python costs more than the arithmetic, and more leave the cache
FEWEST_SETS = 4  # fewer are done one by one
TOGETHER_TOLERANCE = 5e-13  # half of the tightest that a module promises
MOMENTS_TOLERANCE = 2e-11  # and a fifth of what it promises for moments
NEWTON_STEPS = 40  # a quantile that needs more is left to the solver for one set


def trusted(number: Dual, tolerance: Real) -> Array:
    return np.where(number.error < tolerance, number.value, np.nan)


def log_cumhazard_from(log_cdf: Real, log_sf: Real) -> Real:
    log_cdf, log_sf = from_smaller_tail(log_cdf, log_sf)
    return log_minus_log(log_sf, log_cdf)


def level_tolerance(log_cumhazard: Array) -> Real:
    """For ln H. Where H is large, its relative error is that of ln sf, which is allowed no more."""
    return TOGETHER_TOLERANCE * np.maximum(1, -log_cumhazard)


class Together(Shortcut):
    """`build` takes the parameters other than the `unit`. With over `most_points` a set, each is quicker alone."""

    def __init__(
        self,
        model: dict[str, Any],
        build: Callable[..., LogLaw],
        unit: Unit | None,
        most_points: int,
        is_always_valid: bool,
    ) -> None:
        self.build, self.most_points, self.is_always_valid = build, most_points, is_always_valid
        self.unit, self.unit_power = unit or ("", 1)
        self.arguments = [name for name in model["parameters"] if name != self.unit]
        self.is_discrete = model["discrete"]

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
        """Newton's method for ln H(y) = level, which halves its bracket, or doubles its reach, when a step is poor."""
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
            done = (np.abs(miss) < 1e-8) & (np.abs(step) < 1e-8)  # the step that is left squares the error
            sound = done & (found.error < level_tolerance(level[todo]))
            result[todo] = np.where(sound, np.exp(y + step) * value_of(scale), np.nan)
            # A point so far out that it has no value lies beyond the answer, as seen from y = 0.
            over = np.where(np.isnan(miss), y > 0, miss > 0)
            low, high = np.where(over, low, y), np.where(over, y, high)
            reach = 4 + np.abs(y)
            guess = y + np.clip(step, -reach, reach)
            safe = np.where(np.isinf(high - low), y + np.where(over, -reach, reach), (low + high) / 2)
            y = np.where((guess > low) & (guess < high), guess, safe)
            todo, y, low, high = todo[~done], y[~done], low[~done], high[~done]
        return result

    def moment(self, order: Array, columns: Columns, central: bool = False) -> Array:
        law, scale = self.law(columns)
        if not law.log_moment:
            return np.full(len(order), np.nan)
        own = exact_input(order)
        result = np.exp(law.log_moment(own) + own * np.log(scale))
        if central:
            result = result - np.exp(2 * law.log_moment(own / 2) + own * np.log(scale))
        return trusted(result, MOMENTS_TOLERANCE * result.value)

    def values(self, task: str, x: Array, columns: Columns) -> Array:
        result, task = np.full(len(x), np.nan), task.replace("pmf", "pdf")
        for start in range(0, len(x), POINTS_TOGETHER):
            block = slice(start, start + POINTS_TOGETHER)
            own = at_points(columns, block)
            if task == "quantile":
                result[block] = self.quantile(x[block], own)
            elif task == "moment":
                result[block] = self.moment(x[block], own)
            elif task == "var":
                result[block] = self.moment(2 * x[block], own, central=True)
            elif task in RECIPES and task != "mrl":
                result[block] = self.at_times(task, x[block], own)
        return result

    def gradient(self, function: str, t: Array, columns: Columns, sizes: Columns) -> Columns:
        result = super().gradient(function, t, columns, sizes)
        is_density = function not in ("logsf", "logcdf")
        for start in range(0, len(t), POINTS_TOGETHER):
            block = slice(start, start + POINTS_TOGETHER)
            found = self.logarithm("pdf" if is_density else "cumhazard", t[block], at_points(columns, block), True)
            # Each term of a derivative is as uncertain, relatively, as the logarithms that it is made of.
            doubt = QUADRATURE_TOLERANCE + found.error / (np.maximum(1, np.abs(found.value)) if is_density else 1)
            if not is_density:
                found = -np.exp(found) if function == "logsf" else log_failed(found)
            for name, size in at_points(sizes, block).items():
                partial, gross = found.partials.get(name, 0.0), found.gross.get(name, 0.0)
                allowed = SAFETY * allowed_error(partial, found.value, size, is_density)
                sound = (doubt * gross < allowed) & np.isfinite(partial + found.value)
                result[name][block] = np.where(sound, partial, np.nan)
        return result

    def parent_logs(self, function: str, y: Array, parameters: Columns) -> Real:
        """The parent's "logpdf" (of y = ln t), "logsf" or "logcdf", unchecked and with no bound on the error."""
        if self.unit:
            y = y - self.unit_power * np.log(parameters[self.unit])
        law = self.build(*(parameters.get(name, np.nan) for name in self.arguments))
        law = law.parent or law
        return law.log_density(y) if function == "logpdf" else law.log_tails(y)[function == "logsf"]
