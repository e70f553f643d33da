"""`derive compare FILE`."""

from typing import Annotated

from cyclopts import Parameter

from derive.cli.groups import StressOptions, WorkerOptions
from derive.cli.lifedata import FileOptions, Source, read_source
from derive.cli.options import Switch
from derive.cli.terminal import console, print_json, progress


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
        Names or module paths. By default: exponential, weibull, gamma, lognormal, their descendants,
        generalized-gamma and prentice, with defective-weibull when most units outlive the ages watched.
    json
        Print one JSON document instead.
    """
    from derive import models
    from numeric.inference.ranking import rank, usual_models
    from numeric.presentation import ranking_wording, terminal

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
    if json:
        print_json(ranking_wording.document(ranking, read))
    else:
        terminal.show_ranking(console(), ranking, read)
    return 0
