"""The standard variables Z of the limit laws, in which ln X = ln(scale) + sigma·Z."""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from scipy import special

from numeric.kernels.logs import log1mexp, log_exprel
from numeric.lifedata.data import Floats

_TAIL_IS_EXPONENTIAL = 40.0  # 1 - exp(-w) rounds to w once -ln w is above this


def _economised_series(degree: int) -> Floats:
    """A polynomial for 1/(1 + u)² on [0, 1], where Taylor's series is too slow. Its error is about 5.8^-degree."""
    ripple = Chebyshev.basis(degree, domain=[0, 1]).convert(kind=Polynomial)
    reciprocal = (1 - ripple / ripple(-1)) // Polynomial([1, 1])
    return np.asarray(-reciprocal.deriv().coef)


_LOGISTIC_SERIES = _economised_series(24)


class Standard(ABC):
    """The law of Z. `shape` names the parameter that sets sigma, which is 1/shape unless it is called "sigma"."""

    name: str
    shape = "shape"
    start, end = "0", "inf"  # of the support

    def sigma(self, shape: float) -> float:
        """This is its own inverse."""
        return shape if self.shape == "sigma" else 1 / shape

    @abstractmethod
    def log_density(self, z: Floats) -> Floats: ...

    @abstractmethod
    def log_tails(self, z: Floats) -> tuple[Floats, Floats]:
        """ln P(Z ≤ z) and ln P(Z > z)."""

    @abstractmethod
    def z_at(self, log_below: Floats) -> Floats: ...

    @abstractmethod
    def log_moment_above(self, power: float, z: Floats) -> Floats:
        """ln E[exp(power·Z); Z > z]."""

    @abstractmethod
    def log_moved(self, rate: Floats, z: Floats) -> Floats:
        """ln E[exp(rate·(z - Z)); Z > z]: the share of lives that the flaws carry below z."""


class Lognormal(Standard):
    name, shape = "lognormal", "sigma"

    def log_density(self, z: Floats) -> Floats:
        return -(z**2 + math.log(2 * math.pi)) / 2

    def log_tails(self, z: Floats) -> tuple[Floats, Floats]:
        return special.log_ndtr(z), special.log_ndtr(-z)

    def z_at(self, log_below: Floats) -> Floats:
        return np.asarray(special.ndtri_exp(log_below))

    def log_moment_above(self, power: float, z: Floats) -> Floats:
        return np.asarray(power**2 / 2 + special.log_ndtr(power - z))

    def log_moved(self, rate: Floats, z: Floats) -> Floats:
        scaled = np.log(special.erfcx((rate + z) / math.sqrt(2)) / 2) - z**2 / 2
        direct = rate * (z + rate / 2) + special.log_ndtr(-rate - z)
        return np.asarray(np.where(rate + z > 0, scaled, direct))


class LogLogistic(Standard):
    name = "log-logistic"

    def log_density(self, z: Floats) -> Floats:
        return np.asarray(special.log_expit(z) + special.log_expit(-z))

    def log_tails(self, z: Floats) -> tuple[Floats, Floats]:
        return special.log_expit(z), special.log_expit(-z)

    def z_at(self, log_below: Floats) -> Floats:
        return np.asarray(log_below - log1mexp(log_below))

    def log_moment_above(self, power: float, z: Floats) -> Floats:
        if abs(power) >= 1:
            return np.full_like(z, np.inf)
        orders = 1 - power, 1 + power
        return np.asarray(special.betaln(*orders) + np.log(special.betainc(*orders, special.expit(-z))))

    def log_moved(self, rate: Floats, z: Floats) -> Floats:
        """On each side of 0 the density is a series in exp(-|z|), whose terms are integrated one by one."""
        powers, coefficients = np.arange(1, _LOGISTIC_SERIES.size + 1, dtype=np.float64), _LOGISTIC_SERIES
        late, early, rates = np.maximum(z, 0)[..., None], np.minimum(z, 0), rate[..., None]
        after_zero = np.log(np.exp((1 - powers) * late) / (rates + powers) @ coefficients) - late[..., 0]
        terms = _log_moved_below_zero(rates, early[..., None], powers)
        before_zero = terms[..., 0] + np.log(np.exp(terms - terms[..., :1]) @ coefficients)
        return np.asarray(np.where(z < 0, np.logaddexp(before_zero, after_zero + rate * early), after_zero))


class InverseWeibull(Standard):
    name = "inverse-weibull"

    def log_density(self, z: Floats) -> Floats:
        return np.asarray(-z - np.exp(-z))

    def log_tails(self, z: Floats) -> tuple[Floats, Floats]:
        below = -np.exp(-z)
        return below, np.where(z > _TAIL_IS_EXPONENTIAL, -z, log1mexp(below))

    def z_at(self, log_below: Floats) -> Floats:
        return np.asarray(-np.log(-log_below))

    def log_moment_above(self, power: float, z: Floats) -> Floats:
        if power >= 1:
            return np.full_like(z, np.inf)
        return np.asarray(special.gammaln(1 - power) + np.log(special.gammainc(1 - power, np.exp(-z))))

    def log_moved(self, rate: Floats, z: Floats) -> Floats:
        w, order = np.exp(-z), 1 + rate
        by_series = np.log(special.hyp1f1(1, 1 + order, np.minimum(w, order)) / order) - z - w  # DLMF 8.5.1
        direct = rate * z + special.gammaln(order) + np.log(special.gammainc(order, w))
        return np.asarray(np.where(w < order, by_series, direct))


class Pareto(Standard):
    name, start = "pareto", "scale"

    def log_density(self, z: Floats) -> Floats:
        return np.where(z < 0, -np.inf, -z)

    def log_tails(self, z: Floats) -> tuple[Floats, Floats]:
        above = -np.maximum(z, 0)
        return log1mexp(above), above

    def z_at(self, log_below: Floats) -> Floats:
        return np.asarray(-log1mexp(log_below))

    def log_moment_above(self, power: float, z: Floats) -> Floats:
        if power >= 1:
            return np.full_like(z, np.inf)
        return np.asarray((power - 1) * np.maximum(z, 0) - math.log1p(-power))

    def log_moved(self, rate: Floats, z: Floats) -> Floats:
        return np.asarray(np.where(z < 0, rate * z, -z) - np.log1p(rate))


class PowerLaw(Standard):
    """Its descendant is a product of two power laws, so 1/shape and xi can change places."""

    name, end = "power-law", "scale"

    def log_density(self, z: Floats) -> Floats:
        return np.where(z > 0, -np.inf, z)

    def log_tails(self, z: Floats) -> tuple[Floats, Floats]:
        below = np.minimum(z, 0)
        return below, log1mexp(below)

    def z_at(self, log_below: Floats) -> Floats:
        return np.asarray(log_below)

    def log_moment_above(self, power: float, z: Floats) -> Floats:
        if power <= -1:
            return np.full_like(z, np.inf)
        return np.asarray(log1mexp((1 + power) * np.minimum(z, 0)) - math.log1p(power))

    def log_moved(self, rate: Floats, z: Floats) -> Floats:
        return _log_moved_below_zero(rate, np.minimum(z, 0), 1.0)


def _log_moved_below_zero(rate: Floats, z: Floats, power: Floats | float) -> Floats:
    """ln of the integral of exp(power·x + rate·(z - x)) over x from z to 0."""
    return np.asarray(np.log(-z) + np.minimum(rate, power) * z + log_exprel(np.abs(power - rate) * z))
