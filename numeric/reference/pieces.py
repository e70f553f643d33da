"""An interval mapped onto the whole line, and the landmarks of a function on it."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from flint import arb, ctx

from numeric.reference.balls import MOST_BITS, ONE, Function, UnsettledError, log_size

DROPS = (0.7, 4.0, 25.0, 90.0, 1000.0)  # of the logarithm under its peak: the shoulders, and ever deeper in a tail
STARTS = (0.0, -1.0, 1.0, -3.0, 3.0, -8.0, 8.0, -20.0, 20.0)
LEVEL = 0.2  # a peak is found once the logarithm changes by less than this over a step
FARTHEST = 1e9
FINEST = 1e-13  # floats tell no closer coordinates apart
Height = Callable[[float], float]
Drops = tuple[Sequence[float], Sequence[float]]  # before a peak, and after it


@dataclass(frozen=True, eq=False)
class Piece:
    """The coordinate y nears each end of the interval on a log scale, so that a power there becomes smooth."""

    left: arb
    right: arb

    def time(self, y: arb) -> tuple[arb, arb]:
        """t, with all the digits of its distance from the nearer end, and dt/dy."""
        if not (self.left.is_finite() or self.right.is_finite()):
            return y.sinh().mid(), y.cosh()
        if not self.right.is_finite():
            speed = y.exp()
            return _moved(self.left, speed), speed
        if not self.left.is_finite():
            speed = (-y).exp()
            return _moved(self.right, -speed), speed
        share = 1 / (1 + abs(y).exp())
        gap = (self.right - self.left) * share
        return _moved(self.left, gap) if y < 0 else _moved(self.right, -gap), gap * (1 - share)

    def at(self, y: float) -> arb:
        return self.time(arb(y))[0]

    def coordinate(self, t: arb) -> arb:
        if not (self.left.is_finite() or self.right.is_finite()):
            return t.asinh().mid()
        above = t - self.left if self.left.is_finite() else ONE
        below = self.right - t if self.right.is_finite() else ONE
        return (above / below).log().mid()

    def holds(self, t: arb) -> bool:
        return bool(self.left < t < self.right)


def _moved(end: arb, gap: arb) -> arb:
    if end.is_zero():
        return gap.mid()
    with ctx.workprec(MOST_BITS):
        return end + gap.mid()


def pieces_between(breaks: Sequence[arb]) -> list[Piece]:
    return [Piece(left, right) for left, right in itertools.pairwise(breaks)]


def in_order(times: Sequence[arb]) -> list[arb]:
    """Sorted, and with those that cannot be told apart taken once."""
    ordered: list[arb] = []
    for time in sorted(times, key=arb.mid):
        if not ordered or time > ordered[-1]:
            ordered.append(time)
    return ordered


def landmarks(function: Function, piece: Piece, hints: Sequence[arb] = (), drops: Drops = (DROPS, DROPS)) -> list[arb]:
    """The time at which a function has most weight in a piece, and those at which it has fallen by each drop."""

    def height(y: float) -> float:
        t, speed = piece.time(arb(y))
        try:
            return log_size(function(t) * speed) if piece.holds(t) else -math.inf
        except UnsettledError:
            return -math.inf

    starts = [float(piece.coordinate(hint)) for hint in hints if piece.holds(hint)]
    start = max([*starts, *STARTS], key=height)
    if height(start) == -math.inf:
        return []
    peak, step = _climb(height, start)
    places = [*_descend(height, peak, -step, drops[0]), peak, *_descend(height, peak, step, drops[1])]
    return [time for time in map(piece.at, sorted(set(places))) if piece.holds(time)]


def _climb(height: Height, peak: float) -> tuple[float, float]:
    """The nearest peak, and a step over which it is about level."""
    top, step = height(peak), 1.0
    while step > FINEST * (1 + abs(peak)) and abs(peak) < FARTHEST:
        (low, _), (high, higher) = sorted((height(y), y) for y in (peak - step, peak + step))
        if high > top:
            peak, top, step = higher, high, 2 * step
        elif top - low < LEVEL:
            break
        else:
            step /= 3
    return peak, step


def _descend(height: Height, peak: float, step: float, drops: Sequence[float]) -> list[float]:
    """Where the height has fallen by about each of the drops, on the side that `step` points to."""
    top = height(peak)
    found: list[float] = []
    near, far = peak, peak + step
    fall = top - height(far)
    for drop in drops:
        while fall < drop:
            if abs(far) > FARTHEST:
                return found
            near, far = far, peak + 2 * (far - peak)
            fall = top - height(far)
        while fall > 1.5 * drop and abs(far - near) > 1e-3 * abs(far - peak) + FINEST * abs(far):
            middle = (near + far) / 2
            if (middle_fall := top - height(middle)) < drop:
                near = middle
            else:
                far, fall = middle, middle_fall
        if fall == math.inf:
            break
        found.append(far)
    return found
