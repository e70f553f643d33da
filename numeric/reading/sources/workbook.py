"""One sheet of an xlsx, ods or xls workbook as a table."""

import io
import re
import zlib
from bisect import bisect_left
from collections import Counter
from itertools import pairwise
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile, is_zipfile

from numeric.errors import InputError
from numeric.reading.cells.column import lines_listed, listed, quoted, runs_of
from numeric.reading.cells.dates import is_date
from numeric.reading.cells.numbers import is_number
from numeric.reading.sources.ods import ods_tabs
from numeric.reading.sources.sheet import Sheet, Tab, cell_name
from numeric.reading.sources.table import Table, check_size
from numeric.reading.sources.xlsx import xlsx_tabs

# What reading a damaged, encrypted or incomplete workbook raises.
_DAMAGE = BadZipFile, zlib.error, EOFError, ParseError, LookupError, ValueError, RuntimeError, OSError
_PREVIEW = 300  # rows from which a sheet is judged
_ROWS_OF_DATA = 3  # which tell a sheet of data from a title page with a number on it
_FAR_COLUMNS = 3  # a lone cell beyond so many empty columns is a stray
_FAR_LINES = 100  # and so is one below so many empty rows
_MOST_STRAY_ROWS = 5
_OF_SURVIVORS = re.compile(r"suspen|censor|surviv|running|unfailed|in.service", re.IGNORECASE)
_OF_SUMMARIES = re.compile(r"summary|overview|dashboard|read.?me|cover|settings|parameters|pivot", re.IGNORECASE)


def read_workbook(content: bytes, wanted: str | None) -> Table:
    """The sheet of this name or number, or else the first visible one that has some rows of data."""
    try:
        tabs = _tabs(content)
        if not tabs:
            raise InputError("the workbook has no sheets.")
        tab = _first_with_data(tabs) if wanted is None else _named(tabs, wanted)
        sheet = tab.read(None)
    except InputError:
        raise
    except _DAMAGE as fault:
        raise InputError(f"it cannot be read as an xlsx, xls or ods workbook ({fault}). Save it again.") from None
    table = Table(f"workbook, sheet {tab.name!r}", hides_errors=sheet.hides_errors)
    _drop_strays(sheet, table)
    if restored := _restore_merged_rows(sheet):
        table.caveats.append(
            f"Rows that hold nothing but merged cells were read as repeats of the row above: {lines_listed(restored)}. "
            "Unmerge the cells if they are one record."
        )
    table.merged_columns = _fill_merges(sheet)
    if table.merged_columns:
        table.notes.append("a merged cell holds for each of its rows")
    _lay_out(sheet, table)
    if hidden := [line for line in sheet.hidden_lines if line in sheet.rows]:
        table.caveats.append(
            f"The sheet has hidden rows, which were read like the others: {lines_listed(runs_of(hidden))}. "
            "Unhide them to check that they belong to the data."
        )
    if wanted is None and (others := [repr(other.name) for other in tabs if other is not tab]):
        table.notes.append(f"other sheets, not read (choose with --sheet): {', '.join(others)}")
        table.caveats += _doubt_sheet(tab, [other for other in tabs if other is not tab and other.visible])
    return table


def _doubt_sheet(tab: Tab, others: list[Tab]) -> list[str]:
    """The names of the sheets may show that the units, or some of them, are on another."""
    if survivors := [other.name for other in others if _OF_SURVIVORS.search(other.name)]:
        return [
            f"Only sheet {tab.name!r} was read. If {listed(survivors)} has more of the units, the results are wrong: "
            "put them all on one sheet."
        ]
    if others and _OF_SUMMARIES.search(tab.name):
        return [f"Sheet {tab.name!r} was read, as the first with numbers. If the units are on another, give --sheet."]
    return []


def _tabs(content: bytes) -> list[Tab]:
    if content.startswith(b"PK") and is_zipfile(io.BytesIO(content)):
        archive = ZipFile(io.BytesIO(content))
        for tabs_of_format in (xlsx_tabs, ods_tabs):
            if (tabs := tabs_of_format(archive)) is not None:
                return tabs
    from numeric.reading.sources.xls import xls_tabs

    return xls_tabs(content)


def _named(tabs: list[Tab], wanted: str) -> Tab:
    by_name = {str(i): tab for i, tab in enumerate(tabs, 1)} | {tab.name.casefold(): tab for tab in tabs}
    if wanted.casefold() not in by_name:
        raise InputError(f"there is no sheet {wanted!r}. The sheets are: {', '.join(repr(tab.name) for tab in tabs)}.")
    return by_name[wanted.casefold()]


