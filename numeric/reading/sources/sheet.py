"""What each format of workbook gives: sheets that hold only the cells with something in them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO
from zipfile import ZipFile

from numeric.reading.cells.column import Cell
from numeric.reading.sources.table import check_size

STRUCK_OUT = "struck out"  # the remark on a line with a cell that is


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
    size: int = 0

    def add(self, line: int, cells: dict[int, Cell], *, hidden: bool = False) -> None:
        if not cells:
            return
        self.size += len(cells)
        check_size(rows=len(self.rows), cells=self.size)
        self.rows[line] = cells
        if hidden:
            self.hidden_lines.append(line)

    def remark(self, line: int, comment: str) -> None:
        """Keep a comment on a cell of this line, without its author's name."""
        text = comment.rpartition(":\n")[2].strip()
        earlier = self.remarks.get(line)
        self.remarks[line] = text if earlier in (None, text) else f"{earlier}; {text}"

    def has(self, rows: int | None) -> bool:
        """Whether as many rows have been read as were asked for."""
        return rows is not None and len(self.rows) >= rows


@dataclass(frozen=True)
class Tab:
    """A sheet that has not been read yet. `read` takes the number of rows that are wanted, or None for all."""

    name: str
    visible: bool
    read: Callable[[int | None], Sheet]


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
