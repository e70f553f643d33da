"""Special functions in mpmath, by methods that converge where its own hang or lose the sign."""

import functools
from collections.abc import Callable

from flint import arb, ctx
from mpmath import mp

from numeric.reference.quadrature import ImpreciseError, Mp

ENDLESS_EXPONENT = 700  # exp(-e^x) is taken as 0 beyond this x
MOST_TRIES = 8  # of a ball, each at twice the precision
LEAST_PRENTICE_Q = 0.005  # a series for the incomplete gamma function needs some 30/q terms


def _continued_fraction(first: Mp, term: Callable[[int], tuple[Mp, Mp]]) -> Mp:
    """first + a1/(b1 + a2/(b2 + ...)), by Lentz's method."""
    tiny = mp.ldexp(1, -4 * mp.prec)
    value = c = first or tiny
    d = mp.zero
    for n in range(1, 20_000):
        a, b = term(n)
        d, c = 1 / (b + a * d or tiny), b + a / c or tiny
        value *= c * d
        if a == 0 or mp.mag(c * d - 1) < 8 - mp.prec:
            return value
    raise ImpreciseError


def upper_gamma(a: Mp, z: Mp) -> Mp:
    if mp.mag(z) > 1000:
        return mp.zero
    if z > max(a + 1, mp.prec / 8) or (a < -mp.prec / 4 and z > 0):
        return z**a * mp.exp(-z) / _continued_fraction(z + 1 - a, lambda n: (n * (a - n), z + 2 * n + 1 - a))
    if z <= 0:
        return mp.gamma(a) if z == 0 and a > 0 else mp.nan
    with mp.extraprec(3 * int(min(z, mp.prec)) + 20):
        if a < 0.5 and mp.isint(a):
            return _upper_gamma_at_pole(int(-a), z)
        with mp.extraprec(max(0, -mp.mag(a - mp.nint(a))) if a < 0.5 else 0):  # near a pole these two cancel
            return gamma(a) - _lower_series(a, z)


def _upper_gamma_at_pole(n: int, z: Mp) -> Mp:
    """Gamma(-n, z), by DLMF 8.4.15."""
    term, total, k = mp.one, mp.zero, 0
    while k <= max(n, z) or mp.mag(term) > mp.mag(total) - mp.prec:
        total += term * (mp.harmonic(n) - mp.euler - mp.log(z)) if k == n else term / (n - k)
        k += 1
        term *= -z / k
    return total / z**n


