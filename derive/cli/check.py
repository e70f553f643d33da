"""`derive check PARENT --claim ...`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from derive.cli.generate import Parent, Request, by_name
from derive.cli.options import Repeated, Switch
from derive.cli.terminal import console, print_json, progress
from numeric.errors import InputError

if TYPE_CHECKING:
    from derive.claims.verdict import Verdict


def check(
    parent: Parent = None,
    /,
    *,
    claim: Annotated[tuple[str, ...], Parameter(negative=(), show_default=False)] = (),
    let: Repeated = (),
    fix: Repeated = (),
    json: Switch = False,
    request: Request = Request(),  # noqa: B008
) -> int:
    """Judge a claim about a law: proved, checked, false or undecided.

    ```
    derive check weibull --claim "mean = scale*gamma(1 + 1/shape)/(1 + xi)"
    derive check weibull --by none --claim "hazard = a*b*t^(b - 1)" --let "a=scale^-shape" --let b=shape
    derive check weibull --claim "hazard is bathtub if shape > 1, xi > 1"
    derive check my.toml
    ```

    Parameters
    ----------
    claim
        `QUANTITY = FORMULA`, an inequality, a limit or a shape, with any condition after `if`. The quantities are the
        `pdf`, `cdf`, `survival`, `hazard`, `cumhazard` and `mrl` in t; the `mean`, `median`, `mode`, `variance`,
        `skewness`, `kurtosis` and `entropy`; `moment(n)`, `quantile(q)` and `mgf(s)`. May be repeated. By default,
        the `claims` in a TOML file.
    let
        What a paper's letter stands for, as in `alpha=1/scale`. May be repeated.
    fix
        Hold a parameter at a number, for a special case, as in `shape=1`. May be repeated.
    json
        Print one JSON document: the verdict, or a list of them for several claims or a file's.
    """
    if not claim and not (parent and parent.lower().endswith(".toml")):
        raise InputError('give a --claim, such as "mean = scale", or a TOML file that has claims in it.')

    from derive.claims import files, judge

    keywords = {"let": by_name(let, "let"), "fix": by_name(fix, "fix"), **request.keywords()}
    with progress("Checking"):
        if claim:
            verdicts = [judge.check(parent, claim=one, **keywords) for one in claim]
        else:
            verdicts = files.check_file(str(parent), **keywords)
    if json:
        print_json(asdict(verdicts[0]) if len(claim) == 1 else [asdict(verdict) for verdict in verdicts])
    else:
        for verdict in verdicts:
            console().print("\n  ".join(_lines(verdict, with_claim=len(claim) != 1)), soft_wrap=True)
    return 0 if all(verdicts) else 1


def _lines(verdict: "Verdict", with_claim: bool) -> list[str]:
    lines = [f"{verdict.status}: the {verdict.quantity} of {verdict.model}"]
    if with_claim:
        lines.append(f"Claim: {verdict.claim}")
    lines.append(f"{verdict.detail}.")
    if verdict.status != "false" and verdict.points:
        lines.append(f"Tried: {verdict.region}.")
    if verdict.letters:
        lines.append(f"Read with {', '.join(f'{name} = {e}' for name, e in verdict.letters.items())}.")
    if verdict.factor:
        lines.append(f"The claim is the right formula times the factor {verdict.factor}")
    if verdict.right and not verdict:
        lines.append(f"The right formula is {verdict.right}")
    return lines
