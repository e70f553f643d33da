"""The modes of failure side by side, and the unit that they make together."""

import math
from dataclasses import asdict
from functools import partial

from numeric.ageing.summary import Goals
from numeric.inference.estimates import Estimate, as_life
from numeric.inference.modes import MOSTLY_UNSEEN, Modes
from numeric.inference.summary import Document
from numeric.lifedata.nonparametric import has_intervals
from numeric.presentation.answers import parts
from numeric.presentation.fit_tables import life_label, life_value, reliability_row
from numeric.presentation.formats import confidence, number, share, span
from numeric.presentation.plots import answers as plots
from numeric.presentation.section import Picture, Section, Table

_INDEPENDENCE = (
    "This assumes that the causes are independent, so that removing one leaves the others as they are. "
    "Life data cannot check that."
)
_CAPTION = "The share of units that each mode has failed by each age. The steps are the data."
_PARTLY_UNSEEN = 0.1  # if more units than this outlive the ages watched, the shares in the end could move noticeably
_FEW_FAILURES = 30  # with fewer, the standard error of a share may be over 9 points


def modes_section(modes: Modes, goals: Goals, unit: str | None) -> Section:
    method = f"Each mode has its own fit of {modes.whole.fit.model.name}, with the other modes' failures as censoring."
    tables = [parts.parameters(modes.parts, modes.whole, "mode"), _together(modes)]
    return Section(
        "Modes of failure",
        [method, *_leaders(modes), _INDEPENDENCE],
        parts.with_flaws_columns(_shares(modes), modes.parts),
        [*_notes(modes), *parts.notes(modes.parts, modes.whole)],
        Picture("Failures by mode", _CAPTION, partial(plots.modes, modes=modes, unit=unit)),
        _document(modes, goals, unit),
        headline=[
            *parts.rejections(modes.parts),
            " ".join(_headline(modes)),
            *_disagreement(modes),
            *parts.flaws_headline(modes.parts, modes.whole, "mode"),
        ],
        more_tables=[table for table in tables if table.rows],
    )


def _leaders(modes: Modes) -> list[str]:
    summaries = parts.fitted(modes.parts)
    if not any(each.best for each in summaries.values()):
        return []
    leaders = parts.named([f"{each.leading.name} for {name}" for name, each in summaries.items()])
    return [f"They are put together by the model that leads in each: {leaders}."]


def _headline(modes: Modes) -> list[str]:
    if modes.unit is None:
        unfitted = [name for name, part in modes.parts.items() if part.summary is None]
        return [f"The modes cannot be put together, since there is no fit for {parts.named(unfitted)}."]
    if len(modes.parts) == 1:
        return [f"Every failure has the one mode, {next(iter(modes.parts))}."]
    if modes.outliving() > MOSTLY_UNSEEN:
        name = max(modes.parts, key=lambda name: modes.parts[name].data.failures)
        return [_so_far(modes, name), "It is too early to tell which mode will fail most units in the end."]
    name = max(modes.shares, key=lambda name: modes.shares[name])
    fate = f"it fails about {share(modes.shares[name])} of the units in the end"
    sentences = [_so_far(modes, name), f"If the causes are independent, {fate}{_at_stress(modes)}."]
    mean, without = modes.life["mean"], modes.mean_without[name]
    if math.isfinite(mean + without) and modes.outliving(name) <= MOSTLY_UNSEEN:
        sentences.append(f"Without that mode, mean life would be about {number(without)} in place of {number(mean)}.")
    if modes.whole.fit.data.failures < _FEW_FAILURES:
        sentences.append("With so few failures, that is only a rough guide.")
    return sentences


def _at_stress(modes: Modes) -> str:
    fit = modes.whole.fit
    if not fit.covariates:
        return ""
    return ", at the use level" if fit.use else ", at the centre of the test"


def _disagreement(modes: Modes) -> list[str]:
    """One law for all the failures may fit them well and yet go astray beyond them, as at another stress."""
    low, high = modes.whole.leading.life["mean"].interval
    together = modes.life.get("mean", math.nan)
    if not (together < low or high < together):
        return []
    return [
        f"The modes together give a mean life of {number(together)}, outside the interval by one law for all the "
        "failures. Prefer the modes' figures, if each has a model that fits."
    ]


def _so_far(modes: Modes, name: str) -> str:
    failures, of_all = modes.parts[name].data.failures, modes.whole.fit.data.failures
    return f"The mode {name} caused {failures:,} of the {of_all:,} failures."


def _shares(modes: Modes) -> Table:
    rows = []
    for name, part in modes.parts.items():
        in_the_end = "-" if math.isnan(modes.shares[name]) else share(modes.shares[name])
        rows.append((name, f"{part.data.failures:,}", in_the_end, number(modes.mean_without[name])))
    return Table(("mode", "failed", "share in the end", "mean life without it"), rows)


def _together(modes: Modes) -> Table:
    rows = []
    for name, life in modes.life.items():
        interval = modes.life_intervals[name]
        rows.append((life_label(name), life_value(as_life(Estimate(life, interval))), span(interval)))
    rows += [reliability_row(time, reliability) for time, reliability in modes.reliability.items()]
    return Table(("all modes together", "estimate", f"{confidence(modes.whole.level)} interval"), rows)


def _notes(modes: Modes) -> list[str]:
    notes = []
    if has_intervals(modes.whole.fit.data):
        notes.append("A unit that failed within an interval counts, for the other modes, as running to its middle.")
    elif modes.whole.fit.model.discrete:
        notes.append("A unit that failed in a cycle counts, for the other modes, as having survived that cycle.")
    if modes.unit is None or len(modes.parts) == 1:
        return notes
    if modes.outliving() > _PARTLY_UNSEEN:
        outliving = share(modes.outliving())
        notes.append(f"{outliving} of the units outlive the ages watched, so the shares rest on the model beyond them.")
    if unseen := [name for name in modes.parts if modes.outliving(name) > MOSTLY_UNSEEN]:
        notes.append(
            f"Without {' or '.join(unseen)}, most units would outlive the ages watched. "
            "The mean life without it then rests on the model beyond the data, or is left blank."
        )
    return notes


def _document(modes: Modes, goals: Goals, unit: str | None) -> Document:
    documents = {
        name: parts.document(part, goals, unit)
        | {"share": modes.shares[name], "mean_without": modes.mean_without[name]}
        for name, part in modes.parts.items()
    }
    together = {
        "life": modes.life,
        "life_intervals": modes.life_intervals,
        "reliability": [{"time": time, **asdict(estimate)} for time, estimate in modes.reliability.items()],
        "caveats": [_INDEPENDENCE, *_notes(modes)],
    }
    return {"modes": documents, "all_modes": together}
