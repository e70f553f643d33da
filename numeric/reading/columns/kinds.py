"""What each column is, by its name and its values. `roles.py` says what each kind may serve as."""

import re
from collections.abc import Iterable
from enum import StrEnum

from numeric.reading.cells import statuses
from numeric.reading.cells.column import folded, shown
from numeric.reading.cells.dates import RECENT_SERIALS, serial_day, unix_day
from numeric.reading.cells.periods import is_month, is_period
from numeric.reading.columns import vocabulary as say
from numeric.reading.columns.field import MOST_LEVELS, Field, has_word


class Kind(StrEnum):
    """The value is how a message names the kind."""

    LIFE = "life"
    TIME = "time"
    POSSIBLE_TIME = "possible time"
    STRENGTH = "strength"
    OTHER_TIME = "another duration"
    LOGARITHM = "logarithm"
    START = "interval start"
    END = "interval end"
    ENTRY = "age at entry"
    FIRST_READING = "first reading"
    FAILURE_TIME = "failure time"
    SUSPENSION_TIME = "suspension time"
    FAILURES = "failures"  # their times, or their numbers
    SUSPENSIONS = "suspensions"

    STATUS = "status"
    FAILED_FLAG = "mark of failure"
    SUSPENDED_FLAG = "mark of suspension"
    SOME_STATUS = "a kind of status"
    STATUS_WORDS = "words of status"
    YES_OR_NO = "yes or no"

    COUNT = "count"
    POSSIBLE_COUNT = "possible count"
    RUNNING_TOTAL = "running total"
    AT_RISK = "units at risk"
    LOT_SIZE = "lot size"
    RETURNS = "returns"

    IN_SERVICE = "date in service"
    SOLD = "date of sale"
    MADE = "date of manufacture"
    WATCHED_FROM = "date when watching began"
    FAILED_ON = "date of failure"
    RETURNED = "date of return"
    REMOVED = "date out of service"
    REPAIRED = "date of repair"
    LAST_SEEN = "date last seen"
    CLERICAL_DATE = "clerical date"
    DATE = "date"
    CALENDAR = "year or month"

    IDENTIFIER = "identifier"
    LABEL = "label"
    REMARK = "remark"
    STRESS = "stress or measure"
    NUMBER = "numbers"
    TEXT = "text"


TIMES = frozenset({Kind.LIFE, Kind.TIME, Kind.FAILURE_TIME})
AGES = TIMES | {Kind.POSSIBLE_TIME, Kind.STRENGTH, Kind.OTHER_TIME, Kind.START, Kind.END}
AGES |= {Kind.FAILURES, Kind.SUSPENSIONS, Kind.SUSPENSION_TIME}
ENDING_DATES = frozenset({Kind.FAILED_ON, Kind.RETURNED, Kind.REMOVED, Kind.REPAIRED})
BOUNDING_DATES = ENDING_DATES | {Kind.IN_SERVICE, Kind.SOLD, Kind.MADE}
DATES = BOUNDING_DATES | {Kind.WATCHED_FROM, Kind.LAST_SEEN, Kind.CLERICAL_DATE, Kind.DATE}

