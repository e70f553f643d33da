"""The beta function and the incomplete one, in logarithms and right at large orders."""

from __future__ import annotations

import numpy as np
from scipy import special

from numeric.kernels.log_numbers import LogNumber, choose, log_number, real
from numeric.kernels.logs import LOG_HALF, NEGLIGIBLE, Real, log1mexp
from numeric.kernels.special import DEEP, STIRLING_FROM, gamma, log_factorial, log_gamma_density, log_gamma_peak

LOG_UNDERFLOW = -600.0  # under this, a number is too near the end of the floats to be handed to SciPy


def beta(a: Real, b: Real) -> LogNumber:
    """B(a, b), from the peaks of three gamma densities: the large terms of their logarithms cancel on paper."""
    a, b = real(a), real(b)
    if not (min(a, b) > 0 and a + b > STIRLING_FROM):
        return gamma(a) * gamma(b) / gamma(a + b)
    powers = a * np.log1p(b / a) + b * np.log1p(a / b)
    peaks = log_gamma_peak(a), log_gamma_peak(b), -log_gamma_peak(a + b)
    return LogNumber(-powers - sum(peaks), error=2 * powers + sum(map(abs, peaks)))


def log_beta_density(a: float, b: float, log_x: Real, log_rest: Real) -> Real:
    """ln(x^a (1 - x)^b / B(a, b)). As a ratio of gamma densities (Loader 2000), it does not cancel."""
    if min(a, b) < STIRLING_FROM:
        return a * log_x + b * log_rest - beta(a, b).log
    log_sum = np.log(a + b)
    return log_gamma_density(a, log_sum + log_x) + log_gamma_density(b, log_sum + log_rest) - log_gamma_peak(a + b)


def log_beta_series(a: float, b: float, x: Real) -> Real:
    """ln(I(x; a, b) / (x^a (1 - x)^b / B(a, b))) by its continued fraction, for x far under a / (a + b)."""
    tail = 0.0
    for m in range(30, -1, -1):
        tail = (m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2) * (1 + tail))
        tail = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1) * (1 + tail))
    return -np.log(a * (1 + tail))


def beta_i(a: Real, b: Real, x: Real, rest: Real) -> LogNumber:
    """The regularized incomplete beta function I(x; a, b), given also 1 - x computed without cancellation."""
    a, b, x, rest = real(a), real(b), log_number(x), log_number(rest)
    early = x.log < LOG_HALF
    log_x, log_rest = np.where(early, x.log, log1mexp(rest.log)), np.where(early, log1mexp(x.log), rest.log)
    density = log_beta_density(a, b, log_x, log_rest)
    value = np.where(early, special.betainc(a, b, x.value()), special.betaincc(b, a, rest.value()))
    result = np.log(value)
    rounding: Real = 1.0
    if np.any(log_rest < LOG_UNDERFLOW):  # I is 1 - (1 - x)^b / (b B(a, b))
        log_scale = log_factorial(b) + log_factorial(a) - log_factorial(a + b) + np.log1p(b / a)
        log_scale = log_scale if a + b < STIRLING_FROM else np.log(b) + beta(a, b).log
        result = np.where(log_rest < LOG_UNDERFLOW, log1mexp(b * log_rest - log_scale), result)
    gain = density - result
    # A tiny b makes I small even beyond the mean, where the fraction is slow.
    deep = ((value < DEEP) & (x.value() < a / (a + b))) | (log_x + np.log1p(b) < NEGLIGIBLE)
    if deep.any():
        ratio = log_beta_series(a, b, np.where(deep, x.value(), 0))
        result, gain = np.where(deep, density + ratio, result), np.where(deep, -ratio, gain)
        rounding = np.where(deep, a * np.exp(ratio), 1)  # the last step of the fraction cancels by this much
    sign = np.sqrt(x.sign * np.sign(min(a, b)))  # nan, where there is no such function
    by_x = x.chain(result, sign, gain - log_rest, rounding=rounding)
    by_rest = rest.chain(result, sign, gain - log_x, -1.0, rounding)
    return choose(early, by_x, by_rest)
