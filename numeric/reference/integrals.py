"""Adaptive Gauss-Legendre quadrature on balls. Integrals against one density share its values."""

import bisect
import functools
import heapq
import itertools
from collections.abc import Callable, Sequence
from contextlib import suppress

from flint import arb, arb_mat, ctx

from numeric.reference.balls import BITS, ONE, VANISHED, ZERO, Function, InfiniteError, UnsettledError, key, widened
from numeric.reference.pieces import Piece, pieces_between

BITS_A_DIGIT = 6.4  # about twice what a digit takes, so that rounding never matters
SPARE_NODES = 12  # a rule has this many more nodes than digits, which took the least time in trials
LEVEL = 1.5  # a short panel whose heights are within this ratio is first tried with half of them
MOST_PANELS = 600  # that are looked at, for one integral
STEEP = 2**40  # a panel whose higher end is this many times its middle is halved without being tried
MARGIN = 1e-8  # what is left out must be this far under the tolerance, since only a few points speak for it
ENDLESS = 2.0**44  # a coordinate by which any integrand that is going to fall has begun to
SAFETY = 100  # times the estimate of a panel's error
SHORTEST_STEP = 2.0**-60
FINEST = 2.0**-100  # a panel this narrow holds a jump, which halving cannot mend
SHRINK = 8
MOST_RETREATS = 16  # from steps that went where the integrand cannot be had
REACH, REACH_TO_END = 1e4, 300  # coordinates past which a closed tail may serve; nearness to an end costs bits
END_SLACK = 10  # a sound panel may miss its ends by this many times its last coefficients
BEND = 128  # a coordinate that has two ends alike bends within this of 0, and a wider panel could miss that

Outside = Callable[[arb, int], arb]  # the mass before (-1) or after (1) a time


class EndlessError(UnsettledError):
    """An integrand falls, but too slowly to be followed to its end."""


