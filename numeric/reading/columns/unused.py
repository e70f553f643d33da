"""Doubts about the columns that a layout left unused, any of which might change the fit.

A strong doubt is a refusal, and a slight one a caveat. Naming the role, or `none` for it, settles either.
"""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from numeric.errors import InputError
from numeric.lifedata.data import Flags, Floats
from numeric.reading.cells import statuses
from numeric.reading.cells.column import NO_VALUE, Cell, Column, Indices, either, listed, quoted, shown
from numeric.reading.cells.numbers import is_number, rough_number
from numeric.reading.cells.statuses import State, code
from numeric.reading.columns import signs, vocabulary
from numeric.reading.columns.roles import Roles
from numeric.reading.columns.rules import Role, Strength, rule_for
from numeric.reading.columns.signs import Evidence, worded

_SUMMARIES = re.compile(
    r"(grand|sub)?totals?(returns|claims|failures|units)?|cumulative|"
    r"sum|mean|average|avg|median|std?dev|summe|gesamt|mittelwert|moyenne|totale|итого|合计|合計"
)
_LONGEST_REMARK = 100
_FOOT = 8  # rows at the end of a table, in which to look for a total
_FEW = 8  # distinct values, up to which a column could be a status whatever its name
_ROWS_TRIED = 2000  # in which an entry time would have to come before the time
_MANY_SURVIVORS = 4  # times the most failures in any row
_MAY_COUNT = Role.COUNT, Role.POSSIBLE_COUNT, Role.LOT_SIZE, Role.FAILURES, Role.SUSPENSIONS, Role.RETURNS, Role.AT_RISK
_MAY_BE_AGES = signs.NUMBERS & ~signs.ROW_NUMBERS & ~signs.ZEROS_AND_ONES
_AT_FIRST = worded(f"{vocabulary.AT_FIRST} lower left last_inspect*")
_OF_USE = worded("trunc* from t0 use usage service")
_PERSONS_AGE = worded(vocabulary.AGE) & signs.ADULT_AGES
_OF_FAILURES = worded("fail* ausfall* ausgefallen panne* défaillance* fallo falla falha* guasto")
_OF_OUTCOMES = _OF_FAILURES | worded(
    "reason* result* outcome* mode* cause* disposition* condition* remov* replac* fault* defect* motiv* motif* "
    "résultat* estado* *grund *ursache* *ergebnis* *befund* *zustand*"
)
_OF_REASONS = worded("reason* *grund motiv* motif*")
_FAILURE = re.compile(r"fail(ed|ure)?|ausfall|panne|fall[oa]|falha|guasto")
_UNFAILED = re.compile(
    r"\b((did|has|had) ?n[o']t fail(ed)?|unfailed|no failure|still (running|working))\b", re.IGNORECASE
)
_UNITS_TESTED = re.compile(
    r"\b(?:n ?=|sample size:?) ?(\d+)\b|\b(\d+) \w+ (?:were )?(?:on test|tested)\b", re.IGNORECASE
)
_MULTIPLIER = re.compile(
    r"thousand|million|tausend|millier|\b(tsd|mio|000s?|1,?000s)\b|[x×] ?1[,. ]?000", re.IGNORECASE
)
_UNITS_IN_WORDS = re.compile(r"[x×] ?\d+|\d+ ?[x×]|.*\b\d+ (units|pcs|pieces|items|parts|samples)\b.*", re.IGNORECASE)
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


def refuse_totals(roles: Roles) -> None:
    """Raise InputError for a row such as "Total" at the foot of the data. Sums beyond an empty column stand apart."""
    filled = [column for column in roles.columns if column.name or column.values]
    for place, column in enumerate(filled):
        if column.number > filled[0].number + place:
            break
        for cell in column.cells[-_FOOT:]:
            if is_summary(cell) and column.cells.count(cell) == 1:
                raise column.complain_of(cell, f"{cell!r} marks a summary, which would be read as a unit. Delete it.")


def refuse_mixed_units(unused: Sequence[Column]) -> None:
    """Raise InputError where a column gives the times in more than one unit."""
    for column in unused:
        units = {code(cell).rstrip("s") or "s" for cell in column.values[:_FEW]}
        spelled_out = any(len(unit) > 1 for unit in units)
        if (
            units <= _UNITS.keys()
            and (spelled_out or "unit" in column.name.lower())
            and len({_UNITS[unit] for unit in units}) > 1
        ):
            raise InputError(f"{column} gives more than one unit ({listed(column.values)}). Put every time in one.")


