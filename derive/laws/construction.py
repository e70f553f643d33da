"""Baker's construction, once, for any u or v; and what more can be said when u is a power of t."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from codegen.limits import merged
from derive.laws.integrals import Integrator
from derive.laws.parent import Parent, declare, derivative, free_of
from derive.notation.formula import t
from derive.notation.parameters import LAM, XI, Parameter, exact, samples
from numeric.errors import InputError

xi, lam = sp.Symbol("xi", positive=True), LAM.symbol  # formulas are for xi > 0; xi = 0 is the parent
n = sp.Dummy("n", real=True)
UNEVALUATED = (sp.Integral, sp.Sum, sp.Product)
LEFTWARD = ("power", "cdf-power", "u")


@dataclass(frozen=True, eq=False)
class Descendant:
    """f = -u v' becomes g = v u' where mass moves left. Where it moves right, f = v u' becomes g = -u v'."""

    name: str
    by: str
    parent: Parent
    own: tuple[Parameter, ...]
    u: Expr
    v: Expr
    pdf: Expr
    survival: Expr
    cdf: Expr

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return *self.parent.parameters, *self.own

    @property
    def leftward(self) -> bool:
        return self.by in LEFTWARD

    @property
    def factor(self) -> Expr:
        """Whichever of u and v was given."""
        return self.u if self.leftward else self.v

    @property
    def closed(self) -> bool:
        return not (self.pdf.has(*UNEVALUATED) or self.survival.has(*UNEVALUATED))

    @property
    def hazard(self) -> Expr:
        return self.parent.hazard if self.by == "none" else self.pdf / self.survival

    @property
    def support(self) -> tuple[Expr, Expr]:
        return sp.S.Zero if self.by in (
            "power",
            "u",
        ) else self.parent.low, sp.oo if self.by == "v" else self.parent.high

    def samples(self, count: int = 5) -> list[dict[Expr, float]]:
        """Parameter values to check at, keyed by the formulas' symbols."""
        sets = (self.parent.ordered(values) for values in samples(self.parameters, count))
        return [{xi if symbol == XI.symbol else symbol: value for symbol, value in values.items()} for values in sets]

    @cached_property
    def unit(self) -> Expr:
        """The parent's unit of time, if it is also that of u or v."""
        unit = self.parent.unit
        if self.by in ("u", "v") and unit != 1:
            stretched = self.factor.xreplace({t: t * unit})
            return unit if free_of(sp.factor_terms(stretched.diff(t) / stretched), *unit.free_symbols) else sp.S.One
        return unit

    @cached_property
    def parent_moment(self) -> tuple[Expr, tuple[Expr, ...]] | None:
        """E X^n in closed form, and what must be positive for it to exist."""
        return self.parent.integrator.whole(t**n * self.parent.pdf) if self.parent.total == 1 else None

    @cached_property
    def spread_moment(self) -> Expr:
        """The mean of T^n for a parent life of t, which the construction spreads over (0, t) with pdf u'/u(t)."""
        # The integral exists for n > -1/xi, so work it out at a sample with n = 1.
        below = Integrator(sp.S.Zero, sp.oo, self.parent.unit, {**exact(self.samples(1)[0]), n: sp.S.One})
        return sp.factor(merged(sp.expand_power_base(below.lower(t**n * self.u.diff(t)) / self.u)))

    def moment(self, order: Expr) -> Expr:
        """E T^order, where it exists."""
        share = sp.powsimp(self.spread_moment / t**n) if self.by == "power" else 1
        if self.parent.total != 1:
            return sp.oo
        if self.by not in ("power", "none"):
            found = self.parent.integrator.whole(t**n * self.pdf) if self.support == (0, sp.oo) else None
            return found[0].subs(n, order) if found else _integral(t**order * self.pdf, *self.support)
        if self.parent_moment:
            return (share * self.parent_moment[0]).subs(n, order)
        return sp.S(share).subs(n, order) * _integral(t**order * self.parent.pdf, self.parent.low, self.parent.high)

    @property
    def variance(self) -> Expr:
        return sp.oo if self.parent.total != 1 else sp.factor_terms(self.moment(sp.S(2)) - self.moment(sp.S.One) ** 2)

    @cached_property
    def excess(self) -> Expr:
        """The integral of the survival function from t on."""
        parent, above = self.parent, self.parent.integrator
        if self.by not in ("power", "none") or parent.total != 1:
            return sp.oo if parent.total != 1 else _integral(self.survival, t, self.support[1])
        beyond = above.upper(t * parent.everywhere("pdf"))
        if self.by == "none":
            return beyond - t * self.survival
        # E(T; T > t) is the parent's, times the spread mean's share, less the mean of what fell under t.
        share = sp.powsimp(self.spread_moment.subs(n, 1) / t)
        return share * (beyond - t * merged(self.u * self.v)) - t * self.survival

    @property
    def mrl(self) -> Expr:
        return self.excess / self.survival

    @cached_property
    def start_order(self) -> Expr | None:
        """The m for which the cdf is like t^m near 0, logarithms aside."""
        own = self.parent.order_at(sp.S.Zero) if self.parent.low == 0 else sp.oo if self.by == "power" else None
        if own is None or self.by in ("u", "v"):
            return None
        return {"power": sp.Min(own, 1 / xi), "cdf-power": own * sp.Min(1, lam), "survival-power": 2 * own}.get(
            self.by, own
        )

    @cached_property
    def tail_order(self) -> Expr | None:
        """The m for which the survival function is like t^-m far out: moments exist for orders under it."""
        if self.support[1] != sp.oo or self.parent.total != 1:
            return sp.oo if self.parent.total == 1 else sp.S.Zero
        own = self.parent.order_at(sp.oo)
        if own is None or (self.by in ("u", "v") and (own != sp.oo or self.by == "v")):
            return None
        return own if own == sp.oo else own * {"cdf-power": 2, "survival-power": sp.Min(1, lam)}.get(self.by, 1)

    @cached_property
    def baker(self) -> dict[str, Expr]:
        """Baker's alpha and lambda. His u is t^(beta + lambda - 1), where t^(beta - 1) is the power in the pdf."""
        if self.by != "power" or self.parent.discrete:
            return {}
        letters = {"alpha": 1 / self.unit} if self.unit != 1 else {}
        beta = self.parent.order_at(sp.S.Zero)
        if beta is not None and not beta.has(sp.Min):
            letters["lambda"] = 1 / xi + 1 - (1 if beta == sp.oo else beta)
        return letters


