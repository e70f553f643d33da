"""`derive fit FILE`."""

import shlex
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Group, Parameter

from derive.cli.arguments import assignments, in_own_names, own_name
from derive.cli.groups import STRESS_TESTS, BurnInOptions, StressOptions, WorkerOptions
from derive.cli.lifedata import FileOptions, Source, read_source
from derive.cli.options import Numbers, Repeated, Switch, Whole
from derive.cli.questions import QuestionOptions
from derive.cli.terminal import ARGUMENTS, console, print_json, progress
from numeric.errors import InputError, NoAnswerError

if TYPE_CHECKING:
    from numeric.ageing.summary import Goals
    from numeric.inference.bounding import Bound
    from numeric.inference.fitting import Fit
    from numeric.inference.summary import Summary
    from numeric.reading.reader import Reading

_MODEL = Parameter(group=Group("The model", sort_key=0.1))
_NO_BOUND_NEEDED = "--bound is for data with no failure. These have some, so this is a fit, with two-sided intervals."


@Parameter(name="*", group=Group("Lives and intervals", sort_key=0.2))
@dataclass(frozen=True)
class FigureOptions:
    at: Numbers = ()
    "Give the reliability at this time. May be repeated."
    b_life: Numbers = ()
    "Give the age by which this percentage fail, as `1` for B1 life. May be repeated."
    level: float = 0.95
    "The confidence level of every interval."
    profile: Repeated = ()
    "Give this parameter, or a B-life such as `b1`, a profile-likelihood interval, as xi has."
    bootstrap: Whole = None
    "Run the paper's three bootstraps, with this many resamples each."
    seed: Whole = None
    "Make the bootstrap repeatable."


@Parameter(name="*", group=Group("Output", sort_key=0.4))
@dataclass(frozen=True)
class OutputOptions:
    report: Path | None = None
    "Also write one self-contained page, with plots, to this .html file."
    unit: str | None = None
    "The name of the unit of time, as in `hours`."
    json: Switch = False
    "Print one JSON document instead."


def fit(
    file: Source,
    /,
    *,
    model: Annotated[str, _MODEL] = "lambda-weibull",
    fix: Annotated[Repeated, _MODEL] = (),
    figures: FigureOptions = FigureOptions(),
    questions: QuestionOptions = QuestionOptions(),  # noqa: B008
    output: OutputOptions = OutputOptions(),
    burn_in: BurnInOptions = BurnInOptions(),  # noqa: B008
    stress: StressOptions = StressOptions(),  # noqa: B008
    use: Annotated[Repeated, Parameter(group=STRESS_TESTS)] = (),
    reading: FileOptions = FileOptions(),  # noqa: B008
    workers: WorkerOptions = WorkerOptions(),  # noqa: B008
) -> int:
    """Fit failure data, and say whether they show flawed units, and how much longer the rest would last.

    ```
    derive fit electrical
    derive fit failures.xlsx --at 5000 --bootstrap 1000 --seed 1 --report fit.html
    derive fit returns.csv --group lot --modes cause --forecast 1000 --b-life 1
    derive fit insulating_fluid --model weibull --inverse-power voltage_kv --use voltage_kv=20
    ```

    Parameters
    ----------
    file
        A text file or workbook, `-` for standard input, or the name of a bundled data set.
    model
        A model's name, a parent's TOML file, or the path of a generated module.
    fix
        Hold a parameter, as in `shape=2`. May be repeated.
    use
        The level of a stress in service, as in `volts=20`. Give one for each stress.
    """
    import numeric
    from derive import models
    from numeric.inference.bounding import flags_for_bound
    from numeric.model import Model
    from numeric.presentation import terminal
    from numeric.presentation.formats import printable

    _check(figures, questions, output, workers)
    goals, covariates = burn_in.goals(), stress.covariates()
    fixed, use_level = assignments(fix, "--fix"), assignments(use, "--use")
    read = read_source(file, reading, covariates, group=questions.group, modes=questions.modes)
    try:
        with progress(f"Fitting {printable(model)}"):
            module = models.load(model)
            fixed = in_own_names(fixed, module)
            figures = replace(figures, profile=tuple(own_name(name, module) for name in figures.profile))
            if questions.bound and not read.data.failures:
                _refuse_what_needs_a_fit(figures, questions, burn_in)
                result: Fit | Bound = numeric.bound(
                    module,
                    read,
                    fixed=fixed,
                    level=figures.level,
                    times=figures.at,
                    b_lives=figures.b_life,
                    covariates=covariates,
                    use=use_level,
                )
            else:
                result = numeric.fit(module, read, fixed=fixed, covariates=covariates, use=use_level)
    except NoAnswerError as fault:
        if not output.json:
            terminal.show_reading(console(), read)  # a misread status column is one cause
        if read.data.failures or questions.bound:
            raise
        raise NoAnswerError(f"{fault}\n{flags_for_bound(Model.of(module), fixed, covariates)}") from None

    if not isinstance(result, numeric.Fit):
        _tell_bound(result, read, output)
        return 0
    if questions.bound:
        result = replace(result, warnings=(*result.warnings, _NO_BOUND_NEEDED))
    _tell_fit(_summarise(result, figures, workers), read, goals, questions, output, model)
    return 0


