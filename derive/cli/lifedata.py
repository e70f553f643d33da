"""The options that `derive fit` and `derive compare` share: how to read the file, the stresses, and the workers."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Group, Parameter

from derive.cli.options import Repeated, Whole
from numeric.errors import InputError

if TYPE_CHECKING:
    from numeric.reading.reader import Reading
    from numeric.search.covariates import Covariate

Source = Annotated[str, Parameter(allow_leading_hyphen=True)]

_DATA_SUFFIXES = ".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods"


@Parameter(name="*", group=Group("Reading the file (a column is given by name, by number, or as `none`)", sort_key=3))
@dataclass(frozen=True)
class FileOptions:
    time: str | None = None
    "The column of times, or `all` if every cell is a time."
    status: str | None = None
    "The column that says which units failed."
    failed: Repeated = ()
    "The status codes that mean a failure, as in `1` or `wear,crack`. All others, and blanks, mean still running."
    count: str | None = None
    "The column with the number of units in each row, or in each lot of a warranty table."
    start: str | None = None
    "The column where each interval starts, or of the dates in service."
    end: str | None = None
    "The column where each interval ends, or of the dates out of service."
    as_of: str | None = None
    "The date when watching ended, for units with no end date, as in 2024-06-30."
    date_order: str | None = None
    "The order of day, month and year, where the file does not settle it: dmy, mdy or ymd."
    entry: str | None = None
    "The column of ages at which watching began (left truncation)."
    failures: str | None = None
    "The column of failure times, beside one of suspensions."
    suspensions: str | None = None
    "The column of suspension times."
    at_risk: str | None = None
    "The column of a life table with the units at risk at the start of each period."
    sheet: str | None = None
    "The sheet of a workbook, by name or number."
    separator: str | None = None
    "One character, or comma, semicolon, tab, bar or space."
    decimal: str | None = None
    "The decimal mark: `.` or `,`."
    encoding: str | None = None
    "The text encoding, as in cp1251 or shift_jis."


@Parameter(name="*", group=Group("Stress tests (each takes a column, and may be repeated)", sort_key=2))
@dataclass(frozen=True)
class StressOptions:
    log_linear: Repeated = ()
    "ln(life) is linear in this column."
    inverse_power: Repeated = ()
    "Life is a power of this column."
    arrhenius: Repeated = ()
    "A temperature and its unit (C, K or F), as in `temp:C`."
    proportional_hazards: Repeated = ()
    "ln(hazard) is linear in this column."

    def covariates(self) -> "list[Covariate]":
        from numeric.search.covariates import Covariate

        temperatures = [text.rpartition(":") for text in self.arrhenius]
        for column, _, unit in temperatures:
            if not column:
                raise InputError(f"state the unit of the temperature, as in --arrhenius {unit}:C (or K, or F).")
        return [
            *(Covariate(column, "log-linear") for column in self.log_linear),
            *(Covariate(column, "inverse-power") for column in self.inverse_power),
            *(Covariate(column, "arrhenius", unit.upper().lstrip("°")) for column, _, unit in temperatures),
            *(Covariate(column, "proportional-hazards") for column in self.proportional_hazards),
        ]


@Parameter(name="*", group=Group("Workers", sort_key=4))
@dataclass(frozen=True)
class WorkerOptions:
    jobs: Whole = None
    "How many processes to use. By default, one for each core."
    scheduler: str | None = None
    "The address of a Dask scheduler to run on instead."


def read_source(
    source: str,
    options: FileOptions,
    covariates: "Sequence[Covariate]",
    *,
    group: str | None = None,
    modes: str | None = None,
) -> "Reading":
    """Read a file, standard input, or the bundled data set of this name if no such file exists."""
    from dataclasses import replace

    from numeric import datasets
    from numeric.reading.columns.roles import CHOICES
    from numeric.reading.reader import read

    if source.startswith("--"):
        raise InputError(f"there is no option {source}. See --help.")
    bundled = source.replace("-", "_")
    credit = datasets.CREDITS.get(bundled) if not Path(source).is_file() else None
    if not credit and source != "-" and source.isidentifier() and not Path(source).exists():
        raise InputError(
            f"there is no file {source}, nor such a data set. The data sets: {', '.join(datasets.CREDITS)}."
        )
    reading = read(
        datasets.path(bundled) if credit else source,
        columns={role: column for role in CHOICES if (column := getattr(options, role)) is not None},
        covariates=[covariate.column for covariate in covariates],
        failed=[code for codes in options.failed for code in codes.split(",")],
        group=group,
        modes=modes,
        as_of=options.as_of,
        date_order=options.date_order,
        sheet=options.sheet,
        encoding=options.encoding,
        separator=options.separator,
        decimal=options.decimal,
    )
    if credit:
        about = f"bundled data set: {credit.subject}, timed in {credit.unit}; {credit.source}"
        return replace(reading, source=bundled, notes=(about, *reading.notes[1:]), unit=credit.unit)
    return reading


def refuse_data(words: Sequence[str], remedy: str) -> None:
    """Raise InputError if a word that should be a model or a parameter names data. `remedy` has {} for that word."""
    from numeric.datasets import CREDITS

    for word in words:
        if word.lower().endswith(_DATA_SUFFIXES) or word.replace("-", "_") in CREDITS:
            raise InputError(f"{word!r} is data, not a model or a parameter. {remedy.format(shlex.quote(word))}")


def assignments(texts: Sequence[str], flag: str) -> dict[str, float]:
    """The values in texts such as "shape=2.5"."""
    values = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.rpartition("="))
        try:
            number = float(value)
        except ValueError:
            name = ""
        if not name or name in values:
            raise InputError(f"{flag} takes NAME=NUMBER, once for each name. It cannot take {text!r}.")
        values[name] = number
    return values


def printable(text: str) -> str:
    """Text from a user's file, with anything that could steer a terminal spelled out."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def show_reading(reading: "Reading") -> None:
    from derive.cli.terminal import console
    from numeric.presentation.fit_wording import census

    for line in (f"Read {reading.source}", *(f"  {note}" for note in (census(reading.data), *reading.notes))):
        console().print(printable(line), soft_wrap=True)
