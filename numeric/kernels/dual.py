"""Numbers that carry their derivatives in the parameters, and a bound on their own rounding error."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from numeric.kernels.logs import EPSILON, Real

ByName = dict[str, Real]
Derivative = Callable[..., Real]  # (result, *arguments) -> the result's derivative in one argument

LEAST_NORMAL = np.finfo(float).tiny
GROSS_DOUBT = 1e-13  # at least this share of a gross derivative is in doubt, as quadrature's tolerance needs


class Dual(NDArrayOperatorsMixin):
    """An array under forward-mode differentiation. NumPy's operators and the functions in `DERIVATIVES` act on it.

    `error` bounds the rounding error of the value. `gross` is each partial derivative as it would be if none of its
    terms cancelled, which bounds that one's. A result lacks `partials` or `error` if any operand does: so one bare
    operand saves the work.
    """

    __slots__ = ("error", "gross", "partials", "value")

    def __init__(
        self, value: Real, partials: ByName | None = None, error: Real = None, gross: ByName | None = None
    ) -> None:
        self.value, self.partials, self.error, self.gross = value, partials, error, gross or {}

    def __array_ufunc__(self, ufunc: Any, method: str, *arguments: Real, **options: Any) -> Dual:
        return chain_rule(ufunc, DERIVATIVES[ufunc], arguments)


def exact_input(value: Real, name: str | None = None) -> Dual:
    """A number with no error. If it has a name, results are differentiated by it."""
    seed: ByName = {name: 1.0} if name else {}
    return Dual(value, seed, 0.0, seed)


def value_of(number: Real) -> Real:
    return number.value if isinstance(number, Dual) else number


def scaled(factor: Real, term: Real) -> Real:
    """Most slopes are those of a sum, and a pass over an array is worth saving."""
    return term if isinstance(factor, float) and factor == 1 else factor * term


def add_scaled(totals: ByName, factor: Real, terms: ByName) -> None:
    for name, term in terms.items():
        totals[name] = totals[name] + scaled(factor, term) if name in totals else scaled(factor, term)


def chain_rule(function: Callable[..., Real], derivatives: Sequence[Derivative], arguments: Sequence[Real]) -> Dual:
    values = [one.value if isinstance(one, Dual) else one for one in arguments]
    value = function(*values)
    operands = [pair for pair in zip(arguments, derivatives, strict=True) if isinstance(pair[0], Dual)]
    if None in [one.partials for one, _ in operands]:
        return Dual(value)
    partials: ByName = {}
    result = Dual(value, partials)
    if bounded := all(one.error is not None for one, _ in operands):
        # A float that has underflowed has lost more than its last digit. An infinite logarithm is exact.
        result.error = np.where(np.isinf(value), 0, EPSILON * (abs(value) + LEAST_NORMAL))
    for one, derivative in operands:
        slope = derivative(value, *values) if one.partials or bounded else 0.0
        add_scaled(partials, slope, one.partials)
        if bounded:
            result.error = result.error + scaled(gain := abs(slope), one.error)
            add_scaled(result.gross, gain, one.gross)
            if one.partials and function in (np.multiply, np.divide):
                add_scaled(result.gross, doubt_in_slope(function, one, arguments) / GROSS_DOUBT, one.gross)
    return result


def doubt_in_slope(function: Callable[..., Real], operand: Dual, arguments: Sequence[Real]) -> Real:
    """A product's slope in one factor is the other, with all of its error. That may be large if it is nearly 0."""
    left, right = (one.error if isinstance(one, Dual) else 0.0 for one in arguments)
    is_left = operand is arguments[0]
    if function is np.multiply:
        return right if is_left else left
    return (right if is_left else left) / value_of(arguments[1]) ** 2


def differentiable(function: Callable[..., Real], *derivatives: Derivative) -> Callable[..., Real]:
    """A function of arrays, extended to duals by its derivative in each argument."""

    def extended(*arguments: Real) -> Real:
        if any(isinstance(argument, Dual) for argument in arguments):
            return chain_rule(function, derivatives, arguments)
        return function(*arguments)

    return extended


def select(condition: Real, chosen: Real, other: Real) -> Real:
    """`np.where` for duals. Nothing leaks from the branch that is not taken, not even a nan."""
    value = np.where(condition, value_of(chosen), value_of(other))
    if not (isinstance(chosen, Dual) or isinstance(other, Dual)):
        return value
    a, b = (one if isinstance(one, Dual) else exact_input(one) for one in (chosen, other))

    def merged(first: ByName, second: ByName) -> ByName:
        return {name: np.where(condition, first.get(name, 0.0), second.get(name, 0.0)) for name in first | second}

    if a.partials is None or b.partials is None:
        return Dual(value)
    if a.error is None or b.error is None:
        return Dual(value, merged(a.partials, b.partials))
    return Dual(value, merged(a.partials, b.partials), np.where(condition, a.error, b.error), merged(a.gross, b.gross))


def with_error(number: Real, more: Real) -> Real:
    """The same number, with an error that does not come from rounding."""
    if not isinstance(number, Dual) or number.error is None:
        return number
    return Dual(number.value, number.partials, number.error + more, number.gross)


DERIVATIVES: dict[Any, tuple[Derivative, ...]] = {
    np.add: (lambda *_: 1.0, lambda *_: 1.0),
    np.subtract: (lambda *_: 1.0, lambda *_: -1.0),
    np.multiply: (lambda _, a, b: b, lambda _, a, b: a),
    np.divide: (lambda _, a, b: 1 / b, lambda ratio, a, b: -ratio / b),
    np.power: (lambda _, a, b: b * a ** (b - 1), lambda power, a, b: power * np.log(np.abs(a))),
    np.logaddexp: (lambda _, a, b: 1 / (1 + np.exp(b - a)), lambda _, a, b: 1 / (1 + np.exp(a - b))),
    np.negative: (lambda *_: -1.0,),
    np.absolute: (lambda size, a: a / size,),
    np.exp: (lambda power, a: power,),
    np.expm1: (lambda _, a: np.exp(a),),
    np.log: (lambda _, a: 1 / a,),
    np.sin: (lambda _, a: np.cos(a),),
    np.cos: (lambda _, a: -np.sin(a),),
    np.arcsinh: (lambda _, a: 1 / np.hypot(1, a),),
    np.arctan: (lambda _, a: 1 / (1 + a * a),),
}
