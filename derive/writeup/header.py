"""What a generated module says about itself: its docstring, and its MODEL record."""

import textwrap
from importlib.metadata import version

from derive.laws.descendant import Descendant
from derive.laws.parent import FORMS
from derive.notation.parameters import Span
from derive.notation.printing import text
from derive.verification.code_checks import MOMENT_TOLERANCE
from derive.writeup.results import main_formulas
from numeric.kernels.differences import GRADIENT_TOLERANCE

FORMAT = 1
WIDTH = 116  # with its quotes, a docstring's line then fits in 120 columns
INDENT = "    "
LIMITED = 'It proved inaccurate far outside those ranges, so beyond MODEL["trusted"] it raises ArithmeticError.'


def unit_of(d: Descendant) -> tuple[str, int] | None:
    """The parameter that only stretches time, with 1 if it is a scale or -1 if it is a rate."""
    base, power = d.unit.as_base_exp()
    return None if d.unit == 1 else (base.name, int(power))


def record(d: Descendant, trusted: dict[str, Span] | None = None) -> dict[str, object]:
    return {
        "format": FORMAT,
        "name": d.name,
        "parent": d.parent.name,
        "construction": d.by,
        "parameters": {one.name: one.record() for one in d.parameters},
        "increasing": d.parent.increasing,
        "exchangeable": d.parent.exchangeable,
        "support": [text(end) for end in d.support],
        "scale_family": unit_of(d) == ("scale", 1),
        "discrete": d.parent.discrete,
        "defective": d.parent.total != 1,
        **({"trusted": {name: list(span) for name, span in trusted.items()}} if trusted else {}),
    }


def docstring(d: Descendant, sets_checked: int, tolerance: float, is_limited: bool) -> str:
    is_descendant = d.survival != d.parent.survival
    given = (
        {f"the parent's {d.parent.form}": text(d.parent.formula)} if is_descendant and d.parent.form in FORMS else {}
    )
    formulas = [_wrapped(f"{title} = {formula}", INDENT) for title, formula in (given | main_formulas(d)).items()]
    parameters = [
        f"{INDENT}{one.name} in {one.span}, typically {one.typical[0]:g} to {one.typical[1]:g}" for one in d.parameters
    ]
    method = "sums" if d.parent.discrete else "quadrature"
    accuracy = (
        f"Checked against high-precision {method} of the parent, from tail to tail, at {sets_checked} sets of "
        f"parameters in their typical ranges: to {tolerance:.0e}, and {MOMENT_TOLERANCE:.0e} for moments and the mean "
        "residual life. An error is relative, divided by max(1, |ln value|). "
        f"The gradient is checked to {GRADIENT_TOLERANCE:.0e}, at one set."
    )
    paragraphs = [
        f"The {d.name} distribution.",
        _wrapped(d.summary),
        "\n".join(formulas),
        "Parameters are given by keyword, and broadcast against t and each other:",
        "\n".join(parameters),
        _wrapped(accuracy),
        _wrapped(LIMITED) if is_limited else "",
        f"It needs only NumPy and SciPy. byparts {version('byparts')} (MIT licence) generated it, by the command",
        INDENT + d.command,
    ]
    return "\n\n".join(paragraph for paragraph in paragraphs if paragraph)


def _wrapped(line: str, indent: str = "") -> str:
    return textwrap.fill(line, WIDTH, initial_indent=indent, subsequent_indent=indent * 2, break_long_words=False)
