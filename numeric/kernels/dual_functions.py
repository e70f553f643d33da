"""What formulas in logarithms are made of, beside NumPy's functions. Each takes arrays or duals."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable

import numpy as np
from scipy import special

from numeric.kernels.dual import Dual, differentiable, select, value_of, with_error
from numeric.kernels.logs import EPSILON, NEGLIGIBLE, Real, log1mexp, log_cdf_of

# f(a + i h) = f(a) + i h f'(a), to within h^2 and with no subtraction. So a fraction gives its own derivative.
COMPLEX_STEP = 1e-100
SLOPE_ROUNDINGS = 64  # a fraction's derivative is noisier than its value, and needs fewer digits
MOST_FRACTION_TERMS = 2000  # near the mean a fraction needs about the root of the order, so this serves up to 1e6
LOG_DEEP = -640.0  # under this, a probability is near enough to underflow for SciPy to lose digits

log_complement = differentiable(log1mexp, lambda _, log_p: -1 / np.expm1(-log_p))  # ln p -> ln(1 - p)
# ln H -> ln(1 - e^-H)
log_failed = differentiable(log_cdf_of, lambda log_cdf, log_h: np.exp(log_h - np.exp(log_h) - log_cdf))
log_normal_cdf = differentiable(
    special.log_ndtr, lambda _, w: math.sqrt(2 / math.pi) / special.erfcx(-w / math.sqrt(2))
)
log_gamma_function = differentiable(
    lambda a: np.where(a > 0, special.gammaln(a), np.nan), lambda _, a: special.digamma(a)
)


def log_minus_log(log_p: Real, log_rest: Real) -> Real:
    """ln(-ln p), given also ln(1 - p): that is the answer where p is too near 1 for ln p to be a float."""
    return select(value_of(log_rest) < NEGLIGIBLE, log_rest, np.log(-log_p))


def log_difference(log_a: Real, log_b: Real) -> Real:
    """ln |a - b|."""
    larger = select(value_of(log_a) > value_of(log_b), log_a, log_b)
    return larger + log_complement(-abs(log_a - log_b))


def switch(t: Real, end: Real, before: Real, after: Real) -> Real:
    """One formula up to an end, and another after it. At the end itself, as far as floats can tell, neither is sure."""
    result = select(value_of(t) <= value_of(end), before, after)
    touching = np.abs(value_of(t) - value_of(end)) <= 4 * EPSILON * np.abs(value_of(t))
    return with_error(result + 0 * t, np.where(touching, np.inf, 0))


def continued_fraction(first: Real, term: Callable[[int], tuple[Real, Real]]) -> Real:
    """first + a1/(b1 + a2/(b2 + ...)) by Lentz's method, where term(n) is (an, bn). It is nan where it is unsettled."""
    value, upper, lower = first, first, 0.0
    for n in itertools.count(1):
        numerator, denominator = term(n)
        lower = 1 / (denominator + numerator * lower)
        upper = denominator + numerator / upper
        change = upper * lower
        value = value * change
        if n % 4 == 0:  # the test costs as much as a term
            unsettled = np.abs(change - 1) > 2 * EPSILON
            # A fraction may end at a whole order while its derivative in that order goes on.
            unsettled |= np.abs(change.imag) > SLOPE_ROUNDINGS * EPSILON * np.abs(value.imag / value.real)
            if n >= MOST_FRACTION_TERMS or not unsettled.any():
                break
    return np.where(unsettled, np.nan, value)


def by_complex_step(function: Callable[..., Real], place: int) -> Callable[..., Real]:
    """The derivative of ln `function` in its argument at this place."""

    def rule(_: Real, *arguments: Real) -> Real:
        moved = [one + 1j * COMPLEX_STEP if index == place else one for index, one in enumerate(arguments)]
        value = function(*moved)
        return value.imag / value.real / COMPLEX_STEP

    return rule


