"""The times of failures beside the times of suspensions, each perhaps with its own stresses and counts."""

import re
from dataclasses import replace

import numpy as np

from numeric.errors import InputError
from numeric.reading.cells.column import NO_VALUE
from numeric.reading.columns import vocabulary as say
from numeric.reading.columns.field import Field, words_of
from numeric.reading.columns.kinds import DATES, Kind
from numeric.reading.columns.roles import Role, Roles, which_one
from numeric.reading.records import Layout, Records, Units, refuse_status

SIDES = Role.FAILURES, Role.SUSPENSIONS
_COUNTING = f"returns claims {say.COUNT} number num no_of no_failed"
_SIDE_WORD = re.compile(r"fail.*|suspen.*|cens.*|right|running|surviv.*|rc|[fs]|at|of|for")
_REPEAT_MARK = re.compile(r"(\.1|_duplicated_0)$")  # what pandas and Polars add to a name that comes twice
_SMALL_COUNT = 10  # a column of tallies has a number this small, and a column of whole times seldom does


def _fits(records: Records) -> bool:
    roles = records.roles
    if roles.was_given(Role.STATUS) or records.modes is not None:
        return roles.was_given(*SIDES)
    return has_times_on_both_sides(roles) or (any(map(roles.has, SIDES)) and not counts_each_row(roles))


def counts_each_row(roles: Roles) -> bool:
    """Whether the failures, with no suspensions beside them, are no side: a status is there, or they are a count."""
    if roles.was_given(*SIDES) or roles.has(Role.SUSPENSIONS):
        return False
    is_count = any(column.says(say.COUNT) for column in roles.of_kind(Kind.FAILURES))
    return roles.has(Role.STATUS) or (is_count and roles.has(Role.TIME))


def has_times_on_both_sides(roles: Roles) -> bool:
    """Whether the names give each side a column of times, so that any other column of a side counts its units."""
    return not (roles.was_given(Role.TIME) or roles.has(Role.STATUS)) and all(_times(roles, side) for side in SIDES)


def _times(roles: Roles, side: Role) -> Field | None:
    """The one column that is named as the times of this side, if there is one."""
    found = roles.candidates(side)
    if side is Role.SUSPENSIONS and not found and side not in roles.chosen:
        # With no gaps, "Running hours" may be the time of every unit.
        found = [column for column in roles.of_kind(Kind.TIME) if column.says("running current") and "" in column.cells]
    timed = [column for column in found if column.says(say.TIMELY)]
    if not timed and len(found) > 1:
        timed = [column for column in found if not column.says(f"{_COUNTING} no n") and not column.is_binary]
    return timed[0] if len(timed) == 1 else None


def _read(records: Records) -> Units:
    roles = records.roles
    if has_times_on_both_sides(roles):
        for side in SIDES:
            roles.give(side, _times(roles, side) or roles.require(side))
    sides = {side: column for side in SIDES if (column := roles.take(side))}
    refuse_status(records)
    counts = {side: _take_own_count(records, side) for side in sides} if len(sides) == 2 else {}
    if len(sides) == 2:
        _take_twins(records, sides[Role.FAILURES], sides[Role.SUSPENSIONS], list(counts.values()))
    _ask_if_tallies(roles, list(sides.values()))
    records.take_count_and_entry()
    first, *others = (_side(records, side, counts) for side in sides)
    units = first.followed_by(*others) if others else first
    last = list(sides.values())[-1]
    last.refuse(~np.isin(records.rows, units.rows), "the row has neither a failure nor a suspension. Fill one in.")
    if len(sides) == 1 and last.says("survived") and not roles.was_given(*SIDES):
        raise InputError(f"if {last} holds lives, give --time {last.number}, and if none failed, --suspensions.")
    is_full = units.rows.size == 2 * records.rows.size
    if is_full and last.says("censor_time censoring_time cens_time") and not roles.was_given(Role.SUSPENSIONS):
        raise InputError(
            f"each row may be two units, or one whose watching was to end at the time in {last}. For two, give "
            f"--suspensions {last.number}. For one, give its time and its status instead."
        )
    return units


def _side(records: Records, side: Role, counts: dict[Role, Field | None]) -> Units:
    column, count = records.roles.taken[side], counts.get(side)
    is_second = side is Role.SUSPENSIONS
    times, marked = records.times(column, blanks=NO_VALUE)
    companions = {each: ~each.blank for each in (records.twins.values() if is_second else records.twins)}
    companions |= {count: records.tally(count) > 0} if count else {}
    for beside, is_filled in companions.items():
        column.refuse(np.isnan(times) & is_filled, f"the time is missing, though {beside} is filled in.")
    rows = np.flatnonzero(~np.isnan(times))
    upper = np.where(marked | is_second, np.inf, times)
    units = Units(rows, times[rows], upper[rows], second_side=np.full(rows.size, is_second))
    return replace(units, count=records.numbers(count.select(rows))) if count else units


