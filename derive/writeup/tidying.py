"""Identities that only make a formula easier to read."""

from collections.abc import Collection

import sympy as sp

from codegen import functions as fn
from codegen.factoring import factorized
from codegen.functions import Expr
from derive.laws.descendant import UNEVALUATED
from derive.laws.features import MOST_CALLS
from derive.notation.budget import within
from derive.notation.formula import t

HIGHEST_WRITTEN_OUT = 4  # order of an incomplete gamma function; beyond it, the polynomial is longer than the name


def tidied(e: Expr) -> Expr:
    """With Γ(2, z) as (1 + z)e^-z, (t/σ)^-β as (σ/t)^β, and sums put together or factored where that is shorter."""
    if e.has(*UNEVALUATED):
        return e
    e = e.replace(_has_whole_order, _written_out)
    e = e.replace(lambda node: node.is_Mul, _with_one_power_of_time)
    e = e.replace(_is_negative_power_of_ratio, lambda power: (1 / power.base) ** -power.exp)
    e = e.replace(_has_fraction_among_terms, _over_one_denominator)
    return e.replace(lambda node: node.is_Add, _with_shared_factor_outside)


def shortest(e: Expr) -> Expr:
    """With a for Γ(a + 1)/Γ(a), and in factors, where that is shorter."""
    factored = None if e.has(*UNEVALUATED) else within(MOST_CALLS, lambda: factorized(sp.expand_func(e)))
    return e if factored is None else min(e, factored, key=sp.count_ops)


def with_gamma_recurrence(moment: Expr) -> Expr:
    """With Γ(n + 1) for n Γ(n), which has no value at n = 0."""
    factors = sp.Mul.make_args(moment)
    for gamma in factors:
        if gamma.func != sp.gamma:
            continue
        (argument,) = gamma.args
        for sign in (1, -1):
            if sign * argument in factors:
                others = [factor for factor in factors if factor not in (gamma, sign * argument)]
                return with_gamma_recurrence(sp.Mul(sign, sp.gamma(argument + 1), *others))
    return moment


def with_positive_factors(product: Expr, positives: Collection[Expr]) -> Expr:
    """With 1 - k for both -(k - 1) and |k - 1|, if it is among the `positives`."""
    factors = []
    for factor in sp.Mul.make_args(product):
        base, exponent = factor.as_base_exp()
        if base.func == sp.Abs and base.args[0] in positives:
            factors.append(base.args[0] ** exponent)
        elif base.func == sp.Abs and -base.args[0] in positives:
            factors.append((-base.args[0]) ** exponent)
        elif base.is_Add and exponent.is_Integer and -base in positives:
            factors += [(-1) ** exponent, (-base) ** exponent]
        else:
            factors.append(factor)
    return sp.Mul(*factors)


def _is_negative_power_of_ratio(node: Expr) -> bool:
    if not node.is_Pow or node.exp.is_number or not node.exp.could_extract_minus_sign():
        return False
    numerator, denominator = node.base.as_numer_denom()
    return bool(numerator == t and denominator != 1 and denominator.is_positive)


def _has_fraction_among_terms(node: Expr) -> bool:
    """Whether it is a sum in which a term is divided by a sum."""
    factors = (factor for term in node.args for factor in sp.Mul.make_args(term)) if node.is_Add else ()
    return node.has(t) and any(factor.is_Pow and factor.base.is_Add and factor.exp == -1 for factor in factors)


def _over_one_denominator(total: Expr) -> Expr:
    """(1 - p) z/(1 - p z) for 1 - (1 - z)/(1 - p z), where terms cancel and it is no longer."""
    opaque = [*total.atoms(sp.Function), *(power for power in total.atoms(sp.Pow) if not power.exp.is_Integer)]
    masks = {part: sp.Dummy() for part in sorted(opaque, key=sp.default_sort_key)}
    numerator, denominator = sp.fraction(sp.together(total.xreplace(masks)))
    expanded = within(MOST_CALLS, lambda: sp.factor_terms(sp.expand(numerator)))
    if expanded is None or sp.count_ops(expanded) >= sp.count_ops(numerator):
        return total
    joined = (expanded / denominator).xreplace({mask: part for part, mask in masks.items()})
    return min(joined, total, key=sp.count_ops)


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
