"""Finding every maximum that could be the highest.

A power descendant's maxima lie along one ridge, on which the flaws take over from the parent as the cause of
the spread in life. It runs from the parent (xi = 0) to the limit law. Both ends are fitted directly, the ridge is
walked between them, and each hump on it is climbed. Other models are climbed from starts across their range.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from numeric.lifedata.data import Floats
from numeric.search import family, starts
from numeric.search.collapse import has_spike, is_degenerate
from numeric.search.likelihood import Values
from numeric.search.problem import RIVAL, TIE, LimitProblem, Peak, Problem

_ROUGH = 0.2  # on the ridge, stop after a step that promised less than this: what is left is about its square
_FINE = 0.003  # the same near the top, where small differences decide
_NEAR = 0.6  # how far below the top that is
_HOPELESS = 12.0  # no hump rises this far between two points of the ridge


@dataclass(frozen=True)
class Survey:
    """The maxima found, in no order, with the two ends of a descendant's ridge and the points along it."""

    peaks: list[Peak]
    parent: Peak | None = None
    limit: Peak | None = None
    ridge: Sequence[Values] = ()
    lesser_ends: Sequence[Peak] = ()  # ends of the ridge from which it rises, and which so are no maxima

    def summits(self) -> list[Peak]:
        """The peaks that are known to be local maxima."""
        peaks = [peak for peak in [*self.peaks, self.limit] if peak and peak.summit.converged]
        return [peak for peak in peaks if not any(peak is end for end in self.lesser_ends)]


def survey(problem: Problem) -> Survey:
    """Search the whole range of the free parameters."""
    at_parent = family.parent_values(problem.model)
    if not at_parent or at_parent.keys() <= problem.fixed.keys():
        return Survey(_from_many_starts(problem), limit=fit_limit(problem))
    parents = _from_many_starts(problem.holding(at_parent))
    parent = max((peak for peak in parents if not is_degenerate(peak)), key=_rank, default=None)
    gain = family.gain_parameter(problem.model)
    if gain is None or parent is None:
        near_parent = [{**peak.values, name: 30.0} for peak in [parent] if peak and not gain for name in at_parent]
        peaks = [*_from_many_starts(problem, near_parent), *parents]
        return Survey(peaks, parent, fit_limit(problem, parent), lesser_ends=parents)
    limit = fit_limit(problem, parent)
    ridge = _walk(problem.sketch, gain, parent, limit)
    peaks = _climb_humps(problem, gain, parent, limit, ridge)
    if _choices(problem.holding(at_parent)) > 1:  # the ridge was walked in one shape only
        peaks += _from_many_starts(problem, effort=0.5)
    lesser = [peak for peak in parents if peak is not parent or _rises_from(problem, gain, parent)]
    if limit and ridge and ridge[-1].loglik > limit.loglik:
        lesser.append(limit)
    return Survey([*peaks, *parents], parent, limit, [point.values for point in ridge], lesser)


def _way_to_limit(problem: Problem) -> family.Sharpener | None:
    """The free parameter that takes the model to the limit law, if the fixed ones let it get there."""
    model = problem.model
    gain = family.gain_parameter(model)
    sharpener = family.sharpener(model) if gain else None
    if not gain or not sharpener or sharpener.name in problem.fixed or problem.fixed.get(gain) == 0:
        return None
    held = problem.fixed.keys() & (model.parameters.keys() - {gain})
    if held and not (model.scale_family and ("scale" not in held or sharpener.scale_limit == 1)):
        return None
    return sharpener


def fit_limit(problem: Problem, near: Peak | None = None) -> Peak | None:
    """The best limit law, if the model can reach it."""
    if _way_to_limit(problem) is None:
        return None
    limit, likelihood = LimitProblem.of(problem), problem.likelihood
    guess = dict((near.values if near else starts.matched(problem)) or {})
    data, marks = likelihood.data, likelihood.landmarks
    if data.exact.all() and not data.entry.any() and not likelihood.design.covariates:
        scale = limit.fixed.get("scale", marks.last)
        best = {"scale": scale, "xi": float(np.average(np.log(scale / data.upper), weights=data.count))}
        return limit.holding({**best, **limit.fixed}).climb(best)
    start = guess | {"xi": marks.spread, "scale": 1.0}
    try:
        start["scale"] = limit.values(limit.point(start))["scale"] * (1 + marks.spread / 4)
    except (*family.FAILURES, KeyError):
        return None
    peak = limit.climb(start)
    kinked = likelihood.design.covariates or any(term.kind in ("between", "failed by") for term in likelihood.terms)
    worth_it = near is None or peak.loglik > near.loglik - _HOPELESS - 0.05 * likelihood.failures
    return limit.crawl(peak) if worth_it and (kinked or not peak.summit.converged) else peak


