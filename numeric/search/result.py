"""Which of the maxima found is the estimate, and where it lies."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from numeric.errors import NoAnswerError
from numeric.search import family, kinks, parts
from numeric.search.climb import ascent, degeneracy
from numeric.search.climb.degeneracy import Spike
from numeric.search.climb.maximum import Maximum, evaluate
from numeric.search.family import Values
from numeric.search.limits import approaches
from numeric.search.limits.divergence import NOTICEABLE, Trend, trend_at
from numeric.search.maxima import Maxima, find_maxima
from numeric.search.problem import RIVAL, TIE, Problem

Status = Literal["interior", "boundary", "limit", "flat"]

_NEAR_END = 1e-3  # of a parameter's unit: from this near a closed end of its range, it is tried on that end
_DISTINCT = 1e3 * TIE  # maxima that are nearer in height are taken to be one

_STILL_RISING = "The likelihood was still rising where the search had to stop, so the limit's is somewhat higher."
_TWO_GAINS = "At this limit the data cannot tell the flaws from the parent: xi = {:.4g} fits exactly as well."
_KINK = "The likelihood has a kink or a jump at its maximum, so the search may have missed a higher point."
_UNSETTLED = "The search did not settle on a maximum, so it may have missed a higher point."
_UNBOUNDED = (
    "The likelihood grows without bound where the model collapses onto a single observation. "
    "The estimate is the best proper local maximum."
)


@dataclass(frozen=True)
class Result:
    """A maximum, and what kind it is. At a limit its model may be the limit's own.

    `divergent` gives the estimates that differ from its values: 0, inf, or nan for no meaning. Where the likelihood is
    level, `twin` is another point of the problem's model that fits as well.
    """

    problem: Problem = field(repr=False)
    maxima: Maxima = field(repr=False)
    maximum: Maximum
    status: Status
    on_boundary: Mapping[str, float] = field(default_factory=dict)
    divergent: Mapping[str, float] = field(default_factory=dict)
    settled: Values = field(default_factory=dict)  # the model's last values, where the maximum is the limit's own
    limit_law: str | None = None
    supremum: float = -math.inf  # the height of a limit that lies further out than the module can be evaluated
    twin: Values | None = None
    spike: Spike | None = None
    equal_parts: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def loglik(self) -> float:
        return max(self.maximum.loglik, self.supremum)

    @property
    def estimates(self) -> dict[str, float]:
        values = {**self.problem.fixed, **self.maximum.values, **self.settled, **self.divergent}
        return {name: self.problem.as_observed(values[name]) for name in self.problem.names}


@np.errstate(all="ignore")
def maximise(problem: Problem) -> Result:
    """The highest proper maximum of the likelihood. Raises NoAnswerError if there is none."""
    _check_estimable(problem)
    maxima = _with_leaders_confirmed(find_maxima(problem))
    if not maxima.all:
        raise NoAnswerError(
            f"no estimate exists: at every value tried, {problem.model.name} gives these data no chance at all. "
            "Check any fixed parameters, or choose another model."
        )
    ranked = _ranked(maxima)
    best = next((each for each in ranked if not each.is_degenerate), None)
    has_exact_times = problem.likelihood.data.exact.any()
    all_are_certain = ranked[0].loglik > -TIE and bool(problem.transforms) and not has_exact_times
    if best is None or all_are_certain:
        raise NoAnswerError(
            f"no estimate exists: the likelihood of {problem.model.name} has no proper maximum on these data. It keeps "
            "rising as the model collapses onto single observations. "
            f"Fix {' or '.join(problem.ends) or 'a parameter'}, or choose a simpler model."
        )
    result = _classified(problem, maxima, best)
    set_aside = ranked[: ranked.index(best)]
    if not set_aside and not degeneracy.can_collapse(problem):
        return result
    spike = _spike_among(set_aside)
    return replace(result, spike=spike, warnings=(_UNBOUNDED, *result.warnings))


@np.errstate(all="ignore")
def rivals_of(result: Result) -> list[Result]:
    """The other proper local maxima that are nearly as high, the highest first."""
    top = result.maximum.loglik
    rivals, seen = [], [top]
    for each in result.maxima.local:
        is_distinct = all(abs(each.loglik - height) > _DISTINCT for height in seen)
        if is_distinct and 0 < top - each.loglik < RIVAL and not each.is_degenerate:
            seen.append(each.loglik)
            rival = _classified(result.problem, result.maxima, ascent.confirmed(each))
            if _DISTINCT < top - rival.maximum.loglik < RIVAL:
                rivals.append(rival)
    return rivals


def _check_estimable(problem: Problem) -> None:
    """Raise NoAnswerError where the data alone show that the likelihood has no maximum."""
    data, model = problem.likelihood.data, problem.model
    if not problem.likelihood.failures:
        raise NoAnswerError("no unit has failed, so no estimate exists: the longer the life, the better it fits.")
    if problem.fixed or problem.likelihood.design.covariates:
        return
    if not (data.lower > data.entry).any():
        raise NoAnswerError(
            "every unit had failed when first seen, so no estimate exists: any shorter life fits better."
        )
    if data.lower.max() > data.upper.min() or len(model.parameters.keys() - {family.gain_parameter(model)}) < 2:
        return
    inspected_once = np.ptp(data.times) == 0 and not data.lower[~data.running].any()  # a flat likelihood
    if not inspected_once:
        raise NoAnswerError(
            f"no estimate exists: one single life of {data.upper.min():.6g} agrees with every unit, so the likelihood "
            f"of {model.name} keeps rising as its spread shrinks to nothing. It takes two different failure times, "
            "or a unit that outlives a failure. With less, fix the shape or fit the exponential."
        )


def _ranked(maxima: Maxima) -> list[Maximum]:
    """The highest first. A tie goes to the parent, then to the limit, then to one that has been confirmed."""
    bonuses = {maxima.limit: 0.999 * TIE, maxima.parent: 1.001 * TIE}

    def merit(each: Maximum) -> float:
        return each.loglik + bonuses.get(each, 0.0 if each.is_confirmed else -TIE)

    return sorted(maxima.all, key=merit, reverse=True)


def _with_leaders_confirmed(maxima: Maxima) -> Maxima:
    """The same, with the final log-likelihood of the parent and of all that could be the highest proper maximum."""
    while True:
        leader = next((each for each in _ranked(maxima) if not each.is_degenerate), None)
        if leader is None:
            return maxima
        close = [each for each in maxima.all if each.loglik + each.noise > leader.loglik + TIE]
        contenders = [leader, *(each for each in close if not each.is_degenerate), maxima.parent]
        doubted = next((each for each in contenders if each and not each.is_confirmed), None)
        if doubted is None:
            return maxima
        maxima = maxima.replacing(doubted, ascent.confirmed(doubted))


def _spike_among(set_aside: list[Maximum]) -> Spike | None:
    """The highest that is a maximum at all, or else the highest point on the way up to an unbounded one."""
    for each in sorted(set_aside, key=lambda each: not each.converged):
        (loglik,) = evaluate(each.problem, [each.values], each.problem.final_precision)
        if loglik > -math.inf and (spike := degeneracy.spike_of(each.problem, each.values, loglik)):
            return spike
    return None


def _classified(problem: Problem, maxima: Maxima, maximum: Maximum) -> Result:
    """Tell an ordinary maximum from one on a boundary, at a limit, or on level ground."""
    if maximum.problem.model is not problem.model:
        return _at_limit_law(problem, maxima, maximum)
    maximum = _onto_boundaries(parts.in_order(maximum))
    held = {name: value for name, value in maximum.problem.fixed.items() if name not in problem.fixed}
    on_boundary = {name: value for name, value in held.items() if value in _ends_of_range(problem, name)}
    result = Result(problem, maxima, maximum, "boundary" if held else "interior", on_boundary)
    if held != on_boundary:  # the parent, which this construction gives back only in the limit
        result = replace(result, status="limit", divergent=dict.fromkeys(held.keys() - on_boundary, math.inf))
        result = replace(result, limit_law=problem.model.parent)
    if maximum.is_clear:
        return result

    if twin := parts.made_equal(maximum):
        return replace(result, status="flat", twin=twin, equal_parts=True)
    trend = trend_at(maximum)
    if trend is None:
        return replace(result, warnings=_doubts_about(maximum))
    if trend.status == "flat":
        return replace(result, status=result.status if held else "flat", twin=trend.twin)
    return _at_limit(result, trend)


def _doubts_about(maximum: Maximum) -> tuple[str, ...]:
    """On nearly level ground, a climb may wander within the quadrature's error, and never converge."""
    if maximum.converged or (maximum.pace < maximum.noise and not kinks.is_at_failure(maximum)):
        return ()
    return (_UNSETTLED,) if family.is_smooth(maximum.problem.model) else (_KINK,)


