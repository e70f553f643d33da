"""The profile log-likelihood: the greatest with one parameter held."""

import math
from collections.abc import Sequence

import numpy as np

from numeric.search import family, parts, starts
from numeric.search.climb import ascent
from numeric.search.climb.maximum import Maximum, evaluate
from numeric.search.family import Values
from numeric.search.likelihood.loglik import Precision
from numeric.search.limits import approaches
from numeric.search.limits.power_law import limit_of
from numeric.search.maxima import find_maxima
from numeric.search.problem import Problem
from numeric.search.result import Result

_RIDGE_STARTS = 2  # with xi held there is at most a hump on each side of the one that the last climb found


class Profile:
    """Each maximum found is a start for its neighbours. A height that is well below `floor` is only rough."""

    def __init__(self, result: Result, name: str, floor: float = -math.inf) -> None:
        self.result, self.name, self.floor = result, name, floor
        self._solved = [result.maximum.values] if self._is_own(result.maximum) else []
        self._heights: dict[float, float] = {}

    @np.errstate(all="ignore")
    def __call__(self, value: float) -> float:
        if value not in self._heights:
            self._heights[value] = self._height(value)
        return self._heights[value]

    @np.errstate(all="ignore")
    def values_above_floor(self) -> list[float]:
        """The parameter at each proper maximum that is high enough; or, with none, a value on the way to one."""
        result, maxima = self.result, self.result.maxima
        found = [each for each in (result.maximum, *maxima.local, maxima.parent, maxima.limit) if each]
        proper = [each for each in found if each.loglik > self.floor and not each.is_degenerate]
        values = [value for each in proper if (value := self._value_at(each)) is not None]
        if values:
            return values
        if result.settled:
            return [result.settled[self.name]]
        last_resort = maxima.ridge[-1] if maxima.ridge else family.central_values(result.problem.model)
        return [last_resort[self.name]]

    def _value_at(self, maximum: Maximum) -> float | None:
        """The parameter at a maximum, unless that is the fit of a limit law in which it has no meaning."""
        model = self.result.problem.model
        if self._is_own(maximum):
            return parts.in_order(maximum).values[self.name]
        if maximum is self.result.maxima.limit:
            return maximum.values.get(self.name)
        if self.name in model.named("shape", "scale"):
            return None
        at_parent = {} if maximum.problem.model.construction == "power" else family.parent_values(model)
        return {**maximum.values, **at_parent}[self.name]

    def _is_own(self, maximum: Maximum) -> bool:
        return maximum.problem.model is self.result.problem.model

    def _height(self, value: float) -> float:
        name, maxima = self.name, self.result.maxima
        problem = self.result.problem.holding({name: value})
        is_gain = name == family.gain_parameter(problem.model)
        if is_gain and value == 0 and maxima.parent:
            return maxima.parent.loglik
        nearest = sorted(self._solved, key=lambda values: abs(values[name] - value))[:1]
        if is_gain:
            on_ridge = self._likeliest_on_ridge(problem, value)
            found = approaches.maxima_and_limits(problem, [*nearest, *on_ridge], self.floor)
            limit = limit_of(problem, next(iter(ascent.by_height(found)), None))
        else:
            afresh = find_maxima(problem)
            found = ascent.local_maxima(problem, nearest)
            found, limit = [*found, *(each for each in afresh.all if each is not afresh.limit)], afresh.limit

        best = next((each for each in ascent.by_height(found) if not each.is_degenerate), None)
        if best and self._is_own(best):
            self._solved.append(best.values)
        heights = [-math.inf]
        for each in ascent.by_height(each for each in (best, limit) if each):
            if each.loglik > max(heights):
                is_worth_it = each.loglik > self.floor - ascent.HOPELESS
                heights.append(ascent.confirmed(each).loglik if is_worth_it else each.loglik)
        return max(heights)

    def _likeliest_on_ridge(self, problem: Problem, xi: float) -> Sequence[Values]:
        maxima = self.result.maxima
        known = [*maxima.ridge, *(each.values for each in maxima.all if self._is_own(each))]
        sets = [*known, *(starts.with_gain(problem, values, xi) for values in known)]
        heights = np.array(evaluate(problem, sets, Precision.ROUGH))
        return [sets[i] for i in np.argsort(-heights)[:_RIDGE_STARTS]]
