"""Doubts about the columns that a layout left unused, any of which might change the fit.

A strong doubt is a refusal, and a slight one a caveat. Naming the role, or `none` for it, settles either.
"""

import re
from collections.abc import Sequence

import numpy as np

from numeric.errors import InputError
from numeric.lifedata.data import Floats
from numeric.reading.cells import statuses
from numeric.reading.cells.column import Cell, Column, Indices, either, listed, quoted
from numeric.reading.cells.numbers import is_number, rough_number
from numeric.reading.cells.statuses import State, code
from numeric.reading.columns import signs, vocabulary
from numeric.reading.columns.roles import Roles
from numeric.reading.columns.rules import Role, Strength
from numeric.reading.columns.signs import Evidence, worded

_SUMMARIES = re.compile(
    r"(grand|sub)?totals?|sum|mean|average|avg|median|std?dev|summe|gesamt|mittelwert|moyenne|totale|итого|合计|合計"
)
_FOOT = 8  # rows at the end of a table, in which to look for a total
_FEW = 8  # distinct values, up to which a column could be a status whatever its name
_ROWS_TRIED = 2000  # in which an entry time would have to come before the time
_OF_FAILURES = worded("fail* ausfall* ausgefallen panne* défaillance* fallo falla falha* guasto")
_OF_OUTCOMES = _OF_FAILURES | worded(
    "reason* result* outcome* mode* cause* disposition* condition* remov* replac* fault* defect* motiv* motif* "
    "résultat* estado* *grund *ursache* *ergebnis* *befund* *zustand*"
)
_OF_REMARKS = worded("note* comment* remark* descri* detail*")
_SPELLINGS = (
    "h hr hour",
    "s sec second",
    "min minute",
    "d day",
    "wk week",
    "mo month",
    "yr year",
    "mi mile",
    "km",
    "cycle",
)
_UNITS = {spelling: spellings for spellings in _SPELLINGS for spelling in spellings.split()}
_STATUS_REMEDY = (
    "name it with --status, and its codes of failure with --failed. If every unit failed, give --status none."
)


def is_summary(cell: Cell) -> bool:
    return _SUMMARIES.fullmatch(code(cell)) is not None


def refuse_misleading_rows(unused: Sequence[Column]) -> None:
    """Raise InputError for a total among the data, and for times in more than one unit."""
    for column in unused:
        for cell in column.cells[-_FOOT:]:
            if is_summary(cell) and column.cells.count(cell) == 1:
                raise column.complain_of(cell, f"{cell!r} marks a summary, which would be read as a unit. Delete it.")
        units = {code(cell).rstrip("s") or "s" for cell in column.values[:_FEW]}
        spelled_out = any(len(unit) > 1 for unit in units)
        if (
            units <= _UNITS.keys()
            and (spelled_out or "unit" in column.name.lower())
            and len({_UNITS[unit] for unit in units}) > 1
        ):
            raise InputError(f"{column} gives more than one unit ({listed(column.values)}). Put every time in one.")


def doubt_status(roles: Roles, unused: Sequence[Column], failed_rows: Indices, *, all_failed: bool) -> list[str]:
    """With no status, might a column say that some of the units counted as failed were still running?"""
    for column in unused:
        if all_failed and roles.rules[column].role is Role.YES_OR_NO:
            raise InputError(
                f"{column} may say which units failed, and tools disagree on how. If it does, give "
                f"--status {column.number} and, with --failed, the code of a failure among {listed(column.distinct)}. "
                "If every unit failed, give --status none."
            )
    doubted = []
    for column in unused:
        if roles.rules[column].role is Role.STRESS:
            continue
        among_failed = column.select(failed_rows)
        hint = _hint_of_survivors(among_failed)
        if hint is not None and all_failed:
            what = quoted(hint) if hint != "" else "this blank"
            complaint = f"{what} suggests that not every unit failed. If a column says which did, {_STATUS_REMEDY}"
            raise among_failed.complain_of(hint, complaint)
        divides_failures = roles.rules[column].role is Role.YES_OR_NO and len(among_failed.distinct) > 1
        if hint is not None or divides_failures or (all_failed and _could_be_status(among_failed)):
            doubted.append(among_failed)
    if not doubted:
        return []
    who = "Every unit" if all_failed else "Every unit that was not marked as running"
    return [
        f"{who} was counted as failed, since no status was found. The results are wrong if some were still "
        f"running. If {_with_cells(doubted)} says which, {_STATUS_REMEDY}"
    ]