@functools.cache
def _rule(count: int, digits: int) -> tuple[list[arb], arb_mat]:
    """The nodes, and the rows that give the integral, four Legendre coefficients and the value at each end.

    Two of the coefficients are three quarters along, and two are the last.
    """
    with ctx.workprec(2 * working_bits(digits)):
        pairs = [arb.legendre_p_root(count, k, weight=True) for k in range(count)]
        every = [[w * x.legendre_p(n) * (2 * n + 1) for x, w in pairs] for n in range(count)]
        rows = [every[0], *every[: count - count // 4][-2:], *every[-2:]]
        for end in (-1, 1):
            rows.append([sum((end**n * every[n][k] for n in range(count)), arb(0)) for k in range(count)])
    return [x.mid() for x, _ in pairs], arb_mat(rows)


def working_bits(digits: int) -> int:
    return max(BITS, round(BITS_A_DIGIT * digits))


class Measure:
    """A density between `breaks`, where it may have kinks or poles. `marks` are times near which it has mass.

    It `is_lumpy` if it may have narrow bumps. `outside` serves for a tail that falls like a power of ln t.
    """

    def __init__(
        self,
        density: Function,
        breaks: Sequence[arb],
        marks: Sequence[arb],
        digits: int,
        is_lumpy: bool = False,
        outside: Outside | None = None,
    ) -> None:
        self.breaks, self.marks, self.digits = breaks, marks, digits
        self.is_lumpy, self._outside = is_lumpy, outside
        with ctx.workprec(working_bits(digits)):
            self._parts = [_Part(density, piece, marks, digits) for piece in pieces_between(breaks)]

    def integral(
        self, weight: Function | None = None, start: arb | None = None, end: arb | None = None, beside: arb = ZERO
    ) -> arb:
        """The integral of the density times a weight. Its error need only be small next to it, or to `beside`."""
        start = self.breaks[0] if start is None else start
        end = self.breaks[-1] if end is None else end
        with ctx.workprec(working_bits(self.digits)):
            areas = [
                _Integration(self, part, weight, beside).between(start, end)
                for part in self._parts
                if start < part.piece.right and part.piece.left < end and start < end
            ]
            return sum(areas, ZERO)

    def outside(self, piece: Piece, time: arb, side: int) -> arb:
        """The mass between a time and the end of its piece, if that is an end of the support too."""
        is_last = piece.left is self.breaks[0] if side < 0 else piece.right is self.breaks[-1]
        if self._outside is None or not is_last:
            raise UnsettledError
        return self._outside(time, side)


class Tail:
    """The integral from t to one end, each value built on the nearest one found before."""

    def __init__(self, measure: Measure, weight: Function | None, upper: bool) -> None:
        self._measure, self._weight, self._upper = measure, weight, upper
        self._known = [(measure.breaks[-1 if upper else 0], ZERO)]

    def __call__(self, t: arb) -> arb:
        further = [mark for mark in self._measure.marks if (mark > t if self._upper else mark < t)]
        if further:  # so that times which come in the wrong order still have a neighbour
            with suppress(UnsettledError):
                self._extended_to(further[0 if self._upper else -1])
        return self._extended_to(t)

    def _depth(self, t: arb) -> arb:
        return t.mid().neg(exact=True) if self._upper else t.mid()

    def _extended_to(self, t: arb) -> arb:
        place = bisect.bisect_right(self._known, self._depth(t), key=lambda pair: self._depth(pair[0]))
        if not place:
            return ZERO
        nearest, value = self._known[place - 1]
        if key(nearest) != key(t):
            start, end = (t, nearest) if self._upper else (nearest, t)
            value += self._measure.integral(self._weight, start, end, beside=value)
            self._known.insert(place, (t, value))
        return value


class _Part:
    """The density on one piece, as a function of its coordinate, with the values found so far."""

    def __init__(self, density: Function, piece: Piece, marks: Sequence[arb], digits: int) -> None:
        self.piece, self.digits, self._density = piece, digits, density
        self.stops = [piece.coordinate(mark) for mark in marks if piece.holds(mark)] or [ZERO]
        self.sample = functools.cache(self._sample)
        self.panel = functools.cache(self._panel)

    def _sample(self, y: arb) -> tuple[arb, arb]:
        """The time at a coordinate, and the mass for each unit of that."""
        t, speed = self.piece.time(arb(2) ** -ctx.prec if y.is_zero() else y)  # a formula may be 0/0 at t = 0 or 1
        if not self.piece.holds(t):
            raise UnsettledError
        return t, self._density(t) * speed

    def _panel(self, a: arb, b: arb, count: int) -> list[tuple[arb, arb]]:
        middle, half = (a + b) / 2, (b - a) / 2
        return [self._sample((middle + half * x).mid()) for x in _rule(count, self.digits)[0]]


class _Integration:
    """One integral over one piece. The highest panel is taken first, so that the rest can be judged against it."""

    def __init__(self, measure: Measure, part: _Part, weight: Function | None, beside: arb) -> None:
        self.measure, self.part, self.weight = measure, part, weight
        self.unreached = ZERO  # what lies beyond the last stops
        self.tolerance = arb(10) ** -part.digits
        self.size = beside.abs_lower()  # at least the sum of the sizes of the panels so far
        self.height = functools.cache(self._height)

    def between(self, start: arb, end: arb) -> arb:
        piece = self.part.piece
        ends = [piece.coordinate(t) for t in (start, end) if piece.holds(t)]
        stops = [y for y in self.part.stops if not (piece.holds(start) and y <= ends[0])]
        stops = sorted([*(y for y in stops if not (piece.holds(end) and y >= ends[-1])), *ends])
        highest = max(map(self.height, stops))
        before = [] if piece.holds(start) else self._outward(stops[::-1], -1, highest)
        after = [] if piece.holds(end) else self._outward(stops, 1, highest)
        stops = [*reversed(before), *stops, *after]
        if piece.left.is_finite() == piece.right.is_finite():
            wide = [(a, b) for a, b in itertools.pairwise(stops) if b - a > BEND]
            stops = sorted([*stops, *(arb(y) for y in (-BEND, 0, BEND) for a, b in wide if a < y < b)])
        return self._sum_over(stops) + self.unreached

    def _weighed(self, t: arb, mass: arb) -> arb:
        value = mass if self.weight is None or mass.is_zero() else mass * self.weight(t)
        if not value.is_finite():
            raise UnsettledError
        return value

    def _height(self, y: arb) -> arb:
        return self._weighed(*self.part.sample(y)).abs_upper()

    def _outward(self, stops: Sequence[arb], direction: int, highest: arb) -> list[arb]:
        """Stops past the last, ever further apart, until the integrand is negligible."""
        edge = stops[-1]
        found: list[arb] = []
        step = abs(edge - stops[-2]).max(arb(SHORTEST_STEP)) if len(stops) > 1 else self._first_step(edge, direction)
        is_falling = len(stops) > 1 and self.height(edge) < self.height(stops[-2])
        end = self.part.piece.left if direction < 0 else self.part.piece.right
        retreats, reach = 0, REACH_TO_END if end.is_finite() and not end.is_zero() else REACH
        while not (is_falling and self.height(edge) * (1 + step) <= highest * self.tolerance * MARGIN):
            if self._has_vanished(edge) or (edge * direction > reach and self._has_added_rest(edge, direction)):
                break
            further = (edge + direction * step).mid()
            try:
                is_falling = self._falls(edge, further)
            except UnsettledError:
                step, retreats = step / 4, retreats + 1
                if retreats > MOST_RETREATS:
                    raise
                continue
            if abs(further) > ENDLESS:
                raise EndlessError if is_falling else InfiniteError
            edge, step, highest = further, 2 * step, max(highest, self.height(further))
            found.append(edge)
        return found

    def _has_vanished(self, edge: arb) -> bool:
        """The mass is known to lie elsewhere, and the density is too small to be seen to fall. The rest is not 0."""
        mass = self.part.sample(edge)[1]
        if not (self.measure.marks and not mass.is_zero() and mass.contains(ZERO) and self.height(edge) < VANISHED):
            return False
        self.unreached += widened(ZERO, self.height(edge) + mass.abs_upper())
        return True

    def _falls(self, edge: arb, further: arb) -> bool:
        """It raises where the integrand seems to rise, but is only rounding error."""
        if self.height(further).is_zero() or self.height(further) < self.height(edge) * (1 - MARGIN):
            return True
        if self._weighed(*self.part.sample(further)).rel_accuracy_bits() <= 0:
            raise UnsettledError
        return False

    def _has_added_rest(self, edge: arb, direction: int) -> bool:
        """Once the weight has settled, all that is left of an integral is that weight times the mass outside."""
        with suppress(UnsettledError):
            time, later = (self.part.piece.time(y)[0] for y in (edge, 2 * edge))
            weight = self._weighed(time, ONE)
            if abs(self._weighed(later, ONE) - weight) < abs(weight) * self.tolerance:
                self.unreached += weight * self.measure.outside(self.part.piece, time, direction)
                return True
        return False

    def _first_step(self, edge: arb, direction: int) -> arb:
        """Far in a tail, all that is left of an integral lies within a very short one."""
        step = ONE
        with suppress(UnsettledError):
            while self.height((edge + direction * step).mid()) * STEEP < self.height(edge) and step > SHORTEST_STEP:
                step /= SHRINK
        if step <= SHORTEST_STEP:  # rounding the coordinate of the edge would change the integral
            raise UnsettledError
        return step

    def _sum_over(self, stops: Sequence[arb]) -> arb:
        def entry(a: arb, b: arb) -> tuple[arb, arb, arb]:
            return (-max(self.height(a), self.height(b))).mid(), a, b

        waiting = [entry(a, b) for a, b in itertools.pairwise(stops) if a < b]
        heapq.heapify(waiting)
        total = ZERO
        for _ in range(MOST_PANELS):
            if not waiting:
                return total
            _, a, b = heapq.heappop(waiting)
            area = self._area(a, b)
            if area is None:
                middle = ((a + b) / 2).mid()
                heapq.heappush(waiting, entry(a, middle))
                heapq.heappush(waiting, entry(middle, b))
            else:
                total += area
                self.size += area.abs_lower()
        raise UnsettledError

    def _area(self, a: arb, b: arb) -> arb | None:
        """The integral over a panel, or None if it must be halved."""
        higher, lower = (a, b) if self.height(a) > self.height(b) else (b, a)
        top, middle = self.height(higher), self.height(((a + b) / 2).mid())
        bound = max(top, middle) * (b - a)
        if bound < self.size * self.tolerance * MARGIN:
            just_inside = self.height((higher + (lower - higher) / 1024).mid())
            if just_inside <= 2 * top:  # or else a peak may hide in it
                return widened(ZERO, bound)
        if b - a < FINEST:
            return widened(ZERO, bound)
        if top > STEEP * middle:
            return None
        count = self.part.digits + SPARE_NODES
        is_level = b - a < 1 and max(top, middle) < LEVEL * self.height(lower)
        area = self._by_rule(a, b, count // 2) if is_level else None
        return self._by_rule(a, b, count) if area is None else area

    def _by_rule(self, a: arb, b: arb, count: int) -> arb | None:
        values = list(itertools.starmap(self._weighed, self.part.panel(a, b, count)))
        size = (max(map(arb.abs_upper, values)) * (b - a)).abs_upper()
        if size.is_zero():
            return ZERO
        sums = _rule(count, self.part.digits)[1] * arb_mat(count, 1, values) * ((b - a) / 2)
        area, *coefficients, at_a, at_b = sums.entries()
        ends = ((a, at_a), (b, at_b))
        missed = max((fitted - self._weighed(*self.part.sample(end)) * (b - a)).abs_lower() for end, fitted in ends)
        error = self._error(coefficients, missed, size)
        is_resolved = error <= max(self.size.mid(), size) * self.tolerance / SAFETY
        return widened(area, SAFETY * error) if is_resolved else None

    def _error(self, coefficients: Sequence[arb], missed: arb, size: arb) -> arb:
        """The rule is exact to twice the order of the last coefficient, and they go on falling as they have been.

        That fails where a cliff lies between an end and the nearest node, or a bump's foot under a smooth term.
        Then the error is as much as the series has `missed` the ends by.
        """
        earlier, last = max(map(arb.abs_upper, coefficients[:2])), max(map(arb.abs_lower, coefficients[2:]))
        if self.measure.is_lumpy or missed > END_SLACK * last:
            return missed
        return last * (last / size).max((last / earlier) ** 4) if last < earlier else last
