"""What a workbook's number format makes of a number: a date, a span of time, or the age of a survivor."""

import re
from datetime import datetime, timedelta
from functools import lru_cache
from math import isfinite

from numeric.reading.cells.column import Cell
from numeric.reading.cells.dates import SECONDS_A_DAY

_DATE_FORMATS = {*range(14, 18), 22, *range(27, 32), *range(34, 37), *range(50, 59)}  # ECMA-376, part 1, 18.8.30
_CLOCK_FORMATS = {*range(18, 22), 32, 33, 45, 46, 47}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|e[-+]', re.IGNORECASE)
_SURVIVORS_MARK = re.compile(r"^[>≥]|(\+|\b[SC]|\b(?i:susp|cens|run)\w*)[.)]*$")


def marks_a_survivor(text: str) -> bool:
    """Whether a number is shown as 120+, >120 or 120 S."""
    return _SURVIVORS_MARK.search(text) is not None and "°" not in text


@lru_cache(maxsize=256)
def kind_of_format(number: int, code: str | None) -> str:
    """One of "date", "clock", "marked" and "". A format that is built in has its number, and perhaps no code."""
    if not code:
        return "date" if number in _DATE_FORMATS else "clock" if number in _CLOCK_FORMATS else ""
    if marks_a_survivor(re.sub(r'["\\]', "", code.split(";")[0])):
        return "marked"
    letters = set(_LITERALS.sub("", code).split(";")[0].lower())
    if letters & set("0#?") and not letters & set(":"):
        return ""
    if letters & set("dy"):
        return "date"
    if letters & set("hs"):
        return "clock"
    return "date" if "m" in letters else ""


def as_shown(value: float, kind: str, *, from_1904: bool = False) -> Cell:
    """The cell for a number in this kind of format. Raise OverflowError if there is none."""
    if not isfinite(value):
        raise OverflowError
    if not kind:
        return value
    if kind == "marked":
        return f"{value:.15g}+"
    if kind == "clock":
        minutes, seconds = divmod(round(value * SECONDS_A_DAY, 3), 60)
        return f"{int(minutes // 60)}:{int(minutes % 60):02}:{seconds:06.3f}".removesuffix(".000")
    epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
    return str(epoch + timedelta(seconds=round(value * SECONDS_A_DAY))).removesuffix(" 00:00:00")
