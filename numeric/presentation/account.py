"""All that is told about one fit. The terminal, the JSON and the page each show an Account."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from numeric.ageing.fitted import FittedAdvice
from numeric.inference.summary import Document, Summary
from numeric.presentation import verdict_wording
from numeric.presentation.advice_wording import AdviceWords, advice_words
from numeric.presentation.caveats import caveats
from numeric.presentation.findings import findings
from numeric.presentation.section import Section
from numeric.reading.reader import Reading


@dataclass(frozen=True)
class Account:
    """A fit's summary and advice. `answers` are to further questions, and each is shown after the estimates."""

    summary: Summary
    advice: FittedAdvice
    reading: Reading | None = None
    unit: str | None = None
    answers: Sequence[Section] = ()

    @cached_property
    def advice_words(self) -> AdviceWords:
        return advice_words(self.summary, self.advice, self.unit)

    @property
    def headlines(self) -> list[str]:
        """Of the answers."""
        return [sentence for answer in self.answers for sentence in answer.headline]

    @property
    def sections(self) -> list[Section]:
        flaws = self.summary.flaws
        return [*self.answers, verdict_wording.section(flaws)] if flaws else list(self.answers)

    def document(self) -> Document:
        document = self.summary.document()
        document["findings"] = findings(self.summary) + self.headlines
        document["caveats"] = caveats(self.summary)
        document["ageing"] = self.advice.document() | {"findings": self.advice_words.sentences}
        for section in self.sections:
            document.update(section.document)
        if self.reading:
            document["source"] = self.reading.source
            document["reading"] = self.reading.notes
        return document
