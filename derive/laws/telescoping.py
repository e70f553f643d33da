"""A pmf that is A(t) - A(t + 1). Papers write a continuous law made discrete in that way."""

import sympy as sp
from sympy.concrete.gosper import gosper_term

from codegen import functions as fn
from codegen.factoring import factorized
from codegen.functions import Expr
from derive.notation.formula import t
from derive.notation.parameters import Values, exact

MOST_MULTIPLIED = 6  # a whole power up to this is taken as a product
LONGEST_SUMMED = 30  # operations
DIGITS, LIVES = 40, (sp.Rational(7, 3), sp.Rational(31, 7), sp.Rational(101, 11))
PROBE = 2  # a life at which to see whether a part of the formula rises or falls
# f(x + h) - f(x), as a product.
ADDITION_RULES = {
    sp.tanh: lambda x, h: sp.sinh(h) / (sp.cosh(x) * sp.cosh(x + h)),
    sp.sinh: lambda x, h: 2 * sp.cosh(x + h / 2) * sp.sinh(h / 2),
    sp.cosh: lambda x, h: 2 * sp.sinh(x + h / 2) * sp.sinh(h / 2),
    sp.sin: lambda x, h: 2 * sp.cos(x + h / 2) * sp.sin(h / 2),
    sp.cos: lambda x, h: -2 * sp.sin(x + h / 2) * sp.sin(h / 2),
}


def later(e: Expr) -> Expr:
    return e.xreplace({t: t + 1})


def leading_term(pmf: Expr, sample: Values) -> Expr | None:
    """A, if the pmf is A(t) - A(t + 1)."""
    constant, varying = pmf.as_independent(t, as_Add=False)
    if not (varying.is_Add and len(varying.args) == 2):
        return None
    for first, second in (varying.args, varying.args[::-1]):
        if _are_equal(later(first), -second, sample):
            return constant * first
    return None


def _are_equal(one: Expr, other: Expr, sample: Values) -> bool:
    """SymPy writes 4^-t in several ways, so they are also compared as numbers, at parameters that are all unlike."""
    if sp.expand_mul(one) == sp.expand_mul(other):
        return True
    unlike = {symbol: x * (1 - sp.Rational(place, 1009)) for place, (symbol, x) in enumerate(exact(sample).items(), 1)}
    ratio = fn.standard(one / other).xreplace(unlike)
    gaps = ((ratio.xreplace({t: life}) - 1).evalf(DIGITS, chop=10.0**-DIGITS) for life in LIVES)
    return all(gap == 0 for gap in gaps)


def summed_tail(pmf: Expr, first: int) -> Expr | None:
    """P(T > t) by Gosper's algorithm, where each probability is a rational function of t times the one before."""
    if sp.count_ops(pmf) > LONGEST_SUMMED:
        return None
    term = fn.standard(pmf).rewrite(sp.gamma)
    multiple = gosper_term(term, t)
    if multiple is None or factorized(sp.gammasimp((multiple * term).subs(t, first))) != -1:
        return None
    return later(-factorized(multiple) * pmf)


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
    if e.func in ADDITION_RULES and (step := step_of(e.args[0], sample)) is not None:
        return ADDITION_RULES[e.func](e.args[0], step)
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
