"""Reading life data from records as engineers keep them."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from numeric.errors import InputError
from numeric.lifedata.data import LifeData
from numeric.reading import assembly
from numeric.reading.assembly import Texts
from numeric.reading.cells.column import OPEN_END, Column, lines_listed, runs_of
from numeric.reading.cells.dates import ORDERS
from numeric.reading.columns import signs, unused
from numeric.reading.columns.roles import CHOICES, Roles, flag_for
from numeric.reading.columns.rules import Role, Strength
from numeric.reading.header import Body, find_body
from numeric.reading.layouts import LAYOUTS
from numeric.reading.layouts.dates import DATES
from numeric.reading.layouts.side_by_side import stem_of
from numeric.reading.records import Layout, Options, Records, Units
from numeric.reading.sources.file import read_file
from numeric.reading.sources.frame import Frame, read_frame
from numeric.reading.sources.table import Table

_MISTYPED_NUMBER = re.compile(r"(?!10+ ?[a-z])[-+<>~.#]?\d|#[A-Z/]+")  # but not a unit such as "1000 h"


@dataclass(frozen=True)
class Reading:
    """Life data, and how they were read. `notes` are short phrases, and `caveats` say what may be misread.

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
    roles time, status, count, start, end, entry, failures, suspensions and at_risk. `failed` lists the status codes
    that mean a failure. `as_of` is when watching ended, for units with no end date, and `date_order` is "dmy", "mdy"
    or "ymd". `group` names a column of lots or suppliers, and `modes` one of the causes of failure, which can serve as
    the status.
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
    chosen = dict(options.columns)
    if not body.columns[0].number:  # a list of times
        chosen["time"] = body.columns[0].name
    roles = Roles(body.columns, chosen)
    records = Records(roles, options, table.separator, body.preamble)
    records.stresses = {each: _reserve(roles, each, "covariate") for each in options.covariates}
    if options.group is not None:
        records.group = _reserve(roles, options.group, "groups")
    if options.modes is not None:
        records.modes = _reserve(roles, options.modes, "modes")

    layout = next(layout for layout in LAYOUTS if layout.fits(records))
    if not layout.skips_totals:
        unused.refuse_totals(roles)
    units = layout.read(records)
    _refuse_idle_options(records, layout)
    _refuse_lost_first_row(roles, body)
    left_over = [column for column in roles.free if any(column.distinct)]
    records.caveats += _doubts(records, layout, units, left_over)
    count = roles.taken.get(Role.COUNT)
    if count is not None and count.number in table.merged_columns:
        records.caveats.append(f"A merged cell in {count} was counted once for each of its rows.")
    data = assembly.life_data(records, units)
    groups = assembly.groups(records, units)
    modes = assembly.modes(records, units)

    notes = [table.kind + (", decimal comma" if records.decimal == "," else ""), _sources(records)]
    notes += list(dict.fromkeys(records.notes)) + _hidden_errors(table, roles) + body.notes
    if left_over:
        notes.append(f"not used: {', '.join(map(str, left_over))}")
    notes += _skipped_lines(table) + table.notes
    return Reading(
        data, name, tuple(notes), (*dict.fromkeys(records.caveats), *table.caveats), layout.unit, groups, modes
    )


def _reserve(roles: Roles, name: str, purpose: str) -> Column:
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
    if records.options.as_of is not None and layout is not DATES:
        raise InputError("--as-of needs ages from dates. Name the dates in and out of service with --start and --end.")
    for role, column in roles.chosen.items():
        if column is not None and column not in roles.taken.values() and column not in roles.reserved:
            raise InputError(f"{flag_for(role)} has no meaning beside the other columns in use. Leave it out.")


def _refuse_lost_first_row(roles: Roles, body: Body) -> None:
    """A header that is more likely a mistyped time must not be lost."""
    time = roles.taken.get(Role.TIME)
    if time is None or body.header_line is None or roles.rules[time].strength is Strength.NAMED:
        return
    if _MISTYPED_NUMBER.match(time.name) or time.name.lower() in OPEN_END - {""}:
        raise InputError(
            f"line {body.header_line}: cannot read {time.name[:60]!r} as a number, nor as a column's name."
        )


