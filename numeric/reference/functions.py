"""The functions that a formula may hold, on balls. Outside its domain each raises, where Arb would give nan."""

import functools
import itertools
import math
import operator
from collections.abc import Callable
from typing import Any

from flint import acb, arb, ctx
from mpmath import mp

from numeric.reference.allowance import spend
from numeric.reference.balls import (
    BITS,
    MOST_BITS,
    ONE,
    ZERO,
    PoleError,
    UndefinedError,
    UnsettledError,
    as_ball,
    as_mpf,
    sharpened,
    whole,
    widened,
)

NOT_REAL = "is not a real number"
POLE = "divides by zero"
SPECIAL_WORK = 30  # an incomplete gamma or beta function takes as long as this many products
FRACTION_FROM = 60  # of the argument less the order
FRACTION_TERMS = (12, 24, 48, 96, 192, 384, 768)
FRACTION_SPARE_BITS = 16
GROWING_TERMS = 300
MOST_TERMS = 1e6  # that are charged for one order of a hypergeometric series
NEAREST_TO_POLE = 1e-12  # of 1 - x, where the complete beta function is infinite
TINY = arb(2) ** -MOST_BITS
LEAST_PRENTICE_Q = 0.005  # a series for the incomplete gamma function needs some 30/q terms
INTEGRAL_WORK = 1000
LARGE_ARGUMENT, TERMS_A_LOOK = 100, 32


def power(base: arb, exponent: arb) -> arb:
    if base > 0:
        return base**exponent
    if base.is_zero():
        if exponent < 0:
            raise PoleError(POLE)
        return base**exponent
    times = whole(exponent)
    if times is None and base < 0:
        raise UndefinedError(NOT_REAL)
    if base < 0:
        return base ** arb(times)
    if exponent > 0 and base.is_finite():  # the base may be 0
        return arb(0, (base.abs_upper() ** exponent).abs_upper())
    return ONE if exponent.is_zero() else arb.nan()


def _power_less_one(base: arb, base_less_one: arb, exponent: arb) -> arb:
    if not base > 0:
        return power(base, exponent) - 1
    logarithm = log1p(base_less_one) if abs(base_less_one) < 0.5 else base.log()
    return expm1(exponent * logarithm)


def log(w: arb) -> arb:
    if w.is_zero():
        raise PoleError("takes the logarithm of zero")
    if w < 0:
        raise UndefinedError(NOT_REAL)
    return w.log()


def log1p(w: arb) -> arb:
    if _is_tiny(w):
        return widened(w, w * w)
    return log(1 + w) if w <= -1 else w.log1p()


def expm1(w: arb) -> arb:
    return widened(w, w * w) if _is_tiny(w) else w.expm1()


def _is_tiny(w: arb) -> bool:
    """Arb's own log1p and expm1 keep only 30 bits of a number whose exponent is itself huge."""
    return bool(abs(w) < TINY)


def _gamma(a: arb) -> arb:
    if a <= 0 and a.is_integer():
        raise PoleError(POLE)
    return a.gamma()


def _not_negative(z: arb) -> arb:
    if z < 0:
        raise UndefinedError(NOT_REAL)
    return z


def _charge_for_special() -> None:
    spend(SPECIAL_WORK * (ctx.prec / BITS) ** 1.5)


def _upper_gamma(a: arb, z: arb) -> arb:
    """Arb's own series cancel where the order is far below the argument, and there the continued fraction is quick."""
    _charge_for_special()
    if _not_negative(z) > 0 and z - a > FRACTION_FROM and a < z / 2 and not z > ctx.prec * (1 + abs(a)):
        previous = arb.nan()
        for terms in FRACTION_TERMS:
            value = _legendre_fraction(a, z, terms)
            if abs(value - previous) < abs(value) * arb(2) ** (FRACTION_SPARE_BITS - ctx.prec):
                return widened(value, value - previous) * (a * z.log() - z).exp()
            previous = value
    return z.gamma_upper(a)


