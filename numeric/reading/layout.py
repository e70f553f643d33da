"""Finding the header of a table, and the part that each column plays."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from numeric.errors import InputError
from numeric.reading import doubts
from numeric.reading.cells import (
    FAILED,
    OPEN_END,
    RUNNING,
    Cell,
    Column,
    code,
    is_number,
    is_status,
    is_worded,
    listed,
    shown,
)
from numeric.reading.table import Table

_UNITS = "h hr hrs hour hours s sec secs seconds min mins minutes day days weeks months years cycles km miles mileage"
_NAMES = {
    "time": f"t time times life lives lifetime lifetimes age duration ttf tbf runtime zeit temps tiempo tempo {_UNITS}",
    "status": "status event failed observed state censored suspended censor censoring cens code outcome result type "
    "category fs fors delta fail failure running",
    "count": "count counts n frequency freq quantity qty numberinstate numberingroup numberofunits anzahl cantidad",
    "start": "start from lower left begin lastinspected lastinspection lowerbound timefrom timelower timeleft l",
    "end": "end to upper right stop upperbound timeto timeupper timeright r",
    "entry": "entry entered truncation lefttruncation truncated ageatentry entryage",
    "failures": "failures failuretimes numberfailed numberoffailures",
    "suspensions": "suspensions suspension survivors rightcensored runouts numbersuspended numbercensored",
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split()}
_TRUE_MEANS = dict.fromkeys(["status", "event", "failed", "observed"], FAILED)
_TRUE_MEANS |= dict.fromkeys(["censored", "suspended"], RUNNING)
_SIDES = dict.fromkeys(["failed", "failure", "fail"], "failures")
_SIDES |= dict.fromkeys(["censored", "suspended", "running", "censoring"], "suspensions")
_LABELS = {"id", "serial", "no", "nr", "number", "index", "row", "unit", "item", "sample", "specimen", "unnamed", "obs"}
_VAGUE = {"type", "code", "category", "result"}  # a status only if its values say so
_TIMES = "time", "start", "end", "failures", "suspensions"
_SEARCHED = 100  # rows in which to look for the header


@dataclass(frozen=True)
class Layout:
    """The columns in use, by role. A covariate's role is "covariate NAME"."""

    columns: Mapping[str, Column]
    true_means: int | None  # what a 1 in the status column means, if its name says
    notes: list[str]
    caveats: list[str] = field(default_factory=list)


def find_layout(table: Table, chosen: Mapping[str, str]) -> Layout:
    """`chosen` gives, by role, the columns that the user named. The rest are recognised by name, or by content."""
    if not table.rows:
        raise InputError("it is empty.")
    at = _header_row(table, chosen)
    header = [] if at is None else [shown(cell) for cell in table.rows[at]]
    first = 0 if at is None else at + 1
    notes = [f"{_lines(table.lines[:at])} above the header, skipped"] if at else []
    if at is not None and first < len(table.rows) and _is_units(table.rows[first]):
        notes.append(f"line {table.lines[first]} gives units, skipped")
        first += 1
    rows, lines = table.rows[first:], table.lines[first:]
    if not rows:
        raise InputError("it has no rows of numbers.")
    if chosen.get("time") == "all" or (not chosen and _is_list(header, rows)):
        cells = [(cell, line) for row, line in zip(rows, lines, strict=True) for cell in row if cell != ""]
        title = [f"{_lines(table.lines[at:first])} taken as a title"] if header else []
        return Layout({"time": Column("the list", *zip(*cells, strict=True))}, None, notes + title)
    columns = _columns(header, rows, lines, table.separator)
    names = header + [""] * (len(columns) - len(header))
    places = _assign(names, columns, chosen)
    if header and (label := next((names[i] for role, i in places.items() if _is_value(names[i], role)), None)):
        raise InputError(
            f"line {table.lines[at or 0]}: cannot read {label[:60]!r} as a number, nor as a column's name."
        )
    used = {role: columns[i] for role, i in places.items()}
    unused = [column for i, column in enumerate(columns) if i not in places.values() and any(column.cells)]
    caveats = doubts.check(used, unused, chosen)
    notes += [f"not used: {', '.join(column.name for column in unused)}"] if unused else []
    true_means = _TRUE_MEANS.get(_key(names[places["status"]])) if "status" in places else None
    return Layout(used, true_means, notes, caveats)


def _lines(numbers: Sequence[int]) -> str:
    return f"line {numbers[0]}" if len(numbers) == 1 else f"lines {numbers[0]} to {numbers[-1]}"


