"""One sheet of an xlsx, ods or xls workbook as a table."""

import io
import re
import zlib
from bisect import bisect_left
from collections import Counter
from itertools import islice, pairwise
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile, is_zipfile

from numeric.errors import InputError
from numeric.reading.cells.column import lines_listed, listed
from numeric.reading.cells.dates import is_date, is_value
from numeric.reading.sources.ods import ods_tabs
from numeric.reading.sources.sheet import Sheet, Tab, cell_name
from numeric.reading.sources.table import Table, check_size
from numeric.reading.sources.xlsx import xlsx_tabs

# What reading a damaged, encrypted or incomplete workbook raises.
_DAMAGE = BadZipFile, zlib.error, EOFError, ParseError, LookupError, ValueError, RuntimeError, OSError
_PREVIEW = 300  # rows from which a sheet is judged
_ROWS_OF_DATA = 3  # which tell a sheet of data from a title page with a number on it
_OF_SURVIVORS = re.compile(r"suspen|censor|surviv|running|unfailed|in.service", re.IGNORECASE)
_OF_SUMMARIES = re.compile(r"summary|overview|dashboard|read.?me|cover|settings|parameters|pivot", re.IGNORECASE)


def read_workbook(content: bytes, wanted: str | None) -> Table:
    """The sheet of this name or number, or else the first visible one that has some rows of data."""
    try:
        tabs = _tabs(content)
        if not tabs:
            raise InputError("the workbook has no sheets.")
        tab = _first_with_data(tabs) if wanted is None else _named(tabs, wanted)
        sheet = tab.sheet
    except InputError:
        raise
    except _DAMAGE as fault:
        raise InputError(f"it cannot be read as an xlsx, xls or ods workbook ({fault}). Save it again.") from None
    table = Table(f"workbook, sheet {tab.name!r}", remarks=sheet.remarks, looks=sheet.looks)
    _drop_strays(sheet, table)
    table.merged_columns = _fill_merges(sheet)
    if table.merged_columns:
        table.notes.append("a merged cell holds for each of its rows")
    _lay_out(sheet, table)
    if hidden := [line for line in sheet.hidden_lines if line in sheet.rows]:
        table.caveats.append(
            f"The sheet has hidden rows, which were read like the others: {lines_listed(hidden)}. "
            "Unhide them to check that they belong to the data."
        )
    if wanted is None and (others := [repr(other.name) for other in tabs if other is not tab]):
        table.notes.append(f"other sheets, not read (choose with --sheet): {', '.join(others)}")
        _refuse_other_sheets(tab, [other for other in tabs if other is not tab and other.visible])
    return table


def _refuse_other_sheets(tab: Tab, others: list[Tab]) -> None:
    """The names of the sheets may show that the units, or some of them, are on another."""
    rivals = [other for other in others if _OF_SURVIVORS.search(other.name) or _OF_SUMMARIES.search(tab.name)]
    if names := [other.name for other in rivals if _rows_of_data(other)]:
        raise InputError(
            f"sheet {listed(names)} may have units that {tab.name!r} lacks. If one sheet has them all, name it with "
            "--sheet. Otherwise put them on one."
        )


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
    return next((tab for tab in visible if _rows_of_data(tab) >= _ROWS_OF_DATA), None) or max(
        visible, key=_rows_of_data
    )


def _rows_of_data(tab: Tab) -> int:
    rows = [list(row.values()) for row in islice(tab.sheet.rows.values(), _PREVIEW)]
    dated = any(sum(map(is_date, row)) > 1 for row in rows)  # with dates in and out of service
    return sum(any(is_value(cell) and (dated or not is_date(cell)) for cell in row) for row in rows)


def _drop_strays(sheet: Sheet, table: Table) -> None:
    """Take out the cells to the right of the table that are alone in their row and their column."""
    filled = Counter(column for row in sheet.rows.values() for column in row)
    edge = max((column for column, cells in filled.items() if cells > 1), default=max(filled, default=0))
    strays = {line: min(row) for line, row in sheet.rows.items() if len(row) == 1 and min(row) > edge + 1}
    for line in strays:
        del sheet.rows[line]
    if strays:
        table.notes.append(f"cells far from the table, skipped: {listed([cell_name(*at) for at in strays.items()])}")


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
        columns = merge.columns if is_value(value) and not is_title else merge.columns[:1]
        check_size(rows=len(merge.lines))
        if is_value(value) and len(covered) < len(merge.lines):
            raise InputError(f"the merged cells on {lines_listed(merge.lines)} may be several units. Unmerge them.")
        filled += len(covered) * len(columns) - 1
        check_size(cells=sheet.size + filled)
        for line in covered:
            sheet.rows[line].update(dict.fromkeys(columns, value))
        if len(covered) * len(columns) > 1 and (is_value(value) or merge.lines.start > lines[0]):
            merged_columns.update(columns)
    return merged_columns


def _lay_out(sheet: Sheet, table: Table) -> None:
    """Move the cells into the table, without the columns that are empty throughout."""
    columns = sorted({column for row in sheet.rows.values() for column in row})
    check_size(rows=max(sheet.rows, default=0), cells=len(columns) * len(sheet.rows))
    table.column_numbers = columns
    table.lines = sorted(sheet.rows)
    table.rows = [[sheet.rows[line].get(column, "") for column in columns] for line in table.lines]
    table.blank_lines = [line for above, below in pairwise(table.lines) for line in range(above + 1, below)]
