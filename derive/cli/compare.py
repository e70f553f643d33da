"""`derive compare FILE`."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Parameter

from derive.cli.lifedata import (
    FileOptions,
    Source,
    StressOptions,
    WorkerOptions,
    printable,
    read_source,
    show_reading,
)
from derive.cli.options import Switch
from derive.cli.terminal import console, print_json, progress
from numeric.errors import InputError, NoAnswerError

if TYPE_CHECKING:
    from numeric import Covariate, LifeData

_PARENTS = "exponential", "weibull", "gamma", "lognormal"
_DEFAULT = (*_PARENTS, *(f"lambda-{parent}" for parent in _PARENTS), "generalized-gamma")
_SAME = 1e-3  # in log-likelihood: the last digit shown


def compare(
    file: Source,
    /,
    *,
    model: Annotated[
        tuple[str, ...], Parameter(alias="--models", negative=(), show_default=False, consume_multiple=True)
    ] = (),
    json: Switch = False,
    stress: StressOptions = StressOptions(),  # noqa: B008
    reading: FileOptions = FileOptions(),  # noqa: B008
    workers: WorkerOptions = WorkerOptions(),  # noqa: B008
) -> int:
    """Fit several models to the same data, and rank them by AICc.

    ```
    derive compare electrical
    derive compare failures.csv --model weibull lambda-weibull weibull-mixture
    ```

    Parameters
    ----------
    file
        A text file or workbook, `-` for standard input, or the name of a bundled data set.
    model
        Names or module paths. By default: exponential, weibull, gamma, lognormal, their descendants and
        generalized-gamma, with defective-weibull when most units are still running.
    json
        Print one JSON document instead.
    """
    from numeric.inference.parallel import run_all
    from numeric.search.covariates import Design

    covariates = stress.covariates()
    read = read_source(file, reading, covariates)
    data = read.data
    Design.of(data, covariates)  # a bad covariate is one error, not one for each model
    names = list(dict.fromkeys(model or (*_DEFAULT, *["defective-weibull"] * (2 * data.failures < data.units))))
    with progress("Fitting") as advance:
        task = partial(_try_model, data, covariates)
        rows = run_all(task, names, jobs=workers.jobs, scheduler=workers.scheduler, progress=advance)
    ranked = sorted((row for row in rows if "error" not in row), key=lambda row: (row["aicc"], row["bic"]))
    failed = [row for row in rows if "error" in row]
    bad_input = [row.pop("bad_input") for row in failed]
    if not ranked:
        reasons = "\n".join(f"{row['model']}: {row['error']}" for row in {row["error"]: row for row in failed}.values())
        raise (InputError if all(bad_input) else NoAnswerError)(f"no model could be fitted.\n{reasons}")
    for row in ranked:
        row["delta_aicc"] = row["aicc"] - ranked[0]["aicc"]
    headline, *notes = _notes(ranked)
    caveats = [*read.caveats, *_limits(ranked)]
    if json:
        facts = {"units": data.units, "failures": data.failures, "source": read.source, "reading": read.notes}
        print_json({"models": ranked, "failed": failed, "notes": [headline, *notes], "caveats": caveats, **facts})
    else:
        notes += [f"{row['model']} could not be fitted: {row['error']}" for row in failed]
        _show(ranked, headline, caveats, notes)
        show_reading(read)
    return 0


def _try_model(data: "LifeData", covariates: "Sequence[Covariate]", name: str) -> dict[str, Any]:
    import numeric
    from derive import models

    try:
        fit = numeric.fit(models.load(name), data, covariates=covariates)
    except Exception as fault:  # whatever goes wrong with one model must not stop the rest
        expected = isinstance(fault, InputError | NoAnswerError)
        reason = str(fault) if expected else f"{type(fault).__name__}: {fault}"
        return {"model": name, "error": reason, "bad_input": isinstance(fault, InputError)}
    return {
        "model": fit.model.name,
        "status": fit.status,
        "parameters": fit.free_parameters,
        "loglik": fit.loglik,
        "aicc": fit.aicc,
        "bic": fit.bic,
        "estimates": fit.estimates,
        "gain": fit.gain_in_mean if fit.supports_gain else None,
        "discrete": fit.model.discrete,
        "warnings": fit.warnings,
    }


def _notes(ranked: list[dict[str, Any]]) -> list[str]:
    best, close = ranked[0], [row["model"] for row in ranked[1:] if row["delta_aicc"] < 2]
    if best["aicc"] == float("inf"):
        notes = ["There are too few units for AICc, so the models are in order of BIC."]
    elif close:
        notes = [
            f"{best['model']} ranks first, but the data can hardly tell it from {', '.join(close)} (within 2 of AICc)."
        ]
    else:
        notes = [f"{best['model']} ranks first."]
    if len({row["discrete"] for row in ranked}) > 1:
        notes.append("Discrete and continuous likelihoods compare only where the density changes little in one cycle.")
    return notes + [f"{row['model']}: {warning}" for row in ranked for warning in row["warnings"]]


def _limits(ranked: list[dict[str, Any]]) -> list[str]:
    """What it means that models at or near the top have no ordinary best fit."""
    limits = [row for row in ranked if row["status"] == "limit" and not row["delta_aicc"] >= 2]
    if not limits:
        return []
    caveats = [
        f"The best fit of {', '.join(row['model'] for row in limits)} is a limit, in which a parameter runs to 0 or "
        "infinity. Such a law is seldom real, and AICc is only a rough guide to it. `derive fit --model` describes it."
    ]
    tied = [row["model"] for row in limits if abs(row["loglik"] - limits[0]["loglik"]) < _SAME]
    if len(tied) > 1:
        caveats.append(
            f"{', '.join(tied)} reach the same likelihood, as models do that become the same law in the limit. "
            "Count them as one answer, not as several that agree."
        )
    return caveats


def _show(ranked: list[dict[str, Any]], headline: str, caveats: list[str], notes: list[str]) -> None:
    from rich import box
    from rich.table import Table

    from numeric.presentation.fit_wording import STATUSES, percent

    out = console()
    out.print(printable(headline), style="bold", soft_wrap=not out.is_terminal)
    for line in caveats:
        out.print(f"- {printable(line)}", soft_wrap=not out.is_terminal)
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for heading in ("model", "AICc", "behind", "BIC", "loglik", "k", "gain", "status"):
        table.add_column(heading, justify="left" if heading in ("model", "status") else "right", overflow="fold")
    for row in ranked:
        scores = [f"{row[key]:.2f}" if abs(row[key]) < float("inf") else "-" for key in ("aicc", "delta_aicc", "bic")]
        gain = "" if row["gain"] is None else percent(row["gain"])
        table.add_row(
            printable(row["model"]), *scores, f"{row['loglik']:.3f}", str(row["parameters"]), gain, row["status"]
        )
    out.print(table)
    key = "; ".join(f"{status}: {STATUSES[status]}" for status in dict.fromkeys(row["status"] for row in ranked))
    for line in [*notes, f"A lower AICc is better, and k counts the parameters. Status {key}."]:
        out.print(f"- {printable(line)}", soft_wrap=not out.is_terminal)
