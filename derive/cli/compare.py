"""`derive compare FILE`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from derive.cli.groups import StressOptions, WorkerOptions
from derive.cli.lifedata import FileOptions, Source, read_source
from derive.cli.options import Switch
from derive.cli.terminal import console, print_json, progress
from numeric.errors import InputError


def compare(
    file: Source,
    /,
    *,
    model: Annotated[
        tuple[str, ...], Parameter(alias="--models", negative=(), show_default=False, consume_multiple=True)
    ] = (),
    tex: Path | None = None,
    json: Switch = False,
    stress: StressOptions = StressOptions(),  # noqa: B008
    reading: FileOptions = FileOptions(),  # noqa: B008
    workers: WorkerOptions = WorkerOptions(),  # noqa: B008
) -> int:
    """Fit several models to the same data, and rank them by AICc.

    ```
    derive compare electrical
    derive compare failures.csv --model weibull lambda-weibull weibull-mixture
    derive compare failures.csv --model paper.toml weibull gamma --tex table.tex
    ```

    Parameters
    ----------
    file
        A text file or workbook, `-` for standard input, or the name of a bundled data set.
    model
        Names, parents' TOML files or module paths. By default: exponential, weibull, gamma, lognormal, their
        descendants, generalized-gamma and prentice, with defective-weibull when most units outlive the ages watched.
    tex
        Also write the estimates, criteria and distances to this .tex file, as a table for a paper.
    json
        Print one JSON document instead.
    """
    from derive import models
    from numeric.files import write_atomically
    from numeric.inference.ranking import rank, usual_models
    from numeric.presentation import ranking_wording, terminal

    if tex is not None and tex.suffix.lower() != ".tex":
        raise InputError(f"the table is a LaTeX document, so end its name with .tex. It is {str(tex)!r}.")
    covariates = stress.covariates()
    read = read_source(file, reading, covariates)
    with progress("Fitting") as advance:
        ranking = rank(
            model or usual_models(read.data),
            read.data,
            models.load,
            covariates=covariates,
            jobs=workers.jobs,
            scheduler=workers.scheduler,
            progress=advance,
        )
    if tex is not None:
        write_atomically({tex: ranking_wording.tex(ranking, read)})
    if json:
        print_json(ranking_wording.document(ranking, read))
        return 0
    terminal.show_ranking(console(), ranking, read)
    if tex is not None:
        terminal.show_lines(console(), ["", f"Wrote {tex}"])
    return 0
