"""The times, orders, probabilities and rates at which one law is tried. The most ordinary of each comes first."""

import itertools
from collections.abc import Callable, Sequence
from random import Random

from flint import arb

from derive.claims.values.quantities import Argument
from derive.reference.discrete import LAST_STEP
from derive.reference.law import ReferenceLaw
from numeric.reference.balls import INFINITY, ONE, ZERO, whole
from numeric.reference.pieces import Piece, in_order

WHOLE_ORDERS = (3, 1, 2, 4, 5, 6)
HIGH_ORDERS = (7, 24)
DEEPEST_LEVEL = 40  # decades from 0, or from 1
RATE_DECADES = 3


def candidates(kind: Argument, law: ReferenceLaw, chance: Random) -> list[arb]:
    return [value for value in _CANDIDATES[kind](law, chance) if admits(kind, law, value)]


def admits(kind: Argument, law: ReferenceLaw, value: arb) -> bool:
    match kind:
        case "time" if law.discrete:
            return whole(value) is not None and bool(law.first <= value <= law.last and value < LAST_STEP)
        case "time":
            return bool(law.breaks[0] < value < law.breaks[-1]) and not any(map(value.overlaps, law.breaks))
        case "order":
            return bool(value > 0) and (whole(value) is not None or not law.reaches_below_zero)
        case "signed order":
            return admits("order", law, value if law.reaches_below_zero else abs(value))
        case "level":
            return bool(0 < value < 1)
    return value.is_finite()


def interval(kind: Argument, law: ReferenceLaw) -> Piece | None:
    """The values that it takes, unless they are whole numbers."""
    if kind == "time":
        return None if law.discrete else Piece(law.breaks[0], law.breaks[-1])
    if kind in ("order", "signed order") and law.reaches_below_zero:
        return None
    return Piece(ZERO if kind in ("order", "level") else -INFINITY, ONE if kind == "level" else INFINITY)


def _times(law: ReferenceLaw, chance: Random) -> list[arb]:
    """One between each two landmarks or kinks."""
    support = Piece(law.breaks[0], law.breaks[-1])
    marks = in_order([time for time in (*law.landmarks, *law.breaks) if support.holds(time)])
    places = [support.coordinate(time) for time in marks]
    times = [support.time(low + (high - low) * chance.random())[0] for low, high in itertools.pairwise(places)]
    if law.discrete:
        times = [time.mid().ceil() for time in times] + [law.first, law.last]
    middle = sum(time < law.landmarks[law.middle] for time in times[: len(places) - 1])
    ordinary = times.pop(min(middle, len(times) - 1)) if times else marks[0]
    return [ordinary, *shuffled(times, chance)]


def _orders(law: ReferenceLaw, chance: Random) -> list[arb]:
    first, last = HIGH_ORDERS
    wholes = shuffled([arb(order) for order in WHOLE_ORDERS], chance)
    high = arb(int(first + (last - first) * chance.random()))
    fractions = [arb(chance.random()), arb(1 + 5 * chance.random())]
    return [wholes[0], *shuffled(fractions, chance), *wholes[1:3], high]


def _signed_orders(law: ReferenceLaw, chance: Random) -> list[arb]:
    return [*_orders(law, chance), arb(-chance.random()), arb(-1), arb(-1 - 5 * chance.random())]


def _levels(law: ReferenceLaw, chance: Random) -> list[arb]:
    low, high = (arb(10) ** -(1 + DEEPEST_LEVEL * chance.random() ** 3) for _ in range(2))
    others = [arb(chance.random()), arb(chance.random()), low.mid(), (1 - high).mid()]
    return [arb(0.2 + 0.6 * chance.random()), *shuffled(others, chance)]


def _rates(law: ReferenceLaw, chance: Random) -> list[arb]:
    """Of both signs, about one over the law's own scale."""
    sizes = [arb(10) ** (RATE_DECADES * chance.random() - RATE_DECADES + 1) for _ in range(4)]
    shares = [arb(-0.1 - 0.4 * chance.random()), sizes[0], -sizes[1], sizes[2], sizes[3] / 10]
    return [(share / law.size).mid() for share in shares]


def shuffled(values: Sequence[arb], chance: Random) -> list[arb]:
    return sorted(values, key=lambda _: chance.random())


_CANDIDATES: dict[Argument, Callable[[ReferenceLaw, Random], list[arb]]] = {
    "time": _times,
    "order": _orders,
    "signed order": _signed_orders,
    "level": _levels,
    "rate": _rates,
}