def gamma(a: Mp) -> Mp:
    return _gamma(a, 256 * (mp.prec // 256 + 1))


@functools.lru_cache(maxsize=256)
def _gamma(a: Mp, bits: int) -> Mp:
    """At thousands of bits mpmath spends minutes on a table for small arguments, so shift them out of its way."""
    with mp.workprec(bits + 32):
        shift = bits // 3 if bits > 512 and abs(a) < bits // 3 else 0
        return mp.gamma(a + 2 * shift) / mp.fprod(a + k for k in range(2 * shift))


def _lower_series(a: Mp, z: Mp) -> Mp:
    term = total = 1 / a
    n = 0
    while n < -a or mp.mag(term) > mp.mag(total) - mp.prec:
        n += 1
        term *= z / (a + n)
        total += term
    return z**a * mp.exp(-z) * total


def lower_gamma(a: Mp, z: Mp) -> Mp:
    if a <= 0 or z <= 0:
        return mp.zero if z == 0 else mp.nan
    return _lower_series(a, z) if z <= a + 1 else gamma(a) - upper_gamma(a, z)


def normal_cdf(w: Mp) -> Mp:
    return mp.ncdf(w) if mp.mag(w) < 100 else mp.one if w > 0 else mp.zero


def normal_quantile(p: Mp) -> Mp:
    if not 0 < p < 1:
        return (2 * p - 1) * mp.inf if p in (0, 1) else mp.nan
    return -mp.sqrt(2) * _by_arb(arb.erfcinv, mp.ldexp(p, 1))


def _by_arb(function: Callable[..., arb], *arguments: Mp) -> Mp:
    """For a function that mpmath lacks, or takes seconds over."""
    balls = []
    for argument in map(mp.mpmathify, arguments):
        mantissa, exponent = argument.man_exp
        balls.append((int(mp.sign(argument)) * int(mantissa), int(exponent)))
    for doublings in range(MOST_TRIES):
        with ctx.workprec((mp.prec + 32) << doublings):
            value = function(*map(arb, balls))
            if value.rel_accuracy_bits() >= mp.prec:
                return mp.mpf(tuple(map(int, value.mid().man_exp())))
    raise ImpreciseError


def bessel_k(order: Mp, z: Mp) -> Mp:
    """Far out it is like e^-z, which is taken to have underflowed."""
    if not z > 0:
        return mp.inf if z == 0 else mp.nan
    return _by_arb(arb.bessel_k, z, order) if mp.mag(z) <= 1000 else mp.zero


def bessel_i(order: Mp, z: Mp) -> Mp:
    """Far out it is like e^z, which is taken to have overflowed."""
    return mp.besseli(order, z) if mp.mag(z) <= 1000 else mp.inf


def prentice_pdf(q: Mp, w: Mp) -> Mp:
    """The density of ln(q^2 G)/q, where G is a gamma variate of order 1/q^2."""
    if not q:
        return mp.npdf(w)
    if q * w > ENDLESS_EXPONENT or mp.isinf(w):
        return mp.zero
    with mp.extraprec(20 + 2 * max(0, -mp.mag(q))):  # the logarithms of these factors cancel, by the order's size
        order = 1 / mp.mpf(q) ** 2
        return abs(q) * order**order * mp.exp(order * (q * w - mp.exp(q * w))) / gamma(order)


def prentice_cdf(q: Mp, w: Mp) -> Mp:
    if not q or mp.isinf(w):
        return normal_cdf(w)
    if abs(q) < LEAST_PRENTICE_Q:
        return _near_normal_cdf(q, w)
    with mp.extraprec(20 + 2 * max(0, -mp.mag(q))):
        order = 1 / mp.mpf(q) ** 2
        tail = lower_gamma if q > 0 else upper_gamma
        return tail(order, order * mp.exp(q * w)) / gamma(order)


def _near_normal_cdf(q: Mp, w: Mp) -> Mp:
    """By quadrature of the smaller tail, in steps over which the density falls by about e."""
    if w > 0:
        return 1 - _near_normal_cdf(-q, -w)
    height, step = prentice_pdf(q, w), 1 / (1 + abs(mp.expm1(q * w) / q))
    return height and height * step * mp.quad(lambda s: prentice_pdf(q, w - step * s) / height, [0, 1, 10, 100, mp.inf])


def _beta(a: Mp, b: Mp) -> Mp:
    return mp.zero if a + b <= 0 and mp.isint(a + b) else gamma(a) * gamma(b) / gamma(a + b)


def incomplete_beta(a: Mp, b: Mp, x: Mp) -> Mp:
    """The integral of w^(a-1) (1-w)^(b-1) from 0 to x."""
    if not 0 <= x <= 1:
        return mp.nan
    if b > 0 and x > (a + 1) / (a + b + 2):
        return _beta(a, b) - incomplete_beta(b, a, 1 - x)
    if b <= 0 and x > 0.9:
        if mp.isint(b):
            with mp.workprec(2 * mp.prec + 20):
                return incomplete_beta(a, b + mp.ldexp(1, -mp.prec // 2), x)
        with mp.extraprec(40 + max(0, -mp.mag(b - mp.nint(b)))):
            return _beta(a, b) - (1 - x) ** b * x**a / b * mp.hyp2f1(a + b, 1, b + 1, 1 - x)

    def term(n: int) -> tuple[Mp, Mp]:
        m = n // 2
        top = -(a + m) * (a + b + m) if n % 2 else m * (b - m)
        return top * x / ((a + n - 1) * (a + n)), mp.one

    return x**a * (1 - x) ** b / (a * _continued_fraction(mp.one, term))
