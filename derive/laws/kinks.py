"""A parent whose formula has an absolute value, such as the Laplace law. It is a mixture of its two sides."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from derive.laws.parent import Parent
from derive.notation.formula import at_time, t
from derive.notation.parameters import Parameter
from numeric.errors import InputError

ADVICE = "Write each side by itself, and join them with sectional."


@dataclass(frozen=True, eq=False)
class Kinked(Parent):
    """`sides` are the laws given a life under the kink, and over it. `weights` are their probabilities."""

    sides: tuple[Parent, ...] = ()
    weights: tuple[Expr, ...] = ()

    @property
    def kink(self) -> Expr:
        return self.sides[0].high

    @property
    def breaks(self) -> tuple[Expr, ...]:
        return self.low, self.high, self.kink

    def _of_sides(self, function: str) -> list[Expr]:
        shares = [weight * getattr(side, function) for weight, side in zip(self.weights, self.sides, strict=True)]
        return [at_time(share, self.time) for share in shares]

    @cached_property
    def survival(self) -> Expr:
        return fn.switch(self.time, self.kink, 1 - self._of_sides("cdf")[0], self._of_sides("survival")[1])

    @cached_property
    def cdf(self) -> Expr:
        return fn.switch(self.time, self.kink, self._of_sides("cdf")[0], 1 - self._of_sides("survival")[1])

    @cached_property
    def pdf(self) -> Expr:
        return fn.switch(self.time, self.kink, *self._of_sides("pdf"))

    @cached_property
    def cumhazard(self) -> Expr:
        return -sp.log(self.survival)

    def order_at(self, end: Expr) -> Expr | None:
        return self.sides[0 if end == self.low else 1].order_at(end)

    def moment(self, order: Expr) -> Expr:
        moments = [side.moment(order) for side in self.sides]
        if any(moment.has(sp.Integral) for moment in moments):
            return super().moment(order)
        return sp.expand(sp.Add(*map(sp.Mul, self.weights, moments)))

    def with_parameters(self, parameters: Sequence[Parameter]) -> Parent:
        return with_kink(Parent(**self.definition).with_parameters(parameters))


def with_kink(parent: Parent) -> Parent:
    """The parent, with its absolute values resolved on each side of the time at which they vanish."""
    kinks = {_root(one.args[0]) for one in parent.formula.atoms(sp.Abs) if one.has(t)}
    if not kinks:
        return parent
    if len(kinks) > 1:
        raise InputError(f"the {parent.form} formula has more than one kink. {ADVICE}")
    (kink,) = kinks
    if (parent.low - kink).is_extended_nonnegative:
        return _side(parent, kink, 1, parent.low, parent.high)
    if (kink - parent.high).is_extended_nonnegative:
        return _side(parent, kink, -1, parent.low, parent.high)
    before, after = _side(parent, kink, -1, parent.low, kink), _side(parent, kink, 1, kink, parent.high)
    failed, surviving = before.cdf, after.survival
    if failed.has(sp.Integral) or surviving.has(sp.Integral):
        raise InputError(f"the {parent.form} formula has a kink, and no closed integral. Type its cdf instead.")
    early = at_time(failed, kink)
    if parent.form == "hazard":  # its integral started afresh at the kink
        surviving *= 1 - early
    late = at_time(surviving, kink)
    if early.has(sp.nan, sp.zoo) or late.has(sp.nan, sp.zoo):
        raise InputError(f"the {parent.form} formula has no value at its kink. {ADVICE}")
    sides = (
        replace(before, form="cdf", formula=failed / early),
        replace(after, form="survival", formula=surviving / late),
    )
    return Kinked(**parent.definition, sides=sides, weights=(early, late))


def _root(w: Expr) -> Expr:
    slope = w.diff(t)
    if slope.has(t):
        raise InputError(f"an absolute value, or the root of a square, must be of a line in t. {ADVICE}")
    return sp.expand(-at_time(w, sp.S.Zero) / slope)


def _side(parent: Parent, kink: Expr, sign: int, low: Expr, high: Expr) -> Parent:
    """The formula on one side of its kink."""

    def resolved(w: Expr) -> Expr:
        return abs(w.diff(t)) * (sign * (parent.time - kink)) if w.has(t) else abs(w)

    formula = parent.formula.replace(sp.Abs, resolved)
    return replace(parent, formula=at_time(formula, t) if low.is_nonnegative else formula, low=low, high=high)
