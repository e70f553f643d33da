"""A life table: for each period, the units at risk at its start and the failures within it.

The others who leave were still running at the period's end.
"""

import re
from dataclasses import replace
from functools import reduce

import numpy as np

from numeric.errors import InputError
from numeric.lifedata.data import Floats
from numeric.reading.cells.column import Indices, shown
from numeric.reading.columns.field import Field
from numeric.reading.columns.roles import Role, Roles
from numeric.reading.layouts.intervals import bounds, has_intervals, take_intervals
from numeric.reading.records import Layout, Records, Units

_RANGE = re.compile(r"[(\[]?\s*(?P<start>\d[\d.,]*)\s*(?:\+|(?:-|–|to|,\s|;)\s*<?\s*(?P<end>\d[\d.,]*))\s*[)\]]?")


def _fits(records: Records) -> bool:
    return records.roles.has(Role.AT_RISK) and not _accounts_for_exact_times(records.roles)


def _accounts_for_exact_times(roles: Roles) -> bool:
    """Whether this is a Kaplan-Meier worksheet, with each unit's failure or suspension at a time of its own."""
    if roles.was_given(Role.AT_RISK) or not roles.has(Role.TIME) or has_intervals(roles):
        return False
    at_risk, times = roles.candidates(Role.AT_RISK)[0], roles.candidates(Role.TIME)[0].numbers
    if not roles.has(Role.FAILURES) and not roles.has(Role.SUSPENSIONS):
        return roles.has(Role.STATUS) or bool(np.all(np.diff(at_risk.numbers) == -1))
    leavers = [column.rough for side in (Role.FAILURES, Role.SUSPENSIONS) for column in roles.candidates(side)[:1]]
    return len(leavers) == 2 and not _is_even(times) and bool(np.nansum(leavers) == at_risk.rough[0])


def _is_even(times: Floats) -> bool:
    steps = np.diff(times)
    return bool(np.allclose(steps, steps[:1]))


def _read(records: Records) -> Units:
    roles = records.roles
    roles.require(Role.AT_RISK)
    roles.require(Role.FAILURES)
    roles.take(Role.SUSPENSIONS)
    column = None
    if has_intervals(roles) and roles.candidates(Role.START) and roles.candidates(Role.END):
        take_intervals(roles)
    else:
        column = _period_column(roles)
    return reduce(Units.followed_by, (_read_one(records, column, rows) for rows in _tables(records)))


def _tables(records: Records) -> list[Indices]:
    """The rows of each table: there is one for each group and each level of stress."""
    keys = [column for column in (records.group, *records.stresses.values()) if column is not None]
    tables: dict[tuple[str, ...], list[int]] = {}
    for row in records.rows:
        tables.setdefault(tuple(shown(key.cells[row]).casefold() for key in keys), []).append(row)
    return [np.array(rows) for rows in tables.values()]


def _read_one(records: Records, periods: Field | None, rows: Indices) -> Units:
    taken = records.roles.taken
    at_risk_column, failures_column = taken[Role.AT_RISK], taken[Role.FAILURES]
    suspensions_column = taken.get(Role.SUSPENSIONS)
    if periods is None:
        rows, start, end = _in_order(taken[Role.START].select(rows), rows, *bounds(records, rows))
    else:
        rows, start, end = _periods(records, periods.select(rows), rows)
    at_risk_column = at_risk_column.select(rows)
    at_risk = records.numbers(at_risk_column)
    failures = records.tally(failures_column.select(rows))
    at_risk_column.refuse(at_risk != np.floor(at_risk), "the units at risk must be a whole number, not {}.")
    at_risk_column.refuse(failures > at_risk, "more units fail in this period than the {} at risk.")
    leavers = at_risk - failures - np.append(at_risk[1:], 0)
    at_risk_column.refuse(
        np.append(False, leavers[:-1] < 0),
        "{} units are at risk, more than were left from the period before. List units that join with their entry ages.",
    )
    if suspensions_column is not None:
        stated = records.tally(suspensions_column.select(rows))
        suspensions_column.select(rows).refuse(
            np.append(stated[:-1] != leavers[:-1], False),
            "{} suspensions and the failures do not account for the fall in the units at risk. Correct one of them.",
        )
    records.notes.append(
        f"a life table, from the period ({start[0]:g}, {end[0]:g}]: units that leave were running at the period's end"
    )
    failed = Units(rows, start, end, failures)
    return failed.followed_by(Units(rows, failed.ages, np.full(rows.size, np.inf), leavers))


