"""A time for each unit, with or without a status."""

import numpy as np

from numeric.errors import InputError
from numeric.reading.cells.column import Column, either, listed
from numeric.reading.cells.statuses import State
from numeric.reading.columns import signs, vocabulary
from numeric.reading.columns.roles import Roles
from numeric.reading.columns.rules import Role, Strength
from numeric.reading.records import Layout, Records, Units

_FEWEST_SUMMED = 4  # 1, 2, 3 and 6 may well be four lives
_CALENDAR = signs.worded_only("week month year quarter period")
_OF_BOTH = signs.worded("suspen* censor*") & signs.worded("or")
_AN_AGE = signs.worded(vocabulary.AGE) & ~signs.worded(vocabulary.LIFE)


def _read(records: Records) -> list[Units]:
    status = records.take_status()
    column = _take_time(records)
    records.roles.take(Role.COUNT)
    records.roles.take(Role.ENTRY)
    times, marked = records.times(column)
    if status is None:
        states = np.where(marked, State.RUNNING, State.FAILED)
        marks = "a time marked + or > is a unit still running"
        if not marked.any() and Role.STATUS not in records.roles.chosen and records.roles.shows(column, _OF_BOTH):
            raise InputError(
                f"{column} is named as if some units did not fail, and no column says which. Mark those, as in 120+. "
                "If every unit failed, give --status none."
            )
        records.notes.append(marks if marked.any() else "no status: every unit failed")
    else:
        states = records.states(status)
        column.refuse(marked & (states != State.RUNNING), "{} marks a survivor, but its status is a failure.")
    if times.size > _FEWEST_SUMMED and np.isclose(times[-1], times[:-1].sum(), rtol=1e-9, atol=0):
        records.caveats.append(
            f"The time on line {column.lines[-1]} is the sum of the others. It was read as a unit: delete it if it "
            "is a total."
        )
    lower = np.where(states == State.FOUND_FAILED, 0, times)
    upper = np.where(states == State.RUNNING, np.inf, times)
    return [Units(records.rows, lower, upper)]


def _take_time(records: Records) -> Column:
    roles = records.roles
    if not roles.candidates(Role.TIME):
        column = _only_column(roles)
        if roles.rules[column].role is Role.STRESS:
            records.caveats.append(f"The times were taken from the only column, {column.name!r}, which names a stress.")
        return roles.give(Role.TIME, column)
    if roles.was_given(Role.TIME):
        return roles.require(Role.TIME)
    column = roles.require(Role.TIME)
    if roles.strength(column, Role.TIME) <= Strength.HINTED:
        _refuse_if_it_may_be_a_label(roles, column)
    unexplained = roles.rules[column].strength is Strength.FALLBACK and column.name and len(roles.columns) > 1
    dates = [other for other in roles.free if roles.holds_dates(other)]
    if unexplained and (len(dates) > 1 or roles.shows(column, signs.WHOLE_NUMBERS & ~signs.REPEATS)):
        records.caveats.append(
            f"The times were taken from {column}, the only one that could hold them, though it is not named as a "
            f"time. If that is right, --time {column.number} says so."
        )
    if len(dates) > 1 and roles.shows(column, _AN_AGE & signs.ADULT_AGES):
        raise InputError(
            f"the ages could be in {column}, or between the dates in {either(dates)}. For the first, give "
            f"--time {column.number}. For the days between two dates, name them with --start and --end."
        )
    rivals = [
        other
        for other in roles.candidates(Role.TIME)
        if roles.strength(other, Role.TIME) >= Strength.HINTED and not roles.shows(other, _CALENDAR)
    ]
    if roles.shows(column, _AN_AGE):
        rivals = roles.candidates(Role.TIME)
    if rivals:
        records.caveats.append(f"The times were taken from {column}. If they are in {either(rivals)}, give --time.")
    return column


def _refuse_if_it_may_be_a_label(roles: Roles, column: Column) -> None:
    """Numbers that no name vouches for may only number the rows, or be the serial numbers in a table of dates."""
    others = [other for other in roles.free if other.values]
    dated = any(roles.rules[other].role is Role.DATE or roles.holds_dates(other) for other in others)
    unnamed = roles.strength(column, Role.TIME) is Strength.FALLBACK
    in_company = bool(others or roles.taken.keys() - {Role.TIME})
    serials = bool(column.name) and roles.shows(column, signs.SERIAL_NUMBERS)
    numbered = unnamed and in_company and (serials or roles.shows(column, signs.ROW_NUMBERS))
    counted = roles.candidates(Role.COUNT)
    if (numbered and not counted) or (dated and roles.shows(column, signs.WHOLE_NUMBERS)):
        raise InputError(
            f"{column} ({listed(column.distinct[:3])}) is not named as a time, and may be a label. If it is the "
            f"time, give --time {column.number}. Ages can also come from two columns of dates, with --start and --end."
        )


def _only_column(roles: Roles) -> Column:
    """A table of one column holds the times, whatever they measure, unless it plainly holds something else."""
    filled = [column for column in roles.columns if column.values]
    free = [column for column in roles.free if column.values]
    if len(filled) <= 1 and roles.free and Role.TIME not in roles.chosen:
        column = (free or roles.free)[0]
        if roles.shows(column, signs.DATES):
            raise column.complain(0, "one date gives no age. Add the other date of each unit, or give the ages.")
        if not roles.shows(column, signs.worded(f"{vocabulary.IDENTIFIER} {vocabulary.COUNT}") | signs.ROW_NUMBERS):
            return column
    if not any(roles.shows(column, signs.NUMBERS | signs.DATES | signs.MONTHS) for column in filled):
        raise InputError("no column holds numbers. Check the separator, or name the column of times with --time.")
    kinds = {column: role for role, column in roles.taken.items()}
    seen = [f"{column} ({kinds.get(column, roles.rules[column].role)})" for column in filled[:12]]
    raise InputError(
        f"no column is plainly the time. It has {', '.join(seen)}. Name the time with --time, or the dates in and "
        "out of service with --start and --end. A date needs its day, as in 2023-12-31."
    )


TIMES = Layout(fits=lambda records: True, read=_read)
