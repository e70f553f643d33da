"""The sheets of an OpenDocument workbook, read cell by cell from its XML for the reasons given in `xlsx.py`."""

import re
from functools import partial
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from numeric.reading.cells.column import Cell, is_error
from numeric.reading.sources.formats import marks_a_survivor
from numeric.reading.sources.sheet import STRUCK_OUT, Merge, Sheet, Tab, error_cell, open_part
from numeric.reading.sources.table import check_size

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_CONTENT = "content.xml"  # which holds every sheet
_SPAN = re.compile(r"PT(\d+)H(\d\d)M([\d.]+)S")


def ods_tabs(archive: ZipFile) -> list[Tab] | None:
    """The sheets, or None if the archive is not of this format."""
    if _CONTENT not in archive.namelist():
        return None
    tabs: list[Tab] = []
    hidden_styles = set()
    struck_out: set[str | None] = set()
    for _, element in iterparse(open_part(archive, _CONTENT)):
        if element.tag == f"{_TABLE}table-row":
            element.clear()
        elif element.tag == f"{_STYLE}style":
            if any(properties.get(f"{_TABLE}display") == "false" for properties in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
            if any(properties.get(f"{_STYLE}text-line-through-style", "none") != "none" for properties in element):
                struck_out.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table":
            visible = element.get(f"{_TABLE}style-name") not in hidden_styles
            tabs.append(Tab(element.get(f"{_TABLE}name", ""), visible, partial(_sheet, archive, struck_out, len(tabs))))
    return tabs


def _sheet(archive: ZipFile, struck_out: set[str | None], index: int, rows: int | None) -> Sheet:
    sheet = Sheet()
    sheets_passed = 0
    line = 1
    for _, element in iterparse(open_part(archive, _CONTENT)):
        if element.tag == f"{_TABLE}table":
            sheets_passed += 1
        elif element.tag == f"{_TABLE}table-row":
            if sheets_passed == index:
                line += _add_row(sheet, element, line, struck_out)
            element.clear()
        if sheets_passed > index or sheet.has(rows):
            break
    return sheet


def _add_row(sheet: Sheet, row: Element, line: int, struck_out: set[str | None]) -> int:
    """Add a row, and give the number of lines that it stands for."""
    cells: dict[int, Cell] = {}
    column = 1
    for cell in row:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        height = int(cell.get(f"{_TABLE}number-rows-spanned", 1))
        width = int(cell.get(f"{_TABLE}number-columns-spanned", 1))
        if (value := _value(cell, line, column)) != "":
            check_size(cells=len(cells) + repeats)
            cells.update(dict.fromkeys(range(column, column + repeats), value))
            if height > 1 or width > 1:
                sheet.merges += [
                    Merge(range(line, line + height), range(column + i, column + i + width)) for i in range(repeats)
                ]
            if cell.get(f"{_TABLE}style-name") in struck_out:
                sheet.remark(line, STRUCK_OUT)
        for comment in cell.iterfind(f"{_OFFICE}annotation"):
            sheet.remark(line, _text(comment))
        column += repeats
    repeats = int(row.get(f"{_TABLE}number-rows-repeated", 1))
    if cells:
        check_size(rows=repeats, cells=repeats * len(cells))
        hidden = row.get(f"{_TABLE}visibility", "visible") != "visible"
        for copy in range(repeats):
            sheet.add(line + copy, dict(cells), hidden=hidden)
    return repeats


def _text(element: Element) -> str:
    return "\n".join("".join(paragraph.itertext()) for paragraph in element.iterfind(f"{_TEXT}p")).strip()


def _value(cell: Element, line: int, column: int) -> Cell:
    kind = cell.get(f"{_OFFICE}value-type")
    text = _text(cell)
    if cell.get(f"{_CALC}value-type") == "error" or is_error(text):
        return error_cell(text, line, column)
    if kind in ("float", "percentage", "currency"):
        try:
            value = float(cell.get(f"{_OFFICE}value", ""))
        except ValueError:
            return error_cell("VALUE", line, column)
        return f"{value:.15g}+" if marks_a_survivor(text) else value
    if kind == "date":
        return cell.get(f"{_OFFICE}date-value", text)
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", text).capitalize()
    if kind == "time":
        return _SPAN.sub(r"\1:\2:\3", cell.get(f"{_OFFICE}time-value", text))
    if kind is None and not len(cell) and cell.get(f"{_TABLE}formula"):
        return error_cell("FORMULA with no saved value", line, column)
    return text or cell.get(f"{_OFFICE}string-value", "").strip()
