"""Cut a typed formula into tokens, each of which remembers where it was typed."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal, NamedTuple, NoReturn, cast

from numeric.errors import InputError

Kind = Literal["number", "name", "root", "sign", "end"]

CLOSERS = {"(": ")", "[": "]", "{": "}"}
# What a word processor puts in place of each sign.
SIGNS = dict.fromkeys("−–—‐‑", "-") | dict.fromkeys("·×⋅∙∗•", "*") | dict.fromkeys("÷∕⁄", "/") | {"ˆ": "^"}
SUPERSCRIPTS = frozenset("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺")
HINTS = {"!": " Write n! as factorial(n)."}

_GREEK = "Α-Ωα-ω"
_LATIN = rf"[^\W\d_{_GREEK}]"
_TOKEN = re.compile(
    rf"""
      (?P<number> (?: [0-9]+ \.? [0-9]* | \. [0-9]+ ) (?: [eE] [-+]? [0-9]+ )? )
    | (?P<name>   (?: [{_GREEK}] [0-9]* | {_LATIN} (?: {_LATIN} | [0-9] )* )  # a Greek letter stands alone, as in αt
                  (?: _ [^\W_]+ )* _? )
    | (?P<root>   √ )
    | (?P<sign>   \*\* | [-+*/^=(),\[\]{{}}] )
    | (?P<space>  \s+ )
    """,
    re.VERBOSE,
)
_SHOWN_BEFORE, _SHOWN_AFTER = 60, 30  # characters around a fault, so that they fit on a line


class Token(NamedTuple):
    kind: Kind
    text: str
    column: int


@dataclass(frozen=True)
class Source:
    """A formula as it was typed, and `what` to call it in a message.

    If it is an excerpt from a `whole` with conditions or pieces, all else is blank in `text`, so columns are kept.
    One that `is_printed` is LaTeX, whatever it looks like.
    """

    text: str
    what: str
    whole: str = ""
    is_printed: bool = False

    @property
    def typed(self) -> str:
        return self.whole or self.text

    def fail(self, column: int, problem: str) -> NoReturn:
        start = max(0, column - _SHOWN_BEFORE)
        shown = "".join(c if c.isprintable() else " " for c in self.typed[start : column + _SHOWN_AFTER])
        pointer = " " * (column - start) + "^"
        raise InputError(f"{self.what}, column {column + 1}: {problem}\n  {shown}\n  {pointer}")

    def before(self, column: int) -> str:
        return self.text[column - 1 : column]

    def has_space_before(self, token: Token) -> bool:
        return self.before(token.column).isspace()


def scan(source: Source) -> list[Token]:
    """The tokens of a formula in plain text."""
    pieces = [_in_ascii(source, column) for column in range(len(source.text))]
    plain = "".join(pieces)
    columns = [column for column, piece in enumerate(pieces) for _ in piece]
    tokens, place = [], 0
    while place < len(plain):
        match, column = _TOKEN.match(plain, place), columns[place]
        if match is None or (match.lastgroup == "name" and not match[0].isidentifier()):
            source.fail(column, f"{source.text[column]!r} has no meaning here.{HINTS.get(plain[place], '')}")
        if match.lastgroup != "space":
            tokens.append(Token(cast(Kind, match.lastgroup), "^" if match[0] == "**" else match[0], column))
        place = match.end()
    return tokens


def _in_ascii(source: Source, column: int) -> str:
    """What one character stands for, where it is a typographer's form of a sign, a power or a fraction."""
    character = source.text[column]
    piece = "".join(SIGNS.get(c, c) for c in unicodedata.normalize("NFKC", character))
    if character in SUPERSCRIPTS:  # NFKC alone would turn t² into t2
        opening = "" if source.before(column) in SUPERSCRIPTS else "^("
        closing = "" if source.text[column + 1 : column + 2] in SUPERSCRIPTS else ")"
        return opening + piece + closing
    decomposition = unicodedata.decomposition(character)
    if decomposition.startswith("<fraction>"):
        if source.before(column).isdigit():
            source.fail(column, "this could be a sum or a product. Write it as a decimal.")
        return f"({piece})"
    if decomposition.startswith("<super>"):
        source.fail(column, "write this power with ^.")
    return piece
