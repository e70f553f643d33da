"""Mixtures, systems in series and in parallel, and laws that follow each part's hazard in turn."""

from collections.abc import Sequence

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from codegen.printer import Call
from derive.laws.combinations.combination import Combination, Functions, time_parameter
from derive.laws.combinations.signed_weights import with_negative_weight
from derive.laws.descendant import Planning
from derive.laws.parent import Parent
from derive.notation.formula import at_time, t
from derive.notation.parameters import MARGIN, Parameter, Values
from numeric.errors import InputError

FIRST_JOIN, BETWEEN_JOINS = (0.3, 0.8), 0.6  # typical times, at which a part of a typical scale still has survivors


class _Unordered(Combination):
    """The order of its parts does not matter, so two that are alike can be swapped."""

    takes_several = True
    commutes_with_rounding = True

    @property
    def exchangeable(self) -> list[list[list[str]]]:
        return [*super().exchangeable, *self.alike_parts()]

    def alike_parts(self) -> list[list[list[str]]]:
        by_name: dict[str, list[list[str]]] = {}
        for part in self.parts:
            by_name.setdefault(part.name, []).append([one.name for one in part.parameters])
        return [alike for alike in by_name.values() if len(alike) > 1]

    def product_rule(self, factors: list[Expr]) -> Expr:
        """The pdf, where a tail is the product of these tails of the parts."""
        densities = self.of_parts("pdf")
        return sp.Add(*(pdf * sp.Mul(*factors[:i], *factors[i + 1 :]) for i, pdf in enumerate(densities)))


class Mixture(_Unordered):
    """A weight may be negative if the user gives it such a range (Lai, 3.1)."""

    word = "mixture"
    takes_steps = True

    @classmethod
    def own_parameters(cls, count: int) -> tuple[Parameter, ...]:
        free = count - 1
        return (Parameter("weight", high=1.0, typical=(MARGIN / free, (1 - MARGIN) / free), role="weight"),) * free

    @property
    def weights(self) -> list[Expr]:
        return [*self.symbols, 1 - sp.Add(*self.symbols)]

    @property
    def is_signed(self) -> bool:
        return not all(weight.role == "weight" for weight in self.own)

    @property
    def adjustable(self) -> list[str]:
        return [*super().adjustable, *(weight.name for weight in self.own)]

    def alike_parts(self) -> list[list[list[str]]]:
        """To swap two parts is to swap their weights, which a range of the user's might not allow."""
        return [] if self.is_signed else super().alike_parts()

    def sets_to_check(self, sets: Sequence[Values]) -> list[Values]:
        first, *others = super().sets_to_check(sets)
        if self.is_signed:
            others = [with_negative_weight(self.parts, self.own, values) for values in others]
        return [first, *others]

    def functions(self) -> Functions:
        means = (sp.Add(*map(sp.Mul, self.weights, self.of_parts(function))) for function in Functions._fields)
        return Functions(*means)

    def kernel_call(self, parts: tuple[Call, ...], planner: Planning) -> Call:
        if self.discrete and self.is_signed:
            raise InputError("a mixture of these discrete parts needs weights between 0 and 1.")
        kernel = "steps_in_mixture" if self.discrete else "signed_mixture" if self.is_signed else "mixture"
        return Call(kernel, (parts, tuple(self.symbols)))


class Series(_Unordered):
    word = "series"
    takes_steps = True

    def allows_survivors_in(self, part: Parent, parts: Sequence[Parent]) -> bool:
        return isinstance(part, Stopped) and not all(isinstance(one, Stopped) for one in parts)

    def support_of_parts(self) -> tuple[Expr, Expr]:
        return sp.Min(*(part.low for part in self.parts)), sp.Min(*(part.high for part in self.parts))

    def functions(self) -> Functions:
        survivals = self.of_parts("survival")
        return Functions(sp.Mul(*survivals), self.product_rule(survivals))

    def kernel_call(self, parts: tuple[Call, ...], planner: Planning) -> Call:
        return Call("steps_in_series" if self.discrete else "series", (parts,))


class Parallel(_Unordered):
    word = "parallel"

    def support_of_parts(self) -> tuple[Expr, Expr]:
        return sp.Max(*(part.low for part in self.parts)), sp.Max(*(part.high for part in self.parts))

    def functions(self) -> Functions:
        cdfs = self.of_parts("cdf")
        return Functions(1 - sp.Mul(*cdfs), self.product_rule(cdfs))

    def kernel_call(self, parts: tuple[Call, ...], planner: Planning) -> Call:
        return Call("parallel", (parts,))


class Sectional(Combination):
    word = "sectional"
    takes_several = True

    @classmethod
    def own_parameters(cls, count: int) -> tuple[Parameter, ...]:
        delays = (BETWEEN_JOINS * place for place in range(count - 1))
        return tuple(time_parameter("join", (FIRST_JOIN[0] + delay, FIRST_JOIN[1] + delay)) for delay in delays)

    @property
    def own_times(self) -> list[Expr]:
        return self.symbols

    def support_of_parts(self) -> tuple[Expr, Expr]:
        return sp.Min(self.parts[0].low, self.symbols[0]), self.parts[-1].high

    def sections(self) -> list[Functions]:
        return list(map(Functions, self.of_parts("survival"), self.of_parts("pdf")))

    def functions(self) -> Functions:
        """The constants of Lai's eq. 3.7 make the survival function continuous at each join."""
        sections = self.sections()
        survival, pdf = sections[-1]
        for join, before, after in reversed(list(zip(self.symbols, sections, sections[1:], strict=False))):
            constant = at_time(before.survival, join) / at_time(after.survival, join)
            survival = fn.switch(t, join, before.survival, constant * survival)
            pdf = fn.switch(t, join, before.pdf, constant * pdf)
        return Functions(survival, pdf)

    def kernel_call(self, parts: tuple[Call, ...], planner: Planning) -> Call:
        return Call("sectional", (parts, tuple(self.symbols)))


class Stopped(Sectional):
    """After its join nothing fails."""

    word = "stopped"
    takes_several = False

    @classmethod
    def own_parameters(cls, count: int) -> tuple[Parameter, ...]:
        return (time_parameter("join", (0.3, 1.0)),)

    @property
    def has_survivors(self) -> bool:
        return True

    def support_of_parts(self) -> tuple[Expr, Expr]:
        return self.parts[0].low, sp.oo

    def sections(self) -> list[Functions]:
        return [*super().sections(), Functions(sp.S.One, sp.S.Zero)]
