"""A formula with all that a paper prints around it, read in whatever symbols the caller has for its names."""

from collections.abc import Callable, Collection, Iterator
from functools import cache

import sympy as sp

from codegen.functions import Expr
from derive.notation.formula import parameter_name, parse_source, tokens_of
from derive.notation.greek import respelled
from derive.notation.outline import Condition, Side, outline
from derive.notation.tokens import Source

MOST_DEFINITIONS = 6  # each may double the formula, several times over


class Printed:
    """`known` are names that may be spelled another way. A closing "where z = …" is put in wherever z stands."""

    def __init__(self, text: str, what: str, known: Collection[str]) -> None:
        found = outline(Source(text, what))
        self.rows, self.equals, self.known = found.rows, found.equals, known
        self.conditions = [one for one in found.conditions if one.sign != "="]
        self.definitions: dict[str, Condition] = {}
        for one in found.conditions:
            if one.sign == "=":
                self._define(one)

    def _define(self, equation: Condition) -> None:
        tokens = tokens_of(equation.span.excerpt(), self.known)
        if [token.kind for token in tokens] != ["name"] or tokens[0].text in ("t", "e", "pi", "π"):
            equation.span.refuse("an equation after the formula must say what one letter stands for, as in z = x/a.")
        name = respelled(parameter_name(tokens[0].text), self.known)
        if name in self.definitions or len(self.definitions) == MOST_DEFINITIONS:
            equation.span.refuse(f"up to {MOST_DEFINITIONS} letters may be defined, each of them once.")
        self.definitions[name] = equation

    @property
    def all_conditions(self) -> Iterator[Condition]:
        yield from self.conditions
        yield from (one for row in self.rows for region in row.regions for one in region)

    def read(self, side: Side, symbol: Callable[[str], Expr], time: Expr, within: tuple[str, ...] = ()) -> Expr:
        """`within` are the letters whose definitions led here."""

        @cache
        def named(name: str) -> Expr:
            if name not in self.definitions:
                return symbol(name)
            if name in within:
                self.definitions[name].span.refuse(f"{name} is defined in terms of itself.")
            return self.read(self.definitions[name].right, symbol, time, (*within, name))

        return parse_source(side, named, time, {}, self.known) if isinstance(side, Source) else sp.S(side)
