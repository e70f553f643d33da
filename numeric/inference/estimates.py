"""Each figure of a fit with its interval, by the best method that applies."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from numeric.inference.fitting import Fit
from numeric.inference.goodness import residuals
from numeric.inference.intervals import (
    NO_INTERVAL,
    Interval,
    has_few_failures,
    hessian_interval,
    level_within,
    life_interval,
    normal_quantile,
    profile_interval,
)
from numeric.inference.lives import mean_without_flaws, smooth_quantile
from numeric.inference.region import ConfidenceRegion
from numeric.inference.verdict import TIED, Flaws
from numeric.model import Law
from numeric.search import family

_WIDEST_LIFE = 100.0  # an interval whose ends differ by a greater factor does not settle a life
_WIDEST_CHANCE, _WIDE_CHANCE = 0.5, 0.1  # nor a wider one a reliability; nor a wide one that nearly reaches 0
_FEW_PARAMETERS = 2
MANY_OUTLIVE = 0.1  # if a greater share outlives the ages watched, the mean life lies beyond the data


@dataclass(frozen=True)
class Estimate:
    """A value and its interval. `method` is "profile", "hessian", "models" or "kaplan-meier", or None for no interval.

    A value that is not `settled` is only where the likelihood happens to peak, and words give its interval alone.
    """

    value: float
    interval: Interval = NO_INTERVAL
    method: str | None = None
    settled: bool = True


UNKNOWN = Estimate(math.nan, settled=False)


class Estimand(ABC):
    """A positive function of a law."""

    @abstractmethod
    def of(self, law: Law) -> float: ...

    @abstractmethod
    def is_beyond(self, law: Law, watched: Interval) -> bool:
        """Whether it concerns ages outside those `watched`, which are given as cumulative hazards."""

    def profile(self, region: ConfidenceRegion, level: float) -> Interval:
        return region.life_interval(self.of, level) if region.fit.free else NO_INTERVAL


@dataclass(frozen=True)
class _Mean(Estimand):
    def of(self, law: Law) -> float:
        return float(law.mean())

    def is_beyond(self, law: Law, watched: Interval) -> bool:
        return math.exp(-watched[1]) > MANY_OUTLIVE


@dataclass(frozen=True)
class _Quantile(Estimand):
    share: float

    def of(self, law: Law) -> float:
        return smooth_quantile(law, self.share)

    def is_beyond(self, law: Law, watched: Interval) -> bool:
        return not watched[0] <= -math.log1p(-self.share) <= watched[1]


@dataclass(frozen=True)
class _CumulativeHazard(Estimand):
    time: float

    def of(self, law: Law) -> float:
        return 0.0 - float(law.logsf(self.time))

    def is_beyond(self, law: Law, watched: Interval) -> bool:
        return not watched[0] * (1 - 1e-9) <= self.of(law) <= watched[1] * (1 + 1e-9)

    def profile(self, region: ConfidenceRegion, level: float) -> Interval:
        return region.hazard_interval(self.time, level) if region.fit.free else NO_INTERVAL


@dataclass(frozen=True, eq=False)
class ModelEstimator:
    """Estimates at one confidence level that take one fit's model to be the true one."""

    fit: Fit
    level: float
    _found: dict[tuple[Estimand, bool], Estimate] = field(default_factory=dict, repr=False)

    @cached_property
    def region(self) -> ConfidenceRegion:
        return ConfidenceRegion(self.fit)

    def estimate(self, estimand: Estimand, profiled: bool = False) -> Estimate:
        if (estimand, profiled) not in self._found:
            try:
                self._found[estimand, profiled] = self._find(estimand, profiled)
            except family.FAILURES:
                self._found[estimand, profiled] = UNKNOWN
        return self._found[estimand, profiled]

    def is_beyond_the_data(self, estimand: Estimand) -> bool:
        return estimand.is_beyond(self.fit.law, self._watched)

    def is_arbitrary(self, estimand: Estimand) -> bool:
        """Whether equally good fits disagree about it."""
        return not self.fit.determines(estimand.of) or (self.fit.status == "flat" and self.is_beyond_the_data(estimand))

    def by_delta_method(self, quantity: Callable[[Law], float]) -> Estimate | None:
        """It takes an ordinary maximum and enough failures. With many parameters a wide one is far from normal."""
        fit = self.fit
        if fit.status != "interior" or has_few_failures(fit):
            return None
        low, high = life_interval(fit, quantity, self.level)
        widest = _WIDEST_LIFE if len(fit.search.problem.ranges) > _FEW_PARAMETERS else math.inf
        return Estimate(float(quantity(fit.law)), (low, high), "hessian") if high < widest * low else None

    def by_profile(self, life: Callable[[Law], float], value: float) -> Estimate:
        return _estimate(value, self.region.life_interval(life, self.level), "profile")

    def _find(self, estimand: Estimand, profiled: bool) -> Estimate:
        fit = self.fit
        hangs_on_xi = fit.gain is not None and self.is_beyond_the_data(estimand)
        if not (profiled or hangs_on_xi) and (found := self.by_delta_method(estimand.of)):
            return found
        value = estimand.of(fit.law)
        if value < 0:  # a life under a law that reaches below zero, which has no log
            reach = normal_quantile(self.level) * float(fit.error_of(lambda point: estimand.of(fit.law_of(point))))
            return _estimate(value, (value - reach, value + reach), "hessian")
        interval = estimand.profile(self.region, self.level)
        return _estimate(math.nan if self.is_arbitrary(estimand) else value, interval, "profile")

    @cached_property
    def _watched(self) -> Interval:
        """The cumulative hazards at the first failure and at the oldest age, each at its own stress."""
        hazards = residuals(self.fit)
        return float(hazards.upper.min()), float(hazards.times.max())


