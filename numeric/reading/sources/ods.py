"""The sheets of an OpenDocument workbook, read cell by cell from its XML for the reasons given in `xlsx.py`."""

import re
from copy import copy
from functools import partial
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from numeric.reading.cells.column import Cell, is_error
from numeric.reading.sources.formats import marks_a_survivor
from numeric.reading.sources.sheet import Merge, Sheet, Tab, error_cell, look_of, open_part
from numeric.reading.sources.table import check_size

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_FORMAT = "{urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0}"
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
    looks: dict[str | None, str] = {}
    sheet, line = Sheet(), 1
    for _, element in iterparse(open_part(archive, _CONTENT)):
        if element.tag == f"{_TABLE}table-row":
            line += _add_row(sheet, element, line, looks)
            element.clear()
        elif element.tag == f"{_STYLE}style":
            style = {key: value for properties in element for key, value in properties.items()}
            if style.get(f"{_TABLE}display") == "false":
                hidden_styles.add(element.get(f"{_STYLE}name"))
            is_struck_out = style.get(f"{_STYLE}text-line-through-style", "none") != "none"
            colours = style.get(f"{_FORMAT}color"), style.get(f"{_FORMAT}background-color")
            looks[element.get(f"{_STYLE}name")] = look_of(*colours, is_struck_out=is_struck_out)
        elif element.tag == f"{_TABLE}table":
            visible = element.get(f"{_TABLE}style-name") not in hidden_styles
            tabs.append(Tab(element.get(f"{_TABLE}name", ""), visible, partial(copy, sheet)))
            sheet, line = Sheet(), 1
    return tabs


def _add_row(sheet: Sheet, row: Element, line: int, looks: dict[str | None, str]) -> int:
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
        for comment in cell.iterfind(f"{_OFFICE}annotation"):
            sheet.remark(line, _text(comment))
        column += repeats
    repeats = int(row.get(f"{_TABLE}number-rows-repeated", 1))
    if cells:
        check_size(rows=repeats, cells=repeats * len(cells))
        hidden = row.get(f"{_TABLE}visibility", "visible") != "visible"
        marks = [looks.get(cell.get(f"{_TABLE}style-name"), "") for cell in row if len(cell)]
        for repeat in range(repeats):
            sheet.add(line + repeat, dict(cells), marks, hidden=hidden)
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
