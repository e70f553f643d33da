"""A model at another level of stress, laid out like a generated module so that any analysis can take it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from numeric.errors import InputError
from numeric.inference.derived_law import DerivedLaw, time_at
from numeric.lifedata.data import Floats, LifeData
from numeric.model import Law, Model
from numeric.search import family
from numeric.search.covariates import Design
from numeric.search.family import Values
from numeric.search.likelihood.rows import at_baseline

_quiet = np.errstate(all="ignore")


def law_at(model: Model, values: Values, log_life: float, log_hazard: float) -> Law:
    """The law whose lives are exp(`log_life`), and whose hazard is exp(`log_hazard`), times the model's."""
    if max(abs(log_life), abs(log_hazard)) > 300:
        raise InputError(
            "the use level is so far from the levels tested that the life there overflows. Check its unit."
        )
    parameters, life = family.own(model, values), math.exp(log_life)
    if model.scale_family or model.discrete:
        parameters, life = family.stretched(model, parameters, life), 1.0
    if life == 1 and log_hazard == 0:
        return model.at(**parameters)
    return Model.of(_Stressed(model, life, math.exp(log_hazard))).at(**parameters)


def log_survival(model: Model, values: Values, design: Design, stresses: Floats, ages: Floats) -> Floats:
    """ln S of each unit at its own row of `stresses`. The units lie along the last axis of `ages`."""
    life, hazard = design.effects(stresses, values)
    times, parameters = at_baseline(model, values, ages, life)
    return np.asarray(np.exp(hazard) * model.module.logsf(times, **parameters))


@_quiet
def exposure(model: Model, values: Values, design: Design, running: LifeData) -> float:
    """The cumulative hazard that units still running have come through. Its exp(-·) is the chance that none fails."""
    stresses = design.matrix(running.covariates, running.count.size)
    at_entry, at_end = log_survival(model, values, design, stresses, np.array([running.entry, running.lower]))
    if (at_end == -np.inf).any():
        return math.inf
    return float(running.count @ (np.where(running.entry > 0, at_entry, 0.0) - at_end))


@dataclass(frozen=True)
class _Stressed(DerivedLaw):
    """S(t) = S₀(t/life)^ratio, where S₀ is the baseline's survival."""

    baseline: Model
    life: float
    ratio: float

    @property
    def MODEL(self) -> Mapping[str, Any]:
        # Under proportional hazards the law is no longer the construction's, so its identities do not apply.
        return {**self.baseline.module.MODEL, **({"construction": "none"} if self.ratio != 1 else {})}

    @property
    def discrete(self) -> bool:
        return self.baseline.discrete

    def logsf(self, t: ArrayLike, **parameters: float) -> Any:
        return self.ratio * self.baseline.module.logsf(np.divide(t, self.life), **parameters)

    @_quiet
    def hazard(self, t: ArrayLike, **parameters: float) -> Any:
        hazard = self.baseline.module.hazard(np.divide(t, self.life), **parameters)
        return -np.expm1(self.ratio * np.log1p(-hazard)) if self.discrete else self.ratio * hazard / self.life

    def inverse_logsf(self, log_survival: Any, **parameters: float) -> Any:
        return self.life * time_at(self.baseline.at(**parameters), log_survival / self.ratio)

    def mrl(self, t: ArrayLike, **parameters: float) -> Any:
        if self.ratio == 1:
            return self.life * self.baseline.module.mrl(np.divide(t, self.life), **parameters)
        return super().mrl(t, **parameters)

    def moment(self, order: float, **parameters: float) -> float:
        if self.ratio == 1:
            return float(self.life**order * self.baseline.module.moment(order, **parameters))
        return super().moment(order, **parameters)
