"""A formula as a program may give it: as text, a number, or a SymPy expression."""

from collections.abc import Callable

import sympy as sp

from codegen.functions import Expr
from derive.notation.formula import parameter_name, parse, positive, t
from derive.notation.printing import with_typed_names
from numeric.errors import InputError


def read(given: object, what: str, symbol: Callable[[str], Expr] = positive, time: Expr = t) -> Expr:
    """Going through the parser holds a SymPy expression to the same functions, names and limits as typed text."""
    return parse(as_text(given, what), what, symbol, time)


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
