"""Moving about within a region of high likelihood: its coordinates, its edge, and the climb to an extreme."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal

import numpy as np

from numeric.inference.fitting import Point
from numeric.lifedata.data import Flags, Floats
from numeric.search.climb import newton
from numeric.search.likelihood.loglik import Precision, Samples, logliks
from numeric.search.problem import Problem

Measure = Callable[[Point], float]  # on a scale with no unit and no ends, such as the log of a life

_SLACK = 1e-4  # in log-likelihood: the optimiser nears the edge of the region from outside
_BISECTIONS = 11  # to find the edge within a hundredth of a standard error
_WORST_DROP = 1e4  # stands for parameters under which the data have no chance
_OFFSETS = 0.3, 0.1, 0.03, 0.01, 0.003  # from the closed end of a range, in coordinates
_NEAR = 0.01  # in coordinates
_CURVATURE_STEP = 2e-3  # in coordinates
_SLOPE_STEP = 1e-5  # in standard errors
_NARROWING = 1.5  # of a parent: a climb that has narrowed it so far is making for the power law
_FIRST_BOX = 2.0  # times z; in a wider one the optimiser may leap over a gap in the region, and lose its way
_LEAST_BOX, _WIDEST_BOX = 0.1, 16.0  # in standard errors
_MOST_LEGS = 20
_MOST_STEPS = 20  # in a leg; after that the axes are better found anew
_CREEP = 1e-3  # of the way come so far: a failed leg that gains less is only following a ridge towards a limit
_SETTLED = 1e-5  # a little above the noise in the log-likelihood


@dataclass(frozen=True, eq=False)
class Position:
    space: "ParameterSpace"
    place: Floats
    loglik: float

    @property
    def point(self) -> Point:
        return self.space.point(self.place)

    @cached_property
    def axes(self) -> Floats:
        return self.space.error_axes(self.place)

    def axis_ends(self, floor: float) -> list["Position"]:
        """The edge of the region, on both sides of each axis."""
        return [self.edge(side * axis, floor) for axis in self.axes.T for side in (1, -1)]

    def edge(self, direction: Floats, floor: float) -> "Position":
        """The last point on this line that lies above the floor."""
        inside, near, far = self, 0.0, _WIDEST_BOX
        for _ in range(_BISECTIONS):
            middle = (near + far) / 2
            place = self.place + middle * direction
            loglik = float(self.space.logliks([self.space.point(place)])[0])
            if loglik >= floor:
                inside, near = Position(self.space, place, loglik), middle
            else:
                far = middle
        return inside

    def is_near(self, other: "Position") -> bool:
        same_model = self.space.model is other.space.model and self.place.size == other.place.size
        return same_model and np.allclose(self.place, other.place, rtol=0, atol=_NEAR)


class ParameterSpace:
    """A model's free parameters, in the search's coordinates."""

    def __init__(self, problem: Problem) -> None:
        self.model, self._fixed, self._transforms = problem.model, problem.fixed, problem.transforms
        self._problem = problem
        self._samples = Samples.of([problem.likelihood], Precision.FINER)

    def coordinates(self, point: Point) -> Floats:
        return np.array([each.coordinate(point.values[name]) for name, each in self._transforms.items()])

    def point(self, coordinates: Floats) -> Point:
        free = {name: each.value(at) for (name, each), at in zip(self._transforms.items(), coordinates, strict=True)}
        return Point(self.model, {**self._fixed, **free})

    def logliks(self, points: list[Point]) -> Floats:
        """Of points close together. They share one quadrature grid, so that their differences are smooth."""
        columns = {name: np.array([point.values[name] for point in points])[:, None, None] for name in points[0].values}
        return logliks(self.model, self._samples, columns, Precision.FINER)[:, 0]

    def narrowing(self, start: Floats, end: Floats) -> float:
        """How many times narrower a descendant's parent has become, on its way to the power law."""
        concentration = self._problem.way_to_power_law
        if concentration is None:
            return 1.0
        before, after = (concentration.spread(self.point(place).values[concentration.name]) for place in (start, end))
        return before / after if after else math.inf

    def at_closed_ends(self, coordinates: Floats) -> Flags:
        closed = np.array([each.edge(-1) == 0 for each in self._transforms.values()])
        return np.asarray(closed & (np.abs(coordinates) < 2 * _NEAR))

    def error_axes(self, centre: Floats) -> Floats:
        """Columns about one standard error long, but no longer than 1, along the axes of the Hessian."""
        information = newton.information(lambda rows: self.logliks([*map(self.point, rows)]), centre, _CURVATURE_STEP)
        if not np.isfinite(information).all():  # a wall is near
            return _NEAR * np.eye(centre.size)
        curvature, directions = np.linalg.eigh(information)
        return np.asarray(directions / np.sqrt(np.maximum(np.abs(curvature), 1.0)))


