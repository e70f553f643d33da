"""Formulas as ratios of polynomials in their powers and functions, in which FLINT sees at once what cancels."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, reduce
from operator import add, mul
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from codegen import functions as fn
from codegen.functions import Expr

Polynomial = Any  # FLINT's, over the rationals
Family = tuple[Expr, Expr]  # (base, exponent): its powers are base^(k exponent), for any rational k
MOST_TERMS = 3000  # in a polynomial
MOST_TRIED = 8  # terms, in a sum whose shortest form is sought
MOST_FAMILIES = 48
MOST_DEGREE = 60  # a higher power of a generator is a generator of its own


class TooLargeError(Exception):
    """Multiplied out, the formula is too long to work with."""


@dataclass(frozen=True)
class Ratio:
    """Of two polynomials with no common factor."""

    top: Polynomial
    bottom: Polynomial

    @classmethod
    def of(cls, top: Polynomial, bottom: Polynomial) -> "Ratio":
        if max(len(top), len(bottom)) > MOST_TERMS or bottom == 0:
            raise TooLargeError
        common = top.gcd(bottom)
        return cls(top / common, bottom / common)

    @classmethod
    def whole(cls, top: Polynomial) -> "Ratio":
        return cls(top, top**0)

    def __add__(self, other: "Ratio") -> "Ratio":
        return Ratio.of(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __neg__(self) -> "Ratio":
        return Ratio(-self.top, self.bottom)

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio") -> "Ratio":
        return Ratio.of(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: "Ratio") -> "Ratio":
        return self * other**-1

    def __pow__(self, power: int) -> "Ratio":
        top, bottom = (self.top, self.bottom) if power > 0 else (self.bottom, self.top)
        if math.comb(max(len(top), len(bottom)) + abs(power) - 1, abs(power)) > 10 * MOST_TERMS:
            raise TooLargeError
        return Ratio.of(top ** abs(power), bottom ** abs(power))


def _powers(e: Expr) -> Iterator[tuple[Family | Expr, Expr]]:
    """A power as a product: of rational powers of families, and of whole powers of other formulas."""
    base, exponent = e.as_base_exp()
    exponent = exponent.replace(fn.Exact, lambda value: value)
    parts = sp.Mul.make_args(base)
    if base.is_Mul and not exponent.is_Integer and _are_positive(parts):
        for part in parts:
            inner, power = part.as_base_exp()
            yield from _powers(sp.Pow(inner, power * exponent, evaluate=False))
        return
    multiplied_out = sp.Add(*(sp.expand_mul(term, deep=False) for term in sp.Add.make_args(exponent)))
    for term in sp.Add.make_args(multiplied_out):
        multiple, rest = term.as_coeff_Mul(rational=True)
        if rest == 1 and (base.is_Add or base.is_Mul or base.is_Rational) and abs(multiple) <= MOST_DEGREE:
            yield base, sp.floor(multiple)
            multiple %= 1
        if multiple:
            yield (base, rest), multiple


def _are_positive(factors: tuple[Expr, ...]) -> bool:
    """Those of a base that is itself positive."""
    doubtful = [factor for factor in factors if not factor.is_positive]
    return len(doubtful) < 2 and all(factor.is_Add for factor in doubtful)


class Field:
    """The ratios that a formula's powers and functions generate. With a `variable`, their derivatives in it too.

    The generators are taken to be unrelated. So what cancels here truly does, but not the other way round.
    """

    def __init__(self, e: Expr, variable: Expr | None = None) -> None:
        self.variable = variable
        self.multiples: dict[Family, set[Expr]] = {}
        self._gather = cache(self._gather_once)
        self._gather(e)
        self.steps = {family: _steps(multiples) for family, multiples in self.multiples.items()}  # of generators
        self.generators = [(family, step) for family, steps in self.steps.items() for step in steps]
        self.formulas = [base ** (step * exponent) for (base, exponent), step in self.generators]
        self.ring = fmpq_mpoly_ctx.get(("x", max(1, len(self.generators))), "lex")
        self.ratio = cache(self._ratio)

    def _gather_once(self, e: Expr) -> None:
        if e.is_Add or e.is_Mul or e.is_Rational:
            for arg in e.args:
                self._gather(arg)
            return
        for part, multiple in _powers(e):
            if not isinstance(part, tuple):
                self._gather(part)
                continue
            is_new = part not in self.multiples
            self.multiples.setdefault(part, set()).add(multiple)
            if len(self.multiples) > MOST_FAMILIES:  # the derivatives of Bessel's functions never close
                raise TooLargeError
            if part[0].is_Add:
                self._gather(part[0])
            if is_new and self.variable is not None:
                self._gather(_log_slope(part, self.variable))

    def _ratio(self, e: Expr) -> Ratio:
        if e.is_Rational:
            return Ratio.whole(self.ring.constant(fmpq(e.p, e.q)))
        if e.is_Add or e.is_Mul:
            return reduce(add if e.is_Add else mul, map(self.ratio, e.args))
        return reduce(mul, (self._power(*pair) for pair in _powers(e)), self.ratio(sp.S.One))

    def _power(self, part: Family | Expr, multiple: Expr) -> Ratio:
        if not isinstance(part, tuple):
            return self.ratio(part) ** int(multiple)
        step = next(step for step in self.steps[part] if _is_low_multiple(multiple, step))
        return Ratio.whole(self.ring.gen(self.generators.index((part, step)))) ** int(multiple / step)

    def log_slope(self, place: int) -> Ratio:
        """The derivative of the logarithm of a generator."""
        family, step = self.generators[place]
        return self.ratio(step) * self.ratio(_log_slope(family, self.variable))

    def formula(self, ratio: Ratio) -> Expr:
        """In irreducible factors, but for the whole powers of a base that also has other powers."""
        factors = []
        for base in dict.fromkeys(base for base, _ in self.steps if base.is_Add):
            power, ratio = self._taken_out(base, ratio)
            factors.append(base**power)
        for polynomial, side in ((ratio.top, 1), (ratio.bottom, -1)):
            content, irreducible = polynomial.factor()
            factors.append(_number(content) ** side)
            factors += [part ** (side * int(power)) for one, power in irreducible for part in self._shortest(one)]
        return sp.powsimp(sp.Mul(*factors), combine="exp")

    def _taken_out(self, base: Expr, ratio: Ratio) -> tuple[int, Ratio]:
        """The power of a base that divides a ratio, and what is left."""
        own = self.ratio(base)
        for side, polynomial in ((1, ratio.top), (-1, ratio.bottom)):
            power = 0
            while len(own.top) > 1 and polynomial != 0 and polynomial % own.top ** (power + 1) == 0:
                power += 1
            if power:
                return side * power, ratio / own ** (side * power)
        return 0, ratio

    def _shortest(self, polynomial: Polynomial) -> tuple[Expr, Expr]:
        """An exponential, and the sum that it leaves. Clearing denominators multiplies every term by one."""
        terms = [
            _number(number) * sp.Mul(*(one ** int(power) for one, power in zip(self.formulas, powers, strict=False)))
            for powers, number in polynomial.terms()
        ]
        exponentials = (sp.Mul(*(one for one in sp.Mul.make_args(term) if one.func == sp.exp)) for term in terms)
        choices = [sp.S.One, *exponentials] if len(terms) <= MOST_TRIED else [sp.S.One]
        sums = {one: sp.Add(*(sp.powsimp(term / one, combine="exp") for term in terms)) for one in choices}
        return min(sums.items(), key=lambda pair: sp.count_ops(pair[1]))


def _number(number: Any) -> Expr:
    return sp.Rational(int(number.p), int(number.q))


def _log_slope(family: Family, x: Expr) -> Expr:
    base, exponent = family
    return exponent.diff(x) * sp.log(base) + exponent * base.diff(x) / base


def _is_low_multiple(multiple: Expr, step: Expr) -> bool:
    return bool((multiple / step).is_Integer and abs(multiple / step) <= MOST_DEGREE)


def _steps(multiples: set[Expr]) -> list[Expr]:
    """Few numbers, such that each multiple is a low whole multiple of one."""
    groups: list[list[Expr]] = []
    for multiple in sorted(map(abs, multiples)):
        group = next((one for one in groups if _is_low_multiple(multiple, sp.gcd([*one, multiple]))), None)
        if group is None:
            groups.append([multiple])
        else:
            group.append(multiple)
    return [sp.gcd([*group, group[0]]) for group in groups]


def in_factors(e: Expr) -> Expr:
    """e over one denominator and in factors, or as it was if it is too long for that."""
    try:
        field = Field(e)
        return field.formula(field.ratio(e))
    except TooLargeError:
        return e
