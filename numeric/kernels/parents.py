"""Frozen laws from formulas in log-scale numbers. Their x runs from 0 to infinity as t crosses the support."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from numeric.kernels.audit import AUDIT_GRID, MOST_ROUNDINGS, Quantities, Quantity, audit, check_quantities
from numeric.kernels.errors import MOST_ERROR, CancellationError, NoDistributionError, VanishingError
from numeric.kernels.frozen import FrozenLaw, Logs, Places, Times, coordinate, nowhere
from numeric.kernels.integrated import IntegratedLaw
from numeric.kernels.log_numbers import LogNumber
from numeric.kernels.logs import LOG_HALF, Array, Real, log_cumhazard_of
from numeric.kernels.moments import ClosedMoment, at_one_order
from numeric.kernels.panels import Terms, tail

Formula = Callable[[LogNumber], LogNumber]
LOG_ONE = LogNumber(0.0)
LEAST_EXCESS = 1e-300  # one over less than this, as an end of a support may be, leaves the floats
LOG_ZERO = LogNumber(-math.inf, error=0.0)
HUGE = 1e100  # a logarithm of this size is within a step of the audit's grid from leaving the floats
ONE_POWER = 1e-11  # a slope of ln H that changes by a smaller share is constant
MOST_UNSOUND = 0.25  # of the points that are audited; far tails that do not count may make up less
CLEARLY_NOT_ONE = 1e-6  # a total probability this far from 1 is not the fault of the integrator


class InLogX:
    """A law at y = ln x. `logs` gives ln H and ln dH/dy; it is audited before its first use.

    `places` are the values of y at which its formulas may do something narrow. If it `looks_there`, the
    audit does too: they may dip below zero there, or lose digits.
    """

    def __init__(
        self, logs: Callable[[Array], Logs], quantities: Quantities, places: Places, looks_there: bool
    ) -> None:
        self.logs, self.quantities, self.places, self.looks_there = logs, quantities, places, looks_there
        self.is_audited = False

    def audited(self) -> Callable[[Array], Logs]:
        if not self.is_audited:
            audit(self.logs, self.quantities, self.places() if self.looks_there else nowhere())
            self.is_audited = True
        return self.logs

    def to_the_ends(self, y: Array) -> Logs:
        """Far in a tail, where a logarithm has left the floats, a formula may come out as inf - inf."""
        log_cumhazard, log_rate = self.audited()(y)
        if math.isfinite(np.vdot(log_rate, log_rate) + np.vdot(log_cumhazard, log_cumhazard)):
            return log_cumhazard, log_rate
        if self.far_power:
            start, height, power = self.far_power
            is_lost, line = ~np.isfinite(log_cumhazard + log_rate) & (y > start), height + power * (y - start)
            log_cumhazard = np.where(is_lost, line, log_cumhazard)
            log_rate = np.where(is_lost, line + math.log(power), log_rate)
        before, after = self.mass_between
        limit = np.where(y < before, -np.inf, np.where(y > after, np.inf, np.nan))
        log_cumhazard = np.where(np.isnan(log_cumhazard), limit, log_cumhazard)
        return log_cumhazard, np.where(np.isnan(log_rate) & np.isinf(log_cumhazard), log_cumhazard, log_rate)

    @functools.cached_property
    def far_power(self) -> tuple[float, float, float] | None:
        """If H has become a power of x before it overflows: a y from which it is one, ln H there, and the power."""
        log_cumhazard, log_rate = self.logs(AUDIT_GRID)
        far = (log_cumhazard > math.log(HUGE)) & np.isfinite(log_cumhazard + log_rate)
        y, heights = AUDIT_GRID[far], log_cumhazard[far]
        if len(y) < 2 or np.ptp(log_rate[far] - heights) > ONE_POWER:
            return None
        return y[-1], heights[-1], (heights[-1] - heights[0]) / (y[-1] - y[0])

    @functools.cached_property
    def mass_between(self) -> tuple[float, float]:
        log_cumhazard = self.logs(AUDIT_GRID)[0]
        before, after = AUDIT_GRID[log_cumhazard < -HUGE], AUDIT_GRID[log_cumhazard > math.log(HUGE)]
        return before.max(initial=-np.inf), after.min(initial=np.inf)


def evaluated(formula: Formula, y: Array) -> tuple[Real, LogNumber]:
    """ln of a formula at x = e^y, and its slope in y."""
    value = formula(LogNumber(y, 1.0, LOG_ONE))
    return value.log, value.slope or LOG_ZERO


def from_cumhazard(cumhazard: Formula, places: Places = nowhere, looks_there: bool = False) -> InLogX:
    def logs(y: Array) -> Logs:
        log_cumhazard, slope = evaluated(cumhazard, y)
        return log_cumhazard, log_cumhazard + slope.log

    def quantities(x: LogNumber) -> list[Quantity]:
        value = cumhazard(x)
        return [Quantity("cumulative hazard", value), Quantity("hazard", value.plain() * (value.slope or LOG_ZERO))]

    return InLogX(logs, quantities, places, looks_there)


def is_early(cdf: LogNumber, sf: LogNumber) -> Real:
    """Whether the cdf is the smaller tail. Deep in one tail, the other's formula may give anything."""
    return (cdf.log < LOG_HALF) & ~(sf.log < cdf.log)


