"""A report as a whole LaTeX document. It is in ASCII, and needs only the packages of a basic TeX installation."""

import re
from collections.abc import Sequence

from derive.writeup.document import (
    Block,
    Bullets,
    Code,
    Document,
    Equation,
    Heading,
    Line,
    Math,
    Paragraph,
    Span,
    Table,
)
from numeric.presentation.tex_text import tex_text

PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath, array, graphicx}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6em}
\setlength{\emergencystretch}{3em}
% A formula that is wider than the page, and has nowhere to break, is shrunk.
\newsavebox{\formula}
\newcommand{\fitted}[1]{\sbox{\formula}{$\displaystyle #1$}%
  \ifdim\wd\formula>\linewidth \resizebox{\linewidth}{!}{\usebox{\formula}}\else \usebox{\formula}\fi}
\date{}
\author{}"""

LINE_WIDTH = 60  # in characters that can be seen: about what a displayed line holds
LONG_CELL = 24  # characters: a column with a longer cell is set as paragraphs
PARAGRAPHS_WIDTH = 0.8  # of the line, for all such columns together


def tex_document(document: Document) -> str:
    opening = [PREAMBLE, rf"\title{{{_span(document.title)}}}", "\\begin{document}\n\\maketitle"]
    return "\n\n".join([*opening, *map(_block, document.blocks), r"\end{document}"]) + "\n"


def _block(block: Block) -> str:
    match block:
        case Heading(text):
            return rf"\section{{{text}}}"
        case Paragraph(spans):
            return _line(spans)
        case Equation(left, terms):
            return _equation(left, terms)
        case Bullets(items):
            return _environment("itemize", [rf"\item {_line(item)}" for item in items])
        case Table(titles, rows):
            return _table(titles, rows)


def _environment(name: str, lines: Sequence[str], argument: str = "") -> str:
    return "\n".join([rf"\begin{{{name}}}{argument}", *lines, rf"\end{{{name}}}"])


def _equation(left: str, terms: Sequence[str]) -> str:
    lines = [terms[0]]
    for term in terms[1:]:
        if _width(lines[-1]) + _width(term) > LINE_WIDTH:
            lines.append(term)
        else:
            lines[-1] += f" {term}"
    if len(lines) == 1:
        return rf"\[ \fitted{{{left} = {lines[0]}}} \]"
    aligned = _environment("aligned", [f"{left} ={{}} & " + " \\\\\n  & ".join(lines)])
    return rf"\[ \fitted{{{aligned}}} \]"


def _width(latex: str) -> int:
    """Roughly, with a command as one character."""
    unseen = r"\\left|\\right|\\frac|\\,|[\s{}^_]"
    return len(re.sub(r"\\[A-Za-z]+", "x", re.sub(unseen, "", latex)))


def _table(titles: Sequence[str], rows: Sequence[Sequence[Span]]) -> str:
    columns = zip(titles, *rows, strict=True)
    is_long = [any(isinstance(cell, str) and len(cell) > LONG_CELL for cell in column) for column in columns]
    width = PARAGRAPHS_WIDTH / max(1, sum(is_long))
    layout = "".join(
        rf">{{\raggedright\arraybackslash}}p{{{width:.2f}\linewidth}}" if long else "l" for long in is_long
    )
    head, *body = (" & ".join(map(_span, cells)) + r" \\" for cells in (titles, *rows))
    table = _environment("tabular", [r"\hline", head, r"\hline", *body, r"\hline"], f"{{{layout}}}")
    return _environment("center", [r"\small", table])


def _line(spans: Line) -> str:
    return "".join(map(_span, spans))


def _span(span: Span) -> str:
    match span:
        case Math(latex):
            return f"${latex}$"
        case Code(text):
            return rf"\texttt{{{_span(text)}}}"
    return tex_text(span)