def refuse_multiplied_counts(roles: Roles) -> None:
    """Raise InputError where the name of a column of units says that they are in thousands, or the like."""
    for role in (Role.COUNT, Role.LOT_SIZE, Role.AT_RISK):
        column = roles.taken.get(role)
        if column is not None and _MULTIPLIER.search(f"{column.name} {column.unit}"):
            raise InputError(f"{column} has a multiplier in its name. Give whole numbers of units under a plain name.")


def doubt_counts_in_words(unused: Sequence[Column]) -> list[str]:
    """With no count, a remark such as "50 units" may stand for one."""
    for column in unused:
        for cell in column.distinct:
            if isinstance(cell, str) and _UNITS_IN_WORDS.fullmatch(cell[:_LONGEST_REMARK]):
                return [
                    f"Each row was counted as one unit, though {column} says {quoted(cell)}. If a row stands for more, "
                    "give the numbers in a column 'count'. If not, --count none says so."
                ]
    return []


def doubt_status(roles: Roles, unused: Sequence[Column], failed_rows: Indices, *, all_failed: bool) -> list[str]:
    """With no status, might a column say that some of the units counted as failed were still running?"""
    strict = all_failed or Role.END_DATE in roles.taken  # units are taken out of service for other reasons too
    for column in unused:
        divides_failures = len(column.select(failed_rows).distinct) > 1
        if roles.rules[column].role is Role.YES_OR_NO and (all_failed or (strict and divides_failures)):
            raise InputError(
                f"{column} may say which units failed, and tools disagree on how. If it does, give "
                f"--status {column.number} and, with --failed, the code of a failure among {listed(column.distinct)}. "
                "If every unit failed, give --status none."
            )
    doubted = []
    for column in unused:
        rule = roles.rules[column]
        if rule.role is Role.STRESS or (rule.role, rule.strength) == (Role.IDENTIFIER, Strength.NAMED):
            continue
        if Role.FAILURE_DATE in roles.taken and roles.holds_dates(column):  # a later step, such as the return
            continue
        among_failed = column.select(failed_rows)
        hint = _hint_of_survivors(among_failed)
        if hint is not None and strict:
            what = quoted(hint) if hint != "" else "this blank"
            complaint = f"{what} suggests that not every unit failed. If a column says which did, {_STATUS_REMEDY}"
            raise among_failed.complain_of(hint, complaint)
        divides_failures = roles.rules[column].role is Role.YES_OR_NO and len(among_failed.distinct) > 1
        if hint is not None or divides_failures or (strict and _could_be_status(among_failed)):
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
        if isinstance(cell, str) and _UNFAILED.search(cell):
            return cell
    of_failures = _OF_FAILURES.shows(evidence) and not is_remark
    of_ends = rule_for(evidence).role in (Role.FAILURE_DATE, Role.END_DATE) and bool(column.values)
    if "" in codes and (of_failures or of_ends or statuses.is_ticked(codes.values())):
        return ""
    if _OF_REASONS.shows(evidence) and not of_failures and any(map(_FAILURE.fullmatch, codes.values())):
        # Where "Failure" is one of the reasons, the others are not failures.
        others = [cell for cell, word in codes.items() if states[cell] is None and not _FAILURE.search(word)]
        return others[0] if others else None
    return None


def _could_be_status(column: Column) -> bool:
    """Whether a column sorts the units into a few kinds, by words or by small codes, or is named like an outcome."""
    cells = column.distinct[: _FEW + 1]
    words = {code(cell) for cell in cells}
    of_outcomes = _OF_OUTCOMES.shows(Evidence(column))
    if all(is_number(cell) for cell in cells if cell != ""):
        small_codes = 1 < len(words) <= 3 and all(len(word.lstrip("-")) <= 1 for word in words)
        return small_codes or (of_outcomes and ("" in words or 1 < len(words) <= _FEW))
    few = len(cells) <= _FEW and len(cells) < len(column.cells)
    return len(words) > 1 and (few or of_outcomes or "" in words) and not signs.DATES.shows(Evidence(column))


def doubt_letters(roles: Roles) -> list[str]:
    """Under a name that does not say "status", F and R may be front and rear."""
    status = roles.taken.get(Role.STATUS)
    if status is None or roles.strength(status, Role.STATUS) is not Strength.HINTED:
        return []
    if roles.evidence[status].codes != {"f", "r"}:
        return []
    return [f"The status was taken from {status}: F as failed, and R as running. If it is not, give --status none."]


