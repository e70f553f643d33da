"""Forms of parent that are drawn directly, and whose power descendants cost microseconds, not milliseconds."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from numeric.kernels.frozen import FrozenLaw, Logs, Times
from numeric.kernels.integrated import IntegratedLaw
from numeric.kernels.logs import NEGLIGIBLE, Array, Real, log1mexp, log_cumhazard_of
from numeric.kernels.power import Freezing, Solver, by_panels, power_log_moment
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


class GammaForm(NamedTuple):
    """z = rate * t^power is gamma, with shape c."""

    c: Real
    power: Real
    log_rate: Real

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Real:
        """A variate of shape c is U^(1/c) times one of shape c + 1, which does not underflow."""
        log_z = np.log(rng.standard_gamma(self.c + 1, shape)) - rng.standard_exponential(shape) / self.c
        return (log_z - self.log_rate) / self.power


def by_gamma_form(form: GammaForm) -> Solver:
    def descendant(parent: Freezing, xi: float) -> FrozenLaw:
        if not abs(form.log_rate) < MOST_OFFSET:
            return by_panels(parent, xi)
        c = form.c
        variate = GammaVariate(
            c,
            log_density=functools.partial(log_gamma_density, c),
            cdf=functools.partial(special.gammainc, c),
            log_cdf=lambda log_z: gamma_tail(c, log_z, upper=False)[0],
        )

        def closed(y: Array) -> Logs | None:
            return gamma_descendant(variate, form.power * y + form.log_rate, y, 1 / xi, form.power)

        return in_closed_form(closed, parent, xi)

    return descendant


class NormalForm(NamedTuple):
    """w = (ln t - centre) / spread is normal."""

    centre: Real
    spread: Real

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Real:
        return self.centre + self.spread * rng.standard_normal(shape)


def by_normal_form(form: NormalForm) -> Solver:
    def descendant(parent: Freezing, xi: float) -> FrozenLaw:
        if not abs(form.centre) < MOST_OFFSET * form.spread:
            return by_panels(parent, xi)
        return in_closed_form(lambda y: normal_descendant(y, 1 / xi, *form), parent, xi)

    return descendant


def in_closed_form(closed: Callable[[Array], Logs | None], parent: Freezing, xi: float) -> FrozenLaw:
    """Where the `closed` form gives None, the integrator takes over."""
    general: list[FrozenLaw] = []

    def inside(times: Times) -> Logs:
        logs = closed(times.y)
        if logs is None and not general:
            general.append(by_panels(parent, xi))
        return logs or general[0].inside(times)

    return IntegratedLaw(inside, log_moment=functools.partial(power_log_moment, parent, xi))


class GammaVariate(NamedTuple):
    """The law of z. Its `cdf` takes z, and the logarithms take ln z."""

    c: float
    log_density: Callable[[Array], Real]  # of ln z: D = z^c e^-z / Gamma(c)
    cdf: Callable[[Real], Real]
    log_cdf: Callable[[Array], Real]


def gamma_rule(c: float, slowest: float, fastest: float) -> tuple[Array, Array]:
    """Nodes and weights for e^(-z r) (1 + r)^(c - 1), and the like."""
    fineness = 2.7 + 1.4 * math.sqrt(max(c, 1.2))  # the integrand's peak in ln r narrows as 1 / sqrt(c)
    return half_line_rule(slowest, fastest, 8 / math.ceil(8 * fineness))  # in eighths, so that shapes share a rule


def gamma_integrals(c: float, s: float, z: Array, slowest: float, fastest: float) -> Real:
    """ln A and ln B of `gamma_descendant`, by one matrix product. The rates of decay lie between the two given."""
    nodes, weights = gamma_rule(c, slowest, fastest)
    growth = np.log1p(nodes)
    if c != 1:
        weights *= np.exp((c - 1) * growth)
    growth *= -s
    columns = np.array([np.exp(growth), -np.expm1(growth)]) * weights
    grid = np.dot(-nodes[:, None], z[None])
    np.maximum(grid, -700, out=grid)  # exp is slow where it underflows
    return np.log(columns @ np.exp(grid, out=grid))


def gamma_descendant(variate: GammaVariate, exact: Array, y: Array, k: float, power: float) -> Logs | None:
    """ln H and ln h where ln z is `exact`, or None if they would not be accurate. With k = 1/xi and s = k/power,

        u v = D A,  A = integral of e^(-z r) (1 + r)^(c - 1 - s) dr = e^z E_(1 + s - c)(z)
        sf  = D B,  B = integral of e^(-z r) (1 + r)^(c - 1) (1 - (1 + r)^-s) dr

    over r > 0. Neither has a subtraction or a pole.
    """
    c, s = variate.c, k / power
    if not (0 < c < MOST_GAMMA_SHAPE and 1e-200 < s < 1e20):
        return None
    least, most = exact.item(exact.argmin()), exact.item(exact.argmax())  # on few points, quicker than min and max
    top = math.log(1 + s + c) - NEGLIGIBLE
    clipped = least < NEGLIGIBLE or most > top
    log_z = np.clip(exact, NEGLIGIBLE, top) if clipped else exact
    slowest = math.exp(min(max(least, NEGLIGIBLE), top)) / (1 + c / 20)
    if c * math.log1p(50 / slowest) > LOG_MOST_GROWTH:
        return None
    z = np.exp(log_z)
    log_a, log_b = gamma_integrals(c, s, z, slowest, math.exp(max(min(most, top), 0)) + s + c)
    density, log_k = variate.log_density(log_z), math.log(k) - y
    if not clipped and variate.cdf(math.exp(least)) > DEEP:
        cdf = variate.cdf(z) + np.exp(density + log_a)
        log_sf = np.where(cdf < 0.5, np.log1p(-cdf), density + log_b)
        return np.log(-log_sf), log_a - log_b + log_k

    # Under the clip e^-z is 1, and the integral is elementary. Over it, A and B fall as 1/z and 1/z^2, and H is z.
    depth, height = np.maximum(log_z - exact, 0), np.maximum(exact - log_z, 0)
    lost = density + extend_upper_ratio(c, s, log_a, depth)
    log_cdf = np.logaddexp(variate.log_cdf(exact), lost)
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


def normal_descendant(y: Array, k: float, centre: float, spread: float) -> Logs:
    """ln H and ln h. With k = 1/xi, m = k * spread and M the Mills ratio,

    u v / S = M(w + m) / M(w).
    """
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
