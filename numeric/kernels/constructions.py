"""Baker's constructions, for any parent."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable

import numpy as np

from numeric.kernels.law import Law, Logs, Times, tail_over
from numeric.kernels.logs import EPSILON, NEGLIGIBLE, Real, log1mexp, log_cdf_of, log_cumhazard_of, log_exprel
from numeric.kernels.moments import log_moment
from numeric.kernels.panels import LOG_HUGE, Terms
from numeric.kernels.parents import Formula, evaluated
from numeric.kernels.wide import Wide

Closed = Callable[[Real, float], Logs | None]  # (ln t, 1/xi) -> (ln H, ln h)
Factor = Callable[[Times], Logs]  # times -> (ln u, ln |u'/u|), or the same of v


def closed_form(form: Callable[..., Logs | None], *constants: float) -> Closed:
    return lambda y, k: form(y, k, *constants)


def factor(formula: Formula) -> Factor:
    """u or v from its formula in t."""

    def logs(times: Times) -> Logs:
        log_t = times.log_above(0)
        value, slope = evaluated(formula, log_t)
        return value, slope.log - log_t

    return logs


def moved_left(parent: Law, u: Factor, moment: Callable[[float], float] | None = None) -> Law:
    """The law with pdf v u' and survival S - u v (Baker, eqs. 1 and 2).

    With k = u'/u and h the parent's hazard, R = 1 - u v / S solves R' = (k + h) R - k. Q = 1 - R solves
    Q' = (k + h) Q - h, and is found on its own because either may be tiny.
    """
    breaks = sorted({0.0, *parent.breaks})

    def terms(source: int, times: Times) -> Terms:
        (log_cumhazard, log_hazard), (log_u, log_k), speed = parent.logs(times), u(times), times.log_speed()
        rates = log_k + speed, log_hazard + speed
        return Terms(Wide(np.logaddexp(*rates)), rates[source], np.exp(log_cumhazard) + log_u)

    pieces = list(itertools.pairwise(breaks))
    kept, lost = (tail_over(pieces, functools.partial(terms, source)) for source in (0, 1))

    def inside(times: Times) -> Logs:
        (log_cumhazard, log_hazard), log_r, log_q = parent.logs(times), kept(times), lost(times)
        cumhazard = np.exp(log_cumhazard)
        log_cdf = np.logaddexp(log_cdf_of(log_cumhazard), log_q - cumhazard)
        found = log_cumhazard_of(log_cdf, log_r - cumhazard), u(times)[1] + log_q - log_r
        beyond = log_cumhazard > 700
        return np.where(beyond, log_cumhazard, found[0]), np.where(beyond, log_hazard, found[1])

    return Law(inside, breaks, moment)


def moved_right(parent: Law, v: Factor) -> Law:
    """The law with pdf -u v' and survival S + u v, where u is the integral of f / v from 0.

    With k = -v'/v, J = u v / S solves J' = (h - k) J + h, and R = 1 - u v / F solves R' = k - (k + f / F) R.
    """
    breaks = sorted({*parent.breaks, math.inf})
    end = parent.breaks[-1]

    def gained_terms(times: Times) -> Terms:
        (log_cumhazard, log_hazard), (log_v, log_k), speed = parent.logs(times), v(times), times.log_speed()
        if end < math.inf:  # S reaches 0, so J is u v itself
            log_pdf = np.where(log_cumhazard > 700, -np.inf, log_hazard - np.exp(log_cumhazard))
            return Terms(Wide(log_k + speed), log_pdf + speed, log_v)
        largest = np.maximum(log_k, log_hazard) + speed
        noise = np.log(16 * EPSILON * (1 + np.abs(largest) + np.abs(speed))) + largest
        a = Wide(log_k + speed) - Wide(log_hazard + speed)
        a.log = np.where(a.log < noise, -np.inf, a.log)
        return Terms(a, log_hazard + speed, None, np.exp(noise))

    def kept_terms(times: Times) -> Terms:
        (log_cumhazard, log_hazard), (log_v, log_k), speed = parent.logs(times), v(times), times.log_speed()
        log_cdf = log_cdf_of(log_cumhazard)
        log_reversed = np.where(log_cumhazard > 700, -np.inf, log_hazard - np.exp(log_cumhazard) - log_cdf)
        return Terms(Wide(np.logaddexp(log_k, log_reversed) + speed), log_k + speed, log_v - log_cdf)

    pieces = list(itertools.pairwise(breaks))
    gained, kept = tail_over(pieces, gained_terms, -1), tail_over(pieces, kept_terms, -1)

    def inside(times: Times) -> Logs:
        (log_cumhazard, log_hazard), (log_v, log_k), log_j = parent.logs(times), v(times), gained(times)
        log_sf = -np.exp(log_cumhazard)
        if end < math.inf:
            log_sf, share = np.logaddexp(log_sf, log_j), -np.logaddexp(0, log_sf - log_j)
        else:
            log_sf, share = log_sf + np.logaddexp(0, log_j), -np.logaddexp(0, -log_j)
            beyond = log_cumhazard > LOG_HUGE - 10  # the heavier of S and v is all that is left
            log_sf = np.where(beyond, np.maximum(-np.exp(log_cumhazard), log_v), log_sf)
            share = np.where(beyond, np.minimum(0, log_hazard - log_k), share)
        return log_cumhazard_of(log_cdf_of(log_cumhazard) + kept(times), log_sf), log_k + share

    return Law(inside, breaks)


def power_descendant(parent: Law, xi: float, closed: Closed | None = None) -> Law:
    """u = t^(1/xi). `closed` is a closed form, which gives None where it would not be accurate."""
    if xi < 1e-300:
        return parent

    def moment(order: float) -> float:  # eq. 8
        return log_moment(parent, order) - math.log1p(order * xi) if order * xi > -1 else math.inf

    def u(times: Times) -> Logs:
        log_t = times.log_above(0)
        return log_t / xi, -math.log(xi) - log_t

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

    return Law(inside, parent.breaks)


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

    return Law(inside, parent.breaks)
