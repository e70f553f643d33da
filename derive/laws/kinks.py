"""A parent whose formula is in pieces, or has an absolute value as Laplace's does. It is a mixture of its sides."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import sympy as sp

from codegen import functions as fn
from codegen.factoring import factorized
from codegen.field import in_factors
from codegen.functions import Expr
from codegen.in_logs import InLogs
from codegen.precise import Precise
from derive.laws.inverse import solved
from derive.laws.parent import Parent, free_of
from derive.notation.formula import at_time, t
from derive.notation.parameters import Parameter, samples
from numeric.errors import InputError

ADVICE = r"Write it in pieces, with \begin{cases}."
MOST_PIECES = 12
LARGEST_JUMP = 1e-20  # in a survival function, that is taken for none


@dataclass(frozen=True, eq=False)
class Kinked(Parent):
    """`pieces` are its formula between each two joins, and `survivals` and `cdfs` the whole law's functions there.

    `sides` are the laws given a life in each piece that has any, and `weights` are their probabilities.
    """

    pieces: Sequence[Parent] = ()
    survivals: Sequence[Expr] = ()
    cdfs: Sequence[Expr] = ()
    sides: Sequence[Parent] = ()
    weights: Sequence[Expr] = ()

    @property
    def breaks(self) -> tuple[Expr, ...]:
        return self.low, *(piece.high for piece in self.pieces)

    @property
    def increasing(self) -> list[list[str]]:
        names = [end.name for end in self.breaks if end.is_Symbol]
        return [names] if len(names) > 1 else super().increasing

    def _is_free_in(self, unit: Expr, symbol: Expr) -> bool:
        return all(piece._is_free_in(unit, symbol) for piece in self.pieces) and free_of(self.weights[0], symbol)

    def _joined(self, formulas: Sequence[Expr]) -> Expr:
        result = at_time(formulas[-1], self.time)
        for piece, formula in reversed(list(zip(self.pieces[:-1], formulas, strict=False))):
            result = fn.switch(self.time, piece.high, at_time(formula, self.time), result)
        return result

    @cached_property
    def survival(self) -> Expr:
        return self._joined(self.survivals)

    @cached_property
    def cdf(self) -> Expr:
        return self._joined(self.cdfs)

    @cached_property
    def pdf(self) -> Expr:
        if self.form == "hazard":
            return self._joined([piece.formula * left for piece, left in zip(self.pieces, self.survivals, strict=True)])
        return self._joined([piece.pdf for piece in self.pieces])

    @cached_property
    def cumhazard(self) -> Expr:
        return -sp.log(self.survival)

    def order_at(self, end: Expr) -> Expr | None:
        return self.sides[0 if end == self.low else -1].order_at(end)

    def moment(self, order: Expr) -> Expr:
        moments = [side.moment(order) for side in self.sides]
        if any(moment.has(sp.Integral) for moment in moments):
            return super().moment(order)
        return sp.expand(sp.Add(*map(sp.Mul, self.weights, moments)))

    def with_parameters(self, parameters: Sequence[Parameter]) -> Parent:
        return with_kinks(Parent(**self.definition).with_parameters(parameters))


def with_kinks(parent: Parent) -> Parent:
    """The parent, cut at each join of its pieces and wherever an absolute value in it vanishes."""
    pieces = _smooth_pieces(parent)
    if len(pieces) == 1:
        return pieces[0]
    if len({piece.high for piece in pieces}) < len(pieces):
        raise InputError(f"the order of the kinks in the {parent.form} formula cannot be told. {ADVICE}")
    _refuse_stray_joins(parent, [piece.high for piece in pieces[:-1]])
    cdfs, survivals = _tails(pieces)
    sides, weights = [], []
    for place, (piece, cdf, survival) in enumerate(zip(pieces, cdfs, survivals, strict=True)):
        if place == 0:
            weight = _at_join(cdf, piece.high)
            side = replace(piece, form="cdf", formula=cdf / weight)
        elif place == len(pieces) - 1:
            weight = _at_join(survival, piece.low)
            side = replace(piece, form="survival", formula=survival / weight)
        else:
            failed = _at_join(survival, piece.low) - survival
            weight = _at_join(failed, piece.high)
            side = replace(piece, form="cdf", formula=failed / weight)
        if weight != 0:
            sides.append(side)
            weights.append(weight)
        elif place == len(pieces) - 1 or not sides:
            raise InputError(f"no unit fails between {piece.low} and {piece.high}, so the support cannot reach there.")
    return Kinked(**parent.definition, pieces=pieces, survivals=survivals, cdfs=cdfs, sides=sides, weights=weights)


def _refuse_stray_joins(parent: Parent, joins: Sequence[Expr]) -> None:
    """Every piece must have some of the support, in the typical ranges. Ends that are parameters are kept in order."""
    sets = [parent.ordered(values) for values in samples(parent.parameters)]
    for join, end, side, direction in ((joins[0], parent.low, "above", 1), (joins[-1], parent.high, "below", -1)):
        if isinstance(join, sp.Max | sp.Min):  # a condition on all the pieces has cut it off at the end
            join = join.func(*(one for one in join.args if one != end))
        if end.is_number and end.is_finite and any((direction * (join - end)).subs(one) <= 0 for one in sets):
            if join.is_Symbol:
                advice = f'Give {join} a range that stays {side} {end}, as --range "{join}={_inside(parent)}" does.'
            else:
                advice = f"Give ranges that keep it {side} {end}, or make it a parameter, as a is in a < t < a + w."
            raise InputError(
                f"the {parent.form} formula has a kink or a join at {join}, which may lie outside the support. {advice}"
            )


def _inside(parent: Parent) -> str:
    low, high = (
        float(end) if end.is_number else far for end, far in ((parent.low, -math.inf), (parent.high, math.inf))
    )
    return f"({low:.15g}, {high:.15g})"


def _tails(pieces: Sequence[Parent]) -> tuple[list[Expr], list[Expr]]:
    """The whole law's cdf and survival function in each piece. A piece's own integral starts afresh at its ends."""
    form = pieces[0].form
    cdfs, survivals = [piece.cdf for piece in pieces], [piece.survival for piece in pieces]
    for place, piece in enumerate(pieces):
        if form == "pdf":
            cdfs[place], survivals[place] = piece.areas
        if form == "hazard" and place > 0 and piece.cumhazard.is_polynomial(piece.time):
            # At τ + w, a (t - τ) is a w, where a t - a τ would lose digits.
            survivals[place] = sp.exp(-factorized(piece.cumhazard))
        if piece.formula == 0 and form in ("pdf", "hazard"):
            cdfs[place], survivals[place] = sp.S.Zero, sp.S(int(form == "hazard"))
    if form == "pdf":
        survivals[0], cdfs[-1] = 1 - cdfs[0], 1 - survivals[-1]
    if any(e.has(sp.Integral) for e in (*cdfs, *survivals)):
        raise InputError(f"the {form} formula has a kink or a join, and no closed integral. Type its cdf instead.")
    if form == "pdf":
        for place in reversed(range(1, len(pieces) - 1)):
            survivals[place] += _at_join(survivals[place + 1], pieces[place].high)
    elif form == "hazard":
        for place in range(1, len(pieces)):
            survivals[place] *= _at_join(survivals[place - 1], pieces[place].low)
    else:
        for earlier, later in pairwise(pieces):
            _refuse_jump(earlier, later)
    return [cdfs[0], *(1 - survival for survival in survivals[1:])], survivals


def _at_join(e: Expr, join: Expr) -> Expr:
    value = at_time(e, join)
    if value.has(sp.nan, sp.zoo):
        raise InputError(f"the formula has no value at {join}, where it has a kink or a join.")
    return value


def _refuse_jump(earlier: Parent, later: Parent) -> None:
    """A jump would be a share of the units that all fail at one time."""
    values = {symbol: float(value) for symbol, value in earlier.sample.items()}
    before, after = (Precise(_at_join(one.survival, later.low), None, values)() for one in (earlier, later))
    if abs(before - after) > LARGEST_JUMP:
        raise InputError(f"the pieces of the {earlier.form} formula must meet, but it jumps at {later.low}.")


def _smooth_pieces(parent: Parent) -> list[Parent]:
    pieces, uncut = [], [parent]
    while uncut:
        piece = uncut.pop(0)
        parts = _cut(piece)
        uncut = parts + uncut
        pieces += [] if parts else [piece]
        if len(pieces) + len(uncut) > MOST_PIECES:
            raise InputError(f"the {parent.form} formula has more than {MOST_PIECES} pieces.")
    return pieces


def _cut(parent: Parent) -> list[Parent]:
    """At one join or kink, if it has any. Of one that lies outside the support, only one side is left."""
    sizes = sorted((one for one in parent.formula.atoms(sp.Abs) if one.has(t)), key=sp.default_sort_key)
    if parent.formula.func == fn.switch:
        _, join, before, after = parent.formula.args
    elif sizes and (sign := _sure_sign(sizes[0].args[0], parent)):
        return [replace(parent, formula=parent.formula.xreplace({sizes[0]: sign * sizes[0].args[0]}))]
    elif sizes:
        join, distance = _root(sizes[0].args[0], parent)
        before, after = (parent.formula.xreplace({sizes[0]: sign * distance}) for sign in (-1, 1))
    else:
        return []
    if (parent.low - join).is_extended_nonnegative:
        return [_between(parent, after, parent.low, parent.high)]
    if (join - parent.high).is_extended_nonnegative:
        return [_between(parent, before, parent.low, parent.high)]
    return [_between(parent, before, parent.low, join), _between(parent, after, join, parent.high)]


def _sure_sign(w: Expr, parent: Parent) -> int | None:
    """As 1 - Phi(t) has. SymPy takes a power of its square for one of its absolute value."""
    logs = InLogs(t, {one.symbol: (one.low, one.high) for one in parent.parameters})
    return logs.sign(logs.spelled(w)) if parent.low.is_nonnegative else None


def _root(w: Expr, parent: Parent) -> tuple[Expr, Expr]:
    """The time at which w is 0, and |w| after it."""
    slope = w.diff(t)
    if not slope.has(t):
        join = sp.expand(-at_time(w, sp.S.Zero) / slope)
        return join, abs(slope) * (parent.time - join)
    join = solved(w, sp.S.Zero)
    constant, varying = in_factors(slope).as_independent(t, as_Add=False)
    if join is None or join.is_real is False or sp.sign(varying) not in (-1, 1):
        raise InputError(
            f"an absolute value, or the root of a square, must be of something that only rises or only falls. {ADVICE}"
        )
    return join, sp.sign(varying) * abs(constant) / constant * w


def _between(parent: Parent, formula: Expr, low: Expr, high: Expr) -> Parent:
    return replace(parent, formula=at_time(formula, t) if low.is_nonnegative else formula, low=low, high=high)
