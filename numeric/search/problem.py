"""A likelihood to maximise, in coordinates that have no bounds and no unit of time."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from numeric.lifedata.data import Flags, Floats
from numeric.model import Model, Parameter
from numeric.search import family, quantiles
from numeric.search.family import Columns, Values
from numeric.search.likelihood.formulas import formulas_of
from numeric.search.likelihood.loglik import Precision, Samples, logliks
from numeric.search.likelihood.rows import Likelihood

TIE = 1e-6  # log-likelihoods this close count as equal
RIVAL = 2.0  # and these are close: it is about the drop that bounds a 95% interval
TOUCHING = 1e-13  # an end of the support stops this share short of an observation, so that rounding keeps it inside
SMALLEST = 1e-307  # a smaller parameter has lost digits, and one above its reciprocal is about to overflow

_JUST_INSIDE = 1e-4  # where a start from another problem is put, if it lies below this one's range
_FAR_SCALE = 1.5  # in spreads of ln t
_NEAR_ORIGIN = 10.0  # in standard deviations of the lives, before the first
_SETS_AT_ONCE = 600  # more would not fit in the processor's cache

# Each maps the whole line onto a range, and back. A closed end of the range lies at coordinate 0, where the
# likelihood is then smooth and level, so that a maximum on a boundary is found like any other.
_MAPS: dict[str, tuple[Callable[[Floats], Floats], Callable[[float], float]]] = {
    "any": (lambda u: u, lambda v: v),
    "(0, inf)": (np.exp, math.log),
    "[0, inf)": (lambda u: np.sinh(u) ** 2, lambda v: math.asinh(math.sqrt(v))),
    "(0, 1)": (lambda u: 1 / (1 + np.exp(-u)), lambda v: math.log(v / (1 - v))),
    "(0, 1]": (lambda u: np.cosh(u) ** -2, lambda v: math.acosh(v**-0.5)),
    "[0, 1]": (lambda u: np.sin(u) ** 2, lambda v: math.asin(math.sqrt(v))),
}


@dataclass(frozen=True)
class Transform:
    """A parameter is `origin` + `unit`·v, where v is a function of its coordinate with the range `span`."""

    span: str
    origin: float = 0.0
    unit: float = 1.0

    @property
    def is_increasing(self) -> bool:
        """Whether the parameter grows with a positive coordinate."""
        return (self.unit > 0) != (self.span == "(0, 1]")

    def value(self, coordinate: float) -> float:
        return float(self.origin + self.unit * _MAPS[self.span][0](np.array(coordinate, dtype=float)))

    def coordinate(self, value: float) -> float:
        v = (value - self.origin) / self.unit
        if self.span != "any":
            v = min(v if v > 0 else _JUST_INSIDE, 1e300 if "inf" in self.span else 1 - 1e-12)
        return _MAPS[self.span][1](v)

    def end(self, side: float) -> float:
        """Where the parameter goes as its coordinate runs off to this side."""
        if self.span == "any" or ("inf" in self.span and side > 0):
            return math.copysign(math.inf, self.unit * side)
        return self.origin + self.unit if self.span == "(0, 1)" and side > 0 else self.origin

    def edge(self, side: float) -> float:
        """The coordinate at which the range stops on this side."""
        if side < 0:
            return 0.0 if "[" in self.span or "]" in self.span else -math.inf
        return math.pi / 2 if self.span == "[0, 1]" else math.inf


@dataclass(frozen=True, eq=False)
class Problem:
    """A model, the likelihood of some data, and the parameters held fixed. `final_precision` confirms each maximum."""

    model: Model
    likelihood: Likelihood
    fixed: Values = field(default_factory=dict)
    final_precision: Precision = Precision.VERIFIED

    @cached_property
    def names(self) -> tuple[str, ...]:
        """All the parameters and coefficients."""
        return (*self.model.parameters, *(each.coefficient for each in self.likelihood.design.covariates))

    @cached_property
    def transforms(self) -> dict[str, Transform]:
        """The coordinate of each free parameter and coefficient."""
        design = self.likelihood.design
        transforms = {name: self._transform(parameter) for name, parameter in self.ranges.items()}
        for covariate, spread in zip(design.covariates, design.spread, strict=True):
            if covariate.coefficient not in self.fixed:
                transforms[covariate.coefficient] = Transform("any", unit=1 / spread)
        return transforms

    @cached_property
    def ends(self) -> dict[str, str]:
        """The free parameters that are the start or the end of the support."""
        at_parent = self.fixed.get(family.gain_parameter(self.model) or "") == 0
        ends = family.support_ends(self.model, at_parent)
        return {name: side for name, side in ends.items() if name not in self.fixed}

    @cached_property
    def ranges(self) -> dict[str, Parameter]:
        """The free parameters, in the ranges that the data leave: an end of the support cannot pass an observation."""
        ranges = {name: parameter for name, parameter in self.model.parameters.items() if name not in self.fixed}
        if self.ends and all(covariate.on_hazard for covariate in self.likelihood.design.covariates):
            marks = self.likelihood.landmarks
            for name, side in self.ends.items():
                low_closed, high_closed = ranges[name].closed
                if side == "start":
                    ranges[name] = replace(ranges[name], high=marks.first * (1 - TOUCHING), closed=(low_closed, True))
                else:
                    ranges[name] = replace(ranges[name], low=marks.last * (1 + TOUCHING), closed=(True, high_closed))
        return ranges

    @cached_property
    def origin(self) -> float:
        """The time from which the search measures: 0, unless the law can shift and the data lie far from there."""
        marks = self.likelihood.landmarks
        origin = min(marks.first, marks.quantiles[0]) - _NEAR_ORIGIN * marks.spread * marks.median
        return float(origin) if origin > 0 and family.shift_parameter(self.model) in self.ranges else 0.0

    @cached_property
    def time_unit(self) -> float:
        return self.likelihood.landmarks.median - self.origin

    @cached_property
    def spread(self) -> float:
        """About the standard deviation of the log times from the origin."""
        marks = self.likelihood.landmarks
        return marks.spread * (marks.median / self.time_unit)

    @cached_property
    def shape_count(self) -> int:
        """How many free parameters the data's median does not settle."""
        return len(self.ranges) - any(name in self.ranges for name in self.model.named("scale"))

    @cached_property
    def way_to_power_law(self) -> quantiles.Concentration | None:
        """The free parameter that takes a power descendant to its limit, if it can get there."""
        model, gain = self.model, family.gain_parameter(self.model)
        if gain is None or self.fixed.get(gain) == 0:
            return None
        concentration = quantiles.concentration(model)
        if concentration is None or concentration.name in self.fixed:
            return None
        held = self.fixed.keys() & (model.parameters.keys() - {gain})
        if held and not model.scale_family:
            return None
        if not quantiles.can_concentrate_at(model, self.likelihood.longest):
            return None
        return None if "scale" in held and concentration.scale_limit != 1 else concentration

    def coordinates(self, values: Values) -> Floats:
        """Of the free parameters, with no scale anchored."""
        return np.array([transform.coordinate(values[name]) for name, transform in self.transforms.items()])

    def between(self, start: Values, end: Values, share: float) -> dict[str, float]:
        """The values that lie this share of the way along the straight line in the coordinates."""
        point = (1 - share) * self.coordinates(start) + share * self.coordinates(end)
        moved = {name: each.value(at) for (name, each), at in zip(self.transforms.items(), point, strict=True)}
        return {**self.fixed, **moved}

    def as_observed(self, value: float) -> float:
        """The value, or the observation itself if it is an end of the support that stopped just short of one."""
        marks = self.likelihood.landmarks
        touched = {marks.first * (1 - TOUCHING): marks.first, marks.last * (1 + TOUCHING): marks.last}
        return float(touched.get(value, value))

    def holding(self, values: Values) -> "Problem":
        return replace(self, fixed={**self.fixed, **values})

    def anchored_scale(self, wanted: bool) -> str | None:
        """The scale, if its coordinate is to be a quantile instead. That straightens a ridge that is bent in logs."""
        model = self.model
        if not wanted or not model.scale_family or model.discrete or model.defective:
            return None
        concentration = quantiles.concentration(model)
        if len(model.named("shape")) < 2 and not (concentration and concentration.is_slow):
            return None
        return next((name for name in model.named("scale") if name in self.ranges and name not in self.ends), None)

    def needs_anchor(self, values: Values) -> bool:
        """Whether the scale lies far from the data. Among them it may mark a sharp edge, which is best left unmoved."""
        scale, marks = self.anchored_scale(wanted=True), self.likelihood.landmarks
        if scale is None:
            return False
        parent_median = math.log(marks.median) + math.log(2) * values.get(family.gain_parameter(self.model) or "", 0.0)
        return not abs(np.log(values[scale]) - parent_median) < _FAR_SCALE * marks.spread

    def anchor(self, columns: Columns, samples: Samples, shares: Floats, last: Floats) -> Floats:
        """The factor from the coordinate's value to the anchored scale, which stands at 1 in the columns.

        The search for it starts from each climb's `last` one.
        """
        return np.asarray(np.exp(-quantiles.log_quantiles(self.model, columns, shares, guess=-np.log(last))))

    def _transform(self, parameter: Parameter) -> Transform:
        marks = self.likelihood.landmarks
        low, high, (low_closed, high_closed) = parameter.low, parameter.high, parameter.closed
        unit = self.time_unit if parameter.is_time else marks.spread if parameter.role == "construction" else 1.0
        if math.isinf(low) and math.isinf(high):
            return Transform("any", self.origin if parameter.is_time else 0.0, unit)
        if math.isinf(high):
            return Transform("[0, inf)" if low_closed else "(0, inf)", low, unit)
        if math.isinf(low):
            return Transform("[0, inf)" if high_closed else "(0, inf)", high, -unit)
        if low_closed and not high_closed:
            return Transform("(0, 1]", high, low - high)
        return Transform("[0, 1]" if low_closed else "(0, 1]" if high_closed else "(0, 1)", low, high - low)


