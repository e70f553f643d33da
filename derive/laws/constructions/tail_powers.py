"""`--by cdf-power` and `--by survival-power`: the factor is a power of one of the parent's tails."""

from typing import ClassVar, Self

import sympy as sp

from codegen.factoring import factorized
from codegen.functions import Expr
from codegen.printer import Call
from derive.laws.descendant import Descendant, LawPlanning, Planning, lam
from derive.laws.integrals import Integrator
from derive.laws.parent import Parent
from derive.notation.formula import t
from derive.notation.parameters import LAM


class _OfTail(Descendant):
    adds = (LAM,)
    factor_is_of_tail = True
    kernel: ClassVar[str]

    @classmethod
    def of(cls, name: str, parent: Parent) -> Self:
        # The factor is a function of w = F or S, and f dt is dw; so integrate in w, from there to 1.
        tail, tail_slope = (parent.cdf, parent.pdf) if cls.leftward else (parent.survival, -parent.pdf)
        power = t**lam
        other = factorized(Integrator(sp.S.Zero, sp.S.One, sp.S.One, {}).upper(1 / power))
        factor, slope, other = (e.xreplace({t: tail}) for e in (power, power.diff(t), other))
        return cls.by_parts(name, parent, cls.adds, factor, slope * tail_slope, other, (parent.survival, parent.cdf))

    @property
    def pdf_at_pole(self) -> Expr:
        return (sp.factor_terms(self.pdf) * (lam - 1)).diff(lam).subs(lam, 1)  # l'Hopital's rule

    def kernel_call(self, parent: Call, planner: Planning) -> Call:
        return Call(f"frozen_{self.kernel}", (parent, lam))

    def law_call(self, planner: LawPlanning) -> Call:
        return Call(self.kernel, (planner.parent(), lam))


class CdfPower(_OfTail):
    by = "cdf-power"
    leftward = True
    kernel = "cdf_power"

    @property
    def summary(self) -> str:
        return self._summary_with("u = F^lam")

    def _start_order_from(self, parent_order: Expr) -> Expr | None:
        return parent_order * sp.Min(1, lam)

    def _tail_order_from(self, parent_order: Expr) -> Expr | None:
        return 2 * parent_order


class SurvivalPower(_OfTail):
    by = "survival-power"
    kernel = "survival_power"

    @property
    def summary(self) -> str:
        return self._summary_with("v = S^lam")

    def _start_order_from(self, parent_order: Expr) -> Expr | None:
        return 2 * parent_order

    def _tail_order_from(self, parent_order: Expr) -> Expr | None:
        return sp.oo if parent_order == sp.oo else parent_order * sp.Min(1, lam)
