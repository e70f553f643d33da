"""`derive PARENT`."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Parameter

from derive.cli.options import Repeated, Switch
from derive.cli.terminal import console, print_json, progress
from numeric.errors import InputError

if TYPE_CHECKING:
    from derive.derivation import Derivation

HELP = """Derive a lifetime distribution by parts, verify it, and write a fast NumPy module for it.

```
derive weibull
derive weibull --by cdf-power --out models
derive --hazard "(c + a*exp(t/scale))/scale" --name makeham
derive "series(weibull, exponential)" --name wear-and-shock
derive fit electrical
```
"""
Formula = Annotated[str | None, Parameter(allow_leading_hyphen=True)]
Parent = Annotated[
    str | None,
    Parameter(help="A name from `derive list`, a combination such as `series(weibull, gamma)`, or a TOML file."),
]


@Parameter(name="*", group="What to derive")
@dataclass(frozen=True, kw_only=True)
class Request:
    """A parent typed as a formula in t, and the construction.

    Parameters
    ----------
    survival
        Type the parent by its survival function, as in `exp(-(t/scale)^shape)`.
    cdf
        Type it by its distribution function.
    pdf
        Type it by its density.
    hazard
        Type it by its hazard.
    cumhazard
        Type it by its cumulative hazard.
    support
        The ends of a typed parent's support, as in `0, scale`. The default is `0, inf`.
    range
        A parameter's range, as in `p=(0,1)` or `mu=real`. The default is positive. May be repeated.
    typical
        The values to check a parameter at, as in `shape=0.5,8`. May be repeated.
    by
        The construction: `power` (the default), `cdf-power`, `survival-power`, or `none` for the parent itself.
    u
        Construct with this u, which rises from 0: a formula, or a parent's name for its cdf.
    v
        Construct with this v, which falls to 0: a formula, or a parent's name for its survival function.
    name
        The name of a typed or combined parent. With `--u` or `--v`, the name of the result.
    """

    survival: Formula = None
    cdf: Formula = None
    pdf: Formula = None
    hazard: Formula = None
    cumhazard: Formula = None
    support: Formula = None
    range: Repeated = ()
    typical: Repeated = ()
    by: str | None = None
    u: Formula = None
    v: Formula = None
    name: str | None = None

    def keywords(self) -> dict[str, Any]:
        """The same request as arguments of `derive.derive`."""
        given = asdict(self)
        ranges, typical = (by_name(given.pop(flag), flag) for flag in ("range", "typical"))
        return given | {"ranges": ranges, "typical": typical}


def by_name(texts: tuple[str, ...], flag: str) -> dict[str, str]:
    pairs = [text.partition("=") for text in texts]
    if not all(sign for _, sign, _ in pairs) or len({name.strip() for name, _, _ in pairs}) < len(pairs):
        raise InputError(f"give --{flag} as NAME=VALUE, once for each name.")
    return {name.strip(): value for name, _, value in pairs}


def generate(
    parent: Parent = None,
    /,
    *,
    out: Annotated[Path, Parameter(help="The folder for the module and its report.")] = Path("generated"),
    json: Annotated[Switch, Parameter(help="Print one JSON document.")] = False,
    request: Request = Request(),
) -> None:
    if parent is None and request == Request():
        raise InputError("name a parent, as in `derive weibull`. `derive list` shows them, and --help shows the rest.")
    from derive.derivation import verified
    from derive.laws.request import descendant_of

    descendant = descendant_of(parent, **request.keywords())
    with progress(f"Verifying {descendant.name}") as advance:
        derivation = verified(descendant, advance)
    path = derivation.write(out)
    if json:
        files = {"module": str(path), "report": str(path.with_suffix(".md"))}
        checks = [asdict(check) for check in derivation.checks]
        print_json({"model": derivation.name, **files, "formulas": derivation.formulas, "checks": checks})
    else:
        _show(derivation, path)


def _show(derivation: "Derivation", path: Path) -> None:
    from rich.table import Table

    screen = console()
    screen.print(f"{derivation.name}\n", style="bold")
    for title, formula in derivation.formulas.items():
        screen.print(f"  {title} = {formula}", soft_wrap=True)
    record = derivation.module.MODEL["parameters"]
    glued = [f". {name} is one name; a product is {name[0]}*t" for name in record if name[1:] == "t"]
    screen.print(f"\n  Parameters: {', '.join(record) or 'none'}{''.join(glued)}", soft_wrap=True)
    table = Table(box=None, show_header=False, padding=(0, 0, 0, 2))
    for check in derivation.checks:
        table.add_row(check.status, check.name, check.detail)
    screen.print("", table, "", sep="\n")
    values = "".join(f", {name}={sum(entry['typical']) / 2:.2g}" for name, entry in record.items() if name != "scale")
    folders = path.parent.parts
    if all(folder.isidentifier() for folder in folders):
        load = f"from {'.'.join(folders)} import {path.stem}" if folders else f"import {path.stem}"
    else:
        load = f"import sys; sys.path.append({str(path.parent)!r}); import {path.stem}"
    lines = [f"Wrote {path}, and the derivation in {path.with_suffix('.md')}. To use it:", ""]
    screen.print("\n".join([*lines, f"  {load}", f"  {path.stem}.sf([1, 2]{values})"]), soft_wrap=True)
