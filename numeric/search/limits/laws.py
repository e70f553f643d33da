"""Laws that other models approach too slowly for floats to get there, laid out like generated modules.

Each parent is ln X = ln(scale) + sigma·Z, and only the standard variable Z is written here. Its descendant and every
public function come from the kernels that generated modules are made of.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, ClassVar

import numpy as np
from scipy import special

from numeric.kernels.closed import NormalForm, by_normal_form
from numeric.kernels.continuous_functions import ContinuousFamily
from numeric.kernels.frozen import RECIPES, Logs, Times
from numeric.kernels.integrated import IntegratedLaw
from numeric.kernels.law import Law
from numeric.kernels.logs import Real, log1mexp, log_cdf_of, log_cumhazard_of, log_exprel
from numeric.kernels.power import by_panels, power_descendant
from numeric.kernels.special import LOG_ROOT_TWO_PI, log_mills
from numeric.model import Model

_TINY_GAIN = 1e-30  # stands for xi = 0 in a descendant's formulas


@dataclass(frozen=True)
class _Standard(ABC):
    """The law of Z. `shape` names the parameter that sets sigma: 1/sigma if it is called "shape", and else sigma."""

    shape: str = "shape"
    name: ClassVar[str]
    support: ClassVar[tuple[float, float]] = 0.0, math.inf  # of X, at unit scale

    def sigma(self, shape: Real) -> Real:
        """This is its own inverse."""
        return 1 / shape if self.shape == "shape" else shape

    @abstractmethod
    def log_density(self, z: Real) -> Real: ...

    @abstractmethod
    def log_tails(self, z: Real) -> Logs:
        """ln P(Z ≤ z) and ln P(Z > z)."""

    @abstractmethod
    def log_moment(self, power: float) -> Real:
        """ln E exp(power·Z)."""

    def logs(self, times: Times, sigma: float) -> Logs:
        """ln of Z's cumulative hazard and of its hazard."""
        z = times.log_above(0) / sigma
        log_cdf, log_sf = self.log_tails(z)
        return log_cumhazard_of(log_cdf, log_sf), self.log_density(z) - log_sf


class _Lognormal(_Standard):
    name = "lognormal"

    def log_density(self, z: Real) -> Real:
        return -(z**2) / 2 - LOG_ROOT_TWO_PI

    def log_tails(self, z: Real) -> Logs:
        return special.log_ndtr(z), special.log_ndtr(-z)

    def log_moment(self, power: float) -> Real:
        return power**2 / 2

    def logs(self, times: Times, sigma: float) -> Logs:
        z = times.log_above(0) / sigma
        return log_cumhazard_of(*self.log_tails(z)), -log_mills(z)


class _LogLogistic(_Standard):
    name = "log-logistic"

    def log_density(self, z: Real) -> Real:
        return special.log_expit(z) + special.log_expit(-z)

    def log_tails(self, z: Real) -> Logs:
        return special.log_expit(z), special.log_expit(-z)

    def log_moment(self, power: float) -> Real:
        return special.betaln(1 - power, 1 + power) if abs(power) < 1 else math.inf


class _InverseWeibull(_Standard):
    name = "inverse-weibull"

    def log_density(self, z: Real) -> Real:
        return -z - np.exp(-z)

    def log_tails(self, z: Real) -> Logs:
        return -np.exp(-z), log_cdf_of(-z)

    def log_moment(self, power: float) -> Real:
        return special.gammaln(1 - power) if power < 1 else math.inf


class _WithEdge(_Standard):
    """Z or -Z is a standard exponential, so a search has its descendant in closed form."""

    @abstractmethod
    def log_moved(self, rate: Real, z: Real) -> Real:
        """ln E[exp(rate·(z - Z)); Z > z]: the share of lives that the flaws carry below z."""


class _Pareto(_WithEdge):
    name, support = "pareto", (1.0, math.inf)

    def log_density(self, z: Real) -> Real:
        return np.where(z < 0, -np.inf, -z)

    def log_tails(self, z: Real) -> Logs:
        return log1mexp(-np.maximum(z, 0)), -np.maximum(z, 0)

    def log_moment(self, power: float) -> Real:
        return -math.log1p(-power) if power < 1 else math.inf

    def log_moved(self, rate: Real, z: Real) -> Real:
        return np.where(z < 0, rate * z, -z) - np.log1p(rate)


