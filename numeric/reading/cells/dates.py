"""Cells as dates. The order of day and month is settled from the whole file, or else asked for."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import numpy as np

from numeric.errors import InputError
from numeric.lifedata.data import Floats
from numeric.reading.cells.column import Cell, Column, folded, quoted, shown
from numeric.reading.cells.durations import duration
from numeric.reading.cells.numbers import is_number, rough_number
from numeric.reading.cells.statuses import is_open_ended

ORDERS = "dmy", "mdy", "ymd"

_SPREADSHEET_EPOCH = date(1899, 12, 30).toordinal()
RECENT_SERIALS = 36_526, 51_136  # a spreadsheet's numbers for 2000 and 2040
_SERIALS = 18_264, 73_051  # a spreadsheet's numbers for 1950 and 2100
UNIX_EPOCH = date(1970, 1, 1).toordinal()
_UNIX_SECONDS = 1.0e9, 2.2e9  # from 2001 to 2039
SECONDS_A_DAY = 86_400
_FIRST_SHORT_YEAR = 69  # POSIX: 69 is 1969, and 68 is 2068
_WIDER_SCATTER = 2  # times as many years; short of that, days and years can be told apart only by luck
_MONTH_NAMES = (
    "january januar jänner janvier enero janeiro gennaio januari",
    "february februar février febrero fevereiro febbraio februari",
    "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei maj",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august août agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dezembro dicembre",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in folded(names).split()
    for length in (3, 4, len(name))
    if name[:length] != "jui"  # juin or juillet
}

_CLOCK = re.compile(
    r"(?:,?\s+|t|:)(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?\s*(?:(?P<half>[ap])\.?m\.?)?"
    r"\s*(?:z|utc|gmt)?(?P<zone>[-+]\d\d:?(?:\d\d)?)?$"
)
_ISO = re.compile(r"(\d{4}-\d\d-\d\d|(19|20|29|99)\d{6})([ T_]?\d\d:?\d\d.*)?")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+")
_YEAR_FIRST = re.compile(r"(\d{4})\s?[-/.年년]\s?(\d\d?)\s?[-/.月월]\s?(\d\d?)[.日일]?")
_DIGITS = re.compile(r"(\d\d?)([-/.])\s?(\d\d?)\2\s?(\d{4}|\d\d)\.?")
_NAMED = (
    re.compile(r"(?P<d>\d\d?)(?:st|nd|rd|th|er)?(?: de)?[-/. ]*(?P<m>[a-z]{3,})(?: de)?[-/., ]*(?P<y>\d{4}|\d\d)"),
    re.compile(r"(?P<m>[a-z]{3,})[-/. ]+(?P<d>\d\d?)(?:st|nd|rd|th)?[-/, ]+(?P<y>\d{4}|\d\d)"),
    re.compile(r"(?P<y>\d{4})[-/. ](?P<m>[a-z]{3,})[-/. ](?P<d>\d\d?)"),
)
_NO_DATE = re.compile(r"[-0./: ]*|present|current|to ?date")
# What databases write for "no date": their first day, or the first or last day of a far year.
_STANDS_FOR_NONE = re.compile(r"(0001|1753|1900)-01-01|1899-12-3[01]|(2099|2[1-9]\d\d|[3-9]\d{3})-(01-01|12-31)")
_ORDER_IN_HEADER = {
    "dmy": re.compile(r"\b(dd?|tt|jj|gg)[-/.]mm?[-/.](yy|jj|aa)"),
    "mdy": re.compile(r"\bmm?[-/.]dd?[-/.]yy"),
    "ymd": re.compile(r"\byy[-/.]mm?[-/.]dd?"),
}


@dataclass(frozen=True)
class WrittenDate:
    """A date's three numbers as they stand. `order` is None where its form does not say which is which."""

    fields: tuple[int, int, int]
    order: str | None
    clock: float | None = None  # the time of day in days, at Greenwich if a zone was given

    def day(self, order: str) -> float | None:
        """Days since the start of the calendar, or None if there is no such date in this order."""
        parts = dict(zip(self.order or order, self.fields, strict=True))
        try:
            return date(full_year(parts["y"]), parts["m"], parts["d"]).toordinal() + (self.clock or 0)
        except ValueError:
            return None


def full_year(year: int) -> int:
    if year >= 100:
        return year
    return year + (1900 if year >= _FIRST_SHORT_YEAR else 2000)


def month_named(name: str) -> int | None:
    return _MONTHS.get(name)


def written_date(cell: Cell) -> WrittenDate | None:
    """The date in a cell, if it has the form of one."""
    text = shown(cell).removeprefix("'").removesuffix(".0")
    if found := _ISO.fullmatch(text):
        with suppress(ValueError):
            moment = datetime.fromisoformat(f"{found[1]}T{(found[3] or '00').lstrip(' T_')}")
            return WrittenDate((moment.year, moment.month, moment.day), "ymd", _share_of_day(moment))
    text = _WEEKDAY.sub("", folded(text))
    clock = None
    if time := _CLOCK.search(text):
        text, clock = text[: time.start()], _time_of_day(time)
        if clock is None:
            return None
    if found := _YEAR_FIRST.fullmatch(text) or re.fullmatch(r"(19\d\d|20\d\d)(\d\d)(\d\d)", text):
        return WrittenDate((int(found[1]), int(found[2]), int(found[3])), "ymd", clock)
    if found := _DIGITS.fullmatch(text):
        return WrittenDate((int(found[1]), int(found[3]), int(found[4])), None, clock)
    for form in _NAMED:
        if (found := form.fullmatch(text)) and (month := month_named(found["m"])):
            return WrittenDate((int(found["y"]), month, int(found["d"])), "ymd", clock)
    return None