def _check(figures: FigureOptions, questions: QuestionOptions, output: OutputOptions, workers: WorkerOptions) -> None:
    """Raise InputError for a request that makes no sense, before any long work is done."""
    from numeric.inference.summary import check_request

    check_request(figures.level, figures.at, figures.b_life)
    questions.check()
    if output.report is not None and output.report.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"the report is a web page, so end its name with .html. It is {str(output.report)!r}.")
    if workers.scheduler and figures.bootstrap is None:
        raise InputError("--scheduler runs the refits of a bootstrap. Give --bootstrap too.")


def _refuse_what_needs_a_fit(figures: FigureOptions, questions: QuestionOptions, burn_in: BurnInOptions) -> None:
    asked = {
        "--group": questions.group is not None,
        "--forecast": bool(questions.forecast),
        "--predict": bool(questions.predict),
        "--profile": bool(figures.profile),
        "--bootstrap": figures.bootstrap is not None,
        "the flags for burn-in": burn_in != BurnInOptions(),
    }
    if flags := [flag for flag, is_given in asked.items() if is_given]:
        raise InputError(f"no unit has failed, so there is a bound but no fit. Leave out {' and '.join(flags)}.")


def _summarise(result: "Fit", figures: FigureOptions, workers: WorkerOptions) -> "Summary":
    import numeric
    from derive import models

    @cache
    def summary() -> "Summary":
        flaws = None if result.gain is None else numeric.judge_flaws(result, models.load)
        return numeric.summarise(
            result, level=figures.level, times=figures.at, b_lives=figures.b_life, profiled=figures.profile, flaws=flaws
        )

    if figures.bootstrap is None:
        with progress("Other models, and intervals"):
            return summary()

    def summarise_meanwhile(done: int, total: int) -> None:
        """Once the workers are under way, this process does its own share while they go on."""
        advance(done, total)
        summary()

    with progress("Bootstrap") as advance:
        resampled = numeric.bootstrap(
            result,
            figures.bootstrap,
            seed=figures.seed,
            jobs=workers.jobs,
            scheduler=workers.scheduler,
            progress=summarise_meanwhile,
        )
    return replace(summary(), bootstrap=resampled)


def _tell_fit(
    summary: "Summary", read: "Reading", goals: "Goals", questions: QuestionOptions, output: OutputOptions, model: str
) -> None:
    from numeric.presentation import terminal
    from numeric.presentation.account import Account

    unit = output.unit or read.unit
    answers = questions.sections(summary, read, goals, unit, model)
    account = Account(summary, goals, read, unit, answers, model)
    with progress("Lives and burn-in"):
        document = account.document() if output.json else None
        _ = account.findings, account.advice_words, account.choice  # they take a moment, and are then kept
    if output.report is not None:
        from numeric.presentation.report.page import page

        with progress("Report"):
            _write(output.report, page(account, _command()))
    if document:
        print_json(document)
        return
    terminal.show_fit(console(), account)
    _tell_of_page(output.report)


def _tell_bound(bound: "Bound", read: "Reading", output: OutputOptions) -> None:
    from numeric.presentation import terminal
    from numeric.presentation.answers.bounds import bound_document, bound_section

    unit = output.unit or read.unit
    if output.report is not None:
        from numeric.presentation.report.page import bound_page

        _write(output.report, bound_page(bound, read, unit, _command()))
    if output.json:
        print_json(bound_document(bound, read))
        return
    terminal.show_bound(console(), bound_section(bound, unit), read)
    _tell_of_page(output.report)


def _command() -> str:
    return shlex.join(["derive", *ARGUMENTS.get()])


def _write(path: Path, page: str) -> None:
    from numeric.files import write_atomically

    write_atomically({path: page})


def _tell_of_page(path: Path | None) -> None:
    from numeric.presentation import terminal

    if path is not None:
        terminal.show_lines(console(), ["", f"Wrote {path}"])
