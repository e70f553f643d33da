"""The times of failures beside the times of suspensions, each perhaps with its own stresses and counts."""

import re
from collections.abc import Collection

import numpy as np

from numeric.errors import InputError
from numeric.reading.cells.column import NO_VALUE, Column, either
from numeric.reading.columns import signs, vocabulary
from numeric.reading.columns.roles import DATE_ROLES, Roles
from numeric.reading.columns.rules import Role, Strength
from numeric.reading.columns.signs import words_of
from numeric.reading.records import Layout, Records, Units, is_blank, refuse_status

_OF_FAILURES = signs.worded(f"{vocabulary.FAILED} f")
_OF_SUSPENSIONS = signs.worded(f"{vocabulary.SUSPENDED} s rc")
_COUNTING = signs.worded(f"returns claims {vocabulary.COUNT} number num no_of no_failed")
_MAY_COUNT = _COUNTING | signs.worded("no n")
_TIMED = signs.worded(f"{vocabulary.TIME} {vocabulary.AGE} {vocabulary.UNITS_OF_TIME} {vocabulary.MORE_UNITS_OF_TIME}")
_END_OF_WATCH = signs.worded("censor_time censoring_time cens_time")
_SO_FAR = signs.worded("running current")
_SIDE_WORD = re.compile(r"fail.*|suspen.*|cens.*|right|running|surviv.*|rc|[fs]|at|of|for")
_REPEAT_MARK = re.compile(r"(\.1|_duplicated_0)$")  # what pandas and Polars add to a name that comes twice
_SMALL_COUNT = 10  # a column of tallies has a number this small, and a column of whole times seldom does


def _fits(records: Records) -> bool:
    roles = records.roles
    if roles.was_given(Role.STATUS) or records.modes is not None:
        return roles.was_given(Role.FAILURES, Role.SUSPENSIONS)
    return roles.has(Role.FAILURES) or roles.has(Role.SUSPENSIONS) or has_times_on_both_sides(roles)


def has_times_on_both_sides(roles: Roles) -> bool:
    """Whether the names give each side a column of times, so that any other column of a side counts its units."""
    if roles.was_given(Role.TIME) or roles.has(Role.STATUS):
        return False
    return all(_named_times(roles, side) for side in (Role.FAILURES, Role.SUSPENSIONS))


def _named_times(roles: Roles, side: Role) -> Column | None:
    """The one column that is named as the times of this side, if there is one."""
    found = roles.candidates(side)
    if side is Role.SUSPENSIONS and not found and side not in roles.chosen:
        # With no gaps, "Running hours" may be the time of every unit.
        found = [column for column in roles.candidates(Role.TIME) if roles.shows(column, _SO_FAR & signs.GAPS)]
    timed = [column for column in found if roles.shows(column, _TIMED)]
    timed = timed or [column for column in found if roles.shows(column, ~_MAY_COUNT & ~signs.ZEROS_AND_ONES)]
    has_own_name = len(timed) == 1 and (roles.shows(timed[0], _TIMED) or len(found) > 1)
    return timed[0] if has_own_name else None


def _take_sides(roles: Roles) -> tuple[Column | None, Column | None]:
    if has_times_on_both_sides(roles):
        for side in (Role.FAILURES, Role.SUSPENSIONS):
            if column := _named_times(roles, side):
                roles.give(side, column)
    return roles.take(Role.FAILURES), roles.take(Role.SUSPENSIONS)


def _take_own_counts(records: Records) -> dict[Column, Column]:
    """For each column of times, the one that counts its units, as "Number failed" does beside "Failure time"."""
    roles = records.roles
    counts: dict[Column, Column] = {}
    if len(roles.taken.keys() & {Role.FAILURES, Role.SUSPENSIONS}) < 2 or Role.COUNT in roles.chosen:
        return counts
    for side in (Role.FAILURES, Role.SUSPENSIONS):
        found = [column for column in roles.free if side in (roles.rules[column].role, roles.rules[column].also)]
        found = [column for column in found if not roles.shows(column, _TIMED)]
        if len(found) > 1:
            raise InputError(f"the count of the {side} could be {either(found)}. Keep one column for it.")
        if found:
            counts[roles.taken[side]] = roles.reserve(found[0])
            records.notes.append(f"count of the {side} from {found[0]}")
    return counts


