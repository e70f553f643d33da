"""What `derive compare` says of a ranking."""

import math
from collections.abc import Callable, Mapping
from pathlib import PurePath

from numeric.inference.ranking import Entry, Ranking
from numeric.inference.summary import Document
from numeric.inference.verdict import TIED
from numeric.presentation.caveats import EQUAL_PARTS, spike_note
from numeric.presentation.fit_tables import STATUSES, census
from numeric.presentation.formats import number, p_value, score, values
from numeric.presentation.section import Section, Table
from numeric.presentation.tex_table import tex_table
from numeric.presentation.verdict_wording import ADEQUACY_KEY, adequacy_cell, gain_cell, verdict
from numeric.reading.reader import Reading

_SAME = 1e-3  # in log-likelihood: the last digit shown

Columns = Mapping[str, Callable[[Entry], str]]  # by heading


def document(ranking: Ranking, reading: Reading) -> Document:
    return ranking.document() | {
        "notes": [*findings(ranking), *notes(ranking)],
        "caveats": [*reading.caveats, *caveats(ranking)],
        "units": reading.data.units,
        "failures": reading.data.failures,
        "source": reading.source,
        "reading": reading.notes,
    }


def findings(ranking: Ranking) -> list[str]:
    """Which model ranks first, whether the data reject it, and the verdict on flaws."""
    best, *close = ranking.leaders
    if best.aicc == math.inf:
        sentences = ["There are too few units for AICc, so the models are in order of BIC."]
    elif close:
        others = ", ".join(entry.model for entry in close)
        sentences = [
            f"{best.model} ranks first, but the data can hardly tell it from {others} (within {TIED:g} of AICc)."
        ]
    else:
        sentences = [f"{best.model} ranks first."]
    if ranking.flaws and (ahead := ranking.flaws.models[0]).fit.aicc < best.aicc - TIED:
        sentences.append(f"But {ahead.name}, which was asked about flaws, fits better than any of them.")
    if best.adequacy.rejected:
        sentences.append(f"Yet the data reject {best.model}: it fits poorly ({p_value(best.adequacy.p_value)}).")
    if ranking.flaws:
        sentences.append(" ".join(["By the models that `derive fit` asks about flaws:", *verdict(ranking.flaws)]))
    return sentences


def caveats(ranking: Ranking) -> list[str]:
    """What it means that models at or near the top have no ordinary best fit."""
    sentences = []
    limits = [entry for entry in ranking.leaders if entry.status == "limit"]
    if limits:
        sentences.append(
            f"The best fit of {', '.join(entry.model for entry in limits)} is a limit, in which a parameter runs to 0 "
            "or infinity. Such a law is seldom real, and AICc is only a rough guide to it. "
            "`derive fit --model` describes it."
        )
    tied = [entry.model for entry in limits if abs(entry.loglik - limits[0].loglik) < _SAME]
    if len(tied) > 1:
        sentences.append(
            f"{', '.join(tied)} reach the same likelihood, as models do that become the same law in the limit. "
            "Count them as one answer, not as several that agree."
        )
    return sentences


def notes(ranking: Ranking) -> list[str]:
    sentences = []
    if len({entry.discrete for entry in ranking.entries}) > 1:
        sentences.append(
            "Discrete and continuous likelihoods compare only where the density changes little in one cycle."
        )
    for entry in ranking.entries:
        sentences += [f"{entry.model}: {note}" for note in _own_notes(entry)]
    return sentences


def _own_notes(entry: Entry) -> list[str]:
    sentences = list(entry.warnings)
    if entry.limit_law:
        sentences.append(f"At its limit it becomes the {entry.limit_law} model.")
    if entry.spike:
        sentences.append(spike_note(entry.spike))
    if entry.equal_parts:
        sentences.append(EQUAL_PARTS)
    return sentences


