"""A formula as a program may give it: as text, a number, or a SymPy expression."""

from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import pairwise

import sympy as sp

from codegen.functions import Expr
from derive.notation.formula import parameter_name, parse, positive, t, tokens_of
from derive.notation.greek import respelled
from derive.notation.latex import is_latex
from derive.notation.outline import outline
from derive.notation.printing import with_typed_names
from derive.notation.tokens import Source
from numeric.errors import InputError


def read(
    given: object, what: str, symbol: Callable[[str], Expr] = positive, time: Expr = t, known: Collection[str] = ()
) -> Expr:
    """Going through the parser holds a SymPy expression to the same functions, names and limits as typed text."""
    return parse(as_text(given, what), what, symbol, time, known=known)


def latex_names(*formulas: object, known: Collection[str] = ()) -> set[str]:
    """The names in those formulas that are LaTeX. Text beside them may spell these out, as `alpha` for α."""
    names = set()
    for formula in formulas:
        is_printed = isinstance(formula, str) and is_latex(formula)
        for source in outline(Source(str(formula), "the formula")).formulas if is_printed else ():
            tokens = tokens_of(source, known)
            called = {token for token, following in pairwise(tokens) if following.text == "("}
            names |= {respelled(token.text, known) for token in set(tokens) - called if token.kind == "name"}
    return names


def spelled_as_in(formulas: Iterable[object], by_name: Mapping[str, object] | None) -> dict[str, object]:
    """Ranges or the like, under the names that these formulas give their parameters."""
    names = latex_names(*formulas)
    return {respelled(parameter_name(name), names) if names else name: one for name, one in (by_name or {}).items()}


def as_text(given: object, what: str) -> str:
    if isinstance(given, sp.Basic):
        return _typed(given)
    if isinstance(given, bool) or not isinstance(given, str | int | float):
        raise InputError(f"{what} must be text or a SymPy expression.")
    return str(given)


def _typed(e: Expr) -> str:
    for name in sorted(set(map(str, e.free_symbols)) - {"t"}):
        if parse(name, "a symbol's name") != positive(parameter_name(name)):
            raise InputError(f"{name!r} cannot be the name of a parameter. Choose another.")
    e = e.replace(sp.betainc, lambda a, b, low, high: sp.beta(a, b) * _regularized(a, b, low, high))
    e = e.replace(sp.betainc_regularized, _regularized)
    e = e.replace(sp.Abs, sp.Function("abs"))
    return str(sp.sstr(with_typed_names(e).xreplace({sp.E: sp.Symbol("e")}), full_prec=False))


def _regularized(a: Expr, b: Expr, low: Expr, high: Expr) -> Expr:
    """SymPy's incomplete beta function has two limits, and a typed one starts at 0."""
    betainc = sp.Function("betainc")
    return betainc(a, b, high) - (betainc(a, b, low) if low != 0 else 0)
