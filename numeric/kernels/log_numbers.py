"""Numbers on a log scale: nothing overflows or underflows, and each carries its slope and a bound on its error."""

from __future__ import annotations

import numpy as np

from numeric.kernels.logs import EPSILON, NEGLIGIBLE, Given, Real, log1mexp, log_exprel

# A result that cancels exactly is only known to be under its rounding error. Calling it this much, rather than 0,
# keeps its slope finite.
LOG_CANCELLED = -80.0
ALL_ROUNDINGS = 1 / EPSILON  # the error of a number that has no sound digit
BLURRED = 1e13  # the rounding of a logarithm this large hides how far two terms differ
UNBOUNDED = 1e300  # an error, in place of infinity, so that a term with no weight adds none


class LogNumber:
    """The number sign * exp(log), with its slope d ln|value| / d ln x; a constant has no slope.

    A hazard is a slope of the survival function. Carrying it along gives it without forming pdf / sf, which
    loses five digits where ln sf is -1e5.

    `error` bounds the error of `log`, in roundings of 1. A result has none unless all its operands have: so it costs
    time only where x has one.
    """

    __slots__ = ("error", "log", "sign", "slope")
    __array_ufunc__ = None  # so that a NumPy float on the left defers to these operators

    def __init__(self, log: Real, sign: Real = 1.0, slope: LogNumber | None = None, error: Real = None) -> None:
        self.log, self.sign, self.slope, self.error = log, sign, slope, error

    def value(self) -> Real:
        return self.sign * np.exp(self.log)

    def plain(self) -> LogNumber:
        return LogNumber(self.log, self.sign, None, self.error)

    def scaled(self, log: Real, sign: Real, error: Real) -> LogNumber:
        """This, without its slope, times a factor that is given by its log, its sign and its error."""
        product = self.log + log
        known = self.error is not None and error is not None
        return LogNumber(product, self.sign * sign, None, self.error + error + np.abs(product) if known else None)

    def chain(self, log: Real, sign: Real, log_gain: Real, gain_sign: Real = 1.0, rounding: Real = 1.0) -> LogNumber:
        """f(self), given its log and sign, and those of d ln f / d ln self. `rounding` is the error that f adds."""
        error = gain_error = None
        if self.error is not None:
            error = weighted(log_gain, self.error) + np.abs(log) + rounding
            gain_error = error / np.maximum(1, np.abs(log)) + np.abs(log_gain)
        return LogNumber(log, sign, self.slope and self.slope.scaled(log_gain, gain_sign, gain_error), error)

    def __neg__(self) -> LogNumber:
        return LogNumber(self.log, -self.sign, self.slope, self.error)

    def __add__(self, other: Real) -> LogNumber:
        other = log_number(other)
        gap = np.where(self.log == other.log, 0.0, self.log - other.log)
        drop = -np.abs(gap)
        growth = np.log1p(np.exp(drop))  # ln of the sum over the larger term
        alike = self.sign == other.sign
        is_blurred: Real = False  # then a difference has at best the size and the slope of its terms
        if not np.all(alike):
            is_blurred = np.logical_not(alike) & (drop > -1) & (np.abs(self.log) > BLURRED)
            gap = np.where(is_blurred, np.copysign(1, gap), gap)
            drop = -np.abs(gap)
            growth = np.where(alike, growth, np.where(drop == 0, LOG_CANCELLED, log1mexp(drop)))
        total = LogNumber(np.maximum(self.log, other.log) + growth, np.where(gap >= 0, self.sign, other.sign))

        bounded = self.error is not None and other.error is not None
        if not (bounded or self.slope or other.slope):
            return total
        shares = np.minimum(gap, 0) - growth, np.minimum(-gap, 0) - growth  # ln of each term over the sum
        if bounded:
            total.error = weighted(shares[0], self.error) + weighted(shares[1], other.error)
            total.error += np.abs(total.log) + np.where(growth == LOG_CANCELLED, ALL_ROUNDINGS, np.abs(growth))
            if np.any(is_blurred):
                total.error = np.where(is_blurred, np.abs(total.log) * BLURRED, total.error)
        for term, share in zip((self, other), shares, strict=True):
            if term.slope:
                slope = term.slope.scaled(share, term.sign * total.sign, 1.0 if bounded else None)
                if np.any(share == -np.inf):  # a term that has underflowed adds nothing, though its slope is endless
                    slope = choose(share == -np.inf, LogNumber(-np.inf, error=0.0), slope)
                total.slope = total.slope + slope if total.slope else slope
        if bounded and total.slope and total.slope.error is not None:
            # The shares add up to 1 whatever their errors, which matter only as far as the two slopes differ.
            apart = self.slope - other.slope if self.slope and other.slope else self.slope or other.slope
            log_weight = np.fmax(shares[0] + shares[1] + log_number(apart).log - total.slope.log, -np.inf)
            total.slope.error = total.slope.error + weighted(log_weight, self.error + other.error)
        return total

    def __mul__(self, other: Real) -> LogNumber:
        other = log_number(other)
        product = self.scaled(other.log, other.sign, other.error)
        product.slope = self.slope + other.slope if self.slope and other.slope else self.slope or other.slope
        return product

    def __pow__(self, power: Real) -> LogNumber:
        if isinstance(power, LogNumber) and (power.slope or np.ndim(power.log)):
            return exp(power * log(self))
        exponent = real(power)
        if exponent == 0:
            return LogNumber(np.zeros_like(self.log), error=0.0)
        result = LogNumber(self.log * exponent, np.power(self.sign, exponent), self.slope and self.slope * power)
        if self.error is not None:
            power_error = power.error if isinstance(power, LogNumber) and power.error is not None else 0
            result.error = np.abs(exponent) * self.error + np.abs(result.log) * (1 + power_error)
        return result

    def __sub__(self, other: Real) -> LogNumber:
        return self + -log_number(other)

    def __rsub__(self, other: Real) -> LogNumber:
        return -self + other

    def __truediv__(self, other: Real) -> LogNumber:
        other = log_number(other)
        return self * LogNumber(-other.log, other.sign, other.slope and -other.slope, other.error)

    def __rtruediv__(self, other: Real) -> LogNumber:
        return log_number(other) / self

    def __rpow__(self, base: Real) -> LogNumber:
        return log_number(base) ** self

    __radd__, __rmul__ = __add__, __mul__


