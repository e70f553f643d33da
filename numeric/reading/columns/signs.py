"""The evidence about a column: the words of its name, its unit, its legend, and its values."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from numeric.lifedata.data import Flags, Floats
from numeric.reading.cells import statuses
from numeric.reading.cells.column import Column, folded, shown
from numeric.reading.cells.dates import RECENT_SERIALS, is_date, serial_day, unix_day
from numeric.reading.cells.numbers import rough_number
from numeric.reading.cells.periods import is_month, is_period

_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")
_POINTED = re.compile(r"\d{1,3}(\.\d{3})*")  # a whole number such as 1.200
_SHORT_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])|\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")  # 202312 or 231231
_FIRST_IDEOGRAPH = 0x2E80  # Chinese, Japanese and Korean put no spaces around a word
_DATES_TRIED = 40  # of a column's distinct values
FEW_UNITS = 3  # some row of a column of counts has no more
_MOST_CODES = 8
_FEWEST_ROW_NUMBERS = 4  # 1, 2, 3 may well be data
_YEARS = 1900, 2100
_YOUNGEST_ADULT = 15
_OLDEST_PERSON = 110
_ROWS_TO_A_LEVEL = 2  # on average, in a column of set levels
_SMALLEST_SERIAL = 1000
_SPREAD_OF_SERIALS = 1.25  # the largest over the smallest; lives spread further


def words_of(name: str) -> list[str]:
    """A column's name as words in lower case, without what stands in brackets."""
    text = folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name)))
    text = re.sub(r"#|\bn ?°", " no ", text)
    return re.findall(r"[^\W_]+", _BRACKETS.sub(" ", text)) or re.findall(r"[^\W_]+", text)


def key_of(name: str) -> str:
    return "".join(words_of(name))


class Evidence:
    """What is known of one column. Values are judged from the first distinct ones."""

    def __init__(self, column: Column) -> None:
        self.column = column
        self.words = " ".join(words_of(column.name))

    @cached_property
    def unit(self) -> str:
        """What stands in brackets, after a slash or a comma, or in the row of units."""
        name = folded(self.column.name)
        found = _BRACKETS.search(name) or re.search(r"[/,] ?(\S+)$", name)
        unit = found[1] if found else folded(self.column.unit).strip("()[]-")
        return re.sub(r"^deg(rees?)?\.? ?|[°º] ?", "", unit.strip()).replace("/", " per ")

    @cached_property
    def legend(self) -> dict[str, str]:
        return statuses.legend_in(f"{self.column.name} {self.column.unit}")

    @cached_property
    def codes(self) -> set[str]:
        return {statuses.code(cell) for cell in self.column.distinct[: _MOST_CODES + 1]}

    @cached_property
    def numbers(self) -> Floats:
        """The distinct values, or none if they are mostly not numbers."""
        values = np.array([rough_number(cell) for cell in self.column.values])
        readable: Floats = values[~np.isnan(values)]
        return readable if 2 * readable.size >= values.size else readable[:0]

    @cached_property
    def holds_dates(self) -> bool:
        """Whether the cells with digits are mostly dates. Numbers such as 20231231 count only if nearly all are."""
        tried = [cell for cell in self.column.values[:_DATES_TRIED] if re.search(r"[1-9]", str(cell))]  # 0 is no date
        dates = sum(map(is_date, tried))
        return dates > 0 and dates >= (0.8 if self.numbers.size else 0.5) * len(tried)


@dataclass(frozen=True)
class Sign:
    """A test of the evidence. Signs combine with &, | and ~."""

    shows: Callable[[Evidence], bool]

    def __and__(self, other: "Sign") -> "Sign":
        return Sign(lambda evidence: self.shows(evidence) and other.shows(evidence))

    def __or__(self, other: "Sign") -> "Sign":
        return Sign(lambda evidence: self.shows(evidence) or other.shows(evidence))

    def __invert__(self) -> "Sign":
        return Sign(lambda evidence: not self.shows(evidence))


def named(names: str) -> Sign:
    """The whole name, with its words run together, is one of these."""
    keys = frozenset(folded(names).replace("_", "").split())
    return Sign(lambda evidence: evidence.words.replace(" ", "") in keys)


def worded(terms: str) -> Sign:
    """The name has one of these words. In a term, * stands for any letters and _ for a space or none."""
    return Sign(lambda evidence: _pattern(terms).search(evidence.words) is not None)


def worded_only(terms: str) -> Sign:
    """The name has no words but these."""
    return Sign(lambda evidence: bool(evidence.words) and not _pattern(terms).sub("", evidence.words).strip())


def measured_in(units: str) -> Sign:
    known = frozenset(folded(units).split())
    return Sign(lambda evidence: evidence.unit in known)


def unit_worded(terms: str) -> Sign:
    return Sign(lambda evidence: _pattern(terms).search(evidence.unit) is not None)


