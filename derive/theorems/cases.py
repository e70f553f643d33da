"""A region of parameters, cut into cases wherever a proof turns on a sign."""

import heapq
import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import isfinite

import sympy as sp

from codegen.field import Polynomial, Ratio, TooLargeError
from codegen.functions import Expr
from derive.notation import printing
from derive.notation.parameters import Parameter
from derive.theorems.algebra import coefficients, factors, written
from derive.theorems.crossings import Crossings, Finding
from derive.theorems.formulas import Formulas
from derive.theorems.patterns import ANY, Patterns
from derive.theorems.solver import NEGATIVE, POSITIVE, RELATION_OF, RELATIONS, ZERO, Clause, Signs, Solver, variables_of
from derive.theorems.variables import UndeterminedError, UnprovableError, Variables

DEEPEST = 3  # polynomials in a chain, after the first
MOST_CUTS, MOST_HUNCHES = 7, 3  # on the way to one case
A_CASE = 30_000  # the work of looking at one, beside its questions
FAILURES = (UnprovableError, TooLargeError, RecursionError)

Argument = Callable[[Formulas, Crossings], Finding]


@dataclass(frozen=True)
class Condition:
    """The `difference` of two sides has one of these `signs`."""

    difference: Expr
    signs: Signs

    @classmethod
    def of(cls, left: Expr, relation: str, right: Expr) -> "Condition":
        return cls(left - right, RELATIONS[relation])

    @property
    def sides(self) -> tuple[Expr, str, Expr]:
        """With no negative term on either."""
        terms = sp.Add.make_args(self.difference)
        right = -sp.Add(*(term for term in terms if term.could_extract_minus_sign()))
        return self.difference + right, RELATION_OF[self.signs], right

    def __str__(self) -> str:
        left, relation, right = self.sides
        return f"{printing.text(left)} {relation} {printing.text(right)}"


def in_range(value: Expr, parameter: Parameter) -> list[Condition]:
    closed = (parameter.closed[0] and not parameter.zero_is_limit, parameter.closed[1])
    ends = zip((parameter.low, parameter.high), "><", closed, strict=True)
    return [Condition.of(value, way + "=" * is_in, sp.Rational(repr(end))) for end, way, is_in in ends if isfinite(end)]


@dataclass(frozen=True)
class Case:
    """The part of a `region` that some `cuts` leave. Its equations are `settings`, where they can be solved.

    It `is_exact` if its conditions are polynomials in the parameters, so that an example is truly in it.
    """

    region: tuple[Condition, ...]
    cuts: tuple[Condition, ...]
    variables: Variables
    settings: Mapping[Expr, Expr]
    is_whole: bool  # none of its conditions had to be left out

    @classmethod
    def of(
        cls,
        solver: Solver,
        region: Sequence[Condition],
        cuts: Sequence[Condition] = (),
        settings: Mapping[Expr, Expr] | None = None,
    ) -> "Case":
        formulas = Formulas(Variables(solver), settings=settings)
        left_out = _assumed(formulas, _assumed(formulas, [*region, *cuts]))  # one may need another to have a value
        for equation in (one for one in (*region, *cuts) if one.signs == ZERO and one not in left_out):
            if setting := _solved(formulas.value(equation.difference).top, formulas.variables):
                return cls.of(solver, region, cuts, {**formulas.settings, **setting})
        return cls(tuple(region), tuple(cuts), formulas.variables, formulas.settings, not left_out)

    @property
    def formulas(self) -> Formulas:
        return Formulas(self.variables, settings=self.settings)

    @property
    def is_empty(self) -> bool:
        return not len(self.variables.samples.rows) and self.variables.never(*self.variables.conditions)

    @property
    def is_exact(self) -> bool:
        places = (place for one in self.variables.conditions for place in one.variables)
        return self.is_whole and all(map(self.variables.is_parameter, places))

    def example(self, *clauses: Clause) -> dict[Expr, Expr] | None:
        """A value for each parameter that the conditions and these clauses bear on. It may be a formula in numbers."""
        found = self.variables.example(*clauses)
        if found is None:
            return None
        values = {symbol: sp.Rational(Fraction(value)) for symbol, value in found.items()}
        for symbol, e in reversed(list(self.settings.items())):
            values[symbol] = e.xreplace(values)
        return values

    def cut_at(self, constant: Polynomial) -> list["Case"]:
        """The cases for each of its signs."""
        difference, cases = written(constant, self.variables.meaning), []
        if len(self.cuts) == MOST_CUTS or any(one.difference == difference for one in self.cuts):
            raise UnprovableError
        for signs in (NEGATIVE, POSITIVE, ZERO):
            cuts = (*self.cuts, Condition(difference, signs))
            case = Case(self.region, cuts, self.variables.given(constant, signs), self.settings, self.is_whole)
            if not case.is_empty:
                cases.append(
                    Case.of(self.variables.solver, self.region, cuts, self.settings) if signs == ZERO else case
                )
        return cases


