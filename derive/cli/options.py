"""Kinds of option that several commands use."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated

from cyclopts import Parameter, Token

Repeated = Annotated[tuple[str, ...], Parameter(negative=(), show_default=False)]
Numbers = Annotated[tuple[float, ...], Parameter(negative=(), show_default=False)]
Switch = Annotated[bool, Parameter(negative=(), show_default=False)]


def _whole_number(_: type, tokens: Sequence[Token]) -> int:
    """Cyclopts by itself would round 1.7, and take 1.000 for 1."""
    return _whole(tokens[0].value)


def _whole_numbers(_: type, tokens: Sequence[Token]) -> tuple[int, ...]:
    return tuple(_whole(token.value) for token in tokens)


def _whole(text: str) -> int:
    if not re.fullmatch(r"[+-]?\d+(_\d+)*(e\d{1,2})?", text, re.IGNORECASE):
        raise ValueError("Give a whole number, with no point or comma.")
    return int(Decimal(text))


Whole = Annotated[int | None, Parameter(converter=_whole_number)]
Wholes = Annotated[tuple[int, ...], Parameter(converter=_whole_numbers, negative=(), show_default=False)]
