"""Which of the maxima found is the estimate, and where it lies."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from numeric.errors import NoAnswerError
from numeric.inference import family
from numeric.inference.likelihood import Values, at_baseline
from numeric.inference.problem import TIE, Peak, Problem
from numeric.inference.search import Survey

Status = Literal["interior", "boundary", "limit", "flat"]

_WEAK = 0.02  # a curvature below this leaves a parameter uncertain by a factor of a thousand
_SPIKE = 30.0  # density times the gap to the next observation; in a proper fit it is under about 1
_FEWEST_UNITS = 2.5  # in a part of a mixture; any two close observations make a spurious maximum

_DEGENERATE = (
    "The likelihood grows without bound where the model collapses onto a single observation. "
    "The estimate is the best proper local maximum."
)


@dataclass(frozen=True)
class Verdict:
    """The winning peak. `runaways` gives the estimates that differ from its values: 0, inf, or nan for no meaning."""

    peak: Peak
    status: Status
    loglik: float
    runaways: Mapping[str, float] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


def check_estimable(problem: Problem) -> None:
    """Raise NoAnswerError where the data alone show that the likelihood has no maximum."""
    data, model = problem.likelihood.data, problem.model
    if not data.failures:
        raise NoAnswerError("no unit has failed, so no estimate exists: the longer the life, the better it fits.")
    if problem.fixed or problem.likelihood.design.covariates:
        return
    if not (data.lower > data.entry).any():
        raise NoAnswerError(
            "every unit had failed when first seen, so no estimate exists: any shorter life fits better."
        )
    shapes = model.parameters.keys() - {family.gain_parameter(model)}
    inspected_once = np.ptp(data.times) == 0 and not data.lower[~data.running].any()  # a flat likelihood
    if data.lower.max() <= data.upper.min() and len(shapes) > 1 and not inspected_once:
        raise NoAnswerError(
            f"no estimate exists: one single life of {data.upper.min():.6g} agrees with every unit, so the likelihood "
            f"of {model.name} keeps rising as its spread shrinks to nothing. It takes two different failure times, "
            "or a unit that outlives a failure. With less, fix the shape or fit the exponential."
        )


def decide(problem: Problem, found: Survey) -> Verdict:
    """The highest proper maximum. A boundary, and then a limit, wins a tie."""
    peaks = [peak for peak in [*found.peaks, found.limit] if peak and peak.loglik > -math.inf]
    if not peaks:
        raise NoAnswerError(
            f"no estimate exists: at every value tried, {problem.model.name} gives these data no chance at all. "
            "Check any fixed parameters, or choose another model."
        )

    def rank(peak: Peak) -> float:
        return peak.loglik + (TIE if peak is found.parent else 0.999 * TIE if peak is found.limit else 0)

    warnings: tuple[str, ...] = ()
    for peak in sorted(peaks, key=rank, reverse=True):
        if peak.loglik > -TIE and problem.axes and not problem.likelihood.data.exact.any():
            break  # every observation is certain, which only a degenerate law achieves
        if not is_degenerate(peak):
            verdict = _at_limit_law(problem, peak) if peak is found.limit else _examine(problem, peak)
            return replace(verdict, warnings=warnings + verdict.warnings)
        warnings = (_DEGENERATE,)
    raise NoAnswerError(
        f"no estimate exists: the likelihood of {problem.model.name} has no proper maximum on these data. It keeps "
        "rising as the model collapses onto single observations. Fix a parameter, or choose a simpler model."
    )


def is_degenerate(peak: Peak) -> bool:
    """Whether the peak owes its height to a spike, or an infinite density, at one observation."""
    model, likelihood = peak.problem.model, peak.problem.likelihood
    weights = [peak.values[name] for name in model.named("weight") if name in peak.problem.axes]
    if weights and not model.defective:
        smallest = min(*weights, *(1 - weight for weight in weights), abs(1 - sum(weights)))
        if 1e-4 < smallest * likelihood.data.units < _FEWEST_UNITS:
            return True
    exact = likelihood.terms[0]
    smooth = peak.summit.converged and not (peak.summit.curvature < _WEAK).any()
    if model.discrete or exact.kind != "exact" or (smooth and not model.exchangeable):
        return False
    life, _ = likelihood.design.effects(exact.stress, peak.values)
    (times,), parameters = at_baseline(model, peak.values, exact.times, life)
    times = np.unique(times)
    gaps = np.diff(np.log(times), prepend=-np.inf, append=np.inf)
    gaps = np.clip(np.minimum(gaps[1:], gaps[:-1]), *likelihood.landmarks.spread * np.array([1e-5, 1]))
    try:
        if (model.module.pdf(times, **parameters) * times * gaps).max() > _SPIKE:
            return True
        for end, time in zip(model.module.ppf(np.array([0.0, 1.0]), **parameters), times[[0, -1]], strict=True):
            if abs(end - time) < 1e-4 * time:
                far, near = model.module.logpdf(end * (1 + np.sign(time - end) * np.array([1e-7, 1e-10])), **parameters)
                if near > far + 1e-3:
                    return True
    except family.FAILURES:
        return True
    return False


def _at_limit_law(problem: Problem, peak: Peak) -> Verdict:
    sharpener = family.sharpener(problem.model)
    assert sharpener is not None  # or there would be no limit law
    runaways = {name: math.nan for name in problem.model.named("shape", "scale") if name not in problem.fixed}
    if problem.model.scale_family and len(problem.model.named("shape")) == 1 and "scale" in runaways:
        runaways["scale"] = sharpener.scale_limit * peak.values["scale"]
    return Verdict(peak, "limit", peak.loglik, runaways | {sharpener.name: sharpener.limit})


def _examine(whole: Problem, peak: Peak) -> Verdict:
    """Tell an ordinary maximum from one on a boundary, at a limit, or on level ground."""
    peak = _onto_boundaries(peak)
    held = peak.problem.fixed.keys() - whole.fixed.keys()
    runaways = {name: math.inf for name in held if not _is_bound(whole, name, peak.values[name])}
    verdict = Verdict(peak, "limit" if runaways else "boundary" if held else "interior", peak.loglik, runaways)
    if peak.summit.converged and not (peak.summit.curvature < _WEAK).any():
        return verdict
    for name in _suspects(peak):
        with suppress(*family.FAILURES):
            if followed := _follow(peak, name):
                status = "boundary" if verdict.status == "boundary" else followed.status
                return replace(followed, status=status, runaways={**runaways, **followed.runaways})
    if peak.summit.converged:
        return verdict
    warning = "The likelihood is not smooth at its maximum, so the search may have stopped a little short of it."
    return replace(verdict, warnings=(warning,))


def _is_bound(problem: Problem, name: str, value: float) -> bool:
    return value in (problem.model.parameters[name].low, problem.model.parameters[name].high)


def _onto_boundaries(peak: Peak) -> Peak:
    """Move each parameter that lies near a closed end of its range onto it, if that costs nothing."""
    for name, axis in peak.problem.axes.items():
        parameter = peak.problem.model.parameters.get(name)
        for end in (parameter.low, parameter.high) if parameter else ():
            if parameter and parameter.allows(end) and abs(peak.values[name] - end) < 1e-3 * abs(axis.unit):
                on_it = peak.problem.holding({name: end}).climb(peak.values)
                peak = on_it if on_it.loglik > peak.loglik - TIE else peak
    return peak


def _suspects(peak: Peak) -> list[str]:
    """The parameters that may be running away: the furthest from ordinary values first, and scales last."""
    problem = peak.problem
    width = np.sqrt((peak.summit.axes**2).sum(axis=1))
    distance = dict(zip(problem.axes, np.abs(peak.summit.point - _ordinary(problem)), strict=True))
    names = [name for name, wide in zip(problem.axes, width, strict=True) if wide > 0.5 or distance[name] > 3]
    return sorted(names, key=lambda name: -distance[name] / (10 if name in problem.model.named("scale") else 1))


def _ordinary(problem: Problem) -> list[float]:
    central = family.central_values(problem.model)
    shapes = problem.model.named("shape", "construction")
    return [axis.coordinate(central[name]) if name in shapes else 0.0 for name, axis in problem.axes.items()]


def _follow(peak: Peak, name: str) -> Verdict | None:
    """Profile one parameter back towards ordinary values, and onwards, to see whether it matters or ever stops."""
    problem = peak.problem
    column, axis = list(problem.axes).index(name), problem.axes[name]
    outward = peak.summit.point[column] - _ordinary(problem)[column]
    side, at = math.copysign(1, outward), axis.coordinate(peak.values[name])

    def profile(*offsets: float) -> list[Peak]:
        path = [peak]
        for offset in offsets:
            held = problem.holding({name: axis.value(at + side * offset)})
            path.append(held.climb(_carried(held, path[-2:], name)))
        return path

    is_time = name in problem.model.named("scale", "location")
    beyond = profile(0.3, 1.0)[-1].loglik
    if peak.summit.converged and -math.inf < beyond < peak.loglik - TIE and (abs(outward) < 12 or is_time):
        return None
    reach = max(abs(outward), 1.0)
    back = profile(-0.25, -0.5, -1.0, *(-offset for offset in (2, 4, 8, 16, 32) if offset < reach), -reach - 0.01)
    if back[-1].loglik > peak.loglik - TIE:
        return Verdict(peak, "flat", peak.loglik) if beyond > peak.loglik - TIE else None
    if abs(outward) < 2:
        return None
    runaways = {}
    for other, other_axis in problem.axes.items():
        drift = other_axis.coordinate(peak.values[other]) - other_axis.coordinate(back[3].values[other])
        if other == name or abs(drift) > 0.1:
            runaways[other] = other_axis.end(drift)
    if name in problem.ends:  # it stops at an observation, which is a value like any other
        runaways = {name: runaways[name]}
    # Where numbers overflow before the limit is reached, the gains that remain form a geometric series.
    last, before = (later.loglik - earlier.loglik for later, earlier in pairwise([peak, back[2], back[3]]))
    if TIE < last < 0.95 * before and beyond < peak.loglik + last / 10 and not peak.summit.converged:
        remaining = last**2 / (before - last)
        warning = f"The limit lies beyond what can be computed: the last {remaining:.1g} of loglik is extrapolated."
        return Verdict(peak, "limit", peak.loglik + remaining, runaways, (warning,))
    warnings = ("The likelihood was still rising where the search had to stop.",) if last > 100 * TIE else ()
    return Verdict(peak, "limit", peak.loglik, runaways, warnings)


def _carried(problem: Problem, path: list[Peak], name: str) -> Values:
    """A start for the next point of a profile: the last point's coordinates, or the line through the last two."""
    points = [replace(problem, fixed={**problem.fixed, name: step.values[name]}).point(step.values) for step in path]
    options = [points[-1], *(points[-1] + share * (points[-1] - points[0]) for share in (1, 2))]
    return problem.values(max(options, key=problem))
