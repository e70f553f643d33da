"""Ratios of polynomials, whose variables stand for parameters and for the other parts of a formula."""

from collections.abc import Callable, Collection, Mapping
from functools import reduce
from operator import add, mul

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from codegen.field import Polynomial, Ratio
from codegen.functions import Expr

MOST_VARIABLES = 40
RING = fmpq_mpoly_ctx.get(("v", MOST_VARIABLES), "lex")


def number(value: Expr) -> Ratio:
    return Ratio.whole(RING.constant(fmpq(*map(int, sp.Rational(value).as_numer_denom()))))


NOUGHT, UNITY = number(0), number(1)


def as_number(ratio: Ratio) -> Expr | None:
    """Its value, if it has no variable."""
    if not (ratio.top.is_constant() and ratio.bottom.is_constant()):
        return None
    value = (ratio.top / ratio.bottom).leading_coefficient()
    return sp.Rational(int(value.p), int(value.q))


def are_equal(first: Ratio, second: Ratio) -> bool:
    return bool(first.top * second.bottom == second.top * first.bottom)


def rational(e: Expr, values: Mapping[Expr, Ratio]) -> Ratio:
    """A polynomial in some symbols, at their values."""
    if e.is_Add or e.is_Mul:
        return reduce(add if e.is_Add else mul, (rational(one, values) for one in e.args))
    if e.is_Pow:
        return rational(e.base, values) ** int(e.exp)
    return values[e] if e.is_Symbol else number(e)


def by_powers(polynomial: Polynomial, places: Collection[int]) -> dict[tuple[int, ...], Polynomial]:
    """The coefficient of each product of powers of these variables."""
    groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
    for powers, value in polynomial.terms():
        own = tuple(int(power) if place in places else 0 for place, power in enumerate(powers))
        rest = tuple(0 if place in places else int(power) for place, power in enumerate(powers))
        groups.setdefault(own, {})[rest] = value
    return {powers: RING.from_dict(terms) for powers, terms in groups.items()}


def coefficients(polynomial: Polynomial, place: int) -> dict[int, Polynomial]:
    """Of each power of one variable."""
    return {powers[place]: one for powers, one in by_powers(polynomial, [place]).items()}


def monomial(powers: tuple[int, ...]) -> Polynomial:
    return RING.from_dict({powers: 1})


def factors(ratio: Ratio) -> tuple[Expr, list[tuple[Polynomial, int]]]:
    """A number, and the irreducible factors with their powers."""
    (above, upper), (below, lower) = ratio.top.factor(), ratio.bottom.factor()
    content = above / below
    powers = [(one, int(power)) for one, power in upper] + [(one, -int(power)) for one, power in lower]
    return sp.Rational(int(content.p), int(content.q)), powers


def product(powers: Collection[tuple[Polynomial, int]]) -> Ratio:
    return reduce(mul, (Ratio.whole(one) ** power for one, power in powers), UNITY)


def written(polynomial: Polynomial, meaning: Callable[[int], Expr]) -> Expr:
    """In SymPy, with each variable replaced by its meaning."""
    terms = []
    for powers, value in polynomial.terms():
        own = (meaning(place) ** int(power) for place, power in enumerate(powers) if power)
        terms.append(sp.Mul(sp.Rational(int(value.p), int(value.q)), *own))
    return sp.Add(*terms)
