"""Quantiles, by solving ln H(t) = w."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from numeric.kernels.frozen import FrozenLaw, Logs, Times, log_base
from numeric.kernels.logs import EPSILON, Array, Indices, Real

BRACKETS = np.sinh(np.arange(-17, 18) * 0.49)  # in y: half apart near 0, and out beyond the floats
FIRST_REACH = 4.0  # of a step in y; from there it may double
LAST_STEP = 1e-9  # Newton's method squares the error, so after such a step only rounding is left
ALL_STEPS = 300  # enough to close any bracket by halving alone


def newton(logs: Callable[..., Logs], w: Array, y: Array, bracket: Array, steps: int, near: float = LAST_STEP) -> Array:
    """The y at which ln H is w. `logs` gives ln H and ln dH/dy, at values of y for some of the points.

    The bracket is halved whenever a step leaves it or gains too little. While it is open, y strides outward instead.
    """
    (low, high), y = bracket.copy(), y.copy()
    last, todo = high - low, np.arange(len(w))
    for _ in range(steps):
        if not len(todo):
            break
        here = y[todo]
        log_cumhazard, log_rate = logs(here, todo)
        miss = log_cumhazard - w[todo]
        is_over = np.where(np.isnan(miss), here > 0, miss >= 0)  # a point with no value is far out
        left, right = np.where(is_over, low[todo], here), np.where(is_over, here, high[todo])
        size, reach, is_open = np.maximum(1, np.abs(here)), FIRST_REACH + np.abs(here), np.isinf(right - left)
        step = np.clip(-miss * np.exp(log_cumhazard - log_rate), -reach, reach)
        done = (np.abs(miss) < near) & (np.abs(step) < near * size)
        good = done | ((here + step > left) & (here + step < right) & (is_open | (np.abs(step) < last[todo] / 2)))
        fallback = np.where(is_open, np.where(is_over, here - reach, here + reach), (left + right) / 2)
        y[todo], last[todo] = np.where(good, here + step, fallback), np.where(good, np.abs(step), right - left)
        low[todo], high[todo] = left, right
        todo = todo[~done & (right - left > 2 * EPSILON * size)]
    return y


def invert_piece(law: FrozenLaw, left: float, right: float, w: Array) -> Real:
    def logs(y: Array, _: Indices) -> Logs:
        times = Times(left, right, y)
        log_cumhazard, log_hazard = law.inside(times)
        return log_cumhazard, log_hazard + times.log_speed()

    known = np.fmax.accumulate(np.nan_to_num(law.inside(Times(left, right, BRACKETS))[0], nan=-np.inf, posinf=np.inf))
    index = np.clip(np.searchsorted(known, w), 1, len(BRACKETS) - 1)
    low, high = bracket = BRACKETS[np.array([index - 1, index])]
    share = (w - known[index - 1]) / (known[index] - known[index - 1])
    start = low + (high - low) * np.where((share > 0) & (share < 1), share, 0.5)
    return Times(left, right, newton(logs, w, start, bracket, ALL_STEPS)).t()


def invert(law: FrozenLaw, w: Array) -> Array:
    """The least t at which ln H reaches w."""
    levels = log_base(law, "cumhazard", np.array(law.breaks))
    result = np.where(w == -np.inf, law.breaks[0], np.where(w >= levels[-1], law.breaks[-1], np.nan))
    for index, (left, right) in enumerate(law.pieces()):
        within = (w > levels[index]) & (w <= levels[index + 1]) & (w < levels[-1])
        if within.any():
            result[within] = invert_piece(law, left, right, w[within])
    return result
