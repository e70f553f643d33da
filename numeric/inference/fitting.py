"""`numeric.fit`, and its result."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from numeric.errors import InputError, NoAnswerError
from numeric.inference.stressed import law_at
from numeric.lifedata.data import Floats, LifeData, as_life_data
from numeric.model import Law, Model
from numeric.search import family
from numeric.search.collapse import is_degenerate
from numeric.search.covariates import Covariate, Design
from numeric.search.likelihood import Likelihood, Values
from numeric.search.newton import error_axes
from numeric.search.problem import RIVAL, TIE, TOUCHING, Peak, Problem
from numeric.search.search import Survey, climb_from, fit_limit, survey
from numeric.search.verdict import Status, Verdict, check_estimable, decide


@dataclass(frozen=True)
class Rival:
    """Another local maximum, nearly as high as the estimate."""

    estimates: Mapping[str, float]
    loglik: float


@dataclass(frozen=True)
class Point:
    """A model, with finite values for its parameters and for the covariates' coefficients."""

    model: Model
    values: Values


@dataclass(frozen=True)
class Spike:
    """A higher likelihood that was set aside, since a part of the model closes in on a few `units` near `time`."""

    time: float
    units: float
    loglik: float


@dataclass(frozen=True, eq=False)
class Fit:
    """The supremum of a likelihood.

    `status` says where it lies: "interior"; "boundary" (a parameter is at a closed end of its range, as xi = 0);
    "limit" (one runs to 0 or infinity, and its estimate says which); or "flat" (the data cannot tell the parameters
    apart). An estimate or a standard error that has no meaning is nan. With covariates, `estimates` holds at their
    `central_levels`, and `law` at the `use` level.
    """

    model: Model
    data: LifeData = field(repr=False)
    status: Status
    loglik: float
    estimates: Mapping[str, float]
    fixed: Mapping[str, float]
    covariates: tuple[Covariate, ...]
    use: Mapping[str, float] | None
    warnings: tuple[str, ...]
    problem: Problem = field(repr=False)
    survey: Survey = field(repr=False)
    peak: Peak = field(repr=False)
    twin: Peak | None = field(repr=False)
    spike: Spike | None = None
    equal_parts: bool = False

    @property
    def free(self) -> tuple[str, ...]:
        """The names of the parameters and coefficients that were estimated."""
        return tuple(self.problem.axes)

    @property
    def design(self) -> Design:
        return self.problem.likelihood.design

    @property
    def point(self) -> Point:
        """What `loglik` is the likelihood of. At a limit its model may be the limit's own."""
        return Point(self.peak.problem.model, self.peak.values)

    @property
    def parent_point(self) -> Point | None:
        return Point(self.model, self.survey.parent.values) if self.survey.parent else None

    @property
    def on_boundary(self) -> dict[str, float]:
        """The free parameters that lie at a closed end of their range."""
        return {name: value for name, value in self.peak.problem.fixed.items() if name not in self.fixed}

    @property
    def runaways(self) -> dict[str, float]:
        """At a limit, where each parameter runs to, or nan if it has no meaning there."""
        return {name: self.estimates[name] for name in self.free if self.estimates[name] != self.peak.values.get(name)}

    @property
    def limit_law(self) -> str | None:
        """The name of the law that the model becomes at its limit, if that is a known one."""
        return "power-law" if self.peak is self.survey.limit else None

    @cached_property
    def law(self) -> Law:
        """The fitted law, ready to evaluate: `fit.law.sf(t)`. At a limit its model may be the limit's own."""
        return self.law_of(self.peak)

    @cached_property
    def parent_law(self) -> Law | None:
        """The best fit with no flaws, for a descendant."""
        return self.law_of(self.survey.parent) if self.survey.parent else None

    @property
    def parent_loglik(self) -> float | None:
        return self.survey.parent.loglik if self.survey.parent else None

    @property
    def central_levels(self) -> dict[str, float]:
        return self.problem.likelihood.design.central_levels

    @property
    def gain(self) -> float | None:
        """The estimate of xi, if the model is a power descendant and xi was free."""
        name = family.gain_parameter(self.model)
        return self.estimates[name] if name and name not in self.fixed else None

    @cached_property
    def gain_in_mean(self) -> float | None:
        """The gain in mean life itself. That is xi, unless lives are discrete or their mean is infinite (None)."""
        return family.gain_in_mean(self.law) if self.gain and self.law.model is self.model else self.gain

    @cached_property
    def supports_gain(self) -> bool:
        """Whether the data say anything about the gain."""
        if self.gain is None or self.status == "flat" or _wear_out_unseen(self.survey, self.peak):
            return False
        if (not self.peak.summit.is_clear or self.data.entry.any()) and _any_gain_fits(self):
            return False
        if 10 * self.data.failures >= self.data.units or self.fixed or self.covariates or not self.gain:
            return True
        # A parent with no shape lets the early failures settle xi, though no sound unit would have failed yet.
        sound = {**self.law.parameters, "xi": 0.0}
        return self.law.model is self.model and bool(self.data.count @ self.model.at(**sound).cdf(self.data.times) > 1)

    @cached_property
    def standard_errors(self) -> dict[str, float]:
        """From the Hessian. On a boundary, those of the other parameters take the boundary as known."""
        names = [name for name in self.estimates if name in self.peak.problem.axes]
        errors = self.error_of(lambda peak: [peak.values[name] for name in names])
        return dict.fromkeys(self.estimates, math.nan) | dict(zip(names, map(float, errors), strict=True))

    @cached_property
    def rivals(self) -> list[Rival]:
        """Other proper local maxima within 2 of the log-likelihood, the highest first."""
        rivals, seen = [], [self.peak.loglik]
        for peak in sorted(self.survey.summits(), key=lambda peak: -peak.loglik):
            distinct = all(abs(peak.loglik - loglik) > 1e3 * TIE for loglik in seen)
            if distinct and 0 < self.loglik - peak.loglik < RIVAL and not is_degenerate(peak):
                verdict = decide(
                    self.problem,
                    replace(self.survey, peaks=[peak], limit=self.survey.limit if peak is self.survey.limit else None),
                )
                rivals.append(Rival(_estimates(self.problem, verdict), peak.loglik))
                seen.append(peak.loglik)
        return rivals

    @property
    def free_parameters(self) -> int:
        return len(self.problem.axes)

    @property
    def aicc(self) -> float:
        """Akaike's criterion with the small-sample correction, taking n as the number of units."""
        size, spare = self.free_parameters, self.data.units - self.free_parameters - 1
        return 2 * size - 2 * self.loglik + (2 * size * (size + 1) / spare if spare > 0 else math.inf)

    @property
    def bic(self) -> float:
        return self.free_parameters * math.log(self.data.units) - 2 * self.loglik

    def law_of(self, peak: Peak, levels: Mapping[str, float] | None = None) -> Law:
        """The law of a peak at some levels of the covariates: by default the use level, or else the central ones."""
        design, levels = self.problem.likelihood.design, levels or self.use
        life, hazard = design.effects(design.row(levels), peak.values) if levels else ([0.0], [0.0])
        return law_at(peak.problem.model, peak.values, float(life[0]), float(hazard[0]))

    def law_at(self, levels: Mapping[str, float]) -> Law:
        """The fitted law at other levels of the covariates."""
        return self.law_of(self.peak, levels)

    def determines(self, quantity: Callable[[Law], float]) -> bool:
        """Whether a function of the law stays put along a level ridge, and so is more than where the search stopped."""
        return self.twin is None or math.isclose(quantity(self.law), quantity(self.law_of(self.twin)), rel_tol=0.05)

    def error_of(self, quantity: Callable[[Peak], Any]) -> Floats:
        """The standard error of a function of the parameters, by the delta method."""
        peak, axes = self.peak, self._error_axes
        with np.errstate(all="ignore"):
            unknown = np.full(np.shape(quantity(peak)), np.nan)
            if axes is None:
                return unknown

            def moved(step: Floats) -> Floats:
                return np.array(quantity(replace(peak, values=peak.problem.values(peak.summit.point + step))))

            try:
                changes = [(moved(1e-4 * axis) - moved(-1e-4 * axis)) / 2e-4 for axis in axes.T]
            except family.FAILURES:
                return unknown
            return np.asarray(np.hypot.reduce(changes, axis=0, initial=0.0)) if changes else unknown

    @cached_property
    def _error_axes(self) -> Floats | None:
        if self.status in ("limit", "flat") or (self.peak.summit.curvature < 1e-5).any():
            return None
        with np.errstate(all="ignore"):
            return error_axes(self.peak.problem, self.peak.summit)


