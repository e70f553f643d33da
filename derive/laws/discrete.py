"""Lifetimes on 1, 2, ...: parents given step by step, and summation by parts (Baker, 5.5)."""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from codegen.functions import Expr
from derive.laws.construction import Descendant, xi
from derive.laws.parent import Parent
from derive.notation.formula import t
from derive.notation.parameters import XI
from numeric.errors import InputError

FORMS = ("discrete-hazard", "alternative-hazard")


@dataclass(frozen=True, eq=False)
class Stepwise(Parent):
    """`formula` is P(T = t | T >= t), which stops at 1, or the alternative hazard, ln(S(t - 1)/S(t))."""

    discrete = True
    unit = sp.S.One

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


def _sum(e: Expr, start: Expr) -> Expr:
    j = sp.Dummy("j", positive=True, integer=True)
    return sp.Sum(e.xreplace({t: j}), (j, start, sp.oo))


class DiscreteDescendant(Descendant):
    """`pdf` is the probability of t, and v(t) the sum of p/u from t on."""

    start_order = None

    @property
    def hazard(self) -> Expr:
        if self.by == "none" and isinstance(self.parent, Stepwise):
            return self.parent.hazard
        return self.pdf / earlier(self.survival)

    def moment(self, order: Expr) -> Expr:
        return _sum(t**order * self.pdf, 1) if self.parent.total == 1 else sp.oo

    @property
    def excess(self) -> Expr:
        return _sum(self.survival, t) if self.parent.total == 1 else sp.oo


def summed_by_parts(name: str, parent: Parent, by: str) -> Descendant:
    if by == "none":
        return DiscreteDescendant(name, by, parent, (), sp.S.One, sp.S.One, parent.pdf, parent.survival, parent.cdf)
    if by != "power" or parent.total != 1:
        allowed = "--by power or --by none" if parent.total == 1 else "only --by none"
        raise InputError(f"{parent.name} is discrete, and takes {allowed}.")
    u = t ** (1 / xi)
    v = _sum(parent.pdf / u, t)
    moved = u * v.func(v.function, (v.variables[0], t + 1, sp.oo))
    return DiscreteDescendant(
        name, by, parent, (XI,), u, v, (u - earlier(u)) * v, parent.survival - moved, parent.cdf + moved
    )
