"""The variables of a proof, what is known of them, and the signs that follow.

Each part of a formula that is no polynomial is a variable, of which only the `facts` are known. The variables are
freer than what they stand for. So what they cannot do is impossible, but a point that suits them is only a hint.
"""

import copy
import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import sympy as sp

from codegen.field import Polynomial, Ratio
from codegen.functions import Expr
from derive.theorems import facts
from derive.theorems.algebra import MOST_VARIABLES, NOUGHT, RING, UNITY, by_powers, factors, monomial, rational, written
from derive.theorems.samples import Samples
from derive.theorems.solver import (
    ANY_SIGN,
    POSITIVE,
    RELATIONS,
    ZERO,
    Clause,
    Signs,
    Solver,
    has_sign,
    joined,
    variables_of,
)

A_TERM = 300  # the work of handling one, in the solver's units
ROUNDS = 3  # of a question: each has the facts of the variables that the last brought in
X = sp.Dummy("x", positive=True)  # the time, in a scale on which the support runs from 0 to infinity
_CONNECTIVES = {sp.And: "and", sp.Or: "or", sp.Not: "not"}


class UnprovableError(Exception):
    """A formula has a form that no proof here can use, or is not shown to be smooth."""


class UndeterminedError(Exception):
    """The proof turns on the sign of this `constant`, which the conditions leave open."""

    def __init__(self, constant: Polynomial) -> None:
        self.constant = constant


@dataclass(frozen=True)
class Variable:
    """It is a symbol or a number, or else the function `head` of some `arguments`.

    Its `slope` is x times its derivative. `known` goes into every question about it, and it exceeds any `floor`.
    """

    head: Expr
    arguments: tuple[Ratio, ...] = ()
    slope: Ratio = NOUGHT
    known: tuple[Clause, ...] = ()
    floor: int | None = None

    @property
    def varies(self) -> bool:
        return bool(self.slope.top != 0)


