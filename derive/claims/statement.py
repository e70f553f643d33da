"""What a claim says, once it has been read."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from codegen.functions import Expr
from derive.claims.values.formulas import free_symbols
from derive.claims.values.quantities import Argument
from derive.notation import printing
from derive.theorems.patterns import shape_name

Sign = Literal["=", "!=", "<", "<=", ">", ">="]
Verb = Literal["is", "is never", "can be", "starts", "ends"]


@dataclass(frozen=True)
class Relation:
    """An equation or an inequality: a claim, or one of its conditions."""

    left: Expr
    sign: Sign
    right: Expr

    @property
    def formulas(self) -> tuple[Expr, ...]:
        return self.left, self.right

    @property
    def symbols(self) -> frozenset[Expr]:
        return free_symbols(self.left) | free_symbols(self.right)

    def allows(self, order: Literal["<", "=", ">"]) -> bool:
        return order != "=" if self.sign == "!=" else order in self.sign

    def replaced(self, values: Mapping[Expr, Expr]) -> "Relation":
        return Relation(self.left.xreplace(values), self.sign, self.right.xreplace(values))

    def __str__(self) -> str:
        return f"{printing.text(self.left)} {self.sign} {printing.text(self.right)}"


@dataclass(frozen=True)
class Limit:
    """left/right tends to 1 as the variable nears its end; or left tends to right, if that is 0 or infinite."""

    left: Expr
    right: Expr
    variable: Expr
    end: Expr

    @property
    def formulas(self) -> tuple[Expr, ...]:
        return self.left, self.right, self.end


@dataclass(frozen=True)
class Shape:
    """`curve` is a formula in `variable`, the time."""

    curve: Expr
    variable: Expr
    verb: Verb
    names: frozenset[str]

    @property
    def formulas(self) -> tuple[Expr, ...]:
        return (self.curve,)

    def fits(self, pattern: str) -> bool:
        """Whether a curve with these rises and falls is as it says."""
        part = {"starts": pattern[:1], "ends": pattern[-1:]}.get(self.verb, pattern)
        return (shape_name(part) in self.names) != (self.verb == "is never")


Assertion = Relation | Limit | Shape
Conditions = tuple[Relation, ...]


@dataclass(frozen=True)
class Statement:
    """The assertion is claimed wherever all the conditions of any one of the `regions` hold.

    `arguments` are its symbols that are not parameters, each with its kind. Where it opens with one of the law's
    quantities, `quantity` is that one's name. `letters` are a paper's, as they were read.
    """

    title: str
    assertion: Assertion
    regions: tuple[Conditions, ...]
    arguments: Mapping[Expr, Argument]
    quantity: str | None
    letters: Mapping[str, Expr]

    @property
    def conditions(self) -> Iterator[Relation]:
        return (condition for region in self.regions for condition in region)

    @property
    def equation(self) -> Relation | None:
        """The assertion, if it says what one of the law's quantities equals."""
        said = self.assertion
        return said if self.quantity and isinstance(said, Relation) and said.sign == "=" else None

    def narrowed(self, conditions: Conditions) -> "Statement":
        return replace(self, regions=tuple((*conditions, *region) for region in self.regions))


def in_words(conditions: Conditions) -> str:
    return " and ".join(map(str, conditions))
