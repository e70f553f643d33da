"""A time for each unit, with or without a status."""

import numpy as np

from numeric.errors import InputError
from numeric.reading.cells.column import listed, shown
from numeric.reading.cells.statuses import State
from numeric.reading.columns import vocabulary as say
from numeric.reading.columns.field import Field
from numeric.reading.columns.kinds import DATES, TIMES, Kind, may_be_a_persons_age, names_a_life
from numeric.reading.columns.roles import Role, Roles, which_one
from numeric.reading.records import Layout, Records, Units

_THOUSANDS = 1000  # under "N", these are cycles and no count
_SPREAD_OF_SERIALS = 1.25  # the largest over the smallest; lives spread further
_NEUTRAL = "x y t n v1 value values data result results observation observations measurement wert valeur valor"


def _read(records: Records) -> Units:
    roles = records.roles
    status = records.take_status()
    column = roles.require(Role.TIME) if roles.was_given(Role.TIME) else roles.give(Role.TIME, _life(roles))
    records.take_count_and_entry()
    if (count := roles.taken.get(Role.COUNT)) and status is None and Role.COUNT not in roles.chosen:
        _ask_if_at_risk(roles, count)
    times, marked = records.times(column)
    if status is None:
        states = np.where(marked, State.RUNNING, State.FAILED)
        marks = "a time marked + or > is a unit still running"
        records.notes.append(marks if marked.any() else "no status: every unit failed")
    else:
        states = records.states(status)
        column.refuse(marked & (states != State.RUNNING), "{} marks a survivor, but its status is a failure.")
    lower = np.where(states == State.FOUND_FAILED, 0, times)
    upper = np.where(states == State.RUNNING, np.inf, times)
    return Units(records.rows, lower, upper)


def _ask_if_at_risk(roles: Roles, count: Field) -> None:
    """The units at risk fall, row by row, by at least the failures in another column."""
    for column in roles.of_kind(Kind.NUMBER):
        if len(count.cells) > 2 and column.is_whole and np.all(-np.diff(count.rough) >= column.rough[:-1]):
            raise InputError(
                f"{count} counts down as the units at risk in a life table do. If it is that, give --at-risk "
                f"{count.number} --failures {column.number}. Otherwise give --count {count.number}."
            )


def _life(roles: Roles) -> Field:
    """The column that is plainly the life. Otherwise ask."""
    cycles = [each for each in roles.of_kind(Kind.COUNT) if each.is_named("n") and each.within(_THOUSANDS, np.inf)]
    found = roles.contenders(Role.TIME) or cycles or _only_column(roles)
    column = found[0]
    is_persons_age = may_be_a_persons_age(column)
    if len(rivals := roles.candidates(Role.TIME) if is_persons_age else found) > 1:
        raise which_one(Role.TIME, rivals)
    if not _is_plain(roles, column) or (is_persons_age and len(roles.of_kind(*DATES)) > 1):
        raise InputError(
            f"{column} ({listed(column.distinct[:3])}) is not plainly a life, and may be a label or another measure. "
            f"If it is the life, give --time {column.number}. Ages can also come from two columns of dates, with "
            "--start and --end."
        )
    return column


def _is_plain(roles: Roles, column: Field) -> bool:
    """Whether these numbers stand alone, or their name says that they are lives, or else a status vouches for them."""
    kind = roles.kinds[column]
    others = [each for each in roles.columns if each is not column and each.values]
    if not others or not column.has_numbers:
        return True
    has_dates = bool(roles.of_kind(*DATES, Kind.CALENDAR))
    if kind not in TIMES and has_dates and (column.is_whole or kind is Kind.NUMBER):
        return False
    if kind is Kind.NUMBER and not roles.has(Role.COUNT) and _may_be_serials(column):
        return False
    if Role.STATUS in roles.taken or any(shown(cell).endswith("+") for cell in column.values):
        return True
    is_log_of_jobs = any(each.says(say.JOB) for each in others) or (has_dates and column.says("duration dauer"))
    if is_log_of_jobs and column.says_only(say.CLOCKED):
        return False
    return kind is Kind.STRENGTH or names_a_life(column) or column.is_named(_NEUTRAL)


def _may_be_serials(column: Field) -> bool:
    is_unrepeated = column.is_whole and not column.repeats and column.numbers.size > 3
    least = max(_THOUSANDS, column.numbers.max() / _SPREAD_OF_SERIALS)
    return column.numbers_the_rows or (bool(column.name) and is_unrepeated and column.within(least, np.inf))


def _only_column(roles: Roles) -> list[Field]:
    """A table of one column holds the times, whatever they measure, unless it plainly holds something else."""
    filled = [column for column in roles.columns if column.values] or roles.columns[:1]
    if len(filled) == 1 and filled[0] in roles.free and Role.TIME not in roles.chosen:
        column = filled[0]
        if column.has_dates:
            raise column.complain(0, "one date gives no age. Add the other date of each unit, or give the ages.")
        is_label = column.says(f"{say.IDENTIFIER} {say.COUNT}") or column.numbers_the_rows
        if not is_label and roles.kinds[column] not in (Kind.LOGARITHM, Kind.OTHER_TIME):
            return [column]
    if not any(column.has_numbers or roles.kinds[column] in {*DATES, Kind.CALENDAR} for column in filled):
        raise InputError("no column holds numbers. Check the separator, or name the column of times with --time.")
    seen = [f"{column} ({roles.kinds[column]})" for column in filled[:12]]
    raise InputError(
        f"no column is plainly the life. It has {', '.join(seen)}. Name the life with --time, or the dates in and "
        f"out of service with --start and --end. A date needs its day, as in 2023-12-31."
    )


TIMES_ALONE = Layout(fits=lambda records: True, read=_read)
