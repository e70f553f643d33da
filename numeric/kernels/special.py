"""The gamma and normal families of special functions, in logarithms and right in both tails."""

from __future__ import annotations

import functools
import math

import numpy as np
from scipy import special

from numeric.kernels.log_numbers import UNBOUNDED, LogNumber, log_number, real
from numeric.kernels.logs import NEGLIGIBLE, Array, Real, log1mexp

LOG_ROOT_TWO_PI = 0.9189385332046728
DEEP = 1e-20  # under this a tail is taken from its own expansion, scaled by the density, and not from SciPy
FIRST_LOG_NODE = -3.75  # of `half_line_rule`, before the squeeze
STIRLING_FROM = 15  # from this order five terms of Stirling's series are exact to rounding error
# SciPy stops its series at 2,000 terms, so from orders of about 1e5 it is wrong beyond 4.5 standard deviations.
LARGE_ORDER = 1000
LARGE_NODES, LARGE_WEIGHTS = np.polynomial.legendre.leggauss(32)  # enough for an exponent that falls by LARGE_DROP
LARGE_DROP = 44.0


def half_line_rule(slowest: float, fastest: float, step: float) -> tuple[Array, Array]:
    """Nodes and weights on (0, inf) for integrands whose rates of decay lie between the two given.

    It is the trapezoid rule in ln r, which costs the same for each decade, with the end at 0 squeezed doubly
    exponentially. It starts where the squeeze is e^-42, and stops where the slowest decay is e^-50.
    """
    count = math.ceil((math.log(50 * fastest / slowest) - FIRST_LOG_NODE) / step) + 1
    nodes, weights = unit_half_line_rule(count, step)
    return nodes / fastest, weights / fastest


@functools.lru_cache(maxsize=64)
def unit_half_line_rule(count: int, step: float) -> tuple[Array, Array]:
    s = FIRST_LOG_NODE + step * np.arange(count)
    squeeze = np.exp(-s)
    nodes = np.exp(s - squeeze)
    return nodes, nodes * (step + step * squeeze)


def log_gamma_peak(a: float) -> float:
    """ln(a^a e^-a / Gamma(a)), whose three terms cancel at a large order."""
    if not a >= STIRLING_FROM:
        return float(special.xlogy(a, a) - a - special.gammaln(a))
    b = 1 / a / a
    stirling = (1 / 12 - b * (1 / 360 - b * (1 / 1260 - b * (1 / 1680 - b / 1188)))) / a
    return 0.5 * math.log(a) - LOG_ROOT_TWO_PI - stirling


def log_gamma_density(a: float, log_z: Real) -> Real:
    """ln(z^a e^-z / Gamma(a))."""
    if 0 < a < STIRLING_FROM:
        return a * log_z - np.exp(log_z) - math.lgamma(a)
    w = log_z - np.log(a)
    return a * (w - np.expm1(w)) + log_gamma_peak(a)


def log_factorial(a: float) -> float:
    """ln Gamma(1 + a). Under 1e-4 the sum would round away digits of a, and four terms of the series are exact."""
    if not abs(a) < 1e-4:
        return float(special.gammaln(1 + a))
    return float(-np.euler_gamma * a + sum(special.zeta(n) * (-a) ** n / n for n in (2, 3, 4)))


def log_upper_ratio(a: float, log_z: Real) -> Real:
    """ln(Gamma(a, z) / (z^a e^-z)) by Legendre's continued fraction, for z far above a."""
    inverse, tail = np.exp(-log_z), 0.0
    for n in range(24, 0, -1):
        tail = n * (n - a) * inverse / (1 + (2 * n + 1 - a) * inverse - tail * inverse)
    return -log_z - np.log1p((1 - a - tail) * inverse)


def log_nearer_ratio(a: float, log_z: Real) -> Real:
    """ln of the incomplete gamma function on the side of z away from a large order a, over z^a e^-z.

    That is the integral of exp(-|z - a| |s| - z (e^s - 1 - s)), over s of the sign of z - a.
    """
    excess = np.maximum(log_z - math.log(a), NEGLIGIBLE)
    near = np.minimum(excess, -NEGLIGIBLE)  # farther out, the ratio falls as 1/z
    z, gap = a * np.exp(near), a * np.abs(np.expm1(near))
    half = LARGE_DROP / (gap + np.hypot(gap, np.sqrt(2 * LARGE_DROP * z)))
    s = np.multiply.outer(np.copysign(half, near), 1 + LARGE_NODES)
    exponent = gap[..., None] * np.abs(s) + z[..., None] * (np.expm1(s) - s)
    return np.log(np.exp(-exponent) @ LARGE_WEIGHTS * half) - (excess - near)


