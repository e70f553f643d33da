"""Formulas that hold integrals, on balls; and any formula as a function of mpmath's numbers."""

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import sympy as sp
from flint import arb, ctx
from mpmath import mp

from codegen.functions import Expr
from codegen.in_balls import Deferred, InBalls, Values
from numeric.reference.balls import (
    INFINITY,
    MOST_BITS,
    ROUGH,
    VANISHED,
    ZERO,
    InfiniteError,
    Mp,
    UndefinedError,
    UnsettledError,
    as_ball,
    as_mpf,
    key,
    refined,
    sharp,
)
from numeric.reference.integrals import Measure, Tail
from numeric.reference.pieces import Piece, in_order

BITS = 160  # that a value is good to, unless fewer are asked for
GUARD_BITS = 64  # taken at the first try, beyond those
DIGITS = 30  # that an integral within it is good to
KEPT_INTEGRALS = 64  # sets of parameters


class WithIntegrals(InBalls):
    """Each integral is between the `variable` and a fixed end. It is taken to `digits`, with a stop at each mark."""

    def __init__(self, expression: Expr, variable: Expr | None, digits: int, marks: Sequence[arb] = ()) -> None:
        self._variable, self._digits, self._marks = variable, digits, marks
        super().__init__(expression)

    def _inner(self, e: Expr) -> InBalls:
        return type(self)(e, self._variable, self._digits, self._marks)

    def _deferred(self, e: Expr) -> Deferred | None:
        return self._running_integral(e) if isinstance(e, sp.Integral) else super()._deferred(e)

    def _running_integral(self, e: Expr) -> Deferred:
        ((bound, low, high),) = e.limits
        upper = high == sp.oo or self._variable in low.free_symbols
        body = WithIntegrals(e.function, bound, self._digits, self._marks)
        fixed, moving = map(self._inner, (high, low) if upper else (low, high))
        others = [symbol for symbol in (*body.symbols, *fixed.symbols) if symbol != bound]

        @functools.lru_cache(KEPT_INTEGRALS)
        def tail(is_negative: bool, *numbers: arb) -> Tail:
            values = dict(zip(others, numbers, strict=True))
            with ctx.workprec(MOST_BITS):
                ends = in_order([fixed(values), INFINITY if not upper else -INFINITY if is_negative else ZERO])
            function = sharp(body.along(bound, values), floor=VANISHED)
            return Tail(Measure(function, ends, self._marks, self._digits, bool(self._marks)), None, upper)

        def evaluate(values: Values) -> arb:
            end = moving(values)
            return tail(upper and end < 0, *(key(values[symbol]) for symbol in others))(end)

        return evaluate


class _Exacting(WithIntegrals):
    """Its parameters are exact, and so it takes its integrals to be."""

    def _deferred(self, e: Expr) -> Deferred | None:
        if e.is_Add and self._variable not in e.free_symbols and _is_arithmetic(e):
            return _exactly(e)
        return super()._deferred(e)

    def _running_integral(self, e: Expr) -> Deferred:
        integral = super()._running_integral(e)
        return lambda values: integral(values).mid()


class Precise:
    """A function of one variable, with the parameters fixed. It gives nan where the value is not real."""

    def __init__(self, expression: Expr, variable: Expr | None, parameters: Mapping[Expr, Any]) -> None:
        formula = _Exacting(sp.S(expression), variable, DIGITS)
        values = {symbol: as_ball(parameters[symbol]) for symbol in formula.symbols if symbol != variable}
        self._function = formula.along(variable, values)

    def __call__(self, argument: Mp = 0, bits: int = BITS) -> Mp:
        x = as_ball(argument)
        try:
            with ctx.workprec(bits + GUARD_BITS):
                value = refined(lambda: self._function(x), bits, VANISHED)
        except UndefinedError:
            return mp.nan
        except InfiniteError as fault:
            raise UnsettledError from fault
        if value.rel_accuracy_bits() >= bits:
            return as_mpf(value)
        if not abs(value) < VANISHED:
            raise UnsettledError
        return as_mpf(value) if value.rel_accuracy_bits() > ROUGH else mp.zero


def at_or_beside(expression: Expr, variable: Expr | None, parameters: Mapping[Expr, Any]) -> Callable[..., Mp]:
    """Like `Precise`. Where a formula is 0/0, as many are at whole orders, it is taken unseeably near."""
    exact = Precise(expression, variable, parameters)

    @functools.cache
    def beside() -> Precise:
        with mp.workprec(2 * BITS):
            nudged = {name: x + (x or 1) * mp.ldexp(i + 1, -BITS) for i, (name, x) in enumerate(parameters.items())}
        return Precise(expression, variable, nudged)

    def evaluate(*arguments: Any) -> Mp:
        with suppress(UnsettledError):
            if mp.isfinite(value := exact(*arguments)):
                return value
        return beside()(*arguments)

    return evaluate


def times_across(low: Mp, high: Mp, coordinates: Iterable[float], unit: Mp = 1) -> list[Mp]:
    """Times at these places in an interval, which is stretched over the line. A half-line is measured in a `unit`."""
    piece = Piece(as_ball(low), as_ball(high))
    with ctx.workprec(BITS):
        shift = as_ball(unit).log() if piece.left.is_finite() and not piece.right.is_finite() else ZERO
        return [as_mpf(piece.time(y + shift)[0]) for y in coordinates]


def _is_arithmetic(e: Expr) -> bool:
    if e.is_Add or e.is_Mul or (e.is_Pow and e.exp.is_Integer and abs(e.exp) < 10):
        return all(map(_is_arithmetic, e.args))
    return bool(e.is_Rational or e.is_Symbol)


def _exactly(total: Expr) -> Deferred:
    """A sum such as 1 - a/b may be exactly 0, which no ball could show."""

    @functools.cache
    def value_at(*numbers: tuple[Expr, arb]) -> InBalls:
        return InBalls(total.xreplace({symbol: sp.Rational(*_fraction(ball)) for symbol, ball in numbers}))

    return lambda values: value_at(*values.items())({})


def _fraction(ball: arb) -> tuple[int, int]:
    mantissa, exponent = map(int, ball.man_exp())
    return mantissa << max(0, exponent), 1 << max(0, -exponent)
