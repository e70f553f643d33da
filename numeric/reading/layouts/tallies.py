"""How many units failed and how many were suspended, at each time or within each interval."""

import numpy as np

from numeric.errors import InputError
from numeric.reading.columns.field import Field
from numeric.reading.columns.kinds import TIMES
from numeric.reading.columns.roles import Role, Roles
from numeric.reading.layouts.intervals import bounds, has_intervals, take_intervals
from numeric.reading.layouts.side_by_side import SIDES, counts_each_row, has_times_on_both_sides
from numeric.reading.records import Layout, Records, Units, refuse_status

_FEWEST_ROWS = 3  # in which a fall is more than chance


def _fits(records: Records) -> bool:
    roles = records.roles
    if roles.was_given(Role.STATUS) or records.modes is not None or has_times_on_both_sides(roles):
        return False
    # "Failure time" counts no units, and a lone column of 0 and 1 is a status.
    failures, suspensions = (roles.was_given(side) or _may_count(roles, side) for side in SIDES)
    if not (failures and suspensions) and (counts_each_row(roles) or not any(map(roles.has, SIDES))):
        return False
    if has_intervals(roles):
        return failures
    return roles.has(Role.TIME) and (failures or roles.candidates(Role.TIME)[0] not in roles.candidates(Role.FAILURES))


def _may_count(roles: Roles, side: Role) -> bool:
    return any(roles.kinds[column] not in TIMES for column in roles.candidates(side))


def _read(records: Records) -> Units:
    roles = records.roles
    in_intervals = has_intervals(roles)
    if in_intervals:
        take_intervals(roles)
    else:
        roles.take(Role.TIME)
    failures, suspensions = (roles.take(side) for side in SIDES)
    refuse_status(records)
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
    failed = Units(records.rows, lower, upper, records.tally(failures))
    if suspensions is None:
        return failed
    _refuse_running_survivors(records, failures, suspensions)
    return failed.followed_by(Units(records.rows, failed.ages, np.full(lower.size, np.inf), records.tally(suspensions)))


def _refuse_running_survivors(records: Records, failures: Field, suspensions: Field) -> None:
    """The units that are left after each row are not suspensions, and would be counted again in every row."""
    failed, left = records.tally(failures), records.tally(suspensions)
    if left.size < _FEWEST_ROWS or records.roles.was_given(Role.SUSPENSIONS) or not left[:-1].all():
        return
    lost = left[:-1] - failed[1:] - left[1:]
    if not lost.any() or (np.all(lost >= 0) and suspensions.says("surviv* running")):
        raise InputError(
            f"{suspensions} may be the units that are left after each row. If so, add the failures to it, and call "
            f"it 'At risk'. If it counts the units that were taken out at that time, give --suspensions "
            f"{suspensions.number}."
        )


TALLIES = Layout(_fits, _read, row_is_one_unit=False)
