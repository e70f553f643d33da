"""Intervals and tests from the likelihood: by its Hessian, and by its profile."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, stdtrit

from numeric.errors import InputError
from numeric.inference import sharp_end
from numeric.inference.fitting import Fit
from numeric.lifedata.data import Floats
from numeric.model import Law
from numeric.search import family
from numeric.search.problem import TIE
from numeric.search.profile import Profile

Interval = tuple[float, float]  # both ends are nan where there is none

NO_INTERVAL = math.nan, math.nan

_FEW_FAILURES = 5  # for each free parameter
_FEW_FOR_A_SHAPE = 20  # up to here, the delta method's 95% interval holds a Weibull's B10 under 90% of the time

# Distances in a parameter's coordinate, which for a positive one is its logarithm.
_FURTHEST = 14.0  # a million times the estimate: an interval that goes further has no end
_FURTHEST_SCALE = 4 * _FURTHEST  # a scale may have to go much further, to make up for a shape
_FURTHEST_ERRORS = 10.0  # and a maximum at an extreme value may be so wide that the distance is in standard errors
_BLIND_STEP, _LONGEST_STEP = 0.3, 4.0
_MOST_STEPS_BACK = 40


@dataclass(frozen=True)
class GainTest:
    """The likelihood-ratio test of xi = 0. `statistic` is twice the rise in log-likelihood over the parent.

    `p_value` is None for a model under which only the bootstrap can give one.
    """

    statistic: float
    p_value: float | None


def normal_quantile(level: float) -> float:
    """The half-width, in standard errors, of a two-sided interval."""
    if not 0 < level < 1:
        raise InputError(f"the confidence level must lie between 0 and 1, as 0.95 does. It is {level:g}.")
    return NormalDist().inv_cdf((1 + level) / 2)


def level_within(level: float, spent: float) -> float:
    """The level of what is left of an interval, where twice the log-likelihood has already dropped by `spent`."""
    left = normal_quantile(level) ** 2 - spent
    return math.erf(math.sqrt(left / 2)) if left > 0 else 0.0


def has_few_failures(fit: Fit) -> bool:
    """Too few for the delta method, whose interval for a B-life then lies too high."""
    size = fit.free_parameters
    return fit.data.failures <= max(_FEW_FAILURES * size, _FEW_FOR_A_SHAPE if size > 1 else 0)


def profile_drop(fit: Fit, z: float) -> float:
    """How far the log-likelihood falls at the end of an interval that reaches z standard errors."""
    return student_drop(fit, z) if has_few_failures(fit) else z**2 / 2


def student_drop(fit: Fit, z: float) -> float:
    """Failures understate their own spread. This is the drop that gives Student's t for lognormal lives."""
    size = fit.free_parameters
    if size < 2:
        return z**2 / 2
    failures = max(fit.data.failures, size)
    freedom = failures - size + 1
    return failures * math.log1p(stdtrit(freedom, ndtr(-abs(z))) ** 2 / freedom) / 2


def hessian_interval(fit: Fit, name: str, level: float = 0.95) -> Interval:
    """A log-normal interval for a positive parameter, a logit-normal one for a share, and else a normal one.

    It is cut off at what the data allow, as where the start of the support would pass the first failure.
    """
    _require_free(fit, name)
    value, reach = fit.estimates[name], normal_quantile(level) * fit.standard_errors[name]
    if math.isnan(reach):
        return NO_INTERVAL
    parameter, reaches = fit.model.parameters.get(name), np.array([-reach, reach])
    if parameter is None or math.isinf(parameter.low):
        ends = value + reaches
    else:
        above, below = value - parameter.low, parameter.high - value
        with np.errstate(all="ignore"):
            moved = above * np.exp(reaches / above + reaches / below)
            ends = parameter.low + (moved if math.isinf(below) else (above + below) / (1 + below / moved))
    low, high = np.clip(ends, *fit.range_of(name)).tolist()
    return low, high


def life_interval(fit: Fit, quantity: Callable[[Law], float], level: float = 0.95) -> Interval:
    """A log-normal interval for a positive function of the law, such as `lambda law: law.ppf(0.1)`."""
    with np.errstate(all="ignore"):
        error = fit.error_of(lambda point: np.log(quantity(fit.law_of(point))))
        low, high = quantity(fit.law) * np.exp(np.array([-1, 1]) * normal_quantile(level) * error)
    return (float(low), float(high)) if error > 0 else NO_INTERVAL


def gain_test(fit: Fit) -> GainTest | None:
    """The test of xi = 0.

    As 0 is a boundary, the statistic, less what a sharp end adds to it, is 0 half of the time and else χ² on 1.
    """
    if fit.gain is None or fit.parent_loglik is None:
        return None
    rise = fit.loglik - fit.parent_loglik
    if rise <= TIE:
        return GainTest(0.0, 1.0)
    if not sharp_end.is_only_source_of_optimism(fit):
        return GainTest(2 * rise, None)
    earned = max(rise - sharp_end.optimism(fit), 0.0)
    inflation = 1 + 1 / math.sqrt(fit.data.failures)  # χ² is slow to hold here; this was set by simulation
    return GainTest(2 * rise, math.erfc(math.sqrt(earned / inflation)) / 2)