def doubt_meanings(roles: Roles, unused: Sequence[Column], rows: Indices, failed: Flags) -> list[str]:
    """With a status, does another column say "failed" of its survivors, or "running" of its failures?"""
    for column in unused:
        cells = column.select(rows[:_ROWS_TRIED]).cells
        states = {cell: statuses.state_named(code(cell)) for cell in set(cells)}
        if roles.rules[column].role is Role.STATUS and roles.shows(column, signs.STATUS_WORDS):
            states = {cell: statuses.state_coded(code(cell)) for cell in states}
        worded_rows = [row for row, cell in enumerate(cells) if states[cell] is not None]
        clashes = [row for row in worded_rows if (states[cells[row]] is State.RUNNING) == failed[row]]
        if not clashes:
            continue
        status = roles.taken[Role.STATUS]
        clash = f"{quoted(cells[clashes[0]])} disagrees with the status in {status}"
        if len(clashes) == len(worded_rows) > 1 and Role.STATUS not in roles.chosen:
            remedy = "Name the right column with --status, and its codes of failure with --failed."
            raise column.complain(int(rows[clashes[0]]), f"{clash}. {remedy}")
        return [f"On line {column.lines[rows[clashes[0]]]} of {column}, {clash}, which was followed."]
    return []


def doubt_count(roles: Roles, unused: Sequence[Column], rows: Indices, failed: Flags) -> list[Column]:
    """With no count, the columns that might say how many units each row stands for."""
    doubted = []
    for column in unused:
        rule = roles.rules[column]
        if not roles.shows(column, signs.WHOLE_NUMBERS & ~signs.ZEROS_AND_ONES & ~signs.ROW_NUMBERS):
            continue
        if rule.role is Role.RUNNING_TOTAL:
            raise InputError(
                f"{column} may be a running total of units. If it is, give each row's own number in a column "
                "'count'. If each row is one unit, give --count none."
            )
        values = np.array([rough_number(cell) for cell in column.select(rows[:_ROWS_TRIED]).cells])
        if not (rule.role in _MAY_COUNT or _is_unexplained(roles, column)):
            is_label = (rule.role, rule.strength) == (Role.IDENTIFIER, Strength.WORDED)
            if is_label and roles.shows(column, signs.REPEATS) and _weighs_survivors(values, failed[:_ROWS_TRIED]):
                doubted.append(column)
            continue
        is_named = rule.role is Role.COUNT or (rule.role is Role.POSSIBLE_COUNT and rule.strength > Strength.HINTED)
        if is_named or _weighs_survivors(values, failed[:_ROWS_TRIED]):
            raise InputError(
                f"{column} may be the number of units in each row. If it is, give --count {column.number}. "
                "If each row is one unit, give --count none."
            )
        if not np.array_equal(np.sort(values), np.arange(1, values.size + 1)):  # units numbered, and then sorted
            doubted.append(column)
    return doubted


def doubt_lot_sizes(roles: Roles, unused: Sequence[Column]) -> list[str]:
    """Where the count is of failures alone, the size of each lot shows that its survivors are missing."""
    tallied = Role.END in roles.taken and Role.AT_RISK not in roles.taken
    count = roles.taken.get(Role.COUNT) or (roles.taken.get(Role.FAILURES) if tallied else None)
    sizes = [column for column in unused if roles.rules[column].role in (Role.LOT_SIZE, Role.AT_RISK)]
    if count is None or not sizes:
        return []
    doubt = (
        f"{either(sizes)} may count more units than failed in {count}, and the others have no rows. Give those rows "
        "of their own, as still running: leaving them out would bias the fit."
    )
    if Role.COUNT not in roles.chosen and roles.shows(count, worded(vocabulary.FAILED)):
        raise InputError(f"{doubt} If every unit failed, give --count {count.number}.")
    return [doubt[0].upper() + doubt[1:]]


def refuse_risk_set(roles: Roles, count: Column, unused: Sequence[Column]) -> None:
    """Raise InputError if what was taken for the count falls, row by row, by at least another column's numbers."""
    if not roles.shows(count, signs.WHOLE_NUMBERS):
        return
    falls = -np.diff([rough_number(cell) for cell in count.cells[:_ROWS_TRIED]])
    for column in unused:
        if len(falls) < 2 or not roles.shows(column, signs.WHOLE_NUMBERS & ~signs.ROW_NUMBERS):
            continue
        failures = np.array([rough_number(cell) for cell in column.cells[: len(falls)]])
        if failures.any() and (falls >= failures).all():
            raise InputError(
                f"{count} counts down as the units at risk in a life table do. If it is that, give --at-risk "
                f"{count.number} --failures {column.number}. If each row has so many units, give "
                f"--count {count.number}."
            )


