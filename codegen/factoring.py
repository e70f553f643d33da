"""SymPy's `factor`, made safe for users' decimals."""

import sympy as sp

from codegen.functions import Expr

MOST_DEGREE = 100  # above any power that a formula means as a polynomial's, and still quick to factor


def factorized(e: Expr) -> Expr:
    """`e` in factors, with each power of high degree kept whole.

    To SymPy, exp(0.123456789*x) is a polynomial of degree 123456789 in exp(x/1e9), which would fill the memory.
    """
    powers = sp.ordered(high_powers(e))
    seals = {power: sp.Dummy(f"power{k}") for k, power in enumerate(powers)}
    in_factors = sp.factor(e.xreplace(seals))  # noqa: TID251
    return in_factors.xreplace({seal: power for power, seal in seals.items()})


def high_powers(e: Expr) -> set[Expr]:
    """The powers in `e` that SymPy could take for polynomials of high degree."""
    return {power for power in e.atoms(sp.Pow, sp.exp) if _degree(power) > MOST_DEGREE}


def _degree(power: Expr) -> int:
    exponent = sp.expand(power.as_base_exp()[1])
    return max((abs(number.p) for number in exponent.atoms(sp.Rational)), default=1)
