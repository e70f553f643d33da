"""Which of the maxima found is the estimate, and where it lies."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from numeric.errors import NoAnswerError
from numeric.search import family
from numeric.search.collapse import can_collapse, is_degenerate
from numeric.search.likelihood import Values
from numeric.search.parts import with_parts_in_order
from numeric.search.problem import TIE, Peak, Problem
from numeric.search.search import Survey

Status = Literal["interior", "boundary", "limit", "flat"]

_STILL_RISING = "The likelihood was still rising where the search had to stop."
_DEGENERATE = (
    "The likelihood grows without bound where the model collapses onto a single observation. "
    "The estimate is the best proper local maximum."
)


@dataclass(frozen=True)
class Verdict:
    """The winning peak. `runaways` gives the estimates that differ from its values: 0, inf, or nan for no meaning.

    Where the likelihood is level, `twin` is another point that fits as well.
    """

    peak: Peak
    status: Status
    loglik: float
    runaways: Mapping[str, float] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    twin: Peak | None = None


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

    warnings: tuple[str, ...] = (_DEGENERATE,) if can_collapse(problem) else ()
    for peak in sorted(peaks, key=rank, reverse=True):
        if peak.loglik > -TIE and problem.axes and not problem.likelihood.data.exact.any():
            break  # every observation is certain, which only a degenerate law achieves
        if not is_degenerate(peak):
            verdict = _at_limit_law(problem, peak) if peak is found.limit else _examine(problem, peak)
            return replace(verdict, warnings=warnings + verdict.warnings)
        warnings = (_DEGENERATE,)
    raise NoAnswerError(
        f"no estimate exists: the likelihood of {problem.model.name} has no proper maximum on these data. It keeps "
        f"rising as the model collapses onto single observations. Fix {' or '.join(problem.ends) or 'a parameter'}, "
        "or choose a simpler model."
    )


def _at_limit_law(problem: Problem, peak: Peak) -> Verdict:
    sharpener = family.sharpener(problem.model)
    assert sharpener is not None  # or there would be no limit law
    runaways = {name: math.nan for name in problem.model.named("shape", "scale") if name not in problem.fixed}
    if problem.model.scale_family and len(problem.model.named("shape")) == 1 and "scale" in runaways:
        runaways["scale"] = sharpener.scale_limit * peak.values["scale"]
    return Verdict(peak, "limit", peak.loglik, runaways | {sharpener.name: sharpener.limit})


def _examine(whole: Problem, peak: Peak) -> Verdict:
    """Tell an ordinary maximum from one on a boundary, at a limit, or on level ground."""
    peak = _onto_boundaries(with_parts_in_order(peak))
    held = peak.problem.fixed.keys() - whole.fixed.keys()
    runaways = {name: math.inf for name in held if not _is_bound(whole, name, peak.values[name])}
    verdict = Verdict(peak, "limit" if runaways else "boundary" if held else "interior", peak.loglik, runaways)
    if peak.summit.is_clear:
        return verdict
    for name in _suspects(peak):
        with suppress(*family.FAILURES):
            if followed := _follow(peak, name):
                status = verdict.status if held and followed.status == "flat" else followed.status
                return replace(followed, status=status, runaways={**runaways, **followed.runaways})
    if peak.summit.converged:
        return verdict
    warning = "The likelihood has a kink or a jump at its maximum, so the search may have missed a higher point."
    return replace(verdict, warnings=(warning,))


def _is_bound(problem: Problem, name: str, value: float) -> bool:
    parameter = problem.narrowed(problem.model.parameters[name])
    return value in (parameter.low, parameter.high)


def _onto_boundaries(peak: Peak) -> Peak:
    """Move each parameter that lies near a closed end of its range onto it, if that costs nothing."""
    problem = peak.problem
    for parameter in [
        problem.narrowed(each) for name, each in problem.model.parameters.items() if name in problem.axes
    ]:
        name = parameter.name
        for end in (parameter.low, parameter.high):
            if parameter.allows(end) and abs(peak.values[name] - end) < 1e-3 * abs(problem.axes[name].unit):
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
    twin = next((point for point in back[:0:-1] if point.loglik > peak.loglik - 100 * TIE), None)
    if back[-1].loglik > peak.loglik - TIE:
        return Verdict(peak, "flat", peak.loglik, twin=twin) if beyond > peak.loglik - TIE else None
    if abs(outward) < 2:
        return None
    earlier = back[3].values
    if back[3].loglik < peak.loglik - 1:  # the ridge is too narrow to retrace, so look back along the climb
        passed = [point for point, _ in peak.summit.trail if abs(point[column] - peak.summit.point[column]) > 1]
        earlier = problem.values(passed[-1]) if passed else earlier
    runaways = {}
    for other, other_axis in problem.axes.items():
        drift = other_axis.coordinate(peak.values[other]) - other_axis.coordinate(earlier[other])
        if other == name or abs(drift) > 0.1:
            runaways[other] = other_axis.end(drift)
    if not TIE < peak.loglik - back[2].loglik < 1 or beyond > peak.loglik + (peak.loglik - back[2].loglik) / 10:
        rising = beyond > peak.loglik + 100 * TIE
        return Verdict(peak, "limit", max(peak.loglik, beyond), runaways, (_STILL_RISING,) * rising, twin)
    # Numbers overflow before the limit is reached, but the gains that remain are a sum of geometric series.
    path = profile(*(-0.25 * step for step in range(1, 8)))[:0:-1]
    rough, fine = (_limit_of([point.loglik for point in path[-count:]]) for count in (5, 7))
    if all(point.summit.converged for point in path) and abs(fine - rough) < 0.1 * (fine - peak.loglik):
        warning = (
            f"The limit lies beyond what can be computed, so the last {fine - peak.loglik:.2g} of the log-likelihood "
            "is extrapolated, and the other figures are from short of it."
        )
        return Verdict(peak, "limit", fine, runaways, (warning,) * (fine - peak.loglik > 100 * TIE), twin)
    rising = peak.loglik - back[2].loglik > 100 * TIE
    return Verdict(peak, "limit", peak.loglik, runaways, (_STILL_RISING,) * rising, twin)


def _limit_of(terms: list[float]) -> float:
    """The limit of an odd number of terms of a sequence, by Wynn's epsilon algorithm."""
    before, column = np.zeros(len(terms) + 1), np.array(terms)
    while column.size > 1:
        before, column = column, before[1:-1] + 1 / np.diff(column)
    return float(column[0])


def _carried(problem: Problem, path: list[Peak], name: str) -> Values:
    """A start for the next point of a profile: the last point's coordinates, or the line through the last two."""
    points = [replace(problem, fixed={**problem.fixed, name: step.values[name]}).point(step.values) for step in path]
    options = [points[-1], *(points[-1] + share * (points[-1] - points[0]) for share in (1, 2))]
    return problem.values(max(options, key=problem))
