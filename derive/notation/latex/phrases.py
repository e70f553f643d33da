"""Parts of a formula as tokens, with every sign and bracket written out."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from derive.notation.tokens import Token


class Level(IntEnum):
    """How loosely a phrase holds together on the page, where braces cannot be seen."""

    ATOM = 0
    POWER = 1
    PRODUCT = 2
    SUM = 3


@dataclass(frozen=True)
class Phrase:
    tokens: tuple[Token, ...]
    level: Level = Level.ATOM

    @property
    def text(self) -> str:
        return "".join(token.text for token in self.tokens)

    @property
    def column(self) -> int:
        return self.tokens[0].column

    @property
    def is_number(self) -> bool:
        return [token.kind for token in self.tokens] == ["number"]


def name(text: str, column: int) -> Phrase:
    return Phrase((Token("name", text, column),))


def number(text: str, column: int) -> Phrase:
    return Phrase((Token("number", text, column),))


def sign(text: str, column: int) -> Token:
    return Token("sign", text, column)


def bracketed(inner: Phrase, level: Level = Level.ATOM) -> Phrase:
    if len(inner.tokens) == 1:
        return Phrase(inner.tokens, level)
    return Phrase((sign("(", inner.column), *inner.tokens, sign(")", inner.column)), level)


def joined(left: Phrase, operator: str, right: Phrase, level: Level) -> Phrase:
    return Phrase((*left.tokens, sign(operator, right.column), *right.tokens), level)


def fraction(numerator: Phrase, denominator: Phrase) -> Phrase:
    return bracketed(joined(bracketed(numerator), "/", bracketed(denominator), Level.PRODUCT))


def power(base: Phrase, exponent: Phrase | None) -> Phrase:
    return base if exponent is None else joined(base, "^", bracketed(exponent), Level.POWER)


def call(function: str, column: int, arguments: Sequence[Phrase]) -> Phrase:
    tokens = [Token("name", function, column), sign("(", column), *arguments[0].tokens]
    for argument in arguments[1:]:
        tokens += [sign(",", argument.column), *argument.tokens]
    return Phrase((*tokens, sign(")", column)))
