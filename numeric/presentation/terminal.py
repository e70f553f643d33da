"""Fits, rankings and sections, laid out for a terminal or a pipe."""

from collections.abc import Iterable

import rich.table
from rich import box
from rich.console import Console
from rich.padding import Padding

from numeric.inference.ranking import Ranking
from numeric.presentation import fit_tables, ranking_wording
from numeric.presentation.account import Account
from numeric.presentation.caveats import caveats
from numeric.presentation.findings import findings
from numeric.presentation.formats import printable
from numeric.presentation.section import Section, Table
from numeric.reading.reader import Reading


def show_fit(out: Console, account: Account) -> None:
    summary = account.summary
    _show_sentences(out, findings(summary), style="bold")
    out.print()
    if account.headlines:
        _show_sentences(out, account.headlines, style="bold")
        out.print()
    _show_bullets(out, caveats(summary))
    _show_table(out, fit_tables.estimates(summary))
    details = fit_tables.details(summary)
    width = max(len(label) for label, _ in details)
    show_lines(out, (f"{label:{width}}  {text}" for label, text in details))
    for section in account.sections:
        show_section(out, section)
    if account.reading:
        out.print()
        show_reading(out, account.reading)
    show_section(out, Section("Ageing and burn-in", account.advice_words.sentences))


def show_bound(out: Console, section: Section, reading: Reading) -> None:
    _show_sentences(out, section.headline, style="bold")
    show_section(out, section)
    out.print()
    show_reading(out, reading)


def show_ranking(out: Console, ranking: Ranking, reading: Reading) -> None:
    _show_sentences(out, ranking_wording.findings(ranking), style="bold")
    _show_bullets(out, ranking_wording.caveats(ranking, reading))
    _show_table(out, ranking_wording.table(ranking))
    _show_bullets(out, ranking_wording.footnotes(ranking))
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


def show_lines(out: Console, lines: Iterable[str]) -> None:
    """Lines that are never broken."""
    for line in lines:
        out.print(printable(line), soft_wrap=True)


def _show_sentences(out: Console, sentences: Iterable[str], style: str | None = None) -> None:
    """Wrapped on a terminal. In a pipe each stays on one line, so that it can be searched for."""
    for sentence in sentences:
        out.print(printable(sentence), style=style, soft_wrap=not out.is_terminal)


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
