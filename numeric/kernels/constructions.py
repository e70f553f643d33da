"""Baker's constructions, for any parent."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable

import numpy as np

from numeric.kernels.law import Law, Logs, Times, tail_over
from numeric.kernels.logs import EPSILON, NEGLIGIBLE, Array, Real, log1mexp, log_cdf_of, log_cumhazard_of, log_exprel
from numeric.kernels.moments import log_moment
from numeric.kernels.panels import FEW_ROUNDINGS, LAST_FLOAT, LOG_HUGE, Terms
from numeric.kernels.parents import LOG_ZERO, Formula, evaluated
from numeric.kernels.wide import Wide

Closed = Callable[[Real, float], Logs | None]  # (ln t, 1/xi) -> (ln H, ln h)
Factor = Callable[[Times], tuple[Real, Real, Wide]]  # times -> ln u, ln |t u'/u|, and the slope of that in ln t

PEAK_GRID = 0.5  # in y; two hazards that cross and cross back within it leave a peak that is not seen
PEAK_CUTS, PEAK_ROUNDS = 64, 4  # these place a peak to 3e-8 in y, and so give its height to rounding error


def closed_form(form: Callable[..., Logs | None], **constants: float) -> Closed:
    return functools.partial(form, **constants)


def factor(formula: Formula, derivative: Formula) -> Factor:
    """u or v from its formula in t."""

    def logs(times: Times) -> tuple[Real, Real, Wide]:
        log_t = times.log_above(0)
        value, slope = evaluated(formula, log_t)
        return value, slope.log, evaluated(derivative, log_t)[1] + 1 - slope

    return logs


def moved_left(parent: Law, u: Factor, moment: Callable[[float], float] | None = None) -> Law:
    """The law with pdf v u' and survival S - u v (Baker, eqs. 1 and 2).

    In y = ln t, with k = u'/u and p = -S'/S, Q = u v / S solves Q' = (k + p) Q - p. The rest, 1 - Q, may be tiny, and
    is found on its own as k R, where R' = (k + p - k'/k) R - 1. So the hazard, Q / (t R), is right where k vanishes.
    """
    breaks = sorted({0.0, *parent.breaks})

    def terms(rest: bool, times: Times) -> Terms:
        (log_cumhazard, log_hazard), (log_u, log_k, bend), speed = parent.logs(times), u(times), times.log_speed()
        pace = speed - times.log_above(0)
        a, witness = Wide(np.logaddexp(log_k + pace, log_hazard + speed)), np.exp(log_cumhazard) + log_u
        blur = FEW_ROUNDINGS * np.exp(log_k)  # of ln u, from the rounding of t
        if not rest:
            return Terms(a, log_hazard + speed, witness, witness_noise=blur)
        return Terms(a if bend is LOG_ZERO else a - bend * Wide(pace), pace, witness - log_k, witness_noise=blur)

    pieces = list(itertools.pairwise(breaks))
    kept, lost = (tail_over(pieces, functools.partial(terms, rest), parent.places) for rest in (True, False))

    def inside(times: Times) -> Logs:
        (log_cumhazard, log_hazard), log_r, log_q = parent.logs(times), kept(times), lost(times)
        log_q = np.where(log_q < np.inf, log_q, np.nan)  # Q is at most 1, so inf means that the mass is out of reach
        cumhazard = np.exp(log_cumhazard)
        log_cdf = np.logaddexp(log_cdf_of(log_cumhazard), log_q - cumhazard)
        found = log_cumhazard_of(log_cdf, u(times)[1] + log_r - cumhazard), log_q - log_r - times.log_above(0)
        beyond = log_cumhazard > 700
        return np.where(beyond, log_cumhazard, found[0]), np.where(beyond, log_hazard, found[1])

    return Law(inside, breaks, moment, places=parent.places)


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


def moved_right(parent: Law, v: Factor) -> Law:
    """The law with pdf -u v' and survival S + u v, where u is the integral of f / v from 0.

    With k = -v'/v, W = u v solves W' = f - k W, and R = 1 - W / F solves R' = k - (k + f / F) R. The hazard needs
    J = W / S to more digits than their logarithms hold far out, so J' = (h - k) J + h is solved too.
    """
    breaks = sorted({*parent.breaks, math.inf})

    def known(times: Times) -> tuple[Real, Real, Real, Real]:
        """ln of H, h, v and k."""
        log_v, log_slope, _ = v(times)
        return *parent.logs(times), log_v, log_slope - times.log_above(0)

    def terms(unknown: str, times: Times) -> Terms:
        (log_cumhazard, log_hazard, log_v, log_k), speed = known(times), times.log_speed()
        log_pdf = np.where(log_cumhazard > 700, -np.inf, log_hazard - np.exp(log_cumhazard))
        if unknown == "W":
            return Terms(Wide(log_k + speed), log_pdf + speed, log_v)
        if unknown == "R":
            log_cdf = log_cdf_of(log_cumhazard)
            return Terms(Wide(np.logaddexp(log_k, log_pdf - log_cdf) + speed), log_k + speed, log_v - log_cdf)
        largest = np.maximum(log_k, log_hazard) + speed
        noise = np.log(16 * EPSILON * (1 + np.abs(largest) + np.abs(speed))) + largest
        a = Wide(log_k + speed) - Wide(log_hazard + speed)
        a.log = np.where(a.log < noise, -np.inf, a.log)
        return Terms(a, log_hazard + speed, None, np.exp(noise))

    pieces = list(itertools.pairwise(breaks))
    gained, kept, ratio = (tail_over(pieces, functools.partial(terms, unknown), parent.places, -1) for unknown in "WRJ")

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

    return Law(inside, breaks, places=parent.places)


def power_descendant(parent: Law, xi: float, closed: Closed | None = None) -> Law:
    """u = t^(1/xi). `closed` is a closed form, which gives None where it would not be accurate."""
    if xi < 1e-300:
        return parent

    def moment(order: float) -> float:  # eq. 8
        return log_moment(parent, order) - math.log1p(order * xi) if order * xi > -1 else math.inf

    def u(times: Times) -> tuple[Real, Real, Wide]:
        return times.log_above(0) / xi, -math.log(xi), LOG_ZERO

    if closed is None:
        return moved_left(parent, u, moment)
    general: list[Law] = []

    def inside(times: Times) -> Logs:
        logs = closed(times.rise, 1 / xi)
        if logs is None and not general:
            general.append(moved_left(parent, u))
        return logs or general[0].inside(times)

    return Law(inside, moment=moment)


def two_stages(log_h: Real, lam: float) -> tuple[Real, Real, Real, Real]:
    """The law of E1 + E2 / lam at H = e^log_h, for standard exponentials E1 and E2.

    It gives ln cdf, ln sf, ln hazard and ln(H pdf / cdf), each smooth through lam = 1.
    """
    log_h = np.minimum(log_h, 1e4)  # H is inf either way
    slow, fast, h = min(1.0, lam), max(1.0, lam), np.exp(log_h)
    mixed = np.where(
        h * (fast - slow) > 1e17, -np.log(fast - slow), log_h + log_exprel(-(fast - slow) * np.minimum(h, 1e300))
    )
    extra = np.logaddexp(0, math.log(slow) + mixed)
    log_sf = extra - slow * h
    # 1 - sf starts as lam H^2 / 2, so under fast * H = 1 it is summed as a series; 19 terms reach 1e-17.
    small, ratio, total = np.minimum(h * fast, 1), slow / fast, 0.0
    for n in range(18, -1, -1):
        total = sum(ratio**i for i in range(n + 1)) / math.factorial(n + 2) - small * total
    log_pdf = math.log(lam) + mixed - slow * h
    log_cdf = np.where(small < 1, math.log(lam) + 2 * log_h + np.log(total), log1mexp(log_sf))
    gain = np.where(small < 1, log_exprel(-(fast - slow) * h) - slow * h - np.log(total), log_h + log_pdf - log_cdf)
    return (
        log_cdf,
        log_sf,
        np.where(extra > 1, -np.logaddexp(-mixed, math.log(slow)), mixed - extra) + math.log(lam),
        gain,
    )


def survival_power(parent: Law, lam: float) -> Law:
    """v = S^lam: the parent's cumulative hazard at failure becomes E1 + E2 / lam."""

    def inside(times: Times) -> Logs:
        log_cumhazard, log_hazard = parent.inside(times)
        log_cdf, log_sf, log_rate, _ = two_stages(log_cumhazard, lam)
        found = np.where(
            log_cumhazard > 600, log_cumhazard + math.log(min(1.0, lam)), log_cumhazard_of(log_cdf, log_sf)
        )
        return found, log_hazard + log_rate

    return Law(inside, parent.breaks, places=parent.places)


def cdf_power(parent: Law, lam: float) -> Law:
    """u = F^lam (eqs. 4 to 6): the parent's L = -ln F at failure becomes E1 + E2 / lam."""

    def inside(times: Times) -> Logs:
        log_cumhazard, log_hazard = parent.inside(times)
        cumhazard, log_f = np.exp(log_cumhazard), log_cdf_of(log_cumhazard)
        log_l = log_cumhazard_of(-cumhazard, log_f)
        log_sf, log_cdf, log_rate, gain = two_stages(log_l, lam)
        late = gain - log_f - np.where(cumhazard > -NEGLIGIBLE, 0, log_l + cumhazard)
        early = log_rate + np.where(log_f > -np.inf, log_cdf - log_f, 0) - cumhazard - log_sf
        found = np.where(log_cumhazard > 600, log_cumhazard + math.log(2), log_cumhazard_of(log_cdf, log_sf))
        return found, log_hazard + np.where(log_l > 0, early, late)

    return Law(inside, parent.breaks, places=parent.places)
