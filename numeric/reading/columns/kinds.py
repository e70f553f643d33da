"""What each column is, by its name and its values. `roles.py` says what each kind may serve as."""

import re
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

# The first of these that a date's name has gives its kind.
_DATE_WORDS = (
    (Kind.SOLD, "warranty_start* garantiebeginn"),
    (Kind.CLERICAL_DATE, say.CLERICAL),
    (Kind.LAST_SEEN, say.LAST_SEEN),
    (Kind.RETURNED, "return* claim*"),
    (Kind.REMOVED, "event* fail*_or or_fail* out_of_service"),
    (Kind.FAILED_ON, say.FAILED),
    (Kind.DATE, "last_repair* last_in_service outage down downtime repair_start* repair_end* contract lease"),
    (Kind.IN_SERVICE, "in_service into_service"),
    (Kind.REMOVED, say.OUT_OF_SERVICE),
    (Kind.REPAIRED, "repair* reparatur* status"),
    (Kind.WATCHED_FROM, f"entry entered {say.WATCHING}"),
    (Kind.SOLD, say.SOLD),
    (Kind.MADE, say.MADE),
    (Kind.IN_SERVICE, say.IN_SERVICE),
)
_SHORT_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])|\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")  # 202312 or 231231
_POINTED = re.compile(r"\d{1,3}(\.\d{3})*")  # a whole number such as 1.200
_SINCE = re.compile(r"\w (since|from|after) \w")  # as in "days from start"
_OLDEST_PERSON = 110
_YEARS = 1900, 2100
_COUNTING = f"{say.COUNT} {say.NUMBER_OF} {say.THINGS}"
_ONE_UNITS_OWN = f"{say.TALLIED} {say.PERIODS}"
_START = "start from lower left begin last_inspected last_inspection"
_END = "end upper right stop"


def kind_of(column: Field) -> Kind:
    """The values outweigh the name, so a kind of date or status comes first."""
    for test in (_date, _status, _measure, _number_of_units, _age):
        if kind := test(column):
            return kind
    if column.says(say.REMARK):
        return Kind.REMARK
    is_sorted = column.says_only(say.SORTING) and column.has_levels
    if column.says(say.IDENTIFIER) or (
        column.says_only(f"{say.UNIT} no nr num number name code ref") and not is_sorted
    ):
        return Kind.IDENTIFIER
    if column.values and (column.is_named(f"{say.TIMELY} {say.PERIODS} t") or column.says(f"{say.TIME} {say.LIFE}")):
        return Kind.NUMBER  # it is tried as a time, so that the message names the cell that is no number
    if column.says(f"{say.LABEL} {say.UNIT} {say.TALLIED}"):
        return Kind.LABEL
    return Kind.NUMBER if column.has_numbers else Kind.TEXT


def kind_of_name(name: str) -> Kind:
    """The kind that a name would have, with numbers under it or else with dates."""
    with_numbers, with_dates = (kind_of(Field(name, 1, [cell], [1])) for cell in ("120", "2023-12-31"))
    is_date = with_dates in BOUNDING_DATES and with_numbers in (Kind.NUMBER, Kind.LABEL, Kind.OTHER_TIME)
    return with_dates if is_date else with_numbers


def is_known_name(name: str) -> bool:
    return kind_of_name(name) is not Kind.NUMBER


def may_be_a_persons_age(column: Field) -> bool:
    in_years = column.measure in ("", "y", "yr", "yrs", "years") and not column.says(f"{say.LIFE} hours days months")
    return column.says(say.AGE) and in_years and column.within(0, _OLDEST_PERSON)


def _is_timed(column: Field) -> bool:
    """Whether the name, or the unit beside it, is that of a time."""
    if column.says("km_h kmh") or has_word(column.measure, "per") or column.measure == "%":
        return False
    units = f"{say.UNITS_OF_TIME} {say.MORE_UNITS_OF_TIME} {say.PERIODS} h s min d yr"
    is_least_stress = column.measure == "min" and column.says(say.STRESS)
    return column.says(say.TIMELY) or (has_word(column.measure, units) and not is_least_stress)