def _read(records: Records) -> list[Units]:
    roles = records.roles
    failures, suspensions = _take_sides(roles)
    refuse_status(records, "a column of failures or suspensions")
    sides = [column for column in (failures, suspensions) if column is not None]
    _doubt_tallies(records, sides)
    counts = _take_own_counts(records)
    twins = _take_twins(records, failures, suspensions, counts.values()) if failures and suspensions else {}
    roles.take(Role.COUNT)
    roles.take(Role.ENTRY)
    units = []
    for column in sides:
        times, marked = records.times(column, blanks=NO_VALUE)
        rows = np.flatnonzero(~np.isnan(times))
        for of_failures, of_suspensions in twins.items():
            beside = of_suspensions if column is suspensions else of_failures
            column.refuse(np.isnan(times) & ~is_blank(beside), f"the time is missing, though {beside} is filled in.")
        running = marked | (column is suspensions)
        upper = np.where(running, np.inf, times)
        count = None
        if column in counts:
            lost = np.isnan(times) & (records.tally(counts[column]) > 0)
            column.refuse(lost, f"the time is missing, though {counts[column]} is filled in.")
            count = records.numbers(counts[column].select(rows))
        units.append(Units(rows, times[rows], upper[rows], count, twins=twins if column is suspensions else {}))
    bare = ~np.isin(records.rows, np.concatenate([each.rows for each in units]))
    sides[-1].refuse(bare, "the row has neither a failure nor a suspension. Fill in the time of one.")
    if suspensions and not twins and not counts and all(each.rows.size == records.rows.size for each in units):
        _doubt_one_unit_a_row(records, sides)
    return units


def _doubt_one_unit_a_row(records: Records, sides: list[Column]) -> None:
    """With both times in every row, the second may be when that same unit's watching was to end."""
    if (
        len(sides) == 2
        and records.roles.shows(sides[1], _END_OF_WATCH)
        and not records.roles.was_given(Role.SUSPENSIONS)
    ):
        records.caveats.append(
            f"Each row was read as two units: one that failed, and one still running at the time in {sides[1]}. If "
            "a row is one unit, give its time and status instead. Otherwise name that column with --suspensions."
        )


def _doubt_tallies(records: Records, sides: list[Column]) -> None:
    """Small whole numbers beside what could be a time or a date may be numbers of units."""
    roles = records.roles
    if roles.was_given(Role.FAILURES, Role.SUSPENSIONS) or Role.TIME in roles.chosen:
        return
    timed = roles.candidates(Role.TIME) + [column for column in roles.free if roles.rules[column].role in DATE_ROLES]
    named_times = any(roles.strength(column, Role.TIME) >= Strength.HINTED for column in timed)
    whole = all(roles.shows(column, signs.WHOLE_NUMBERS) for column in sides)
    if whole and (roles.has(Role.LOT_SIZE) or roles.shows(sides[0], _COUNTING)):
        raise InputError(
            f"{sides[0]} seems to hold numbers of units, and no column gives their ages. Name the ages with --time, "
            "or lay the returns out with a column for each period. If it holds times, give --time none."
        )
    if named_times or (timed and whole and min(roles.evidence[side].numbers.min() for side in sides) <= _SMALL_COUNT):
        raise InputError(
            f"{sides[0]} could hold times, or numbers of units at the times in {either(timed)}. For times, give "
            "--time none. For numbers of units, name the times with --time."
        )
    small = whole and all(roles.evidence[side].numbers.max() <= _SMALL_COUNT for side in sides)
    if small and len(roles.columns) > len(sides) and not roles.shows(sides[0], _TIMED):
        records.caveats.append(
            f"The numbers in {sides[0]} were read as times. If they count units, the results are wrong: add a column "
            "with their ages. Otherwise --time none says so."
        )


