"""Prove that a claimed formula is the derived one. No step may assume a sign that has not been established."""

import math
from collections.abc import Iterator

import sympy as sp

from codegen import functions as fn
from codegen.factoring import factorized
from codegen.functions import Expr
from derive.claims.statement import Conditions, Statement
from derive.claims.subject import plain
from derive.claims.values.quantities import Argument
from derive.laws.descendant import UNEVALUATED, Descendant
from derive.notation.budget import within
from derive.notation.formula import t
from derive.notation.parameters import Parameter
from derive.verification import proof


def in_own_symbols(e: Expr, statement: Statement, d: Descendant) -> Expr:
    """A formula of the claim, with the signs that the ranges and the support give its symbols."""
    own = {plain(one.name): one.symbol for one in d.parameters}
    signed: dict[Argument, Expr] = {"time": d.time}
    for symbol, kind in statement.arguments.items():
        own[symbol] = signed.pop(kind, sp.Symbol(symbol.name, positive=True) if kind in ("order", "level") else symbol)
    return e.xreplace(own)


def is_proved(claimed: Expr, derived: Expr, statement: Statement, d: Descendant) -> bool:
    """Both formulas are in the law's own symbols."""
    if derived.has(sp.oo, sp.zoo, sp.nan, *UNEVALUATED) or claimed.has(sp.oo, sp.zoo, sp.nan):
        return False
    return all(_vanishes_in(region, claimed, derived, statement, d) for region in statement.regions)


def settings(region: Conditions, statement: Statement, d: Descendant) -> dict[Expr, Expr]:
    """The parameters that a region holds at numbers."""
    fixed = (one for one in region if one.sign == "=" and one.left.is_Symbol and one.right.is_number)
    parameters = {one.symbol for one in d.parameters}
    values = {in_own_symbols(one.left, statement, d): one.right for one in fixed}
    return {symbol: value for symbol, value in values.items() if symbol in parameters}


def _vanishes_in(region: Conditions, claimed: Expr, derived: Expr, statement: Statement, d: Descendant) -> bool:
    fixed = settings(region, statement, d)
    sides = [e.xreplace(fixed) for e in (claimed, derived)]
    if any(side.has(sp.oo, sp.zoo, sp.nan) for side in sides):
        return False
    residuals = _forms(sides[0] - sides[1], statement, d)
    return any(has_established_signs(residual, d) and proof.is_zero(residual) for residual in residuals)


def _forms(residual: Expr, statement: Statement, d: Descendant) -> Iterator[Expr]:
    """A probability is written as an exponential, so that SymPy knows it to lie between 0 and 1."""
    levels = [in_own_symbols(symbol, statement, d) for symbol, kind in statement.arguments.items() if kind == "level"]
    if not levels:
        yield residual
        return
    depth = sp.Dummy(positive=True)
    for level in (1 - sp.exp(-depth), sp.exp(-depth)):
        yield residual.xreplace({levels[0]: level})


def has_established_signs(e: Expr, d: Descendant) -> bool:
    """Whether each sum that a proof would take out from under a power is positive throughout."""
    return bool(within(proof.CALLS, lambda: all(_is_positive(one, d) for one in _sums_under_powers(e))))


def _sums_under_powers(e: Expr) -> Iterator[Expr]:
    for power in e.atoms(sp.Pow):
        base = sp.S.One if power.exp.is_Integer else sp.factor_terms(sp.together(power.base))
        if not base.is_Add:  # a sum that stands alone stays under its power
            bases = (factor.as_base_exp()[0] for factor in sp.Mul.make_args(base))
            yield from (inner for inner in bases if inner.is_Add)


def _is_positive(e: Expr, d: Descendant) -> bool:
    if e.is_positive:
        return True
    e = e.xreplace({fn.Signed(t): _between(*d.support), t: _between(*d.support)})
    e = e.xreplace({one.symbol: _in_range(one) for one in d.parameters})
    e = e.replace(sp.exp, _exponential)
    return bool(e.is_positive or factorized(e).is_positive)


def _in_range(parameter: Parameter) -> Expr:
    if any(parameter.closed) and not parameter.zero_is_limit:
        return parameter.symbol
    ends = (parameter.low, parameter.high)
    return _between(*(sp.Rational(repr(end)) if math.isfinite(end) else sp.S(end) for end in ends))


def _between(low: Expr, high: Expr) -> Expr:
    """A formula that takes every value strictly between two ends."""
    free = sp.Dummy(positive=True)
    if low.is_infinite:
        return sp.Dummy(real=True) if high.is_infinite else high - free
    return low + free if high.is_infinite else (low + high * free) / (1 + free)


def _exponential(exponent: Expr) -> Expr:
    if exponent.is_positive:
        return _between(sp.S.One, sp.oo)
    return _between(sp.S.Zero, sp.S.One) if exponent.is_negative else sp.exp(exponent)
