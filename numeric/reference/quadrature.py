"""Adaptive Gauss-Legendre quadrature in mpmath, with a relative tolerance.

`mpmath.quad` has an absolute one, and takes one integrand at a time. This gives the nodes themselves, so that many
integrals share them, and a difference of two integrals is as accurate as the integral of the difference.
"""

import bisect
import functools
import heapq
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from mpmath import mp
from mpmath.calculus.quadrature import GaussLegendre

Mp = Any  # mpmath has no type annotations
Node = tuple[Mp, Sequence[Mp]]  # a weight, and the integrands' values
BITS = 160
RESOLVED = 46  # bits: with the last Legendre coefficients this small, the rule's error is near their square, 1e-29
NEGLIGIBLE = 112  # bits
FINEST = 100  # bits: no panel is narrower, so an integral is at least its peak times this width
STEEP = 24  # bits: a panel whose ends differ by more is halved without being tried


class ImpreciseError(ArithmeticError):
    """The value cannot be had at any precision that is worth the time."""


@functools.cache
def _rule() -> tuple[list[Mp], list[Mp], list[list[Mp]]]:
    """mpmath's 24 nodes and weights, and the rows that give the last two Legendre coefficients."""
    with mp.workprec(BITS + 64):
        nodes, weights = zip(*sorted(GaussLegendre(mp).calc_nodes(4, BITS + 64)), strict=True)
        rows = [[w * mp.legendre(n, x) * (n + 0.5) for x, w in zip(nodes, weights, strict=True)] for n in (22, 23)]
    return list(nodes), list(weights), rows


def _size(value: Mp) -> float:
    return float(max(-1e300, min(1e300, mp.mag(value)))) if value else -1e300


def gauss_nodes(f: Callable[[Mp], Sequence[Mp]], start: Mp, stop: Mp, judged: int, step: Mp = 1) -> list[Node]:
    """Nodes that integrate each of the first `judged` values of f between two ends, of which `stop` may be infinite.

    The panel nearest to a peak is taken first, so that the rest can be judged against it. Toward infinity the
    panels double from `step` until they are negligible.
    """
    nodes, weights, rows = _rule()
    sizes = functools.cache(lambda y: [_size(value) for value in f(y)[:judged]])
    totals, peaks, order = [-1e300] * judged, [-1e300] * judged, itertools.count()
    accepted: list[Node] = []
    waiting: list[tuple[float, int, Mp, Mp]] = []

    def wait(a: Mp, b: Mp) -> None:
        tops = list(map(max, sizes(a), sizes(b)))
        peaks[:] = map(max, peaks, tops)
        totals[:] = (max(total, peak - FINEST) for total, peak in zip(totals, peaks, strict=True))
        shortfall = min((peak - top for peak, top in zip(peaks, tops, strict=True) if peak > -1e300), default=0)
        heapq.heappush(waiting, (shortfall, next(order), a, b))

    def settle() -> None:
        while waiting:
            if next(order) > 12_000:
                raise ImpreciseError
            _, _, a, b = heapq.heappop(waiting)
            middle, half = (a + b) / 2, abs(b - a) / 2
            reach = _size(half)
            samples = list(zip(sizes(a), sizes(middle), sizes(b), totals, strict=True))
            alive = [
                (min(s[:3]), max(s[:3]), s[3])
                for s in samples
                if max(s[:3]) + reach > s[3] - NEGLIGIBLE and max(s[:3]) > -1e300
            ]
            if not alive:
                continue
            # A panel far under the total may be coarser: its error only has to be small beside the total.
            if all(
                top - low < STEEP + max(0, total - top - reach) / 2 or (low == -1e300 and reach < -30)
                for low, top, total in alive
            ):
                values = [f(middle + half * x) for x in nodes]
                columns = list(zip(*values, strict=True))[:judged]
                areas = [_size(half * mp.fdot(weights, column)) for column in columns]
                errors = [max(_size(half * mp.fdot(row, column)) for row in rows) for column in columns]
                if reach < -FINEST or all(
                    area == -1e300 or error - area < max(0, total - area) / 2 - RESOLVED or area < total - NEGLIGIBLE
                    for area, error, total in zip(areas, errors, totals, strict=True)
                ):
                    totals[:] = map(max, totals, areas)
                    accepted.extend((half * weight, value) for weight, value in zip(weights, values, strict=True))
                    continue
            wait(a, middle)
            wait(middle, b)

    with mp.workprec(BITS + 64):
        if mp.isfinite(stop):
            wait(start, stop)
            settle()
            return accepted
        a, step = mp.mpf(start), step * mp.sign(stop)
        while abs(step) < 1e9:
            wait(a, a + step)
            settle()
            a, step = a + step, 2 * step
            if all(
                size == -1e300 or size + _size(step) < total - NEGLIGIBLE
                for size, total in zip(sizes(a), totals, strict=True)
            ):
                return accepted
    raise ImpreciseError


def total(nodes: Sequence[Node], index: int = 0) -> Mp:
    return mp.fdot((weight, values[index]) for weight, values in nodes)


@dataclass(frozen=True)
class Piece:
    """An interval of time, mapped onto the whole line so that an end can be approached on a log scale."""

    left: Mp
    right: Mp

    def time(self, y: Mp) -> tuple[Mp, Mp]:
        """t, exactly so far from the nearer end, and dt/dy."""
        if mp.isinf(self.left) and mp.isinf(self.right):
            return mp.sinh(y), mp.cosh(y)
        if mp.isinf(self.left) or mp.isinf(self.right):
            from_left = mp.isinf(self.right)
            gap = speed = mp.exp(y if from_left else -y)
        else:
            share, from_left = 1 / (1 + mp.exp(abs(y))), y < 0
            gap = (self.right - self.left) * share
            speed = gap * (1 - share)
        end = self.left if from_left else self.right
        return mp.fadd(end, gap if from_left else -gap, prec=8000), speed

    def coordinate(self, t: Mp) -> Mp:
        if mp.isinf(self.left) and mp.isinf(self.right):
            return mp.asinh(t)
        rise = mp.log(t - self.left) if mp.isfinite(self.left) else 0
        return rise - (mp.log(self.right - t) if mp.isfinite(self.right) else 0)


class RunningIntegral:
    """The integral of f between a fixed end and t, each value built on the nearest one found before."""

    def __init__(self, f: Callable[[Mp], Mp], end: Mp, rightward: bool) -> None:
        self.f, self.direction = f, 1 if rightward else -1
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
        with mp.workprec(BITS + 64):
            y = self.direction * self.piece.coordinate(t)
            if not mp.isfinite(y):
                return mp.zero if y < 0 else mp.nan
            place = bisect.bisect_right(self.known, y, key=lambda pair: pair[0])
            before, value = self.known[place - 1] if place else (-mp.inf, mp.zero)
            if before != y:
                value += total(gauss_nodes(self._integrand, y, before, 1))
                self.known.insert(place, (y, value))
            return value
