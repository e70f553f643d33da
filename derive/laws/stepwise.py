"""Discrete parents that are given step by step: by the probability of each life, or by its hazard."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from derive.laws import telescoping
from derive.laws.lumps import parts_of_steps
from derive.laws.parent import Parent, derivative
from derive.notation.formula import t
from numeric.errors import InputError

FORMS = ("discrete-hazard", "alternative-hazard")


class _Discrete(Parent):
    @property
    def discrete(self) -> bool:
        return True

    @cached_property
    def unit(self) -> Expr:
        return sp.S.One

    @cached_property
    def telling_parts(self) -> list[Expr]:
        return parts_of_steps(self.formula)

    def everywhere(self, function: str) -> Expr:
        return getattr(self, function)


class Stepwise(_Discrete):
    """`formula` is P(T = t | T >= t), which stops at 1, or the alternative hazard, ln(S(t - 1)/S(t))."""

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


@dataclass(frozen=True, eq=False)
class ByPmf(_Discrete):
    """`formula` is P(T = t), at the whole numbers from `start` to `high`."""

    start: int = 1

    @classmethod
    def of(cls, typed: Parent, first: Expr) -> Self:
        if not (first.is_Integer and first >= 0 and (typed.high.is_Integer or typed.high == sp.oo)):
            raise InputError(
                'the support of a pmf runs between whole numbers that are not negative, as in "0, inf" or "0, 20". '
                "A parameter cannot be an end, so write its value there and in the formula."
            )
        return cls(**typed.definition | {"low": sp.Max(0, first - 1)}, start=int(first))

    @property
    def first(self) -> int:
        return self.start

    @cached_property
    def pdf(self) -> Expr:
        return fn.switch(t, self.low, 0, fn.switch(t, self.high, self.formula, 0))

    @cached_property
    def ratio(self) -> Expr | None:
        """Of each probability to the one before it, if the law is geometric."""
        ratio = sp.powsimp(sp.expand_power_exp(self.pdf / earlier(self.pdf)))
        return None if ratio.has(t) else ratio

    @cached_property
    def leading_term(self) -> Expr | None:
        """A, if the formula is A(t) - A(t + 1)."""
        return telescoping.leading_term(self.formula, self.sample)

    @cached_property
    def first_probability(self) -> Expr | None:
        """Of a difference. One of its terms often has a power of 0 there, which only exact arithmetic finds."""
        found = self.formula.subs(t, self.start)
        return None if self.leading_term is None or found.has(sp.nan, sp.zoo) else found

    @cached_property
    def telling_parts(self) -> list[Expr]:
        return parts_of_steps(self.density)

    @cached_property
    def density(self) -> Expr:
        """Like the formula far out. For a difference it is the slope of its term, which does not cancel."""
        return self.formula if self.leading_term is None else -derivative(self.leading_term)

    @cached_property
    def survival(self) -> Expr:
        if self.ratio is not None:
            return sp.powsimp(self.pdf * self.ratio / (1 - self.ratio), combine="exp")
        if self.leading_term is not None and not self.pdf.has(fn.switch):
            at_start = self.leading_term.subs(t, self.start)
            if not at_start.has(sp.nan, sp.zoo):
                return 1 - at_start + telescoping.later(self.leading_term)
        is_plain = self.leading_term is None and not self.pdf.has(fn.switch)
        return (is_plain and telescoping.summed_tail(self.pdf, self.start)) or sum_from(t + 1, self.pdf)

    @cached_property
    def hazard(self) -> Expr:
        return self.pdf / earlier(self.survival) if self.ratio is None else 1 - self.ratio

    def order_at(self, end: Expr) -> Expr | None:
        if end != sp.oo:
            return None
        return self.order_of(t * self.density, end) if self.ratio is None else sp.oo


def sum_from(start: Expr, e: Expr) -> Expr:
    j = sp.Dummy("j", positive=True, integer=True) if start != 0 else sp.Dummy("j", nonnegative=True, integer=True)
    return sp.Sum(e.xreplace({t: j}), (j, start, sp.oo))


def earlier(e: Expr) -> Expr:
    return e.xreplace({t: t - 1})
