"""A pmf that is written as A(t) - A(t + 1), as papers write a continuous law made discrete."""

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from derive.notation.formula import t
from derive.notation.parameters import Values, exact

MOST_MULTIPLIED = 6  # a whole power up to this is taken as a product
PROBE = 2  # a life at which to see whether a part of the formula rises or falls


def later(e: Expr) -> Expr:
    return e.xreplace({t: t + 1})


def leading_term(pmf: Expr) -> Expr | None:
    """A, if the pmf is A(t) - A(t + 1)."""
    constant, varying = pmf.as_independent(t, as_Add=False)
    if not (varying.is_Add and len(varying.args) == 2):
        return None
    for first, second in (varying.args, varying.args[::-1]):
        if sp.expand_mul(later(first)) == sp.expand_mul(-second):
            return constant * first
    return None


def step_of(e: Expr, sample: Values) -> Expr | None:
    """e(t + 1) - e(t) without the subtraction, which far out leaves no digits. None if some function has no rule."""
    if not e.has(t):
        return sp.S.Zero
    if e == t:
        return sp.S.One
    if e.is_Add:
        steps = [step_of(term, sample) for term in e.args]
        return None if None in steps else sp.Add(*steps)
    if e.is_Mul:
        left, right = e.as_two_terms()
        return _of_product(left, right, sample)
    if e.func == sp.log:
        return _step_of_log(e.args[0], sample)
    if e.is_Pow or e.func == sp.exp:
        return _of_power(e, sample)
    return None


def _of_product(left: Expr, right: Expr, sample: Values) -> Expr | None:
    left_step, right_step = step_of(left, sample), step_of(right, sample)
    if left_step is None or right_step is None:
        return None
    return left_step * later(right) + left * right_step


def _step_of_log(e: Expr, sample: Values) -> Expr | None:
    step = step_of(e, sample)
    return None if step is None else fn.log1p(step / e)


def _of_whole_power(base: Expr, exponent: Expr, sample: Values) -> Expr | None:
    if exponent > 0:
        return _of_product(base, base ** (exponent - 1), sample)
    step = step_of(base**-exponent, sample)
    return None if step is None else -step * base**exponent * later(base) ** exponent


def _of_power(e: Expr, sample: Values) -> Expr | None:
    """As a share of the larger of its two values, since the smaller may be 0."""
    base, exponent = e.as_base_exp()
    if exponent.is_Integer and not base.is_positive:  # the base may change sign
        return _of_whole_power(base, exponent, sample) if abs(exponent) <= MOST_MULTIPLIED else None
    log_step = step_of(exponent * sp.log(base), sample)
    if log_step is None:
        return None
    rise = fn.standard(later(e) - e).xreplace(exact({**sample, t: PROBE})).evalf()
    return -later(e) * fn.expm1(-log_step) if rise.is_positive else e * fn.expm1(log_step)
