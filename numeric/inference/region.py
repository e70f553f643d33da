"""How far any function of the parameters can move while the likelihood stays near its maximum.

The least and greatest values within a drop of z²/2 are the ends of the function's profile-likelihood interval. Unlike
the delta method, this holds on a boundary, at a limit and along a level ridge.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from numeric.inference import sharp_end
from numeric.inference.fitting import Fit, Point
from numeric.inference.intervals import Interval, normal_quantile, profile_drop, profile_interval
from numeric.inference.region_climb import ConstrainedClimb, Measure, ParameterSpace, Position
from numeric.lifedata.data import Floats
from numeric.model import Law
from numeric.search import family
from numeric.search.limits.laws import POWER_LAW
from numeric.search.problem import Problem
from numeric.search.result import maximise

_UNBOUNDED = 14.0  # in a measure: a life a million times its estimate counts as having no bound
_CERTAIN = 40.0  # a cumulative hazard this great, or the exp(-·) of it, makes failure certain or impossible
_TOWARDS_LIMIT = 1, 4, 16, 64  # times an ordinary shape


class ConfidenceRegion:
    """The parameters that fit nearly as well as the best, around every maximum of a fit."""

    def __init__(self, fit: Fit) -> None:
        self.fit = fit

    def life_interval(self, life: Callable[[Law], float], level: float) -> Interval:
        """The profile-likelihood interval for a positive function of the law at the use level."""
        z = normal_quantile(level)
        return self.life_limit(life, -z), self.life_limit(life, z)

    def life_limit(self, life: Callable[[Law], float], z: float) -> float:
        """The greatest value of such a function within z standard errors, or for a negative z the least."""

        @np.errstate(all="ignore")
        def measure(point: Point) -> float:
            return float(np.log(np.maximum(life(self.fit.law_of(point)), 0.0)))

        seen = [math.log(self.fit.data.times.max()), measure(self.fit.point)]
        finite = [each for each in seen if math.isfinite(each)]
        ends = min(finite) - _UNBOUNDED, max(finite) + _UNBOUNDED
        return float(np.exp(self.extreme(measure, z, ends)))

    def hazard_interval(self, time: float, level: float) -> Interval:
        """The same for the cumulative hazard by this time. Its log can run to hundreds, so that is compressed."""

        def measure(point: Point) -> float:
            return float(np.arcsinh(np.log(-self.fit.law_of(point).logsf(time))))

        z, ends = normal_quantile(level), (math.asinh(-_CERTAIN), math.asinh(math.log(_CERTAIN)))
        low, high = np.exp(np.sinh([self.extreme(measure, -z, ends), self.extreme(measure, z, ends)])).tolist()
        return low, high

    def xi_interval(self, level: float) -> Interval:
        """A descendant's profile of xi. With xi held, the search may lose a limit law that this still starts from."""
        interval = profile_interval(self.fit, "xi", level)
        if not np.isnan(interval).any():
            return interval
        z = normal_quantile(level)
        low, high = (self.extreme(lambda point: math.log1p(point.values.get("xi", 0.0)), side) for side in (-z, z))
        return math.expm1(low), math.expm1(high)

    @np.errstate(all="ignore")
    def extreme(self, measure: Measure, z: float, ends: Interval | None = None) -> float:
        """The greatest value within z standard errors, or for a negative z the least. At the `ends` it is infinite."""
        side, floor = math.copysign(1, z), self._floor(z)
        own = measure(self.fit.point)
        ends = ends or (own - _UNBOUNDED, own + _UNBOUNDED)
        estimate = float(np.clip(own, *ends))
        if not math.isfinite(estimate):
            return math.nan
        bottom, top = sorted(side * (end - estimate) for end in ends)

        maxima = _above(self._maxima, floor)

        def excess(point: Point) -> float:
            try:
                return min(float(np.fmax(side * (measure(point) - estimate), bottom)), top)
            except family.FAILURES:
                return bottom

        def climb(start: Position, to_beat: float) -> float:
            if excess(start.point) == bottom:  # as beyond the end of a support, where there is no slope to follow
                start = max(start.axis_ends(floor), key=lambda each: excess(each.point))
            at_limit = to_beat if any(each.space.model is POWER_LAW for each in maxima) else -math.inf
            return max(to_beat, ConstrainedClimb(start, excess, floor, abs(z), top, at_limit).climb())

        furthest = 0.0
        for start in [*sorted(maxima, key=lambda each: each.place.size), *self._midway(floor)]:
            furthest = climb(start, furthest) if furthest < top else top
        for start, lowered in self._outshone_parent(z):
            furthest = max(furthest, ConstrainedClimb(start, excess, lowered, abs(z), top, -math.inf).climb())
        if furthest >= top:
            return side * math.inf
        return estimate + side * furthest if furthest else own

    @np.errstate(all="ignore")
    def rough_intervals(self, figures: Callable[[Law], Sequence[float]], level: float) -> list[Interval]:
        """For figures that are too costly to climb: their range over a few points on the edge of the region.

        Those lie along each axis of the Hessian, and then where the axes say that each figure changes fastest.
        """
        floor = self._floor(normal_quantile(level))
        maxima = _above(self._maxima, floor)

        def at(starts: Sequence[Position]) -> Floats:
            return np.array([figures(self.fit.law_of(start.point)) for start in starts])

        on_axes = at(maxima[0].axis_ends(floor))
        steepest = []
        for slopes in (on_axes[::2] - on_axes[1::2]).T:
            if np.isfinite(slopes).all() and slopes.any():
                direction = maxima[0].axes @ slopes / np.linalg.norm(slopes)
                steepest += [maxima[0].edge(direction, floor), maxima[0].edge(-direction, floor)]
        found = np.vstack([on_axes, at([*maxima, *steepest])])
        return list(zip(found.min(axis=0).tolist(), found.max(axis=0).tolist(), strict=True))

    def _midway(self, floor: float) -> list[Position]:
        """A climb from either end of a ridge often stops short, and one from its middle does not."""
        if self.fit.gain is None:
            return _above(self._short_of_limit, floor)[:1]
        ridge = sorted(_above(self._ridge, floor), key=lambda start: start.point.values["xi"])
        return ridge[len(ridge) // 2 :][:1]

    def _outshone_parent(self, z: float) -> list[tuple[Position, float]]:
        """The parent and its own floor, where stresses tilt a sharp end that lifts the maximum above it by chance."""
        fit = self.fit
        optimism = sharp_end.optimism_at_limit(fit)
        if not optimism or sharp_end.end_parameters(fit) == 1 or fit.gain is None or fit.parent_point is None:
            return []
        parent = self._start_at(fit.parent_point, {"xi": 0.0})
        floor = max(fit.loglik - optimism, parent.loglik) - profile_drop(fit, z)
        return [(start, floor) for start in _above([parent], floor)]

    def _floor(self, z: float) -> float:
        return self._maxima[0].loglik - profile_drop(self.fit, z)

    @cached_property
    def _maxima(self) -> list[Position]:
        """The estimate, and each other maximum that differs. Of a descendant's, only the two ends of its ridge."""
        fit, starts = self.fit, list[Position]()
        for point in (fit.point, *fit.maxima):
            if point.model is fit.model and fit.gain is not None and point.values["xi"] == 0:
                start = self._start_at(point, {"xi": 0.0})  # its likelihood then has a formula, and is quick
            elif point.model is fit.model and fit.gain is not None and starts:
                continue
            else:
                start = self._start_at(point)
            if not any(start.is_near(other) for other in starts):
                starts.append(start)
        if fit.gain is None and fit.on_boundary and fit.point.model is fit.model:
            starts.append(self._start_at(fit.point, fit.on_boundary))  # a figure may leap as soon as it leaves that
        return starts

    @cached_property
    def _short_of_limit(self) -> list[Position]:
        """Where the fit is a limit law's, points of the model itself: from an ordinary shape on towards the limit."""
        fit, starts = self.fit, list[Position]()
        shapes = [name for name in fit.model.named("shape") if fit.divergent.get(name) in (0, math.inf)]
        if fit.point.model is fit.model or not shapes:
            return starts
        name = shapes[0]
        for factor in _TOWARDS_LIMIT:
            value = family.central_values(fit.model)[name] * (factor if fit.divergent[name] else 1 / factor)
            with suppress(*family.FAILURES):
                found = maximise(fit.search.problem.holding({name: value})).maximum
                starts += [self._start_at(Point(fit.model, found.values))] if found.problem.model is fit.model else []
            if _above(starts, self._floor(1.0)):
                break
        return starts

    @cached_property
    def _ridge(self) -> list[Position]:
        """Points of a descendant between its parent and its limit."""
        fit = self.fit
        humps = [point.values for point in fit.maxima if point.model is fit.model and point.values["xi"]]
        return [self._start_at(Point(fit.model, values)) for values in (*fit.search.maxima.ridge, *humps)]

    def _start_at(self, point: Point, also_held: Mapping[str, float] | None = None) -> Position:
        held = {name: value for name, value in self.fit.fixed.items() if name in point.values}
        space = ParameterSpace(Problem(point.model, self.fit.search.problem.likelihood, {**held, **(also_held or {})}))
        return Position(space, space.coordinates(point), float(space.logliks([point])[0]))


def _above(starts: Sequence[Position], floor: float) -> list[Position]:
    return [start for start in starts if start.place.size and start.loglik >= floor]
