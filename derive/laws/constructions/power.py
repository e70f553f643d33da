"""`--by power`: u = t^(1/xi), which gives the law of U^xi X."""

from collections.abc import Callable
from functools import cached_property
from typing import Self

import sympy as sp

from codegen import functions as fn
from codegen.factoring import factorized
from codegen.functions import Expr
from codegen.limits import merged
from codegen.printer import Call, Deferred, Kernel, Member
from derive.laws.constructions.integrated import IntegratedOverTime
from derive.laws.descendant import LawPlanning, Planning, xi
from derive.laws.forms import form_call, form_of
from derive.laws.integrals import Integrator
from derive.laws.moments import n
from derive.laws.parent import Parent
from derive.notation.formula import t
from derive.notation.parameters import XI, exact

RECIPE = "pdf = u v / (t xi) and sf = parent's sf - u v, for u = t^(1/xi) and v the tail integral of parent's pdf / u."


class Power(IntegratedOverTime):
    by = "power"
    adds = (XI,)
    leftward = True
    moments_follow_parent = True

    @classmethod
    def of(cls, name: str, parent: Parent) -> Self:
        return cls.with_factor(name, parent, (t / parent.unit) ** (1 / xi), cls.adds)

    @property
    def summary(self) -> str:
        return (
            f"The law of U^xi X, with U uniform and X a {self.parent.name} life (Baker 2019, with u = t^(1/xi)). "
            "xi is the proportional gain in mean life from eliminating flawed units, and xi = 0 is the parent."
        )

    @property
    def pdf_ratio_at_mode(self) -> Expr:
        """Since xi t g' = (1 - xi) g - f."""
        return 1 - xi

    @cached_property
    def baker(self) -> dict[str, Expr]:
        """His u is t^(beta + lambda - 1), where t^(beta - 1) is the power in the pdf."""
        letters = {"alpha": 1 / self.unit} if self.unit != 1 else {}
        beta = self.parent.order_at(sp.S.Zero)
        if beta is not None and not beta.has(sp.Min):
            letters["lambda"] = 1 / xi + 1 - (1 if beta == sp.oo else beta)
        return letters

    def _start_order_from(self, parent_order: Expr) -> Expr | None:
        return sp.Min(parent_order, 1 / xi)

    def _tail_order_from(self, parent_order: Expr) -> Expr | None:
        return parent_order

    @cached_property
    def _spread_moment(self) -> Expr:
        """The mean of T^n for a parent life of t, which the construction spreads over (0, t) with pdf u'/u(t)."""
        # The integral exists for n > -1/xi, so work it out at a sample with n = 1.
        sample = {**exact(self.samples(1)[0]), n: sp.S.One}
        area = Integrator(sp.S.Zero, sp.oo, self.parent.unit, sample).lower(t**n * self.u.diff(t))
        return factorized(merged(sp.expand_power_base(area / self.u)))

    def _share(self, order: Expr) -> Expr:
        """A moment as a share of the parent's."""
        return sp.powsimp(self._spread_moment / t**n).subs(n, order)

    def _moment(self, order: Expr) -> Expr:
        return self._share(order) * self.parent.moment(order)

    @cached_property
    def _parent_mean_beyond(self) -> Expr:
        return self.parent.integrator.upper(t * self.of_parent("pdf"))

    def _excess(self) -> Expr:
        # E(T; T > t) is the parent's, less the mean of what fell under t, times the share.
        mean_beyond = self._share(sp.S.One) * (self._parent_mean_beyond - t * merged(self.u * self.v))
        return mean_beyond - t * self.survival

    def law_call(self, planner: LawPlanning) -> Call:
        solver = _solver(planner.form)
        if planner.is_smooth or not planner.has_formulas:
            return Call("power_descendant", (planner.parent(), xi, solver), note=RECIPE)
        parent, ends = planner.parent_on_interval()
        return Call("power_on_interval", (parent, xi, solver), keywords=ends, note=RECIPE)

    def kernel_call(self, parent: Call, planner: Planning) -> Call:
        solver = _solver(form_call(self.parent, planner.fixed))
        return Call("frozen_power", (Deferred("flawless", parent), xi, solver), note=RECIPE)

    @cached_property
    def _closed_form(self) -> tuple[Expr, ...] | None:
        return form_of(self.parent, self.parent.unit)

    @property
    def computing_forms(self) -> dict[str, Expr]:
        if self._closed_form is None:
            return {}
        kernel, *constants = self._closed_form
        parent_sf, moved = _CLOSED_FORMS[kernel](t / self.parent.unit, *constants)
        return {"pdf": moved / (xi * t), "sf": parent_sf - moved}

    def own_identities(self) -> dict[str, tuple[Expr, ...]]:
        spread = self._spread_moment
        pdf, survival = self.of_parent("pdf"), self.of_parent("survival")
        # t^n g integrates to u v times the spread moment, less the parent's mass at that moment.
        antiderivative = (spread * self.u * self.v).diff(t) + spread * pdf - t**n * self.pdf
        parent_excess = self._parent_mean_beyond - t * survival
        printed_excess = (parent_excess / xi - t * self.survival) / (1 / xi + 1)
        identities: dict[str, tuple[Expr, ...]] = {"eq8": (spread - t**n / (1 + n * xi), antiderivative)}
        if self.mrl_condition is not sp.false:
            excess = self._excess()
            identities["eq9"] = excess.diff(t) + self.survival, excess - printed_excess
        return identities


def _solver(form: Call | None) -> object:
    if form is None:
        return Kernel("by_panels")
    solvers = {"GammaForm": "by_gamma_form", "NormalForm": "by_normal_form"}
    return Call(solvers[form.kernel], (form,)) if form.kernel in solvers else Member(form, "descendant")


def _gamma_form(x: Expr, order: Expr, power: Expr, log_rate: Expr) -> tuple[Expr, Expr]:
    z = sp.exp(log_rate) * x**power
    size = z**order / sp.gamma(order)
    return size * fn.expint(1 - order, z), size * fn.expint(1 + 1 / (xi * power) - order, z)


def _normal_form(x: Expr, centre: Expr, spread: Expr) -> tuple[Expr, Expr]:
    w, shift = (sp.log(x) - centre) / spread, spread / xi
    return fn.Phi(-w), sp.exp(shift * (w + shift / 2)) * fn.Phi(-w - shift)


# Each gives the parent's survival function and the mass u v that has moved, as the kernel has them.
_CLOSED_FORMS: dict[str, Callable[..., tuple[Expr, Expr]]] = {"gamma_form": _gamma_form, "normal_form": _normal_form}
