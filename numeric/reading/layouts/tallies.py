"""How many units failed and how many were suspended, at each time or within each interval."""

import numpy as np

from numeric.errors import InputError
from numeric.reading.cells.column import Column
from numeric.reading.columns import signs
from numeric.reading.columns.roles import Roles
from numeric.reading.columns.rules import Role, Strength
from numeric.reading.layouts.intervals import bounds, has_intervals, take_intervals
from numeric.reading.layouts.side_by_side import has_times_on_both_sides
from numeric.reading.records import Layout, Records, Units, refuse_status

_SIDES = Role.FAILURES, Role.SUSPENSIONS
_LEFT = signs.worded("surviv* running")
_FEWEST_ROWS = 3  # in which a fall is more than chance


def _fits(records: Records) -> bool:
    roles = records.roles
    if roles.was_given(Role.STATUS) or records.modes is not None or has_times_on_both_sides(roles):
        return False
    failures, suspensions = (_tallies(roles, side) for side in _SIDES)
    if not (failures and suspensions) and not any(roles.has(side) for side in _SIDES):
        return False
    if has_intervals(roles):
        return failures
    times = [column for column in roles.candidates(Role.TIME) if roles.strength(column, Role.TIME) >= Strength.HINTED]
    return any(failures or column not in roles.candidates(Role.FAILURES) for column in times)


def _tallies(roles: Roles, side: Role) -> bool:
    """Whether a column could count this side. "Failure time" could not."""
    return roles.was_given(side) or any(roles.rules[column].role is not Role.TIME for column in roles.candidates(side))


def _read(records: Records) -> list[Units]:
    roles = records.roles
    in_intervals = has_intervals(roles)
    if in_intervals:
        take_intervals(roles)
    else:
        roles.take(Role.TIME)
    failures, suspensions = (roles.take(side) for side in _SIDES)
    refuse_status(records, "a column of failures or suspensions")
    if failures is None or (suspensions is None and not in_intervals):
        raise InputError(
            f"{failures or suspensions} stands alone beside the times. If it is a status, give --status and "
            "--failed; if it is the number of units that failed, and no unit survived, give --count; if neither, give "
            "--failures none --suspensions none. A life table needs its units at risk: --at-risk."
        )
    roles.take(Role.ENTRY)
    if in_intervals:
        lower, upper = bounds(records, records.rows)
    else:
        lower, marked = records.times(roles.taken[Role.TIME])
        upper = np.where(marked, np.inf, lower)
    records.notes.append("failures and suspensions are numbers of units")
    units = [Units(records.rows, lower, upper, records.tally(failures))]
    if suspensions is not None:
        _refuse_running_survivors(records, failures, suspensions)
        last_seen = np.where(np.isinf(upper), lower, upper)
        units.append(Units(records.rows, last_seen, np.full(lower.size, np.inf), records.tally(suspensions)))
    return units


def _refuse_running_survivors(records: Records, failures: Column, suspensions: Column) -> None:
    """The units that are left after each row are not suspensions, and would be counted again in every row."""
    failed, left = records.tally(failures), records.tally(suspensions)
    if left.size < _FEWEST_ROWS or records.roles.was_given(Role.SUSPENSIONS) or not left[:-1].all():
        return
    lost = left[:-1] - failed[1:] - left[1:]
    if not lost.any() or (np.all(lost >= 0) and records.roles.shows(suspensions, _LEFT)):
        raise InputError(
            f"{suspensions} may be the units that are left after each row. If so, add the failures to it, and call "
            f"it 'At risk'. If it counts the units that were taken out at that time, give --suspensions "
            f"{suspensions.number}."
        )


TALLIES = Layout(_fits, _read, row_is_one_unit=False)