def weighted(log_weight: Real, error: Real) -> Real:
    return np.exp(log_weight) * np.fmin(error, UNBOUNDED)


def log_number(number: Real) -> LogNumber:
    if isinstance(number, LogNumber):
        return number
    size = np.log(np.abs(number))
    rounding = 0 if isinstance(number, int | Given) else 1
    return LogNumber(size, np.copysign(1.0, number), None, abs(size) + rounding)


def real(number: Real) -> Real:
    return number.value() if isinstance(number, LogNumber) else number


def choose(condition: Real, a: LogNumber, b: LogNumber) -> LogNumber:
    slope = a.slope and b.slope and choose(condition, a.slope, b.slope)
    error = None if a.error is None or b.error is None else np.where(condition, a.error, b.error)
    return LogNumber(np.where(condition, a.log, b.log), np.where(condition, a.sign, b.sign), slope, error)


def either(probability: Real, if_small: Real, if_large: Real) -> LogNumber:
    """Two forms of one difference of probabilities: by their lower tails, and by their upper ones."""
    return choose(log_number(probability).value() < 0.5, log_number(if_small), log_number(if_large))


def exp(w: Real) -> LogNumber:
    if not isinstance(w, LogNumber):
        return LogNumber(w, error=abs(w))
    error = None if w.error is None else weighted(w.log, w.error + 1)
    return LogNumber(w.value(), 1.0, w.slope and w.plain() * w.slope, error)


