"""Closed forms of the power descendant, for two forms of parent. They cost microseconds, not milliseconds."""

from __future__ import annotations

import math

import numpy as np
from scipy import special

from numeric.kernels.law import Logs
from numeric.kernels.logs import NEGLIGIBLE, Array, Real, log_cumhazard_of
from numeric.kernels.special import (
    DEEP,
    LOG_ROOT_TWO_PI,
    extend_upper_ratio,
    half_line_rule,
    log_gamma_density,
    log_lower_gamma,
    log_mills,
)


def gamma_form(y: Array, k: float, c: float, power: float, log_rate: float) -> Logs | None:
    """The parent's z = rate * t^power is gamma with shape c. With s = k / power and D = z^c e^-z / Gamma(c),

        u v = D A,  A = integral of e^(-z r) (1 + r)^(c - 1 - s) dr = e^z E_(1 + s - c)(z)
        sf  = D B,  B = integral of e^(-z r) (1 + r)^(c - 1) (1 - (1 + r)^-s) dr

    over r > 0. Neither has a subtraction or a pole, and one matrix product gives both.
    """
    s, exact = k / power, power * y + log_rate if log_rate else power * y
    least, most = exact.item(exact.argmin()), exact.item(exact.argmax())  # on few points, quicker than min and max
    top = math.log(1 + s + c) - NEGLIGIBLE
    clipped = least < NEGLIGIBLE or most > top
    log_z = np.clip(exact, NEGLIGIBLE, top) if clipped else exact
    slowest = math.exp(min(max(least, NEGLIGIBLE), top)) / (1 + c / 20)
    if c * math.log1p(50 / slowest) > 600 or not 1e-8 < s < 1e20:
        return None  # (1 + r)^c would overflow, or s is out of all proportion
    # The integrand's peak in ln r narrows as 1 / sqrt(c), and the step with it.
    nodes, weights = half_line_rule(
        slowest, math.exp(max(min(most, top), 0)) + s + c, 1 / (2.7 + 1.4 * math.sqrt(max(c, 1.2)))
    )
    growth = np.log1p(nodes)
    if c != 1:
        weights *= np.exp((c - 1) * growth)
    growth *= -s
    columns = np.array([np.exp(growth), -np.expm1(growth)]) * weights
    z = np.exp(log_z)
    grid = np.dot(-nodes[:, None], z[None])
    np.maximum(grid, -700, out=grid)  # exp is slow where it underflows
    log_a, log_b = np.log(columns @ np.exp(grid, out=grid))
    density, log_k = log_gamma_density(c, log_z), math.log(k) - y
    if not clipped and (c == 1 or special.gammainc(c, math.exp(least)) > DEEP):
        cdf = (-np.expm1(-z) if c == 1 else special.gammainc(c, z)) + np.exp(density + log_a)
        return np.log(-np.where(cdf < 0.5, np.log1p(-cdf), density + log_b)), log_a - log_b + log_k
    # Under the clip e^-z is 1, and the integral is elementary. Over it, A and B fall as 1/z and 1/z^2, and H is z.
    depth, height = np.maximum(log_z - exact, 0), np.maximum(exact - log_z, 0)
    lost = density + extend_upper_ratio(c, s, log_a, depth)
    log_cdf = np.logaddexp(log_lower_gamma(c, exact), lost)
    log_sf = np.where(depth > 0, np.log(-np.expm1(log_cdf)), density + log_b)
    log_hazard = np.where(depth > 0, lost - log_sf, log_a - log_b + height) + log_k
    return np.where(height > 0, exact, log_cumhazard_of(log_cdf, log_sf)), log_hazard


def normal_excess(w: Array) -> Real:
    """phi(w) / Phi(-w) - w. From w = 6 that cancels, and its continued fraction takes over."""
    result, far = np.exp(-log_mills(w)) - w, w > 6
    if far.any():
        x = tail = w[far]
        for n in range(24, 1, -1):
            tail = x + n / tail
        result[far] = 1 / tail
    return result


SHORT_NODES, SHORT_WEIGHTS = np.polynomial.legendre.leggauss(6)


def normal_form(y: Array, k: float, centre: float, spread: float) -> Logs | None:
    """The parent's w = (ln t - centre) / spread is normal. With m = k * spread and M the Mills ratio,

    u v / S = M(w + m) / M(w).
    """
    w, m = (y - centre) / spread, k * spread
    shifted, log_parent = w + m, special.log_ndtr(-w)
    mills = log_mills(shifted)
    lost = np.where(shifted < 0, m * (w + m / 2) + special.log_ndtr(-shifted), mills - (w * w / 2 + LOG_ROOT_TWO_PI))
    log_q = np.where(w < 0, lost - log_parent, mills - log_mills(w))
    close = log_q > -0.03
    if close.any():  # the ratio is near 1, so take its log as the integral of its slope
        log_q[close] = normal_excess(w[close, None] + m / 2 * (1 + SHORT_NODES)) @ SHORT_WEIGHTS * (-m / 2)
    log_r = np.log(-np.expm1(log_q))
    log_cdf = np.logaddexp(special.log_ndtr(w), lost)
    return log_cumhazard_of(log_cdf, log_parent + log_r), log_q - log_r + (math.log(k) - y)
