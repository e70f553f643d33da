"""A law's support as the range of x, and whether a moment exists, by the leading terms of its pdf at the ends."""

from codegen.field import Ratio
from codegen.functions import Expr
from derive.laws.constructions.power import Power
from derive.laws.descendant import Descendant, xi
from derive.notation.formula import t
from derive.theorems.algebra import UNITY
from derive.theorems.ends import End
from derive.theorems.formulas import Formulas
from derive.theorems.variables import UnprovableError


def time_in(support: tuple[Expr, Expr], unit: Expr, formulas: Formulas) -> Ratio:
    """The time, as x runs from 0 to infinity."""
    variables = formulas.variables
    low, high = map(formulas.chosen, support)
    if not (low.is_infinite or high.is_infinite):
        if variables.settled_sign(formulas.value(high) - formulas.value(low)) != 1:
            raise UnprovableError
        return (formulas.value(low) + formulas.value(high) * variables.x) / (UNITY + variables.x)
    if low.is_infinite and high.is_infinite:
        return formulas.value(unit) * variables.log_x
    if low.is_infinite:
        return formulas.value(high) - formulas.value(unit) / variables.x
    return formulas.value(low) + formulas.value(unit) * variables.x


def varying_part(pdf: Expr, formulas: Formulas) -> Ratio:
    """A pdf, less any factors that only make its area 1."""
    _, varying = formulas.chosen(pdf).as_independent(t, as_Add=False)
    return formulas.value(varying)


def has_moment(d: Descendant, order: Ratio, formulas: Formulas, sides: tuple[int, ...] = (-1, 1)) -> bool:
    """Whether |t|^order times the pdf has an integral, toward the start (-1) and toward the end (1)."""
    variables, parent = formulas.variables, d.parent
    sign = variables.settled_sign(order)
    if parent.form == "discretized" and sign > 0:  # rounding up changes a life by less than 1
        parent = parent.parts[0]
    if parent.discrete or parent.has_survivors or sign == 0:
        raise UnprovableError
    is_like_parent = isinstance(d, Power) or not d.moves_mass or d.parent.discrete
    if isinstance(d, Power) and sign < 0 and variables.settled_sign(UNITY + order * formulas.value(xi)) <= 0:
        return False
    support, pdf = ((parent.low, parent.high), parent.pdf) if is_like_parent else (d.support, d.pdf)
    low, high = map(formulas.chosen, support)
    if sign < 0 and (low.is_infinite or variables.settled_sign(formulas.value(low)) < 0):
        raise UnprovableError
    doubtful = {-1: sign < 0 or low.is_infinite, 1: sign > 0 and high.is_infinite}
    ends = [End(variables, side) for side in sides if doubtful[side]]
    if not ends:
        return True
    time = time_in(support, parent.unit if is_like_parent else d.unit, formulas)
    mass = varying_part(pdf, formulas.at({t: time})) * variables.slope(time)
    return all(end.has_integral(mass, time, order) for end in ends)
