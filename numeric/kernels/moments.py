"""Moments: from a closed form where the law has a sound one, or else by the integrator."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from numeric.kernels.law import Law, Times
from numeric.kernels.logs import EPSILON, Real
from numeric.kernels.panels import FAR_REACH, LEAST_DECAY, REACH, at_left_end
from numeric.kernels.wide import real

CLOSED_TOLERANCE = 1e-12  # a closed moment that may be off by more is integrated instead
LEAST_VARIANCE = 0.01  # as a share of the second moment; under it, subtracting the square of the mean loses two digits
LOG_UNSEEN = -35.0  # a share of an integral that cannot show in its digits


def sum_of_logs(*terms: Real) -> float:
    """The logarithm of a closed moment from those of its factors; nan if they cancel so far as to spoil it."""
    logs = [float(real(term)) for term in terms]
    total = sum(logs)
    rounding = EPSILON * sum(map(abs, logs))
    return total if rounding <= CLOSED_TOLERANCE * max(1, abs(total)) < math.inf else math.nan


def log_expectation(law: Law, log_weight: Callable[[Times], Real]) -> float:
    """ln E w(T), for w >= 0."""
    given_survival = law.conditional(lambda times, log_hazard: log_hazard + log_weight(times))
    for reach in (REACH, FAR_REACH):
        edge = Times(*law.pieces()[0], -reach * np.array([1, 0.75, 0.5]))
        within = float(given_survival(edge)[0] - np.exp(law.inside(edge)[0][0]))
        # What lies beyond the integrator's reach on the left is taken as an exponential in y.
        outer, middle, inner = law.log_pdf(edge) + log_weight(edge) + edge.log_speed()
        if not outer > -math.inf or within == math.inf:
            return within
        rate = (inner - outer) / (reach / 2)
        beyond = outer - math.log(rate) if rate > LEAST_DECAY else math.inf
        bend = abs(outer - 2 * middle + inner)
        if beyond < within + LOG_UNSEEN or bend < 64 * EPSILON * (reach + abs(outer)):
            break
    return float(np.logaddexp(within, beyond))


def log_moment(law: Law, order: float) -> float:
    """ln E T^order, counting only T > 0."""
    if law.total < 1 and order > 0:
        return math.inf
    closed = law.closed_moment(order) if law.closed_moment else math.nan
    if not math.isnan(closed):
        return closed
    try:
        return log_expectation(law, lambda times: order * times.log_above(0) if times.left >= 0 else -math.inf)
    except ArithmeticError:
        if not (order > 0 and law.breaks[0] >= 0 and law.breaks[-1] < math.inf):
            raise
    # By parts, the integrand dies out at a finite end, however slowly the survival function does.
    area = law.conditional(lambda times, _: math.log(order) + (order - 1) * times.log_above(0))
    log_area = at_left_end(lambda y: area(Times(*law.pieces()[0], y)))
    return float(np.logaddexp(order * np.log(law.breaks[0]), log_area))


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
    if positive == negative == math.inf:  # the moment does not exist
        return math.inf
    return (np.exp(positive) + (-1) ** order * np.exp(negative)) * np.power(scale, order)


def variance(law: Law) -> float:
    second = float(raw_moment(law, 2))
    if second == math.inf:
        return second
    difference = second - float(raw_moment(law, 1) ** 2)
    if difference > LEAST_VARIANCE * second:
        return difference
    # The variance is also E[MRL(T)^2], which has no subtraction.
    return float(np.exp(log_expectation(law, lambda times: 2 * law.log_mrl(times))))
