"""The ridge of a power descendant's likelihood, and the humps on it.

Along the ridge the flaws take over from the parent as the cause of the spread in life. It runs from the parent (xi = 0)
to the power law, which is what is left when the parent has shrunk to a single life.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from numeric.search import family, quantiles, starts
from numeric.search.climb import ascent
from numeric.search.climb.maximum import Maximum, Method, climb, evaluate
from numeric.search.family import Values
from numeric.search.likelihood import loglik
from numeric.search.likelihood.loglik import Precision
from numeric.search.problem import TIE, Problem

_TRACING = Method(Precision.ROUGH, tolerance=0.1, steps=12)  # the last step, on trust, leaves about its square

_FIRST_WIDTHS = 0.96, 0.85, 0.67  # of the parent, as shares of its own fit's: about even steps in xi
_WIDTH_RATIO = 1.6  # from each later width to the next: no hump was seen to fit between two
_LEAST_WIDTH = 1e-4
_FEWEST_FAILURES = 20  # the ridge of a smaller sample is traced as far as for this many
_GAINS = 0.2, 0.45, 0.8, 1.3, 2.2, 4.0  # in spreads of the parent, where the ridge is traced by xi
_MEDIAN_SHIFT = 0.8  # the flaws lower the median of ln T by between xi·ln 2 and xi
_NEAR_TOP = 0.3  # a hump that hides between two points rises no more than this above them
_TINY_GAIN, _SMALL_GAIN = 0.003, 0.1  # in spreads: to see whether the ridge rises from the parent, and to climb from


@dataclass(frozen=True)
class Ridge:
    """Rough maxima along the ridge, in order from the parent's end, and the starts from which to climb its humps."""

    points: Sequence[Maximum]
    humps: Sequence[Values]
    rises_from_parent: bool
    rises_to_limit: bool


def trace(problem: Problem, parent: Maximum, limit: Maximum | None) -> Ridge:
    """All the points are climbed together, from guesses that lie between the two ends."""
    gain, concentration = family.gain_name(problem.model), quantiles.concentration(problem.model)
    centre, spread = _centre_and_spread(problem, parent.values)

    # Any further shapes stay as the parent has them. Setting them free is left to the climbs from the humps.
    others = [name for name in problem.model.named("shape") if concentration and name != concentration.name]
    by_width: list[Maximum] = []
    if concentration and concentration.name not in problem.fixed:
        guesses = _narrowed(problem, concentration, parent.values, centre, spread, limit)
        by_width = climb(problem, guesses, _TRACING, held=[concentration.name, *others])
    by_gain: list[Maximum] = []
    if not by_width or problem.fixed or not parent.is_clear:
        further = [starts.with_gain(problem, parent.values, share * spread) for share in _GAINS]
        by_gain = climb(problem, further, _TRACING, held=[gain, *others])

    at_parent, at_limit = _rough_height(parent), _rough_height(limit)
    rises = _rises_from(problem, parent, _TINY_GAIN * spread)
    points = [*by_gain, *by_width]
    # A parent that is held at its width cannot collapse, so those points need no check.
    highest = ascent.highest_proper(points) if by_gain else max(each.loglik for each in points)
    top = max(at_parent, at_limit, highest)

    humps = _humps(problem, by_gain, at_parent, -math.inf, top)
    humps += _humps(problem, by_width, at_parent, at_limit, top)
    falls_again = points[0].loglik < at_parent + loglik.noise(problem.model, Precision.ROUGH)
    if rises and falls_again and at_parent > top - ascent.rough_margin(problem):
        humps.append(starts.with_gain(problem, parent.values, _SMALL_GAIN * spread))
    found = [each for each in points if each.loglik > -math.inf]
    return Ridge(found, humps, rises, rises_to_limit=points[-1].loglik <= at_limit)


def _centre_and_spread(problem: Problem, parent: Values) -> tuple[float, float]:
    """Of ln T under the fitted parent, or else in the data."""
    (centre,), (spread,) = quantiles.centres_and_spreads(problem.model, [parent])
    if 0 < spread < math.inf:
        return float(centre), float(spread)
    marks = problem.likelihood.landmarks
    return math.log(marks.median), marks.spread