def gamma_tail(a: float, log_z: Real, upper: bool) -> tuple[Real, Real]:
    """ln Q(a, z) or ln P(a, z), the regularized incomplete gamma functions; and ln of the size of its slope."""
    density, z = log_gamma_density(a, log_z), np.exp(log_z)
    if a > LARGE_ORDER:
        ratio = log_nearer_ratio(a, log_z)
        nearer, rest = (log_z >= math.log(a)) == upper, log1mexp(density + ratio)
        return np.where(nearer, density + ratio, rest), np.where(nearer, -ratio, density - rest)
    if upper:
        tail = special.gammaincc(a, z)
        result = np.where(log_z < NEGLIGIBLE, log1mexp(a * log_z - log_factorial(a)), np.log(tail))
        deep = (tail < DEEP) & (z > a + 30)  # a tiny order makes the tail small too, where the fraction is slow
    else:
        tail = special.gammainc(a, z)
        result = np.log(tail)
        deep = (tail < DEEP) | (log_z < NEGLIGIBLE)
    if not deep.any():
        return result, density - result
    ratio = log_upper_ratio(a, log_z) if upper else np.log(special.hyp1f1(1, a + 1, np.where(deep, z, 0)) / a)
    return np.where(deep, density + ratio, result), np.where(deep, -ratio, density - result)


def gamma_p(a: Real, z: Real) -> LogNumber:
    z = log_number(z)
    result, gain = gamma_tail(real(a), z.log, upper=False)
    return z.chain(result, np.sqrt(z.sign * np.sign(real(a))), gain)


def gamma_q(a: Real, z: Real) -> LogNumber:
    z = log_number(z)
    result, gain = gamma_tail(real(a), z.log, upper=True)
    return z.chain(result, np.sqrt(z.sign * np.sign(real(a))), gain, -1.0)


def log_gamma(a: Real) -> Real:
    return special.gammaln(real(a))


def gamma(a: Real) -> LogNumber:
    value = real(a)
    gain = log_number(value * special.digamma(value))
    return log_number(a).chain(special.gammaln(value), special.gammasgn(value), gain.log, gain.sign)


def log_scaled_expint(order: float, log_z: Real) -> Real:
    """ln(e^z E_order(z)), for order >= 0."""
    if order < 1:
        return -gamma_tail(1 - order, log_z, upper=True)[1]
    near = np.clip(log_z, NEGLIGIBLE, -NEGLIGIBLE)
    nodes, weights = half_line_rule(math.exp(NEGLIGIBLE), math.exp(-NEGLIGIBLE) + order, 0.25)
    ratio = np.log(np.exp(-np.exp(near)[..., None] * nodes - order * np.log1p(nodes)) @ weights)
    far = -np.logaddexp(log_z, np.log(order))
    return np.where(log_z > near, far, extend_upper_ratio(0, order - 1, ratio, np.maximum(near - log_z, 0)))


def expint(order: Real, z: Real) -> LogNumber:
    """E_order(z) of any real order, which SciPy lacks."""
    order, z = real(order), log_number(z)
    if not order >= 1:
        return gamma(1 - order) * gamma_q(1 - order, z) / z ** (1 - order)
    scaled = log_scaled_expint(order, z.log)
    return z.chain(scaled - z.value(), 1.0, z.log + log_scaled_expint(order - 1, z.log) - scaled, -1.0)


def extend_upper_ratio(c: float, s: float, ratio: Real, depth: Real) -> Real:
    """`ratio` is ln(Gamma(c - s, z) / z^(c - s)) where e^-z is 1. Give it at z / e^depth, less c * depth."""
    gap = abs(c - s)
    added = np.log(-np.expm1(-gap * depth) / gap if gap else depth) - min(c, s) * depth
    return np.logaddexp(ratio - s * depth, added)


def log_mills(w: Real) -> Real:
    """ln(Phi(-w) / phi(w)). Under -25 erfcx is near overflow, and Phi(-w) is 1."""
    scaled_tail = special.erfcx(w * math.sqrt(0.5)) * math.sqrt(math.pi / 2)
    return np.where(w < -25, w * w / 2 + LOG_ROOT_TWO_PI, np.log(scaled_tail))


def normal_cdf(w: Real) -> LogNumber:
    w = log_number(w)
    value = w.value()
    far_left = (w.log > -NEGLIGIBLE) & (w.sign < 0)  # where the Mills ratio is 1/|w|
    gain = np.where(far_left, 2 * w.log, w.log - log_mills(-value))
    result = special.log_ndtr(value)
    return w.chain(result, 1.0, gain, w.sign, rounding=np.abs(result))


def erf(w: Real) -> LogNumber:
    w = log_number(w)
    value, tiny = np.abs(w.value()), w.log < NEGLIGIBLE
    log_slope = math.log(2 / math.sqrt(math.pi))  # at 0
    size = np.where(tiny, w.log + log_slope, np.log(special.erf(value)))
    return w.chain(size, w.sign, np.where(tiny, 0, np.minimum(w.log, UNBOUNDED) - size + log_slope - value**2))
