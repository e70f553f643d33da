"""Functions of log-scale numbers that few formulas hold."""

from __future__ import annotations

import math

import numpy as np
from numpy.polynomial import polynomial
from scipy import special

from numeric.kernels.dual import differentiable, select, value_of
from numeric.kernels.log_numbers import LOG_CANCELLED, LogNumber, choose, log_number, odd, real
from numeric.kernels.logs import EPSILON, NEGLIGIBLE, Real
from numeric.kernels.prentice import STIRLING_SERIES
from numeric.kernels.special import log_factorial, log_mills

EULER = np.euler_gamma
RISING_BY_STIRLING = 20  # from this argument on, the series is exact
HANKEL_FROM, HANKEL_TERMS = 300, 9  # of z over 1 + order^2; each term of the series is then under 1/60 of the last
LEAST_BESSEL = 1e-280  # under this, SciPy's value is near underflow
MOST_RECURRENCES = 10_000  # of K in its order, which serve where SciPy's value overflows
NEAR_BRANCH = 2e-3  # of p = sqrt(2 (1 + e z)): nearer than this, SciPy's iteration for W stops too soon
BRANCH_SERIES = np.array([-1, 1, -1 / 3, 11 / 72, -43 / 540, 769 / 17280])  # of W, in p (Corless et al. 1996, 4.22)
LOG_LEAST_LAMBERT = -600.0  # under this, W(z, -1) = ln(-z) - ln(-W) gains nearly three digits at each turn
LAMBERT_TURNS = 7


def magnitude(w: Real) -> LogNumber:
    number = log_number(w)
    return number.chain(number.log, 1.0, 0.0)


def asinh(w: Real) -> LogNumber:
    w = log_number(w)
    value = np.where(w.log > -NEGLIGIBLE, w.sign * (w.log + math.log(2)), np.arcsinh(w.value()))
    return odd(w, value, (1 + w.plain() ** 2) ** -0.5)


def lower_probit(log_p: Real) -> Real:
    """The normal quantile, from ln p. A step of Newton's mends the digits that SciPy loses far out."""
    z = special.ndtri_exp(log_p)
    step = (special.log_ndtr(z) - log_p) * np.exp(log_mills(-z))
    return np.where(np.isfinite(step), z - step, z)


def probit(p: Real, rest: Real) -> LogNumber:
    """The normal quantile at p, given also 1 - p computed without cancellation."""

    def of_tail(tail: LogNumber) -> LogNumber:
        z = log_number(lower_probit(tail.log))
        size = np.maximum(z.log, LOG_CANCELLED) * np.sqrt(tail.sign)
        return tail.chain(size, z.sign, log_mills(-z.value()) - size, z.sign)

    p, rest = log_number(p), log_number(rest)
    return choose(p.log < rest.log, of_tail(p), -of_tail(rest))


def probit_of_logs(log_p: Real, log_rest: Real) -> Real:
    """The same for arrays or duals, from ln p and ln(1 - p)."""
    of_tail = differentiable(lower_probit, lambda z, _: np.exp(log_mills(-z)))
    return select(value_of(log_p) < value_of(log_rest), of_tail(log_p), -of_tail(log_rest))


def rising(x: Real, step: Real) -> LogNumber:
    """Gamma(x + step)/Gamma(x), whose two logarithms cancel where x is large."""
    x, step = log_number(x), real(step)
    start = np.minimum(x.value(), 1 / EPSILON**4)  # beyond this it is x^step
    end, growth = start + step, np.log1p(step / start)
    is_large = np.minimum(start, end) > RISING_BY_STIRLING

    corrections = polynomial.polyval(1 / end, STIRLING_SERIES) - polynomial.polyval(1 / start, STIRLING_SERIES)
    by_stirling = step * x.log + ((end - 0.5) * growth - step) + corrections
    size = np.where(is_large, by_stirling, special.gammaln(end) - special.gammaln(start))
    sign = special.gammasgn(end) * special.gammasgn(start)

    rates = [polynomial.polyval(1 / z, polynomial.polyder(STIRLING_SERIES)) / z**2 for z in (start, end)]
    slope_by_stirling = growth + step / (2 * start * end) + rates[0] - rates[1]
    gain = log_number(start * np.where(is_large, slope_by_stirling, special.digamma(end) - special.digamma(start)))
    return x.chain(size, sign, gain.log, gain.sign)