def _lower_gamma(a: arb, z: arb) -> arb:
    if a > 0 and z > a + 1:
        return a.gamma() - _upper_gamma(a, z)
    _charge_for_special()
    is_large = a > 0 and z > LARGE_ARGUMENT and z < a + 2
    series = _kummer_series(a, z) if is_large else _not_negative(z).hypgeom_1f1(ONE, a + 1)
    return power(z, a) * (-z).exp() * series / a


def _kummer_series(a: arb, z: arb) -> arb:
    """1F1(1; a + 1; z). Arb bounds the rest only past z terms, and would sooner integrate, for minutes."""
    term = total = ONE
    for start in itertools.count(1, TERMS_A_LOOK):
        spend(2 * TERMS_A_LOOK * ctx.prec / BITS)
        for k in range(start, start + TERMS_A_LOOK):
            term *= z / (a + k)
            total += term
        rest = term * z / (a + start + TERMS_A_LOOK - z)  # under a geometric series
        if not rest.mid() > total.mid() * arb(2) ** -ctx.prec:
            break
    return widened(total, rest)


def _legendre_fraction(a: arb, z: arb, terms: int) -> arb:
    spend(terms)
    rest, start = ZERO, z + 1 - a
    for n in range(terms, 0, -1):
        rest = n * (a - n) / (start + 2 * n + rest)
    return 1 / (start + rest)


def _exponential_integral(order: arb, z: arb) -> arb:
    return z ** (order - 1) * _upper_gamma(1 - order, z) if _not_negative(z) > 0 else z.expint(order)


def _incomplete_beta(a: arb, b: arb, x: arb) -> arb:
    """Near 1, Arb can take minutes over one value, so there it is had from the other end."""
    _charge_for_special()
    rest = _not_negative(1 - _not_negative(x))
    past_the_mean = x * (a + b) - a  # the terms of the series from 0 grow for about this long
    is_late = past_the_mean > (0 if x > 0.5 else GROWING_TERMS) or (x > 0.5 and not (a > 0 and b > 0))
    complete = a.gamma() * b.gamma() * (a + b).rgamma()
    if is_late and complete.is_finite():
        return complete - _beta_from_zero(b, a, rest)
    if is_late and a > 0 and rest > 0 and b.is_finite():
        return _beta_beside_pole(a, b, x)
    return _beta_from_zero(a, b, x) if not is_late or rest > NEAREST_TO_POLE else arb.nan()


def _beta_beside_pole(a: arb, b: arb, x: arb) -> arb:
    """At b = 0, -1, ... the complete function is infinite, and so is the part from x to 1. Their difference is not."""
    shift = arb(2) ** -ctx.prec
    with ctx.workprec(2 * ctx.prec + 32):
        p, q, rest = a.mid(), (b.mid() + shift).mid(), 1 - x.mid()
        value = p.gamma() * q.gamma() * (p + q).rgamma() - _beta_from_zero(q, p, rest)
    from_orders = 2 * value * (a.rad() * (1 + 1 / a) - (shift + b.rad()) * (1 - x).log())
    return widened(value, from_orders + x.rad() * x ** (a - 1) * (1 - x) ** (b - 1))


def _beta_from_zero(a: arb, b: arb, x: arb) -> arb:
    """By Arb's complex function, since its real one turns to a slow integral where the series loses digits."""
    if a < 0:  # the rest of the series has no bound until its terms are past -a
        spend(float(-a) * ctx.prec / BITS)
    series = acb(x).hypgeom_2f1(acb(a + b), acb(1), acb(a + 1))
    return power(x, a) * (1 - x) ** b * series.real / a


def _binomial(n: arb, k: arb) -> arb:
    count = whole(k)
    if count is None:
        return _gamma(n + 1) * (k + 1).rgamma() * (n - k + 1).rgamma()
    return (n - count + 1).rising(arb(count)) * arb(count + 1).rgamma() if count >= 0 else ZERO