def _ask_if_tallies(roles: Roles, sides: list[Field]) -> None:
    """Whole numbers may be numbers of units: by their name, beside a lot's size, or if they are small."""
    if roles.was_given(*SIDES) or Role.TIME in roles.chosen:
        return
    are_small = all(column.within(0, _SMALL_COUNT) for column in sides) and not sides[0].says(say.TIMELY)
    have_few = any(column.has_numbers and column.numbers.min() <= _SMALL_COUNT for column in sides)
    may_have_ages = roles.of_kind(Kind.NUMBER, Kind.END, Kind.CALENDAR, *DATES)
    may_count = roles.has(Role.LOT_SIZE) or sides[0].says(_COUNTING) or (are_small and roles.free)
    if roles.has(Role.TIME) or (
        all(column.is_whole for column in sides) and (may_count or (have_few and may_have_ages))
    ):
        raise InputError(
            f"{sides[0]} could hold times, or numbers of units. For times, give --time none. For numbers of units, "
            "name their ages with --time, or lay the returns out with a column for each period."
        )


def _take_own_count(records: Records, side: Role) -> Field | None:
    """The column that counts the units of one side, as "Number failed" does beside "Failure time"."""
    roles = records.roles
    found = [column for column in roles.candidates(side) if column in roles.free and not column.says(say.TIMELY)]
    if not found or Role.COUNT in roles.chosen:
        return None
    if len(found) > 1:
        raise which_one(Role.COUNT, found)
    records.notes.append(f"count of the {side} from {found[0]}")
    return roles.reserve(found[0])


def _take_twins(records: Records, failures: Field, suspensions: Field, counts: list[Field | None]) -> None:
    """For each stress, label, count or entry of the failures, the column that gives the same for the suspensions."""
    roles = records.roles
    others = [each for each in roles.columns if each not in (failures, suspensions, *counts)]
    apart = suspensions.number - failures.number
    for pair in _pairs([each for each in others if each.name or each.values], abs(apart)):
        # Their names say which is whose, or else they stand in the order of the times.
        first, second = sorted(pair, key=lambda column: (_leaning(column), column.number * apart))
        for role in (Role.COUNT, Role.ENTRY):
            if set(pair).intersection(roles.contenders(role)):
                roles.give(role, first)
        if not set(pair).isdisjoint([*roles.reserved, *roles.taken.values()]):
            records.twins[roles.reserve(first)] = roles.reserve(second)
            records.notes.append(f"for the suspensions, {second} stands in for {first}")
    for stress in set(records.stresses.values()).difference(records.twins, records.twins.values()):
        is_mirrored = any(abs(each.number - stress.number) == abs(apart) and each.has_numbers for each in roles.free)
        if (is_mirrored or _leaning(stress)) and np.any(~failures.blank & ~suspensions.blank):
            raise InputError(
                f"{stress} seems to be the stress of one side only. Give the two sides' columns matching names, such "
                "as 'Failure temp' and 'Suspension temp'."
            )


def _leaning(column: Field) -> int:
    """1 for a name that speaks of suspensions, -1 for one that speaks of failures, and otherwise 0."""
    return 1 if column.says(f"{say.SUSPENDED} s rc") else -column.says(f"{say.FAILED} f")


def _pairs(columns: list[Field], apart: int) -> list[list[Field]]:
    """The columns that share a stem. "Stress 1" and "Stress 2" are a pair only if each has its place by a side."""
    by_stem: dict[str, list[Field]] = {}
    for column in columns:
        by_stem.setdefault(stem_of(column.name), []).append(column)
    numbered: dict[str, list[Field]] = {}
    for stem, found in by_stem.items():
        if len(found) == 1:
            numbered.setdefault(stem.rstrip("12").rstrip("s"), []).append(found[0])
    mirrored = [pair for pair in numbered.values() if pair[-1].number - pair[0].number == apart > 1]
    return [pair for pair in (*by_stem.values(), *mirrored) if len(pair) == 2]


def stem_of(name: str) -> str:
    """A name without the words that say which side it is on: "stress", for "right_censored_stresses"."""
    words = [word for word in words_of(_REPEAT_MARK.sub("", name)) if not _SIDE_WORD.fullmatch(word)]
    return re.sub(r"(es|s)*$", "", "".join(words))


SIDE_BY_SIDE = Layout(_fits, _read)
