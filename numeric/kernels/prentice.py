"""Prentice's (1974) law of w = ln(q^2 G)/q, where G is a gamma variate of order 1/q^2. At q = 0 it is the normal law.

Its density is exp(-w^2 R(q w)) times a constant, with R(x) = (e^x - 1 - x)/x^2, so nothing is singular at q = 0. The
law of -w is the same with -q.
"""

from __future__ import annotations

import numpy as np
from numpy.polynomial import polynomial
from scipy import special

from numeric.kernels.dual import differentiable, select, value_of
from numeric.kernels.dual_functions import log_complement, log_gamma_tails
from numeric.kernels.log_numbers import LogNumber, exp, log_number, real
from numeric.kernels.logs import Real, log1mexp, log_exprel
from numeric.kernels.special import LOG_ROOT_TWO_PI, gamma_p, gamma_q

NEAR_NORMAL = 0.2  # under this |q| the order exceeds 25: gamma functions of it cancel, and Stirling's series is exact
# ln Gamma(1/q^2) less Stirling's formula, by powers of q^2.
STIRLING_SERIES = np.array([0, 1 / 12, 0, -1 / 360, 0, 1 / 1260, 0, -1 / 1680, 0, 1 / 1188])
REMAINDER_SERIES = 1 / special.factorial(np.arange(2, 28))  # of R. It is exact up to 3, as far as a tail's nodes reach.
SHORT_SERIES, SHORT_SERIES_REACH = REMAINDER_SERIES[:11], 0.2  # beyond this, the formula for R loses only a digit
PRENTICE_DROP = 40.0  # a tail is integrated until the density has fallen by this power of e
PRENTICE_NODES, PRENTICE_WEIGHTS = np.add(np.polynomial.legendre.leggauss(32), [[1], [0]]) / 2  # on (0, 1)
REMAINDER_AT_NODES = REMAINDER_SERIES[:, None] * np.vander(PRENTICE_NODES, len(REMAINDER_SERIES), increasing=True).T
FAR_OUT = 1e300  # stands for an infinite argument, which would make inf - inf


def remainder(x: Real) -> Real:
    """R(x)."""
    x = np.clip(x, -FAR_OUT, FAR_OUT)
    return np.where(np.abs(x) < SHORT_SERIES_REACH, polynomial.polyval(x, SHORT_SERIES), (np.expm1(x) - x) / x / x)


def remainder_slope(value: Real, x: Real) -> Real:
    series = polynomial.polyval(x, polynomial.polyder(SHORT_SERIES))
    return np.where(np.abs(x) < SHORT_SERIES_REACH, series, (np.expm1(x) / x - 2 * value) / x)


def log_height(q: Real) -> Real:
    """ln of the density at w = 0."""
    order = np.divide(1.0, q * q)
    by_series = -LOG_ROOT_TWO_PI - polynomial.polyval(q * q, STIRLING_SERIES)
    return np.where(np.abs(q) < NEAR_NORMAL, by_series, (order - 0.5) * np.log(order) - order - special.gammaln(order))


def log_height_slope(_: Real, q: Real) -> Real:
    order = np.divide(1.0, q * q)
    by_series = -2 * q * polynomial.polyval(q * q, polynomial.polyder(STIRLING_SERIES))
    return np.where(np.abs(q) < NEAR_NORMAL, by_series, (1 - 2 * order * (np.log(order) - special.digamma(order))) / q)


dual_remainder = differentiable(remainder, remainder_slope)
dual_log_height = differentiable(log_height, log_height_slope)


def log_prentice_pdf(q: Real, w: Real) -> Real:
    return dual_log_height(q) - w * (w * dual_remainder(q * w))


