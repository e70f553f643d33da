"""Laws from formulas. Each formula is a function of x, which runs from 0 to infinity as t crosses the support."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from numeric.kernels.law import Law, Logs, Times, coordinate
from numeric.kernels.logs import LOG_HALF, Array, Real, log_cumhazard_of
from numeric.kernels.panels import Terms, first_edges, tail
from numeric.kernels.wide import Wide, choose

Formula = Callable[[Wide], Wide]
InLogX = Callable[[Array], Logs]  # ln x -> (ln H, ln dH/d ln x)
LOG_ONE = Wide(0.0)
LOG_ZERO = Wide(-math.inf)
LEAST_EXCESS = 1e-300  # one over less than this, as an end of a support may be, leaves the floats


def evaluated(formula: Formula, y: Array) -> tuple[Real, Wide]:
    """ln of a formula at x = e^y, and its slope in y."""
    value = formula(Wide(y, 1.0, LOG_ONE))
    return value.log, value.slope or LOG_ZERO


def from_cumhazard(cumhazard: Formula) -> InLogX:
    def logs(y: Array) -> Logs:
        log_cumhazard, slope = evaluated(cumhazard, y)
        return log_cumhazard, log_cumhazard + slope.log

    return logs


def logs_of_tails(cdf: Wide, sf: Wide) -> Logs:
    rise, fall = cdf.slope or LOG_ZERO, sf.slope or LOG_ZERO
    return log_cumhazard_of(cdf.log, sf.log), np.where(cdf.log < LOG_HALF, rise.log + cdf.log - sf.log, fall.log)


def from_tails(cdf: Formula, survival: Formula) -> InLogX:
    return lambda y: logs_of_tails(cdf(Wide(y, 1.0, LOG_ONE)), survival(Wide(y, 1.0, LOG_ONE)))


def area(rate: Formula, side: int, far: Formula | None = None) -> Formula:
    """The integral of a positive rate in ln x: from 0 to x for side -1, or from x to infinity for 1.

    `far` is the same by a formula that is sound away from that end. It serves where the rate grows exponentially.
    """
    last = -2 if far else -math.inf
    integral = tail(lambda y: Terms(LOG_ZERO, rate(Wide(side * np.maximum(y, last))).log + 0 * y))

    def formula(x: Wide) -> Wide:
        value = integral(side * x.log)
        near = x.chain(value, 1.0, rate(x.plain()).log - value, -side)
        return choose(side * x.log > last, near, far(x)) if far else near

    return formula


def from_hazard(rate: Formula) -> InLogX:
    """`rate` is dH / d ln x."""
    cumhazard = area(rate, -1)
    return lambda y: (cumhazard(Wide(y)).log, rate(Wide(y)).log + 0 * y)


def from_density(density: Formula) -> InLogX:
    """`density` is dF / d ln x. Each tail is found as its ratio to the density."""

    def ratio(direction: int) -> Callable[[Array], Array]:
        def terms(y: Array) -> Terms:
            log_density, slope = evaluated(density, direction * y)
            return Terms(slope * -direction, 0.0, -log_density)

        return tail(terms)

    right, left = ratio(1), ratio(-1)
    grid = first_edges(1024)
    heights = np.nan_to_num(density(Wide(grid)).log, nan=-np.inf)
    mode = grid[[heights.argmax()]]
    total = heights.max() + np.logaddexp(left(-mode), right(mode)).item()
    if not abs(total) < 1e-10 * max(1, abs(heights.max())):
        raise ArithmeticError(f"the pdf integrates to {np.exp(total):.12g}, not 1, at these parameters")

    def logs(y: Array) -> Logs:
        log_density, before, after = density(Wide(y)).log, left(-y), right(y)
        early = before < after
        log_cdf = np.where(early, log_density + before, 0.0)
        log_rate = np.where(early, log_density - np.log1p(-np.exp(log_cdf)), -after)
        log_sf = np.where(early, np.log1p(-np.exp(log_cdf)), log_density + after)
        return log_cumhazard_of(log_cdf, log_sf), log_rate

    return logs


def log_x(times: Times, low: float, high: float) -> tuple[Real, Real]:
    """ln x, and ln of its derivative in t.

    x is t - low, or (t - low)/(high - t), or 1/(high - t), as the ends are finite; with neither, t is sinh(ln x).
    """
    if math.isinf(low) and math.isinf(high):
        size = times.log_above(0) if times.left >= 0 else times.log_below(0)
        log_cosh = np.logaddexp(0, 2 * size) / 2
        return math.copysign(1, times.middle()) * np.where(
            size > 0, np.logaddexp(size, log_cosh), np.arcsinh(np.exp(size))
        ), -log_cosh
    y = coordinate(times, low, high)
    return y, -Times(low, high, y).log_speed()


def on_support(
    logs: InLogX, low: Real = 0.0, high: Real = math.inf, moment: Callable[[float], float] | None = None
) -> Law:
    low, high = float(low), float(high)
    if not low < high:
        raise ValueError(f"these parameters leave no support: it would run from {low} to {high}")

    def inside(times: Times) -> Logs:
        y, log_derivative = log_x(times, low, high)
        log_cumhazard, log_rate = logs(y)
        # Where even ln H overflows, its slope may come out as inf - inf.
        return log_cumhazard, np.where(
            np.isnan(log_rate) & np.isinf(log_cumhazard), log_cumhazard, log_rate + log_derivative
        )

    return Law(inside, (low, high), moment)


def by_sign(excess: float, below: Callable[[], Law], at: Callable[[], Law], above: Callable[[], Law]) -> Law:
    """A law whose support, and so whose x, turns on the sign of a parameter."""
    if abs(excess) < LEAST_EXCESS:
        return at()
    return below() if excess < 0 else above()
