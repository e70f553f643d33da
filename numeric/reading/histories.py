"""Units that have several rows, as in a log of inspections."""

import numpy as np

from numeric.errors import InputError
from numeric.reading.cells.column import Indices, quoted
from numeric.reading.columns import vocabulary as say
from numeric.reading.columns.field import Field
from numeric.reading.columns.kinds import Kind
from numeric.reading.columns.roles import Role
from numeric.reading.records import Records, Units

_PAST_CHANCE = 5  # so many rows do not follow an earlier one of their unit in order by chance
_SERIAL = "serial* s_n sn vin seriennummer"


def one_row_a_unit(records: Records, units: Units) -> Units:
    """Each unit's first failure, or else its last sight. Where rows may or may not be one unit's, ask."""
    roles = records.roles
    count = roles.taken.get(Role.COUNT)
    if (count and not count.within(1, 1)) or roles.taken.keys() & {Role.ENTRY, Role.ENTRY_DATE}:
        return units
    if Role.ID in roles.chosen:
        return _ends(records, units, column) if (column := roles.take(Role.ID)) else units
    sights = np.unique(units.ages).size
    for column in roles.of_kind(Kind.IDENTIFIER) + roles.of_kind(Kind.LABEL, Kind.TEXT, Kind.NUMBER):
        is_name = roles.kinds[column] is Kind.IDENTIFIER
        names = len(set(column.cells))
        may_name = is_name or 2 < units.failed.sum() <= names
        may_be_scheduled = units.failed.all() and not column.has_numbers and sights < names
        if names == len(column.cells) or not (may_name or may_be_scheduled):
            continue
        unit = _unit_of_each_row(records, units, column)
        order = np.lexsort((units.ages, unit))
        is_step = np.diff(unit[order]) == 0
        earlier, later = order[:-1][is_step], order[1:][is_step]
        if not earlier.size:
            continue
        ages_rise = np.all(units.ages[earlier] < units.ages[later])
        is_log = ages_rise and not units.failed[earlier].any()
        is_ample = earlier.size >= max(_PAST_CHANCE, unit.size / 3)
        if is_log and is_name and (is_ample or column.says(_SERIAL)):
            return _ends(records, units, roles.give(Role.ID, column))
        accrues = is_ample and np.all(earlier < later) and np.any(np.diff(units.ages) < 0)
        is_metered = ages_rise and any(each.says(f"{say.METERED} {say.CUMULATIVE}") for each in roles.taken.values())
        may_recur = is_name and (accrues or is_metered or column.says(_SERIAL)) and not _start_again(records, column)
        if may_recur or (is_log and (is_name or is_ample)) or (may_be_scheduled and ages_rise and is_ample):
            raise _in_doubt(column, int(units.rows[later[0]]))
    return units


def _in_doubt(column: Field, row: int) -> InputError:
    return column.complain(
        row,
        f"{quoted(column.cells[row])} has more than one row. If they follow one unit up to its first failure, give "
        f"--id {column.number}. If each is a life of its own, give --id none.",
    )


def _unit_of_each_row(records: Records, units: Units, column: Field) -> Indices:
    """A number for each unit. A name may be used again in another group, at another stress, or from another date."""
    keys = [column, records.group, *records.stresses.values(), records.roles.taken.get(Role.START_DATE)]
    seen: dict[object, int] = {}
    names = zip(*(key.cells for key in keys if key is not None), strict=True)
    numbers = np.array([seen.setdefault(name, row) for row, name in enumerate(names)])
    return np.where(column.blank, records.rows, numbers)[units.rows]


def _start_again(records: Records, names: Field) -> bool:
    """Whether the names start again in each lot, or at each stress."""
    lots = [column for column in records.roles.of_kind(Kind.LABEL, Kind.STRESS) if column.has_levels]
    return any(len(set(zip(names.cells, lot.cells, strict=True))) == len(names.cells) for lot in lots)


def _ends(records: Records, units: Units, column: Field) -> Units:
    unit = _unit_of_each_row(records, units, column)
    order = np.lexsort((np.where(units.failed, units.ages, -units.ages), ~units.failed, unit))
    kept = np.sort(order[np.unique(unit[order], return_index=True)[1]])
    records.notes.append(f"{unit.size:,} rows follow {kept.size:,} units, each to its failure or its last row")
    return units.select(kept)
