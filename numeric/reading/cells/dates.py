"""Cells as dates. The order of day and month is settled from the whole file, or else asked for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from numeric.errors import InputError
from numeric.reading.cells.column import Cell, Column, folded, quoted, shown
from numeric.reading.cells.numbers import rough_number

ORDERS = "dmy", "mdy", "ymd"

_SPREADSHEET_EPOCH = date(1899, 12, 30).toordinal()
RECENT_SERIALS = 36_526, 51_136  # a spreadsheet's numbers for 2000 and 2040
_SERIALS = 18_264, 73_051  # a spreadsheet's numbers for 1950 and 2100
UNIX_EPOCH = date(1970, 1, 1).toordinal()
_UNIX_SECONDS = 1.0e9, 2.2e9  # from 2001 to 2039
SECONDS_A_DAY = 86_400
_FIRST_SHORT_YEAR = 69  # POSIX: 69 is 1969, and 68 is 2068
_WIDER_SCATTER = 2  # times as many years; short of that, days and years can be told apart only by luck
_MINUTES_A_DAY = 24 * 60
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
    r"\s*(?:z|utc|gmt)?(?:(?P<sign>[-+])(?P<zone_hour>\d\d):?(?P<zone_minute>\d\d)?)?$"
)
_PLAIN_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)(?:[ T]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?)?")
_COMPACT_CLOCK = re.compile(r"^((?:19|20)\d{6})[t _]?(\d\d)(\d\d)(\d\d)?(z?)$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+")
_COMPACT = re.compile(r"((?:19|20)\d\d|9999|2999)(\d\d)(\d\d)(?:\.0)?")
_YEAR_FIRST = re.compile(r"(\d{4})\s?[-/.年년]\s?(\d\d?)\s?[-/.月월]\s?(\d\d?)[.日일]?")
_DIGITS = re.compile(r"(\d\d?)([-/.])\s?(\d\d?)\2\s?(\d{4}|\d\d)\.?")
_NAMED = (
    re.compile(r"(?P<d>\d\d?)(?:st|nd|rd|th|er)?(?: de)?[-/. ]*(?P<m>[a-z]{3,})(?: de)?[-/., ]*(?P<y>\d{4}|\d\d)"),
    re.compile(r"(?P<m>[a-z]{3,})[-/. ]+(?P<d>\d\d?)(?:st|nd|rd|th)?[-/, ]+(?P<y>\d{4}|\d\d)"),
    re.compile(r"(?P<y>\d{4})[-/. ](?P<m>[a-z]{3,})[-/. ](?P<d>\d\d?)"),
)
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
    if iso_date := _PLAIN_ISO.fullmatch(shown(cell)):  # the usual case, made quick
        *ymd, hour, minute, second = (int(field or 0) for field in iso_date.groups())
        return WrittenDate((ymd[0], ymd[1], ymd[2]), "ymd", (60 * hour + minute + second / 60) / _MINUTES_A_DAY)
    text = _WEEKDAY.sub("", folded(shown(cell)).removeprefix("'"))
    if compact := _COMPACT_CLOCK.match(text):
        text = f"{compact[1]} {compact[2]}:{compact[3]}:{compact[4] or '00'}"
    clock = None
    if time := _CLOCK.search(text):
        text, clock = text[: time.start()], _time_of_day(time)
        if clock is None:
            return None
    if found := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return WrittenDate((int(found[1]), int(found[2]), int(found[3])), "ymd", clock)
    if found := _DIGITS.fullmatch(text):
        return WrittenDate((int(found[1]), int(found[3]), int(found[4])), None, clock)
    for form in _NAMED:
        if (found := form.fullmatch(text)) and (month := month_named(found["m"])):
            return WrittenDate((int(found["y"]), month, int(found["d"])), "ymd", clock)
    return None


def _time_of_day(time: re.Match[str]) -> float | None:
    hour, minute = int(time["hour"]), int(time["minute"])
    if hour > 24 or minute > 59:
        return None
    if time["half"]:
        hour = hour % 12 + (12 if time["half"] == "p" else 0)
    minutes = 60 * hour + minute + float((time["second"] or "0").replace(",", ".")) / 60
    if time["sign"]:
        zone = 60 * int(time["zone_hour"]) + int(time["zone_minute"] or 0)
        minutes -= zone if time["sign"] == "+" else -zone
    return minutes / _MINUTES_A_DAY


def is_date(cell: Cell) -> bool:
    """Whether the cell is a date in some order. A spreadsheet's serial number does not count."""
    written = written_date(cell)
    return written is not None and any(written.day(order) is not None for order in ORDERS)


def serial_day(cell: Cell) -> float | None:
    """The day for which a spreadsheet's serial number stands, if it is from 1950 to 2099, or else a Unix time."""
    number = rough_number(cell)
    return _SPREADSHEET_EPOCH + number if _SERIALS[0] <= number < _SERIALS[1] else unix_day(number)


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
    orders = list(ORDERS)
    unordered: list[tuple[Column, Cell, WrittenDate]] = []
    ordered: list[WrittenDate] = []
    settled_by = ""
    for column in columns:
        for cell in dict.fromkeys(column.cells):
            written = written_date(cell)
            if written is None:
                continue
            if written.order:
                ordered.append(written)
                continue
            possible = [order for order in ORDERS if written.day(order) is not None]
            if not possible:
                continue  # it is refused where it is used
            if not set(possible) & set(orders):
                raise column.complain_of(cell, f"{quoted(cell)} has day and month in another order than {settled_by}.")
            if not set(orders) <= set(possible):
                orders = [order for order in orders if order in possible]
                settled_by = f"{quoted(cell)} on line {column.lines[column.cells.index(cell)]}"
            unordered.append((column, cell, written))
    if not unordered:
        return None
    _refuse_half_converted(ordered, unordered)
    orders = _without_unlikely_year_first(orders, [written for _, _, written in unordered])
    for column, cell, written in unordered:
        if len({written.day(order) for order in orders}) > 1:
            flags = " or ".join(f"--date-order {order}" for order in orders)
            complaint = f"no date in the file settles which is the day and which the month in {quoted(cell)}."
            raise column.complain_of(cell, f"{complaint} Give {flags}.")
    return orders[0]


def _without_unlikely_year_first(orders: list[str], dates: Sequence[WrittenDate]) -> list[str]:
    """17/08/23 can nearly always be read year first. That is dismissed if it scatters the dates over far more years."""
    if "ymd" not in orders or len(orders) == 1:
        return orders
    first_fields = [written.fields[0] for written in dates]
    last_fields = [written.fields[2] for written in dates]
    if max(first_fields) - min(first_fields) > _WIDER_SCATTER * (max(last_fields) - min(last_fields)):
        return [order for order in orders if order != "ymd"]
    return orders


def _refuse_half_converted(
    ordered: Sequence[WrittenDate], unordered: Sequence[tuple[Column, Cell, WrittenDate]]
) -> None:
    """A spreadsheet set to another country swaps day and month where it can, and leaves the other dates as text."""
    if not any(written.fields[1] != written.fields[2] for written in ordered):
        return
    all_could_be_swapped = all(written.fields[2] <= 12 for written in ordered)
    none_could_be_converted = all(max(written.fields[:2]) > 12 for _, _, written in unordered)
    if all_could_be_swapped and none_could_be_converted:
        column, cell, _ = unordered[0]
        raise column.complain_of(
            cell,
            f"{quoted(cell)} is written unlike the dates with a day up to 12, so a spreadsheet may have swapped "
            "day and month in those. Check them. If they are right, give the order of this one with --date-order.",
        )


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
