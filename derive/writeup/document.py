"""The parts of a report, before they are written as Markdown or as LaTeX."""

import re
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Math:
    latex: str


@dataclass(frozen=True)
class Code:
    text: str


Span = str | Math | Code  # a plain string is never markup, whatever it holds
Line = Sequence[Span]


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    spans: Line


@dataclass(frozen=True)
class Equation:
    """`terms` make up the right-hand side, each with its sign, so that a long one can be broken between them."""

    left: str
    terms: Sequence[str]


@dataclass(frozen=True)
class Table:
    titles: Sequence[str]
    rows: Sequence[Sequence[Span]]


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Line]


Block = Heading | Paragraph | Equation | Table | Bullets


@dataclass(frozen=True)
class Document:
    title: str
    blocks: Sequence[Block]


def spans(sentence: str) -> list[Span]:
    """The report's own words, with mathematics between dollar signs. A user's words never pass through here."""
    pieces = re.split(r"\$([^$]*)\$", sentence)
    return [Math(piece) if place % 2 else piece for place, piece in enumerate(pieces) if piece]


def prose(*sentences: str) -> Paragraph:
    return Paragraph(spans(" ".join(sentence for sentence in sentences if sentence)))


def listed(phrases: Sequence[str]) -> str:
    *others, last = phrases
    return f"{', '.join(others)} and {last}" if others else last


def printable(words: str) -> str:
    """The words on one line."""
    return re.sub(r"\s+", " ", "".join(c if c.isprintable() else " " for c in words))
