"""A model at another level of stress, laid out like a generated module so that any analysis can take it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from numeric.errors import InputError
from numeric.kernels.discrete_functions import residual_steps, step_moment
from numeric.kernels.logs import log1mexp
from numeric.kernels.steps import Steps
from numeric.lifedata.data import Floats, LifeData
from numeric.model import Law, Model
from numeric.search import family
from numeric.search.covariates import Design
from numeric.search.family import Values
from numeric.search.law_functions import LawFunctions
from numeric.search.likelihood.rows import at_baseline

_quiet = np.errstate(all="ignore")

_STEP = 0.1  # of the trapezoid rule in ln(cumulative hazard)
_HAZARDS = np.exp(np.arange(-40, 6.5, _STEP))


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
class _Stressed(LawFunctions):
    """S(t) = S₀(t/life)^ratio, where S₀ is the baseline's survival."""

    baseline: Model
    life: float
    ratio: float

    @property
    def MODEL(self) -> Mapping[str, Any]:
        # Under proportional hazards the law is no longer the construction's, so its identities do not apply.
        return {**self.baseline.module.MODEL, **({"construction": "none"} if self.ratio != 1 else {})}

    def logsf(self, t: ArrayLike, **parameters: float) -> Any:
        return self.ratio * self.baseline.module.logsf(np.divide(t, self.life), **parameters)

    @_quiet
    def logcdf(self, t: ArrayLike, **parameters: float) -> Any:
        return log1mexp(self.logsf(t, **parameters))[()]

    @_quiet
    def hazard(self, t: ArrayLike, **parameters: float) -> Any:
        hazard = self.baseline.module.hazard(np.divide(t, self.life), **parameters)
        return -np.expm1(self.ratio * np.log1p(-hazard)) if self.baseline.discrete else self.ratio * hazard / self.life

    @_quiet
    def logpdf(self, t: ArrayLike, **parameters: float) -> Any:
        survival = self.logsf(np.subtract(t, self.baseline.discrete), **parameters)
        return np.where(survival == -np.inf, -np.inf, np.log(self.hazard(t, **parameters)) + survival)[()]

    logpmf, pmf = logpdf, LawFunctions.pdf

    @_quiet
    def ppf(self, q: ArrayLike, **parameters: float) -> Any:
        return self._time_at(np.log1p(np.negative(q)), parameters)

    @_quiet
    def isf(self, q: ArrayLike, **parameters: float) -> Any:
        return self._time_at(np.log(q), parameters)

    @_quiet
    def mrl(self, t: ArrayLike, **parameters: float) -> Any:
        if self.ratio == 1:
            return self.life * self.baseline.module.mrl(np.divide(t, self.life), **parameters)
        ages = np.asarray(t, dtype=float)
        if self.logsf(np.inf, **parameters) > -np.inf:
            return np.full(ages.shape, np.inf)[()]
        if self.baseline.discrete:
            return residual_steps(self._steps(parameters), ages.ravel()).reshape(ages.shape)[()]
        # The mean of T - t among those alive at t or, far out where that cancels, of 1/hazard(T), which is the same.
        start = np.asarray(self.logsf(ages, **parameters))[..., None]
        lives = self._time_at(start - _HAZARDS, parameters)
        spans = np.where(start > -20, np.maximum(lives - ages[..., None], 0), 1 / self.hazard(lives, **parameters))
        return _expectation(np.log(spans), lives)

    @_quiet
    def moment(self, order: float, **parameters: float) -> float:
        if self.ratio == 1:
            return float(self.life**order * self.baseline.module.moment(order, **parameters))
        if order > 0 and self.logsf(np.inf, **parameters) > -np.inf:
            return math.inf
        if self.baseline.discrete:
            return step_moment(self._steps(parameters), order)
        lives = self._time_at(-_HAZARDS, parameters)
        return float(_expectation(order * np.log(np.abs(lives)), lives, signs=np.sign(lives) ** order))

    def _steps(self, parameters: Mapping[str, float]) -> Steps:
        def passed(k: Any, m: Any) -> Any:
            rise = self.logsf(k, **parameters) - self.logsf(k + m, **parameters)
            return np.where(m == 0, 0, np.where(np.isnan(rise), np.inf, rise))

        def logs(k: Any) -> Any:
            return np.log(self.cumhazard(k, **parameters)), np.log(passed(k - 1, 1))

        return Steps(logs, passed, lambda: float(np.log(-np.log1p(-self.hazard(np.inf, **parameters)))))

    def _time_at(self, log_survival: Any, parameters: Mapping[str, float]) -> Any:
        return self.life * time_at(self.baseline.at(**parameters), log_survival / self.ratio)


def _expectation(logs: Floats, lives: Floats, signs: Floats | float = 1.0) -> Any:
    """The mean of a function of life, from its `logs` at the `lives` that end at each of the _HAZARDS."""
    is_known = lives < 1e300
    terms = np.where(is_known, np.exp(np.log(_STEP * _HAZARDS) + logs - _HAZARDS), 0)
    last = np.take_along_axis(terms, is_known.sum(axis=-1, keepdims=True) - 1, axis=-1)[..., 0]
    at_ends = np.maximum(terms[..., 0], last)
    # A tail that is cut short is infinite if it still grows, and else unknown.
    cut_short = np.where(at_ends >= (1 - 1e-9) * terms.max(axis=-1), np.inf, np.nan)
    return np.where(at_ends < 1e-9 * terms.sum(axis=-1), (signs * terms).sum(axis=-1), cut_short)[()]


@_quiet
def time_at(law: Law, log_survival: Any) -> Any:
    """The time at which ln S falls to a value, even where S itself underflows."""
    target = np.atleast_1d(np.asarray(log_survival, dtype=float))
    times = np.full(target.shape, np.nan)
    early, beyond = target > -0.7, (target < -700) & (target > -np.inf)
    times[early] = law.ppf(-np.expm1(target[early]))
    times[~early] = law.isf(np.exp(np.where(beyond, -700, target)[~early]))
    if beyond.any():
        low, high = np.log(times[beyond]), np.full(beyond.sum(), 700.0)
        for _ in range(62):
            middle = (low + high) / 2
            alive = law.logsf(np.exp(middle)) > target[beyond]
            low, high = np.where(alive, middle, low), np.where(alive, high, middle)
        times[beyond] = np.round(np.exp(high)) if law.model.discrete else np.exp(high)
    return times.reshape(np.shape(log_survival))[()]
