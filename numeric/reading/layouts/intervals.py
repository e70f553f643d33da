"""The two ages between which each unit failed. An open end is a unit still running."""

import numpy as np

from numeric.errors import InputError
from numeric.lifedata.data import Floats
from numeric.reading.cells.column import OPEN_END, Indices
from numeric.reading.cells.statuses import State
from numeric.reading.columns import signs, vocabulary
from numeric.reading.columns.roles import Roles
from numeric.reading.columns.rules import Role, Strength
from numeric.reading.records import Layout, Records, Units

_BARE = signs.named("start begin from end stop to")


def has_intervals(roles: Roles) -> bool:
    """Whether the ages are intervals. A column named as the time comes first, unless it may be someone's age."""
    if roles.was_given(Role.START, Role.END):
        return True
    if roles.was_given(Role.TIME) or not (roles.has(Role.START) and roles.has(Role.END)):
        return False
    start, end = roles.candidates(Role.START)[0], roles.candidates(Role.END)[0]
    if not roles.has(Role.TIME, Strength.WORDED):
        if all(roles.shows(column, signs.RECENT_SERIAL_DATES & signs.SEVERAL & _BARE) for column in (start, end)):
            raise InputError(
                f"{start} and {end} could hold ages, or a spreadsheet's numbers for dates. For ages, give --start "
                f"{start.number} --end {end.number}. For dates, put the word 'date' in both names."
            )
        return True
    time = roles.candidates(Role.TIME)[0]
    if roles.shows(time, signs.worded(vocabulary.AGE)):
        raise InputError(
            f"the ages could be in {time}, or between {start} and {end}. Choose with --time, or with --start and --end."
        )
    return False


def take_intervals(roles: Roles) -> None:
    if roles.was_given(Role.TIME) or not (roles.take(Role.START) and roles.take(Role.END)):
        raise InputError("intervals need both --start and --end, and no --time. For single times, give --time alone.")
    start = roles.taken[Role.START]
    if roles.rules[start].role is Role.DATE:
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


def _read(records: Records) -> list[Units]:
    take_intervals(records.roles)
    status = records.take_status()
    records.roles.take(Role.COUNT)
    records.roles.take(Role.ENTRY)
    start, end = bounds(records, records.rows)
    if status is not None:
        running = records.states(status) == State.RUNNING
        end = np.where(running & (start == end), np.inf, end)
        status.refuse(
            running != np.isinf(end),
            "the status disagrees with the interval, whose end is open only for a unit still running. If the start "
            "is the age at which watching began, name the two columns with --entry and --time.",
        )
    return [Units(records.rows, start, end)]


INTERVALS = Layout(fits=lambda records: has_intervals(records.roles), read=_read)
