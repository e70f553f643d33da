"""A claim's laws and quantities, as the ratios that a proof works with."""

from collections.abc import Sequence
from functools import partial

import sympy as sp

from codegen.field import Ratio
from codegen.functions import Expr
from derive.claims import derived
from derive.claims.subject import Subject
from derive.claims.values.formulas import LawParameters, Precisely, Slope
from derive.claims.values.quantities import QUANTITIES
from derive.laws.constructions.power import Power
from derive.laws.constructions.unchanged import Unchanged
from derive.laws.descendant import Descendant, xi
from derive.notation.formula import t
from derive.theorems.algebra import UNITY, number
from derive.theorems.cases import in_range
from derive.theorems.conditions import in_order
from derive.theorems.formulas import Formulas
from derive.theorems.support import has_moment, time_in
from derive.theorems.variables import UnprovableError

_SAME_AS = {"least": sp.Min, "greatest": sp.Max, "exprel": lambda w: (sp.exp(w) - 1) / w}


def time_of(subject: Subject, formulas: Formulas) -> Ratio:
    d, own = law_at(subject.d, formulas, parameters_of(subject))
    if d.parent.discrete:
        raise UnprovableError
    return time_in(d.support, d.unit, own)


def parameters_of(subject: Subject) -> Expr:
    return LawParameters(*(e if e.is_Symbol else Precisely(e) for e in subject.parameters))


def law_at(d: Descendant, formulas: Formulas, parameters: Expr) -> tuple[Descendant, Formulas]:
    """The law at these parameters, and the values of its own symbols. Its formulas hold only within their ranges."""
    values = {one.symbol: formulas.value(e) for one, e in zip(d.parameters, parameters.args, strict=True)}
    if isinstance(d, Power) and values[xi].top == 0:
        d = Unchanged.of(d.parent.name, d.parent)
    own = Formulas(formulas.variables, values)
    required = [condition for one in d.parameters for condition in in_range(one.symbol, one)]
    for condition in (*required, *in_order(d, {one.name: one.symbol for one in d.parameters})):
        value = own.value(condition.difference)
        if own.variables.varies(value) or not own.variables.is_always(value, condition.signs):
            raise UnprovableError
    return d, own


def with_quantities(subject: Subject, formulas: Formulas) -> Formulas:
    return Formulas(formulas.variables, formulas.values, formulas.settings, partial(_own_form, subject.d))


def _own_form(d: Descendant, formulas: Formulas, e: Expr) -> Ratio:
    """The value of a form that only claims have."""
    variables, name = formulas.variables, e.func.__name__
    if e.func == Precisely:
        return formulas.value(e.args[0])
    if e.func == Slope and variables.varies(place := formulas.value(e.args[2])):
        variables.settled_sign(variables.slope(place))
        return variables.slope(formulas.at({e.args[1]: place}).value(e.args[0])) / variables.slope(place)
    if name in _SAME_AS:
        return formulas.value(_SAME_AS[name](*e.args))
    if name not in QUANTITIES or e.args[-1].func != LawParameters or d.parent.discrete:
        raise UnprovableError
    return _quantity(name, [formulas.value(one) for one in e.args[:-1]], e.args[0], *law_at(d, formulas, e.args[-1]))


def _quantity(name: str, arguments: Sequence[Ratio], written: Expr, d: Descendant, own: Formulas) -> Ratio:
    kind, argument, margins = QUANTITIES[name].argument, None, []
    if may_not_exist(name) and not exists(name, arguments, d, own):
        raise UnprovableError
    if kind == "time":
        argument, own, margins = d.time, own.at({t: arguments[0]}), _margins(arguments[0], d, own)
    elif kind:
        argument = written if written.is_Rational else sp.Dummy(positive=True)
        own = own.at({argument: arguments[0]})
        margins = [arguments[0], *([UNITY - arguments[0]] if kind == "level" else [])]
    formula = derived.formula(d, name, argument)
    if formula is None or any(own.variables.settled_sign(margin) != 1 for margin in margins):
        raise UnprovableError
    return own.value(formula)


def may_not_exist(name: str | None) -> bool:
    return name == "moment" or bool(name and QUANTITIES[name].needs)


def exists(name: str, arguments: Sequence[Ratio], d: Descendant, own: Formulas) -> bool:
    return has_moment(d, _order(name, arguments), own, (1,) if name == "mrl" else (-1, 1))


def may_be_minus_infinite(name: str, arguments: Sequence[Ratio], d: Descendant, own: Formulas) -> bool:
    """Of a quantity that does not exist: whether it may be of odd order, with only the left tail too heavy."""
    if name in ("variance", "kurtosis") or not d.support[0].has(-sp.oo):
        return False
    return has_moment(d, _order(name, arguments), own, (1,))


def _order(name: str, arguments: Sequence[Ratio]) -> Ratio:
    return arguments[0] if name == "moment" else number(QUANTITIES[name].needs)


def require_inside(subject: Subject, formulas: Formulas, time: Expr) -> None:
    """A proof covers only the times strictly within the support."""
    d, own = law_at(subject.d, formulas, parameters_of(subject))
    if any(own.variables.settled_sign(margin) != 1 for margin in _margins(formulas.value(time), d, own)):
        raise UnprovableError


def _margins(time: Ratio, d: Descendant, own: Formulas) -> list[Ratio]:
    """Its distances from the finite ends of the support."""
    ends = zip(map(own.chosen, d.support), (1, -1), strict=True)
    return [number(side) * (time - own.value(end)) for end, side in ends if not end.is_infinite]