def _integral(e: Expr, low: Expr, high: Expr) -> Expr:
    dummy = sp.Dummy("y", real=True)
    return sp.Integral(e.xreplace({t: dummy}), (dummy, low, high))


def by_parts(name: str, by: str, parent: Parent, factor: Expr, own: tuple[Parameter, ...]) -> Descendant:
    """Eqs. 1 and 2, given u or, going the other way, v."""
    leftward = by in LEFTWARD
    within = by in ("cdf-power", "survival-power") or (parent.low == 0 if leftward else parent.high == sp.oo)
    pdf, cdf, survival = (getattr(parent, f) if within else parent.everywhere(f) for f in ("pdf", "cdf", "survival"))
    if by in ("cdf-power", "survival-power"):
        # The factor is a function of w = F or S, and f dt is dw; so integrate in w, from there to 1.
        w = parent.cdf if leftward else parent.survival
        other = Integrator(sp.S.Zero, sp.S.One, sp.S.One, {}).upper(1 / factor)
        other, slope = sp.factor(other).xreplace({t: w}), factor.diff(t).xreplace({t: w}) * (pdf if leftward else -pdf)
        factor = factor.xreplace({t: w})
    else:
        sample = {**parent.sample, **exact(samples(own, 1)[0]), xi: sp.Float(XI.probes[0])}
        integrator = replace(parent.integrator, sample=sample)
        other, slope = (integrator.upper if leftward else integrator.lower)(pdf / factor), derivative(factor)
    u, v = (factor, other) if leftward else (other, factor)
    moved = _product(u, v) * (1 if leftward else -1)
    return Descendant(
        name, by, parent, own, u, v, _product(other, slope if leftward else -slope), survival - moved, cdf + moved
    )


def _product(a: Expr, b: Expr) -> Expr:
    return sp.powsimp(a * b, combine="exp")


def construct(
    name: str,
    parent: Parent,
    by: str,
    given: Any = None,
    ranges: Mapping[str, Any] | None = None,
    typical: Mapping[str, Any] | None = None,
) -> Descendant:
    """The descendant by a named construction, or by the u or v that is `given`."""
    if by == "none":
        return Descendant(name, by, parent, (), sp.S.One, sp.S.One, parent.pdf, parent.survival, parent.cdf)
    if parent.total != 1 or not parent.low.is_nonnegative:
        why = "leaves some units that never fail" if parent.total != 1 else "reaches below zero"
        raise InputError(f"{parent.name} {why}, so it has no descendant. Use --by none.")
    if by == "power":
        return by_parts(name, by, parent, (t / parent.unit) ** (1 / xi), (XI,))
    if by not in ("u", "v"):
        return by_parts(name, by, parent, t**lam, (LAM,))
    if isinstance(given, Parent):
        if (
            given.discrete
            or (given.low, given.high, given.total) != (0, sp.oo, 1)
            or given.survival.has(sp.Integral, fn.switch)
        ):
            raise InputError(f"{given.name} cannot serve as {by}: it needs a cdf in closed form on (0, inf).")
        given = given.renamed({one.name: f"{one.name}_{by}" for one in given.parameters})
        own = [replace(one, typical=(0.5, 20.0)) if one.role == "scale" else one for one in given.parameters]
        return by_parts(name, by, parent, given.cdf if by == "u" else given.survival, tuple(own))
    own, (factor,) = declare({by: given}, ranges or {}, typical or {}, parent.parameters)
    for one in own:
        if one.name in ("size", "rng"):
            raise InputError(f"{one.name} cannot name a parameter: generated code uses it. Choose another name.")
    if not factor.has(t):
        raise InputError(f"{by} does not depend on t. Write time as t, not x, and a*t, not at.")
    own = [replace(one, role="construction") for one in own]
    return by_parts(name, by, parent, factor, tuple(own))
