"""Giving out the columns by role: the user's choice, or else the one column that the evidence singles out."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from numeric.errors import InputError
from numeric.reading.cells.column import Column, either
from numeric.reading.columns import signs
from numeric.reading.columns.rules import Role, Strength, rule_for
from numeric.reading.columns.signs import Evidence, Sign, key_of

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
}
# What a choice means where its column holds dates.
_IF_DATED = {
    Role.START: Role.START_DATE,
    Role.END: Role.END_DATE,
    Role.ENTRY: Role.ENTRY_DATE,
    Role.FAILURES: Role.FAILURE_DATE,
    Role.SUSPENSIONS: Role.RUNNING_DATE,
}
DATE_ROLES = frozenset({*_IF_DATED.values(), Role.DATE})
_FLAGS = {role: f"--{name.replace('_', '-')}" for name, role in CHOICES.items()}
_FLAGS |= {dated: _FLAGS[role] for role, dated in _IF_DATED.items()} | {Role.LOT_SIZE: "--count"}
_MOST_COLUMNS = 20_000  # a little more than a spreadsheet has
_MOST_NAMES = 40  # that a message lists


def flag_for(role: Role) -> str:
    return _FLAGS[role]


class Roles:
    """The columns of a table, the rule that each meets, and which have been given out."""

    def __init__(self, columns: Sequence[Column], chosen: Mapping[str, str]) -> None:
        if len(columns) > _MOST_COLUMNS:
            raise InputError(f"it has more than {_MOST_COLUMNS:,} columns. If every cell is a time, give --time all.")
        self.columns = columns
        self.evidence = {column: Evidence(column) for column in columns}
        self.rules = {column: rule_for(evidence) for column, evidence in self.evidence.items()}
        self.chosen: dict[Role, Column | None] = {}  # None where the user said that there is no such column
        self.taken: dict[Role, Column] = {}
        self.reserved: set[Column] = set()  # in use, though not in one of the roles
        for name, wanted in chosen.items():
            self._choose(CHOICES[name], wanted)

    def _choose(self, role: Role, wanted: str) -> None:
        if wanted == "none" and all(column.name != "none" for column in self.columns):
            self.chosen[role] = self.chosen[_IF_DATED.get(role, role)] = None
            return
        column = self.find(wanted, role)
        if column in self.chosen.values():
            raise InputError("one column is named for two roles. Give each its own.")
        self.chosen[_IF_DATED.get(role, role) if self.holds_dates(column) else role] = column

    def matching(self, wanted: str) -> list[Column]:
        """The columns with this name, or else with the same words, or else the one with this number."""
        return (
            [column for column in self.columns if column.name == wanted]
            or [column for column in self.columns if key_of(column.name) == key_of(wanted) != ""]
            or [column for column in self.columns if str(column.number) == wanted.lstrip("0")]
        )

    def find(self, wanted: str, purpose: str) -> Column:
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

    def shows(self, column: Column, sign: Sign) -> bool:
        return sign.shows(self.evidence[column])

    def holds_dates(self, column: Column) -> bool:
        return self.rules[column].role in DATE_ROLES and not self.shows(
            column, signs.YEARS | signs.MONTHS | signs.SHORT_DATES
        )

    @property
    def free(self) -> list[Column]:
        """The columns that are not in use."""
        used = {*self.chosen.values(), *self.taken.values(), *self.reserved}
        return [column for column in self.columns if column not in used]

    def strength(self, column: Column, role: Role) -> Strength:
        if self.chosen.get(role) is column:
            return Strength.NAMED
        return self.rules[column].strength if self.rules[column].role is role else Strength.FALLBACK

    def candidates(self, role: Role) -> list[Column]:
        """The columns that could have this role, the strongest first."""
        if role in self.chosen:
            column = self.chosen[role]
            return [column] if column else []
        found = [column for column in self.free if role in (self.rules[column].role, self.rules[column].also)]
        return sorted(found, key=lambda column: self.strength(column, role), reverse=True)

    def has(self, role: Role, at_least: Strength = Strength.SIDE) -> bool:
        return any(self.strength(column, role) >= at_least for column in self.candidates(role))

    def was_given(self, *roles: Role) -> bool:
        """Whether the user named a column for any of these."""
        return any(self.chosen.get(role) for role in roles)

    def contenders(self, role: Role) -> list[Column]:
        """The strongest candidate, and those that it does not simply beat."""
        found = self.candidates(role)
        if len(found) < 2:
            return found
        rule = self.rules[found[0]]
        bar = self.strength(found[0], role)
        if rule.role is role and rule.ties_with is not None:
            bar = rule.ties_with
        if self.strength(found[1], role) > Strength.FALLBACK:  # a rival with a name makes those without one moot
            bar = max(bar, Strength.SIDE)
        return [column for column in found if self.strength(column, role) >= bar]

    def take(self, role: Role) -> Column | None:
        """The column for this role, if there is one. Where there are several, raise InputError and list them."""
        if role in self.taken:
            return self.taken[role]
        found = self.contenders(role)
        if len(found) > 1:
            raise InputError(_which_one(role, found))
        return self.give(role, found[0]) if found else None

    def require(self, role: Role) -> Column:
        column = self.take(role)
        if column is None:
            raise InputError(f"no column gives the {role}. Name it with {flag_for(role)}.")
        return column

    def give(self, role: Role, column: Column) -> Column:
        column.refuse_errors()
        self.taken[role] = column
        return column

    def reserve(self, column: Column) -> Column:
        column.refuse_errors()
        self.reserved.add(column)
        return column


def _which_one(role: Role, found: Sequence[Column]) -> str:
    found = sorted(found, key=lambda column: column.number)
    if len({column.name for column in found}) < len(found):
        found = [replace(column, name="") for column in found]  # which shows their numbers
    message = f"the {role} could be {either(found)}. Give its name or number to {flag_for(role)}."
    if role is Role.TIME:
        message += " For intervals give --start and --end, and if every cell is a time, --time all."
    return message