# In each table, the first words that a name has give its kind.
_OF_DATES = (
    (say.WARRANTY_START, Kind.SOLD),
    (say.CLERICAL, Kind.CLERICAL_DATE),
    (say.LAST_SEEN, Kind.LAST_SEEN),
    (say.RETURNED, Kind.RETURNED),
    (say.ANY_END, Kind.REMOVED),
    (say.FAILED, Kind.FAILED_ON),
    (say.OTHER_SPAN, Kind.DATE),
    (say.OUT_OF_SERVICE, Kind.REMOVED),
    (say.REPAIRED, Kind.REPAIRED),
    (f"{say.ENTRY} {say.WATCHING}", Kind.WATCHED_FROM),
    (say.SOLD, Kind.SOLD),
    (say.MADE, Kind.MADE),
    (say.IN_SERVICE, Kind.IN_SERVICE),
)
_OF_MEASURES = (
    (f"{say.STRENGTH} {say.TO_FAILURE}", Kind.STRENGTH),
    (f"{say.STRESS} {say.MEASURES}", Kind.STRESS),
    (say.CUMULATIVE, Kind.RUNNING_TOTAL),
)
_OF_TIMES = (
    (f"{say.LIFE} {say.TO_FAILURE}", Kind.LIFE),
    (say.FAILED, Kind.FAILURE_TIME),
    (say.TIMELY, Kind.TIME),
    (say.PERIODS, Kind.POSSIBLE_TIME),
)
_OF_THE_REST = (
    (say.REMARK, Kind.REMARK),
    (say.IDENTIFIER, Kind.IDENTIFIER),
    (say.LABELS, Kind.LABEL),
)
_BY_WHOLE_NAME = (say.ENTRY, Kind.ENTRY), (say.START_NAMES, Kind.START), (say.END_NAMES, Kind.END)
_A_TIME = f"{say.TIMELY} {say.PERIODS}"
_OF_A_LIFE = (
    f"{say.TIME} {say.AGE} {say.UNITS_OF_TIME} {say.MORE_UNITS_OF_TIME} {say.PERIODS} {say.USAGE} {say.FILLERS} "
    f"{say.UNIT} {say.PARTS} {say.IN_USE} {say.FAILED} {say.ENDING} {say.DATE} {say.WATCHING} {say.BEGINNING}"
)
_SHORT_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])|\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")  # 202312 or 231231
_POINTED = re.compile(r"\d{1,3}(\.\d{3})*")  # a whole number such as 1.200
_SINCE = re.compile(r"\w (since|from|after) \w")  # as in "days from start"
_OLDEST_PERSON = 110
_YEARS = 1900, 2100


def kind_of(column: Field) -> Kind:
    """The values outweigh the name, so a kind of date or status comes first."""
    return _date(column) or _status(column) or _measure(column) or _tally(column) or _age(column) or _label(column)


def kind_of_name(name: str) -> Kind:
    """The kind that a name would have, with numbers under it or else with dates."""
    with_numbers, with_dates = (kind_of(Field(name, 1, [cell], [1])) for cell in ("120", "2023-12-31"))
    is_date = with_dates in BOUNDING_DATES and with_numbers in (Kind.NUMBER, Kind.LABEL, Kind.OTHER_TIME)
    return with_dates if is_date else with_numbers


def names_a_life(column: Field) -> bool:
    """Whether the name of a time, or of a start, says that it is a life's, or has no word to make it another's."""
    return column.says(say.SURELY_LIFE) or column.says_only(_OF_A_LIFE) or not column.words


def may_be_a_persons_age(column: Field) -> bool:
    in_years = column.measure in ("", "y", "yr", "yrs", "years") and not column.says(f"{say.LIFE} hours days months")
    return column.says(say.AGE) and in_years and column.within(0, _OLDEST_PERSON)


def _looked_up(column: Field, table: Iterable[tuple[str, Kind]]) -> Kind | None:
    return next((kind for words, kind in table if column.says(words)), None)


def _is_timed(column: Field) -> bool:
    """Whether the name, or the unit beside it, is that of a time."""
    if column.says("km_h") or has_word(column.measure, "per") or column.measure == "%":
        return False
    is_least_stress = column.measure == "min" and column.says(say.STRESS)
    return column.says(say.TIMELY) or (has_word(column.measure, say.MEASURES_OF_TIME) and not is_least_stress)


