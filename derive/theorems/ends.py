"""The leading term of a ratio as x goes to 0 or to infinity, for all the parameters of a case.

Exponentials, logarithms and their integrals lie in a Hardy field, so every ratio of them has a last sign and a limit,
and l'Hopital's rule holds both ways. Where the answer turns on a sign that is open, UndeterminedError is raised.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from operator import add, mul

import sympy as sp

from codegen.field import Polynomial, Ratio
from codegen.functions import Expr
from derive.theorems import facts
from derive.theorems.algebra import NOUGHT, UNITY, as_number, by_powers, factors, monomial, number
from derive.theorems.formulas import Formulas, Parts
from derive.theorems.variables import UndeterminedError, UnprovableError, Variables

MOST_RULES = 5  # uses of l'Hopital's rule, one inside another
MOST_TERMS = 80
A_COMPARISON = 2000  # of two terms, in the solver's units of work
VANISHES, SETTLES, GROWS = -1, 0, 1


@dataclass(frozen=True)
class Term:
    """coefficient * exp(exponent) * |ln x|^logs. Only the exponent varies."""

    coefficient: Ratio
    exponent: Ratio = NOUGHT
    logs: Ratio = NOUGHT

    def __mul__(self, other: "Term") -> "Term":
        return Term(self.coefficient * other.coefficient, self.exponent + other.exponent, self.logs + other.logs)

    def __pow__(self, power: int) -> "Term":
        return Term(self.coefficient**power, number(power) * self.exponent, number(power) * self.logs)

    def __truediv__(self, other: "Term") -> "Term":
        return self * other**-1


Rule = Callable[..., Term]


class End:
    """`side` is -1 for 0, and 1 for infinity."""

    def __init__(self, variables: Variables, side: int) -> None:
        self.variables, self.side, self.parts = variables, side, Parts(variables)
        self._of_factors: dict[str, Term] = {}
        self._of_variables = {0: Term(UNITY, variables.log_x), 1: Term(number(side), logs=UNITY)}
        self._courses: dict[str, int | None] = {}
        self._rules = 0

    def sign(self, value: Ratio) -> int:
        return self.variables.settled_sign(self.leading(value).coefficient)

    def course(self, value: Ratio) -> int:
        """Whether it VANISHES, SETTLES at another number, or GROWS without bound."""
        return self._course(self.leading(value))

    def limit(self, value: Ratio) -> Ratio:
        """Of one that does not grow."""
        term = self._plainest(self.leading(value))
        return term.coefficient if self._course(term) == SETTLES else NOUGHT

    def has_integral(self, value: Ratio, base: Ratio, power: Ratio) -> bool:
        """Whether value * |base|^power has one toward this end, over ln x."""
        size = self.leading(base)
        term = self._plainest(self.leading(value) * Term(UNITY, power * size.exponent, power * size.logs))
        if term.exponent.top != 0:
            return self.sign(term.exponent) < 0
        return self.variables.settled_sign(term.logs + UNITY) < 0

    def leading(self, value: Ratio) -> Term:
        if not self.variables.varies(value):
            return Term(value)
        content, powers = factors(value)
        return reduce(mul, (self._of_factor(factor) ** power for factor, power in powers), Term(number(content)))

    def _course(self, term: Term) -> int:
        if self.variables.sign(term.coefficient) == 0:
            return VANISHES
        term = self._plainest(term)
        return self.variables.settled_sign(term.logs) if term.exponent.top == 0 else self.sign(term.exponent)

    def _plainest(self, term: Term) -> Term:
        """With an exponent that is 0, or else grows. One that grows outweighs any power of ln x."""
        if term.exponent.top == 0:
            return term
        if self.sign(term.exponent) and self.course(term.exponent) == GROWS:
            return term
        return Term(term.coefficient * self.parts.exp(self.limit(term.exponent)), logs=term.logs)

    # Sums.

    def _of_factor(self, polynomial: Polynomial) -> Term:
        key = str(polynomial)
        if key not in self._of_factors:
            self._of_factors[key] = self._of_sum(polynomial)
        return self._of_factors[key]

    def _of_sum(self, polynomial: Polynomial) -> Term:
        variables = self.variables
        if len(polynomial) > MOST_TERMS:
            raise UnprovableError
        variables.spend(A_COMPARISON * len(polynomial) // 2)
        coefficients = by_powers(polynomial, variables.varying(polynomial))
        sizes = {
            powers: self._of_product(powers)
            for powers, coefficient in coefficients.items()
            if not variables.is_zero(coefficient)
        }
        if not sizes:
            return Term(NOUGHT)
        greatest = self._greatest(sizes)
        first = sizes[greatest[0]]
        shares = [self._share(sizes[powers] / first) * Ratio.whole(coefficients[powers]) for powers in greatest]
        total = reduce(add, shares)
        if variables.settled_sign(total):
            return Term(total) * first
        return self._from_slope(Ratio.of(polynomial, monomial(greatest[0]))) * first

    def _greatest(self, sizes: dict[tuple[int, ...], Term]) -> list[tuple[int, ...]]:
        """Those that no other is known to outgrow."""
        kept: list[tuple[int, ...]] = []
        for powers, size in sizes.items():
            courses = [self._known_course(size / sizes[other]) for other in kept]
            if VANISHES not in courses:
                kept = [*(other for other, course in zip(kept, courses, strict=True) if course != GROWS), powers]
        return kept

    def _known_course(self, term: Term) -> int | None:
        key = f"{term.exponent} {term.logs}"
        if key not in self._courses:
            self.variables.spend(A_COMPARISON)
            self._courses[key] = None
            with suppress(UndeterminedError):
                self._courses[key] = self._course(term)
        return self._courses[key]

    def _share(self, term: Term) -> Ratio:
        if self._course(term) != SETTLES:
            raise UnprovableError
        return self._plainest(term).coefficient

    def _from_slope(self, value: Ratio) -> Term:
        """For a value that vanishes: it is the integral of its slope."""
        if self._rules == MOST_RULES:
            raise UnprovableError
        self._rules += 1
        try:
            slope = self._plainest(self.leading(self.variables.slope(value)))
        finally:
            self._rules -= 1
        if slope.exponent.top != 0:
            return slope / self.leading(self.variables.slope(slope.exponent))
        logs = slope.logs + UNITY
        if slope.coefficient.top != 0 and self.variables.settled_sign(logs) >= 0:
            raise UnprovableError
        return Term(number(self.side) * slope.coefficient / logs, logs=logs)

    # Variables.

    def _of_product(self, powers: tuple[int, ...]) -> Term:
        return reduce(
            mul, (self._of_variable(place) ** power for place, power in enumerate(powers) if power), Term(UNITY)
        )

    def _of_variable(self, place: int) -> Term:
        if place not in self._of_variables:
            variable = self.variables.all[place]
            if variable.head not in facts.FUNCTIONS:
                raise UnprovableError
            rules: dict[Expr, Rule] = {sp.Pow: self._of_power, sp.exp: self._of_exp, sp.log: self._of_log}
            rule = rules.get(variable.head)
            self._of_variables[place] = rule(*variable.arguments) if rule else self._of_integral(place)
        return self._of_variables[place]

    def _of_power(self, base: Ratio, exponent: Ratio) -> Term:
        term = self.leading(base)
        return Term(self.parts.power(term.coefficient, exponent), exponent * term.exponent, exponent * term.logs)

    def _of_exp(self, argument: Ratio) -> Term:
        return self._plainest(Term(UNITY, argument))

    def _of_log(self, argument: Ratio) -> Term:
        term = self._plainest(self.leading(argument))
        if term.exponent.top != 0:
            return self.leading(term.exponent)
        if self.variables.settled_sign(term.logs):
            raise UnprovableError
        if self.variables.settled_sign(term.coefficient - UNITY):
            return Term(self.parts.log(term.coefficient))
        return self.leading(argument - UNITY)

    def _of_integral(self, place: int) -> Term:
        """Any other function, by its limits in the table."""
        head, values = self.variables.all[place].head, self.variables.values_of(place)
        function, inner = facts.FUNCTIONS[head], values[facts.x]
        is_endless = self.course(inner) == GROWS
        end = self.sign(inner) * sp.oo if is_endless else as_number(self.limit(inner))
        if end in function.limits:
            given, limit = function.limits[end]
            formulas = Formulas(self.variables, values)
            if not formulas.holds(given):
                raise UnprovableError
            value = formulas.value(limit)
        elif is_endless:
            raise UnprovableError
        else:
            value = self.parts.function(head, *self.variables.all[place].arguments[:-1], self.limit(inner))
        return Term(value) if self.variables.settled_sign(value) else self._from_slope(values[facts.w])