def _assumed(formulas: Formulas, conditions: Iterable[Condition]) -> list[Condition]:
    """Assume those that have a value, and give the rest."""
    left_out = []
    for condition in conditions:
        try:
            formulas.variables.assume(formulas.value(condition.difference), condition.signs)
        except (UndeterminedError, *FAILURES):
            left_out.append(condition)
    return left_out


def _solved(polynomial: Polynomial, variables: Variables) -> dict[Expr, Expr]:
    """One parameter in terms of the others, if the polynomial is 0 just then."""
    for place in sorted(filter(variables.is_parameter, variables_of(polynomial)), reverse=True):
        own, symbol = coefficients(polynomial, place), variables.all[place].head
        if max(own) == 1 and variables.sign(Ratio.whole(own[1])):
            solution = variables.formula(Ratio.of(-own.get(0, 0 * polynomial), own[1]))
            if not solution.has(symbol):
                return {symbol: solution}
    return {}


def findings(
    whole: Case, argument: Argument, is_enough: Callable[[Finding], bool], outcomes: Patterns = ANY
) -> Iterator[tuple[Case, Finding]]:
    """Cases that make up the whole, each with those of the `outcomes` that the argument leaves possible.

    Every case gets a quick look before any gets a longer one, so that a hard one does not use up the work.
    """
    solver, order = whole.variables.solver, itertools.count()
    waiting = [] if whole.is_empty else [(0, next(order), 0, whole, Finding(outcomes))]
    while waiting:
        depth, _, hunches, case, found = heapq.heappop(waiting)
        if solver.work <= 0:
            yield case, found
            continue
        solver.work -= A_CASE
        crossings, parts = Crossings(case.variables, depth), None
        try:
            found &= argument(case.formulas, crossings)
        except UndeterminedError as doubt:
            parts = _cut(case, [doubt.constant])
        except FAILURES:
            depth = DEEPEST
        if parts is None and not is_enough(found) and depth == 1 and hunches < MOST_HUNCHES:
            parts, depth, hunches = _cut(case, crossings.hunches), 1, hunches + 1
        if parts is not None and not is_enough(found):
            for part in parts:
                heapq.heappush(waiting, (depth, next(order), hunches, part, found))
        elif is_enough(found) or depth == DEEPEST:
            yield case, found
        else:
            heapq.heappush(waiting, (depth + 1, next(order), hunches, case, found))


def _cut(case: Case, constants: Iterable[Polynomial]) -> list[Case] | None:
    """At the simplest factor of these whose sign is open."""
    candidates = (factor for one in constants if one != 0 for factor, _ in factors(Ratio.whole(one))[1])
    for factor in sorted(candidates, key=len):
        with suppress(*FAILURES):
            if case.variables.sign_of_factor(factor) is None:
                return case.cut_at(factor)
    return None
