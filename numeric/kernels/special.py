"""The gamma, normal and beta families of special functions, in logarithms and right in both tails."""

from __future__ import annotations

import math

import numpy as np
from scipy import special

from numeric.kernels.logs import LOG_HALF, NEGLIGIBLE, Array, Real, log1mexp
from numeric.kernels.wide import Wide, choose, real, wide

LOG_ROOT_TWO_PI = 0.9189385332046728
DEEP = 1e-20  # under this a tail is taken from its own expansion, scaled by the density, and not from SciPy


def half_line_rule(slowest: float, fastest: float, step: float) -> tuple[Array, Array]:
    """Nodes and weights on (0, inf) for integrands whose rates of decay lie between the two given.

    It is the trapezoid rule in ln r, which costs the same for each decade, with the end at 0 squeezed doubly
    exponentially.
    """
    s = np.arange(-3.75, math.log(50 * fastest / slowest) + step, step)
    squeeze = np.exp(-s)
    nodes = np.exp(s - squeeze) / fastest
    return nodes, nodes * (step + step * squeeze)


def log_gamma_density(a: float, log_z: Real) -> Real:
    """ln(z^a e^-z / Gamma(a)). From a = 15 its three terms cancel, and Stirling's series is exact enough."""
    if a < 15:
        return a * log_z - np.exp(log_z) - math.lgamma(a)
    w, b = log_z - math.log(a), 1 / (a * a)
    stirling = (1 / 12 - b * (1 / 360 - b * (1 / 1260 - b * (1 / 1680 - b / 1188)))) / a
    return a * (w - np.expm1(w)) + (0.5 * math.log(a) - LOG_ROOT_TWO_PI - stirling)


def log_upper_ratio(a: float, log_z: Real) -> Real:
    """ln(Gamma(a, z) / (z^a e^-z)) by Legendre's continued fraction, for z far above a."""
    inverse, tail = np.exp(-log_z), 0.0
    for n in range(24, 0, -1):
        tail = n * (n - a) * inverse / (1 + (2 * n + 1 - a) * inverse - tail * inverse)
    return -log_z - np.log1p((1 - a - tail) * inverse)


def log_lower_gamma(a: float, log_z: Real) -> Real:
    """ln P(a, z), the regularized lower incomplete gamma function."""
    z = np.exp(log_z)
    p = special.gammainc(a, z)
    result = np.log(p)
    deep = (p < DEEP) | (log_z < NEGLIGIBLE)
    if deep.any():
        series = special.hyp1f1(1, a + 1, np.where(deep, z, 0)) / a
        result = np.where(deep, log_gamma_density(a, log_z) + np.log(series), result)
    return result


def gamma_p(a: Real, z: Real) -> Wide:
    a, z = real(a), wide(z)
    result = log_lower_gamma(a, z.log)
    return z.chain(result, 1.0, np.where(z.log < NEGLIGIBLE, np.log(a), log_gamma_density(a, z.log) - result))


def gamma_q(a: Real, z: Real) -> Wide:
    a, z = real(a), wide(z)
    q, density = special.gammaincc(a, z.value()), log_gamma_density(a, z.log)
    result = np.where(z.log < NEGLIGIBLE, log1mexp(a * z.log - math.lgamma(a + 1)), np.log(q))
    gain = density - result
    deep = (q < DEEP) & (z.value() > a + 30)
    if deep.any():
        ratio = log_upper_ratio(a, z.log)
        result, gain = np.where(deep, density + ratio, result), np.where(deep, -ratio, gain)
    return z.chain(result, 1.0, gain, -1.0)


def log_gamma(a: Real) -> Real:
    return special.gammaln(real(a))


def gamma(a: Real) -> Wide:
    value = real(a)
    gain = wide(value * special.digamma(value))
    return wide(a).chain(special.gammaln(value), special.gammasgn(value), gain.log, gain.sign)


def log_scaled_expint(order: float, log_z: Real) -> Real:
    """ln(e^z E_order(z)), for order >= 0."""
    if order < 1:
        q = gamma_q(1 - order, Wide(log_z, 1.0, Wide(0.0)))
        return -(q.slope or q).log
    near = np.clip(log_z, NEGLIGIBLE, -NEGLIGIBLE)
    nodes, weights = half_line_rule(math.exp(NEGLIGIBLE), math.exp(-NEGLIGIBLE) + order, 0.25)
    ratio = np.log(np.exp(-np.exp(near)[..., None] * nodes - order * np.log1p(nodes)) @ weights)
    far = -np.logaddexp(log_z, math.log(order))
    return np.where(log_z > near, far, extend_upper_ratio(0, order - 1, ratio, np.maximum(near - log_z, 0)))


def expint(order: Real, z: Real) -> Wide:
    """E_order(z) of any real order, which SciPy lacks."""
    order, z = real(order), wide(z)
    if order < 1:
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
    return np.where(w < -25, w * w / 2 + LOG_ROOT_TWO_PI, np.log(special.erfcx(w * 0.5**0.5) * (math.pi / 2) ** 0.5))


def normal_cdf(w: Real) -> Wide:
    w = wide(w)
    value = w.value()
    gain = np.where((w.log > 40) & (w.sign < 0), 2 * w.log, w.log - log_mills(-value))
    return w.chain(special.log_ndtr(value), 1.0, gain, w.sign)


def erf(w: Real) -> Wide:
    w = wide(w)
    value, lead = np.abs(w.value()), math.log(2 / math.sqrt(math.pi))
    size = np.where(w.log < NEGLIGIBLE, w.log + lead, np.log(special.erf(value)))
    return w.chain(size, w.sign, np.where(w.log < NEGLIGIBLE, 0, w.log - size + lead - value * value))


def log_beta_series(a: float, b: float, x: Real) -> Real:
    """ln(I(x; a, b) / (x^a (1 - x)^b / B(a, b))) by its continued fraction, for x far under a / (a + b)."""
    tail = 0.0
    for m in range(30, -1, -1):
        tail = (m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2) * (1 + tail))
        tail = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1) * (1 + tail))
    return -np.log(a * (1 + tail))


def beta_i(a: Real, b: Real, x: Real, rest: Real) -> Wide:
    """The regularized incomplete beta function I(x; a, b), given also 1 - x computed without cancellation."""
    a, b, x, rest = real(a), real(b), wide(x), wide(rest)
    density = a * x.log + b * rest.log - special.betaln(a, b)
    value = np.where(x.log < LOG_HALF, special.betainc(a, b, x.value()), special.betaincc(b, a, rest.value()))
    result = np.where(rest.log < -600, log1mexp(density - math.log(b)), np.log(value))
    gain = density - result
    deep = (value < DEEP) | (x.log < NEGLIGIBLE)
    if deep.any():
        ratio = log_beta_series(a, b, np.where(deep, x.value(), 0))
        result, gain = np.where(deep, density + ratio, result), np.where(deep, -ratio, gain)
    by_x, by_rest = x.chain(result, 1.0, gain - rest.log), rest.chain(result, 1.0, gain - x.log, -1.0)
    return choose(x.log < LOG_HALF, by_x, by_rest)
