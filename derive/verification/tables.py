"""What the reference gives at one set of parameters. A value whose digits are not sound is left out."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import arb
from mpmath import mp

from derive.laws.descendant import Descendant
from derive.notation.formula import t
from derive.reference.discrete import DiscreteParentLaw
from derive.reference.law import ReferenceLaw
from derive.reference.steps import RoundedLaw
from derive.verification.times import LATE_STEP
from numeric.reference.balls import INFINITY, VANISHED, Function, InfiniteError, Mp, UnsettledError, as_mpf

Point = dict[str, Mp]
LEAST_DIGITS, SPARE_DIGITS = 12, 8  # that a value must have, and that it may have lost; its ball is far too wide
# A moment is integrated if its order is this far under the tail's index, and infinite if it is this far over.
CLEARLY_UNDER, CLEARLY_OVER = 0.2, 0.01
FAR_OUT = 1e20  # times the last landmark: where a power tail has settled to its index
REMOTE = arb((1, 3 * 10**6))  # a tail with a tiny shape looks like a power all through the floats, but not out here
FLATTEST = arb((1, -1200))  # of t u'(t) / u(t): under it, a ratio of two values of u takes more bits than it is worth
LEAST_SURVIVAL = 1e-90  # at a step that is checked, unless it is a late one of a rounded law
SHORT_TAIL = 1024  # steps, within which a law must end for its sums of sums to be checked


@dataclass(frozen=True)
class Reference:
    """`points` maps each time to its pdf, sf, cdf, the parent's sf and, where known, mrl. `moments` may hold inf."""

    points: dict[float, Point]
    total: Mp
    moments: dict[float, Mp]
    variance: Mp | None
    parent_mean: Mp = mp.inf


def table_of(
    d: Descendant, law: ReferenceLaw, parent: ReferenceLaw, mass: arb, times: Sequence[float], orders: Sequence[float]
) -> Reference:
    """Of a continuous law, whose parent's pdf has this integral."""
    points = _points(law, parent, _where_steep_enough(d, law, times) if d.factor_is_typed else times, d.leftward)
    if not d.moments_follow_parent:
        mean = _moments(parent, parent, [1.0] if 1 in orders else []).get(1.0, INFINITY)
        return Reference(_in_mpmath(points), as_mpf(mass), {}, None, as_mpf(mean))
    moments = _moments(law, parent, orders)
    if moments.get(1.0, INFINITY).is_finite():
        _add_mean_residual_life(law, points)
    parent_mean = parent.moment(arb(1)) if d.moves_mass and moments.get(1.0, INFINITY).is_finite() else INFINITY
    return _reference(law, parent, points, mass, moments, parent_mean)


def discrete_table_of(
    law: ReferenceLaw, parent: DiscreteParentLaw, times: Sequence[float], orders: Sequence[float]
) -> Reference:
    points = _points(law, parent, [time for time in times if _is_worth_checking(parent, time)], is_leftward=True)
    is_short = False
    with suppress(UnsettledError):
        is_short = bool(orders) and (parent.last_step or math.inf) <= SHORT_TAIL
    if is_short:
        _add_mean_residual_life(law, points)
    moments = _moments(law, parent, orders) if (is_short or law is parent) and law.total == 1 else {}
    finite = {order: value for order, value in moments.items() if value.is_finite()}
    step = int(min(points, default=0)) if min(points, default=0) < SHORT_TAIL else 0
    total = sum((law.pdf(arb(life)) for life in range(step + 1)), law.survival(arb(step)))
    return _reference(law, parent, points, total, finite, INFINITY)


def _reference(
    law: ReferenceLaw,
    parent: ReferenceLaw,
    points: dict[float, dict[str, arb]],
    total: arb,
    moments: dict[float, arb],
    parent_mean: arb,
) -> Reference:
    variance = _variance(law, moments, is_parent=law is parent)
    in_mpmath = {order: as_mpf(value) for order, value in moments.items()}
    return Reference(
        _in_mpmath(points),
        as_mpf(total),
        in_mpmath,
        None if variance is None else as_mpf(variance),
        as_mpf(parent_mean),
    )


def _in_mpmath(points: dict[float, dict[str, arb]]) -> dict[float, Point]:
    return {time: {name: as_mpf(value) for name, value in point.items()} for time, point in points.items()}


