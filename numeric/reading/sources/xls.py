"""The sheets of Excel's binary workbooks, through xlrd, which sees hidden rows, errors, formats and comments."""

import io
import struct
from functools import partial

import xlrd

from numeric.reading.cells.column import Cell
from numeric.reading.sources.formats import as_shown, kind_of_format
from numeric.reading.sources.sheet import Merge, Sheet, Tab, error_cell, look_of

_DAMAGE = xlrd.XLRDError, xlrd.compdoc.CompDocError, struct.error, AssertionError, OverflowError, TypeError


def xls_tabs(content: bytes) -> list[Tab]:
    """The sheets. A damaged workbook raises ValueError."""
    try:
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except _DAMAGE as fault:
        raise ValueError(fault) from None
    return [Tab(source.name, not source.visibility, partial(_sheet, source)) for source in book.sheets()]


def _sheet(source: xlrd.sheet.Sheet) -> Sheet:
    book = source.book
    sheet = Sheet()
    for line, row in enumerate(source.get_rows(), 1):
        cells = {column: _value(book, cell, line, column) for column, cell in enumerate(row, 1)}
        cells = {column: value for column, value in cells.items() if value != ""}
        looks = [_look(book, book.xf_list[row[column - 1].xf_index]) for column in cells]
        layout = source.rowinfo_map.get(line - 1)
        sheet.add(line, cells, looks, hidden=layout is not None and bool(layout.hidden))
    for top, bottom, left, right in source.merged_cells:
        sheet.merges.append(Merge(range(top + 1, bottom + 1), range(left + 1, right + 1)))
    for note in source.cell_note_map.values():
        sheet.remark(note.rowx + 1, note.text)
    return sheet


def _look(book: xlrd.Book, style: xlrd.formatting.XF) -> str:
    font = book.font_list[style.font_index]
    fill = f"indexed {style.background.pattern_colour_index}" if style.background.fill_pattern else None
    return look_of(f"indexed {font.colour_index}", fill, is_struck_out=bool(font.struck_out))


def _value(book: xlrd.Book, cell: xlrd.sheet.Cell, line: int, column: int) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, ""), line, column)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if isinstance(cell.value, str):
        return cell.value.strip()
    key = book.xf_list[cell.xf_index].format_key
    code = book.format_map[key].format_str if key in book.format_map else None
    try:
        return as_shown(float(cell.value), kind_of_format(key, code), from_1904=bool(book.datemode))
    except OverflowError:
        return error_cell("VALUE", line, column)
