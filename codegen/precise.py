"""Evaluate an expression as it is written, in mpmath, with as many bits as its own cancellations call for."""

import functools
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import sympy as sp
from mpmath import mp

from codegen import functions as fn
from codegen.functions import Expr
from codegen.rules import with_secants
from numeric.reference import special
from numeric.reference.allowance import spend
from numeric.reference.quadrature import BITS, ImpreciseError, Mp, RunningIntegral

MOST_BITS = 6000
GUARD_BITS = 64  # taken at the first try, beyond those asked for
ENDLESS = 1000  # bits: e^w is taken as 0 or infinity once w is this large
SIZE_ONLY = 40  # bits: once the logarithm of a result is this large, only its size matters
LARGEST_POWER = 60  # bits: beyond this, mpmath would take a whole power by repeated squaring
QUICK_BITS = 700  # up to about here, the cost of an operation does not depend on its bits

Tracked = tuple[Mp, float]  # a value, and how many of its last bits are unsound
Operation = Callable[..., Tracked]

SPECIAL: dict[Any, Callable[..., Mp]] = {
    fn.Phi: special.normal_cdf,
    fn.Phiinv: special.normal_quantile,
    fn.prentice_cdf: special.prentice_cdf,
    fn.prentice_pdf: special.prentice_pdf,
    fn.uppergamma: special.upper_gamma,
    fn.lowergamma: special.lower_gamma,
    fn.expint: lambda order, z: z ** (order - 1) * special.upper_gamma(1 - order, z),
    fn.betainc: special.incomplete_beta,
    fn.Exact: lambda value: value,
    sp.erfc: lambda w: 2 * special.normal_cdf(-mp.sqrt(2) * w),
    sp.sinh: lambda w: mp.sinh(w) if mp.mag(w) < ENDLESS else mp.sign(w) * mp.inf,
    sp.cosh: lambda w: mp.cosh(w) if mp.mag(w) < ENDLESS else mp.inf,
    sp.tanh: lambda w: mp.tanh(w) if abs(w) < mp.prec else mp.sign(w),
    sp.erf: lambda w: mp.erf(w) if abs(w) < mp.prec else mp.sign(w),
    sp.gamma: special.gamma,
    sp.Abs: abs,
    sp.sign: mp.sign,
    sp.polygamma: lambda order, w: mp.psi(int(order), w),
    sp.besseli: special.bessel_i,
    fn.besselk: special.bessel_k,
    sp.LambertW: lambda z, branch=0: mp.lambertw(z, int(branch)),
    sp.zeta: mp.zeta,
    sp.erfinv: mp.erfinv,
    sp.Min: min,
    sp.Max: max,
    **{
        f: getattr(mp, f.__name__)
        for f in (sp.sin, sp.cos, sp.tan, sp.cot, sp.asin, sp.acos, sp.atan, sp.asinh, sp.atanh)
    },
}
LEVEL_AT_ZERO = [SPECIAL[function] for function in (fn.Phi, sp.erfc, sp.cos, sp.cosh)]  # they are not 0 there


class _Step(NamedTuple):
    """An operation that fills one slot from earlier ones. Slot 0 holds the variable."""

    slot: int
    operation: Operation
    sources: list[int]