def _is_sound(law: ReferenceLaw, value: arb) -> bool:
    return bool(value.rad() < abs(value) * 10.0 ** -max(LEAST_DIGITS, law.digits - SPARE_DIGITS))


def _column(law: ReferenceLaw, function: Function, times: Iterable[float]) -> dict[float, arb]:
    found = {}
    for time in times:
        with suppress(UnsettledError, InfiniteError):
            if _is_sound(law, value := function(arb(time))):
                found[time] = value
    return found


def _points(
    law: ReferenceLaw, parent: ReferenceLaw, times: Sequence[float], is_leftward: bool
) -> dict[float, dict[str, arb]]:
    """Each integral is taken from its own end inward, since a value builds on the one before."""
    columns = {
        "parent_sf": _column(law, parent.survival, reversed(times)),
        "pmf" if law.discrete else "pdf": _column(law, law.pdf, reversed(times) if is_leftward else times),
    }
    times = [time for time in times if all(time in column for column in columns.values())]
    columns |= {"cdf": _column(law, law.cdf, times), "sf": _column(law, law.survival, reversed(times))}
    times = [time for time in times if time in columns["cdf"] and time in columns["sf"]]
    return {time: {name: column[time] for name, column in columns.items()} for time in times}


def _add_mean_residual_life(law: ReferenceLaw, points: dict[float, dict[str, arb]]) -> None:
    for time, excess in _column(law, law.excess, reversed(points)).items():
        points[time]["mrl"] = excess / points[time]["sf"]


def _where_steep_enough(d: Descendant, law: ReferenceLaw, times: Sequence[float]) -> list[float]:
    slope = law.function(t * d.factor.diff(t) / d.factor)
    return [time for time, value in _column(law, slope, times).items() if abs(value) > FLATTEST]


def _is_worth_checking(parent: DiscreteParentLaw, step: float) -> bool:
    """Far in a light tail, a probability may have no digits at any precision."""
    try:
        if not _is_sound(parent, probability := parent.pdf(arb(step))) and not probability.is_zero():
            return False
        survival = parent.survival(arb(step))
    except UnsettledError:
        return False
    return bool(survival > LEAST_SURVIVAL or (step > LATE_STEP and isinstance(parent, RoundedLaw)))


def _moments(law: ReferenceLaw, parent: ReferenceLaw, orders: Sequence[float]) -> dict[float, arb]:
    """Those that are clearly finite, or clearly not."""
    if not orders or law.total != 1:
        return {} if law.reaches_below_zero else dict.fromkeys(orders, INFINITY)
    sides = [side for side in (0, -1) if not parent.breaks[side].is_finite()]
    outermost = [parent.landmarks[side] for side in sides if (parent.landmarks[side] > 0) == (side == -1)]
    index = min((_tail_index(parent.density, time) for time in outermost), default=math.inf)
    may_be_infinite = not (law.reaches_below_zero or law.discrete)
    found = {}
    for order in orders:
        if order < index - CLEARLY_UNDER and (order % 1 == 0 or not law.reaches_below_zero):
            with suppress(UnsettledError, InfiniteError):
                moment = law.moment(arb(order))
                if _is_sound(law, moment) or (order == 1 and law.reaches_below_zero):  # then it may be 0
                    found[order] = moment
        elif may_be_infinite and order > index + CLEARLY_OVER and order > _tail_index(parent.density, REMOTE):
            found[order] = INFINITY
    return found


def _tail_index(density: Function, time: arb) -> float:
    """The m for which the survival function falls like t^-m, as seen from this time outward."""
    for near in ((time * abs(time).max(arb(FAR_OUT))).mid(), time):
        with suppress(UnsettledError):
            first, second = density(near), density(2 * near)
            if abs(second) < VANISHED:
                break
            if first > 0 and second > 0:
                return float((first / second).log()) / math.log(2) - 1
    return math.inf


def _variance(law: ReferenceLaw, moments: dict[float, arb], is_parent: bool) -> arb | None:
    if not (1 in moments and 2 in moments):
        return None
    if not moments[2].is_finite():
        return INFINITY
    variance, mean = moments[2] - moments[1] ** 2, moments[1].mid()
    if is_parent and not _is_sound(law, variance):  # as that of a narrow law is not
        with suppress(UnsettledError):
            variance = law.expectation(lambda time: (time - mean) * (time - mean))
    return variance if variance.rad() < variance * 10.0**-LEAST_DIGITS else None
