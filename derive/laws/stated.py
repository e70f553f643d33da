"""What the conditions printed with a formula say: of the time, and of the ranges and the order of the parameters."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import sympy as sp

from codegen.functions import Expr
from codegen.in_logs import InLogs
from derive.laws.inverse import solved
from derive.laws.parent import Parent
from derive.notation.formula import t
from derive.notation.outline import Condition, Side
from derive.notation.printed import Printed
from numeric.errors import InputError

TIME = sp.Symbol("t", real=True)  # in a condition
Read = Callable[[Side, Expr], Expr]  # a side of a condition, in this time


@dataclass(frozen=True)
class Bounds:
    """An end that is None has not been stated."""

    low: Expr | None = None
    high: Expr | None = None
    closed: tuple[bool, bool] = (False, False)

    def __and__(self, other: "Bounds") -> "Bounds":
        low, has_low = _tighter(sp.Max, (self.low, self.closed[0]), (other.low, other.closed[0]))
        high, has_high = _tighter(sp.Min, (self.high, self.closed[1]), (other.high, other.closed[1]))
        return Bounds(low, high, (has_low, has_high))


def _tighter(choose: Callable[..., Expr], *ends: tuple[Expr | None, bool]) -> tuple[Expr | None, bool]:
    stated = [(end, is_closed) for end, is_closed in ends if end is not None]
    if not stated:
        return None, False
    tightest = choose(*(end for end, _ in stated))
    return tightest, all(is_closed for end, is_closed in stated if end == tightest)


def _where(lesser: Expr, greater: Expr, variable: Expr, is_closed: bool) -> list[Bounds] | None:
    """The stretches of a variable in which one side is under the other, if they can be told."""
    if lesser == -sp.oo or greater == sp.oo:
        return [Bounds(lesser if greater == variable else None, greater if lesser == variable else None)]
    gap = greater - lesser
    sizes = [one for one in gap.atoms(sp.Abs) if one.has(variable)]
    if not sizes:
        return _where_positive(gap, variable, is_closed)
    size = sp.Dummy()
    weight = gap.xreplace({sizes[0]: size}).diff(size)
    cases = [gap.xreplace({sizes[0]: sign * sizes[0].args[0]}) for sign in (1, -1)]
    first, second = (_where_positive(case, variable, is_closed) for case in cases)
    if first is None or second is None or weight.has(variable, size):
        return None
    return [first[0] & second[0]] if weight.is_negative else first + second if weight.is_positive else None


def _where_positive(gap: Expr, variable: Expr, is_closed: bool) -> list[Bounds] | None:
    slope = gap.diff(variable)
    if not slope.has(variable):
        root = sp.expand(-gap.xreplace({variable: 0}) / slope)
    elif variable == TIME:  # as in ln x > a, which is for positive times
        slope, root = sp.factor_terms(slope.xreplace({TIME: t})), solved(gap.xreplace({TIME: t}), sp.S.Zero)
    else:
        return None
    if root is None or not (slope.is_positive or slope.is_negative):
        return None
    return [Bounds(root, None, (is_closed, False)) if slope.is_positive else Bounds(None, root, (False, is_closed))]


def times_of(conditions: Iterable[Condition], read: Read, formula: Expr | None = None) -> list[Bounds]:
    """The stretches of time in which all the conditions hold. With no `formula`, an unclear one is passed over."""
    stretches = [Bounds()]
    for one in conditions:
        left, right = read(one.left, TIME), read(one.right, TIME)
        if not (left.has(TIME) or right.has(TIME)) or one.sign == "!=":
            continue
        found = None if one.sign == "=" else _where(left, right, TIME, one.sign == "<=")
        if found is None and formula is not None:
            if one.sign == "=" or not _is_implied(right - left, formula):
                one.span.refuse("this does not give a stretch of time. Write it as a < x < b.")
            found = [Bounds(-sp.oo)]
        stretches = [old & new for old, new in product(stretches, found or [Bounds()])]
        if len(stretches) > 2:
            one.span.refuse("this cuts time into too many stretches. Write each as a < x < b, in a piece of its own.")
    return stretches


def _is_implied(gap: Expr, formula: Expr) -> bool:
    """Whether the formula has this under a power or a logarithm, as with 1 + k x > 0. It then finds its own end."""
    brackets = {power.base for power in formula.atoms(sp.Pow)} | {log.args[0] for log in formula.atoms(sp.log)}
    ratios = (sp.together(sp.expand(bracket) / sp.expand(gap)) for bracket in brackets if bracket.has(TIME))
    return any(not ratio.has(TIME) and ratio.is_positive for ratio in map(sp.factor_terms, ratios))


def ranges_of(printed: Printed) -> dict[str, str]:
    """As a user would give them."""

    def read(side: Side, time: Expr) -> Expr:
        return printed.read(side, lambda name: sp.Symbol(name, real=True), time)

    regions = [region for row in printed.rows for region in row.regions if all(one.sign != "=" for one in region)]
    found: dict[Expr, Bounds] = {}
    for symbol, bounds in _of_one_parameter(
        [*printed.conditions, *(one for region in regions for one in region)], read
    ):
        found[symbol] = found.get(symbol, Bounds()) & bounds
    for region in [[], *regions]:
        for stretch in times_of([*printed.conditions, *region], read):
            for symbol, bounds in _room_for(stretch):
                found[symbol] = found.get(symbol, Bounds(sp.S.Zero)) & bounds
    return {symbol.name: _as_range(bounds) for symbol, bounds in found.items()}


def _of_one_parameter(conditions: Sequence[Condition], read: Read) -> Iterator[tuple[Expr, Bounds]]:
    for one in conditions:
        left, right = read(one.left, TIME), read(one.right, TIME)
        symbols = left.free_symbols | right.free_symbols
        if len(symbols) != 1 or TIME in symbols:
            continue
        (symbol,) = symbols
        if one.sign != "!=":
            found = _where(left, right, symbol, one.sign == "<=")
            if found is None and (right - left).xreplace({symbol: t}).is_positive:  # as σ² > 0 is
                continue
            if found is None or len(found) > 1:
                one.span.refuse(f"this does not give {symbol} one range. Write it as 0 < {symbol} < 1.")
            yield symbol, found[0]
        elif (left, right) == (symbol, 0):  # why else would it be said?
            yield symbol, Bounds(-sp.oo)


def _room_for(stretch: Bounds) -> Iterator[tuple[Expr, Bounds]]:
    """For θ < x < 1 to hold anywhere, θ must be under 1."""
    low, high = stretch.low, stretch.high
    if low is None or high is None:
        return
    if low.is_Symbol and high.is_Number and 0 < high < sp.oo:
        yield low, Bounds(None, high)
    if high.is_Symbol and low.is_Number and low > 0:
        yield high, Bounds(low)


def _as_range(bounds: Bounds) -> str:
    low = "-inf" if bounds.low is None else float(bounds.low)
    high = "inf" if bounds.high is None else float(bounds.high)
    return f"{'[' if bounds.closed[0] else '('}{low}, {high}{']' if bounds.closed[1] else ')'}"


def with_stated_order(parent: Parent, printed: Printed, read: Read) -> Parent:
    """A condition on several parameters must put two of them in order, or else follow from their ranges."""
    places = {one.symbol: place for place, one in enumerate(parent.parameters)}
    signs = InLogs(t, {one.symbol: (one.low, one.high) for one in parent.parameters})
    for one in printed.all_conditions:
        left, right = read(one.left, TIME), read(one.right, TIME)
        symbols = left.free_symbols | right.free_symbols
        if one.sign in ("=", "!=") or TIME in symbols or len(symbols) == 1 or signs.sign(right - left) == 1:
            continue
        if not (left in places and right in places):
            one.span.refuse("this condition cannot be kept. Leave it out, or give ranges from which it follows.")
        parent = _with_pair(parent, places[left], places[right])
    return parent


def _with_pair(parent: Parent, first: int, second: int) -> Parent:
    lesser, greater = (parent.parameters[place] for place in (first, second))
    for names in parent.increasing:
        if lesser.name in names and greater.name in names[names.index(lesser.name) :]:
            return parent
    goes_on = parent.in_order[-1:] == (first,)
    if (parent.increasing and not goes_on) or (lesser.low, lesser.high) != (greater.low, greater.high):
        raise InputError(f"{lesser.name} < {greater.name} cannot be kept. Leave it out, or give both the same range.")
    return replace(parent, in_order=(*parent.in_order, second) if goes_on else (first, second))
