"""Evaluate the formula of a claim, with its quantities, integrals, sums and derivatives."""

import functools
from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

import sympy as sp
from flint import arb, ctx

from codegen.functions import Expr
from codegen.in_balls import Deferred, Operation, Values
from codegen.precise import WithIntegrals
from derive.notation.formula import t
from numeric.reference import calculus
from numeric.reference.balls import (
    INFINITY,
    MOST_BITS,
    ONE,
    ROUGH,
    ZERO,
    Function,
    InfiniteError,
    UndefinedError,
    UnsettledError,
    key,
    sharp,
    whole,
    widened,
)
from numeric.reference.integrals import Measure
from numeric.reference.pieces import in_order, landmarks, pieces_between
from numeric.reference.series import DIVERGES, MOST_TERMS, SeemsToDivergeError, series
from numeric.reference.slow_series import extrapolated_series, single_series

Value = TypeVar("Value")

# A claim's own forms: each binds its second argument in its first. `integral` ends with the law's parameters.
Total, Product, Area, Slope = (sp.Function(name, real=True) for name in ("sum", "product", "integral", "diff"))
BINDERS = (Total, Product, Area, Slope)
LawParameters = sp.Function("parameters")  # the last argument of a quantity, such as pdf(t, parameters(shape, scale))
Precisely = sp.Function("precisely", real=True)  # a parameter, which must name the same law at every precision


class Source(Protocol):
    """The laws that a claim speaks of, each by the values of its parameters."""

    def quantity(self, name: str, parameters: Sequence[arb], arguments: Sequence[arb]) -> arb: ...

    def places(self, parameters: Sequence[arb]) -> tuple[Sequence[arb], Sequence[arb]]:
        """The law's breaks, and its landmarks."""


@functools.lru_cache(maxsize=4096)
def free_symbols(e: Expr) -> frozenset[Expr]:
    if e.func in BINDERS:
        body, bound, *rest = e.args
        return (free_symbols(body) - {bound}).union(*map(free_symbols, rest))
    if e.is_Symbol or isinstance(e, sp.Integral | sp.Sum | sp.Product):
        return frozenset(e.free_symbols)
    return frozenset().union(*map(free_symbols, e.args))


class Formula(WithIntegrals):
    """Its integrals and series are taken to `digits`."""

    def __init__(self, expression: Expr, digits: int, source: Source | None = None) -> None:
        self._source = source
        super().__init__(expression, t, digits)

    def _operation(self, e: Expr) -> tuple[Operation, Sequence[Expr]]:
        if e.args and e.args[-1].func == LawParameters and e.func != Area:
            return self._quantity(e), (*e.args[:-1], *e.args[-1].args)
        if e.is_Pow and e.base.func == sp.gamma and e.exp.is_Integer and e.exp < 0:  # a pole ends a paper's series
            return lambda a: a.rgamma() ** -int(e.exp), e.base.args
        operation, arguments = super()._operation(e)
        return _by_steps(operation) if e.func == sp.binomial else operation, arguments

    def _deferred(self, e: Expr) -> Deferred | None:
        return _DEFERRED[e.func](self, e) if e.func in _DEFERRED else super()._deferred(e)

    def _free_in(self, e: Expr) -> frozenset[Expr]:
        return free_symbols(e)

    def _inner(self, e: Expr) -> "Formula":
        return Formula(e, self._digits, self._source)

    def _quantity(self, e: Expr) -> Operation:
        source, name, count = self._source, e.func.__name__, len(e.args) - 1
        assert source is not None
        return lambda *values: source.quantity(name, values[count:], values[:count])

    def _precisely(self, e: Expr) -> Deferred:
        inner = self._inner(e.args[0])
        known: dict[tuple[object, ...], arb] = {}

        def evaluate(values: Values) -> arb:
            with ctx.workprec(MOST_BITS):
                return _kept(known, tuple(key(values[symbol]) for symbol in inner.symbols), lambda: inner(values))

        return evaluate

    def _slope(self, e: Expr) -> Deferred:
        body, place = self._inner(e.args[0]), self._inner(e.args[2])
        return lambda values: calculus.derivative(body.along(e.args[1], values), place(values))

    def _total(self, e: Expr) -> Deferred:
        """A claim's sum. What does not depend on the index stays outside, so a weight of 0 costs nothing."""
        body, index, start, end = e.args
        if end != sp.oo:
            return self._sum_or_product(e)
        outside, inside = _factors_without(body, index)
        factor, term, first = map(self._inner, (outside, inside, start))
        weight = self._inner(_closed_factors(inside))
        is_nested = any(_is_costly(one, index) for one in inside.atoms(Total, Area))
        may_be_cut_off = not _follows_a_power(inside, index)
        known: dict[tuple[object, ...], arb] = {}

        def evaluate(values: Values) -> arb:
            multiple, number = factor(values), whole(first(values))
            if number is None:
                raise UnsettledError
            if multiple.is_zero():
                return ZERO
            terms = term.along(index, values)
            if not is_nested:
                try:
                    return multiple * single_series(terms, number, self._digits)
                except SeemsToDivergeError as fault:
                    raise (fault if may_be_cut_off else UndefinedError(DIVERGES)) from None
            weights = weight.along(index, values)
            run = (number, *(key(values[symbol]) for symbol in term.symbols if symbol != index))  # at any precision
            return multiple * _kept(known, run, lambda: extrapolated_series(terms, weights, number, self._digits))

        return evaluate

    def _sum_or_product(self, e: Expr) -> Deferred:
        bound, *ends = e.args[1:] if e.func in BINDERS else e.limits[0]
        body, first, last = map(self._inner, (e.args[0], *ends))
        is_sum = e.func in (Total, sp.Sum)
        others = [symbol for symbol in body.symbols if symbol != bound]
        runs: dict[tuple[object, ...], tuple[Function, list[arb]]] = {}  # partial results, since t is often the end

        def evaluate(values: Values) -> arb:
            start, end = whole(first(values)), last(values)
            if start is not None and is_sum and end == INFINITY:
                return series(body.along(bound, values), start, self._digits)
            stop = whole(end)
            if start is None or stop is None or stop - start > MOST_TERMS:
                raise UnsettledError
            run = (ctx.prec, start, *(key(values[symbol]) for symbol in others))
            term, partial = _kept(runs, run, lambda: (body.along(bound, values), [ZERO if is_sum else ONE]))
            for index in range(start + len(partial) - 1, stop + 1):
                partial.append(partial[-1] + term(arb(index)) if is_sum else partial[-1] * term(arb(index)))
            return partial[max(0, stop + 1 - start)]

        return evaluate

    def _area(self, e: Expr) -> Deferred:
        """An integral in a claim. The law's landmarks are its hints."""
        body, low, high = map(self._inner, (e.args[0], *e.args[2:4]))
        parameters, source = [self._inner(one) for one in e.args[4].args], self._source
        assert source is not None

        def evaluate(values: Values) -> arb:
            with ctx.workprec(MOST_BITS):
                ends = low(values), high(values)
            if not (ends[0] < ends[1] or ends[1] < ends[0]):
                return ZERO
            function = body.along(e.args[1], values)
            start, end = in_order(ends)
            slack = ZERO
            if _is_rough(start):
                start, slack = start.mid(), abs(function(start)) * start.rad()
            if _is_rough(end):
                end, slack = end.mid(), slack + abs(function(end)) * end.rad()
            breaks, hints = source.places([one(values) for one in parameters])
            inner = [time for time in breaks if start < time < end]
            try:
                area = widened(self._measure(function, [start, *inner, end], hints).integral(), slack)
            except InfiniteError as fault:
                raise UndefinedError("has an integral that diverges") from fault
            return area if ends[0] < ends[1] else -area

        return evaluate

    def _measure(self, function: Function, breaks: Sequence[arb], hints: Sequence[arb]) -> Measure:
        rough = sharp(function, ROUGH)
        own = [mark for piece in pieces_between(breaks) for mark in landmarks(rough, piece, hints)]
        inner = [hint for hint in hints if own and own[0] < hint < own[-1]]
        return Measure(sharp(function), breaks, in_order([*own, *inner]), self._digits)


