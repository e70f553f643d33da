"""Look into a claim: try to prove it, and try to make it fail."""

from dataclasses import dataclass, replace

import sympy as sp

from codegen.functions import Expr
from derive.claims import derived, proofs, theorems
from derive.claims.in_proofs import may_not_exist
from derive.claims.search.evidence import CONFIRMING, Counterexample, Depth, Evidence, gather
from derive.claims.statement import Conditions, Relation, Shape, Statement
from derive.claims.subject import Subject
from derive.claims.theorems import Attempt
from derive.claims.trials import Failure
from derive.laws.descendant import Descendant
from numeric.reference.balls import shown

MOST_UNSEEN = 4
EXISTENCE = "the leading terms of the pdf show that the quantity is finite"
REDUCTION = "SymPy reduced its difference from the derived formula to zero"


@dataclass(frozen=True)
class Known:
    """What the derivation has to set beside a claim that a quantity equals the formula `claimed`."""

    claimed: Expr = sp.nan
    formula: Expr | None = None
    text: str = ""
    finite: Conditions = ()
    is_never_finite: bool = False

    @classmethod
    def of(cls, statement: Statement, d: Descendant) -> "Known":
        said, quantity = statement.equation, statement.quantity
        if said is None or quantity is None:
            return cls()
        *arguments, _ = said.left.args
        argument = proofs.in_own_symbols(arguments[0], statement, d) if arguments else None
        formula, condition = derived.formula(d, quantity, argument), derived.finite_where(d, quantity, argument)
        fixed = proofs.settings(statement.regions[0], statement, d) if len(statement.regions) == 1 else {}
        if condition is not None and sp.S(condition.xreplace(fixed)) is sp.false:
            formula, condition = derived.infinity(d, quantity, argument).xreplace(fixed), sp.false
        elif condition is not None and sp.S(condition.xreplace(fixed)) is sp.true:
            condition = sp.true
        if formula is None or formula.has(sp.zoo):
            text = derived.in_words(d, quantity, argument)
        else:
            special = formula.xreplace(fixed)
            text = derived.shortest(formula if special.has(sp.nan, sp.zoo) else special, d)
        finite = derived.as_conditions(condition)
        claimed = proofs.in_own_symbols(said.right, statement, d)
        return cls(claimed, formula, text, finite, condition is sp.false)

    @property
    def is_formula(self) -> bool:
        return self.claimed is not sp.nan and not self.claimed.is_infinite

    def is_proved(self, statement: Statement, d: Descendant) -> bool:
        """That the two formulas are the same."""
        return self.formula is not None and proofs.is_proved(self.claimed, self.formula, statement, d)


@dataclass(frozen=True)
class Inquiry:
    """What was `searched` is the statement itself, or the part of it in which its quantity is finite."""

    statement: Statement
    searched: Statement
    subject: Subject
    known: Known
    attempt: Attempt
    evidence: Evidence

    @classmethod
    def into(cls, statement: Statement, subject: Subject) -> "Inquiry":
        statement, known = _with_ends(statement), Known.of(statement, subject.d)
        if known.finite and _is_finite_beyond(known.finite, statement, subject):
            known = replace(known, finite=())
        must_be_finite = known.is_never_finite or _answers_for_finiteness(statement, known.finite)
        is_confined = bool(known.finite) and not must_be_finite and not known.claimed.is_infinite
        searched = statement.narrowed(known.finite) if is_confined else statement
        boundaries = () if is_confined else known.finite

        if not known.is_formula:
            attempt = theorems.attempt(searched, subject)
        elif may_not_exist(statement.quantity):
            attempt = theorems.existence(searched, subject)
            attempt = attempt if must_be_finite else replace(attempt, objection="")
        else:
            attempt = None
        depth = CONFIRMING if attempt and attempt.steps and not known.is_formula else Depth()
        hints = attempt.hints if attempt else ()
        evidence = gather(searched, subject, depth, hints=hints, boundaries=boundaries, must_be_finite=must_be_finite)
        if is_confined and not (evidence.sets or evidence.misses or evidence.counterexample):  # it has no finite part
            evidence = gather(statement, subject, boundaries=known.finite)

        if isinstance(statement.assertion, Shape) and evidence.status == "checked" and attempt and not attempt.steps:
            evidence = _with_unseen_edges(evidence, statement, subject)

        if attempt is None or known.is_formula:
            exists = attempt is None or bool(attempt.steps)
            is_proved = exists and not evidence.counterexample and known.is_proved(statement, subject.d)
            steps = [REDUCTION, *([EXISTENCE] if attempt else [])]
            attempt = replace(attempt or Attempt(), steps=steps if is_proved else [])
        return cls(statement, searched, subject, known, attempt, evidence)


def _with_unseen_edges(evidence: Evidence, statement: Statement, subject: Subject) -> Evidence:
    """Just inside a threshold, the search cannot rule out a turn too slight to see. A proof at that one point can."""
    for point in evidence.unseen[:MOST_UNSEEN]:
        exact = {symbol: sp.Rational(shown(value, 12)) for symbol, value in point.items()}
        if any(exact[symbol] != sp.Rational(shown(value, 40)) for symbol, value in point.items()):
            continue  # an equation has set one, and no decimal lies in the region
        settings = tuple(Relation(symbol, "=", value) for symbol, value in exact.items())
        if objection := theorems.attempt(replace(statement, regions=(settings,)), subject).objection:
            return replace(evidence, status="false", counterexample=Counterexample(point, Failure(objection)))
    return evidence


def _with_ends(statement: Statement) -> Statement:
    """Arguments are tried strictly within their ranges. But a strict inequality can fail just at 0, in `t >= 0`."""
    said, ends = statement.assertion, []
    for region in statement.regions if isinstance(said, Relation) and said.sign in ("<", ">", "!=") else ():
        for condition in (one for one in region if one.sign in ("<=", ">=")):
            for alone, other in (condition.formulas, condition.formulas[::-1]):
                if alone in statement.arguments and not other.has(alone):
                    ends.append((Relation(alone, "=", other), *(one for one in region if one != condition)))
    return replace(statement, regions=(*statement.regions, *ends))


def _is_finite_beyond(finite: Conditions, statement: Statement, subject: Subject) -> bool:
    """The derivation's condition is for parameters in general. At special ones a tail's slowest term may vanish."""
    regions = tuple((*region, replace(one, sign="<=")) for region in statement.regions for one in finite)
    return bool(theorems.existence(replace(statement, regions=regions), subject, is_finite=False).objection)


def _answers_for_finiteness(statement: Statement, finite: Conditions) -> bool:
    """A claim that bounds what the quantity's existence depends on must have got that bound right."""
    if statement.quantity in ("pdf", "hazard", "cumhazard"):  # these exist, even where an end makes them infinite
        return True
    bounded = {symbol for one in statement.conditions if one.sign not in ("=", "!=") for symbol in one.symbols}
    deciding = {symbol for one in finite for symbol in one.symbols}
    deciding = deciding or {symbol for symbol, kind in statement.arguments.items() if kind not in ("time", "level")}
    return bool(bounded & deciding if deciding else bounded)
