"""Closed forms of the power descendant, for two forms of parent. They cost microseconds, not milliseconds.

Each gives None where it would not be accurate, and the integrator takes over.
"""

from __future__ import annotations

import math

import numpy as np
from scipy import special

from numeric.kernels.law import Logs
from numeric.kernels.logs import NEGLIGIBLE, Array, Real, log1mexp, log_cumhazard_of
from numeric.kernels.special import (
    DEEP,
    LOG_ROOT_TWO_PI,
    extend_upper_ratio,
    gamma_tail,
    half_line_rule,
    log_gamma_density,
    log_mills,
)

MOST_GAMMA_SHAPE = 400  # the rule's nodes grow as its root
MOST_OFFSET = 1e4  # of a law from t = 1, in its own widths: the rounding of ln t is multiplied by it
LOG_MOST_GROWTH = 600  # of (1 + r)^c over the nodes, which must not overflow
LOG_LEAST_COMPLEMENT = -7.0  # a survival under this loses three digits if it is taken from the cdf
FRACTION_FROM = 6  # from this w, 24 terms of the continued fraction of the Mills ratio are exact to rounding error
LOG_CLOSE_RATIO = -0.03  # above it, the difference of two logs of Mills ratios loses digits
SHORT_NODES, SHORT_WEIGHTS = np.polynomial.legendre.leggauss(6)


def gamma_integrals(c: float, s: float, z: Array, slowest: float, fastest: float) -> Real:
    """ln A and ln B of `gamma_form`, by one matrix product. The rates of decay lie between the two given."""
    fineness = 2.7 + 1.4 * math.sqrt(max(c, 1.2))  # the integrand's peak in ln r narrows as 1 / sqrt(c)
    step = 8 / math.ceil(8 * fineness)  # in eighths, so that nearby shapes share one rule
    nodes, weights = half_line_rule(slowest, fastest, step)
    growth = np.log1p(nodes)
    if c != 1:
        weights *= np.exp((c - 1) * growth)
    growth *= -s
    columns = np.array([np.exp(growth), -np.expm1(growth)]) * weights
    grid = np.dot(-nodes[:, None], z[None])
    np.maximum(grid, -700, out=grid)  # exp is slow where it underflows
    return np.log(columns @ np.exp(grid, out=grid))


def gamma_form(y: Array, k: float, c: float, power: float, log_rate: float) -> Logs | None:
    """The parent's z = rate * t^power is gamma with shape c. With s = k / power and D = z^c e^-z / Gamma(c),

        u v = D A,  A = integral of e^(-z r) (1 + r)^(c - 1 - s) dr = e^z E_(1 + s - c)(z)
        sf  = D B,  B = integral of e^(-z r) (1 + r)^(c - 1) (1 - (1 + r)^-s) dr

    over r > 0. Neither has a subtraction or a pole.
    """
    s = k / power
    if not (0 < c < MOST_GAMMA_SHAPE and 1e-200 < s < 1e20 and abs(log_rate) < MOST_OFFSET):
        return None
    exact = power * y + log_rate if log_rate else power * y
    least, most = exact.item(exact.argmin()), exact.item(exact.argmax())  # on few points, quicker than min and max
    top = math.log(1 + s + c) - NEGLIGIBLE
    clipped = least < NEGLIGIBLE or most > top
    log_z = np.clip(exact, NEGLIGIBLE, top) if clipped else exact
    slowest = math.exp(min(max(least, NEGLIGIBLE), top)) / (1 + c / 20)
    if c * math.log1p(50 / slowest) > LOG_MOST_GROWTH:
        return None
    z = np.exp(log_z)
    log_a, log_b = gamma_integrals(c, s, z, slowest, math.exp(max(min(most, top), 0)) + s + c)
    density, log_k = log_gamma_density(c, log_z), math.log(k) - y
    if not clipped and (c == 1 or special.gammainc(c, math.exp(least)) > DEEP):
        cdf = (-np.expm1(-z) if c == 1 else special.gammainc(c, z)) + np.exp(density + log_a)
        log_sf = np.where(cdf < 0.5, np.log1p(-cdf), density + log_b)
        return np.log(-log_sf), log_a - log_b + log_k

    # Under the clip e^-z is 1, and the integral is elementary. Over it, A and B fall as 1/z and 1/z^2, and H is z.
    depth, height = np.maximum(log_z - exact, 0), np.maximum(exact - log_z, 0)
    lost = density + extend_upper_ratio(c, s, log_a, depth)
    log_cdf = np.logaddexp(gamma_tail(c, exact, upper=False)[0], lost)
    if c >= 1:  # the parent has no mass to speak of under the clip, so sf gains there just what u v loses
        log_sf = density + np.logaddexp(log_b, log_a + log1mexp(-s * depth))
        log_sf = np.where((depth > 0) & (log_cdf < -1), log1mexp(log_cdf), log_sf)
    else:
        log_sf = np.where(depth > 0, log1mexp(log_cdf), density + log_b)
        if np.any((depth > 0) & ~(log_sf > LOG_LEAST_COMPLEMENT)):
            return None
    log_hazard = np.where(depth > 0, lost - log_sf, log_a - log_b + height) + log_k
    return np.where(height > 0, exact, log_cumhazard_of(log_cdf, log_sf)), log_hazard


def normal_excess(w: Array) -> Real:
    """phi(w) / Phi(-w) - w. Far out that cancels, and its continued fraction takes over."""
    result = np.exp(-log_mills(w)) - w
    far = w > FRACTION_FROM
    if far.any():
        x = tail = w[far]
        for n in range(24, 1, -1):
            tail = x + n / tail
        result[far] = 1 / tail
    return result


def normal_form(y: Array, k: float, centre: float, spread: float) -> Logs | None:
    """The parent's w = (ln t - centre) / spread is normal. With m = k * spread and M the Mills ratio,

    u v / S = M(w + m) / M(w).
    """
    if not abs(centre) < MOST_OFFSET * spread:
        return None
    w, m = (y - centre) / spread, k * spread
    shifted, log_parent = w + m, special.log_ndtr(-w)
    mills = log_mills(shifted)
    lost = np.where(shifted < 0, m * (w + m / 2) + special.log_ndtr(-shifted), mills - (w * w / 2 + LOG_ROOT_TWO_PI))
    log_q = np.where(w < 0, lost - log_parent, mills - log_mills(w))
    close = log_q > LOG_CLOSE_RATIO
    if close.any():  # take the log of the ratio as the integral of its slope
        log_q[close] = normal_excess(w[close, None] + m / 2 * (1 + SHORT_NODES)) @ SHORT_WEIGHTS * (-m / 2)
    log_r = np.log(-np.expm1(log_q))
    log_cdf = np.logaddexp(special.log_ndtr(w), lost)
    return log_cumhazard_of(log_cdf, log_parent + log_r), log_q - log_r + (math.log(k) - y)
