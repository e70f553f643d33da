"""The parent's integrals between two neighbouring times, and the factor u or v that weighs them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mpmath import mp

from numeric.reference.quadrature import BITS, EndlessError, ImpreciseError, Mp, Piece, integrate

Density = Callable[[Mp], Mp]
# Outside these sizes (in bits) of t u'(t) / u(t), the ratio of two values of u needs more bits than it is worth.
FLATTEST, STEEPEST = -1200, 100
FREE_BITS = 20  # that 1 - u(t)/u(x) may lose before more are taken
LIFT = 2**-10  # of the slope; added to 1 - u(t)/u(x), which is zero at x = t, so that a relative error can be judged
FADED = 22  # digits under those wanted, from which a steep weight counts for nothing even over a wide stretch


@dataclass(frozen=True)
class Factor:
    """u (mass moves left) or v (mass moves right), and its derivative. `value` takes a number of bits too."""

    value: Callable[..., Mp]
    derivative: Callable[[Mp], Mp]
    leftward: bool = True
    power: Mp = None  # k, if u is t^k

    def slope(self, t: Mp) -> Mp:
        """|t u'(t) / u(t)|."""
        return self.power or abs(t * self.derivative(t) / self.value(t))

    def is_usable(self, t: Mp) -> bool:
        try:
            slope = self.slope(t)
        except (ImpreciseError, ZeroDivisionError):
            return False
        return bool(mp.isfinite(slope) and slope and FLATTEST < mp.mag(slope) < STEEPEST)


class Crossing:
    """The share u(t)/u(x) of the parent's mass at x that crosses one time t, and the share that does not."""

    def __init__(self, factor: Factor, t: Mp) -> None:
        self.factor, self.t = factor, mp.mpf(t)
        self.slope = factor.slope(self.t)
        lost = -mp.mag(self.slope) - FREE_BITS if self.slope else 0
        self.bits = BITS + 64 * max(0, min(lost, -FLATTEST) // 64 + 1)
        self.value = factor.value(self.t, self.bits)

    def __call__(self, x: Mp) -> tuple[Mp, Mp]:
        if self.factor.power and self.bits == BITS:
            share = (self.t / x) ** self.factor.power
        else:
            try:
                share = mp.fdiv(self.value, self.factor.value(x, self.bits), prec=self.bits + 64)
            except (ImpreciseError, ZeroDivisionError):
                share = mp.zero
        return share, mp.one - share


class Hints(NamedTuple):
    """What quadrature could not find by itself."""

    places: Sequence[float] = ()  # at which the density may do something narrow
    outside: Callable[[Mp, int], Mp] | None = None  # the mass before (-1) or after (1) a time like e^1e12


NO_HINTS = Hints()


class Stretch(NamedTuple):
    """The parent's integrals between two times."""

    mass: Mp
    moments: list[Mp]
    crossed: Mp  # the part of the mass that the construction moves past the near end
    stayed: Mp


def _power(t: Mp, order: float) -> Mp:
    if order == 1:
        return t
    if order == 0.5:
        return mp.sqrt(t)
    return t ** (int(order) if order % 1 == 0 else order)


def stretch(
    density: Density,
    piece: Piece,
    ends: tuple[Mp, Mp],
    orders: Sequence[float],
    crossing: Crossing | None,
    step: Mp,
    digits: int,
    hints: Hints,
) -> Stretch:
    """Integrate between two times in a piece. Toward an end of the piece, the first panel is `step` wide."""
    lift = min(1, crossing.slope) * mp.mpf(LIFT) if crossing else 0
    zeros = [mp.zero] * (1 + len(orders) + (3 if crossing else 0))

    def integrands(y: Mp) -> list[Mp]:
        t, speed = piece.time(y)
        try:
            height = density(t) * speed
        except ImpreciseError:  # only far beyond the last landmark
            return zeros
        if not height or not mp.isfinite(height):
            return zeros
        values = [height, *(height * _power(t, order) for order in orders)]
        if crossing:
            crossed, stayed = crossing(t)
            values += [height * crossed, height * (stayed + lift), height * stayed]
        return values

    def beyond(y: Mp) -> list[Mp]:
        """A tail that falls like a power of ln t. Out there each weight has settled, or the moment is infinite."""
        heights, later = integrands(y), integrands(2 * y)
        grows = any(far * heights[0] > 2 * near * later[0] for near, far in zip(heights, later, strict=True))
        if hints.outside is None or grows or not heights[0]:
            raise EndlessError
        mass = hints.outside(piece.time(y)[0], int(mp.sign(y)))
        return [mass * height / heights[0] for height in heights]

    low = -mp.inf if ends[0] == piece.left else piece.coordinate(ends[0])
    high = mp.inf if ends[1] == piece.right else piece.coordinate(ends[1])
    judged = len(zeros) - 1 if crossing else len(zeros)
    inner = _fading(piece, crossing, ends, digits) + [
        piece.coordinate(t) for t in hints.places if ends[0] < t < ends[1]
    ]

    def over(edges: Sequence[Mp]) -> list[Mp]:
        reach = piece.reach(1 if edges[-1] > 0 else -1)
        return integrate(integrands, edges, judged, step, digits, beyond, bool(hints.places), reach)

    if mp.isinf(low) and mp.isinf(high):
        inner = sorted(inner) or [mp.zero]
        found = [left + right for left, right in zip(over([inner[0], low]), over([*inner, high]), strict=True)]
    else:
        found = over(sorted([low, *inner, high], reverse=mp.isinf(low)))
    crossed, stayed = (found[-3], found[-1]) if crossing else (mp.zero, mp.zero)
    return Stretch(found[0], found[1 : 1 + len(orders)], crossed, stayed)


def _fading(piece: Piece, crossing: Crossing | None, ends: tuple[Mp, Mp], digits: int) -> list[Mp]:
    """An edge where a steep weight has faded. Halving would find it too, but leave a panel behind at each halving."""
    if not crossing or not crossing.slope:
        return []
    distance = (digits + FADED) * mp.ln10 * crossing.t / crossing.slope
    if 2 * distance > min(ends[1] - ends[0], crossing.t):
        return []
    return [piece.coordinate(crossing.t + distance if crossing.factor.leftward else crossing.t - distance)]
