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
from numeric.kernels.family import Known

# A scalar is array-like too, so the overloads overlap, as NumPy's own do.
PREAMBLE = """\
# mypy: disable-error-code="import-untyped, no-any-return, overload-overlap"
from __future__ import annotations"""


@dataclass(frozen=True)
class LawPlan:
    """The call that builds a law from the parameters other than the unit, and what a module has to know of it."""

    call: Call
    known: Known
    subject: str | None  # whose formulas a search may use: see `numeric.search.likelihood.formulas`
    may_have_poles: bool


def module_text(
    model: dict[str, Any],
    description: str,
    plan: LawPlan,
    unit: tuple[str, int] | None,
    baker: dict[str, Expr] | None = None,
) -> str:
    """A standalone module."""
    names = list(model["parameters"])
    inputs = [name for name in names if not unit or name != unit[0]]
    public = public_functions(names, model["discrete"], has_letters=bool(baker))
    text = f"The law{f' at {unit[0]} = 1' if unit else ''}. `_Family.ladder` picks the route from here to each value."
    laws = [function_text("_law", inputs, "_Law", text, plan.call)]
    if baker:
        laws.append(function_text("_letters", names, "dict[str, _Real]", "Baker's letters.", baker))

    docstring = description.replace("\\", "\\\\").replace('"', '\\"')
    head = [f'"""{docstring}\n"""', PREAMBLE, IMPORTS, _exports(["MODEL", *public]), _record(model)]
    sections = ["\n\n".join(head), *laws, *public.values(), KERNELS, _assembly(model, unit, plan)]
    return linked("\n\n\n".join(sections + _fitting_hook(unit, plan.subject)) + "\n")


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


def _assembly(model: Mapping[str, object], unit: tuple[str, int] | None, plan: LawPlan) -> str:
    """The last lines, which run kernels and so have to follow them."""
    family = "_DiscreteFamily" if model["discrete"] else "_ContinuousFamily"
    facts = {name: value for name, value in plan.known._asdict().items() if value != Known._field_defaults[name]}
    lines = ["_KNOWN = _Known(", *(f"{INDENT}{name}={value!r}," for name, value in facts.items()), ")"]
    near_pole = ", near_pole=_from_beside" if plan.may_have_poles else ""
    return "\n".join([*lines, f"_FAMILY = {family}(MODEL, _law, {unit!r}, _KNOWN{near_pole})"])


def _fitting_hook(unit: tuple[str, int] | None, subject: str | None) -> list[str]:
    """What the module offers a search, if anything. `numeric.search.likelihood.formulas` says what the keys mean."""
    if subject is None:
        return []
    entries = f"'version': 1, 'subject': {subject!r}, 'build': _law, 'unit': {unit!r}, 'tracked': _exact_input,"
    comment = "# Unchecked formulas for the search of a fit, which has its result confirmed by the functions above."
    return [f"{comment}\n_FITTING_HOOK = {{\n{INDENT}{entries}\n}}  # fmt: skip"]