class _PowerLaw(_WithEdge):
    """Its descendant is a product of two power laws, so 1/shape and xi can change places."""

    name, support = "power-law", (0.0, 1.0)

    def log_density(self, z: Real) -> Real:
        return np.where(z > 0, -np.inf, z)

    def log_tails(self, z: Real) -> Logs:
        return np.minimum(z, 0), log1mexp(np.minimum(z, 0))

    def log_moment(self, power: float) -> Real:
        return -math.log1p(power) if power > -1 else math.inf

    def log_moved(self, rate: Real, z: Real) -> Real:
        z = np.minimum(z, 0)
        return np.log(-z) + np.minimum(rate, 1) * z + log_exprel(np.abs(1 - rate) * z)

    def logs(self, times: Times, sigma: float) -> Logs:
        """Near the end z underflows, but ln(-z) does not."""
        z = times.log_above(0) / sigma
        log_sf = log_cdf_of(log_cumhazard_of(times.log_below(1), times.log_above(0)) - math.log(sigma))
        return log_cumhazard_of(z, log_sf), z - log_sf


@dataclass(frozen=True)
class _LimitLaw:
    """A parent, or if it is `flawed` its power descendant."""

    standard: _Standard
    flawed: bool

    @property
    def MODEL(self) -> dict[str, Any]:
        standard, positive = self.standard, {"range": [0, None], "closed": [False, False]}
        parameters = {
            standard.shape: {**positive, "role": "shape", "typical": [0.3, 3]},
            "scale": {**positive, "role": "scale"},
        }
        start, end = ({0.0: "0", 1.0: "scale", math.inf: "inf"}[each] for each in standard.support)
        record = {"format": 1, "parent": standard.name, "parameters": parameters, "increasing": []}
        record |= {"scale_family": True, "limit_law": True}
        if not self.flawed:
            return record | {"name": standard.name, "construction": "none", "support": [start, end]}
        parameters["xi"] = {"role": "construction", "range": [0, None], "closed": [True, False], "typical": [0.05, 5]}
        return record | {"name": f"lambda-{standard.name}", "construction": "power", "support": ["0", end]}

    @property
    def _FITTING_HOOK(self) -> dict[str, Any]:
        subject = "law" if isinstance(self.standard, _WithEdge) else "smooth parent"
        return {"version": 1, "subject": subject, "build": self._in_logs, "unit": ("scale", 1), "tracked": None}

    def __getattr__(self, function: str) -> Callable[..., Any]:
        """A generated module's function, with the parameters by keyword."""
        if function not in (*RECIPES, "ppf", "isf", "moment", "mean", "var"):
            raise AttributeError(function)
        family = _family_of(self)
        calls = {name: partial(family.at, name) for name in RECIPES} | {"mean": partial(family.moment, 1)}
        call = calls.get(function) or getattr(family, function)
        return lambda *x, **parameters: call(*x, *(parameters[name] for name in family.names))

    def rvs(self, size: Any = None, *, rng: Any = None, **parameters: float) -> Any:
        family = _family_of(self)
        return family.rvs(size, rng, *(parameters[name] for name in family.names))

    def law(self, shape: float, xi: float = 0.0) -> Law:
        """At unit scale."""
        standard, sigma = self.standard, self.standard.sigma(shape)

        def inside(times: Times) -> Logs:
            log_cumhazard, log_hazard = standard.logs(times, sigma)
            return log_cumhazard, log_hazard - math.log(sigma) - times.log_above(0)

        parent = Law(lambda: IntegratedLaw(inside, standard.support, lambda n: float(standard.log_moment(n * sigma))))
        solver = by_normal_form(NormalForm(0, sigma)) if isinstance(standard, _Lognormal) else by_panels
        return power_descendant(parent, xi, solver)

    def _in_logs(self, shape: Real, xi: Real = None) -> Law:
        """The parent in y = ln t; or, where it has an edge, the law itself."""
        standard, sigma = self.standard, self.standard.sigma(shape)
        if xi is None or not isinstance(standard, _WithEdge):
            return Law(
                NotImplemented,
                lambda y: standard.log_density(y / sigma) - np.log(sigma),
                lambda y: standard.log_tails(y / sigma),
            )
        rate = 1 / np.maximum(xi / sigma, _TINY_GAIN)

        def log_tails(y: Real) -> Logs:
            (below, above), moved = standard.log_tails(y / sigma), standard.log_moved(rate, y / sigma)
            return np.logaddexp(below, moved), above + log1mexp(np.fmin(moved - above, 0))

        return Law(NotImplemented, lambda y: np.log(rate / sigma) + standard.log_moved(rate, y / sigma), log_tails)


@cache
def _family_of(law: _LimitLaw) -> ContinuousFamily:
    return ContinuousFamily(law.MODEL, law.law, ("scale", 1))


# F = (t/scale)^(1/xi): what a power descendant becomes when its parent shrinks to one life, and only the flaws vary.
POWER_LAW = Model.of(_LimitLaw(_PowerLaw("xi"), flawed=False))
LIMIT_LAWS = {  # by the parent's name, and whether it has flaws
    (standard.name, flawed): Model.of(_LimitLaw(standard, flawed))
    for standard in (_Lognormal("sigma"), _LogLogistic(), _InverseWeibull(), _Pareto(), _PowerLaw())
    for flawed in (False, True)
} | {("power-law", False): POWER_LAW}
