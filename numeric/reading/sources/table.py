"""The table of cells that every source gives, and the limits on its size."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from numeric.errors import InputError
from numeric.reading.cells.column import Cell

# A table at these limits takes between 1 and 2 GB to read.
MOST_BYTES = 500_000_000
MOST_ROWS = 2_000_000
MOST_CELLS = 20_000_000
_SPARE_ROWS = 300  # for the header and what stands above it


@dataclass
class Table:
    """The rows that are not blank, and the line of each. Text cells are stripped."""

    kind: str
    separator: str | None = None
    rows: list[Sequence[Cell]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    header: list[str] | None = None  # where the source itself knows it
    column_numbers: list[int] | None = None  # where empty columns were left out
    blank_lines: list[int] = field(default_factory=list)
    comments: dict[int, str] = field(default_factory=dict)  # by line
    remarks: dict[int, str] = field(default_factory=dict)  # what a workbook attaches to cells, by line
    looks: dict[int, str] = field(default_factory=dict)  # the colours of its cells, by line
    merged_columns: set[int] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)


def check_size(*, size: int = 0, rows: int = 0, cells: int = 0) -> None:
    """Raise InputError past a limit. Each source calls this before it spends the memory."""
    if size > MOST_BYTES:
        raise InputError(f"it holds more than {MOST_BYTES // 10**6} MB. Save the columns of life data alone.")
    if rows > MOST_ROWS + _SPARE_ROWS:
        raise InputError(f"it has more than {MOST_ROWS:,} rows. Put equal times on one row with a count.")
    if cells > MOST_CELLS:
        raise InputError(f"it has more than {MOST_CELLS:,} cells. Save the columns of life data alone.")
