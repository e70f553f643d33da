"""A law as plain formulas in logarithms, which take arrays of parameters, or duals to be differentiated by."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from numeric.kernels.dual import Dual, differentiable, select, value_of, with_error
from numeric.kernels.dual_functions import log_complement, log_difference, log_minus_log
from numeric.kernels.logs import LOG_HALF, Real, log_exprel
from numeric.kernels.quadrature import (
    QUADRATURE_TOLERANCE,
    LogFormula,
    LogIntegrand,
    log_integral,
    log_integral_over_line,
)

LogTails = Callable[[Real], tuple[Real, Real]]
LOG_MOST_MOVED = math.log(0.9)  # while no more of a tail than this moves, subtracting it loses one digit at most
TAIL_DEPTHS = (600.0, 40.0, 1e9)  # of y: most tails are gone at the first, but a light one overflows there
MOST_MISSING = 1e-12  # of the total probability
MOST_UNACCOUNTED = 2e-14  # of a tail: its two parts may miss it by so much through rounding alone
SERIES_WITHIN = 0.01  # of 0, where the first term that `exprel_slope` omits is 3e-15
STAGE_TERMS = 19  # of a series whose term n is under (n + 1)/(n + 2)!: the next is 4e-19


class LogLaw(NamedTuple):
    """ln of the density, and of the cdf and the survival function, at y = ln t; or at t itself, if not `of_log_time`.

    A density is `lumpy` if it has a sum, in which quadrature might miss a narrow term. A parent with `parent_ends` is
    in the coordinate of `power_on_interval`.
    """

    log_density: LogFormula
    log_tails: LogTails
    of_log_time: bool = True
    lumpy: bool = False
    log_moment: LogFormula | None = None
    has_unit_total: Callable[[], bool] = lambda: False
    parent: LogLaw | None = None
    parent_ends: tuple[Real, Real | None] | None = None


def from_smaller_tail(log_cdf: Real, log_sf: Real) -> tuple[Real, Real]:
    """Both tails from the smaller, which is the one with all its digits."""
    early = value_of(log_cdf) < LOG_HALF
    return select(early, log_cdf, log_complement(log_sf)), select(early, log_complement(log_cdf), log_sf)


def integrated_tails(log_density: LogFormula, y: Real) -> tuple[Real, Real]:
    """They add up to 1 unless quadrature has missed something."""
    log_cdf = log_integral(lambda y, s: log_density(y - s), y)
    log_sf = log_integral(lambda y, s: log_density(y + s), y)
    missed = np.abs(np.logaddexp(value_of(log_cdf), value_of(log_sf)))
    return with_error(log_cdf, missed), with_error(log_sf, missed)


def smooth_law(log_density: LogFormula, log_tails: LogTails | None = None, lumpy: bool = False) -> LogLaw:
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

    def log_moment(order: Real) -> Real:
        return log_integral_over_line(lambda y: log_density(y) + order * y, 0 * order)

    def vanishes(side: int) -> bool:
        """Whether the cdf does so on the side -1, or the survival function on the side 1."""
        least = np.inf
        for depth in TAIL_DEPTHS:
            log_cdf, log_sf = sound_tails(np.array(side * depth))
            least = np.fmin(least, log_cdf if side < 0 else log_sf)
            if np.all(least < math.log(MOST_MISSING)):
                return True
        return False

    def has_unit_total() -> bool:
        log_total = np.logaddexp(*sound_tails(np.zeros(())))
        return bool(np.all(np.abs(log_total) < MOST_MISSING)) and (not log_tails or (vanishes(-1) and vanishes(1)))

    moments = None if lumpy else log_moment
    return LogLaw(log_density, sound_tails, lumpy=lumpy, log_moment=moments, has_unit_total=has_unit_total)


def after_moving(tail: Real, moved: Real, log_rest: Callable[[], Real]) -> Real:
    """ln(tail - moved), all in logarithms. `log_rest` integrates that difference, for where it would cancel."""
    difference = tail + log_complement(moved - tail)
    cancels = ~(value_of(moved) - value_of(tail) < LOG_MOST_MOVED)
    return select(cancels, log_rest(), difference) if cancels.any() else difference


def accounted(tail: Real, moved: Real, rest: Real) -> tuple[Real, Real]:
    """What moves and what stays make up the tail, unless quadrature has missed something in one of them."""
    whole = value_of(tail)
    missed = np.abs(np.logaddexp(value_of(moved), value_of(rest)) - whole)
    missed = np.where(missed < MOST_UNACCOUNTED * np.maximum(1, np.abs(whole)), 0, missed)

    def doubted(part: Real) -> Real:
        return with_error(part, np.where(missed == 0, 0, missed * np.exp(whole - value_of(part))))

    return doubted(moved), doubted(rest)


def power_in_logs(parent: LogLaw, xi: Real) -> LogLaw:
    """u = t^(1/xi). ln T is the parent's less xi E, for a standard exponential E; so it is smooth down to xi = 0."""

    def log_rest(y: Real) -> Real:
        return np.log(xi) + log_integral(lambda y, e: parent.log_density(y + xi * e) + np.log(-np.expm1(-e)), y)

    def density_and_rest(y: Real) -> tuple[Real, Callable[[], Real]]:
        density = log_integral(lambda y, e: parent.log_density(y + xi * e) - e, y)
        if not parent.lumpy:
            return density, lambda: log_rest(y)
        moved, rest = accounted(parent.log_tails(y)[1], np.log(xi) + density, log_rest(y))
        return select(value_of(xi) > 0, moved - np.log(xi), density), lambda: rest

    def log_density(y: Real) -> Real:
        return density_and_rest(y)[0]

    def log_tails(y: Real) -> tuple[Real, Real]:
        log_cdf, log_sf = parent.log_tails(y)
        density, rest = density_and_rest(y)
        moved = np.log(xi) + density  # u v
        # At xi = 0 the logarithm has no derivative, but the first order in xi is plain.
        shifted = value_of(xi) > 0
        cdf = select(shifted, np.logaddexp(log_cdf, moved), log_cdf + xi * np.exp(density - log_cdf))
        sf = select(shifted, after_moving(log_sf, moved, rest), log_sf - xi * np.exp(density - log_sf))
        return cdf, sf

    def log_moment(order: Real) -> Real:  # eq. 8
        return parent.log_moment(order) - np.log(1 + order * xi) if parent.log_moment else order * np.nan

    return LogLaw(log_density, log_tails, log_moment=log_moment, parent=parent)


