"""What a layout is: what it is given to read, and what it gives back."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from numeric.errors import InputError
from numeric.lifedata.data import Flags, Floats
from numeric.reading.cells import numbers, statuses
from numeric.reading.cells.column import NO_VALUE, Cell, Column, Indices, shown
from numeric.reading.cells.dates import is_date
from numeric.reading.cells.statuses import State
from numeric.reading.columns import signs
from numeric.reading.columns.roles import DATE_ROLES, Roles
from numeric.reading.columns.rules import Role
from numeric.reading.columns.signs import key_of

_TRUE_MEANS = dict.fromkeys(["status", "event", "failed", "observed"], State.FAILED)
_TRUE_MEANS |= dict.fromkeys(["death", "dead", "died", "deceased"], State.FAILED)
_TRUE_MEANS |= dict.fromkeys(["censored", "suspended", "alive", "survived"], State.RUNNING)
_MEANINGS = {State.FAILED: "failed", State.RUNNING: "still running", State.FOUND_FAILED: "found failed"}
_COUNTS = Role.COUNT, Role.LOT_SIZE, Role.AT_RISK
_CODES_NOTED = 12
_LEGEND_ROWS = 8  # at the top of another column, where a legend may stand
_LEGEND = re.compile(r"(\w+: )?\w ?[=:] ?[^\W\d]")
_SPELLED_CODE = re.compile(r"\b([012]|zero|one)\b")


@dataclass(frozen=True)
class Options:
    """What the user said about the columns and their values, as `read` describes it."""

    columns: Mapping[str, str]
    covariates: Sequence[str]
    group: str | None
    modes: str | None
    failed: Sequence[str]
    decimal: str | None
    as_of: str | None
    date_order: str | None

    @property
    def columns_named(self) -> list[str]:
        names = [*self.columns.values(), *self.covariates, self.group, self.modes]
        return [name for name in names if name is not None]


@dataclass(frozen=True)
class Units:
    """Some of the units in a table: for each of `rows`, `count` units failed in (`lower`, `upper`]."""

    rows: Indices
    lower: Floats
    upper: Floats
    count: Floats | None = None  # None for the row's own count, or 1
    entry: Floats | None = None  # None for the row's own age at entry, or 0
    twins: Mapping[Column, Column] = field(default_factory=dict)  # the columns that stand in for others in these rows


@dataclass
class Records:
    """A table's columns, ready for a layout, which adds to `notes` and `caveats` as it reads."""

    roles: Roles
    options: Options
    separator: str | None
    preamble: Sequence[str]
    stresses: dict[str, Column] = field(default_factory=dict)
    group: Column | None = None
    modes: Column | None = None
    notes: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)

    @property
    def rows(self) -> Indices:
        return np.arange(len(self.roles.columns[0].cells))

    @cached_property
    def decimal(self) -> str:
        """The decimal mark of the columns in use, so a layout takes all its columns before it reads a number."""
        taken = [column for role, column in self.roles.taken.items() if role not in {Role.STATUS, *DATE_ROLES}]
        counts = [column for role, column in self.roles.taken.items() if role in _COUNTS]
        return self.options.decimal or numbers.decimal_mark([*taken, *self.stresses.values()], counts, self.separator)

    def numbers(self, column: Column, *, blanks: frozenset[str] = frozenset()) -> Floats:
        return numbers.numbers(column, self.decimal, blanks=blanks)

    def times(self, column: Column, *, blanks: frozenset[str] = frozenset()) -> tuple[Floats, Flags]:
        """Positive times, and which of them are marked as survivors."""
        times, marked = numbers.marked_numbers(column, self.decimal, blanks=blanks)
        column.refuse(times < 0, "a time must be positive, not {}. Correct it.")
        column.refuse(
            times == 0,
            "a time must be positive, not {}. If the unit failed before it was first checked, give the time of that "
            "check, with the status L. If it has not run yet, it is not part of the data.",
        )
        return times, marked

    def tally(self, column: Column) -> Floats:
        """Numbers of units, where a blank or a dash is 0."""
        counts = np.nan_to_num(self.numbers(column, blanks=frozenset({"", "-", "–", "—"})))
        column.refuse((counts < 0) | (counts != np.floor(counts)), "a count must be a whole number of units, not {}.")
        return counts

    def take_status(self) -> Column | None:
        """The column of statuses. A column of modes serves, if there is no other or if --failed names its codes."""
        roles = self.roles
        if self.modes is not None and Role.STATUS not in roles.chosen:
            modes = {statuses.code(cell) for cell in self.modes.distinct}
            if not roles.candidates(Role.STATUS) or modes & {statuses.code(word) for word in self.options.failed}:
                return roles.give(Role.STATUS, self.modes)
        return roles.take(Role.STATUS)

    def states(self, column: Column) -> NDArray[np.int8]:
        """The State in each row of a column of statuses."""
        if self.roles.shows(self.roles.taken[Role.STATUS], signs.DATES) and not self.options.failed:
            return self._states_by_date(column)
        if self.options.failed:
            meanings = statuses.meanings_given(column, self.options.failed)
        elif self.modes is not None and column.number == self.modes.number:
            meanings = statuses.meanings_of_modes(column)
        else:
            meanings = statuses.meanings(column, _true_means(column), self._legend(column))
        self.notes.append(_meanings_noted(meanings))
        return np.array([meanings[cell] for cell in column.cells], dtype=np.int8)

    def _states_by_date(self, column: Column) -> NDArray[np.int8]:
        """A column of the dates of failure serves as a status."""
        if self.roles.rules[self.roles.taken[Role.STATUS]].role not in (Role.FAILURE_DATE, Role.END_DATE):
            raise InputError(f"{column} holds dates, and its name does not say that they are dates of failure.")
        blank = is_blank(column)
        column.refuse(~blank & ~np.array([is_date(cell) for cell in column.cells]), "{} is neither a date nor blank.")
        self.notes.append("a date = failed; blank = still running")
        return np.where(blank, State.RUNNING, State.FAILED).astype(np.int8)

    def _legend(self, column: Column) -> dict[str, str]:
        """The column's own legend, or else one above, below or beside the table that explains its codes."""
        codes = {statuses.code(cell) for cell in column.distinct}
        legend = statuses.legend_in(f"{column.name} {column.unit}")
        if legend.keys() & codes:
            return legend
        legend = {}
        beside = [text for other in self.roles.free for text in (other.name, *other.distinct[:_LEGEND_ROWS])]
        for line in [*self.preamble, *(text for text in beside if isinstance(text, str) and _LEGEND.match(text))]:
            found = statuses.legend_in(line)
            about_it = bool(column.name) and key_of(column.name) in key_of(line)
            if found.keys() & codes and (about_it or any(map(statuses.names_a_state, found.values()))):
                legend |= found
        return legend


