"""Starting values from the model's typical ranges and the data's quantiles. They are the same on every run."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

import numpy as np

from numeric.lifedata.data import Floats
from numeric.model import Model, Parameter
from numeric.search import family, quantiles
from numeric.search.climb.maximum import evaluate
from numeric.search.family import Values
from numeric.search.likelihood import curves
from numeric.search.likelihood.loglik import Precision
from numeric.search.problem import Problem
from numeric.search.scheduler import batched

_TRIED, _CLIMBED = 16, 3  # starts for each free shape
_MANY_SHAPES = 3
_MORE_EFFORT = 3  # with so many shapes, or with parts, some of the many maxima lie far from the likeliest starts
_WIDENING, _MOST_TRIED = 8, 1600  # where none gives the data any chance, so many times more are tried, up to a limit
_CHANCE_OF_LONGEST = 0.01  # no start makes the longest life rarer: the likelihood falls off a cliff on that side
_MOST_GAIN = 1.2  # in spreads: the flaws alone would then spread the lives more than the data do
_FURTHER_OUT = 0.7  # some starts lie beyond a shape's typical range, by up to this share of it in logarithms
_TURNS = 1000  # so many that each shape has positions all along the range
_STEEPEST = 4.0  # the highest power of the cycle's number with which a discrete hazard is taken to rise
_LEAST_LEFT = 0.2  # of the data's spread, for the parent, whatever the flaws take up


def matched(problem: Problem, narrowings: Sequence[float] = (1.0,)) -> list[Values]:
    """Ordinary values that put the parent among the data, and make it so many times narrower than they are."""
    model, marks = problem.model, problem.likelihood.landmarks
    concentration = quantiles.concentration(model)
    if concentration is None or concentration.name in problem.fixed:
        return []
    ordinary = {**family.central_values(model), **marks.coefficients, **problem.fixed}
    values = [concentration.for_spread(marks.spread / narrowing) for narrowing in narrowings]
    return _centred(problem, [{**ordinary, concentration.name: value} for value in values])


def screened(problem: Problem, effort: float = 1.0) -> list[Values]:
    """The starts worth a climb, out of many."""
    model = problem.model
    size = problem.shape_count
    if model.named("weight", "location") or model.exchangeable:  # each can lie at many places among the data
        size *= 2
    has_many_maxima = family.has_parts(model) or len(model.named("shape")) >= _MANY_SHAPES
    if has_many_maxima and curves.has_quick_curves(model):
        effort *= _MORE_EFFORT
    tried = max(math.ceil(_TRIED * size * max(effort, 1)), 1)
    climbed = max(math.ceil(_CLIMBED * size * effort), 1)
    while True:
        sets = _spread_out(problem, tried)
        heights = np.array(evaluate(problem, sets, Precision.ROUGH))
        if (heights > -math.inf).any() or _WIDENING * tried > _MOST_TRIED:
            break
        tried *= _WIDENING
    ranked = [sets[i] for i in np.argsort(-heights) if heights[i] > -math.inf]

    # The likeliest starts are often alike, so half of the climbs begin further down the list.
    leading = (climbed + 1) // 2
    middling = ranked[leading : len(ranked) * 2 // 3]
    places = np.linspace(0, len(middling) - 1, min(climbed - leading, len(middling)))
    return [*ranked[:leading], *(middling[round(place)] for place in places)]


def _spread_out(problem: Problem, count: int) -> list[Values]:
    """About `count` sets of values that cover the model's range."""
    model, marks = problem.model, problem.likelihood.landmarks
    *positions, spare = _evenly_in_cube(count, len(model.parameters) + 1)
    columns = [_placed(problem, each, at, spare) for each, at in zip(model.parameters.values(), positions, strict=True)]
    rows = (dict(zip(model.parameters, row, strict=True)) for row in np.transpose(columns).tolist())
    sets: list[Values] = [{**family.in_order(model, row), **marks.coefficients, **problem.fixed} for row in rows]

    times = model.named("scale", "location")
    if len(times) > 1:
        return sets
    if not model.discrete:
        sets = [{**values, **dict.fromkeys(times, 1.0), **problem.fixed} for values in sets]
    elif not times:
        return [_with_small_chance(problem, values, at) for values, at in zip(sets, spare.tolist(), strict=True)]
    return _centred(problem, [*sets[1::2], *_as_wide_as_data(problem, sets[::2])])


def with_gain(problem: Problem, values: Values, xi: float) -> Values:
    """Another xi, with the parent lengthened to keep the mean of ln T."""
    gain = family.gain_name(problem.model)
    with suppress(*family.FAILURES):
        values = family.stretched(problem.model, values, math.exp(xi - values[gain]))
    return {**values, gain: xi}


