"""Equal forms of one formula, each sound where another cancels. At each point, the bounds on their errors choose."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable

import numpy as np

from numeric.kernels.audit import AUDIT_GRID, MOST_ROUNDINGS, tracked
from numeric.kernels.frozen import REACH
from numeric.kernels.log_numbers import UNBOUNDED, LogNumber, choose
from numeric.kernels.logs import EPSILON, Array, Real
from numeric.kernels.panels import Terms, tail
from numeric.kernels.parents import HUGE, Formula, evaluated

FEW_LOST = 300  # roundings, for each unit of a logarithm's size: a form that loses no more needs no other
LARGEST_LOG = 1e6  # a value beyond e to this power, or its inverse, is in no tail that counts
MOST_NEAR_END = 1000  # panels: a rate that needs more so near an end is noise
AREA_ROUNDINGS = 60  # that the integrator adds


def with_bound(x: LogNumber) -> LogNumber:
    """x as a formula needs it if it is to choose among forms."""
    slope = x.slope and LogNumber(x.slope.log, x.slope.sign, None, x.slope.error if x.error is not None else 0.0)
    return LogNumber(x.log, x.sign, slope, np.abs(x.log) if x.error is None else x.error)


def doubt(w: LogNumber) -> Real:
    """The bound on its error, for each unit of its logarithm. A huge one, whose bound overflows, is barely sound."""
    relative = np.where(np.abs(w.log) > HUGE, MOST_ROUNDINGS, w.error / np.maximum(1, np.abs(w.log)))
    return np.where(np.isnan(w.log + w.sign), np.inf, np.fmin(relative, UNBOUNDED))


def soundest(one: LogNumber, other: LogNumber) -> LogNumber:
    """The slope is chosen by itself. That of a value which has cancelled is no better than the value."""
    result = choose(doubt(one) <= doubt(other), one.plain(), other.plain())
    if one.slope and other.slope:
        is_surer = doubt_of_slope(one.slope, one) <= doubt_of_slope(other.slope, other)
        result.slope = choose(is_surer, one.slope, other.slope)
    return result


def doubt_of_slope(slope: LogNumber, value: LogNumber) -> Real:
    most = np.where(np.abs(value.log) > HUGE, MOST_ROUNDINGS, UNBOUNDED)  # that bound overflows too
    return np.where(np.isnan(slope.log), np.inf, doubt(value) + np.fmin(slope.error, most))


def sloped(value: LogNumber, rate: LogNumber) -> LogNumber:
    """`rate` is the derivative in ln x by a formula of its own, for where the slopes of the value's parts cancel."""
    return soundest(value, LogNumber(value.log, value.sign, rate.plain() / value.plain(), value.error))


def composed(formula: Formula) -> Formula:
    """A formula in a variable of its own, such as the distance of a cdf from 1, which it takes to be positive."""

    def at(w: LogNumber) -> LogNumber:
        result = formula(w)
        return LogNumber(np.where(w.sign > 0, result.log, np.nan), result.sign, result.slope, result.error)

    return at


def area(value: Formula, rate: Formula, side: int) -> Formula:
    """A formula that cancels to 0 as x goes to 0 (side -1) or infinity (1). There it is the integral of its `rate`.

    That is found as its ratio to the rate, and only as far in as the formula needs it.
    """

    @functools.cache
    def solution() -> tuple[float, Callable[[Array], Array]]:
        inward = AUDIT_GRID[::-side]
        own, height = value(tracked(inward)), rate(tracked(inward))
        is_sound = doubt(own) < FEW_LOST
        signs = np.where(np.isfinite(height.log), height.sign, 0)
        has_turned = np.append((signs * signs[np.abs(signs).argmax()] < 0)[1:], True)
        is_needed = np.isfinite(own.log) & ~is_sound & (np.abs(own.log) < LARGEST_LOG)
        last = side * float(inward[(has_turned | (is_sound & np.logical_or.accumulate(is_needed))).argmax()])
        log_ratio = tail(terms, first=last, most_panels=MOST_NEAR_END)
        try:
            log_ratio(np.array([last]))
        except ArithmeticError:
            return math.inf, log_ratio
        return last, log_ratio

    def terms(y: Array) -> Terms:
        log_rate, slope = evaluated(rate, side * y)
        return Terms(slope.log, 0.0, -log_rate + 0 * y, sign=-side * slope.sign)

    def formula(x: LogNumber) -> LogNumber:
        own, (last, log_ratio) = value(x), solution()
        is_near = side * x.log >= last
        if not is_near.any():
            return own
        height, ratio = rate(x.plain()), log_ratio(np.minimum(side * x.log, REACH))
        size, error = height.log + ratio, height.error + AREA_ROUNDINGS
        slope_error = AREA_ROUNDINGS + np.abs(ratio) + error / np.maximum(1, np.abs(size))
        found = LogNumber(size, -side * height.sign, x.slope and x.slope.scaled(-ratio, -side, slope_error), error)
        is_sound = is_near & (size < math.inf) & ~disagree(found, own)
        return choose(is_sound, soundest(found, own), own)

    return formula


def disagree(one: LogNumber, other: LogNumber) -> Real:
    """Whether two forms differ by more than their errors allow, as when an integral has stepped over something."""
    allowed = 8 * EPSILON * (one.error + other.error)
    return (allowed < 0.1) & ((one.sign != other.sign) | (np.abs(one.log - other.log) > allowed))
