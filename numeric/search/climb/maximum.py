"""One climb from each of some starts, and the maximum at which it ends."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from numeric.lifedata.data import Floats
from numeric.search.climb import degeneracy, newton
from numeric.search.family import Values
from numeric.search.likelihood import loglik
from numeric.search.likelihood.loglik import Precision
from numeric.search.problem import Batch, Problem
from numeric.search.scheduler import batched

FINISHED = 1e-9  # a climb that can gain no more is within 5e-5 standard errors of its maximum
_EXTREME = 1e-280  # one long step from the end of the floats
_FEW_ROWS, _MOST_PADDING = 100, 4  # samples that step together are padded to the longest, by at most this factor
_LEAST_CURVATURE = 1e-6  # the differences cannot tell less from none


@dataclass(frozen=True)
class Method:
    """How to climb. With no steps, a start is only evaluated."""

    precision: Precision = Precision.FINE
    tolerance: float = FINISHED
    steps: int = 60
    anchored: bool = False


@dataclass(frozen=True, eq=False)
class Maximum:
    """The end of a climb: a local maximum in the `free` parameters, if it converged."""

    problem: Problem = field(repr=False)
    values: Values
    loglik: float
    free: tuple[str, ...]
    method: Method
    converged: bool
    is_clear: bool  # it converged, and leaves no parameter uncertain by a factor of a thousand
    pace: float  # the gain of a step, lately
    start: Values = field(repr=False)
    point: Floats = field(repr=False)
    directions: Floats = field(repr=False)  # the Hessian's axes, as columns
    curvature: Floats = field(repr=False)
    radius: float = field(repr=False)
    correction: float | None = None  # what was added to `loglik` when it was confirmed
    supremum: float = -math.inf  # where its ridge was seen to level off, further out than it can be confirmed

    @property
    def height(self) -> float:
        """The log-likelihood at the climb's own precision, which is the one to compare with further climbs."""
        return self.loglik - (self.correction or 0.0)

    @property
    def is_confirmed(self) -> bool:
        return self.correction is not None

    @property
    def noise(self) -> float:
        """By about how much the log-likelihood may be out, at the climb's own precision."""
        return loglik.noise(self.problem.model, self.method.precision)

    @cached_property
    def is_degenerate(self) -> bool:
        """Whether it owes its height to a spike, or an infinite density, at a few observations."""
        return degeneracy.is_degenerate(self.problem, self.values, self.is_clear)

    @property
    def is_extreme(self) -> bool:
        """Whether a parameter is so near the end of the floats that this may be all that stopped the climb."""
        sizes = [abs(self.values[name]) for name in self.free if self.problem.transforms[name].span == "(0, inf)"]
        return not all(_EXTREME < size < 1 / _EXTREME for size in sizes)

    @property
    def error_axes(self) -> Floats | None:
        """The Hessian's axes as rows, each one standard error long, if this is a smooth maximum."""
        if not (self.free and self.converged and self.curvature.min() > _LEAST_CURVATURE):
            return None
        return np.asarray((self.directions / np.sqrt(self.curvature)).T)

    def moved(self, steps: Floats) -> list[dict[str, float]]:
        """The parameters after each of these steps in the coordinates."""
        count = len(steps)
        batch = Batch([self.problem] * count, [self.values] * count, self.free, Precision.ROUGH, self.method.anchored)
        return batch.values(self.point + steps)


Start = Values | Maximum  # the latter brings the shape of the surface along


@dataclass(frozen=True)
class _Request:
    """A request for the maximum above each start."""

    problem: Problem
    starts: Sequence[Start]
    free: tuple[str, ...]
    method: Method

    @property
    def kind(self) -> Hashable:
        """Climbs of one kind can step together."""
        problem, likelihood = self.problem, self.problem.likelihood
        spans = tuple(problem.transforms[name].span for name in self.free)
        size = int(math.log(max(len(likelihood.data.count), _FEW_ROWS), _MOST_PADDING))
        return problem.model, self.free, spans, self.method, likelihood.kinds, likelihood.design, size


def climb(problem: Problem, starts: Sequence[Start], method: Method, held: Sequence[str] = ()) -> list[Maximum]:
    """The end of a climb from each start, with the `held` parameters kept at the start's values."""
    if not starts:
        return []
    free = tuple(name for name in problem.transforms if name not in held) if method.steps else ()
    return batched(_climb_all, _Request(problem, starts, free, method))


