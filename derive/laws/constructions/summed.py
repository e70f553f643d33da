"""The constructions on 1, 2, ...: summation by parts (Baker, 5.5)."""

from typing import Self

import sympy as sp

from codegen.functions import Expr
from codegen.printer import Call
from derive.laws.constructions.unchanged import Unchanged
from derive.laws.descendant import Descendant, LawPlanning, xi
from derive.laws.parent import Parent
from derive.laws.stepwise import ByPmf, Stepwise, earlier, sum_from
from derive.notation.formula import t
from derive.notation.parameters import XI


class _Discrete(Descendant):
    """`pdf` is the probability of t, and integrals are sums."""

    @property
    def hazard(self) -> Expr:
        return self.pdf / earlier(self.survival)

    def _start_order_from(self, parent_order: Expr) -> Expr | None:
        return None

    def _moment_by_definition(self, order: Expr) -> Expr:
        """A life of 0 adds nothing to a moment of a positive order."""
        return sp.S.One if order == 0 else sum_from(1, t**order * self.pdf)

    def _excess_by_definition(self) -> Expr:
        return sum_from(t, self.survival)

    def _moment(self, order: Expr) -> Expr:
        return self._moment_by_definition(order)

    def _excess(self) -> Expr:
        return self._excess_by_definition()


class DiscreteUnchanged(_Discrete, Unchanged):
    @property
    def hazard(self) -> Expr:
        return self.parent.hazard if isinstance(self.parent, Stepwise | ByPmf) else super().hazard


class DiscretePower(_Discrete):
    """v(t) is the sum of p/u from t on."""

    by = "power"
    adds = (XI,)
    leftward = True
    keeps_formulas = False
    moments_follow_parent = True

    @classmethod
    def of(cls, name: str, parent: Parent) -> Self:
        u = t ** (1 / xi)
        v = sum_from(t, parent.pdf / u)
        v_next = sp.Sum(v.function, (v.variables[0], t + 1, sp.oo))
        moved = u * v_next
        return cls(name, parent, cls.adds, u, v, (u - earlier(u)) * v, parent.survival - moved, parent.cdf + moved)

    @property
    def summary(self) -> str:
        at_zero = (
            " A life of 0 keeps its probability, and the formulas are for t >= 1." if self.parent.first == 0 else ""
        )
        return (
            f"The law of ceil(U^xi X), with U uniform and X a {self.parent.name} life: "
            f"summation by parts with u = t^(1/xi).{at_zero}"
        )

    @property
    def support(self) -> tuple[Expr, Expr]:
        return sp.S.Zero, self.parent.high

    def _tail_order_from(self, parent_order: Expr) -> Expr | None:
        return parent_order

    def law_call(self, planner: LawPlanning) -> Call:
        return Call("discrete_power", (planner.parent(), xi))