def _height(peak: Peak) -> float:
    return peak.loglik


def _rank(peak: Peak) -> float:
    return peak.loglik + TIE * peak.summit.converged


def _choices(problem: Problem) -> int:
    """How many free parameters the data's median does not settle."""
    free = [name for name in problem.model.parameters if name not in problem.fixed]
    return len(free) - any(name in free for name in problem.model.named("scale"))


def _from_many_starts(problem: Problem, extra: Sequence[Values] = (), effort: float = 1.0) -> list[Peak]:
    sketch, choices = problem.sketch, _choices(problem)
    gain = family.gain_parameter(problem.model)
    flawed = bool(gain and problem.fixed.get(gain, 1) > 0)
    chosen = [start for factor in ((1, 3, 9, 27) if flawed else (1,)) if (start := starts.matched(sketch, factor))]
    if choices == 1 and not flawed and chosen:
        peak = sketch.climb(chosen[0])
        if peak.summit.converged and peak.summit.curvature.min() > 0.1:  # one shape, and a clear maximum
            return _finished(problem, [peak])
    tried, climbed = (1, 1) if choices == 0 else (8, 2) if choices == 1 else (16 * choices, 2 * choices)
    if problem.model.named("weight", "location") or problem.model.exchangeable:
        tried, climbed = 2 * tried, 2 * climbed
    screened = starts.starts(sketch, tried)
    climbed = math.ceil(effort * climbed)
    # The likeliest starts are often alike, so half of the climbs begin further down the list.
    others = screened[(climbed + 1) // 2 : len(screened) * 2 // 3]
    chosen += [*extra, *screened[: (climbed + 1) // 2], *others[:: max(1, 2 * len(others) // climbed)][: climbed // 2]]
    return climb_from(problem, chosen)


def climb_from(problem: Problem, chosen: Sequence[Values], to_beat: float = -math.inf) -> list[Peak]:
    """The distinct maxima above these starts. A climb that cannot come near `to_beat`, or the best so far, stops."""
    sketch, has_parts = problem.sketch, len(problem.model.named("scale")) > 1
    peaks: list[Peak] = []
    to_beat = to_beat if sketch is problem else -math.inf  # a sketch's heights are its own

    def known(start: Values, point: Floats, value: float) -> bool:
        return _joins(peaks, point, value) or _nears_limit(sketch, start, point)

    def enough(start: Values, point: Floats, value: float) -> bool:
        return known(start, point, value) or (has_parts and has_spike(sketch, sketch.values(point)))

    for start in chosen:
        peak = sketch.climb(start, enough=partial(enough, start), to_beat=to_beat - RIVAL)
        if peak.loglik > -math.inf and not known(start, peak.summit.point, peak.loglik):
            peaks.append(peak)
            if peak.loglik > to_beat and not is_degenerate(peak):
                to_beat = peak.loglik
    return _finished(problem, peaks)


def _nears_limit(problem: Problem, start: Values, point: Floats) -> bool:
    """Whether a climb can only end at the limit law, which is fitted directly.

    That is so once the parent is narrower than the gaps between the longest lives, and is still narrowing.
    """
    sharpener = _way_to_limit(problem)
    if sharpener is None:
        return False
    values = problem.values(point)
    gap = 0.7 * values[str(family.gain_parameter(problem.model))] / problem.likelihood.units
    if sharpener.spread(values[sharpener.name]) > min(gap, 0.9 * sharpener.spread(start[sharpener.name])):
        return False
    return family.log_centre_and_spread(problem.model, values)[1] < gap  # other shapes may have widened it again


def _joins(peaks: Sequence[Peak], point: Floats, value: float) -> bool:
    """Whether a climb has come so near a known maximum that it will end there."""
    for summit in (peak.summit for peak in peaks if peak.summit.point.size == point.size):
        if summit.converged and summit.value - 0.02 < value < summit.value + TIE / 10:
            errors = (point - summit.point) @ summit.axes / (summit.axes**2).sum(axis=0)
            if errors @ errors < 0.05:
                return True
        # A ridge that runs off to a limit is long, and need be followed only once.
        if not summit.is_clear and summit.value - 0.1 < value < summit.value:
            for (before, low), (after, high) in pairwise(summit.trail):
                if low < value <= high and (np.abs(point - before) < np.abs(after - before) + 0.1).all():
                    return True
    return False


def _finished(problem: Problem, peaks: list[Peak]) -> list[Peak]:
    """Carry maxima of the sketch over to all the data, and go on from those that stalled at a kink."""
    if problem.likelihood.sketch is not problem.likelihood:
        proper = [peak for peak in peaks if peak.summit.converged and not is_degenerate(peak)]
        best = max(map(_height, proper), default=-math.inf)
        margin = _HOPELESS + 0.01 * problem.likelihood.failures
        peaks = [problem.climb(peak.values, peak.summit.axes) for peak in peaks if peak.loglik > best - margin]
    if problem.model.named("location") or problem.model.discrete or family.has_finite_end(problem.model):
        stalled = sorted((peak for peak in peaks if not (peak.summit.converged or is_degenerate(peak))), key=_height)
        ended = [peak for peak in peaks if not any(peak is other for other in stalled)]
        peaks = ended + [problem.crawl(peak) for peak in stalled[-4:]]
    return peaks


def _walk(problem: Problem, gain: str, parent: Peak, limit: Peak | None) -> list[Peak]:
    """Rough maxima along the ridge, from the parent's end."""
    ridge: list[Peak] = []
    with suppress(*family.FAILURES):
        ridge.extend(_steps(problem, gain, parent, limit))
    return ridge


def _steps(problem: Problem, gain: str, parent: Peak, limit: Peak | None) -> Iterator[Peak]:
    model, sharpener = problem.model, family.sharpener(problem.model)
    spread = _spread(problem, parent)
    by_gain = sharpener is None or sharpener.name in problem.fixed or _choices(problem) > 2
    values, axes = parent.values, parent.summit.axes
    for share in (0.2, 0.45, 0.8, 1.3, 2.2, 4.0) if by_gain else (0.2,):
        peak = problem.holding({gain: share * spread}).climb(
            with_gain(problem, values, gain, share * spread), axes, tolerance=_ROUGH, steps=12
        )
        values, axes = peak.values, peak.summit.axes
        yield peak
    if sharpener is None or sharpener.name in problem.fixed:
        return
    # ln T = ln X - xi·E, with E exponential. So as the parent X narrows, xi takes up the variance and the
    # median of X makes up the mean; further on, both settle in proportion to the width that X has left.
    centre, _ = family.log_centre_and_spread(model, parent.values)
    trail = [(1.0, centre, 0.0)]
    values, near, best = parent.values, None, problem.loglik(parent.values)
    height, at_limit = best, problem.likelihood(limit.problem.model, limit.values) if limit else -math.inf
    for width in _widths(problem.likelihood.failures):
        if len(trail) < 3:
            xi = math.sqrt(trail[-1][2] ** 2 + spread**2 * (trail[-1][0] ** 2 - width**2))
            centre = trail[-1][1] + 0.8 * (xi - trail[-1][2])
        else:
            ahead = (width - trail[-1][0]) / (trail[-1][0] - trail[-2][0])
            centre, xi = (new + ahead * (new - old) for old, new in zip(trail[-2][1:], trail[-1][1:], strict=True))
        held = {sharpener.name: sharpener.narrowed(values[sharpener.name], trail[-1][0] / width)}
        start = {**values, **held, gain: max(xi, trail[-1][2] / 2)}
        start = family.stretched(model, start, math.exp(centre - family.log_centre_and_spread(model, start)[0]))
        tolerance = _FINE if height > max(best, at_limit) - _NEAR else _ROUGH
        peak = problem.holding(held).climb(start, near, tolerance=tolerance, steps=12)
        if peak.loglik == -math.inf:
            return
        yield peak  # and go on however low it is: with many rows, a deep valley can lie before the highest hump
        centre = family.log_centre_and_spread(model, peak.values)[0]
        values, near, height, best = peak.values, peak.summit.axes, peak.loglik, max(best, peak.loglik)
        trail.append((width, centre, values[gain]))


def _widths(failures: int) -> Iterator[float]:
    """The parent's width at each step. Once it is below the gaps between the longest lives, no hump is left."""
    yield from (0.87, 0.68)
    width = 0.47
    while width > max(0.7 / max(failures, 20), 1e-4):
        yield width
        width /= 1.7


def _spread(problem: Problem, parent: Peak) -> float:
    with suppress(*family.FAILURES):
        if 0 < (spread := family.log_centre_and_spread(problem.model, parent.values)[1]) < math.inf:
            return spread
    return problem.likelihood.landmarks.spread


def with_gain(problem: Problem, values: Values, gain: str, xi: float) -> Values:
    """Another xi, with the parent lengthened to keep the mean of ln T."""
    return family.stretched(problem.model, values, math.exp(xi - values[gain])) | {gain: xi}


def _rises_from(problem: Problem, gain: str, parent: Peak) -> bool:
    """The slope in xi vanishes at 0 once the scale is refitted, so only a finite step shows the way."""
    xi = 0.003 * _spread(problem, parent)
    with suppress(*family.FAILURES):
        start = {**parent.values, gain: xi} if problem.fixed else with_gain(problem, parent.values, gain, xi)
        if problem.fixed:
            return problem.holding({gain: xi}).climb(start).loglik > parent.loglik
        return problem.loglik(start) > parent.loglik
    return True


def _hump_between(problem: Problem, left: Peak, right: Peak) -> Values | None:
    """The top of the cubic that has the ridge's height and slope at two neighbours, if it lies between them."""
    start, end = problem.point(left.values), problem.point(right.values)
    rise, nudge = right.loglik - left.loglik, 1e-3 * (end - start)
    first, last = 1e3 * (problem(start + nudge) - left.loglik), 1e3 * (right.loglik - problem(end - nudge))
    share = np.linspace(0, 1, 21)
    cubic = share * (first + share * (3 * rise - 2 * first - last + share * (first + last - 2 * rise)))
    tops = np.flatnonzero((cubic[1:-1] > cubic[:-2] + TIE / 100) & (cubic[1:-1] > cubic[2:]))
    return problem.values(start + share[tops[0] + 1] * (end - start)) if tops.size else None


def _climb_humps(problem: Problem, gain: str, parent: Peak, limit: Peak | None, ridge: list[Peak]) -> list[Peak]:
    sketch, spread = problem.sketch, _spread(problem, parent)
    ridge = sorted(ridge, key=lambda peak: peak.values[gain]) if _choices(problem) > 2 else ridge
    at_limit = sketch.likelihood(limit.problem.model, limit.values) if limit else -math.inf
    heights = [sketch.loglik(parent.values), *map(_height, ridge), at_limit]
    margin = _HOPELESS + (0.01 * problem.likelihood.failures if sketch is not problem else 0)
    between = {
        i: hump
        for i, pair in enumerate(pairwise(ridge))
        if max(map(_height, pair)) > max(heights) - _NEAR and (hump := _hump_between(sketch, *pair))
    }
    humps = list(between.values()) + [
        peak.values
        for i, (peak, before, after) in enumerate(zip(ridge, heights, heights[2:], strict=False))
        if peak.loglik > max(before + TIE / 10, after - TIE / 10, max(heights) - margin)
        and not {i - 1, i} & between.keys()
    ]
    falls_at_first = not ridge or heights[1] <= heights[0] + TIE / 10
    too_close_to_call = sketch is not problem and heights[0] > max(heights) - margin
    if falls_at_first and (too_close_to_call or _rises_from(problem, gain, parent)):
        with suppress(*family.FAILURES):
            humps.append(with_gain(problem, parent.values, gain, 0.1 * spread))
    column = list(problem.axes).index(gain)

    def at_an_end(start: Values, point: Floats, value: float) -> bool:
        at_parent = value < parent.loglik + TIE / 10 and problem.axes[gain].value(point[column]) < 0.002 * spread
        return at_parent or _nears_limit(problem, start, point)

    if sketch is not problem:
        humps = [
            sketch.climb(values, tolerance=0.01, enough=partial(at_an_end, values)).values
            if values[gain] > 0.15 * spread
            else values
            for values in humps
        ]
    return [problem.climb(values, enough=partial(at_an_end, values)) for values in humps]