def _ends_of_range(problem: Problem, name: str) -> tuple[float, float]:
    return problem.ranges[name].low, problem.ranges[name].high


def _onto_boundaries(maximum: Maximum) -> Maximum:
    """Move each parameter that lies near a closed end of its range onto it, if that costs nothing and is proper."""
    problem = maximum.problem
    for name, parameter in problem.ranges.items():
        reach = _NEAR_END * min(
            abs(problem.transforms[name].unit), problem.time_unit if parameter.is_time else math.inf
        )
        for end in _ends_of_range(problem, name):
            if parameter.allows(end) and abs(maximum.values[name] - end) < reach:
                for found in ascent.finished(maximum.problem.holding({name: end}), [maximum.values]):
                    on_it = maximum if found.is_degenerate else ascent.confirmed(found)
                    maximum = on_it if on_it.loglik > maximum.loglik - TIE else maximum
    return maximum


def _at_limit_law(problem: Problem, maxima: Maxima, limit: Maximum) -> Result:
    law = limit.problem.model
    result = Result(problem, maxima, limit, "limit", limit_law=law.name)
    approach = approaches.approach_to(problem, limit)
    ends_ridge = maxima.limit is not None and limit.problem is maxima.limit.problem
    if approach is None or ends_ridge:
        return replace(result, divergent=_at_power_law(problem, limit))
    at_parent = {} if law.construction == "power" else family.parent_values(problem.model)
    nearest = approach.imitations(limit) or [dict.fromkeys(problem.model.named("shape", "scale"), math.nan)]
    settled = {**nearest[-1], **at_parent}
    if approach.keeps_scale:
        settled[approach.scale] = limit.values["scale"]
    if (other := approaches.swapped_gain(limit)) and not math.isclose(other, limit.values["xi"], rel_tol=_NEAR_END):
        result = replace(result, warnings=(_TWO_GAINS.format(other),))
    on_boundary = {name: 0.0 for name, value in at_parent.items() if value == 0 and name not in problem.fixed}
    return replace(result, divergent=approach.ends, settled=settled, on_boundary=on_boundary)


