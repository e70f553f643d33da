"""Fits, rankings and sections, laid out for a terminal or a pipe."""

from collections.abc import Iterable, Sequence

import rich.table
from rich import box
from rich.console import Console
from rich.padding import Padding

from numeric.inference.ranking import Ranking
from numeric.presentation import fit_tables, ranking_wording, verdict_wording
from numeric.presentation.account import Account
from numeric.presentation.formats import printable
from numeric.presentation.section import Line, Section, Table
from numeric.reading.reader import Reading


def show_fit(out: Console, account: Account) -> None:
    for sentences in filter(None, (account.doubts, account.findings, account.headlines)):
        _show_sentences(out, sentences, style="bold")
        out.print()
    _show_bullets(out, account.caveats)
    _show_table(out, fit_tables.estimates(account.summary.leading))
    _show_details(out, fit_tables.details(account.summary.leading))
    source = "" if account.summary.nothing_fits else f", by {account.summary.leading.name}"
    advice = Section(f"Ageing and burn-in{source}", account.advice_words.sentences)
    for section in filter(None, (*account.answers, advice, account.choice, *account.evidence)):
        show_section(out, section)
    if account.reading:
        out.print()
        show_reading(out, account.reading)


def show_bound(out: Console, section: Section, reading: Reading) -> None:
    _show_sentences(out, section.headline, style="bold")
    show_section(out, section)
    out.print()
    show_reading(out, reading)


def show_ranking(out: Console, ranking: Ranking, reading: Reading) -> None:
    _show_sentences(out, [*reading.caveats, *ranking_wording.findings(ranking)], style="bold")
    _show_bullets(out, ranking_wording.caveats(ranking))
    _show_table(out, ranking_wording.table(ranking))
    _show_bullets(out, ranking_wording.footnotes(ranking))
    show_section(out, ranking_wording.estimates(ranking))
    if ranking.flaws:
        show_section(out, verdict_wording.section(ranking.flaws))
    out.print()
    show_reading(out, reading)


def show_reading(out: Console, reading: Reading) -> None:
    notes = fit_tables.census(reading.data), *reading.notes
    show_lines(out, [f"Read {reading.source}", *(f"  {note}" for note in notes)])


def show_section(out: Console, section: Section) -> None:
    out.print()
    out.print(printable(section.title), style="bold")
    _show_indented(out, section.sentences)
    for table in (section.table, *section.more_tables):
        if table:
            _show_table(out, table)
    _show_indented(out, section.notes)
    _show_details(out, section.details)


def show_lines(out: Console, lines: Iterable[str]) -> None:
    """Lines that are never broken."""
    for line in lines:
        out.print(printable(line), soft_wrap=True)


def _show_sentences(out: Console, sentences: Iterable[str], style: str | None = None) -> None:
    """Wrapped on a terminal. In a pipe each stays on one line, so that it can be searched for."""
    for sentence in sentences:
        out.print(printable(sentence), style=style, soft_wrap=not out.is_terminal)


def _show_details(out: Console, details: Sequence[Line]) -> None:
    width = max((len(label) for label, _ in details), default=0)
    show_lines(out, (f"{label:{width}}  {text}" for label, text in details))


def _show_bullets(out: Console, sentences: Iterable[str]) -> None:
    _show_sentences(out, (f"- {sentence}" for sentence in sentences))


def _show_indented(out: Console, sentences: Iterable[str]) -> None:
    if not out.is_terminal:
        show_lines(out, (f"  {sentence}" for sentence in sentences))
        return
    for sentence in sentences:
        out.print(Padding.indent(printable(sentence), 2))


def _show_table(out: Console, table: Table) -> None:
    grid = rich.table.Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(table.headings):
        is_words = index == 0 or heading in table.words
        grid.add_column(printable(heading), justify="left" if is_words else "right", overflow="fold")
    for row in table.rows:
        grid.add_row(*map(printable, row))
    out.print(grid)