def _take_twins(
    records: Records, failures: Column, suspensions: Column, counts: Collection[Column]
) -> dict[Column, Column]:
    """For each stress, label, count or entry of the failures, the column that gives the same for the suspensions."""
    roles = records.roles
    others = [
        each for each in roles.columns if each not in (failures, suspensions, *counts) and (each.name or each.values)
    ]
    apart = abs(failures.number - suspensions.number)
    pairs = [_in_order(roles, pair, failures, suspensions) for pair in _pairs(others, apart)]
    twins = {}
    for of_failures, of_suspensions in pairs:
        pair = {of_failures, of_suspensions}
        for role in (Role.COUNT, Role.ENTRY):
            if pair & set(roles.contenders(role)):
                roles.give(role, of_failures)
        if pair & {*roles.reserved, *roles.taken.values()}:
            twins[roles.reserve(of_failures)] = roles.reserve(of_suspensions)
            records.notes.append(f"for the suspensions, {of_suspensions} stands in for {of_failures}")
    for name, column in records.stresses.items():
        records.stresses[name] = next((first for first, second in twins.items() if second is column), column)
        if records.stresses[name] not in twins:
            _refuse_if_one_sided(roles, column, failures, suspensions)
    return twins


def _pairs(columns: list[Column], apart: int) -> list[list[Column]]:
    """The columns that share a stem. "Stress 1" and "Stress 2" are a pair only if each has its place by a side."""
    by_stem: dict[str, list[Column]] = {}
    for column in columns:
        by_stem.setdefault(stem_of(column.name), []).append(column)
    numbered: dict[str, list[Column]] = {}
    for stem, found in by_stem.items():
        if len(found) == 1:
            numbered.setdefault(stem.rstrip("12").rstrip("s"), []).append(found[0])
    mirrored = [pair for pair in numbered.values() if pair[-1].number - pair[0].number == apart > 1]
    return [pair for pair in (*by_stem.values(), *mirrored) if len(pair) == 2]


def stem_of(name: str) -> str:
    """A name without the words that say which side it is on: "stress", for "right_censored_stresses"."""
    words = [word for word in words_of(_REPEAT_MARK.sub("", name)) if not _SIDE_WORD.fullmatch(word)]
    return re.sub(r"(es|s)*$", "", "".join(words))


def _in_order(roles: Roles, pair: list[Column], failures: Column, suspensions: Column) -> tuple[Column, Column]:
    """The failures' column and then the suspensions', by their names, or else in the order of the times."""
    first, second = pair
    if roles.shows(first, _OF_SUSPENSIONS) != roles.shows(second, _OF_SUSPENSIONS):
        swapped = roles.shows(first, _OF_SUSPENSIONS)
    elif roles.shows(first, _OF_FAILURES) != roles.shows(second, _OF_FAILURES):
        swapped = roles.shows(second, _OF_FAILURES)
    else:
        swapped = suspensions.number < failures.number
    return (second, first) if swapped else (first, second)


def _refuse_if_one_sided(roles: Roles, stress: Column, failures: Column, suspensions: Column) -> None:
    """A stress with no twin serves both sides, unless its name or its place says that it belongs to one."""
    left, right = sorted([failures.number, suspensions.number])
    mirrors = stress.number + (right - left), stress.number - (right - left)
    mirrored = any(column.number in mirrors and roles.shows(column, signs.NUMBERS) for column in roles.free)
    shares_rows = (~is_blank(failures) & ~is_blank(suspensions)).any()
    if shares_rows and (mirrored or roles.shows(stress, _OF_FAILURES | _OF_SUSPENSIONS)):
        raise InputError(
            f"{stress} seems to be the stress of one side only. Give the two sides' columns matching names, such as "
            "'Failure temp' and 'Suspension temp'."
        )


SIDE_BY_SIDE = Layout(_fits, _read)
