"""The times of failures beside the times of suspensions, each perhaps with its own stresses and counts."""

import re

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
_COUNTING = signs.worded(f"returns claims {vocabulary.COUNT} number_of no_of")
_SIDE_WORD = re.compile(r"fail.*|suspen.*|cens.*|right|running|surviv.*|rc|[fs]|\d|at|of|for")
_SMALL_COUNT = 10  # a column of tallies has a number this small, and a column of whole times seldom does


def _fits(records: Records) -> bool:
    roles = records.roles
    if roles.was_given(Role.STATUS) or records.modes is not None:
        return roles.was_given(Role.FAILURES, Role.SUSPENSIONS)
    return roles.has(Role.FAILURES) or roles.has(Role.SUSPENSIONS)


def _read(records: Records) -> list[Units]:
    roles = records.roles
    failures, suspensions = roles.take(Role.FAILURES), roles.take(Role.SUSPENSIONS)
    refuse_status(records, "a column of failures or suspensions")
    sides = [column for column in (failures, suspensions) if column is not None]
    _refuse_if_tallies(roles, sides)
    twins = _take_twins(records, failures, suspensions) if failures and suspensions else {}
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
        units.append(Units(rows, times[rows], upper[rows], twins=twins if column is suspensions else {}))
    bare = ~np.isin(records.rows, np.concatenate([each.rows for each in units]))
    sides[-1].refuse(bare, "the row has neither a failure nor a suspension. Fill in the time of one.")
    return units


def _refuse_if_tallies(roles: Roles, sides: list[Column]) -> None:
    """Small whole numbers beside what could be a time or a date may be numbers of units."""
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


def _take_twins(records: Records, failures: Column, suspensions: Column) -> dict[Column, Column]:
    """For each stress, label, count or entry of the failures, the column that gives the same for the suspensions."""
    roles = records.roles
    by_stem: dict[str, list[Column]] = {}
    for column in roles.columns:
        if column not in (failures, suspensions) and (column.name or column.values):
            by_stem.setdefault(stem_of(column.name), []).append(column)
    pairs = [_in_order(roles, pair, failures, suspensions) for pair in by_stem.values() if len(pair) == 2]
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


def stem_of(name: str) -> str:
    """A name without the words that say which side it is on: "stress", for "right_censored_stresses"."""
    words = [word for word in words_of(name) if not _SIDE_WORD.fullmatch(word)]
    return re.sub(r"(es|s)*\d?$", "", "".join(words))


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
