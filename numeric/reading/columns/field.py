"""A column, with what its name says and what its values show."""

import re
import unicodedata
from functools import cache, cached_property

import numpy as np

from numeric.lifedata.data import Floats
from numeric.reading.cells import statuses
from numeric.reading.cells.column import Column, folded
from numeric.reading.cells.dates import is_date
from numeric.reading.cells.numbers import rough_number

_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")
_FIRST_IDEOGRAPH = 0x2E80  # Chinese, Japanese and Korean put no spaces around a word
_DATES_TRIED = 40  # of a column's distinct values
_FEWEST_ROW_NUMBERS = 4  # 1, 2, 3 may well be data
MOST_LEVELS = 8


class Field(Column):
    """Values are judged from the first distinct ones. `terms` are written as in `vocabulary.py`."""

    @cached_property
    def words(self) -> str:
        return " ".join(words_of(self.name))

    @cached_property
    def measure(self) -> str:
        """The unit in brackets, after a slash or a comma, or in the row of units."""
        name = folded(self.name)
        found = _BRACKETS.search(name) or re.search(r"[/,] ?(\S+)$", name)
        unit = found[1] if found else folded(self.unit).strip("()[]-")
        return re.sub(r"^deg(rees?)?\.? ?|[°º] ?", "", unit.strip()).replace("/", " per ")

    def is_named(self, names: str) -> bool:
        """Whether the whole name, with its words run together, is one of these."""
        return self.words.replace(" ", "") in folded(names).replace("_", "").split()

    def says(self, terms: str) -> bool:
        return has_word(self.words, terms)

    def says_only(self, terms: str) -> bool:
        return bool(self.words) and not _pattern(terms).sub("", self.words).strip()

    @cached_property
    def codes(self) -> set[str]:
        return {statuses.code(cell) for cell in self.distinct[: MOST_LEVELS + 1]}

    @cached_property
    def numbers(self) -> Floats:
        """The distinct values, or none if they are mostly not numbers."""
        values = np.array([rough_number(cell) for cell in self.values])
        readable: Floats = values[~np.isnan(values)]
        return readable if 2 * readable.size >= values.size else readable[:0]

    @cached_property
    def rough(self) -> Floats:
        """The number in each row, or nan."""
        return np.array([rough_number(cell) for cell in self.cells])

    @property
    def has_numbers(self) -> bool:
        return self.numbers.size > 0

    def within(self, least: float, most: float) -> bool:
        return self.has_numbers and bool(least <= self.numbers.min() and self.numbers.max() <= most)

    @property
    def is_whole(self) -> bool:
        return self.within(0, np.inf) and bool(np.all(self.numbers == np.floor(self.numbers)))

    @property
    def is_binary(self) -> bool:
        return self.is_whole and self.within(0, 1)

    @property
    def repeats(self) -> bool:
        first = self.cells[: len(self.distinct) + 1]
        return len(set(first)) < len(first)

    @property
    def has_levels(self) -> bool:
        """Whether it holds a few values, each twice or more on average."""
        return len(self.distinct) <= min(MOST_LEVELS, len(self.cells) / 2)

    @property
    def numbers_the_rows(self) -> bool:
        enough = len(self.distinct) == self.numbers.size >= _FEWEST_ROW_NUMBERS
        return enough and not self.repeats and bool(np.all(np.diff(self.numbers) == 1))

    @cached_property
    def has_dates(self) -> bool:
        """Whether the cells with digits are mostly dates. Numbers such as 20231231 count only if nearly all are."""
        tried = [cell for cell in self.values[:_DATES_TRIED] if re.search(r"[1-9]", str(cell))]  # 0 is no date
        dates = sum(map(is_date, tried))
        return dates > 0 and dates >= (0.8 if self.has_numbers else 0.5) * len(tried)


def words_of(name: str) -> list[str]:
    """A column's name as words in lower case, without what stands in brackets."""
    text = folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name)))
    text = re.sub(r"#|\bn ?°", " no ", text)
    return re.findall(r"[^\W_]+", _BRACKETS.sub(" ", text)) or re.findall(r"[^\W_]+", text)


def key_of(name: str) -> str:
    return "".join(words_of(name))


def has_word(text: str, terms: str) -> bool:
    return _pattern(terms).search(text) is not None


@cache
def _pattern(terms: str) -> re.Pattern[str]:
    spaced, unspaced = [], ["(?!)"]
    for term in sorted(folded(terms).split(), key=len, reverse=True):
        if ord(term[0]) >= _FIRST_IDEOGRAPH:
            unspaced.append(term)
        else:
            spaced.append(term.replace("*", r"\w*").replace("_", " ?"))
    return re.compile(rf"\b(?:{'|'.join(spaced) or '(?!)'})\b|{'|'.join(unspaced)}")
