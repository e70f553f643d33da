"""`derive plot MODEL NAME=VALUES ... --out FILE`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from derive.cli import shape_map
from derive.cli.arguments import assignments, in_own_names, refuse_data, single_values, value_lists
from derive.cli.groups import StressOptions
from derive.cli.lifedata import FileOptions, read_source
from derive.cli.options import Repeated
from derive.cli.terminal import console, progress
from numeric.errors import InputError


def plot(
    model: str | None = None,
    /,
    *parameters: str,
    out: Path | None = None,
    kind: str | None = None,
    data: Annotated[str | None, Parameter(allow_leading_hyphen=True)] = None,
    use: Repeated = (),
    since: Annotated[float | None, Parameter(name="--from")] = None,
    to: float | None = None,
    log_time: Annotated[bool | None, Parameter(negative="--linear-time")] = None,
    unit: str | None = None,
    stress: StressOptions = StressOptions(),  # noqa: B008
    reading: FileOptions = FileOptions(),  # noqa: B008
) -> int:
    """Draw a model for lists of parameter values, or data under the model fitted to them.

    ```
    derive plot lambda-weibull shape=2.5 xi=0,0.5,1,2 --out hazard.png
    derive plot lambda-weibull --kind shapes shape=0.2..5 xi=0..3 --out map.png
    derive plot lambda-weibull --data electrical --kind weibull --out paper.svg
    derive plot --data aarset --kind ttt --out ttt.pdf
    ```

    Parameters
    ----------
    model
        A model's name, a parent's TOML file, or the path of a generated module. Leave it out to draw the data alone.
    parameters
        Values such as `shape=2.5` or `xi=0,0.5,1`, with a curve for each combination. With data, they are held fixed.
    out
        The file to write, which must be given: .png, .svg or .pdf.
    kind
        Of a model: hazard (the default), pdf, cdf, survival, mrl, intensity, or shapes, which maps the hazard's shape
        over two spans such as `xi=0..3`. Of data: survival (the default), hazard,
        weibull, inverse-weibull, hazard-plot, ttt. Of both: any of those, or profile.
    data
        A text file or workbook, `-` for standard input, or the name of a bundled data set.
    use
        The level of a stress in service, as in `volts=20`.
    since
        Where the time axis starts.
    to
        Where the time axis ends.
    log_time
        Choose the scale of time. By default it is logarithmic where times span a very wide range.
    unit
        The unit of time, for the axis.
    """
    import numeric
    from derive import models
    from numeric.files import write_atomically
    from numeric.presentation.plots.canvas import format_of, render
    from numeric.presentation.plots.curves import every_combination
    from numeric.presentation.plots.drawing import check_kind
    from numeric.presentation.terminal import show_lines

    refuse_data([model or "", *parameters], "Give it to --data, as in: derive plot weibull --data {} --out plot.png")
    if out is None:
        raise InputError("name the file to write, as in --out plot.png (or .svg, or .pdf).")
    if model is None and data is None:
        raise InputError("name a model to draw, or give --data.")
    if kind == shape_map.KIND:
        has_time_axis = any(option is not None for option in (since, to, log_time, unit))
        if model is None or data is not None or use or has_time_axis or reading != FileOptions():
            raise InputError(f"{shape_map.USAGE}. It has no data and no time axis.")
        write_atomically({out: shape_map.picture(model, parameters, format_of(out))})
        show_lines(console(), [f"Wrote {out}"])
        return 0
    form, kind = format_of(out), check_kind(kind, has_model=model is not None, has_data=data is not None)
    covariates = stress.covariates()
    if (covariates or use) and (model is None or data is None):
        raise InputError("stresses need both a model and --data.")
    if data is None and reading != FileOptions():
        raise InputError("the options for reading a file need --data. For the time axis, use --from and --to.")

    subject: object
    caveats: tuple[str, ...] = ()
    with progress("Drawing"):
        if data is None:
            lists, module = value_lists(parameters), models.load(str(model))
            subject = every_combination(module, in_own_names(lists, module))
        else:
            fixed, levels = single_values(parameters), assignments(use, "--use")
            read = read_source(data, reading, covariates)
            subject, unit, caveats = read.data, unit or read.unit, read.caveats
            if model is not None:
                module = models.load(model)
                fixed = in_own_names(fixed, module)
                subject = numeric.fit(module, read.data, fixed=fixed, covariates=covariates, use=levels)
        picture = render(
            lambda ax: numeric.plot(subject, kind, ax=ax, start=since, end=to, log_time=log_time, unit=unit), form
        )
        write_atomically({out: picture})
    show_lines(console(), [*caveats, f"Wrote {out}"])
    return 0
