"""`derive check PARENT --claim ...`."""

from dataclasses import asdict
from typing import Annotated

from cyclopts import Parameter

from derive.cli.generate import Parent, Request, by_name
from derive.cli.options import Repeated, Switch
from derive.cli.terminal import console, print_json, progress


def check(
    parent: Parent = None,
    /,
    *,
    claim: Annotated[tuple[str, ...], Parameter(negative=())],
    let: Repeated = (),
    fix: Repeated = (),
    json: Switch = False,
    request: Request = Request(),  # noqa: B008
) -> int:
    """Judge a formula against the derivation: proved, checked or false.

    ```
    derive check weibull --claim "mean = scale*gamma(1 + 1/shape)/(1 + xi)"
    derive check weibull --by none --claim "hazard = a*b*t^(b - 1)" --let "a=scale^-shape" --let b=shape
    ```

    Parameters
    ----------
    claim
        `QUANTITY = FORMULA`, for the `pdf`, `cdf`, `survival`, `hazard`, `cumhazard` or `mrl` in t, the `mean`,
        `median` or `variance`, `moment(n)` or `quantile(q)`. May be repeated.
    let
        What a paper's letter stands for, as in `alpha=1/scale`. May be repeated.
    fix
        Hold a parameter at a number, for a special case, as in `shape=1`. May be repeated.
    json
        Print one JSON document: the verdict, or a list of them for several claims.
    """
    from derive.claims import judge as claims

    with progress("Checking"):
        verdicts = [
            claims.check(parent, claim=one, let=by_name(let, "let"), fix=by_name(fix, "fix"), **request.keywords())
            for one in claim
        ]
    if json:
        print_json(asdict(verdicts[0]) if len(verdicts) == 1 else [asdict(verdict) for verdict in verdicts])
    for verdict in () if json else verdicts:
        lines = [f"{verdict.status}: the {verdict.quantity} of {verdict.model}", f"{verdict.detail}."]
        if verdict.letters:
            lines.append(f"Read with {', '.join(f'{name} = {e}' for name, e in verdict.letters.items())}.")
        if verdict.factor:
            lines.append(f"The claim is the right formula times the factor {verdict.factor}")
        if not verdict:
            lines.append(f"The right formula is {verdict.right}")
        console().print("\n  ".join(lines), soft_wrap=True)
    return 0 if all(verdicts) else 1
