"""From starts to local maxima: climb in rounds, drop what repeats or cannot win, and have the result confirmed."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from numeric.lifedata.data import Floats
from numeric.search import family, quantiles
from numeric.search.climb import leaps
from numeric.search.climb.maximum import Maximum, Method, Start, climb, evaluate
from numeric.search.family import Values
from numeric.search.likelihood.loglik import Precision
from numeric.search.problem import RIVAL, TIE, Batch, Problem

Halt = Callable[[Maximum], bool]

EXPLORING = Method(Precision.ROUGH, tolerance=3e-3, steps=7)
FINISHING = Method(Precision.FINE, steps=7)
HOPELESS = 12.0  # a rough maximum that is this far below the best will not catch up
LAST_GAP = 0.7  # in xi/units: a parent narrower than the gap between the longest lives makes no further hump
VISIBLE_GAIN = 2.0  # in spreads; with late entry xi can be far more, but the lives that are seen spread no further

_ROUNDS = {Precision.ROUGH: 5, Precision.FINE: 16, Precision.VERIFIED: 12}
_ROUNDS_FOR_RIVALS = 3  # a climb that is still going after these goes on only if it might win
_NO_GAIN = TIE / 10  # so that several such gains still leave a tie
_SAME_PLACE = 0.1  # in squared standard errors
_LEAST_CURVATURE = 2e-3  # so that points far apart on level ground are not taken to be the same
_SKETCH_ERROR = 0.01  # in log-likelihood, for each failure
_AGREEMENT = 3e-3  # with the final log-likelihood; the maximum loses about the square of such an error
_AGREEMENT_A_UNIT = 1e-7
_RETREATS = 0.0, 0.1, 0.3, 0.6, 1.0  # shares of the way back to the start
_SIMPLEX_SIZES = 0.3, 0.03, 0.003, 0.03, 0.003  # a simplex can collapse against a kink, so it starts afresh
_SIMPLEX_STEPS = 150  # for each parameter
_MOST_POLISHED = 4
_MOST_DEGENERATE = 3  # of the rough maxima: these are finished only to be named


def _never(_: Maximum) -> bool:
    return False


def local_maxima(
    problem: Problem, starts: Sequence[Values], to_beat: float = -math.inf, halt: Halt = _never
) -> list[Maximum]:
    """The distinct maxima above these starts.

    A climb stops short where `halt` says so, or once it cannot come near `to_beat` or the best so far.
    """
    is_sketched = problem.likelihood.is_sketched
    rough = ascend(problem, starts, EXPLORING, -math.inf if is_sketched else to_beat, halt)
    floor = highest_proper(rough) - rough_margin(problem)
    contenders = [each for each in by_height(rough) if each.loglik > floor]
    halted = [each for each in contenders if halt(each)]
    surplus = [each for each in contenders if each.is_degenerate][_MOST_DEGENERATE:]
    going = [each for each in contenders if each not in halted and each not in surplus]
    return [*halted, *finished(problem, going, to_beat, halt)]


def finished(
    problem: Problem, starts: Sequence[Start], to_beat: float = -math.inf, halt: Halt = _never
) -> list[Maximum]:
    """The maxima above starts that are near them already."""
    maxima = ascend(problem, starts, FINISHING, to_beat, halt)
    if family.is_smooth(problem.model):
        return maxima
    at_kinks = [each for each in by_height(maxima) if not each.converged and not each.is_degenerate][:_MOST_POLISHED]
    return [polished(each) if each in at_kinks else each for each in maxima]


def ascend(
    problem: Problem,
    starts: Sequence[Start],
    method: Method,
    to_beat: float = -math.inf,
    halt: Halt = _never,
) -> list[Maximum]:
    """Climb until each climb has converged, stalled, joined another or lost hope."""
    ended: list[Maximum] = []
    going: list[Maximum] = []
    rounds = _ROUNDS[method.precision]
    for done in range(1, rounds + 1):
        origins = _one_round(problem, starts, method)
        going = []
        for each in by_height(origins):
            if each.loglik == -math.inf or _joins(each, [*ended, *going]) or _nears_power_law(each):
                continue
            if _has_ended(each, origins[each], done) or halt(each):
                ended.append(each)
            else:
                going.append(each)
        if going:
            best = max(to_beat, highest_proper([*ended, *going]))
            ended += [each for each in going if _is_hopeless(each, best, done)]
            going = [each for each in going if each not in ended]
        if not going:
            break
        if done == rounds and method.precision is Precision.FINE:
            going[0] = leaps.along_ridge(going[0], origins[going[0]])
        starts = going
    return [*ended, *going]


def _one_round(problem: Problem, starts: Sequence[Start], method: Method) -> dict[Maximum, Start]:
    """Where each climb got to, and from which start. Anchoring costs time, so a first round goes without."""
    anchored = [each for each in starts if isinstance(each, Maximum) and problem.needs_anchor(each.values)]
    plain = [each for each in starts if each not in anchored]
    reached = [*climb(problem, anchored, replace(method, anchored=True)), *climb(problem, plain, method)]
    return dict(zip(reached, [*anchored, *plain], strict=True))


def _has_ended(reached: Maximum, start: Start, rounds_done: int) -> bool:
    if reached.converged or reached.is_extreme or _has_stalled(start, reached):
        return True
    return rounds_done > 1 and family.has_parts(reached.problem.model) and reached.is_degenerate


def _is_hopeless(climbing: Maximum, best: float, rounds_done: int) -> bool:
    """Whether a climb would fall short even if it kept up its pace to the last step."""
    wanted = best - RIVAL if rounds_done < _ROUNDS_FOR_RIVALS else best
    steps_left = (_ROUNDS[Precision.FINE] - rounds_done) * climbing.method.steps
    return climbing.loglik + steps_left * climbing.pace < wanted


def confirmed(maximum: Maximum) -> Maximum:
    """The maximum with its final log-likelihood. If that is not the climb's own, the verified functions climb."""
    if maximum.is_confirmed:
        return maximum
    problem = maximum.problem
    (value,) = evaluate(problem, [maximum.values], problem.final_precision)
    if abs(value - maximum.loglik) < _AGREEMENT + _AGREEMENT_A_UNIT * problem.likelihood.units:
        return replace(maximum, loglik=value, correction=value - maximum.loglik)

    way_back = [problem.between(maximum.values, maximum.start, share) for share in _RETREATS]
    heights = evaluate(problem, way_back, Precision.VERIFIED)
    start = way_back[int(np.argmax(heights))]
    found = ascend(problem, [start], replace(FINISHING, precision=Precision.VERIFIED))
    if not found:
        return replace(maximum, loglik=-math.inf, correction=0.0)
    (value,) = evaluate(problem, [found[0].values], Precision.VERIFIED)
    return replace(found[0], loglik=value, correction=0.0)


