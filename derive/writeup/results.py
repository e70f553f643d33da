"""The main results of a derivation in plain text, as the terminal, the JSON and a module's docstring give them."""

import sympy as sp

from codegen.functions import Expr
from derive.laws.descendant import UNEVALUATED, Descendant
from derive.laws.moments import Condition
from derive.laws.parent import FORMS
from derive.notation.printing import text
from derive.writeup.tidying import shortest, tidied


def main_formulas(d: Descendant) -> dict[str, str]:
    """Each by its title, as a user would type it."""
    density = "pmf(t)" if d.parent.discrete else "pdf(t)"
    formulas = {density: text(tidied(d.pdf)), "sf(t)": text(tidied(d.survival))}
    level = level_symbol(d)
    if (quantile := d.quantile(level)) is not None:
        formulas[f"quantile({level.name})"] = text(quantile)
    mean = d.moment(sp.S.One)
    if not mean.has(*UNEVALUATED):
        formulas["mean"] = _where_finite(shortest(mean), d.moment_condition(sp.S.One), d.infinity(sp.S.One))
    if "lambda" in d.baker:
        formulas["Baker's lambda"] = text(d.baker["lambda"])
    return formulas


def as_read(d: Descendant) -> dict[str, str]:
    """The formulas that the run started from, as they were understood."""
    is_typed = d.parent.form in (*FORMS, "pmf")
    formulas = {d.parent.form: text(d.parent.formula)} if is_typed else {}
    start = sp.S(d.parent.first) if d.parent.discrete else d.parent.low
    if is_typed and (start, d.parent.high) != (int(d.parent.discrete), sp.oo):
        formulas["support"] = f"{text(start)}, {text(d.parent.high)}"
    if d.factor_is_typed:
        formulas["u" if d.leftward else "v"] = text(d.factor)
    return formulas


def level_symbol(d: Descendant) -> Expr:
    """A letter for the argument of the quantile, which no parameter has."""
    taken = {one.name for one in d.parameters}
    return sp.Dummy(next((name for name in "qpu" if name not in taken), "level"), positive=True)


def _where_finite(e: Expr, condition: Condition | None, infinity: Expr) -> str:
    otherwise = text(infinity) if infinity.is_infinite and infinity.is_number else "not finite"
    if condition is sp.false:
        return otherwise
    if condition in (None, sp.true):
        return text(e)
    inequalities = " and ".join(sorted(map(text, sp.And.make_args(condition))))
    return f"{text(e)} if {inequalities} else {otherwise}"
