"""Reading one sheet of an xlsx, xls or ods workbook."""

import io
import re
import zipfile
from contextlib import suppress
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from numeric.errors import InputError
from numeric.reading.cells import is_number
from numeric.reading.table import Table

SIGNATURES = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_workbook(content: bytes, sheet: str | None) -> Table:
    """The sheet of this name or number, or else the first visible one that has some rows of numbers."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = book.sheet_names
        if sheet is None:
            visible = [each.name for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible]
            name = max(visible or names, key=lambda name: _rows_of_numbers(book, name))
        else:
            by_name = {str(i): name for i, name in enumerate(names, 1)} | {name.casefold(): name for name in names}
            if sheet.casefold() not in by_name:
                raise InputError(f"there is no sheet {sheet!r}. The sheets are: {', '.join(map(repr, names))}.")
            name = by_name[sheet.casefold()]
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    except CalamineError as fault:
        raise InputError(f"it cannot be read as an xlsx, xls or ods workbook ({fault}). Save it again.") from None
    for line, column in _error_cells(content, name):
        with suppress(IndexError):
            rows[line - 1][column - 1] = "#ERROR"
    table = Table(f"workbook, sheet {name!r}")
    for line, row in enumerate(rows, 1):
        cells = [float(c) if isinstance(c, int | float) and not isinstance(c, bool) else str(c).strip() for c in row]
        table.add(line, cells)
    if sheet is None and (others := [other for other in names if other != name]):
        table.notes.append(f"other sheets, not read (choose with --sheet): {', '.join(map(repr, others))}")
    return table


def _rows_of_numbers(book: CalamineWorkbook, name: str) -> int:
    """Counted up to 3, which tells a sheet of data from a title page with a date on it."""
    rows = book.get_sheet_by_name(name).to_python(nrows=300)
    return min(sum(any(is_number(str(cell)) for cell in row) for row in rows), 3)


def _error_cells(content: bytes, sheet: str) -> list[tuple[int, int]]:
    """The row and column of each #N/A or #DIV/0! in an xlsx sheet. Calamine gives these as empty, like an open end."""
    with (
        suppress(zipfile.BadZipFile, KeyError, ElementTree.ParseError),
        zipfile.ZipFile(io.BytesIO(content)) as archive,
    ):
        sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        links = {each.get("name"): value for each in sheets for key, value in each.items() if key.endswith("}id")}
        relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        target = {each.get("Id"): each.get("Target", "") for each in relations}[links[sheet]]
        text = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
        found = re.findall(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>]* t="e"', text) if b' t="e"' in text else []
        return [(int(row), sum(26**i * (c - 64) for i, c in enumerate(letters[::-1]))) for letters, row in found]
    return []
