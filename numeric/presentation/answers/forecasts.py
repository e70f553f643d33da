"""The failures to come."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from numeric.inference.forecasting import Forecast, total
from numeric.inference.forecasting import forecast as forecast_by
from numeric.inference.groups import Groups
from numeric.inference.summary import Document, Summary
from numeric.presentation.answers import parts
from numeric.presentation.formats import confidence, number, share
from numeric.presentation.plots import answers as plots
from numeric.presentation.section import Picture, Section, Table
from numeric.presentation.verdict_wording import NAME_A_MODEL

_ALL_CENSORED = "Any that left service unfailed, or failed in a way that was not counted, are among them too."
_METHOD = (
    "Each unit is carried on from its own age, and is not replaced when it fails. "
    "The interval carries both the chance in the count and the doubt in the parameters."
)
_CAPTION = "The failures expected among the units still running, with the prediction interval at each horizon."
_NOTICEABLE = 0.05  # of the expected failures; the oldest unit always passes the ages seen, and alone matters little


def forecast_section(summary: Summary, forecasts: Sequence[Forecast], unit: str | None) -> Section:
    """The `forecasts` are by the model that was asked for. Those that are told are by the leading one."""
    told = by_leader(summary, forecasts)
    keys = forecast_keys(forecasts, told)
    if not told[0].running:
        return replace(keys, sentences=["No unit is still running, so no failure is to come."])
    if summary.nothing_fits:
        return replace(keys, sentences=[f"No model fits, so the failures to come cannot be told. {NAME_A_MODEL}"])
    section = _with_counts(keys, told, [summary.leading], unit)
    return replace(section, notes=[*section.notes, *_doubts(summary.leading)])


def forecast_section_by_groups(
    groups: Groups, by_group: Mapping[str, Sequence[Forecast]], forecasts: Sequence[Forecast], unit: str | None
) -> Section:
    """Where the groups differ, one law would carry each unit on at the wrong rate. So their own forecasts are added."""
    keys = forecast_keys(forecasts, by_leader(groups.whole, forecasts))
    running = [name for name, part in groups.parts.items() if part.data.running.any()]
    summaries = parts.modelled(groups.parts)
    if lacking := [name for name in running if name not in summaries]:
        reason = f"The groups differ, and there is no fit for {parts.named(lacking)}, so no total is given."
        return replace(keys, sentences=[reason, "Each of the others has its forecast under Groups."])

    def of_group(name: str, whole: Forecast) -> Forecast:
        known = (each for each in by_group[name] if (each.horizon, each.level) == (whole.horizon, whole.level))
        summary = summaries[name]
        return next(known, None) or by_leader(summary, [forecast_by(summary.fit, whole.horizon, level=whole.level)])[0]

    totals = [total([of_group(name, whole) for name in running], whole.fit) for whole in forecasts]
    keys = replace(keys, document={**keys.document, "forecast_by_groups": _document(totals)["forecast"]})
    section = _with_counts(keys, totals, [summaries[name].leading for name in running], unit)
    return replace(section, sentences=["The groups differ, so this is the sum of their forecasts.", *section.sentences])


def _with_counts(keys: Section, forecasts: Sequence[Forecast], sources: Sequence[Summary], unit: str | None) -> Section:
    who_expects = f"{sources[0].name} expects" if len(sources) == 1 else "the groups' own laws expect"
    draw = partial(plots.forecasts, forecasts=forecasts, fits=[each.fit for each in sources], unit=unit)
    levels = "/".join(dict.fromkeys(confidence(each.level) for each in forecasts))
    rows = [(number(each.horizon, 6), *counts(each)) for each in forecasts]
    return replace(
        keys,
        sentences=[f"{_units(forecasts[0].running)} still running. {_ALL_CENSORED}", _METHOD],
        table=Table((f"more {unit or 'time'}", "failures expected", f"{levels} prediction interval"), rows),
        notes=[warning for each in forecasts if (warning := beyond_warning(each))],
        picture=Picture("Failures to come", _CAPTION, draw),
        headline=[_headline(forecasts[0], who_expects, unit)],
    )


def by_leader(summary: Summary, forecasts: Sequence[Forecast]) -> Sequence[Forecast]:
    """Beyond the ages seen, each interval spans those of the models that fit about as well."""
    if summary.best is None:
        return forecasts
    told = []
    for asked in forecasts:
        leading = forecast_by(summary.best.fit, asked.horizon, level=asked.level)
        low, high = leading.interval
        for other in summary.best.estimator.alternatives if beyond_warning(leading) else ():
            own = asked if other.fit is asked.fit else forecast_by(other.fit, asked.horizon, level=other.level)
            low, high = min(low, own.interval[0]), max(high, own.interval[1])
        told.append(replace(leading, interval=(low, high)))
    return told


def forecast_keys(asked: Sequence[Forecast], leading: Sequence[Forecast]) -> Section:
    """A section that only adds to the JSON."""
    return Section("Forecast", document=_document(asked), best_document=_document(leading))


def _document(forecasts: Sequence[Forecast]) -> Document:
    return {"forecast": [each.document() | {"warning": beyond_warning(each)} for each in forecasts]}


def more_time(forecast: Forecast, unit: str | None) -> str:
    return f"{number(forecast.horizon, 6)} more {unit or 'units of time'}"


def counts(forecast: Forecast) -> tuple[str, str]:
    """The expected count and its interval."""
    low, high = forecast.interval
    return number(forecast.expected, 3), f"{low:,} to {high:,}"


def beyond_warning(forecast: Forecast) -> str | None:
    if forecast.beyond_data < _NOTICEABLE:
        return None
    part = "all" if forecast.beyond_data == 1 else share(forecast.beyond_data)
    return (
        f"The horizon {number(forecast.horizon, 6)} reaches beyond the ages seen, which end at "
        f"{number(forecast.fit.data.times.max(), 6)}: {part} of its forecast rests on the model holding there."
    )


def _units(count: int) -> str:
    return "1 unit is" if count == 1 else f"{count:,} units are"


def _headline(forecast: Forecast, who_expects: str, unit: str | None) -> str:
    expected, interval = counts(forecast)
    reach = " That reaches beyond the ages seen." if beyond_warning(forecast) else ""
    return (
        f"Within {more_time(forecast, unit)}, {who_expects} about {expected} failures among the "
        f"{forecast.running:,} still running ({confidence(forecast.level)} prediction interval: {interval}).{reach}"
    )


def _doubts(summary: Summary) -> list[str]:
    fit, doubts = summary.fit, []
    if summary.adequacy.rejected:
        doubts.append(f"The data reject {summary.name}, and the interval does not allow for a wrong model.")
    if fit.status == "flat":
        doubts.append("The likelihood is flat, so the expected count is one choice among many. Go by the interval.")
    return doubts
