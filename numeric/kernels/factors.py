"""Baker's construction by any factor, u or v, which moves mass to the left or to the right."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable

import numpy as np

from numeric.kernels.dual import select, value_of, with_error
from numeric.kernels.dual_functions import log_complement
from numeric.kernels.frozen import LAST_FLOAT, FrozenLaw, Logs, Times, logs_beside
from numeric.kernels.integrated import IntegratedLaw, tail_over
from numeric.kernels.law import Law, LogTails, unknown
from numeric.kernels.log_numbers import LogNumber
from numeric.kernels.logs import EPSILON, NEGLIGIBLE, Array, Real, log_cdf_of, log_cumhazard_of
from numeric.kernels.panels import FEW_ROUNDINGS, LOG_HUGE, Terms
from numeric.kernels.parents import Formula, evaluated
from numeric.kernels.quadrature import LogFormula, LogIntegrand, log_integral

Bend = Callable[[Real, Real], tuple[Real, Real]]  # (ln a, ln pace) -> the log and the sign of a - pace k'/k
Factor = Callable[[Times], tuple[Real, Real, Bend | None]]  # times -> ln u, ln k = ln |t u'/u|, and None if k is fixed

LOG_MOST_MOVED = math.log(0.9)  # while no more of a tail than this moves, subtracting it loses one digit at most
MOST_UNACCOUNTED = 2e-14  # of a tail: its two parts may miss it by so much through rounding alone
PEAK_GRID = 0.5  # in y; two hazards that cross and cross back within it leave a peak that is not seen
PEAK_CUTS, PEAK_ROUNDS = 64, 4  # these place a peak to 3e-8 in y, and so give its height to rounding error


def moved_left(parent: Law, u: Factor, log_factor: LogFormula = unknown, log_slope: LogFormula = unknown) -> Law:
    return by_factor(parent, lambda: frozen_moved_left(parent.frozen(), u), log_factor, log_slope, leftward=True)


def moved_right(parent: Law, v: Factor, log_factor: LogFormula = unknown, log_slope: LogFormula = unknown) -> Law:
    return by_factor(parent, lambda: frozen_moved_right(parent.frozen(), v), log_factor, log_slope, leftward=False)


def by_factor(
    parent: Law, frozen: Callable[[], FrozenLaw], log_factor: LogFormula, log_slope: LogFormula, leftward: bool
) -> Law:
    """By a given u, or v if not `leftward`. `log_slope` is ln |d ln factor / dy|, and may have any lump."""

    def log_share(y: Real, s: Real) -> Real:
        return log_factor(y) - log_factor(y + s if leftward else y - s)

    log_moved, log_tails = crossing(parent, log_share, leftward)
    return Law(
        frozen,
        lambda y: log_slope(y) + log_moved(y),
        log_tails,
        lumpy=True,
        has_unit_total=parent.has_unit_total,
        parent=parent,
    )


def crossing(parent: Law, log_share: LogIntegrand, leftward: bool) -> tuple[LogFormula, LogTails]:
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


def factor(formula: Formula, derivative: Formula) -> Factor:
    """u or v from its formula in t."""

    def logs(times: Times) -> tuple[Real, Real, Bend]:
        log_t = times.log_above(0)
        value, slope = evaluated(formula, log_t)

        def less_bend(log_a: Real, pace: Real) -> tuple[Real, Real]:
            rest = LogNumber(log_a) - (evaluated(derivative, log_t)[1] + 1 - slope) * LogNumber(pace)
            return rest.log, rest.sign

        return value, slope.log, less_bend

    return logs


def frozen_moved_left(parent: FrozenLaw, u: Factor, moment: Callable[[float], float] | None = None) -> FrozenLaw:
    """The law with pdf v u' and survival S - u v (Baker, eqs. 1 and 2).

    In y = ln t, with k = u'/u and p = -S'/S, Q = u v / S solves Q' = (k + p) Q - p. The rest, 1 - Q, may be tiny, and
    is found on its own as k R, where R' = (k + p - k'/k) R - 1. So the hazard, Q / (t R), is right where k vanishes.
    """
    breaks = sorted({0.0, *parent.breaks})

    def terms(rest: bool, times: Times) -> Terms:
        (log_cumhazard, log_hazard), (log_u, log_k, less_bend), speed = (
            logs_beside(parent, times),
            u(times),
            times.log_speed(),
        )
        pace = speed - times.log_above(0)
        log_a, witness = np.logaddexp(log_k + pace, log_hazard + speed), np.exp(log_cumhazard) + log_u
        blur = FEW_ROUNDINGS * np.exp(log_k)  # of ln u, from the rounding of t
        if not rest:
            return Terms(log_a, log_hazard + speed, witness, witness_noise=blur)
        log_a, sign = (log_a, 1.0) if less_bend is None else less_bend(log_a, pace)
        return Terms(log_a, pace, witness - log_k, witness_noise=blur, sign=sign)

    pieces = list(itertools.pairwise(breaks))
    kept = tail_over(pieces, functools.partial(terms, True), parent.places)

    @functools.cache
    def lost() -> Callable[[Times], Real]:
        """Q tends to 1 at a finite end. That serves where S falls too slowly to be followed there."""
        solve = functools.partial(tail_over, pieces, functools.partial(terms, False), parent.places)
        solution = solve()
        try:
            if breaks[-1] < math.inf:
                solution(Times(*pieces[-1], np.zeros(1)))
        except ArithmeticError:
            return solve(at_end=lambda: 0.0)
        return solution

    def inside(times: Times) -> Logs:
        (log_cumhazard, log_hazard), log_r, log_q = logs_beside(parent, times), kept(times), lost()(times)
        log_q = np.where(log_q < np.inf, log_q, np.nan)  # Q is at most 1, so inf means that the mass is out of reach
        cumhazard = np.exp(log_cumhazard)
        log_cdf = np.logaddexp(log_cdf_of(log_cumhazard), log_q - cumhazard)
        found = log_cumhazard_of(log_cdf, u(times)[1] + log_r - cumhazard), log_q - log_r - times.log_above(0)
        beyond = log_cumhazard > 700
        return np.where(beyond, log_cumhazard, found[0]), np.where(beyond, log_hazard, found[1])

    return IntegratedLaw(inside, breaks, moment, places=parent.places)


def peaks(is_rising: Callable[[Array], Real]) -> Array:
    """The values of y at which a function stops rising."""
    grid = np.arange(-LAST_FLOAT, LAST_FLOAT, PEAK_GRID)
    rising = is_rising(grid)
    found: Array = grid[:-1][rising[:-1] & ~rising[1:]]
    step = PEAK_GRID
    for _ in range(PEAK_ROUNDS if found.size else 0):
        step /= PEAK_CUTS
        finer = found[:, None] + step * np.arange(1, PEAK_CUTS + 1)
        found = found + step * is_rising(finer.ravel()).reshape(finer.shape).argmin(axis=1)
    return found


def frozen_moved_right(parent: FrozenLaw, v: Factor) -> FrozenLaw:
    """The law with pdf -u v' and survival S + u v, where u is the integral of f / v from 0.

    With k = -v'/v, W = u v solves W' = f - k W, and R = 1 - W / F solves R' = k - (k + f / F) R. The hazard needs
    J = W / S to more digits than their logarithms hold far out, so J' = (h - k) J + h is solved too.
    """
    breaks = sorted({*parent.breaks, math.inf})

    def known(times: Times) -> tuple[Real, Real, Real, Real]:
        """ln of H, h, v and k."""
        log_v, log_slope, _ = v(times)
        return *logs_beside(parent, times), log_v, log_slope - times.log_above(0)

    def terms(sought: str, times: Times) -> Terms:
        (log_cumhazard, log_hazard, log_v, log_k), speed = known(times), times.log_speed()
        log_pdf = np.where(log_cumhazard > 700, -np.inf, log_hazard - np.exp(log_cumhazard))
        if sought == "W":
            return Terms(log_k + speed, log_pdf + speed, log_v)
        if sought == "R":
            log_cdf = log_cdf_of(log_cumhazard)
            return Terms(np.logaddexp(log_k, log_pdf - log_cdf) + speed, log_k + speed, log_v - log_cdf)
        largest = np.maximum(log_k, log_hazard) + speed
        noise = np.log(16 * EPSILON * (1 + np.abs(largest) + np.abs(speed))) + largest
        a = LogNumber(log_k + speed) - LogNumber(log_hazard + speed)
        return Terms(np.where(a.log < noise, -np.inf, a.log), log_hazard + speed, None, np.exp(noise), sign=a.sign)

    pieces = list(itertools.pairwise(breaks))
    gained, kept, ratio = (tail_over(pieces, functools.partial(terms, sought), parent.places, -1) for sought in "WRJ")

    @functools.cache
    def leads(left: float, right: float) -> list[tuple[float, float]]:
        """y and ln(S / v) at each peak of S / v on a piece, which is where h overtakes k."""

        def is_rising(y: Array) -> Real:
            _, log_hazard, _, log_k = known(Times(left, right, y))
            return log_hazard < log_k - FEW_ROUNDINGS * (1 + np.abs(y))

        found = peaks(is_rising)
        if not found.size:
            return []
        log_cumhazard, _, log_v, _ = known(Times(left, right, found))
        return list(zip(found.tolist(), (-np.exp(log_cumhazard) - log_v).tolist(), strict=True))

    def far_log_u(times: Times) -> Real:
        """ln u where it is huge: by Laplace's method, the highest peak of ln(S / v) so far."""
        log_u: Real = 0.0
        for y, lead in leads(times.left, times.right):
            log_u = np.where(times.y > y, np.fmax(log_u, lead), log_u)
        return log_u

    def inside(times: Times) -> Logs:
        (log_cumhazard, log_hazard, log_v, log_k), log_w = known(times), gained(times)
        cumhazard = np.exp(log_cumhazard)
        log_sf, log_j = np.logaddexp(-cumhazard, log_w), log_w + cumhazard
        endless = parent.breaks[-1] == math.inf
        # Far enough out, the heavier of S and u v is all that is left.
        beyond = endless & (np.minimum(cumhazard, -log_v) > math.exp(LOG_HUGE - 10))
        rounding = FEW_ROUNDINGS * cumhazard * np.abs(log_cumhazard)  # of ln J, in which a huge H has cancelled
        if (doubtful := endless & (log_sf < -30) & (log_j < rounding - NEGLIGIBLE) & ~beyond).any():
            log_j = np.where(doubtful, ratio(times), log_j)
        far_log_w = log_v + far_log_u(times) if np.any(beyond) else log_v
        log_sf = np.where(beyond, np.fmax(-cumhazard, far_log_w), log_sf)
        far_share = np.where(far_log_w > -cumhazard, 0, np.minimum(0, log_hazard - log_k))
        share = np.where(beyond, far_share, -np.logaddexp(0, -log_j))
        return log_cumhazard_of(log_cdf_of(log_cumhazard) + kept(times), log_sf), log_k + share

    return IntegratedLaw(inside, breaks, places=parent.places)
