"""Where a likelihood is unbounded: a part of a mixture, or an end of the support, closes in on one observation."""

from contextlib import suppress

import numpy as np

from numeric.lifedata.data import Floats
from numeric.model import Model
from numeric.search import family
from numeric.search.likelihood import Values
from numeric.search.problem import LimitProblem, Peak, Problem

_SPIKE = 30.0  # density times the gap to the next observation; in a proper fit it is under about 1
_FEWEST_UNITS = 2.5  # in a part of a mixture; any two close observations make a spurious maximum


def can_collapse(problem: Problem) -> bool:
    """Whether the likelihood is known to be unbounded, even if no search went there."""
    model, data = problem.model, problem.likelihood.data
    shapes = [name for name in model.named("shape") if name not in problem.fixed]
    if model.discrete or not data.exact.any() or not shapes:
        return False
    if model.named("weight") and not model.defective:
        return True
    central, marks = family.central_values(model), problem.likelihood.landmarks
    sides = [
        side
        for side in problem.ends.values()
        if (marks.first if side == "start" else marks.last) in data.upper[data.exact]
    ]
    trials = [central | {name: family.typical(model.parameters[name], at)} for name in shapes for at in (0, 1)]
    return any(_is_infinite_at(model, values | dict(problem.fixed), side) for values in trials for side in sides)


def is_degenerate(peak: Peak) -> bool:
    """Whether the peak owes its height to a spike, or an infinite density, at one observation."""
    model, likelihood = peak.problem.model, peak.problem.likelihood
    weights = [peak.values[name] for name in model.named("weight") if name in peak.problem.axes]
    if weights and not model.defective:
        smallest = min(*weights, *(1 - weight for weight in weights), abs(1 - sum(weights)))
        if 1e-4 < smallest * likelihood.units < _FEWEST_UNITS:
            return True
    exact = likelihood.terms[0]
    has_ends = family.has_finite_end(model) or model.named("location")
    if (
        model.discrete
        or exact.kind != "exact"
        or (peak.summit.is_clear and not (has_ends or len(model.named("scale")) > 1))
    ):
        return False
    if has_spike(peak.problem, peak.values):
        return True
    if not has_ends or isinstance(peak.problem, LimitProblem):
        return False
    times, values = _exact_times(peak.problem, peak.values)
    try:
        touching = np.abs(model.module.ppf(np.array([0.0, 1.0]), **values) / times[[0, -1]] - 1) < 1e-5
    except family.FAILURES:
        return True
    # A density that is finite at the end, but infinite for a shape just beside this one, is on the way up too.
    shapes = [name for name in model.named("shape") if name in peak.problem.axes]
    trials = [values, *(values | {name: values[name] * nudge} for name in shapes for nudge in (0.98, 1.02))]
    sides = [side for side, touches in zip(("start", "end"), touching, strict=True) if touches]
    return any(_is_infinite_at(model, trial, side) for trial in trials for side in sides)


def has_spike(problem: Problem, values: Values) -> bool:
    """Whether the density at some exact failure is far narrower than the gap to the next one."""
    if problem.model.discrete or problem.likelihood.terms[0].kind != "exact":
        return False
    times, parameters = _exact_times(problem, values)
    gaps = np.diff(np.log(times), prepend=-np.inf, append=np.inf)
    gaps = np.clip(np.minimum(gaps[1:], gaps[:-1]), *problem.likelihood.landmarks.spread * np.array([1e-5, 1]))
    try:
        return bool((problem.model.module.pdf(times, **parameters) * times * gaps).max() > _SPIKE)
    except family.FAILURES:
        return True


def _exact_times(problem: Problem, values: Values) -> tuple[Floats, dict[str, float]]:
    """The distinct times of failure, carried to the baseline stress, and the model's parameters there."""
    exact = problem.likelihood.terms[0]
    life, _ = problem.likelihood.design.effects(exact.stress, values)
    return np.unique(exact.times[0] * np.exp(-life)), family.own(problem.model, values)


def _is_infinite_at(model: Model, values: Values, side: str) -> bool:
    """Whether the density grows without bound towards the start, or the end, of the support."""
    with suppress(*family.FAILURES):
        end = model.module.ppf(float(side == "end"), **values)
        inward = np.array([1e-8, 1e-11]) * (1 if side == "start" else -1)
        far, near = model.module.logpdf(end * (1 + inward), **values)
        return bool(near > far + 1e-3)
    return False
