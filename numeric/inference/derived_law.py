"""Every function of a law that is built from other laws, derived from its survival, its hazard and their inverse."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from numeric.kernels.discrete_functions import residual_steps, step_moment
from numeric.kernels.logs import log1mexp
from numeric.kernels.steps import Steps
from numeric.lifedata.data import Floats
from numeric.model import Law

_quiet = np.errstate(all="ignore")

EARLIEST, LATEST = 1e-300, 1e300
_UNDERFLOW = -700.0  # the least ln S whose S is a float
_STEP = 0.1  # of the trapezoid rule in ln(cumulative hazard)
_HAZARDS = np.exp(np.arange(-40, 6.5, _STEP))


class DerivedLaw(ABC):
    """A subclass gives the abstract members, and then has the functions of a generated module."""

    @property
    @abstractmethod
    def discrete(self) -> bool: ...

    @abstractmethod
    def logsf(self, t: ArrayLike, **parameters: float) -> Any: ...

    @abstractmethod
    def hazard(self, t: ArrayLike, **parameters: float) -> Any: ...

    @abstractmethod
    def inverse_logsf(self, log_survival: Any, **parameters: float) -> Any: ...

    def sf(self, t: ArrayLike, **parameters: float) -> Any:
        return np.exp(self.logsf(t, **parameters))

    def cumhazard(self, t: ArrayLike, **parameters: float) -> Any:
        return 0.0 - self.logsf(t, **parameters)

    @_quiet
    def logcdf(self, t: ArrayLike, **parameters: float) -> Any:
        return log1mexp(self.logsf(t, **parameters))[()]

    def cdf(self, t: ArrayLike, **parameters: float) -> Any:
        return np.exp(self.logcdf(t, **parameters))

    @_quiet
    def logpdf(self, t: ArrayLike, **parameters: float) -> Any:
        survival = self.logsf(np.subtract(t, self.discrete), **parameters)
        return np.where(survival == -np.inf, -np.inf, np.log(self.hazard(t, **parameters)) + survival)[()]

    def pdf(self, t: ArrayLike, **parameters: float) -> Any:
        return np.exp(self.logpdf(t, **parameters))

    logpmf, pmf = logpdf, pdf

    @_quiet
    def ppf(self, q: ArrayLike, **parameters: float) -> Any:
        return self.inverse_logsf(np.log1p(np.negative(q)), **parameters)

    @_quiet
    def isf(self, q: ArrayLike, **parameters: float) -> Any:
        return self.inverse_logsf(np.log(q), **parameters)

    def rvs(self, size: Any = None, *, rng: Any = None, **parameters: float) -> Any:
        return self.isf(1 - np.random.default_rng(rng).random(size), **parameters)

    @_quiet
    def mrl(self, t: ArrayLike, **parameters: float) -> Any:
        ages = np.asarray(t, dtype=float)
        if self.logsf(np.inf, **parameters) > -np.inf:
            return np.full(ages.shape, np.inf)[()]
        if self.discrete:
            return residual_steps(self._steps(parameters), ages.ravel()).reshape(ages.shape)[()]
        # The mean of T - t among those alive at t or, far out where that cancels, of 1/hazard(T), which is the same.
        start = np.asarray(self.logsf(ages, **parameters))[..., None]
        lives = self.inverse_logsf(start - _HAZARDS, **parameters)
        spans = np.where(start > -20, np.maximum(lives - ages[..., None], 0), 1 / self.hazard(lives, **parameters))
        return _expectation(np.log(spans), lives)

    @_quiet
    def moment(self, order: float, **parameters: float) -> float:
        if order > 0 and self.logsf(np.inf, **parameters) > -np.inf:
            return math.inf
        if self.discrete:
            return step_moment(self._steps(parameters), order)
        lives = self.inverse_logsf(-_HAZARDS, **parameters)
        return float(_expectation(order * np.log(np.abs(lives)), lives, signs=np.sign(lives) ** order))

    def mean(self, **parameters: float) -> float:
        return self.moment(1, **parameters)

    def var(self, **parameters: float) -> float:
        second = self.moment(2, **parameters)
        return second - self.moment(1, **parameters) ** 2 if second < math.inf else second

    def _steps(self, parameters: Mapping[str, float]) -> Steps:
        def passed(k: Any, m: Any) -> Any:
            rise = self.logsf(k, **parameters) - self.logsf(k + m, **parameters)
            return np.where(m == 0, 0, np.where(np.isnan(rise), np.inf, rise))

        def logs(k: Any) -> Any:
            return np.log(self.cumhazard(k, **parameters)), np.log(passed(k - 1, 1))

        return Steps(logs, passed, lambda: float(np.log(-np.log1p(-self.hazard(np.inf, **parameters)))))


def _expectation(logs: Floats, lives: Floats, signs: Floats | float = 1.0) -> Any:
    """The mean of a function of life, from its `logs` at the `lives` that end at each of the _HAZARDS."""
    is_known = lives < LATEST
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
    early, beyond = target > -0.7, (target < _UNDERFLOW) & (target > -np.inf)
    times[early] = law.ppf(-np.expm1(target[early]))
    times[~early] = law.isf(np.exp(np.where(beyond, _UNDERFLOW, target)[~early]))
    if beyond.any():
        times[beyond] = solve_for_time(law.logsf, target[beyond], times[beyond], np.inf, law.model.discrete)
    return times.reshape(np.shape(log_survival))[()]


@_quiet
def solve_for_time(logsf: Callable[[Floats], Floats], target: Floats, low: Any, high: Any, discrete: bool) -> Floats:
    """The first time from `low` to `high` at which ln S has fallen to its target, or `high` if it has not."""
    from scipy.optimize.elementwise import find_root

    def excess(log_time: Floats, target: Floats) -> Floats:
        """ln H is nearly straight in ln t. This is never 0, so that on a level stretch the root is its start."""
        gap = np.clip(np.log(logsf(np.exp(log_time)) / target), _UNDERFLOW, -_UNDERFLOW)
        return np.where(gap == 0, EARLIEST, gap)

    bracket = np.log(np.clip(low, EARLIEST, LATEST)), np.log(np.clip(high, EARLIEST, LATEST))
    found = find_root(excess, bracket, args=(target,), tolerances={"xatol": 1e-15})
    times = np.where(found.success, np.exp(found.x), np.where(found.f_bracket[0] > 0, low, high))
    return np.asarray(np.round(times) if discrete else times)
