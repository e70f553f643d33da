"""Adaptive Gauss-Legendre quadrature in mpmath, with a relative tolerance.

`mpmath.quad` has an absolute one, and takes one integrand at a time. Here many integrands share their nodes, so a
difference of two integrals is as accurate as the integral of the difference.
"""

import bisect
import functools
import heapq
import itertools
import math
import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from mpmath import mp
from numpy.polynomial.legendre import leggauss

Mp = Any  # mpmath has no type annotations
Integrands = Callable[[Mp], Sequence[Mp]]

BITS = 160  # that a value of a formula is good to
WORKING_BITS = BITS + 64  # so that most formulas have BITS left at the first try
DIGITS = 28  # that an integral is good to, unless fewer are asked for
SPARE_BITS = 19  # a panel is dropped only this far under the tolerance, since it is judged from three samples
SPARE_NODES = 12  # a rule has this many more nodes than digits, which took the fewest values of f in trials
STEEP = 1.8  # bits a node: about the most that an exponential can vary by and still be resolved
FINEST = 100  # bits: no panel is narrower, so an integral is at least its peak times this width
JUMP = 30  # bits: an integrand that drops to zero within a panel this narrow has a jump, which halving cannot mend
END_BITS = 5  # a series may miss the values at the ends by this much more than its last coefficients
MOST_PANELS = 6000
FARTHEST_STEP = 1e12  # a tail that has not died out by here cannot be integrated
NOTHING = -1e300  # the size of zero
NEAREST_TO_END = 300.0  # in ln of the distance: some 430 bits, and a panel may end four times as far
EXACT_BITS = 8000  # enough to add the least distance from an end to the end without rounding


class ImpreciseError(ArithmeticError):
    """The value cannot be had at any precision that is worth the time."""

    def __init__(self, cause: str = "a formula loses all its digits, even in high precision") -> None:
        super().__init__(cause)


class EndlessError(ImpreciseError):
    """An integrand does not die out."""


def size(value: Mp) -> float:
    """About log2 |value|, for a finite value."""
    _, mantissa, exponent, bits = value._mpf_
    return float(max(NOTHING, min(-NOTHING, exponent + bits))) if mantissa else NOTHING


class Rule(NamedTuple):
    """A Gauss-Legendre rule. The weights are whole multiples of 2^-WORKING_BITS, since integers add up far quicker."""

    nodes: list[Mp]
    weights: list[int]
    coefficients: list[list[int]]  # the weights for two Legendre coefficients three quarters along, and the last two
    at_ends: list[list[int]]  # and those that give its values at -1 and 1


def _legendre(count: int, x: Mp) -> list[Mp]:
    """P_0(x) to P_count(x)."""
    values = [mp.one, x]
    for n in range(1, count):
        values.append(((2 * n + 1) * x * values[n] - n * values[n - 1]) / (n + 1))
    return values


