"""Limits on the numbers in a formula, within which exact arithmetic is quick and a float can hold the result."""

import math
from collections.abc import Sequence

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr

MOST_NESTING = 30
MOST_DIGITS = 60  # in a typed number
MOST_DECADES = 300  # a constant lies between 1e-300 and 1e300
MOST_POWER = 1000  # the size of a constant exponent
MOST_BITS = 1200  # above and below the line of a fraction: room for 60 digits at 1e-300
MOST_ROOT = 12  # SymPy takes hours over roots of high degree, so a finer exponent is kept whole
_EXPONENT_CHARACTERS = 5  # so that a typed exponent is short enough to read as an integer


def number_fits(typed: str) -> bool:
    digits, _, exponent = typed.lower().partition("e")
    if len(digits) > MOST_DIGITS or len(exponent) > _EXPONENT_CHARACTERS:
        return False
    return abs(int(exponent or 0)) <= MOST_DECADES


def power_fits(power: Expr) -> bool:
    constant = power if power.is_number else power.as_coeff_Add()[0]
    return bool(abs(constant) <= MOST_POWER)


def arguments_fit(arguments: Sequence[Expr], is_exponential: bool) -> bool:
    """Whether a function that grows fast may take these. SymPy leaves exp(t - 30000) as it is."""
    terms = (term for argument in arguments for term in sp.Add.make_args(argument))
    takes_any_number = is_exponential and not arguments[0].is_number
    worked_out = (term for term in terms if _is_log_of_power(term) or (term.is_number and not takes_any_number))
    return all(abs(term.as_coeff_Mul()[0]) <= MOST_POWER for term in worked_out)


def _is_log_of_power(term: Expr) -> bool:
    """As c*log(w) is, whose exponential SymPy turns into w^c, at once or when a parameter is given a value."""
    factors = sp.Mul.make_args(term)
    logs = [one for one in factors if any(isinstance(part.as_coeff_Mul()[1], sp.log) for part in sp.Add.make_args(one))]
    return bool(logs) and all(one in logs or one.is_number or one.is_Symbol for one in factors)


def fault_in(e: Expr) -> str | None:
    """What is wrong with an expression that has just been built, if anything is."""
    not_real = "this is not a real number."
    too_large = f"this makes a constant outside 1e-{MOST_DECADES} to 1e{MOST_DECADES}, or a power above {MOST_POWER}."
    if e.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
        return "this divides by zero, or is otherwise not finite."
    if e.has(sp.I):
        return not_real
    if any(max(abs(number.p), number.q).bit_length() > MOST_BITS for number in e.atoms(sp.Rational)):
        return too_large
    if any(power.exp.is_Rational and abs(power.exp) > MOST_POWER for power in e.atoms(sp.Pow)):
        return too_large
    if not e.is_number:
        return None
    value = fn.standard(e).evalf()
    if not value.is_real:
        return not_real
    largest = math.nextafter(10.0**MOST_DECADES, math.inf)
    is_tiny = 0 < abs(value) < 10.0**-MOST_DECADES and not e.has(fn.Phi, sp.erfc)  # a far tail may well be
    return too_large if is_tiny or abs(value) > largest else None


def guarded_power(power: Expr) -> Expr:
    """An exponent, safe from being taken as a root of high degree."""
    return sp.sign(power) * fn.Exact(abs(power)) if power.is_Rational and power.q > MOST_ROOT else power


def guarded_exponent(exponent: Expr) -> Expr:
    """The same for the argument of exp, since SymPy turns exp(c*log(w)) into w^c."""
    terms = []
    for term in sp.Add.make_args(exponent):
        number, rest = term.as_coeff_Mul()
        terms.append(guarded_power(number) * rest if sp.log in map(type, sp.Mul.make_args(rest)) else term)
    return sp.Add(*terms)
