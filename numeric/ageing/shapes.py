"""The shape of the hazard, of the mean residual life, and of the ratio of two hazards."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from numeric.ageing.axis import axis_of, axis_over, support
from numeric.ageing.laws import log_hazard, log_rate, mean_life
from numeric.ageing.trace import Trace, exp, trace
from numeric.errors import InputError
from numeric.model import Law

REMOTE = 1e-3  # a share of the units too small for most tests, and most fleets, to show

_NAMES = {
    (0, 0): "constant",
    (1, 0): "increasing",
    (-1, 0): "decreasing",
    (1, 1): "unimodal",
    (-1, 1): "bathtub",
    (1, 2): "modified-bathtub",
    (-1, 2): "reflected-n",
}


@dataclass(frozen=True)
class Turn:
    """A "minimum" or a "maximum", with the shares of the units that have `failed` by then and are `surviving`."""

    time: float
    kind: str
    value: float
    failed: float
    surviving: float

    @property
    def remote(self) -> bool:
        """Whether hardly any units fail before the turn, or hardly any reach it."""
        return min(self.failed, self.surviving) < REMOTE


@dataclass(frozen=True)
class Shape:
    """The name of a curve's shape, and its turns in order of time."""

    name: str
    turns: tuple[Turn, ...] = ()

    @property
    def turning_points(self) -> list[float]:
        return [turn.time for turn in self.turns]


def hazard_shape(law: Law, *, until: float = math.inf) -> Shape:
    """The hazard's shape over the whole support, or over the part of it before `until`.

    It is "constant", "increasing", "decreasing", "bathtub", "unimodal", "modified-bathtub" (up, down, up),
    "reflected-n" (down, up, down) or "roller-coaster" (three turns or more).
    """
    axis = axis_of(law)
    if not until > axis.low - axis.discrete:
        raise InputError(f"no unit can fail by time {until:g}, so the hazard has no shape there.")
    if until < axis.high:
        axis = axis_over(axis.low, until, law)
    return _shape(law, trace(axis, partial(log_hazard, law)))


def mrl_shape(law: Law) -> Shape:
    """The shape of the mean residual life, named as a hazard's is. It is "infinite" if the mean is."""
    if mean_life(law) == math.inf:
        return Shape("infinite")
    axis = axis_of(law)
    if axis.discrete:  # a unit is new one step before it can first fail, and none is left after the last
        axis = axis_over(axis.low - 1, axis.high - 1, law).affordable(law)
    return _shape(law, trace(axis, lambda t: np.log(law.mrl(t))))


def useful_period(law: Law, factor: float = 1.5) -> tuple[float, float] | None:
    """The span about the hazard's lowest trough in which it stays within `factor` of that. None without a trough."""
    check_factor(factor)
    found = trace(axis_of(law), partial(log_hazard, law))
    troughs = found.turns[found.direction > 0 :: 2]
    if not troughs:
        return None
    bottom = min(troughs, key=lambda point: point.value)
    spans = found.stretches_below(bottom.value + math.log(factor))
    return next((start, end) for start, end in spans if start <= bottom.time <= end)


def relative_ageing(first: Law, second: Law) -> Shape:
    """The shape of the first hazard over the second, where both laws can fail (Lai 2014, 3.10).

    "increasing" means that the first ages faster, "decreasing" that it ages more slowly, and "constant" that the
    hazards are proportional. The shares at each turn are the first law's.
    """
    starts, ends = zip(support(first), support(second), strict=True)
    if first.model.discrete != second.model.discrete:
        raise InputError("relative ageing needs two continuous laws or two discrete ones, not one of each.")
    if max(starts) >= min(ends):
        raise InputError("relative ageing needs laws whose supports overlap, and these do not.")
    axis = axis_over(max(starts), min(ends), first, second)
    return _shape(first, trace(axis, lambda t: log_rate(first, t) - log_rate(second, t)))


def check_factor(factor: float) -> None:
    if not 1 < factor < math.inf:
        raise InputError(f"the factor of the useful period must be finite and more than 1, not {factor:g}.")


def _shape(law: Law, found: Trace) -> Shape:
    kinds = ("minimum", "maximum") if found.direction < 0 else ("maximum", "minimum")
    turns = tuple(
        Turn(point.time, kinds[i % 2], exp(point.value), float(law.cdf(point.time)), float(law.sf(point.time)))
        for i, point in enumerate(found.turns)
    )
    return Shape(_NAMES.get((found.direction, len(turns)), "roller-coaster"), turns)
