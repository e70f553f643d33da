"""The dates on which each unit went into service and came out of it. The ages are in days."""

from datetime import date

import numpy as np

from numeric.errors import InputError
from numeric.lifedata.data import Flags, Floats
from numeric.reading.cells import dates
from numeric.reading.cells.column import OPEN_END, Cell, Column, either, quoted, shown
from numeric.reading.cells.dates import UNIX_EPOCH
from numeric.reading.cells.numbers import rough_number
from numeric.reading.cells.statuses import State, code, state_named
from numeric.reading.columns import signs, vocabulary
from numeric.reading.columns.roles import Roles
from numeric.reading.columns.rules import Role, Strength
from numeric.reading.records import Layout, Records, Units, is_blank

_ENDS = Role.FAILURE_DATE, Role.END_DATE, Role.RUNNING_DATE  # of a unit's dates, the first of these ends its life
# What databases write for "no date": their first day, or the first or last day of a far year.
_EPOCHS = {date(*day).toordinal() for day in ((1, 1, 1), (1753, 1, 1), (1899, 12, 30), (1899, 12, 31), (1900, 1, 1))}
_FAR_YEAR = 2099
_DECADE = 3652
_FEWEST_TOGETHER = 2  # units that come out on the last date, and so look like survivors
_NO_DATE = {"0000-00-00", "0000-00-00 00:00:00", "00.00.0000", "00/00/0000", "00000000", "0"}
_ROWS_COMPARED = 500
_SAME_AGE = 0.1  # the relative gap up to which a column of times agrees with the dates, since it may be rounded
_CLOCK_TIME = signs.worded("time *zeit heure hora") & ~signs.worded(vocabulary.OTHER_DURATION)
_FOUND = signs.worded("found discover* detect* by")
_OF_WATCHING = signs.worded("watch* monitor* observation first_seen study")
_CLERICAL = signs.worded(vocabulary.CLERICAL)
_TO_DATE = {"present", "current", "todate"}
_GONE = frozenset({"removed", "withdrawn", "scrapped", "retired", "replaced", "decommissioned", "sold", "lost"})


def _fits(records: Records) -> bool:
    roles = records.roles
    if roles.was_given(Role.START_DATE, *_ENDS):
        return True
    if roles.was_given(Role.TIME, Role.START, Role.END, Role.FAILURES, Role.SUSPENSIONS):
        return False
    if not roles.candidates(Role.START_DATE):
        return False
    if records.options.as_of is not None:
        return True
    if not any(roles.has(role) for role in _ENDS) or (roles.has(Role.START) and roles.has(Role.END)):
        return False
    return not roles.has(Role.TIME, Strength.HINTED) or _dates_outweigh_time(records)


def _dates_outweigh_time(records: Records) -> bool:
    """With both dates and a column of times, the times are read if they are plainly the lives. Otherwise ask."""
    roles = records.roles
    time = roles.candidates(Role.TIME)[0]
    start = roles.candidates(Role.START_DATE)[0]
    end = next(roles.candidates(role)[0] for role in _ENDS if roles.has(role))
    remedy = f"give --start {start.number} --end {end.number}"
    complete = not is_blank(time).any()
    if complete and _agrees(time, start, end):
        return False
    is_age = roles.shows(time, signs.worded(vocabulary.AGE) & ~signs.worded(vocabulary.LIFE))
    if not complete or is_age or len(time.distinct) == 1 or roles.strength(time, Role.TIME) < Strength.WORDED:
        raise InputError(
            f"the ages could be in {time}, or run from {start} to {end}. For the first, give --time {time.number}. "
            f"For the days between the dates, {remedy}."
        )
    records.caveats.append(
        f"The times were taken from {time}, and the dates give other ages. For the days between the dates, {remedy}. "
        f"Otherwise --time {time.number} says so."
    )
    return False


def _agrees(time: Column, start: Column, end: Column) -> bool:
    """Whether the times are the spans between the dates, in some unit and some order of day and month."""
    rows = np.flatnonzero(~is_blank(end))[:_ROWS_COMPARED]
    times = np.array([rough_number(cell) for cell in time.select(rows).cells])
    for order in dates.ORDERS[:2]:
        first, last = (
            np.array([_day(cell, order) or np.nan for cell in each.select(rows).cells]) for each in (start, end)
        )
        spans = last - first
        if rows.size and times.sum() > 0 and spans.sum() > 0:
            days_a_unit = spans.sum() / times.sum()
            if np.allclose(times * days_a_unit, spans, rtol=_SAME_AGE, atol=_SAME_AGE * spans.mean()):
                return True
    return False


