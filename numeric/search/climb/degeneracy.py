"""Maxima that describe a few observations and not a law.

A part of a mixture, or an end of the support, can close in on one observation, where the likelihood has no bound. A
part can also settle on a handful of observations that lie close together by chance.
"""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from numeric.lifedata.data import Floats
from numeric.model import Model
from numeric.search import family
from numeric.search.family import Values
from numeric.search.likelihood import curves
from numeric.search.likelihood.loglik import Precision, Samples, curves_of
from numeric.search.problem import TOUCHING, Problem

_COLLAPSED = 30.0  # density times the gap to the next observation; in a proper fit it is under about 1
_GAPS = np.array([1e-5, 1.0])  # in spreads: closer times count as tied, and an outlier as no further away
FEWEST_UNITS = 2.5  # in a part of a mixture: any two close observations make a maximum
_VANISHED = 1e-4  # a part with fewer units is not there at all

# A bump in the density is narrow if it halves within the first distance, in spreads. The second shows its background.
_NARROW, _BACKGROUND = 0.2, 0.5
_HANDFUL, _SMALL_SHARE = 5, 0.15  # a chance cluster holds no more than so many units, or this share of the failures
_BEYOND_CHANCE = 5.0  # the best of n places for a bump adds about ln n to the log-likelihood, and seldom this much more

_TOUCHES = 1e-5  # an end of the support that is within this share of an observation
_NO_FLAWS = 1e-3  # xi, in spreads: so little only blurs the parent's own infinite density, to which the climb is bound
_NEAR_AND_NEARER = np.array([1e-8, 1e-11])  # shares of an end: a finite density is the same at both
_PLAIN_RISE = 1e-3  # in the log density
_NUDGES = 0.98, 1.02  # of a shape: a density that is infinite just beside the maximum is on its way up too


@dataclass(frozen=True)
class Spike:
    """A higher likelihood that was set aside, since a part of the model closes in on a few `units` near `time`."""

    time: float
    units: float
    loglik: float


@dataclass(frozen=True)
class _Failures:
    """The times of failure at the baseline stress, in order, and the number of units at each."""

    times: Floats
    units: Floats

    @staticmethod
    def of(problem: Problem, values: Values) -> "_Failures":
        exact, design = problem.likelihood.terms[0], problem.likelihood.design
        if not design.covariates:
            return _Failures(exact.times[0], exact.weight)
        life, _ = design.effects(exact.stress, values)
        times, places = np.unique(exact.times[0] * np.exp(-life), return_inverse=True)
        return _Failures(times, np.bincount(places, exact.weight).astype(float))


def can_collapse(problem: Problem) -> bool:
    """Whether the likelihood is known to be unbounded, even if no climb went there."""
    model, data = problem.model, problem.likelihood.data
    shapes = [name for name in model.named("shape") if name not in problem.fixed]
    if not _has_exact_times(problem) or not shapes:
        return False
    if _is_mixture(model):
        return True
    marks = problem.likelihood.landmarks
    nearest = {"start": marks.first, "end": marks.last}
    for side in problem.ends.values():
        if nearest[side] not in data.upper[data.exact]:
            continue
        for name in shapes:
            for extreme in family.typical(model.parameters[name], np.array([0.0, 1.0])).tolist():
                if _is_infinite_at(model, {**family.central_values(model), name: extreme, **problem.fixed}, side):
                    return True
    return False


@np.errstate(all="ignore")
def is_degenerate(problem: Problem, values: Values, is_clear: bool) -> bool:
    """Whether these values owe their likelihood to a spike, or an infinite density, at a few observations."""
    model = problem.model
    if _has_tiny_part(problem, values):
        return True
    has_ends = not family.is_smooth(model)
    if not _has_exact_times(problem) or (is_clear and not has_ends and not family.has_parts(model)):
        return False
    try:
        failures = _Failures.of(problem, values)
        if _collapse(problem, values, failures):
            return True
        if family.has_parts(model) and not has_ends and _chance_cluster(problem, values, failures):
            return True
        return has_ends and not family.is_limit_law(model) and _has_infinite_end(problem, values, failures)
    except family.FAILURES:
        return True


def spike_of(problem: Problem, values: Values, loglik: float) -> Spike | None:
    """Where a degenerate fit of a model with several parts closes in, if it does."""
    if not (family.has_parts(problem.model) and _has_exact_times(problem)):
        return None
    with suppress(*family.FAILURES):
        failures = _Failures.of(problem, values)
        found = _collapse(problem, values, failures) or _chance_cluster(problem, values, failures)
        if not found and _has_tiny_part(problem, values):
            found = _collapse(problem, values, failures, least=1.0)
        return Spike(*found, loglik) if found else None
    return None


