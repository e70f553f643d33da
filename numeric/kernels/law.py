"""A law, as a module describes it."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from numeric.kernels.dual import Dual, select, value_of, with_error
from numeric.kernels.dual_functions import log_complement, log_failed
from numeric.kernels.errors import MOST_ERROR, CancellationError
from numeric.kernels.frozen import FrozenLaw, Logs, Times
from numeric.kernels.integrated import IntegratedLaw
from numeric.kernels.logs import EPSILON, LOG_HALF, Real
from numeric.kernels.moments import ClosedMoment, at_one_order
from numeric.kernels.quadrature import QUADRATURE_TOLERANCE, LogFormula, log_integral, log_integral_over_line

LogTails = Callable[[Real], tuple[Real, Real]]
TAIL_DEPTHS = (600.0, 40.0, 1e9)  # of y: most tails are gone at the first, but a light one overflows there
STILL_FALLING = 1.01  # the least growth of a tail's logarithm, from half the depth to the whole
MOST_MISSING = 1e-12  # of the total probability


def unknown(y: Real) -> Real:
    """Stands for a formula that cannot be written in plain logarithms."""
    return y * np.nan


class Law(NamedTuple):
    """Its parameters may be floats, arrays or duals, and so may the argument of each formula.

    That is y = ln t; or t itself, if it is not `of_log_time`.
    """

    frozen: Callable[[], Any]  # for parameters that are floats: the same law, sound from one end of time to the other
    log_density: LogFormula = unknown
    log_tails: LogTails = lambda y: (unknown(y), unknown(y))  # of the cdf and the survival function
    of_log_time: bool = True
    lumpy: bool = False  # the density has a sum, in which quadrature might miss a narrow term
    has_unit_total: Callable[[], bool] = lambda: False
    moment: ClosedMoment | None = None
    log_moment: LogFormula | None = None  # by quadrature, for a law that has no closed `moment`
    draw: Callable[[np.random.Generator, tuple[int, ...]], Real] | None = None  # ln of random lives
    parent: Law | None = None
    parent_ends: tuple[Real, Real | None] | None = None  # if the parent is in the coordinate of `power_on_interval`


def from_smaller_tail(log_cdf: Real, log_sf: Real) -> tuple[Real, Real]:
    """Both tails from the smaller, which is the one with all its digits."""
    early = value_of(log_cdf) < LOG_HALF
    return select(early, log_cdf, log_complement(log_sf)), select(early, log_complement(log_cdf), log_sf)


def hazard_law(log_density: LogFormula, log_cumhazard: LogFormula, **more: Any) -> Law:
    """A law on all t > 0, whose H rises from 0 without end at all of its parameters."""

    def log_tails(y: Real) -> Logs:
        log_h = log_cumhazard(y)
        return log_failed(log_h), -np.exp(log_h)

    return Law(log_density=log_density, log_tails=log_tails, has_unit_total=lambda: True, **more)


def from_log_hazards(log_cumhazard: LogFormula, log_rate: LogFormula, moment: ClosedMoment | None = None) -> FrozenLaw:
    """Such a law, frozen. The rate is dH/dy."""

    def inside(times: Times) -> Logs:
        y = Dual(times.y, {}, EPSILON * np.abs(times.y))
        cumhazard, rate = log_cumhazard(y), log_rate(y)
        if any((one.error > MOST_ERROR * np.maximum(1, np.abs(one.value))).any() for one in (cumhazard, rate)):
            raise CancellationError("its hazard cannot be computed accurately")
        return cumhazard.value, rate.value - times.y

    return IntegratedLaw(inside, log_moment=at_one_order(moment))


def moments_by_quadrature(log_density: LogFormula) -> LogFormula:
    return lambda order: log_integral_over_line(lambda y: log_density(y) + order * y, 0 * order)


def integrated_tails(log_density: LogFormula, y: Real) -> tuple[Real, Real]:
    """They add up to 1 unless quadrature has missed something."""
    log_cdf = log_integral(lambda y, s: log_density(y - s), y)
    log_sf = log_integral(lambda y, s: log_density(y + s), y)
    missed = np.abs(np.logaddexp(value_of(log_cdf), value_of(log_sf)))
    return with_error(log_cdf, missed), with_error(log_sf, missed)


def smooth_law(log_density: LogFormula, log_tails: LogTails | None = None, **more: Any) -> Law:
    """A law on the whole line of y, with no kink. Where a tail has no formula, or that cancels, it is integrated."""

    def sound_tails(y: Real) -> tuple[Real, Real]:
        if log_tails is None:
            return integrated_tails(log_density, y)
        log_cdf, log_sf = log_tails(y)
        if not isinstance(y, Dual) or y.error is None:
            return log_cdf, log_sf
        smaller = select(log_cdf.value < LOG_HALF, log_cdf, log_sf)
        cancels = ~(smaller.error < QUADRATURE_TOLERANCE * np.maximum(1, -smaller.value)) & np.isfinite(y.value)
        if not cancels.any():
            return log_cdf, log_sf
        area_before, area_after = integrated_tails(log_density, y)
        return select(cancels, area_before, log_cdf), select(cancels, area_after, log_sf)

    def vanishes(side: int) -> bool:
        """Whether the cdf does so on the side -1, or the survival function on the side 1: it is tiny, and falls on."""
        is_gone: Real = False
        for depth in TAIL_DEPTHS:
            near, far = (sound_tails(np.array(side * y))[side > 0] for y in (depth / 2, depth))
            is_gone = is_gone | ((far < math.log(MOST_MISSING)) & (far <= STILL_FALLING * near))
            if np.all(is_gone):
                return True
        return False

    def has_unit_total() -> bool:
        log_total = np.logaddexp(*sound_tails(np.zeros(())))
        return bool(np.all(np.abs(log_total) < MOST_MISSING)) and (not log_tails or (vanishes(-1) and vanishes(1)))

    return Law(log_density=log_density, log_tails=sound_tails, has_unit_total=has_unit_total, **more)