def _widths(failures: int) -> list[float]:
    least = max(ascent.LAST_GAP / max(failures, _FEWEST_FAILURES), _LEAST_WIDTH)
    widths = list(_FIRST_WIDTHS)
    while widths[-1] / _WIDTH_RATIO > least:
        widths.append(widths[-1] / _WIDTH_RATIO)
    return widths


def _narrowed(
    problem: Problem,
    concentration: quantiles.Concentration,
    parent: Values,
    centre: float,
    spread: float,
    limit: Maximum | None,
) -> list[Values]:
    """Guesses at the ridge with ever narrower parents.

    ln T = ln X - xi·E, with E exponential. So as the parent X narrows, xi takes up the variance and the median of X
    makes up the mean. But X must still reach the longest life, so it shrinks towards the limit's.
    """
    model, name = problem.model, concentration.name
    values = dict.fromkeys(concentration.scaled(parent[name], _widths(problem.likelihood.failures)))
    sets = [{**parent, name: value} for value in values]
    centres, spreads = quantiles.centres_and_spreads(model, sets)
    last_xi, last_shift = spread, _MEDIAN_SHIFT * spread
    if limit:
        last_xi = min(limit.values["xi"], ascent.VISIBLE_GAIN * max(spread, problem.likelihood.landmarks.spread))
        last_shift = math.log(limit.values["scale"]) - centre

    guesses: list[Values] = []
    for narrowed, own_centre, width in zip(sets, centres.tolist(), (spreads / spread).tolist(), strict=True):
        if not 0 < width < 1:
            continue
        taken_up = math.sqrt(1 - width**2)
        xi = max(taken_up * min(spread, last_xi), (1 - width) * last_xi)
        shift = max(taken_up * min(_MEDIAN_SHIFT * spread, last_shift), (1 - width) * last_shift)
        if limit:  # the longest life is the greatest of those that lie within the parent's own spread of it
            nearby = problem.likelihood.failures * width * spread / last_xi
            shift = max(shift, last_shift - width * spread * math.log1p(nearby))
        with suppress(*family.FAILURES):
            moved = family.stretched(model, narrowed, math.exp(centre + shift - own_centre))
            guesses.append({**moved, family.gain_name(model): xi})
    return guesses


def _rough_height(end: Maximum | None) -> float:
    """The log-likelihood of an end of the ridge, on the same rows as its points."""
    if end is None:
        return -math.inf
    if not end.problem.likelihood.is_sketched:
        return end.loglik
    (height,) = evaluate(end.problem, [end.values], Precision.ROUGH)
    return height


def _rises_from(problem: Problem, parent: Maximum, xi: float) -> bool:
    """The slope in xi vanishes at 0 once the scale is refitted, so only a finite step shows the way."""
    gain = family.gain_name(problem.model)
    if problem.fixed.keys() & problem.model.parameters.keys():
        (beside,) = climb(problem, [{**parent.values, gain: xi}], ascent.FINISHING, held=[gain])
        return beside.loglik > parent.height
    (height,) = evaluate(problem, [starts.with_gain(problem, parent.values, xi)], Precision.FINE)
    return height > parent.height


def _humps(problem: Problem, points: Sequence[Maximum], before: float, after: float, top: float) -> list[Values]:
    """The points that are higher than their neighbours, and any others so near the top that a hump may hide by them."""
    heights = [before, *(each.loglik for each in points), after]
    floor = top - ascent.rough_margin(problem)
    places = range(1, len(heights) - 1)
    chosen = [i for i in places if heights[i] > max(heights[i - 1] + TIE, heights[i + 1], floor)]
    humps = [points[i - 1].values for i in chosen]
    for i in places:
        if heights[i] > top - _NEAR_TOP and not any(abs(i - other) <= 1 for other in chosen):
            chosen.append(i)
            humps.append(points[i - 1].values)
    return humps