def _date(column: Field) -> Kind | None:
    if column.has_dates or _has_numbered_dates(column):
        bare = Kind.IN_SERVICE if column.says_only(f"on in time put {say.DATE}") and column.says("on in") else Kind.DATE
        return next((kind for kind, words in _DATE_WORDS if column.says(words)), bare)
    events = f"{say.IN_SERVICE} {say.OUT_OF_SERVICE} {say.MADE} {say.SOLD} {say.DATE} in on failed died"
    is_dated = column.says("year yr *jahr année año ano install*") or (column.values[1:] and column.says_only(events))
    is_short = column.has_numbers and all(map(_SHORT_DATE.fullmatch, map(shown, column.values)))
    if is_dated and (is_short or (column.is_whole and column.within(*_YEARS))):
        return Kind.CALENDAR
    return Kind.CALENDAR if column.values and all(map(is_month, column.values)) else None


def _has_numbered_dates(column: Field) -> bool:
    """Whether it holds a spreadsheet's numbers for dates, or Unix times, under a name that says so."""
    if column.says(say.DATE) and not column.says("to_date"):
        return not column.values or _all_serial_days(column)
    if column.says_only("installed commissioned removed replaced in_service out_of_service on"):
        return _all_serial_days(column)
    if column.says_only("started stopped ended failed returned shipped sold on"):
        return column.within(*RECENT_SERIALS)
    is_stamped = column.says("time at ts unix epoch") and not column.says("cycles")
    return is_stamped and column.has_numbers and all(map(unix_day, column.numbers))


def _all_serial_days(column: Field) -> bool:
    return column.has_numbers and all(serial_day(value) for value in column.numbers if value)


def _status(column: Field) -> Kind | None:
    legend = statuses.legend_in(f"{column.name} {column.unit}")
    if any(map(statuses.names_a_state, legend.values())) and len(column.distinct) <= MOST_LEVELS:
        return Kind.STATUS
    is_flag = column.is_binary or not column.has_numbers
    if column.is_named("failed fail failure") and is_flag:
        return Kind.FAILED_FLAG if column.is_binary else Kind.STATUS
    if column.is_named("censored suspended running censoring") and is_flag:
        return Kind.SUSPENDED_FLAG if column.is_binary else Kind.STATUS
    if column.is_named("status event observed state censor cens outcome f_s f_or_s p_f pass_fail delta"):
        return Kind.STATUS
    is_coded = column.says("status") and column.within(0, 9) and column.is_whole
    if is_coded or (is_flag and column.values and column.says("status censored censoring")):
        return Kind.SOME_STATUS
    if statuses.is_worded(column.codes) and not column.says("temp temperatur*"):
        return Kind.STATUS_WORDS
    if column.is_named("death dead died deceased alive survived") and statuses.is_two_valued(column.codes):
        return Kind.STATUS_WORDS
    return None


def _measure(column: Field) -> Kind | None:
    """What is never the time, whatever other words its name has."""
    if is_period(column.name) and (column.is_whole or not column.values):
        return Kind.RETURNS
    if column.says(say.IDENTIFIER) and not column.says("life") and not (column.measure and _is_timed(column)):
        return Kind.IDENTIFIER
    if not column.has_numbers:
        return None
    if column.says(say.LOGARITHM) or has_word(column.measure, say.LOGARITHM):
        return Kind.LOGARITHM
    if _is_timed(column):
        return None
    if column.says(f"{say.STRENGTH} {say.TO_FAILURE}"):
        return Kind.STRENGTH
    is_measured = column.measure in folded(say.UNITS_OF_STRESS).split() or column.is_named(say.STRESS_SYMBOLS)
    if is_measured or (column.says(f"{say.STRESS} {say.MEASURES}") and not column.says("last_*")):
        return Kind.STRESS
    if column.says("cum cumul* kumul* acumul*"):
        return Kind.RUNNING_TOTAL if column.is_whole else Kind.LABEL
    return Kind.LABEL if column.says_only("survival surv reliability hazard") and column.within(0, 1) else None