def profile_loglik(fit: Fit, name: str, values: ArrayLike) -> Floats:
    """The greatest log-likelihood with one parameter held at each of these values."""
    _require_free(fit, name)
    profile = Profile(fit.search, name)
    return np.array([profile(value) for value in np.ravel(values).astype(float).tolist()])


def profile_interval(fit: Fit, name: str = "xi", level: float = 0.95) -> Interval:
    """The shortest interval that holds every value whose profile likelihood is within χ²/2 of the maximum.

    That of xi also reaches 0 if no more than a sharp end lifts the maximum so far above the parent.
    """
    _require_free(fit, name)
    if (name, level) not in fit.profile_intervals:
        fit.profile_intervals[name, level] = _profile_ends(fit, name, normal_quantile(level))
    return fit.profile_intervals[name, level]


def _profile_ends(fit: Fit, name: str, reach: float) -> Interval:
    profile, inside = _profile_and_peaks(fit, name, reach)
    try:
        with np.errstate(all="ignore"):
            ends = _profile_end(fit, profile, min(inside), -reach), _profile_end(fit, profile, max(inside), reach)
    except family.FAILURES:
        return NO_INTERVAL
    low, high = map(fit.search.problem.as_observed, ends)
    return low, high


def interval_holds(fit: Fit, name: str, value: float, level: float) -> bool:
    """Whether a parameter's usual interval holds a value. For xi that takes one point of the profile, not its ends."""
    if name != family.gain_parameter(fit.model):
        low, high = hessian_interval(fit, name, level)
        return low <= value <= high
    profile, inside = _profile_and_peaks(fit, name, normal_quantile(level))
    try:
        return min(inside) <= value <= max(inside) or profile(value) >= profile.floor
    except family.FAILURES:
        return False


def _profile_and_peaks(fit: Fit, name: str, reach: float) -> tuple[Profile, list[float]]:
    """A parameter's profile, and the values that its interval is known to hold."""
    profile = Profile(fit.search, name, floor=fit.loglik - reach**2 / 2)
    inside = profile.values_above_floor()
    if name == family.gain_parameter(fit.model) and sharp_end.leaves_parent_within(fit, reach**2 / 2):
        inside.append(0.0)
    return profile, inside


def _profile_end(fit: Fit, profile: Profile, start: float, reach: float) -> float:
    """Walk from inside the interval until the signed root of the likelihood ratio is `reach`."""
    from scipy.optimize import brentq

    name, side = profile.name, math.copysign(1, reach)
    transform = fit.search.problem.transforms[name]
    outward = side if transform.is_increasing else -side
    edge = transform.edge(outward)
    if fit.estimates[name] == side * math.inf:
        return fit.estimates[name]
    if edge == 0 and start == transform.value(0):
        return start

    def excess(coordinate: float) -> float:
        """That root is nearly straight, so its crossing takes few steps to find."""
        drop = min(max(fit.loglik - profile(transform.value(coordinate)), 0), 1 / TIE)
        return math.sqrt(2 * drop) - abs(reach)

    inside = 0.0 if start == transform.value(0) else transform.coordinate(start)
    error = fit.standard_errors[name]
    step = abs(transform.coordinate(start + abs(reach) * error) - inside) if error > 0 else _BLIND_STEP
    step = min(max(step, 1e-9), 1.0)
    for _ in range(_MOST_STEPS_BACK):  # from short of a limit, go on towards it until the profile is within reach
        if excess(inside) < 0:
            break
        inside -= outward
    else:
        return math.nan

    furthest = _FURTHEST_SCALE if name in fit.model.named("scale") else _FURTHEST
    longest_step = _LONGEST_STEP
    if transform.span == "(0, inf)" and (in_logs := error / abs(start - transform.origin)) > 1:
        furthest, longest_step = max(furthest, _FURTHEST_ERRORS * in_logs), max(longest_step, in_logs)
    origin = inside
    while abs(inside - origin) <= furthest:
        outside = inside + outward * step
        if outward * (outside - edge) > 0:
            outside = edge
        if excess(outside) > 0:
            return transform.value(brentq(excess, inside, outside, xtol=1e-6 * step))
        if outside == edge:
            return transform.value(edge)
        inside, step = outside, min(2 * step, longest_step)
    return transform.end(outward)


def _require_free(fit: Fit, name: str) -> None:
    if name not in fit.free:
        raise InputError(f"{name!r} is not a free parameter of this fit. They are: {', '.join(fit.free)}.")
