"""Fits and summaries as a notebook shows them."""

from collections.abc import Iterable, Sequence
from html import escape

from numeric.inference.fitting import Fit
from numeric.inference.summary import Summary
from numeric.presentation import fit_tables
from numeric.presentation.account import Account
from numeric.presentation.caveats import doubts, search_notes
from numeric.presentation.formats import number, score, values
from numeric.presentation.section import Line, Section, Table


def fit_html(fit: Fit) -> str:
    """The estimates, and what must be known before trusting them."""
    rows = [
        (name, number(value), "fixed" if name in fit.fixed else number(fit.standard_errors[name], 3))
        for name, value in fit.estimates.items()
    ]
    details = [
        ("Data", fit_tables.census(fit.data)),
        ("Log-likelihood", f"{fit.loglik:.5f}; AICc {score(fit.aicc)}, BIC {score(fit.bic)}"),
    ]
    if fit.covariates:
        details.append(("Estimates at", values(fit.central_levels)))
    table = Table((f"{fit.model.name} ({fit.status})", "estimate", "standard error"), rows)
    return _shown([Section("", [*doubts(fit), *search_notes(fit)], table, details=details)])


def summary_html(summary: Summary) -> str:
    """What `derive fit` tells, but for the advice on burn-in."""
    account, leading = Account(summary), summary.leading
    sentences = [*account.doubts, *account.findings, *account.caveats]
    first = Section("", sentences, fit_tables.estimates(leading), details=fit_tables.details(leading))
    return _shown([first, *account.evidence])


def _shown(sections: Iterable[Section]) -> str:
    """The classes keep MathJax from reading a user's dollar signs as mathematics."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(map(_section, sections))}</div>'


def _section(section: Section) -> str:
    title = _each("h4", [section.title] if section.title else [])
    tables = "".join(_table(table) for table in (section.table, *section.more_tables) if table)
    return title + _each("p", section.sentences) + tables + _each("p", section.notes) + _details(section.details)


def _table(table: Table) -> str:
    rows = "".join(f"<tr>{_each('th', row[:1])}{_each('td', row[1:])}</tr>" for row in table.rows)
    return f"<table><thead><tr>{_each('th', table.headings)}</tr></thead><tbody>{rows}</tbody></table>"


def _details(lines: Sequence[Line]) -> str:
    return "".join(f"<div>{_each('b', [label])}: {escape(text)}</div>" for label, text in lines)


def _each(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)