def _number_of_units(column: Field) -> Kind | None:
    may_be_numbers = column.has_numbers or not column.values
    if column.has_numbers and _is_timed(column) and not column.says_only(f"{_COUNTING} in_service"):
        return None
    if column.has_numbers and not column.is_binary and column.says(say.AT_RISK):
        return Kind.AT_RISK
    if column.is_named(f"{say.COUNT} n frequency freq number_in_state 台数 個数 количество"):
        return Kind.TIME if column.has_numbers and _is_timed(column) else Kind.COUNT
    is_of_things = column.says("of de") and column.says(say.THINGS)
    is_plural = column.says("units items parts pieces pcs number_in") and not column.numbers_the_rows
    if column.says_only(_COUNTING) and (column.says(say.COUNT) or is_of_things or (is_plural and column.is_whole)):
        return Kind.COUNT
    is_size = column.is_whole or (column.has_numbers and all(map(_POINTED.fullmatch, map(shown, column.values))))
    is_bare = column.says(say.COUNT) or column.says_only(f"{_COUNTING} {say.SHIPPED}")
    if is_size and is_bare and column.says(f"{say.SHIPPED} in_service"):
        return Kind.LOT_SIZE
    for kind, words, plurals in (
        (Kind.SUSPENSIONS, f"{say.SUSPENDED} still", "suspensions survivors run_outs right_censored"),
        (Kind.FAILURES, say.FAILED, "failures deaths"),
    ):
        is_side = may_be_numbers and column.says(words) and column.says_only(f"{_COUNTING} {words}")
        is_numbering = column.says("no nr") and column.says("failure claim return event")
        if is_side and not is_numbering and (not column.is_binary or column.says(f"{plurals} {_COUNTING}")):
            return kind
    if statuses.is_two_valued(column.codes):
        return Kind.YES_OR_NO
    may_count = column.says(f"{say.COUNT} no_of num_of number_of no_in number_in how_many units_with units_at")
    return Kind.POSSIBLE_COUNT if column.is_whole and may_count and not column.says(_ONE_UNITS_OWN) else None


def _age(column: Field) -> Kind | None:
    if column.is_named("entry entered truncation left_truncation truncated"):
        return Kind.ENTRY
    if column.is_named(f"{_START} l lower_bound time_from time_lower time_left von desde"):
        return Kind.START
    if column.is_named(f"{_END} r to upper_bound time_to time_upper time_right bis hasta"):
        return Kind.END
    if column.values and not column.has_numbers:
        return None
    is_period_word = column.says(say.PERIODS)
    if (column.says(say.TIMELY) or is_period_word) and not _SINCE.search(column.words):
        if column.says("entry entered truncat*"):
            return Kind.ENTRY
        if column.says(_START) and not column.says(_END):
            return Kind.START
        if column.says(_END) and not column.says(f"{_START} right_censored"):
            return Kind.END
    if _is_timed(column) or (column.is_named("t") and not column.has_levels):
        return _time(column)
    is_hinted = is_period_word or column.says(say.MAY_BE_TIME) or column.is_named("t_s")
    if not column.has_numbers or not is_hinted or column.is_named("ph"):
        return None
    return Kind.OTHER_TIME if _is_no_life(column) else Kind.POSSIBLE_TIME


def _is_no_life(column: Field) -> bool:
    return column.says(say.OTHER_DURATION) and not column.says(say.ENDS_A_LIFE)


def _time(column: Field) -> Kind | None:
    """The kind of a column that is named as a time."""
    if _is_no_life(column):
        return Kind.OTHER_TIME
    if column.says(say.SUSPENDED) and not column.says("running or"):
        return Kind.SUSPENSION_TIME
    if not column.values:
        return Kind.FAILURE_TIME if column.says(say.FAILED) else None
    if column.says(say.AGE) and not column.says(say.LIFE) and not column.says_only(f"{say.AGE} in {say.UNITS_OF_TIME}"):
        return Kind.POSSIBLE_TIME  # it may be a patient's
    if column.says(say.AT_FIRST) and not _SINCE.search(column.words):
        return Kind.FIRST_READING
    if column.is_named("failure_times"):
        return Kind.FAILURES
    if column.says(f"{say.LIFE} {say.TO_FAILURE}"):
        return Kind.LIFE
    if column.says(say.FAILED):
        return Kind.FAILURE_TIME
    return Kind.POSSIBLE_TIME if column.says(say.PERIODS) and not column.says(say.TIMELY) else Kind.TIME