def _weighs_survivors(values: Floats, failed: Flags) -> bool:
    """Whether these are small for the failures, and many for a few survivors, as in a test that was stopped."""
    if not failed.any() or not 0 < (~failed).sum() <= _FEW or values[failed].min() > signs.FEW_UNITS:
        return False
    return bool(values[~failed].max() >= _MANY_SURVIVORS * values[failed].max())


def doubt_entry(roles: Roles, unused: Sequence[Column], rows: Indices, times: Floats) -> list[Column]:
    """With no entry, the columns that might give the age at which each unit was first watched."""
    doubted = []
    for column in unused:
        rule = roles.rules[column]
        if rule.role not in (Role.TIME, Role.START) or not roles.shows(column, _MAY_BE_AGES):
            continue
        ages = np.array([rough_number(cell or "0") for cell in column.select(rows[:_ROWS_TRIED]).cells])
        before = (ages >= 0) & (ages < times[:_ROWS_TRIED])
        is_age = rule.strength > Strength.FALLBACK or roles.shows(column, _OF_USE)
        is_named = is_age and roles.shows(column, _AT_FIRST & ~_PERSONS_AGE)
        if not ages.any() or not before.all():
            if is_named:
                doubted.append(column)
            continue
        if is_named and not roles.candidates(Role.END):
            raise InputError(
                f"{column} may be the age at which watching began. If it is, give --entry {column.number}. If each "
                "unit failed between two ages, give --start and --end. If the life is the difference of two readings, "
                "put that in a column. Otherwise give --entry none."
            )
        if rule.strength is not Strength.SIDE or roles.shows(column, worded(vocabulary.AGE)):
            doubted.append(column)
    return doubted


def caveats_on(counts: Sequence[Column], entries: Sequence[Column]) -> list[str]:
    """A caveat for the columns that might be a count, for those that might be an entry, and for those in both."""
    both = [column for column in counts if column in entries]
    counts = [column for column in counts if column not in both]
    entries = [column for column in entries if column not in both]
    caveats = []
    if both:
        caveats.append(
            f"Each row was taken as one unit, watched from new. If {either(both)} is the number of units in the row, "
            "name it with --count, and if it is the age at which watching began, with --entry. Otherwise "
            "--count none --entry none says so."
        )
    if counts:
        caveats.append(
            f"Each row was counted as one unit. If {either(counts)} is the number of units in the row, name it with "
            "--count. If not, --count none says so."
        )
    if entries:
        caveats.append(
            f"Each unit was taken as watched from new. If {either(entries)} is the age at which watching began, name "
            "it with --entry. If not, --entry none says so."
        )
    return caveats


def doubt_remarks(remarks: Sequence[str], units: float) -> list[str]:
    """Where every unit failed, a title or a comment may tell of the others."""
    return [
        f"The file says {remark.lstrip('# ')[:_LONGEST_REMARK]!r}, and its table has only failures. The results are "
        "wrong unless every unit still running has a row, as in 1000+."
        for remark in remarks
        if statuses.tells_of_survivors(remark) or _units_tested(remark) > units
    ][:1]


def _units_tested(remark: str) -> float:
    """The number in a remark such as "n = 20" or "20 pumps on test", or else 0."""
    found = _UNITS_TESTED.search(remark)
    return float(found[1] or found[2]) if found else 0


def doubt_repeats(roles: Roles, unused: Sequence[Column]) -> list[str]:
    """A serial number that comes twice may be one machine, repaired, whose times are not separate lives."""
    for column in unused:
        if roles.shows(column, worded("serial* s_n sn vin seriennummer")):
            rows = Counter(cell for cell in column.cells if shown(cell).lower() not in NO_VALUE)
            if repeated := [cell for cell, number in rows.items() if number > 1]:
                return [
                    f"{listed(repeated)} comes more than once in {column}. Each row was taken as a life of its own, "
                    "which is wrong for a repeated record, or for a unit that was repaired and kept its age."
                ]
    return []


def _is_unexplained(roles: Roles, column: Column) -> bool:
    rule = roles.rules[column]
    return rule.role is Role.TIME and rule.strength is Strength.FALLBACK


def _with_cells(columns: Sequence[Column]) -> str:
    return " or ".join(f"{column} ({listed(column.distinct)})" for column in columns[:_FEW])