class Precise:
    """A function of one variable, with the parameters fixed. It gives nan where the value is not real.

    Each operation tracks how many bits it spoils. If too few are left, the whole is done again with more.
    """

    def __init__(self, expression: Expr, variable: Expr | None, parameters: Mapping[Expr, Any]) -> None:
        self.parameters = parameters
        self.variable = sp.Dummy() if variable is None else variable
        self.slots: dict[Expr, int] = {self.variable: 0}
        self.constant_steps: list[_Step] = []
        self.varying_steps: list[_Step] = []
        self.result = self._compile(sp.S(expression))
        self.constants: dict[int, list[Tracked]] = {}  # the slots at each precision, with the constants filled in

    def __call__(self, argument: Mp = 0, bits: int = BITS) -> Mp:
        precision = bits + GUARD_BITS
        while precision <= MOST_BITS:
            if precision == mp.prec:  # as it is within an integral, where time matters
                value, lost = self._run(argument, precision)
            else:
                with mp.workprec(precision):
                    value, lost = self._run(argument, precision)
            lost -= max(0, _size(value).bit_length() - SIZE_ONLY)
            if lost <= precision - bits:
                return value
            precision = _more_bits(precision, bits, lost)
        raise ImpreciseError

    def _run(self, argument: Mp, precision: int) -> Tracked:
        spend(len(self.slots) * (1 + (precision / QUICK_BITS) ** 2))
        if precision not in self.constants:
            self.constants[precision] = _filled([(mp.zero, 0)] * len(self.slots), self.constant_steps)
        slots = self.constants[precision].copy()
        slots[0] = (argument if type(argument) is mp.mpf else mp.mpmathify(argument), 0)
        return _filled(slots, self.varying_steps)[self.result]

    def _compile(self, e: Expr) -> int:
        if isinstance(e, fn.Signed):
            return self._compile(e.args[0])
        if e not in self.slots:
            operation, args = self._operation(e)
            sources = [self._compile(arg) for arg in args]
            self.slots[e] = len(self.slots)
            steps = self.varying_steps if self.variable in e.free_symbols else self.constant_steps
            steps.append(_Step(self.slots[e], operation, sources))
        return self.slots[e]

    def _operation(self, e: Expr) -> tuple[Operation, tuple[Expr, ...]]:
        """How to compute e, and from what."""
        if e.is_Symbol:
            return lambda: (mp.mpmathify(self.parameters[e]), 0), ()
        if e.is_Add and self.variable not in e.free_symbols and _is_arithmetic(e):  # it may be exactly 0
            e = e.xreplace({symbol: _rational(self.parameters[symbol]) for symbol in e.free_symbols})
            e = sp.nan if e == sp.zoo else e
        if e.is_Add and (by_cosh := with_secants(e)) != e:  # far out it cancels by more bits than there are
            return lambda value: value, (by_cosh,)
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

        def exact(side: Precise) -> Callable[[Mp], Mp]:
            """A time may lie nearer to the join than any ordinary precision could tell."""

            def value(argument: Mp) -> Mp:
                with mp.workprec(MOST_BITS):
                    return side._run(argument, MOST_BITS)[0]

            if side.varying_steps:
                return value
            constant = functools.cache(lambda: value(mp.zero))
            return lambda argument: argument if side.result == 0 else constant()

        time, join = exact(t), exact(end)

        def choose(argument: Tracked) -> Tracked:
            is_early = time(argument[0]) <= join(argument[0])
            return (before if is_early else after)._run(argument[0], mp.prec)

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
        nudged = {name: x + (x or 1) * mp.ldexp(i + 1, -BITS) for i, (name, x) in enumerate(parameters.items())}
    exact, beside = (Precise(expression, variable, values) for values in (parameters, nudged))

    def evaluate(*arguments: Any) -> Mp:
        with suppress(ImpreciseError):
            if mp.isfinite(value := exact(*arguments)):
                return value
        return beside(*arguments)

    return evaluate


def _filled(slots: list[Tracked], steps: list[_Step]) -> list[Tracked]:
    real = mp.mpf
    for slot, operation, sources in steps:
        try:
            result = operation(*[slots[source] for source in sources])
        except (ZeroDivisionError, ValueError, OverflowError):
            result = mp.nan, max((slots[source][1] for source in sources), default=0)
        slots[slot] = result if type(result[0]) is real else (mp.nan, result[1])
    return slots


def _more_bits(precision: int, bits: int, lost: float) -> int:
    """The precision for the next try. It is rounded up, so that the constants found at it serve again."""
    nothing_left = lost >= precision - 8
    wanted = 3 * precision if nothing_left else bits + lost + 32
    if precision < MOST_BITS < wanted:
        return MOST_BITS
    return 64 * int(wanted / 64 + 1) + 32


def _is_arithmetic(e: Expr) -> bool:
    if e.is_Add or e.is_Mul or (e.is_Pow and e.exp.is_Integer and abs(e.exp) < 10):
        return all(map(_is_arithmetic, e.args))
    return bool(e.is_Rational or e.is_Symbol)


