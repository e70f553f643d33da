"""One self-contained HTML page of verdicts."""

import base64
import io
import itertools
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib import rc_context
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import math_to_image

from derive.claims.files import Judged
from derive.claims.language import Reader
from derive.claims.reading import links, read_claim
from derive.claims.report.typesetting import ClaimTypesetter
from derive.claims.subject import Subject, without_signs
from derive.claims.verdict import Verdict, tally
from derive.notation import printing
from derive.writeup.document import printable
from numeric.errors import InputError
from numeric.files import write_atomically

_TYPE = FontProperties(size=14, math_fontfamily="cm")


@dataclass(frozen=True)
class _Entry:
    """`claimed` and `right` are lines of type, each an SVG in base 64."""

    number: int
    verdict: Verdict
    claimed: list[str]
    right: list[str]


@dataclass(frozen=True)
class _Law:
    name: str
    form: str
    typed: str
    typeset: list[str]
    ranges: str
    entries: list[_Entry]


def write_report(path: Path, claims: Sequence[Judged]) -> None:
    numbered = itertools.groupby(enumerate(claims, 1), key=lambda pair: pair[1].verdict.model)
    laws = [_law(list(group)) for _, group in numbered]
    templates = Environment(
        loader=PackageLoader("derive.claims.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["printable"] = printable
    page = templates.get_template("page.html")
    text = page.render(laws=laws, tally=tally([one.verdict for one in claims]), version=version("byparts"))
    write_atomically({path: text.encode(errors="backslashreplace")})


def _law(claims: Sequence[tuple[int, Judged]]) -> _Law:
    subject = claims[0][1].subject
    d, form = subject.d, "pmf" if subject.d.parent.discrete else "pdf"
    typeset = _set_in_type(lambda: [f"f(t) = {ClaimTypesetter(subject).formula(without_signs(d.pdf))}"])
    ranges = [f"t from {printing.text(d.support[0])} to {printing.text(d.support[1])}"]
    for name, variable in subject.variables.items():
        ranges.append(f"{name} {'a whole number in' if name in subject.counts else 'in'} {variable.span}")
    return _Law(d.name, form, printing.text(d.pdf), typeset, "; ".join(ranges), [_entry(*pair) for pair in claims])


def _entry(number: int, one: Judged) -> _Entry:
    verdict, subject = one.verdict, one.subject
    claimed = _set_in_type(lambda: _lines_of(verdict.claim, subject))
    if verdict or not verdict.right:
        return _Entry(number, verdict, claimed, [])
    right = _set_in_type(
        lambda: [ClaimTypesetter(subject).formula(Reader(subject).formula(_as_claimed(verdict.right)))]
    )
    return _Entry(number, verdict, claimed, right)


def _as_claimed(derived: str) -> str:
    """A derived formula has SymPy's way to write an integral or a sum."""
    unbracketed = re.sub(r", \((\w+, [^,()]+, [^,()]+)\)\)", r", \1)", derived)
    return re.sub(r"\b(Integral|Sum|Product)\(", lambda call: call[0].lower(), unbracketed)


def _lines_of(claim: str, subject: Subject) -> list[str]:
    typesetter = ClaimTypesetter(subject)
    statements = [read_claim(link, subject) for link in links(claim, subject)]
    return [*map(typesetter.assertion, statements), *filter(None, [typesetter.conditions(statements[0])])]


def _set_in_type(lines: Callable[[], list[str]]) -> list[str]:
    """Nothing, where it cannot be read or set. The page has each formula as text too."""
    with suppress(InputError, ValueError, RecursionError):
        return [_picture(line) for line in lines()]
    return []


def _picture(latex: str) -> str:
    in_mathtext = latex.replace(r"\limits", "").replace(r"\frac", r"\dfrac")
    drawing = io.BytesIO()
    with rc_context({"svg.fonttype": "path", "text.usetex": False}):  # whatever the user's own settings are
        math_to_image(f"${in_mathtext}$", drawing, _TYPE, format="svg")
    return base64.b64encode(drawing.getvalue()).decode()
