"""Put a sum over a common denominator where that makes its terms cancel, as those of a derivative often do."""

import itertools
from collections.abc import Sequence

import sympy as sp

from codegen.functions import Expr

EXPANDABLE = 150  # operations; past this, multiplying out a sum costs more than it is likely to cancel
MOST_TERMS = 400  # in a sum that has been multiplied out
LARGEST_EXPANDED_POWER = 4


def _sealed(node: Expr, seals: dict[Expr, Expr]) -> Expr:
    """A rational function of dummies, which stand for the powers and functions that are not to be multiplied out."""
    if node.is_Atom:
        return node
    if node.is_Add or node.is_Mul:
        return node.func(*(_sealed(arg, seals) for arg in node.args))
    if node.is_Pow and _is_small_whole(node.exp):
        return _sealed(node.base, seals) ** node.exp
    base, power = node.as_base_exp()
    whole, power = (sp.S.Zero, power) if power.is_number else power.as_coeff_Add()
    times, power = power.as_coeff_Mul()
    if not (_is_small_whole(whole) and _is_small_whole(times)):
        return seals.setdefault(node, sp.Dummy())
    sealed = seals.setdefault(base**power, sp.Dummy()) ** times
    return sealed * _sealed(base, seals) ** whole if whole else sealed


def _is_small_whole(power: Expr) -> bool:
    return bool(power.is_Integer and abs(power) <= LARGEST_EXPANDED_POWER)


def _over_common_denominator(terms: Sequence[Expr]) -> tuple[list[Expr], Expr]:
    fractions = [term.as_numer_denom() for term in terms]
    powers: dict[Expr, Expr] = {}
    for _, denominator in fractions:
        for base, power in denominator.as_powers_dict().items():
            powers[base] = max(power, powers.get(base, 0))
    common = sp.Mul(*(base**power for base, power in powers.items()))
    return [top * (common / bottom) for top, bottom in fractions], common


def combined(e: Expr, x: Expr) -> Expr:
    """A sum over a common denominator, if that makes terms cancel, as in 1 - z/(1 + z); or else the sum as it was."""
    if not e.is_Add or sp.count_ops(e) > EXPANDABLE:
        return e
    seals: dict[Expr, Expr] = {}
    numerators, denominator = _over_common_denominator([_sealed(term, seals) for term in e.args])
    if sum(map(_expanded_size, numerators)) > MOST_TERMS:
        return e
    numerators = [sp.expand(one) for one in numerators]
    terms = sp.Add.make_args(sp.Add(*numerators))
    if len(terms) >= sum(len(sp.Add.make_args(one)) for one in numerators):
        return e
    varying = [x, *(dummy for node, dummy in seals.items() if node.has(x))]
    kinds = {term.as_independent(*varying, as_Add=False)[1] for term in terms}
    # 1 - (1 - w)(1 + p w) is w (1 - p + p w): no fewer terms, but only two kinds, and the constant has gone.
    constant_has_gone = 1 in e.args and not denominator.has(sp.Add) and denominator not in kinds
    factors_out = constant_has_gone and len(kinds) == len(e.args) < len(terms)
    if len(terms) >= len(e.args) and not factors_out:
        return e
    return (sp.factor_terms(sp.Add(*terms)) / denominator).xreplace({dummy: node for node, dummy in seals.items()})


def differentiated(e: Expr, x: Expr) -> Expr:
    """The derivative, as a product in which terms that cancel have done so."""
    factors = (factor.as_base_exp() for factor in sp.Mul.make_args(sp.factor_terms(_alike(e.diff(x), x))))
    return sp.powsimp(sp.Mul(*(combined(base, x) ** power for base, power in factors)), combine="exp")


def _alike(e: Expr, x: Expr) -> Expr:
    """Exponentials whose exponents differ by a constant, such as (x - 1)^2/x and (x + 1)^2/x, written as one."""
    powers = [one for one in e.atoms(sp.exp) if one.exp.has(x) and not one.exp.has(sp.exp, sp.Integral)]
    small = sorted((one for one in powers if sp.count_ops(one) < 30), key=sp.default_sort_key)
    change: dict[Expr, Expr] = {}
    for first, other in itertools.combinations(small[:6], 2):
        if first not in change and _expanded_size(other.exp - first.exp) < 100:
            gap = sp.expand(other.exp - first.exp, power_base=False, log=False)
            change |= {} if gap.has(x) else {other: first * sp.exp(gap)}
    return e.xreplace(change)


def _expanded_size(e: Expr) -> int:
    sizes = [_expanded_size(arg) for arg in e.args]
    if e.is_Pow:
        return int(sizes[0] ** (min(abs(e.exp), 20) if e.exp.is_Integer else 1))
    return sum(sizes) if e.is_Add else int(sp.prod(sizes))
