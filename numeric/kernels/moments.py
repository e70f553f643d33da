"""Moments: from a closed form where the law has one, or else by the integrator."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from numeric.kernels.law import Law, Times
from numeric.kernels.logs import Real
from numeric.kernels.panels import REACH


def log_expectation(law: Law, log_weight: Callable[[Times], Real]) -> float:
    """ln E w(T), for w >= 0."""
    edge = Times(*law.pieces()[0], np.array([-REACH, -REACH / 2]))
    result = law.conditional(lambda times, log_hazard: log_hazard + log_weight(times))(edge)[0]
    # What lies beyond the integrator's reach on the left is an exponential in y.
    outer, inner = law.log_pdf(edge) + log_weight(edge) + edge.log_speed()
    if not outer > -math.inf:
        return float(result)
    rate = (inner - outer) / (REACH / 2)
    return float(np.logaddexp(result, outer - math.log(rate))) if rate > 1e-9 else math.inf


def log_moment(law: Law, order: float) -> float:
    """ln E T^order, counting only T > 0."""
    if law.total < 1 and order > 0:
        return math.inf
    if law.closed_moment:
        return law.closed_moment(order)
    return log_expectation(law, lambda times: order * times.log_above(0) if times.left >= 0 else -math.inf)


def raw_moment(law: Law, order: float, scale: Real = 1.0) -> Real:
    if order == 0:
        return 1.0
    if math.isinf(order):
        raise ValueError("order must be finite")
    positive = log_moment(law, order) if law.breaks[-1] > 0 else -math.inf
    if law.breaks[0] >= 0:
        result = np.exp(positive) * np.power(scale, order)
        return np.where((result > 0) & (result < np.inf), result, np.exp(positive + order * np.log(scale)))
    if order < 0 or order % 1:
        raise ValueError("order must be a whole number, 0 or more, since this law reaches below zero")
    negative = log_expectation(law, lambda times: order * times.log_below(0) if times.left < 0 else -math.inf)
    return (np.exp(positive) + (-1) ** order * np.exp(negative)) * np.power(scale, order)


def variance(law: Law) -> float:
    second = float(raw_moment(law, 2))
    if second == math.inf:
        return second
    difference = second - float(raw_moment(law, 1) ** 2)
    if difference > 0.01 * second:
        return difference
    # The difference has lost two digits or more. The variance is also E[MRL(T)^2], which has no subtraction.
    return math.exp(log_expectation(law, lambda times: 2 * law.log_mrl(times)))