def _has_exact_times(problem: Problem) -> bool:
    return not problem.model.discrete and problem.likelihood.kinds[0] == "exact"


def _is_mixture(model: Model) -> bool:
    return bool(model.named("weight")) and not model.defective


def _has_tiny_part(problem: Problem, values: Values) -> bool:
    if not _is_mixture(problem.model):
        return False
    weights = [values[name] for name in problem.model.named("weight") if name not in problem.fixed]
    if not weights:
        return False
    smallest = min(min(weights), 1 - max(weights), abs(1 - sum(weights)))
    return _VANISHED < smallest * problem.likelihood.units < FEWEST_UNITS


def _log_density(problem: Problem, values: Values, times: Floats) -> Floats:
    """Of ln T. At the extreme values that are in question here, a module's own integration can take seconds."""
    model = problem.model
    if not curves.has_quick_curves(model):
        return np.asarray(model.module.logpdf(times, **family.own(model, values)) + np.log(times))
    columns = {name: np.full((1, 1, 1), value) for name, value in values.items()}
    law = curves_of(model, Samples.of([problem.likelihood], Precision.ROUGH), columns, Precision.FINE)
    return np.asarray(law("logpdf", times.reshape(1, -1), None).reshape(times.shape) + np.log(times))


def _collapse(
    problem: Problem, values: Values, failures: _Failures, least: float = _COLLAPSED
) -> tuple[float, float] | None:
    """The time and units of a failure at which the density is far narrower than the gap to the next one."""
    gaps = np.diff(np.log(failures.times), prepend=-np.inf, append=np.inf)
    gaps = np.clip(np.minimum(gaps[1:], gaps[:-1]), *problem.likelihood.landmarks.spread * _GAPS)
    shares = _log_density(problem, values, failures.times) + np.log(gaps)
    worst = np.argmax(shares)
    if shares[worst] > math.log(least):
        return float(failures.times[worst]), float(failures.units[worst])
    return None


def _chance_cluster(problem: Problem, values: Values, failures: _Failures) -> tuple[float, float] | None:
    """The time and units of a narrow bump in the density that gains no more than chance would let it."""
    spread, count = problem.likelihood.landmarks.spread, problem.likelihood.failures
    offsets = spread * np.array([0, -_NARROW, _NARROW, -_BACKGROUND, _BACKGROUND])
    logs = _log_density(problem, values, failures.times * np.exp(offsets[:, None]))
    prominence, rise = logs[0] - logs[1:3].max(axis=0), logs[0] - logs[3:].max(axis=0)
    top = np.argmax(prominence)
    if not prominence[top] > math.log(2):
        return None
    inside = (np.abs(np.log(failures.times / failures.times[top])) < _NARROW * spread) & (rise > 0)
    units = float(failures.units[inside] @ -np.expm1(-rise[inside]))
    gain = failures.units[inside] @ rise[inside] - units
    if units <= max(_HANDFUL, _SMALL_SHARE * count) and gain < math.log(count) + _BEYOND_CHANCE:
        return float(failures.times[top]), max(units, float(failures.units[top]))
    return None


def _has_infinite_end(problem: Problem, values: Values, failures: _Failures) -> bool:
    model = problem.model
    own = family.own(model, values)
    outermost = failures.times[[0, -1]] - problem.origin
    if shift := family.shift_parameter(model):
        own[shift] -= problem.origin
    blur, gain = 0.0, family.gain_parameter(model)
    if gain and gain not in problem.fixed and own[gain] < _NO_FLAWS * problem.likelihood.landmarks.spread:
        blur, own[gain] = own[gain], 0.0
    ends = model.module.ppf(np.array([0.0, 1.0]), **own)
    reach = _TOUCHES * outermost + 2 * TOUCHING * problem.origin + blur * failures.times[[0, -1]]
    touching = np.abs(ends - outermost) < reach
    shapes = [name for name in model.named("shape") if name not in problem.fixed]
    trials = [own, *({**own, name: own[name] * nudge} for name in shapes for nudge in _NUDGES)]
    sides = [side for side, touches in zip(("start", "end"), touching, strict=True) if touches]
    return any(_is_infinite_at(model, trial, side) for trial in trials for side in sides)


def _is_infinite_at(model: Model, values: Values, side: str) -> bool:
    """Whether the density grows without bound towards the start, or the end, of the support."""
    own = family.own(model, values)
    with suppress(*family.FAILURES):
        end = model.module.ppf(float(side == "end"), **own)
        inward = _NEAR_AND_NEARER * (1 if side == "start" else -1)
        far, near = model.module.logpdf(end * (1 + inward), **own)
        return bool(near > far + _PLAIN_RISE)
    return False
