"""Intervals and tests from the likelihood: by its Hessian, and by its profile."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from numeric.errors import InputError
from numeric.inference.fitting import Fit
from numeric.lifedata.data import Floats
from numeric.model import Law
from numeric.search import family
from numeric.search.collapse import is_degenerate
from numeric.search.parts import with_parts_in_order
from numeric.search.problem import TIE, Axis
from numeric.search.search import climb_from, fit_limit, survey, with_gain

Interval = tuple[float, float]  # both ends are nan where there is none

NO_INTERVAL = math.nan, math.nan
_FURTHEST = 14.0  # in a parameter's coordinate: a million times the estimate


@dataclass(frozen=True)
class GainTest:
    """The likelihood-ratio test of xi = 0. `statistic` is twice the rise in log-likelihood over the parent."""

    statistic: float
    p_value: float


def normal_quantile(level: float) -> float:
    """The half-width, in standard errors, of a two-sided interval."""
    if not 0 < level < 1:
        raise InputError(f"the confidence level must lie between 0 and 1, as 0.95 does. It is {level:g}.")
    return NormalDist().inv_cdf((1 + level) / 2)


def hessian_interval(fit: Fit, name: str, level: float = 0.95) -> Interval:
    """A log-normal interval for a positive parameter, a logit-normal one for a share, and else a normal one."""
    _require_free(fit, name)
    value, reach = fit.estimates[name], normal_quantile(level) * fit.standard_errors[name]
    parameter = fit.model.parameters.get(name)
    if math.isnan(reach):
        return NO_INTERVAL
    if parameter is None or math.isinf(parameter.low):
        return value - reach, value + reach
    above, below = value - parameter.low, parameter.high - value
    with np.errstate(all="ignore"):
        factors = np.exp(np.array([-reach, reach]) * (1 / above + 1 / below))
        ends = above * factors if math.isinf(below) else (above + below) / (1 + below / (above * factors))
    return parameter.low + float(ends[0]), parameter.low + float(ends[1])


def life_interval(fit: Fit, quantity: Callable[[Law], float], level: float = 0.95) -> Interval:
    """A log-normal interval for a positive function of the law, such as `lambda law: law.ppf(0.1)`."""
    with np.errstate(all="ignore"):
        error = fit.error_of(lambda peak: np.log(quantity(fit.law_of(peak))))
        low, high = quantity(fit.law) * np.exp(np.array([-1, 1]) * normal_quantile(level) * error)
    return (float(low), float(high)) if error > 0 else NO_INTERVAL


def gain_test(fit: Fit) -> GainTest | None:
    """The test of xi = 0. As 0 is a boundary, the statistic is taken to be 0 half of the time, and else χ² on 1."""
    if fit.gain is None or fit.parent_loglik is None:
        return None
    rise = fit.loglik - fit.parent_loglik
    return GainTest(2 * rise, math.erfc(math.sqrt(rise)) / 2) if rise > TIE else GainTest(0.0, 1.0)


def profile_loglik(fit: Fit, name: str, values: ArrayLike) -> Floats:
    """The greatest log-likelihood with one parameter held at each of these values."""
    profile = _Profile(fit, name)
    return np.array([profile(value) for value in np.ravel(values).astype(float).tolist()])


def profile_interval(fit: Fit, name: str = "xi", level: float = 0.95) -> Interval:
    """The shortest interval that holds every value whose profile likelihood is within χ²/2 of the maximum."""
    from scipy.optimize import brentq

    reach = normal_quantile(level)
    floor = fit.loglik - reach**2 / 2
    profile, axis = _Profile(fit, name, floor), fit.problem.axes[name]
    peaks = [fit.peak, *fit.survey.summits(), *filter(None, [fit.survey.parent, fit.survey.limit])]
    peaks = [peak for peak in peaks if peak.loglik > floor and name in peak.values and not is_degenerate(peak)]
    known = [with_parts_in_order(peak).values[name] for peak in peaks]
    known = known or [values[name] for values in fit.survey.ridge[-1:]] or [family.central_values(fit.model)[name]]
    guess = fit.standard_errors[name] * reach

    def excess(coordinate: float) -> float:
        """The signed root of the likelihood ratio is nearly straight, so its crossing takes few steps to find."""
        return min(math.sqrt(2 * max(fit.loglik - profile(axis.value(coordinate)), 0)), 1e3) - reach

    def end(side: int) -> float:
        value = max(known, key=lambda value: side * value)
        outward = side * _slope_sign(axis)
        edge = _edge(axis, outward)
        if side * fit.estimates[name] == math.inf or (edge == 0 and value == axis.value(0)):
            return side * math.inf if math.isinf(fit.estimates[name]) else value
        inside = start = 0.0 if value == axis.value(0) else axis.coordinate(value)
        step = abs(axis.coordinate(value + guess) - inside) if guess > 0 else 0.3
        step = min(max(step, 1e-9), 1.0)
        for _ in range(40):  # from a limit, walk out until the profile is within reach
            if excess(inside) < 0:
                break
            inside = start = inside - outward
        while True:
            outside = inside + outward * step
            outside = outside if outward * (edge - outside) > 0 else edge
            if excess(outside) > 0:
                return axis.value(brentq(excess, inside, outside, xtol=1e-6 * step))
            if outside == edge:
                return axis.value(edge)
            if abs(outside - start) > _FURTHEST * (4 if name in fit.model.named("scale") else 1):
                return axis.end(outward)
            inside, step = outside, min(2 * step, 4.0)

    try:
        return end(-1), end(1)
    except family.FAILURES:
        return NO_INTERVAL


def _slope_sign(axis: Axis) -> int:
    return 1 if axis.value(0.6) > axis.value(0.5) else -1


def _edge(axis: Axis, outward: int) -> float:
    """The coordinate at which the range stops on this side."""
    if outward < 0:
        return 0.0 if "[" in axis.span or "]" in axis.span else -math.inf
    return math.pi / 2 if axis.span == "[0, 1]" else math.inf


def _require_free(fit: Fit, name: str) -> None:
    if name not in fit.problem.axes:
        raise InputError(f"{name!r} is not a free parameter of this fit. They are: {', '.join(fit.problem.axes)}.")


class _Profile:
    """The profile log-likelihood. Each value found is a start for its neighbours. Well below `floor` it is rough."""

    def __init__(self, fit: Fit, name: str, floor: float = -math.inf) -> None:
        _require_free(fit, name)
        self.fit, self.name, self.floor = fit, name, floor
        self.solved = [peak.values for peak in [fit.peak] if peak is not fit.survey.limit]
        self.heights: dict[float, float] = {}

    def __call__(self, value: float) -> float:
        if value not in self.heights:
            with np.errstate(all="ignore"):
                self.heights[value] = self._height(value)
        return self.heights[value]

    def _height(self, value: float) -> float:
        fit, name = self.fit, self.name
        problem, gain = fit.problem.holding({name: value}), family.gain_parameter(fit.model)
        if name == gain and value == 0 and fit.parent_loglik is not None:
            return fit.parent_loglik
        nearest = sorted(self.solved, key=lambda values: abs(values[name] - value))[:1]
        if name == gain:
            starts = [*fit.survey.ridge, *(peak.values for peak in fit.survey.peaks)]
            with suppress(*family.FAILURES):
                starts += [with_gain(problem, values, name, value) for values in starts]
            sketch = problem.sketch
            likeliest = sorted(starts, key=lambda values: -sketch.loglik(values))[:2]
            peaks = climb_from(problem, [*nearest, *likeliest], self.floor)
            limit = fit_limit(problem, max(peaks, key=lambda peak: peak.loglik, default=None))
        else:
            found = survey(problem)
            peaks, limit = [*climb_from(problem, nearest), *found.peaks], found.limit
        proper = [peak for peak in peaks if peak.loglik > -math.inf and not is_degenerate(peak)]
        if proper:
            self.solved.append(max(proper, key=lambda peak: peak.loglik).values)
        return max((peak.loglik for peak in [*proper, limit] if peak), default=-math.inf)
