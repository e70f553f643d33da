"""The moments of a density in closed form, and the conditions under which moments exist."""

import math
from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from codegen.factoring import factorized
from codegen.functions import Expr
from derive.laws.integrals import ClosedForm, Integrator
from derive.notation.formula import at_time, signed_t, t
from derive.notation.parameters import Parameter

n = sp.Dummy("n", real=True)  # the order of a moment
MOST_ORDER = 8  # of a moment that is built up from lower ones, since its formula doubles in length with each

Condition = Expr  # SymPy's true or false, or inequalities in the parameters


def of_whole_order(pdf: Expr, integrator: Integrator, order: Expr) -> ClosedForm | None:
    """A moment that has a closed form only at whole orders, as where a law is shifted or covers the whole line."""
    if order not in range(MOST_ORDER + 1):
        return None
    time = t if integrator.low.is_nonnegative else signed_t
    if direct := integrator.whole(time**order * pdf):
        return direct
    if generating := mgf(pdf, integrator):
        value = sp.expand_func(generating.value.diff(n, order).subs(n, 0))
        return ClosedForm(sp.expand(value), tuple(one.subs(n, 0) for one in generating.conditions))
    if (integrator.low, integrator.high) == (-sp.oo, sp.oo):
        return _by_halves(pdf, integrator, order)
    return _about_end(pdf, integrator, order)


def _by_halves(pdf: Expr, integrator: Integrator, order: Expr) -> ClosedForm | None:
    """From the two sides of 0."""
    half_line = replace(integrator, low=sp.S.Zero)
    right, left = (half_line.whole(t**order * at_time(pdf, time)) for time in (t, -t))
    if right is None or left is None:
        return None
    return ClosedForm(right.value + (-1) ** order * left.value, right.conditions + left.conditions)


def _about_end(pdf: Expr, integrator: Integrator, order: Expr) -> ClosedForm | None:
    """From the moments of the distance from an end of the support."""
    if (moved := integrator.from_end()) is None:
        return None
    inward, origin, direction = moved
    found = inward.whole(t**n * at_time(pdf, origin + direction * t))
    if found is None:
        return None
    value = shifted_moment(origin, [direction**k * found.value.subs(n, k) for k in range(1, order + 1)])
    return ClosedForm(value, tuple(one.subs(n, order) for one in found.conditions))


def shifted_moment(shift: Expr, moments: Sequence[Expr]) -> Expr:
    """E (shift + X)^k, given the moments of X of orders 1 to k."""
    order = len(moments)
    return sp.Add(*(math.comb(order, k) * shift ** (order - k) * one for k, one in enumerate([1, *moments])))


def mgf(pdf: Expr, integrator: Integrator) -> ClosedForm | None:
    """E exp(n X), for a law on the whole line: it is the moment of order n of exp(X)."""
    if (integrator.low, integrator.high) != (-sp.oo, sp.oo):
        return None
    hyperbolic = (sp.sinh, sp.cosh, sp.tanh)
    of_exponential = at_time(pdf.rewrite(hyperbolic, sp.exp), sp.log(t)).replace(sp.exp, _as_power)
    return Integrator(sp.S.Zero, sp.oo, sp.S.One, integrator.sample).whole(t ** (n - 1) * of_exponential)


def _as_power(exponent: Expr) -> Expr:
    """exp(exponent), with its terms in ln t written as a power of t."""
    power, rest = sp.S.Zero, sp.S.Zero
    for term in sp.Add.make_args(sp.expand_mul(exponent)):
        coefficient, varying = term.as_independent(t, as_Add=False)
        if varying == sp.log(t):
            power += coefficient
        else:
            rest += term
    return t**power * sp.exp(rest)


def is_product(e: Expr) -> bool:
    """Whether a moment is a product of powers and gamma functions, so that it can be computed in logarithms."""
    if e.is_Add or e.could_extract_minus_sign():
        return False
    bases = (factor.as_base_exp()[0] for factor in sp.Mul.make_args(e))
    return all(base.func == sp.gamma or not base.has(n) or base.is_polynomial(n) for base in bases)


def at_order(general: ClosedForm | None, order: Expr) -> Expr | None:
    """A moment of order n at this order, unless its formula has a pole there."""
    value = sp.nan if general is None else general.value.subs(n, order)
    return None if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo) else value


def bound(general: ClosedForm | None, side: int) -> Expr | None:
    """The m for which a moment of order n exists where n < m, for side 1; or where n > -m, for side -1."""
    if general is None:
        return None
    bounds = []
    for condition in general.conditions:
        slope = side * condition.diff(n)
        if slope.is_negative:
            bounds.append(factorized(-condition.subs(n, 0) / slope))
        elif not slope.is_nonnegative:
            return None
    return None if bounds and general.value.is_Add else sp.Min(sp.oo, *bounds)


def is_divided_by_log(pdf: Expr) -> bool:
    powers = (power for power in pdf.atoms(sp.Pow) if not power.exp.is_nonnegative)
    return any(log.has(t) for power in powers for log in power.base.atoms(sp.log))


def exceeds(limit: Expr, order: Expr, parameters: Sequence[Parameter]) -> Condition:
    """limit > order, settled where the parameters' ranges settle it."""
    if limit.func == sp.Min:
        return sp.And(*(exceeds(one, order, parameters) for one in limit.args))
    if limit == sp.oo:
        return sp.true
    if limit.has(sp.Max):  # it is 1/Max(0, k), where the tail is a power only if k > 0
        index = (1 / limit).replace(sp.Max, lambda *bounds: bounds[-1]) if order.is_positive else 1 / limit
        return order * index < 1
    for parameter in parameters:
        for value in _whole_range(parameter):
            margin = (limit - order).xreplace({parameter.symbol: value})
            if margin.is_positive or margin.is_nonpositive:
                return sp.S(bool(margin.is_positive))
    return limit > order


def _whole_range(parameter: Parameter) -> list[Expr]:
    """For each finite end, a value that stands for all of those on the allowed side of it."""
    values = []
    for end, is_closed, inward in zip((parameter.low, parameter.high), parameter.closed, (1, -1), strict=True):
        if math.isfinite(end):
            distance = sp.Dummy(nonnegative=True) if is_closed else sp.Dummy(positive=True)
            values.append(sp.Rational(repr(end)) + inward * distance)
    return values
