"""The sheets of an xlsx workbook, read cell by cell from its XML.

Calamine is not used here: it fills the whole rectangle up to the farthest cell, gives an error as a blank, and does
not tell which rows are hidden.
"""

import posixpath
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cache, cached_property, partial
from math import isfinite
from xml.etree.ElementTree import Element, iterparse, parse
from zipfile import ZipFile

from numeric.reading.cells.column import Cell
from numeric.reading.cells.dates import SECONDS_A_DAY
from numeric.reading.sources.sheet import Merge, Sheet, Tab, error_cell, open_part

_DATE_FORMATS = {*range(14, 18), 22, *range(27, 32), *range(34, 37), *range(50, 59)}  # ECMA-376, part 1, 18.8.30
_CLOCK_FORMATS = {*range(18, 22), 32, 33, 45, 46, 47}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|e[-+]', re.IGNORECASE)  # in a number format
_REFERENCE = re.compile(r"\$?([A-Za-z]+)\$?(\d+)")


def xlsx_tabs(archive: ZipFile) -> list[Tab] | None:
    """The worksheets, or None if the archive is not of this format."""
    main = "xl/workbook.xml"
    if "_rels/.rels" in archive.namelist():
        main = next((path for kind, path in _relations(archive, "").values() if kind == "officeDocument"), main)
    if main not in archive.namelist() or not main.endswith(".xml"):
        return None
    return _Workbook(archive, main).tabs()


class _Workbook:
    def __init__(self, archive: ZipFile, main: str) -> None:
        self.archive = archive
        self.root = parse(open_part(archive, main)).getroot()
        self.relations = _relations(archive, main)
        self.parts = dict(self.relations.values())
        settings = self.root.find("{*}workbookPr")
        from_1904 = settings is not None and settings.get("date1904") in ("1", "true")
        self.epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)

    def tabs(self) -> list[Tab]:
        tabs = []
        for sheet in self.root.iterfind("{*}sheets/{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            _, path = self.relations.get(link, ("", ""))
            visible = sheet.get("state", "visible") == "visible"
            tabs.append(Tab(sheet.get("name", ""), visible, partial(self.sheet, path)))
        return tabs

    @cached_property
    def strings(self) -> list[str]:
        path = self.parts.get("sharedStrings", "xl/sharedStrings.xml")
        return [_text(item) for _, item in _elements(self.archive, path, ("si",))]

    @cached_property
    def styles(self) -> dict[str, str]:
        """How each style shows a number: as a "date", as a "clock" time, "marked" with a + after it, or plainly."""
        path = self.parts.get("styles", "xl/styles.xml")
        if path not in self.archive.namelist():
            return {}
        root = parse(open_part(self.archive, path)).getroot()
        kinds = dict.fromkeys(map(str, _DATE_FORMATS), "date") | dict.fromkeys(map(str, _CLOCK_FORMATS), "clock")
        for custom in root.iterfind("{*}numFmts/{*}numFmt"):
            kinds[custom.get("numFmtId", "")] = _kind_of_format(custom.get("formatCode", ""))
        styles = root.iterfind("{*}cellXfs/{*}xf")
        return {str(i): kinds.get(style.get("numFmtId", "0"), "") for i, style in enumerate(styles)}

    def sheet(self, path: str, rows: int | None) -> Sheet:
        sheet = Sheet()
        line = 0
        for tag, element in _elements(self.archive, path, ("row", "mergeCell")):
            if tag == "mergeCell":
                sheet.merges.append(_merge(element.get("ref", "")))
                continue
            line = int(element.get("r", line + 1))
            hidden = element.get("hidden") in ("1", "true") or element.get("ht") == "0"
            sheet.add(line, self.row(element, line), hidden=hidden)
            if sheet.has(rows):
                break
        return sheet

    def row(self, row: Element, line: int) -> dict[int, Cell]:
        cells = {}
        column = 0
        for cell in row:
            reference = cell.get("r")
            column = _column_number(reference.rstrip("0123456789$")) if reference else column + 1
            if len(cell) and (value := self.value(cell, line, column)) != "":
                cells[column] = value
        return cells

    def value(self, cell: Element, line: int, column: int) -> Cell:
        namespace = cell.tag[:-1]
        kind = cell.get("t", "n")
        text = cell.findtext(f"{namespace}v") or ""
        if kind == "e":
            return error_cell(text, line, column)
        if kind == "inlineStr":
            inline = cell.find(f"{namespace}is")
            return text.strip() if inline is None else _text(inline)
        if kind in ("str", "d"):
            return text.strip()
        if not text:
            return "" if cell.find(f"{namespace}f") is None else error_cell("FORMULA with no saved value", line, column)
        try:
            if kind == "s":
                return self.strings[int(text)]
            if kind == "b":
                return str(text.strip() in ("1", "true"))
            return self.number(float(text), self.styles.get(cell.get("s", "0"), ""))
        except (ValueError, OverflowError, IndexError):
            return error_cell(f"VALUE {text[:20]}", line, column)

    def number(self, value: float, style: str) -> Cell:
        if not isfinite(value):
            raise OverflowError
        if not style:
            return value
        if style == "marked":
            return f"{value:.15g}+"
        seconds = round(value * SECONDS_A_DAY)
        if style == "clock":
            return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        return str(self.epoch + timedelta(seconds=seconds)).removesuffix(" 00:00:00")


def _relations(archive: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and path of each part that this one links to, by the link's name."""
    folder, name = posixpath.split(part)
    relations = {}
    for link in parse(open_part(archive, posixpath.join(folder, "_rels", f"{name}.rels"))).getroot():
        path = posixpath.normpath(posixpath.join("/", folder, link.get("Target", "").replace("\\", "/")))
        relations[link.get("Id", "")] = posixpath.basename(link.get("Type", "")), path.lstrip("/")
    return relations


def _elements(archive: ZipFile, path: str, tags: tuple[str, ...]) -> Iterator[tuple[str, Element]]:
    """Each element with one of these tags, which is emptied once it has been used."""
    with open_part(archive, path) as part:
        for _, element in iterparse(part):
            tag = _local_name(element.tag)
            if tag in tags:
                yield tag, element
                element.clear()


@cache
def _local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def _text(item: Element) -> str:
    """The text of a string, whole or in runs, without its phonetic guide."""
    pieces = []
    for child in item:
        if _local_name(child.tag) == "t":
            pieces.append(child.text or "")
        elif _local_name(child.tag) == "r":
            pieces.append(child.findtext("{*}t") or "")
    return re.sub(r"_x00([01][\dA-F])_", lambda escape: chr(int(escape[1], 16)), "".join(pieces)).strip()


def _kind_of_format(code: str) -> str:
    if code.endswith(('"+"', "\\+", "0+")):
        return "marked"
    letters = set(_LITERALS.sub("", code).split(";")[0].lower())
    if letters & set("0#?") and not letters & set(":"):
        return ""
    if letters & set("dy"):
        return "date"
    if letters & set("hs"):
        return "clock"
    return "date" if "m" in letters else ""


@cache
def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.lstrip("$").upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def _merge(reference: str) -> Merge:
    corners = _REFERENCE.findall(reference)
    (left, top), (right, bottom) = corners[0], corners[-1]
    return Merge(range(int(top), int(bottom) + 1), range(_column_number(left), _column_number(right) + 1))
