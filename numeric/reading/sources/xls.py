"""The sheets of Excel's binary workbooks, through Calamine."""

import io
from functools import partial

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from numeric.reading.cells.column import Cell
from numeric.reading.sources.sheet import Merge, Sheet, Tab


def xls_tabs(content: bytes) -> list[Tab]:
    """The sheets. A damaged workbook raises ValueError, here or when a sheet is read."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except CalamineError as fault:
        raise ValueError(fault) from None
    return [
        Tab(sheet.name, sheet.visible == SheetVisibleEnum.Visible, partial(_sheet, book, sheet.name))
        for sheet in book.sheets_metadata
    ]


def _sheet(book: CalamineWorkbook, name: str, rows: int | None) -> Sheet:
    try:
        source = book.get_sheet_by_name(name)
        values = source.to_python(skip_empty_area=False, nrows=rows)
    except (CalamineError, OverflowError) as fault:
        raise ValueError(fault) from None
    sheet = Sheet(hides_errors=True)
    for line, row in enumerate(values, 1):
        cells = {column: _cell(value) for column, value in enumerate(row, 1) if value != ""}
        sheet.add(line, {column: cell for column, cell in cells.items() if cell != ""})
    for (top, left), (bottom, right) in source.merged_cell_ranges or ():
        sheet.merges.append(Merge(range(top + 1, bottom + 2), range(left + 1, right + 2)))
    return sheet


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return str(value).strip()
