"""`derive study MODEL NAME=VALUE ...`."""

from pathlib import Path

from derive.cli.arguments import law_of, refuse_data, single_values
from derive.cli.groups import WorkerOptions
from derive.cli.options import Numbers, Switch, Whole, Wholes
from derive.cli.terminal import console, print_json, progress
from numeric.errors import InputError


def study(
    model: str,
    /,
    *parameters: str,
    units: Wholes = (),
    stop: Numbers = (),
    power: float | None = None,
    samples: Whole = 200,
    seed: Whole = None,
    level: float = 0.95,
    tex: Path | None = None,
    json: Switch = False,
    workers: WorkerOptions = WorkerOptions(),  # noqa: B008
) -> int:
    """Simulate tests from a model: how well is it estimated, and how many units does it take to show flaws?

    ```
    derive study lambda-weibull shape=4 xi=1.5 --units 50 --units 200 --stop 1.2 --samples 500 --seed 1
    derive study lambda-weibull shape=4 xi=1.5 --power 0.8
    ```

    Parameters
    ----------
    model
        A model's name, a parent's TOML file, or the path of a generated module.
    parameters
        Its true parameters, as in `shape=2.5`.
    units
        The number of units in a test. May be repeated.
    stop
        The length of the test. May be repeated. By default it runs until every unit has failed.
    power
        In place of --units, find how many show flaws in this share of the tests, as in `0.8`.
    samples
        How many tests of each design to simulate.
    seed
        Make the study repeatable.
    level
        The level of the intervals whose coverage is measured.
    tex
        Also write the table to this .tex file.
    json
        Print one JSON document instead.
    """
    import numeric
    from derive import models
    from numeric.files import write_atomically
    from numeric.presentation import study_wording, terminal

    refuse_data([model, *parameters], "To get estimates to plan with, run: derive fit {}")
    if tex is not None and tex.suffix.lower() != ".tex":
        raise InputError(f"the table is LaTeX, so end its name with .tex. It is {str(tex)!r}.")
    values = single_values(parameters)
    assert samples is not None
    with progress("Simulating") as advance:
        found = numeric.study(
            law_of(model, values),
            models.load,
            units=units,
            stop=stop,
            power=power,
            samples=samples,
            seed=seed,
            level=level,
            jobs=workers.jobs,
            scheduler=workers.scheduler,
            progress=advance,
        )
    if json:
        print_json(found.document())
    else:
        terminal.show_lines(console(), [study_wording.title(found)])
        for section in study_wording.sections(found):
            terminal.show_section(console(), section)
    if tex is not None:  # last, so that a file that cannot be written does not lose a long run
        write_atomically({tex: study_wording.tex(found)})
        terminal.show_lines(console(), [] if json else ["", f"Wrote {tex}"])
    return 0
