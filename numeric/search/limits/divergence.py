"""Telling an ordinary maximum that is poorly determined from level ground, and from a rise that never ends."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from numeric.search import family, kinks
from numeric.search.climb import ascent
from numeric.search.climb.maximum import Maximum, Method, climb
from numeric.search.family import Values
from numeric.search.problem import TIE, Batch, Problem

NOTICEABLE = 100 * TIE  # a change in log-likelihood that rounding does not explain, even at extreme values

# All of these are distances in a parameter's coordinate, which for a positive one is its logarithm.
_WIDE = 0.5  # a standard error above this makes a parameter a suspect
_UNUSUAL = 3.0  # and so does lying this far from its ordinary value
_LEAST_RUN = 2.0  # a parameter that is nearer than this to its ordinary value has not run away
_EXTREME = 12.0  # beyond this, rounding error can pass for a maximum
_DRIFT = 0.1  # another parameter runs away too if it moves this much along with the first
_FIRST_STEP = 0.25
_STRIDE = 1 / 8  # of the way from the ordinary value: how much further to look, where that is more than 1
_STRETCH = 1 / 3  # of that way too: how far back to look for the parameters that drift along

_PROFILE_STEPS = 12
_LEVEL_CURVATURE = 0.05  # added to each, which gives level ground a finite width
_SCALES_LAST = 10.0  # a scale mostly follows some shape, so its distance counts this many times less
_PLAIN_LOSS = 1e-3  # over a fair distance: it settles that the ground is not level
_OFF_THE_RIDGE = 1.0  # a profile that loses this much at once has lost the ridge


@dataclass(frozen=True)
class Trend:
    """The likelihood is "flat" along a line, or rises to a "limit", at which `ends` gives where parameters run to.

    `earlier` lies well back along that line, and `twin` is the furthest point on it that fits as well.
    """

    status: Literal["flat", "limit"]
    furthest: Maximum
    earlier: Values
    twin: Values | None
    ends: Mapping[str, float] = field(default_factory=dict)
    still_rising: bool = False


def trend_at(maximum: Maximum) -> Trend | None:
    """How the likelihood goes on from a maximum that is not clear. With None it is an ordinary one after all."""
    problem = maximum.problem
    outwards = dict(zip(problem.transforms, problem.coordinates(maximum.values) - _ordinary(problem), strict=True))
    for name in _suspects(maximum, outwards):
        if trend := _follow(maximum, name, float(outwards[name])):
            return trend
    return None


def _ordinary(problem: Problem) -> list[float]:
    central = family.central_values(problem.model)
    shapes = problem.model.named("shape", "construction")
    return [each.coordinate(central[name]) if name in shapes else 0.0 for name, each in problem.transforms.items()]


def _suspects(maximum: Maximum, outwards: Mapping[str, float]) -> list[str]:
    """The parameters that may be running away: the furthest from ordinary values first, and scales last."""
    errors = np.sqrt(maximum.directions**2 @ (1 / (np.abs(maximum.curvature) + _LEVEL_CURVATURE)))
    scales = maximum.problem.model.named("scale")
    distances = {}
    for name, error in zip(maximum.free, errors, strict=True):
        if error > _WIDE or abs(outwards[name]) > _UNUSUAL:
            distances[name] = abs(outwards[name]) / (_SCALES_LAST if name in scales else 1)
    return sorted(distances, key=lambda name: -distances[name])


def _follow(maximum: Maximum, name: str, outward: float) -> Trend | None:
    """Profile one parameter onwards, and back to its ordinary value, to see whether it matters or ever stops."""
    problem, height, slack = maximum.problem, maximum.height, ascent.slack(maximum)
    side, distance = math.copysign(1, outward), abs(outward)

    stride = side * max(1.0, _STRIDE * distance)
    onwards = _profile(maximum, name, [0.3 * stride, stride])
    nearer, beyond = onwards[0], onwards[-1]
    witness = nearer if beyond.loglik == -math.inf and nearer.converged else beyond  # the stride may leave the floats
    if _falls_beyond(maximum, witness, distance > _EXTREME and name not in problem.model.named("scale", "location")):
        return None

    reach, offsets = max(distance, 1.0), [_FIRST_STEP, 1.0]
    while offsets[-1] < reach:
        offsets.append(min(2 * offsets[-1], reach))
    back = _profile(maximum, name, [-side * offset for offset in offsets])
    twin = next((each.values for each in reversed(back) if each.loglik > height - NOTICEABLE), None)
    if back[-1].loglik > height - slack:
        return Trend("flat", maximum, back[-1].values, twin) if beyond.loglik > height - slack else None
    if distance < _LEAST_RUN:
        return None

    # A parameter that follows only the logarithm of this one shows its drift over a long stretch alone.
    on_ridge = [
        each
        for each, offset in zip(back, offsets, strict=False)
        if offset <= max(1, distance * _STRETCH) and height - each.loglik < _OFF_THE_RIDGE * min(offset, 1)
    ]
    just_before = on_ridge[-1].values if on_ridge else maximum.start
    drifts = problem.coordinates(maximum.values) - problem.coordinates(just_before)
    ends = {name: problem.transforms[name].end(side)}
    for (other, transform), drift in zip(problem.transforms.items(), drifts.tolist(), strict=True):
        if other != name and abs(drift) > _DRIFT:
            ends[other] = transform.end(drift)
    highest = max(beyond, back[0], key=lambda each: each.loglik)  # a climb that was cut short can be below either
    furthest = highest if highest.loglik > height + slack else maximum
    last_gain = beyond.loglik - height
    if last_gain < -slack:  # nothing further out can be computed
        was_cut_short = maximum.is_extreme or not maximum.converged
        last_gain = furthest.height - (on_ridge[-1] if on_ridge and was_cut_short else back[0]).loglik
    earlier = next((each.values for each in reversed(back) if each.loglik > -math.inf), maximum.start)
    return Trend("limit", furthest, earlier, twin, ends, still_rising=last_gain > NOTICEABLE)


def _falls_beyond(maximum: Maximum, beyond: Maximum, is_far_out: bool) -> bool:
    """Whether the profile is truly lower further on. A climb that did not converge may only have lost the ridge."""
    if maximum.is_extreme or beyond.loglik == -math.inf:
        return False
    loss = maximum.height - beyond.loglik
    if kinks.has_join_at_failure(maximum):
        return loss > NOTICEABLE
    if is_far_out:
        return maximum.converged and beyond.converged and loss > NOTICEABLE
    return (maximum.converged or beyond.converged) and loss > ascent.slack(maximum)


def _profile(maximum: Maximum, name: str, offsets: Sequence[float]) -> list[Maximum]:
    """The maxima with a parameter held at each offset from its coordinate in turn, until one is far lower."""
    problem, transform = maximum.problem, maximum.problem.transforms[name]
    method = Method(maximum.method.precision, TIE / 10, _PROFILE_STEPS, anchored=problem.needs_anchor(maximum.values))
    free = [other for other in problem.transforms if other != name]
    origin = transform.coordinate(maximum.values[name])

    def batch(values: Values, count: int) -> Batch:
        return Batch([problem] * count, [values] * count, free, method.precision, method.anchored)

    far_enough = max(_LEAST_RUN, abs(offsets[-1]) * _STRETCH / 2)
    path: list[Maximum] = []
    last, point, pace = 0.0, batch(maximum.values, 1).points()[0], np.zeros(len(free))
    for offset in offsets:
        held = {**maximum.values, name: transform.value(origin + offset)}
        guesses = batch(held, 2).values(np.array([point + pace * (offset - last), point]))
        found = climb(problem, guesses if pace.any() else guesses[:1], method, held=[name])
        best = max(found, key=lambda each: each.loglik)
        path.append(replace(best, start=maximum.values))
        if maximum.height - best.loglik > (_PLAIN_LOSS if abs(offset) >= far_enough else _OFF_THE_RIDGE):
            break
        last, point, pace = offset, best.point, (best.point - point) / (offset - last)
    return path
