"""Write an expression as a user would type it."""

import re

import sympy as sp

from codegen.functions import Expr


def term_order(e: Expr) -> str | None:
    """To sort terms, SymPy would work out any integral or sum that is a number, however long that takes."""
    return "none" if any(one.is_number for one in e.atoms(sp.Integral, sp.Sum)) else None


def text(e: Expr) -> str:
    named = e.xreplace({dummy: sp.Symbol(dummy.name) for dummy in e.atoms(sp.Dummy)})
    shown = sp.sstr(named, order=term_order(e))
    return re.sub(r"\boo\b", "inf", shown.replace("**", "^"))