def _at_power_law(problem: Problem, limit: Maximum) -> dict[str, float]:
    """Where a descendant's own parameters go."""
    model, concentration = problem.model, problem.way_to_power_law
    assert concentration is not None  # or that limit would not have been fitted
    divergent = {name: math.nan for name in model.named("shape", "scale") if name not in problem.fixed}
    if model.scale_family and len(model.named("shape")) == 1 and "scale" in divergent:
        divergent["scale"] = concentration.scale_limit * limit.values["scale"]
        if concentration.scale_limit == 1:  # it is the power law's own
            del divergent["scale"]
    return divergent | {concentration.name: concentration.limit}


def _at_limit(result: Result, trend: Trend) -> Result:
    """The log-likelihood is the highest that the model reached, or that of the limit's own fit if that is higher."""
    supremum = result.maximum.supremum
    maximum = max(result.maximum, ascent.confirmed(trend.furthest), key=lambda each: each.loglik)
    line = approaches.line_of_limit(maximum, trend.earlier, trend.ends)
    name = approaches.name_of_limit(line, maximum) if line else None
    divergent = {**result.divergent, **trend.ends}
    result = replace(result, maximum=maximum, status="limit", divergent=divergent, limit_law=name, twin=trend.twin)
    fitted = approaches.fit_limit(line, maximum) if line else None
    if fitted:
        fitted = ascent.confirmed(fitted)
        if fitted.loglik < maximum.loglik - NOTICEABLE:  # the model does better, so it only passes near that law
            return replace(result, limit_law=None)
        if fitted.loglik < maximum.loglik:
            return result
    # A model that has no scale, or no power of time, may reach some laws of that kind and not the best.
    model = result.problem.model
    if not (fitted and family.is_closed_under(model, "stretching") and family.is_closed_under(model, "powers")):
        if supremum > maximum.loglik:
            return replace(result, supremum=supremum)
        return replace(result, warnings=(_STILL_RISING,) if trend.still_rising else ())
    settled = family.own(model, maximum.values)
    return replace(result, maximum=fitted, settled=settled, twin=None)
