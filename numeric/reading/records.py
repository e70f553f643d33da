"""What a layout is: what it is given to read, and what it gives back."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from numeric.errors import InputError
from numeric.lifedata.data import Flags, Floats
from numeric.reading.cells import numbers, statuses
from numeric.reading.cells.column import DASHES, Cell, Indices, shown
from numeric.reading.cells.dates import is_date
from numeric.reading.cells.statuses import State
from numeric.reading.columns import vocabulary
from numeric.reading.columns.field import Field, key_of
from numeric.reading.columns.kinds import ENDING_DATES, Kind
from numeric.reading.columns.roles import DATE_ROLES, Role, Roles, flag_for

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
    """The units in a table: for each of `rows`, `count` units failed in (`lower`, `upper`]."""

    rows: Indices
    lower: Floats
    upper: Floats
    count: Floats | None = None  # None for the row's own count, or 1
    entry: Floats | None = None  # None for the row's own age at entry, or 0
    second_side: Flags | None = None  # the rows for which `Records.twins` stand in

    @cached_property
    def failed(self) -> Flags:
        return np.isfinite(self.upper)

    @cached_property
    def ages(self) -> Floats:
        """When each row was last seen: found failed, or still running."""
        return np.where(self.failed, self.upper, self.lower)

    @cached_property
    def counts(self) -> Floats:
        return np.ones(self.rows.size) if self.count is None else self.count

    def select(self, places: Indices) -> "Units":
        parts: list[Any] = [getattr(self, part.name) for part in fields(self)]
        kept: list[Any] = [None if part is None else part[places] for part in parts]
        return Units(*kept)

    def followed_by(self, other: "Units") -> "Units":
        are_counted = self.count is not None or other.count is not None
        are_sides = self.second_side is not None
        return Units(
            np.append(self.rows, other.rows),
            np.append(self.lower, other.lower),
            np.append(self.upper, other.upper),
            count=np.append(self.counts, other.counts) if are_counted else None,
            second_side=np.repeat([False, True], [self.rows.size, other.rows.size]) if are_sides else None,
        )


@dataclass
class Records:
    """A table's columns, ready for a layout, which adds to `notes` as it reads."""

    roles: Roles
    options: Options
    separator: str | None
    preamble: Sequence[str]
    stresses: dict[str, Field] = field(default_factory=dict)
    group: Field | None = None
    modes: Field | None = None
    twins: dict[Field, Field] = field(default_factory=dict)  # the suspensions' column for each of the failures'
    notes: list[str] = field(default_factory=list)

    @property
    def rows(self) -> Indices:
        return np.arange(len(self.roles.columns[0].cells))

    @cached_property
    def decimal(self) -> str:
        """The decimal mark of the columns in use, so a layout takes all its columns before it reads a number."""
        taken = [column for role, column in self.roles.taken.items() if role not in {Role.STATUS, *DATE_ROLES}]
        taken += [self.roles.first_reading] if self.roles.first_reading else []
        counts = [column for role, column in self.roles.taken.items() if role in _COUNTS]
        return self.options.decimal or numbers.decimal_mark([*taken, *self.stresses.values()], counts, self.separator)

    def cells(self, column: Field, units: Units) -> Field:
        """A column with a cell for each row of the units."""
        pair = next((pair for pair in self.twins.items() if column in pair), None)
        if pair is None or units.second_side is None:
            return column.select(units.rows)
        cells = [pair[side].cells[row] for row, side in zip(units.rows, units.second_side.tolist(), strict=True)]
        return replace(column.select(units.rows), cells=cells)

    def numbers(self, column: Field, *, blanks: frozenset[str] = frozenset()) -> Floats:
        """The numbers, with nan for each cell among `blanks`."""
        values, marked = numbers.marked_numbers(column, self.decimal, blanks=blanks)
        column.refuse(marked, "{} marks a survivor, which has no meaning in this column.")
        return values

    def times(self, column: Field, *, blanks: frozenset[str] = frozenset()) -> tuple[Floats, Flags]:
        """Times, and which of them are marked as survivors."""
        times, marked = numbers.marked_numbers(column, self.decimal, blanks=blanks)
        if (first := self.roles.first_reading) is not None:
            times = times - self.numbers(first)
            column.refuse(times < 0, f"{{}} is less than the reading in {first}. Correct one.")
        column.refuse(times < 0, "a time must be positive, not {}. Correct it.")
        return times, marked

    def tally(self, column: Field, blanks: frozenset[str] = DASHES) -> Floats:
        """Numbers of units, where a blank or a dash is 0."""
        counts = np.nan_to_num(self.numbers(column, blanks=blanks))
        column.refuse((counts < 0) | (counts != np.floor(counts)), "a count must be a whole number of units, not {}.")
        return counts

    def take_status(self) -> Field | None:
        """The column of statuses. A column of modes serves, if there is no other or if --failed names its codes."""
        roles = self.roles
        if self.modes is not None and Role.STATUS not in roles.chosen:
            modes = {statuses.code(cell) for cell in self.modes.distinct}
            if not roles.candidates(Role.STATUS) or modes & {statuses.code(word) for word in self.options.failed}:
                return roles.give(Role.STATUS, self.modes)
        status = roles.take(Role.STATUS)
        if status is None and Role.STATUS not in roles.chosen:
            return next((roles.give(Role.STATUS, each) for each in roles.free if self._marks_survivors(each)), None)
        is_guessed = status and Role.STATUS not in roles.chosen and roles.kinds[status] is Kind.STATUS_WORDS
        if status and is_guessed and status.codes == {"f", "r"} and not status.says(vocabulary.OUTCOME):
            raise InputError(
                f"F and R in {status} may be failed and running, or front and rear. For the first, give --status "
                f"{status.number}. If every unit failed, give --status none."
            )
        return status

    def _marks_survivors(self, column: Field) -> bool:
        """Whether these are remarks that say "did not fail" of some units, and nothing of the others."""
        remarks = [shown(cell) for cell in column.distinct if cell != ""]
        if self.roles.kinds[column] is not Kind.REMARK or self.roles.taken.keys() & DATE_ROLES:
            return False
        return 0 < len(remarks) < len(column.distinct) and all(map(statuses.says_only_unfailed, remarks))

    def take_count_and_entry(self) -> None:
        """Take both, unless one may only number the rows.

        Beside a status, "Number of events" and "Qty installed" serve as the count.
        """
        roles = self.roles
        counts = [each for each in roles.of_kind(Kind.FAILURES) if each.says(vocabulary.COUNT)]
        if Role.STATUS in roles.taken:
            counts = [each for each in roles.of_kind(Kind.FAILURES) if each.within(1, np.inf)]
            counts += [each for each in roles.of_kind(Kind.LOT_SIZE) if each.says(vocabulary.COUNT)]
        is_settled = roles.take(Role.COUNT) or Role.COUNT in roles.chosen or roles.has(Role.ID)
        if not is_settled and len(counts) == 1 and counts[0].is_whole:
            roles.give(Role.COUNT, counts[0])
        for role in (Role.COUNT, Role.ENTRY):
            column = roles.take(role)
            if column and role not in roles.chosen and column.numbers_the_rows and column.numbers[0] == 1:
                raise InputError(
                    f"{column} runs 1, 2, 3, …, so it may only number the rows. If it does, give {flag_for(role)} "
                    f"none. If it is the {role}, name it with {flag_for(role)}."
                )

    def states(self, column: Field) -> NDArray[np.int8]:
        """The State in each row of a column of statuses."""
        if self.roles.taken[Role.STATUS].has_dates and not self.options.failed:
            return self._states_by_date(column)
        if self.options.failed:
            meanings = statuses.meanings_given(column, self.options.failed)
        elif self.modes is not None and column.number == self.modes.number:
            meanings = statuses.meanings_of_modes(column)
        elif self._marks_survivors(self.roles.taken[Role.STATUS]):
            meanings = {cell: State.FAILED if cell == "" else State.RUNNING for cell in dict.fromkeys(column.cells)}
        else:
            meanings = statuses.meanings(column, _true_means(column), self.legend(column))
        self.notes.append(_meanings_noted(meanings))
        return np.array([meanings[cell] for cell in column.cells], dtype=np.int8)

    def _states_by_date(self, column: Field) -> NDArray[np.int8]:
        """A column of the dates of failure serves as a status."""
        if self.roles.kinds[self.roles.taken[Role.STATUS]] not in ENDING_DATES:
            raise InputError(f"{column} holds dates, and its name does not say that they are dates of failure.")
        blank = column.blank
        column.refuse(~blank & ~np.array([is_date(cell) for cell in column.cells]), "{} is neither a date nor blank.")
        self.notes.append("a date = failed; blank = still running")
        return np.where(blank, State.RUNNING, State.FAILED).astype(np.int8)

    def legend(self, column: Field) -> dict[str, str]:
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
    read: Callable[[Records], Units]
    unit: str | None = None  # of the ages, where the layout settles it
    row_is_one_unit: bool = True  # unless there is a count; otherwise the layout counts, and knows who failed


