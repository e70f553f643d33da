"""What no layout took. A column that could change the fit is a question, which naming its role, or `none`, settles."""

import re

import numpy as np

from numeric.errors import InputError
from numeric.reading.cells import statuses
from numeric.reading.cells.column import Cell, folded, listed, quoted, shown
from numeric.reading.cells.durations import UNITS
from numeric.reading.cells.statuses import State, code
from numeric.reading.columns import vocabulary as say
from numeric.reading.columns.field import MOST_LEVELS, Field, has_word
from numeric.reading.columns.kinds import ENDING_DATES, Kind
from numeric.reading.columns.roles import Role, Roles
from numeric.reading.records import Records, Units
from numeric.reading.sources.sheet import STRUCK_OUT

_ROWS_TRIED = 2000  # whose values are set beside their ages
_FEW_UNITS = 3  # some row of a column of counts has no more
_MANY_SURVIVORS = 4  # times the most failures in any row
_MOST_STATES = 3  # that a status in unknown words is taken to have
_LONGEST_REMARK = 100
_KIND_OF_THING = re.compile(r"[abc]|i+|[a-z]{3}[ -~]*|[a-z-]*\d{2,}\w*", re.I)
_TALLIES = Kind.COUNT, Kind.POSSIBLE_COUNT, Kind.RUNNING_TOTAL, Kind.FAILURES, Kind.SUSPENSIONS
_UNITS_TESTED = re.compile(r"\b(?:n ?=|sample size:?) ?(\d+)\b|\b(\d+) \w+ (?:were )?(?:on test|tested)\b", re.I)
_UNITS_IN_WORDS = re.compile(r"[x×] ?\d+|\d+ ?[x×]|.*\b\d+ (units|pcs|pieces|items|parts|samples)\b.*", re.I)
_IF_ALL_FAILED = "If every unit failed, give --status none."


def account_for(records: Records, units: Units, *, row_is_one_unit: bool) -> None:
    """Raise InputError if anything that was not read could change the fit."""
    roles = records.roles
    first = units.select(np.arange(min(units.rows.size, _ROWS_TRIED)))
    for column in [column for column in roles.free if any(column.distinct)]:
        _refuse_mixed_units(column)
        _refuse_exclusions(roles, column)
        kind = roles.kinds[column]
        if not row_is_one_unit:
            _ask_if_another_tally(roles, column, units)
            continue
        if not roles.is_settled(Role.STATUS, Role.SUSPENSIONS):
            _ask_if_status(records, column, units)
        elif Role.STATUS in roles.taken and Role.STATUS not in roles.chosen and not records.options.failed:
            _ask_if_rival_status(roles.taken[Role.STATUS], column.select(first.rows), first)
        if not roles.is_settled(Role.COUNT) and _may_count(roles, column.select(first.rows), kind, first):
            what = "a running total of units" if kind is Kind.RUNNING_TOTAL else "the number of units in each row"
            raise InputError(
                f"{column} ({listed(column.values[:3])}) may tell {what}. If it holds each row's own number, give "
                f"--count {column.number}. If each row is one unit, give --count none."
            )
        is_open = not roles.is_settled(Role.ENTRY, Role.ENTRY_DATE, Role.START) and roles.first_reading is None
        if is_open and _may_be_entry(roles, column.select(first.rows), kind, first):
            time = roles.taken.get(Role.TIME)
            difference = f"If the life is the difference, give --time {time.number}-{column.number}. " if time else ""
            raise InputError(
                f"{column} may be the age at which watching began. If it is, give --entry {column.number}. {difference}"
                "If each unit failed between two ages, give --start and --end. Otherwise give --entry none."
            )
    if units.failed.all() and Role.STATUS not in roles.chosen:
        _ask_for_survivors(records, units)


def pooled_stresses(roles: Roles) -> list[str]:
    """A caveat for units that were tested at several levels of a stress, and are fitted as one."""
    return [
        f"The units are pooled over the levels of {column}, so the fit holds for none of them. Name it as a stress, "
        "or with --group."
        for column in roles.of_kind(Kind.STRESS)
        if column.has_levels and np.ptp(column.numbers) and not column.says(say.MEASURES)
    ][:1]


