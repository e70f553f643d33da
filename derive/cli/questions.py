"""The flags of `derive fit` that ask further questions of the data."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from cyclopts import Group, Parameter

from derive.cli.options import Numbers, Switch
from derive.cli.terminal import progress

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
    bound: Switch = False
    "Where nothing failed, give a one-sided bound. Every parameter but the scale must be fixed."

    def sections(self, summary: "Summary", reading: "Reading", goals: "Goals", unit: str | None) -> "list[Section]":
        answers = self._answers(summary, reading)
        if not answers:
            return []
        from numeric.presentation.answers.sections import sections  # it brings in Matplotlib, which is slow to load

        return sections(summary, answers, goals, unit)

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
        return answers