def plain_polygamma(order: int, z: LogNumber) -> LogNumber:
    """Near 0 and far out, it is the leading term of its series."""
    within = log_number(special.polygamma(order, z.value()))
    is_small, is_large = z.log < NEGLIGIBLE, z.log > -NEGLIGIBLE
    near = math.lgamma(order + 1) - (order + 1) * z.log
    far = math.lgamma(order) - order * z.log if order else np.log(z.log)
    size = np.where(is_small, near, np.where(is_large, far, within.log))
    return LogNumber(size, np.where(is_small, (-z.sign) ** (order + 1), within.sign))


def polygamma(order: int, z: Real) -> LogNumber:
    z = log_number(z)
    value = plain_polygamma(order, z)
    gain = plain_polygamma(order + 1, z) * LogNumber(z.log, z.sign) / value
    return z.chain(value.log, value.sign, gain.log, gain.sign)


def hankel_series(order: float, x: Real) -> tuple[Real, Real]:
    """The series of I at x = 1/z, or of K at x = -1/z (DLMF 10.40.1 and 2); and its slope in ln z."""
    n = np.arange(HANKEL_TERMS)
    terms = np.cumprod(np.append(1, ((2 * n[1:] - 1) ** 2 - 4 * order**2) / (8 * n[1:])))
    total = polynomial.polyval(x, terms)
    return total, -polynomial.polyval(x, n * terms) / total


def scaled_bessel_parts(order: float, log_z: Real) -> tuple[Real, Real, Real]:
    """ln |e^-z I(z)|, its sign, and its slope in ln z."""
    order = abs(order) if order == round(order) else order
    z = np.exp(log_z)
    value = special.ive(order, z)
    size, sign, ratio = np.log(np.abs(value)), np.sign(value), special.ive(order + 1, z) / value

    is_small = (np.abs(value) < LEAST_BESSEL) | (log_z < NEGLIGIBLE)
    series, following = (special.hyp0f1(order + n, np.where(is_small, z * z / 4, 0)) for n in (1, 2))
    by_series = special.xlogy(order, 0.5) + (order * log_z if order else 0) - special.gammaln(order + 1)
    size = np.where(is_small, by_series + np.log(series) - z, size)
    sign = np.where(is_small, special.gammasgn(order + 1), sign)
    slope = order + z * (np.where(is_small, z * following / series / (2 * order + 2), ratio) - 1)

    hankel, hankel_slope = hankel_series(order, np.exp(-log_z))
    is_large = z > HANKEL_FROM * (1 + order**2)
    size = np.where(is_large, np.log(hankel) - (log_z + math.log(2 * math.pi)) / 2, size)
    return size, np.where(is_large, 1.0, sign), np.where(is_large, hankel_slope - 0.5, slope)


def scaled_besseli(order: Real, z: Real) -> LogNumber:
    """e^-z I(z), for the modified Bessel function of the first kind. Below z = 0 it is real at whole orders."""
    order, z = float(real(order)), log_number(z)
    size, sign, slope = scaled_bessel_parts(order, z.log)
    extra = np.where(z.sign < 0, 2 * np.exp(z.log), 0)
    gain = log_number(slope + extra)
    return z.chain(size + extra, sign * np.power(z.sign, order), gain.log, gain.sign)


def log_scaled_besseli(order: float, log_z: Real) -> Real:
    """For arrays or duals, at an order that is a number."""
    function = differentiable(
        lambda log_z: scaled_bessel_parts(order, log_z)[0], lambda _, log_z: scaled_bessel_parts(order, log_z)[2]
    )
    return function(log_z)