def _refuse_mixed_units(column: Field) -> None:
    units = {code(cell) for cell in column.values[:MOST_LEVELS]}
    is_plain = column.says("unit units uom") or any(len(unit) > 1 for unit in units)
    if is_plain and units <= UNITS.keys() and len({UNITS[unit] for unit in units}) > 1:
        raise InputError(f"{column} gives more than one unit ({listed(column.values)}). Put every time in one.")


def _refuse_exclusions(roles: Roles, column: Field) -> None:
    if column.says(say.EXCLUSION) and column.has_levels and len(column.codes) > 1 and Role.ID not in roles.chosen:
        raise InputError(f"{column} may mark rows to leave out. Delete those. If every row is a unit, give --id none.")


def _ask_for_survivors(records: Records, units: Units) -> None:
    """Where every unit failed, a title, the size of a lot or the times may tell of units that did not."""
    roles = records.roles
    remedy = f"Units still running need rows of their own, as in 1000+, or the fit is biased. {_IF_ALL_FAILED}"
    for remark in records.preamble:
        tested = _UNITS_TESTED.search(remark)
        if statuses.tells_of_survivors(remark) or (tested and float(tested[1] or tested[2]) > units.counts.sum()):
            raise InputError(f"it says {remark.lstrip('# ')[:_LONGEST_REMARK]!r}, but has only failures. {remedy}")
    for column in roles.of_kind(Kind.LOT_SIZE):
        if not column.says_only("size volume lot batch"):
            raise InputError(f"{column} may count more units than failed. {remedy}")
    if Role.TIME not in roles.taken or roles.is_settled(Role.STATUS, Role.FAILURES):
        return
    time = roles.taken[Role.TIME]
    if time.says(say.SUSPENDED) and time.says("or"):
        raise InputError(f"{time} is named as if some units did not fail, and no column says which. {remedy}")
    if time.says(say.CUMULATIVE) and units.ages.size > _FEW_UNITS and np.all(np.diff(units.ages) > 0):
        raise InputError(
            f"{time} only rises, as over the failures of one system, whose lives are its differences. "
            "If each row is a unit of its own that failed, give --status none."
        )
    for column in roles.of_kind(Kind.NUMBER, Kind.STRESS, Kind.LABEL):
        if _is_a_curve(column, units):
            raise InputError(f"{column} may be a curve against {time}, whose rows are no units. {_IF_ALL_FAILED}")
    *earlier, last = np.bincount(np.unique(units.ages, return_inverse=True)[1], units.counts)
    if len(earlier) > 1 and last >= max(earlier) * (_FEW_UNITS if units.count is None else _MANY_SURVIVORS):
        raise InputError(f"{last:.0f} units end together at {units.ages.max():g}, as when a test is stopped. {remedy}")


def _is_a_curve(column: Field, units: Units) -> bool:
    """Whether fractions only rise or only fall, as shares or on a schedule, and less evenly than ranks do."""
    if not column.has_numbers or column.is_whole or units.count is not None or units.rows.size <= _FEW_UNITS:
        return False
    steps, waits = np.diff(column.rough[units.rows]), np.diff(units.ages)
    is_one_way = np.all(waits > 0) and (np.all(steps > 0) or np.all(steps < 0))
    return bool(is_one_way and np.ptp(steps) > abs(steps.mean()) / 2 and (column.within(0, 1) or not np.ptp(waits)))


def _ask_if_status(records: Records, column: Field, units: Units) -> None:
    """With no status, a column that parts the failed units may be one, unless something says what else it is."""
    roles = records.roles
    kind = roles.kinds[column]
    is_later_step = Role.FAILURE_DATE in roles.taken and roles.holds_dates(column)
    are_marked = not units.failed.all() and Role.END_DATE not in roles.taken  # units come out for other reasons too
    if is_later_step or are_marked or kind in (Kind.STRESS, Kind.IDENTIFIER):
        return
    column = column.select(units.rows[units.failed])
    hint = _hint_of_survivors(column, kind)
    if hint is not None:
        doubt = f"{quoted(hint)} suggests that not every unit failed"
    elif len(column.codes) > 1 and (column.codes <= records.legend(column).keys() or not _is_explained(column, kind)):
        hint, doubt = column.distinct[-1], "nothing shows that this is a mere label, and there is no status"
    else:
        return
    raise column.complain_of(
        hint,
        f"{doubt}. If this column says which units failed, give --status {column.number} and, with --failed, the "
        f"codes of failure among {listed(column.distinct)}. {_IF_ALL_FAILED}",
    )