class ConstrainedClimb:
    """A search for the greatest `excess` among the points whose log-likelihood is above a `floor`, up to `top`.

    It gives up if it is only creeping towards the power law, and is short of the excess that is known `at_limit`.
    """

    def __init__(self, start: Position, excess: Measure, floor: float, radius: float, top: float, at_limit: float):
        self._space, self._start, self._excess = start.space, start.place, excess
        self._floor, self._radius, self._top, self._at_limit = floor, radius, top, at_limit
        self._best = -math.inf

    def climb(self) -> float:
        """The optimiser runs in legs, each within a box that grows while they gain and shrinks when one fails."""
        self._best_at = start = self._start
        self._evaluate(start[None])
        centre, box = self._first_centre(start), _FIRST_BOX * self._radius
        for _ in range(_MOST_LEGS):
            before = self._best
            outcome = self._leg(centre, box)
            least_gain = max(_SETTLED, _CREEP * abs(self._best)) if outcome == "failed" else _SETTLED
            has_moved = self._best - before > least_gain
            if outcome == "at edge" or self._best >= self._top or self._is_futile():
                return self._best
            if not has_moved and (outcome != "failed" or box < _LEAST_BOX):
                return self._best
            centre = self._best_at
            box = min(2 * box, _WIDEST_BOX) if has_moved else box / 4
        return self._top  # it is still rising, so no bound can be vouched for

    def _is_futile(self) -> bool:
        return self._best <= self._at_limit + _SLACK and self._space.narrowing(self._start, self._best_at) > _NARROWING

    def _stop_if_futile(self, _: Floats) -> None:
        if self._is_futile():
            raise StopIteration

    def _first_centre(self, start: Floats) -> Floats:
        """A closed end of a range is level in its coordinate, so a search that started there would never leave it."""
        at_end = self._space.at_closed_ends(start)
        for offset in _OFFSETS if at_end.any() else ():
            centre = np.where(at_end, offset, start)
            if self._evaluate(centre[None])[1, 0] > 0:
                return centre
        return start

    def _leg(self, centre: Floats, box: float) -> Literal["at edge", "within", "failed"]:
        """One run of the optimiser, in units of the standard errors at `centre`."""
        from scipy.optimize import minimize

        axes, size = self._space.error_axes(centre), centre.size

        @cache
        def values(*move: float) -> Floats:
            """The excess, and the room above the floor."""
            return self._evaluate(centre + np.array([move]) @ axes.T)[:, 0]

        @cache
        def slopes(*move: float) -> Floats:
            """Of both. Most calls come from the line search, which needs none."""
            moves = np.vstack([move, move + _SLOPE_STEP * np.eye(size)])
            near = self._evaluate(centre + moves @ axes.T)
            return (near[:, 1:] - near[:, :1]) / _SLOPE_STEP

        start = np.zeros(size)
        steepness = float(np.linalg.norm(slopes(*start)[0]))
        weight = -self._radius / max(steepness, _SETTLED**2)  # so that the first step ends near the edge
        result = minimize(
            lambda move: weight * values(*move)[0],
            start,
            jac=lambda move: weight * slopes(*move)[0],
            method="SLSQP",
            bounds=[(-box, box)] * size,
            constraints={"type": "ineq", "fun": lambda move: values(*move)[1], "jac": lambda move: slopes(*move)[1]},
            callback=self._stop_if_futile,
            options={"maxiter": _MOST_STEPS, "ftol": _SLACK},
        )
        if not result.success:
            return "failed"
        is_at_edge = abs(values(*result.x)[1]) < _SLACK and np.abs(result.x).max() < box - _NEAR
        return "at edge" if is_at_edge else "within"

    def _evaluate(self, places: Floats) -> Floats:
        """A row of excesses, and a row of heights above the floor. The best place within the region is noted."""
        points = [self._space.point(place) for place in places]
        room = np.fmax(self._space.logliks(points) - self._floor, -_WORST_DROP)
        excess = np.array([self._excess(point) for point in points])
        if room[0] > -_SLACK and excess[0] > self._best:
            self._best, self._best_at = float(excess[0]), places[0]
        return np.array([excess, room])
