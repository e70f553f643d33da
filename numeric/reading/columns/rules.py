"""The role of a column, from the evidence. The first rule that a column meets gives its role.

Each rule carries an example, as "name: cell|cell|…", and the tests check that the example reaches it.
"""

from dataclasses import dataclass
from enum import IntEnum, StrEnum

from numeric.reading.cells.column import Column
from numeric.reading.columns import signs
from numeric.reading.columns import vocabulary as say
from numeric.reading.columns.signs import (
    DATES,
    EMPTY,
    NUMBERS,
    WHOLE_NUMBERS,
    Evidence,
    Sign,
    measured_in,
    named,
    unit_worded,
    worded,
    worded_only,
)


class Role(StrEnum):
    """The value is how the output names the role."""

    TIME = "time"
    STATUS = "status"
    COUNT = "count"
    START = "interval start"
    END = "interval end"
    ENTRY = "age at entry"
    FAILURES = "failures"
    SUSPENSIONS = "suspensions"
    AT_RISK = "units at risk"
    LOT_SIZE = "lot size"
    RETURNS = "returns"
    START_DATE = "date in service"
    END_DATE = "date out of service"
    FAILURE_DATE = "date of failure"
    RUNNING_DATE = "date last seen running"
    ENTRY_DATE = "date when watching began"
    # No layout takes the rest.
    DATE = "date"
    IDENTIFIER = "identifier"
    STRESS = "stress"
    YES_OR_NO = "yes or no"
    RUNNING_TOTAL = "running total"
    POSSIBLE_COUNT = "possible count"
    OTHER = "other"


class Strength(IntEnum):
    """Of two columns with one role, the stronger is taken. Between equals the user is asked."""

    FALLBACK = 0  # nothing speaks for it but that no other column will do
    SIDE = 1  # it is of the right kind, but about something else
    HINTED = 2
    WORDED = 3  # a word of the name says so
    NAMED = 4  # the whole name says so


@dataclass(frozen=True)
class Rule:
    role: Role
    strength: Strength
    sign: Sign
    example: str
    also: Role | None = None  # a second role, for which the column is a fallback
    ties_with: Strength | None = None  # the weakest rival that it does not simply beat


FALLBACK, SIDE, HINTED, WORDED, NAMED = Strength

_ALL_UNITS_OF_TIME = f"{say.UNITS_OF_TIME} {say.SHORT_UNITS_OF_TIME} {say.MORE_UNITS_OF_TIME}"
_RATE = worded("km_h kmh") | unit_worded("per")
_TIMELY = ~_RATE & worded(
    f"{say.TIME} {say.AGE} {say.LIFE} {say.MORE_TIME} {say.UNITS_OF_TIME} {say.MORE_UNITS_OF_TIME}"
)
_TIMED_IN_BRACKETS = (
    ~_RATE & unit_worded(f"{_ALL_UNITS_OF_TIME} {say.PERIODS} d yr") & ~(measured_in("min") & worded(say.STRESS))
)
_OF_AGES = _TIMELY | worded(say.PERIODS)
_IDENTIFYING = worded(say.IDENTIFIER) & ~_TIMED_IN_BRACKETS & ~worded("life")
_CALLED_A_DATE = worded(say.DATE) & ~worded("to_date")
_DATED = (
    DATES
    | (_CALLED_A_DATE & (EMPTY | signs.SERIAL_DATES))
    | (worded_only("installed commissioned removed replaced in_service out_of_service on") & signs.SERIAL_DATES)
    | (worded_only("started stopped ended failed returned shipped sold on") & signs.RECENT_SERIAL_DATES)
    | (worded("time at ts unix epoch") & ~worded("cycles") & signs.UNIX_TIMES)
)
_OF_THE_CALENDAR = worded("year yr *jahr année año ano install*") | (
    signs.SEVERAL & worded_only(f"{say.IN_SERVICE} {say.OUT_OF_SERVICE} {say.MADE} {say.SOLD} {say.DATE} failed died")
)
_MEASURED = NUMBERS | EMPTY
_SIZES = WHOLE_NUMBERS | signs.POINTED_THOUSANDS
_COUNTING = f"{say.COUNT} {say.NUMBER_OF} {say.THINGS}"
_ONE_UNITS_OWN = f"{say.TALLIED} {say.UNITS_OF_TIME} {say.MORE_UNITS_OF_TIME} {say.LIFE}"
_NUMBERING = worded("no nr num number") & ~worded(f"{say.LABEL} {say.THINGS}") | named("no nr num number")
_MAY_COUNT = WHOLE_NUMBERS & named(f"{say.MAY_COUNT} number num")
_CUMULATIVE = worded("cum cumul* kumul* acumul*")
_FLAG = signs.ZEROS_AND_ONES | ~NUMBERS
_START = "start from lower left begin last_inspected last_inspection"
_END = "end upper right stop"

