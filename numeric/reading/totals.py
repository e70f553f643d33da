"""Rows that sum up the others, such as "Total" or "MTTF", and so stand for no unit."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import takewhile

import numpy as np

from numeric.reading.cells.column import Cell, quoted, shown
from numeric.reading.cells.numbers import rough_number
from numeric.reading.columns import vocabulary as say
from numeric.reading.columns.field import Field, has_word, words_of
from numeric.reading.columns.kinds import AGES, Kind, kind_of

Found = tuple[Sequence[int], int | None]  # the rows that are plainly summaries, and one that may be

_SUMMED = AGES | {Kind.NUMBER, Kind.COUNT, Kind.LOT_SIZE, Kind.RETURNS}
_PLAIN_WORDS = (
    f"{say.SUMMARY} {say.STATISTIC} {say.TIMELY} {say.IN_USE} {say.FAILED} test {say.THINGS} grand all lot dev"
)
_LONGEST_LABEL = 40
_FOOT = 20  # rows at the end of a table, in which summaries are looked for
_STEPS_IN_SPREAD = 100  # of a last digit, so that under 1 in 250 lists of lives ends in its mean by chance
_MOST_SUMMED = 10_000  # rows, among which one more at the mean changes no fit
_LARGEST_SUMMED = 1e15  # that a float holds to the last digit
_FEW = 4  # rows, up to which a sum or a pattern of labels may be chance: 1, 2, 3 and 6 may well be four lives


def rows_of_totals(columns: Sequence[Field], *, is_vouched_for: bool) -> list[int]:
    """The rows to pass over. One that may be a unit is asked about, unless the user has vouched for the rows."""
    filled = [column for column in columns if column.name or column.values]
    # Sums beyond an empty column stand apart from the rows.
    table = [column for place, column in enumerate(filled) if column.number == filled[0].number + place]
    summed = [column for column in table if column.has_numbers and kind_of(column) in _SUMMED]
    labels = [column for column in table if column is table[0] or kind_of(column) is Kind.IDENTIFIER]
    names = [column for column in labels if column not in summed]
    totals: set[int] = set()

    def accept(column: Field, found: Found) -> None:
        rows, doubted = found
        totals.update(rows)
        if doubted is not None and doubted not in totals and not is_vouched_for:
            raise column.complain(
                doubted,
                f"the row of {quoted(column.cells[doubted])} may be a summary. If it is, delete it. If it is a unit, "
                "give --id none.",
            )

    for column in table:
        accept(column, _labelled(column, summed, is_label=column in labels))
    if summed:
        totals.update(row for column in table for row in _subtotals(column, summed, totals))
        accept(table[0], _unlabelled(table, names, summed, totals))
        rows = range(len(table[0].cells))
        for label in reversed(names):
            accept(label, _odd_end(label, rows, totals))
            accept(label, _odd_end(label, rows[::-1], ()))
    return sorted(totals)


def _names(cell: Cell, terms: str) -> bool:
    """Whether a cell is a label with one of these words, as "Mean life" is and "Sum relay" is not."""
    if not isinstance(cell, str) or cell[:1].isdigit() or len(cell) > _LONGEST_LABEL:
        return False
    words = words_of(cell)
    is_plain = all(len(word) < 3 or has_word(word, _PLAIN_WORDS) for word in words) or words[-1] == "total"
    return is_plain and has_word(" ".join(words), terms)


def _labelled(column: Field, summed: Sequence[Field], *, is_label: bool) -> Found:
    """The rows that a word such as "Total" marks. Among notes or levels, the numbers must bear it out."""
    last = len(column.cells) - 1
    words = {cell for cell in {*column.distinct, *column.cells[-_FOOT:]} if _names(cell, say.SUMMARY)}
    if not words:
        is_noted = not is_label and column.distinct[0] == "" and column.cells[last] not in column.cells[:last]
        return [], last if is_noted and _names(column.cells[last], say.STATISTIC) else None
    rows = [row for row, cell in enumerate(column.cells) if cell in words]
    blocks = {*rows, *(each for row in rows for each in _statistics_under(column, row))}
    others = [cell for row, cell in enumerate(column.cells) if row not in blocks]
    if column.has_dates or column.has_numbers or (is_label and len(set(others)) == len(others) >= len(rows)):
        return sorted(blocks), None
    if all(any(_sums_up(each, row, blocks) for each in summed) for row in rows):
        return sorted(blocks), None
    return [], last if len(words) == len(rows) and last in rows and not is_label else None


def _statistics_under(label: Field, summary: int) -> list[int]:
    """The rows such as "SD" and "B10" that follow a summary, unless one starts a series of units, as in B10, B11."""
    below = range(summary + 1, min(summary + _FOOT, len(label.cells)))
    rows = list(takewhile(lambda row: _names(label.cells[row], say.STATISTIC), below))
    patterns = [_pattern(label.cells[row]) for row in below]
    are_alike = len({label.cells[row] for row in rows}) < len(rows)
    return [] if are_alike or set(patterns[: len(rows)]) & set(patterns[len(rows) : len(rows) + 1]) else rows


def _sums_up(column: Field, row: int, summaries: Collection[int], *, or_mean: bool = True) -> bool:
    """Whether a row has the sum or the mean of all the units, or of those since the summary before."""
    is_unit = ~np.isin(np.arange(column.rough.size), [row, *summaries]) & ~np.isnan(column.rough)
    above = np.flatnonzero(is_unit[:row])
    start = max((each for each in summaries if above.size and each < above[-1]), default=0)
    for units in (column.rough[is_unit], column.rough[above[above >= start]]):
        if units.size and np.isclose(column.rough[row], units.sum(), rtol=1e-4, atol=0):
            return True
        if or_mean and units.size > 1 and np.ptp(units) and np.isclose(column.rough[row], units.mean(), 1e-3, 0):
            return True
    return False


def _subtotals(column: Field, summed: Sequence[Field], totals: Collection[int]) -> list[int]:
    """The rows that leave this column blank, if each sums up the units above it."""
    rows = [row for row in np.flatnonzero(column.blank).tolist() if row not in totals]
    others = [each for each in summed if each is not column]
    if not others or len(rows) < 2 or _FEW * len(rows) > len(column.cells):
        return []
    summaries = [*totals, *rows]
    return rows if all(_sums_up(each, row, summaries) for row in rows for each in others) else []


def _unlabelled(
    table: Sequence[Field], names: Sequence[Field], summed: Sequence[Field], totals: Collection[int]
) -> Found:
    """The first or last rows, where they hold the sum of the others, or the last, where they hold their mean."""
    label = table[0]
    size = len(label.cells)
    for first in range(max(size - _FEW, _FEW), size):
        rows = range(first, size)
        follows_a_gap = label in summed and label.lines[first] > label.lines[first - 1] + 1
        is_apart = follows_a_gap or any(each.cells[first] == "" and not each.blank[:first].any() for each in table)
        if is_apart and any(_sums_up(column, row, [*totals, *rows]) for column in summed for row in rows):
            return rows, None
        is_named = any(_pattern(each.cells[first]) == _pattern(each.cells[0]) for each in names)
        if not is_named and not totals and any(_ends_in_statistics(each, first, is_apart=is_apart) for each in summed):
            return (rows, None) if len(rows) > 1 else ([], first)
    for row in {0, size - 1}.difference(totals):
        filled = [column for column in summed if rough_number(column.cells[row]) >= 0]
        is_largest = all(rough_number(column.cells[row]) >= column.numbers.max() for column in filled)
        if is_largest and all(_sums_up(column, row, totals, or_mean=False) for column in filled):
            terms = sum(np.count_nonzero(column.rough > 0) - 1 for column in filled)
            if terms >= 2 * _FEW or (terms >= _FEW and len(filled) > 2):
                return [row], None
            if terms >= _FEW and row:
                return [], row
    return [], None


def _ends_in_statistics(column: Field, first: int, *, is_apart: bool) -> bool:
    """Whether the last rows are the others' mean or sum, and perhaps their spread, to more digits than chance gives."""
    if len(column.cells) > _MOST_SUMMED or np.isnan(column.rough).any() or column.rough.max() > _LARGEST_SUMMED:
        return False
    units, foot = column.rough[:first], column.rough[first:, None]
    steps = np.array([[10.0 ** -len(shown(value).partition(".")[2])] for value in foot[:, 0]])
    telling = [units.mean(), *[units.sum()] * (foot.size > 1), *[np.median(units)] * is_apart]
    others = [np.median(units), units.std(), units.std(ddof=1), units.min(), units.max(), units.size]
    matches = np.abs(foot - [*telling, *others]) <= 0.51 * steps
    grid = 1 if np.any(column.rough % 1) else np.gcd.reduce(column.rough.astype(int))
    is_fine = steps.min() * grid * _STEPS_IN_SPREAD <= units.std()
    return bool(is_fine and matches.any(axis=1).all() and matches[:, : len(telling)].any())


