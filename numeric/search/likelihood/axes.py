"""Coordinates z in which a parent is smooth, and in which the grid of a convolution is therefore laid.

Distances are in y = ln t, since that is where the flaws' exponential is exact.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from numeric.lifedata.data import Floats

_TAIL = 30.0  # a grid runs this many spreads past the data; a tail beyond is taken to be a power of t
_WIDEST = 20.0  # in ln t: a larger xi cannot take the grid past the largest float
_NEAREST = 1e-17  # share of an end: no float lies nearer to it than the grid does
_SLACK = 0.9  # the grid starts at this share of the shortest life, so that it serves the sets beside the first too


@dataclass(frozen=True)
class Span:
    """For each climb, as a column: the least and greatest log time in the data, and the spread of the failures."""

    low: Floats
    high: Floats
    spread: Floats

    def tail(self, xi: Floats) -> Floats:
        """How far past the data a grid runs, in ln t."""
        return np.asarray(_TAIL * np.fmin(np.fmax(self.spread, xi), _WIDEST))


class Extent(NamedTuple):
    """In z: where a grid starts, the longest life, where the grid ends, and the spread of the failures."""

    start: Floats
    top: Floats
    end: Floats
    spread: Floats


class LogTime:
    """z = y, for a parent that is smooth from 0 to infinity."""

    def coordinate(self, times: Floats) -> Floats:
        return np.log(times)

    def log_time(self, z: Floats) -> Floats:
        return z

    def log_speed(self, z: Floats) -> Floats:
        """ln dy/dz."""
        return np.zeros(z.shape[-1])

    def distance(self, start: Floats, end: Floats) -> Floats:
        return end - start

    def halfway(self, start: Floats, end: Floats) -> Floats:
        return (start + end) / 2

    def extent(self, xi: Floats, span: Span) -> Extent:
        return Extent(np.minimum(span.low, span.high - span.spread), span.high, span.high + span.tail(xi), span.spread)


@dataclass(frozen=True)
class BetweenEnds:
    """z = ln(t - low) - ln(high - t), which moves with the ends of a support and crowds towards them.

    If the support `is_endless`, z = ln((t - low)/length), and the `length` is only a unit.
    """

    low: Floats
    length: Floats
    is_endless: bool

    @property
    def high(self) -> Floats:
        return self.low + (np.inf if self.is_endless else self.length)

    def coordinate(self, times: Floats) -> Floats:
        """It is -inf before the support, and inf after it."""
        remaining = self.length if self.is_endless else np.maximum(self.high - times, 0)
        return np.asarray(np.log(np.maximum(times - self.low, 0) / remaining))

    def time(self, z: Floats) -> Floats:
        return np.asarray(self.low + self.length * (np.exp(z) if self.is_endless else expit(z)))

    def log_time(self, z: Floats) -> Floats:
        return np.log(self.time(z))

    def log_speed(self, z: Floats) -> Floats:
        log_slope = z if self.is_endless else z - 2 * np.logaddexp(0, z)
        return np.asarray(log_slope + np.log(self.length / self.time(z)))

    def distance(self, start: Floats, end: Floats) -> Floats:
        """Near an end, a difference of times would have no digits."""
        share = np.exp(end) if self.is_endless else expit(end) * expit(-start)
        return np.asarray(np.log1p(self.length * (share * -np.expm1(start - end)) / self.time(start)))

    def halfway(self, start: Floats, end: Floats) -> Floats:
        share = expit(-self.distance(start, end) / 2)  # of the way in t
        if self.is_endless:
            return np.asarray(start + np.log1p(share * np.expm1(end - start)))
        risen = (1 - share) * expit(start) + share * expit(end)
        return np.asarray(np.log(risen / ((1 - share) * expit(-start) + share * expit(-end))))

    def extent(self, xi: Floats, span: Span) -> Extent:
        top = self.coordinate(np.exp(span.high))
        top = np.where(np.isfinite(top), top, 0.0)
        start = np.fmax(self.coordinate(_SLACK * np.exp(span.low)), np.log(_NEAREST * self.low / self.length))
        start = np.fmin(start, top - 1)
        if self.is_endless:
            end = np.fmax(top, np.log(self.time(top) / self.length)) + span.tail(xi)
        else:
            end = np.fmax(np.log(self.length / (_NEAREST * self.high)), top + 1)
        # A set that makes no law must not spoil the search for the others' panels.
        is_sound = np.isfinite(end - start)
        start, top, end = np.where(is_sound, start, -1.0), np.where(is_sound, top, 0.0), np.where(is_sound, end, 1.0)
        return Extent(start, top, end, np.fmin(span.spread / np.exp(self.log_speed(top)), 1))


Axis = LogTime | BetweenEnds
