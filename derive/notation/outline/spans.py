"""Stretches of a displayed formula, in a copy of its text from which the layout has been cleared."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NoReturn

from derive.notation.tokens import Source

# What is kept of the layout. Each is a space to the parser.
GAP, WIDE_GAP, NEXT_COLUMN, NEXT_ROW = "\u2004", "\u2003", "\u2001", "\u2028"
WIDE_GAPS = WIDE_GAP + NEXT_COLUMN + NEXT_ROW
DOTS = "…"
OTHERWISE = r"\b(?:otherwise|Otherwise|elsewhere|else|o\.\s?w\b\.?)(?![A-Za-z])"

_JOINING_WORD = r"(?<![\\A-Za-z_{])(?:for|if|If|and|when|where|with|all)(?![A-Za-z_])|\\forall|∀"
_TEXT = re.compile(
    r"""
      \\ (?: text | textrm | textit | mbox | mathrm | hbox ) \s* \{ ( [^{}]* ) \}
    | \{ \s* \\rm \s* \{ ( [^{}]* ) \} \s* \}
    | \{ \s* \\rm \b ( [^{}]* ) \}
    """,
    re.VERBOSE,
)
_PROSE = re.compile(rf"{_JOINING_WORD}|{OTHERWISE}|\bor\b|^[\s,;.]*$")
_LAYOUT = {
    r"\\\\(?:\[[\d.]+\w\w\])?": NEXT_ROW,
    r"\\q?quad\b|\\hspace\*?\{[^{}]*\}": WIDE_GAP,
    r"\\[;: ]|~|\\,\s*\\,": GAP,
    rf"{GAP}\s*{GAP}": WIDE_GAP,
    "&": NEXT_COLUMN,
    r"\\[,!\[\]()]|\$|\\(?:label|tag)\{[^{}]*\}|\\(?:nonumber|notag|displaystyle|hfill)\b": "",
    r"\\(?:begin|end)\{(?:equation|align|aligned|split|eqnarray)\*?\}": "",
    r"\\(?:left|right|[bB]igg?[lr]?)(?=\s*(?:[()\[\]]|\\[{}]))": "",
    r"\\(?:[lc]?dots[cb]?)\b|\.\s?\.\s?\.": DOTS,
}
_BRACKET = re.compile(r"(?P<opener>[(\[{]|\\lbrace)|[)\]}]|\\rbrace")


def overwritten(text: str, pattern: str | re.Pattern[str], mark: str | Callable[[re.Match[str]], str]) -> str:
    """With a mark in place of each match, and all else in its column."""
    return re.sub(pattern, lambda match: (mark if isinstance(mark, str) else mark(match)).ljust(len(match[0])), text)


def without_layout(text: str) -> str:
    """Words that join conditions become commas, and spacing becomes one of the gaps."""
    for pattern, mark in _LAYOUT.items():
        text = overwritten(text, pattern, mark)
    return overwritten(overwritten(text, _TEXT, _prose_alone), _JOINING_WORD, ",")


def _prose_alone(command: re.Match[str]) -> str:
    group = command.lastindex or 0
    if not _PROSE.search(command[group]):
        return command[0]
    return GAP.ljust(command.start(group) - command.start()) + command[group]


@dataclass(frozen=True)
class Span:
    """`page` is the whole text with its layout cleared. Its first `opening` characters are like f(x; a) =."""

    source: Source
    page: str
    opening: int
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.page[self.start : self.end].strip()

    @property
    def column(self) -> int:
        return self.end - len(self.page[self.start : self.end].lstrip())

    @property
    def is_time(self) -> bool:
        """Whether it is a usual letter for the time, or the first in the opening's bracket."""
        stated = re.findall(r"\(\s*(\\?\w+)", self.page[: self.opening])
        return self.text in ("x", "t", *stated)

    def between(self, start: int, end: int) -> "Span":
        return replace(self, start=start, end=end)

    def find(self, pattern: str) -> Iterator[re.Match[str]]:
        """The matches that no bracket encloses."""
        for match in re.compile(pattern).finditer(self.page, self.start, self.end):
            brackets = _BRACKET.finditer(self.page, self.start, match.start())
            if sum(1 if bracket["opener"] else -1 for bracket in brackets) <= 0:
                yield match

    def cut(self, pattern: str) -> list["Span"]:
        """The parts between those matches."""
        edges = [self.start, *(edge for match in self.find(pattern) for edge in match.span()), self.end]
        return [self.between(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True)]

    def items(self, pattern: str) -> list["Span"]:
        """Those that are not blank."""
        return [part for part in self.cut(pattern) if part.text]

    def bracket_end(self, opener: int) -> int:
        """The place after the bracket that opens here."""
        depth = 0
        for bracket in _BRACKET.finditer(self.page, opener, self.end):
            depth += 1 if bracket["opener"] else -1
            if depth <= 0:
                return bracket.end()
        return self.end

    def inside(self, *pairs: tuple[str, str]) -> "Span | None":
        """What is in it, if it is all in one of these pairs of brackets."""
        start, end = self.column, self.column + len(self.text)
        for opener, closer in pairs:
            if self.text.startswith(opener) and self.text.endswith(closer) and self.bracket_end(start) == end:
                return self.between(start + len(opener), end - len(closer))
        return None

    def excerpt(self) -> Source:
        """For the parser. It keeps the opening, which names the time."""
        text = self.source.text[: self.opening].ljust(self.start) + self.page[self.start : self.end]
        return Source(text, self.source.what, self.source.text)

    def refuse(self, problem: str) -> NoReturn:
        self.source.fail(self.column, problem)
