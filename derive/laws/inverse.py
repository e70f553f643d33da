"""Solve a formula for t by undoing its operations one by one. That gives the quantile where the cdf inverts."""

from collections.abc import Callable

import sympy as sp

from codegen import functions as fn
from codegen.factoring import factorized
from codegen.functions import Expr
from derive.notation.formula import t

# Functions that are one to one on all of the real numbers that they take.
INVERSES: dict[Expr, Callable[[Expr], Expr]] = {
    sp.exp: sp.log,
    sp.log: sp.exp,
    sp.asin: sp.sin,
    sp.acos: sp.cos,
    sp.atan: sp.tan,
    sp.asinh: sp.sinh,
    sp.atanh: sp.tanh,
    fn.Phiinv: fn.Phi,
    sp.sinh: sp.asinh,
    sp.tanh: sp.atanh,
    sp.erf: sp.erfinv,
    sp.erfc: lambda value: sp.erfinv(1 - value),
    fn.Phi: lambda value: sp.sqrt(2) * sp.erfinv(2 * value - 1),
    sp.LambertW: lambda value: value * sp.exp(value),
    fn.Signed: lambda value: value,
}
MOST_OPERATIONS = 30  # of a fraction that is put over a common denominator


def solved(e: Expr, value: Expr) -> Expr | None:
    """The t at which e has this value, if every step back is certain."""
    while e != t:
        varying = [argument for argument in e.args if argument.has(t)]
        step = _undone(e, varying[0], value) if len(varying) == 1 else _undone_fraction(e, value)
        if step is None:
            return None
        e, value = step
    return value


def _undone(e: Expr, inner: Expr, value: Expr) -> tuple[Expr, Expr] | None:
    """The one argument of e that depends on t, and its value."""
    if e.is_Add or e.is_Mul:
        rest = e.func(*(argument for argument in e.args if argument != inner))
        return inner, value - rest if e.is_Add else _divided(value, rest)
    if e.is_Pow and inner == e.exp:
        return inner, sp.log(value) / sp.log(e.base)
    if e.is_Pow:
        # Under a fractional power the base is positive. Under a whole one it may not be.
        is_certain = e.exp == -1 or not e.exp.is_Integer or inner.is_positive
        return (inner, value ** (1 / e.exp)) if is_certain else None
    return (inner, INVERSES[e.func](value)) if e.func in INVERSES else None


def _divided(value: Expr, divisor: Expr) -> Expr:
    """Term by term, if the divisor is a factor of one of them."""
    terms = sp.Add.make_args(value)
    if divisor.is_number or not any(divisor in sp.Mul.make_args(term) for term in terms):
        return value / divisor
    return sp.Add(*(term / divisor for term in terms))


def _undone_fraction(e: Expr, value: Expr) -> tuple[Expr, Expr] | None:
    """z and its value, if e is (a z + b)/(c z + d) for some part z that holds every t."""
    z = sp.Dummy()
    for part in dict.fromkeys(sp.preorder_traversal(e)):
        in_z = e.xreplace({part: z})
        if part == e or in_z.has(t) or not in_z.is_rational_function(z) or sp.count_ops(in_z) > MOST_OPERATIONS:
            continue
        top, bottom = (sp.Poly(side, z) for side in sp.together(in_z).as_numer_denom())
        if max(top.degree(), bottom.degree()) == 1:
            slope, constant = (top.nth(k) - value * bottom.nth(k) for k in (1, 0))
            return part, factorized(-constant / slope)
    return None
