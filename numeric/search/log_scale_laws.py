"""Laws that other models approach too slowly for floats to get there, laid out like generated modules.

In each, ln T = ln(scale) + sigma·Z for a standard variable Z. A subclass gives the law of Z.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from numeric.kernels.logs import log1mexp
from numeric.lifedata.data import Floats

_quiet = np.errstate(all="ignore")


class _LogScaleLaw(ABC):
    TAKES_MANY_SETS = True
    name: str
    shape: str  # the name of the parameter that sets sigma

    @abstractmethod
    def sigma(self, shape: float) -> float: ...

    @abstractmethod
    def log_density(self, z: Floats) -> Floats: ...

    @abstractmethod
    def log_below(self, z: Floats) -> Floats: ...

    @abstractmethod
    def log_above(self, z: Floats) -> Floats: ...

    @abstractmethod
    def z_at(self, log_below: Floats) -> Floats: ...

    @abstractmethod
    def log_moment_above(self, power: float, z: Floats) -> Floats:
        """ln E[exp(power·Z); Z > z]."""

    @property
    def MODEL(self) -> Mapping[str, Any]:
        positive = {"range": [0, None], "closed": [False, False]}
        parameters = {
            self.shape: {"role": "shape", "typical": [0.3, 3], **positive},
            "scale": {"role": "scale", "typical": [1, 1], **positive},
        }
        names = {"name": self.name, "parent": self.name, "construction": "none"}
        return {"format": 1, **names, "parameters": parameters, "support": ["0", "inf"], "scale_family": True}

    def _z(self, t: ArrayLike, parameters: Mapping[str, float]) -> Floats:
        return np.asarray(np.log(np.maximum(t, 0.0) / parameters["scale"]) / self.sigma(parameters[self.shape]))

    def _time(self, log_below: Floats, parameters: Mapping[str, float]) -> Floats:
        return np.asarray(parameters["scale"] * np.exp(self.sigma(parameters[self.shape]) * self.z_at(log_below)))[()]

    @_quiet
    def logpdf(self, t: ArrayLike, **parameters: float) -> Floats:
        z = self._z(t, parameters)
        logs = self.log_density(z) - np.log(np.multiply(t, self.sigma(parameters[self.shape])))
        return np.where(np.isinf(z), -np.inf, logs)[()]

    @_quiet
    def logcdf(self, t: ArrayLike, **parameters: float) -> Floats:
        return np.asarray(self.log_below(self._z(t, parameters)))[()]

    @_quiet
    def logsf(self, t: ArrayLike, **parameters: float) -> Floats:
        return np.asarray(self.log_above(self._z(t, parameters)))[()]

    def pdf(self, t: ArrayLike, **parameters: float) -> Floats:
        return np.exp(self.logpdf(t, **parameters))

    def cdf(self, t: ArrayLike, **parameters: float) -> Floats:
        return np.exp(self.logcdf(t, **parameters))

    def sf(self, t: ArrayLike, **parameters: float) -> Floats:
        return np.exp(self.logsf(t, **parameters))

    def cumhazard(self, t: ArrayLike, **parameters: float) -> Floats:
        return 0.0 - self.logsf(t, **parameters)

    @_quiet
    def hazard(self, t: ArrayLike, **parameters: float) -> Floats:
        hazard = np.exp(self.logpdf(t, **parameters) - self.logsf(t, **parameters))
        return np.where(np.equal(t, np.inf), 0.0, hazard)[()]

    @_quiet
    def mrl(self, t: ArrayLike, **parameters: float) -> Floats:
        z = self._z(t, parameters)
        log_mean = self.log_moment_above(self.sigma(parameters[self.shape]), z) - self.log_above(z)
        return np.where(np.equal(t, np.inf), np.inf, parameters["scale"] * np.exp(log_mean) - np.asarray(t))[()]

    @_quiet
    def ppf(self, q: ArrayLike, **parameters: float) -> Floats:
        return self._time(np.log(q), parameters)

    @_quiet
    def isf(self, q: ArrayLike, **parameters: float) -> Floats:
        return self._time(np.log1p(np.negative(q)), parameters)

    @_quiet
    def moment(self, order: float, **parameters: float) -> float:
        log_moment = self.log_moment_above(order * self.sigma(parameters[self.shape]), np.array(-np.inf))
        return float(np.exp(order * math.log(parameters["scale"]) + log_moment))

    def mean(self, **parameters: float) -> float:
        return self.moment(1, **parameters)

    def var(self, **parameters: float) -> float:
        second = self.moment(2, **parameters)
        return second - self.mean(**parameters) ** 2 if second < math.inf else second

    def rvs(self, size: Any = None, *, rng: Any = None, **parameters: float) -> Floats:
        return self._time(-np.asarray(np.random.default_rng(rng).exponential(size=size)), parameters)


class Lognormal(_LogScaleLaw):
    name, shape = "lognormal", "sigma"

    def sigma(self, shape: float) -> float:
        return shape

    def log_density(self, z: Floats) -> Floats:
        return -(z**2 + math.log(2 * math.pi)) / 2

    def log_below(self, z: Floats) -> Floats:
        return np.asarray(special.log_ndtr(z))

    def log_above(self, z: Floats) -> Floats:
        return self.log_below(-z)

    def z_at(self, log_below: Floats) -> Floats:
        return np.asarray(special.ndtri_exp(log_below))

    def log_moment_above(self, power: float, z: Floats) -> Floats:
        return power**2 / 2 + self.log_below(power - z)


class InverseWeibull(_LogScaleLaw):
    name, shape = "inverse-weibull", "shape"

    def sigma(self, shape: float) -> float:
        return 1 / shape

    def log_density(self, z: Floats) -> Floats:
        return np.asarray(-z - np.exp(-z))

    def log_below(self, z: Floats) -> Floats:
        return np.asarray(-np.exp(-z))

    def log_above(self, z: Floats) -> Floats:
        return np.where(z > -math.log(np.finfo(float).eps), -z, log1mexp(self.log_below(z)))

    def z_at(self, log_below: Floats) -> Floats:
        return np.asarray(-np.log(-log_below))

    def log_moment_above(self, power: float, z: Floats) -> Floats:
        if power >= 1:
            return np.full_like(z, np.inf)
        return np.asarray(special.gammaln(1 - power) + np.log(special.gammainc(1 - power, np.exp(-z))))
