"""Which section each kind of answer makes."""

from collections.abc import Sequence

from numeric.ageing.summary import Goals
from numeric.errors import InputError
from numeric.inference.forecasting import Forecast
from numeric.inference.groups import Groups
from numeric.inference.modes import Modes
from numeric.inference.prediction import Prediction
from numeric.inference.summary import Summary
from numeric.presentation.account import Account
from numeric.presentation.answers.forecasts import forecast_section, forecast_section_by_groups
from numeric.presentation.answers.groups import forecasts_by_group, groups_section
from numeric.presentation.answers.modes import modes_section
from numeric.presentation.answers.predictions import prediction_section
from numeric.presentation.section import Section

Answer = Groups | Modes | Forecast | Prediction


def sections(
    summary: Summary, answers: Sequence[Answer], goals: Goals, unit: str | None, model: str | None = None
) -> list[Section]:
    """All the predictions share one section, and so do all the forecasts, which come last. `model` is as typed."""
    fits = [each.whole.fit if isinstance(each, Groups | Modes) else each.fit for each in answers]
    if any(fit is not summary.fit for fit in fits):
        raise InputError("an answer is for another fit. Ask each question of the fit that is summarised.")
    forecasts = [each for each in answers if isinstance(each, Forecast)]
    whole = Account(summary, goals, unit=unit, model=model)
    found, by_groups = [], None
    for answer in answers:
        if isinstance(answer, Groups):
            told = forecasts_by_group(answer)
            found.append(groups_section(answer, told, whole))
            if answer.differ and forecasts and summary.fit.data.running.any():
                by_groups = forecast_section_by_groups(answer, told, forecasts, unit)
        elif isinstance(answer, Modes):
            found.append(modes_section(answer, whole))
    if predictions := [each for each in answers if isinstance(each, Prediction)]:
        found.append(prediction_section(summary, predictions, unit))
    return [*found, by_groups or forecast_section(summary, forecasts, unit)] if forecasts else found
