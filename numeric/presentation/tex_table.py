"""A table as a LaTeX document. It compiles as it is, and its `table` environment can be pasted into a paper."""

import re
from collections.abc import Sequence

from numeric.presentation.section import Table
from numeric.presentation.tex_text import tex_text

_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern}
\usepackage[margin=20mm]{geometry}
\usepackage{graphicx}
\pagestyle{empty}"""

_SHRINK_TO_FIT = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}"
_ROWS_ON_A_PAGE = 45
_POWER_OF_TEN = re.compile(r"(?<=\d)e\+?(-?)0*(\d+)")
_MINUS = re.compile(r"(?<![\w-])-(?=\d)")


def tex_table(table: Table, caption: str, notes: Sequence[str] = ()) -> str:
    """Every cell, the caption and the notes are plain text. A long table goes on in further ones."""
    parts = []
    for start in range(0, len(table.rows) or 1, _ROWS_ON_A_PAGE):
        end = start + _ROWS_ON_A_PAGE
        title = f"{caption} (continued)" if start else caption
        parts += _float(table, table.rows[start:end], title, notes if end >= len(table.rows) else ())
    return "\n".join([_PREAMBLE, r"\begin{document}", *parts, r"\end{document}"]) + "\n"


def _float(table: Table, rows: Sequence[Sequence[str]], caption: str, notes: Sequence[str]) -> list[str]:
    is_words = [index == 0 or heading in table.words for index, heading in enumerate(table.headings)]
    layout = "".join("l" if words else "r" for words in is_words)
    body = [[tex_text(c) if words else _figure(c) for c, words in zip(row, is_words, strict=True)] for row in rows]
    return [
        r"\begin{table}[htp]",
        r"\centering",
        rf"\caption{{{tex_text(caption)}}}",
        r"\medskip",
        _SHRINK_TO_FIT + "{%",
        rf"\begin{{tabular}}{{{layout}}}",
        r"\hline",
        _row([tex_text(heading) for heading in table.headings]),
        r"\hline",
        *map(_row, body),
        r"\hline",
        r"\end{tabular}}",
        *(rf"\par\smallskip{{\footnotesize\raggedright {tex_text(note)}\par}}" for note in notes),
        r"\end{table}",
    ]


def _row(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _figure(text: str) -> str:
    """With a true minus sign, and a power of ten for an exponent."""
    signed = tex_text(_MINUS.sub("−", text))
    return _POWER_OF_TEN.sub(r"$\\times 10^{\1\2}$", signed)
