"""The flags of `derive fit` that ask further questions of the data."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from cyclopts import Group, Parameter

from derive.cli.options import Numbers, Repeated, Switch
from derive.cli.terminal import progress
from numeric.errors import InputError

if TYPE_CHECKING:
    from numeric.ageing.summary import Goals
    from numeric.inference.summary import Summary
    from numeric.presentation.answers.sections import Answer
    from numeric.presentation.section import Section
    from numeric.reading.reader import Reading


@Parameter(name="*", group=Group("Further questions", sort_key=0.3))
@dataclass(frozen=True)
class QuestionOptions:
    group: str | None = None
    "Also fit each lot or supplier in this column, and test that they are alike."
    modes: str | None = None
    "Also fit each cause of failure in this column, and give its share. --failed says which codes are causes."
    forecast: Numbers = ()
    "Predict the failures among the units still running, within this much more time. May be repeated."
    predict: Repeated = ()
    'Give limits for the time of a failure among new units, as `"1 of 10"` for the first of ten. May be repeated.'
    bound: Switch = False
    "Where nothing failed, give a one-sided bound. Every parameter but the scale must be fixed."

    def check(self) -> None:
        """Raise InputError for a question that makes no sense, before any long work is done."""
        from numeric.inference.forecasting import check_horizon
        from numeric.inference.prediction import check_rank

        for horizon in self.forecast:
            check_horizon(horizon)
        for text in self.predict:
            check_rank(*_rank_and_units(text))

    def sections(
        self, summary: "Summary", reading: "Reading", goals: "Goals", unit: str | None, model: str
    ) -> "list[Section]":
        answers = self._answers(summary, reading)
        if not answers:
            return []
        from numeric.presentation.answers.sections import sections  # it brings in Matplotlib, which is slow to load

        return sections(summary, answers, goals, unit, model)

    def _answers(self, summary: "Summary", reading: "Reading") -> "list[Answer]":
        import numeric
        from derive import models

        answers: list[Answer] = []
        if self.group is not None:
            with progress("Fitting each group"):
                answers.append(numeric.fit_groups(summary, reading.groups, models.load, horizons=self.forecast))
        if self.modes is not None:
            with progress("Fitting each mode"):
                answers.append(numeric.fit_modes(summary, reading.modes, models.load))
        for horizon in self.forecast:
            with progress("Forecast"):
                answers.append(numeric.forecast(summary.fit, horizon, level=summary.level))
        for text in self.predict:
            with progress("Prediction"):
                answers.append(numeric.predict(summary, *_rank_and_units(text)))
        return answers


def _rank_and_units(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*(-?\d{1,30})\s*of\s*(-?\d{1,30})\s*", text, re.IGNORECASE)
    if not match:
        raise InputError(f'--predict takes a rank and a number of units, as in --predict "1 of 10", not {text!r}.')
    return int(match[1]), int(match[2])
