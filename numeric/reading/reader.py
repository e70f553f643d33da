"""Reading life data from files as engineers have them."""

import os
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from numeric.errors import InputError
from numeric.lifedata.data import Floats, LifeData
from numeric.reading import cells
from numeric.reading.cells import FAILED, FOUND_FAILED, OPEN_END, RUNNING, Column
from numeric.reading.layout import Layout, find_layout
from numeric.reading.table import Table, read_text
from numeric.reading.workbook import SIGNATURES, read_workbook

ROLES = "time", "status", "count", "start", "end", "entry", "failures", "suspensions"

_MOST_BYTES = 500_000_000
_MEANINGS = {FAILED: "failed", RUNNING: "still running", FOUND_FAILED: "found failed"}
_LABELS = {"start": "interval start", "end": "interval end", "entry": "age at entry"}


@dataclass(frozen=True)
class Reading:
    """Life data, and how they were read. `notes` are short phrases, and `caveats` say what may be misread."""

    data: LifeData = field(repr=False)
    source: str
    notes: tuple[str, ...]
    caveats: tuple[str, ...] = ()


def read(
    source: str | os.PathLike[str],
    *,
    columns: Mapping[str, str] | None = None,
    covariates: Sequence[str] = (),
    failed: Sequence[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
) -> Reading:
    """Read a text file, a workbook, or standard input ("-"). What is not given is worked out, or else asked for.

    `columns` names a column, or gives its number, for any of the roles time, status, count, start, end, entry,
    failures and suspensions. `failed` lists the status codes that mean a failure.
    """
    name = "standard input" if source == "-" else os.fspath(source)
    if unknown := (columns or {}).keys() - set(ROLES):
        raise InputError(f"there is no role {unknown.pop()!r} for a column. Choose from: {', '.join(ROLES)}.")
    if decimal not in (None, ".", ","):
        raise InputError("--decimal takes . or ,")
    try:
        content = _content(source)
        if len(content) > _MOST_BYTES:
            raise InputError(f"it is larger than {_MOST_BYTES // 10**6} MB. Save the columns of life data alone.")
        if content.startswith(SIGNATURES):  # whatever the file is called
            table = read_workbook(content, sheet)
        elif sheet is None:
            table = read_text(content, encoding, separator, decimal)
        else:
            raise InputError("it is a text file, which has no sheets. Leave out --sheet.")
        layout = find_layout(table, {**(columns or {}), **{f"covariate {column}": column for column in covariates}})
        numeric = [column for role, column in layout.columns.items() if role != "status"]
        decimal = decimal or cells.decimal_mark(numeric, table.separator)
        notes = [table.kind + (", decimal comma" if decimal == "," else ""), *_roles(layout)]
        data = _life_data(layout, decimal, failed, notes)
        if content.startswith(SIGNATURES):
            notes += _blanks(layout)
    except InputError as fault:
        raise InputError(f"{name}: {fault}") from None
    return Reading(data, name, (*notes, *layout.notes, *_skipped(table), *table.notes), tuple(layout.caveats))


def _content(source: str | os.PathLike[str]) -> bytes:
    try:
        if source == "-":
            return sys.stdin.buffer.read(_MOST_BYTES + 1)
        with Path(source).open("rb") as file:
            return file.read(_MOST_BYTES + 1)
    except OSError as fault:
        raise InputError(f"cannot read it: {fault.strerror}.") from None


def _roles(layout: Layout) -> list[str]:
    def label(role: str) -> str:
        counted = "time" in layout.columns and role in ("failures", "suspensions")
        return f"number of {role}" if counted else _LABELS.get(role, role.split()[0])

    return ["; ".join(f"{label(role)} from {column.name}" for role, column in layout.columns.items())]


def _blanks(layout: Layout) -> list[str]:
    """Calamine gives some cells that are not empty as if they were, and an empty cell can mean an open end."""
    counts = [f"{count} in {column.name}" for column in layout.columns.values() if (count := column.cells.count(""))]
    warning = "a formula with no saved value reads as blank, as does an error in xls or ods"
    return [f"blank cells: {', '.join(counts)} ({warning})"] if counts else []


def _skipped(table: Table) -> list[str]:
    """Every line that was passed over, since a spreadsheet's empty cell may once have been a value."""
    inside = [line for line in table.blank_lines if table.lines[0] < line < table.lines[-1]]
    return [
        f"skipped as {kind}: line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:8]))}"
        + (f" and {len(lines) - 8} more" if lines[8:] else "")
        for kind, lines in (("blank", inside), ("comment", table.comment_lines))
        if lines
    ]


def _life_data(layout: Layout, decimal: str, failed: Sequence[str], notes: list[str]) -> LifeData:
    columns = layout.columns
    lines = np.array(next(iter(columns.values())).lines)
    if failed and "status" not in columns:
        raise InputError("--failed needs a status column, and none was found. Name it with --status.")
    states = _states(layout, failed, notes) if "status" in columns else None
    count = columns["count"].numbers(decimal) if "count" in columns else np.ones(lines.size)
    rows = np.arange(lines.size)
    if columns.keys() & {"start", "end"}:
        lower, upper = _intervals(columns, decimal, states)
    elif columns.keys() & {"failures", "suspensions"}:
        rows, lower, upper, counted = _side_by_side(columns, decimal, states)
        count = count[rows] * counted
    else:
        lower, upper = _times(columns["time"], decimal, states, notes)
    entry = np.nan_to_num(columns["entry"].numbers(decimal, blanks={""}))[rows] if "entry" in columns else 0.0
    stresses = {role.split(" ", 1)[1]: column for role, column in columns.items() if role.startswith("covariate ")}
    covariates = {name: column.numbers(decimal)[rows] for name, column in stresses.items()}
    if "count" in columns and (empty := int((count == 0).sum())):
        notes.append(f"rows with a count of 0: {empty}")
    return LifeData.from_intervals(lower, upper, count=count, entry=entry, covariates=covariates, lines=lines[rows])


def _states(layout: Layout, failed: Sequence[str], notes: list[str]) -> np.ndarray:
    column = layout.columns["status"]
    meanings = cells.states(column, layout.true_means, failed)
    codes = {cell: cells.shown(cell) or "blank" for cell, _ in Counter(column.cells).most_common(12)}
    groups = {state: sorted(codes[cell] for cell in codes if meanings[cell] == state) for state in _MEANINGS}
    notes.append("; ".join(f"{', '.join(group)} = {_MEANINGS[state]}" for state, group in groups.items() if group))
    return np.array([meanings[cell] for cell in column.cells])


def _positive(column: Column, times: Floats) -> None:
    if (wrong := np.flatnonzero(times <= 0)).size:
        more = f" ({wrong.size - 1} more like it)" if wrong.size > 1 else ""
        raise column.complain(
            wrong[0],
            f"a time must be positive, not {cells.shown(column.cells[wrong[0]])}. Correct it, or remove the row.{more}",
        )


def _times(column: Column, decimal: str, states: np.ndarray | None, notes: list[str]) -> tuple[Floats, Floats]:
    times, marked = column.times(decimal)
    _positive(column, times)
    if states is None:
        states = np.where(marked, RUNNING, FAILED)
        notes.append("a time marked + or > is a unit still running" if marked.any() else "no status: every unit failed")
    elif (clash := np.flatnonzero(marked & (states != RUNNING))).size:
        raise column.complain(clash[0], f"{column.cells[clash[0]]!r} marks a survivor, but its status is a failure.")
    return np.where(states == FOUND_FAILED, 0, times), np.where(states == RUNNING, np.inf, times)


def _intervals(columns: Mapping[str, Column], decimal: str, states: np.ndarray | None) -> tuple[Floats, Floats]:
    if not {"start", "end"} <= columns.keys() or "time" in columns:
        raise InputError("intervals need both --start and --end, and no --time. For single times, give --time alone.")
    start, end = (columns[role].numbers(decimal, blanks=OPEN_END) for role in ("start", "end"))
    if (unknown := np.flatnonzero(np.isnan(start) & np.isnan(end))).size:
        raise columns["start"].complain(unknown[0], "both ends of the interval are open. Give at least one.")
    _positive(columns["end"], end)
    start, end = np.where(np.isnan(start), 0, start), np.where(np.isnan(end), np.inf, end)
    if states is None:
        return start, end
    end = np.where((states == RUNNING) & (start == end), np.inf, end)
    if (clash := np.flatnonzero((states == RUNNING) != np.isinf(end))).size:
        raise columns["status"].complain(
            clash[0],
            "the status disagrees with the interval, whose end is open only for a unit still running. If the start "
            "is the age at which watching began, name the two columns with --entry and --time.",
        )
    return start, end


def _side_by_side(
    columns: Mapping[str, Column], decimal: str, states: np.ndarray | None
) -> tuple[np.ndarray, Floats, Floats, Floats]:
    """Failures beside suspensions: their times, or with a column of times their numbers. Gives each one's row too."""
    if states is not None:
        raise InputError(
            "it has both a status and a column of failures or suspensions. Set one aside, as in --status none."
        )
    if "time" in columns and not {"failures", "suspensions"} <= columns.keys():
        column = columns.get("failures") or columns["suspensions"]
        raise InputError(
            f"{column.name} stands alone beside the times. If it is a status, give --status and --failed; "
            "if it is the number of units that failed, give --count."
        )
    pieces = []
    for role in [role for role in ("failures", "suspensions") if role in columns]:
        timed = columns.get("time", columns[role])
        times, marked = timed.times(decimal, blanks=() if "time" in columns else {""})
        _positive(timed, times)
        count = np.nan_to_num(columns[role].numbers(decimal, blanks={""})) if "time" in columns else np.ones(times.size)
        rows = np.flatnonzero(~np.isnan(times))
        pieces.append((rows, times[rows], np.where(marked | (role == "suspensions"), np.inf, times)[rows], count[rows]))
    rows, lower, upper, count = (np.concatenate(piece) for piece in zip(*pieces, strict=True))
    if (bare := np.setdiff1d(np.arange(times.size), rows)).size:
        raise timed.complain(bare[0], "the row has neither a failure nor a suspension. Fill it in, or remove the row.")
    return rows, lower, upper, count
