"""Judge a claim, such as one copied from a paper: try to prove it, and try to make it fail."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from codegen.functions import Expr
from derive.claims import derived, proofs
from derive.claims.bench import Bench, Point
from derive.claims.reading import links, read_claim
from derive.claims.search.evidence import DIGITS, Evidence, gather, ordinary_points
from derive.claims.statement import Conditions, Relation, Statement
from derive.claims.subject import Subject, plain, subject_of
from derive.claims.verdict import Verdict, agreement, region_of, shortfall, weakest
from derive.laws.descendant import Descendant
from derive.laws.request import descendant_of
from derive.notation import printing
from derive.notation.expression import read
from derive.notation.formula import parameter_name
from derive.notation.greek import respelled
from derive.threads import one_at_a_time
from numeric.errors import InputError

_SEEN: dict[tuple[object, ...], Descendant] = {}  # so that claims about one model share its values
_MOST_SEEN = 16


@one_at_a_time
def check(
    parent: str | os.PathLike[str] | None = None,
    *,
    claim: str,
    let: Mapping[str, Any] | None = None,
    fix: Mapping[str, Any] | None = None,
    free: Mapping[str, Any] | None = None,
    **request: Any,
) -> Verdict:
    """Judge a claim such as "mean = scale/(1 + xi)" about the descendant that `derive` gives for the same arguments.

    A claim is an equation, an inequality, a limit or a shape, with any condition after "if". `let` defines a paper's
    letters, as in {"alpha": "1/scale"}. `fix` holds parameters at numbers, for a special case. `free` gives the claim
    variables of its own, real or whole, as in {"r": "(1, inf)", "n": "1..30"}.
    """
    return judge(descendant_of(parent, **request), claim, let, fix, free)


@one_at_a_time
def judge(
    d: Descendant,
    claim: str,
    let: Mapping[str, object] | None = None,
    fix: Mapping[str, object] | None = None,
    free: Mapping[str, object] | None = None,
) -> Verdict:
    """The same, of a descendant that is at hand."""
    d = _shared(d)
    subject = subject_of(d, let or {}, free or {})
    if len(chain := links(str(claim), subject)) > 1:
        return weakest(str(claim), [judge(d, link, let, fix, free) for link in chain])
    statement = _narrowed(read_claim(str(claim), subject), fixed_by(d, fix or {}))
    known = _Derived.of(statement, d)

    must_be_finite = known.is_never_finite or _answers_for_finiteness(statement, known.finite)
    is_confined = bool(known.finite) and not must_be_finite and not known.claimed.is_infinite
    searched = _narrowed(statement, known.finite) if is_confined else statement
    boundaries = () if is_confined else known.finite
    evidence = gather(searched, subject, boundaries=boundaries, must_be_finite=must_be_finite)
    if is_confined and not (evidence.sets or evidence.misses or evidence.counterexample):  # it has no finite part
        evidence = gather(statement, subject, boundaries=known.finite)
    if evidence.misses["no law"] and not (evidence.laws or evidence.counterexample):
        raise InputError(
            f"{d.parent.name} is no distribution at any of the parameters tried: its density is negative somewhere, "
            "or does not add up to 1. Check the formula, its --support and each --range. If it is 0/0 at a value that "
            'the claim fixes, claim a limit instead, as in "cdf(t) -> ... as a -> 1".'
        )

    can_be_proved = known.formula is not None and not evidence.counterexample
    is_proved = can_be_proved and proofs.is_proved(known.claimed, known.formula, statement, d)
    status, detail = _conclusion(statement, evidence, is_proved, known.finite if is_confined else ())
    if status == "checked" and (crossing := _crossing(searched, subject)):
        status, detail = "undecided", crossing
    factor = None
    if evidence.counterexample:
        detail += f". It is finite only for {_in_words(known.finite)}" if known.finite else ""
        detail += _pointer_to_parent(statement, d)
        factor = _factor(searched, subject, known, evidence.counterexample.point)
    letters = {name: printing.text(e) for name, e in statement.letters.items()}
    tried = len(evidence.sets) + (evidence.counterexample is not None)
    detail = detail[0].upper() + detail[1:]
    return Verdict(
        d.name, statement.title, status, detail, known.text, factor, letters, region_of(evidence), tried, str(claim)
    )


@dataclass(frozen=True)
class _Derived:
    """What the derivation has to set beside a claim that a quantity equals the formula `claimed`."""

    claimed: Expr = sp.nan
    formula: Expr | None = None
    text: str = ""
    finite: Conditions = ()
    is_never_finite: bool = False

    @classmethod
    def of(cls, statement: Statement, d: Descendant) -> "_Derived":
        said, quantity = statement.equation, statement.quantity
        if said is None or quantity is None:
            return cls()
        *arguments, _ = said.left.args
        argument = proofs.in_own_symbols(arguments[0], statement, d) if arguments else None
        formula, condition = derived.formula(d, quantity, argument), derived.finite_where(d, quantity, argument)
        fixed = proofs.settings(statement.regions[0], statement, d) if len(statement.regions) == 1 else {}
        if condition is not None and sp.S(condition.xreplace(fixed)) is sp.false:
            formula, condition = sp.oo, sp.false
        elif condition is not None and sp.S(condition.xreplace(fixed)) is sp.true:
            condition = sp.true
        if formula is None:
            text = derived.in_words(d, quantity, argument)
        else:
            special = formula.xreplace(fixed)
            text = derived.shortest(formula if special.has(sp.nan, sp.zoo) else special, d)
        finite = derived.as_conditions(condition)
        return cls(proofs.in_own_symbols(said.right, statement, d), formula, text, finite, condition is sp.false)


def _shared(d: Descendant) -> Descendant:
    if len(_SEEN) > _MOST_SEEN:
        _SEEN.clear()
    return _SEEN.setdefault(
        (d.name, type(d), d.pdf, d.factor, d.parameters, d.parent.breaks, d.parent.form, *d.parent.letters.items()), d
    )


def fixed_by(d: Descendant, fix: Mapping[str, object]) -> Conditions:
    conditions, names = [], [one.name for one in d.parameters]
    for name, given in fix.items():
        parameter = next((one for one in d.parameters if one.name == respelled(parameter_name(name), names)), None)
        value = read(given, f"the value of {name}")
        if parameter is None:
            raise InputError(f"{d.name} has no parameter {name!r}. It has: {', '.join(names)}.")
        if not (value.is_Rational and parameter.allows(float(value))) or (parameter.zero_is_limit and not value):
            raise InputError(f"{name} must be fixed at a number in {parameter.span}. For xi = 0, use --by none.")
        conditions.append(Relation(plain(parameter.name), "=", value))
    return tuple(conditions)


def _narrowed(statement: Statement, conditions: Conditions) -> Statement:
    return replace(statement, regions=tuple((*conditions, *region) for region in statement.regions))


def _answers_for_finiteness(statement: Statement, finite: Conditions) -> bool:
    """A claim that bounds what the quantity's existence depends on must have got that bound right."""
    bounded = {symbol for one in statement.conditions if one.sign not in ("=", "!=") for symbol in one.symbols}
    deciding = {symbol for one in finite for symbol in one.symbols}
    deciding = deciding or {symbol for symbol, kind in statement.arguments.items() if kind not in ("time", "level")}
    return bool(bounded & deciding if deciding else bounded)


