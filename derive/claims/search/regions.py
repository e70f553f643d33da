"""The points that satisfy some conditions, and how to reach them from one that does not."""

import functools
from collections.abc import Callable, Collection, Iterator
from random import Random

from flint import arb, ctx

from codegen.functions import Expr
from derive.claims.bench import Bench, Point
from derive.claims.statement import Conditions, Relation
from derive.laws.inverse import solved
from derive.notation.formula import t
from numeric.reference.balls import MOST_BITS, ONE

# Steps from a boundary into a region, as shares of the value there. The later ones are for a narrow region.
STEPS = (1.0, 1.0, 0.1, 1e-2, 1e-4, 1e-7)


class Region:
    """Conditions on some `symbols`. Any others in them have their values already. An equation sets one symbol."""

    def __init__(
        self, conditions: Conditions, symbols: Collection[Expr], admits: Callable[[Expr, arb], bool], bench: Bench
    ) -> None:
        self.conditions, self._admits, self._bench = conditions, admits, bench
        self.settings: dict[Expr, Expr] = {}
        for condition in conditions:
            unset = [symbol for symbol in symbols if symbol not in self.settings]
            if condition.sign == "=" and (solutions := _solutions(condition, unset)):
                self.settings[solutions[0][0]] = solutions[0][1]
        self.free = [symbol for symbol in symbols if symbol not in self.settings]

    def inside(self, point: Point) -> Point | None:
        """The point with the equations applied, if it then satisfies every condition."""
        completed = self._completed(point)
        return completed if completed is not None and self._broken(completed) is None else None

    def reached_from(self, point: Point, chance: Random) -> Point | None:
        """A point inside, by stepping over the boundary of each condition that is broken."""
        for size in STEPS:
            for _ in range(2 * len(self.conditions)):
                completed = self._completed(point)
                broken = None if completed is None else self._broken(completed)
                if completed is None or broken is None:
                    return completed
                step = size * (0.1 + 2 * chance.random())
                moves = [one for way in (step, -step) for one in self.at_boundary(completed, broken, way)]
                mended = [one for one in moves if self._is_true(broken, one)]
                if mended:
                    point = mended[int(chance.random() * len(mended))]
        return self.inside(point)

    def at_boundary(self, point: Point, condition: Relation, step: float) -> Iterator[Point]:
        """The point, with one symbol or another moved to where the two sides are equal, and then on by a step."""
        for symbol, solution in _solutions(condition, self.free):
            value = self._precise(solution, point)
            if value is None:
                continue
            if step:
                size = ONE if value.contains(0) else abs(value)
                value = (value + size * (step if step > 0 or value.contains(0) else step / (1 - step))).mid()
            if self._admits(symbol, value) and (moved := self._completed({**point, symbol: value})) is not None:
                yield moved

    def _completed(self, point: Point) -> Point | None:
        completed = dict(point)
        is_chained = any(e.has(*self.settings) for e in self.settings.values())
        for _ in range(len(self.settings) if is_chained else 1):
            for symbol, e in self.settings.items():
                value = self._precise(e, completed)
                if value is None:
                    return None
                completed[symbol] = value
        return completed

    def _precise(self, e: Expr, point: Point) -> arb | None:
        try:
            with ctx.workprec(MOST_BITS):
                value = self._bench.as_written(e, point)
        except ArithmeticError:
            return None
        return value if value.is_finite() else None

    def _broken(self, point: Point) -> Relation | None:
        return next((condition for condition in self.conditions if not self._is_true(condition, point)), None)

    def _is_true(self, condition: Relation, point: Point) -> bool:
        try:
            left, right = (self._bench.as_written(side, point) for side in condition.formulas)
        except ArithmeticError:
            return False
        if left.is_nan() or right.is_nan():
            return False
        return condition.allows("<" if left < right else ">" if left > right else "=")


def _solutions(condition: Relation, symbols: Collection[Expr]) -> list[tuple[Expr, Expr]]:
    """Each symbol that the two sides can be made equal by, with its value. One that stands alone comes first."""
    present = sorted((one for one in symbols if one in condition.symbols), key=lambda one: one != condition.left)
    found = ((symbol, _solution(condition, symbol)) for symbol in present)
    return [(symbol, solution) for symbol, solution in found if solution is not None]


@functools.lru_cache(maxsize=1024)
def _solution(condition: Relation, symbol: Expr) -> Expr | None:
    for alone, other in (condition.formulas, condition.formulas[::-1]):
        if alone == symbol and not other.has(symbol):
            return other
    difference = (condition.left - condition.right).xreplace({symbol: t})
    return solved(difference, 0 * t) if difference.has(t) else None
