"""Finding every maximum that could be the highest.

A power descendant's maxima lie along one ridge. Both of its ends are fitted directly, and each hump between them is
climbed. Other models are climbed from starts across their range.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from numeric.search import family, kinks, parts, ridge, starts
from numeric.search.climb import ascent
from numeric.search.climb.maximum import Maximum, Method, Start, climb
from numeric.search.family import Values
from numeric.search.likelihood.loglik import Precision
from numeric.search.limits import approaches
from numeric.search.limits.power_law import limit_of
from numeric.search.problem import TIE, Problem

_DIRECTLY = Method(Precision.FINE, steps=15)  # with one shape, the first start nearly always leads to the only maximum
_SURE_CURVATURE = 0.1  # a maximum that is more level than this may not be the only one
_NARROWINGS = 1, 3, 9, 27  # of the parent, where a fixed xi may account for any share of the spread
_LAM_NEAR_PARENT = 30.0


@dataclass(frozen=True)
class Maxima:
    """What the search found. For a descendant, `parent` is the best with no flaws, and `limit` the best power law."""

    others: Sequence[Maximum]
    parent: Maximum | None = None
    limit: Maximum | None = None
    ridge: Sequence[Values] = ()
    slopes: Sequence[Maximum] = ()  # fits of the parent or the limit from which the likelihood rises: no maxima

    @property
    def all(self) -> list[Maximum]:
        return [each for each in (*self.others, self.parent, self.limit) if each and each.loglik > -math.inf]

    @property
    def local(self) -> list[Maximum]:
        """Those that are known to be local maxima, the highest first."""
        return ascent.by_height(each for each in self.all if each.converged and each not in self.slopes)

    def replacing(self, old: Maximum, new: Maximum) -> "Maxima":
        others, slopes = ([new if each is old else each for each in group] for group in (self.others, self.slopes))
        parent, limit = (new if each is old else each for each in (self.parent, self.limit))
        return Maxima(others, parent, limit, self.ridge, slopes)


def find_maxima(problem: Problem) -> Maxima:
    """Search the whole range of the free parameters."""
    at_parent = family.parent_values(problem.model)
    if at_parent.keys() <= problem.fixed.keys():
        maxima = _from_many_starts(problem)
        limit = limit_of(problem, max(maxima, key=lambda each: each.loglik, default=None))
        return Maxima(maxima, limit=limit)

    parents = _from_many_starts(problem.holding(at_parent))
    proper = [each for each in parents if not each.is_degenerate]
    parent = max(proper, key=lambda each: each.loglik + TIE * each.converged, default=None)
    lesser = [each for each in parents if each is not parent]
    limit = limit_of(problem, parent)
    start = None
    if parent:
        start = _in_own_terms(problem.holding(at_parent), parent)
    if parent is None or start is None or family.gain_parameter(problem.model) is None:
        near_parent = [{**start.values, **dict.fromkeys(at_parent, _LAM_NEAR_PARENT)}] if start else []
        maxima = _from_many_starts(problem, near_parent)
        return Maxima([*maxima, *lesser], parent, limit, slopes=parents)

    traced = ridge.trace(problem, start, limit)
    to_beat = max(each.loglik for each in (parent, limit) if each)
    # The ridge is traced in one shape only, and from a parent at a limit it may never leave level ground.
    if start.problem.shape_count > 1 or not start.is_clear:
        screened = starts.screened(problem, effort=0.5)
        maxima = approaches.maxima_and_limits(problem, [*traced.humps, *screened], to_beat)
        maxima += approaches.limits_with_edges(problem, maxima)
    elif problem.likelihood.is_sketched:
        maxima = ascent.local_maxima(problem, traced.humps, to_beat)
    else:
        maxima = ascent.finished(problem, traced.humps, to_beat)
    maxima += kinks.maxima_at_failures(problem, maxima)
    slopes = list(lesser)
    if traced.rises_from_parent:
        slopes.append(parent)
    if limit and not traced.rises_to_limit:
        slopes.append(limit)
    return Maxima([*maxima, *lesser], parent, limit, [each.values for each in traced.points], slopes)


def _in_own_terms(problem: Problem, found: Maximum) -> Maximum | None:
    """The maximum itself; or, for the fit of a limit law, the model at values that come near it and are not extreme."""
    if found.problem.model is problem.model:
        return found
    approach = approaches.approach_to(problem, found)
    assert approach is not None  # or that law would not have been fitted
    near = [values for values in approach.imitations(found) if approach.is_near(values)]
    return next(iter(climb(problem, near[:1], Method(steps=0))), None)


def _from_many_starts(problem: Problem, extra: Sequence[Values] = ()) -> list[Maximum]:
    gain = family.gain_parameter(problem.model)
    is_flawed = gain is not None and problem.fixed.get(gain) != 0
    matched = starts.matched(problem, _NARROWINGS if is_flawed else (1.0,))
    if problem.shape_count == 1 and not is_flawed and matched:
        first: Sequence[Start] = matched
        if problem.likelihood.is_sketched:
            first = climb(problem, matched, ascent.EXPLORING)
        (found,) = climb(problem, first, _DIRECTLY)
        if found.converged and found.curvature.min() > _SURE_CURVATURE:
            return [found]
    screened = starts.screened(problem)
    maxima = approaches.maxima_and_limits(problem, [*matched, *extra, *screened])
    if problem.model.exchangeable and all(each.is_degenerate for each in maxima):
        maxima += parts.as_one(problem, screened)
    return maxima
