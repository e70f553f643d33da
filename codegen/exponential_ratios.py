"""Divide out the growth in (e^(c w) - 1)/(e^c - 1), as in a Poisson mixture, so that its logarithms do not cancel."""

from collections.abc import Mapping, Sequence

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from codegen.limits import End
from codegen.stable import stable


def with_exponential_ratios(e: Expr, x: Expr, sample: Mapping[Expr, Expr]) -> Expr:
    """An equal expression. Like `e`, it is stable in x."""
    return e.replace(lambda node: node.is_Mul and node.has(x), lambda product: _balanced(product, x, sample))


def _balanced(product: Expr, x: Expr, sample: Mapping[Expr, Expr]) -> Expr:
    """Each e^a - 1 as e^a (1 - e^-a), if the exponents then cancel at an end."""
    if not any(_is_normaliser(factor, x) for factor in product.args):
        return product
    ends = End(x, sp.S.Zero, sample), End(x, sp.oo, sample)
    exponent, rest = sp.S.Zero, sp.S.One
    for factor in product.args:
        base, power = factor.as_base_exp()
        growth = _growth(base)
        if base == sp.E:
            exponent += power
        elif growth is not None and power.is_Integer and _is_positive_at(ends, growth):
            exponent += power * growth
            rest *= (-fn.expm1(-growth)) ** power
        else:
            rest *= factor
    exponent = sp.factor_terms(fn.plain(exponent))
    if all(end.limit(exponent) != 0 for end in ends):
        return product
    return sp.exp(stable(exponent, x, sample)) * rest


def _is_normaliser(factor: Expr, x: Expr) -> bool:
    base, power = factor.as_base_exp()
    growth = None if base.has(x) else _growth(base)
    return power == -1 and growth is not None and bool(growth.is_positive)


def _is_positive_at(ends: Sequence[End], growth: Expr) -> bool:
    limits = (end.limit(fn.plain(growth)) for end in ends)
    return any(limit is not None and limit.is_positive for limit in limits)


def _growth(e: Expr) -> Expr | None:
    """The a of e^a - 1."""
    exponential = sp.exp(e.args[0]) if e.func == fn.expm1 else e + 1
    return exponential.exp if exponential.func == sp.exp else None
