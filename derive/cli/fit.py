"""`derive fit FILE`."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING

from derive.cli.arguments import assignments
from derive.cli.groups import BurnInOptions, StressOptions, WorkerOptions
from derive.cli.lifedata import FileOptions, Source, read_source
from derive.cli.options import Numbers, Repeated, Switch, Whole
from derive.cli.terminal import ARGUMENTS, console, print_json, progress
from numeric.errors import InputError, NoAnswerError

if TYPE_CHECKING:
    from numeric.presentation.account import Account


def fit(
    file: Source,
    /,
    *,
    model: str = "lambda-weibull",
    fix: Repeated = (),
    at: Numbers = (),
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
    """Fit failure data, and say whether they show flawed units, and how much longer the rest would last.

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
    from numeric.ageing.fitted import advise_on_fit
    from numeric.inference.summary import check_request
    from numeric.presentation import terminal
    from numeric.presentation.account import Account
    from numeric.presentation.formats import printable

    check_request(level, at)
    if report is not None and report.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"the report is a web page, so end its name with .html. It is {str(report)!r}.")
    if workers.scheduler and bootstrap is None:
        raise InputError("--scheduler runs the refits of a bootstrap. Give --bootstrap too.")
    goals, covariates = burn_in.goals(), stress.covariates()
    fixed, use_level = assignments(fix, "--fix"), assignments(use, "--use")
    read = read_source(file, reading, covariates)

    try:
        with progress(f"Fitting {printable(model)}"):
            result = numeric.fit(models.load(model), read, fixed=fixed, covariates=covariates, use=use_level)
    except NoAnswerError:
        if not json:
            terminal.show_reading(console(), read)  # a misread status column is one cause
        raise
    flaws = resampled = None
    if result.gain is not None:
        with progress("Asking other models"):
            flaws = numeric.judge_flaws(result, models.load)
    if bootstrap is not None:
        with progress("Bootstrap") as advance:
            resampled = numeric.bootstrap(
                result, bootstrap, seed=seed, jobs=workers.jobs, scheduler=workers.scheduler, progress=advance
            )
    with progress("Intervals and burn-in"):
        summary = numeric.summarise(result, level=level, times=at, profiled=profile, bootstrap=resampled, flaws=flaws)
        account = Account(summary, advise_on_fit(summary, goals), read, unit or read.unit)

    if report is not None:
        with progress("Report"):
            _write_page(account, report)
    if json:
        print_json(account.document())
        return 0
    terminal.show_fit(console(), account)
    if report is not None:
        terminal.show_lines(console(), ["", f"Wrote {report}"])
    return 0


def _write_page(account: "Account", path: Path) -> None:
    from numeric.files import write_atomically
    from numeric.presentation.report.page import page

    write_atomically({path: page(account, shlex.join(["derive", *ARGUMENTS.get()]))})
