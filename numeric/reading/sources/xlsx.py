"""The sheets of an xlsx workbook, read cell by cell from its XML.

The libraries fill the whole rectangle up to the farthest cell, or do not tell errors from blanks, or hidden rows from
the others.
"""

import posixpath
import re
from collections.abc import Iterator
from functools import cache, cached_property, partial
from xml.etree.ElementTree import Element, iterparse, parse
from zipfile import ZipFile

from numeric.reading.cells.column import Cell
from numeric.reading.sources.formats import as_shown, kind_of_format
from numeric.reading.sources.sheet import Merge, Sheet, Tab, error_cell, look_of, open_part

_REFERENCE = re.compile(r"\$?([A-Za-z]+)\$?(\d+)")


def xlsx_tabs(archive: ZipFile) -> list[Tab] | None:
    """The worksheets, or None if the archive is not of this format."""
    main = dict(_relations(archive, "").values()).get("officeDocument", "xl/workbook.xml")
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
        self.from_1904 = settings is not None and settings.get("date1904") in ("1", "true")
        self.formats, self.looks = self._styles()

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

    def _styles(self) -> tuple[dict[str, str], dict[str | None, str]]:
        """The kind of number format in each style, and its look."""
        path = self.parts.get("styles", "xl/styles.xml")
        if path not in self.archive.namelist():
            return {}, {}
        root = parse(open_part(self.archive, path)).getroot()
        codes = {each.get("numFmtId"): each.get("formatCode") for each in root.iterfind("{*}numFmts/{*}numFmt")}
        fonts, fills = (dict(enumerate(root.iterfind(f"{{*}}{part}/*"))) for part in ("fonts", "fills"))
        formats: dict[str, str] = {}
        looks: dict[str | None, str] = {}
        for i, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
            number = style.get("numFmtId", "0")
            formats[str(i)] = kind_of_format(int(number), codes.get(number))
            font, fill = fonts.get(int(style.get("fontId", 0)), style), fills.get(int(style.get("fillId", 0)), style)
            is_struck_out = any(each.get("val") not in ("0", "false") for each in font.iterfind("{*}strike"))
            colours = font.findall("{*}color") + fill.findall("*[@patternType='solid']/{*}fgColor")
            looks[str(i)] = look_of(*map(_colour, colours), is_struck_out=is_struck_out)
        return formats, looks

    def sheet(self, path: str) -> Sheet:
        sheet = Sheet()
        line = 0
        for tag, element in _elements(self.archive, path, ("row", "mergeCell")):
            if tag == "mergeCell":
                sheet.merges.append(_merge(element.get("ref", "")))
                continue
            line = int(element.get("r", line + 1))
            hidden = element.get("hidden") in ("1", "true") or element.get("ht") == "0"
            looks = [self.looks.get(cell.get("s"), "") for cell in element if len(cell)]
            sheet.add(line, self.row(element, line), looks, hidden=hidden)
        if comments := dict(_relations(self.archive, path).values()).get("comments"):
            for _, comment in _elements(self.archive, comments, ("comment",)):
                sheet.remark(_merge(comment.get("ref", "")).lines.start, _text(comment[0]))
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
            return as_shown(float(text), self.formats.get(cell.get("s", "0"), ""), from_1904=self.from_1904)
        except (ValueError, OverflowError, IndexError):
            return error_cell(f"VALUE {text[:20]}", line, column)


def _colour(colour: Element) -> str | None:
    return next((f"{key} {colour.get(key)}" for key in ("rgb", "theme", "indexed") if colour.get(key)), None)


def _relations(archive: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and path of each part that this one links to, by the link's name."""
    folder, name = posixpath.split(part)
    links = posixpath.join(folder, "_rels", f"{name}.rels")
    if links not in archive.namelist():
        return {}
    relations = {}
    for link in parse(open_part(archive, links)).getroot():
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