def _time_of_day(time: re.Match[str]) -> float | None:
    hour = int(time["hour"]) % 12 + 12 * (time["half"] == "p") if time["half"] else int(time["hour"])
    clock = f"{hour % 24:02}:{time['minute']}:{time['second'] or '00'}{time['zone'] or ''}"
    try:
        return _share_of_day(datetime.fromisoformat(f"2000-01-01T{clock}")) + (hour == 24) if hour <= 24 else None
    except ValueError:
        return None


def _share_of_day(moment: datetime) -> float:
    seconds = 3600 * moment.hour + 60 * moment.minute + moment.second + moment.microsecond / 1e6
    return (seconds - (moment.utcoffset() or timedelta()).total_seconds()) / SECONDS_A_DAY


def is_date(cell: Cell) -> bool:
    """Whether the cell is a date in some order. A spreadsheet's serial number does not count."""
    written = written_date(cell)
    return written is not None and any(written.day(order) is not None for order in ORDERS)


def is_value(cell: Cell) -> bool:
    """Whether the cell is a number, a date or a duration, as no name or title is."""
    return is_number(cell) or is_date(cell) or duration(cell) is not None


def serial_day(cell: Cell) -> float | None:
    """The day for which a spreadsheet's serial number stands, if it is from 1950 to 2099, or else a Unix time."""
    number = rough_number(cell)
    return _SPREADSHEET_EPOCH + number if _SERIALS[0] <= number < _SERIALS[1] else unix_day(number)


def days(column: Column, order: str | None, *, strict: bool = True) -> Floats:
    """The day in each row, with nan for no date. If `strict`, a cell that cannot be read is refused."""
    known = {cell: _day(cell, order) for cell in dict.fromkeys(column.cells)}
    if strict and (unread := [cell for cell, day in known.items() if day is None]):
        raise column.complain_of(unread[0], f"cannot read {quoted(unread[0])} as a date. Write it as in 2023-12-31.")
    return np.array([known[cell] for cell in column.cells], dtype=float)


def _day(cell: Cell, order: str | None) -> float | None:
    written = written_date(cell)
    if written is None and (_NO_DATE.fullmatch(shown(cell).lower()) or is_open_ended(cell)):
        return np.nan
    day = serial_day(cell) if written is None else written.day(order or "ymd")
    if day is None:
        return np.nan if _NO_DATE.fullmatch(shown(cell)) else None
    return np.nan if _STANDS_FOR_NONE.fullmatch(iso(min(max(day, 1), date.max.toordinal()))) else day


def unix_day(number: float) -> float | None:
    """The day for which a recent Unix time stands, in seconds or milliseconds."""
    for seconds in (number, number / 1000):
        if _UNIX_SECONDS[0] <= seconds < _UNIX_SECONDS[1]:
            return UNIX_EPOCH + seconds / SECONDS_A_DAY
    return None


def time_of_day(cell: Cell) -> float | None:
    """The share of a day in a cell such as 08:30."""
    time = _CLOCK.fullmatch(f" {folded(shown(cell))}")
    return _time_of_day(time) if time else None


def settle_order(columns: Sequence[Column]) -> str | None:
    """The one order of day, month and year in which all these dates exist. None if no date depends on it."""
    for column in columns:
        for order, form in _ORDER_IN_HEADER.items():
            if form.search(folded(f"{column.name} {column.unit}")):
                return order
    dated = [(column, cell, written_date(cell)) for column in columns for cell in dict.fromkeys(column.cells)]
    ordered = [written for _, _, written in dated if written and written.order]
    unordered = [(column, cell, written) for column, cell, written in dated if written and not written.order]
    orders = list(ORDERS)
    for column, cell, written in unordered:
        # A date that exists in no order is refused where it is used.
        possible = [order for order in ORDERS if written.day(order) is not None] or orders
        if not (orders := [order for order in orders if order in possible]):
            raise column.complain_of(cell, f"{quoted(cell)} has day and month in another order than the dates above.")
    if not unordered:
        return None
    fields = np.array([written.fields for _, _, written in unordered])
    # 17/08/23 can nearly always be read year first. That is dismissed if it scatters the dates over far more years.
    if np.ptp(fields[:, 0]) > _WIDER_SCATTER * np.ptp(fields[:, 2]):
        orders = [order for order in orders if order != "ymd"] or orders
    # A spreadsheet set to another country swaps day and month where it can, and leaves the other dates as text.
    may_be_swapped = all(each.fields[2] <= 12 for each in ordered) and np.all(fields[:, :2].max(axis=1) > 12)
    if may_be_swapped and any(each.fields[1] != each.fields[2] for each in ordered):
        column, cell, _ = unordered[0]
        raise column.complain_of(
            cell,
            f"{quoted(cell)} is written unlike the dates with a day up to 12, so a spreadsheet may have swapped "
            "day and month in those. Check them. If they are right, give the order of this one with --date-order.",
        )
    for column, cell, written in unordered:
        if len({written.day(order) for order in orders}) > 1:
            flags = " or ".join(f"--date-order {order}" for order in orders)
            complaint = f"no date in the file settles which is the day and which the month in {quoted(cell)}."
            raise column.complain_of(cell, f"{complaint} Give {flags}.")
    return orders[0]


def day_given(text: str, order: str | None) -> float:
    """The day that was given to --as-of. `order` is that of the file's dates, if they have one."""
    written = written_date(text.strip())
    days = {written.day(each) for each in ([order] if order else ["dmy", "mdy"])} if written else set()
    known = [day for day in days if day is not None]
    if len(known) != 1:
        raise InputError(f"--as-of takes one clear date, as in 2024-06-30. It cannot take {text!r}.")
    return known[0]


def iso(day: float) -> str:
    return date.fromordinal(int(day)).isoformat()