class Batch:
    """Iterates whose problems differ only in their data and fixed values, evaluated together.

    Each climb keeps its start's values for the parameters that are not `free`.
    """

    def __init__(
        self,
        problems: Sequence[Problem],
        starts: Sequence[Values],
        free: Sequence[str],
        precision: Precision,
        anchored: bool,
    ) -> None:
        self.problems, self.free, self.precision = problems, free, precision
        self.first = first = problems[0]
        distinct = {problem: place for place, problem in enumerate(dict.fromkeys(problems))}
        self.owners = np.array([distinct[problem] for problem in problems])
        self.samples = Samples.of([problem.likelihood for problem in distinct], precision)

        self.starts = [{**start, **problem.fixed} for start, problem in zip(starts, problems, strict=True)]
        self.table = np.array([[start[name] for name in first.names] for start in self.starts], dtype=float)
        self.places = [first.names.index(name) for name in free]
        self.maps = [_MAPS[first.transforms[name].span][0] for name in free]
        transforms = [[problem.transforms[name] for name in free] for problem in distinct]
        self.origins = np.array([[each.origin for each in row] for row in transforms])[self.owners]
        self.units = np.array([[each.unit for each in row] for row in transforms])[self.owners]
        scale = first.anchored_scale(anchored)
        self.scale = scale if scale in free else None
        if self.scale:
            self.shares = np.array([[problem.likelihood.landmarks.share] for problem in problems])
            medians = [problem.likelihood.landmarks.median for problem in problems]
            self.last_anchors = np.array([[start[self.scale]] for start in self.starts]) / np.array(medians)[:, None]

    def points(self) -> Floats:
        """The coordinates of the starts."""
        starts = self.starts
        if self.scale:
            columns = dict(zip(self.first.names, self.table.T[:, None, :, None], strict=True))
            anchors = self._anchors(columns, np.arange(len(starts)))[0, :, 0]
            scales = (columns[self.scale][0, :, 0] / anchors).tolist()
            starts = [{**start, self.scale: scale} for start, scale in zip(starts, scales, strict=True)]
        points = [
            [problem.transforms[name].coordinate(start[name]) for name in self.free]
            for problem, start in zip(self.problems, starts, strict=True)
        ]
        return np.array(points, dtype=float)

    def values(self, points: Floats) -> list[dict[str, float]]:
        """The parameters of each climb at its point."""
        columns = self._columns(points[None], np.arange(len(points)))
        rows = np.concatenate(list(columns.values()), axis=2)[0].tolist()
        return [dict(zip(columns, row, strict=True)) for row in rows]

    def logliks(self, points: Floats, climbs: np.ndarray) -> Floats:
        """For points with the axes (sets, climbs, coordinates)."""
        at_once = max(_SETS_AT_ONCE // len(points) // max(self.precision.value, 1), 1)
        if len(climbs) > 2 * at_once:
            parts = [slice(start, start + at_once) for start in range(0, len(climbs), at_once)]
            return np.concatenate([self.logliks(points[:, part], climbs[part]) for part in parts], axis=1)
        samples = self.samples.select(self.owners[climbs])
        return logliks(self.first.model, samples, self._columns(points, climbs), self.precision)

    def sound_logliks(self, points: Floats, climbs: np.ndarray) -> Floats:
        """The same, with -inf wherever the formulas give only rounding error. That takes several times as long."""
        return np.where(self.is_only_rounding(points[0], climbs), -np.inf, self.logliks(points, climbs))

    def is_only_rounding(self, points: Floats, climbs: np.ndarray) -> Flags:
        """For one point of each of these climbs."""
        formulas = formulas_of(self.first.model)
        if formulas is None or self.precision is Precision.VERIFIED or not climbs.size:
            return np.zeros(climbs.size, dtype=bool)
        times = np.array([self.problems[climb].likelihood.landmarks.quantiles for climb in climbs])
        columns = {name: column[0] for name, column in self._columns(points[None], climbs).items()}
        return formulas.is_only_rounding(columns, np.ceil(times) if self.first.model.discrete else times)

    def _columns(self, points: Floats, climbs: np.ndarray) -> dict[str, Floats]:
        table = np.empty((self.table.shape[1], *points.shape[:2]))
        table[:] = self.table[climbs].T[:, None]
        origins, units = self.origins[climbs], self.units[climbs]
        for i, (place, function) in enumerate(zip(self.places, self.maps, strict=True)):
            table[place] = origins[:, i] + units[:, i] * function(points[..., i])
        columns = dict(zip(self.first.names, table[..., None], strict=True))
        if self.scale:
            columns[self.scale] *= self._anchors(columns, climbs)
        sizes = np.abs(table)
        if not SMALLEST <= sizes.min() <= sizes.max() <= 1 / SMALLEST:  # or one is nan, and hides the others
            self._refuse_extremes(table)
        return columns

    def _refuse_extremes(self, table: Floats) -> None:
        for place, function in zip(self.places, self.maps, strict=True):
            if function is np.exp:
                sizes = np.abs(table[place])
                table[place][(sizes < SMALLEST) | (sizes > 1 / SMALLEST)] = np.nan

    def _anchors(self, columns: Columns, climbs: np.ndarray) -> Floats:
        scale = str(self.scale)
        at_one = {**columns, scale: np.ones_like(columns[scale])}
        last = self.last_anchors[climbs]
        last = np.where((last > SMALLEST) & (last < 1 / SMALLEST), last, 1.0)
        anchors = self.first.anchor(at_one, self.samples.select(self.owners[climbs]), self.shares[climbs], last)
        self.last_anchors[climbs] = anchors[0]
        return anchors