def _lambert(z: arb, branch: arb = ZERO) -> arb:
    if whole(branch) not in (0, -1) or z * ONE.exp() < -1 or (branch < 0 and z >= 0):
        raise UndefinedError(NOT_REAL)
    return z.lambertw(-1 if branch < 0 else 0)


def _floor(w: arb) -> arb:
    number = whole(w)
    return w.floor() if number is None else arb(number)


def _round(w: arb, places: arb) -> arb:
    step = arb(10) ** places
    return (w * step + 0.5).floor() / step


def _polygamma(order: arb, w: arb) -> arb:
    if w <= 0 and w.is_integer():
        raise PoleError(POLE)
    return w.digamma() if order.is_zero() else (-ONE) ** (order + 1) * _gamma(order + 1) * (order + 1).zeta(w)


def _within_one(function: Callable[[arb], arb], w: arb) -> arb:
    if abs(w) > 1:
        raise UndefinedError(NOT_REAL)
    return function(w)


def _atanh(w: arb) -> arb:
    if abs(w) == 1:
        raise PoleError(POLE)
    return _within_one(arb.atanh, w)


def _zeta(s: arb, start: arb = ONE) -> arb:
    if s == 1:
        raise PoleError(POLE)
    return s.zeta(start)


def _polylog(order: arb, z: arb) -> arb:
    _charge_for_special()
    if z > 1:
        raise UndefinedError(NOT_REAL)
    return acb(z).polylog(acb(order)).real


def _ei(z: arb) -> arb:
    if z.is_zero():
        raise PoleError(POLE)
    return -_exponential_integral(ONE, -z) if z < 0 else z.ei()


def _bessel_k(order: arb, z: arb) -> arb:
    _charge_for_special()
    if _not_negative(z).is_zero():
        raise PoleError(POLE)
    return z.bessel_k(order)


def _hypergeometric(*arguments: arb) -> arb:
    """1F1 or 2F1, by Arb's complex functions, since its real ones turn to slow integrals."""
    *orders, z = arguments
    spend(sum(min(float(abs(order)), MOST_TERMS) for order in orders) * ctx.prec / BITS)
    _charge_for_special()
    a, b, *c = map(acb, orders)
    value = acb(z).hypgeom_2f1(a, b, c[0]) if c else acb(z).hypgeom_1f1(a, b)
    if value.imag != 0:
        raise UndefinedError(NOT_REAL)
    return value.real


def _normal_quantile(p: arb) -> arb:
    if p == 0 or p == 1:
        raise PoleError(POLE)
    _not_negative(1 - _not_negative(p))
    _charge_for_special()
    return -arb(2).sqrt() * (2 * p).erfcinv()


def _erfc(w: arb) -> arb:
    """Far out, Arb's own bound for the effect of the argument's error is too wide by thousands of bits."""
    if not (w > LARGE_ARGUMENT and w.rad() * w < 1):
        return w.erfc()
    return w.mid().erfc() * widened(ZERO, (2 * w + 1) * w.rad()).exp()  # its logarithm's slope is under 2 w + 1


def _normal_cdf(w: arb) -> arb:
    return _erfc(-w / arb(2).sqrt()) / 2


def _prentice_cdf(q: arb, w: arb) -> arb:
    if q.is_zero():
        return _normal_cdf(w)
    if abs(q) < LEAST_PRENTICE_Q:
        return 1 - _near_normal_tail(-q, -w) if w > 0 else _near_normal_tail(q, w)
    order = 1 / q**2
    z = order * (q * w).exp()
    return (_lower_gamma(order, z) if q > 0 else _upper_gamma(order, z)) * order.rgamma()