def _conclusion(statement: Statement, evidence: Evidence, is_proved: bool, finite: Conditions) -> tuple[str, str]:
    if evidence.counterexample:
        return "false", str(evidence.counterexample)
    where = ""
    if evidence.misses["infinite"]:
        where = ", where it is finite"
    elif finite:
        where = f", for {_in_words(finite)}; otherwise it is infinite"
    if unsettled := evidence.misses["unsettled"]:
        where += f". At {unsettled} more, the values could not be had accurately"
    if is_proved and evidence.sets and not evidence.doubt and not evidence.misses["infinite"]:
        reduction = "SymPy reduced its difference from the derived formula to zero"
        return "proved", f"{reduction}, and {agreement(statement, evidence)}{where}"
    if evidence.status == "checked":
        return "checked", agreement(statement, evidence) + where
    return "undecided", shortfall(statement, evidence)


def _crossing(statement: Statement, subject: Subject) -> str | None:
    """No search lands just where two sides meet. So they are known to differ only if they keep their order."""
    said = statement.assertion
    if not (isinstance(said, Relation) and said.sign == "!="):
        return None
    orders = replace(said, sign="<="), replace(said, sign=">=")
    for region in statement.regions:
        if any(one.sign == "!=" for one in region):  # it may leave out just where they meet
            continue
        over, under = (gather(replace(statement, assertion=one, regions=(region,)), subject) for one in orders)
        if over.counterexample and under.counterexample:
            return f"the sides change places, and may meet between: {over.counterexample}, but {under.counterexample}"
    return None


def _in_words(conditions: Conditions) -> str:
    return " and ".join(f"{printing.text(one.left)} {one.sign} {printing.text(one.right)}" for one in conditions)


def _pointer_to_parent(statement: Statement, d: Descendant) -> str:
    said = statement.assertion
    formulas = [*said.formulas[1:], *(e for one in statement.conditions for e in one.formulas)]
    if not statement.quantity or not d.own or any(e.has(*(plain(one.name) for one in d.own)) for e in formulas):
        return ""
    return f". The claim has no {d.own[0].name}: if it is about the parent, add --by none"


def _factor(statement: Statement, subject: Subject, known: _Derived, failing: Point) -> str | None:
    said = statement.equation
    if said is None or said.right.is_infinite:
        return None
    fixed = proofs.settings(statement.regions[0], statement, subject.d)
    formula = None if known.formula is None else known.formula.xreplace(fixed)
    bench = Bench(subject, DIGITS)
    with bench.working():
        points = [failing, *ordinary_points(statement, bench)]
        return derived.factor(said, known.claimed.xreplace(fixed), formula, bench, points)