def gamma_fraction(a: Real, log_z: Real) -> Real:
    """z^a e^-z over the incomplete gamma function: the upper one from z = a + 1, and the lower one before that."""
    a, z = np.broadcast_arrays(a, np.exp(np.minimum(log_z, 700)))
    upper = z >= a.real + 1
    result = np.empty(z.shape, a.dtype)
    high_a, high_z, low_a, low_z = a[upper], z[upper], a[~upper], z[~upper]
    gap = high_z + 1 - high_a
    result[upper] = continued_fraction(gap, lambda n: (n * (high_a - n), gap + 2 * n))  # Legendre's

    def lower_term(n: int) -> tuple[Real, Real]:  # DLMF 8.9.1
        factor = -(low_a + n // 2) if n % 2 else n // 2
        return factor * low_z, low_a + n

    result[~upper] = continued_fraction(low_a, lower_term)
    return result


def gamma_fraction_slope(log_fraction: Real, a: Real, log_z: Real) -> Real:
    """The derivative of its logarithm in ln z, from that of the incomplete gamma function."""
    z = np.exp(log_z)
    return a - z + np.where(z >= a + 1, 1, -1) * np.exp(log_fraction)


log_gamma_fraction = differentiable(
    lambda a, log_z: np.log(gamma_fraction(a + 0.0, log_z)), by_complex_step(gamma_fraction, 0), gamma_fraction_slope
)


def tail_and_rest(early: Real, log_tail: Real) -> tuple[Real, Real]:
    """The lower and upper tails, from one that is the lower where it is `early` and else the upper."""
    log_rest = log_complement(log_tail)
    return select(early, log_tail, log_rest), select(early, log_rest, log_tail)


def log_of_tail(by_scipy: Callable[..., Real], by_fraction: Callable[..., Real], *arguments: Real) -> Real:
    """Duals need the continued fraction, for its derivatives. Plain arrays need it only where SciPy underflows."""
    if any(isinstance(argument, Dual) for argument in arguments):
        return by_fraction(*arguments)
    arrays = np.broadcast_arrays(*(np.asarray(argument, float) for argument in arguments))
    result = np.array(np.log(by_scipy(*arrays)))
    deep = ~(np.minimum(result, arrays[-1]) > LOG_DEEP)  # the last argument is a logarithm too
    if deep.any():
        result[deep] = by_fraction(*(array[deep] for array in arrays))
    return result


def log_gamma_tails(a: Real, log_z: Real) -> tuple[Real, Real]:
    """ln P(a, z) and ln Q(a, z), the regularized incomplete gamma functions."""
    early = np.exp(value_of(log_z)) < value_of(a) + 1

    def by_scipy(a: Real, log_z: Real) -> Real:
        z = np.exp(log_z)  # each function returns at once for z = 0
        return np.where(early, special.gammainc(a, np.where(early, z, 0)), special.gammaincc(a, np.where(early, 0, z)))

    def by_fraction(a: Real, log_z: Real) -> Real:
        return a * log_z - np.exp(log_z) - log_gamma_function(a) - log_gamma_fraction(a, log_z)

    return tail_and_rest(early, log_of_tail(by_scipy, by_fraction, a, log_z))


def beta_fraction(a: Real, b: Real, log_x: Real) -> Real:
    """x^a (1 - x)^b over the incomplete beta function, for x under about its mean (DLMF 8.17.22)."""
    x = np.exp(log_x)

    def term(n: int) -> tuple[Real, Real]:
        m = n // 2
        top = -(a + m) * (a + b + m) if n % 2 else m * (b - m)
        return x * (top / ((a + n - 1) * (a + n))), 1.0

    return a * continued_fraction(np.ones_like(x), term)


def beta_fraction_slope(log_fraction: Real, a: Real, b: Real, log_x: Real) -> Real:
    x = np.exp(log_x)
    return a - (b * x + np.exp(log_fraction)) / (1 - x)


log_beta_fraction = differentiable(
    lambda a, b, log_x: np.log(beta_fraction(a, b, log_x)),
    by_complex_step(beta_fraction, 0),
    by_complex_step(beta_fraction, 1),
    beta_fraction_slope,
)


def log_beta_tails(a: Real, b: Real, log_x: Real, log_rest: Real) -> tuple[Real, Real]:
    """ln I and ln(1 - I), for the regularized incomplete beta function I(x; a, b), given also ln(1 - x)."""

    def by_scipy(a: Real, b: Real, _: Real, log_x: Real) -> Real:
        return special.betainc(a, b, np.exp(log_x))

    def by_fraction(a: Real, b: Real, log_rest: Real, log_x: Real) -> Real:
        log_beta = log_gamma_function(a) + log_gamma_function(b) - log_gamma_function(a + b)
        return a * log_x + b * log_rest - log_beta - log_beta_fraction(a, b, log_x)

    early = np.exp(value_of(log_x)) < value_of((a + 1) / (a + b + 2))
    # Later, 1 - I(x; a, b) is I(1 - x; b, a).
    arguments = [select(early, *pair) for pair in ((a, b), (b, a), (log_rest, log_x), (log_x, log_rest))]
    return tail_and_rest(early, log_of_tail(by_scipy, by_fraction, *arguments))
