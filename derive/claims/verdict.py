"""A verdict, and the evidence for it in words."""

import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from derive.claims.search.evidence import Evidence, described
from derive.claims.statement import Limit, Relation, Shape, Statement
from derive.claims.trials.relations import AGREED_DIGITS
from derive.verification.formula_checks import counted
from numeric.reference.balls import shown

STATUSES = ("proved", "checked", "undecided", "false", "unread")


@dataclass(frozen=True)
class Verdict:
    """`status` is proved, checked, false or undecided, and `detail` says how, or gives the counterexample.
    Among several claims, one that cannot be read is `unread`, and `detail` says why.

    `right` is the derived formula, where the claim is of one. `factor` is claim / right, if that is simple. `letters`
    says how each of a paper's letters was read. The claim was tried over `region`, at `points` sets of parameters.
    """

    model: str
    quantity: str
    status: str
    detail: str
    right: str
    factor: str | None = None
    letters: Mapping[str, str] = field(default_factory=dict)
    region: str = ""
    points: int = 0
    claim: str = ""

    def __bool__(self) -> bool:
        return self.status in ("proved", "checked")

    def _repr_html_(self) -> str:
        lines = {"Claim": self.claim, "Model": self.model, self.status.capitalize(): self.detail}
        lines |= {} if self else {"Right": self.right, "Claim / right": self.factor or ""}
        rows = (f"<dt>{label}</dt><dd>{html.escape(text)}</dd>" for label, text in lines.items() if text)
        return f'<dl class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</dl>'


def weakest(claim: str, links: Sequence[Verdict]) -> Verdict:
    """The verdict on a chain A = B = C, from those on its links."""
    worst = max(links, key=lambda verdict: STATUSES.index(verdict.status))
    which = "" if worst else f". This is of the link {worst.claim}"
    return replace(worst, detail=worst.detail + which, claim=claim)


def tally(verdicts: Sequence[Verdict]) -> str:
    statuses = [verdict.status for verdict in verdicts]
    counts = ", ".join(f"{statuses.count(status)} {status}" for status in STATUSES if status in statuses)
    return f"{counted(len(verdicts), 'claim')}: {counts}"


def region_of(evidence: Evidence) -> str:
    spans = [(symbol, shown(low, 3), shown(high, 3)) for symbol, (low, high) in evidence.spans.items()]
    parts = [f"{symbol} = {low}" if low == high else f"{symbol} from {low} to {high}" for symbol, low, high in spans]
    return ", ".join(parts) or ("the law has no parameters" if evidence.sets or evidence.counterexample else "nowhere")


def agreement(statement: Statement, evidence: Evidence) -> str:
    """How a claim passed."""
    sets = f"{counted(len(evidence.sets), 'set')} of parameters"
    points = sets if len(evidence.points) == len(evidence.sets) else f"{len(evidence.points)} points, in {sets}"
    match statement.assertion:
        case Shape(verb="can be", names=names):
            return "; ".join(f"it is {name} at {described(evidence.examples[name])}" for name in sorted(names))
        case Limit():
            return f"the limit is approached at {points}"
        case Relation(sign="=", right=right) if not right.is_infinite:
            sides = "it agrees with the reference" if statement.quantity else "the sides agree"
            return f"{sides} to {min(AGREED_DIGITS, evidence.digits)} digits at {points}"
    return f"it is so at {points}"


def shortfall(statement: Statement, evidence: Evidence) -> str:
    """Why there is no verdict either way."""
    said, misses = statement.assertion, evidence.misses
    if evidence.doubt and not evidence.doubt.failure.sure:
        return f"{evidence.doubt}, but it could not be followed far enough to be sure"
    if evidence.doubt:
        return f"{evidence.doubt}, but higher precision could not confirm that"
    if evidence.is_cut_short:
        return f"it held at {counted(len(evidence.sets), 'set')} of parameters, but the rest need too much work"
    if not evidence.sets and set(misses) <= {"no law"}:
        return "no point was found, within the ranges and the support, that satisfies its conditions"
    if isinstance(said, Shape) and said.verb == "can be" and evidence.sets:
        missing, present = (
            " or ".join(sorted(names)) for names in (said.names - set(evidence.examples), evidence.examples)
        )
        return f"it is {missing} at none of {len(evidence.sets)} sets of parameters, but always {present}"
    reasons = {
        "unsettled": "the values could not be had accurately",
        "infinite": "a quantity is infinite",
        "no law": "there is no distribution",
        "pole": "the claim divides by zero",
    }
    elsewhere = "".join(f"; at {count}, {reasons[miss]}" for miss, count in misses.most_common())
    return f"it held at {counted(len(evidence.sets), 'set')} of parameters, which is not enough{elsewhere}"
