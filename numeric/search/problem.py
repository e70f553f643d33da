"""A likelihood to maximise, in coordinates that have no bounds and no unit of time."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from numeric.lifedata.data import Floats
from numeric.model import Model, Parameter
from numeric.search import family, limit_law
from numeric.search.likelihood import Likelihood, Values
from numeric.search.newton import Summit, climb

TIE = 1e-6  # log-likelihoods this close count as equal
RIVAL = 2.0  # and these are close: it is about the drop that bounds a 95% interval
TOUCHING = 1e-13  # an end of the support stops this share short of an observation, so that rounding keeps it inside

# Each maps the whole line onto a range, and back. A closed end of the range lies at coordinate 0, where the
# likelihood is then smooth and level, so that a maximum on a boundary is found like any other.
_MAPS: dict[str, tuple[Callable[[float], float], Callable[[float], float]]] = {
    "any": (lambda u: u, lambda v: v),
    "(0, inf)": (math.exp, math.log),
    "[0, inf)": (lambda u: math.sinh(u) ** 2, lambda v: math.asinh(math.sqrt(v))),
    "(0, 1)": (lambda u: 1 / (1 + math.exp(-u)), lambda v: math.log(v / (1 - v))),
    "(0, 1]": (lambda u: math.cosh(u) ** -2, lambda v: math.acosh(v**-0.5)),
    "[0, 1]": (lambda u: math.sin(u) ** 2, lambda v: math.asin(math.sqrt(v))),
}


@dataclass(frozen=True)
class Axis:
    """A parameter is `origin` + `unit`·v, with v in the range `span`."""

    span: str
    origin: float = 0.0
    unit: float = 1.0

    def value(self, coordinate: float) -> float:
        return self.origin + self.unit * _MAPS[self.span][0](coordinate)

    def coordinate(self, value: float) -> float:
        v = (value - self.origin) / self.unit
        if self.span != "any":  # a start from another problem may lie outside this one's range
            v = min(v if v > 0 else 1e-4, 1e300 if "inf" in self.span else 1 - 1e-12)
        return _MAPS[self.span][1](v)

    def end(self, side: float) -> float:
        """Where the parameter goes as its coordinate runs off to this side."""
        if self.span == "any" or ("inf" in self.span and side > 0):
            return math.copysign(math.inf, self.unit * side)
        return self.origin + self.unit if self.span == "(0, 1)" and side > 0 else self.origin


@dataclass(frozen=True, eq=False)
class Problem:
    """A model, the likelihood of some data, and the parameters held fixed."""

    model: Model
    likelihood: Likelihood
    fixed: Values = field(default_factory=dict)

    @cached_property
    def axes(self) -> dict[str, Axis]:
        """The coordinate of each free parameter and coefficient."""
        design = self.likelihood.design
        axes = {name: self._axis(each) for name, each in self.model.parameters.items() if name not in self.fixed}
        for covariate, spread in zip(design.covariates, design.spread, strict=True):
            if covariate.coefficient not in self.fixed:
                axes[covariate.coefficient] = Axis("any", unit=1 / spread)
        return axes

    def values(self, point: Floats) -> dict[str, float]:
        values = dict(self.fixed)
        for (name, axis), coordinate in zip(self.axes.items(), point.tolist(), strict=True):
            values[name] = axis.value(coordinate)
        if self._anchored:
            values[self._anchored] /= self._anchor(values)
        return values

    def point(self, values: Values) -> Floats:
        values = {**values, **self.fixed}
        if self._anchored:
            values[self._anchored] *= self._anchor(values)
        return np.array([axis.coordinate(values[name]) for name, axis in self.axes.items()])

    def __call__(self, point: Floats) -> float:
        try:
            return self.likelihood(self.model, self.values(point))
        except family.FAILURES:
            return -math.inf

    def loglik(self, values: Values) -> float:
        return self.likelihood(self.model, {**values, **self.fixed})

    def holding(self, values: Values) -> "Problem":
        return replace(self, fixed={**self.fixed, **values})

    @property
    def sketch(self) -> "Problem":
        return self if self.likelihood.sketch is self.likelihood else replace(self, likelihood=self.likelihood.sketch)

    def climb(
        self,
        start: Values,
        axes: Floats | None = None,
        *,
        tolerance: float = 1e-9,
        steps: int = 120,
        enough: Callable[[Floats, float], bool] | None = None,
        to_beat: float = -math.inf,
    ) -> "Peak":
        """The local maximum above `start`. Axes from a climb nearby save a step."""
        if axes is None:
            width = 1 / math.sqrt(self.likelihood.failures)
            shapes = self.model.named("shape", "weight", "construction")
            sharp = min(self.likelihood.landmarks.spread, 1.0)
            axes = np.diag([width * (1.0 if name in shapes else sharp) for name in self.axes])
        try:
            point = self.point(start)
            summit = climb(self, point, axes, tolerance=tolerance, steps=steps, enough=enough, to_beat=to_beat)
            return Peak(self, self.values(summit.point), summit)
        except family.FAILURES:
            nowhere = np.zeros(len(self.axes))
            return Peak(self, {**start, **self.fixed}, Summit(nowhere, -math.inf, axes, nowhere, converged=False))

    def crawl(self, peak: "Peak") -> "Peak":
        """Go on from a climb that stalled at a kink or a jump, by a method that needs no smoothness."""
        from scipy.optimize import minimize

        if not self.axes or peak.loglik == -math.inf:
            return peak
        point, value = peak.summit.point, peak.loglik
        for size in (0.3, 0.03, 0.003, 0.03, 0.003):  # a simplex can collapse against a kink, so start it again
            simplex = point + size * np.vstack([np.zeros(point.size), np.eye(point.size)])
            options = {"initial_simplex": simplex, "xatol": 1e-7, "fatol": 1e-9, "maxfev": 150 * point.size}
            found = minimize(lambda x: -self(x), point, method="Nelder-Mead", options=options)
            point, gain, value = found.x, -found.fun - value, -float(found.fun)
            if gain < TIE / 10 and size < 0.3:
                break
        return Peak(self, self.values(point), replace(peak.summit, point=point, value=value))

    @cached_property
    def ends(self) -> dict[str, str]:
        """The free parameters that are the start or the end of the support."""
        at_parent = self.fixed.get(family.gain_parameter(self.model) or "") == 0
        return {
            name: side for name, side in family.support_ends(self.model, at_parent).items() if name not in self.fixed
        }

    def narrowed(self, parameter: Parameter) -> Parameter:
        """The parameter with the range that the data leave it: an end of the support cannot pass an observation."""
        marks, side = self.likelihood.landmarks, self.ends.get(parameter.name)
        if side is None or not all(covariate.on_hazard for covariate in self.likelihood.design.covariates):
            return parameter
        if side == "start":
            return replace(parameter, high=marks.first * (1 - TOUCHING), closed=(parameter.closed[0], True))
        return replace(parameter, low=marks.last * (1 + TOUCHING), closed=(True, parameter.closed[1]))

    def _axis(self, parameter: Parameter) -> Axis:
        marks, parameter = self.likelihood.landmarks, self.narrowed(parameter)
        low, high, (low_closed, high_closed) = parameter.low, parameter.high, parameter.closed
        unit = marks.median if parameter.is_time else marks.spread if parameter.role == "construction" else 1.0
        if math.isinf(low) and math.isinf(high):
            return Axis("any", unit=unit)
        if math.isinf(high):
            return Axis("[0, inf)" if low_closed else "(0, inf)", low, unit)
        if math.isinf(low):
            return Axis("[0, inf)" if high_closed else "(0, inf)", high, -unit)
        if low_closed and not high_closed:
            return Axis("(0, 1]", high, low - high)
        return Axis("[0, 1]" if low_closed else "(0, 1]" if high_closed else "(0, 1)", low, high - low)

    @cached_property
    def _anchored(self) -> str | None:
        """The scale, if its coordinate is a quantile instead. That straightens a ridge that is bent even in logs."""
        model = self.model
        if not model.scale_family or model.discrete or model.defective:
            return None
        sharpener = family.sharpener(model)
        if len(model.named("shape")) < 2 and not (sharpener and sharpener.is_slow):
            return None
        return next((name for name in model.named("scale") if name not in self.fixed and name not in self.ends), None)

    def _anchor(self, values: Values) -> float:
        shapes = family.own(self.model, values) | {str(self._anchored): 1.0}
        if gain := family.gain_parameter(self.model):
            shapes[gain] = 0.0
        return float(family.quantiles(self.model, (self.likelihood.landmarks.share,), shapes)[0])


class LimitProblem(Problem):
    """The likelihood of the limit law, whose scale is measured from the longest life seen."""

    @staticmethod
    def of(problem: Problem) -> "LimitProblem":
        kept = {name: value for name, value in problem.fixed.items() if name not in problem.model.named("shape")}
        return LimitProblem(Model.of(limit_law), problem.likelihood, kept)

    def values(self, point: Floats) -> dict[str, float]:
        values = super().values(point)
        if "scale" in self.axes:
            values["scale"] *= self._longest(values)
        return values

    def point(self, values: Values) -> Floats:
        return super().point({**values, "scale": values["scale"] / self._longest({**values, **self.fixed})})

    def narrowed(self, parameter: Parameter) -> Parameter:
        return parameter

    def _axis(self, parameter: Parameter) -> Axis:
        return (
            Axis("[0, inf)", 1.0, min(self.likelihood.landmarks.spread, 1)) if parameter.is_time else Axis("(0, inf)")
        )

    def _longest(self, values: Values) -> float:
        design = self.likelihood.design
        if not design.covariates:
            return (
                self.likelihood.landmarks.last if self.likelihood.data.lower.any() else self.likelihood.landmarks.first
            )
        lives = (term.times[0] * np.exp(-design.effects(term.stress, values)[0]) for term in self.likelihood.terms)
        kinds = (term.kind for term in self.likelihood.terms)
        return max(float(life.max()) for life, kind in zip(lives, kinds, strict=True) if kind != "failed by")


@dataclass(frozen=True)
class Peak:
    """The end of a climb, in the model's own parameters."""

    problem: Problem
    values: Values
    summit: Summit

    @property
    def loglik(self) -> float:
        return self.summit.value
