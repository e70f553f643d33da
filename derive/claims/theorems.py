"""Prove a claim of a shape, an inequality or a quantity's existence, for all the parameters of its regions."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import sympy as sp

from codegen.field import Ratio
from codegen.functions import Expr
from derive.claims import derived
from derive.claims.statement import Conditions, Relation, Shape, Statement, in_words
from derive.claims.subject import Subject, plain
from derive.claims.values.formulas import LawParameters, Precisely, Slope
from derive.claims.values.quantities import QUANTITIES
from derive.laws.constructions.power import Power
from derive.laws.constructions.unchanged import Unchanged
from derive.laws.descendant import Descendant, xi
from derive.notation import printing
from derive.notation.formula import t
from derive.theorems import shapes
from derive.theorems.algebra import UNITY
from derive.theorems.cases import FAILURES, Argument, Case, Condition, findings, in_range
from derive.theorems.conditions import in_order
from derive.theorems.crossings import Crossings, Finding, Step
from derive.theorems.formulas import Formulas
from derive.theorems.patterns import MARKS, shape_name
from derive.theorems.solver import ANY_SIGN, RELATIONS, Solver
from derive.theorems.variables import UndeterminedError, UnprovableError

WORK = 3_000_000
MOST_CASES_SHOWN = 3
LONGEST_FORMULA = 240  # characters, in a step
_SAME_AS = {"least": sp.Min, "greatest": sp.Max, "exprel": lambda w: (sp.exp(w) - 1) / w}
_ARGUMENTS = {"order": ((">", 0),), "level": ((">", 0), ("<", 1))}


@dataclass
class Attempt:
    """It is a proof if it has `steps`. `hints` are where the claim may fail, and `objection` says where it must."""

    steps: list[str] = field(default_factory=list)
    hints: list[Conditions] = field(default_factory=list)
    objection: str = ""


def attempt(statement: Statement, subject: Subject) -> Attempt:
    match statement.assertion:
        case Shape(verb="can be") as said:
            return _of_possible_shapes(said, statement, subject)
        case Shape() as said:
            return _throughout(statement, subject, partial(_course, said, subject), said.fits)
        case Relation(right=right) as said if right.is_infinite:
            return _of_existence(said, statement, subject)
        case Relation(sign=sign) as said if sign != "=":
            return _throughout(statement, subject, partial(_order, said, statement, subject), lambda one: one == "+")
    return Attempt()


def implies(statement: Statement, subject: Subject, conditions: Conditions, negated: bool = False) -> Attempt:
    """That these conditions all hold throughout the regions; or if `negated`, that they nowhere do."""
    found = Attempt(["Z3 shows that its conditions " + ("rule out " if negated else "imply ") + in_words(conditions)])
    for case in _regions(statement, subject) if conditions else ():
        formulas, variables = case.formulas, case.variables
        try:
            holding = variables.condition(sp.And(*map(_in_sympy, conditions)), formulas.value)
            on_edge = variables.condition(sp.Or(*(sp.Eq(one.left, one.right) for one in conditions)), formulas.value)
        except (UndeterminedError, *FAILURES):
            return Attempt()
        failing = holding if negated else ~holding
        if not variables.never(*variables.conditions, failing):
            example = case.example(failing, ~on_edge) or case.example(failing)
            is_sure = example is not None and case.is_exact and all(map(variables.is_parameter, failing.variables))
            is_sure &= not subject.counts and not statement.arguments  # an order may have to be whole
            words = f"it is {'finite' if negated else 'infinite'} in a part of the region: it is finite only for"
            return Attempt(hints=_hints(example), objection=f"{words} {in_words(conditions)}" if is_sure else "")
    return found


# The regions, case by case.


def _regions(statement: Statement, subject: Subject) -> Iterator[Case]:
    """Any conditions on the time are left out."""
    d, solver = subject.d, Solver(WORK)
    common = [condition for name, one in subject.variables.items() for condition in in_range(plain(name), one)]
    common += in_order(d, {one.name: e for one, e in zip(d.parameters, subject.parameters, strict=True)})
    for symbol, kind in statement.arguments.items():
        common += [Condition.of(symbol, *bound) for bound in _ARGUMENTS.get(kind, ())]
    for region in statement.regions:
        own = (one for one in region if not one.symbols & _times(statement))
        yield Case.of(solver, [*common, *(Condition.of(one.left, one.sign, one.right) for one in own)])


def _times(statement: Statement) -> set[Expr]:
    return {symbol for symbol, kind in statement.arguments.items() if kind == "time"}


def _throughout(statement: Statement, subject: Subject, argument: Argument, fits: Callable[[str], bool]) -> Attempt:
    cases = []
    for region in _regions(statement, subject):
        for case, found in findings(region, argument, lambda found: len(set(map(fits, found.patterns))) == 1):
            if not (found.patterns and all(map(fits, found.patterns))):
                example = case.example()
                is_sure = example is not None and case.is_exact and not subject.counts and bool(found.patterns)
                is_sure &= isinstance(statement.assertion, Shape) and not any(map(fits, found.patterns))
                objection = f"{_where(case)}it is proved to be {_names(found)}"
                return Attempt(hints=_hints(example), objection=objection if is_sure else "")
            cases.append((case, found))
    return Attempt(_proof(cases, statement))


def _of_possible_shapes(said: Shape, statement: Statement, subject: Subject) -> Attempt:
    """Each shape needs a case that has it throughout, and is known to have a point in it."""
    found: dict[str, tuple[Case, Finding]] = {}
    hints: list[Conditions] = []
    for region in _regions(statement, subject):
        for case, one in findings(region, partial(_course, said, subject), lambda one: one.is_settled):
            name = _names(one)
            if name in said.names and name not in found and (example := case.example()) is not None:
                hints += _hints(example)
                found |= {name: (case, one)} if case.is_exact and not subject.counts else {}
            if set(found) == said.names:
                return Attempt(_proof(list(found.values()), statement, len(found)), hints)
    return Attempt(hints=hints)


def _of_existence(said: Relation, statement: Statement, subject: Subject) -> Attempt:
    """`mean < inf`, or `mean = inf`."""
    is_own = statement.quantity and said.left.args[-1].args == _parameters(subject).args
    if not (
        is_own
        and said.right == sp.oo
        and said.sign in ("<", "=")
        and all(one.is_Rational for one in said.left.args[:-1])
    ):
        return Attempt()
    order = said.left.args[0] if statement.quantity == "moment" else None
    condition = derived.finite_where(subject.d, str(statement.quantity), order)
    if condition is None or statement.quantity == "mrl":
        return Attempt()
    if condition in (sp.true, sp.false):
        is_so = bool(condition) == (said.sign == "<")
        return Attempt([f"By the order of its tail, it is {'always' if condition else 'never'} finite"] * is_so)
    meanings = {plain(one.name): e for one, e in zip(subject.d.parameters, subject.parameters, strict=True)}
    finite = tuple(one.replaced(meanings) for one in derived.as_conditions(condition))
    found = implies(statement, subject, finite, negated=said.sign == "=")
    found.steps[:0] = [f"By the order of its tail, it is finite just where {in_words(finite)}"] if found.steps else []
    return found


# What is argued in each case.


def _course(said: Shape, subject: Subject, formulas: Formulas, crossings: Crossings) -> Finding:
    formulas, curve = _with_quantities(subject, formulas), said.curve
    is_own = curve.args and curve.args[-1].func == LawParameters and curve.args[0] == said.variable
    if is_own and curve.func.__name__ in shapes.CURVES and curve.args[-1].args == _parameters(subject).args:
        return shapes.of_law(curve.func.__name__, *_law(subject.d, formulas, curve.args[-1]), crossings)
    if (continuous := shapes.before_rounding(subject.d)) and _is_of_tails_at_whole_times(said):
        formulas, time = _with_quantities(replace(subject, d=continuous), formulas), UNITY + formulas.variables.x
        value = formulas.at({said.variable: time}).value(curve)
        return shapes.at_whole_times(shapes.course("the curve", value, time, crossings))
    time = _time(subject, formulas)
    return shapes.course("the curve", formulas.at({said.variable: time}).value(curve), time, crossings)


def _is_of_tails_at_whole_times(said: Shape) -> bool:
    """Then rounding lives up changes none of its quantities."""
    calls = [one for one in said.curve.atoms(sp.Function) if one.func.__name__ in QUANTITIES]
    is_tail = all(one.func.__name__ in ("survival", "cdf", "cumhazard") for one in calls)
    return is_tail and not said.curve.has(Slope) and all((one.args[0] - said.variable).is_Integer for one in calls)


def _order(said: Relation, statement: Statement, subject: Subject, formulas: Formulas, crossings: Crossings) -> Finding:
    """Its pattern is "+" if the inequality holds."""
    formulas, variables, times = _with_quantities(subject, formulas), formulas.variables, _times(statement)
    if len(times) > 1:
        raise UnprovableError
    time = {symbol: _time(subject, formulas) for symbol in times}
    formulas = formulas.at(time)
    gap, signs = formulas.value(said.left) - formulas.value(said.right), RELATIONS[said.sign]
    text = "".join(f"with {symbol} = {{}}, " for symbol in time) + "the left side less the right is {}"
    opening = Step(text, (*time.values(), gap))
    if variables.sign(gap) in signs:
        return Finding(frozenset("+"), (opening, Step("each of its factors keeps its sign (Z3)")))
    on_time = [[one for one in region if one.symbols & times] for region in statement.regions]
    in_time = variables.condition(sp.Or(*(sp.And(*map(_in_sympy, each)) for each in on_time)), formulas.value)
    if variables.never(in_time, variables.clause(gap, ANY_SIGN - signs)):
        return Finding(frozenset("+"), (opening, Step(f"Z3 shows that it is {said.sign} 0")))
    if not variables.varies(gap):
        variables.settled_sign(gap)  # the cases of its sign give a hint
        return Finding(frozenset("-"))
    found = crossings.of(gap)
    if found.patterns <= {MARKS[sign] for sign in signs} and (0 in signs or not found.may_touch):
        return Finding(frozenset("+"), (opening, Step("that has the sign of n"), *found.steps))
    return Finding()


def _time(subject: Subject, formulas: Formulas) -> Ratio:
    d, own = _law(subject.d, formulas, _parameters(subject))
    if d.parent.discrete:
        raise UnprovableError
    return shapes.time_in(d.support, d.unit, own)


def _parameters(subject: Subject) -> Expr:
    return LawParameters(*(e if e.is_Symbol else Precisely(e) for e in subject.parameters))


def _law(d: Descendant, formulas: Formulas, parameters: Expr) -> tuple[Descendant, Formulas]:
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


def _with_quantities(subject: Subject, formulas: Formulas) -> Formulas:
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
    return _quantity(name, [formulas.value(one) for one in e.args[:-1]], e.args[0], *_law(d, formulas, e.args[-1]))


def _quantity(name: str, arguments: Sequence[Ratio], written: Expr, d: Descendant, own: Formulas) -> Ratio:
    kind, argument = QUANTITIES[name].argument, None
    if kind == "time":
        argument, own = d.time, own.at({t: arguments[0]})
        low, high = map(own.chosen, d.support)
        margins = [arguments[0] - own.value(low)] if not low.is_infinite else []
        margins += [own.value(high) - arguments[0]] if not high.is_infinite else []
    elif kind:
        argument = written if written.is_Rational else sp.Dummy(positive=True)
        own = own.at({argument: arguments[0]})
        margins = [arguments[0], *([UNITY - arguments[0]] if kind == "level" else [])]
    formula, finite = derived.formula(d, name, argument), derived.finite_where(d, name, argument)
    is_inside = not kind or all(own.variables.settled_sign(margin) == 1 for margin in margins)
    may_be_infinite = QUANTITIES[name].needs or name == "moment"
    if formula is None or not is_inside or (may_be_infinite and not own.holds(finite)):
        raise UnprovableError
    return own.value(formula)


# In words.


def _proof(cases: Sequence[tuple[Case, Finding]], statement: Statement, most: int = MOST_CASES_SHOWN) -> list[str]:
    """A line for each step of one case, or for each of several. Cases that go by the same steps are told together."""
    alike: dict[tuple[str, ...], list[Case]] = {}
    for case, found in cases:
        ending = f"so it is {_names(found)}" if isinstance(statement.assertion, Shape) else "so it holds"
        steps = (step.text.format(*(_shown(case, value) for value in step.values)) for step in found.steps)
        alike.setdefault((*steps, ending), []).append(case)
    if len(alike) == 1 and not (isinstance(statement.assertion, Shape) and statement.assertion.verb == "can be"):
        return list(*alike)
    lines = [f"{_where(*some)}{'; '.join(steps)}" for steps, some in alike.items()]
    return (
        lines if len(lines) <= most else [*lines[:most], f"the other cases, {len(lines) - most} in all, are like these"]
    )


def _shown(case: Case, value: Ratio) -> str:
    text = printing.text(case.variables.formula(value))
    return text if len(text) <= LONGEST_FORMULA else f"a formula of {len(value.top)} terms"


def _where(*cases: Case) -> str:
    each = [" and ".join(map(str, case.cuts)) for case in cases]
    return f"where {', or '.join(each)}: " if all(each) else ""


def _names(found: Finding) -> str:
    patterns = sorted(found.patterns, key=lambda one: (len(one), one))
    return " or ".join(dict.fromkeys(map(shape_name, patterns)))


def _in_sympy(condition: Relation) -> Expr:
    return sp.Rel(condition.left, condition.right, "==" if condition.sign == "=" else condition.sign)


def _hints(example: dict[Expr, Expr] | None) -> list[Conditions]:
    settings = tuple(Relation(symbol, "=", value) for symbol, value in (example or {}).items() if value.is_number)
    return [settings] if settings else []
