"""What every kind of combination has."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple, Self

import sympy as sp

from codegen.functions import Expr
from codegen.printer import Call
from derive.laws.descendant import Planning
from derive.laws.parent import Parent
from derive.laws.stepwise import earlier
from derive.notation.parameters import Parameter, Values
from numeric.errors import InputError


class Functions(NamedTuple):
    survival: Expr
    pdf: Expr


@dataclass(frozen=True, eq=False)
class Combination(Parent, ABC):
    """`form` is the kind's word, and `own` are its parameters beside those of its parts.

    `written` is the combination before its parameters were numbered, which is how it enters another. A kind overrides
    what is special to it, in the order of the sections below.
    """

    own: tuple[Parameter, ...] = ()
    written: Parent | None = None

    # How it is put together.

    word: ClassVar[str]
    takes_several: ClassVar[bool] = False
    commutes_with_rounding: ClassVar[bool] = False  # then it takes discretized parts, by combining what they round
    takes_steps: ClassVar[bool] = False  # it has a kernel for discrete parts of any kind
    takes_whole_line: ClassVar[bool] = False  # its parts may reach below zero
    keeps_scale: ClassVar[bool] = False  # it adds no time of its own, so its one part may have any size
    yields_names: ClassVar[bool] = False  # where one of its names is also a part's, only its own is changed

    @classmethod
    def of(cls, parts: Sequence[Parent], numbers: Sequence[int]) -> Self:
        """The combination that a user wrote with these arguments."""
        count_fits = len(parts) >= 2 if cls.takes_several else len(parts) == 1
        if numbers or not count_fits:
            raise InputError(f"{cls.word} takes {'two or more parents' if cls.takes_several else 'one parent'}.")
        return cls(cls.word, cls.word, sp.S.Zero, (), own=cls.own_parameters(len(parts)))

    @classmethod
    def own_parameters(cls, count: int) -> tuple[Parameter, ...]:
        """What it adds to so many parts. Names that are alike get numbers later."""
        return ()

    def allows_survivors_in(self, part: Parent, parts: Sequence[Parent]) -> bool:
        """Whether it takes this part, in which some units never fail."""
        return False

    def assembled(self, parts: Sequence[Parent], own: Sequence[Parameter]) -> Self:
        """The same kind, with these parts and parameters, and the support that they give."""
        parameters = (*(one for part in parts for one in part.parameters), *own)
        whole = replace(self, parts=tuple(parts), own=tuple(own), parameters=parameters)
        low, high = whole.support_of_parts()
        return replace(whole, low=low, high=high)

    def with_parameters(self, parameters: Sequence[Parameter]) -> Self:
        parts, rest = [], list(parameters)
        for part in self.parts:
            count = len(part.parameters)
            parts.append(part.with_parameters(rest[:count]))
            del rest[:count]
        whole = self.assembled(parts, rest)
        if self.written is None:
            return whole
        as_written = [replace(new, name=old.name) for old, new in zip(self.written.parameters, parameters, strict=True)]
        return replace(whole, written=self.written.with_parameters(as_written))

    # Its parameters.

    @property
    def symbols(self) -> list[Expr]:
        return [parameter.symbol for parameter in self.own]

    @property
    def own_times(self) -> list[Expr]:
        """Those that are times at which its formula changes, in their order."""
        return []

    @property
    def increasing(self) -> list[list[str]]:
        groups = [names for part in self.parts for names in part.increasing]
        if len(self.own_times) > 1:
            groups.append([time.name for time in self.own_times])
        return groups

    @property
    def exchangeable(self) -> list[list[list[str]]]:
        return [group for part in self.parts for group in part.exchangeable]

    @property
    def adjustable(self) -> list[str]:
        return [name for part in self.parts for name in part.adjustable]

    def sets_to_check(self, sets: Sequence[Values]) -> list[Values]:
        for part in self.parts:
            sets = part.sets_to_check(sets)
        return super().sets_to_check(sets)

    def at(self, values: Values) -> Parent:
        parts = tuple(part.at(values) for part in self.parts)
        return self if parts == self.parts else self.assembled(parts, self.own)

    # Its time.

    @property
    def discrete(self) -> bool:
        return self.parts[0].discrete

    def support_of_parts(self) -> tuple[Expr, Expr]:
        return sp.Min(*(part.low for part in self.parts)), sp.Max(*(part.high for part in self.parts))

    @property
    def inner_breaks(self) -> list[Expr]:
        return [end for part in self.parts for end in part.breaks]

    @property
    def breaks(self) -> tuple[Expr, ...]:
        return tuple(dict.fromkeys([self.low, self.high, *self.inner_breaks, *self.own_times]))

    @cached_property
    def unit(self) -> Expr:
        return self.parts[0].unit if self.keeps_scale else sp.S.One

    # Its functions.

    @abstractmethod
    def functions(self) -> Functions:
        """At any t, unless the kind overrides `everywhere`."""

    def of_parts(self, function: str) -> list[Expr]:
        return [part.everywhere(function) for part in self.parts]

    @cached_property
    def _functions(self) -> Functions:
        return self.functions()

    @cached_property
    def survival(self) -> Expr:
        return self._functions.survival

    @cached_property
    def pdf(self) -> Expr:
        return earlier(self.survival) - self.survival if self.discrete else self._functions.pdf

    def everywhere(self, function: str) -> Expr:
        return getattr(self, function)

    # How a module computes it.

    def kernel_call(self, parts: tuple[Call, ...], planner: Planning) -> Call:
        """The call that makes this law from those of its parts."""
        return Call(self.word, (*parts, *self.symbols))


def time_parameter(name: str, typical: tuple[float, float], may_be_zero: bool = False) -> Parameter:
    return Parameter(name, closed=(may_be_zero, False), typical=typical, role="location")
