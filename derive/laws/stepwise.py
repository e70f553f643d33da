"""Parents on 1, 2, ... that are given step by step."""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from codegen.functions import Expr
from derive.laws.parent import Parent
from derive.notation.formula import t

FORMS = ("discrete-hazard", "alternative-hazard")


@dataclass(frozen=True, eq=False)
class Stepwise(Parent):
    """`formula` is P(T = t | T >= t), which stops at 1, or the alternative hazard, ln(S(t - 1)/S(t))."""

    @property
    def discrete(self) -> bool:
        return True

    @cached_property
    def unit(self) -> Expr:
        return sp.S.One

    @cached_property
    def survival(self) -> Expr:
        j = sp.Dummy("i", positive=True, integer=True)
        step = self.formula.xreplace({t: j})
        if self.form == "discrete-hazard":
            return sp.Product(1 - sp.Min(1, step, evaluate=False), (j, 1, t))
        return sp.exp(-sp.Sum(step, (j, 1, t)))

    @cached_property
    def hazard(self) -> Expr:
        return sp.Min(1, self.formula, evaluate=False) if self.form == "discrete-hazard" else 1 - sp.exp(-self.formula)

    @cached_property
    def pdf(self) -> Expr:
        return self.hazard * earlier(self.survival)

    def everywhere(self, function: str) -> Expr:
        return getattr(self, function)


def earlier(e: Expr) -> Expr:
    return e.xreplace({t: t - 1})
