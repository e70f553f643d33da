"""The text of a generated module."""

import pprint
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from codegen.functions import Expr
from codegen.linker import IMPORTS, KERNELS, linked
from codegen.printer import INDENT, WIDTH, Call, function_text
from codegen.signatures import public_functions

# A scalar is array-like too, so the overloads overlap, as NumPy's own do.
PREAMBLE = """\
# mypy: disable-error-code="import-untyped, no-any-return, overload-overlap"
from __future__ import annotations"""


@dataclass(frozen=True)
class Shortcut:
    """The plan of the law in logarithms, and what the kernel `Together` has to know of it."""

    plan: Call
    most_points: int
    has_positive_pdf: bool
    has_smooth_parent: bool


def module_text(
    model: dict[str, Any],
    description: str,
    plan: Call,
    unit: tuple[str, int] | None,
    baker: dict[str, Expr] | None = None,
    shortcut: Shortcut | None = None,
    unrounded: Call | None = None,
) -> str:
    """A standalone module. `plan` builds the law from the parameters other than `unit`; see `Family`.

    `unrounded` builds the continuous law whose ceiling is the parent.
    """
    names = list(model["parameters"])
    inputs = [name for name in names if not unit or name != unit[0]]
    at_unit = f" at {unit[0]} = 1" if unit else ""
    public = public_functions(names, model["discrete"], has_letters=bool(baker))
    kind = "_Steps" if model["discrete"] else "_Law"
    laws = [function_text("_law", inputs, kind, f"The law{at_unit}, from formulas in which nothing cancels.", plan)]
    if shortcut:
        text = "The same law in logarithms, for gradients and for many sets of parameters at once."
        laws.append(function_text("_law_in_logs", inputs, "_LogLaw", text, shortcut.plan))
    if unrounded:
        text = "The continuous law whose ceiling is the parent, for a likelihood that does its own sums."
        laws.append(function_text("_unrounded_parent", names, "_LogLaw", text, unrounded))
    if baker:
        laws.append(function_text("_letters", names, "dict[str, _Real]", "Baker's letters.", baker))

    docstring = description.replace("\\", "\\\\").replace('"', '\\"')
    head = [f'"""{docstring}\n"""', PREAMBLE, IMPORTS, _exports(["MODEL", *public]), _record(model)]
    sections = ["\n\n".join(head), *laws, *public.values(), KERNELS, _assembly(model, unit, shortcut)]
    sections += _fitting_hook(model, unit, shortcut, unrounded)
    return linked("\n\n\n".join(sections) + "\n")


def _exports(names: list[str]) -> str:
    listed = " ".join(f'"{name}",' for name in sorted(names))
    lines = textwrap.fill(listed, WIDTH, initial_indent=INDENT, subsequent_indent=INDENT)
    return f"__all__ = [\n{lines}\n]  # fmt: skip"


def _record(model: Mapping[str, object]) -> str:
    """MODEL, with a line for each key and for each parameter."""

    def line(key: str, value: object, indent: str) -> str:
        if indent == INDENT and key == "parameters" and isinstance(value, dict) and value:
            entries = "".join(line(name, entry, indent + INDENT) for name, entry in value.items())
            return f"{indent}{key!r}: {{\n{entries}{indent}}},\n"
        return f"{indent}{key!r}: {pprint.pformat(value, width=10_000, sort_dicts=False)},\n"

    return f"MODEL: dict[str, Any] = {{\n{''.join(line(key, value, INDENT) for key, value in model.items())}}}"


def _assembly(model: Mapping[str, object], unit: tuple[str, int] | None, shortcut: Shortcut | None) -> str:
    """The last lines, which run kernels and so have to follow them."""
    family = "_DiscreteFamily" if model["discrete"] else "_ContinuousFamily"
    if not shortcut:
        return f"_FAMILY = {family}(MODEL, _law, {unit!r})"
    options = f"most_points={shortcut.most_points}, has_positive_pdf={shortcut.has_positive_pdf}"
    lines = [
        f"_TOGETHER = _Together(MODEL, _law_in_logs, {unit!r}, {options})",
        f"_FAMILY = {family}(MODEL, _law, {unit!r}, _TOGETHER)",
    ]
    return "\n".join(lines)


def _fitting_hook(
    model: Mapping[str, object], unit: tuple[str, int] | None, shortcut: Shortcut | None, unrounded: Call | None
) -> list[str]:
    """What the module offers a search, if anything. `numeric.search.likelihood.formulas` says what the keys mean."""
    build = "_law_in_logs"
    if unrounded:
        subject, build, unit = "unrounded parent", "_unrounded_parent", None
    elif shortcut and shortcut.has_smooth_parent:
        subject = "smooth parent"
    elif shortcut and model["construction"] in ("none", "power"):
        subject = "law" if model["construction"] == "none" else "parent with ends"
    else:
        return []
    entries = f"'version': 1, 'subject': {subject!r}, 'build': {build}, 'unit': {unit!r}, 'tracked': _exact_input,"
    comment = "# Unchecked formulas for the search of a fit, which has its result confirmed by the functions above."
    return [f"{comment}\n_FITTING_HOOK = {{\n{INDENT}{entries}\n}}  # fmt: skip"]
