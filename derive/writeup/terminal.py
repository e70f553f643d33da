"""What a run prints."""

from collections.abc import Sequence
from pathlib import Path

from rich.console import Console
from rich.table import Table

from derive.laws.descendant import Descendant
from derive.notation.parameters import Parameter
from derive.theorems.conditions import Row
from derive.verification.formula_checks import Check
from derive.writeup import shapes
from derive.writeup.results import as_read, main_formulas

# Values for the example, in order of preference. A shape of 1 would hide what it does.
ORDINARY_SHAPES = (2.0, 1.0, 0.5)
ORDINARY_OTHERS = (0.5, 1.0, 2.0)


def show(
    screen: Console, d: Descendant, table: Sequence[Row], checks: Sequence[Check], module: Path, tex: bool
) -> None:
    screen.print(f"{d.name}\n", style="bold")
    for title, formula in main_formulas(d).items():
        screen.print(f"  {title} = {formula}", soft_wrap=True)
    for line in shapes.lines(table):
        screen.print(f"  {line}", soft_wrap=True)
    screen.print()
    if as_read(d):
        screen.print(f"  {echo(d)}", soft_wrap=True)
    screen.print(f"  {_parameters(d)}", soft_wrap=True)
    statuses = Table(box=None, show_header=False, padding=(0, 0, 0, 2))
    for check in checks:
        statuses.add_row(check.status, check.name, check.detail)
    screen.print("", statuses, "", sep="\n")
    reports = " and ".join(str(module.with_suffix(suffix)) for suffix in ([".md", ".tex"] if tex else [".md"]))
    screen.print(f"Wrote {module}, and the derivation in {reports}. To use it:\n", soft_wrap=True)
    screen.print(f"  {_import(module)}\n  {_example(d, module)}", soft_wrap=True)


def echo(d: Descendant) -> str:
    return "Read as: " + "; ".join(f"{title} = {formula}" for title, formula in as_read(d).items())


def _parameters(d: Descendant) -> str:
    names = [one.name for one in d.parameters]
    ranges = {one.name: f" in {one.span}" for one in d.parent.parameters if one.span != Parameter("").span}
    sentences = [f"Parameters: {', '.join(name + ranges.get(name, '') for name in names) or 'none'}"]
    sentences += [f"{name} is one name; a product is {name[0]}*t" for name in names if name[1:] == "t"]
    return ". ".join(sentences)


def _import(module: Path) -> str:
    folders = module.parent.parts
    if not folders:
        return f"import {module.stem}"
    if all(folder.isidentifier() for folder in folders):
        return f"from {'.'.join(folders)} import {module.stem}"
    return f"import sys; sys.path.append({str(module.parent)!r}); import {module.stem}"


def _example(d: Descendant, module: Path) -> str:
    values = d.parent.ordered({one.symbol: _ordinary(one) for one in d.parameters if one.name != "scale"})
    arguments = ["[1, 2]", *(f"{symbol}={value:g}" for symbol, value in values.items())]
    return f"{module.stem}.sf({', '.join(arguments)})"


def _ordinary(parameter: Parameter) -> float:
    """A round value in the typical range."""
    low, high = parameter.typical
    middle = parameter.at(0.5)
    preferred = ORDINARY_SHAPES if parameter.role in ("shape", "scale") else ORDINARY_OTHERS
    candidates = (*preferred, float(f"{middle:.1g}"), float(f"{middle:.2g}"))
    return next((value for value in candidates if low < value < high), middle)
