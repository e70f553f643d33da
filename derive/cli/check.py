"""`derive check PARENT --claim ...`."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from derive.cli.generate import Parent, Request, by_name
from derive.cli.options import Repeated, Switch
from derive.cli.terminal import BAD_INPUT, NO_ANSWER, console, print_json, progress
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
    free: Repeated = (),
    report: Path | None = None,
    json: Switch = False,
    request: Request = Request(),  # noqa: B008
) -> int:
    """Judge a claim about a law: proved, checked, false or undecided.

    ```
    derive check weibull --claim "mean = scale*gamma(1 + 1/shape)/(1 + xi)"
    derive check weibull --by none --claim "hazard = a*b*t^(b - 1)" --let "a=scale^-shape" --let b=shape
    derive check weibull --claim "hazard is bathtub if shape > 1, xi > 1"
    derive check weibull --by none --claim "integral(survival(x)^n, x, 0, inf) = mean/n^(1/shape)" --free n=1..30
    derive check paper.toml --report verdicts.html
    ```

    Parameters
    ----------
    claim
        `QUANTITY = FORMULA`, an inequality, a limit or a shape, with any condition after `if`. The quantities are the
        `pdf`, `cdf`, `survival`, `hazard`, `cumhazard` and `mrl` in t; the `mean`, `median`, `mode`, `variance`,
        `skewness`, `kurtosis` and `entropy`; `moment(n)`, `quantile(q)` and `mgf(s)`. May be repeated. By default,
        the `claims` in a TOML file.
    let
        What a paper's letter stands for, as in `alpha=1/scale` or `mu=mean`. May be repeated.
    fix
        Hold a parameter at a number, for a special case, as in `shape=1`. May be repeated.
    free
        A variable of the claim's own, and its range: `r=(1,inf)`, or `n=1..30` for whole numbers. May be repeated.
    report
        Write the verdicts to this file, as an HTML page for a paper's authors.
    json
        Print one JSON document: the verdict, or a list of them for several claims or a file's.
    """
    if not claim and not (parent and parent.lower().endswith(".toml")):
        raise InputError('give a --claim, such as "mean = scale", or a TOML file that has claims in it.')
    if report and parent and report.resolve() == Path(parent).resolve():
        raise InputError(f"the report would overwrite {parent}. Give it another name, such as verdicts.html.")

    from derive.claims import files
    from derive.claims.verdict import tally
    from derive.laws.request import descendant_of

    letters = files.Letters(by_name(let, "let"), by_name(fix, "fix"), by_name(free, "free"))
    with progress("Checking"):
        if claim:
            d = descendant_of(parent, **request.keywords())
            judged = [files.judged(d, one, letters) for one in claim]
        else:
            judged = list(files.judged_in_file(Path(str(parent)), letters, request.keywords()))
    verdicts = [one.verdict for one in judged]
    is_unread = any(verdict.status == "unread" for verdict in verdicts)
    if len(claim) == 1 and is_unread:
        raise InputError(_with_stop(verdicts[0].detail))

    if json:
        print_json(asdict(verdicts[0]) if len(claim) == 1 else [asdict(verdict) for verdict in verdicts])
    else:
        for verdict in verdicts:
            console().print("\n  ".join(map(_harmless, _lines(verdict, with_claim=len(claim) != 1))), soft_wrap=True)
        if len(claim) != 1:
            console().print(f"{tally(verdicts)}.")
    if report:
        from derive.claims.report.page import write_report

        write_report(report, judged)
    return BAD_INPUT if is_unread else 0 if all(verdicts) else NO_ANSWER


def _with_stop(detail: str) -> str:
    """Unless it ends with the pointer to a column."""
    return detail if detail.endswith(("^", ".", "?")) else f"{detail}."


def _harmless(line: str) -> str:
    return "".join(character if character.isprintable() else " " for character in line)


def _lines(verdict: "Verdict", with_claim: bool) -> list[str]:
    about = "a claim about" if verdict.status == "unread" else f"the {verdict.quantity} of"
    lines = [f"{verdict.status}: {about} {verdict.model}"]
    if with_claim:
        lines.append(f"Claim: {verdict.claim}")
    lines += _with_stop(verdict.detail).split("\n")
    if verdict.status != "false" and verdict.points:
        lines.append(f"Tried: {verdict.region}.")
    if verdict.letters:
        lines.append(f"Read with {', '.join(f'{name} = {e}' for name, e in verdict.letters.items())}.")
    if verdict.factor:
        lines.append(f"The claim is the right formula times the factor {verdict.factor}")
    if verdict.right and not verdict and f"proved that the {verdict.right}" not in verdict.detail:
        lines.append(f"The right formula is {verdict.right}")
    return lines
