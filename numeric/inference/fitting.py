"""`numeric.fit`, and its result."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from numeric.errors import InputError, NoAnswerError
from numeric.inference.stressed import law_at
from numeric.lifedata.data import Floats, LifeData, as_life_data
from numeric.lifedata.nonparametric import share_seen_to_fail
from numeric.model import Law, Model
from numeric.search import family
from numeric.search.climb.ascent import by_height
from numeric.search.climb.degeneracy import Spike
from numeric.search.covariates import Covariate, Design
from numeric.search.family import Values
from numeric.search.likelihood.loglik import Precision
from numeric.search.likelihood.rows import Likelihood
from numeric.search.problem import RIVAL, Problem
from numeric.search.profile import Profile
from numeric.search.result import Result, Status, maximise, rivals_of
from numeric.search.scheduler import side_by_side

__all__ = ["Fit", "Point", "Rival", "Spike", "fit", "fit_together", "refit"]

_FEW_FAILED = 0.1  # with a smaller share of the units, the data may end before any sound unit wears out
_ABSURD_GAIN = 100.0
_SAME_ON_RIDGE = 0.05  # a quantity that changes by less along a level ridge is determined
_DELTA_STEP = 1e-4  # in standard errors, for the delta method's differences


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
    search: Result = field(repr=False)
    profile_intervals: dict[tuple[str, float], tuple[float, float]] = field(
        default_factory=dict, init=False, repr=False
    )

    def _repr_html_(self) -> str:
        from numeric.presentation.notebook import fit_html

        return fit_html(self)

    @property
    def free(self) -> tuple[str, ...]:
        """The names of the parameters and coefficients that were estimated."""
        return tuple(self.search.problem.transforms)

    @property
    def design(self) -> Design:
        return self.search.problem.likelihood.design

    @property
    def point(self) -> Point:
        """What `loglik` is the likelihood of. At a limit its model may be the limit's own."""
        return Point(self.search.maximum.problem.model, self.search.maximum.values)

    @property
    def parent_point(self) -> Point | None:
        parent = self.search.maxima.parent
        return Point(parent.problem.model, parent.values) if parent else None

    @property
    def maxima(self) -> list[Point]:
        """The end of every climb that is not degenerate, the highest first. A descendant's two ends are among them."""
        found = by_height(self.search.maxima.all)
        return [Point(each.problem.model, each.values) for each in found if not each.is_degenerate]

    @property
    def on_boundary(self) -> dict[str, float]:
        """The free parameters that lie at a closed end of their range."""
        return dict(self.search.on_boundary)

    @property
    def divergent(self) -> dict[str, float]:
        """At a limit, where each parameter runs to, or nan if it has no meaning there."""
        return {name: self.estimates[name] for name in self.free if name in self.search.divergent}

    @property
    def limit_law(self) -> str | None:
        """The name of the law that the model becomes at its limit, if that is a known one."""
        return self.search.limit_law

    @property
    def spike(self) -> Spike | None:
        """A higher likelihood that was set aside for this one."""
        return self.search.spike

    @property
    def equal_parts(self) -> bool:
        """Whether the like parts of a combination fit as well when they are all the same, so that one would do."""
        return self.search.equal_parts

    @cached_property
    def law(self) -> Law:
        """The fitted law, ready to evaluate: `fit.law.sf(t)`. At a limit its model may be the limit's own."""
        return self.law_of(self.point)

    @cached_property
    def parent_law(self) -> Law | None:
        """The best fit with no flaws, for a descendant."""
        return self.law_of(self.parent_point) if self.parent_point else None

    @property
    def parent_loglik(self) -> float | None:
        parent = self.search.maxima.parent
        return parent.loglik if parent else None

    @property
    def central_levels(self) -> dict[str, float]:
        return self.design.central_levels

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
        if self.gain is None or self.status == "flat" or _wear_out_unseen(self.search):
            return False
        if (not self.search.maximum.is_clear or self.data.entry.any()) and _any_gain_fits(self):
            return False
        if self.fixed or self.covariates or not self.gain or self.data.failures >= _FEW_FAILED * self.data.units:
            return True
        if share_seen_to_fail(self.data) >= _FEW_FAILED:
            return True
        # A parent with no shape lets the early failures settle xi, though no sound unit would have failed yet.
        sound = {**self.law.parameters, "xi": 0.0}
        return self.law.model is self.model and bool(self.data.count @ self.model.at(**sound).cdf(self.data.times) > 1)

    @cached_property
    def standard_errors(self) -> dict[str, float]:
        """From the Hessian. On a boundary, those of the other parameters take the boundary as known."""
        names = [name for name in self.search.maximum.free if name in self.estimates]
        errors = self.error_of(lambda point: [point.values[name] for name in names])
        return dict.fromkeys(self.estimates, math.nan) | dict(zip(names, map(float, errors), strict=True))

    @cached_property
    def rivals(self) -> list[Rival]:
        """Other proper local maxima within 2 of the log-likelihood, the highest first."""
        return [Rival(each.estimates, each.maximum.loglik) for each in rivals_of(self.search)]

    @property
    def free_parameters(self) -> int:
        return len(self.free)

    @property
    def aicc(self) -> float:
        """Akaike's criterion with the small-sample correction, taking n as the number of units."""
        size, spare = self.free_parameters, self.data.units - self.free_parameters - 1
        return 2 * size - 2 * self.loglik + (2 * size * (size + 1) / spare if spare > 0 else math.inf)

    @property
    def bic(self) -> float:
        return self.free_parameters * math.log(self.data.units) - 2 * self.loglik

    def range_of(self, name: str) -> tuple[float, float]:
        """The least and greatest value that a parameter can have. An end of the support cannot pass an observation."""
        parameter = self.search.problem.ranges.get(name) or self.model.parameters.get(name)
        if parameter is None:
            return -math.inf, math.inf
        return self.search.problem.as_observed(parameter.low), self.search.problem.as_observed(parameter.high)

    def law_of(self, point: Point, levels: Mapping[str, float] | None = None) -> Law:
        """The law of a point at some levels of the covariates: by default the use level, or else the central ones."""
        levels = levels or self.use
        if not levels:
            return law_at(point.model, point.values, 0.0, 0.0)
        life, hazard = self.design.effects(self.design.row(levels), point.values)
        return law_at(point.model, point.values, life.item(), hazard.item())

    def law_at(self, levels: Mapping[str, float]) -> Law:
        """The fitted law at other levels of the covariates."""
        return self.law_of(self.point, levels)

    def determines(self, quantity: Callable[[Law], float]) -> bool:
        """Whether a function of the law stays put along a level ridge, and so is more than where the search stopped."""
        if self.search.twin is None:
            return True
        twin = self.law_of(Point(self.model, self.search.twin))
        return math.isclose(quantity(self.law), quantity(twin), rel_tol=_SAME_ON_RIDGE)

    @np.errstate(all="ignore")
    def error_of(self, quantity: Callable[[Point], ArrayLike]) -> Floats:
        """The standard error of a function of the parameters, by the delta method."""
        unknown = np.full(np.shape(quantity(self.point)), np.nan)
        try:
            moved = np.array([quantity(point) for point in self._neighbours])
        except family.FAILURES:
            return unknown
        if not len(moved):
            return unknown
        changes = (moved[::2] - moved[1::2]) / (2 * _DELTA_STEP)
        return np.asarray(np.hypot.reduce(changes, axis=0, initial=0.0))

    @cached_property
    def _neighbours(self) -> list[Point]:
        """A pair of points on each axis of the Hessian, or none if the estimate is no smooth maximum."""
        maximum = self.search.maximum
        is_level = self.status == "flat" or self.search.twin is not None  # a ridge may run along a boundary too
        axes = None if self.status == "limit" or is_level else maximum.error_axes
        if axes is None:
            return []
        steps = np.array([side * _DELTA_STEP * axis for axis in axes for side in (1, -1)])
        return [Point(self.model, values) for values in maximum.moved(steps)]