@functools.cache
def _rule(count: int) -> Rule:
    """NumPy's nodes, for an even count, polished by Newton's method. Each step doubles their digits."""
    rule = Rule([], [], [[], [], [], []], [[], []])
    orders = count - 2 - count // 4, count - 1 - count // 4, count - 2, count - 1
    with mp.workprec(WORKING_BITS):
        for x in map(mp.mpf, leggauss(count)[0][: count // 2].tolist()):
            for _ in range(3):
                polynomials = _legendre(count, x)
                slope = count * (polynomials[-2] - x * polynomials[-1]) / (1 - x * x)
                x -= polynomials[-1] / slope
            weight = mp.ldexp(2 / ((1 - x * x) * slope**2), WORKING_BITS)
            for sign in (1, -1):
                rule.nodes.append(sign * x)
                rule.weights.append(int(weight))
                for row, n in zip(rule.coefficients, orders, strict=True):
                    row.append(int(weight * sign**n * polynomials[n] * (n + 0.5)))
                for row, end in zip(rule.at_ends, (-1, 1), strict=True):
                    terms = ((sign * end) ** n * polynomials[n] * (n + 0.5) for n in range(count))
                    row.append(int(weight * mp.fsum(terms)))
    return rule


def _weighted_sums(rows: Sequence[Sequence[int]], values: Sequence[Mp]) -> list[Mp]:
    """The sum of the values under each row of weights, in fixed point."""
    parts = [value._mpf_ for value in values]
    unit = max((exponent + bits for _, mantissa, exponent, bits in parts if mantissa), default=0) - WORKING_BITS
    whole = []
    for negative, mantissa, exponent, _ in parts:
        shift = exponent - unit
        if not mantissa or shift < -EXACT_BITS:
            whole.append(0)
        else:
            scaled = mantissa << shift if shift >= 0 else mantissa >> -shift
            whole.append(-scaled if negative else scaled)
    return [mp.ldexp(int(sum(map(operator.mul, row, whole))), unit - WORKING_BITS) for row in rows]


class _Integration:
    """The panels that wait, and the sums over those accepted. Every size is a logarithm to base 2."""

    def __init__(self, f: Integrands, judged: int, digits: int, is_lumpy: bool) -> None:
        self.f, self.judged, self.is_lumpy = f, judged, is_lumpy
        self.bits = bits = digits * math.log2(10)
        count = digits + digits % 2 + SPARE_NODES
        self.rule = _rule(count)
        self.negligible = bits + SPARE_BITS
        self.steep = STEEP * count  # a panel over which an integrand varies by more is halved without being tried
        self.values = functools.cache(f)
        self.sizes = functools.cache(lambda y: [size(value) for value in self.values(y)[:judged]])
        self.peaks = [NOTHING] * judged
        self.totals = [NOTHING] * judged  # sizes that the integrals are known to reach
        self.areas: list[list[Mp]] = []
        self.waiting: list[tuple[float, int, Mp, Mp]] = []
        self.count = 0

    def add(self, edges: Sequence[Mp]) -> None:
        """Integrate over more panels. The one nearest a peak goes first, so that the rest can be judged against it."""
        for a, b in itertools.pairwise(edges):
            self._wait(a, b)
        while self.waiting:
            if self.count > MOST_PANELS:
                raise ImpreciseError
            _, _, a, b = heapq.heappop(self.waiting)
            if not self._settle(a, b):
                self._wait(a, (a + b) / 2)
                self._wait((a + b) / 2, b)

    def is_gentle(self, a: Mp, b: Mp) -> bool:
        changes = [abs(one - other) for one, other in zip(self.sizes(a), self.sizes(b), strict=True) if one > NOTHING]
        return bool(changes) and max(changes) < self.steep

    def soars(self, a: Mp, b: Mp) -> bool:
        pairs = zip(self.sizes(a), self.sizes(b), strict=True)
        return all(one > NOTHING and other - one > self.steep for one, other in pairs)

    def has_died_out(self, y: Mp, width: Mp) -> bool:
        return all(
            height == NOTHING or height + size(width) < total - self.negligible
            for height, total in zip(self.sizes(y), self.totals, strict=True)
        )

    def _wait(self, a: Mp, b: Mp) -> None:
        tops = list(map(max, self.sizes(a), self.sizes(b)))
        self.peaks = list(map(max, self.peaks, tops))
        self.totals = [max(total, peak - FINEST) for total, peak in zip(self.totals, self.peaks, strict=True)]
        shortfall = min((peak - top for peak, top in zip(self.peaks, tops, strict=True) if peak > NOTHING), default=0)
        self.count += 1
        heapq.heappush(self.waiting, (shortfall, self.count, a, b))

    def _settle(self, a: Mp, b: Mp) -> bool:
        """Drop a panel or accept it; or else give False."""
        middle, half = (a + b) / 2, abs(b - a) / 2
        width, counts = size(half), False
        for *heights, total in zip(self.sizes(a), self.sizes(middle), self.sizes(b), self.totals, strict=True):
            low, top = min(heights), max(heights)
            depth = total - top - width  # a panel far under the total may be coarser
            if top == NOTHING or depth > self.negligible:
                continue
            counts = True
            jumps = low == NOTHING and width < -JUMP
            if top - low > self.steep + max(0, depth) / 2 and not jumps and width >= -FINEST:
                return False
        return self._accept(a, b) if counts else True

    def _accept(self, a: Mp, b: Mp) -> bool:
        """The nodes keep clear of the ends, so the series must reach the values there too, or something hides there."""
        middle, half = (a + b) / 2, abs(b - a) / 2
        columns = zip(*(self.f(middle + half * x) for x in self.rule.nodes), strict=True)
        rows = [self.rule.weights, *self.rule.coefficients, *self.rule.at_ends]
        sums = [_weighted_sums(rows, column) for column in columns]
        areas = [half * area for area, *_ in sums]
        ends = zip(self.values(min(a, b)), self.values(max(a, b)), strict=True)
        for area, (mean, *series, left, right), total, at_ends in zip(areas, sums, self.totals, ends, strict=False):
            depth = max(0, total - size(area))
            earlier, last = max(map(size, series[:2])), max(map(size, series[2:]))
            # The rule is exact to twice the order of the last coefficient, and they go on falling as they have been.
            error = last + max(last - size(mean), 4 * min(0, last - earlier))
            missed = max(size(left - at_ends[0]), size(right - at_ends[1]))
            if missed > last + END_BITS or self.is_lumpy:  # the foot of a bump may lie under a smooth term's series
                error = missed
            if area and depth < self.negligible and error - size(mean) > depth - self.bits and size(half) >= -FINEST:
                return False
        self.totals = list(map(max, self.totals, map(size, areas)))
        self.areas.append(areas)
        return True


def integrate(
    f: Integrands,
    edges: Sequence[Mp],
    judged: int | None = None,
    step: Mp = 1,
    digits: int = DIGITS,
    beyond: Integrands | None = None,
    is_lumpy: bool = False,
    reach: float = math.inf,
) -> list[Mp]:
    """The integral of each finite value of f over the panels between these edges, which may run either way.

    The last edge may be infinite: toward it the panels double from `step` until they are negligible. If `judged` is
    given, only so many of the values decide the panels. If they never are, or not within `reach`,
    `beyond` may give the rest.
    """
    with mp.workprec(WORKING_BITS):
        count = len(f(edges[0]))
        integration = _Integration(f, judged or count, digits, is_lumpy)
        integration.add([edge for edge in edges if mp.isfinite(edge)])
        if mp.isinf(edges[-1]):
            y, step = mp.mpf(edges[-2]), step * mp.sign(edges[-1])
            while abs(step) < min(FARTHEST_STEP, reach / 4) and integration.is_gentle(y, y + 2 * step):
                step *= 2
            climb = [y]  # its panels are added together, so that they are judged against the height that it reaches
            while abs(step) < FARTHEST_STEP and integration.soars(y, y + step):
                y, step = y + step, 2 * step
                climb.append(y)
            while True:
                integration.add([*climb, y + step])
                y, step = y + step, 2 * step
                climb = [y]
                if integration.has_died_out(y, step):
                    break
                if beyond and (abs(step) > FARTHEST_STEP or abs(y) > reach):
                    with suppress(EndlessError):
                        integration.areas.append(list(beyond(y)))
                        break
                if abs(step) > FARTHEST_STEP:
                    raise EndlessError
        return [mp.fsum(areas[index] for areas in integration.areas) for index in range(count)]


@dataclass(frozen=True)
class Piece:
    """An interval of time, mapped onto the whole line so that an end can be approached on a log scale."""

    left: Mp
    right: Mp

    @functools.cached_property
    def endless(self) -> tuple[bool, bool]:
        return mp.isinf(self.left), mp.isinf(self.right)

    def reach(self, side: int) -> float:
        """The coordinate to which one end, -1 or 1, can be approached. At 0 or infinity, nearness costs no bits."""
        end = self.left if side < 0 else self.right
        return NEAREST_TO_END if end and mp.isfinite(end) else math.inf

    def time(self, y: Mp) -> tuple[Mp, Mp]:
        """t, exactly so far from the nearer end, and dt/dy."""
        if all(self.endless):
            return mp.sinh(y), mp.cosh(y)
        if any(self.endless):
            from_left = self.endless[1]
            gap = speed = mp.exp(y if from_left else -y)
        else:
            from_left = y < 0
            share = 1 / (1 + mp.exp(abs(y)))
            gap = (self.right - self.left) * share
            speed = gap * (1 - share)
        end, offset = (self.left, gap) if from_left else (self.right, -gap)
        return mp.fadd(end, offset, prec=EXACT_BITS) if end else offset, speed

    def coordinate(self, t: Mp) -> Mp:
        if all(self.endless):
            return mp.asinh(t)
        rise = 0 if self.endless[0] else mp.log(t - self.left)
        fall = 0 if self.endless[1] else mp.log(self.right - t)
        return rise - fall


class RunningIntegral:
    """The integral of f between a fixed end and t, each value built on the nearest one found before."""

    def __init__(self, f: Callable[[Mp], Mp], end: Mp, rightward: bool) -> None:
        self.f = f
        self.direction = 1 if rightward else -1
        self.piece = Piece(end, mp.inf) if rightward else Piece(mp.zero if mp.isinf(end) else -mp.inf, end)
        self.known: list[tuple[Mp, Mp]] = []

    def _integrand(self, y: Mp) -> tuple[Mp]:
        t, speed = self.piece.time(self.direction * y)
        try:
            value = self.f(t) * speed
        except ImpreciseError:
            return (mp.zero,)
        return (value if mp.isfinite(value) else mp.zero,)

    def __call__(self, t: Mp) -> Mp:
        with mp.workprec(WORKING_BITS):
            y = self.direction * self.piece.coordinate(t)
            if not mp.isfinite(y):
                return mp.zero if y < 0 else mp.nan
            place = bisect.bisect_right(self.known, y, key=lambda pair: pair[0])
            before, value = self.known[place - 1] if place else (-mp.inf, mp.zero)
            if before != y:
                value += integrate(self._integrand, [y, before], is_lumpy=True)[0]
                self.known.insert(place, (y, value))
            return value
