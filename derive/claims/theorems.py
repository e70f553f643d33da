"""Prove a claim of a shape, an inequality or a quantity's existence, for all the parameters of its regions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import sympy as sp

from codegen.field import Ratio
from codegen.functions import Expr
from derive.claims.in_proofs import (
    exists,
    law_at,
    may_be_minus_infinite,
    may_not_exist,
    parameters_of,
    require_inside,
    time_of,
    with_quantities,
)
from derive.claims.statement import Conditions, Relation, Shape, Statement
from derive.claims.subject import Subject, plain
from derive.claims.values.formulas import LawParameters, Slope
from derive.claims.values.quantities import QUANTITIES
from derive.notation import printing
from derive.theorems import shapes
from derive.theorems.algebra import UNITY
from derive.theorems.cases import Argument, Case, Condition, findings, in_range
from derive.theorems.conditions import in_order
from derive.theorems.crossings import Crossings, Finding, Step
from derive.theorems.formulas import Formulas
from derive.theorems.patterns import ANY, MARKS, Patterns, shape_name
from derive.theorems.solver import ANY_SIGN, RELATIONS, Solver
from derive.theorems.variables import UnprovableError

WORK = 3_000_000
MOST_CASES_SHOWN = 3
LONGEST_FORMULA = 240  # characters, in a step
# What an argument finds in place of a pattern.
HOLDS, FAILS = "holds", "fails"
FINITE = {True: "finite", False: "infinite"}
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
            return _throughout(
                statement, subject, partial(_course, said, subject), ANY, frozenset(filter(said.fits, ANY))
            )
        case Relation(right=right) as said if right.is_infinite:
            is_of_existence = right == sp.oo and said.sign in ("<", "=") and statement.quantity != "mrl"
            is_of_existence &= may_not_exist(statement.quantity)
            return existence(statement, subject, said.sign == "<") if is_of_existence else Attempt()
        case Relation(sign=sign) as said if sign != "=":
            return _throughout(
                statement,
                subject,
                partial(_order, said, statement, subject),
                frozenset([HOLDS, FAILS]),
                frozenset([HOLDS]),
            )
    return Attempt()


def existence(statement: Statement, subject: Subject, is_finite: bool = True) -> Attempt:
    """That the quantity on its left is finite throughout the regions, or else infinite throughout."""
    argument = partial(_existence, statement.assertion.formulas[0], subject, is_finite)
    return _throughout(statement, subject, argument, frozenset(FINITE.values()), frozenset([FINITE[is_finite]]))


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


def _throughout(
    statement: Statement, subject: Subject, argument: Argument, outcomes: Patterns, wanted: Patterns
) -> Attempt:
    cases, kinds = [], statement.arguments.values()

    def is_enough(found: Finding) -> bool:
        return found.patterns <= wanted or not found.patterns & wanted

    for region in _regions(statement, subject):
        if region.is_empty and isinstance(statement.assertion, Relation) and not statement.equation:
            return Attempt()  # it may be at an end of an argument's range
        for case, found in findings(region, argument, is_enough, outcomes):
            if not (found.patterns and found.patterns <= wanted):
                example = case.example()
                is_of_whole_numbers = subject.counts or (subject.d.support[0].is_negative and "order" in kinds)
                is_sure = example is not None and case.is_exact and not is_of_whole_numbers
                is_sure &= bool(found.patterns) and not found.patterns & wanted
                objection = f"{_where(case)}it is proved {_outcome(found, 'to be', 'not to hold')}"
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


# What is argued in each case.


def _course(said: Shape, subject: Subject, formulas: Formulas, crossings: Crossings) -> Finding:
    formulas, curve = with_quantities(subject, formulas), said.curve
    is_own = curve.args and curve.args[-1].func == LawParameters and curve.args[0] == said.variable
    if is_own and curve.func.__name__ in shapes.CURVES and curve.args[-1].args == parameters_of(subject).args:
        return shapes.of_law(curve.func.__name__, *law_at(subject.d, formulas, curve.args[-1]), crossings)
    if (continuous := shapes.before_rounding(subject.d)) and _is_of_tails_at_whole_times(said):
        formulas, time = with_quantities(replace(subject, d=continuous), formulas), UNITY + formulas.variables.x
        value = formulas.at({said.variable: time}).value(curve)
        return shapes.at_whole_times(shapes.course("the curve", value, time, crossings))
    time = time_of(subject, formulas)
    return shapes.course("the curve", formulas.at({said.variable: time}).value(curve), time, crossings)


def _is_of_tails_at_whole_times(said: Shape) -> bool:
    """Then rounding lives up changes none of its quantities."""
    calls = [one for one in said.curve.atoms(sp.Function) if one.func.__name__ in QUANTITIES]
    is_tail = all(one.func.__name__ in ("survival", "cdf", "cumhazard") for one in calls)
    return is_tail and not said.curve.has(Slope) and all((one.args[0] - said.variable).is_Integer for one in calls)


def _order(said: Relation, statement: Statement, subject: Subject, formulas: Formulas, crossings: Crossings) -> Finding:
    formulas, variables, times = with_quantities(subject, formulas), formulas.variables, _times(statement)
    if len(times) > 1:
        raise UnprovableError
    time = {symbol: time_of(subject, formulas) for symbol in times}
    formulas = formulas.at(time)
    for condition in (one for one in statement.conditions if one.sign == "=" and one.symbols & times):
        require_inside(subject, formulas, condition.right if condition.left in times else sp.nan)
    gap, signs = formulas.value(said.left) - formulas.value(said.right), RELATIONS[said.sign]
    text = "".join(f"with {symbol} = {{}}, " for symbol in time) + "the left side less the right is {}"
    opening = Step(text, (*time.values(), gap))
    if variables.sign(gap) in signs:
        return Finding(frozenset([HOLDS]), (opening, Step("each of its factors keeps its sign (Z3)")))
    on_time = [[one for one in region if one.symbols & times] for region in statement.regions]
    in_time = variables.condition(sp.Or(*(sp.And(*map(_in_sympy, each)) for each in on_time)), formulas.value)
    if variables.never(in_time, variables.clause(gap, ANY_SIGN - signs)):
        return Finding(frozenset([HOLDS]), (opening, Step(f"Z3 shows that it is {said.sign} 0")))
    if not variables.varies(gap):
        variables.settled_sign(gap)  # the cases of its sign give a hint
        return Finding(frozenset([FAILS]))
    found = crossings.of(gap)
    if found.patterns <= {MARKS[sign] for sign in signs} and (0 in signs or not found.may_touch):
        return Finding(frozenset([HOLDS]), (opening, Step("that has the sign of n"), *found.steps))
    return Finding(frozenset([HOLDS, FAILS]))


def _existence(call: Expr, subject: Subject, is_said_finite: bool, formulas: Formulas, crossings: Crossings) -> Finding:
    formulas = with_quantities(subject, formulas)
    arguments = [formulas.value(one) for one in call.args[:-1] if call.func.__name__ == "moment"]
    law = law_at(subject.d, formulas, call.args[-1])
    is_finite = exists(call.func.__name__, arguments, *law)
    if not (is_finite or is_said_finite) and may_be_minus_infinite(call.func.__name__, arguments, *law):
        raise UnprovableError
    return Finding().then([FINITE[is_finite]], "the leading terms of the pdf show whether the integral converges")


# In words.


def _proof(cases: Sequence[tuple[Case, Finding]], statement: Statement, most: int = MOST_CASES_SHOWN) -> list[str]:
    """A line for each step of one case, or for each of several. Cases that go by the same steps are told together."""
    alike: dict[tuple[str, ...], list[Case]] = {}
    for case, found in cases:
        ending = f"so it {_outcome(found, 'is', 'holds')}"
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


def _outcome(found: Finding, verb: str, of_inequality: str) -> str:
    if found.patterns <= {HOLDS, FAILS}:
        return of_inequality
    return f"{verb} {min(found.patterns) if found.patterns <= set(FINITE.values()) else _names(found)}"


def _names(found: Finding) -> str:
    patterns = sorted(found.patterns, key=lambda one: (len(one), one))
    return " or ".join(dict.fromkeys(map(shape_name, patterns)))


def _in_sympy(condition: Relation) -> Expr:
    return sp.Rel(condition.left, condition.right, "==" if condition.sign == "=" else condition.sign)


def _hints(example: dict[Expr, Expr] | None) -> list[Conditions]:
    settings = tuple(Relation(symbol, "=", value) for symbol, value in (example or {}).items() if value.is_number)
    return [settings] if settings else []