def _words(name: str) -> list[str]:
    """A column's name in lower case, without any unit in brackets."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name)).casefold()
    return re.findall(r"[^\W_]+", re.sub(r"[(\[].*?[)\]]", " ", text)) or re.findall(r"[^\W_]+", text)


def _key(name: str) -> str:
    return "".join(_words(name))


def _role(name: str) -> tuple[str | None, int]:
    """The role that a name suggests, and how strongly: by the whole name (2), or by a word in it (1)."""
    words = _words(name)
    if role := _ROLES.get("".join(words)):
        return role, 2
    roles = {_ROLES.get(word) for word in words if len(word) > 1 and word != "to"}
    if "time" in roles and "date" not in words:
        sides = {_SIDES.get(word) for word in words} | roles
        return next((role for role in ("entry", "start", "end", "suspensions") if role in sides), "time"), 1
    telling = {"status": "status", "censored": "status", "censoring": "status", "count": "count", "quantity": "count"}
    return next(((telling[word], 1) for word in words if word in telling), (None, 0))


def _header_row(table: Table, chosen: Mapping[str, str]) -> int | None:
    """The row with the most known names; failing that, the last row of text above the numbers."""
    rows, wanted = table.rows[:_SEARCHED], {_key(name) for name in chosen.values() if not name.isdigit()}
    best, score, watched = None, 0, [0]
    for i, row in enumerate(rows):
        if any(is_number(row[j]) for j in watched if j < len(row)):
            break  # the data have begun
        if not any(map(is_number, row)) and not (best == i - 1 and _is_units(row)):
            names = [shown(cell) for cell in row]
            points = sum(4 if _key(name) in wanted else _role(name)[1] for name in names)
            times = [j for j, name in enumerate(names) if _role(name)[0] in _TIMES or _key(name) in wanted]
            if times and (
                points >= score or row.count("") < rows[best or 0].count("") or len(row) > len(rows[best or 0])
            ):
                best, score, watched = i, points, times
    if best is not None:
        return best
    numbers = next((i for i, row in enumerate(rows) if any(map(is_number, row))), len(rows))
    return numbers - 1 if numbers else None


def _is_units(row: Sequence[Cell]) -> bool:
    units = [*_UNITS.split(), "", "-"]
    return all(isinstance(c, str) and (c.lower() in units or re.fullmatch(r"[(\[]\D.*[)\]]", c)) for c in row)


def _is_value(name: str, role: str) -> bool:
    """Whether a header is more likely a mistyped first row, which must not be lost."""
    mistyped = re.match(r"[-+<>~.#]?\d|#[A-Z/]+", name) and _role(name)[1] < 2 and not re.match(r"10+ ?[a-z]", name)
    return role == "time" and (bool(mistyped) or name.lower() in OPEN_END - {""})


def _is_list(header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> bool:
    """Whether this is a list of times written across the page: one row, or long rows and a short last one."""
    if len(header) - header.count("") > 1:
        return False
    widths = [len(row) - row.count("") for row in rows]
    ragged = len(rows) > 1 and min(widths[:-1]) >= 4 and widths[-1] != widths[0]
    across = (len(rows) == 1 and widths[0] > 1) or ragged
    return across and 2 * sum(map(is_number, rows[0])) > widths[0]


def _columns(header: list[str], rows: list[list[Cell]], lines: list[int], separator: str | None) -> list[Column]:
    width = max(len(header), *map(len, rows))
    if separator and header and width > len(header):
        # R writes no name over its column of row names.
        if all(len(row) == width == len(header) + 1 and row[0] == str(i) for i, row in enumerate(rows, 1)):
            header.insert(0, "")
        for row, line in zip(rows, lines, strict=True):
            if any(row[len(header) :]):
                raise InputError(
                    f"line {line} has {len(row)} cells, and the header has {len(header)}. "
                    "Put quotation marks around any cell that holds the separator, or give --separator."
                )
    for row in rows:
        if len(row) < width:
            row.extend([""] * (width - len(row)))
    names = [f"column {name!r}" if name else "" for name in header] + [""] * (width - len(header))
    return [Column(name or f"column {i + 1}", [row[i] for row in rows], lines) for i, name in enumerate(names)]


def _assign(names: list[str], columns: list[Column], chosen: Mapping[str, str]) -> dict[str, int]:
    """The index of the column in each role."""
    places = {role: _find(names, name, role) for role, name in chosen.items() if name != "none" or "none" in names}
    taken = [i for role, i in places.items() if not role.startswith("covariate")]
    if len(set(taken)) < len(taken):
        raise InputError("one column is named for two roles. Give each its own.")
    free = [i for i in range(len(columns)) if i not in places.values()]
    filled = [i for i in free if columns[i].cells.count("") < len(columns[i].cells)]
    numeric = [i for i in filled if 2 * sum(map(is_number, sample := _sample(columns[i]))) >= len(sample)]
    suggested = {i: _role(names[i]) for i in free} | _sides(names, columns, free, places)

    def take(role: str, among: Sequence[int]) -> None:
        found = [i for i in among if i not in places.values() and suggested[i][0] == role and role not in chosen]
        found = [i for i in found if suggested[i][1] == max(suggested[j][1] for j in found)]
        if len(found) > 1:
            options = " or ".join(columns[i].name for i in found)
            raise InputError(f"the {role} could be {options}. Choose with --{role}.")
        places.update(zip([role], found, strict=False))

    if not places.keys() & {"start", "end"}:
        take("time", numeric or filled)
    if not places.keys() & {"time", "failures", "suspensions"}:
        take("start", free)
        take("end", free)
        if "end" in places and "start" not in places and _key(names[places["end"]]) == "stateendtime":
            places["time"] = places.pop("end")  # the name that Weibull++ gives a single time too
    if not places.keys() & {"start", "end", "status"}:
        take("failures", free)
        take("suspensions", free)
    take("status", [i for i in free if _key(names[i]) not in _VAGUE])
    take("count", free)
    take("entry", filled)
    rest = [i for i in filled if i not in places.values()]
    coded = [i for i in rest if is_status(columns[i].codes(most=20).values())]
    if coded and not {"status", "suspensions"} & {*places, *chosen}:
        places["status"] = _unnamed_status(columns, coded)
    if not places.keys() & set(_TIMES):
        places["time"] = _unnamed_time(names, columns, [i for i in numeric if i not in places.values()])
    return places


def _sides(
    names: Sequence[str], columns: Sequence[Column], free: Sequence[int], places: Mapping[str, int]
) -> dict[int, tuple[str, int]]:
    """The columns whose names, such as "failed", head failures and suspensions here, and not a status or a time."""
    plain = {i: _SIDES.get(_key(names[i])) or _role(names[i])[0] for i in free}
    sides = {i: side for i, side in plain.items() if side in ("failures", "suspensions")}
    sides = {i: side for i, side in sides.items() if all(map(is_number, _sample(columns[i])[:3]))}
    if {"failures", "suspensions"} <= {*sides.values(), *places}:
        return {i: (side, 2) for i, side in sides.items()}
    sides = {i: side for i, side in sides.items() if {code(cell) for cell in _sample(columns[i])} - {"0", "1"}}
    timed = [i for i in free if plain[i] == "time"]
    failed = [i for i in timed if any(_SIDES.get(word) == "failures" for word in _words(names[i]))]
    if "suspensions" in sides.values() and failed:
        return {i: (side, 2) for i, side in (sides | dict.fromkeys(failed, "failures")).items()}
    return {} if timed or places.keys() & {"time", "start"} else {i: (side, 2) for i, side in sides.items()}


def _sample(column: Column) -> list[Cell]:
    return [cell for cell in column.cells[:1000] if shown(cell).lower() not in OPEN_END]


def _find(names: Sequence[str], wanted: str, role: str) -> int:
    """A column by its name, or by its number from 1."""
    for same in (lambda name: name == wanted, lambda name: _key(name) == _key(wanted) != ""):
        found = [i for i, name in enumerate(names) if same(name)]
        if len(found) > 1:
            raise InputError(f"columns {found[0] + 1} and {found[1] + 1} are both called {wanted!r}. Give a number.")
        if found:
            return found[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    known = ", ".join(repr(name) if name else str(i) for i, name in enumerate(names, 1))
    raise InputError(f"there is no column {wanted!r} for the {role.split()[0]}. The columns are: {known}.")


def _unnamed_status(columns: Sequence[Column], coded: Sequence[int]) -> int:
    """A column of F and S is the status whatever it is called. One of 0 and 1 might be, so it cannot be ignored."""
    worded = [i for i in coded if is_worded(columns[i].codes().values())]
    if len(worded) == 1:
        return worded[0]
    raise InputError(
        f"{columns[coded[0]].name} may say which units failed, and tools disagree on how. If it does, give "
        f"--status {coded[0] + 1} and, with --failed, the code of a failure among {listed(columns[coded[0]].codes())}. "
        "If every unit failed, give --status none."
    )


def _unnamed_time(names: Sequence[str], columns: Sequence[Column], numeric: Sequence[int]) -> int:
    unlabelled = [i for i in numeric if not set(_words(names[i])) & _LABELS] or numeric
    if len(unlabelled) == 1 or len(columns) == 1:
        return unlabelled[0] if unlabelled else 0
    if not unlabelled:
        raise InputError("no column holds numbers. Check the separator, or name the column of times with --time.")
    options = " or ".join(columns[i].name for i in unlabelled[:6])
    raise InputError(
        f"the times could be in {options}. Choose with --time (a name, a number, or `all` if every cell is a time), "
        "or give --start and --end for intervals."
    )
