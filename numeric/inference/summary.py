"""Everything that is reported about a fit, worked out once, as plain data."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cached_property

from numeric.errors import InputError
from numeric.inference.adequacy import Adequacy
from numeric.inference.bootstrapping import Bootstrap
from numeric.inference.estimates import Estimate, Estimator, estimators
from numeric.inference.fitting import Fit
from numeric.inference.goodness import ks_distance
from numeric.inference.intervals import (
    GainTest,
    gain_test,
    hessian_interval,
    normal_quantile,
)
from numeric.inference.kaplan_meier import KaplanMeier, has_kaplan_meier
from numeric.inference.lives import b_life_name, b_percent, b_percents
from numeric.inference.moments import discrete_weibull_proportions, lambda_exponential_moments
from numeric.inference.verdict import Assessment, Flaws, assess
from numeric.search import family

Document = dict[str, object]  # nested dictionaries, for JSON


@dataclass(frozen=True)
class LifeEstimates:
    """Lives by name, and reliabilities by time."""

    life: Mapping[str, Estimate]
    reliability: Mapping[float, Estimate]

    def document(self) -> Document:
        return {
            "life": {name: asdict(estimate) for name, estimate in self.life.items()},
            "reliability": [{"time": time, **asdict(estimate)} for time, estimate in self.reliability.items()],
        }


@dataclass(frozen=True, eq=False)
class Summary:
    """A fit with its intervals and tests. `life` and `reliability` hold at the use level, and are found when needed.

    If the verdict on flaws rests on another model, `best` is the summary of that one's fit.
    """

    estimator: Estimator = field(repr=False)
    name: str  # the model's, or its parent's for a descendant that is held at it
    parameters: Mapping[str, Estimate]
    assessment: Assessment
    times: Sequence[float]
    b_lives: Sequence[float]  # the percentages in `life`
    profiled: Sequence[str]
    bootstrap: Bootstrap | None = None
    best: "Summary | None" = None

    def _repr_html_(self) -> str:
        from numeric.presentation.notebook import summary_html

        return summary_html(self)

    @property
    def fit(self) -> Fit:
        return self.estimator.fit

    @property
    def level(self) -> float:
        return self.estimator.level

    @cached_property
    def life(self) -> dict[str, Estimate]:
        """By name: "mean"; "mean_without_flaws" with a gain; "b10" and such; "scale" at a use level."""
        fit, estimator = self.fit, self.estimator
        lives = {"mean": estimator.mean()}
        if self.mean_without_flaws:
            lives["mean_without_flaws"] = self.mean_without_flaws
        for percent in self.b_lives:
            is_profiled = percent in _profiled_percents(fit, self.profiled)
            lives[b_life_name(percent)] = estimator.b_life(percent, profiled=is_profiled)
        if fit.use and fit.law.model is fit.model and fit.model.scale_family and "scale" in fit.estimates:
            lives["scale"] = estimator.scale()
        return lives

    @cached_property
    def mean_without_flaws(self) -> Estimate | None:
        fit = self.fit
        if self.assessment.gain == "none" or not fit.gain_in_mean or (fit.use and fit.design.on_hazard):
            return None
        mean = float(fit.law.mean())
        return self.estimator.mean_without_flaws(mean * (1 + fit.gain_in_mean)) if math.isfinite(mean) else None

    @cached_property
    def reliability(self) -> dict[float, Estimate]:
        return {time: self.estimator.reliability(time) for time in self.times}

    @property
    def nothing_fits(self) -> bool:
        """Whether several models were asked, and even the leader is wrong. The words then give none of its figures."""
        return self.flaws is not None and self.flaws.nothing_fits

    @cached_property
    def observed(self) -> KaplanMeier | None:
        """Where no model fits, the data give the lives and reliabilities themselves, if they can."""
        if self.nothing_fits and not self.fit.covariates and has_kaplan_meier(self.fit.data):
            return KaplanMeier(self.fit.data, self.level)
        return None

    @cached_property
    def answer(self) -> LifeEstimates:
        """The leading model's figures. Where nothing fits they are the data's own, or there are none."""
        if self.observed:
            reliability = {time: self.observed.reliability(time) for time in self.times}
            return LifeEstimates(self.observed.lives(self.b_lives), reliability)
        return (
            LifeEstimates({}, {}) if self.nothing_fits else LifeEstimates(self.leading.life, self.leading.reliability)
        )

    @cached_property
    def defective_share(self) -> Estimate | None:
        return self.estimator.defective_share() if self.fit.model.defective else None

    @cached_property
    def test(self) -> GainTest | None:
        """Its p-value and the interval of xi are both approximate. If they conflict, only the bootstrap can tell."""
        test = gain_test(self.fit)
        if test and test.p_value and test.p_value >= 1 - self.level and self.parameters["xi"].interval[0] > 0:
            return GainTest(test.statistic, None)
        return test

    @cached_property
    def distance(self) -> float:
        return ks_distance(self.fit)

    @property
    def baker(self) -> dict[str, float]:
        return _baker_parameters(self.fit) if self.name == self.fit.model.name else {}

    @property
    def moments(self) -> dict[str, float] | None:
        return _moment_estimates(self.fit)

    @property
    def proportions(self) -> dict[str, float] | None:
        return _proportion_estimates(self.fit)

    @property
    def adequacy(self) -> Adequacy:
        return self.assessment.adequacy

    @property
    def flaws(self) -> Flaws | None:
        return self.assessment.flaws

    @property
    def leading(self) -> "Summary":
        """The summary whose figures are the answer."""
        return self.best or self

    @property
    def held(self) -> dict[str, float]:
        """The parameters that the user fixed."""
        return {name: value for name, value in self.fit.fixed.items() if name in self.parameters}

    @property
    def gain(self) -> float | None:
        """The gain in mean life that the data support: the verdict's, where flaws were judged."""
        if self.flaws:
            return self.flaws.gain
        return self.fit.gain_in_mean if self.fit.supports_gain else None

    @property
    def mean_is_unknown(self) -> bool:
        return self.estimator.mean_is_unknown

    def document(self) -> Document:
        """The summary as nested dictionaries, for JSON."""
        fit = self.fit
        by_hessian = [name for name in fit.free if name != family.gain_parameter(fit.model)]
        document: Document = {
            "model": self.name,
            "units": fit.data.units,
            "failures": fit.data.failures,
            "status": fit.status,
            "limit_law": fit.limit_law,
            "spike": fit.spike and asdict(fit.spike),
            "equal_parts": fit.equal_parts,
            "loglik": fit.loglik,
            "estimates": {name: fit.estimates[name] for name in self.parameters},
            "standard_errors": {name: fit.standard_errors[name] for name in self.parameters},
            "fixed": self.held,
            "level": self.level,
            "intervals": {name: self.parameters[name].interval for name in fit.free},
            "interval_methods": {name: self.parameters[name].method for name in fit.free},
            "hessian_intervals": {name: hessian_interval(fit, name, self.level) for name in by_hessian},
            "baker": self.baker,
            "supports_gain": self.gain is not None if self.flaws else fit.supports_gain,
            "gain": self.gain,
            "parent_loglik": fit.parent_loglik,
            "test": self.test and asdict(self.test),
            **LifeEstimates(self.life, self.reliability).document(),
            "aicc": fit.aicc,
            "bic": fit.bic,
            "ks_distance": self.distance,
            "adequacy": self.adequacy.document(),
            "rivals": [asdict(rival) for rival in fit.rivals],
            "warnings": fit.warnings,
        }
        if self.flaws:
            document["flaws"] = self.flaws.document(self.level)
        if self.best:
            document["best"] = self.best.document()
        if self.observed:
            document["observed"] = self.answer.document()
        if self.defective_share:
            document["defective_share"] = asdict(self.defective_share)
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
    percents = b_percents([*b_lives, *_profiled_percents(fit, profiled)])
    check_request(level, times)
    if flaws and not any(each.fit.data is fit.data for each in flaws.models):
        raise InputError("this verdict on flaws is for another fit. Give judge_flaws the fit that is summarised.")
    own, *leading = estimators(fit, flaws, level)

    lives = [name for name in profiled if _names_a_life(fit, name)]
    best = None
    if flaws and leading:
        name, model = flaws.leader.name, flaws.leader.fit.model
        hidden = model.named("construction") if name != model.name else []
        parameters = {key: each for key, each in leading[0].parameters(()).items() if key not in hidden}
        best = Summary(leading[0], name, parameters, assess(flaws.leader.fit, flaws), times, percents, lives)
    parameters = own.parameters([name for name in profiled if name not in lives])
    return Summary(own, fit.model.name, parameters, assess(fit, flaws), times, percents, profiled, bootstrap, best)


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
