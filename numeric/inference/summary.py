"""Everything that is reported about a fit, worked out once, as plain data."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from numeric.errors import InputError
from numeric.inference.bootstrapping import Bootstrap
from numeric.inference.fitting import Fit
from numeric.inference.goodness import ks_distance
from numeric.inference.intervals import (
    NO_INTERVAL,
    GainTest,
    Interval,
    gain_test,
    hessian_interval,
    life_interval,
    normal_quantile,
    profile_interval,
)
from numeric.inference.moments import lambda_exponential_moments
from numeric.model import Law
from numeric.search import family


@dataclass(frozen=True)
class Estimate:
    """A value and its interval. `method` is "profile", "hessian" or "bootstrap", or None if there is no interval."""

    value: float
    interval: Interval = NO_INTERVAL
    method: str | None = None


@dataclass(frozen=True, eq=False)
class Summary:
    """A fit with its intervals and tests. `life` and `reliability` hold at the use level."""

    fit: Fit
    level: float
    parameters: Mapping[str, Estimate]
    life: Mapping[str, Estimate]  # "mean" and "b10"; "mean_without_flaws" with a gain; "scale" at a use level
    reliability: Mapping[float, Estimate]  # by time
    test: GainTest | None
    distance: float
    baker: Mapping[str, float]
    moments: Mapping[str, float] | None
    bootstrap: Bootstrap | None

    def document(self) -> dict[str, Any]:
        """The summary as nested dictionaries, for JSON."""
        fit, free = self.fit, self.fit.problem.axes
        document: dict[str, Any] = {
            "model": fit.model.name,
            "units": fit.data.units,
            "failures": fit.data.failures,
            "status": fit.status,
            "loglik": fit.loglik,
            "estimates": fit.estimates,
            "standard_errors": fit.standard_errors,
            "fixed": fit.fixed,
            "level": self.level,
            "intervals": {name: self.parameters[name].interval for name in free},
            "interval_methods": {name: self.parameters[name].method for name in free},
            "hessian_intervals": {name: hessian_interval(fit, name, self.level) for name in free},
            "baker": self.baker,
            "supports_gain": fit.supports_gain,
            "gain": fit.gain_in_mean if fit.supports_gain else None,
            "parent_loglik": fit.parent_loglik,
            "test": self.test and asdict(self.test),
            "life": {name: asdict(estimate) for name, estimate in self.life.items()},
            "reliability": [{"time": time, **asdict(estimate)} for time, estimate in self.reliability.items()],
            "aicc": fit.aicc,
            "bic": fit.bic,
            "ks_distance": self.distance,
            "rivals": [asdict(rival) for rival in fit.rivals],
            "warnings": fit.warnings,
        }
        if self.moments:
            document["moment_estimates"] = self.moments
        if fit.covariates:
            covariates = [{**asdict(each), "coefficient": each.coefficient} for each in fit.covariates]
            document |= {"covariates": covariates, "central_levels": fit.central_levels, "use": fit.use}
        if resampled := self.bootstrap:
            gain = fit.gain is not None
            document["bootstrap"] = {
                "bias": resampled.bias() if gain else None,
                "interval": resampled.interval("xi", self.level) if gain else None,
                "p_value": resampled.p_value,
                "bias_error": resampled.bias_error() if gain else None,
                "corrected": resampled.corrected() if gain else None,
                "intervals": {name: resampled.interval(name, self.level) for name in free},
                "goodness_p_value": resampled.goodness_p_value,
                "resamples": len(resampled.parametric),
                "seed": resampled.seed,
                "statuses": resampled.statuses,
            }
        return document


def summarise(
    fit: Fit,
    *,
    level: float = 0.95,
    times: Sequence[float] = (),
    profiled: Sequence[str] = (),
    bootstrap: Bootstrap | None = None,
) -> Summary:
    """Work out the intervals and tests. xi and the `profiled` parameters get profile-likelihood intervals."""
    check_request(level, times)
    profiles = {name: profile_interval(fit, name, level) for name in [*profiled, *["xi"] * (fit.gain is not None)]}
    parameters = {
        name: _estimate(value, profiles[name], "profile")
        if name in profiles
        else _estimate(value, NO_INTERVAL if name in fit.fixed else hessian_interval(fit, name, level), "hessian")
        for name, value in fit.estimates.items()
    }

    def life(quantity: Callable[[Law], float], *, smooth: bool = True) -> Estimate:
        with suppress(*family.FAILURES):
            if not fit.determines(quantity):
                return Estimate(math.nan)
            found = _estimate(
                float(quantity(fit.law)), life_interval(fit, quantity, level) if smooth else NO_INTERVAL, "hessian"
            )
            if bootstrap and not found.method and math.isfinite(found.value):
                return _estimate(found.value, bootstrap.interval_of(quantity, level), "bootstrap")
            return found
        return Estimate(math.nan)

    def reliability(time: float) -> Estimate:
        hazard = life(lambda law: -law.logsf(time))  # an interval on ln(-ln R) stays between 0 and 1
        return Estimate(
            math.exp(-hazard.value), (math.exp(-hazard.interval[1]), math.exp(-hazard.interval[0])), hazard.method
        )

    lives = {"mean": life(lambda law: law.mean()), "b10": life(lambda law: law.ppf(0.1), smooth=not fit.model.discrete)}
    if fit.use and fit.law.model is fit.model and fit.model.scale_family and "scale" in fit.estimates:
        lives["scale"] = life(lambda law: law.parameters["scale"])
    if fit.status == "flat":  # beyond the data, equally good fits disagree without limit
        beyond = {"mean": 2 * fit.data.failures < fit.data.units, "b10": lives["b10"].value > fit.data.times.max()}
        lives |= {name: Estimate(math.nan) for name, is_beyond in beyond.items() if is_beyond}
    gain_holds = fit.supports_gain and not (fit.use and fit.problem.likelihood.design.on_hazard)
    if gain_holds and fit.gain_in_mean and math.isfinite(lives["mean"].value):
        sound = Estimate(lives["mean"].value * (1 + fit.gain_in_mean))  # its uncertainty is mostly that of xi
        lives = {"mean": lives["mean"], "mean_without_flaws": sound} | lives
    baker, moments = {}, None
    if hasattr(fit.model.module, "baker_parameters") and fit.status != "limit":
        baker = dict(fit.model.module.baker_parameters(**family.own(fit.model, fit.estimates)))
    if fit.model.name == "lambda-exponential" and not fit.covariates:
        with suppress(InputError):  # it is for complete data only
            moments = lambda_exponential_moments(fit.data)
    reliabilities = {time: reliability(time) for time in times}
    return Summary(
        fit, level, parameters, lives, reliabilities, gain_test(fit), ks_distance(fit), baker, moments, bootstrap
    )


def check_request(level: float, times: Sequence[float]) -> None:
    """Raise InputError for a level or a time that makes no sense, before any long work is done."""
    normal_quantile(level)
    for time in times:
        if not 0 < time < math.inf:
            raise InputError(f"reliability needs a positive, finite time, not {time:g}.")


def _estimate(value: float, interval: Interval, method: str) -> Estimate:
    return Estimate(value) if np.isnan(interval).any() else Estimate(value, interval, method)