def _rational(value: Any) -> Expr:
    sign, mantissa, exponent, _ = mp.mpmathify(value)._mpf_
    return (-1) ** sign * sp.Integer(int(mantissa)) * sp.Integer(2) ** exponent


def _size(value: Mp) -> int:
    """About log2 |value|; 0 for zero, an infinity or nan."""
    _, mantissa, exponent, bits = value._mpf_
    return int(exponent + bits) if mantissa else 0


def _add(*terms: Tracked) -> Tracked:
    total = mp.fsum([value for value, _ in terms]) if len(terms) > 2 else terms[0][0] + terms[1][0]
    unsound = [_size(value) + int(lost) for value, lost in terms if value]
    if not unsound or not mp.isfinite(total):  # a nan may come of a cancellation, and go with more bits
        return total, max((lost for value, lost in terms if not mp.isfinite(value)), default=0)
    if not total:  # stand in for what may be left, all of it unsound
        return mp.ldexp(1, max(_size(value) for value, _ in terms if value) - mp.prec), mp.prec
    return total, max(0, min(max(unsound) - _size(total), 1000 * MOST_BITS))


def _multiply(*factors: Tracked) -> Tracked:
    product, lost = factors[0]
    for value, own in factors[1:]:
        product *= value
        if own > lost:
            lost = own
    return product, lost


def _exp(w: Tracked) -> Tracked:
    value, lost = w
    size = _size(value)
    if size > ENDLESS:
        return (mp.inf if value > 0 else mp.zero), lost
    return mp.exp(value), max(0, lost + size)


def _log(w: Tracked) -> Tracked:
    argument, lost = w
    if argument == 1:  # stand in for what may be left
        return mp.ldexp(1, -mp.prec), mp.prec
    value = mp.log(argument)
    if type(value) is not mp.mpf or lost >= mp.prec:
        return value, lost
    return value, max(0, lost - _size(value))


def _power(base: Tracked, power: Tracked) -> Tracked:
    if base[1] >= mp.prec and power[0] < 0:  # one over what may be left of a cancellation has no bound
        return mp.nan, base[1]
    power_size = _size(power[0])
    if power_size > LARGEST_POWER:
        return _exp(_multiply(power, _log(base)))
    log_size = power_size + _size(base[0]).bit_length()
    return base[0] ** power[0], max(base[1] + max(0, power_size), power[1] + log_size)


def _special(function: Callable[..., Mp], args: tuple[Tracked, ...]) -> Tracked:
    if function is special.incomplete_beta and args[2][0] >= 1 > args[1][0]:  # x may only have been rounded to 1
        return mp.nan, mp.prec
    value = mp.mpmathify(function(*(value for value, _ in args)))
    spoiled = max(lost + 2 * max(0, min(20, _size(value))) for value, lost in args)
    if function in LEVEL_AT_ZERO and _size(args[0][0]) < 0:  # what is left of a cancellation does not matter there
        spoiled = max(0, args[0][1] + _size(args[0][0]))
    if function is special.gamma:  # the whole of a large argument matters, or gamma(t + a) would be gamma(t)
        spoiled = max(spoiled, args[0][1] + _size(args[0][0]) + _size(args[0][0]).bit_length())
    if function in (mp.sin, mp.cos, mp.tan, mp.cot):  # they have zeros and poles at ordinary arguments
        spoiled += max(0, abs(_size(value)) - abs(_size(args[0][0])))
    if function in (mp.erfinv, mp.atanh):  # what matters is 1 - |w|
        spoiled += -_size(1 - abs(args[0][0])) if abs(args[0][0]) < 1 else mp.prec
    if function in (mp.asin, mp.acos, special.normal_quantile):  # the same, though asin loses only half as much
        gap = 1 - abs(args[0][0])
        spoiled += max(0, -_size(gap) if gap else mp.prec) / (2 if function is mp.asin else 1)
    if function is special.incomplete_beta and 0.5 < args[2][0] < 1:  # what matters is 1 - x
        spoiled += max(0, -_size(1 - args[2][0]) * min(1, 1 - float(args[1][0])))
    return value, spoiled


ARITHMETIC: dict[Any, Operation] = {
    sp.Add: _add,
    sp.Mul: _multiply,
    sp.Pow: _power,
    sp.exp: _exp,
    sp.log: _log,
}