def logs_of_tails(cdf: LogNumber, sf: LogNumber) -> Logs:
    rise, fall, early = cdf.slope or LOG_ZERO, sf.slope or LOG_ZERO, is_early(cdf, sf)
    is_lost = np.maximum(sf.log, fall.log) == -np.inf  # the slope has underflowed with the value
    log_rate = np.where(early, rise.log + cdf.log - sf.log, np.where(is_lost, np.nan, fall.log))
    return log_cumhazard_of(np.where(early, cdf.log, 0.0), sf.log), log_rate


def from_tails(cdf: Formula, survival: Formula, places: Places = nowhere, looks_there: bool = False) -> InLogX:
    def logs(y: Array) -> Logs:
        return logs_of_tails(cdf(LogNumber(y, 1.0, LOG_ONE)), survival(LogNumber(y, 1.0, LOG_ONE)))

    def quantities(x: LogNumber) -> list[Quantity]:
        lower, upper = cdf(x), survival(x)
        early = is_early(lower, upper)
        total = lower.plain() + upper.plain()
        if np.any((np.abs(total.log) > CLEARLY_NOT_ONE) & np.isfinite(total.log) & (total.error < MOST_ROUNDINGS)):
            raise NoDistributionError("its total probability is not 1")
        return [
            Quantity("cdf", lower, early),
            Quantity("survival function", upper, ~early),
            Quantity("pdf", lower.plain() * (lower.slope or LOG_ZERO), early),
            Quantity("hazard", -(upper.slope or LOG_ZERO) / x.plain(), ~early),
        ]

    return InLogX(logs, quantities, places, looks_there)


def check_integrand(height: LogNumber) -> None:
    """The integrator would labour long over a function that is noise, or nan, over much of the axis."""
    sound = (height.error <= MOST_ROUNDINGS * np.maximum(1, np.abs(height.log))) | (height.log == -np.inf)
    if np.mean(~sound) > MOST_UNSOUND:
        raise CancellationError("its formulas cannot be computed accurately")


def from_hazard(rate: Formula, places: Places = nowhere, looks_there: bool = False) -> InLogX:
    """`rate` is dH / d ln x."""
    cumhazard = tail(lambda y: Terms(-math.inf, rate(LogNumber(-y)).log + 0 * y), places=lambda: -places())

    def logs(y: Array) -> Logs:
        return cumhazard(-y), rate(LogNumber(y)).log + 0 * y

    def quantities(x: LogNumber) -> list[Quantity]:
        height = rate(x.plain())
        if x.log is AUDIT_GRID:
            check_integrand(height)
        return [Quantity("hazard", height)]

    return InLogX(logs, quantities, places, looks_there)


