"""What every construction gives: a descendant. Each construction is a subclass, in `derive.laws.constructions`."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, Protocol, Self

import sympy as sp

from codegen.functions import Expr
from codegen.printer import Call, Formula, LogFormula
from derive.laws import moments
from derive.laws.integrals import ClosedForm, integral
from derive.laws.inverse import solved
from derive.laws.moments import Condition, n
from derive.laws.parent import Parent
from derive.notation.formula import t
from derive.notation.parameters import LAM, XI, Parameter, Values, samples

xi, lam = XI.symbol, LAM.symbol
UNEVALUATED = (sp.Integral, sp.Sum, sp.Product)


class Planning(Protocol):
    """What the planner of a frozen law lends to a construction or a combination."""

    fixed: dict[Expr, Expr]  # the unit of time, which is 1 inside a module

    def formula(self, name: str, expression: Expr) -> Formula: ...

    def logs(self, parent: Parent) -> Call: ...


class LawPlanning(Protocol):
    """The same, for the whole description of a law. Where formulas are asked for in vain, it plans without any."""

    has_formulas: bool  # in plain logarithms
    is_smooth: bool  # and the parent has all t > 0 and no kink, so that one quadrature can cross it

    @property
    def form(self) -> Call | None: ...

    def parent(self) -> Call: ...

    def parent_on_interval(self) -> tuple[Call, dict[str, object]]:
        """In a coordinate that stretches its support over the line; and its ends."""

    def formula(self, name: str, expression: Expr) -> Formula: ...

    def log_formula(self, name: str, expression: Expr) -> LogFormula: ...


@dataclass(frozen=True, eq=False)
class Descendant(ABC):
    """f = -u v' becomes g = v u' where mass moves left. Where it moves right, f = v u' becomes g = -u v'.

    A construction overrides what is special to it, in the order of the sections below. `own` are the parameters that
    it adds to the parent's.
    """

    name: str
    parent: Parent
    own: tuple[Parameter, ...]
    u: Expr
    v: Expr
    pdf: Expr
    survival: Expr
    cdf: Expr
    command: str = field(default="", kw_only=True)  # that asks for it

    # What it is.

    by: ClassVar[str]  # its name, for `--by` and the MODEL record
    adds: ClassVar[tuple[Parameter, ...]] = ()  # its own parameters, unless a user types them
    leftward: ClassVar[bool] = False
    moves_mass: ClassVar[bool] = True
    keeps_formulas: ClassVar[bool] = True  # in plain logarithms, if its parent has them
    factor_is_typed: ClassVar[bool] = False  # then it has to be checked that it rises from 0, or falls to 0
    factor_is_of_tail: ClassVar[bool] = False  # then the other factor is integrated from where F or S is 1
    moments_follow_parent: ClassVar[bool] = False  # then the reference has them, and need not integrate the module

    @classmethod
    def of(cls, name: str, parent: Parent) -> Self:
        """The descendant, for a construction that needs nothing but the parent."""
        raise NotImplementedError

    @classmethod
    def by_parts(
        cls,
        name: str,
        parent: Parent,
        own: tuple[Parameter, ...],
        factor: Expr,
        slope: Expr,
        other: Expr,
        tails: tuple[Expr, Expr],
    ) -> Self:
        """Eqs. 1 and 2, from the given `factor`, its `slope` and the `other` factor.

        `tails` are the parent's survival function and cdf, over the descendant's support.
        """
        survival, cdf = tails
        u, v = (factor, other) if cls.leftward else (other, factor)
        sign = 1 if cls.leftward else -1
        moved = sign * _product(u, v)
        return cls(name, parent, own, u, v, _product(other, sign * slope), survival - moved, cdf + moved)

    @property
    @abstractmethod
    def summary(self) -> str:
        """One or two sentences that say what this law is."""

    def _summary_with(self, factor: str) -> str:
        way = "left" if self.leftward else "right"
        return f"The descendant of {self.parent.name} by parts with {factor} (Baker 2019, section 2): mass moves {way}."

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return *self.parent.parameters, *self.own

    @property
    def factor(self) -> Expr:
        """Whichever of u and v was given."""
        return self.u if self.leftward else self.v

    @property
    def closed(self) -> bool:
        return not (self.pdf.has(*UNEVALUATED) or self.survival.has(*UNEVALUATED))

    @property
    def hazard(self) -> Expr:
        return self.pdf / self.survival

    @property
    def cumhazard(self) -> Expr:
        return -sp.log(self.survival)

    @property
    def pdf_at_pole(self) -> Expr | None:
        """The limit of the pdf at lam = 1, if its formula is 0/0 there."""
        return None

    @property
    def pdf_ratio_at_mode(self) -> Expr | None:
        """f/g where g is stationary, if that is a constant."""
        return None

    @property
    def baker(self) -> dict[str, Expr]:
        """Baker's alpha and lambda, where they have a meaning."""
        return {}

    def samples(self, count: int = 5) -> list[Values]:
        """Parameter values to check at, keyed by the formulas' symbols."""
        return self.parent.sets_to_check(samples(self.parameters, count))

    # Its support, and how it behaves at the ends.

    @property
    def support(self) -> tuple[Expr, Expr]:
        return self.parent.low, self.parent.high

    @property
    def time(self) -> Expr:
        """t, as the formulas hold it."""
        return self.parent.time

    def of_parent(self, function: str) -> Expr:
        """The parent's pdf, cdf or survival function, over all of this support."""
        if self.support == (self.parent.low, self.parent.high):
            return getattr(self.parent, function)
        return self.parent.everywhere(function)

    @property
    def unit(self) -> Expr:
        """The parent's unit of time, if it is also that of u or v."""
        return self.parent.unit

    @cached_property
    def start_order(self) -> Expr | None:
        """The m for which the cdf is like t^m near 0, logarithms aside."""
        if self.support[0] != 0:
            return None
        parent_order = self.parent.order_at(sp.S.Zero) if self.parent.low == 0 else sp.oo
        order = None if parent_order is None else self._start_order_from(parent_order)
        return moments.bound(self._general_moment, side=-1) if order is None else order

    @cached_property
    def tail_order(self) -> Expr | None:
        """The m for which the survival function is like t^-m far out: moments exist for orders under it."""
        if self.parent.total != 1:
            return sp.S.Zero
        if not self.support[1].has(sp.oo):
            return sp.oo
        parent_order = self.parent.order_at(sp.oo)
        order = None if parent_order is None else self._tail_order_from(parent_order)
        return moments.bound(self._general_moment, side=1) if order is None else order

    def _start_order_from(self, parent_order: Expr) -> Expr | None:
        return None

    def _tail_order_from(self, parent_order: Expr) -> Expr | None:
        return None

    # Its moments and quantiles. One that does not exist is oo.

    def moment_condition(self, order: Expr) -> Condition | None:
        """Where E |T|^order is finite: always, never, or as inequalities in the parameters. None if it is not known."""
        conditions = [self._far_condition(order), self._near_condition(order)]
        if self.support[0].has(-sp.oo):
            conditions.append(self._exceeds(self.parent.order_at(-sp.oo), order))
        if any(condition is sp.false for condition in conditions):
            return sp.false
        return None if any(condition is None for condition in conditions) else sp.And(*conditions)

    def infinity(self, order: Expr) -> Expr:
        """A moment that does not exist: -oo if its order is odd, and only the left tail is too heavy."""
        right_is_light = self._far_condition(order)
        if order.is_odd and self.support[0].has(-sp.oo) and right_is_light is not None:
            return sp.Piecewise((-sp.oo, right_is_light), (sp.oo, True))
        return sp.oo

    @property
    def mrl_condition(self) -> Condition | None:
        """Where the mean residual life is finite."""
        return self._far_condition(sp.S.One)

    def _far_condition(self, order: Expr) -> Condition | None:
        if order.is_nonpositive and self.parent.total == 1:
            return sp.true
        return self._exceeds(self.tail_order, order)

    def _near_condition(self, order: Expr) -> Condition | None:
        if self.parent.first == 0 and not order.is_nonnegative:  # a life of 0 has no negative power
            return sp.false if order.is_negative else order >= 0
        if order.is_nonnegative or self.parent.discrete or self.support[0].is_positive:
            return sp.true
        if self.support[0].is_nonnegative:
            return self._exceeds(self.start_order, -order)
        return None if order.is_negative else sp.true  # such a law has moments only of the orders 0, 1, 2, ...

    def _exceeds(self, bound: Expr | None, order: Expr) -> Condition | None:
        if bound is None:
            return None
        # At the bound itself a moment diverges, unless the pdf is divided by a power of a logarithm.
        if bound != sp.oo and moments.is_divided_by_log(self.parent.pdf) and not (bound - order).is_nonzero:
            return None
        return moments.exceeds(bound, order, self.parameters)

    def moment(self, order: Expr) -> Expr:
        """E T^order, where `moment_condition` holds. A closed form is given only if it is known where that is."""
        condition = self.moment_condition(order)
        if condition is sp.false or self.parent.total != 1:
            return sp.oo
        if condition is None and (order.is_number or self._far_condition(order) is None):
            return self._moment_by_definition(order)
        return self._moment(order)

    @property
    def variance(self) -> Expr:
        second = self.moment(sp.S(2))
        if second == sp.oo:
            return sp.oo
        variance = second - self.moment(sp.S.One) ** 2
        if variance.has(*UNEVALUATED):
            return sp.factor_terms(variance)
        multiplied_out = sp.expand(variance, power_base=False, power_exp=False, log=False)  # a location then drops out
        return min(sp.factor_terms(variance), sp.factor_terms(multiplied_out), key=sp.count_ops)

    @cached_property
    def excess(self) -> Expr:
        """The integral of the survival function from t on, where `mrl_condition` holds."""
        if self.mrl_condition is sp.false:
            return sp.oo
        return self._excess_by_definition() if self.mrl_condition is None else self._excess()

    @property
    def mrl(self) -> Expr:
        return sp.oo if self.excess == sp.oo else self.excess / self.survival

    def quantile(self, level: Expr) -> Expr | None:
        """The t at which the cdf reaches this level, if the cdf inverts in closed form."""
        if self.parent.discrete or self.parent.total != 1 or self.cdf.has(*UNEVALUATED):
            return None
        return solved(self.cdf, level)

    @cached_property
    def _general_moment(self) -> ClosedForm | None:
        """E T^n."""
        if self.parent.discrete or not self.support[0].is_nonnegative:
            return None
        low, high = self.support
        return replace(self.parent.integrator, low=low, high=high).whole(t**n * self.pdf)

    def _moment(self, order: Expr) -> Expr:
        value = moments.at_order(self._general_moment, order)
        return self._moment_by_definition(order) if value is None else value

    def _excess(self) -> Expr:
        return self._excess_by_definition()

    def _moment_by_definition(self, order: Expr) -> Expr:
        return integral(t**order * self.pdf, *self.support)

    def _excess_by_definition(self) -> Expr:
        return integral(self.survival, t, self.support[1])

    # How a module computes it.

    @abstractmethod
    def law_call(self, planner: LawPlanning) -> Call:
        """The call that makes this law from the parent's."""

    def kernel_call(self, parent: Call, planner: Planning) -> Call:
        """The same for frozen laws, if this one can be a part of another."""
        raise NotImplementedError

    @property
    def computing_forms(self) -> dict[str, Expr]:
        """The pdf and sf as a closed kernel computes them, if one serves."""
        return {}

    # How it is checked.

    def own_identities(self) -> dict[str, tuple[Expr, ...]]:
        """Identities that only this construction has, each as the residuals that must be zero."""
        return {}


def _product(a: Expr, b: Expr) -> Expr:
    return sp.powsimp(a * b, combine="exp")
