"""Find the parts that formulas repeat, so that each can be named once, as in z = (t/σ)^β."""

from collections import Counter
from collections.abc import Iterator, Sequence

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from derive.laws.descendant import UNEVALUATED
from derive.notation.formula import t

MOST_ABBREVIATIONS = 3  # a reader can hold no more in mind
LEAST_SAVING = 4  # operations, over all the formulas
MOST_OPERATIONS = 14  # in a part: a longer one is a result, and should be seen


def repeated_parts(formulas: Sequence[Expr]) -> dict[Expr, Expr]:
    """Symbols for the parts most worth naming. The meaning of each may hold those before it."""
    meanings: dict[Expr, Expr] = {}
    while len(meanings) < MOST_ABBREVIATIONS:
        counts = Counter(part for e in formulas for part in _parts(e, {t, *meanings}))
        savings = {part: (count - 1) * sp.count_ops(part) for part, count in counts.items()}
        best = max(savings, key=savings.__getitem__, default=None)
        if best is None or savings[best] < LEAST_SAVING:
            break
        symbol = sp.Dummy(real=True)
        meanings[symbol] = best
        formulas = [abbreviated(e, {symbol: best}) for e in formulas]
    return meanings


def abbreviated(e: Expr, meanings: dict[Expr, Expr]) -> Expr:
    for symbol, part in meanings.items():
        e = e.xreplace({part: symbol, -part: -symbol})
        if not part.is_Add:
            e = e.replace(lambda node: node.is_Mul or node.is_Pow, lambda node: _with_powers(node, part, symbol))  # noqa: B023
    return e


def _with_powers(node: Expr, part: Expr, symbol: Expr) -> Expr:
    """A product or power in which the part stands to a whole power, such as c t/σ for t/σ."""
    factors, own = node.as_powers_dict(), part.as_powers_dict()
    ratios = {factors.get(base, sp.S.Zero) / sp.S(exponent) for base, exponent in own.items()}
    ratio = ratios.pop()
    if ratios or not (ratio.is_Integer and ratio):
        return node
    return symbol**ratio * sp.Mul(*(base**exponent for base, exponent in factors.items() if base not in own))


def _parts(e: Expr, varying: set[Expr]) -> Iterator[Expr]:
    """The powers of a formula, the bases of its powers, and the arguments of its functions."""
    if isinstance(e, UNEVALUATED):
        return
    candidates = []
    if e.is_Pow:
        candidates = [e.base] if e.exp.is_number else [e, e.base]
    elif e.is_Function:
        candidates = [_primitive(argument) for argument in e.args]
        candidates = [argument for argument in candidates if not argument.is_Pow or argument.exp.is_number]
    for part in candidates:
        is_simple = not part.has(fn.switch, *UNEVALUATED) and part.func != fn.Signed
        if is_simple and part.free_symbols & varying and 0 < sp.count_ops(part) <= MOST_OPERATIONS:
            yield part
    for argument in e.args:
        yield from _parts(argument, varying)


def _primitive(argument: Expr) -> Expr:
    """(t - m)/s, of -(t - m)^2/(2 s^2)."""
    rest = argument.as_coeff_Mul()[1]
    powers = rest.as_powers_dict()
    if all(sp.S(exponent).is_Integer and exponent % 2 == 0 for exponent in powers.values()):
        return sp.Mul(*(base ** (exponent // 2) for base, exponent in powers.items()))
    return rest
