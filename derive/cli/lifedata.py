"""How the commands that take life data find and read their file."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Group, Parameter

from derive.cli.options import Repeated
from numeric.errors import InputError

if TYPE_CHECKING:
    from numeric.reading.reader import Reading
    from numeric.search.covariates import Covariate

Source = Annotated[str, Parameter(allow_leading_hyphen=True)]


@Parameter(name="*", group=Group("Reading the file (a column is given by name, by number, or as `none`)", sort_key=3))
@dataclass(frozen=True)
class FileOptions:
    time: str | None = None
    "The column of times; `3-2` for the difference of two readings; or `all` if every cell is a time."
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
    id: str | None = None
    "The column that names each unit, where a unit has several rows, as in a log of inspections."
    sheet: str | None = None
    "The sheet of a workbook, by name or number."
    separator: str | None = None
    "One character, or comma, semicolon, tab, bar or space."
    decimal: str | None = None
    "The decimal mark: `.` or `,`."
    encoding: str | None = None
    "The text encoding, as in cp1251 or shift_jis."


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