def _hint_of_survivors(column: Field, kind: Kind) -> Cell | None:
    """A cell that says "suspended", or "none" under a name such as "Failure mode", or that lacks the others' mark."""
    codes = {cell: code(cell) for cell in column.distinct}
    states = {cell: statuses.state_named(word) for cell, word in codes.items()}
    of_outcomes = column.says(f"{say.OUTCOME} {say.MODE}") or State.FAILED in states.values()
    for cell, word in codes.items():
        is_running = states[cell] is State.RUNNING or has_word(word, say.SOUND)
        is_denial = kind is not Kind.REMARK and (statuses.denies_failure(word) or word == "0" != max(column.codes))
        if (is_running and len(codes) > 1) or (of_outcomes and (is_running or is_denial)):
            return cell
        if statuses.says_unfailed(shown(cell)) or cell == STRUCK_OUT:
            return cell
    of_failures = kind in ENDING_DATES or (column.says(say.MODE) and kind is not Kind.REMARK)
    return "" if "" in codes and (of_failures or statuses.is_ticked(codes.values())) else None


def _is_explained(column: Field, kind: Kind) -> bool:
    """Whether the name, or else the values, say what the classes of units are. A status has few classes."""
    phrases = [folded(shown(cell)) for cell in column.values[:MOST_LEVELS]]
    if kind is Kind.REMARK:  # one remark on several rows is a mark, unless it tells how they failed
        is_mark = len(phrases) == 1 and column.cells.count(column.values[0]) > 1
        return not is_mark or has_word(phrases[0], say.DAMAGED)
    are_digits = column.within(-1, 9) and not any(column.numbers % 1) and not column.measure.isalpha()
    is_coded = are_digits or column.says("code flag") or not column.has_numbers
    if kind not in (Kind.TEXT, Kind.NUMBER, Kind.LABEL, Kind.END) or not is_coded or column.says(say.MODE):
        return kind is not Kind.YES_OR_NO
    if column.says(say.OUTCOME):
        return False
    are_many = len(column.codes) > _MOST_STATES and not (kind is Kind.TEXT and "" in column.codes)
    is_side_table = 1 < len(phrases) == np.sum(~column.blank)
    if are_many or is_side_table or not column.has_levels:
        return True
    has_an_f = "f" in column.codes and column.codes.isdisjoint("bcem")
    if has_an_f or any(has_word(phrase, f"{say.FAILURE} broke* dead died ng nok") for phrase in phrases):
        return False
    subject = _subject(column)
    if has_word(subject, say.SORTING):
        return not column.blank.any() and all(map(_names_a_kind, map(shown, column.values)))
    return has_word(subject, say.LABELS) and subject != "code"


def _subject(column: Field) -> str:
    """The word that says what a column holds: "pump" in "Pump type" and "Type of pump", but "end" in "Test end"."""
    words = [word for word in column.words.split() if not word.isdigit()]
    telling = [word for word in words if not has_word(word, f"{say.NAMING} type typ tipo class category of de")]
    return (telling or words or [""])[-1]


def _names_a_kind(phrase: str) -> bool:
    """Whether this is a name such as "Roller", "B" or "X200", and no abbreviation or word for how a unit fared."""
    return bool(_KIND_OF_THING.fullmatch(phrase)) and not has_word(phrase.lower(), f"{say.DAMAGED} {say.FARED}")


def _ask_if_rival_status(status: Field, column: Field, units: Units) -> None:
    """With a status, does another column say "failed" of its survivors, or "running" of its failures?"""
    states = {cell: statuses.state_named(code(cell)) for cell in set(column.cells) if code(cell) not in statuses.GONE}
    states |= {cell: State.RUNNING for cell in states if statuses.says_only_unfailed(shown(cell))}
    said = np.array([states.get(cell) for cell in column.cells])
    is_struck_out = [cell == STRUCK_OUT for cell in column.cells]
    column.refuse(
        np.where(units.failed, said == State.RUNNING, said == State.FAILED) | is_struck_out,
        f"{{}} disagrees with the status in {status}. Correct the row, or name the right column, as in --status "
        f"{status.number}, and if need be its codes of failure with --failed.",
    )


