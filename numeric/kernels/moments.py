"""Moments in closed form, for any number of sets of parameters."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from numeric.kernels.logs import EPSILON, LOG_ORDINARY, Real

CLOSED_TOLERANCE = 1e-11  # a tenth of what a module promises for a moment


class Product(NamedTuple):
    """A moment, by the logarithms of its factors. It exists where each of the `margins` is positive."""

    logs: Sequence[Real]
    margins: Sequence[Real] = ()

    def logarithm(self) -> tuple[Real, Real]:
        """ln of the moment, and the rounding error of that."""
        total: Real = sum(self.logs[1:], self.logs[0])
        size: Real = sum(map(abs, self.logs), len(self.logs))
        for margin in self.margins:
            if not np.all(margin > 0):
                total, size = np.where(margin > 0, total, np.inf + 0 * margin), np.where(margin > 0, size, 0)
        return total, 2 * EPSILON * size


ClosedMoment = Callable[[Real], Product]  # of an order


def closed_moment(moment: ClosedMoment, order: Real, scale: Real) -> Real:
    """It is nan where its factors cancel, or leave the floats."""
    logarithm, error = moment(order).logarithm()
    stretch = scale**order
    is_ordinary = (np.abs(logarithm) < LOG_ORDINARY) & (np.abs(np.log(stretch)) < LOG_ORDINARY) & (order != 0)
    return np.where((error < CLOSED_TOLERANCE) & (is_ordinary | (error == 0)), np.exp(logarithm) * stretch, np.nan)


def closed_variance(moment: ClosedMoment, scale: Real) -> Real:
    """It is nan where the second moment is too near the square of the mean."""
    (first, first_error), (second, second_error) = moment(1.0).logarithm(), moment(2.0).logarithm()
    mean, excess = np.exp(first) * scale, second - 2 * first
    is_sound = second_error + 2 * first_error < CLOSED_TOLERANCE * np.minimum(excess, 1)
    variance = np.where(is_sound & (np.abs(first) + excess < LOG_ORDINARY), mean * (mean * np.expm1(excess)), np.nan)
    return np.where(second_error == 0, np.inf, variance)


def at_one_order(moment: ClosedMoment | None) -> Callable[[float], float]:
    """ln of the moment, as a frozen law takes it: nan if there is no such formula, or it cancels."""

    def log_moment(order: float) -> float:
        logarithm, error = moment(order).logarithm() if moment else (math.nan, 0)
        return float(logarithm) if error < CLOSED_TOLERANCE * max(1, abs(logarithm)) else math.nan

    return log_moment
