"""A power descendant in Baker's alpha, beta and lambda, so that it can be read beside his paper."""

import sympy as sp

from codegen.factoring import factorized
from codegen.functions import Expr
from derive.laws.descendant import Descendant, xi
from derive.laws.moments import n
from derive.writeup.document import Block, Equation, Heading, listed, prose
from derive.writeup.latex import latex_terms
from derive.writeup.tidying import tidied
from derive.writeup.typesetter import Typesetter

ALPHA, BETA, LAMBDA = (sp.Dummy(positive=True) for _ in range(3))
HIS_LETTERS = {ALPHA: r"\alpha", BETA: r"\beta", LAMBDA: r"\lambda"}


def in_bakers_letters(d: Descendant, typeset: Typesetter) -> list[Block]:
    if "lambda" not in d.baker:
        return []
    change = _change_of_letters(d)
    meanings = {LAMBDA: d.baker["lambda"]}
    for ours, his in change.items():
        meanings |= {BETA: ours} if his == BETA else {ALPHA: 1 / ours}
    written = {HIS_LETTERS[his]: typeset(ours) for his, ours in meanings.items()}
    clauses = [f"his ${his}$ is ${ours}$" for his, ours in written.items() if his != ours]
    blocks: list[Block] = [Heading("In Baker's letters"), prose(f"In the letters above, {listed(clauses)}.")]
    kept = [typeset(one.symbol) for one in d.parent.parameters if one.symbol not in change]
    if d.closed and not set(kept) & set(HIS_LETTERS.values()):
        blocks += [prose("In his:"), *_results(d, change, typeset)]
    return blocks


def _change_of_letters(d: Descendant) -> dict[Expr, Expr]:
    change = {one.symbol: BETA for one in d.parameters if one.name == "shape"}
    if d.unit.is_Symbol:
        change[d.unit] = 1 / ALPHA
    return change


def _results(d: Descendant, change: dict[Expr, Expr], typeset: Typesetter) -> list[Equation]:
    power = LAMBDA - (d.baker["lambda"] - 1 / xi)  # of t, in u
    pdf, survival, moment = (e.xreplace({xi: 1 / power}) for e in (d.pdf, d.survival, d.moment(n)))
    results = {"g(t)": pdf, r"\bar G(t)": survival, f"E(T^{{{typeset(n)}}})": factorized(moment)}
    letters = typeset.written | HIS_LETTERS
    return [
        Equation(left, latex_terms(tidied(_with_orders_factored(e.xreplace(change))), letters))
        for left, e in results.items()
    ]


def _with_orders_factored(e: Expr) -> Expr:
    """The order of each incomplete function as one fraction."""
    return e.replace(
        lambda node: node.is_Function and len(node.args) > 1,
        lambda node: node.func(factorized(node.args[0]), *node.args[1:]),
    )
