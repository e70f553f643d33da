"""Evaluate a SymPy expression on Arb's balls, as it is written."""

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp
from flint import arb, ctx, fmpq

from codegen import functions as fn
from codegen.functions import Expr
from codegen.rules import with_secants
from numeric.reference.allowance import spend
from numeric.reference.balls import MOST_BITS, Function, UndefinedError, UnsettledError
from numeric.reference.functions import FUNCTIONS

Values: TypeAlias = Mapping[Expr, arb]
Operation: TypeAlias = Callable[..., arb]
Deferred: TypeAlias = Callable[[Values], arb]

QUICK_BITS = 700  # up to about here, the cost of an operation does not depend on its bits
PowerLessOne = sp.Function("powm1")
_OF_TWO = {sp.Add: operator.add, sp.Mul: operator.mul}  # twice as quick as those that take any number
_CONSTANTS: dict[Expr, Callable[[], arb]] = {
    sp.pi: arb.pi,
    sp.E: arb.const_e,
    sp.EulerGamma: arb.const_euler,
    sp.oo: arb.pos_inf,
    -sp.oo: arb.neg_inf,
}


@dataclass(frozen=True)
class _Step:
    operation: Operation
    sources: tuple[int, ...]  # the slots of its arguments
    symbols: frozenset[Expr]


class InBalls:
    """An expression as a list of steps, in which a repeated part is worked out once.

    A result may be too wide to use, or nan: see `sharpened`. Subclasses say how integrals and sums are taken.
    """

    def __init__(self, expression: Expr) -> None:
        self.symbols = sorted(self._free_in(expression), key=sp.default_sort_key)
        self._slots = {symbol: slot for slot, symbol in enumerate(self.symbols)}
        self._steps: list[_Step] = []
        self._result = self._compile(expression)

    def __call__(self, values: Values) -> arb:
        return self._all_slots(values)[self._result]

    def along(self, variable: Expr, values: Values) -> Function:
        """This as a function of one variable. What does not depend on it is worked out once for each precision."""
        steps = enumerate(self._steps, len(self.symbols))
        varying = [(slot, step.operation, step.sources) for slot, step in steps if variable in step.symbols]
        own_slot = self._slots.get(variable)
        known: dict[int, list[arb]] = {}

        def at(x: arb) -> arb:
            if ctx.prec not in known:
                known[ctx.prec] = self._all_slots({**values, variable: x})
                return known[ctx.prec][self._result]
            _charge(len(varying))
            slots = known[ctx.prec].copy()
            in_slot = slots.__getitem__
            if own_slot is not None:
                slots[own_slot] = x
            for slot, operation, sources in varying:
                slots[slot] = operation(*map(in_slot, sources))
            return slots[self._result]

        return at

    def _all_slots(self, values: Values) -> list[arb]:
        _charge(len(self._steps))
        slots = [values[symbol] for symbol in self.symbols]
        for step in self._steps:
            slots.append(step.operation(*[slots[source] for source in step.sources]))
        return slots

    def _compile(self, e: Expr) -> int:
        if e not in self._slots:
            operation, arguments = self._operation(e)
            sources = tuple(map(self._compile, arguments))
            symbols = frozenset().union(*map(self._symbols_behind, sources))
            self._slots[e] = len(self.symbols) + len(self._steps)
            self._steps.append(_Step(operation, sources, symbols))
        return self._slots[e]

    def _symbols_behind(self, slot: int) -> frozenset[Expr]:
        count = len(self.symbols)
        return frozenset([self.symbols[slot]]) if slot < count else self._steps[slot - count].symbols

    def _operation(self, e: Expr) -> tuple[Operation, Sequence[Expr]]:
        """What gives an expression's value, and the expressions whose values it takes."""
        if e.is_Atom:
            return _constant(e), ()
        if evaluate := self._deferred(e):
            symbols = sorted(self._free_in(e), key=sp.default_sort_key)
            return lambda *values: evaluate(dict(zip(symbols, values, strict=True))), symbols
        if (sounder := _without_cancellation(e)) != e:
            return lambda value: value, (sounder,)
        if e.func in _OF_TWO and len(e.args) == 2:
            return _OF_TWO[e.func], e.args
        return FUNCTIONS.get(e.func.__name__, _unknown), e.args

    def _free_in(self, e: Expr) -> frozenset[Expr]:
        return frozenset(e.free_symbols)

    def _inner(self, e: Expr) -> "InBalls":
        return InBalls(e)

    def _deferred(self, e: Expr) -> Deferred | None:
        """For a form that works out its own parts, since it needs them at other values, or only some of them."""
        return self._switch(e) if e.func == fn.switch else None

    def _switch(self, e: Expr) -> Deferred:
        time, end, before, after = map(self._inner, e.args)

        def choose(values: Values) -> arb:
            with ctx.workprec(MOST_BITS):
                is_late = time(values) > end(values)
            return after(values) if is_late else before(values)

        return choose


def _charge(steps: int) -> None:
    spend(steps * (1 + (ctx.prec / QUICK_BITS) ** 2))


def _unknown(*_: arb) -> arb:
    raise UnsettledError


def _constant(e: Expr) -> Callable[[], arb]:
    if e.is_Integer:
        number = arb(int(e))
        return lambda: number
    if e.is_Rational or e.is_Float:
        fraction = fmpq(*map(int, sp.Rational(e).as_numer_denom()))
        return lambda: arb(fraction)
    if e in _CONSTANTS:
        return _CONSTANTS[e]

    def undefined() -> arb:
        raise UndefinedError("is not a real number")

    return undefined


def _without_cancellation(e: Expr) -> Expr:
    """log(1 + w), 1 - exp(w) and their like by functions made for them: w can be too small for any precision."""
    if e.func == sp.log and e.args[0].is_Add and sp.S.One in e.args[0].args:
        return fn.log1p(e.args[0] - 1, evaluate=False)
    if e.is_Pow and e.base.func == sp.cosh and e.exp.is_negative:  # the ball of a vast cosh has no inverse
        return sp.sech(*e.base.args) ** -e.exp
    if not e.is_Add:
        return e
    number, rest = e.as_coeff_Add()
    for term in sp.Add.make_args(rest) if number else ():
        factor, power = term.as_coeff_Mul()
        if factor != -number:
            continue
        if power.func == sp.exp:
            return factor * fn.expm1(power.args[0], evaluate=False) + (rest - term)
        if power.is_Pow and (by_cosh := with_secants(e)) != e:
            return by_cosh
        if power.is_Pow:
            return factor * PowerLessOne(power.base, power.base - 1, power.exp) + (rest - term)
    return with_secants(e)
