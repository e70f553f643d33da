"""The dates on which each unit went into service and came out of it. The ages are in days."""

from collections.abc import Mapping
from datetime import date

import numpy as np

from numeric.errors import InputError
from numeric.lifedata.data import Flags, Floats
from numeric.reading.cells import dates
from numeric.reading.cells.column import either
from numeric.reading.cells.statuses import GONE, State, code
from numeric.reading.columns import vocabulary as say
from numeric.reading.columns.field import Field
from numeric.reading.columns.kinds import DATES, TIMES, Kind, may_be_a_persons_age, names_a_life
from numeric.reading.columns.roles import DATE_ROLES, Role, Roles, which_one
from numeric.reading.records import Layout, Records, Units

Days = Mapping[Role, Floats]  # for every role of a date, with nan where a row or the table has none

_ENDS = Role.FAILURE_DATE, Role.END_DATE, Role.RUNNING_DATE  # of a unit's dates, the first of these ends its life
_DECADE = 3652


def _fits(records: Records) -> bool:
    roles = records.roles
    if roles.was_given(Role.START_DATE, *_ENDS):
        return True
    if roles.was_given(Role.TIME, Role.START, Role.END, Role.FAILURES, Role.SUSPENSIONS):
        return False
    starts = roles.candidates(Role.START_DATE)
    ends = [column for role in _ENDS for column in roles.candidates(role)]
    if not starts or records.options.as_of is not None:
        return bool(starts)
    if not ends or (roles.has(Role.START) and roles.has(Role.END)):
        return False
    if not roles.of_kind(*TIMES, Kind.POSSIBLE_TIME):
        return True
    time = roles.candidates(Role.TIME)[0]
    is_life = roles.kinds[time] in TIMES and names_a_life(time) and not may_be_a_persons_age(time)
    if not is_life or time.blank.any() or len(time.distinct) == 1:
        raise InputError(
            f"the ages could be in {time}, or run from {starts[0]} to {ends[0]}. For the first, give --time "
            f"{time.number}. For the days between the dates, give --start {starts[0].number} --end {ends[0].number}."
        )
    return False


def _read(records: Records) -> Units:
    roles, options = records.roles, records.options
    columns = _take_dates(roles)
    status = records.take_status()
    if status is None and Role.FAILURE_DATE not in columns and not roles.was_given(Role.START_DATE):
        _ask_if_a_job(roles, columns[Role.START_DATE])
    records.take_count_and_entry()
    order = options.date_order or dates.settle_order([each for each in roles.columns if roles.kinds[each] in DATES])
    records.notes.append("ages are in days" + (f", and dates are in the order {order}" if order else ""))
    days = {role: np.full(records.rows.size, np.nan) for role in DATE_ROLES}
    days |= {role: dates.days(column, order) + _times_of_day(records, column) for role, column in columns.items()}
    as_of = None if options.as_of is None else dates.day_given(options.as_of, order)
    _refuse_disorder(columns, days, as_of)

    start, last_seen = days[Role.START_DATE], days[Role.RUNNING_DATE]
    left = np.fmin(days[Role.FAILURE_DATE], days[Role.END_DATE])
    end = np.where(np.isnan(left), last_seen, left)
    _ask_about_other_dates(roles, start, end, order)
    states = _states_by_dates(records, days, as_of) if status is None else _stated(records, status, days, end)
    failed = states != State.RUNNING
    if as_of is not None and np.any(np.isnan(left) & (last_seen < as_of)) and Role.RUNNING_DATE not in roles.chosen:
        raise InputError(
            f"{columns[Role.RUNNING_DATE]} has dates before --as-of. If units were watched only until then, give "
            f"--suspensions {columns[Role.RUNNING_DATE].number}. If they were watched to the end, --suspensions none."
        )
    age = np.maximum(_closed(records, end, as_of, latest=np.nanmax([start, end])) - start, 0)

    lower = np.where(states == State.FOUND_FAILED, 0, age)
    upper = np.where(failed, age, np.inf)
    was_found = Role.FAILURE_DATE in columns and columns[Role.FAILURE_DATE].says("found discover* detect* by")
    if was_found and Role.RUNNING_DATE in columns:
        lower = np.where(failed, np.clip(np.nan_to_num(last_seen - start), 0, age), lower)
        records.notes.append("a unit failed between its last sight and the date when it was found failed")
    if at_once := int((upper == 0).sum()):
        upper[upper == 0] = 1
        records.notes.append(f"rows that failed on their first day, taken as failed by day 1: {at_once}")
    entry = np.maximum(np.nan_to_num(days[Role.ENTRY_DATE] - start), 0) if Role.ENTRY_DATE in columns else None
    return Units(records.rows, lower, upper, entry=entry)


