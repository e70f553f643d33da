"""Which section each kind of answer makes."""

from collections.abc import Sequence

from numeric.ageing.summary import Goals
from numeric.errors import InputError
from numeric.inference.forecasting import Forecast
from numeric.inference.groups import Groups
from numeric.inference.modes import Modes
from numeric.inference.summary import Summary
from numeric.presentation.answers.forecasts import forecast_section
from numeric.presentation.answers.groups import groups_section
from numeric.presentation.answers.modes import modes_section
from numeric.presentation.section import Section

Answer = Groups | Modes | Forecast


def sections(summary: Summary, answers: Sequence[Answer], goals: Goals, unit: str | None) -> list[Section]:
    """All the forecasts share one section, which comes last."""
    found, forecasts = [], []
    for answer in answers:
        if (answer.fit if isinstance(answer, Forecast) else answer.whole.fit) is not summary.fit:
            raise InputError("an answer is for another fit. Ask each question of the fit that is summarised.")
        if isinstance(answer, Groups):
            found.append(groups_section(answer, goals, unit))
        elif isinstance(answer, Modes):
            found.append(modes_section(answer, goals, unit))
        else:
            forecasts.append(answer)
    if forecasts:
        groups_differ = any(isinstance(answer, Groups) and answer.differ for answer in answers)
        found.append(forecast_section(summary, forecasts, unit, groups_differ=groups_differ))
    return found
