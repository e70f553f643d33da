"""Cells as the names of periods: "Feb", "2023-02", "Q1 2023", "Week 5", "3"."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from numeric.reading.cells.column import Cell, folded, shown
from numeric.reading.cells.dates import ORDERS, RECENT_SERIALS, full_year, month_named, serial_day, written_date
from numeric.reading.cells.numbers import is_number, rough_number

_YEAR = r"(?P<year>(?:19|20)\d\d)"
_ANY_YEAR = r"'?(?P<year>(?:19|20)?\d\d)"
_GAP = r"[-/._ ]*"
_FORMS = {  # by the number of such periods in a year
    12: (
        rf"(?P<name>[a-z]{{3,}})\.?(?:{_GAP}{_ANY_YEAR})?",
        rf"{_ANY_YEAR}{_GAP}(?P<name>[a-z]{{3,}})",
        rf"{_YEAR}(?:[-/.年m]|(?=\d\d))(?P<part>\d\d?)月?",
        rf"(?P<part>\d\d?)[-/.]{_YEAR}",
        r"(?P<part>\d\d?)[月월]",
    ),
    4: (rf"q(?P<part>\d)(?:{_GAP}{_ANY_YEAR})?", rf"{_YEAR}{_GAP}q(?P<part>\d)"),
    1: (_YEAR, rf"[fcm]y{_GAP}{_ANY_YEAR}"),
}
_PERIOD_WORD = r"(?:m|w|p|y|mo|wk|kw|cw|mis|mob|age|months?|weeks?|periods?|years?|quarters?|monate?|mois|mes(?:es)?)"
_NUMBERED = re.compile(rf"(?:{_PERIOD_WORD}{_GAP})?(\d{{1,3}})(?:\.0)?(?:{_GAP}{_PERIOD_WORD})?")
_ISO_WEEK = re.compile(rf"{_YEAR}{_GAP}[ck]?w(?P<week>\d\d?)")
_RETURNS = re.compile(r"\b(?:returns?|returned|claims?|failures?|failed|in)\b")

NUMBERED, DAYS = 0, 365  # the scales that are not among _FORMS


@dataclass(frozen=True)
class Period:
    """`index` rises by 1 from one period to the next. Without a year it is `cyclic`, and starts again each year."""

    scale: int  # periods in a year
    index: int
    cyclic: bool = False


def is_period(cell: Cell) -> bool:
    return any(_period(cell, order) for order in ORDERS)


def is_month(cell: Cell) -> bool:
    """Whether a cell names a month or a quarter, as "Jan" and "2023-01" do."""
    period = None if is_number(cell) else _period(cell, "ymd")
    return period is not None and period.scale in (4, 12)


def readings_as_periods(cells: Sequence[Cell]) -> list[list[Period]]:
    """Each way in which all these cells are periods on one scale. Dates may leave more than one."""
    readings: list[list[Period]] = []
    for order in ("dmy", "mdy"):
        periods = [period for cell in cells if (period := _period(cell, order))]
        if len(periods) == len(cells) and len({period.scale for period in periods}) == 1 and periods not in readings:
            readings.append(periods)
    return readings


def as_months(periods: Sequence[Period]) -> list[Period]:
    """The month of each day."""
    days = [date.fromordinal(period.index) for period in periods]
    return [Period(12, 12 * day.year + day.month - 1) for day in days]


def _period(cell: Cell, order: str) -> Period | None:
    if written := written_date(cell):
        day = written.day(order)
        return None if day is None else Period(DAYS, int(day))
    if RECENT_SERIALS[0] <= rough_number(cell) <= RECENT_SERIALS[1]:
        return Period(DAYS, int(serial_day(cell) or 0))
    text = _RETURNS.sub("", folded(shown(cell)).replace("_", " ")).strip()
    if week := _ISO_WEEK.fullmatch(text):
        first_monday = date.fromisocalendar(int(week["year"]), 1, 1).toordinal()
        return Period(DAYS, first_monday + 7 * (int(week["week"]) - 1))
    for scale, forms in _FORMS.items():
        for form in forms:
            if (found := re.fullmatch(form, text)) and (period := _calendar_period(scale, found.groupdict())):
                return period
    numbered = _NUMBERED.fullmatch(text)
    return Period(NUMBERED, int(numbered[1])) if numbered else None


def _calendar_period(scale: int, fields: dict[str, str]) -> Period | None:
    part = month_named(fields["name"]) if "name" in fields else int(fields.get("part", 1))
    if part is None or not 1 <= part <= scale:
        return None
    if not fields.get("year"):
        return Period(scale, part - 1, cyclic=True)
    return Period(scale, scale * full_year(int(fields["year"])) + part - 1)
