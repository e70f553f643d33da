"""What the form of a formula says of narrow features: whether it may hide one, and which parts show where."""

import itertools
from typing import NamedTuple

import sympy as sp

from codegen import functions as fn
from codegen.factoring import factorized
from codegen.functions import Expr
from codegen.rules import spelled
from derive.notation.formula import at_time, signed_t, t

MONOTONE = (
    *(sp.exp, sp.log, sp.atan, sp.asin, sp.acos, sp.sinh, sp.tanh, sp.asinh, sp.atanh, sp.erf, sp.erfc, sp.LambertW),
    *(fn.Phi, fn.uppergamma, fn.lowergamma, fn.betainc, fn.expint, fn.prentice_cdf, fn.Signed),
)


def _varying(e: Expr) -> list[Expr]:
    return [arg for arg in e.args if arg.has(t)]


def _is_positive_and_rising(e: Expr) -> bool:
    """Or it is a positive constant."""
    if e == t or not e.has(t):
        return bool(e.is_nonnegative)
    keeps_order = e.is_Add or e.is_Mul or e.func == sp.exp or (e.is_Pow and not e.exp.has(t))
    return keeps_order and all(map(_is_positive_and_rising, e.args))


def _is_monotone(e: Expr) -> bool:
    if _is_positive_and_rising(e.as_independent(t, as_Add=False)[1]):
        return True
    varying = _varying(e)
    if len(varying) != 1:
        return False
    if e.is_Pow and e.exp.is_Integer and not (e.base.is_positive or e.exp.is_odd):
        return False
    return (e.is_Add or e.is_Mul or e.is_Pow or e.func in MONOTONE) and _is_monotone(varying[0])


def _is_monomial(e: Expr) -> bool:
    bases = (factor.as_base_exp() for factor in sp.Mul.make_args(sp.expand_power_base(e)) if factor.has(t))
    return all(base in (t, signed_t) and not power.has(t) for base, power in bases)


def is_lumpy(e: Expr) -> bool:
    """Whether a sum in it may leave its course and come back. A single step is seen from the points on each side."""
    for total in e.atoms(sp.Add):
        terms = [term for term in _varying(total) if not _is_monomial(term)]
        if len(terms) > 1 or not all(map(_is_monotone, terms)):
            return True
    return False


def parts_of(e: Expr) -> list[Expr]:
    """The ratios of terms that are added, and the arguments of functions. A feature is where one turns, or passes 1."""
    pairs = (pair for total in e.atoms(sp.Add) for pair in itertools.combinations(total.args, 2))
    parts = {first / second for first, second in pairs}
    parts |= {arg for call in e.atoms(sp.Function) for arg in call.args if not isinstance(call, fn.Signed | fn.switch)}
    parts |= {power.exp * sp.log(power.base) for power in e.atoms(sp.Pow) if power.exp.has(t)}
    kept = (part for part in parts if part.has(t) and not part.has(fn.switch, sp.Integral))
    return sorted(kept, key=sp.default_sort_key)


def parts_of_steps(e: Expr) -> list[Expr]:
    """For a discrete law, with each term of a sum too: one that has gamma functions peaks where none of them turns."""
    terms = {term for total in e.atoms(sp.Add) for term in _varying(total) if not term.has(fn.switch)}
    return sorted(terms.union(parts_of(e)), key=sp.default_sort_key) if is_lumpy(e) else []


def with_squares(e: Expr) -> Expr:
    """With a (t - m)^2 for each quadratic in an exponent, whose terms would cancel where m is large."""

    def completed(exponent: Expr) -> Expr:
        time = signed_t if exponent.has(signed_t) else t
        x = sp.Dummy(real=True)
        in_x = exponent.xreplace({time: x})
        if len(_varying(exponent)) < 2 or not exponent.is_Add or not in_x.is_polynomial(x) or sp.degree(in_x, x) != 2:
            return sp.exp(exponent)
        a, b, c = sp.Poly(in_x, x).all_coeffs()
        centre = factorized(-b / (2 * a))
        if not a.is_negative or not (centre.is_positive or time == signed_t):
            return sp.exp(exponent)
        return sp.exp(a * (time - centre) ** 2 + factorized(c - a * centre**2))

    merged = sp.powsimp(spelled(e), combine="exp") if e.has(sp.besseli) else e
    return merged.replace(sp.exp, completed)


class Line(NamedTuple):
    """slope (t - root), which a formula has as `written`."""

    written: Expr
    slope: Expr
    root: Expr


def lines_of(e: Expr) -> list[Line]:
    """The largest parts of a formula that are lines in t. The first is the one to measure time by."""
    return sorted(_lines(e), key=_rank)


def _lines(e: Expr) -> set[Line]:
    if not e.has(t) or isinstance(e, sp.Integral):
        return set()
    is_curved = any(one.has(t) for one in e.atoms(sp.Function, sp.Pow) - {signed_t})
    if is_curved or (slope := e.diff(t)).has(t) or slope == 0:
        return set().union(*map(_lines, e.args))
    return {Line(e, slope, factorized(-at_time(e, sp.S.Zero) / slope))}


def _rank(line: Line) -> tuple[object, ...]:
    """A line through another time than 0 comes first, and then the steepest, or the one with most to its slope."""
    steepness = abs(line.slope) if line.slope.is_number else sp.oo
    return line.root == 0, -steepness, line.slope == 1, sp.default_sort_key(line.written)