class Variables:
    """`conditions` are those on the parameters. The first variable is x, and the second is its logarithm."""

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        self.all: list[Variable] = []
        self.conditions: list[Clause] = []
        self.stated: list[tuple[Ratio, Signs]] = []  # the same conditions
        self._samples: Samples | None = None
        self._signs: dict[str, int | None] = {}
        self._facts: dict[tuple[int, ...], list[Clause]] = {}
        self.x = self.added(Variable(X, slope=Ratio.whole(RING.gen(0))))
        self.note(self.x.top, POSITIVE)
        self.log_x = self.added(Variable(sp.log, (self.x,), UNITY))

    def added(self, variable: Variable) -> Ratio:
        if len(self.all) == MOST_VARIABLES:
            raise UnprovableError
        self.all.append(variable)
        return Ratio.whole(RING.gen(len(self.all) - 1))

    @property
    def following(self) -> Ratio:
        """The variable that will be added next."""
        return Ratio.whole(RING.gen(min(len(self.all), MOST_VARIABLES - 1)))

    def note(self, polynomial: Polynomial, signs: Signs) -> None:
        """A fact that belongs to the latest variable in the polynomial."""
        place = max(variables_of(polynomial))
        own = self.all[place]
        self.all[place] = replace(own, known=(*own.known, has_sign(polynomial, signs)))
        self._remember(polynomial, signs)

    def assume(self, value: Ratio, signs: Signs) -> None:
        self.conditions.append(self.clause(value, signs))
        self.stated = [*self.stated, (value, signs)]
        self._samples = None
        self._signs = {key: sign for key, sign in self._signs.items() if sign is not None}
        if value.bottom.is_constant() and not value.top.is_constant():
            self._remember(value.top / value.bottom, signs)

    def given(self, constant: Polynomial, signs: Signs) -> "Variables":
        """A copy with one more condition."""
        narrower = copy.copy(self)
        narrower.all, narrower.conditions, narrower._facts = [*self.all], [*self.conditions], {**self._facts}
        narrower.assume(Ratio.whole(constant), signs)
        return narrower

    def _remember(self, polynomial: Polynomial, signs: Signs) -> None:
        content, irreducible = polynomial.factor()
        if len(signs) > 1 or len(irreducible) > 1 or irreducible[0][1] > 1:
            return
        factor, sign = irreducible[0][0], min(signs) * (1 if content > 0 else -1)
        self._signs[str(factor)] = sign
        place = max(variables_of(factor))
        for floor in (0, 1):
            if sign > 0 and factor == RING.gen(place) - floor:
                self.all[place] = replace(self.all[place], floor=max(floor, self.all[place].floor or 0))

    def spend(self, work: int) -> None:
        """Algebra draws on the solver's allowance too."""
        self.solver.work -= work
        if self.solver.work <= 0:
            raise UnprovableError

    @property
    def samples(self) -> Samples:
        if self._samples is None:
            self._samples = Samples.where(self.all, self.stated)
        return self._samples

    # What varies with the time.

    def varying(self, *polynomials: Polynomial) -> list[int]:
        places = frozenset().union(*map(variables_of, polynomials))
        return sorted(place for place in places if self.all[place].varies)

    def varies(self, value: Ratio) -> bool:
        return bool(self.varying(value.top, value.bottom))

    def slope(self, value: Ratio) -> Ratio:
        """x times the derivative."""
        top, bottom = value.top, value.bottom
        total = NOUGHT
        self.spend(A_TERM * len(top) * len(bottom))
        for place in self.varying(top, bottom):
            partial_derivative = top.derivative(place) * bottom - top * bottom.derivative(place)
            total += Ratio.of(partial_derivative, bottom**2) * self.all[place].slope
        return total

    # Signs.

    def sign(self, value: Ratio, zeros_of: Polynomial | None = None) -> int | None:
        """Its one sign for all the parameters: at all times, or wherever a polynomial is 0."""
        if value.top == 0:
            return 0
        content, powers = factors(value)
        sign = 1 if content > 0 else -1
        for factor, power in powers:
            if (own := self.sign_of_factor(factor, zeros_of)) is None:
                return None
            sign *= own ** abs(power)
        return sign

    def is_always(self, value: Ratio, signs: Signs) -> bool:
        return self.sign(value) in signs or self.never(self.clause(value, ANY_SIGN - signs))

    def is_zero(self, constant: Polynomial) -> bool:
        """Only an equation that could not be solved makes it so."""
        return (
            any(signs == ZERO and value.top != 0 for value, signs in self.stated)
            and self.sign(Ratio.whole(constant)) == 0
        )

    def settled_sign(self, value: Ratio) -> int:
        """The same, but it must have one."""
        if (sign := self.sign(value)) is not None:
            return sign
        doubtful = [factor for factor, _ in factors(value)[1] if self.sign_of_factor(factor) is None]
        if any(self.sign_of_factor(factor) == 0 for factor, power in factors(value)[1] if power > 0):
            return 0
        constants = [factor for factor in doubtful if not self.varying(factor)]
        raise UndeterminedError(constants[0]) if constants else UnprovableError

    def sign_of_factor(self, factor: Polynomial, zeros_of: Polynomial | None = None) -> int | None:
        key = str(factor)
        if key not in self._signs:
            self._signs[key] = self._sign_of_terms(factor) or self._sign_by_solver(factor)
        if self._signs[key] is None and zeros_of is not None:
            return self._sign_by_solver(factor, zeros_of)
        return self._signs[key]

    def _sign_of_terms(self, factor: Polynomial) -> int | None:
        """Measured from their floors, the variables are positive. Then the terms may all have one sign."""
        floors = [self.all[place].floor for place in variables_of(factor)]
        if None in floors:
            return None
        shifted = [one + (self.all[place].floor or 0) for place, one in enumerate(RING.gens()[: len(self.all)])]
        values = factor.compose(*shifted, *RING.gens()[len(self.all) :]).coeffs() if any(floors) else factor.coeffs()
        return 1 if min(values) > 0 else -1 if max(values) < 0 else None

    def _sign_by_solver(self, factor: Polynomial, zeros_of: Polynomial | None = None) -> int | None:
        self.solver.work -= A_TERM * len(factor)
        seen = self.samples.seen(Ratio.whole(factor), zeros_of)
        where = [] if zeros_of is None else [has_sign(zeros_of, ZERO)]
        for sign in (1, -1) if self.varying(factor) else (1, -1, 0):
            if seen <= {sign} and self.never(has_sign(factor, ANY_SIGN - {sign}), *where):
                return sign
        return None

    def clause(self, value: Ratio, signs: Signs) -> Clause:
        below = self.sign(Ratio.whole(value.bottom))
        return has_sign(value.top * (below or value.bottom), signs)

    def condition(self, boolean: Expr, value_of: Callable[[Expr], Ratio]) -> Clause:
        """One of SymPy's conditions."""
        if boolean.is_Relational:
            difference = value_of(boolean.lhs) - value_of(boolean.rhs)
            return self.clause(difference, RELATIONS[boolean.rel_op.replace("==", "=")])
        if boolean in (sp.true, sp.false):
            return joined("and" if boolean else "or", [])
        return joined(_CONNECTIVES[boolean.func], [self.condition(one, value_of) for one in boolean.args])

    # Questions for the solver.

    def never(self, *clauses: Clause) -> bool:
        """Whether these are shown not to hold together. Most questions need only the bounds of the variables."""
        question = self._with_all_that_bears(clauses)
        for _ in range(ROUNDS):
            if self.solver.rules_out(question):
                return True
            question = self._with_all_that_bears([*question, *self._ties(joined("and", question).variables)])
        return False

    def example(self, *clauses: Clause) -> dict[Expr, Fraction] | None:
        """Parameters at which the conditions and these clauses seem to hold."""
        simple = self._with_all_that_bears([*self.conditions, *clauses])
        ties = self._ties(joined("and", simple).variables)
        found = self.solver.example(self._with_all_that_bears([*simple, *ties]))
        if found is None:
            return None
        return {self.all[place].head: value for place, value in found.items() if self.is_parameter(place)}

    def is_parameter(self, place: int) -> bool:
        return isinstance(self.all[place].head, sp.Symbol) and not self.all[place].varies

    def _with_all_that_bears(self, clauses: Sequence[Clause]) -> list[Clause]:
        found = dict.fromkeys(clauses)
        while True:
            places = joined("and", list(found)).variables
            known = [one for place in sorted(places) for one in self.all[place].known]
            more = [one for one in (*known, *self.conditions) if one.variables & places and one not in found]
            if not more:
                return list(found)
            found |= dict.fromkeys(more)

    def _ties(self, places: frozenset[int]) -> Iterator[Clause]:
        """The facts that tie these variables to one another."""
        parts = [place for place in sorted(places) if self.all[place].head in facts.FUNCTIONS]
        for place in parts:
            inner = self.varying(*(side for one in self.all[place].arguments for side in (one.top, one.bottom)))
            if not inner or places.intersection(inner):
                yield from self._facts_of(place)
        for first, second in itertools.combinations(parts, 2):
            one, other = self.all[first], self.all[second]
            if one.head == other.head and (one.varies == other.varies or one.head == sp.exp):
                yield from self._facts_of(first, second)

    def _facts_of(self, *places: int) -> list[Clause]:
        if places not in self._facts:
            function, values = facts.FUNCTIONS[self.all[places[0]].head], self.values_of(places[0])
            listed = (*function.bounds, *function.facts)
            if len(places) > 1:
                others = {facts.w: facts.other_w, facts.x: facts.other_x, facts.p: facts.other_p}
                values |= {others.get(symbol): one for symbol, one in self.values_of(places[1]).items()}
                listed = function.pairs
            self._facts[places] = []  # asking whether a fact applies does not need it
            self._facts[places] = list(self._applicable(listed, partial(rational, values=values)))
        return self._facts[places]

    def _applicable(self, listed: Sequence[facts.Fact], value_of: Callable[[Expr], Ratio]) -> Iterator[Clause]:
        for given, then in listed:
            if (applies := self.truth(given, value_of)) is not False:
                conclusion = self.condition(then, value_of)
                yield conclusion if applies else joined("=>", [self.condition(given, value_of), conclusion])

    def truth(self, boolean: Expr, value_of: Callable[[Expr], Ratio]) -> bool | None:
        """Of relations that must all hold, as far as the sign of each tells."""
        if boolean is sp.true:
            return True
        truths = []
        for relation in sp.And.make_args(boolean):
            sign = self.sign(value_of(relation.lhs) - value_of(relation.rhs))
            truths.append(None if sign is None else sign in RELATIONS[relation.rel_op.replace("==", "=")])
        return False if False in truths else None if None in truths else True

    def values_of(self, place: int) -> dict[Expr, Ratio]:
        """What the letters of its facts stand for."""
        variable = self.all[place]
        letters = facts.FUNCTIONS[variable.head].arguments
        return {facts.w: Ratio.whole(RING.gen(place)), **dict(zip(letters, variable.arguments, strict=True))}

    # Back to SymPy.

    def formula(self, value: Ratio) -> Expr:
        content, powers = factors(value) if value.top != 0 else (sp.S.Zero, [])
        return sp.Mul(content, *(self._collected(factor) ** power for factor, power in powers))

    def meaning(self, place: int) -> Expr:
        variable = self.all[place]
        return variable.head(*map(self.formula, variable.arguments)) if variable.arguments else variable.head

    def _collected(self, polynomial: Polynomial) -> Expr:
        if not (varying := self.varying(polynomial)):
            return written(polynomial, self.meaning)
        terms = by_powers(polynomial, varying).items()
        return sp.Add(
            *(self.formula(Ratio.whole(one)) * written(monomial(powers), self.meaning) for powers, one in terms)
        )
