"""Quantiles, by solving ln H(t) = w."""

from __future__ import annotations

import numpy as np

from numeric.kernels.law import Law, Times, log_base
from numeric.kernels.logs import EPSILON, Array
from numeric.kernels.panels import first_edges


def invert_piece(law: Law, left: float, right: float, w: Array) -> Array:
    """Newton's method in y, inside a bracket that it halves whenever a step leaves it or gains too little."""
    grid = first_edges(2048)
    known = np.fmax.accumulate(np.nan_to_num(law.inside(Times(left, right, grid))[0], nan=-np.inf, posinf=np.inf))
    index = np.clip(np.searchsorted(known, w), 1, len(grid) - 1)
    low, high = grid[index - 1], grid[index]
    share = (w - known[index - 1]) / (known[index] - known[index - 1])
    y = low + (high - low) * np.where((share > 0) & (share < 1), share, 0.5)
    last, todo = high - low, np.arange(len(w))
    while len(todo):
        times = Times(left, right, y[todo])
        log_cumhazard, log_hazard = law.inside(times)
        miss = log_cumhazard - w[todo]
        low[todo], high[todo] = np.where(miss < 0, times.y, low[todo]), np.where(miss < 0, high[todo], times.y)
        step = -miss * np.exp(log_cumhazard - log_hazard - times.log_speed())
        guess, size = times.y + step, np.maximum(1, np.abs(times.y))
        done = (np.abs(miss) < 1e-9) & (np.abs(step) < 1e-9 * size)  # the step that is left squares the error
        good = done | ((guess > low[todo]) & (guess < high[todo]) & (np.abs(step) < last[todo] / 2))
        y[todo] = np.where(good, guess, (low[todo] + high[todo]) / 2)
        last[todo] = np.where(good, np.abs(step), high[todo] - low[todo])
        todo = todo[~done & (high[todo] - low[todo] > 2 * EPSILON * size)]
    result: Array = Times(left, right, y).t()
    return result


def invert(law: Law, w: Array) -> Array:
    """The least t at which ln H reaches w."""
    levels = log_base(law, "cumhazard", np.array(law.breaks))
    result = np.where(w == -np.inf, law.breaks[0], np.where(w >= levels[-1], law.breaks[-1], np.nan))
    for index, (left, right) in enumerate(law.pieces()):
        within = (w > levels[index]) & (w <= levels[index + 1]) & (w < levels[-1])
        if within.any():
            result[within] = invert_piece(law, left, right, w[within])
    return result
