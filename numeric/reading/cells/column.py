"""One column of a table: its name, its cells, and the line of each."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Self

import numpy as np
from numpy.typing import NDArray

from numeric.errors import InputError
from numeric.lifedata.data import Flags

Cell = str | float  # only workbooks and frames have cells that are numbers already; their dates become ISO text
Indices = NDArray[np.int64]

# What people, databases and statistics packages write for "no value", in lower case.
DASHES = frozenset({"", *(dash * length for dash in "-–—−_" for length in range(1, 13))})
NO_VALUE = DASHES | {"*", ".", "na", "n/a", "n.a.", "<na>", "nan", "nat", "null", "none", "\\n"}
OPEN_END = NO_VALUE | {"inf", "+inf", "-inf", "infinity", "∞"}

_ERROR = re.compile(r"#(N/A|NV|(DIV/0|VALUE|WERT|REF|NUM|NULL|SPILL|CALC)!|NAME\?|.* in cell [A-Z]+\d+)")
_SAMPLE = 1000  # distinct cells, which are enough to tell what a column holds
_LISTED = 8  # items that a message spells out
_QUOTED = 60  # characters of a cell that a message quotes


@dataclass(frozen=True, eq=False)
class Column:
    """`number` counts from 1. `unit` is the column's cell in a row of units under the header."""

    name: str
    number: int
    cells: Sequence[Cell]
    lines: Sequence[int]
    unit: str = ""
    unit_in_cells: str = ""  # what was taken off cells such as "120 h"

    def __str__(self) -> str:
        if not self.number:
            return self.name
        return f"column {self.name!r}" if self.name else f"column {self.number}"

    @cached_property
    def distinct(self) -> list[Cell]:
        """The first distinct cells, in order."""
        seen: dict[Cell, None] = {}
        for start in range(0, len(self.cells), _SAMPLE):
            seen.update(dict.fromkeys(self.cells[start : start + _SAMPLE]))
            if len(seen) >= _SAMPLE:
                break
        return list(seen)[:_SAMPLE]

    @cached_property
    def values(self) -> list[Cell]:
        """The first distinct cells that hold something."""
        return [cell for cell in self.distinct if shown(cell).lower() not in OPEN_END and not is_error(cell)]

    @cached_property
    def blank(self) -> Flags:
        """The rows that hold no value."""
        blanks = {cell for cell in set(self.cells) if shown(cell).lower() in NO_VALUE}
        return np.array([cell in blanks for cell in self.cells], dtype=bool)

    def select(self, rows: Indices) -> Self:
        """The same column with these rows alone."""
        if np.array_equal(rows, np.arange(len(self.cells))):
            return self
        kept = rows.tolist()
        return replace(self, cells=[self.cells[row] for row in kept], lines=[self.lines[row] for row in kept])

    def complain(self, row: int, complaint: str) -> InputError:
        return InputError(f"line {self.lines[row]}, {self}: {complaint}")

    def complain_of(self, cell: Cell, complaint: str) -> InputError:
        """An error at the first row that holds this cell."""
        return self.complain(self.cells.index(cell), complaint)

    def refuse(self, wrong: Flags, complaint: str) -> None:
        """Raise InputError at the first wrong row, with its cell in the complaint's {}."""
        rows = np.flatnonzero(wrong)
        if rows.size:
            row = int(rows[0])
            more = f" ({rows.size - 1} more like it)" if rows.size > 1 else ""
            raise self.complain(row, complaint.replace("{}", quoted(self.cells[row]), 1) + more)

    def refuse_errors(self) -> None:
        """Raise InputError at a spreadsheet's error, which must not pass for a blank or a code."""
        for cell in self.cells:
            if isinstance(cell, str) and "#" in cell and is_error(cell):
                raise self.complain_of(cell, f"{cell!r} is a spreadsheet's error. Put the right value there, and save.")


def is_error(cell: Cell) -> bool:
    return isinstance(cell, str) and _ERROR.fullmatch(cell) is not None


def shown(cell: Cell) -> str:
    """A cell as text, a whole number without its point."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def quoted(cell: Cell) -> str:
    return repr(shown(cell)[:_QUOTED]) if cell != "" else "a blank"


def listed(cells: Collection[Cell]) -> str:
    """The first few cells, quoted."""
    names = ", ".join(quoted(cell) for cell in list(cells)[:_LISTED])
    return f"{names}, …" if len(cells) > _LISTED else names


def either(columns: Sequence[Column]) -> str:
    """The first few columns, as alternatives."""
    names = " or ".join(map(str, columns[:_LISTED]))
    return f"{names} or {len(columns) - _LISTED} more" if len(columns) > _LISTED else names


def lines_listed(lines: Iterable[int]) -> str:
    """The first few runs among rising lines, as in "lines 4, 7 to 9"."""
    runs = [[line for _, line in run] for _, run in groupby(enumerate(lines), lambda pair: pair[1] - pair[0])]
    names = [str(run[0]) if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs[:_LISTED]]
    word = "line" if sum(map(len, runs)) == 1 else "lines"
    more = sum(map(len, runs[_LISTED:]))
    return f"{word} {', '.join(names)}" + (f" and {more} more" if more else "")


def folded(text: str) -> str:
    """Text in lower case, without accents or full-width letters."""
    if text.isascii():
        return text.lower()
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text).casefold())
    return unicodedata.normalize("NFC", bare)
