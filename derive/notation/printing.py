"""Write an expression as a user would type it."""

import re

import sympy as sp

from codegen.functions import Expr

_DIGAMMA = sp.Function("digamma")


def term_order(e: Expr) -> str | None:
    """To sort terms, SymPy would work out any integral or sum that is a number, however long that takes."""
    return "none" if any(one.is_number for one in e.atoms(sp.Integral, sp.Sum)) else None


def with_typed_names(e: Expr) -> Expr:
    """For printing: SymPy's names for these are not the ones that a formula has."""
    e = e.replace(sp.LambertW, sp.Function("lambertw"))
    e = e.replace(lambda node: node.func == sp.polygamma and node.args[0] == 0, lambda node: _DIGAMMA(node.args[1]))
    return e.xreplace({sp.EulerGamma: sp.Symbol("euler()")})


def text(e: Expr) -> str:
    named = with_typed_names(e).xreplace({dummy: sp.Symbol(dummy.name) for dummy in e.atoms(sp.Dummy)})
    shown = sp.sstr(named, order=term_order(e))
    return re.sub(r"\boo\b", "inf", shown.replace("**", "^"))