def _near_normal_tail(q: arb, w: arb) -> arb:
    """The integral of the density up to w <= 0, in steps over which it falls by about e.

    Its logarithm is concave, so the tangent at the last step bounds the rest.
    """
    spend(INTEGRAL_WORK * (ctx.prec / BITS) ** 2)
    steps, tolerance = ctx.prec, arb(2) ** -ctx.prec
    growth, slope = acb((q * w).expm1()), -(q * w).expm1() / q
    step = (1 / (1 + abs(slope))).mid()

    def relative_density(s: acb, _: bool = False) -> acb:
        shift = -q * step * s
        return (-(shift**2 * shift.hypgeom_1f1(1, 3) / 2 + growth * shift.expm1()) / q**2).exp()

    area = acb.integral(relative_density, 0, steps, rel_tol=tolerance, abs_tol=tolerance).real * step
    last_slope = -(q * (w - step * steps)).expm1() / q
    return _prentice_pdf(q, w) * widened(area, relative_density(acb(steps)).real / last_slope)


def _prentice_pdf(q: arb, w: arb) -> arb:
    if q.is_zero():
        return (-(w**2) / 2).exp() / (2 * arb.pi()).sqrt()
    order = 1 / q**2
    return abs(q) * (order * (order.log() + q * w - (q * w).exp()) - order.lgamma()).exp()


# By the name of the SymPy class.
FUNCTIONS: dict[str, Callable[..., arb]] = {
    **{
        name: getattr(arb, name)
        for name in (
            "exp",
            "sinh",
            "cosh",
            "sech",
            "tanh",
            "sin",
            "cos",
            "tan",
            "cot",
            "atan",
            "asinh",
            "erfinv",
            "erf",
        )
    },
    "Add": lambda *terms: functools.reduce(operator.add, terms),
    "Mul": lambda *factors: math.prod(factors[1:], start=factors[0]),
    "Pow": power,
    "powm1": _power_less_one,
    "log": log,
    "log1p": log1p,
    "expm1": expm1,
    "exprel": lambda w: w.hypgeom_1f1(ONE, arb(2)) if abs(w) < 1 else w.expm1() / w,
    "asin": functools.partial(_within_one, arb.asin),
    "acos": functools.partial(_within_one, arb.acos),
    "atanh": _atanh,
    "Abs": abs,
    "sign": arb.sgn,
    **dict.fromkeys(("Min", "least"), lambda *values: functools.reduce(arb.min, values)),
    **dict.fromkeys(("Max", "greatest"), lambda *values: functools.reduce(arb.max, values)),
    "floor": _floor,
    "ceil": lambda w: -_floor(-w),
    "round": _round,
    "Exact": lambda value: value,
    "Signed": lambda time: time,
    "erfc": _erfc,
    "Phi": _normal_cdf,
    "Phiinv": _normal_quantile,
    "prentice_cdf": _prentice_cdf,
    "prentice_pdf": _prentice_pdf,
    "gamma": _gamma,
    "digamma": arb.digamma,
    "polygamma": _polygamma,
    "factorial": lambda n: _gamma(n + 1),
    "binomial": _binomial,
    "rising": arb.rising,
    "uppergamma": _upper_gamma,
    "lowergamma": _lower_gamma,
    "expint": _exponential_integral,
    "betainc": _incomplete_beta,
    "besseli": lambda order, z: z.bessel_i(order),
    "besselk": _bessel_k,
    "zeta": _zeta,
    "polylog": _polylog,
    "Ei": _ei,
    **dict.fromkeys(("hyp1f1", "hyp2f1"), _hypergeometric),
    "lambertw": _lambert,
    "LambertW": _lambert,
}


def in_mpmath(name: str) -> Callable[..., Any]:
    """One that mpmath lacks or takes seconds over, for SymPy's `evalf` and `lambdify`."""

    def function(*arguments: Any) -> Any:
        try:
            with ctx.workprec(mp.prec + 32):
                return +as_mpf(sharpened(lambda: FUNCTIONS[name](*map(as_ball, arguments)), mp.prec))
        except (UndefinedError, UnsettledError):
            return mp.nan

    return function
