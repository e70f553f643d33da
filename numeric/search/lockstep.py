"""Running the climbs of many searches together.

A search is written as a generator: plain sequential code that yields wherever it needs climbs. `together` advances
several searches side by side, and `run` hands all the climbs that are alike to one call of Newton's method. So the same
code fits one sample, or a hundred resamples at little more cost in calls.
"""

import math
from collections import defaultdict
from collections.abc import Generator, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

import numpy as np

from numeric.lifedata.data import Floats
from numeric.search import degeneracy, loglik, newton
from numeric.search.likelihood import Values
from numeric.search.loglik import Rule
from numeric.search.problem import Batch, Problem

Answer = TypeVar("Answer")

FINISHED = 1e-9  # a climb that can gain no more is within 5e-5 standard errors of its maximum
_EXTREME = 1e-280  # one long step from the end of the floats
_FEW_ROWS, _MOST_PADDING = 100, 4  # samples that step together are padded to the longest, by at most this factor
_LEAST_CURVATURE = 1e-6  # the differences cannot tell less from none


@dataclass(frozen=True)
class Method:
    """How to climb. With no steps, a start is only evaluated."""

    rule: Rule = Rule.FINE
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
    slope: Floats = field(repr=False)
    curvature: Floats = field(repr=False)
    radius: float = field(repr=False)
    correction: float | None = None  # what the problem's referee added to `loglik`, once it has been asked
    summit: float = -math.inf  # where its ridge was seen to level off, further out than the referee can go

    @property
    def height(self) -> float:
        """The log-likelihood by the climb's own rule, which is the one to compare with further climbs."""
        return self.loglik - (self.correction or 0.0)

    @property
    def is_confirmed(self) -> bool:
        return self.correction is not None

    @property
    def noise(self) -> float:
        """By about how much the climb's own rule may be out."""
        return loglik.noise(self.problem.model, self.method.rule)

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
        batch = Batch([self.problem] * count, [self.values] * count, self.free, Rule.ROUGH, self.method.anchored)
        return batch.values(self.point + steps)


Start = Values | Maximum  # the latter brings the shape of the surface along


@dataclass(frozen=True)
class Climb:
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


Task = Generator[list[Climb], list[list[Maximum]], Answer]


def climb(problem: Problem, starts: Sequence[Start], method: Method, held: Sequence[str] = ()) -> Task[list[Maximum]]:
    """The end of a climb from each start, with the `held` parameters kept at the start's values."""
    if not starts:
        return []
    free = tuple(name for name in problem.transforms if name not in held) if method.steps else ()
    (maxima,) = yield [Climb(problem, starts, free, method)]
    return maxima


def evaluate(problem: Problem, sets: Sequence[Values], rule: Rule) -> Task[list[float]]:
    """The log-likelihood of each set of values."""
    found = yield from climb(problem, sets, Method(rule, steps=0))
    return [each.loglik for each in found]


def together(tasks: Sequence[Task[Answer]]) -> Task[list[Answer]]:
    """The answers of tasks that are advanced side by side."""
    answers: dict[int, Answer] = {}
    replies: dict[int, list[list[Maximum]] | None] = dict.fromkeys(range(len(tasks)))
    while True:
        requests = {}
        for i, reply in replies.items():
            try:
                requests[i] = next(tasks[i]) if reply is None else tasks[i].send(reply)
            except StopIteration as stop:
                answers[i] = stop.value
        if not requests:
            return [answers[i] for i in range(len(tasks))]
        found = iter((yield [each for climbs in requests.values() for each in climbs]))
        replies = {i: [next(found) for _ in climbs] for i, climbs in requests.items()}


def run(task: Task[Answer]) -> Answer:
    """Do a task's climbs until it has its answer."""
    with np.errstate(all="ignore"):
        try:
            climbs = next(task)
            while True:
                climbs = task.send(_answers(climbs))
        except StopIteration as stop:
            answer: Answer = stop.value
            return answer


def _answers(climbs: Sequence[Climb]) -> list[list[Maximum]]:
    kinds: dict[Hashable, list[int]] = defaultdict(list)
    for i, each in enumerate(climbs):
        kinds[each.kind].append(i)
    answers: list[list[Maximum]] = [[] for _ in climbs]
    for members in kinds.values():
        maxima = iter(_climb_together([climbs[i] for i in members]))
        for i in members:
            answers[i] = [next(maxima) for _ in climbs[i].starts]
    return answers


def _climb_together(climbs: Sequence[Climb]) -> list[Maximum]:
    free, method = climbs[0].free, climbs[0].method
    problems = [each.problem for each in climbs for _ in each.starts]
    starts = [start for each in climbs for start in each.starts]
    sets = [start.values if isinstance(start, Maximum) else start for start in starts]
    batch = Batch(problems, sets, free, method.rule, method.anchored)
    chains = _chains_at(batch.points(), problems, starts, free, method)
    if free:
        noise = loglik.noise(problems[0].model, method.rule)
        exact = method.tolerance <= FINISHED
        chains = newton.maximise(
            batch.logliks, chains, tolerance=method.tolerance, steps=method.steps, noise=noise, exact=exact
        )
    else:
        chains.value = batch.logliks(chains.point[None], chains.index)[0]
        chains.converged = chains.value > -math.inf
    values = _values_at_end(batch, chains) if free else batch.starts
    heights, converged, paces = chains.value.tolist(), chains.converged.tolist(), chains.pace.tolist()
    is_clear = (chains.converged & (chains.curvature > newton.LEVEL).all(axis=1)).tolist()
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
            point=chains.point[i],
            directions=chains.directions[i],
            slope=chains.slope[i],
            curvature=chains.curvature[i],
            radius=chains.radius[i],
        )
        for i, start in enumerate(starts)
    ]


def _values_at_end(batch: Batch, chains: newton.Chains) -> list[dict[str, float]]:
    """A last step that was taken on trust is taken back if it left the floats."""
    values = batch.values(chains.point)
    is_lost = np.array([any(map(math.isnan, each.values())) for each in values]) & chains.converged
    if not is_lost.any():
        return values
    chains.take_back(is_lost)
    return batch.values(chains.point)


def _chains_at(
    points: Floats,
    problems: Sequence[Problem],
    starts: Sequence[Start],
    free: tuple[str, ...],
    method: Method,
) -> newton.Chains:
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
    return newton.Chains.at(points, directions, curvature, radius)
