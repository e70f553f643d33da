"""Tables that can be read without error, but probably not as their author meant."""

import re
from collections.abc import Collection, Mapping, Sequence

from numeric.errors import InputError
from numeric.lifedata.cells import Column, code, names_a_state, shown

_SUMMARIES = re.compile(r"(grand|sub)?totals?|sum|mean|average|avg|median|std?dev|summe|gesamt|mittelwert|moyenne")
_FOOT = 8  # rows at the end of a table, in which to look for a total


def check(used: Mapping[str, Column], unused: Sequence[Column], chosen: Collection[str]) -> None:
    """Raise InputError for a total among the data, row numbers in a role, or survivors that would count as failures.

    `chosen` holds the roles that the user has settled.
    """
    for column in unused:
        _check_for_total(column)
    for role in ("count", "entry"):
        cells = used[role].cells if role in used and role not in chosen else ()
        if len(cells) > 3 and all(shown(cell) == str(i) for i, cell in enumerate(cells, 1)):
            raise InputError(
                f"{used[role].name} runs 1, 2, 3, …, so it may only number the rows. "
                f"If it does, give --{role} none. If it is the {role}, name it with --{role}."
            )
    if "time" in used and not {"status", "suspensions"} & {*used, *chosen}:
        hints = [(column, row) for column in unused if (row := _hint_of_survivors(column)) is not None]
        if hints and not any(isinstance(cell, str) and cell.endswith("+") for cell in used["time"].cells):
            column, row = hints[0]
            hint = repr(column.cells[row]) if column.cells[row] else "this blank"
            raise column.complain(
                row,
                f"{hint} suggests that not every unit failed. "
                "Name a column of statuses with --status, and its codes of failure with --failed. "
                "If every unit failed, give --status none.",
            )


def _check_for_total(column: Column) -> None:
    for row in range(len(column.cells))[-_FOOT:]:
        cell = column.cells[row]
        if _SUMMARIES.fullmatch(code(cell)) and column.cells.count(cell) == 1:
            raise column.complain(row, f"{cell!r} marks a summary, which would be read as a unit. Remove the row.")


def _hint_of_survivors(column: Column) -> int | None:
    """A row with a word such as "suspended", or with a blank under a name such as "Failure date"."""
    distinct = dict.fromkeys(column.cells)
    if "" in distinct and re.search(r"\bfail", column.name.replace("_", " "), re.IGNORECASE):
        return column.cells.index("")
    if not 1 < len(distinct) < 1000:
        return None
    return next((column.cells.index(cell) for cell in distinct if names_a_state(cell)), None)
