"""The units that a layout found, joined with their counts, entries, stresses and labels into life data."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from numeric.errors import InputError
from numeric.lifedata.data import Floats, LifeData
from numeric.reading.cells.column import NO_VALUE, listed, shown
from numeric.reading.cells.statuses import code, denies_failure
from numeric.reading.columns.field import Field
from numeric.reading.columns.roles import Role
from numeric.reading.records import Records, Units

Texts = NDArray[np.object_]

_NO_GROUP = NO_VALUE - {"na", "none"}  # which may be names
_FEWEST_SERIALS = 4  # three labels with a unit each may still be lots
_UNITS_TO_A_LABEL = 1.5  # with fewer on average, the labels name the units themselves


def completed(records: Records, units: Units) -> Units:
    """The units with their counts and entries, less the rows that have no units or no time in service."""
    count, entry = (records.roles.taken.get(role) for role in (Role.COUNT, Role.ENTRY))
    if units.count is None and count is not None:
        units = replace(units, count=records.numbers(records.cells(count, units)))
        if empty := np.sum(units.count == 0):
            records.notes.append(f"rows with a count of 0: {empty}")
    if units.entry is None and entry is not None:
        ages = records.numbers(records.cells(entry, units), blanks=frozenset({""}))
        units = replace(units, entry=np.nan_to_num(ages))
    is_new = (units.ages == 0) & ~units.failed & (units.counts != 0)
    if is_new.any():
        records.notes.append(f"rows with no time in service yet, which say nothing of life: {is_new.sum()}")
    units = units.select(np.flatnonzero(~is_new & (units.counts != 0)))
    if (at_once := units.rows[units.upper == 0]).size:
        raise InputError(
            f"line {records.roles.columns[0].lines[at_once[0]]}: a time must be positive, not 0. If the unit failed "
            "before it was first checked, give the time of that check, with the status L."
        )
    return units


def life_data(records: Records, units: Units) -> LifeData:
    return LifeData.from_intervals(
        units.lower,
        units.upper,
        count=units.counts,
        entry=0 if units.entry is None else units.entry,
        covariates={name: records.numbers(records.cells(column, units)) for name, column in records.stresses.items()},
        lines=np.array(records.roles.columns[0].lines)[units.rows],
    )


def groups(records: Records, units: Units) -> Texts | None:
    """The group of each row of the life data."""
    if records.group is None:
        return None
    column = records.cells(records.group, units)
    column.refuse(
        np.array([shown(cell).lower() in _NO_GROUP for cell in column.cells]),
        "the group is blank. Fill it in, with a label such as 'unknown' if need be.",
    )
    return _labels(records, column, units.counts, "groups")


def modes(records: Records, units: Units) -> Texts | None:
    """The mode of each row of the life data that failed, and "" for the others."""
    if records.modes is None:
        return None
    column = records.cells(records.modes, units).select(np.flatnonzero(units.failed))
    lacking = {cell for cell in set(column.cells) if shown(cell).lower() in NO_VALUE or denies_failure(code(cell))}
    if records.options.failed and records.roles.taken.get(Role.STATUS) is records.modes:
        lacking = {""}
    is_lacking = np.array([cell in lacking for cell in column.cells])
    column.refuse(is_lacking, "the unit failed, and {} is no mode. Give it one, such as 'unknown'.")
    labels = np.full(units.rows.size, "", dtype=object)
    labels[units.failed] = _labels(records, column, units.counts[units.failed], "modes")
    return labels


def _labels(records: Records, column: Field, counts: Floats, kind: str) -> Texts:
    """Each label as it is first written, since "Lot A" and "lot  a" are one, and so are 50 and 50.0."""
    first: dict[str, str] = {}
    spellings = {}
    is_level = not column.says("version rev* release firmware")  # where 1.1 is not 1.10
    for cell in dict.fromkeys(column.cells):
        text = shown(cell)
        number = re.fullmatch(r"([-+]?\d+)[.,](\d*?)0*", text) if is_level else None
        key = f"{number[1]}.{number[2]}".rstrip(".") if number else " ".join(text.casefold().split())
        spellings[cell] = first.setdefault(key, text)
        if spellings[cell] != text:
            records.notes.append(f"{text!r} in {column} is taken as {spellings[cell]!r}")
    if len(first) >= _FEWEST_SERIALS and counts.sum() < _UNITS_TO_A_LABEL * len(first):
        raise InputError(
            f"{column} has {len(first):,} different labels for {counts.sum():,.0f} units ({listed(first.values())}), "
            f"like serial numbers. The {kind} need a column whose labels repeat."
        )
    return np.array([spellings[cell] for cell in column.cells], dtype=object)