@dataclass(frozen=True)
class Layout:
    """`fits` looks at the roles without taking any. `read` takes those that it needs."""

    fits: Callable[[Records], bool]
    read: Callable[[Records], list[Units]]
    unit: str | None = None  # of the ages, where the layout settles it
    row_is_one_unit: bool = True  # unless there is a count; otherwise the layout counts, and knows who failed
    skips_totals: bool = False


def is_blank(column: Column) -> Flags:
    return np.array([shown(cell).lower() in NO_VALUE for cell in column.cells], dtype=bool)


def _true_means(column: Column) -> State | None:
    """What the name says of a 1, unless a remark in brackets, such as "(censored?)", puts that in doubt."""
    state = _TRUE_MEANS.get(key_of(column.name))
    remark = f"{column.name} {column.unit}".replace("[", "(").partition("(")[2]
    words = ["".join(filter(str.isalpha, word)) for word in remark.replace("/", " ").split()]
    named = {statuses.state_named(statuses.code(word)) for word in words}
    if {"ok", "pass", "passed", "good"} & {word.lower() for word in words}:
        named.add(State.RUNNING)
    if state is None or state.opposite in named:
        return None
    # A legend that could not be read, such as "(0 failed)", may say the opposite of the name.
    unread = _SPELLED_CODE.search(remark) and named - {None} and not statuses.legend_in(remark)
    return None if unread else state


def _meanings_noted(meanings: Mapping[Cell, State]) -> str:
    phrases = []
    for state, meaning in _MEANINGS.items():
        codes = [shown(cell) or "blank" for cell, each in meanings.items() if each is state]
        if codes:
            phrases.append(f"{', '.join(sorted(codes[:_CODES_NOTED]))} = {meaning}")
    return "; ".join(phrases)


def refuse_status(records: Records, beside: str) -> None:
    """Raise InputError if there is a status, for a layout that tells failures from survivors in another way."""
    if records.roles.has(Role.STATUS):
        raise InputError(f"it has both a status and {beside}. Set one aside, as in --status none.")