def _first_with_data(tabs: list[Tab]) -> Tab:
    """A sheet that cannot be read is an error only if it is reached, since it might have been the one."""
    visible = [tab for tab in tabs if tab.visible] or tabs
    rows_of_data = {}
    for tab in visible:
        rows = [list(row.values()) for row in tab.read(_PREVIEW).rows.values()]
        rows_of_data[tab] = sum(any(map(is_number, row)) for row in rows)
        if any(sum(map(is_date, row)) > 1 for row in rows):  # dates in and out of service
            rows_of_data[tab] = sum(any(map(is_number, row)) or any(map(is_date, row)) for row in rows)
        if rows_of_data[tab] >= _ROWS_OF_DATA:
            return tab
    return max(visible, key=lambda tab: rows_of_data[tab])


def _drop_strays(sheet: Sheet, table: Table) -> None:
    """Take out the few cells that lie far below the table, far to its right, or alone in their row and column."""
    strays = _far_below(sheet)
    filled = Counter(column for line, row in sheet.rows.items() for column in row if (line, column) not in strays)
    table_columns = [column for column, cells in filled.items() if cells > 1]
    if not table_columns:
        return
    for line, column in sorted(strays):
        cell = sheet.rows[line][column]
        if is_number(cell) and column in table_columns:
            name = cell_name(line, column)
            table.caveats.append(f"Cell {name} holds {quoted(cell)}, far below the table, and was not read.")
    widest = max(table_columns)
    for column in sorted(filled):  # a header alone, over an empty column, widens the table
        if widest < column <= widest + _FAR_COLUMNS:
            widest = column
    if max(filled) > max(table_columns):
        for line, row in sheet.rows.items():
            alone = len(row) == 1 and min(row) > max(table_columns) + 1
            strays.update((line, column) for column in row if alone or column > widest)
    for line, column in strays:
        del sheet.rows[line][column]
        if not sheet.rows[line]:
            del sheet.rows[line]
    if strays:
        table.notes.append(f"cells far from the table, skipped: {listed([cell_name(*at) for at in sorted(strays)])}")


def _far_below(sheet: Sheet) -> set[tuple[int, int]]:
    """The cells of the last few rows, if a wide gap parts them from the table and none of them is a full record."""
    lines = sorted(sheet.rows)
    for first in range(max(len(lines) - _MOST_STRAY_ROWS, _ROWS_OF_DATA), len(lines)):
        last_record = sheet.rows[lines[first - 1]].keys()
        shared = [len(sheet.rows[line].keys() & last_record) for line in lines[first:]]
        if lines[first] - lines[first - 1] > _FAR_LINES and max(shared) <= 1:
            return {(line, column) for line in lines[first:] for column in sheet.rows[line]}
    return set()


def _restore_merged_rows(sheet: Sheet) -> list[range]:
    """Bring back the rows that a merged value covers and that hold nothing else, and give their lines."""
    restored: set[int] = set()
    for merge in sheet.merges:
        value = sheet.rows.get(merge.lines.start, {}).get(merge.columns.start, "")
        if is_number(value) or is_date(value):
            check_size(rows=len(sheet.rows) + len(restored) + len(merge.lines))
            restored.update(line for line in merge.lines if line not in sheet.rows)
    sheet.rows.update({line: {} for line in restored})
    return runs_of(sorted(restored))


def _fill_merges(sheet: Sheet) -> set[int]:
    """Give a merged value to each of its rows, and say in which columns there was such a row.

    A value spreads across its columns too. Text does not, or a title would look like a header.
    """
    lines = sorted(sheet.rows)
    merged_columns: set[int] = set()
    filled = 0
    for merge in sheet.merges:
        value = sheet.rows.get(merge.lines.start, {}).get(merge.columns.start)
        if value is None:
            continue
        covered = lines[bisect_left(lines, merge.lines.start) : bisect_left(lines, merge.lines.stop)]
        is_title = len(sheet.rows[merge.lines.start]) == 1 and merge.lines.start == lines[0]
        is_value = is_number(value) or is_date(value)
        columns = merge.columns if is_value and not is_title else merge.columns[:1]
        filled += len(covered) * len(columns) - 1
        check_size(cells=sheet.size + filled)
        for line in covered:
            sheet.rows[line].update(dict.fromkeys(columns, value))
        if len(covered) * len(columns) > 1 and (is_value or merge.lines.start > lines[0]):
            merged_columns.update(columns)
    return merged_columns


def _lay_out(sheet: Sheet, table: Table) -> None:
    """Move the cells into the table, without the columns that are empty throughout."""
    columns = sorted({column for row in sheet.rows.values() for column in row})
    check_size(cells=len(columns) * len(sheet.rows))
    table.column_numbers = columns
    table.lines = sorted(sheet.rows)
    table.rows = [[sheet.rows[line].get(column, "") for column in columns] for line in table.lines]
    table.blank_lines = [range(above + 1, below) for above, below in pairwise(table.lines) if below > above + 1]
