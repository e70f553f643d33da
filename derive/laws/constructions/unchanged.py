"""`--by none`: the parent itself."""

from typing import Self

import sympy as sp

from codegen.functions import Expr
from codegen.printer import Call
from derive.laws.descendant import Descendant, LawPlanning
from derive.laws.parent import Parent


class Unchanged(Descendant):
    by = "none"
    moves_mass = False
    moments_follow_parent = True

    @classmethod
    def of(cls, name: str, parent: Parent) -> Self:
        return cls(name, parent, (), sp.S.One, sp.S.One, parent.pdf, parent.survival, parent.cdf)

    @property
    def summary(self) -> str:
        return f"The {self.parent.name} law itself."

    @property
    def hazard(self) -> Expr:
        return self.parent.hazard

    @property
    def cumhazard(self) -> Expr:
        return self.parent.cumhazard

    def _start_order_from(self, parent_order: Expr) -> Expr | None:
        return parent_order

    def _tail_order_from(self, parent_order: Expr) -> Expr | None:
        return parent_order

    def _moment(self, order: Expr) -> Expr:
        return self.parent.moment(order)

    def _excess(self) -> Expr:
        return self.parent.integrator.upper(self.time * self.pdf) - self.time * self.survival

    def law_call(self, planner: LawPlanning) -> Call:
        return planner.parent()
