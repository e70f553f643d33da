"""The public functions of a law on 1, 2, ..."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from numeric.kernels.family import Family
from numeric.kernels.frozen import RECIPES
from numeric.kernels.logs import Array, Real, log_cdf_of
from numeric.kernels.steps import Steps, discounted, on_distinct, step_expectation

CAUTIOUS_UNTIL = 2.0**32  # steps: the search goes out slowly at first, since sums far beyond a light tail are costly


def residual_steps(law: Steps, t: Array) -> Array:
    """E(T - t | T > t) is the sum of S(j)/S(k) from k = floor(t), less the part of a step that has gone."""
    k = np.maximum(np.floor(t), law.first - 1)
    result, finite = np.full(len(t), np.nan), np.isfinite(k)
    if finite.any():
        k = k[finite]
        sums = np.exp(discounted(law, 0, np.zeros_like, 1, k)[0]) if law.total == 1 else np.inf
        over = (k >= law.first) & (law.logs(np.maximum(k, law.first))[1] == np.inf)
        result[finite] = np.where(over, 0, sums - (t[finite] - k))
    if (t == np.inf).any():
        result[t == np.inf] = np.exp(-log_cdf_of(law.last_step()))
    return result


def at_steps(name: str, law: Steps, t: Array, _: Real) -> Array:
    if name == "mrl":
        return residual_steps(law, t)
    k = np.floor(t)
    inside = (k >= law.first) & (k < np.inf)
    log_cumhazard, log_step = np.tile(np.where(np.isnan(t), np.nan, -np.inf), (2, 1))
    if inside.any():
        log_cumhazard[inside], log_step[inside] = on_distinct(law.logs, k[inside])
    if (t == np.inf).any():
        log_cumhazard[t == np.inf], log_step[t == np.inf] = np.log(-np.log1p(-law.total)), law.last_step()
    log_step[k < t] = -np.inf
    if name in ("hazard", "alternative_hazard"):
        result: Array = -np.expm1(-np.exp(log_step)) if name == "hazard" else np.exp(log_step)
    elif name == "loghazard":
        result = log_cdf_of(log_step)
    elif name in ("pmf", "logpmf"):
        before = np.exp(log_cumhazard) - np.exp(log_step)  # H(k - 1), unless this cancels
        again = inside & (k == t) & (log_step > 0) & ~(log_step < log_cumhazard - 1)
        if again.any():
            earlier = k[again] - 1
            before[again] = np.where(earlier < law.first, 0, np.exp(law.logs(np.maximum(earlier, law.first))[0]))
        result = np.where(t == np.inf, -np.inf, log_cdf_of(log_step) - np.where(np.isnan(before), np.inf, before))
        result = np.exp(result) if name == "pmf" else result
    else:
        result = RECIPES[name][2](log_cumhazard)
    return result


def at_step_levels(log_cumhazard: Callable[[Array], Array], law: Steps, q: Array, _: Real) -> Array:
    """The least k at which ln H reaches each level. All share one table, which is refined where they fall."""
    w = log_cumhazard(q)
    # cdf(k), rounded, must give k again.
    level = np.fmin(np.fmin(log_cumhazard(np.nextafter(q, 0)), log_cumhazard(np.nextafter(q, np.inf))), w)
    level = np.where(w == np.inf, w, level - 2e-13 * np.maximum(1, np.abs(level)))
    result, todo = np.where(np.isnan(w), np.nan, np.inf), np.flatnonzero(~np.isnan(w))
    k, known = np.empty(0), np.empty(0)
    fresh: Real = np.unique([law.first, *2.0 ** np.arange(0, 11, 2)])
    while len(todo):
        k, first = np.unique(np.concatenate([k, fresh]), return_index=True)
        known = np.fmax.accumulate(np.concatenate([known, law.logs(fresh)[0]])[first])
        index = np.searchsorted(known, level[todo])
        beyond, index = index == len(k), np.minimum(index, len(k) - 1)
        low, high = np.where(index > 0, k[index - 1], 0), k[index]
        done = ~beyond & (high - low <= np.maximum(1, 1e-15 * high))
        result[todo[done]] = high[done]
        share = ((level[todo] - known[index - 1]) / (known[index] - known[index - 1]))[~done & ~beyond]
        low, high = low[~done & ~beyond], high[~done & ~beyond]
        guess = np.ceil(low * (high / low) ** np.where((share > 0) & (share < 1), share, 0.5))
        # A probability of 1 is reached at the end of the support, and far out there is none if the steps stay finite.
        further = (
            beyond.any() and k[-1] < 2.0**992 and (level[todo[beyond]].min() < np.inf or law.last_step() == np.inf)
        )
        doublings = np.arange(2, 9, 2) if k[-1] < CAUTIOUS_UNTIL else np.arange(8, 33, 8)
        later = k[-1] * 2.0**doublings if further else []
        fresh = np.concatenate([guess, guess - 1, np.ceil(low / 2 + high / 2), later])
        fresh, todo = np.unique(fresh), todo[~done & (further | ~beyond)]
    return result


def step_moment(law: Steps, order: float, _: Real = 1.0) -> float:
    if order == 0 or (law.total < 1 and order > 0):
        return math.inf if order else 1.0
    return step_expectation(law, lambda j: order * np.log(j))


def step_variance(law: Steps) -> float:
    mean = step_moment(law, 1)
    if mean == math.inf:
        return mean
    centre = float(round(mean))  # so that nothing cancels where one value is nearly certain
    return step_expectation(law, lambda j: 2 * np.log(np.abs(j - centre))) - (mean - centre) ** 2


def shrunk_steps(lives: Array, log_share: Array) -> Real:
    """A life of 0 stays 0, and no other falls to it."""
    return np.fmax(np.ceil(lives * np.exp(log_share)), np.minimum(lives, 1))


class DiscreteFamily(Family):
    density = "logpmf"
    of_time, of_level, shrunk = staticmethod(at_steps), staticmethod(at_step_levels), staticmethod(shrunk_steps)
    moment_of, variance_of = staticmethod(step_moment), staticmethod(step_variance)
