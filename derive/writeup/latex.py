"""Expressions in LaTeX."""

import sympy as sp

from codegen.functions import Expr
from derive.notation.printing import term_order

SPELLINGS = {"lam": r"\lambda", "lambda_": r"\lambda"}


def latex(e: Expr) -> str:
    names = {symbol: name for symbol in e.atoms(sp.Symbol) if (name := _spelling(symbol))}
    return str(sp.latex(e, symbol_names=names, ln_notation=True, order=term_order(e)))


def _spelling(symbol: Expr) -> str | None:
    """A word is set upright, or it would read as a product of its letters. SymPy sets single and Greek letters."""
    if symbol.name in SPELLINGS:
        return SPELLINGS[symbol.name]
    stem = symbol.name.split("_")[0]
    if len(stem) == 1 or sp.latex(symbol).startswith("\\"):
        return None
    return r"\mathrm{" + str(symbol.name).replace("_", r"\_") + "}"
