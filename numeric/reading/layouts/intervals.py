"""The two ages between which each unit failed. An open end is a unit still running."""

import numpy as np

from numeric.errors import InputError
from numeric.lifedata.data import Floats
from numeric.reading.cells.column import OPEN_END, Indices
from numeric.reading.cells.dates import RECENT_SERIALS
from numeric.reading.cells.statuses import State
from numeric.reading.columns import vocabulary
from numeric.reading.columns.field import has_word
from numeric.reading.columns.kinds import TIMES, Kind
from numeric.reading.columns.roles import Role, Roles
from numeric.reading.records import Layout, Records, Units

_BARE = "start begin from end stop to"
_OF_READINGS = "start begin from"
_ON_SCHEDULE = 0.6  # of the rows: where units are inspected together, there are no more distinct ends or widths


def has_intervals(roles: Roles) -> bool:
    """Whether the ages are intervals. A column named as the time comes first, unless it may be someone's age."""
    if roles.was_given(Role.START, Role.END):
        return True
    if roles.was_given(Role.TIME) or not (roles.has(Role.START) and roles.has(Role.END)):
        return False
    start, end = roles.candidates(Role.START)[0], roles.candidates(Role.END)[0]
    times = roles.of_kind(*TIMES)
    if times and times[0].says(vocabulary.AGE):
        raise InputError(f"{times[0]} may be the life, or someone's age. Give --time, or else --start and --end.")
    if not times and all(
        each.within(*RECENT_SERIALS) and each.values[1:] and each.is_named(_BARE) for each in (start, end)
    ):
        raise InputError(
            f"{start} and {end} could hold ages, or a spreadsheet's numbers for dates. For ages, give --start "
            f"{start.number} --end {end.number}. For dates, put the word 'date' in both names."
        )
    return not times


def take_intervals(roles: Roles) -> None:
    if roles.was_given(Role.TIME) or not (roles.take(Role.START) and roles.take(Role.END)):
        raise InputError("intervals need both --start and --end, and no --time. For single times, give --time alone.")
    start = roles.taken[Role.START]
    if roles.kinds[start] is Kind.CALENDAR:
        raise InputError(
            f"{start} holds years or months of the calendar. Give whole dates, or the ages in a column of times."
        )


def bounds(records: Records, rows: Indices) -> tuple[Floats, Floats]:
    """The start and end of each row's interval, with 0 and inf for open ones."""
    starts, ends = records.roles.taken[Role.START].select(rows), records.roles.taken[Role.END].select(rows)
    start = records.numbers(starts, blanks=OPEN_END)
    end = records.numbers(ends, blanks=OPEN_END)
    starts.refuse(np.isnan(start) & np.isnan(end), "both ends of the interval are open. Give at least one.")
    ends.refuse(end <= 0, "a time must be positive, not {}. For a unit still running, leave the end blank.")
    return np.where(np.isnan(start), 0, start), np.where(np.isnan(end), np.inf, end)


def _read(records: Records) -> Units:
    take_intervals(records.roles)
    status = records.take_status()
    records.take_count_and_entry()
    start, end = bounds(records, records.rows)
    _ask_if_readings(records.roles, start, end)
    if status is not None:
        running = records.states(status) == State.RUNNING
        end = np.where(running & (start == end), np.inf, end)
        status.refuse(
            running != np.isinf(end),
            "the status disagrees with the interval, whose end is open only for a unit still running. If the start "
            "is the age at which watching began, name the two columns with --entry and --time. If the life is the "
            f"difference, give --time {_difference(records.roles)}.",
        )
    return Units(records.rows, start, end)


def _ask_if_readings(roles: Roles, start: Floats, end: Floats) -> None:
    """A start and an end may be a meter's readings, unless something shows that they bound a failure."""
    first, last = roles.taken[Role.START], roles.taken[Role.END]
    is_grouped = Role.COUNT in roles.taken and not roles.taken[Role.COUNT].within(1, 1)
    if roles.was_given(Role.START, Role.END) or is_grouped or not first.says(_OF_READINGS):
        return
    is_closed = np.isfinite(end)
    is_metered = first.says(vocabulary.METERED) or has_word(first.measure, vocabulary.METERED)
    kinds = min(np.unique(end[is_closed]).size, np.unique((end - start)[is_closed]).size)
    if first.is_named(_BARE) and not is_metered and not any(column.values for column in roles.free):
        return
    if np.any(start == end) or not start.any() or not (is_metered or is_closed.all()):
        return
    if kinds > _ON_SCHEDULE * is_closed.sum():
        raise InputError(
            f"{first} and {last} may be readings when each unit's life began and ended. If so, give --time "
            f"{_difference(roles)}. If each unit failed between the two ages, give --start {first.number} --end "
            f"{last.number}. If it was watched from the first, give --entry {first.number} --time {last.number}."
        )


def _difference(roles: Roles) -> str:
    return f"{roles.taken[Role.END].number}-{roles.taken[Role.START].number}"


INTERVALS = Layout(fits=lambda records: has_intervals(records.roles), read=_read)