def _date(column: Field) -> Kind | None:
    if column.has_dates or _has_numbered_dates(column):
        is_start = column.says_only(f"on in into service time put {say.DATE}") and column.says("on in into")
        return Kind.IN_SERVICE if is_start else _looked_up(column, _OF_DATES) or Kind.DATE
    events = f"{say.IN_SERVICE} {say.OUT_OF_SERVICE} {say.MADE} {say.SOLD} {say.DATE} in on failed died"
    is_dated = column.says(say.YEAR) or (column.values[1:] and column.says_only(events))
    is_short = column.has_numbers and all(map(_SHORT_DATE.fullmatch, map(shown, column.values)))
    if is_dated and (is_short or (column.is_whole and column.within(*_YEARS))):
        return Kind.CALENDAR
    return Kind.CALENDAR if column.values and all(map(is_month, column.values)) else None


def _has_numbered_dates(column: Field) -> bool:
    """Whether it holds a spreadsheet's numbers for dates, or Unix times, under a name that says so."""
    is_named = column.says(say.DATE) and not column.says("to_date")
    if not column.has_numbers:
        return is_named and not column.values
    if is_named or column.says_only(say.DATED_STEPS):
        return all(serial_day(value) for value in column.numbers if value)
    if column.says_only(say.DATED_EVENTS):
        return column.within(*RECENT_SERIALS)
    return column.says(say.STAMPED) and not column.says("cycles") and all(map(unix_day, column.numbers))


def _status(column: Field) -> Kind | None:
    legend = statuses.legend_in(f"{column.name} {column.unit}")
    has_legend = any(map(statuses.names_a_state, legend.values())) and len(column.distinct) <= MOST_LEVELS
    if has_legend or column.is_named(say.STATUS_NAMES):
        return Kind.STATUS
    is_flag = column.is_binary or not column.has_numbers
    for names, flag in (say.FAILED_FLAG_NAMES, Kind.FAILED_FLAG), (say.SUSPENDED_FLAG_NAMES, Kind.SUSPENDED_FLAG):
        if is_flag and column.is_named(names):
            return flag if column.is_binary else Kind.STATUS
    is_coded = column.says("status") and column.within(0, 9) and column.is_whole
    if is_coded or (is_flag and column.values and column.says("status censored censoring")):
        return Kind.SOME_STATUS
    is_vital = column.is_named(say.VITAL_NAMES) and statuses.is_two_valued(column.codes)
    is_worded = statuses.is_worded(column.codes) and not column.says("temp temperatur*")  # F and C may be degrees
    return Kind.STATUS_WORDS if is_vital or is_worded else None


def _measure(column: Field) -> Kind | None:
    """What is never the time, whatever other words its name has."""
    if is_period(column.name) and (column.is_whole or not column.values):
        return Kind.RETURNS
    if column.says(say.IDENTIFIER) and not column.says("life") and not (column.measure and _is_timed(column)):
        return Kind.IDENTIFIER
    if column.has_numbers and (column.says(say.LOGARITHM) or has_word(column.measure, say.LOGARITHM)):
        return Kind.LOGARITHM
    if column.says_only(say.ESTIMATES) and column.within(0, 1) and not column.measure:
        return Kind.LABEL
    if not column.has_numbers or _is_timed(column) or column.says("last_*"):  # "Last" alone is German for a load
        return None
    is_measured = column.measure in folded(say.UNITS_OF_STRESS).split() or column.is_named(say.STRESS_SYMBOLS)
    return _looked_up(column, _OF_MEASURES) or (Kind.STRESS if is_measured else None)