RULES = (
    # A legend, or the values themselves, outweigh a name.
    Rule(Role.STATUS, NAMED, signs.LEGEND, "Code (0 = failed): 0|1"),
    Rule(Role.START_DATE, WORDED, _DATED & worded("warranty_start* garantiebeginn"), "Warranty start: 2023-01-31"),
    Rule(Role.DATE, SIDE, _DATED & worded(say.CLERICAL), "Warranty end date: 2025-01-31"),
    Rule(
        Role.DATE,
        SIDE,
        _DATED & worded("outage down downtime repair* contract lease") & worded("start* begin* end ended"),
        "Outage start: 2023-12-31",
    ),
    Rule(Role.RUNNING_DATE, NAMED, _DATED & worded(say.LAST_SEEN), "Last seen: 31.12.2023"),
    Rule(Role.FAILURE_DATE, WORDED, _DATED & worded("return* claim*"), "Returned: 2023-12-31"),
    Rule(Role.FAILURE_DATE, NAMED, _DATED & worded(say.FAILED) & ~worded("or event* status"), "Failed on: 31-Dec-23"),
    Rule(Role.START_DATE, NAMED, _DATED & worded("in_service into_service") & ~worded("last"), "In service: 20231231"),
    Rule(Role.END_DATE, NAMED, _DATED & worded(f"{say.OUT_OF_SERVICE} event*"), "Removal date: 45291|45300"),
    Rule(Role.END_DATE, HINTED, _DATED & worded("repair* reparatur* status") & ~worded("last"), "Repaired: 2023-12-31"),
    Rule(
        Role.ENTRY_DATE,
        NAMED,
        _DATED & worded("entry entered watch* monitor* observation first_seen"),
        "Monitored from: 2023-12-31",
        also=Role.START_DATE,
    ),
    Rule(Role.START_DATE, WORDED, _DATED & worded(say.SOLD), "Shipped on: 12/31/2023"),
    Rule(Role.START_DATE, HINTED, _DATED & worded(say.MADE), "Build date: 2023-12-31"),
    Rule(
        Role.START_DATE,
        NAMED,
        _DATED
        & worded(say.IN_SERVICE)
        & (~worded("on in") | worded_only(f"on in time put {say.DATE} {say.IN_SERVICE}")),
        "Einbaudatum: 31.12.2023 08:30",
    ),
    Rule(Role.DATE, SIDE, _DATED, "Logged: 2023-12-31"),
    Rule(Role.DATE, SIDE, signs.YEARS & _OF_THE_CALENDAR, "Install year: 1998|2015"),
    Rule(Role.DATE, SIDE, signs.SHORT_DATES & _OF_THE_CALENDAR, "Removed: 202301|202406"),
    Rule(Role.DATE, SIDE, signs.MONTHS, "Ship month: Jan|Feb"),
    Rule(Role.RETURNS, NAMED, signs.NAMES_A_PERIOD & (WHOLE_NUMBERS | EMPTY), "Feb-23: 2|1|"),
    # What is never the time, whatever other words its name has.
    Rule(Role.IDENTIFIER, NAMED, _IDENTIFYING & ~signs.STATUS_WORDS, "S/N: 1001|1007"),
    Rule(Role.TIME, SIDE, NUMBERS & worded(say.STRENGTH) & ~_TIMELY, "Breakdown voltage (kV): 31|35"),
    Rule(Role.STRESS, NAMED, NUMBERS & measured_in(say.UNITS_OF_STRESS) & ~_TIMELY, "T (°C): 80|100"),
    Rule(Role.STRESS, NAMED, NUMBERS & named("kv mv kn mpa kpa psi ksi hz deg_c t_c t_k t_deg_c"), "T_C: 80|100"),
    Rule(
        Role.STRESS,
        WORDED,
        NUMBERS & worded(say.STRESS) & ~_TIMELY & ~_TIMED_IN_BRACKETS & ~worded("last_*"),
        "Failure stress: 40|60",
    ),
    Rule(Role.OTHER, SIDE, ~NUMBERS & worded("temp temperatur*") & worded("unit units scale"), "Temp unit: F|C"),
    # Numbers of units.
    Rule(Role.AT_RISK, NAMED, _MEASURED & worded(say.AT_RISK) & ~_TIMELY & ~_FLAG, "Units at risk: 390|235"),
    Rule(Role.RUNNING_TOTAL, HINTED, WHOLE_NUMBERS & _CUMULATIVE & ~_TIMELY, "Cumulative failures: 9|16"),
    Rule(Role.OTHER, SIDE, NUMBERS & _CUMULATIVE & ~_TIMELY, "Cumulative hazard: 0.1|0.3"),
    Rule(Role.OTHER, SIDE, worded_only("survival surv reliability hazard") & signs.SHARES, "Survival: 0.91|0.82"),
    Rule(Role.TIME, WORDED, NUMBERS & named("n nf") & _TIMED_IN_BRACKETS, "N (cycles): 52000|81000"),
    Rule(Role.COUNT, NAMED, named("n") & signs.THOUSANDS, "N: 52000|81000", also=Role.TIME),
    Rule(Role.COUNT, NAMED, named(f"{say.COUNT} n frequency freq number_in_state 台数 個数 количество"), "Qty: 1|25"),
    Rule(
        Role.COUNT,
        WORDED,
        worded(say.COUNT) & worded(say.FAILED) & worded_only(f"{_COUNTING} {say.FAILED}"),
        "Failure count: 2|0",
        also=Role.FAILURES,
    ),
    Rule(
        Role.COUNT,
        NAMED,
        worded_only(_COUNTING) & (worded(say.COUNT) | (worded("of de") & worded(say.THINGS))),
        "No. of units: 1|493",
    ),
    Rule(
        Role.COUNT,
        NAMED,
        WHOLE_NUMBERS & worded_only(_COUNTING) & worded("units items parts pieces pcs number_in") & ~signs.ROW_NUMBERS,
        "Units: 1|493",
    ),
    Rule(
        Role.LOT_SIZE,
        NAMED,
        _SIZES & worded(f"{say.SHIPPED} in_service") & worded(say.COUNT),
        "Qty sold: 220",
        also=Role.COUNT,
    ),
    Rule(
        Role.LOT_SIZE,
        NAMED,
        _SIZES & worded_only(f"{_COUNTING} {say.SHIPPED}") & worded(say.SHIPPED),
        "Shipped: 220",
    ),
    # Statuses, and the names that head either a status or one side of failures and suspensions.
    Rule(Role.STATUS, NAMED, named("failed fail failure") & _FLAG, "Failed: 1|0", also=Role.FAILURES),
    Rule(
        Role.STATUS,
        NAMED,
        named("censored suspended running censoring") & _FLAG,
        "Suspended: yes|no",
        also=Role.SUSPENSIONS,
    ),
    Rule(Role.STATUS, NAMED, named("status event observed state censor cens outcome f_s f_or_s delta"), "Event: 1|0"),
    Rule(
        Role.SUSPENSIONS,
        NAMED,
        _MEASURED
        & worded(say.SUSPENDED)
        & worded_only(f"{_COUNTING} {say.SUSPENDED} still")
        & (~signs.ZEROS_AND_ONES | worded(f"suspensions survivors run_outs right_censored {_COUNTING}")),
        "Right censored: 340|400",
    ),
    Rule(
        Role.FAILURES,
        NAMED,
        named("failure_times")
        | (
            _MEASURED
            & worded(say.FAILED)
            & worded_only(f"{_COUNTING} {say.FAILED}")
            & ~worded("no nr")
            & ~signs.ZEROS_AND_ONES
        )
        | (_MEASURED & worded_only(f"{_COUNTING} failures failed deaths events") & worded("failures failed deaths")),
        "Number failed: 2|0",
        also=Role.TIME,
    ),
    Rule(Role.STATUS, WORDED, worded("status censored censoring") & _FLAG & ~EMPTY, "Unit status: F|S"),
    Rule(Role.STATUS, HINTED, signs.STATUS_WORDS, "Zustand: failed|suspended"),
    Rule(Role.STATUS, HINTED, named("death dead died deceased alive survived") & signs.YES_AND_NO, "Died: 1|0"),
    Rule(Role.YES_OR_NO, HINTED, signs.YES_AND_NO & ~(NUMBERS & _TIMELY), "Returned: 1|0"),
    Rule(
        Role.POSSIBLE_COUNT,
        WORDED,
        WHOLE_NUMBERS
        & worded("no_of num_of number_of no_in number_in how_many units_with units_at")
        & ~worded(_ONE_UNITS_OWN),
        "Number of bulbs: 1|12",
    ),
    # Ages.
    Rule(
        Role.ENTRY,
        NAMED,
        named("entry entered truncation left_truncation truncated age_at_entry entry_age"),
        "Entry: 50",
    ),
    Rule(Role.ENTRY, WORDED, NUMBERS & _TIMELY & worded("entry entered truncat*"), "Hours at entry: 0|50"),
    Rule(Role.START, NAMED, named("l"), "L: 0|20", also=Role.TIME),
    Rule(Role.START, NAMED, named(f"{_START} lower_bound time_from time_lower time_left von desde"), "From: 0|20"),
    Rule(Role.END, NAMED, named(f"{_END} to upper_bound time_to time_upper time_right r bis hasta"), "To: 20|"),
    Rule(Role.START, WORDED, _MEASURED & worded(_START) & _OF_AGES, "Start time: 0|20", also=Role.TIME),
    Rule(
        Role.END,
        WORDED,
        _MEASURED & worded(_END) & ~worded("right_censored") & _OF_AGES,
        "State End Time: 20|45",
        also=Role.TIME,
    ),
    Rule(
        Role.SUSPENSIONS,
        WORDED,
        _MEASURED & _TIMELY & worded(say.SUSPENDED) & ~worded("running or"),
        "Suspension time: 340|400",
    ),
    Rule(Role.TIME, SIDE, NUMBERS & _TIMELY & worded("initial prior previous at_install*"), "Initial hours: 0|50"),
    Rule(Role.TIME, SIDE, NUMBERS & _TIMELY & worded(say.OTHER_DURATION), "Repair time: 2|3.5"),
    Rule(
        Role.TIME,
        NAMED,
        NUMBERS & named(say.AGE) & signs.HUMAN_AGES & (~_TIMED_IN_BRACKETS | measured_in("y yr yrs years")),
        "Age: 27|18",
        ties_with=FALLBACK,
    ),
    Rule(Role.TIME, NAMED, NUMBERS & named(say.AGE) & _TIMED_IN_BRACKETS, "Age (days): 270", ties_with=WORDED),
    Rule(Role.TIME, NAMED, NUMBERS & named("t") & signs.LEVELS, "T: 80|80|100|100", ties_with=FALLBACK),
    Rule(Role.TIME, NAMED, NUMBERS & named(say.TIME) & signs.LEVELS, "Duration: 1000|1000", ties_with=WORDED),
    Rule(Role.TIME, NAMED, NUMBERS & named(f"{say.AGE} t"), "T: 80|100", ties_with=HINTED),
    Rule(
        Role.TIME, NAMED, NUMBERS & worded(say.LIFE) & worded(say.FAILED), "Hours to failure: 120", also=Role.FAILURES
    ),
    Rule(Role.TIME, NAMED, NUMBERS & (named(say.TIME) | worded(say.LIFE)), "Lifetime: 120"),
    Rule(Role.TIME, NAMED, NUMBERS & named(say.UNITS_OF_TIME), "Hours: 120", ties_with=WORDED),
    Rule(Role.TIME, WORDED, _MEASURED & _TIMELY & worded(say.FAILED), "Failure time: 120", also=Role.FAILURES),
    Rule(
        Role.TIME,
        SIDE,
        NUMBERS & worded(say.AGE) & ~worded_only(f"{say.AGE} in {say.UNITS_OF_TIME}"),
        "Patient age: 61|47",
        ties_with=FALLBACK,
    ),
    Rule(Role.TIME, WORDED, NUMBERS & worded(say.AGE), "age_days: 270|180", ties_with=HINTED),
    Rule(Role.TIME, WORDED, NUMBERS & _TIMELY, "Operating hours: 120|340"),
    Rule(
        Role.TIME,
        HINTED,
        NUMBERS
        & (
            _TIMED_IN_BRACKETS
            | worded(f"{say.PERIODS} *time *zeit nf min")
            | named("h t_h t_s")
            | (worded("h") & ~named("ph"))
        ),
        "Week: 21|15",
    ),
    # Weaker signs.
    Rule(Role.STATUS, WORDED, worded("status censored censoring") & NUMBERS, "Status code: 1|2"),
    Rule(
        Role.POSSIBLE_COUNT,
        HINTED,
        WHOLE_NUMBERS & worded(say.COUNT) & worded("order* per stock spare*"),
        "Order qty: 500|400",
    ),
    Rule(Role.LOT_SIZE, HINTED, WHOLE_NUMBERS & worded(say.COUNT) & worded("lot batch"), "Batch qty: 500|400"),
    Rule(Role.COUNT, HINTED, WHOLE_NUMBERS & worded(say.COUNT) & ~worded(say.TALLIED), "Widget count: 1|12"),
    Rule(Role.POSSIBLE_COUNT, WORDED, _MAY_COUNT & signs.REPEATS & signs.SOME_FEW, "Weight: 1|1|12"),
    Rule(Role.POSSIBLE_COUNT, HINTED, _MAY_COUNT & ~named("number num"), "Weight: 70|81"),
    Rule(Role.POSSIBLE_COUNT, HINTED, WHOLE_NUMBERS & _NUMBERING & ~worded(say.TALLIED), "No.: 3|2|40"),
    Rule(
        Role.IDENTIFIER,
        WORDED,
        worded(f"{say.LABEL} no nr num number") & ~worded("of de") & ~_TIMED_IN_BRACKETS,
        "Lot: 7|8",
    ),
    Rule(Role.TIME, FALLBACK, NUMBERS, "x: 1.5|20"),
    Rule(
        Role.TIME,
        FALLBACK,
        named(f"{say.TIME} {say.UNITS_OF_TIME} {say.PERIODS} t age") | (worded(f"{say.TIME} {say.LIFE}") & ~EMPTY),
        "Time: 120 h|3 days",
    ),
    Rule(Role.TIME, FALLBACK, _TIMELY & ~EMPTY & signs.CLOCK_TIMES, "Elapsed: 30:00:00|5:15:00"),
    Rule(Role.OTHER, SIDE, signs.ANYTHING, "Operator: Kim|Ana"),
)

# The cells with which a name is tried when nothing is known of its column yet.
_TRIAL_CELLS = "120", "2023-12-31"


def rule_for(evidence: Evidence) -> Rule:
    return next(rule for rule in RULES if rule.sign.shows(evidence))


def rule_for_name(name: str) -> Rule:
    """The rule that a name would meet, with numbers under it or else with dates."""
    with_numbers, with_dates = (rule_for(Evidence(Column(name, 1, [cell], [1]))) for cell in _TRIAL_CELLS)
    is_date = with_dates.role is not Role.DATE and with_numbers.strength <= SIDE
    return with_dates if is_date else with_numbers


def is_known_name(name: str) -> bool:
    return rule_for_name(name).strength > FALLBACK
