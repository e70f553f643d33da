"""Ask Z3 whether some conditions on polynomials can all hold."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import z3

from codegen.field import Polynomial

Signs = frozenset[int]

POSITIVE, ZERO, NEGATIVE = frozenset([1]), frozenset([0]), frozenset([-1])
ANY_SIGN = POSITIVE | ZERO | NEGATIVE
RELATIONS = {
    ">": POSITIVE,
    "=": ZERO,
    "<": NEGATIVE,
    ">=": POSITIVE | ZERO,
    "<=": NEGATIVE | ZERO,
    "!=": POSITIVE | NEGATIVE,
}
RELATION_OF = {signs: relation for relation, signs in RELATIONS.items()}

# Work is counted in Z3's own units, so that no result depends on the machine. A second is about three million.
SETTING_UP, QUESTION = 8000, 120_000  # the least and the most that one question takes
# Past these, hardly any question is settled, and one unit can take minutes.
MOST_TERMS, MOST_DEGREE = 70, 8
LAST_RESORT = 5000  # milliseconds, for a question that runs away even so
DIGITS = 40  # of an irrational value in an example


@dataclass(frozen=True)
class Clause:
    """A condition in SMT-LIB, on the variables that have these numbers."""

    text: str
    variables: frozenset[int]
    terms: int = 0
    degree: int = 0

    def __invert__(self) -> "Clause":
        return joined("not", [self])


def joined(word: str, clauses: Sequence[Clause]) -> Clause:
    """`word` is and, or, not or =>."""
    if not clauses:
        return Clause("true" if word == "and" else "false", frozenset())
    variables = frozenset().union(*(one.variables for one in clauses))
    text = f"({word} {' '.join(one.text for one in clauses)})"
    return Clause(text, variables, sum(one.terms for one in clauses), max(one.degree for one in clauses))


def has_sign(polynomial: Polynomial, signs: Signs) -> Clause:
    terms = [_term(powers, number) for powers, number in polynomial.terms()]
    relation = RELATION_OF[signs].replace("!=", "distinct")
    text = f"({relation} (+ 0 {' '.join(terms)}) 0)"
    return Clause(text, variables_of(polynomial), len(terms), int(polynomial.total_degree()))


def variables_of(polynomial: Polynomial) -> frozenset[int]:
    return frozenset(place for place, degree in enumerate(polynomial.degrees()) if degree > 0)


def _term(powers: Iterable[int], number: Polynomial) -> str:
    size = f"(/ {abs(number.p)} {number.q})"
    factors = "".join(f" v{place}" * int(power) for place, power in enumerate(powers) if power)
    return f"(* {size if number > 0 else f'(- {size})'}{factors})"


class Solver:
    """It has so much `work` to spend. Once that is gone, it rules nothing out."""

    def __init__(self, work: int) -> None:
        self.work = work
        self._context = z3.Context()  # in a shared one, an answer could depend on earlier questions
        self._tactic = z3.Tactic("qfnra-nlsat", self._context)
        self._is_ruled_out: dict[str, bool] = {}

    def rules_out(self, clauses: Sequence[Clause]) -> bool:
        question = joined("and", clauses)
        if question.text not in self._is_ruled_out:
            self._is_ruled_out[question.text] = self._ask(question)[0] == z3.unsat
        return self._is_ruled_out[question.text]

    def example(self, clauses: Sequence[Clause]) -> dict[int, Fraction] | None:
        """Values at which they all hold, if any are found."""
        question = joined("and", clauses)
        self.work = max(self.work, 1)  # an example is worth having when all else has failed
        answer, solver = self._ask(question)
        if answer != z3.sat:
            return None
        model = solver.model()
        values = {place: model.eval(z3.Real(f"v{place}", self._context), True) for place in question.variables}
        rounded = {place: one.approx(DIGITS) if z3.is_algebraic_value(one) else one for place, one in values.items()}
        return {place: one.as_fraction() for place, one in rounded.items()}

    def _ask(self, question: Clause) -> tuple[z3.CheckSatResult, z3.Solver]:
        solver = self._tactic.solver()
        is_small = len(question.variables) < 3 and question.degree <= 2 * MOST_DEGREE
        if self.work <= 0 or (question.degree > 2 and question.terms > MOST_TERMS):
            return z3.unknown, solver
        if question.degree > MOST_DEGREE and not is_small:
            return z3.unknown, solver
        solver.set(rlimit=QUESTION, timeout=LAST_RESORT)
        declarations = "".join(f"(declare-const v{place} Real)" for place in sorted(question.variables))
        solver.from_string(f"{declarations}(assert {question.text})")
        before = _spent(solver)
        answer = solver.check()
        self.work -= SETTING_UP + _spent(solver) - before
        if answer == z3.unknown and solver.reason_unknown() == "timeout":
            self.work = 0
        return answer, solver


def _spent(solver: z3.Solver) -> int:
    statistics = solver.statistics()
    return int(statistics.get_key_value("rlimit count")) if "rlimit count" in statistics.keys() else 0  # noqa: SIM118