def expm1(w: Real) -> LogNumber:
    w = log_number(w)
    value = w.value()
    rest = np.where(w.log < NEGLIGIBLE, w.log, log1mexp(-np.abs(value)))
    size = np.maximum(value, 0) + rest
    return w.chain(size, w.sign, w.log - rest + np.minimum(value, 0), rounding=np.abs(rest))


def log(w: Real) -> LogNumber:
    """For a negative number, the sign is nan too."""
    w = log_number(w)
    size = np.where(w.log == 0, LOG_CANCELLED if w.slope else -np.inf, np.log(np.abs(w.log)))
    positive = np.sqrt(w.sign)  # 1 or nan
    sign = np.copysign(positive, w.log)
    return w.chain(size * positive, sign, -size, sign)


def log1p(w: Real) -> LogNumber:
    w = log_number(w)
    value = np.where(w.sign > 0, np.logaddexp(0, w.log), np.log1p(w.value()))
    size = np.where(w.log < NEGLIGIBLE, w.log, np.log(np.abs(value)))
    return w.chain(size, w.sign, log_exprel(-value))


def log_near_one(w: Real, excess: Real) -> LogNumber:
    """ln w, given also w - 1 computed without cancellation."""
    w = log_number(w)
    return choose(np.abs(w.log) > 0.5, log(w), log1p(excess))


def odd(w: LogNumber, value: Real, derivative: Real) -> LogNumber:
    """A function that is w itself near 0, from its value and derivative as plain floats."""
    tiny = w.log < NEGLIGIBLE
    size = np.where(tiny, w.log, np.log(np.abs(value)))
    turned = np.where(tiny, 1.0, np.copysign(1.0, value) * w.sign)  # -1 where the value's sign is not that of w
    gain = log_number(derivative)
    log_gain = gain.log + np.where(tiny, 0, np.minimum(w.log, UNBOUNDED) - size)
    return w.chain(size, turned * w.sign, log_gain, gain.sign * turned)


def sin(w: Real) -> LogNumber:
    w = log_number(w)
    return with_slope_of_wave(odd(w, np.sin(w.value()), np.cos(w.value())), w, np.tan(w.value()))


def cos(w: Real) -> LogNumber:
    w, result = log_number(w), log_number(np.cos(real(w)))
    gain = -w.plain() * sin(w.plain()) / result
    return with_slope_of_wave(w.chain(result.log, result.sign, gain.log, gain.sign), w, 1 / np.tan(w.value()))


def with_slope_of_wave(result: LogNumber, w: LogNumber, sensitivity: Real) -> LogNumber:
    """At a crest, the slope of a wave is near 0, and is only as sure as its argument."""
    if result.slope and result.slope.error is not None:
        result.slope.error = result.slope.error + np.where(w.log < 0, 0, np.abs(sensitivity * w.value())) * w.error
    return result


def atan(w: Real) -> LogNumber:
    return odd(log_number(w), np.arctan(real(w)), 1 / (1 + log_number(w).plain() ** 2))


def angle(rise: Real, run: Real) -> LogNumber:
    """atan(rise/run), which goes on past a right angle as the run turns negative."""
    rise, run = log_number(rise), log_number(run)
    is_flat = run.log > rise.log
    flat = atan(rise / run)
    obtuse = flat + LogNumber(np.log(np.pi), rise.sign, error=1.0)
    steep = LogNumber(np.log(np.pi / 2), rise.sign, error=1.0) - atan(run / rise)
    return choose(is_flat, choose(run.sign > 0, flat, obtuse), steep)


def tanh(w: Real) -> LogNumber:
    w = log_number(w)
    size = np.exp(w.log)
    log_slope = np.log(4) - 2 * size - 2 * np.log1p(np.exp(-2 * size))
    return odd(w, np.tanh(w.value()), LogNumber(log_slope))
