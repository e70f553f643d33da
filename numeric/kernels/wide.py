"""Arithmetic in which nothing overflows or underflows, and which differentiates as it goes."""

from __future__ import annotations

import numpy as np

from numeric.kernels.logs import NEGLIGIBLE, Real, log_exprel

# A result that cancels exactly is only known to be under its rounding error. Calling it this much, rather than 0,
# keeps its slope finite.
LOG_CANCELLED = -80.0


class Wide:
    """The number sign * exp(log), with its slope d ln|value| / d ln x; a constant has no slope.

    A hazard is a slope of the survival function. Carrying it along gives it without forming pdf / sf, which
    loses five digits where ln sf is -1e5.
    """

    __slots__ = ("log", "sign", "slope")
    __array_ufunc__ = None  # so that a NumPy float on the left defers to these operators

    def __init__(self, log: Real, sign: Real = 1.0, slope: Wide | None = None) -> None:
        self.log, self.sign, self.slope = log, sign, slope

    def value(self) -> Real:
        return self.sign * np.exp(self.log)

    def plain(self) -> Wide:
        return Wide(self.log, self.sign)

    def chain(self, log: Real, sign: Real, log_gain: Real, gain_sign: Real = 1.0) -> Wide:
        """f(self), given its log and sign, and those of d ln f / d ln self."""
        return Wide(log, sign, self.slope and Wide(self.slope.log + log_gain, self.slope.sign * gain_sign))

    def __neg__(self) -> Wide:
        return Wide(self.log, -self.sign, self.slope)

    def __add__(self, other: Real) -> Wide:
        other = wide(other)
        gap = np.where(self.log == other.log, 0.0, self.log - other.log)
        alike, drop = self.sign == other.sign, -np.abs(gap)
        growth = np.log1p(np.exp(drop))
        if not np.all(alike):
            shrunk = np.where(drop < -1, np.log1p(-np.exp(drop)), np.log(-np.expm1(drop)))
            growth = np.where(alike, growth, np.where(drop == 0, LOG_CANCELLED, shrunk))
        sign = np.where(gap >= 0, self.sign, other.sign)
        slopes = [
            Wide(term.slope.log + np.minimum(lead, 0) - growth, term.slope.sign * term.sign * sign)
            for term, lead in ((self, gap), (other, -gap))
            if term.slope
        ]
        return Wide(np.maximum(self.log, other.log) + growth, sign, sum(slopes[1:], slopes[0]) if slopes else None)

    def __mul__(self, other: Real) -> Wide:
        other = wide(other)
        slope = self.slope + other.slope if self.slope and other.slope else self.slope or other.slope
        return Wide(self.log + other.log, self.sign * other.sign, slope)

    def __pow__(self, power: Real) -> Wide:
        if isinstance(power, Wide):
            if power.slope:
                return exp(power * log(self))
            power = power.value()
        if power == 0:
            return Wide(np.zeros_like(self.log))
        return Wide(self.log * power, np.power(self.sign, power), self.slope and self.slope * power)

    def __sub__(self, other: Real) -> Wide:
        return self + -wide(other)

    def __rsub__(self, other: Real) -> Wide:
        return -self + other

    def __truediv__(self, other: Real) -> Wide:
        other = wide(other)
        return self * Wide(-other.log, other.sign, other.slope and -other.slope)

    def __rtruediv__(self, other: Real) -> Wide:
        return wide(other) / self

    def __rpow__(self, base: Real) -> Wide:
        return wide(base) ** self

    __radd__, __rmul__ = __add__, __mul__


def wide(number: Real) -> Wide:
    return number if isinstance(number, Wide) else Wide(np.log(np.abs(number)), np.copysign(1.0, number))


def real(number: Real) -> Real:
    return number.value() if isinstance(number, Wide) else number


def choose(condition: Real, a: Wide, b: Wide) -> Wide:
    slope = a.slope and b.slope and choose(condition, a.slope, b.slope)
    return Wide(np.where(condition, a.log, b.log), np.where(condition, a.sign, b.sign), slope)


def exp(w: Real) -> Wide:
    return Wide(real(w), 1.0, w.slope and w.plain() * w.slope) if isinstance(w, Wide) else Wide(w)


def expm1(w: Real) -> Wide:
    w = wide(w)
    value = w.value()
    rest = np.where(w.log < NEGLIGIBLE, w.log, np.log(-np.expm1(-np.abs(value))))
    return w.chain(np.maximum(value, 0) + rest, w.sign, w.log - rest + np.minimum(value, 0))


def log(w: Real) -> Wide:
    w = wide(w)
    size = np.where(w.log == 0, LOG_CANCELLED if w.slope else -np.inf, np.log(np.abs(w.log)))
    size, sign = np.where(w.sign > 0, size, np.nan), np.copysign(1.0, w.log)
    return w.chain(size, sign, -size, sign)


def log1p(w: Real) -> Wide:
    w = wide(w)
    value = np.where(w.sign > 0, np.logaddexp(0, w.log), np.log1p(w.value()))
    size = np.where(w.log < NEGLIGIBLE, w.log, np.log(np.abs(value)))
    return w.chain(size, w.sign, log_exprel(-value))


def log_near_one(w: Real, excess: Real) -> Wide:
    """ln w, given also w - 1 computed without cancellation."""
    w = wide(w)
    return choose(np.abs(w.log) > 0.5, log(w), log1p(excess))


def odd(w: Wide, value: Real, derivative: Real) -> Wide:
    """A function that is w itself near 0, from its value and derivative as plain floats."""
    ratio = np.where(w.log < NEGLIGIBLE, 1.0, value / w.value())
    size = np.where(w.log < NEGLIGIBLE, w.log, np.log(np.abs(value)))
    sign = np.copysign(1.0, ratio)
    gain = wide(derivative)
    return w.chain(size, sign * w.sign, gain.log + np.where(w.log < NEGLIGIBLE, 0, w.log - size), gain.sign * sign)


def sin(w: Real) -> Wide:
    return odd(wide(w), np.sin(real(w)), np.cos(real(w)))


def cos(w: Real) -> Wide:
    w, result = wide(w), wide(np.cos(real(w)))
    gain = -w.plain() * sin(w.plain()) / result
    return w.chain(result.log, result.sign, gain.log, gain.sign)


def atan(w: Real) -> Wide:
    return odd(wide(w), np.arctan(real(w)), 1 / (1 + wide(w).plain() ** 2))