def table(ranking: Ranking) -> Table:
    rows = [
        (
            entry.model,
            score(entry.aicc),
            score(ranking.behind(entry)),
            score(entry.bic),
            f"{entry.loglik:.3f}",
            str(entry.parameters),
            adequacy_cell(entry.adequacy),
            gain_cell(entry.gain),
            entry.status,
        )
        for entry in ranking.entries
    ]
    return Table(("model", "AICc", "behind", "BIC", "loglik", "k", "p", "gain", "status"), rows, words=["status"])


def footnotes(ranking: Ranking) -> list[str]:
    """What goes under the table: the notes, the models that have no row, and the key."""
    statuses = dict.fromkeys(entry.status for entry in ranking.entries)
    meanings = "; ".join(f"{status}: {STATUSES[status]}" for status in statuses)
    key = f"A lower AICc is better, and k counts the parameters. {ADEQUACY_KEY} Status {meanings}."
    return [*notes(ranking), *_failures(ranking), key]


def _failures(ranking: Ranking) -> list[str]:
    return [f"{failure.model} could not be fitted: {failure.error}" for failure in ranking.failures]


def estimates(ranking: Ranking) -> Section:
    """Each model's estimates, and how far it lies from the data."""
    columns = {"AIC": lambda entry: score(entry.aic), **_distances(ranking)}
    return Section("Estimates", table=_with_estimates(ranking, columns), notes=_estimates_key(ranking))


def tex(ranking: Ranking, reading: Reading) -> str:
    """The table of a paper's application section."""
    criteria: Columns = {
        "log-likelihood": lambda entry: f"{entry.loglik:.3f}",
        "AIC": lambda entry: score(entry.aic),
        "AICc": lambda entry: score(entry.aicc),
        "BIC": lambda entry: score(entry.bic),
    }
    caption = f"Maximum-likelihood fits to {PurePath(reading.source).name} ({census(reading.data)})."
    unusual = [f"{each.model}: {STATUSES[each.status]}." for each in ranking.entries if each.status != "interior"]
    remarks = [*reading.caveats, *_estimates_key(ranking), *unusual, *notes(ranking), *_failures(ranking)]
    return tex_table(_with_estimates(ranking, {**criteria, **_distances(ranking)}), caption, remarks)


def _with_estimates(ranking: Ranking, columns: Columns) -> Table:
    """A row for each parameter. The model's own figures stand in its first."""
    rows = []
    for entry in ranking.entries:
        first, *others = [(name, _estimate(entry, name)) for name in entry.estimates] or [("", "")]
        rows.append((entry.model, *first, *(cell(entry) for cell in columns.values())))
        rows += [("", *other, *[""] * len(columns)) for other in others]
    return Table(("model", "parameter", "estimate (SE)", *columns), rows, words=["parameter"])


def _estimate(entry: Entry, name: str) -> str:
    if entry.status == "flat":
        return "not settled"
    value, error = entry.estimates[name], entry.standard_errors[name]
    return number(value) if math.isnan(error) else f"{number(value)} ({number(error, 3)})"


def _distances(ranking: Ranking) -> Columns:
    def cell(distance: float | None) -> str:
        return "-" if distance is None else "infinite" if distance == math.inf else f"{distance:.4f}"

    columns: dict[str, Callable[[Entry], str]] = {"KS": lambda entry: cell(entry.ks_distance)}
    if any(entry.anderson_darling is not None for entry in ranking.entries):
        columns["AD"] = lambda entry: cell(entry.anderson_darling)
        columns["CvM"] = lambda entry: cell(entry.cramer_von_mises)
    return columns


def _estimates_key(ranking: Ranking) -> list[str]:
    key = "SE is the standard error, and KS the Kolmogorov-Smirnov distance from the observed survival curve."
    if "AD" in _distances(ranking):
        key += " AD and CvM are the Anderson-Darling and Cramér-von Mises statistics, with no correction."
    if not ranking.central_levels:
        return [key]
    return [key, f"The parameters hold at {values(ranking.central_levels)}. The distances are those of the residuals."]
