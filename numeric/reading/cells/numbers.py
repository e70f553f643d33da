"""Cells as numbers, in either convention for the decimal mark."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable

import numpy as np

from numeric.lifedata.data import Flags, Floats
from numeric.reading.cells.column import Cell, Column, quoted, shown
from numeric.reading.cells.durations import duration

_VOTERS = 2000  # cells of a column that are asked which decimal mark they use


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+"
    lakhs = rf"[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"
    return re.compile(rf"[-+]?(?:(?:\d+|{thousands}|{lakhs})(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][-+]?\d+)?")


_GRAMMARS = {".": _grammar(r"\.", ","), ",": _grammar(",", r"\.")}
_PLAIN = re.compile(r"[-+.\deE\n]*")
_POINT_BEFORE_THREE_DIGITS = re.compile(r"^[1-9]\d{0,2}\.\d{3}\b", re.MULTILINE)
_WHOLE_HUNDREDS = re.compile(r"^[1-9]\d\d\+?$", re.MULTILINE)
_TYPOGRAPHY = str.maketrans({"−": "-", "’": "'", "\u200b": None, "\u200e": None, "\u200f": None})


def is_number(cell: Cell) -> bool:
    """Whether the cell is a number in either convention, perhaps marked as a survivor."""
    return not isinstance(cell, str) or bool(_marks_that_fit(cell))


def rough_number(cell: Cell) -> float:
    """The number in whichever convention fits, or nan. It is evidence about a column, and never data."""
    for decimal in _GRAMMARS:
        if parsed := _parse(cell, decimal, ()):
            return parsed[0]
    return math.nan


def marked_numbers(column: Column, decimal: str, *, blanks: Collection[str] = ()) -> tuple[Floats, Flags]:
    """The numbers, with nan for each cell among `blanks`, and which of them are marked as survivors."""
    plain = _plain_numbers(column, decimal)
    if plain is not None:
        return plain, np.zeros(plain.size, dtype=bool)
    parsed = {cell: _parse(cell, decimal, blanks) for cell in set(column.cells)}
    if None in parsed.values():
        wrong = np.array([parsed[cell] is None for cell in column.cells])
        column.refuse(wrong, _why_unreadable(shown(column.cells[int(wrong.argmax())]), decimal))
    pairs = np.array([parsed[cell] for cell in column.cells], dtype=float).reshape(-1, 2)
    return pairs[:, 0], pairs[:, 1] == 1


def _plain_numbers(column: Column, decimal: str) -> Floats | None:
    """The usual case, at the speed of NumPy."""
    text = "\n".join([cell for cell in column.cells if isinstance(cell, str)])
    if not _PLAIN.fullmatch(text) or (decimal == "," and "." in text):
        return None
    try:
        values = np.array(column.cells, dtype=float)
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def _unmarked(cell: str) -> tuple[str, bool]:
    """The text of a number, and whether it was written as a survivor: 120+ or >120."""
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).translate(_TYPOGRAPHY).strip()
    text = text.removeprefix("'")  # a spreadsheet's mark for a number kept as text
    bare = text.removesuffix("+").removeprefix(">")
    return bare.strip(), bare != text


def _marks_that_fit(cell: str) -> list[str]:
    text, _ = _unmarked(cell)
    return [mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(text)]


def _parse(cell: Cell, decimal: str, blanks: Collection[str]) -> tuple[float, bool] | None:
    if not isinstance(cell, str):
        return cell, False
    if cell.lower() in blanks:
        return math.nan, False
    text, marked = _unmarked(cell)
    if not _GRAMMARS[decimal].fullmatch(text):
        return None
    value = float(re.sub(rf"[^-+\deE{decimal}]", "", text).replace(",", "."))
    return (value, marked) if math.isfinite(value) else None


def _why_unreadable(text: str, decimal: str) -> str:
    if not text:
        return "the value is missing. Fill it in, even for a unit still running: leaving it out would bias the fit."
    if duration(text) and ":" not in text:
        return "{} has a unit that other times lack. Give every time in one unit."
    if re.search(r"\d[-/:.]\w+[-/:.]\d|\d:\d\d", text):
        return (
            "{} is a date or a clock time. Give each age as a plain number, such as hours in service, "
            "or name the dates in and out of service with --start and --end. For spans such as 8:30:00, give --time."
        )
    mark = f" with the decimal mark {decimal!r}" if is_number(text) else ""
    return f"cannot read {{}} as a number{mark}. Correct it."


def decimal_mark(columns: Iterable[Column], counts: Collection[Column], separator: str | None) -> str:
    """The decimal mark that these columns use. Where 1,234 could be either, as no count could, refuse to guess."""
    votes = {".": 0, ",": 0}
    doubtful: list[tuple[Column, str]] = []
    for column in columns:
        texts = [cell for cell in column.cells if isinstance(cell, str)]
        joined = "\n".join(texts)
        if "," not in joined and not _POINT_BEFORE_THREE_DIGITS.search(joined):
            if re.search(r"\d\.|\.\d", joined):
                votes["."] += _VOTERS
            continue
        # Beside whole numbers in the hundreds, between semicolons, or as text among a workbook's numbers, 1.234 may
        # well be over a thousand.
        point_may_group = separator == ";" or len(texts) < len(column.cells) or _WHOLE_HUNDREDS.search(joined)
        # Whole counts may be written with three decimals, but then all of them are.
        may_be_padded = all(cell[-4:] in (".000", ",000") for cell in texts if cell)
        for cell in [cell for cell in texts if "," in cell or "." in cell][:_VOTERS]:
            marks = _marks_that_fit(cell)
            if column in counts and len(marks) > 1 and not may_be_padded:
                marks = ["." if "," in cell else ","]
            if len(marks) == 1:
                votes[marks[0]] += 1
            elif marks and ("," in cell or point_may_group):
                doubtful.append((column, cell))
    if doubtful and not any(votes.values()):
        column, cell = doubtful[0]
        raise column.complain_of(
            cell,
            f"{quoted(cell)} could have a decimal mark or a thousands mark. Say which mark is the decimal one: "
            "--decimal . or --decimal ,",
        )
    return max(votes, key=lambda mark: votes[mark])