def _take_dates(roles: Roles) -> dict[Role, Field]:
    if roles.was_given(Role.TIME, Role.START, Role.END):
        raise InputError("ages from dates need dates under both --start and --end, and no --time.")
    roles.require(Role.START_DATE)
    taken = {role: column for role in (Role.START_DATE, Role.ENTRY_DATE, *_ENDS) if (column := roles.take(role))}
    if roles.of_kind(*DATES) and taken.keys().isdisjoint(_ENDS):
        raise InputError(f"the date out of service could be {either(roles.of_kind(*DATES))}. Name it with --end.")
    entry = taken.get(Role.ENTRY_DATE)
    if entry and Role.ENTRY_DATE not in roles.chosen and not entry.says(say.WATCHING):
        raise InputError(f"{entry} may be when watching began. Give --entry {entry.number}, or else --entry none.")
    return taken


def _ask_if_a_job(roles: Roles, start: Field) -> None:
    """Where nothing tells of failures, a start and an end may be those of a repair or an outage."""
    is_in_doubt = not names_a_life(start) or any(column.says(say.JOB) for column in roles.free)
    if is_in_doubt and start.says(say.BEGINNING) and not start.says(f"{say.IN_USE} {say.WARRANTY_START}"):
        raise InputError(f"{start} may begin a job or an outage. If it begins a life, give --start {start.number}.")


def _times_of_day(records: Records, dated: Field) -> Floats | float:
    """The times of day, where they stand in a column of their own just after the dates."""
    for after in records.roles.free:
        is_named = after.says("time *zeit heure hora") and not after.says(say.OTHER_DURATION)
        is_next = is_named and after.number == dated.number + 1 and after.values
        if is_next and None not in map(dates.time_of_day, after.values):
            records.notes.append(f"times of day from {records.roles.reserve(after)}")
            clocks = {cell: dates.time_of_day(cell) or 0.0 for cell in set(after.cells)}
            return np.array([clocks[cell] for cell in after.cells])
    return 0.0


def _refuse_disorder(columns: Mapping[Role, Field], days: Days, as_of: float | None) -> None:
    start, starts = days[Role.START_DATE], columns[Role.START_DATE]
    starts.refuse(np.isnan(start), "{} is no date in service. Fill it in, since the age needs it.")
    is_unset = start == dates.UNIX_EPOCH
    if not is_unset.all() and start[~is_unset].min() > dates.UNIX_EPOCH + _DECADE:
        starts.refuse(is_unset, "{} is what computers write for no date. Correct it.")
    for role, column in columns.items():
        # A date with no time of day may be the day of a start that has one.
        is_early = (days[role] < start) & (days[role] != np.floor(start)) & (role in _ENDS)
        column.refuse(is_early, f"{{}} comes before the unit's date in {starts}. Correct one.")
        if as_of is None:
            column.refuse(
                days[role] > date.today().toordinal() + 1, "{} is a date to come. If it is meant, give --as-of."
            )
        else:
            column.refuse(np.floor(days[role]) > as_of, "{} is after --as-of, when watching ended. Correct one.")
    if {Role.FAILURE_DATE, Role.END_DATE} <= columns.keys():
        columns[Role.FAILURE_DATE].refuse(
            np.floor(days[Role.FAILURE_DATE]) > days[Role.END_DATE],
            f"{{}} comes after the date in {columns[Role.END_DATE]}. If that is not a date out of service, give --end "
            f"none. If it ends the life, give --failures none --status {columns[Role.FAILURE_DATE].number}.",
        )