def _doubts(records: Records, layout: Layout, units: Sequence[Units], left_over: Sequence[Column]) -> list[str]:
    """Raise InputError, or give caveats, where the columns in use or those left over may have been misjudged."""
    roles = records.roles
    settled = {*roles.taken, *roles.chosen}
    unused.refuse_mixed_units(left_over)
    unused.refuse_multiplied_counts(roles)
    caveats = unused.doubt_letters(roles)
    for role in (Role.COUNT, Role.ENTRY):
        column = roles.taken.get(role)
        if column is None or role in roles.chosen or not layout.row_is_one_unit:
            continue
        if roles.shows(column, signs.ROW_NUMBERS) and roles.evidence[column].numbers[0] == 1:
            raise InputError(
                f"{column} runs 1, 2, 3, …, so it may only number the rows. If it does, give {flag_for(role)} none. "
                f"If it is the {role}, name it with {flag_for(role)}."
            )
        if role is Role.COUNT and Role.STATUS not in settled:
            unused.refuse_risk_set(roles, column, left_over)
        if roles.strength(column, role) <= Strength.HINTED:
            caveats.append(f"The {role} of each row was taken from {column}. If it is not, give {flag_for(role)} none.")
    rows = np.concatenate([each.rows for each in units])
    lower = np.concatenate([each.lower for each in units])
    upper = np.concatenate([each.upper for each in units])
    failed = np.isfinite(upper)
    if failed.all():
        caveats += unused.doubt_remarks(records.preamble, assembly.size(records, units))
        caveats += unused.doubt_lot_sizes(roles, left_over)
    if not layout.row_is_one_unit:
        return caveats
    if Role.STATUS in roles.taken:
        caveats += unused.doubt_meanings(roles, left_over, rows, failed) if not records.options.failed else []
    elif not settled & {Role.STATUS, Role.SUSPENSIONS}:
        caveats += unused.doubt_status(roles, left_over, rows[failed], all_failed=bool(failed.all()))
    counts, entries = [], []
    if Role.COUNT not in settled:
        counts = unused.doubt_count(roles, left_over, rows, failed)
        caveats += unused.doubt_counts_in_words(left_over)
    if not settled & {Role.ENTRY, Role.ENTRY_DATE}:
        entries = unused.doubt_entry(roles, left_over, rows, np.where(failed, upper, lower))
    return caveats + unused.caveats_on(counts, entries) + unused.doubt_repeats(roles, left_over)


def _sources(records: Records) -> str:
    taken = records.roles.taken
    phrases = [f"{role} from {taken[role]}" for role in Role if role in taken]
    phrases += [f"covariate from {column}" for column in records.stresses.values()]
    labels = {"groups": records.group, "modes": records.modes}
    phrases += [f"{kind} from {column}" for kind, column in labels.items() if column is not None]
    return "; ".join(phrases)


def _hidden_errors(table: Table, roles: Roles) -> list[str]:
    """An empty cell can mean an open end, and in xls a cell in error comes as an empty one."""
    if not table.hides_errors:
        return []
    counts = [f"{column.cells.count('')} in {column}" for column in roles.taken.values() if "" in column.cells]
    return [f"blank cells: {', '.join(counts)} (in xls, a cell in error reads as blank)"] if counts else []


def _skipped_lines(table: Table) -> list[str]:
    """Every line that was passed over, since a spreadsheet's empty cell may once have been a value."""
    blank = [run for run in table.blank_lines if table.lines[0] < run.start < table.lines[-1]]
    kinds = {"blank": blank, "comment": runs_of(table.comments)}
    return [f"skipped as {kind}: {lines_listed(runs)}" for kind, runs in kinds.items() if runs]
