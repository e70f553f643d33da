"""The units that a layout found, joined with their counts, entries, stresses and labels into life data."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from numeric.errors import InputError
from numeric.lifedata.data import Floats, LifeData
from numeric.reading.cells.column import NO_VALUE, Column, listed, shown
from numeric.reading.cells.statuses import code, denies_failure
from numeric.reading.columns.rules import Role
from numeric.reading.records import Records, Units

Texts = NDArray[np.object_]

_NO_GROUP = frozenset({"", "-", "--", "–", "—", "n/a", "<na>", "nan", "null", "\\n"})  # "NA" and "none" may be names
_FEWEST_SERIALS = 4  # three labels with a unit each may still be lots
_UNITS_TO_A_LABEL = 1.5  # with fewer on average, the labels name the units themselves


def life_data(records: Records, units: Sequence[Units]) -> LifeData:
    count = np.concatenate([_count(records, each) for each in units])
    if units[0].count is None and (empty := int((count == 0).sum())):
        records.notes.append(f"rows with a count of 0: {empty}")
    covariates = {}
    for name, column in records.stresses.items():
        covariates[name] = np.concatenate([records.numbers(_cells(column, each)) for each in units])
    lines = np.array(records.roles.columns[0].lines)
    return LifeData.from_intervals(
        np.concatenate([each.lower for each in units]),
        np.concatenate([each.upper for each in units]),
        count=count,
        entry=np.concatenate([_entry(records, each) for each in units]),
        covariates=covariates,
        lines=np.concatenate([lines[each.rows] for each in units]),
    )


def size(records: Records, units: Sequence[Units]) -> float:
    """How many units there are."""
    return float(sum(_count(records, each).sum() for each in units))


def groups(records: Records, units: Sequence[Units]) -> Texts | None:
    """The group of each row of the life data."""
    if records.group is None:
        return None
    column, count = _labels(records, units, records.group)
    column.refuse(
        np.array([shown(cell).lower() in _NO_GROUP for cell in column.cells]),
        "the group is blank. Fill it in, with a label such as 'unknown' if need be.",
    )
    labels = _in_one_spelling(records, column)
    _refuse_serial_numbers(column, labels, count, "groups")
    return labels


def modes(records: Records, units: Sequence[Units]) -> Texts | None:
    """The mode of each row of the life data that failed, and "" for the others."""
    if records.modes is None:
        return None
    column, count = _labels(records, units, records.modes)
    failed = np.concatenate([np.isfinite(each.upper[_count(records, each) > 0]) for each in units])
    of_failures = column.select(np.flatnonzero(failed))
    if not records.options.failed or records.roles.taken.get(Role.STATUS) is not records.modes:
        lacking = {
            cell for cell in set(of_failures.cells) if shown(cell).lower() in NO_VALUE or denies_failure(code(cell))
        }
        of_failures.refuse(
            np.array([cell in lacking for cell in of_failures.cells]),
            "the unit failed, and {} is no mode. Give it one, such as 'unknown'.",
        )
    labels = np.full(failed.size, "", dtype=object)
    labels[failed] = _in_one_spelling(records, of_failures)
    of_failures.refuse(labels[failed] == "", "the unit failed, and has no mode. Give it one, such as 'unknown'.")
    _refuse_serial_numbers(of_failures, labels[failed], count[failed], "modes")
    return labels


def _labels(records: Records, units: Sequence[Units], column: Column) -> tuple[Column, Floats]:
    """A column with a cell for each row of the life data, and the count of each."""
    parts = [_cells(column, each) for each in units]
    cells = [cell for part in parts for cell in part.cells]
    lines = [line for part in parts for line in part.lines]
    count = np.concatenate([_count(records, each) for each in units])
    return replace(column, cells=cells, lines=lines).select(np.flatnonzero(count)), count[count > 0]


def _in_one_spelling(records: Records, column: Column) -> Texts:
    """Each label as it is first written, since "Lot A" and "lot  a" are one."""
    first: dict[str, str] = {}
    spellings = {}
    for cell in dict.fromkeys(column.cells):
        text = shown(cell)
        spellings[cell] = first.setdefault(" ".join(text.casefold().split()), text)
        if spellings[cell] != text:
            records.notes.append(f"{text!r} in {column} is taken as {spellings[cell]!r}")
    return np.array([spellings[cell] for cell in column.cells], dtype=object)


def _refuse_serial_numbers(column: Column, labels: Texts, count: Floats, kind: str) -> None:
    distinct = dict.fromkeys(labels)
    if len(distinct) >= _FEWEST_SERIALS and count.sum() < _UNITS_TO_A_LABEL * len(distinct):
        raise InputError(
            f"{column} has {len(distinct):,} different labels for {count.sum():,.0f} units ({listed(distinct)}), "
            f"like serial numbers. The {kind} need a column whose labels repeat."
        )


def _cells(column: Column, units: Units) -> Column:
    return units.twins.get(column, column).select(units.rows)


def _count(records: Records, units: Units) -> Floats:
    if units.count is not None:
        return units.count
    column = records.roles.taken.get(Role.COUNT)
    return np.ones(units.rows.size) if column is None else records.numbers(_cells(column, units))


def _entry(records: Records, units: Units) -> Floats:
    if units.entry is not None:
        return units.entry
    column = records.roles.taken.get(Role.ENTRY)
    if column is None:
        return np.zeros(units.rows.size)
    return np.nan_to_num(records.numbers(_cells(column, units), blanks=frozenset({""})))
