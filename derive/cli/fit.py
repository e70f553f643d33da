"""`derive fit FILE`."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from derive.cli.ageing import BurnInOptions, show_section
from derive.cli.lifedata import (
    FileOptions,
    Source,
    StressOptions,
    WorkerOptions,
    assignments,
    printable,
    read_source,
    show_reading,
)
from derive.cli.options import Repeated, Switch, Whole
from derive.cli.terminal import ARGUMENTS, console, print_json, progress
from numeric.errors import InputError, NoAnswerError

if TYPE_CHECKING:
    from numeric.inference.summary import Summary
    from numeric.reading.reader import Reading


def fit(
    file: Source,
    /,
    *,
    model: str = "lambda-weibull",
    fix: Repeated = (),
    at: Annotated[tuple[float, ...], Parameter(negative=(), show_default=False)] = (),
    use: Repeated = (),
    level: float = 0.95,
    profile: Repeated = (),
    bootstrap: Whole = None,
    seed: Whole = None,
    report: Path | None = None,
    unit: str | None = None,
    json: Switch = False,
    burn_in: BurnInOptions = BurnInOptions(),  # noqa: B008
    stress: StressOptions = StressOptions(),  # noqa: B008
    reading: FileOptions = FileOptions(),  # noqa: B008
    workers: WorkerOptions = WorkerOptions(),  # noqa: B008
) -> int:
    """Fit failure data, and estimate how much longer the parts would last without the flawed ones.

    ```
    derive fit electrical
    derive fit failures.xlsx --at 5000 --bootstrap 1000 --seed 1 --report fit.html
    derive fit insulating_fluid --model weibull --inverse-power voltage_kv --use voltage_kv=20
    ```

    Parameters
    ----------
    file
        A text file or workbook, `-` for standard input, or the name of a bundled data set.
    model
        A model's name, or the path of a generated module.
    fix
        Hold a parameter, as in `shape=2`. May be repeated.
    at
        Give the reliability at this time. May be repeated.
    use
        The level of a stress in service, as in `volts=20`. Give one for each stress.
    level
        The confidence level of every interval.
    profile
        Give this parameter a profile-likelihood interval, as xi has.
    bootstrap
        Run the paper's three bootstraps, with this many resamples each.
    seed
        Make the bootstrap repeatable.
    report
        Also write one self-contained page, with plots, to this .html file.
    unit
        The name of the unit of time, as in `hours`.
    json
        Print one JSON document instead.
    """
    import numeric
    from derive import models
    from numeric.ageing.summary import advise_on_fit
    from numeric.inference.summary import check_request
    from numeric.presentation import fit_wording as wording
    from numeric.presentation.ageing_wording import on_fit

    check_request(level, at)
    goals = burn_in.goals()
    if report is not None and report.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"the report is a web page, so end its name with .html. It is {str(report)!r}.")
    if workers.scheduler and bootstrap is None:
        raise InputError("--scheduler runs the refits of a bootstrap. Give --bootstrap too.")
    fixed, use_level, covariates = assignments(fix, "--fix"), assignments(use, "--use"), stress.covariates()
    read = read_source(file, reading, covariates)
    try:
        with progress(f"Fitting {printable(model)}"):
            result = numeric.fit(models.load(model), read, fixed=fixed, covariates=covariates, use=use_level)
    except NoAnswerError:
        if not json:
            show_reading(read)  # a misread status column is one cause
        raise
    resampled = None
    if bootstrap is not None:
        with progress("Bootstrap") as advance:
            resampled = numeric.bootstrap(
                result, bootstrap, seed=seed, jobs=workers.jobs, scheduler=workers.scheduler, progress=advance
            )
    with progress("Intervals"):
        summary = numeric.summarise(result, level=level, times=at, profiled=profile, bootstrap=resampled)
    with progress("Burn-in"):
        advice, unit = advise_on_fit(summary, goals), unit or unit_of(read)
    if report is not None:
        from numeric.files import write_atomically
        from numeric.presentation.report.page import page

        with progress("Report"):
            command = shlex.join(["derive", *ARGUMENTS.get()])
            write_atomically({report: page(summary, advice, read, unit, command)})
    parts = on_fit(summary, advice, unit)
    sentences = [sentence for part in ("hazard", "burn_in", "goals", "caveats") for sentence in parts[part]]
    if json:
        words = {"findings": wording.findings(summary), "caveats": wording.caveats(summary)}
        ageing = {"ageing": advice.document() | {"findings": sentences}}
        print_json(summary.document() | words | ageing | {"source": read.source, "reading": read.notes})
        return 0
    _show(summary)
    show_reading(read)
    show_section("Ageing and burn-in", sentences)
    if report is not None:
        print(f"\nWrote {printable(str(report))}")
    return 0


def unit_of(read: "Reading") -> str | None:
    """The unit of time of a bundled data set."""
    from numeric.datasets import CREDITS

    return CREDITS[read.source].unit if read.source in CREDITS and not Path(read.source).is_file() else None


def _show(summary: "Summary") -> None:
    from rich import box
    from rich.table import Table

    from numeric.presentation import fit_wording as wording

    out = console()
    for sentence in wording.findings(summary):
        out.print(printable(sentence), style="bold", soft_wrap=not out.is_terminal)
    out.print()
    for caveat in wording.caveats(summary):
        out.print(f"- {printable(caveat)}", soft_wrap=not out.is_terminal)
    table = Table(f"{printable(summary.fit.model.name)} ({summary.fit.status})", box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in ("estimate", "standard error", f"{100 * summary.level:.6g}% interval"):
        table.add_column(heading, justify="right", overflow="fold")
    table.add_column("from")
    for row in wording.parameter_rows(summary):
        table.add_row(*map(printable, row))
    out.print(table)
    lines = wording.details(summary)
    width = max(len(label) for label, _ in lines)
    for label, text in lines:
        out.print(printable(f"{label:{width}}  {text}"), soft_wrap=True)
    out.print()
