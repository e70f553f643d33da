"""Identities that only make a formula easier to read."""

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from derive.laws.descendant import UNEVALUATED
from derive.laws.features import MOST_CALLS
from derive.notation.budget import within
from derive.notation.formula import t

HIGHEST_WRITTEN_OUT = 4  # order of an incomplete gamma function; beyond it, the polynomial is longer than the name


def tidied(e: Expr) -> Expr:
    """With Γ(2, z) as (1 + z)e^-z, one power of t in a product, and the factor that a sum's terms share outside it."""
    if e.has(*UNEVALUATED):
        return e
    e = e.replace(_has_whole_order, _written_out)
    e = e.replace(lambda node: node.is_Mul, _with_one_power_of_time)
    return e.replace(lambda node: node.is_Add, _with_shared_factor_outside)


def shortest(e: Expr) -> Expr:
    """With a for Γ(a + 1)/Γ(a), and in factors, where that is shorter."""
    factored = None if e.has(*UNEVALUATED) else within(MOST_CALLS, lambda: sp.factor(sp.expand_func(e)))
    return e if factored is None else min(e, factored, key=sp.count_ops)


def _has_whole_order(node: Expr) -> bool:
    if node.func not in (fn.uppergamma, fn.lowergamma):
        return False
    return bool(node.args[0].is_Integer and 1 <= node.args[0] <= HIGHEST_WRITTEN_OUT)


def _written_out(gamma: Expr) -> Expr:
    order, z = gamma.args
    whole = sp.factorial(order - 1)
    upper = sp.exp(-z) * sp.Add(*(whole / sp.factorial(k) * z**k for k in range(order)))
    return upper if gamma.func == fn.uppergamma else whole - upper


def _with_one_power_of_time(product: Expr) -> Expr:
    powers, others = sp.sift(product.args, lambda factor: factor.as_base_exp()[0] == t, binary=True)
    if len(powers) < 2:
        return product
    return sp.Mul(t ** sp.Add(*(power.as_base_exp()[1] for power in powers)), *others)


def _with_shared_factor_outside(total: Expr) -> Expr:
    shared = set.intersection(*(set(sp.Mul.make_args(term)) for term in total.args))
    shared = {factor for factor in shared if not factor.is_number}
    if not shared:
        return total
    rests = (sp.Mul(*(factor for factor in sp.Mul.make_args(term) if factor not in shared)) for term in total.args)
    return sp.Mul(*shared, sp.Add(*rests))
