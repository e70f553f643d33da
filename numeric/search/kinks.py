"""A parent that starts among the failures, as a power descendant's may.

The likelihood bends sharply, or has a kink, wherever that start passes a failure. So it has many maxima, and the start
is tried at the failures themselves.
"""

from collections.abc import Sequence

import numpy as np

from numeric.lifedata.data import Floats
from numeric.search import family
from numeric.search.climb import ascent
from numeric.search.climb.maximum import Maximum, Method, climb
from numeric.search.likelihood import curves
from numeric.search.likelihood.loglik import Precision
from numeric.search.problem import TOUCHING, Problem

_TRIED = 24  # failures in each look; the second look is between the first one's neighbours of the best
_FINISHED = 2  # of the highest in a look: a rough climb may put them in the wrong order
_AT_FAILURE = 1e-6  # as a share of its time
_FROM_AFAR = Method(Precision.ROUGH, tolerance=3e-3, steps=20)


def maxima_at_failures(problem: Problem, found: Sequence[Maximum]) -> list[Maximum]:
    """Any maxima that beat those found, from holding the parent's start at one failure after another."""
    start = _free_start(problem)
    proper = [each for each in found if each.problem is problem and not each.is_degenerate]
    if start is None or not proper or not curves.follows_from_parent(problem.model):
        return []
    best = ascent.by_height(proper)[0]
    times = _failure_times(problem) * (1 + TOUCHING)
    stride = -(-times.size // _TRIED)
    held = _held_at(problem, start, times[::stride], best)
    if held and stride > 1:
        place = int(times.searchsorted(held[0].values[start]))
        near = times[max(place - stride + 1, 0) : place + stride]
        held = _held_at(problem, start, near[:: 1 + near.size // _TRIED], held[0])
    held = climb(problem, [each.values for each in held[:_FINISHED]], Method(), held=[start])
    higher = [each.values for each in held if each.loglik > best.loglik + ascent.slack(best)]
    return ascent.finished(problem, higher)


def is_at_failure(maximum: Maximum) -> bool:
    """Whether the parent's start is held by the kink at a failure."""
    start = _free_start(maximum.problem)
    if start is None:
        return False
    return bool(np.isclose(_failure_times(maximum.problem), maximum.values[start], rtol=_AT_FAILURE, atol=0).any())


def has_join_at_failure(maximum: Maximum) -> bool:
    """Whether a join between two pieces of the law is held by the jump at a failure, where no climb converges."""
    model, likelihood = maximum.problem.model, maximum.problem.likelihood
    joins = set(model.named("location")) - family.support_ends(model, at_parent=True).keys()
    if not joins or likelihood.kinds[0] != "exact":
        return False
    times = _failure_times(maximum.problem)
    return any(np.isclose(times, maximum.values[join], rtol=_AT_FAILURE, atol=0).any() for join in joins)


def _held_at(problem: Problem, start: str, times: Floats, origin: Maximum) -> list[Maximum]:
    """The proper ends of the climbs, the highest first."""
    sets = [family.in_order(problem.model, {**origin.values, start: time}) for time in times.tolist()]
    reached = climb(problem, sets, _FROM_AFAR, held=[start])
    return [each for each in ascent.by_height(reached) if each.loglik > -np.inf and not each.is_degenerate]


def _free_start(problem: Problem) -> str | None:
    """The parameter at which the parent starts, if it can pass a failure. Under stress each row has its own start."""
    likelihood = problem.likelihood
    if family.gain_parameter(problem.model) is None or likelihood.design.covariates or likelihood.kinds[0] != "exact":
        return None
    ends = family.support_ends(problem.model, at_parent=True)
    starts = (name for name, side in ends.items() if side == "start")
    return next((name for name in starts if name in problem.ranges and name not in problem.ends), None)


def _failure_times(problem: Problem) -> Floats:
    return np.unique(problem.likelihood.terms[0].times[0])
