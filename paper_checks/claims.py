"""A claim, the few ways to declare one, and its verdict.

A statement is in the language of `derive check`, with the letters and terms of its family:

    pdf = α*exp(-α*t)
    hazard(t) -> α as t -> 0 if ξ < 1
    hazard is bathtub if β > 1, ξ > 1
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from numeric.errors import NoAnswerError
from paper_checks import figures, statements
from paper_checks.family import Family
from paper_checks.figures import Finding

Verdict = Literal["holds", "misprint", "refuted", "differs"]


@dataclass(frozen=True)
class Effort:
    """A `quick` test tries fewer points. A simulation runs on `jobs` cores, and tells `progress` (done, total)."""

    quick: bool = False
    jobs: int | None = None
    progress: Callable[[int, int], None] = field(default=lambda done, total: None)


Test = Callable[[Effort], Finding]


@dataclass(frozen=True)
class Amendment:
    """What is true in a claim's place. It is tested as the claim is. Only a `slip` can make the claim a misprint."""

    text: str
    test: Test
    slip: bool


@dataclass(frozen=True)
class Claim:
    """`where` starts with the section. `expected` has no part in the verdict.

    Claims about one `model` go to one worker, which generates it once. An `empirical` claim rests on data, so it can
    only differ. A `simulated` one needs the bootstrap. `matters` says how a fault would change a reader's results.
    """

    where: str
    text: str
    test: Test
    expected: Verdict
    model: str
    amendment: Amendment | None = None
    note: str = ""
    empirical: bool = False
    simulated: bool = False
    matters: str = ""

    @property
    def section(self) -> str:
        return self.where.partition(",")[0]


@dataclass(frozen=True)
class Outcome:
    """`amendment` is the text of one that was found to hold, or is empty. What holds may be `proved`."""

    verdict: Verdict
    evidence: str
    amendment: str = ""
    proved: bool = False


def decide(claim: Claim, effort: Effort) -> Outcome:
    """Raises NoAnswerError where the workbench and the second opinion disagree: that is no fault of a source."""
    found = claim.test(effort)
    if found.true:
        return Outcome("holds", found.evidence, proved=found.proved)
    failure: Verdict = "differs" if claim.empirical else "refuted"
    if claim.amendment is None:
        return Outcome(failure, found.evidence)
    amended = claim.amendment.test(effort)
    if amended.true:
        verdict: Verdict = "misprint" if claim.amendment.slip else failure
        return Outcome(verdict, found.evidence, claim.amendment.text, amended.proved)
    if claim.amendment.slip:
        return Outcome(failure, f"{found.evidence}. The correction fails too: {amended.evidence}")
    raise NoAnswerError(f"what is offered in its place fails too: {amended.evidence}.")


def holds(where: str, family: Family, statement: str, *, at: str = "", note: str = "") -> Claim:
    """A statement that is expected to hold. `at` sets the first point to be tried."""
    return _stated(where, family, statement, at, "holds", None, note)


def misprint(
    where: str,
    family: Family,
    statement: str,
    *changes: tuple[str, str],
    at: str = "",
    note: str = "",
    matters: str = "",
) -> Claim:
    """One expected to fail as printed, and to hold once each (printed, corrected) change is made."""
    corrected = statement
    for old, new in changes:
        if old not in corrected:
            raise ValueError(f"{where}: {old!r} is not in the statement")
        corrected = corrected.replace(old, new)
    text = "; ".join(f"for `{old.strip()}` read `{new.strip()}`" for old, new in changes)
    text += f". It is then `{corrected}`"
    amendment = Amendment(text, _test(family, corrected), True)
    return replace(_stated(where, family, statement, at, "misprint", amendment, note), matters=matters)


def refuted(
    where: str, family: Family, statement: str, *, instead: str = "", at: str = "", note: str = "", matters: str = ""
) -> Claim:
    """One expected to fail, perhaps with what is true `instead`."""
    if " can be " in statement and not instead:
        raise ValueError(f"{where}: a search that finds no such shape refutes nothing; say what is true instead")
    amendment = Amendment(_with_terms(family, instead), _test(family, instead), False) if instead else None
    return replace(_stated(where, family, statement, at, "refuted", amendment, note), matters=matters)


def figure(
    where: str, name: str, printed: str, ours: Callable[[], Any], model: str, *, differs: str = "", note: str = ""
) -> Claim:
    """One or more printed figures, and the function that works out ours."""

    def find() -> Finding:
        return figures.judge(printed, np.atleast_1d(ours()).tolist())

    return fact(where, f"{name}: {printed}", find, model, differs=differs, note=note)


def fact(where: str, text: str, find: Callable[[], Finding], model: str, *, differs: str = "", note: str = "") -> Claim:
    """A claim in words, with its own test. If it is not expected to hold, `differs` is a note that says so."""
    expected: Verdict = "differs" if differs else "holds"
    return Claim(where, text, lambda effort: find(), expected, model, note=differs or note, empirical=True)


def _stated(
    where: str, family: Family, statement: str, at: str, expected: Verdict, amendment: Amendment | None, note: str
) -> Claim:
    test = _test(family, statement, at)
    return Claim(where, _with_terms(family, statement), test, expected, family.model, amendment, note)


def _test(family: Family, statement: str, at: str = "") -> Test:
    return lambda effort: statements.judge(family, statement, at, effort.quick)


def _with_terms(family: Family, statement: str) -> str:
    terms = ", ".join(f"`{name} = {family.terms[name]}`" for name in family.terms_in(statement))
    return f"`{statement}`, where {terms}" if terms else f"`{statement}`"
