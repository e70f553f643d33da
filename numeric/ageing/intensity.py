"""The measures of Jiang, Ji and Xiao (2003), which say how a unimodal hazard behaves in effect."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import hyperu

from numeric.ageing.axis import Axis, axis_of
from numeric.ageing.laws import checked, log_cumhazard, log_density, log_rate, mean_life
from numeric.ageing.shapes import hazard_shape
from numeric.ageing.trace import Function
from numeric.errors import InputError, NoAnswerError
from numeric.lifedata.data import Floats
from numeric.model import Law

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_SUMMED = 2000  # terms of a discrete law that are added one by one


@dataclass(frozen=True)
class CriticalValues:
    """Along one `parameter`: where the average intensity is 1, and where the peakedness is least. nan if nowhere."""

    parameter: str
    unit_intensity: float
    flattest: float
    least_peakedness: float


@dataclass(frozen=True)
class QuasiTrend:
    """The `verdict` is "quasi-increasing", "quasi-constant" or "quasi-decreasing"."""

    verdict: str
    critical_values: CriticalValues | None


@np.errstate(all="ignore")
def ageing_intensity(law: Law, t: ArrayLike) -> Any:
    """L(t) = t·h(t)/H(t) (eq. 3): over 1 where a unit ages, and under 1 where it improves."""
    times = np.asarray(t, dtype=float)
    return np.exp(_log_intensity(checked(law), times.ravel())).reshape(times.shape)[()]


@np.errstate(all="ignore")
def average_intensity(law: Law) -> float:
    """The mean of L(T) over the units that fail (eq. 4).

    It is nan for a law that reaches below zero, or has failures at times too small or too large for floats.
    """
    axis, total = axis_of(law), float(law.cdf(math.inf))
    ends = law.cdf(axis.times[[0, -1]]) / total
    if axis.low < 0 or (axis.low == 0 and ends[0] > 1e-4) or (axis.high == math.inf and ends[1] < 1 - 1e-4):
        return math.nan

    def term(t: Floats) -> Floats:
        density = log_density(law, t)
        return np.where(density > -1e3, density + _log_intensity(law, t), -np.inf)

    return (_sum(axis, lambda t: np.exp(term(t))) if axis.discrete else _integral(law, axis, term)) / total


def peakedness(law: Law) -> float:
    """The mean life times the greatest hazard (eq. 10). It is nan unless the hazard is unimodal."""
    shape = hazard_shape(law)
    return mean_life(law) * shape.turns[0].value if shape.name == "unimodal" else math.nan


def critical_values(law: Law, parameter: str | None = None) -> CriticalValues:
    """The solutions of eqs. 8 and 11 along one parameter, by default the first shape, with the others held."""
    from scipy.optimize import brentq, minimize_scalar

    choices = _shapes(law)
    name = next(iter(choices), "") if parameter is None else parameter
    if name not in choices:
        known = f"Choose from: {', '.join(choices)}" if choices else f"{law.model.name} has none"
        raise InputError(f"critical values need a positive shape parameter to vary, not {name!r}. {known}.")
    low, high = law.model.parameters[name].typical
    own = law.parameters[name] or low
    low, high = (low / 5, high * 5) if low == high else (low or high / 100, high)
    grid = np.linspace(math.log(min(low / 4, own / 2)), math.log(max(high * 4, own * 2)), 19)

    def along(measure: Callable[[Law], float]) -> Callable[[float], float]:
        @cache
        def value(x: float) -> float:
            try:
                return measure(law.model.at(**{**law.parameters, name: math.exp(x)}))
            except (ValueError, ArithmeticError):  # outside the parameter's range
                return math.nan

        return value

    intensity, height = along(average_intensity), along(peakedness)
    unit = flattest = least = math.nan
    excess = np.array([intensity(x) for x in grid]) - 1
    crossings = np.flatnonzero(np.isfinite(excess[:-1] + excess[1:]) & ((excess[:-1] > 0) != (excess[1:] > 0)))
    if crossings.size and np.nanmax(np.abs(excess)) > 1e-8:
        i = crossings[np.argmin(np.abs(grid[crossings] + grid[crossings + 1] - 2 * math.log(own)))]
        unit = math.exp(brentq(lambda x: intensity(x) - 1, grid[i], grid[i + 1], xtol=1e-10))
    heights = np.nan_to_num([height(x) for x in grid], nan=1e100, posinf=1e100)
    if 0 < (i := np.argmin(heights)) < grid.size - 1:
        found = minimize_scalar(
            lambda x: np.fmin(height(x), 1e100), bounds=grid[[i - 1, i + 1]], method="bounded", options={"xatol": 1e-7}
        )
        if all(height(found.x + step) > found.fun for step in (-1e-3, 1e-3)):  # else it is where unimodality ends
            flattest, least = math.exp(found.x), float(found.fun)
    return CriticalValues(name, unit, flattest, least)


def quasi_trend(law: Law, parameter: str | None = None) -> QuasiTrend:
    """How a unimodal hazard behaves in effect (section 4.3).

    It is quasi-constant if the parameter lies between its two critical values. Otherwise, and where the family lacks
    either, the average intensity decides.
    """
    shape, average = hazard_shape(law).name, average_intensity(law)
    if shape != "unimodal":
        raise NoAnswerError(f"the verdict is for a unimodal hazard, and this one is {shape}.")
    if math.isnan(average):
        raise NoAnswerError("the verdict needs the average ageing intensity, which this law lacks.")
    values = critical_values(law, parameter) if parameter is not None or _shapes(law) else None
    own = law.parameters[values.parameter] if values else math.nan
    if abs(average - 1) < 1e-8 or (values and (own - values.unit_intensity) * (own - values.flattest) <= 0):
        return QuasiTrend("quasi-constant", values)
    return QuasiTrend("quasi-increasing" if average > 1 else "quasi-decreasing", values)


def _shapes(law: Law) -> list[str]:
    model = checked(law).model
    return [name for name in model.named("shape") + model.named("construction") if model.parameters[name].low >= 0]


def _log_intensity(law: Law, t: Floats) -> Floats:
    return np.log(t) + log_rate(law, t) - log_cumhazard(law, t)


def _integral(law: Law, axis: Axis, term: Function) -> float:
    """The integral of exp(term) over the support."""

    def integrand(y: Floats) -> Floats:
        t = axis.t(y)
        speed = np.log(t - axis.low) + (np.log((axis.high - t) / (axis.high - axis.low)) if axis.high < math.inf else 0)
        return np.asarray(np.exp(term(t) + speed))

    edges = axis.y(axis.times)
    # Times near an end other than 0 have few digits, so the last stretch is taken from the power law that holds there.
    first, last = edges[0] + 9 * (axis.low > 0), edges[-1] - 9 * (axis.high < math.inf)
    total = _quadrature(integrand, np.unique(np.clip(edges, first, last)))
    for y, inwards, is_end in ((first, 1.0, axis.low > 0), (last, -1.0, axis.high < math.inf)):
        pair = np.array([y, y + inwards])
        outer, inner = integrand(pair)
        if not outer > 1e-14 * total:
            continue
        times = axis.t(pair)
        rate = float(np.diff(log_density(law, times))[0]) if is_end else math.log(inner / outer)
        if rate < 1e-5:
            return math.inf
        if is_end and inwards < 0:  # H still grows, in step with y
            span = float(law.cumhazard(times[0])) / (1 + rate)
            total += outer * span * hyperu(1, 1, rate * span)
        else:
            total += outer / rate
    return float(total)


def _sum(axis: Axis, term: Function) -> float:
    """The sum over a discrete support. Far terms are joined by straight lines, whose area is their sum."""
    join = min(axis.low + _SUMMED, axis.high)
    terms = term(np.arange(axis.low, join + 1))
    if join == axis.high:
        return float(terms.sum())

    def line(y: Floats) -> Floats:
        whole, part = np.divmod(np.exp(y), 1)
        return np.asarray(np.exp(y) * ((1 - part) * term(whole) + part * term(whole + 1)))

    edges = np.log(np.unique(np.maximum(axis.times, join)))
    outer, inner = line(edges[-1] - np.array([0.0, 1.0]))
    beyond = outer / math.log(inner / outer) if inner > outer > 0 else 0.0
    return float(terms.sum() - terms[-1] / 2 + _quadrature(line, edges, 1e-8) + beyond)


def _quadrature(integrand: Function, edges: Floats, tolerance: float = 1e-11) -> float:
    """Gauss-Legendre on each cell, halving those that disagree with their halves."""

    def areas(start: Floats, end: Floats) -> Floats:
        nodes = start[:, None] + np.outer(end - start, (_NODES + 1) / 2)
        return np.asarray(integrand(nodes.ravel()).reshape(nodes.shape) @ _WEIGHTS * (end - start) / 2)

    heights = np.nan_to_num(integrand(edges), posinf=0.0)
    matters = np.flatnonzero(heights >= 1e-18 * heights.max())
    edges = edges[max(matters[0] - 1, 0) : matters[-1] + 2]
    edges = np.unique(np.append(edges[::4], edges[-1]))
    start, end, total = edges[:-1], edges[1:], 0.0
    whole = areas(start, end)
    for _ in range(45):
        middle = (start + end) / 2
        start, end = np.stack([start, middle]), np.stack([middle, end])
        halves = areas(start.ravel(), end.ravel()).reshape(2, -1)
        rough = np.abs(halves.sum(axis=0) - whole) > tolerance * (total + halves.sum())
        total += float(halves[:, ~rough].sum())
        start, end, whole = start[:, rough].ravel(), end[:, rough].ravel(), halves[:, rough].ravel()
        if not 0 < whole.size < 2000:
            return total + float(whole.sum())
    return math.inf if whole.sum() > 1e-3 * total else total + float(whole.sum())  # a pole that halving never tames
