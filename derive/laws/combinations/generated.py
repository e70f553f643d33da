"""A generator applied to a baseline: the new cdf is a function of the baseline's cdf G."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import sympy as sp

from codegen.functions import Expr
from codegen.printer import Call
from derive.laws.combinations.combination import Combination, Functions
from derive.laws.descendant import Planning
from derive.laws.parent import Parent
from derive.notation.formula import t
from derive.notation.parameters import Parameter


@dataclass(frozen=True, eq=False)
class Generated(Combination):
    """`formula` is the generator: the cdf of a law on (0, 1), with t for G."""

    word = "generated"
    commutes_with_rounding = True
    takes_whole_line = True
    keeps_scale = True
    yields_names = True

    @classmethod
    def by(cls, generator: Parent) -> Self:
        """It has no baseline until it is assembled."""
        return cls(generator.name, cls.word, generator.formula, (), own=generator.parameters)

    @cached_property
    def generator(self) -> Parent:
        return Parent(f"the generator of {self.name}", "cdf", self.formula, self.own, high=sp.S.One)

    @property
    def ingredients(self) -> tuple[Parent, ...]:
        return *self.parts, self.generator

    def assembled(self, parts: Sequence[Parent], own: Sequence[Parameter]) -> Self:
        formula = self.generator.with_parameters(own).formula
        return replace(super().assembled(parts, own), formula=formula)

    def of_baseline(self, e: Expr) -> Expr:
        """A formula in G as one in t. 1 - G is the survival function, which may have a form of its own."""
        baseline = self.parts[0]
        return e.xreplace({1 - t: baseline.survival, t - 1: -baseline.survival, t: baseline.cdf})

    def functions(self) -> Functions:
        pdf = self.of_baseline(self.generator.pdf) * self.parts[0].pdf
        return Functions(self.of_baseline(self.generator.survival), sp.powsimp(pdf, combine="exp"))

    def everywhere(self, function: str) -> Expr:
        return Parent.everywhere(self, function)

    def order_at(self, end: Expr) -> Expr | None:
        """Each tail is a power of the baseline's."""
        generator, baseline_order = self.generator, self.parts[0].order_at(end)
        if baseline_order is None:
            return None
        if end == self.low:
            power = generator.order_at(sp.S.Zero)
        else:
            power = generator.order_of(generator.survival.xreplace({t: t / (1 + t)}), sp.oo)
        if power is None:
            return None
        return sp.oo if sp.oo in (power, baseline_order) else power * baseline_order

    def kernel_call(self, parts: tuple[Call, ...], planner: Planning) -> Call:
        return Call("generated", (*parts, planner.logs(self.generator)))
