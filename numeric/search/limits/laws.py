"""Laws that other models approach too slowly for floats to get there, laid out like generated modules.

In each parent ln X = ln(scale) + sigma·Z, for a standard variable Z. Its power descendant has ln T = ln X - xi·E, with
E exponential, and the parent is the case xi = 0.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from numeric.kernels.log_laws import from_smaller_tail
from numeric.kernels.logs import log1mexp
from numeric.lifedata.data import Floats
from numeric.search.law_functions import LawFunctions
from numeric.search.limits.standard_laws import Standard

_TINY_GAIN = 1e-30  # stands for xi = 0 in a descendant's formulas
_FURTHEST = 40.0  # the inverse sinh of any z that matters
_BISECTIONS = 62  # which halve that range down to rounding error

_quiet = np.errstate(all="ignore")


@dataclass(frozen=True)
class LimitLaw(LawFunctions):
    """A parent, or if it is `flawed` its power descendant."""

    standard: Standard
    flawed: bool

    IS_LIMIT_LAW = True

    @property
    def MODEL(self) -> Mapping[str, object]:
        standard = self.standard
        parameters = {
            standard.shape: {"role": "shape", "range": [0, None], "typical": [0.3, 3]},
            "scale": {"role": "scale", "range": [0, None]},
        }
        record = {"format": 1, "parent": standard.name, "parameters": parameters, "scale_family": True}
        if not self.flawed:
            return record | {"name": standard.name, "construction": "none", "support": [standard.start, standard.end]}
        parameters["xi"] = {"role": "construction", "range": [0, None], "closed": [True, False], "typical": [0.05, 5]}
        return record | {"name": f"lambda-{standard.name}", "construction": "power", "support": ["0", standard.end]}

    @_quiet
    def logpdf(self, t: ArrayLike, **parameters: float) -> Floats:
        z, sigma = self._z(t, parameters), self._sigma(parameters)
        if self.flawed:
            rate = self._rate(parameters)
            log_density = np.log(rate) + self.standard.log_moved(rate, z)
        else:
            log_density = self.standard.log_density(z)
        return np.where(np.isinf(z), -np.inf, log_density - np.log(np.multiply(t, sigma)))[()]

    @_quiet
    def logcdf(self, t: ArrayLike, **parameters: float) -> Floats:
        return self._log_tails(self._z(t, parameters), parameters)[0][()]

    @_quiet
    def logsf(self, t: ArrayLike, **parameters: float) -> Floats:
        return self._log_tails(self._z(t, parameters), parameters)[1][()]

    @_quiet
    def hazard(self, t: ArrayLike, **parameters: float) -> Floats:
        log_sf, at_end = self.logsf(t, **parameters), 0.0 if self.standard.end == "inf" else np.inf
        return np.where(log_sf == -np.inf, at_end, np.exp(self.logpdf(t, **parameters) - log_sf))[()]

    @_quiet
    def mrl(self, t: ArrayLike, **parameters: float) -> Floats:
        """By Baker's eq. 9: E[T; T > t] is the parent's, less t times the share moved, over 1 + xi."""
        z, ages = self._z(t, parameters), np.asarray(t, dtype=float)
        log_sf = self._log_tails(z, parameters)[1]
        mean = parameters["scale"] * np.exp(self.standard.log_moment_above(self._sigma(parameters), z) - log_sf)
        if self.flawed:
            moved = np.exp(self.standard.log_moved(self._rate(parameters), z) - log_sf)
            mean = (mean - np.where(ages > 0, ages * moved, 0.0)) / (1 + parameters["xi"])
        at_end = np.inf if self.standard.end == "inf" else 0.0
        return np.where(log_sf == -np.inf, at_end, mean - ages)[()]

    @_quiet
    def ppf(self, q: ArrayLike, **parameters: float) -> Floats:
        return self._time(np.log(q), parameters)

    @_quiet
    def isf(self, q: ArrayLike, **parameters: float) -> Floats:
        return self._time(np.log1p(np.negative(q)), parameters)

    @_quiet
    def moment(self, order: float, **parameters: float) -> float:
        shortening = 1 + order * parameters.get("xi", 0.0)  # Baker's eq. 8
        log_moment = self.standard.log_moment_above(order * self._sigma(parameters), np.array(-np.inf))
        moment = np.exp(order * math.log(parameters["scale"]) + log_moment)
        return float(moment / shortening) if shortening > 0 else math.inf

    @_quiet
    def rvs(
        self,
        size: int | tuple[int, ...] | None = None,
        *,
        rng: np.random.Generator | int | None = None,
        **parameters: float,
    ) -> Floats:
        generator = np.random.default_rng(rng)
        sound = self._sigma(parameters) * self.standard.z_at(-np.asarray(generator.exponential(size=size)))
        flaw = parameters.get("xi", 0.0) * generator.exponential(size=size)
        return np.asarray(parameters["scale"] * np.exp(sound - flaw))[()]

    def _sigma(self, parameters: Mapping[str, float]) -> float:
        return self.standard.sigma(parameters[self.standard.shape])

    def _rate(self, parameters: Mapping[str, float]) -> Floats:
        return np.asarray(1 / np.maximum(parameters["xi"] / self._sigma(parameters), _TINY_GAIN))

    def _z(self, t: ArrayLike, parameters: Mapping[str, float]) -> Floats:
        return np.asarray(np.log(np.maximum(t, 0.0) / parameters["scale"]) / self._sigma(parameters))

    def _log_tails(self, z: Floats, parameters: Mapping[str, float]) -> tuple[Floats, Floats]:
        below, above = self.standard.log_tails(z)
        if not self.flawed:
            return np.asarray(below), np.asarray(above)
        moved = np.where(np.isinf(z), -np.inf, self.standard.log_moved(self._rate(parameters), z))
        below = np.logaddexp(below, moved)
        above = np.where(above == -np.inf, above, above + log1mexp(np.minimum(moved - above, 0)))
        return from_smaller_tail(below, above)

    def _time(self, log_below: Floats, parameters: Mapping[str, float]) -> Floats:
        z = self.standard.z_at(log_below)
        if self.flawed and parameters["xi"]:
            low, high = np.full(z.shape, -_FURTHEST), np.full(z.shape, _FURTHEST)
            for _ in range(_BISECTIONS):
                middle = (low + high) / 2
                is_short = self._log_tails(np.sinh(middle), parameters)[0] < log_below
                low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
            z = np.where(log_below == -np.inf, -np.inf, np.where(log_below == 0, z, np.sinh(high)))
        return np.asarray(parameters["scale"] * np.exp(self._sigma(parameters) * z))[()]
