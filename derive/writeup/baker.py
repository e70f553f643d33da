"""A power descendant in Baker's alpha, beta and lambda, so that it can be read beside his paper."""

import sympy as sp

from codegen.functions import Expr
from derive.laws.descendant import Descendant, xi
from derive.laws.moments import n

ALPHA, BETA, LAMBDA = sp.symbols("alpha beta lambda", positive=True)
HIS_NAMES = {"alpha", "beta", "lambda_", "α", "β", "λ"}


def equations(d: Descendant) -> dict[str, Expr]:
    """What his letters stand for, then the results in them. Each key is a left-hand side in LaTeX."""
    if "lambda" not in d.baker:
        return {}
    meanings = {r"\lambda": d.baker["lambda"]}
    if not d.closed or any(one.name in HIS_NAMES for one in d.parameters):
        return meanings
    change = {}
    for one in d.parameters:
        if one.name == "shape":
            meanings[r"\beta"] = one.symbol
            change[one.symbol] = BETA
    if d.unit.is_Symbol:
        meanings[r"\alpha"] = 1 / d.unit
        change[d.unit] = 1 / ALPHA
    power = LAMBDA - (d.baker["lambda"] - 1 / xi)  # of t, in u
    pdf, survival, moment = (e.xreplace({xi: 1 / power}) for e in (d.pdf, d.survival, d.moment(n)))
    results = {"g(t)": pdf, r"\bar G(t)": survival, "E(T^n)": sp.factor(moment)}
    return meanings | {left: _with_orders_factored(e.xreplace(change)) for left, e in results.items()}


def _with_orders_factored(e: Expr) -> Expr:
    """The order of each incomplete function as one fraction."""
    return e.replace(
        lambda node: node.is_Function and len(node.args) > 1,
        lambda node: node.func(sp.factor(node.args[0]), *node.args[1:]),
    )
