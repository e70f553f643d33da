"""The last rewrites of a stable formula, which keep it sound when its parameters are extreme.

`stable` follows x to its ends. These mend what goes wrong as a parameter grows or shrinks instead.
"""

import itertools

import sympy as sp
from mpmath import mp

from codegen import functions as fn
from codegen import rules
from codegen.functions import Expr
from codegen.limits import End
from codegen.precise import Precise
from numeric.reference.balls import UnsettledError

LOWER, UPPER = 0, 1
NEAR_ONE = 0.25
LEAST_SHARE, LEAST_NUMBER = 0.01, 1e-250
NUMBER_DIGITS = 30  # so that it passes the check of each rewrite
MOST_OPERATIONS = 120  # in a product whose powers are multiplied out, in the hope that some cancel


def conditioned(e: Expr, x: Expr) -> Expr:
    """An equal expression, for a module to compute."""
    if e.is_Atom or isinstance(e, fn.Exact):
        return e
    if (number := worked_out(e)) is not None:
        return number
    if e.is_Add and (from_one := _from_one(e, x)) is not None:
        return from_one
    if e.is_Add and (by_tails := _by_smaller_tails(e)) is not None:
        return _with_conditioned_tails(by_tails, x)
    if e.is_Add:
        e = _collected(e, x)
    if e.is_Mul:
        e = _with_betas(cancelled(e))
    if e.is_Pow:
        return _power(e, x)
    return e.func(*(conditioned(arg, x) for arg in e.args)) if e.args else e


def worked_out(e: Expr) -> Expr | None:
    """A sum of numbers that would cancel in floats, such as 1 - tanh(14), as one fraction."""
    if not (e.is_Add and e.is_number):
        return None
    try:
        total, *terms = (Precise(fn.plain(part), None, {})() for part in (e, *e.args))
    except UnsettledError:
        return None
    if not LEAST_NUMBER < abs(total) < LEAST_SHARE * max(map(abs, terms)):
        return None
    return sp.Rational(mp.nstr(total, NUMBER_DIGITS))


def cancelled(product: Expr) -> Expr:
    """A product without the powers and gamma functions that cancel, as in m^m / (a^m (m/a)^m)."""
    if sp.count_ops(product) > MOST_OPERATIONS:
        return product
    powers: dict[Expr, Expr] = {}
    for factor in sp.Mul.make_args(product):
        base, power = factor.as_base_exp()
        parts = sp.Mul.make_args(base)
        for part in parts if all(part.is_positive for part in parts) else [base]:
            inner, inner_power = part.as_base_exp() if part.is_positive else (part, 1)
            if inner.func == sp.gamma:
                inner = sp.gamma(sp.expand_mul(inner.args[0]))
            powers[inner] = powers.get(inner, 0) + inner_power * power
    left = {base: power for base, power in powers.items() if sp.expand_mul(power) != 0}
    return sp.Mul(*(base**power for base, power in left.items())) if len(left) < len(powers) else product


def _from_one(total: Expr, x: Expr) -> Expr | None:
    """a x - a as a (x - 1), and likewise a (x - 1/x). Near x = 1, a factor on x would round its digits away.

    If the second coefficient is only near -a, the difference is a term of its own.
    """
    coefficients = _coefficients(total, x)
    for other in (1 / x, sp.S.One):
        if x in coefficients and other in coefficients:
            slope, left_over = coefficients[x], coefficients[x] + coefficients[other]
            if (left_over / slope).is_number and abs(left_over / slope) < NEAR_ONE:
                rest = sp.Add(*(one * kind for kind, one in coefficients.items() if kind not in (x, other)))
                rest = conditioned(rest + left_over * other, x)
                is_gap = rest.is_Add and not rest.has(x)  # such as that between two centres, which is exact
                return conditioned(slope, x) * fn.log_number(x - other) + (fn.log_number(rest) if is_gap else rest)
    return None