@dataclass(frozen=True, eq=False)
class Estimator:
    """The estimates of one fit, which allow for doubt about its model.

    Laws that agree within the data part beyond them. So an interval there also spans those of the `alternatives`.
    """

    own: ModelEstimator
    alternatives: tuple[ModelEstimator, ...] = field(default=(), repr=False)

    @property
    def fit(self) -> Fit:
        return self.own.fit

    @property
    def level(self) -> float:
        return self.own.level

    @property
    def lasting_alternatives(self) -> list[ModelEstimator]:
        """Those under which every unit fails in the end. A defective law would leave every life with no upper limit."""
        return [each for each in self.alternatives if not each.fit.model.defective]

    def parameters(self, profiled: Sequence[str]) -> dict[str, Estimate]:
        """Every parameter. xi and those that are `profiled` get profile-likelihood intervals."""
        fit = self.fit
        profiles = {name: profile_interval(fit, name, self.level) for name in profiled}
        if fit.gain is not None:
            profiles["xi"] = self.own.region.xi_interval(self.level)
        estimates = {}
        for name, value in fit.estimates.items():
            if name in profiles:
                estimates[name] = _estimate(value, profiles[name], "profile")
            elif name in fit.fixed:
                estimates[name] = Estimate(value)
            else:
                estimates[name] = _estimate(value, hessian_interval(fit, name, self.level), "hessian")
        return estimates

    def mean(self) -> Estimate:
        return as_life(self.spanning(_Mean()))

    @cached_property
    def mean_is_unknown(self) -> bool:
        try:
            return math.isnan(self.fit.law.mean()) or self.own.is_arbitrary(_Mean())
        except family.FAILURES:
            return True

    def b_life(self, percent: float, *, profiled: bool = False) -> Estimate:
        """The age by which this percentage of the units fail."""
        found = as_life(self.spanning(_Quantile(percent / 100), profiled))
        if not self.fit.model.discrete:
            return found
        value, low, high = np.ceil([found.value, *found.interval]).tolist()
        return Estimate(value, (low, high), found.method, found.settled)

    def scale(self) -> Estimate:
        """At the use level."""
        return as_life(self.own.by_delta_method(_scale) or self.own.by_profile(_scale, _scale(self.fit.law)))

    def mean_without_flaws(self, value: float) -> Estimate:
        """Most of its doubt is xi's, whose likelihood is far from normal, so its interval is always a profile's."""
        return as_life(self.own.by_profile(mean_without_flaws, value))

    def reliability(self, time: float) -> Estimate:
        """Its interval is found for the cumulative hazard, and so stays between 0 and 1."""
        hazard = self.spanning(_CumulativeHazard(time))
        value, high, low = np.exp(np.negative([hazard.value, *hazard.interval])).tolist()
        return as_reliability(Estimate(value, (low, high), hazard.method))

    def defective_share(self) -> Estimate:
        """The share of the units that ever fail. By any other law, all do."""
        hazard = self.own.estimate(_CumulativeHazard(math.inf))
        value, low, high = (-np.expm1(np.negative([hazard.value, *hazard.interval]))).tolist()
        method = hazard.method
        if high < 1 and self.lasting_alternatives:
            high, method = 1.0, "models"
        return as_share(Estimate(value, (low, high), method))

    def spanning(self, estimand: Estimand, profiled: bool = False) -> Estimate:
        """The fit's own estimate. Beyond the data, its interval spans those of the alternatives."""
        own = self.own.estimate(estimand, profiled)
        if not own.method or not self.alternatives or not self.own.is_beyond_the_data(estimand):
            return own
        low, high = own.interval
        for other in self.alternatives if isinstance(estimand, _CumulativeHazard) else self.lasting_alternatives:
            ends = other.estimate(estimand).interval
            low, high = float(np.fmin(low, ends[0])), float(np.fmax(high, ends[1]))
        return own if (low, high) == own.interval else Estimate(own.value, (low, high), "models")