def fit(
    model: Any,
    data: Any,
    *,
    fixed: Mapping[str, float] | None = None,
    covariates: Sequence[Covariate] = (),
    use: Mapping[str, float] | None = None,
) -> Fit:
    """Fit a generated module to failure times, a `scipy.stats.CensoredData`, a `LifeData` or a file's `Reading`.

    No starting values are needed. `fixed` holds parameters at given values. `covariates` name columns of a
    LifeData, and `use` gives their levels in service. Raises InputError for bad input, and NoAnswerError where
    no estimate exists.
    """
    if isinstance(model, str):
        raise InputError(f"fit takes a generated module, not its name. Use derive.load({model!r}).")
    caveats = getattr(data, "caveats", ())
    model, data = Model.of(model), as_life_data(data)
    design = Design.of(data, covariates)
    _check(model, data, design, fixed or {})
    if use:
        design.row(use)
    held = {name: float(value) for name, value in (fixed or {}).items()}
    found = solve(Problem(model, Likelihood.of(data, design, model.discrete), held), use)
    return replace(found, warnings=(*caveats, *found.warnings))


def solve(problem: Problem, use: Mapping[str, float] | None) -> Fit:
    """The fit of a problem whose input has been checked."""
    check_estimable(problem)
    with np.errstate(all="ignore"):
        found = survey(problem)
        verdict = decide(problem, found)
    unseen = verdict.status == "interior" and _wear_out_unseen(found, verdict.peak)
    return Fit(
        model=problem.model,
        data=problem.likelihood.data,
        status="flat" if unseen else verdict.status,
        loglik=verdict.loglik,
        estimates=_estimates(problem, verdict),
        fixed=problem.fixed,
        covariates=problem.likelihood.design.covariates,
        use=dict(use) if use else None,
        warnings=verdict.warnings,
        problem=problem,
        survey=found,
        peak=verdict.peak,
        twin=verdict.twin,
    )