@np.errstate(all="ignore")
def fit(
    model: object,
    data: object,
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
    caveats, fixed = getattr(data, "caveats", ()), fixed or {}
    model, data = Model.of(model), as_life_data(data)
    design = Design.of(data, covariates)
    check_input(model, data, design, fixed)
    if use:
        design.row(use)
    held = {name: float(value) for name, value in fixed.items()}
    problem = Problem(model, Likelihood.of(data, design, model.discrete), held)
    return _fit_of(maximise(problem), use, caveats)


def refit(fit: Fit, samples: Sequence[LifeData]) -> list[Fit | None]:
    """The same model, fitted to other samples of the same units. None stands for a sample with no estimate."""
    return fit_together(fit.model, samples, fit.design, fit.fixed, fit.use)


def fit_together(
    model: Model, samples: Sequence[LifeData], design: Design, fixed: Values, use: Mapping[str, float] | None
) -> list[Fit | None]:
    """The searches of all the samples step together. A descendant's maxima are confirmed by a finer quadrature."""
    final_precision = Precision.FINER if family.gain_parameter(model) else Precision.VERIFIED

    def attempt(sample: LifeData) -> Fit | None:
        problem = Problem(model, Likelihood.of(sample, design, model.discrete), fixed, final_precision)
        try:
            return _fit_of(maximise(problem), use)
        except NoAnswerError:
            return None

    return side_by_side(attempt, samples)


def _fit_of(result: Result, use: Mapping[str, float] | None, caveats: Sequence[str] = ()) -> Fit:
    problem = result.problem
    is_flat = result.status == "interior" and _wear_out_unseen(result)
    return Fit(
        model=problem.model,
        data=problem.likelihood.data,
        status="flat" if is_flat else result.status,
        loglik=result.loglik,
        estimates=result.estimates,
        fixed=problem.fixed,
        covariates=problem.likelihood.design.covariates,
        use=dict(use) if use else None,
        warnings=(*caveats, *result.warnings),
        search=result,
    )


def _wear_out_unseen(result: Result) -> bool:
    """Whether the data end so early that flaws and a parent with a falling hazard cannot be told apart.

    Most units are then still running, and "no flaws" and "nothing but flaws" explain the failures about equally well.
    """
    likelihood, parent, limit = result.problem.likelihood, result.maxima.parent, result.maxima.limit
    if parent is None or 2 * likelihood.failures >= likelihood.units or not family.gain_parameter(result.problem.model):
        return False
    if min(end.loglik for end in (parent, limit) if end) <= result.maximum.loglik - RIVAL:
        return False
    return share_seen_to_fail(likelihood.data) < (0.5 if limit else _FEW_FAILED)


def _any_gain_fits(fit: Fit) -> bool:
    """Whether an absurdly large gain fits about as well, as it does when all units enter late."""
    gain, floor = family.gain_name(fit.model), fit.loglik - RIVAL
    if math.isinf(fit.estimates[gain]):
        return True
    return Profile(fit.search, gain, floor)(max(_ABSURD_GAIN, 10 * fit.estimates[gain])) > floor


def check_input(model: Model, data: LifeData, design: Design, fixed: Mapping[str, float]) -> None:
    coefficients = [covariate.coefficient for covariate in design.covariates]
    if not model.parameters and not coefficients:
        raise InputError(f"{model.name} has no parameter to fit.")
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