def _true_means(column: Field) -> State | None:
    """What the name says of a 1, unless a remark in brackets, such as "(censored?)", puts that in doubt."""
    state = _TRUE_MEANS.get(key_of(column.name))
    remark = f"{column.name} {column.unit}".lower().replace("[", "(").partition("(")[2]
    words = re.findall(r"[^\W\d_]+", remark)
    named = {State.RUNNING if word in vocabulary.SOUND.split() else statuses.state_named(word) for word in words}
    # A legend that could not be read, such as "(0 failed)", may say the opposite of the name.
    unread = _SPELLED_CODE.search(remark) and named - {None} and not statuses.legend_in(remark)
    return None if unread or state is None or state.opposite in named else state


def _meanings_noted(meanings: Mapping[Cell, State]) -> str:
    phrases = []
    for state, meaning in _MEANINGS.items():
        codes = [shown(cell) or "blank" for cell, each in meanings.items() if each is state]
        if codes:
            phrases.append(f"{', '.join(sorted(codes[:_CODES_NOTED]))} = {meaning}")
    return "; ".join(phrases)


def refuse_status(records: Records) -> None:
    """Raise InputError if there is a status, for a layout that has a column of failures and one of suspensions."""
    if records.roles.has(Role.STATUS):
        raise InputError("it has both a status and a column of failures or suspensions. Set one aside: --status none.")
