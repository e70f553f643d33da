"""A claim, the few ways to declare one, and its verdict."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
from mpmath import mp

from numeric.errors import NoAnswerError
from paper_checks.family import Family
from paper_checks.judges import Finding, figures, formulas, relations, shapes
from paper_checks.notation import DIGITS, terms_in

Verdict = Literal["holds", "misprint", "refuted", "differs"]
VERDICTS: tuple[Verdict, ...] = ("holds", "misprint", "refuted", "differs")
Test = Callable[[bool], Finding]  # it is told whether the run is a quick one


@dataclass(frozen=True)
class Amendment:
    """What is true in a claim's place. It is tested as the claim is. Only a `slip` can make the claim a misprint."""

    text: str
    test: Test
    slip: bool


@dataclass(frozen=True)
class Claim:
    """`where` starts with the section. `expected` has no part in the verdict.

    Claims of one `group` share costly work, so they go to one worker. A `simulated` one is left out of a quick run.
    """

    where: str
    text: str
    test: Test
    expected: Verdict
    group: str
    amendment: Amendment | None = None
    note: str = ""
    empirical: bool = False
    simulated: bool = False


@dataclass(frozen=True)
class Outcome:
    """`amendment` is the text of one that was found to hold, or is empty."""

    verdict: Verdict
    evidence: str
    amendment: str = ""


def decide(claim: Claim, quick: bool = False) -> Outcome:
    with mp.workdps(DIGITS):
        found = claim.test(quick)
        if found.true:
            return Outcome("holds", found.evidence)
        failure: Verdict = "differs" if claim.empirical else "refuted"
        if claim.amendment is None:
            return Outcome(failure, found.evidence)
        amended = claim.amendment.test(quick)
    if amended.true:
        return Outcome("misprint" if claim.amendment.slip else failure, found.evidence, claim.amendment.text)
    if claim.amendment.slip:
        return Outcome(failure, f"{found.evidence}. The correction fails too: {amended.evidence}")
    raise NoAnswerError(f"what is offered in its place fails too: {amended.evidence}.")


def holds(where: str, family: Family, statement: str, *, at: str = "", note: str = "") -> Claim:
    """A statement in the notation of claims, expected to hold. `at` sets the first point to be tried."""
    return Claim(where, _with_terms(family, statement), _test(family, statement, at), "holds", family.model, None, note)


def misprint(where: str, family: Family, statement: str, *changes: tuple[str, str], at: str = "", note: str = "") -> Claim:
    """One expected to fail as printed, and to hold once each (printed, corrected) change is made."""
    corrected = statement
    for old, new in changes:
        if old not in corrected:
            raise ValueError(f"{where}: {old!r} is not in the statement")
        corrected = corrected.replace(old, new)
    text = "; ".join(f"for `{old}` read `{new}`" for old, new in changes)
    amendment = Amendment(text, _test(family, corrected, ""), slip=True)
    test = _test(family, statement, at)
    return Claim(where, _with_terms(family, statement), test, "misprint", family.model, amendment, note)


def refuted(where: str, family: Family, statement: str, *, instead: str = "", at: str = "", note: str = "") -> Claim:
    """One expected to fail, perhaps with what is true `instead`."""
    amendment = Amendment(_with_terms(family, instead), _test(family, instead, ""), slip=False) if instead else None
    test = _test(family, statement, at)
    return Claim(where, _with_terms(family, statement), test, "refuted", family.model, amendment, note)


def figure(
    where: str, name: str, printed: str, ours: Callable[[], Any], group: str, expected: Verdict = "holds", note: str = ""
) -> Claim:
    """One or more printed figures, and the function that works out ours."""

    def test(quick: bool) -> Finding:
        return figures.judge(printed, np.atleast_1d(ours()).tolist())

    return Claim(where, f"{name}: {printed}", test, expected, group, note=note, empirical=True)


def fact(where: str, text: str, find: Callable[[], Finding], group: str, expected: Verdict = "holds", **more: Any) -> Claim:
    """A claim in words, with a function of its own to test it."""
    return Claim(where, text, lambda quick: find(), expected, group, **more)


def _test(family: Family, statement: str, at: str) -> Test:
    head, _, region = statement.partition(" if ")
    if formulas.FORM.fullmatch(statement) and not region:
        return lambda quick: formulas.judge(family, statement, at)
    return partial((shapes if shapes.FORM.fullmatch(head) else relations).judge, family, head, region, at)


def _with_terms(family: Family, statement: str) -> str:
    terms = ", ".join(f"`{name} = {family.terms[name]}`" for name in terms_in(statement, family.terms))
    return f"`{statement}`" + f", where {terms}" * bool(terms)
