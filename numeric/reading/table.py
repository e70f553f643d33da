"""From the bytes of a text file to rows of cells, each with its line."""

import codecs
import csv
import re
from dataclasses import dataclass, field

from numeric.errors import InputError
from numeric.reading.cells import Cell, is_number

MOST_ROWS = 2_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)
_SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
_SAMPLE = 300  # lines from which the separator is judged


@dataclass
class Table:
    """The rows that are not blank. Text cells are stripped."""

    kind: str
    separator: str | None = None
    rows: list[list[Cell]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    blank_lines: list[int] = field(default_factory=list)
    comment_lines: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add(self, line: int, row: list[Cell]) -> None:
        if row.count("") == len(row):
            self.blank_lines.append(line)
        else:
            self.rows.append(row)
            self.lines.append(line)
            if len(self.rows) > MOST_ROWS + _SAMPLE:
                raise InputError(f"it has more than {MOST_ROWS:,} rows. Put equal times on one row with a count.")


def _decoded(content: bytes, encoding: str | None) -> tuple[str, str]:
    chosen = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:2000]
    if chosen is None and head.count(0) > len(head) / 4:  # UTF-16 with no mark: every other byte of ASCII is 0
        chosen = "UTF-16-LE" if head[1::2].count(0) > head[::2].count(0) else "UTF-16-BE"
    # Digits are the same in every legacy code page, so a wrong guess can only garble a name.
    for name in [chosen] if chosen else ["UTF-8", "Windows-1252", "Latin-1"]:
        try:
            text = content.decode(name).replace("\ufeff", "").rstrip("\x1a\x00")
        except LookupError:
            raise InputError(f"there is no encoding {name!r}.") from None
        except UnicodeError:
            continue
        if re.search("[\x00-\x08\x0e-\x19]", text):
            break
        return text, name
    raise InputError(f"it is neither {chosen or 'plain'} text nor a workbook. Save it as CSV, or give --encoding.")


def read_text(content: bytes, encoding: str | None, separator: str | None, decimal: str | None) -> Table:
    """Split a text file into cells. What is None is worked out from the file."""
    text, encoding = _decoded(content, encoding)
    if listed := re.fullmatch(r"(\s*)(?:\[|c?\()([-+\d\s.,eE]+)[\])]\s*", text):  # pasted from Python or R
        text = listed[1] + listed[2]
    lines = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n").split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?\W*', lines[0], re.IGNORECASE):  # Excel's own hint
        separator, lines[0] = separator or declared[1], ""
    comments = _blank_comments(lines) if "#" in text else []
    if separator is None:
        separator = _separator([line for line in lines[:_SAMPLE] if line.strip()], decimal)
    else:
        separator = _SEPARATORS.get(separator, separator.replace("\\t", "\t"))
        if len(separator) != 1 or separator in '"\n':
            raise InputError(f"--separator takes one character, or one of: {', '.join(_SEPARATORS)}.")
    name = next((name for name, mark in _SEPARATORS.items() if mark == separator), repr(separator))
    table = Table(f"{encoding} text" + (f", {name}-separated" if separator else ""), separator)
    if separator == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    reader = csv.reader(lines, delimiter=separator or "\x1f", skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            if reader.line_num > start:
                _check_quotes(lines[start - 1 : reader.line_num], start, separator)
            table.add(start, [cell.strip() for cell in row])
            start = reader.line_num + 1
    except csv.Error as fault:
        raise InputError(f"line {start}: a quotation mark is not closed, or a cell is too long ({fault}).") from None
    table.blank_lines, table.comment_lines = sorted(set(table.blank_lines) - set(comments)), comments
    return table


def _check_quotes(lines: list[str], start: int, separator: str | None) -> None:
    """A note may run over several lines, but a stray quotation mark must not swallow rows of data."""
    first = (re.split(re.escape(separator or "\n"), line)[0] for line in lines[1:] if (separator or "") in line)
    if "".join(lines).count('"') % 2 or any(is_number(cell) for cell in first):
        raise InputError(f"line {start}: a quotation mark opens here and is not closed on this row.")


def _blank_comments(lines: list[str]) -> list[int]:
    """Blank the lines that are comments, and give their numbers. "#3,120" and "#N/A" are data."""
    numbers = [
        i + 1
        for i, line in enumerate(lines)
        if re.match(r"\s*#(#|\s+[^\d\s,;|]|\s*$)", line) and not re.fullmatch(r"#{3,}", line)
    ]
    for number in numbers:
        lines[number - 1] = ""
    return numbers


def _separator(sample: list[str], decimal: str | None) -> str | None:
    """The separator of these lines, or None if they are one column."""
    bare = [re.sub(r'"[^"]*"', lambda cell: "0" if is_number(cell[0][1:-1]) else "x", line) for line in sample]
    start = next((i for i, line in enumerate(bare) if re.match(r"[\s,;|]*[-+*>]?[\d.]", line)), len(bare))
    body = bare[start:] or [line for line in bare if re.search(r"\d", line)]
    header = bare[start - 1].strip() if 0 < start < len(bare) else None
    for mark in "\t;|":
        if 2 * sum(mark in line.strip(" ") for line in body) > len(body) or (
            header and mark in header and _one_column(body)
        ):
            return mark
    body = [line.strip() for line in body]
    if _one_column(body):
        for mark in ", ":
            if header and {len(_split(line, mark)) for line in body} == {len(_split(header, mark))} != {1}:
                return mark
        if header and "," in header and not re.search(r",\s", header):
            return ","
        pairs = all(re.fullmatch(r"[1-9]\d*,(\d|[1-9]\d+)", line) for line in body)
        if pairs and header is None and decimal is None and len(body) > 1 and not any('"' in line for line in sample):
            raise InputError(
                f"{body[0]!r} could be one number or two columns. "
                "Add a header row, or give --decimal , or --separator ,"
            )
        return None
    spaced = sum(len(line.split()) > 1 for line in body)
    if 2 * sum("," in line for line in body) > len(body) or (header and "," in header):
        decimals = all(is_number(word) and word.count(",") < 2 for line in body for word in line.split())
        return " " if decimals and 2 * spaced > len(body) and "," not in (header or "") else ","
    return " " if 2 * spaced > len(body) else None


def _one_column(body: list[str]) -> bool:
    return 10 * sum(is_number(line.strip()) for line in body) >= 7 * len(body)


def _split(line: str, mark: str) -> list[str]:
    return line.split(mark) if mark == "," else line.split()
