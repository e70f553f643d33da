"""Write an expression as a user would type it."""

import re

import sympy as sp
from sympy.printing.str import StrPrinter

from codegen.functions import Expr

_DIGAMMA = sp.Function("digamma")


def ordered_terms(e: Expr) -> list[Expr]:
    """The terms of a sum as they are always shown: in SymPy's order, but with the positive ones first."""
    terms = sp.Add.make_args(e) if _is_slow_to_sort(e) else e.as_ordered_terms()
    return sorted(terms, key=lambda term: bool(term.as_coeff_Mul()[0] < 0))


def _is_slow_to_sort(e: Expr) -> bool:
    """To sort, SymPy would work out any integral or sum that is a number, however long that takes."""
    return any(one.is_number for one in e.atoms(sp.Integral, sp.Sum))


class _Printer(StrPrinter):  # type: ignore[misc]
    def _as_ordered_terms(self, e: Expr, order: str | None = None) -> list[Expr]:
        return ordered_terms(e)


def with_typed_names(e: Expr) -> Expr:
    """For printing: SymPy's names for these are not the ones that a formula has."""
    e = e.replace(sp.LambertW, sp.Function("lambertw"))
    e = e.replace(lambda node: node.func == sp.polygamma and node.args[0] == 0, lambda node: _DIGAMMA(node.args[1]))
    return e.xreplace({sp.EulerGamma: sp.Symbol("euler()")})


def text(e: Expr) -> str:
    named = with_typed_names(e).xreplace({dummy: sp.Symbol(dummy.name) for dummy in e.atoms(sp.Dummy)})
    shown = _Printer({"order": "none" if _is_slow_to_sort(e) else None}).doprint(named)
    return re.sub(r"\boo\b", "inf", shown.replace("**", "^"))