def _periods(records: Records, column: Field, rows: Indices) -> tuple[Indices, Floats, Floats]:
    """The rows in order, with the start and end of each one's period."""
    ranges = [_RANGE.fullmatch(shown(cell)) for cell in column.cells]
    if any(each and each["end"] for each in ranges):
        column.refuse(np.array([each is None for each in ranges]), "cannot read {} as a period, such as 0-100.")
        start, end = (replace(column, cells=[each[side] or "" for each in ranges if each]) for side in ("start", "end"))
        ends = np.nan_to_num(records.numbers(end, blanks=frozenset({""})), nan=np.inf)
        return _in_order(column, rows, *_without_gaps(records.numbers(start), ends))
    times = records.numbers(column)
    order = np.argsort(times, kind="stable")
    rows, times, column = rows[order], times[order], column.select(order)
    column.refuse(
        np.append(False, np.diff(times) == 0),
        "the period {} comes twice. For several life tables, name the column that tells them apart with --group.",
    )
    if times[0] == 0 and times.size > 1 and _only_sets_out(records, column, rows):
        rows, times, column = rows[1:], times[1:], column.select(np.arange(1, times.size))
    if times[0] == 0 or Role.START in records.roles.taken:
        return rows, times, _ends_from_starts(column, times)
    if times.size > 2 and _is_even(times) and not np.isclose(times[0], times[1] - times[0]):
        raise column.complain(0, "it is not clear when this first period starts. Give columns `start` and `end`.")
    failures = records.tally(records.roles.taken[Role.FAILURES].select(rows))
    is_sparse = times.size > 2 and np.median(failures) <= 1
    if is_sparse and not _is_even(np.append(0, times)) and Role.END not in records.roles.taken:
        raise InputError(
            f"the times in {column} may end periods, or be those of the failures. For periods, give --end "
            f"{column.number}. Otherwise give the suspensions in a column too, with --at-risk none."
        )
    return rows, np.append(0, times[:-1]), times


def _without_gaps(start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Ranges that name their first and last whole units, as 1-12, 13-24 or 0-99, 100-199 do, as ages."""
    if start.size < 2 or not np.array_equal(np.sort(start)[1:], np.sort(end)[:-1] + 1):
        return start, end
    return (start - 1, end) if start.min() == 1 else (start, end + 1)


def _only_sets_out(records: Records, column: Field, rows: Indices) -> bool:
    """Whether the row at 0 is no period, and only gives the units at the outset. If nothing happens in it, ask."""
    taken = records.roles.taken
    if Role.START in taken:
        return False
    at_risk = records.numbers(taken[Role.AT_RISK].select(rows[:2]))
    is_idle = at_risk[0] == at_risk[1] and not records.tally(taken[Role.FAILURES].select(rows[:1])).any()
    if Role.END in taken and not is_idle:
        raise column.complain(0, "units leave in a period that ends at 0. If these are the starts, give --start.")
    if is_idle and Role.END not in taken:
        raise column.complain(
            0,
            f"no unit leaves in the row at 0, which may be a period or only the outset. If each row's period starts at "
            f"its number, give --start {column.number}, and if it ends there, --end {column.number}.",
        )
    return is_idle


def _period_column(roles: Roles) -> Field:
    for role in (Role.START, Role.END):
        if roles.was_given(role) or (roles.has(role) and not roles.has(Role.TIME)):
            return roles.require(role)
    ranged = [column for column in roles.free if column.values and _RANGE.fullmatch(shown(column.values[0]))]
    if len(ranged) == 1 and not roles.was_given(Role.TIME):
        return roles.give(Role.TIME, ranged[0])
    return roles.require(Role.TIME)


def _ends_from_starts(column: Field, starts: Floats) -> Floats:
    if starts.size < 2 or not _is_even(starts) or starts[0] != 0:
        raise column.complain(-1, "it is not clear when this last period ends. Give columns `start` and `end`.")
    return starts + float(starts[1])


def _in_order(column: Field, rows: Indices, start: Floats, end: Floats) -> tuple[Indices, Floats, Floats]:
    order = np.argsort(start, kind="stable")
    start, end = start[order], end[order]
    column.select(order).refuse(
        start != np.append(0, end[:-1]), "the period {} does not start where the one before ends, or at 0."
    )
    return rows[order], start, end


LIFE_TABLE = Layout(_fits, _read, row_is_one_unit=False)
