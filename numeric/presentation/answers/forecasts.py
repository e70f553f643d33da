"""The failures to come."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from numeric.inference.forecasting import Forecast
from numeric.inference.forecasting import forecast as forecast_by
from numeric.inference.summary import Document, Summary
from numeric.presentation.formats import confidence, number, share
from numeric.presentation.plots import answers as plots
from numeric.presentation.section import Picture, Section, Table

_ALL_CENSORED = "Any that left service unfailed, or failed in a way that was not counted, are among them too."
_METHOD = (
    "Each unit is carried on from its own age, and is not replaced when it fails. "
    "The interval carries both the chance in the count and the doubt in the parameters."
)
_CAPTION = "The failures expected among the units still running, with the prediction interval at each horizon."
_NOTICEABLE = 0.05  # of the expected failures; the oldest unit always passes the ages seen, and alone matters little
_FEW_FAILURES = 10  # the interval's coverage is measured from this many up


def forecast_section(
    summary: Summary, forecasts: Sequence[Forecast], unit: str | None, *, groups_differ: bool
) -> Section:
    """The `forecasts` are by the model that was asked for. Those that are told are by the leading one."""
    asked, forecasts = forecasts, by_leader(summary, forecasts)
    keys = forecast_keys(asked, forecasts)
    running = forecasts[0].running
    if not running:
        return replace(keys, sentences=["No unit is still running, so no failure is to come."])
    levels = "/".join(dict.fromkeys(confidence(each.level) for each in forecasts))
    rows = [(number(each.horizon, 6), *counts(each)) for each in forecasts]
    warnings = [warning for each in forecasts if (warning := beyond_warning(each))]
    return Section(
        "Forecast",
        [f"{_units(running)} still running. {_ALL_CENSORED}", _METHOD],
        Table((f"more {unit or 'time'}", "failures expected", f"{levels} prediction interval"), rows),
        [*warnings, *_doubts(summary.leading, groups_differ)],
        Picture("Failures to come", _CAPTION, partial(plots.forecasts, forecasts=forecasts, unit=unit)),
        keys.document,
        headline=[_headline(forecasts[0], summary.leading.name, unit)],
        best_document=keys.best_document,
    )


def by_leader(summary: Summary, forecasts: Sequence[Forecast]) -> Sequence[Forecast]:
    """Beyond the ages seen, each interval spans those of the models that fit about as well."""
    if summary.best is None:
        return forecasts
    told = []
    for asked in forecasts:
        leading = forecast_by(summary.best.fit, asked.horizon, level=asked.level)
        low, high = leading.interval
        for other in summary.estimator.others if beyond_warning(leading) else ():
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


def _headline(forecast: Forecast, model: str, unit: str | None) -> str:
    expected, interval = counts(forecast)
    reach = " That reaches beyond the ages seen." if beyond_warning(forecast) else ""
    return (
        f"Within {more_time(forecast, unit)}, {model} expects about {expected} failures among the "
        f"{forecast.running:,} still running ({confidence(forecast.level)} prediction interval: {interval}).{reach}"
    )


def _doubts(summary: Summary, groups_differ: bool) -> list[str]:
    fit, doubts = summary.fit, []
    if groups_differ:
        doubts.append("This forecast takes one law for all the units, but the groups differ. Prefer each group's own.")
    if summary.adequacy.rejected:
        doubts.append(f"The data reject {summary.name}, and the interval does not allow for a wrong model.")
    if fit.status == "flat":
        doubts.append("The likelihood is flat, so the expected count is one choice among many. Go by the interval.")
    if fit.data.failures < _FEW_FAILURES and fit.free:
        doubts.append(f"With under {_FEW_FAILURES} failures so far, the interval may be too narrow.")
    return doubts