def crossing(parent: LogLaw, log_share: LogIntegrand, leftward: bool) -> tuple[LogFormula, LogTails]:
    """ln u v, which is the mass that crosses y, and the tails that it leaves.

    `log_share(y, s)` is ln of the share that crosses y, of the mass at the distance s.
    """
    toward = 1 if leftward else -1  # the side from which mass arrives

    def log_rest(y: Real) -> Real:
        return log_integral(lambda y, s: parent.log_density(y + toward * s) + log_complement(log_share(y, s)), y)

    def moved_and_rest(y: Real) -> tuple[Real, Callable[[], Real]]:
        moved = log_integral(lambda y, s: parent.log_density(y + toward * s) + log_share(y, s), y)
        if not parent.lumpy:
            return moved, lambda: log_rest(y)
        moved, rest = accounted(parent.log_tails(y)[leftward], moved, log_rest(y))
        return moved, lambda: rest

    def log_tails(y: Real) -> tuple[Real, Real]:
        log_cdf, log_sf = parent.log_tails(y)
        moved, rest = moved_and_rest(y)
        if leftward:
            return np.logaddexp(log_cdf, moved), after_moving(log_sf, moved, rest)
        return after_moving(log_cdf, moved, rest), np.logaddexp(log_sf, moved)

    return lambda y: moved_and_rest(y)[0], log_tails


def moved_in_logs(parent: LogLaw, log_factor: LogFormula, log_slope: LogFormula, leftward: bool) -> LogLaw:
    """By a given u, or v if not `leftward`. `log_slope` is ln |d ln factor / dy|."""

    def log_share(y: Real, s: Real) -> Real:
        return log_factor(y) - log_factor(y + s if leftward else y - s)

    log_moved, log_tails = crossing(parent, log_share, leftward)
    return LogLaw(lambda y: log_slope(y) + log_moved(y), log_tails, parent=parent)


