"""Tables that can be read without error, but probably not as their author meant."""

import re
from collections.abc import Collection, Mapping, Sequence

from numeric.errors import InputError
from numeric.reading.cells import FAILED, RUNNING, Column, code, is_number, is_ticked, listed, shown, state_named

_SUMMARIES = re.compile(r"(grand|sub)?totals?|sum|mean|average|avg|median|std?dev|summe|gesamt|mittelwert|moyenne")
_FOOT = 8  # rows at the end of a table, in which to look for a total
_FEW = 8  # distinct values, up to which a column could be a status whatever its name
_FAILURE = re.compile(r"\b(fail|ausfall|ausgefallen|panne|défaillance|fall[ao]\b|falha|guasto)")
_OUTCOME = re.compile(
    r"\b(reason|result|outcome|mode|cause|disposition|condition|remov|replac|fault|defect|motiv|motif|résultat|estado)"
    r"|grund\b|ursache|ergebnis|befund|zustand"
)
_REMARK = re.compile(r"\b(note|comment|remark|descri|detail)")
_NO_FAILURE = re.compile(
    r"(none|nil|na|n/a|-+|\N{EN DASH}|—|ok|okay|good|intact|pass|passed|pm|nff|keine?r?|aucune?|ningun[oa]|bestanden)$"
    r"|no(t|ne)?(fail|fault|defect)|(scheduled|planned|preventa?t?ive|routine)|still(in|on|ok|work|run)|endof(test|study)"
    r"|test(end|stop|complete)|keinausfall|planmässig|préventi"
)
_REMEDY = "name it with --status, and its codes of failure with --failed. If every unit failed, give --status none."


def check(used: Mapping[str, Column], unused: Sequence[Column], chosen: Collection[str]) -> list[str]:
    """Raise InputError for a total among the data, row numbers in a role, or survivors that would count as failures.

    `chosen` holds the roles that the user has settled. The result is the caveats: doubts too slight for a refusal.
    """
    for column in unused:
        _check_for_total(column)
    for role in ("count", "entry"):
        cells = used[role].cells if role in used and role not in chosen else ()
        if len(cells) > 3 and all(shown(cell) == str(i) for i, cell in enumerate(cells, 1)):
            raise InputError(
                f"{used[role].name} runs 1, 2, 3, …, so it may only number the rows. "
                f"If it does, give --{role} none. If it is the {role}, name it with --{role}."
            )
    if "time" not in used or {"status", "suspensions"} & {*used, *chosen}:
        return []
    if any(isinstance(cell, str) and (cell[-1:] == "+" or cell[:1] == ">") for cell in used["time"].cells):
        return []
    for column in unused:
        if (row := _hint_of_survivors(column)) is not None:
            hint = repr(column.cells[row]) if column.cells[row] else "this blank"
            raise column.complain(
                row, f"{hint} suggests that not every unit failed. If a column says which did, {_REMEDY}"
            )
    doubted = [f"{each.name} ({listed(dict.fromkeys(each.cells))})" for each in unused if _could_be_status(each)]
    if not doubted:
        return []
    return [
        "Every unit was counted as failed, since no status was found. The results are wrong if some were still "
        f"running. If {' or '.join(doubted)} says which, {_REMEDY}"
    ]


def _check_for_total(column: Column) -> None:
    for row in range(len(column.cells))[-_FOOT:]:
        cell = column.cells[row]
        if _SUMMARIES.fullmatch(code(cell)) and column.cells.count(cell) == 1:
            raise column.complain(row, f"{cell!r} marks a summary, which would be read as a unit. Remove the row.")


def _heading(column: Column) -> str:
    return re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", column.name).casefold()


def _names_an_outcome(column: Column) -> bool:
    return bool(_FAILURE.search(_heading(column)) or _OUTCOME.search(_heading(column)))


def _hint_of_survivors(column: Column) -> int | None:
    """A row that says "suspended", or "none" under a name such as "Failure mode", or that lacks the others' mark."""
    codes, heading = column.codes(most=1000), _heading(column)
    of_outcomes = _names_an_outcome(column) or FAILED in map(state_named, codes.values())
    for cell, word in codes.items():
        if state_named(word) == RUNNING and (of_outcomes or len(codes) > 1):
            return column.cells.index(cell)
        if of_outcomes and not _REMARK.search(heading) and _NO_FAILURE.match(word):
            return column.cells.index(cell)
    of_failures = _FAILURE.search(heading) and not _REMARK.search(heading)
    return column.cells.index("") if "" in codes and (of_failures or is_ticked(codes.values())) else None


def _could_be_status(column: Column) -> bool:
    """Whether a column sorts the units into a few kinds, by words or by small codes, or is named like an outcome."""
    codes = column.codes(most=_FEW + 1)
    words = set(codes.values())
    if all(is_number(cell) for cell in codes if cell != ""):
        return (1 < len(words) <= 3 and max(map(len, words)) == 1) or ("" in words and _names_an_outcome(column))
    few = len(codes) <= _FEW and len(codes) < len(column.cells)
    return len(words) > 1 and (few or _names_an_outcome(column))
