"""Reading life data from records as engineers keep them."""

import os
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from numeric.errors import InputError
from numeric.lifedata.data import LifeData
from numeric.reading import assembly, leftovers
from numeric.reading.assembly import Texts
from numeric.reading.cells.column import OPEN_END, lines_listed
from numeric.reading.cells.dates import ORDERS
from numeric.reading.cells.durations import duration, may_be_time_of_day
from numeric.reading.columns import vocabulary
from numeric.reading.columns.field import Field
from numeric.reading.columns.kinds import AGES, Kind, kind_of_name
from numeric.reading.columns.roles import CHOICES, Role, Roles, flag_for
from numeric.reading.header import Body, find_body
from numeric.reading.histories import one_row_a_unit
from numeric.reading.layouts import LAYOUTS
from numeric.reading.layouts.dates import DATED
from numeric.reading.layouts.side_by_side import stem_of
from numeric.reading.records import Layout, Options, Records
from numeric.reading.sources.file import read_file
from numeric.reading.sources.frame import Frame, read_frame
from numeric.reading.sources.table import Table
from numeric.reading.totals import rows_of_totals

_MISTYPED_NUMBER = re.compile(r"(?!10+ ?[a-z])[-+<>~.#]?\d|#[A-Z/]+")  # but not a unit such as "1000 h"


@dataclass(frozen=True)
class Reading:
    """Life data, and how they were read. `notes` are short phrases, and `caveats` say what to bear in mind.

    `unit` is that of the ages, where the records settle it. `groups` and `modes` have a text for each row of `data`,
    if their columns were asked for. A survivor's mode is "".
    """

    data: LifeData = field(repr=False)
    source: str
    notes: tuple[str, ...]
    caveats: tuple[str, ...] = ()
    unit: str | None = None
    groups: Texts | None = field(default=None, repr=False)
    modes: Texts | None = field(default=None, repr=False)


def read(
    source: str | os.PathLike[str] | Frame,
    *,
    columns: Mapping[str, str] | None = None,
    covariates: Sequence[str] = (),
    group: str | None = None,
    modes: str | None = None,
    failed: Sequence[str] = (),
    as_of: str | date | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
) -> Reading:
    """Read a text file, a workbook, standard input ("-"), or a pandas or Polars frame.

    What is not given is worked out, or else asked for. `columns` names a column, or gives its number, for any of the
    roles time, status, count, start, end, entry, failures, suspensions, at_risk and id. `failed` lists the status
    codes that mean a failure. `as_of` is when watching ended, for units with no end date, and `date_order` is "dmy",
    "mdy" or "ymd". `group` names a column of lots or suppliers, and `modes` one of the causes of failure, which can
    serve as the status.
    """
    chosen = {role: "none" if column is None else str(column) for role, column in (columns or {}).items()}
    if unknown := chosen.keys() - CHOICES.keys():
        raise InputError(f"there is no role {unknown.pop()!r} for a column. Choose from: {', '.join(CHOICES)}.")
    if decimal not in (None, ".", ","):
        raise InputError("--decimal takes . or ,")
    if date_order not in (None, *ORDERS):
        raise InputError(f"--date-order takes one of: {', '.join(ORDERS)}.")
    options = Options(
        chosen, _texts(covariates), _text(group), _text(modes), _texts(failed), decimal, _text(as_of), date_order
    )
    name = "data frame"
    try:
        if isinstance(source, str | os.PathLike):
            name = "standard input" if source == "-" else os.fspath(source)
            table = read_file(source, _text(sheet), encoding, separator, decimal)
        else:
            table = read_frame(source)
        return _read_table(table, name, options)
    except InputError as fault:
        raise InputError(f"{name}: {fault}") from None
    except MemoryError:
        pass  # the error below is raised once the memory has been given back
    raise InputError(f"{name}: there is not enough memory to read it. Save the columns of life data alone.")


def _text(value: object) -> str | None:
    return None if value is None else str(value)