def from_density(density: Formula, places: Places = nowhere, looks_there: bool = False) -> InLogX:
    """`density` is dF / d ln x. Each tail is found as its ratio to the density."""

    def ratio(direction: int) -> Callable[[Array], Array]:
        def terms(y: Array) -> Terms:
            log_density, slope = evaluated(density, direction * y)
            return Terms(slope.log, 0.0, -log_density, sign=-direction * slope.sign)

        return tail(terms, places=lambda: direction * places())

    right, left = ratio(1), ratio(-1)

    def logs(y: Array) -> Logs:
        log_density, before, after = density(LogNumber(y)).log, left(-y), right(y)
        early = before < after
        log_cdf = np.where(early, log_density + before, 0.0)
        log_rest = np.log1p(-np.exp(log_cdf))
        log_sf = np.where(early, log_rest, log_density + after)
        return log_cumhazard_of(log_cdf, log_sf), np.where(early, log_density - log_rest, -after)

    def quantities(x: LogNumber) -> list[Quantity]:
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

    return InLogX(logs, quantities, places, looks_there)


def check_total(log_total: float, size: float) -> None:
    """`size` is that of the logarithms that it was found from."""
    if abs(log_total) > CLEARLY_NOT_ONE * size:
        raise NoDistributionError(f"its pdf integrates to {np.exp(log_total):.6g}")
    if not abs(log_total) < MOST_ERROR * size:
        raise CancellationError("its pdf cannot be integrated accurately")


class Axis(NamedTuple):
    """How x runs from 0 to infinity as t crosses a support. Floats are densest at x = 1, which is at the `centre`.

    x is (t - low)/(high - t), or t - low, or 1/(high - t), as the ends are finite. With a centre, the second is
    divided by centre - low. With neither end, t is centre + spread sinh(ln x).
    """

    low: float
    high: float
    centre: float | None
    spread: float

    def time(self, y: Array) -> Real:
        if self.centre is None:
            return Times(self.low, self.high, y).t()
        if math.isinf(self.low):
            return self.centre + self.spread * np.sinh(y)
        return self.low + (self.centre - self.low) * np.exp(y)

    def log_x(self, times: Times) -> tuple[Real, Real]:
        """ln x, and ln of its derivative in t."""
        low, high, centre, spread = self
        if centre is None:
            y = coordinate(times, low, high)
            return y, -Times(low, high, y).log_speed()
        side = math.copysign(1, times.middle() - centre)
        log_distance = times.log_above(centre) if side > 0 else times.log_below(centre)
        if math.isinf(low):
            log_size = log_distance - math.log(spread)
            log_cosh = np.logaddexp(0, 2 * log_size) / 2
            arcsinh = np.where(log_size > 0, np.logaddexp(log_size, log_cosh), np.arcsinh(np.exp(log_size)))
            return side * arcsinh, -log_cosh - math.log(spread)
        log_rise, log_share = times.log_above(low), log_distance - math.log(centre - low)
        near = np.log1p(side * np.exp(log_share))
        return np.where(log_share < LOG_HALF, near, log_rise - math.log(centre - low)), -log_rise


def on_support(
    formulas: InLogX,
    moment: ClosedMoment | None = None,
    low: Real = 0.0,
    high: Real = None,
    centre: Real = None,
    spread: Real = 1.0,
) -> FrozenLaw:
    if high is not None and float(high) == math.inf:  # its formulas are in a variable that needs that end
        raise CancellationError("the end of its support is beyond the floats")
    low, high = float(low), math.inf if high is None else float(high)
    if not low < high:
        if low == high or math.isnan(high - low):  # as they are at a pole, or where an end has left the floats
            raise CancellationError("the ends of its support cannot be computed")
        raise NoDistributionError(f"they leave no support: it would run from {low} to {high}")
    if centre is not None and not (low < centre < high and 0 < spread < math.inf):
        raise CancellationError("its centre cannot be computed")
    axis = Axis(low, high, None if centre is None else float(centre), float(spread))

    def inside(times: Times) -> Logs:
        y, log_derivative = axis.log_x(times)
        log_cumhazard, log_rate = formulas.to_the_ends(y)
        return log_cumhazard, log_rate + log_derivative

    formulas.audited()
    breaks = (low, high) if centre is None else (low, float(centre), high)
    return IntegratedLaw(inside, breaks, at_one_order(moment), places=lambda: axis.time(formulas.places()))


def by_sign(
    excess: float, below: Callable[[], FrozenLaw], at: Callable[[], FrozenLaw], above: Callable[[], FrozenLaw]
) -> FrozenLaw:
    """A law whose support, and so whose x, turns on the sign of a parameter."""
    if abs(excess) < LEAST_EXCESS:
        return at()
    return below() if excess < 0 else above()