_DEFERRED: dict[Expr, Callable[[Formula, Expr], Deferred]] = {
    Precisely: Formula._precisely,
    Slope: Formula._slope,
    Area: Formula._area,
    Total: Formula._total,
    **dict.fromkeys((Product, sp.Sum, sp.Product), Formula._sum_or_product),
}
_MOST_KEPT = 64


def _kept(cache: dict[tuple[object, ...], Value], name: tuple[object, ...], make: Callable[[], Value]) -> Value:
    if name not in cache:
        if len(cache) >= _MOST_KEPT:
            del cache[next(iter(cache))]
        cache[name] = make()
    return cache[name]


def _by_steps(binomial: Operation) -> Operation:
    """Along a sum, each binomial coefficient follows from the one before, in a fifth of the time."""
    last = (ZERO, ZERO, 0, ZERO)

    def stepped(n: arb, k: arb) -> arb:
        nonlocal last
        last_n, last_k, precision, value = last
        follows = n is last_n and precision == ctx.prec and last_k + 1 == k and k.is_integer() and k > 0
        value = value * (n - last_k) / k if follows else binomial(n, k)
        last = n, k, ctx.prec, value
        return value

    return stepped


def _factors_without(e: Expr, index: Expr) -> tuple[Expr, Expr]:
    """The product of those that do not have the index, and that of the rest."""
    inside, outside = sp.sift(sp.Mul.make_args(e), lambda factor: index in free_symbols(factor), binary=True)
    return sp.Mul(*outside), sp.Mul(*inside)


def _is_costly(inner: Expr, index: Expr) -> bool:
    """Whether a sum or an integral in the terms of a series is more than a fixed number of closed forms."""
    is_short = inner.func == Total and not any(end.is_infinite or index in free_symbols(end) for end in inner.args[2:])
    return index in free_symbols(inner) and not is_short


def _follows_a_power(e: Expr, index: Expr) -> bool:
    """Whether it is made only of parts in which no parameter can hide a change of course at a remote index."""
    if e == index or index not in free_symbols(e):
        return True
    if e.is_Pow and index in free_symbols(e.exp):
        return bool(e.base.is_number)
    is_plain = e.is_Add or e.is_Mul or e.is_Pow or e.func in (sp.gamma, sp.binomial, sp.log, sp.polygamma)
    return is_plain and all(_follows_a_power(part, index) for part in e.args)


def _closed_factors(e: Expr) -> Expr:
    """The product of those that need no sum or integral, with any that can be taken out of an inner sum."""
    if e.func == Total:
        return _closed_factors(_factors_without(*e.args[:2])[0])
    if e.is_Mul:
        return sp.Mul(*map(_closed_factors, e.args))
    return sp.S.One if e.has(*BINDERS) else e


def _is_rough(end: arb) -> bool:
    """Whether an end of an integral is known to only some digits, as a quantile is."""
    return end.is_finite() and end.rel_accuracy_bits() < MOST_BITS // 2
