"""A descendant as a part of a combination, or as the parent of another descendant."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import sympy as sp

from codegen.functions import Expr
from codegen.printer import Call
from derive.laws import names
from derive.laws.combinations.combination import Combination, Functions
from derive.laws.constructions import CONTINUOUS, construct
from derive.laws.descendant import Descendant, Planning
from derive.laws.parent import Parent

TYPICAL = (0.2, 3.0)  # of xi or lam. In a part they are shapes, and the extremes are for the descendant's own run.


@dataclass(frozen=True, eq=False)
class Descended(Combination):
    construction: str = ""

    word = "descended"
    keeps_scale = True

    @classmethod
    def by(cls, construction: str) -> Self:
        """It has no parent until it is assembled."""
        own = tuple(replace(one, typical=TYPICAL, role="shape", probes=()) for one in CONTINUOUS[construction].adds)
        return cls(
            names.PREFIXES[construction].rstrip("-"), cls.word, sp.S.Zero, (), own=own, construction=construction
        )

    @cached_property
    def descendant(self) -> Descendant:
        """Its formulas have xi or lam under their plain names."""
        return construct(self.name, self.parts[0], self.construction)

    def in_own_names(self, e: Expr) -> Expr:
        pairs = zip(self.descendant.parameters, self.parameters, strict=True)
        return e.xreplace({old.symbol: new.symbol for old, new in pairs})

    def support_of_parts(self) -> tuple[Expr, Expr]:
        low, high = map(self.in_own_names, self.descendant.support)
        return low, high

    def functions(self) -> Functions:
        return Functions(self.in_own_names(self.descendant.survival), self.in_own_names(self.descendant.pdf))

    @cached_property
    def cdf(self) -> Expr:
        return self.in_own_names(self.descendant.cdf)

    def everywhere(self, function: str) -> Expr:
        return Parent.everywhere(self, function)

    def order_at(self, end: Expr) -> Expr | None:
        order = {sp.S.Zero: self.descendant.start_order, sp.oo: self.descendant.tail_order}.get(end)
        return None if order is None else self.in_own_names(order)

    def moment(self, order: Expr) -> Expr:
        return self.in_own_names(self.descendant.moment(order))

    def kernel_call(self, parts: tuple[Call, ...], planner: Planning) -> Call:
        call = self.descendant.kernel_call(parts[0], planner)
        arguments = (self.in_own_names(one) if isinstance(one, sp.Expr) else one for one in call.arguments)
        return replace(call, arguments=tuple(arguments))