def power_on_interval(parent: LogLaw, xi: Real, low: Real, high: Real | None = None) -> LogLaw:
    """u = t^(1/xi), for a parent of y = ln(t - low) - ln(high - t), or of y = ln(t - low) if there is no `high`.

    In y the ends stand still as the parameters move, so the integrals can be differentiated under their signs.
    """

    def coordinate(t: Real) -> Real:
        return np.log(t - low) if high is None else np.log(t - low) - np.log(high - t)

    def log_rise(y: Real) -> Real:
        """ln(t - low)."""
        return y if high is None else np.log(high - low) - np.logaddexp(0, -y)

    def log_share(y: Real, s: Real) -> Real:
        log_gap = log_rise(y + s) + log_complement(-s)  # between the times at y and y + s, with no subtraction
        if high is not None:
            log_gap = log_gap - np.logaddexp(0, y)
        return -np.logaddexp(0, log_gap - np.log(low + np.exp(log_rise(y)))) / xi

    moved_within, tails_within = crossing(parent, log_share, leftward=True)

    def moved_before(t: Real) -> Real:
        """ln u v at a time before the parent's start, where v is constant."""
        log_low = np.log(low)
        at_low = log_integral_over_line(
            lambda y: parent.log_density(y) - np.logaddexp(0, log_rise(y) - log_low) / xi, 0 * t
        )
        return at_low + (np.log(t) - log_low) / xi

    def log_density(t: Real) -> Real:
        moved, early = moved_within(coordinate(t)), value_of(t) < value_of(low)
        if np.any(early):
            moved = select(early, moved_before(t), moved)
        return moved - np.log(xi * t)

    def log_tails(t: Real) -> tuple[Real, Real]:
        (log_cdf, log_sf), early = tails_within(coordinate(t)), value_of(t) < value_of(low)
        if not np.any(early):
            return log_cdf, log_sf
        moved = moved_before(t)
        return select(early, moved, log_cdf), select(early, log_complement(moved), log_sf)

    return LogLaw(log_density, log_tails, of_log_time=False, parent=parent, parent_ends=(low, high))


def exprel_slope(_: Real, w: Real) -> Real:
    """The derivative of ln((e^w - 1)/w). Near 0 its two terms cancel, and its series is exact enough."""
    return np.where(np.abs(w) < SERIES_WITHIN, 1 / 2 + w / 12 - w**3 / 720, -1 / np.expm1(-w) - 1 / w)


log_mean_exponential = differentiable(log_exprel, exprel_slope)


def tail_power_in_logs(parent: LogLaw, lam: Real, leftward: bool) -> LogLaw:
    """u = F^lam, or v = S^lam if not `leftward`. L, which is -ln of that tail, becomes E1 + E2/lam at failure."""

    def stages(y: Real) -> tuple[Real, Real, Real]:
        """L, ln L, and ln of (1 - e^((1 - lam) L))/(lam - 1)."""
        log_cdf, log_sf = from_smaller_tail(*parent.log_tails(y))
        given, other = (log_cdf, log_sf) if leftward else (log_sf, log_cdf)
        log_span = log_minus_log(given, other)
        return -given, log_span, log_span + log_mean_exponential((lam - 1) * given)

    def log_density(y: Real) -> Real:
        return parent.log_density(y) + np.log(lam) + stages(y)[2]

    def log_tails(y: Real) -> tuple[Real, Real]:
        span, log_span, second_stage = stages(y)
        given = np.logaddexp(0, second_stage) - span
        # The other tail starts as lam L^2 / 2, so at first it is summed as a series.
        series, power, coefficient = 0.0, 1.0, 1.0
        for n in range(STAGE_TERMS):
            series = series + coefficient * power / math.factorial(n + 2)
            power, coefficient = power * -span, 1 + lam * coefficient
        short = value_of(span) * np.maximum(1, value_of(lam)) < 1
        other = select(short, np.log(lam * series) + 2 * log_span, log_complement(given))
        return (given, other) if leftward else (other, given)

    return LogLaw(log_density, log_tails, parent.of_log_time, parent=parent)


def discretized_in_logs(law: LogLaw) -> LogLaw:
    """The ceiling of a continuous life. Its density is the probability of each whole t."""

    def log_tails(t: Real) -> tuple[Real, Real]:
        whole = select(value_of(t) < 1, 1.0, t - value_of(t) % 1)
        log_cdf, log_sf = from_smaller_tail(*law.log_tails(np.log(whole) if law.of_log_time else whole))
        return select(value_of(t) < 1, -np.inf, log_cdf), select(value_of(t) < 1, 0.0, log_sf)

    def log_density(t: Real) -> Real:
        (cdf_before, sf_before), (log_cdf, log_sf) = log_tails(t - 1), log_tails(t)
        step = select(
            value_of(log_cdf) < LOG_HALF, log_difference(log_cdf, cdf_before), log_difference(sf_before, log_sf)
        )
        return select(value_of(t) % 1 == 0, select(value_of(t) == 1, log_cdf, step), -np.inf)

    return LogLaw(log_density, log_tails, of_log_time=False, parent=law)
