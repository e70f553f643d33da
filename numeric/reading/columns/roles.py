"""Giving out the columns by role: the user's choice, or else the one column of the most fitting kind."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import StrEnum

from numeric.errors import InputError
from numeric.reading.cells.column import either
from numeric.reading.columns.field import Field, key_of
from numeric.reading.columns.kinds import DATES, Kind, kind_of


class Role(StrEnum):
    """The value is how the output names the role."""

    TIME = "time"
    STATUS = "status"
    COUNT = "count"
    START = "interval start"
    END = "interval end"
    ENTRY = "age at entry"
    FAILURES = "failures"
    SUSPENSIONS = "suspensions"
    AT_RISK = "units at risk"
    LOT_SIZE = "lot size"
    START_DATE = "date in service"
    END_DATE = "date out of service"
    FAILURE_DATE = "date of failure"
    RUNNING_DATE = "date last seen running"
    ENTRY_DATE = "date when watching began"
    ID = "unit"


# The kinds that serve in each role, the most fitting first. Between two columns of one rank the user is asked.
_SERVED_BY = {
    Role.TIME: [{Kind.LIFE}, {Kind.TIME, Kind.FAILURE_TIME}, {Kind.POSSIBLE_TIME}, {Kind.STRENGTH}],
    Role.STATUS: [{Kind.STATUS, Kind.FAILED_FLAG, Kind.SUSPENDED_FLAG}, {Kind.SOME_STATUS}, {Kind.STATUS_WORDS}],
    Role.COUNT: [{Kind.COUNT}],
    Role.START: [{Kind.START}],
    Role.END: [{Kind.END}],
    Role.ENTRY: [{Kind.ENTRY}],
    Role.FAILURES: [{Kind.FAILURES}],
    Role.SUSPENSIONS: [{Kind.SUSPENSIONS}, {Kind.SUSPENSION_TIME}],
    Role.AT_RISK: [{Kind.AT_RISK}],
    Role.LOT_SIZE: [{Kind.LOT_SIZE}],
    Role.START_DATE: [{Kind.IN_SERVICE}, {Kind.SOLD}, {Kind.MADE}],
    Role.END_DATE: [{Kind.REMOVED}, {Kind.REPAIRED}],
    Role.FAILURE_DATE: [{Kind.FAILED_ON}, {Kind.RETURNED}],
    Role.RUNNING_DATE: [{Kind.LAST_SEEN}],
    Role.ENTRY_DATE: [{Kind.WATCHED_FROM}],
    Role.ID: [{Kind.IDENTIFIER}],
}
# The kinds that serve if a layout needs the role and nothing else will do.
_STAND_INS = {
    Role.TIME: {Kind.NUMBER, Kind.END, Kind.FAILURES},
    Role.FAILURES: {Kind.FAILED_FLAG, Kind.FAILURE_TIME, Kind.LIFE},
    Role.SUSPENSIONS: {Kind.SUSPENDED_FLAG},
    Role.START_DATE: {Kind.WATCHED_FROM},
}
# The roles that the user can settle, under the names that `read` takes. The command line has a flag for each.
CHOICES = {
    "time": Role.TIME,
    "status": Role.STATUS,
    "count": Role.COUNT,
    "start": Role.START,
    "end": Role.END,
    "entry": Role.ENTRY,
    "failures": Role.FAILURES,
    "suspensions": Role.SUSPENSIONS,
    "at_risk": Role.AT_RISK,
    "id": Role.ID,
}
# What a choice means where its column holds dates.
_IF_DATED = {
    Role.START: Role.START_DATE,
    Role.END: Role.END_DATE,
    Role.ENTRY: Role.ENTRY_DATE,
    Role.FAILURES: Role.FAILURE_DATE,
    Role.SUSPENSIONS: Role.RUNNING_DATE,
}
DATE_ROLES = frozenset(_IF_DATED.values())
_FLAGS = {role: f"--{name.replace('_', '-')}" for name, role in CHOICES.items()}
_FLAGS |= {dated: _FLAGS[role] for role, dated in _IF_DATED.items()} | {Role.LOT_SIZE: "--count"}
_MULTIPLIER = re.compile(r"thousand|million|tausend|millier|\b(tsd|mio|000s?|1,?000s)\b|[x×] ?1[,. ]?000", re.I)
_MOST_COLUMNS = 20_000  # a little more than a spreadsheet has
_MOST_NAMES = 40  # that a message lists


def flag_for(role: Role) -> str:
    return _FLAGS[role]


class Roles:
    """The columns of a table, the kind of each, and which have been given out."""

    def __init__(self, columns: Sequence[Field], chosen: Mapping[str, str]) -> None:
        if len(columns) > _MOST_COLUMNS:
            raise InputError(f"it has more than {_MOST_COLUMNS:,} columns. If every cell is a time, give --time all.")
        self.columns = columns
        self.kinds = {column: kind_of(column) for column in columns}
        self.chosen: dict[Role, Field | None] = {}  # None where the user said that there is no such column
        self.taken: dict[Role, Field] = {}
        self.reserved: set[Field] = set()  # in use, though not in one of the roles
        self.first_reading: Field | None = None  # where the time is the difference of two readings
        for name, wanted in chosen.items():
            self._choose(CHOICES[name], wanted)

    def _choose(self, role: Role, wanted: str) -> None:
        if wanted == "none" and all(column.name != "none" for column in self.columns):
            self.chosen[role] = self.chosen[_IF_DATED.get(role, role)] = None
            return
        last, _, first = (part.strip() for part in wanted.partition("-"))
        if role is Role.TIME and not self.matching(wanted) and first and self.matching(first) and self.matching(last):
            wanted, self.first_reading = last, self.reserve(self.find(first, "first reading"))
        column = self.find(wanted, role)
        if column in self.chosen.values():
            raise InputError("one column is named for two roles. Give each its own.")
        self.chosen[_IF_DATED.get(role, role) if self.holds_dates(column) else role] = column

    def matching(self, wanted: str) -> list[Field]:
        """The columns with this name, or else with the same words, or else the one with this number."""
        return (
            [column for column in self.columns if column.name == wanted]
            or [column for column in self.columns if key_of(column.name) == key_of(wanted) != ""]
            or [column for column in self.columns if str(column.number) == wanted.lstrip("0")]
        )

    def find(self, wanted: str, purpose: str) -> Field:
        found = self.matching(wanted)
        if len(found) > 1:
            raise InputError(
                f"columns {found[0].number} and {found[1].number} are both called {wanted!r}. Give a number."
            )
        if not found:
            known = [repr(column.name) if column.name else str(column.number) for column in self.columns]
            names = ", ".join(known[:_MOST_NAMES])
            raise InputError(f"there is no column {wanted!r} for the {purpose}. The columns are: {names}.")
        return found[0]

    def holds_dates(self, column: Field) -> bool:
        return self.kinds[column] in DATES

    @property
    def free(self) -> list[Field]:
        """The columns that are not in use."""
        used = {*self.chosen.values(), *self.taken.values(), *self.reserved}
        return [column for column in self.columns if column not in used]

    def of_kind(self, *kinds: Kind) -> list[Field]:
        return [column for column in self.free if self.kinds[column] in kinds]

    def _ranks(self, role: Role) -> list[list[Field]]:
        """The columns that could have this role, rank by rank, with the stand-ins last."""
        if role in self.chosen:
            column = self.chosen[role]
            return [[column] if column else [], []]
        return [self.of_kind(*kinds) for kinds in (*_SERVED_BY[role], _STAND_INS.get(role, ()))]

    def candidates(self, role: Role) -> list[Field]:
        return [column for rank in self._ranks(role) for column in rank]

    def contenders(self, role: Role) -> list[Field]:
        """The candidates of the highest rank."""
        return next(filter(None, self._ranks(role)), [])

    def has(self, role: Role) -> bool:
        """Whether there is more than a stand-in for this role."""
        return any(self._ranks(role)[:-1])

    def was_given(self, *roles: Role) -> bool:
        """Whether the user named a column for any of these."""
        return any(self.chosen.get(role) for role in roles)

    def is_settled(self, *roles: Role) -> bool:
        """Whether any of these has its column, or the user said that it has none."""
        return any(role in self.taken or role in self.chosen for role in roles)

    def take(self, role: Role) -> Field | None:
        """The column for this role, if there is one. Where there are several, raise InputError and list them."""
        if role in self.taken:
            return self.taken[role]
        found = self.contenders(role)
        if len(found) > 1:
            raise which_one(role, found)
        return self.give(role, found[0]) if found else None

    def require(self, role: Role) -> Field:
        column = self.take(role)
        if column is None:
            raise InputError(f"no column gives the {role}. Name it with {flag_for(role)}.")
        return column

    def give(self, role: Role, column: Field) -> Field:
        column.refuse_errors()
        if role in (Role.COUNT, Role.LOT_SIZE, Role.AT_RISK) and _MULTIPLIER.search(f"{column.name} {column.unit}"):
            raise InputError(f"{column} has a multiplier in its name. Give whole numbers of units under a plain name.")
        self.taken[role] = column
        return column

    def reserve(self, column: Field) -> Field:
        column.refuse_errors()
        self.reserved.add(column)
        return column


def which_one(role: Role, found: Sequence[Field]) -> InputError:
    found = sorted(found, key=lambda column: column.number)
    if len({column.name for column in found}) < len(found):
        found = [replace(column, name="") for column in found]  # which shows their numbers
    message = f"the {role} could be {either(found)}. Give its name or number to {flag_for(role)}."
    if role is Role.TIME:
        message += (
            f" For the difference of two readings give --time {found[1].number}-{found[0].number}, for intervals "
            "--start and --end, and if every cell is a time, --time all."
        )
    return InputError(message)