def _ask_if_another_tally(roles: Roles, column: Field, units: Units) -> None:
    """In a table of counts, a column such as "Scrapped" may count units too, unless it sums up the others."""
    may_count = roles.kinds[column] in (*_TALLIES, Kind.NUMBER, Kind.YES_OR_NO) and not column.says(say.CUMULATIVE)
    if Role.SUSPENSIONS in roles.chosen or not may_count or not column.is_whole or column.numbers_the_rows:
        return
    values = np.nan_to_num(column.rough)
    every, failed = (np.bincount(units.rows, units.counts * share, values.size) for share in (1, units.failed))
    sums = every, failed, every - failed, every.sum() - every.cumsum()
    if values.any() and values.min() <= every.max() and not any(np.array_equal(values, each) for each in sums):
        own = roles.taken[Role.SUSPENSIONS].number if Role.SUSPENSIONS in roles.taken else "none"
        raise InputError(
            f"{column} may count more returns or failures, or units that were taken out or that join. If so, put them "
            f"with the failures or the suspensions, or give their ages at entry. If not, give --suspensions {own}."
        )


def _may_count(roles: Roles, column: Field, kind: Kind, units: Units) -> bool:
    """By its name, by words such as "50 units", or by values that run as counts do."""
    if kind is Kind.REMARK:
        return any(_UNITS_IN_WORDS.fullmatch(shown(cell)[:_LONGEST_REMARK]) for cell in column.distinct)
    values, failed = column.rough, units.failed
    is_numbering = values.size > _FEW_UNITS and np.all(np.diff(np.sort(values)) == 1)
    if not column.is_whole or column.is_binary or is_numbering:
        return False
    if kind in _TALLIES:
        return True
    has_few = values[failed].min(initial=np.inf) <= _FEW_UNITS
    # A test that was stopped has a few failures in each row, and many survivors in one.
    is_stopped = has_few and 0 < (~failed).sum() <= MOST_LEVELS and (column.repeats or kind is Kind.NUMBER)
    if is_stopped and values[~failed].max() >= _MANY_SURVIVORS * values[failed].max():
        return kind in (Kind.NUMBER, Kind.LABEL, Kind.IDENTIFIER, Kind.LOT_SIZE)
    if column.says_only(f"{say.NUMBER_OF} {say.MAY_COUNT}") and has_few and not np.all(np.diff(values) > 0):
        return column.repeats or values.size <= MOST_LEVELS
    if kind is not Kind.NUMBER or any(not name.repeats for name in roles.of_kind(Kind.IDENTIFIER)):
        return False
    steps = np.diff(units.ages[failed])
    is_on_a_grid = not np.any(units.ages % 1) and np.gcd.reduce(units.ages.astype(int)) > 1
    is_tabulated = steps.size > 1 and np.all(steps > 0) and (has_few or is_on_a_grid)
    sizes, rows = np.unique(values[failed], return_counts=True)
    is_a_scale = np.unique(values).size == values.max() and np.median(values) > 1  # as grades from 1 to 5 are
    are_mostly_single = sizes.size > 0 and sizes[rows.argmax()] == 1 < values.max() - 1
    return bool(is_tabulated or (are_mostly_single and not is_a_scale))


def _may_be_entry(roles: Roles, column: Field, kind: Kind, units: Units) -> bool:
    """By its name, or by values that come before the ages, and are 0 for the units that were new."""
    if kind not in (Kind.FIRST_READING, Kind.START, Kind.NUMBER) or column.is_binary or not column.has_numbers:
        return False
    if kind is Kind.START:
        return not roles.candidates(Role.END) and (
            Role.TIME not in roles.chosen or not np.any(column.rough > units.ages)
        )
    is_hinted = kind is Kind.FIRST_READING or column.says("trunc* t0")
    has_new_units = np.sum(column.rough == 0) > 1 and column.numbers.max() > units.ages.min() / 2
    return not np.any(column.rough >= units.ages) and bool(is_hinted or has_new_units)