def refit(fit: Fit, samples: Sequence[LifeData]) -> list[Fit | None]:
    """The same model, fitted to other samples of the same units. None stands for a sample with no estimate."""
    refits: list[Fit | None] = []
    for sample in samples:
        likelihood = Likelihood.of(sample, fit.design, fit.model.discrete)
        try:
            refits.append(solve(Problem(fit.model, likelihood, fit.fixed), fit.use))
        except NoAnswerError:
            refits.append(None)
    return refits


def _estimates(problem: Problem, verdict: Verdict) -> dict[str, float]:
    names = [*problem.model.parameters, *(each.coefficient for each in problem.likelihood.design.covariates)]
    values: Values = {**problem.fixed, **verdict.peak.values, **verdict.runaways}
    marks = problem.likelihood.landmarks
    touched = {marks.first * (1 - TOUCHING): marks.first, marks.last * (1 + TOUCHING): marks.last}
    return {name: float(touched.get(values[name], values[name])) for name in names}


def _wear_out_unseen(found: Survey, peak: Peak) -> bool:
    """Whether the data end so early that flaws and a parent with a falling hazard cannot be told apart.

    Most units are then still running, and "no flaws" and "nothing but flaws" explain the failures about equally well.
    """
    data = peak.problem.likelihood.data
    if found.parent is None or 2 * data.failures >= data.units or not family.gain_parameter(found.parent.problem.model):
        return False
    ends = [end.loglik for end in (found.parent, found.limit) if end]
    return min(ends) > peak.loglik - RIVAL and (found.limit is not None or 10 * data.failures < data.units)


def _any_gain_fits(fit: Fit) -> bool:
    """Whether an absurdly large gain fits about as well, as it does when all units enter late."""
    far = fit.problem.holding({"xi": max(100.0, 10 * fit.estimates["xi"])})
    starts = [peak.values for peak in (fit.peak, fit.survey.parent) if peak and peak is not fit.survey.limit]
    with np.errstate(all="ignore"):
        peaks = [*climb_from(far, starts, fit.loglik), fit_limit(far, fit.peak)]
    return any(peak and peak.loglik > fit.loglik - RIVAL for peak in peaks)


def _check(model: Model, data: LifeData, design: Design, fixed: Mapping[str, float]) -> None:
    coefficients = [covariate.coefficient for covariate in design.covariates]
    for name, value in fixed.items():
        if name not in model.parameters and name not in coefficients:
            known = ", ".join([*model.parameters, *coefficients])
            raise InputError(f"cannot fix {name!r}: the parameters of {model.name} are {known}.")
        parameter = model.parameters.get(name)
        if not math.isfinite(value) or (parameter and not parameter.allows(value)):
            span = f" from {parameter.low:g} to {parameter.high:g}" if parameter else ""
            raise InputError(f"cannot fix {name} at {value:g}: it lies outside the range{span}.")
    if model.discrete:
        for times in (data.lower, data.upper, data.entry):
            data.require(times == np.floor(times), "a discrete model needs whole-number times, not {}", times)
        if not model.named("scale") and not all(covariate.on_hazard for covariate in design.covariates):
            raise InputError(f"{model.name} has no scale for a covariate to act on. Use proportional hazards.")
