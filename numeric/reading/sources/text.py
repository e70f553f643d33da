"""From the bytes of a text file to rows of cells."""

import csv
import math
import re

from charset_normalizer import from_bytes

from numeric.errors import InputError
from numeric.reading.cells.dates import is_value
from numeric.reading.cells.numbers import is_number
from numeric.reading.sources.separators import SEPARATORS, find_separator, separator_named
from numeric.reading.sources.table import Table, check_size

# The library scores text as prose, and a table has little of that. So the usual encodings are forgiven this much chaos.
# ASCII is left to UTF-8: once it has tried both, the library may stop before it tries Windows-1252.
_USUAL_ENCODINGS = {"utf_8": 2.5, "cp1252": 0.8}
_OTHER_ENCODINGS = "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1251", "cp932", "gb18030", "cp949", "cp850"
_CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0e-\x19]")
_PASTED_LIST = re.compile(r"(\s*)(?:\[|c?\()([-+\d\s.,eE]+)[\])]\s*")  # from Python or R
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\W*', re.IGNORECASE)
_COMMENT = re.compile(r"(?!#{3,}$)\s*#(#|\s+[^\d\s,;|]|\s+\d\s*=|\s*$)")  # "#3,120", "#N/A" and "####" are data
_COUNT_HEADING = re.compile(r"# (of )?(units|items|parts|failed|failures|at risk|in state)\s*[,;\t|]\S", re.IGNORECASE)
_RULING = re.compile(r"[-:|+\s]{5,}")  # as Markdown and databases draw under a header
_RULED_LINES = 3  # further down, dashes may stand for a missing value
_NO_SEPARATOR = "\x1f"


def read_text(content: bytes, encoding: str | None, separator: str | None, decimal: str | None) -> Table:
    """Split a text file into cells. What is None is worked out from the file."""
    text, encoding = _decoded(content, encoding)
    lines = _lines(text)
    del text
    if hint := _EXCEL_HINT.fullmatch(lines[0]):
        separator, lines[0] = separator or hint[1], ""
    comments = _take_comments(lines)
    separator = find_separator(lines, decimal) if separator is None else separator_named(separator)
    kind = f"{encoding} text"
    if separator:
        name = next((name for name, mark in SEPARATORS.items() if mark == separator), repr(separator))
        kind += f", {name}-separated"
    table = Table(kind, separator, comments=comments)
    _split(lines, table)
    return table


def _decoded(content: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    if encoding is None:
        matches = from_bytes(content, threshold=math.inf, cp_isolation=[*_USUAL_ENCODINGS, *_OTHER_ENCODINGS])
        chaos = {name: match.chaos for match in matches for name in match.could_be_from_charset}
        encoding = min(chaos, key=lambda name: chaos[name] - _USUAL_ENCODINGS.get(name, 0))
    try:
        text = content.decode(encoding).replace("\ufeff", "").rstrip("\x1a\x00")
    except LookupError:
        raise InputError(f"there is no encoding {encoding!r}.") from None
    except UnicodeError:
        text = None
    if text is None or _CONTROL_CHARACTERS.search(text):
        raise InputError("it is neither plain text nor a workbook. Save it as CSV, or give the right --encoding.")
    return text, encoding.upper().replace("_", "-")


def _lines(text: str) -> list[str]:
    check_size(rows=max(text.count("\n"), text.count("\r")))
    if pasted := _PASTED_LIST.fullmatch(text):
        text = pasted[1] + pasted[2]
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n").split("\n")


def _take_comments(lines: list[str]) -> dict[int, str]:
    """Blank the lines that are comments, and give them by number."""
    comments = {}
    for number, line in enumerate(lines, 1):
        is_remark = "#" in line and _COMMENT.match(line) and not _COUNT_HEADING.match(line)
        if (
            is_remark
            or (number <= _RULED_LINES and "---" in line and _RULING.fullmatch(line))
            or line.startswith("```")
        ):
            comments[number] = line
            lines[number - 1] = ""
    return comments


def _split(lines: list[str], table: Table) -> None:
    separator = table.separator or _NO_SEPARATOR
    if separator == " ":
        lines = [" ".join(line.split()) if '"' not in line else line.replace("\t", " ").strip() for line in lines]
    check_size(cells=sum(line.count(separator) + 1 for line in lines if line.strip(separator)))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            if reader.line_num > start:
                _check_quotes(lines[start - 1 : reader.line_num], start, table.separator)
            cells = tuple(map(str.strip, row))  # which the garbage collector, unlike a list, soon leaves alone
            if any(cells):
                table.rows.append(cells)
                table.lines.append(start)
            elif table.rows and start not in table.comments:
                table.blank_lines.append(start)
            start = reader.line_num + 1
    except csv.Error as fault:
        raise InputError(f"line {start}: a quotation mark is not closed, or a cell is too long ({fault}).") from None


def _check_quotes(lines: list[str], start: int, separator: str | None) -> None:
    """A note may run over several lines, but a stray quotation mark must not swallow rows of data."""
    if separator is None:
        swallowed = any(map(is_number, lines[1:]))
    else:
        first_row = lines[0].partition('"')[0].split(separator)
        places = [0, *(i for i, cell in enumerate(first_row) if is_value(cell))]
        rows = [line.split(separator) for line in lines[1:] if separator in line]
        swallowed = any(is_value(row[i]) for row in rows for i in places if i < len(row))
    if swallowed or "".join(lines).count('"') % 2:
        raise InputError(f"line {start}: a quotation mark opens here and is not closed on this row.")
