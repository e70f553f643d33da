"""Everything that is reported about a fit, worked out once, as plain data."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass

from numeric.errors import InputError
from numeric.inference.adequacy import Adequacy
from numeric.inference.bootstrapping import Bootstrap
from numeric.inference.estimates import UNKNOWN, Estimate, Estimator
from numeric.inference.fitting import Fit
from numeric.inference.goodness import ks_distance
from numeric.inference.intervals import (
    GainTest,
    gain_test,
    hessian_interval,
    normal_quantile,
)
from numeric.inference.lives import b_life_name, b_percent, b_percents
from numeric.inference.moments import discrete_weibull_proportions, lambda_exponential_moments
from numeric.inference.support import Flaws, Support, assess
from numeric.search import family

Document = dict[str, object]  # nested dictionaries, for JSON


@dataclass(frozen=True, eq=False)
class Summary:
    """A fit with its intervals and tests. `life` and `reliability` hold at the use level."""

    fit: Fit
    level: float
    parameters: Mapping[str, Estimate]
    life: Mapping[str, Estimate]  # "mean"; "mean_without_flaws" with a gain; "b10" and such; "scale" at a use level
    reliability: Mapping[float, Estimate]  # by time
    test: GainTest | None
    distance: float
    baker: Mapping[str, float]
    moments: Mapping[str, float] | None
    bootstrap: Bootstrap | None
    support: Support
    proportions: Mapping[str, float] | None = None
    b_lives: Sequence[float] = ()  # the percentages in `life`
    profiled: Sequence[str] = ()

    @property
    def adequacy(self) -> Adequacy:
        return self.support.adequacy

    @property
    def flaws(self) -> Flaws | None:
        return self.support.flaws

    @property
    def mean_is_unknown(self) -> bool:
        return math.isnan(self.life["mean"].value)

    def document(self) -> Document:
        """The summary as nested dictionaries, for JSON."""
        fit = self.fit
        document: Document = {
            "model": fit.model.name,
            "units": fit.data.units,
            "failures": fit.data.failures,
            "status": fit.status,
            "limit_law": fit.limit_law,
            "spike": fit.spike and asdict(fit.spike),
            "equal_parts": fit.equal_parts,
            "loglik": fit.loglik,
            "estimates": fit.estimates,
            "standard_errors": fit.standard_errors,
            "fixed": fit.fixed,
            "level": self.level,
            "intervals": {name: self.parameters[name].interval for name in fit.free},
            "interval_methods": {name: self.parameters[name].method for name in fit.free},
            "hessian_intervals": {name: hessian_interval(fit, name, self.level) for name in fit.free},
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
            "adequacy": self.adequacy.document(),
            "rivals": [asdict(rival) for rival in fit.rivals],
            "warnings": fit.warnings,
        }
        if self.flaws:
            document["flaws"] = self.flaws.document(self.level)
        if self.moments:
            document["moment_estimates"] = self.moments
        if self.proportions:
            document["proportion_estimates"] = self.proportions
        if fit.covariates:
            document["covariates"] = [{**asdict(each), "coefficient": each.coefficient} for each in fit.covariates]
            document["central_levels"] = fit.central_levels
            document["use"] = fit.use
        if self.bootstrap:
            document["bootstrap"] = _bootstrap_document(self.bootstrap, self.level)
        return document


def _bootstrap_document(resampled: Bootstrap, level: float) -> Document:
    has_gain = resampled.fit.gain is not None
    return {
        "bias": resampled.bias() if has_gain else None,
        "interval": resampled.interval("xi", level) if has_gain else None,
        "p_value": resampled.p_value,
        "bias_error": resampled.bias_error() if has_gain else None,
        "corrected": resampled.corrected() if has_gain else None,
        "intervals": {name: resampled.interval(name, level) for name in resampled.fit.free},
        "goodness_p_value": resampled.goodness_p_value,
        "resamples": len(resampled.parametric),
        "seed": resampled.seed,
        "statuses": resampled.statuses,
    }


def summarise(
    fit: Fit,
    *,
    level: float = 0.95,
    times: Sequence[float] = (),
    b_lives: Sequence[float] = (),
    profiled: Sequence[str] = (),
    bootstrap: Bootstrap | None = None,
    flaws: Flaws | None = None,
) -> Summary:
    """Work out the intervals and tests. xi and the `profiled` parameters get profile-likelihood intervals.

    `b_lives` are percentages, each giving a life such as "b1" beside "b10". Such a name may be `profiled` too.
    `flaws` is what `judge_flaws` gives for this fit. Without it, nothing is said of whether the data show flaws.
    """
    profiled_lives = _profiled_percents(fit, profiled)
    percents = b_percents([*b_lives, *profiled_lives])
    check_request(level, times)
    if flaws and not any(each.fit.data is fit.data for each in flaws.models):
        raise InputError("this verdict on flaws is for another fit. Give judge_flaws the fit that is summarised.")
    support = assess(fit, flaws)
    estimator = Estimator(fit, level, bootstrap)
    return Summary(
        fit=fit,
        level=level,
        parameters=estimator.parameters([name for name in profiled if not _names_a_life(fit, name)]),
        life=_lives(estimator, support, percents, profiled_lives),
        reliability={time: estimator.reliability(time) for time in times},
        test=gain_test(fit),
        distance=ks_distance(fit),
        baker=_baker_parameters(fit),
        moments=_moment_estimates(fit),
        bootstrap=bootstrap,
        support=support,
        proportions=_proportion_estimates(fit),
        b_lives=percents,
        profiled=profiled,
    )


def check_request(level: float, times: Sequence[float], b_lives: Sequence[float] = ()) -> None:
    """Raise InputError for a level, a time or a percentage that makes no sense, before any long work is done."""
    normal_quantile(level)
    b_percents(b_lives)
    for time in times:
        if not 0 <= time < math.inf:
            raise InputError(f"reliability needs a time that is finite and not negative, not {time:g}.")


def _names_a_life(fit: Fit, name: str) -> bool:
    """A parameter that is itself called b1 keeps its name."""
    return name not in fit.estimates and b_percent(name) is not None


def _profiled_percents(fit: Fit, profiled: Sequence[str]) -> list[float]:
    percents = [b_percent(name) for name in profiled if _names_a_life(fit, name)]
    return [percent for percent in percents if percent is not None]


def _lives(
    estimator: Estimator, support: Support, percents: Sequence[float], profiled: Sequence[float]
) -> dict[str, Estimate]:
    fit = estimator.fit
    mean = estimator.of_law(lambda law: law.mean())
    if fit.status == "flat" and support.ends_early:  # beyond the data, equally good fits disagree without limit
        mean = UNKNOWN

    lives = {"mean": mean}
    gain_holds = fit.supports_gain and not (fit.use and fit.design.on_hazard)
    if gain_holds and fit.gain_in_mean and math.isfinite(mean.value):
        lives["mean_without_flaws"] = estimator.mean_without_flaws(mean.value * (1 + fit.gain_in_mean))
    for percent in percents:
        lives[b_life_name(percent)] = estimator.b_life(percent, profiled=percent in profiled)
    if fit.use and fit.law.model is fit.model and fit.model.scale_family and "scale" in fit.estimates:
        lives["scale"] = estimator.of_law(lambda law: law.parameters["scale"])
    return lives


def _baker_parameters(fit: Fit) -> dict[str, float]:
    if fit.status == "limit" or not hasattr(fit.model.module, "baker_parameters"):
        return {}
    return dict(fit.model.module.baker_parameters(**family.own(fit.model, fit.estimates)))


def _moment_estimates(fit: Fit) -> dict[str, float] | None:
    if fit.model.name == "lambda-exponential" and not fit.covariates:
        with suppress(InputError):  # it is for complete data only
            return lambda_exponential_moments(fit.data)
    return None


def _proportion_estimates(fit: Fit) -> dict[str, float] | None:
    if fit.model.name == "discrete-weibull" and not fit.covariates:
        with suppress(InputError):  # it needs failures in each of the first two cycles
            return discrete_weibull_proportions(fit.data)
    return None