def _coefficients(total: Expr, x: Expr) -> dict[Expr, Expr]:
    """Of each function of x in a sum."""
    constants: dict[Expr, list[Expr]] = {}
    for term in total.args:
        constant, varying = term.as_independent(x, as_Add=False)
        constants.setdefault(varying, []).append(constant)
    return {varying: sp.Add(*some) for varying, some in constants.items()}


def _collected(total: Expr, x: Expr) -> Expr:
    """a x - b x as (a - b) x, since the difference of two parameters is exact."""
    sums = _coefficients(total, x)
    if len(sums) > 1 and sums.get(sp.S.One, sp.S.One).is_Add:  # or SymPy would mix its terms with the others
        sums[sp.S.One] = fn.log_number(sums[sp.S.One])
    return sp.Add(*(constant * varying for varying, constant in sums.items()))


def _with_betas(product: Expr) -> Expr:
    """Gamma(a + b)/Gamma(a) as Gamma(b)/B(a, b), since the logarithms of the two cancel when a is large."""
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(product))
    gammas = [(base.args[0], power) for base, power in powers if base.func == sp.gamma and abs(power) == 1]
    for (whole, power), (a, other_power) in itertools.permutations(gammas, 2):
        b = sp.expand_mul(whole - a)
        if power == -other_power and a.is_positive and b.is_positive and not a.is_number:
            ratio = sp.gamma(whole) / sp.gamma(a)
            return _with_betas(product / ratio**power * (sp.gamma(b) / fn.beta(a, b)) ** power)
    return product


def _power(e: Expr, x: Expr) -> Expr:
    base, power = e.args
    if base.has(x):
        if base.is_Mul and power.free_symbols:  # ln(x/(1 + x)) is a difference, whose error the power would multiply
            base = next((end.reshape(base) for end in (End(x, sp.oo), End(x, sp.S.Zero)) if end.limit(base) == 1), base)
        return conditioned(base, x) ** conditioned(power, x)
    base = conditioned(base, x)
    if base.is_Add and power.is_negative and not base.is_positive and any(term.atoms(sp.Pow) for term in base.args):
        base = sp.Add(*map(fn.log_number, base.args))  # near a pole it cancels, and a log number shows how much
    elif power.free_symbols and not power.has(x) and not base.is_Function:
        base = fn.log_number(base)  # as a float it might overflow, though the formula does not
    return base ** conditioned(power, x)


def _with_conditioned_tails(e: Expr, x: Expr) -> Expr:
    if e.func in rules.TAILS:
        return conditioned(e, x)
    return e.func(*(_with_conditioned_tails(arg, x) for arg in e.args)) if e.args else e


def _by_smaller_tails(total: Expr) -> Expr | None:
    """A difference such as Phi(b) - Phi(a) or 1 - Phi(a), by the tails in which it does not cancel."""
    calls = {factor for term in total.args for factor in sp.Mul.make_args(term) if factor.func in rules.TAILS}
    if not calls:
        return None
    tails = {call: rules.TAILS[call.func](*call.args) for call in sorted(calls, key=sp.default_sort_key)}
    forms = [form for side in (LOWER, UPPER) if (form := _by_side(total, tails, side)) is not None]
    if len(forms) == 2:
        return fn.either(next(iter(tails.values())).lower, *forms)
    return forms[0] if forms else None


def _by_side(total: Expr, tails: dict[Expr, rules.Tails], side: int) -> Expr | None:
    """The sum as multiples of the tails on one side, if no other term is left."""
    marks = {call: sp.Dummy() for call in tails}
    shares = {call: mark if side == LOWER else 1 - mark for call, mark in marks.items()}
    form = total.xreplace({call: tails[call].value(share) for call, share in shares.items()})
    if sp.expand_mul(form.xreplace(dict.fromkeys(marks.values(), 0))) != 0:
        return None
    linear = sp.Add(*(form.diff(mark) * tails[call][side] for call, mark in marks.items()))
    return None if linear.has(*marks.values()) else linear