@cache
def _pattern(terms: str) -> re.Pattern[str]:
    spaced, unspaced = [], ["(?!)"]
    for term in sorted(folded(terms).split(), key=len, reverse=True):
        if ord(term[0]) >= _FIRST_IDEOGRAPH:
            unspaced.append(term)
        else:
            spaced.append(term.replace("*", r"\w*").replace("_", " ?"))
    return re.compile(rf"\b(?:{'|'.join(spaced)})\b|{'|'.join(unspaced)}")


def _all_numbers(test: Callable[[Floats], Flags | np.bool_]) -> Sign:
    return Sign(lambda evidence: evidence.numbers.size > 0 and bool(np.all(test(evidence.numbers))))


def _numbers_the_rows(evidence: Evidence) -> bool:
    values = evidence.numbers
    enough = values.size >= _FEWEST_ROW_NUMBERS and values.size == len(evidence.column.distinct)
    return enough and not _repeats(evidence) and bool(np.all(np.diff(values) == 1))


def _repeats(evidence: Evidence) -> bool:
    cells = evidence.column.cells[: len(evidence.column.distinct) + 1]
    return len(set(cells)) < len(cells)


def _holds_levels(evidence: Evidence) -> bool:
    levels = len(evidence.column.distinct)
    return levels <= _MOST_CODES and _ROWS_TO_A_LEVEL * levels <= len(evidence.column.cells)


def _looks_like_serials(evidence: Evidence) -> bool:
    values = evidence.numbers
    if values.size < _FEWEST_ROW_NUMBERS or _repeats(evidence):
        return False
    return bool(values.min() >= _SMALLEST_SERIAL and values.max() < _SPREAD_OF_SERIALS * values.min())


def _explains_its_codes(evidence: Evidence) -> bool:
    telling = any(map(statuses.names_a_state, evidence.legend.values()))
    return telling and len(evidence.column.distinct) <= _MOST_CODES


def _holds_serials(evidence: Evidence) -> bool:
    return evidence.numbers.size > 0 and all(serial_day(value) is not None for value in evidence.numbers if value)


ANYTHING = Sign(lambda evidence: True)
EMPTY = Sign(lambda evidence: not evidence.column.values)
GAPS = Sign(lambda evidence: "" in evidence.column.cells)
NUMBERS = Sign(lambda evidence: evidence.numbers.size > 0)
WHOLE_NUMBERS = _all_numbers(lambda values: (values >= 0) & (values == np.floor(values)))
POINTED_THOUSANDS = NUMBERS & Sign(lambda evidence: all(map(_POINTED.fullmatch, map(shown, evidence.column.values))))
ZEROS_AND_ONES = _all_numbers(lambda values: (values == 0) | (values == 1))
SHARES = _all_numbers(lambda values: (values >= 0) & (values <= 1)) & ~ZEROS_AND_ONES
YEARS = WHOLE_NUMBERS & _all_numbers(lambda values: (values >= _YEARS[0]) & (values <= _YEARS[1]))
SHORT_DATES = NUMBERS & Sign(lambda evidence: all(map(_SHORT_DATE.fullmatch, map(shown, evidence.column.values))))
HUMAN_AGES = _all_numbers(lambda values: values <= _OLDEST_PERSON)
ADULT_AGES = HUMAN_AGES & _all_numbers(lambda values: values >= _YOUNGEST_ADULT)
RECENT_SERIAL_DATES = _all_numbers(lambda values: (values >= RECENT_SERIALS[0]) & (values <= RECENT_SERIALS[1]))
UNIX_TIMES = _all_numbers(lambda values: np.array([unix_day(value) is not None for value in values]))
LEVELS = Sign(_holds_levels)
SERIAL_NUMBERS = WHOLE_NUMBERS & Sign(_looks_like_serials)
SEVERAL = Sign(lambda evidence: len(evidence.column.values) > 1)
SOME_FEW = _all_numbers(lambda values: values.min() <= FEW_UNITS)
THOUSANDS = _all_numbers(lambda values: np.median(values) >= 1000)
ROW_NUMBERS = Sign(_numbers_the_rows)
REVERSE_RANKS = _all_numbers(lambda values: np.diff(values) == -1)
REPEATS = Sign(_repeats)
DATES = Sign(lambda evidence: evidence.holds_dates)
SERIAL_DATES = Sign(_holds_serials)
LEGEND = Sign(_explains_its_codes)
STATUS_WORDS = Sign(lambda evidence: statuses.is_worded(evidence.codes))
YES_AND_NO = Sign(lambda evidence: statuses.is_two_valued(evidence.codes))
MONTHS = Sign(lambda evidence: bool(evidence.column.values) and all(map(is_month, evidence.column.values)))
CLOCK_TIMES = Sign(lambda evidence: all(re.match(r"\d+:\d\d", str(cell)) for cell in evidence.column.values))
NAMES_A_PERIOD = Sign(lambda evidence: is_period(evidence.column.name))
