"""The points that satisfy some conditions, and how to reach them from one that does not."""

import functools
import itertools
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from random import Random

from flint import arb, ctx

from codegen.functions import Expr
from derive.claims.bench import Bench, Point
from derive.claims.statement import Conditions, Relation
from derive.laws.inverse import solved
from derive.notation.formula import t
from numeric.reference.balls import MOST_BITS, ONE

Settings = Sequence[tuple[Expr, Expr]]

SHORTER = 0.1
# Steps from a boundary into a region, as shares of the value there. The later ones are for a narrow region.
STEPS = (1.0, 1.0, 0.1, 1e-2, 1e-4, 1e-7)


class Region:
    """Conditions on some `symbols`. Any others in them have their values already. An equation sets one symbol."""

    def __init__(
        self, conditions: Conditions, symbols: Collection[Expr], admits: Callable[[Expr, arb], bool], bench: Bench
    ) -> None:
        self.conditions, self._admits, self._bench = conditions, admits, bench
        equations = tuple(one for one in conditions if one.sign == "=")
        self.settings = _solved_in_turn(equations, tuple(symbols))
        self.free = [symbol for symbol in symbols if symbol not in dict(self.settings)]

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
        for setting in _solutions(condition, self.free):
            if (moved := self._moved(point, [setting], [step])) is not None:
                yield moved

    def at_corner(self, point: Point, steps: Mapping[Relation, float], movable: Sequence[Expr]) -> Iterator[Point]:
        """Points inside that lie so far from each of several boundaries at once."""
        edges = sorted(steps, key=steps.__getitem__)
        settings = _solved_in_turn(tuple(_with(self.settings, edge) for edge in edges), tuple(movable))
        if len(settings) < len(edges):
            return
        # A later step is the longer, so that an earlier one does not undo it.
        sizes = [steps[edge] * SHORTER ** (len(edges) - 1 - rank) for rank, edge in enumerate(edges)]
        for ways in itertools.product(*((size, -size) if size else (0.0,) for size in sizes)):
            moved = self._moved(point, settings, ways)
            if moved is not None and self._broken(moved) is None:
                yield moved

    def _moved(self, point: Point, settings: Settings, steps: Sequence[float]) -> Point | None:
        moved = dict(point)
        for (symbol, solution), step in reversed(list(zip(settings, steps, strict=True))):
            value = self._precise(solution, moved)
            if value is not None and step:
                size = ONE if value.contains(0) else abs(value)
                value = (value + size * (step if step > 0 or value.contains(0) else step / (1 - step))).mid()
            if value is None or not self._admits(symbol, value):
                return None
            moved[symbol] = value
        return self._completed(moved)

    def _completed(self, point: Point) -> Point | None:
        completed = dict(point)
        for symbol, e in reversed(self.settings):
            if (value := self._precise(e, completed)) is None:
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


@functools.lru_cache(maxsize=1024)
def _solved_in_turn(equations: Conditions, symbols: tuple[Expr, ...]) -> Settings:
    """Each sets one symbol, if it can, in terms of those that no earlier one has set."""
    settings: list[tuple[Expr, Expr]] = []
    for equation in equations:
        unset = [symbol for symbol in symbols if symbol not in dict(settings)]
        settings += _solutions(_with(settings, equation), unset)[:1]
    return settings


def _with(settings: Settings, condition: Relation) -> Relation:
    for symbol, e in settings:
        condition = condition.replaced({symbol: e})
    return condition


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