def estimators(fit: Fit, flaws: Flaws | None, level: float) -> list[Estimator]:
    """One for the fit, and then one for the leader if that is another."""
    if flaws is None:
        return [Estimator(ModelEstimator(fit, level))]
    # A continuous law can stand in for a discrete one in the verdict, but its lives are not whole numbers.
    alike = [each.fit for each in flaws.models if each.fit.model.discrete == fit.model.discrete]
    told = {each: ModelEstimator(each, level) for each in (fit, flaws.leader.fit) if each is fit or each in alike}
    levels = _levels_left(alike, list(told), _standard(flaws), level)
    plausible = [told.get(each) or ModelEstimator(each, left) for each, left in levels.items()]
    return [Estimator(own, tuple(each for each in plausible if each is not own)) for own in told.values()]


def _levels_left(fits: Sequence[Fit], told: Sequence[Fit], standard: float, level: float) -> dict[Fit, float]:
    """AICc is twice a penalised likelihood, so a candidate has the part of the interval that its AICc leaves it."""
    descendant = min(each.aicc for each in told if each.gain is not None)
    levels = {}
    for fit in fits:
        behind = fit.aicc - standard
        if fit.model.defective and behind > 0:  # it can imitate any test that was stopped
            continue
        if fit not in told and fit.gain is not None and fit.aicc > descendant - TIED:  # they differ little
            continue
        if left := level_within(level, max(behind, 0.0)):
            levels[fit] = left
    return levels


def _standard(flaws: Flaws) -> float:
    """The leader's AICc. A defective law may lead by chance, short of that verdict, and then the next plain law's."""
    if flaws.verdict == "not-shown" and flaws.leader.fit.model.defective:
        lasting = (each.fit for each in flaws.models if not (each.has_flaws or each.fit.model.defective))
        return next(lasting, flaws.leader.fit).aicc
    return flaws.leader.fit.aicc


def _scale(law: Law) -> float:
    return law.parameters["scale"]


def as_life(found: Estimate) -> Estimate:
    """The same, marked as settled or not."""
    low, high = found.interval
    is_open = math.isnan(found.value) or high > _WIDEST_LIFE * abs(low)
    return Estimate(found.value, found.interval, found.method, not is_open)


def as_share(found: Estimate) -> Estimate:
    """The same, marked as settled or not."""
    low, high = found.interval
    is_open = math.isnan(found.value) or high - low > _WIDEST_CHANCE
    return Estimate(found.value, found.interval, found.method, not is_open)


def as_reliability(found: Estimate) -> Estimate:
    """The same, marked as settled or not."""
    low, high = found.interval
    widest = _WIDE_CHANCE if high > _WIDEST_LIFE * low else _WIDEST_CHANCE
    is_open = math.isnan(found.value) or high - low > widest
    return Estimate(found.value, found.interval, found.method, not is_open)


def _estimate(value: float, interval: Interval, method: str) -> Estimate:
    return Estimate(value) if np.isnan(interval).any() else Estimate(value, interval, method)