def _texts(values: object) -> list[str]:
    """Several names or codes, or one alone, as texts."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [str(values)]
    return [str(value) for value in values]


def _read_table(table: Table, name: str, options: Options) -> Reading:
    body = find_body(table, options.columns_named, all_times=options.columns.get("time") == "all")
    table.rows.clear()
    records = _records(table, body, options)
    roles = records.roles
    layout = next(layout for layout in LAYOUTS if layout.fits(records))
    units = layout.read(records)
    if layout.row_is_one_unit and units.second_side is None:
        units = one_row_a_unit(records, units)
    units = assembly.completed(records, units)
    _refuse_idle_options(records, layout)
    _refuse_lost_first_row(roles, body)
    count = roles.taken.get(Role.COUNT)
    if count is not None and count.number in table.merged_columns:
        raise InputError(f"a merged cell in {count} may count each of its rows, or all of them. Unmerge it.")
    data = assembly.life_data(records, units)
    groups = assembly.groups(records, units)
    modes = assembly.modes(records, units)
    leftovers.account_for(records, units, row_is_one_unit=layout.row_is_one_unit)

    notes = [table.kind + (", decimal comma" if records.decimal == "," else ""), _sources(records)]
    notes += list(dict.fromkeys(records.notes)) + body.notes
    if unused := [str(column) for column in roles.free if any(column.distinct)]:
        notes.append(f"not used: {', '.join(unused)}")
    notes += _skipped_lines(table) + table.notes
    caveats = *leftovers.pooled_stresses(roles), *table.caveats
    return Reading(data, name, tuple(notes), caveats, layout.unit or _unit_in_cells(roles), groups, modes)


def _records(table: Table, body: Body, options: Options) -> Records:
    """The columns without their totals, and with those set aside that the user asked for."""
    chosen = {role: wanted for role, wanted in options.columns.items() if (role, wanted) != ("failures", "all")}
    if not body.columns[0].number:  # a list of times
        chosen["time"] = body.columns[0].name
    is_alone = len(body.columns) == 1
    columns = [_as_numbers(column, chosen.values(), is_alone=is_alone) for column in body.columns]
    notes = []
    if body.columns[0].number and (totals := rows_of_totals(columns, is_vouched_for="id" in chosen)):
        lines = [columns[0].lines[row] for row in totals]
        if len(lines) == len(columns[0].lines):
            raise InputError("it has no rows but totals.")
        notes.append(f"skipped as totals or summaries: {lines_listed(lines)}")
        kept = np.delete(np.arange(len(columns[0].lines)), totals)
        columns = [column.select(kept) for column in columns]
    roles = Roles(columns, chosen)
    records = Records(roles, options, table.separator, body.preamble, notes=notes)
    records.stresses = {each: _reserve(roles, each, "covariate") for each in options.covariates}
    if options.group is not None:
        records.group = _reserve(roles, options.group, "groups")
    if options.modes is not None:
        records.modes = _reserve(roles, options.modes, "modes")
    return records


def _as_numbers(column: Field, asked_for: Collection[str], *, is_alone: bool) -> Field:
    """A column of ages such as "120 h" as plain numbers. 08:30:00 is a time of day, unless something says otherwise."""
    with_digits = [cell for cell in column.values if re.search(r"\d", str(cell))]
    if not with_digits or not all(map(duration, with_digits)):
        return column
    is_elapsed = column.says(vocabulary.ELAPSED) or not all(map(may_be_time_of_day, with_digits))
    is_age = is_alone or not column.name or kind_of_name(column.name) in {*AGES, Kind.ENTRY}
    parsed = {cell: found for cell in set(column.cells) if (found := duration(cell))}
    unit, *others = {unit for _, unit in parsed.values()}
    if others or not ((is_age and is_elapsed) or column.name in asked_for or str(column.number) in asked_for):
        return column
    cells = [parsed[cell][0] if cell in parsed else cell for cell in column.cells]
    return replace(column, cells=cells, unit=column.unit or unit, unit_in_cells=unit)


def _unit_in_cells(roles: Roles) -> str | None:
    units = {column.unit_in_cells for column in roles.taken.values() if column.unit_in_cells}
    if len(units) > 1:
        raise InputError(f"the ages are in {' and '.join(sorted(units))}. Put every time in one unit.")
    return min(units, default=None)


def _reserve(roles: Roles, name: str, purpose: str) -> Field:
    """The column of a covariate or a label. Beside suspensions, a name may stand for one column on each side."""
    if roles.has(Role.SUSPENSIONS) and len(roles.matching(name)) != 1:
        twins = [column for column in roles.free if stem_of(column.name) == stem_of(name) != ""]
        if len(twins) == 2:
            return roles.reserve(twins[0])
    return roles.reserve(roles.find(name, purpose))


def _refuse_idle_options(records: Records, layout: Layout) -> None:
    """An option that changes nothing shows that the file is not read as the user expects."""
    roles = records.roles
    if records.options.failed and Role.STATUS not in roles.taken:
        raise InputError("--failed needs a status column, and none was found. Name it with --status.")
    if records.options.as_of is not None and layout is not DATED:
        raise InputError("--as-of needs ages from dates. Name the dates in and out of service with --start and --end.")
    for role, column in roles.chosen.items():
        if column is not None and column not in roles.taken.values() and column not in roles.reserved:
            raise InputError(f"{flag_for(role)} has no meaning beside the other columns in use. Leave it out.")


def _refuse_lost_first_row(roles: Roles, body: Body) -> None:
    """A header that is more likely a mistyped time must not be lost."""
    time = roles.taken.get(Role.TIME)
    if time is None or body.header_line is None or roles.kinds[time] is Kind.LIFE:
        return
    if _MISTYPED_NUMBER.match(time.name) or time.name.lower() in OPEN_END - {""}:
        raise InputError(
            f"line {body.header_line}: cannot read {time.name[:60]!r} as a number, nor as a column's name."
        )


def _sources(records: Records) -> str:
    taken = records.roles.taken
    phrases = [f"{role} from {taken[role]}" for role in Role if role in taken]
    phrases += [f"covariate from {column}" for column in records.stresses.values()]
    labels = {"less the reading": records.roles.first_reading, "groups": records.group, "modes": records.modes}
    phrases += [f"{kind} from {column}" for kind, column in labels.items() if column is not None]
    return "; ".join(phrases)


def _skipped_lines(table: Table) -> list[str]:
    """Every line that was passed over, since a spreadsheet's empty cell may once have been a value."""
    kinds = {"blank": [line for line in table.blank_lines if line < table.lines[-1]], "comment": list(table.comments)}
    return [f"skipped as {kind}: {lines_listed(lines)}" for kind, lines in kinds.items() if lines]
