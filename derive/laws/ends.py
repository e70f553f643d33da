"""The ends of the support that a formula implies: where a bracket under a root or a logarithm reaches 0.

Whether there is such an end may turn on the sign of a parameter, as in (1 + k t)^(-1/k). Then each sign has a law of
its own, in which SymPy knows that sign.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from codegen import functions as fn
from codegen.factoring import factorized
from codegen.functions import Expr
from codegen.limits import End, infinite
from derive.laws.inverse import solved
from derive.laws.parent import Parent
from derive.notation.budget import within
from derive.notation.formula import at_time, t
from derive.notation.parameters import Parameter, Values

BELOW, ABOVE = -1, 1
TYPICAL_DISTANCES = (0.1, 0.7)  # of a parameter from its turn; they only guide the choice of stable forms
LIMIT_CALLS = 2_000_000  # about two seconds


def with_implied_ends(parent: Parent, may_start_later: bool) -> Parent:
    """An infinite end gives way to one that the formula implies. So does a start of 0, if `may_start_later`."""
    if any(one.has(t) for one in parent.formula.atoms(sp.Abs, fn.switch)):
        return parent
    parent = _narrowed(parent, may_start_later)
    for place, turn in _turns(parent):
        whole = BySign(**parent.definition, place=place, turn=turn, plain_support=(parent.low, parent.high))
        if any(whole.has_new_end(side) for side in whole.sides_in_range):
            return replace(whole, low=whole.end("low"), high=whole.end("high"))
    return parent


def _brackets(formula: Expr) -> list[Expr]:
    """What has to be positive for the formula to be real."""
    bases = {power.base for power in formula.atoms(sp.Pow) if not power.exp.is_Integer}
    bases |= {log.args[0] for log in formula.atoms(sp.log)}
    return sorted((base for base in bases if base.has(t) and not base.is_positive), key=sp.default_sort_key)


def _slope(bracket: Expr) -> Expr:
    return sp.factor_terms(bracket.diff(t))


def _narrowed(parent: Parent, may_start_later: bool) -> Parent:
    may_start = parent.low == -sp.oo or (parent.low == 0 and may_start_later)
    starts, ends = [], []
    for bracket in _brackets(parent.formula):
        slope = _slope(bracket)
        if may_start and slope.is_positive and _is_negative_at(bracket, parent.low):
            starts.append(solved(bracket, sp.S.Zero))
        if parent.high == sp.oo and slope.is_negative and _is_negative_at(bracket, sp.oo):
            ends.append(solved(bracket, sp.S.Zero))
    if None in (*starts, *ends):
        return parent
    return replace(parent, low=sp.Max(*starts) if starts else parent.low, high=sp.Min(*ends) if ends else parent.high)


def _is_negative_at(bracket: Expr, end: Expr) -> bool:
    limit = End(t, abs(end)).limit(at_time(bracket, -t if end == -sp.oo else t))
    return limit is not None and bool(limit.is_extended_negative)


def _turns(parent: Parent) -> list[tuple[int, Expr]]:
    """The place of each parameter that decides whether a bracket rises or falls, and the value at which that turns."""
    symbols, turns = [one.symbol for one in parent.parameters], []
    for bracket in _brackets(parent.formula):
        bases = (factor.as_base_exp()[0] for factor in sp.Mul.make_args(_slope(bracket)))
        for base in bases:
            if base.has(t) or base.is_positive or base.is_negative or len(base.free_symbols) != 1:
                continue
            (symbol,) = base.free_symbols
            turn = sp.expand(symbol - base / base.diff(symbol))  # the root, if the base is a line
            if turn.is_Rational:
                turns.append((symbols.index(symbol), turn))
    return list(dict.fromkeys(turns))


@dataclass(frozen=True, eq=False)
class BySign(Parent):
    """Its support turns on whether the parameter at this `place` is below or above its `turn`.

    At the turn itself the law is the limit of both sides, and has the `plain_support`.
    """

    place: int = 0
    turn: Expr = sp.S.Zero
    plain_support: tuple[Expr, Expr] = (sp.S.Zero, sp.oo)

    # Its parameters.

    @property
    def parameter(self) -> Parameter:
        return self.parameters[self.place]

    @property
    def excess(self) -> Expr:
        """What it is the sign of."""
        return self.parameter.symbol - self.turn

    @property
    def distance(self) -> Parameter:
        """The size of that, which the law on each side has for a parameter. No user's name starts like this."""
        return Parameter(f"_{self.parameter.name}", typical=TYPICAL_DISTANCES)

    def with_parameters(self, parameters: Sequence[Parameter]) -> Parent:
        change = {old.symbol: new.symbol for old, new in zip(self.parameters, parameters, strict=True)}
        low, high = (end.xreplace(change) for end in self.plain_support)
        return replace(self, plain_support=(low, high), **super().with_parameters(parameters).definition)

    def sets_to_check(self, sets: Sequence[Values]) -> list[Values]:
        sets = super().sets_to_check(sets)
        if len(sets) > 1 and self.limit and self.parameter.allows(float(self.turn)):
            sets.append(sets[0] | {self.parameter.symbol: float(self.turn)})
        return sets

    def at(self, values: Values) -> Parent:
        return self.limit if self.limit and values[self.parameter.symbol] == float(self.turn) else self

    # Its sides.

    @cached_property
    def sides(self) -> dict[int, Parent]:
        low, high = self.plain_support
        parameters = tuple(self.distance if one == self.parameter else one for one in self.parameters)
        sides = {}
        for side in (BELOW, ABOVE):
            change = {self.parameter.symbol: self.turn + side * self.distance.symbol}
            formula, start, end = (e.xreplace(change) for e in (self.formula, low, high))
            sides[side] = _narrowed(Parent(self.name, self.form, formula, parameters, start, end), False)
        return sides

    @property
    def sides_in_range(self) -> list[int]:
        reached = {BELOW: self.parameter.low < self.turn, ABOVE: self.parameter.high > self.turn}
        return [side for side, is_reached in reached.items() if is_reached]

    def has_new_end(self, side: int) -> bool:
        ends = self.sides[side].low, self.sides[side].high
        return any(infinite(plain) and not infinite(own) for plain, own in zip(self.plain_support, ends, strict=True))

    @cached_property
    def limit(self) -> Parent | None:
        """The law at the turn, if SymPy can take the limit."""
        time = sp.Dummy(positive=True) if self.time == t else sp.Dummy(real=True)
        formula = at_time(self.sides[ABOVE].formula, time)
        try:
            found = within(LIMIT_CALLS, lambda: sp.limit(formula, self.distance.symbol, 0, "+"))
        except (NotImplementedError, ValueError, TypeError, sp.PoleError):
            return None
        if found is None or found.has(sp.Limit, sp.nan, sp.zoo, sp.oo, -sp.oo, sp.sign):
            return None
        low, high = (end.xreplace({self.parameter.symbol: self.turn}) for end in self.plain_support)
        return Parent(self.name, self.form, found.xreplace({time: self.time}), self.parameters, low, high)

    def _of_sides(self, quantity: Callable[[Parent], Expr]) -> tuple[Expr, Expr]:
        """Below the turn and above it, in terms of the parameter itself."""
        below, above = (
            quantity(law).xreplace({self.distance.symbol: side * self.excess}) for side, law in self.sides.items()
        )
        return below, above

    def _joined(self, quantity: Callable[[Parent], Expr]) -> Expr:
        below, above = self._of_sides(quantity)
        if below == above or sp.expand(sp.together(below - above).as_numer_denom()[0]) == 0:
            return min(above, below, key=sp.count_ops)
        return fn.switch(self.turn, self.parameter.symbol, above, below)

    def end(self, which: str) -> Expr:
        below, above = self._of_sides(lambda law: getattr(law, which))
        plain = self.plain_support[which == "high"]
        from_turn = fn.switch(self.parameter.symbol, self.turn, plain, above)
        return from_turn if below == plain else fn.switch(self.turn, self.parameter.symbol, from_turn, below)

    # What the sides have in closed form, and SymPy cannot find without the sign.

    @cached_property
    def unit(self) -> Expr:
        unit = self.sides[ABOVE].unit
        return unit if unit == self.sides[BELOW].unit and not unit.has(self.distance.symbol) else sp.S.One

    @cached_property
    def survival(self) -> Expr:
        return self._joined(lambda law: law.survival) if self.form == "pdf" else super().survival

    @cached_property
    def cdf(self) -> Expr:
        return 1 - self.survival

    @cached_property
    def cumhazard(self) -> Expr:
        return self._joined(lambda law: law.cumhazard) if self.form == "hazard" else super().cumhazard

    def order_at(self, end: Expr) -> Expr | None:
        orders: dict[int, Expr] = {
            side: law.order_at(end) if end in (law.low, law.high) or not infinite(end) else sp.oo
            for side, law in self.sides.items()
        }
        if None in orders.values():
            return None
        if orders[BELOW] == orders[ABOVE] and not orders[ABOVE].has(self.distance.symbol):
            return orders[ABOVE]
        for side, order in orders.items():
            # If the other side has a light tail, and this formula is negative there, then one formula serves both.
            if orders[-side] == sp.oo and order.xreplace({self.distance.symbol: -self.distance.symbol}).is_negative:
                return 1 / sp.Max(0, 1 / order.xreplace({self.distance.symbol: side * self.excess}))
        return None

    def moment(self, order: Expr) -> Expr:
        def of_side(law: Parent) -> Expr:
            moment = law.moment(order)
            return factorized(sp.expand_func(moment)) if order.is_Integer and not moment.has(sp.Integral) else moment

        joined = self._joined(of_side)
        return super().moment(order) if joined.has(sp.Integral) else joined