def _hint_of_survivors(column: Column) -> Cell | None:
    """A cell that says "suspended", or "none" under a name such as "Failure mode", or that lacks the others' mark."""
    evidence = Evidence(column)
    codes = {cell: code(cell) for cell in column.distinct}
    states = {cell: statuses.state_named(word) for cell, word in codes.items()}
    of_outcomes = _OF_OUTCOMES.shows(evidence) or State.FAILED in states.values()
    is_remark = _OF_REMARKS.shows(evidence)
    for cell, word in codes.items():
        if states[cell] is State.RUNNING and (of_outcomes or len(codes) > 1):
            return cell
        if of_outcomes and not is_remark and statuses.denies_failure(word):
            return cell
    of_failures = _OF_FAILURES.shows(evidence) and not is_remark
    if "" in codes and (of_failures or statuses.is_ticked(codes.values())):
        return ""
    return None


def _could_be_status(column: Column) -> bool:
    """Whether a column sorts the units into a few kinds, by words or by small codes, or is named like an outcome."""
    cells = column.distinct[: _FEW + 1]
    words = {code(cell) for cell in cells}
    of_outcomes = _OF_OUTCOMES.shows(Evidence(column))
    if all(is_number(cell) for cell in cells if cell != ""):
        small_codes = 1 < len(words) <= 3 and all(len(word.lstrip("-")) <= 1 for word in words)
        return small_codes or ("" in words and of_outcomes)
    few = len(cells) <= _FEW and len(cells) < len(column.cells)
    return len(words) > 1 and (few or of_outcomes) and not signs.DATES.shows(Evidence(column))


def doubt_count(roles: Roles, unused: Sequence[Column]) -> list[str]:
    """With no count, might a column say how many units each row stands for?"""
    doubted = []
    for column in unused:
        role = roles.rules[column].role
        if not roles.shows(column, signs.WHOLE_NUMBERS & ~signs.ZEROS_AND_ONES & ~signs.ROW_NUMBERS):
            continue
        if role in (Role.POSSIBLE_COUNT, Role.COUNT):
            raise InputError(
                f"{column} may be the number of units in each row. If it is, give --count {column.number}. "
                "If each row is one unit, give --count none."
            )
        if _is_unexplained(roles, column) or role in (Role.LOT_SIZE, Role.FAILURES, Role.SUSPENSIONS, Role.RETURNS):
            doubted.append(column)
    if not doubted:
        return []
    return [
        f"Each row was counted as one unit. If {either(doubted)} is the number of units in the row, name it with "
        "--count. If not, --count none says so."
    ]


def doubt_entry(roles: Roles, unused: Sequence[Column], rows: Indices, times: Floats) -> list[str]:
    """With no entry, might a column give the age at which each unit was first watched?"""
    doubted = []
    for column in unused:
        role = roles.rules[column].role
        if role not in (Role.TIME, Role.START) or not roles.shows(column, signs.NUMBERS & ~signs.ROW_NUMBERS):
            continue
        ages = np.array([rough_number(cell or "0") for cell in column.select(rows[:_ROWS_TRIED]).cells])
        if not ages.any() or not np.all((ages >= 0) & (ages < times[:_ROWS_TRIED])):
            continue
        if role is Role.START and len(column.name) > 1 and not roles.candidates(Role.END):
            raise InputError(
                f"{column} may be the age at which watching began. If it is, give --entry {column.number}. If each "
                "unit failed between two ages, give --start and --end. If it is neither, give --entry none."
            )
        if roles.rules[column].strength is not Strength.SIDE or roles.shows(column, worded(vocabulary.AGE)):
            doubted.append(column)
    if not doubted:
        return []
    return [
        f"Each unit was taken as watched from new. If {either(doubted)} is the age at which watching began, name it "
        "with --entry. If not, --entry none says so."
    ]


def _is_unexplained(roles: Roles, column: Column) -> bool:
    rule = roles.rules[column]
    return rule.role is Role.TIME and rule.strength is Strength.FALLBACK


def _with_cells(columns: Sequence[Column]) -> str:
    return " or ".join(f"{column} ({listed(column.distinct)})" for column in columns[:_FEW])
