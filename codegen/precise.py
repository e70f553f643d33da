"""Evaluate an expression as it is written, in mpmath, with as many bits as its own cancellations call for."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import sympy as sp
from mpmath import mp

from codegen import functions as fn
from codegen.functions import Expr
from numeric.reference import special
from numeric.reference.allowance import spend
from numeric.reference.quadrature import BITS, ImpreciseError, Mp, RunningIntegral

MOST_BITS = 6000
Tracked = tuple[Mp, float]  # a value, and how many of its last bits are unsound

SPECIAL: dict[Any, Callable[..., Mp]] = {
    fn.Phi: special.normal_cdf,
    fn.uppergamma: special.upper_gamma,
    fn.lowergamma: special.lower_gamma,
    fn.expint: lambda order, z: z ** (order - 1) * special.upper_gamma(1 - order, z),
    fn.betainc: special.incomplete_beta,
    fn.Exact: lambda value: value,
    sp.erfc: lambda w: 2 * special.normal_cdf(-mp.sqrt(2) * w),
    sp.sinh: lambda w: mp.sinh(w) if mp.mag(w) < 1000 else mp.sign(w) * mp.inf,
    sp.cosh: lambda w: mp.cosh(w) if mp.mag(w) < 1000 else mp.inf,
    sp.gamma: special.gamma,
    sp.Abs: abs,
    sp.Min: min,
    sp.Max: max,
    **{f: getattr(mp, f.__name__) for f in (sp.erf, sp.tanh, sp.sin, sp.cos, sp.tan, sp.cot, sp.atan)},
}


class Precise:
    """A function of one variable, with the parameters fixed. It gives nan where the value is not real.

    Each operation tracks how many bits it spoils. If too few are left, the whole is done again with more.
    """

    def __init__(self, expression: Expr, variable: Expr | None, parameters: Mapping[Expr, Any]) -> None:
        variable = sp.Dummy() if variable is None else variable
        self.parameters, self.variable = parameters, variable
        self.steps: list[tuple[Callable[..., Tracked], list[int], bool]] = []
        self.slots: dict[Expr, int] = {variable: 0}
        self.result = self._compile(sp.S(expression))
        self.constants: dict[int, list[Any]] = {}

    def __call__(self, argument: Mp = 0, bits: int = BITS) -> Mp:
        precision = bits + 64
        while precision <= MOST_BITS:
            with mp.workprec(precision):
                value, lost = self._run(mp.mpmathify(argument), precision)
            if lost <= precision - bits:
                return value
            wanted = 3 * precision if lost >= precision - 8 else bits + lost + 32
            precision = MOST_BITS if precision < MOST_BITS < wanted else 64 * int(wanted / 64 + 1) + 32
        raise ImpreciseError

    def _run(self, argument: Mp, precision: int) -> Tracked:
        spend(len(self.steps) * (1 + (precision / 700) ** 2))
        known = self.constants.get(precision)
        values = list(known or [None] * (len(self.steps) + 1))
        values[0] = (argument, 0)
        for slot, (operation, sources, varies) in enumerate(self.steps, 1):
            if varies or not known:
                try:
                    value, lost = operation(*[values[source] for source in sources])
                except (ZeroDivisionError, ValueError, OverflowError):
                    value, lost = mp.nan, max([values[source][1] for source in sources], default=0)
                values[slot] = (value if type(value) is mp.mpf else mp.nan, lost)
        self.constants[precision] = values
        result: Tracked = values[self.result]
        return result

    def _compile(self, e: Expr) -> int:
        if e not in self.slots:
            operation, args = self._operation(e)
            self.steps.append((operation, [self._compile(arg) for arg in args], self.variable in e.free_symbols))
            self.slots[e] = len(self.steps)
        return self.slots[e]

    def _operation(self, e: Expr) -> tuple[Callable[..., Tracked], tuple[Expr, ...]]:
        if e.is_Symbol:
            return lambda: (mp.mpmathify(self.parameters[e]), 0), ()
        if e.is_Add and self.variable not in e.free_symbols and _is_arithmetic(e):  # it may be exactly 0
            e = e.xreplace({symbol: _rational(self.parameters[symbol]) for symbol in e.free_symbols})
            e = sp.nan if e == sp.zoo else e
        if e.is_Atom:
            return lambda: (mp.mpf(e._to_mpmath(mp.prec)), 0), ()
        if isinstance(e, fn.switch):
            return self._switch(e), (self.variable,)
        if isinstance(e, sp.Integral):
            return self._integral(e), (self.variable,)
        if e.func in ARITHMETIC:
            return ARITHMETIC[e.func], e.args
        return lambda *args: _special(SPECIAL[e.func], args), e.args

    def _switch(self, e: Expr) -> Callable[[Tracked], Tracked]:
        t, end, before, after = (Precise(arg, self.variable, self.parameters) for arg in e.args)

        def choose(argument: Tracked) -> Tracked:
            with mp.workprec(MOST_BITS):
                early = t._run(argument[0], MOST_BITS)[0] <= end._run(argument[0], MOST_BITS)[0]
            return (before if early else after)._run(argument[0], mp.prec)

        return choose

    def _integral(self, e: Expr) -> Callable[[Tracked], Tracked]:
        ((dummy, low, high),) = e.limits
        rightward = self.variable in high.free_symbols or (self.variable not in low.free_symbols and high != sp.oo)
        fixed, moving = (low, high) if rightward else (high, low)
        start = Precise(fixed, None, self.parameters)(bits=MOST_BITS // 2)
        running = RunningIntegral(Precise(e.function, dummy, self.parameters), start, rightward)
        end = Precise(moving, self.variable, self.parameters)
        return lambda argument: (running(argument[0] if moving == self.variable else end(argument[0])), 0)


def at_or_beside(expression: Expr, variable: Expr | None, parameters: Mapping[Expr, Any]) -> Callable[..., Mp]:
    """Like `Precise`. Where a formula is 0/0, as many are at whole orders, it is taken unseeably near."""
    with mp.workprec(2 * BITS):
        nudged = {name: x * (1 + mp.ldexp(i + 1, -BITS)) for i, (name, x) in enumerate(parameters.items())}
    exact, beside = (Precise(expression, variable, values) for values in (parameters, nudged))

    def evaluate(*arguments: Any) -> Mp:
        with suppress(ImpreciseError):
            if mp.isfinite(value := exact(*arguments)):
                return value
        return beside(*arguments)

    return evaluate


def _is_arithmetic(e: Expr) -> bool:
    whole_power = e.is_Pow and e.exp.is_Integer and abs(e.exp) < 10
    return bool(
        e.is_Rational or e.is_Symbol or ((e.is_Add or e.is_Mul or whole_power) and all(map(_is_arithmetic, e.args)))
    )


def _rational(value: Any) -> Expr:
    sign, mantissa, exponent, _ = mp.mpmathify(value)._mpf_
    return (-1) ** sign * sp.Integer(mantissa) * sp.Integer(2) ** exponent


def _size(value: Mp) -> float:
    _, mantissa, exponent, bits = value._mpf_
    return max(-1e15, min(1e15, exponent + bits)) if mantissa else 0


def _add(*terms: Tracked) -> Tracked:
    total = mp.fsum(value for value, _ in terms)
    sizes = [(mp.mag(value), lost) for value, lost in terms if value]
    if not sizes or not mp.isfinite(total):  # a nan may come of a cancellation, and go with more bits
        return total, max([lost for value, lost in terms if not mp.isfinite(value)], default=0)
    if not total:  # stand in for what may be left, all of it unsound
        return mp.ldexp(1, max(size for size, _ in sizes) - mp.prec), mp.prec
    size = mp.mag(total)
    return total, max(0, *(max(-1e9, min(1e9, own - size)) + lost for own, lost in sizes))


def _multiply(*factors: Tracked) -> Tracked:
    product, lost = factors[0]
    for value, own in factors[1:]:
        product, lost = product * value, max(lost, own)
    return product, lost


def _exp(w: Tracked) -> Tracked:
    if _size(w[0]) > 1000:
        return (mp.inf if w[0] > 0 else mp.zero), w[1]
    return mp.exp(w[0]), max(0, w[1] + min(_size(w[0]), 40))  # past e^(2^40), only its size matters


def _log(w: Tracked) -> Tracked:
    if w[0] == 1:
        return mp.ldexp(1, -mp.prec), mp.prec
    value = mp.log(w[0])
    return value, w[1] if type(value) is not mp.mpf or w[1] >= mp.prec else max(0, w[1] - _size(value))


def _power(base: Tracked, power: Tracked) -> Tracked:
    if base[1] >= mp.prec and power[0] < 0:  # one over what may be left of a cancellation has no bound
        return mp.nan, base[1]
    reach = _size(power[0]) + abs(int(_size(base[0]))).bit_length()
    if _size(power[0]) > 60:
        return _exp(_multiply(power, _log(base)))
    return base[0] ** power[0], max(base[1] + max(0, _size(power[0])), power[1] + min(reach, 40))


def _special(function: Callable[..., Mp], args: tuple[Tracked, ...]) -> Tracked:
    if function is special.incomplete_beta and args[2][0] >= 1 > args[1][0]:  # x may only have been rounded to 1
        return mp.nan, mp.prec
    value = mp.mpmathify(function(*(value for value, _ in args)))
    spoiled = max(lost + 2 * max(0, min(20, _size(value))) for value, lost in args)
    if function in (mp.sin, mp.cos, mp.tan, mp.cot):  # they have zeros and poles at ordinary arguments
        spoiled += max(0, abs(_size(value)) - abs(_size(args[0][0])))
    if function is special.incomplete_beta and 0.5 < args[2][0] < 1:  # what matters is 1 - x
        spoiled += max(0, -_size(1 - args[2][0]) * min(1, 1 - float(args[1][0])))
    return value, spoiled


ARITHMETIC: dict[Any, Callable[..., Tracked]] = {
    sp.Add: _add,
    sp.Mul: _multiply,
    sp.Pow: _power,
    sp.exp: _exp,
    sp.log: _log,
}
