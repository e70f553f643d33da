"""A cumulative hazard that is a power of time. That law and its power descendant need no integrator at all."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from numeric.kernels.closed import GammaVariate, gamma_descendant, gamma_rule
from numeric.kernels.errors import MOST_ERROR, CancellationError
from numeric.kernels.frozen import FrozenLaw, Logs, Times
from numeric.kernels.logs import EPSILON, NEGLIGIBLE, Array, Real, log_cdf_of
from numeric.kernels.moments import Product, at_one_order
from numeric.kernels.power import Freezing, power_moment
from numeric.kernels.quadrature import LogFormula

LEAST_GAIN = 1e-20  # of xi * power: under it, the descendant has all the digits of its parent
LEAST_POWER = 1e-5  # for the mean residual life, whose rule has nodes as the root of 1/power
NARROW_FROM = 100  # from this power, ln Gamma(1 + 2/power) - 2 ln Gamma(1 + 1/power) is taken from its series
NARROW_TERMS = np.arange(2, 12)
EXPONENTIAL = GammaVariate(1, lambda log_z: log_z - np.exp(log_z), lambda z: -np.expm1(-z), log_cdf_of)


class PowerHazard(NamedTuple):
    """H = rate * t^power, which is a standard exponential."""

    log_cumhazard: LogFormula
    power: Real

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Real:
        return (np.log(rng.standard_exponential(shape)) - self.log_cumhazard(0.0)) / self.power

    def moment(self, order: Real) -> Product:
        margin = (self.power + order) / self.power
        return Product([special.gammaln(margin), -order / self.power * self.log_cumhazard(0.0)], [margin])

    def frozen(self) -> FrozenLaw:
        return PowerHazardLaw(self, 0.0)

    def descendant(self, _: Freezing, xi: float) -> FrozenLaw:
        return PowerHazardLaw(self, xi)


class PowerHazardLaw(FrozenLaw):
    """The descendant, or at xi = 0 the parent."""

    def __init__(self, form: PowerHazard, xi: float) -> None:
        super().__init__(self.log_hazards)
        self.form, self.xi, self.power, self.log_rate = form, xi, form.power, form.log_cumhazard(0.0)
        if not 4 * EPSILON * abs(self.log_rate) < MOST_ERROR:
            raise CancellationError("it is narrower than floats can resolve")

    def log_hazards(self, times: Times) -> Logs:
        log_z = self.form.log_cumhazard(times.y)
        if self.xi * self.power <= LEAST_GAIN:
            return log_z, log_z - times.y + math.log(self.power)
        logs = gamma_descendant(EXPONENTIAL, log_z, times.y, 1 / self.xi, self.power)
        if logs is None:
            raise CancellationError("its formulas cannot be computed accurately")
        return logs

    def log_moment(self, order: float) -> float:
        return at_one_order(lambda order: power_moment(self.form.moment, self.xi, order))(order)

    def variance(self) -> float:
        """The mean, squared, times the excess of the second moment over that; U^xi and X each add to its logarithm."""
        x, n = 1 / self.power, NARROW_TERMS
        if self.power > NARROW_FROM:
            excess = np.sum(special.zeta(n) * (2.0**n - 2) / n * (-x) ** n)
        else:
            excess = special.gammaln(1 + 2 * x) - 2 * special.gammaln(1 + x)
        excess += np.log1p(self.xi * (self.xi / (1 + 2 * self.xi)))
        return float(np.exp(2 * self.log_moment(1) + excess + np.log(-np.expm1(-excess))))

    def log_mrl(self, times: Times) -> Real:
        """By parts, the area under sf beyond t is that under S(x) (1 - (t/x)^(k + 1)) / (1 + xi), for k = 1/xi."""
        if self.power < LEAST_POWER:
            raise CancellationError("its mean residual life cannot be computed accurately")
        c, s = 1 / self.power, 1 / max(self.xi * self.power, LEAST_GAIN)
        exact = self.form.log_cumhazard(times.y)
        log_z = np.clip(exact, NEGLIGIBLE, math.log(1 + s + c) - NEGLIGIBLE)
        (moved, stays), (moved_area, area) = log_gamma_parts(1, s, log_z), log_gamma_parts(c, s + c, log_z)

        # Under the clip the parent has no mass, and the rest is elementary. Over it, the result falls as t/z.
        depth, height = np.maximum(log_z - exact, 0), np.maximum(exact - log_z, 0)
        log_sf = np.logaddexp(stays, moved + np.log(-np.expm1(-s * depth))) + log_z
        log_area = np.logaddexp(area, moved_area + np.log(-np.expm1(-(s + c) * depth))) + math.log(c)
        span, fall = c * depth, s * depth  # ln of the clip's time over t, and k times that
        between = special.gammainc(2, span) + np.exp(-span) * c / s * (
            -fall * np.expm1(-fall) - special.gammainc(2, fall)
        )
        log_time = np.where(depth > 0, c * (log_z - self.log_rate), times.y)
        return log_time + np.logaddexp(log_area, np.log(between)) - log_sf - height - math.log1p(self.xi)


def log_gamma_parts(c: float, s: float, log_z: Array) -> Real:
    """ln A and ln B of `gamma_descendant`, for a c so large that they may leave the floats."""
    z = np.exp(log_z)
    nodes, weights = gamma_rule(c, z.min() / (1 + c / 20), max(z.max(), 1) + s + c)
    growth = np.log1p(nodes)
    heights = np.log(weights) + (c - 1) * growth - z[:, None] * nodes
    top = heights.max(axis=1)
    shares = np.array([np.exp(-s * growth), -np.expm1(-s * growth)])
    return top + np.log(shares @ np.exp(np.maximum(heights.T - top, -700)))
