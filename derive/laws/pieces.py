"""Put the pieces of a printed formula in order, and find the support that they leave."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from codegen.limits import End
from derive.laws.stated import TIME, Bounds, Read, times_of
from derive.notation.formula import t
from derive.notation.outline import Condition, Row
from derive.notation.printed import Printed
from numeric.errors import InputError

BEFORE = {"survival": 1}  # the value before the support, if it is not 0
AFTER = {"pdf": 0, "pmf": 0, "survival": 0, "cdf": 1}
DISCRETE = ("pmf", "discrete-hazard", "alternative-hazard")
ONE_FORMULA = "a discrete law must have one formula for all of its support."


class Piece(NamedTuple):
    row: Row
    value: Expr  # in TIME
    bounds: Bounds


class SpecialCase(NamedTuple):
    """A row for one value of a parameter, as that for a = 1 beside (a^F - 1)/(a - 1)."""

    row: Row
    condition: Condition


class Pieces:
    """Those `within` the support, from the earliest. A row that is 0, or 1, outside it only says where it ends."""

    def __init__(self, printed: Printed, form: str, read: Read) -> None:
        self.form, self.read, self.conditions = form, read, printed.conditions
        self.special_cases: list[SpecialCase] = []
        if form not in DISCRETE:
            self._refuse_whole_times(printed)
        otherwise = [row for row in printed.rows if not row.regions]
        if len(otherwise) > 1:
            raise InputError("only one piece of a formula can hold otherwise.")
        stated = [piece for row in printed.rows for region in row.regions for piece in self._of_region(row, region)]
        if not stated and otherwise:
            stated = self._of_region(otherwise.pop(), [])
        self.within = self._trimmed(self._filled(_in_order(stated), otherwise[0] if otherwise else None))
        if len(self.within) > 1 and form in DISCRETE:
            raise InputError(ONE_FORMULA)

    def _refuse_whole_times(self, printed: Printed) -> None:
        for one in printed.all_conditions:
            if one.is_whole and self._is_of_time(one):
                one.span.refuse("these times are whole numbers, so give the law by its --pmf.")

    def _is_of_time(self, condition: Condition) -> bool:
        return any(self.read(side, TIME).has(TIME) for side in (condition.left, condition.right))

    def _of_region(self, row: Row, region: Sequence[Condition]) -> list[Piece]:
        for one in region:
            if one.sign == "=" and not self._is_of_time(one):
                self.special_cases.append(SpecialCase(row, one))
                return []
            if one.sign == "=" and self.form in DISCRETE:
                raise InputError(ONE_FORMULA)
        if not (region or self.conditions):
            return [Piece(row, sp.nan, Bounds())]  # its value is of no matter
        value = self.read(row.formula, TIME)
        return [Piece(row, value, bounds) for bounds in times_of([*region, *self.conditions], self.read, value)]

    def _filled(self, pieces: list[Piece], otherwise: Row | None) -> list[Piece]:
        """With the row that holds otherwise in each gap; and at the ends, unless it only says that they are ends."""
        value = None if otherwise is None else self.read(otherwise.formula, TIME)
        filled = pieces[:1]
        for earlier, later in pairwise(pieces):
            end, start = earlier.bounds.high, later.bounds.low
            if end != start and not self._are_neighbours(earlier.bounds, later.bounds):
                if otherwise is None:
                    raise InputError(f"no piece of the formula holds between {end} and {start}.")
                filled.append(Piece(otherwise, value, Bounds(end, start)))
            filled.append(later)
        if otherwise is None or value in (0, BEFORE.get(self.form, 0), AFTER.get(self.form, 0)):
            return filled
        whole = times_of(self.conditions, self.read)[0]
        start, end = filled[0].bounds.low, filled[-1].bounds.high
        is_open_after = end not in (None, sp.oo, whole.high)
        is_open_before = start not in (None, -sp.oo, whole.low) and not (start == 0 and is_open_after)
        filled = [Piece(otherwise, value, Bounds(whole.low, start))] * is_open_before + filled
        filled += [Piece(otherwise, value, Bounds(end, whole.high))] * is_open_after
        if all(piece.row is not otherwise for piece in filled):
            self.special_cases.append(SpecialCase(otherwise, _exception_in(pieces)))
        return filled

    def _are_neighbours(self, earlier: Bounds, later: Bounds) -> bool:
        return self.form in DISCRETE and later.low is not None and later.low - 1 == earlier.high

    def _trimmed(self, pieces: list[Piece]) -> list[Piece]:
        while len(pieces) > 1 and pieces[0].value == BEFORE.get(self.form, 0):
            pieces = pieces[1:]
        while len(pieces) > 1 and pieces[-1].value == AFTER.get(self.form):
            pieces = pieces[:-1]
        return pieces

    @property
    def support(self) -> tuple[Expr, Expr] | None:
        """None if nothing is said of it."""
        first, last = self.within[0].bounds, self.within[-1].bounds
        if first.low is None and first.high is None:
            return None
        low, high = first.low, sp.oo if last.high is None else last.high
        if self.form not in DISCRETE:
            return self._unstated_start() if low is None else low, high
        low = sp.S.One if low is None else low if first.closed[0] else low + 1
        return low, high if last.closed[1] else high - 1

    def _unstated_start(self) -> Expr:
        """Of a piece for x < m. It is 0, unless the law is under way there and dies out below it."""
        first = self.within[0]
        excess = first.value - BEFORE.get(self.form, 0)
        at_zero, far_below = (End(t, end).limit(excess.xreplace({TIME: -t})) for end in (sp.S.Zero, sp.oo))
        dies_out = far_below == 0 and at_zero is not None and at_zero != 0 and at_zero.is_finite
        end = first.bounds.high
        ends_above_zero = end is not None and end.is_extended_positive
        if end is not None and ends_above_zero is None:  # then only a formula that may die out can start far below
            return -sp.oo if far_below in (None, 0) else sp.S.Zero
        return sp.S.Zero if ends_above_zero and not (dies_out and self.form in AFTER) else -sp.oo

    def formula(self, time: Expr) -> Expr:
        result = self.read(self.within[-1].row.formula, time)
        for piece in reversed(self.within[:-1]):
            result = fn.switch(time, piece.bounds.high, self.read(piece.row.formula, time), result)
        return result


def _in_order(pieces: Sequence[Piece]) -> list[Piece]:
    if not pieces:
        raise InputError("the formula needs a piece that holds for more than one value of a parameter.")
    left, ordered = list(pieces), []
    while left:
        firsts = (one for one in left if not any(_precedes(other, one) for other in left if other is not one))
        ordered.append(next(firsts, left[0]))
        left.remove(ordered[-1])
    if not all(_precedes(*pair) for pair in pairwise(ordered)):
        for end in (end for one in pieces for end in (one.bounds.low, one.bounds.high)):
            if isinstance(end, sp.Max | sp.Min):
                rivals = " and ".join(map(str, end.args))
                raise InputError(f"the order of {rivals} cannot be told. Give a range that keeps each join in order.")
        raise InputError(
            "the pieces of the formula must follow one another in time, each starting where the last ends."
        )
    return ordered


def _precedes(earlier: Piece, later: Piece) -> bool:
    end, start = earlier.bounds.high, later.bounds.low
    return end is not None and start is not None and bool((start - end).is_nonnegative)


def _exception_in(pieces: Sequence[Piece]) -> Condition:
    """The k ≠ 0 that leaves something for a row that holds otherwise."""
    exceptions = [one for piece in pieces for region in piece.row.regions for one in region if one.sign == "!="]
    if len(exceptions) != 1:
        raise InputError("the pieces of a formula must be for stretches of time, or for single values of a parameter.")
    return exceptions[0]
