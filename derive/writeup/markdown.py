"""A report as Markdown, with its mathematics in LaTeX."""

import html
import re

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
    printable,
)


def markdown(document: Document) -> str:
    return "\n\n".join([f"# {_span(document.title)}", *map(_block, document.blocks)]) + "\n"


def _block(block: Block) -> str:
    match block:
        case Heading(text):
            return f"## {text}"
        case Paragraph(spans):
            return _line(spans)
        case Equation(left, terms):
            return f"$$ {left} = {' '.join(terms)} $$"
        case Bullets(items):
            return "\n".join(f"- {_line(item)}" for item in items)
        case Table(titles, rows):
            head, *body = (f"| {' | '.join(map(_span, cells))} |" for cells in (titles, *rows))
            return "\n".join([head, "|---" * len(titles) + "|", *body])


def _line(spans: Line) -> str:
    return "".join(map(_span, spans))


def _span(span: Span) -> str:
    match span:
        case Math(latex):
            return f"${latex}$"
        case Code(text):
            return f"`{text}`"
    return html.escape(re.sub(r"[\\`*_\[\]|$#!~]", r"\\\g<0>", printable(span)), quote=False)
