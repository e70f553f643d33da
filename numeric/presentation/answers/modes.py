"""The modes of failure side by side, and the unit that they make together."""

from dataclasses import asdict
from functools import partial

from numeric.inference.estimates import MANY_OUTLIVE
from numeric.inference.modes import MOSTLY_UNSEEN, Modes
from numeric.inference.summary import Document
from numeric.lifedata.nonparametric import has_intervals
from numeric.presentation.account import Account
from numeric.presentation.answers import parts
from numeric.presentation.findings import told_life, told_share
from numeric.presentation.fit_tables import life_label, life_value, reliability_row, share_span, share_value
from numeric.presentation.formats import confidence, number, share, span
from numeric.presentation.plots import answers as plots
from numeric.presentation.section import Picture, Section, Table

_INDEPENDENCE = (
    "This assumes that the causes are independent, so that removing one leaves the others as they are. "
    "Life data cannot check that."
)
_CAPTION = "The share of units that each mode has failed by each age. The steps are the data."


def modes_section(modes: Modes, whole: Account) -> Section:
    method = f"Each mode has its own fit of {modes.whole.fit.model.name}, with the other modes' failures as censoring."
    tables = [_without(modes), _together(modes), parts.parameters(modes.parts, modes.whole, "mode")]
    return Section(
        "Modes of failure",
        [method, *_leaders(modes), _INDEPENDENCE],
        parts.with_flaws_columns(_shares(modes), modes.parts),
        [*_notes(modes), *parts.notes(modes.parts, modes.whole)],
        Picture("Failures by mode", _CAPTION, partial(plots.modes, modes=modes, unit=whole.unit)),
        _document(modes, whole),
        headline=[
            *parts.rejections(modes.parts),
            " ".join(_headline(modes)),
            *_disagreement(modes),
            *parts.flaws_headline(modes.parts, modes.whole, "mode"),
        ],
        more_tables=[table for table in tables if table.rows],
    )


def _is_modelled(modes: Modes) -> bool:
    """Whether every mode has a model that fits."""
    return modes.unit is not None and not modes.misfits


def _leaders(modes: Modes) -> list[str]:
    summaries = parts.fitted(modes.parts)
    if not _is_modelled(modes) or not any(each.best for each in summaries.values()):
        return []
    leaders = parts.named([f"{each.leading.name} for {name}" for name, each in summaries.items()])
    return [f"They are put together by the model that leads in each: {leaders}."]


def _headline(modes: Modes) -> list[str]:
    if len(modes.parts) == 1:
        return [f"Every failure has the one mode, {next(iter(modes.parts))}."]
    commonest = max(modes.parts, key=lambda name: modes.parts[name].data.failures)
    if observed := modes.observed_shares.get(commonest):
        fate = f"Without a model, its share of the units in the end {told_share(observed, modes.whole.level)}."
        return [_so_far(modes, commonest), fate]
    if not _is_modelled(modes):
        lacking = parts.named([name for name in modes.parts if name not in parts.modelled(modes.parts)])
        return [_so_far(modes, commonest), f"The modes cannot be put together, since there is no fit for {lacking}."]
    if modes.outliving() > MOSTLY_UNSEEN:
        return [_so_far(modes, commonest), "It is too early to tell which mode will fail most units in the end."]
    name, level = max(modes.shares, key=lambda name: modes.shares[name]), modes.whole.level
    fate = f"its share of the units in the end{_at_stress(modes)} {told_share(modes.estimated_shares[name], level)}"
    sentences = [_so_far(modes, name), f"If the causes are independent, {fate}."]
    mean, without = modes.estimated_life["mean"], modes.estimated_mean_without[name]
    if mean.settled and modes.outliving(name) <= MOSTLY_UNSEEN:
        sentences.append(f"Without that mode, mean life {told_life(without, level)}, against {number(mean.value)}.")
    return sentences


def _at_stress(modes: Modes) -> str:
    fit = modes.whole.fit
    if not fit.covariates:
        return ""
    return ", at the use level," if fit.use else ", at the centre of the test,"


def _disagreement(modes: Modes) -> list[str]:
    """One law for all the failures may fit them well and yet go astray beyond them, as at another stress."""
    if not _is_modelled(modes) or modes.whole.nothing_fits:
        return []
    low, high = modes.whole.leading.life["mean"].interval
    together = modes.life["mean"]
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
    shares = modes.estimated_shares if _is_modelled(modes) else modes.observed_shares
    if not shares:
        return Table(("mode", "failed"), [(name, f"{part.data.failures:,}") for name, part in modes.parts.items()])
    rows = [
        (name, f"{modes.parts[name].data.failures:,}", share_value(each), share_span(each))
        for name, each in shares.items()
    ]
    return Table(("mode", "failed", "share in the end", _interval_heading(modes)), rows)


def _without(modes: Modes) -> Table:
    means = modes.estimated_mean_without if modes.unit and len(modes.parts) > 1 else {}
    rows = [
        (name, life_value(mean), span(mean.interval)) for name, mean in means.items() if set(modes.misfits) <= {name}
    ]
    return Table(("without the mode", "mean life", _interval_heading(modes)), rows)


def _interval_heading(modes: Modes) -> str:
    return f"{confidence(modes.whole.level)} interval"


def _together(modes: Modes) -> Table:
    rows = [(life_label(name), life_value(life), span(life.interval)) for name, life in modes.estimated_life.items()]
    rows += [reliability_row(time, reliability) for time, reliability in modes.reliability.items()]
    return Table(("all modes together", "estimate", _interval_heading(modes)), [] if modes.misfits else rows)


def _notes(modes: Modes) -> list[str]:
    notes = []
    if has_intervals(modes.whole.fit.data):
        notes.append("A unit that failed within an interval counts, for the other modes, as running to its middle.")
    elif modes.whole.fit.model.discrete:
        notes.append("A unit that failed in a cycle counts, for the other modes, as having survived that cycle.")
    if not _is_modelled(modes) or len(modes.parts) == 1:
        return notes
    if modes.outliving() > MANY_OUTLIVE:
        outliving = share(modes.outliving())
        notes.append(f"{outliving} of the units outlive the ages watched, so the shares rest on the model beyond them.")
    if unseen := [name for name in modes.parts if modes.outliving(name) > MOSTLY_UNSEEN]:
        notes.append(
            f"Without {' or '.join(unseen)}, most units would outlive the ages watched. "
            "The mean life without it then rests on the model beyond the data."
        )
    return notes


def _document(modes: Modes, whole: Account) -> Document:
    documents = {
        name: parts.document(part, whole)
        | {"share": modes.shares[name], "mean_without": modes.mean_without[name]}
        | {"share_interval": modes.estimated_shares[name].interval}
        | {"mean_without_interval": modes.estimated_mean_without[name].interval}
        for name, part in modes.parts.items()
    }
    for name, observed in modes.observed_shares.items():
        documents[name]["observed_share"] = asdict(observed)
    together = {
        "life": modes.life,
        "life_intervals": {name: life.interval for name, life in modes.estimated_life.items()},
        "reliability": [{"time": time, **asdict(estimate)} for time, estimate in modes.reliability.items()],
        "caveats": [_INDEPENDENCE, *_notes(modes)],
    }
    return {"modes": documents, "all_modes": together}