@cache
def _evenly_in_cube(count: int, size: int) -> Floats:
    """Roberts's additive sequence, from the centre, with a row for each dimension."""
    root = 2.0
    for _ in range(30):  # of x^(size + 1) = x + 1
        root = (1 + root) ** (1 / (size + 1))
    return np.asarray((0.5 + np.outer(root ** -np.arange(1.0, size + 1), np.arange(count))) % 1)


def _placed(problem: Problem, parameter: Parameter, position: Floats, spare: Floats) -> Floats:
    """A parameter's values at positions from 0 to 1, in the data's unit of time."""
    model, marks = problem.model, problem.likelihood.landmarks
    share_failed = min(2 * marks.share, 1.0)
    side, origin = problem.ends.get(parameter.name), problem.origin
    if side == "start":
        return origin + (marks.first - origin) * family.inset(position)
    if side == "end":
        return np.asarray(origin + (marks.last - origin) / np.sqrt(family.inset(position)))
    if parameter.is_time:
        among_data = np.interp(position, np.linspace(0, 1, marks.quantiles.size), marks.quantiles)
        if parameter.role == "location":
            return np.asarray(among_data)
        beyond = share_failed ** -(position**2)  # a late part may lie well beyond the failures
        return np.asarray((among_data - origin) * beyond)
    if parameter.role == "weight" and model.defective:
        return np.asarray(0.99 * share_failed**position)
    if parameter.role == "weight":
        return np.asarray((0.05 + 0.9 * position) / math.sqrt(len(model.named("weight"))) * share_failed**spare)
    if parameter.name == family.gain_parameter(model):
        return _MOST_GAIN * marks.spread * family.inset(position)
    if parameter.typical[0] > 0 and (parameter.low, parameter.high) == (0, math.inf):
        position = position + _FURTHER_OUT * (2 * position - 1) ** 3
    return family.typical(parameter, position)


def _with_small_chance(problem: Problem, values: Values, position: float) -> Values:
    """With no scale, long lives need a small chance of failure in each cycle. The shapes take turns to be that."""
    shapes = [name for name in problem.model.named("shape") if name not in problem.fixed]
    if not shapes:
        return values
    name = shapes[int(_TURNS * position) % len(shapes)]
    chance = problem.likelihood.landmarks.median ** (-_STEEPEST * position**2)
    return {**values, name: values[name] * chance}


def _as_wide_as_data(problem: Problem, sets: Sequence[Values]) -> Sequence[Values]:
    """The sets, with the parent narrowed or widened to about the spread that the flaws leave to it."""
    concentration, gain = quantiles.concentration(problem.model), family.gain_parameter(problem.model)
    if concentration is None or concentration.name in problem.fixed or not sets:
        return sets
    wanted = problem.likelihood.landmarks.spread
    resized = []
    for values, spread in zip(sets, quantiles.centres_and_spreads(problem.model, sets)[1].tolist(), strict=True):
        if spread > 0:
            by_flaws = values[gain] / wanted if gain else 0.0
            factor = wanted * math.sqrt(max(1 - by_flaws**2, _LEAST_LEFT**2)) / spread
            (value,) = concentration.scaled(values[concentration.name], [factor])
            resized.append({**values, concentration.name: value})
    return resized


def _centred(problem: Problem, sets: Sequence[Values]) -> list[Values]:
    """The sets, stretched so that the right share of units has failed by the median failure."""
    model, likelihood = problem.model, problem.likelihood
    if not sets:
        return []
    marks, gain = likelihood.landmarks, family.gain_parameter(model)
    shares = marks.share, 1 - _CHANCE_OF_LONGEST / likelihood.units
    logs = batched(_log_quantiles, _QuantileRequest(model, sets, shares))
    centred: list[Values] = []
    for values, (at_median, at_longest) in zip(sets, logs, strict=True):
        shortened = -math.log(marks.share) * min(values[gain], _MOST_GAIN * marks.spread) if gain else 0.0
        shift = np.fmax(math.log(marks.median) - at_median + shortened, math.log(likelihood.longest) - at_longest)
        if math.isfinite(shift):
            with suppress(*family.FAILURES):
                centred.append({**family.stretched(model, values, math.exp(shift)), **problem.fixed})
    return centred


@dataclass(frozen=True)
class _QuantileRequest:
    kind: Model
    sets: Sequence[Values]
    shares: tuple[float, float]


def _log_quantiles(requests: Sequence[_QuantileRequest]) -> list[list[list[float]]]:
    """For each request, those of each of its sets."""
    model = requests[0].kind
    columns = quantiles.as_columns([values for each in requests for values in each.sets], model)
    shares = np.array([each.shares for each in requests for _ in each.sets])
    logs = iter(quantiles.log_quantiles(model, columns, shares, tolerance=quantiles.ROUGHLY).tolist())
    return [[next(logs) for _ in each.sets] for each in requests]