def _read(records: Records) -> list[Units]:
    roles = records.roles
    columns = _take_dates(roles)
    status = records.take_status()
    roles.take(Role.COUNT)
    roles.take(Role.ENTRY)
    dated = [column for column in roles.columns if roles.holds_dates(column)]
    order = records.options.date_order or dates.settle_order(dated)
    if order:
        records.notes.append(f"dates are in the order {order}")
    days = {role: _days(column, order) + _times_of_day(records, column) for role, column in columns.items()}
    start = days[Role.START_DATE]
    columns[Role.START_DATE].refuse(np.isnan(start), "{} is no date in service. Fill it in, since the age needs it.")
    if np.any(start > UNIX_EPOCH + _DECADE) and not np.any((start != UNIX_EPOCH) & (start < UNIX_EPOCH + _DECADE)):
        columns[Role.START_DATE].refuse(start == UNIX_EPOCH, "{} is what computers write for no date. Correct it.")

    end = np.full(start.size, np.nan)
    for role in [role for role in _ENDS if role in days]:
        # A date with no time of day may be the day of a start that has one.
        early = (days[role] < start) & (days[role] != np.floor(start))
        columns[role].refuse(early, f"{{}} comes before the unit's date in {columns[Role.START_DATE]}. Correct one.")
        end = np.where(np.isnan(end), days[role], end)
    _refuse_failure_after_removal(columns, days)
    _doubt_other_dates(records, days, end, order)
    states = _states(records, status, days, has_end=~np.isnan(end))
    _doubt_survivors(records, status, days, states, order)
    if status is None and Role.END_DATE in days and Role.FAILURE_DATE not in days:
        states[_out_together(records, days[Role.END_DATE], order)] = State.RUNNING
    end = _closed_at_as_of(records, columns, days, end, order)

    latest = int(end.argmax())
    if end[latest] > date.today().toordinal() + 1:
        line = columns[Role.START_DATE].lines[latest]
        records.caveats.append(
            f"The unit on line {line} was taken as watched until {dates.iso(end[latest])}, a date to come."
        )

    age = np.maximum(end - start, 0)
    failed = states != State.RUNNING
    lower = np.where(states == State.FOUND_FAILED, 0, age)
    upper = np.where(failed, age, np.inf)
    if {Role.FAILURE_DATE, Role.RUNNING_DATE} <= days.keys() and roles.shows(columns[Role.FAILURE_DATE], _FOUND):
        lower = np.where(failed, np.clip(np.nan_to_num(days[Role.RUNNING_DATE] - start), 0, age), lower)
        records.notes.append("a unit failed between its last sight and the date when it was found failed")
    if at_once := int((upper == 0).sum()):
        upper[upper == 0] = 1
        records.notes.append(f"rows that failed on their first day, taken as failed by day 1: {at_once}")
    entry = np.maximum(np.nan_to_num(days[Role.ENTRY_DATE] - start), 0) if Role.ENTRY_DATE in days else None
    rows = np.flatnonzero(failed | (age > 0))
    if unwatched := age.size - rows.size:
        records.notes.append(f"rows with no time in service yet, which say nothing of life: {unwatched}")
    records.notes.append("ages are in days")
    return [Units(rows, lower[rows], upper[rows], entry=None if entry is None else entry[rows])]


def _take_dates(roles: Roles) -> dict[Role, Column]:
    if roles.was_given(Role.TIME, Role.START, Role.END):
        raise InputError("ages from dates need dates under both --start and --end, and no --time.")
    roles.require(Role.START_DATE)
    taken = {role: column for role in (Role.START_DATE, Role.ENTRY_DATE, *_ENDS) if (column := roles.take(role))}
    unexplained = [column for column in roles.free if roles.holds_dates(column)]
    if unexplained and not taken.keys() & set(_ENDS):
        raise InputError(f"the date out of service could be {either(unexplained)}. Name it with --end.")
    return taken


def _day(cell: Cell, order: str | None) -> float | None:
    """The day in a cell; nan if it stands for no date, and None if it cannot be read."""
    written = dates.written_date(cell)
    text = shown(cell).lower()
    if text in OPEN_END or text in _NO_DATE or (written is None and _says_running(code(cell))):
        return np.nan
    day = dates.serial_day(cell) if written is None else written.day(order or "ymd")
    return np.nan if day is not None and _stands_for_none(day) else day


def _says_running(word: str) -> bool:
    return word in _TO_DATE or (state_named(word) is State.RUNNING and word not in _GONE)


