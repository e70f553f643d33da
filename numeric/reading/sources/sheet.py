"""What each format of workbook gives: sheets that hold only the cells with something in them."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import IO
from zipfile import ZipFile

from numeric.reading.cells.column import Cell
from numeric.reading.sources.table import check_size

STRUCK_OUT = "struck out"
_BLACK_OR_WHITE = re.compile(r"(#|rgb ..)(000000|FFFFFF)|transparent|theme [01]|indexed (8|9|64|32767)", re.IGNORECASE)


@dataclass(frozen=True)
class Merge:
    """Merged cells, whose value stands in the first."""

    lines: range
    columns: range


@dataclass
class Sheet:
    """Cells by line and then by column, both counted from 1."""

    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    hidden_lines: list[int] = field(default_factory=list)
    remarks: dict[int, str] = field(default_factory=dict)
    looks: dict[int, str] = field(default_factory=dict)
    size: int = 0

    def add(self, line: int, cells: dict[int, Cell], looks: Iterable[str], *, hidden: bool) -> None:
        if not cells:
            return
        self.size += len(cells)
        check_size(rows=len(self.rows), cells=self.size)
        self.rows[line] = cells
        if hidden:
            self.hidden_lines.append(line)
        if marks := set(looks) - {""}:
            self.looks[line] = STRUCK_OUT if STRUCK_OUT in marks else " ".join(sorted(marks))

    def remark(self, line: int, comment: str) -> None:
        """Keep a comment on a cell of this line, without its author's name."""
        text = comment.rpartition(":\n")[2].strip()
        earlier = self.remarks.get(line)
        self.remarks[line] = text if earlier in (None, text) else f"{earlier}; {text}"


@dataclass(frozen=True)
class Tab:
    """A sheet that is read only if it is needed."""

    name: str
    visible: bool
    read: Callable[[], Sheet]

    @cached_property
    def sheet(self) -> Sheet:
        return self.read()


def look_of(*colours: str | None, is_struck_out: bool) -> str:
    """How a style marks its cells out: by a line through them, by its colours, or ("") not at all."""
    marks = [colour for colour in colours if colour and not _BLACK_OR_WHITE.fullmatch(colour)]
    return STRUCK_OUT if is_struck_out else " on ".join(marks)


def open_part(archive: ZipFile, name: str) -> IO[bytes]:
    """A file within a workbook, unless it would unpack to more than the limit."""
    check_size(size=archive.getinfo(name).file_size)
    return archive.open(name)


def cell_name(line: int, column: int) -> str:
    """As in B8."""
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{line}"


def error_cell(error: str, line: int, column: int) -> str:
    """The text that stands for a cell in error, which is refused if its column is used."""
    return f"#{error.strip().removeprefix('#') or 'ERROR'} in cell {cell_name(line, column)}"