def _ask_about_other_dates(roles: Roles, start: Floats, end: Floats, order: str | None) -> None:
    """Dates that are left over may end the lives that are open, or start the lives."""
    starts = roles.taken[Role.START_DATE]
    for column in roles.of_kind(*DATES - {Kind.CLERICAL_DATE}):
        other = dates.days(column, order, strict=False)
        if np.isnan(other).all() or np.any(other < start) or np.all(other == start):
            continue
        if np.isnan(end[~np.isnan(other)]).all():
            if roles.chosen.keys().isdisjoint({Role.RUNNING_DATE, Role.END_DATE}):
                raise InputError(
                    f"{column} has dates only for units with no other end. If they failed then, put those dates with "
                    f"the failures. If they left, give --suspensions {column.number}; if not, --suspensions none."
                )
        elif not (np.any(other >= end) or roles.kinds[starts] is Kind.IN_SERVICE or roles.was_given(Role.START_DATE)):
            raise which_one(Role.START_DATE, [starts, column])


def _stated(records: Records, status: Field, days: Days, end: Floats) -> Floats:
    """The State of each row by its status, which the dates must bear out. A unit with no end date needs none."""
    stated = np.flatnonzero(~np.isnan(end) | ~status.blank)
    states = np.full(end.size, float(State.RUNNING))
    states[stated] = records.states(status.select(stated))
    status.refuse((states != State.RUNNING) & np.isnan(end), "{} is a failure, but the row has no date for it.")
    gone = {cell for cell in status.distinct if code(cell) in GONE}
    status.refuse(
        np.isnan(end) & [cell in gone for cell in status.cells], "the unit is {}. Give the date when it left."
    )
    has_failed = ~np.isnan(days[Role.FAILURE_DATE])
    if not (has_failed.all() or records.options.failed or Role.STATUS in records.roles.chosen):
        status.refuse(
            has_failed & (states == State.RUNNING),
            "the unit is {}, but has a date of failure. If the dates say which failed, give --status none, and if "
            f"this column does, --status {status.number}.",
        )
    return states


def _states_by_dates(records: Records, days: Days, as_of: float | None) -> Floats:
    """With no status, a unit failed if it has a date of failure, or else a date out of service."""
    columns = records.roles.taken
    deciding = Role.FAILURE_DATE if Role.FAILURE_DATE in columns else Role.END_DATE
    if deciding not in columns:
        raise InputError("no column says which units failed. Name their dates with --end, or a status with --status.")
    records.notes.append(f"no status: a unit with a date in {columns[deciding]} failed")
    running = np.isnan(days[deciding])
    if deciding is Role.END_DATE and Role.STATUS not in records.roles.chosen and not running.all():
        running |= _out_together(records, days[deciding], as_of)
    return np.where(running, float(State.RUNNING), float(State.FAILED))


def _out_together(records: Records, removed: Floats, as_of: float | None) -> Flags:
    """The units whose date out of service is only the day when watching ended, which --as-of must confirm."""
    days, units = np.unique(removed[~np.isnan(removed)], return_counts=True)
    has_blanks = np.isnan(removed).any()  # which mark the survivors, so that it takes more to raise a doubt
    most_before = units[:-1].max(initial=1)
    stand_out = units[-1] >= (2 * most_before if has_blanks else most_before + 1)
    if stand_out and as_of is None:
        raise InputError(
            f"{units[-1]} units end on the last date in {records.roles.taken[Role.END_DATE]}. If they were still "
            f"running then, give --as-of {dates.iso(days[-1])}. If they failed, give --status none."
        )
    if as_of is None or as_of > days[-1] or (has_blanks and not stand_out):
        return np.zeros(removed.size, dtype=bool)
    records.notes.append(f"rows that end on the day of --as-of, taken as still running: {units[-1]}")
    return np.isin(removed, days[-1:])


def _closed(records: Records, end: Floats, as_of: float | None, latest: float) -> Floats:
    """The ends, with the day when watching ended for each unit that has none."""
    if as_of is not None:
        records.notes.append(f"rows with no end date, still running on {dates.iso(as_of)}: {np.isnan(end).sum()}")
        return np.where(np.isnan(end), as_of, end)
    records.roles.taken[Role.START_DATE].refuse(
        np.isnan(end),
        "the unit has no end date, so it was still running. Say when watching ended with --as-of YYYY-MM-DD, "
        f"which is no earlier than the file's last date, {dates.iso(latest)}.",
    )
    return end


DATED = Layout(_fits, _read, unit="days")
