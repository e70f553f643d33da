"""Values straight from a law's formulas, for any number of sets of parameters. Each is right, or else nan."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from numeric.kernels.broadcasting import Columns, at_points
from numeric.kernels.dual import exact_input, value_of
from numeric.kernels.dual_functions import log_minus_log
from numeric.kernels.frozen import RECIPES, Logs
from numeric.kernels.law import Law, from_smaller_tail
from numeric.kernels.logs import Array, Indices, Real, log_cumhazard_of
from numeric.kernels.quadrature import FEW_POINTS
from numeric.kernels.quantile import newton

LawAt = Callable[[Columns], tuple[Law, Real]]  # parameters -> the law at unit scale, and the scale

PLAIN_DEPTH = 100.0  # of a logarithm. Beyond it, not even a surveyed formula goes without a bound on its error.
LEAST_SHARE = 1e-300  # of the scale. Under it, t / scale has lost digits.
BATCH_POINTS = 2048  # at a time: with fewer Python costs more than the arithmetic, and more leave the cache
MOST_LEFT = 0.7  # of a round's points. With more left, they are not stragglers, and another round would not help.
BATCH_TOLERANCE = 5e-13  # half of the tightest that a module promises
MOMENTS_TOLERANCE = 2e-11  # and a fifth of what it promises for moments
NEWTON_STEPS = 40  # a quantile that needs more is left to the solver for one set


def plain_logarithm(base: str, law: Law, y: Array) -> Real:
    """ln of the density, the cumhazard or the hazard, as a function of y = ln t."""
    if base == "pdf":
        log_density = law.log_density(y)
        return np.where(np.abs(log_density) < PLAIN_DEPTH, log_density, np.nan)
    log_cdf, log_sf = law.log_tails(y)
    log_cumhazard = np.where(np.minimum(log_cdf, log_sf) > -PLAIN_DEPTH, log_cumhazard_of(log_cdf, log_sf), np.nan)
    return log_cumhazard if base == "cumhazard" else plain_logarithm("pdf", law, y) + np.exp(log_cumhazard)


def plain_values(task: str, law: Law, scale: Real, t: Array) -> Real:
    base, power, last_step = RECIPES[task]
    logarithm = plain_logarithm(base, law, np.log(t / np.where(t > LEAST_SHARE * scale, scale, np.nan)))
    return last_step(logarithm - np.log(t) if power else logarithm)


def bounded_logarithm(function: str, law: Law, scale: Real, t: Array, is_discrete: bool) -> Real:
    """ln of the pdf, the cumhazard or the hazard, whichever this function starts from, as a dual."""
    base, time = RECIPES[function.replace("pmf", "pdf")][0], exact_input(t)
    if law.of_log_time:
        time = exact_input(np.where(t > LEAST_SHARE * value_of(scale), t, np.nan))
    position = np.log(time / scale) if law.of_log_time else time / scale
    if base == "cumhazard":
        return log_cumhazard_from(*law.log_tails(position))
    log_pdf = law.log_density(position) - np.log(time if law.of_log_time else scale)
    if base == "pdf":
        return log_pdf
    log_sf = from_smaller_tail(*law.log_tails(position))[1]
    return log_pdf - (np.logaddexp(log_sf, log_pdf) if is_discrete else log_sf)


def log_cumhazard_from(log_cdf: Real, log_sf: Real) -> Real:
    log_cdf, log_sf = from_smaller_tail(log_cdf, log_sf)
    return log_minus_log(log_sf, log_cdf)


def batch_tolerance(base: str, logarithm: Array) -> Real:
    """Where H is large, the error of ln H is the relative error of ln sf, which is allowed no more."""
    return BATCH_TOLERANCE * np.maximum(1, -logarithm if base == "cumhazard" else np.abs(logarithm))


def in_rounds(work: Callable[[Indices], Array], shape: tuple[int, ...]) -> Array:
    """Fill an array whose last axis runs over points. The stragglers of quadrature go round again by themselves."""
    result, todo = np.full(shape, np.nan), np.arange(shape[-1])
    while len(todo):
        for points in np.array_split(todo, math.ceil(len(todo) / BATCH_POINTS)):
            result[..., points] = work(points)
        left = np.flatnonzero(np.isnan(result).reshape(-1, shape[-1]).any(axis=0))
        if len(todo) <= FEW_POINTS or len(left) > MOST_LEFT * len(todo):
            break
        todo = left
    return result


def batch_at_times(task: str, law: Law, scale: Real, t: Array, is_discrete: bool) -> Real:
    base, _, last_step = RECIPES[task.replace("pmf", "pdf")]
    found = bounded_logarithm(task, law, scale, t, is_discrete)
    return last_step(np.where(found.error < batch_tolerance(base, found.value), found.value, np.nan))


def log_quantiles(law_at: Callable[[Indices], Law], level: Array) -> Array:
    """The y at which ln H reaches each level, in plain floats and unchecked."""

    def logs(y: Array, points: Indices) -> Logs:
        law = law_at(points)
        log_cumhazard = log_cumhazard_of(*law.log_tails(y))
        return log_cumhazard, law.log_density(y) + np.exp(log_cumhazard)

    bracket = np.outer([-np.inf, np.inf], np.ones(len(level)))
    return newton(logs, np.where(np.isfinite(level), level, 0), np.zeros(len(level)), bracket, NEWTON_STEPS)


def batch_quantiles(plain: LawAt, dual: LawAt, level: Array, columns: Columns) -> Real:
    law, scale = dual(columns)
    if not law.of_log_time:
        return np.nan
    y = log_quantiles(lambda points: plain(at_points(columns, points))[0], level)
    found = log_cumhazard_from(*law.log_tails(exact_input(y)))
    is_sound = np.abs(found.value - level) + found.error < batch_tolerance("cumhazard", level)
    return np.where(is_sound, np.exp(y) * value_of(scale), np.nan)


def batch_moments(task: str, law: Law, scale: Real, x: Array) -> Real:
    """By quadrature. For the variance, x is 1."""
    if not (log_moment := law.log_moment):
        return np.nan

    def raw(order: Array) -> Real:
        return np.exp(log_moment(exact_input(order)) + order * np.log(scale))

    found = raw(x) if task == "moment" else raw(2 * x) - raw(x) ** 2
    return np.where(found.error < MOMENTS_TOLERANCE * found.value, found.value, np.nan)
