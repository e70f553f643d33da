"""Derivatives in a parameter from the function's own values, for laws and points that the formulas do not serve."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from numeric.kernels.logs import EPSILON, Array, Real

GRADIENT_TOLERANCE = 1e-8
SAFETY = 0.2  # of the tolerance, since an estimate of an error may be low by chance
FIRST_STEP = 2.0**-4  # of the parameter's size
MOST_STEPS = 42  # each half of the last; a smaller one would not change the parameter by enough digits
WINDOW = 8  # the slopes that one polynomial passes through. More would reach back to steps that are too long.
LARGE_VALUE = 1e4  # a logarithm beyond this has too few digits left for a derivative of ordinary size


def allowed_error(derivative: Real, value: Real, size: Real, is_density: bool) -> Real:
    """The error that a derivative may have: relative, unless it is small beside the value over the parameter's size."""
    ordinary = 1.0 if is_density else np.minimum(1, np.abs(value))
    floor = np.maximum(ordinary, np.abs(value) / LARGE_VALUE) / size
    return GRADIENT_TOLERANCE * np.maximum(np.abs(derivative), floor) + 1e-300


def at_zero_step(steps: list[Real], slopes: list[Array]) -> tuple[Array, Array]:
    """The polynomial through these slopes at a step of 0, by Neville's rule, and how much the oldest two move it."""
    column, newest = slopes, []
    for depth in range(1, len(steps)):
        column = [
            later + (later - earlier) * near / (far - near)
            for earlier, later, far, near in zip(column, column[1:], steps, steps[depth:], strict=False)
        ]
        newest.append(column[-1])
    return newest[-1], np.maximum(np.abs(newest[-1] - newest[-2]), np.abs(newest[-1] - newest[-3]))


def extrapolated_slope(
    function: Callable[[Real], Array], at: Real, value: Array, size: Real, bounds: tuple[float, float], is_density: bool
) -> Array:
    """The derivative at a parameter's value, or nan where it does not settle.

    Slopes are taken from the value itself, to each side in turn, so they settle neither over a kink nor over a bump
    that the steps are too long to see. `function` raises ValueError or ArithmeticError where it has no value.
    """
    # A tail's logarithm near 0 is as exact as the logarithm of its size.
    magnitude = np.maximum(1, np.abs(value)) if is_density else np.abs(value)
    rounding = 4 * EPSILON * magnitude * np.maximum(1, -np.log(magnitude + 1e-300))
    best, least = np.full(value.shape, np.nan), np.full(value.shape, np.inf)
    steps: list[Real] = []
    slopes: list[Array] = []
    step = FIRST_STEP * 2 ** np.round(np.log2(size))
    for _ in range(MOST_STEPS):
        for offset in (step, -step):
            inside = (bounds[0] <= at + offset) & (at + offset <= bounds[1])
            moved = np.where(inside, at + offset, at - offset / math.sqrt(2))
            try:
                slopes.append((function(moved) - value) / (moved - at))
            except (ValueError, ArithmeticError):
                continue
            steps.append(moved - at)
        if len(steps) >= WINDOW:
            slope, error = at_zero_step(steps[-WINDOW:], slopes[-WINDOW:])
            allowed = SAFETY * allowed_error(slope, value, size, is_density)
            shortfall = (error + rounding / step) / allowed
            better = (shortfall < least) & (least > 1) & np.isfinite(slope)
            best, least = np.where(better, slope, best), np.where(better, shortfall, least)
            if not ((least > 1) & ~(rounding / step > allowed)).any():
                break
        step = step / 2
    return np.where(least <= 1, best, np.nan)
