"""One parent shifted, truncated, left with survivors, rounded up, or ranked among like units."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from codegen.printer import Call
from derive.laws.combinations.combination import Combination, Functions, time_parameter
from derive.laws.descendant import Planning
from derive.laws.parent import Parent
from derive.notation.formula import at_time, t
from derive.notation.parameters import Parameter
from numeric.errors import InputError

MOST_UNITS = 1000  # of an order statistic


class _OfOne(Combination):
    def part(self) -> Functions:
        return Functions(self.parts[0].everywhere("survival"), self.parts[0].everywhere("pdf"))


class Shifted(_OfOne):
    word = "shifted"

    @classmethod
    def own_parameters(cls, count: int) -> tuple[Parameter, ...]:
        return (time_parameter("loc", (0.1, 5.0), may_be_zero=True),)

    def support_of_parts(self) -> tuple[Expr, Expr]:
        return self.parts[0].low + self.symbols[0], self.parts[0].high + self.symbols[0]

    @property
    def inner_breaks(self) -> list[Expr]:
        return [end + self.symbols[0] for end in super().inner_breaks]

    def functions(self) -> Functions:
        survival, pdf = (at_time(e, t - self.symbols[0]) for e in self.part())
        return Functions(fn.switch(t, self.low, 1, survival), fn.switch(t, self.low, 0, pdf))


class Truncated(_OfOne):
    word = "truncated"

    @classmethod
    def own_parameters(cls, count: int) -> tuple[Parameter, ...]:
        return time_parameter("low", (0.1, 0.7), may_be_zero=True), time_parameter("high", (1.0, 30.0))

    @property
    def own_times(self) -> list[Expr]:
        return self.symbols

    def support_of_parts(self) -> tuple[Expr, Expr]:
        low, high = self.symbols
        return sp.Max(self.parts[0].low, low), sp.Min(self.parts[0].high, high)

    def functions(self) -> Functions:
        survival, pdf = self.part()
        low, high = self.symbols
        beyond = at_time(survival, high)
        mass = at_time(survival, low) - beyond
        return Functions(
            fn.switch(t, low, 1, fn.switch(t, high, (survival - beyond) / mass, 0)),
            fn.switch(t, low, 0, fn.switch(t, high, pdf / mass, 0)),
        )


class Defective(_OfOne):
    word = "defective"
    commutes_with_rounding = True
    keeps_scale = True

    @classmethod
    def own_parameters(cls, count: int) -> tuple[Parameter, ...]:
        return (Parameter("p", high=1.0, closed=(False, True), typical=(0.005, 0.9), role="weight"),)

    @property
    def total(self) -> Expr:
        return self.symbols[0]

    def support_of_parts(self) -> tuple[Expr, Expr]:
        return self.parts[0].low, sp.oo

    def functions(self) -> Functions:
        survival, pdf = self.part()
        return Functions(1 - self.total + self.total * survival, self.total * pdf)


class Discretized(_OfOne):
    word = "discretized"
    keeps_scale = True

    def allows_survivors_in(self, part: Parent, parts: Sequence[Parent]) -> bool:
        return isinstance(part, Defective)

    @property
    def discrete(self) -> bool:
        return True

    @property
    def total(self) -> Expr:
        return self.parts[0].total

    @cached_property
    def unit(self) -> Expr:
        """A step has a size of its own."""
        return sp.S.One

    def functions(self) -> Functions:
        return self.part()

    def order_at(self, end: Expr) -> Expr | None:
        return self.parts[0].order_at(end)


@dataclass(frozen=True, eq=False)
class Order(_OfOne):
    """The failure of this `rank` among so many like `units`."""

    rank: int = 1
    units: int = 1

    word = "order"
    commutes_with_rounding = True
    keeps_scale = True

    @classmethod
    def of(cls, parts: Sequence[Parent], numbers: Sequence[int]) -> Self:
        if not (len(parts) == 1 and len(numbers) == 2 and 1 <= numbers[0] <= numbers[1] <= MOST_UNITS):
            raise InputError(f"write {cls.word}(k, n, PARENT), with whole numbers 1 <= k <= n <= {MOST_UNITS}.")
        return replace(super().of(parts, ()), form=Order.word, rank=numbers[0], units=numbers[1])

    def functions(self) -> Functions:
        survival, pdf = self.part()
        (cdf,) = self.of_parts("cdf")
        k, n = self.rank, self.units
        ways = k * math.comb(n, k)
        density = ways * cdf ** (k - 1) * survival ** (n - k) * pdf
        return Functions(ways * fn.betainc(n - k + 1, k, survival), density)

    def kernel_call(self, parts: tuple[Call, ...], planner: Planning) -> Call:
        return Call("order_statistic", (*parts, self.rank, self.units))


class KOutOfN(Order):
    """A system that works while k of its n units do."""

    word = "k-out-of-n"

    @classmethod
    def of(cls, parts: Sequence[Parent], numbers: Sequence[int]) -> Self:
        system = super().of(parts, numbers)
        return replace(system, rank=system.units - system.rank + 1)
