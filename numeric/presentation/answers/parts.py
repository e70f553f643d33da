"""What groups and modes are told in the same way: their parameters, their flaws, and their JSON."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from numeric.inference.parts import Part
from numeric.inference.summary import Document, Summary
from numeric.presentation.account import Account
from numeric.presentation.fit_tables import STATUSES
from numeric.presentation.formats import listed, number, p_value, percent
from numeric.presentation.section import Section, Table

Parts = Mapping[str, Part]

_VERDICTS = {
    "shown": "shown",
    "not-shown": "not shown",
    "defective-share": "a defective share",
    "no-model-fits": "no model fits",
}
_MANY = 4  # parts: the chance that a 5% test rejects one of them by luck is then nearly a fifth
_MOST_NAMED = 6  # labels in one sentence


def fitted(parts: Parts) -> dict[str, Summary]:
    return {name: part.summary for name, part in parts.items() if part.summary}


def modelled(parts: Parts) -> dict[str, Summary]:
    """Those for which a model's figures may be told."""
    return {name: summary for name, summary in fitted(parts).items() if not summary.nothing_fits}


def named(labels: list[str]) -> str:
    """As in "A, B and C", cut short if there are many."""
    if len(labels) > _MOST_NAMED:
        labels = [*labels[: _MOST_NAMED - 1], f"{len(labels) - _MOST_NAMED + 1} more"]
    return listed(labels)


def document(part: Part, whole: Account, answers: Sequence[Section] = ()) -> Document:
    """A part is told as the whole is: with its goals, its unit, and the name that was typed for its model."""
    if part.summary is None:
        return {"units": part.data.units, "failures": part.data.failures, "status": "unfitted", "reason": part.reason}
    return replace(whole, summary=part.summary, reading=None, answers=answers).document()


def with_flaws_columns(table: Table, parts: Parts) -> Table:
    """A table with a row for each part, and for a `lambda-` model its gain and its own verdict added to each."""
    if all(summary.fit.gain is None for summary in fitted(parts).values()):
        return table
    rows = [
        (*row, _gain(part.summary), _verdict(part.summary)) if part.summary else (*row, "-", "-")
        for row, part in zip(table.rows, parts.values(), strict=True)
    ]
    return Table((*table.headings, "gain", "flaws"), rows, words=[*table.words, "flaws"], minor=table.minor)


def _gain(summary: Summary) -> str:
    if summary.flaws and summary.flaws.gain is not None:
        return percent(summary.flaws.gain)
    return "-" if summary.assessment.gain == "none" else f"({percent(summary.fit.estimates['xi'])})"


def _verdict(summary: Summary) -> str:
    return _VERDICTS[summary.flaws.verdict] if summary.flaws else "not judged"


def flaws_headline(parts: Parts, whole: Summary, kind: str) -> list[str]:
    """Which parts show flaws, each by its own verdict."""
    verdicts = {name: summary.flaws.verdict for name, summary in fitted(parts).items() if summary.flaws}
    shown = [name for name, verdict in verdicts.items() if verdict == "shown"]
    if shown:
        return [f"Taken {kind} by {kind}, the data show flawed units in {named(shown)}."]
    if not verdicts:
        return []
    if unfit := [name for name, verdict in verdicts.items() if verdict == "no-model-fits"]:
        others = len(unfit) < len(verdicts)
        return [f"No other {kind} shows flawed units on its own."] if others else []
    if whole.flaws and whole.flaws.verdict == "shown":
        return [f"No {kind} shows flawed units on its own, so the flaws found above may come from pooling the {kind}s."]
    return [f"No {kind} shows flawed units on its own."]


def rejections(parts: Parts) -> list[str]:
    """For the headline, so that it stands above the figures."""
    leaders = {name: each.leading for name, each in modelled(parts).items()}
    rejected = {name: each for name, each in leaders.items() if each.adequacy.rejected}
    sentences = []
    if unfit := [name for name in fitted(parts) if name not in leaders]:
        sentences.append(f"No model that was tried fits {named(unfit)}, so no figure by one is given there.")
    for model in dict.fromkeys(each.name for each in rejected.values()):
        labels = [f"{name} ({p_value(each.adequacy.p_value)})" for name, each in rejected.items() if each.name == model]
        sentences.append(f"The data reject {model} for {named(labels)}, so figures that rest on it there may mislead.")
    return sentences


def parameters(parts: Parts, whole: Summary, kind: str) -> Table:
    """xi is left to the column of gains, which says how far it holds. A flat fit's values are one choice among many."""
    names = [name for name in whole.fit.free if name != "xi" or whole.fit.gain is None]
    rows = []
    for label, summary in modelled(parts).items():
        fit = summary.fit
        estimates = ["-" if fit.status == "flat" else number(fit.estimates[name]) for name in names]
        rows.append((label, *estimates, f"{fit.loglik:.2f}", fit.status))
    return Table((kind, *names, "log-likelihood", "status"), rows, words=["status"], minor=["log-likelihood"])


def notes(parts: Parts, whole: Summary) -> list[str]:
    """Why a part has no fit, and what to know of those that have."""
    summaries, model = modelled(parts), whole.fit.model
    found = [f"{name} has no fit: {part.reason}" for name, part in parts.items() if part.reason]
    for status in ("limit", "flat"):
        if labels := [name for name, summary in summaries.items() if summary.leading.fit.status == status]:
            found.append(f"For {named(labels)}, {STATUSES[status]} ({status}). A simpler model may say more.")
    if unchecked := [name for name, summary in summaries.items() if not summary.adequacy.degrees_of_freedom]:
        found.append(f"There are too few failures, or distinct times, to check that the model fits {named(unchecked)}.")
    if any(summary.assessment.gain == "conditional" for summary in summaries.values()):
        found.append(
            f"A gain in brackets is not a finding: it holds only if sound units follow the {model.parent} law."
        )
    if len(summaries) >= _MANY and any(_stands_out(summary) for summary in summaries.values()):
        found.append(f"Each is judged alone. Among {len(summaries)}, one may be rejected or show flaws by chance.")
    if whole.fit.covariates:
        found.append("Each has its own stress relation. Its lives hold at the level of stress of those above.")
    return found


def _stands_out(summary: Summary) -> bool:
    return summary.adequacy.rejected or (summary.flaws is not None and summary.flaws.verdict == "shown")
