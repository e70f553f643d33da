"""The functions that a formula may hold, on balls. Outside its domain each raises, where Arb would give nan."""

import functools
import math
import operator
from collections.abc import Callable

from flint import arb

from derive.claims.values.balls import ONE, ZERO, PoleError, UndefinedError, whole

NOT_REAL = "is not a real number"
POLE = "divides by zero"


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


def log(w: arb) -> arb:
    if w.is_zero():
        raise PoleError("takes the logarithm of zero")
    if w < 0:
        raise UndefinedError(NOT_REAL)
    return w.log()


def log1p(w: arb) -> arb:
    return log(1 + w) if w <= -1 else w.log1p()


def _gamma(a: arb) -> arb:
    if a <= 0 and a.is_integer():
        raise PoleError(POLE)
    return a.gamma()


def _not_negative(z: arb) -> arb:
    if z < 0:
        raise UndefinedError(NOT_REAL)
    return z


def _incomplete_beta(a: arb, b: arb, x: arb) -> arb:
    _not_negative(x)
    _not_negative(1 - x)
    if x > 0.5 and b > 0 and not x < 1:  # Arb cannot take a ball that reaches 1
        rest = (1 - x).abs_upper()
        return a.gamma() * b.gamma() / (a + b).gamma() + arb(0, rest.beta_lower(b, a).abs_upper())
    return x.beta_lower(a, b)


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


def _normal_cdf(w: arb) -> arb:
    return (-w / arb(2).sqrt()).erfc() / 2


def _prentice_cdf(q: arb, w: arb) -> arb:
    if q.is_zero():
        return _normal_cdf(w)
    order = 1 / q**2
    z = order * (q * w).exp()
    return z.gamma_lower(order, regularized=1) if q > 0 else z.gamma_upper(order, regularized=1)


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
            "expm1",
            "sinh",
            "cosh",
            "tanh",
            "sin",
            "cos",
            "tan",
            "cot",
            "atan",
            "asinh",
            "atanh",
            "erfinv",
            "erf",
            "erfc",
        )
    },
    "Add": lambda *terms: functools.reduce(operator.add, terms),
    "Mul": lambda *factors: math.prod(factors[1:], start=factors[0]),
    "Pow": power,
    "log": log,
    "log1p": log1p,
    "exprel": lambda w: w.hypgeom_1f1(ONE, arb(2)) if abs(w) < 1 else w.expm1() / w,
    "Abs": abs,
    "sign": arb.sgn,
    **dict.fromkeys(("Min", "least"), lambda *values: functools.reduce(arb.min, values)),
    **dict.fromkeys(("Max", "greatest"), lambda *values: functools.reduce(arb.max, values)),
    "floor": _floor,
    "ceil": lambda w: -_floor(-w),
    "round": _round,
    "Exact": lambda value: value,
    "Signed": lambda time: time,
    "Phi": _normal_cdf,
    "prentice_cdf": _prentice_cdf,
    "prentice_pdf": _prentice_pdf,
    "gamma": _gamma,
    "digamma": arb.digamma,
    "polygamma": _polygamma,
    "factorial": lambda n: _gamma(n + 1),
    "binomial": _binomial,
    "rising": arb.rising,
    "uppergamma": lambda a, z: _not_negative(z).gamma_upper(a),
    "lowergamma": lambda a, z: _not_negative(z).gamma_lower(a),
    "expint": lambda order, z: _not_negative(z).expint(order),
    "betainc": _incomplete_beta,
    "besseli": lambda order, z: z.bessel_i(order),
    "lambertw": _lambert,
    "LambertW": _lambert,
}
