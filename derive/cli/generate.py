"""`derive PARENT`."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

from derive.cli.options import Repeated, Switch
from derive.cli.terminal import console, print_json, progress
from numeric.errors import InputError

HELP = """Derive a lifetime distribution by parts, verify it, and write a fast NumPy module for it.

```
derive weibull
derive weibull --by cdf-power --out models
derive --hazard "(c + a*exp(t/scale))/scale" --name makeham
derive "series(weibull, exponential)" --name wear-and-shock
derive "kumaraswamy(weibull)" --name kw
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
    pmf
        Type a discrete parent by the probability of t, on 1, 2, ... unless the support starts elsewhere.
    generator
        Apply a generator to the parent: a formula in its cdf G, as in `1 - (1 - G^a)^b`, a name, or a TOML file.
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
    pmf: Formula = None
    generator: Formula = None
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
    """The values of a repeated flag such as `--range p=(0,1)`."""
    values: dict[str, str] = {}
    for text in texts:
        name, sign, value = text.partition("=")
        if not sign or name.strip() in values:
            raise InputError(f"give --{flag} as NAME=VALUE, once for each name.")
        values[name.strip()] = value
    return values


def generate(
    parent: Parent = None,
    /,
    *,
    out: Annotated[Path, Parameter(help="The folder for the module and its report.")] = Path("generated"),
    tex: Annotated[Switch, Parameter(help="Write the report as a LaTeX document too.")] = False,
    json: Annotated[Switch, Parameter(help="Print one JSON document.")] = False,
    request: Request = Request(),
) -> None:
    if parent is None and request == Request():
        raise InputError("name a parent, as in `derive weibull`. `derive list` shows them, and --help shows the rest.")
    from derive.derivation import verified
    from derive.laws import names
    from derive.laws.request import descendant_of
    from derive.theorems.conditions import proved
    from derive.writeup import results, terminal

    descendant = descendant_of(parent, **request.keywords())
    with progress(f"Verifying {descendant.name}") as advance:
        derivation = verified(descendant, advance)
    path = out / f"{names.module_name(derivation.name)}.py"
    if json:
        document = {
            "model": derivation.name,
            "module": str(path),
            "report": str(path.with_suffix(".md")),
            **({"tex": str(path.with_suffix(".tex"))} if tex else {}),
            "read_as": results.as_read(descendant),
            "formulas": derivation.formulas,
            "hazard_shapes": {name: row.text for name, row in proved(derivation._shapes).items()},
            "checks": [asdict(check) for check in derivation.checks],
        }
        derivation.write(out, tex=tex)
        print_json(document)
        return
    screen = console()
    with screen.capture() as account:  # so that nothing is written if it cannot be told
        terminal.show(screen, descendant, derivation._shapes, derivation.checks, path, tex)
    derivation.write(out, tex=tex)
    print(account.get(), end="")
