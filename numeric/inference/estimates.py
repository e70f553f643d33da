"""Each figure of a fit with its interval, by the best method that applies."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from numeric.inference.bootstrapping import Bootstrap
from numeric.inference.fitting import Fit
from numeric.inference.intervals import NO_INTERVAL, Interval, hessian_interval, life_interval, profile_interval
from numeric.inference.lives import mean_without_flaws, smooth_quantile
from numeric.inference.region import Region
from numeric.model import Law
from numeric.search import family


@dataclass(frozen=True)
class Estimate:
    """A value and its interval. `method` is "profile", "hessian" or "bootstrap", or None if there is no interval."""

    value: float
    interval: Interval = NO_INTERVAL
    method: str | None = None


UNKNOWN = Estimate(math.nan)


@dataclass(frozen=True)
class Estimator:
    """Estimates from one fit at one confidence level. A bootstrap fills in where the Hessian gives no interval."""

    fit: Fit
    level: float
    bootstrap: Bootstrap | None = None

    def parameters(self, profiled: Sequence[str]) -> dict[str, Estimate]:
        """Every parameter. xi and those that are `profiled` get profile-likelihood intervals."""
        fit = self.fit
        names = profiled if fit.gain is None else [*profiled, "xi"]
        profiles = {name: profile_interval(fit, name, self.level) for name in dict.fromkeys(names)}
        estimates = {}
        for name, value in fit.estimates.items():
            if name in profiles:
                estimates[name] = _estimate(value, profiles[name], "profile")
            elif name in fit.fixed:
                estimates[name] = Estimate(value)
            else:
                estimates[name] = _estimate(value, hessian_interval(fit, name, self.level), "hessian")
        return estimates

    def of_law(self, quantity: Callable[[Law], float], *, smooth: bool = True) -> Estimate:
        """A positive function of the fitted law. One that is not `smooth` in the parameters has no delta method."""
        try:
            if not self.fit.determines(quantity):
                return UNKNOWN
            value = float(quantity(self.fit.law))
            interval = life_interval(self.fit, quantity, self.level) if smooth else NO_INTERVAL
            if self.bootstrap and np.isnan(interval).any() and math.isfinite(value):
                return _estimate(value, self.bootstrap.interval_of(quantity, self.level), "bootstrap")
            return _estimate(value, interval, "hessian")
        except family.FAILURES:
            return UNKNOWN

    def b_life(self, percent: float, *, profiled: bool = False) -> Estimate:
        """The age by which this percentage of the units fail."""
        fit, share = self.fit, percent / 100
        estimate = self.of_law(lambda law: law.ppf(share), smooth=not fit.model.discrete)
        if fit.status == "flat" and estimate.value > fit.data.times.max():
            return UNKNOWN  # beyond the data, equally good fits disagree without limit
        if not profiled or not 0 < estimate.value < math.inf:
            return estimate
        low, high = self._region.life_interval(partial(smooth_quantile, share=share), self.level)
        if fit.model.discrete:
            low, high = np.ceil([low, high]).tolist()
        return _estimate(estimate.value, (low, high), "profile")

    def mean_without_flaws(self, value: float) -> Estimate:
        """Most of its doubt is xi's, whose likelihood is far from normal, so its interval is always a profile's."""
        return _estimate(value, self._region.life_interval(mean_without_flaws, self.level), "profile")

    @cached_property
    def _region(self) -> Region:
        return Region(self.fit)

    def reliability(self, time: float) -> Estimate:
        hazard = self.of_law(lambda law: -law.logsf(time))  # an interval on ln(-ln R) stays between 0 and 1
        least, most = hazard.interval
        return Estimate(math.exp(-hazard.value), (math.exp(-most), math.exp(-least)), hazard.method)


def _estimate(value: float, interval: Interval, method: str) -> Estimate:
    return Estimate(value) if np.isnan(interval).any() else Estimate(value, interval, method)
