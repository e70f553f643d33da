"""A formula as a function of mpmath's numbers, with as many bits as its own cancellations call for."""

import functools
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import sympy as sp
from flint import arb, ctx
from mpmath import mp

from codegen.functions import Expr
from codegen.in_balls import Deferred, InBalls, Values
from numeric.reference.balls import ROUGH, ZERO, UndefinedError, UnsettledError, as_ball, as_mpf, key
from numeric.reference.functions import FUNCTIONS
from numeric.reference.quadrature import BITS, ImpreciseError, Mp, RunningIntegral

MOST_BITS = 6000
GUARD_BITS = 64  # taken at the first try, beyond those asked for
ENDLESS = arb(2) ** 1000  # e^-w is taken as 0 beyond this w, and e^w cannot be had
VANISHED = arb((1, -(2**1000)))  # so is any value that is known only to be under this
SIZE_ONLY = arb((1, -(2**40))), arb((1, 2**40))  # outside these, only the size of a value matters


def _exp(w: arb) -> arb:
    if w > ENDLESS:
        raise ImpreciseError
    return ZERO if -w > ENDLESS else w.exp()


class _InVariable(InBalls):
    """Its integrals are between the variable and an end of the support."""

    functions = FUNCTIONS | {"exp": _exp}

    def __init__(self, expression: Expr, variable: Expr | None) -> None:
        self._variable = variable
        super().__init__(expression)

    def _inner(self, e: Expr) -> InBalls:
        return _InVariable(e, self._variable)

    def _deferred(self, e: Expr) -> Deferred | None:
        if e.is_Add and self._variable not in e.free_symbols and _is_arithmetic(e):
            return _exactly(e)
        return self._integral(e) if isinstance(e, sp.Integral) else super()._deferred(e)

    def _integral(self, e: Expr) -> Deferred:
        ((dummy, low, high),) = e.limits
        rightward = self._variable in high.free_symbols or (self._variable not in low.free_symbols and high != sp.oo)
        fixed, moving = (low, high) if rightward else (high, low)
        symbols, end = list((e.function.free_symbols | fixed.free_symbols) - {dummy}), self._inner(moving)

        @functools.cache
        def running(*numbers: arb) -> RunningIntegral:
            parameters = dict(zip(symbols, map(as_mpf, numbers), strict=True))
            start = Precise(fixed, None, parameters)(bits=MOST_BITS // 2)
            return RunningIntegral(Precise(e.function, dummy, parameters), start, rightward)

        def evaluate(values: Values) -> arb:
            area = running(*(key(values[symbol]) for symbol in symbols))(as_mpf(end(values)))
            if mp.isnan(area):
                raise UndefinedError
            return as_ball(area)

        return evaluate


class Precise:
    """A function of one variable, with the parameters fixed. It gives nan where the value is not real."""

    def __init__(self, expression: Expr, variable: Expr | None, parameters: Mapping[Expr, Any]) -> None:
        formula = _InVariable(sp.S(expression), variable)
        values = {symbol: as_ball(parameters[symbol]) for symbol in formula.symbols if symbol != variable}
        self._function = formula.along(variable, values)

    def __call__(self, argument: Mp = 0, bits: int = BITS) -> Mp:
        x, precision = as_ball(argument), bits + GUARD_BITS
        while precision <= MOST_BITS:
            try:
                with ctx.workprec(precision):
                    value = self._function(x)
            except UndefinedError:
                return mp.nan
            except UnsettledError:
                break
            sound = value.rel_accuracy_bits()
            if sound >= bits or (sound > ROUGH and not SIZE_ONLY[0] < abs(value) < SIZE_ONLY[1]):
                return as_mpf(value)
            if value.abs_upper() < VANISHED:
                return mp.zero
            precision = _more_bits(precision, bits, sound)
        raise ImpreciseError


def at_or_beside(expression: Expr, variable: Expr | None, parameters: Mapping[Expr, Any]) -> Callable[..., Mp]:
    """Like `Precise`. Where a formula is 0/0, as many are at whole orders, it is taken unseeably near."""
    exact = Precise(expression, variable, parameters)

    @functools.cache
    def beside() -> Precise:
        with mp.workprec(2 * BITS):
            nudged = {name: x + (x or 1) * mp.ldexp(i + 1, -BITS) for i, (name, x) in enumerate(parameters.items())}
        return Precise(expression, variable, nudged)

    def evaluate(*arguments: Any) -> Mp:
        with suppress(ImpreciseError):
            if mp.isfinite(value := exact(*arguments)):
                return value
        return beside()(*arguments)

    return evaluate


def _more_bits(precision: int, bits: int, sound: int) -> int:
    """The precision for the next try. It is rounded up, so that the constants found at it serve again."""
    wanted = precision + bits - sound + 32 if sound > ROUGH else 3 * precision
    if precision < MOST_BITS < wanted + 96:
        return MOST_BITS
    return 64 * (wanted // 64 + 1) + 32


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
