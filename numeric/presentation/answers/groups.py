"""Lots or suppliers side by side."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import partial

from numeric.inference.forecasting import Forecast
from numeric.inference.groups import Groups, GroupTest
from numeric.inference.summary import Document
from numeric.presentation.account import Account
from numeric.presentation.answers import parts
from numeric.presentation.answers.forecasts import beyond_warning, by_leader, counts, forecast_keys, more_time
from numeric.presentation.caveats import figures_beyond_the_data
from numeric.presentation.fit_tables import life_label, life_value, reliability_row
from numeric.presentation.formats import confidence, number, p_value, span
from numeric.presentation.plots import answers as plots
from numeric.presentation.section import Picture, Section, Table

Forecasts = Mapping[str, Sequence[Forecast]]

_NO_TEST = dict.fromkeys(("statistic", "degrees_of_freedom", "p_value", "method"))
_CAPTION = "Each smooth curve is one group's fit, and the steps are its data."


def forecasts_by_group(groups: Groups) -> Forecasts:
    return {name: by_leader(each, groups.forecasts[name]) for name, each in parts.fitted(groups.parts).items()}


def groups_section(groups: Groups, told: Forecasts, whole: Account) -> Section:
    """The forecasts that are `told` are by each group's leading model."""
    modelled = {name: groups.parts[name] for name in parts.modelled(groups.parts)}
    tables = [parts.with_flaws_columns(parts.parameters(modelled, groups.whole, "group"), modelled)]
    tables.append(_figures(groups, told, whole.unit))
    return Section(
        "Groups",
        _test_sentences(groups),
        _lives(groups),
        [*parts.notes(groups.parts, groups.whole), *_reach_notes(groups)],
        Picture("Survival by group", _CAPTION, partial(plots.groups, groups=groups, unit=whole.unit)),
        _document(groups, told, whole),
        headline=[
            _verdict(groups),
            *_unfailed(groups),
            *parts.rejections(groups.parts),
            *parts.flaws_headline(groups.parts, groups.whole, "group"),
        ],
        more_tables=[table for table in tables if table.rows],
    )


def _verdict(groups: Groups) -> str:
    test = groups.test
    if test is None:
        return f"The groups cannot be compared: {_why_no_test(groups)}."
    subject = "groups" if len(test.groups) == len(groups.parts) else "groups that have a fit"
    evidence = p_value(test.p_value)
    if not groups.differ:
        return f"The data do not show that the {subject} differ ({evidence})."
    return f"The {subject} differ ({evidence}), so one law for all the units describes a mixture of them."


def _why_no_test(groups: Groups) -> str:
    if not groups.whole.fit.free:
        return "every parameter is fixed"
    if len(parts.fitted(groups.parts)) < 2:
        return "fewer than two of them have a fit"
    return "the model does not fit them, and their failures cannot be ranked without one"


def _unfailed(groups: Groups) -> list[str]:
    """A group with no failure is outside the test, though it may be the best of all."""
    risk = (1 - groups.whole.level) / max(len(groups.chance_of_none), 1)
    unlikely = [name for name, chance in groups.chance_of_none.items() if chance < risk]
    if not unlikely:
        return []
    return [f"Nothing failed in {parts.named(unlikely)}, which would be unlikely under the law of the other groups."]


def _test_sentences(groups: Groups) -> list[str]:
    sentences = [f"Each group has its own fit of {groups.whole.fit.model.name}."]
    if any(summary.best for summary in parts.modelled(groups.parts).values()):
        sentences.append("Its lives and forecasts are by the model that leads in it.")
    if groups.test:
        sentences.append(_test_sentence(groups.test))
        if left_out := [name for name in groups.parts if name not in groups.test.groups]:
            sentences.append(f"The test leaves out {parts.named(left_out)}.")
    return sentences


def _test_sentence(test: GroupTest) -> str:
    freedom = f"{test.degrees_of_freedom} degree{'s' * (test.degrees_of_freedom > 1)} of freedom"
    ratio = number(test.statistic, 3)
    if test.method == "log-rank":
        return f"The log-rank test, which needs no model, gives {ratio} on {freedom}: {p_value(test.p_value)}."
    evidence = f"{p_value(test.p_value)}, allowing for the model and the size of the groups"
    return f"Against one law for all, the likelihood ratio is {ratio} on {freedom}: {evidence}."


def _lives(groups: Groups) -> Table:
    rows = []
    for name, part in groups.parts.items():
        figures = ("-", "-", "-")
        if part.summary and (life := part.summary.answer.life.get("b10")):
            source = "Kaplan-Meier" if part.summary.observed else part.summary.leading.name
            figures = life_value(life), span(life.interval), source
        rows.append((name, f"{part.data.units:,}", f"{part.data.failures:,}", *figures))
    headings = "group", "units", "failed", "B10 life", f"{confidence(groups.whole.level)} interval", "by"
    return Table(headings, rows, words=["by"], minor=["by"])


def _figures(groups: Groups, forecasts: Forecasts, unit: str | None) -> Table:
    """Each further figure, with the groups next to each other."""
    figures: dict[str, list[tuple[str, str, str]]] = {}
    for name, summary in parts.fitted(groups.parts).items():
        for key, life in summary.answer.life.items():
            is_claimed = key != "mean_without_flaws" or summary.leading.assessment.gain == "shown"
            if key != "b10" and is_claimed:
                figures.setdefault(life_label(key), []).append((name, life_value(life), span(life.interval)))
        for time, reliability in summary.answer.reliability.items():
            label, value, ends = reliability_row(time, reliability)
            figures.setdefault(label, []).append((name, value, ends))
        for forecast in () if summary.nothing_fits else forecasts[name]:
            figures.setdefault(f"failures in {more_time(forecast, unit)}", []).append((name, *counts(forecast)))
    rows = [("" if index else label, *row) for label, own in figures.items() for index, row in enumerate(own)]
    return Table(("", "group", "estimate", f"{confidence(groups.whole.level)} interval"), rows, words=["group"])


def _reach_notes(groups: Groups) -> list[str]:
    summaries, notes = {name: each.leading for name, each in parts.modelled(groups.parts).items()}, []
    early = [name for name, each in summaries.items() if each.assessment.ends_early]
    if early := [name for name in early if math.isfinite(summaries[name].life["mean"].value)]:
        notes.append(f"Most units of {parts.named(early)} outlive the ages watched, so the mean rests on the model.")
    if unreached := [name for name, each in summaries.items() if figures_beyond_the_data(each)]:
        notes.append(f"For {parts.named(unreached)}, a B-life or a reliability lies beyond the ages seen there.")
    if late := [name for name, each in summaries.items() if each.assessment.late_start]:
        notes.append(f"Early life was hardly watched in {parts.named(late)}, so only the model speaks for it.")
    if beyond := [name for name in summaries if any(map(beyond_warning, groups.forecasts[name]))]:
        notes.append(f"For {parts.named(beyond)}, a forecast reaches beyond the ages seen in that group.")
    return notes


def _document(groups: Groups, told: Forecasts, whole: Account) -> Document:
    documents = {}
    for name, part in groups.parts.items():
        answers = [forecast_keys(groups.forecasts[name], told[name])] if told.get(name) else []
        documents[name] = parts.document(part, whole, answers)
    for name, chance in groups.chance_of_none.items():
        documents[name]["chance_of_none"] = chance
    return {"groups": documents, "group_test": asdict(groups.test) if groups.test else {"groups": [], **_NO_TEST}}