def log_low_besselk(order: float, log_z: Real) -> Real:
    """ln(e^z K(z)), for an order from 0 to 3/2. Near z = 0 the leading terms serve (DLMF 10.27.4)."""
    depth = math.log(2) - log_z
    near_zero = log_factorial(order) + order * depth - math.log(2 * order) if order else np.log(depth - EULER)
    if 0 < order < 0.5:
        near_zero += np.log(-np.expm1(log_factorial(-order) - log_factorial(order) - 2 * order * depth))
    return np.where(log_z < NEGLIGIBLE, near_zero, np.log(special.kve(order, np.exp(log_z))))


def besselk_by_recurrence(order: float, log_z: Real) -> tuple[Real, Real]:
    """ln(e^z K(z)), and ln of the next order's K over it. Upward, the recurrence only adds."""
    steps = round(order)
    start = order - steps
    size = log_low_besselk(abs(start), log_z)
    log_ratio = log_low_besselk(start + 1, log_z) - size
    for step in range(1, steps + 1):
        size = size + log_ratio
        log_ratio = np.logaddexp(-log_ratio, math.log(2 * (start + step)) - log_z)
    return size, log_ratio


def scaled_besselk_parts(order: float, log_z: Real) -> tuple[Real, Real]:
    """ln(e^z K(z)), and its slope in ln z."""
    order, z = abs(order), np.exp(log_z)
    is_large = z > HANKEL_FROM * (1 + order**2)
    size = np.log(special.kve(order, z))
    log_ratio = np.log(special.kve(order + 1, z)) - size
    overflows = ~np.isfinite(log_ratio) & ~is_large
    if np.any(overflows) and order < MOST_RECURRENCES:
        size, log_ratio = np.where(overflows, besselk_by_recurrence(order, log_z), (size, log_ratio))
    slope = order + z - np.exp(log_z + log_ratio)

    hankel, hankel_slope = hankel_series(order, -np.exp(-log_z))
    size = np.where(is_large, np.log(hankel) - (log_z + math.log(2 / math.pi)) / 2, size)
    return size, np.where(is_large, hankel_slope - 0.5, slope)


def scaled_besselk(order: Real, z: Real) -> LogNumber:
    """e^z K(z), for the modified Bessel function of the second kind."""
    z = log_number(z)
    size, slope = scaled_besselk_parts(float(real(order)), z.log)
    gain = log_number(slope)
    return z.chain(size, np.sqrt(z.sign), gain.log, gain.sign)


def log_scaled_besselk(order: float, log_z: Real) -> Real:
    """For arrays or duals, at an order that is a number."""
    function = differentiable(
        lambda log_z: scaled_besselk_parts(order, log_z)[0], lambda _, log_z: scaled_besselk_parts(order, log_z)[1]
    )
    return function(log_z)


def lambert_below_zero(log_size: Real, branch: int) -> Real:
    """W(z), given ln(-z)."""
    excess = np.where(np.abs(log_size + 1) < 4 * EPSILON, 0, log_size + 1)  # over the branch point, at -1/e
    p = np.sqrt(-2 * np.expm1(excess))
    result = special.lambertw(-np.exp(log_size), branch).real
    if branch:
        far = log_size
        for _ in range(LAMBERT_TURNS):
            far = log_size - np.log(-far)
        result = np.where(log_size < LOG_LEAST_LAMBERT, far, result)
    return np.where(p > NEAR_BRANCH, result, polynomial.polyval(-p if branch else p, BRANCH_SERIES))


def lambertw(z: Real, branch: int = 0) -> LogNumber:
    """The W for which W e^W = z, on a real branch: 0, or -1 where W < -1."""
    z = log_number(z)
    value = np.where(z.sign > 0, np.nan if branch else special.wrightomega(z.log), lambert_below_zero(z.log, branch))
    gain = 1 / log_number(1 + value)
    size = np.where(np.abs(value) < 1, z.log - value, np.log(np.abs(value)))
    return z.chain(size, np.where(np.isnan(value), np.nan, z.sign), gain.log, gain.sign)


# ln z -> ln W(z), for arrays or duals
log_lambertw = differentiable(lambda log_z: lambertw(LogNumber(log_z)).log, lambda log_w, _: 1 / (1 + np.exp(log_w)))
