"""Judge a claim, such as one copied from a paper: try to prove it, and try to make it fail."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from derive.claims import derived, proofs, theorems
from derive.claims.bench import Bench
from derive.claims.inquiry import Inquiry
from derive.claims.reading import links, read_claim
from derive.claims.search.evidence import DIGITS, gather, ordinary_points
from derive.claims.statement import Conditions, Relation, Shape, Statement, in_words
from derive.claims.subject import Subject, plain, subject_of
from derive.claims.validity import flaw_among, is_refuted_by
from derive.claims.verdict import Verdict, agreement, region_of, shortfall, weakest
from derive.laws.descendant import Descendant
from derive.laws.request import descendant_of
from derive.notation import printing
from derive.notation.expression import read
from derive.notation.formula import parameter_name
from derive.notation.greek import respelled
from derive.theorems.conditions import proved, shape_table
from derive.theorems.shapes import CURVES
from derive.threads import one_at_a_time
from numeric.errors import InputError

_SEEN: dict[tuple[object, ...], Descendant] = {}  # so that claims about one model share its values
_MOST_SEEN = 16
_NO_LAW = (
    "is no distribution at any of the parameters tried: its density is negative somewhere, or does not add up to 1. "
    "Check the formula, its --support and each --range. If it is 0/0 at a value that the claim fixes, claim a limit "
    'instead, as in "cdf(t) -> ... as a -> 1".'
)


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
    statement = read_claim(str(claim), subject).narrowed(fixed_by(d, fix or {}))
    return _verdict(Inquiry.into(statement, subject), str(claim))


def _verdict(inquiry: Inquiry, claim: str) -> Verdict:
    statement, subject, evidence, known = inquiry.statement, inquiry.subject, inquiry.evidence, inquiry.known
    flaw = flaw_among(evidence.lawless, inquiry.searched, subject) if evidence.lawless else None
    status, detail = _conclusion(inquiry)
    right, factor = known.text, None
    if status == "false":
        detail += f". It is finite only for {in_words(known.finite)}" if known.finite else ""
        detail += _pointer_to_parent(statement, subject.d)
        factor = _factor(inquiry)
        if amended := _with_right_condition(statement, subject):
            right, detail = amended, f"{detail}. It is proved that the {amended}"
    if status != "false" and flaw and is_refuted_by(flaw, statement, subject):
        status, detail = "false", str(flaw)
    elif evidence.lawless and not (evidence.laws or evidence.counterexample):
        raise InputError(f"{subject.d.parent.name} {_NO_LAW}")
    elif flaw:
        detail += f". The range is too wide: {flaw}. The claim was judged where there is one; narrow it with --range"
    letters = {name: printing.text(e) for name, e in statement.letters.items()}
    tried = len(evidence.sets) + (evidence.counterexample is not None)
    detail = ".\n".join(line[0].upper() + line[1:] for line in detail.splitlines())
    model, region = subject.d.name, region_of(evidence)
    return Verdict(model, statement.title, status, detail, right, factor, letters, region, tried, claim)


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


def _conclusion(inquiry: Inquiry) -> tuple[str, str]:
    statement, evidence, attempt = inquiry.statement, inquiry.evidence, inquiry.attempt
    if evidence.counterexample and attempt.steps:
        return "undecided", f"a proof and the search disagree, which is a fault of ours: {evidence.counterexample}"
    if evidence.counterexample:
        return "false", str(evidence.counterexample)
    if attempt.objection:
        return "undecided", f"{attempt.objection}, but no counterexample could be worked out there"
    where = ""
    if evidence.misses["infinite"]:
        where = ", where it is finite"
    elif inquiry.searched is not statement:
        where = f", for {in_words(inquiry.known.finite)}; otherwise it is infinite"
    if unsettled := evidence.misses["unsettled"]:
        where += f". At {unsettled} more, the values could not be had accurately"
    is_search = isinstance(statement.assertion, Shape) and statement.assertion.verb == "can be"
    agrees = evidence.status == "checked" if is_search else evidence.sets and not evidence.doubt
    if attempt.steps and agrees and not evidence.misses["infinite"]:
        return "proved", "\n".join([*attempt.steps, f"the search agrees: {agreement(statement, evidence)}{where}"])
    if evidence.status != "checked":
        return "undecided", shortfall(statement, evidence)
    if crossing := _crossing(inquiry.searched, inquiry.subject):
        return "undecided", crossing
    return "checked", agreement(statement, evidence) + where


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


def _with_right_condition(statement: Statement, subject: Subject) -> str:
    """A claim of one shape, with the condition under which that is proved."""
    said, curve = statement.assertion, statement.quantity
    if not (isinstance(said, Shape) and said.verb == "is" and curve in CURVES):
        return ""
    table = shape_table(subject.d, curve, theorems.WORK)
    is_whole = all(len(row.shapes) == 1 for row in table)
    rows = {name: row for name, row in proved(table).items() if is_whole or row.has_width}
    return "; ".join(f"{curve} is {name} if {rows[name].text}" for name in sorted(said.names) if name in rows)


def _pointer_to_parent(statement: Statement, d: Descendant) -> str:
    said = statement.assertion
    formulas = [*said.formulas[1:], *(e for one in statement.conditions for e in one.formulas)]
    if not statement.quantity or not d.own or any(e.has(*(plain(one.name) for one in d.own)) for e in formulas):
        return ""
    return f". The claim has no {d.own[0].name}: if it is about the parent, add --by none"


def _factor(inquiry: Inquiry) -> str | None:
    statement, subject, known = inquiry.searched, inquiry.subject, inquiry.known
    said, failing = statement.equation, inquiry.evidence.counterexample
    if said is None or failing is None or said.right.is_infinite:
        return None
    fixed = proofs.settings(statement.regions[0], statement, subject.d)
    formula = None if known.formula is None else known.formula.xreplace(fixed)
    bench = Bench(subject, DIGITS)
    with bench.working():
        points = [failing.point, *ordinary_points(statement, bench)]
        return derived.factor(said, known.claimed.xreplace(fixed), formula, bench, points)
