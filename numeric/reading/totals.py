"""Rows that sum up the others, such as "Total" or "MTTF", and so stand for no unit."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from numeric.errors import InputError
from numeric.reading.cells.column import Cell, quoted, shown
from numeric.reading.cells.numbers import rough_number
from numeric.reading.columns import vocabulary as say
from numeric.reading.columns.field import Field, has_word, words_of
from numeric.reading.columns.kinds import AGES, Kind, kind_of

_SUMMED = AGES | {Kind.NUMBER, Kind.COUNT, Kind.LOT_SIZE, Kind.RETURNS}
_PLAIN_WORDS = f"{say.SUMMARY} {say.STATISTIC} {say.TIMELY} {say.IN_USE} {say.FAILED} {say.THINGS} grand all lot dev"
_LONGEST_LABEL = 40
_FOOT = 20  # rows at the end of a table, in which summaries are looked for
_FEW = 4  # rows, up to which a sum or a pattern of labels may be chance: 1, 2, 3 and 6 may well be four lives


def rows_of_totals(columns: Sequence[Field], *, trust_labels: bool) -> list[int]:
    """The rows to pass over. One that may be a unit is asked about, unless the user vouches for odd labels."""
    filled = [column for column in columns if column.name or column.values]
    # Sums beyond an empty column stand apart from the rows.
    table = [column for place, column in enumerate(filled) if column.number == filled[0].number + place]
    summed = [column for column in table if column.has_numbers and kind_of(column) in _SUMMED]
    labels = [column for column in table if column is table[0] or kind_of(column) is Kind.IDENTIFIER]
    totals = {row for column in table for row in _labelled(column, summed, is_label=column in labels)}
    if summed:
        totals.update(_unlabelled(table[0], summed, totals))
        for label in reversed([column for column in labels if column not in summed]):
            totals.update(_odd_foot(label, totals, trust_labels=trust_labels))
    return sorted(totals)


def _names(cell: Cell, terms: str) -> bool:
    """Whether a cell is a label with one of these words, as "Mean life" is and "Sum relay" is not."""
    if not isinstance(cell, str) or cell[:1].isdigit() or len(cell) > _LONGEST_LABEL:
        return False
    words = words_of(cell)
    is_plain = all(len(word) < 3 or has_word(word, _PLAIN_WORDS) for word in words) or words[-1] == "total"
    return is_plain and has_word(" ".join(words), terms)


def _in_doubt(label: Field, row: int, remedy: str) -> InputError:
    doubt = f"the row of {quoted(label.cells[row])} may be a summary. If it is, delete it. If it is a unit, {remedy}."
    return label.complain(row, doubt)


def _labelled(column: Field, summed: Sequence[Field], *, is_label: bool) -> list[int]:
    """The rows that a word such as "Total" marks. Among notes or levels, the numbers must bear it out."""
    words = {cell for cell in {*column.distinct, *column.cells[-_FOOT:]} if _names(cell, say.SUMMARY)}
    if not words:
        return []
    rows = [row for row, cell in enumerate(column.cells) if cell in words]
    others = [cell for cell in column.cells if cell not in words]
    if column.has_dates or column.has_numbers or (is_label and len(set(others)) == len(others) >= len(rows)):
        return rows
    if all(any(_sums_up(each, row, rows) for each in summed) for row in rows):
        return rows
    if len(words) == len(rows) and column.cells[-1] in words and not is_label:
        raise _in_doubt(column, rows[-1], "give it another label")
    return []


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


def _unlabelled(label: Field, summed: Sequence[Field], totals: Collection[int]) -> Sequence[int]:
    """The first or last rows, where they hold the sum of the others, or their mean if they are set apart."""
    size = len(label.cells)
    for first in range(max(size - _FEW, _FEW), size):
        rows = range(first, size)
        follows_a_gap = label in summed and label.lines[first] > label.lines[first - 1] + 1
        is_apart = follows_a_gap or (label.cells[first] == "" and not label.blank[:first].any())
        if is_apart and any(_sums_up(column, row, [*totals, *rows]) for column in summed for row in rows):
            return rows
    for row in {0, size - 1}.difference(totals):
        filled = [column for column in summed if rough_number(column.cells[row]) >= 0]
        is_largest = all(rough_number(column.cells[row]) >= column.numbers.max() for column in filled)
        if is_largest and all(_sums_up(column, row, totals, or_mean=False) for column in filled):
            terms = sum(np.count_nonzero(column.rough > 0) - 1 for column in filled)
            if terms >= 2 * _FEW or (terms >= _FEW and len(filled) > 2):
                return [row]
            if terms >= _FEW and row:
                raise _in_doubt(label, row, "put it among the others, whose sum it is")
    return []


def _odd_foot(label: Field, totals: Collection[int], *, trust_labels: bool) -> Sequence[int]:
    """The last rows, where their labels are unlike the others, as "B10" and "Spec" are under S1, S2, …."""
    size = len(label.cells)
    first = max(size - _FOOT, size // 2, 1)
    patterns = [re.sub(r"\d+", "0", shown(cell)) for cell in (*label.cells[: min(first, _FOOT)], *label.cells[first:])]
    body, foot = patterns[: first - size], patterns[first - size :]
    usual = [row for row, pattern in enumerate(foot, first) if pattern in body or foot.count(pattern) >= _FEW]
    odd = range(max(usual, default=first - 1) + 1, size) if first < size else range(0)
    if len(body) > _FEW and _names(label.cells[0], say.STATISTIC) and len(set(body)) == 2 > body.count(body[0]):
        raise _in_doubt(label, 0, "give it another label")
    named = [row for row in odd if row in totals or _names(label.cells[row], f"{say.SUMMARY} {say.STATISTIC}")]
    is_patterned = len(body) >= _FEW and 2 * len(set(body)) <= len(body)
    is_numbered = is_patterned and "0" in body[0] and len(set(label.cells[:_FEW])) == _FEW
    is_plain = len(named) > 1 or any(row in totals for row in named)  # "Max" alone may be someone's name
    if named and is_patterned and named[0] == odd[0] and (is_plain or is_numbered):
        return odd
    if is_plain and not is_patterned and named == list(range(named[0], size)):
        return named
    is_worded = is_numbered and any(re.search(r"[^\W\d]{3}$", shown(label.cells[row])) for row in odd)
    doubted = [row for row in (odd if is_patterned else range(min(named, default=size), size)) if row not in totals]
    if doubted and not trust_labels and (is_worded or size - 1 in named or set(odd).intersection(totals)):
        raise _in_doubt(label, doubted[0], "name the column of times with --time")
    return []
