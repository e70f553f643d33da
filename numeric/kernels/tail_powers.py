"""Baker's constructions whose factor is a power of one of the parent's tails."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from numeric.kernels.dual import differentiable, select, value_of
from numeric.kernels.dual_functions import log_complement, log_minus_log
from numeric.kernels.frozen import FrozenLaw, Logs, Times
from numeric.kernels.integrated import IntegratedLaw
from numeric.kernels.law import Law, from_smaller_tail
from numeric.kernels.logs import NEGLIGIBLE, Real, log1mexp, log_cdf_of, log_cumhazard_of, log_exprel

SERIES_WITHIN = 0.01  # of 0, where the first term that `exprel_slope` omits is 3e-15
STAGE_TERMS = 19  # of a series whose term n is under (n + 1)/(n + 2)!: the next is 4e-19


def cdf_power(parent: Law, lam: Real) -> Law:
    return tail_power(parent, lam, lambda: frozen_cdf_power(parent.frozen(), lam), leftward=True)


def survival_power(parent: Law, lam: Real) -> Law:
    return tail_power(parent, lam, lambda: frozen_survival_power(parent.frozen(), lam), leftward=False)


def exprel_slope(_: Real, w: Real) -> Real:
    """The derivative of ln((e^w - 1)/w). Near 0 its two terms cancel, and its series is exact enough."""
    return np.where(np.abs(w) < SERIES_WITHIN, 1 / 2 + w / 12 - w**3 / 720, -1 / np.expm1(-w) - 1 / w)


log_mean_exponential = differentiable(log_exprel, exprel_slope)


def tail_power(parent: Law, lam: Real, frozen: Callable[[], FrozenLaw], leftward: bool) -> Law:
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

    return Law(frozen, log_density, log_tails, parent.of_log_time, parent.lumpy, parent.has_unit_total, parent=parent)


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


def frozen_survival_power(parent: FrozenLaw, lam: float) -> FrozenLaw:
    """v = S^lam: the parent's cumulative hazard at failure becomes E1 + E2 / lam."""

    def inside(times: Times) -> Logs:
        log_cumhazard, log_hazard = parent.inside(times)
        log_cdf, log_sf, log_rate, _ = two_stages(log_cumhazard, lam)
        found = np.where(
            log_cumhazard > 600, log_cumhazard + math.log(min(1.0, lam)), log_cumhazard_of(log_cdf, log_sf)
        )
        return found, log_hazard + log_rate

    return IntegratedLaw(inside, parent.breaks, places=parent.places)


def frozen_cdf_power(parent: FrozenLaw, lam: float) -> FrozenLaw:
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

    return IntegratedLaw(inside, parent.breaks, places=parent.places)
