"""Laws from formulas. Each formula is a function of x, which runs from 0 to infinity as t crosses the support."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from numeric.kernels.audit import (
    AUDIT_GRID,
    MOST_ERROR,
    MOST_ROUNDINGS,
    CancellationError,
    NoDistributionError,
    Quantities,
    Quantity,
    VanishingError,
    audit,
    check_quantities,
)
from numeric.kernels.law import Law, Logs, Times, coordinate
from numeric.kernels.logs import LOG_HALF, Array, Real, log_cumhazard_of
from numeric.kernels.panels import Terms, tail
from numeric.kernels.wide import Wide, choose

Formula = Callable[[Wide], Wide]
LogMoment = Callable[[float], float]  # an order -> ln of that moment, or nan if it is not known
LOG_ONE = Wide(0.0)
LEAST_EXCESS = 1e-300  # one over less than this, as an end of a support may be, leaves the floats
LOG_ZERO = Wide(-math.inf, error=0.0)
FAR_FORM_FROM = -2.0  # of ln x, toward the other end: from here an area's far form has few digits to lose
MOST_UNSOUND = 0.25  # of the points that are audited; far tails that do not count may make up less
CLEARLY_NOT_ONE = 1e-6  # a total probability this far from 1 is not the fault of the integrator


class InLogX:
    """A law at y = ln x. `logs` gives ln H and ln dH/dy; it is audited before its first use."""

    def __init__(self, logs: Callable[[Array], Logs], quantities: Quantities) -> None:
        self.logs, self.quantities = logs, quantities
        self.is_audited = False

    def audited(self) -> Callable[[Array], Logs]:
        if not self.is_audited:
            audit(self.logs, self.quantities)
            self.is_audited = True
        return self.logs


def evaluated(formula: Formula, y: Array) -> tuple[Real, Wide]:
    """ln of a formula at x = e^y, and its slope in y."""
    value = formula(Wide(y, 1.0, LOG_ONE))
    return value.log, value.slope or LOG_ZERO


def from_cumhazard(cumhazard: Formula) -> InLogX:
    def logs(y: Array) -> Logs:
        log_cumhazard, slope = evaluated(cumhazard, y)
        return log_cumhazard, log_cumhazard + slope.log

    def quantities(x: Wide) -> list[Quantity]:
        value = cumhazard(x)
        return [Quantity("cumulative hazard", value), Quantity("hazard", value.plain() * (value.slope or LOG_ZERO))]

    return InLogX(logs, quantities)


def logs_of_tails(cdf: Wide, sf: Wide) -> Logs:
    rise, fall = cdf.slope or LOG_ZERO, sf.slope or LOG_ZERO
    return log_cumhazard_of(cdf.log, sf.log), np.where(cdf.log < LOG_HALF, rise.log + cdf.log - sf.log, fall.log)


def from_tails(cdf: Formula, survival: Formula) -> InLogX:
    def logs(y: Array) -> Logs:
        return logs_of_tails(cdf(Wide(y, 1.0, LOG_ONE)), survival(Wide(y, 1.0, LOG_ONE)))

    def quantities(x: Wide) -> list[Quantity]:
        lower, upper = cdf(x), survival(x)
        early = lower.log < LOG_HALF
        total = lower.plain() + upper.plain()
        if np.any((np.abs(total.log) > CLEARLY_NOT_ONE) & np.isfinite(total.log) & (total.error < MOST_ROUNDINGS)):
            raise NoDistributionError("its total probability is not 1")
        return [
            Quantity("cdf", lower, early),
            Quantity("survival function", upper, ~early),
            Quantity("pdf", lower.plain() * (lower.slope or LOG_ZERO), early),
            Quantity("hazard", -(upper.slope or LOG_ZERO) / x.plain(), ~early),
        ]

    return InLogX(logs, quantities)


def area(rate: Formula, side: int, far: Formula | None = None) -> Formula:
    """The integral of a rate of one sign in ln x: from 0 to x for side -1, or from x to infinity for 1.

    `far` is the same by a formula that is sound away from that end. It serves where the rate grows exponentially.
    """
    last = FAR_FORM_FROM if far else -math.inf
    integral = tail(lambda y: Terms(LOG_ZERO, rate(Wide(side * np.maximum(y, last))).log + 0 * y))

    def formula(x: Wide) -> Wide:
        height, near = rate(x.plain()), side * x.log > last
        if height.error is not None and x.error is not None:
            check_integrand(height, near)
        value = integral(side * x.log)
        rounding = 0 if height.error is None else height.error * np.exp(np.minimum(height.log - value, 0))
        result = x.chain(value, height.sign, height.log - value, -side, rounding)
        return choose(near, result, far(x)) if far else result

    return formula


def check_integrand(height: Wide, counts: Real) -> None:
    """The integrator would labour long over a function that is noise, or nan, over much of the axis."""
    sound = (height.error <= MOST_ROUNDINGS * np.maximum(1, np.abs(height.log))) | (height.log == -np.inf)
    if np.mean(~sound & counts) > MOST_UNSOUND:
        raise CancellationError("its formulas cannot be computed accurately")


def from_hazard(rate: Formula) -> InLogX:
    """`rate` is dH / d ln x."""
    cumhazard = area(rate, -1)

    def logs(y: Array) -> Logs:
        return cumhazard(Wide(y)).log, rate(Wide(y)).log + 0 * y

    def quantities(x: Wide) -> list[Quantity]:
        height = rate(x.plain())
        check_integrand(height, counts=True)
        return [Quantity("hazard", height)]

    return InLogX(logs, quantities)


def from_density(density: Formula) -> InLogX:
    """`density` is dF / d ln x. Each tail is found as its ratio to the density."""

    def ratio(direction: int) -> Callable[[Array], Array]:
        def terms(y: Array) -> Terms:
            log_density, slope = evaluated(density, direction * y)
            return Terms(slope * -direction, 0.0, -log_density)

        return tail(terms)

    right, left = ratio(1), ratio(-1)

    def logs(y: Array) -> Logs:
        log_density, before, after = density(Wide(y)).log, left(-y), right(y)
        early = before < after
        log_cdf = np.where(early, log_density + before, 0.0)
        log_rest = np.log1p(-np.exp(log_cdf))
        log_sf = np.where(early, log_rest, log_density + after)
        return log_cumhazard_of(log_cdf, log_sf), np.where(early, log_density - log_rest, -after)

    def quantities(x: Wide) -> list[Quantity]:
        height = density(x.plain())
        heights = np.nan_to_num(height.log, nan=-np.inf, neginf=-np.inf)
        if np.all(height.log == -np.inf) and x.log is AUDIT_GRID:
            raise VanishingError("its pdf integrates to 0")
        at_peak = np.argsort(heights)[-3:]
        found = [Quantity("pdf", height)]
        check_quantities(found, np.isin(np.arange(len(heights)), at_peak))
        if x.log is AUDIT_GRID:
            mode, top = x.log[at_peak[-1:]], heights.max()
            check_total(top + np.logaddexp(left(-mode), right(mode)).item(), max(1, abs(top)))
        return found

    return InLogX(logs, quantities)


def check_total(log_total: float, size: float) -> None:
    """`size` is that of the logarithms that it was found from."""
    if abs(log_total) > CLEARLY_NOT_ONE * size:
        raise NoDistributionError(f"its pdf integrates to {np.exp(log_total):.6g}")
    if not abs(log_total) < MOST_ERROR * size:
        raise CancellationError("its pdf cannot be integrated accurately")


def log_x(times: Times, low: float, high: float) -> tuple[Real, Real]:
    """ln x, and ln of its derivative in t.

    x is t - low, or (t - low)/(high - t), or 1/(high - t), as the ends are finite; with neither, t is sinh(ln x).
    """
    if math.isinf(low) and math.isinf(high):
        log_size = times.log_above(0) if times.left >= 0 else times.log_below(0)
        log_cosh = np.logaddexp(0, 2 * log_size) / 2
        arcsinh = np.where(log_size > 0, np.logaddexp(log_size, log_cosh), np.arcsinh(np.exp(log_size)))
        return math.copysign(1, times.middle()) * arcsinh, -log_cosh
    y = coordinate(times, low, high)
    return y, -Times(low, high, y).log_speed()


def on_support(formulas: InLogX, low: Real = 0.0, high: Real = math.inf, moment: LogMoment | None = None) -> Law:
    law = lazily_on_support(formulas, low, high, moment)
    formulas.audited()
    return law


def lazily_on_support(formulas: InLogX, low: Real = 0.0, high: Real = math.inf, moment: LogMoment | None = None) -> Law:
    """The audit waits for the first use, which a descendant in closed form may never make."""
    low, high = float(low), float(high)
    if not low < high:
        if low == high or math.isnan(high - low):  # as they are at a pole, or where an end has left the floats
            raise CancellationError("the ends of its support cannot be computed")
        raise NoDistributionError(f"they leave no support: it would run from {low} to {high}")

    def inside(times: Times) -> Logs:
        y, log_derivative = log_x(times, low, high)
        log_cumhazard, log_rate = formulas.audited()(y)
        overflowed = np.isnan(log_rate) & np.isinf(log_cumhazard)  # then its slope may come out as inf - inf
        return log_cumhazard, np.where(overflowed, log_cumhazard, log_rate + log_derivative)

    def audited_moment(order: float) -> float:
        formulas.audited()
        return moment(order) if moment else math.nan

    return Law(inside, (low, high), audited_moment)


def by_sign(excess: float, below: Callable[[], Law], at: Callable[[], Law], above: Callable[[], Law]) -> Law:
    """A law whose support, and so whose x, turns on the sign of a parameter."""
    if abs(excess) < LEAST_EXCESS:
        return at()
    return below() if excess < 0 else above()