def tail_rule(q: Real, w: Real) -> tuple[Real, Real]:
    """For w >= 0 and q near 0: ln of a length beyond w, and the weighted density at nodes along it, over that at w.

    Over a distance s, ln of the density falls by g s + e^(q w) s^2 R(q s), where g = (e^(q w) - 1)/q.
    """
    w = np.minimum(w, FAR_OUT)
    log_g = np.log(w) + log_exprel(q * w)
    log_unit = -np.logaddexp(log_g, q * w / 2)  # of distance, in which neither coefficient exceeds 1
    linear, quadratic, tilt = np.exp(log_g + log_unit), np.exp(q * w + 2 * log_unit), q * np.exp(log_unit)
    # R(x) is at least 1/(2 - x) for x < 0, and 1/2 for x > 0. So a quadratic gives a length that is long enough.
    slack = np.maximum(-tilt, 0)
    a, b = quadratic + linear * slack, 2 * linear - PRENTICE_DROP * slack
    length = 4 * PRENTICE_DROP / (b + np.sqrt(b * b + 8 * PRENTICE_DROP * a))
    remainders = polynomial.polyvander(tilt * length, len(REMAINDER_SERIES) - 1) @ REMAINDER_AT_NODES
    s = np.multiply.outer(length, PRENTICE_NODES)
    fall = s * (linear[..., None] + quadratic[..., None] * s * remainders.reshape(s.shape))
    return log_unit + np.log(length), np.exp(-fall) * PRENTICE_WEIGHTS


def log_tail_ratio(q: Real, w: Real) -> Real:
    """ln of the tail beyond w over the density at w, for w >= 0 and q near 0."""
    log_length, weights = tail_rule(q, w)
    return log_length + np.log(weights.sum(axis=-1))


def tail_slope_in_q(_: Real, q: Real, w: Real) -> Real:
    """The derivative of ln of the tail is the mean of that of ln of the density."""
    log_length, weights = tail_rule(q, w)
    nodes = np.asarray(w)[..., None] + np.multiply.outer(np.exp(log_length), PRENTICE_NODES)
    x = np.asarray(q)[..., None] * nodes
    return log_height_slope(None, q) - np.average(nodes**3 * remainder_slope(remainder(x), x), -1, weights)


log_near_normal_tail = differentiable(
    lambda q, w: log_prentice_pdf(q, w) + log_tail_ratio(q, w),
    tail_slope_in_q,
    lambda _, q, w: -np.exp(-log_tail_ratio(q, w)),
)


def near_normal_tails(q: Real, w: Real) -> tuple[Real, Real]:
    late = value_of(w) >= 0
    side = np.where(late, 1.0, -1.0)
    smaller = log_near_normal_tail(side * q, side * w)
    larger = log_complement(smaller)
    return select(late, larger, smaller), select(late, smaller, larger)


def skewed_tails(q: Real, w: Real) -> tuple[Real, Real]:
    order = 1 / (q * q)
    lower, upper = log_gamma_tails(order, q * w + np.log(order))
    rises = value_of(q) > 0  # the gamma variate, with w
    return select(rises, lower, upper), select(rises, upper, lower)


def log_prentice_tails(q: Real, w: Real) -> tuple[Real, Real]:
    """ln of the cdf and of the survival function, for arrays or duals."""
    near = np.abs(value_of(q)) < NEAR_NORMAL
    if near.all() or not near.any():
        return near_normal_tails(q, w) if near.all() else skewed_tails(q, w)
    by_rule, by_gamma = near_normal_tails(select(near, q, 0.0), w), skewed_tails(select(near, 1.0, q), w)
    return select(near, by_rule[0], by_gamma[0]), select(near, by_rule[1], by_gamma[1])


def prentice_pdf(q: Real, w: Real) -> LogNumber:
    q, w = real(q), log_number(w)
    value = w.value()
    return w.chain(log_prentice_pdf(q, value), 1.0, 2 * w.log + log_exprel(q * value), -1.0)


def prentice_cdf(q: Real, w: Real) -> LogNumber:
    q, w = real(q), log_number(w)
    if abs(q) >= NEAR_NORMAL:
        tail = gamma_p if q > 0 else gamma_q
        return tail(1 / (q * q), exp(w * q) / (q * q))
    value = w.value()
    density, ratio = log_prentice_pdf(q, value), log_tail_ratio(q * w.sign, np.abs(value))
    result = np.where(w.sign < 0, density + ratio, log1mexp(density + ratio))
    gain = w.log + np.where(w.sign < 0, -ratio, density - result)
    return w.chain(result, 1.0, gain, w.sign)
