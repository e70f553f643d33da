"""The shapes of the hazard, as a report and the terminal give them."""

from collections.abc import Sequence

from derive.theorems.conditions import ALWAYS, Row
from derive.writeup.document import Block, Heading, Math, Span, Table, prose
from derive.writeup.typesetter import Typesetter

DISAGREEMENT = "A proof of the hazard's shape disagreed with the module, so none is given. That is a fault of ours."
_IN_LATEX = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne"}


def section(table: Sequence[Row], typeset: Typesetter) -> list[Block]:
    heading = Heading("The shape of the hazard")
    if not any(row.shapes for row in table):
        return [heading, prose("No shape was proved." if table else DISAGREEMENT)]
    rows = [[" or ".join(row.shapes) or "not settled", _condition(row, typeset)] for row in table]
    return [
        heading,
        prose("Each shape is proved for all the parameters that meet its condition."),
        Table(("Shape", "Condition"), rows),
    ]


def lines(table: Sequence[Row]) -> list[str]:
    """Claims that `derive check` proves."""
    claims = [f"hazard is {' or '.join(row.shapes)} if {row.text}" for row in table if row.shapes]
    return [claim.removesuffix(f" if {ALWAYS}") for claim in claims] if table else [DISAGREEMENT]


def _condition(row: Row, typeset: Typesetter) -> Span:
    if not all(row.cells):
        return ALWAYS
    cells = ([condition.sides for condition in cell] for cell in row.cells)
    written = (
        [f"{typeset(left)} {_IN_LATEX.get(sign, sign)} {typeset(right)}" for left, sign, right in cell]
        for cell in cells
    )
    return Math(r" \text{, or } ".join(r",\ ".join(cell) for cell in written))