def _stands_for_none(day: float) -> bool:
    when = date.fromordinal(min(max(int(day), 1), date.max.toordinal()))
    return int(day) in _EPOCHS or (when.year >= _FAR_YEAR and (when.month, when.day) in ((1, 1), (12, 31)))


def _days(column: Column, order: str | None) -> Floats:
    days = {cell: _day(cell, order) for cell in dict.fromkeys(column.cells)}
    for cell, day in days.items():
        if day is None:
            raise column.complain_of(cell, f"cannot read {quoted(cell)} as a date. Write it as in 2023-12-31.")
    return np.array([days[cell] for cell in column.cells], dtype=float)


def _times_of_day(records: Records, dated: Column) -> Floats | float:
    """The times of day, where they stand in a column of their own just after the dates."""
    after = next((column for column in records.roles.free if column.number == dated.number + 1), None)
    if after is None or not after.values or not records.roles.shows(after, _CLOCK_TIME):
        return 0.0
    clocks = {cell: dates.time_of_day(cell) for cell in set(after.cells)}
    if any(clocks[cell] is None for cell in after.values):
        return 0.0
    records.roles.reserve(after)
    records.notes.append(f"times of day from {after}")
    return np.array([clocks[cell] or 0.0 for cell in after.cells])


def _refuse_failure_after_removal(columns: dict[Role, Column], days: dict[Role, Floats]) -> None:
    if {Role.FAILURE_DATE, Role.END_DATE} <= days.keys():
        columns[Role.FAILURE_DATE].refuse(
            np.floor(days[Role.FAILURE_DATE]) > days[Role.END_DATE],
            f"{{}} comes after the date in {columns[Role.END_DATE]}. If that is not a date out of service, give --end "
            f"none. If it ends the life, give --failures none --status {columns[Role.FAILURE_DATE].number}.",
        )


def _doubt_other_dates(records: Records, days: dict[Role, Floats], end: Floats, order: str | None) -> None:
    """Dates whose name says nothing may start the lives, or end those that are open."""
    roles = records.roles
    start = roles.taken[Role.START_DATE]
    is_open = np.isnan(end)
    for column in roles.free:
        if not roles.holds_dates(column) or roles.shows(column, _CLERICAL):
            continue
        known = {cell: _day(cell, order) or np.nan for cell in set(column.cells)}
        other = np.array([known[cell] for cell in column.cells])
        filled = ~np.isnan(other)
        if not filled.any() or np.any(other < days[Role.START_DATE]) or np.all(other == days[Role.START_DATE]):
            continue
        ends_open_rows = is_open[filled].all()
        may_start = not np.any(other >= end) and roles.strength(start, Role.START_DATE) < Strength.NAMED
        if ends_open_rows and not roles.chosen.keys() & {Role.RUNNING_DATE, Role.END_DATE}:
            raise InputError(
                f"{column} has dates only for units with no other end. If they failed then, put those dates with the "
                f"failures. If they left unfailed, give --suspensions {column.number}, and if they ran on, "
                "--suspensions none."
            )
        if may_start and not ends_open_rows:
            raise InputError(
                f"the date in service could be {either([start, column])}. Give its name or number to --start."
            )
    entry = roles.taken.get(Role.ENTRY_DATE)
    if entry is not None and Role.ENTRY_DATE not in roles.chosen and not roles.shows(entry, _OF_WATCHING):
        records.caveats.append(
            f"Each unit was taken as watched only from its date in {entry}. If it was watched from new, give "
            "--entry none."
        )


def _doubt_survivors(
    records: Records, status: Column | None, days: dict[Role, Floats], states: Floats, order: str | None
) -> None:
    """Say where --as-of may be the wrong end for a unit that did not fail, and where it was passed over."""
    if records.options.as_of is None:
        return
    left = [days[role] for role in (Role.FAILURE_DATE, Role.END_DATE) if role in days]
    stays = (states == State.RUNNING) & np.isnan(np.reshape(left, (-1, states.size))).all(axis=0)
    last_seen = days.get(Role.RUNNING_DATE, np.full(states.size, np.nan))
    if status is not None:
        gone = {cell for cell in status.distinct if code(cell) in _GONE}
        rows = np.flatnonzero(stays & np.isnan(last_seen) & [cell in gone for cell in status.cells])
        if rows.size:
            records.caveats.append(
                f"The unit on line {status.lines[rows[0]]} is {quoted(status.cells[rows[0]])}, but has no end date. "
                f"Such units were taken as running until --as-of, which overstates their ages: {rows.size}."
            )
    seen_earlier = stays & (last_seen < dates.day_given(records.options.as_of, order))
    if seen_earlier.any() and Role.RUNNING_DATE not in records.roles.chosen:
        records.caveats.append(
            f"Units still running were taken as watched until their date in {records.roles.taken[Role.RUNNING_DATE]}. "
            "If every failure up to --as-of is on record, give --suspensions none."
        )