def polished(maximum: Maximum) -> Maximum:
    """Go on from a climb that stalled at a kink or a jump, by a method that needs no smoothness."""
    from scipy.optimize import minimize

    method, climb = maximum.method, np.zeros(1, dtype=int)
    if not maximum.free or maximum.loglik == -math.inf:
        return maximum
    batch = Batch([maximum.problem], [maximum.values], maximum.free, method.precision, method.anchored)

    def cost(point: Floats) -> float:
        return -float(batch.logliks(point[None, None], climb)[0, 0])

    point, height = maximum.point, maximum.loglik
    for size in _SIMPLEX_SIZES:
        simplex = point + size * np.vstack([np.zeros(point.size), np.eye(point.size)])
        options = {"initial_simplex": simplex, "xatol": 1e-7, "fatol": 1e-9, "maxfev": _SIMPLEX_STEPS * point.size}
        found = minimize(cost, point, method="Nelder-Mead", options=options)
        gain = -found.fun - height
        point, height = found.x, -float(found.fun)
        if gain < _NO_GAIN and size < _SIMPLEX_SIZES[0]:
            break
    return replace(maximum, values=batch.values(point[None])[0], loglik=height, point=point)


def by_height(maxima: Iterable[Maximum]) -> list[Maximum]:
    return sorted(maxima, key=lambda each: -each.loglik)


def highest_proper(maxima: Iterable[Maximum]) -> float:
    return next((each.loglik for each in by_height(maxima) if not each.is_degenerate), -math.inf)


def rough_margin(problem: Problem) -> float:
    """How far below the best a rough maximum may lie, and yet be the best."""
    return HOPELESS + _SKETCH_ERROR * problem.likelihood.failures * problem.likelihood.is_sketched


def last_gap(problem: Problem, xi: float) -> float:
    """About the gap in ln t between the longest lives, if the flaws alone spread them."""
    likelihood = problem.likelihood
    return LAST_GAP * min(xi, VISIBLE_GAIN * likelihood.landmarks.spread) / likelihood.units


def slack(maximum: Maximum) -> float:
    """By how much another climb at the same precision may fall short, and still be as high."""
    return max(TIE, maximum.noise)


def _has_stalled(start: Start, reached: Maximum) -> bool:
    if not isinstance(start, Maximum) or start.method.precision is not reached.method.precision:
        return False
    return reached.loglik - start.loglik < max(_NO_GAIN, reached.method.tolerance)


def _joins(climbing: Maximum, higher: Sequence[Maximum]) -> bool:
    """Whether a climb is so near another that it will end where that does."""
    for other in higher:
        gap = other.loglik - climbing.loglik
        if not -max(climbing.noise, _NO_GAIN) < gap < _SAME_PLACE:
            continue
        if climbing.converged and other.converged and gap < _NO_GAIN:  # the same, or its mirror image
            return True
        if other.method == climbing.method:
            along_axes = (climbing.point - other.point) @ other.directions
            if along_axes**2 @ np.maximum(np.abs(other.curvature), _LEAST_CURVATURE) < _SAME_PLACE:
                return True
    return False


def _nears_power_law(climbing: Maximum) -> bool:
    """Whether a descendant's parent is so narrow that the climb can only end at that limit, which has its own fit."""
    problem, values = climbing.problem, climbing.values
    concentration = None if climbing.is_clear else problem.way_to_power_law
    if concentration is None:
        return False
    gap = last_gap(problem, values[family.gain_name(problem.model)])
    if concentration.spread(values[concentration.name]) > gap:
        return False
    return bool(quantiles.centres_and_spreads(problem.model, [values])[1][0] < gap)  # other shapes may widen it again
