"""All that is told about one fit. The terminal, the JSON and the page each show an Account."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from numeric.ageing.fitted import FittedAdvice, advise_on_fit
from numeric.ageing.summary import Goals
from numeric.inference.summary import Document, Summary
from numeric.presentation import choice_wording, fit_tables, study_wording, verdict_wording
from numeric.presentation.advice_wording import NO_ADVICE, AdviceWords, advice_words
from numeric.presentation.burn_in_wording import Style
from numeric.presentation.caveats import caveats, doubts, gain_notes, search_notes
from numeric.presentation.findings import findings, findings_on_asked
from numeric.presentation.section import Section
from numeric.reading.reader import Reading


@dataclass(frozen=True)
class Account:
    """A fit's summary, and the `goals` of its advice. `answers` are to further questions.

    What is told first is of the leading model. If that is not the one asked for, a section on that one follows.
    """

    summary: Summary
    goals: Goals = field(default_factory=Goals)
    reading: Reading | None = None
    unit: str | None = None
    answers: Sequence[Section] = ()
    model: str | None = None  # as it was typed, if a command must name it so

    @cached_property
    def advice(self) -> FittedAdvice:
        return advise_on_fit(self.summary.leading, self.goals)

    @cached_property
    def asked_advice(self) -> FittedAdvice:
        return advise_on_fit(self.summary, self.goals) if self.summary.best else self.advice

    @cached_property
    def choice(self) -> Section | None:
        """With costs. Where a plain law leads, it is what the model that was asked for would make of them."""
        summary = self.summary
        if not self.goals.costs or summary.fit.gain is None:
            return None
        if summary.nothing_fits:
            return choice_wording.NO_CHOICE
        style = Style(3, self.unit)
        return (
            choice_wording.section(self.advice, style, summary.leading)
            or choice_wording.section(self.asked_advice, style, summary)
            or choice_wording.NO_CHOICE
        )

    @cached_property
    def next_test(self) -> list[Section]:
        summary = self.summary
        is_open = summary.flaws is not None and summary.flaws.verdict == "not-shown"
        return [study_wording.next_test(summary.fit, self.model or summary.name)] if is_open else []

    @cached_property
    def advice_words(self) -> AdviceWords:
        return NO_ADVICE if self.summary.nothing_fits else advice_words(self.summary.leading, self.advice, self.unit)

    @property
    def doubts(self) -> list[str]:
        return list(dict.fromkeys([*(self.reading.caveats if self.reading else ()), *doubts(self.summary.fit)]))

    @property
    def findings(self) -> list[str]:
        return findings(self.summary)

    @property
    def caveats(self) -> list[str]:
        return caveats(self.summary.leading)

    @property
    def headlines(self) -> list[str]:
        """Of the answers."""
        return [sentence for answer in self.answers for sentence in answer.headline]

    @property
    def evidence(self) -> list[Section]:
        """The model that was asked for, if another leads, and every model that the verdict rests on."""
        summary = self.summary
        asked = [_asked_section(summary)] if summary.best else []
        return [*asked, *self.next_test, verdict_wording.section(summary.flaws)] if summary.flaws else []

    def document(self) -> Document:
        """Its figures are those of the model that was asked for, and those under "best" are the leading model's."""
        summary = self.summary
        document = summary.document()
        following = findings_on_asked(summary) if summary.best else []
        document["findings"] = [*self.findings, *self.headlines, *following]
        document["caveats"] = self.doubts + self.caveats
        document["ageing"] = self.advice.document() | {"findings": self.advice_words.sentences}
        for answer in (*self.answers, *self.next_test):
            document.update(answer.document)
        if summary.best:
            told = {"findings": self.findings, "caveats": document["caveats"], "ageing": document["ageing"]}
            answered = {key: value for answer in self.answers for key, value in answer.best_document.items()}
            document["best"] = summary.best.document() | told | answered
            own = self.asked_advice
            document["ageing"] = own.document() | {"findings": advice_words(summary, own, self.unit).sentences}
        if self.reading:
            document["source"] = self.reading.source
            document["reading"] = self.reading.notes
        return document


def _asked_section(summary: Summary) -> Section:
    assumption = gain_notes(summary) if summary.flaws and summary.flaws.verdict == "not-shown" else []
    return Section(
        f"Baker's model, {summary.name}",
        [*findings_on_asked(summary), *search_notes(summary.fit), *assumption],
        fit_tables.estimates(summary),
        details=fit_tables.details(summary),
    )
