"""The table that papers work out by hand: each shape of a curve, and the condition under which it is proved."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import sympy as sp

from codegen.functions import Expr
from derive.laws.descendant import Descendant
from derive.theorems.cases import FAILURES, Case, Condition, findings, in_range
from derive.theorems.patterns import ANY_OTHER_SHAPE, SHAPES, shape_name
from derive.theorems.shapes import of_law
from derive.theorems.solver import ANY_SIGN, ZERO, Clause, Solver, joined
from derive.theorems.variables import UndeterminedError

Cell = tuple[Condition, ...]  # conditions that all hold

WORK, TIDYING_WORK = 900_000, 600_000
MOST_NAMED = 3  # shapes that are worth listing for a part of the range that is not settled
ALWAYS = "always"


@dataclass(frozen=True)
class Row:
    """Wherever any one of the `cells` holds, the curve has one of these `shapes`. With none, nothing is known there."""

    shapes: tuple[str, ...]
    cells: tuple[Cell, ...]

    @property
    def condition(self) -> Expr:
        return sp.Or(*(sp.And(*map(_relation, cell)) for cell in self.cells))

    @property
    def has_width(self) -> bool:
        """Whether it is more than special cases."""
        return any(all(one.signs != ZERO for one in cell) for cell in self.cells)

    @property
    def text(self) -> str:
        """As it follows the "if" of a claim."""
        return " or ".join(", ".join(map(str, cell)) or ALWAYS for cell in self.cells)


def proved(table: Sequence[Row]) -> dict[str, Row]:
    return {row.shapes[0]: row for row in table if len(row.shapes) == 1}


@lru_cache(maxsize=16)
def shape_table(d: Descendant, curve: str = "hazard", work: int | None = None) -> tuple[Row, ...]:
    """The rows do not overlap."""
    has_several_shapes = len(d.parent.parameters) - (d.unit != 1) > 1  # then the rest of a run takes longer too
    symbols, solver = {one.name: one.symbol for one in d.parameters}, Solver(work or WORK * (1 + has_several_shapes))
    region = [condition for one in d.parameters for condition in in_range(one.symbol, one)]
    region += in_order(d, symbols)
    whole = Case.of(solver, region)
    cells: dict[tuple[str, ...], list[Cell]] = {}
    for case, found in findings(whole, partial(of_law, curve, d), lambda found: found.is_settled):
        names = {shape_name(pattern) for pattern in found.patterns}
        shapes = tuple(sorted(names, key=_place)) if len(names) <= MOST_NAMED and ANY_OTHER_SHAPE not in names else ()
        cells.setdefault(shapes, []).append(case.cuts)
    solver.work = TIDYING_WORK
    in_turn = sorted(cells, key=lambda shapes: (len(shapes) or MOST_NAMED + 1, *map(_place, shapes)))
    merged = {shapes: _merged(cells[shapes], whole) for shapes in in_turn}
    rows = (Row(shapes, tuple(cell for cell in merged[shapes] if _is_inhabited(cell, whole))) for shapes in in_turn)
    return tuple(row for row in rows if row.cells)


def in_order(d: Descendant, values: dict[str, Expr]) -> list[Condition]:
    """For the parameters that must increase."""
    pairs = (pair for names in d.parent.increasing for pair in itertools.pairwise(names))
    return [Condition.of(values[first], "<", values[second]) for first, second in pairs]


def _relation(condition: Condition) -> Expr:
    left, relation, right = condition.sides
    return sp.Rel(left, right, "==" if relation == "=" else relation)


def _place(shape: str) -> int:
    return list(SHAPES.values()).index(shape)


def _merged(cells: Sequence[Cell], whole: Case) -> tuple[Cell, ...]:
    """Fewer and wider cells, which cover just what these do."""
    formulas, variables = whole.formulas, whole.variables

    def inside(*some: Cell) -> Clause:
        clauses = [[variables.clause(formulas.value(one.difference), one.signs) for one in cell] for cell in some]
        return joined("or", [joined("and", each) for each in clauses])

    merged: list[Cell] = []
    try:
        for cell in sorted(cells, key=lambda cell: sum(one.signs == ZERO for one in cell)):
            if merged and variables.never(inside(cell), ~inside(*merged)):
                continue
            for condition in cell if len(cells) > 1 or len(cell) > 1 else ():
                wider = _wider(cell, condition)
                cell = next((one for one in wider if variables.never(inside(one), ~inside(*cells))), cell)
            merged.append(cell)
        for cell in list(merged):  # a later one may cover it
            others = [one for one in merged if one is not cell]
            merged = others if others and variables.never(inside(cell), ~inside(*others)) else merged
    except (UndeterminedError, *FAILURES):
        return tuple(cells)
    return tuple(merged)


def _is_inhabited(cell: Cell, whole: Case) -> bool:
    """The solver may fail to see that a condition on exponentials or powers can never hold."""
    case = Case.of(whole.variables.solver, whole.region, cell)
    return bool(len(case.variables.samples.rows)) or (case.is_exact and not case.is_empty)


def _wider(cell: Cell, condition: Condition) -> Iterator[Cell]:
    """Without one of its conditions, or with its boundary, or one side of that, let in."""
    yield tuple(one for one in cell if one != condition)
    for sign in sorted(ANY_SIGN - condition.signs if condition.signs == ZERO else ZERO):
        yield tuple(replace(one, signs=one.signs | {sign}) if one == condition else one for one in cell)
