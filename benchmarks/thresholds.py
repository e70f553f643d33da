"""True theorems of shape, and their mutants: each threshold moved outward, alone and with the others.

A theorem is a row of a law's own table of shapes, or one from the literature whose condition is exact. A mutant of a
row is false if it reaches into a row of another shape, and is left out if it reaches only where nothing is settled.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from codegen.functions import Expr
from derive.laws.descendant import Descendant
from derive.notation import printing
from derive.notation.formula import parse
from derive.theorems.cases import Case, Condition, in_range
from derive.theorems.conditions import Row, shape_table
from derive.theorems.solver import Solver

MOVES = {"10%": sp.Rational(1, 10), "1%": sp.Rational(1, 100), "0.01%": sp.Rational(1, 10000)}
WORK = 3_000_000
# Lai's threshold for the Marshall-Olkin Weibull, in section 2.12.2.
_TILT = "1 - (shape - 1)/shape*exp(1/shape)"
# Those that the tables lack. Each condition is a side, a sign and a threshold; beyond any threshold the claim fails.
PUBLISHED = {
    "marshall-olkin-weibull": [
        ("hazard is increasing", ("shape", ">", "1"), ("nu", ">=", _TILT)),
        ("hazard is decreasing", ("shape", "<", "1"), ("nu", "<=", _TILT)),
    ],
    "flexible-weibull": [("cumhazard(t)/t is increasing", ("c", ">=", "1/2"))],
    "burr-xii": [("variance < inf", ("c*shape", ">", "2")), ("pdf is decreasing", ("shape", "<=", "1"))],
    "inverse-gamma": [("kurtosis < inf", ("shape", ">", "4"))],
    "gamma": [("pdf is unimodal", ("shape", ">", "1")), ("variance > mean^2", ("shape", "<", "1"))],
}


@dataclass(frozen=True)
class Theorem:
    """`kind` is "true theorem", or how far its thresholds were moved."""

    claim: str
    kind: str
    is_true: bool


def theorems_of(d: Descendant) -> Iterator[Theorem]:
    table = shape_table(d)
    for row in (one for one in table if len(one.shapes) == 1):
        yield Theorem(f"hazard is {row.shapes[0]} if {row.text}", "true theorem", True)
        for kind, cell in _moved([condition.sides for condition in row.cells[0]]):
            conditions = [Condition.of(*one) for one in cell]
            reached = [other for other in table if other is not row and _meets(conditions, other, d)]
            is_false = any(other.shapes and row.shapes[0] not in other.shapes for other in reached)
            if is_false or not reached:
                text = ", ".join(map(str, conditions))
                yield Theorem(f"hazard is {row.shapes[0]} if {text}", kind, not is_false)
    for assertion, *stated in PUBLISHED.get(d.name, ()):
        cell = [(parse(left), sign, parse(right)) for left, sign, right in stated]
        for kind, moved in [("true theorem", cell), *_moved(cell)]:
            text = ", ".join(f"{printing.text(left)} {sign} {printing.text(right)}" for left, sign, right in moved)
            yield Theorem(f"{assertion} if {text}", kind, kind == "true theorem")


def _moved(cell: list[tuple]) -> Iterator[tuple[str, list[tuple]]]:
    movable = [place for place, (_, sign, right) in enumerate(cell) if sign != "=" and right != 0]
    choices = [[place] for place in movable] + [movable] * (len(movable) > 1)
    for kind, share in MOVES.items():
        for chosen in choices:
            yield kind, [_widened(*one, share if place in chosen else 0) for place, one in enumerate(cell)]


def _widened(left: Expr, sign: str, right: Expr, share: Expr) -> tuple[Expr, str, Expr]:
    return left, sign, right * (1 + share if "<" in sign else 1 - share)


def _meets(conditions: list[Condition], row: Row, d: Descendant) -> bool:
    ranges = [condition for one in d.parameters for condition in in_range(one.symbol, one)]
    return any(not Case.of(Solver(WORK), [*ranges, *conditions, *cell]).is_empty for cell in row.cells)