def evaluate(problem: Problem, sets: Sequence[Values], precision: Precision) -> list[float]:
    """The log-likelihood of each set of values."""
    found = climb(problem, sets, Method(precision, steps=0))
    return [each.loglik for each in found]


def _climb_all(requests: Sequence[_Request]) -> list[list[Maximum]]:
    problems = [each.problem for each in requests for _ in each.starts]
    starts = [start for each in requests for start in each.starts]
    maxima = iter(_maxima(problems, starts, requests[0].free, requests[0].method))
    return [[next(maxima) for _ in each.starts] for each in requests]


def _maxima(
    problems: Sequence[Problem], starts: Sequence[Start], free: tuple[str, ...], method: Method
) -> list[Maximum]:
    sets = [start.values if isinstance(start, Maximum) else start for start in starts]
    batch = Batch(problems, sets, free, method.precision, method.anchored)
    points = batch.points()

    def climbed(objective: newton.Objective) -> newton.Iterates:
        climbs = _iterates_at(points.copy(), problems, starts, free, method)
        if not free:
            climbs.value = objective(points[None], climbs.index)[0]
            climbs.converged = climbs.value > -math.inf
            return climbs
        noise, exact = loglik.noise(problems[0].model, method.precision), method.tolerance <= FINISHED
        return newton.maximise(
            objective, climbs, tolerance=method.tolerance, steps=method.steps, noise=noise, exact=exact
        )

    # Rounding error can be of any height, but makes no smooth hill. If a climb ends in it, it is walled off.
    climbs = climbed(batch.logliks)
    is_on_hill = climbs.is_smooth & (climbs.curvature > newton.LEVEL).all(axis=1)
    doubtful = np.flatnonzero((climbs.value > -math.inf) & ~is_on_hill)
    if batch.is_only_rounding(climbs.point[doubtful], doubtful).any():
        climbs = climbed(batch.sound_logliks)
    values = _values_at_end(batch, climbs) if free else batch.starts
    heights, converged, paces = climbs.value.tolist(), climbs.converged.tolist(), climbs.pace.tolist()
    is_clear = (climbs.converged & (climbs.curvature > newton.LEVEL).all(axis=1)).tolist()
    return [
        Maximum(
            problem=problems[i],
            values=values[i],
            loglik=heights[i],
            free=free,
            method=method,
            converged=converged[i],
            is_clear=is_clear[i],
            pace=paces[i],
            start=start.start if isinstance(start, Maximum) else start,
            point=climbs.point[i],
            directions=climbs.directions[i],
            curvature=climbs.curvature[i],
            radius=climbs.radius[i],
        )
        for i, start in enumerate(starts)
    ]


def _values_at_end(batch: Batch, climbs: newton.Iterates) -> list[dict[str, float]]:
    """A last step that was taken on trust is taken back if it left the floats."""
    values = batch.values(climbs.point)
    is_lost = np.array([any(map(math.isnan, each.values())) for each in values]) & climbs.converged
    if not is_lost.any():
        return values
    climbs.take_back(is_lost)
    return batch.values(climbs.point)


def _iterates_at(
    points: Floats,
    problems: Sequence[Problem],
    starts: Sequence[Start],
    free: tuple[str, ...],
    method: Method,
) -> newton.Iterates:
    """With no climb to go by, a shape is known to about 1/√failures, and a time to that share of the spread."""
    shapes = problems[0].model.named("shape", "weight", "construction")
    failures = np.array([[problem.likelihood.failures] for problem in problems])
    spreads = np.array([[min(problem.spread, 1.0)] for problem in problems])
    curvature = failures / np.where([name in shapes for name in free], 1.0, spreads**2)
    directions = np.zeros((len(points), len(free), len(free))) + np.eye(len(free))
    radius = np.ones(len(points))
    for i, start in enumerate(starts):
        if isinstance(start, Maximum) and start.free == free and start.method.anchored == method.anchored:
            directions[i], curvature[i] = start.directions, start.curvature
            if start.method == method:
                radius[i] = start.radius
    return newton.Iterates.at(points, directions, curvature, radius)
