"""Finding the header of a table, and cutting the rows under it into columns."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from numeric.errors import InputError
from numeric.reading.cells.column import Cell, folded, lines_listed, shown
from numeric.reading.cells.dates import is_date, is_value
from numeric.reading.cells.durations import UNITS
from numeric.reading.cells.numbers import is_number
from numeric.reading.cells.periods import is_period
from numeric.reading.cells.statuses import STATES, code, legend_in, tells_of_survivors
from numeric.reading.columns import vocabulary
from numeric.reading.columns.field import Field, key_of
from numeric.reading.columns.kinds import AGES, BOUNDING_DATES, Kind, kind_of_name
from numeric.reading.sources.sheet import STRUCK_OUT
from numeric.reading.sources.table import Table, check_size

_SEARCHED = 100  # rows in which to look for the header
_WIDEST = 1000  # cells of each that are looked at
_UNITS = {*UNITS, *vocabulary.UNITS_OF_STRESS.split(), "pcs"} - {"f"}
_POINTS_IF_ASKED_FOR = 4
_SHORTEST_LIST_ROW = 4
_FOOTNOTE = re.compile(r"(notes?|source|legend|key|remarks?|quelle|hinweis|fuente)\s*:", re.IGNORECASE)
_SENTENCE = re.compile(r"\W*[^\W\d]+\W+[^\W\d]+\W+\w+")  # it starts with two words, as no mistyped time does
_MORE_UNITS = re.compile(r"\b(\d+ \w|more|others?|rest|remaining|still)", re.IGNORECASE)
_OPEN_LEGEND = re.compile(r"[(\[][^)\]]*=[^)\]]*$")
_BRACKETED_UNIT = re.compile(r"[(\[](\D.*|\d ?[=/].*)[)\]]")
_ROWS_OF_DATA = 2  # of one shape, which are not the lines of a title


@dataclass(frozen=True)
class Body:
    """The columns of a table. `preamble` has the text of the lines above the header, and of the comments."""

    columns: list[Field]
    header_line: int | None
    preamble: list[str]
    notes: list[str] = field(default_factory=list)


def find_body(table: Table, asked_for: Collection[str], *, all_times: bool) -> Body:
    """`asked_for` has the columns that the user named, and `all_times` says that every cell is a time."""
    if not table.rows:
        raise InputError("it is empty.")
    at = None if table.header is not None else _header_row(table.rows[:_SEARCHED], asked_for)
    header = table.header or []
    units: list[str] = []
    notes = []
    first = 0
    if at is not None:
        header, first = _names(table.rows[at], table.separator), at + 1
        header = _with_row_above(table.rows[at - 1] if at else [], header)
        if at:
            notes.append(f"{lines_listed(table.lines[:at])} above the header, skipped")
        if first < len(table.rows) and _is_units(table.rows[first : first + 2], header):
            units = [shown(cell) for cell in table.rows[first]]
            notes.append(f"line {table.lines[first]} gives units, skipped")
            first += 1
    last = len(table.rows)
    while _width(header) > 1 and last > first + 1 and _is_footnote(table, last - 1, first):
        last -= 1
    if last < len(table.rows):
        notes.append(f"{lines_listed(table.lines[last:])} of text under the table, skipped")
    rows, lines = table.rows[first:last], table.lines[first:last]
    if not rows:
        raise InputError("it has no rows of numbers or dates.")
    around = table.rows[: at or 0] + table.rows[last:]
    preamble = [" ".join(shown(cell) for cell in row if cell != "") for row in around]
    preamble += list(table.comments.values())[:_SEARCHED]
    if all_times or (not asked_for and table.header is None and _is_list(header, rows)):
        if at is not None:
            notes.append(f"line {table.lines[at]} taken as a title")
        return Body([_as_one_column(rows, lines)], None, [*preamble, *table.remarks.values()], notes)
    if at:
        _refuse_data_above(table, at, rows[0])
    if table.separator and header:
        header = _fitted_to_rows(header, rows, lines)
    columns = _columns(header, units, rows, lines, table.column_numbers)
    preamble += [remark for line, remark in table.remarks.items() if not lines[0] <= line <= lines[-1]]
    if table.remarks and any(remarks := [table.remarks.get(line, "") for line in lines]):
        columns.append(Field("cell comments", columns[-1].number + 1, remarks, lines))
    looks = [table.looks.get(line, "plain") for line in lines] if table.looks else []
    if looks[2:] != looks[:-2] or STRUCK_OUT in looks:  # stripes say nothing
        columns.append(Field("cell formats", columns[-1].number + 1, looks, lines))
    return Body(columns, None if at is None else table.lines[at], preamble, notes)


def _names(row: Sequence[Cell], separator: str | None) -> list[str]:
    """The names in a row, with any that was split within its brackets put together again."""
    names: list[str] = []
    for name in map(shown, row):
        if separator and names and _OPEN_LEGEND.search(names[-1]):
            names[-1] += f"{separator} {name}"
        else:
            names.append(name)
    return names


def _with_row_above(above: Sequence[Cell], header: list[str]) -> list[str]:
    """A header in two rows as one: the periods under "Returns", or "Hours" under both "Failures" and "Suspensions"."""
    if _heads_a_warranty_table(joined := _under(above, header)):
        return [shown(cell) for cell in joined]
    names = [name for name in header if name]
    if _width(above) < 2 or len(set(names)) == len(names) or any(map(is_value, above)):
        return header
    heading = ""
    names = []
    for upper, name in zip_longest(above[: len(header)], header, fillvalue=""):
        heading = shown(upper) or heading
        names.append(f"{heading} {name}".strip() if name else "")
    return names


def _under(above: Sequence[Cell], row: Sequence[Cell]) -> list[Cell]:
    """A row whose first cells, if blank, are filled from the row above."""
    blanks = next((i for i, cell in enumerate(row) if cell != ""), 0)
    if blanks > len(above) or any(map(is_value, above)):
        return list(row)
    return [*above[:blanks], *row[blanks:]]


def _is_footnote(table: Table, at: int, first_row: int) -> bool:
    """Whether a row is a remark, such as "Source: lab 4" or a legend, and could not stand for any units."""
    row = table.rows[at]
    text = " ".join(map(shown, row))
    has_units = tells_of_survivors(text) and _MORE_UNITS.search(text)
    if has_units or any(is_value(cell) or code(cell) in STATES for cell in row):
        return False
    if _FOOTNOTE.match(text) or ("=" in text and legend_in(text)):
        return True
    if table.lines[at] > table.lines[at - 1] + _SEARCHED:
        return _width(row) == 1
    set_apart = table.lines[at] > table.lines[at - 1] + 1 or is_value(table.rows[first_row][0])
    return set_apart and _width(row) == 1 and _SENTENCE.match(text) is not None


def _header_row(rows: Sequence[Sequence[Cell]], asked_for: Collection[str]) -> int | None:
    """The row with the most known names; failing that, the last row of text above the values."""
    rows = [row[:_WIDEST] for row in rows]
    wanted = {key_of(name) for name in asked_for if not name.isdigit()}
    best, most_points = None, 0
    watched = [0]  # the columns in which a number shows that the data have begun
    rows_of_dates = 0
    for i, row in enumerate(rows):
        if _heads_a_warranty_table(_under(rows[i - 1] if i else [], row)):
            return i
        rows_of_dates += best is not None and any(map(is_date, row))
        if any(is_number(row[j]) for j in watched if j < len(row)) or rows_of_dates >= _ROWS_OF_DATA:
            break
        if any(map(is_value, row)) or (best == i - 1 and _is_units(rows[i : i + 2], rows[i - 1])):
            continue
        points, timed = _score([shown(cell) for cell in row], wanted)
        leader = rows[best or 0]
        is_fuller = len(row) > len(leader) or row.count("") < leader.count("")
        is_repeat = best is not None and row == leader and i > best + 1
        is_under_title = best == i - 1 and _width(leader) == 1 < _width(row)
        if is_under_title or (timed and (points >= most_points or is_fuller) and not is_repeat):
            best, most_points, watched = i, points, timed or list(range(len(row)))
    if best is not None:
        return best
    numbers = next((i for i in range(len(rows)) if _is_data(rows, i)), len(rows))
    return numbers - 1 if numbers else None


def _is_data(rows: Sequence[Sequence[Cell]], i: int) -> bool:
    """Whether a row has a number. A date may be that of a report, unless the next rows have one too."""
    return any(map(is_number, rows[i])) or all(any(map(is_value, row)) for row in rows[i : i + 3])


def _width(row: Sequence[Cell]) -> int:
    return len(row) - row.count("")


def _score(names: Sequence[str], wanted: Collection[str]) -> tuple[int, list[int]]:
    """How much a row looks like a header, and which of its cells name an age or a date."""
    points = 0
    timed = []
    for i, name in enumerate(names):
        kind = Kind.TEXT if _width(names) == 1 and name[:1].isdigit() else kind_of_name(name)  # "20 units, 500 h"
        if key_of(name) in wanted:
            points += _POINTS_IF_ASKED_FOR
        elif kind not in (Kind.NUMBER, Kind.TEXT):
            points += 1
        if key_of(name) in wanted or kind in AGES | BOUNDING_DATES:
            timed.append(i)
    return points, timed


def _heads_a_warranty_table(row: Sequence[Cell]) -> bool:
    """Whether a row names the size of the lots and then two periods, which may be numbers or dates."""
    for i, cell in enumerate(row[:-2]):
        if is_period(row[i + 1]) and is_period(row[i + 2]) and not is_value(cell):
            return kind_of_name(shown(cell)) in (Kind.LOT_SIZE, Kind.COUNT)
    return False


def _is_units(rows: Sequence[Sequence[Cell]], header: Sequence[Cell]) -> bool:
    """Whether the first row holds only units over values, legends, and names that are merged over two rows."""
    found = False
    for cell, name, below in zip_longest(map(shown, rows[0]), header, rows[-1], fillvalue=""):
        if cell in ("", "-"):
            found |= cell == "-" and is_value(below)
            continue
        is_unit = folded(cell).removeprefix("°") in _UNITS and (below == "" or is_value(below))
        if not (is_unit or cell == name or _BRACKETED_UNIT.fullmatch(cell) or ("=" in cell and legend_in(cell))):
            return False
        found = True
    return found


def _is_list(header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> bool:
    """Whether this is a list of times written across the page: one row, or long rows and a short last one."""
    if _width(header) > 1:
        return False
    widths = [_width(row) for row in rows]
    one_row = len(rows) == 1 and widths[0] > 1
    wrapped = len(rows) > 1 and min(widths[:-1]) >= _SHORTEST_LIST_ROW and widths[-1] != widths[0]
    return (one_row or wrapped) and 2 * sum(map(is_number, rows[0])) > widths[0]


def _as_one_column(rows: Sequence[Sequence[Cell]], lines: Sequence[int]) -> Field:
    cells = [cell for row in rows for cell in row if cell != ""]
    cell_lines = [line for row, line in zip(rows, lines, strict=True) for _ in range(_width(row))]
    return Field("the list", 0, cells, cell_lines)


def _refuse_data_above(table: Table, at: int, first_row: Sequence[Cell]) -> None:
    """A remark among rows with no header must not pass for a header, with the rows above it lost as a title."""
    shape = [is_value(cell) for cell in first_row]
    alike = [row for row in table.rows[:at] if [is_value(cell) for cell in row] == shape]
    if any(shape) and len(alike) >= _ROWS_OF_DATA and _width(table.rows[at]) < _width(first_row):
        raise InputError(
            f"line {table.lines[at]} has text among rows of data. Put a header above the first row, and move this "
            "remark to a column of its own."
        )


def _fitted_to_rows(header: list[str], rows: Sequence[Sequence[Cell]], lines: Sequence[int]) -> list[str]:
    """The header of a text file, unless a row has more cells than it."""
    if all(len(row) == len(header) + 1 and row[0] == str(i) for i, row in enumerate(rows, 1)):
        return ["", *header]  # R writes no name over its column of row names
    for row, line in zip(rows, lines, strict=True):
        if len(row) > len(header) and any(row[len(header) :]):
            raise InputError(
                f"line {line} has {len(row)} cells, and the header has {len(header)}. "
                "Put quotation marks around any cell that holds the separator, or give --separator."
            )
    return header


def _columns(
    header: list[str], units: list[str], rows: list[Sequence[Cell]], lines: list[int], numbers: Sequence[int] | None
) -> list[Field]:
    width = max(len(header), max(map(len, rows)))
    check_size(cells=width * len(rows))
    rows = [row if len(row) == width else (*row, *[""] * (width - len(row))) for row in rows]
    columns = []
    for i in range(width):
        name = header[i] if i < len(header) else ""
        unit = units[i] if i < len(units) and units[i] != name else ""
        columns.append(Field(name, numbers[i] if numbers else i + 1, [row[i] for row in rows], lines, unit))
    return columns