def _pattern(label: Cell) -> str:
    return re.sub(r"\d+", "0", shown(label))


def _odd_end(label: Field, rows: range, totals: Collection[int]) -> Found:
    """The last of these rows, where their labels are unlike the others, as "B10" and "Spec" are under S1, S2, …."""
    middle = max(len(rows) - _FOOT, len(rows) // 2, 1)
    body = [_pattern(label.cells[row]) for row in rows[:middle][-_FOOT:]]
    foot = {row: _pattern(label.cells[row]) for row in rows[middle:]}
    usual = {*body, *(pattern for pattern, times in Counter(foot.values()).items() if times >= _FEW)}
    uses = Counter(label.cells[row] for row in foot if row not in totals)  # a label that comes again is a lot's
    odd = list(takewhile(lambda row: foot[row] not in usual and uses[label.cells[row]] < 2, reversed(foot)))[::-1]
    named = [row for row in odd if row in totals or _names(label.cells[row], f"{say.SUMMARY} {say.STATISTIC}")]
    is_patterned = len(body) >= _FEW and 2 * len(set(body)) <= len(body)
    is_numbered = is_patterned and "0" in body[-1] and len({label.cells[row] for row in rows[:middle][-_FEW:]}) == _FEW
    is_plain = len(named) > 1 or any(row in totals for row in named)  # "Max" alone may be someone's name
    is_foot = rows.step > 0  # where summaries are usual, so that less shows one
    if named and not is_patterned:
        odd = odd[odd.index(named[0]) :]
    if named and (named == odd or (is_patterned and named[0] == odd[0])) and (is_plain or (is_numbered and is_foot)):
        return odd, None
    is_worded = is_numbered and any(re.search(r"^\D*$|[^\W\d]{3}$", foot[row]) for row in odd)
    is_doubted = is_worded or (rows[-1] in named and (is_foot or is_patterned)) or not set(odd).isdisjoint(totals)
    return [], next((row for row in odd if is_doubted and row not in totals), None)