def _out_together(records: Records, removed: Floats, order: str | None) -> Flags:
    """The units whose date out of service is only the day when watching ended, which --as-of must confirm."""
    days, units = np.unique(removed[~np.isnan(removed)], return_counts=True)
    as_of = records.options.as_of
    if not days.size or Role.STATUS in records.roles.chosen or (as_of and dates.day_given(as_of, order) > days[-1]):
        return np.zeros(removed.size, dtype=bool)
    most_before = units[:-1].max(initial=0)
    if np.isnan(removed).any():  # blanks mark the survivors, so it takes more to raise a doubt
        stand_out = units[-1] >= max(_FEWEST_TOGETHER, 2 * most_before)
    else:
        stand_out = as_of is not None or units[-1] >= max(_FEWEST_TOGETHER, most_before + 1)
    if not stand_out:
        return np.zeros(removed.size, dtype=bool)
    if as_of is None:
        raise InputError(
            f"{units[-1]} units end on the last date in {records.roles.taken[Role.END_DATE]}. If they were still "
            f"running then, give --as-of {dates.iso(days[-1])}. If they failed, give --status none."
        )
    records.notes.append(f"rows that end on the day of --as-of, taken as still running: {units[-1]}")
    return np.isin(removed, days[-1:])


def _states(records: Records, status: Column | None, days: dict[Role, Floats], has_end: Flags) -> Floats:
    """The status decides. With none, a unit failed if it has a date of failure, or else a date out of service."""
    columns = records.roles.taken
    if status is not None:
        stated = np.flatnonzero(has_end | ~is_blank(status))  # a unit with no end date needs no status
        states = np.full(has_end.size, float(State.RUNNING))
        states[stated] = records.states(status.select(stated))
        status.refuse((states != State.RUNNING) & ~has_end, "{} is a failure, but the row has no date for it.")
        _doubt_dated_survivors(records, status, days, states)
        return states
    deciding = next((role for role in (Role.FAILURE_DATE, Role.END_DATE) if role in days), None)
    if deciding is None:
        raise InputError("no column says which units failed. Name their dates with --end, or a status with --status.")
    records.notes.append(f"no status: a unit with a date in {columns[deciding]} failed")
    return np.where(np.isnan(days[deciding]), float(State.RUNNING), float(State.FAILED))


def _doubt_dated_survivors(records: Records, status: Column, days: dict[Role, Floats], states: Floats) -> None:
    """Where some survivors have no date of failure, one that has may have failed and been repaired or removed."""
    if Role.FAILURE_DATE not in days or records.options.failed:
        return
    dated = ~np.isnan(days[Role.FAILURE_DATE])
    rows = np.flatnonzero(dated & (states == State.RUNNING))
    if rows.size and not dated.all():
        records.caveats.append(
            f"The unit on line {status.lines[rows[0]]} has a date of failure, but is {quoted(status.cells[rows[0]])}. "
            f"Such units were taken as not failed: {rows.size}. If the dates say which failed, give --status none."
        )


def _closed_at_as_of(
    records: Records, columns: dict[Role, Column], days: dict[Role, Floats], end: Floats, order: str | None
) -> Floats:
    """The ends, with the day when watching ended for each unit that has none."""
    is_open = np.isnan(end)
    if records.options.as_of is None:
        latest = dates.iso(max(np.nanmax(np.append(each, 0)) for each in days.values()))
        columns[Role.START_DATE].refuse(
            is_open,
            "the unit has no end date, so it was still running. Say when watching ended with --as-of YYYY-MM-DD, "
            f"which is no earlier than the file's last date, {latest}.",
        )
        return end
    as_of = dates.day_given(records.options.as_of, order)
    for role, column in columns.items():
        column.refuse(
            np.floor(days[role]) > as_of,
            f"{{}} is after --as-of {dates.iso(as_of)}. Give the date up to which every failure was recorded.",
        )
    records.notes.append(f"rows with no end date, still running on {dates.iso(as_of)}: {int(is_open.sum())}")
    return np.where(is_open, as_of, end)


DATES = Layout(_fits, _read, unit="days")
