"""What a claim says, once it has been read."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from codegen.functions import Expr
from derive.claims.values.quantities import Argument
from derive.reference.formulas import free_symbols

Sign = Literal["=", "!=", "<", "<=", ">", ">="]
Verb = Literal["is", "is never", "can be", "starts", "ends"]

# By its rises and falls, in order.
SHAPES = {
    "": "constant",
    "+": "increasing",
    "-": "decreasing",
    "-+": "bathtub",
    "+-": "unimodal",
    "+-+": "modified-bathtub",
    "-+-": "reflected-n",
    "+-+-": "bimodal",
    "+-+-+": "bimodal then increasing",
}
ANY_OTHER_SHAPE = "roller-coaster"


def shape_name(pattern: str) -> str:
    return SHAPES.get(pattern, ANY_OTHER_SHAPE)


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