def _tally(column: Field) -> Kind | None:
    """The kind of a column that holds numbers of units."""
    if column.has_numbers and _is_timed(column) and not column.says_only(f"{say.COUNTING} in_service"):
        return None
    if column.has_numbers and not column.is_binary and column.says(say.AT_RISK):
        return Kind.AT_RISK
    if column.is_named(say.COUNT_NAMES):
        return Kind.TIME if column.has_numbers and _is_timed(column) else Kind.COUNT
    is_of_things = column.says("of de") and column.says(say.THINGS)
    is_plural = column.says(say.SEVERAL) and column.is_whole and not column.numbers_the_rows
    if column.says_only(say.COUNTING) and (column.says(say.COUNT) or is_of_things or is_plural):
        return Kind.COUNT
    is_size = column.is_whole or (column.has_numbers and all(map(_POINTED.fullmatch, map(shown, column.values))))
    is_bare = column.says(say.COUNT) or column.says_only(f"{say.COUNTING} {say.SHIPPED}")
    if is_size and is_bare and column.says(f"{say.SHIPPED} in_service"):
        return Kind.LOT_SIZE
    if _is_side(column, f"{say.SUSPENDED} still", say.SEVERAL_SUSPENDED):
        return Kind.SUSPENSIONS
    if _is_side(column, say.FAILED, say.SEVERAL_FAILED):
        return Kind.FAILURES
    if statuses.is_two_valued(column.codes) and not column.is_named("start from lower"):
        return Kind.YES_OR_NO
    is_one_units = column.says(f"{say.TALLIED} {say.PERIODS}")
    return Kind.POSSIBLE_COUNT if column.is_whole and column.says(say.HOW_MANY) and not is_one_units else None


def _is_side(column: Field, words: str, plurals: str) -> bool:
    """Whether it has the times or the numbers of the units that these words name, and is no mark and no numbering."""
    is_named = column.says(words) and column.says_only(f"{say.COUNTING} {words}")
    is_numbering = column.says("no nr") and column.says("failure claim return event")
    is_mark = column.is_binary and not column.says(f"{plurals} {say.COUNTING}")
    return is_named and (column.has_numbers or not column.values) and not (is_numbering or is_mark)


def _age(column: Field) -> Kind | None:
    if named := next((kind for names, kind in _BY_WHOLE_NAME if column.is_named(names)), None):
        return named
    if column.values and not column.has_numbers:
        return None
    is_span = _SINCE.search(column.words) is not None
    if column.says(_A_TIME) and not is_span:
        if column.says(say.ENTRY):
            return Kind.ENTRY
        if column.says(say.START) != column.says(say.END) and not column.says("right_censored"):
            return Kind.START if column.says(say.START) else Kind.END
    is_timed = _is_timed(column) or (column.is_named("t") and not column.has_levels)
    if not is_timed and not (column.has_numbers and column.says(say.MAY_BE_TIME) and not column.is_named("ph")):
        return None
    if column.says(say.OTHER_DURATION) and not column.says(say.ENDS_A_LIFE):
        return Kind.OTHER_TIME
    return _time(column, is_span=is_span) if is_timed else Kind.POSSIBLE_TIME


def _time(column: Field, *, is_span: bool) -> Kind | None:
    """The kind of a column that is named as a time."""
    if column.says(say.SUSPENDED) and not column.says("running or"):
        return Kind.SUSPENSION_TIME
    if not column.values:
        return Kind.FAILURE_TIME if column.says(say.FAILED) else None
    if column.says(say.AGE) and not column.says(say.LIFE) and not column.says_only(f"{say.AGE} in {say.UNITS_OF_TIME}"):
        return Kind.POSSIBLE_TIME  # it may be a patient's
    if column.says(say.AT_FIRST) and not is_span:
        return Kind.FIRST_READING
    return Kind.FAILURES if column.is_named("failure_times") else _looked_up(column, _OF_TIMES) or Kind.TIME


def _label(column: Field) -> Kind:
    if column.says_only(f"{say.UNIT} {say.NAMING}") and not (column.is_named("code") and column.has_levels):
        return Kind.IDENTIFIER
    kind = _looked_up(column, _OF_THE_REST)
    if kind in (Kind.LABEL, None) and column.values and (column.says(say.TIME) or column.is_named(_A_TIME)):
        return Kind.NUMBER  # it is tried as a time, so that the message names the cell that is no number
    return kind or (Kind.NUMBER if column.has_numbers else Kind.TEXT)
