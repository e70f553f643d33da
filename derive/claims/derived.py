"""What the derivation says of a quantity: its formula, where it is finite, and any factor that a claim is out by."""

import functools
import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

import sympy as sp
from flint import arb

from codegen.factoring import factorized, high_powers
from codegen.functions import Expr
from derive.claims.bench import Bench, Point
from derive.claims.proofs import has_established_signs
from derive.claims.statement import Conditions, Relation
from derive.claims.subject import without_signs
from derive.claims.trials.relations import AGREED_DIGITS, TOLERANCE
from derive.claims.values.quantities import QUANTITIES
from derive.laws.descendant import UNEVALUATED, Descendant
from derive.laws.moments import Condition
from derive.notation import printing
from derive.notation.budget import within
from derive.notation.formula import at_time
from derive.verification import proof
from numeric.reference.allowance import allowance
from numeric.reference.balls import shown

MOST_OPERATIONS = 12  # of a factor that is worth naming
MOST_DENOMINATOR = 1000
LEAST_POINTS = 3  # at fewer, a guess could fit by chance
# For a quantity that has no derived formula.
DEFINITIONS = {
    "quantile": "the t at which {cdf} = {argument}",
    "median": "the t at which {cdf} = 1/2",
    "mode": "the t at which {pdf} is highest",
    "turn": "the first t at which the hazard turns",
    "entropy": "the mean of -log({pdf})",
    "mgf": "the mean of exp({argument}*t)",
}


def formula(d: Descendant, quantity: str, argument: Expr | None) -> Expr | None:
    match quantity:
        case "mean" | "moment":
            return d.moment(sp.S.One if argument is None else argument)
        case "median" | "quantile":
            return d.quantile(sp.S.Half if argument is None else argument)
        case "variance":
            return d.variance
        case "skewness" | "kurtosis":
            return _standardised_moment(d, 3 if quantity == "skewness" else 4)
    if QUANTITIES[quantity].argument != "time":
        return None
    if argument == d.time:
        return getattr(d, quantity)
    is_inside = d.support == (0, sp.oo) and argument is not None and argument.is_positive and not d.parent.discrete
    return at_time(getattr(d, quantity), argument) if is_inside and not getattr(d, quantity).has(*UNEVALUATED) else None


def in_words(d: Descendant, quantity: str, argument: Expr | None) -> str:
    if quantity not in DEFINITIONS and argument is not None and argument.is_infinite:
        return f"the limit of {printing.text(getattr(d, quantity))} as t -> {printing.text(argument)}"
    if quantity not in DEFINITIONS:
        return f"{printing.text(getattr(d, quantity))} within the support, at t = {argument}"
    return DEFINITIONS[quantity].format(cdf=printing.text(d.cdf), pdf=printing.text(d.pdf), argument=argument)


@functools.lru_cache(maxsize=64)
def shortest(e: Expr, d: Descendant) -> str:
    is_plain = not e.has(sp.oo, *UNEVALUATED) and has_established_signs(e, d)
    tidy = within(proof.CALLS, lambda: _factored(e)) if is_plain else None
    return min((printing.text(form) for form in (e, tidy) if form is not None), key=len)


def _factored(e: Expr) -> Expr:
    return e if high_powers(e) else factorized(proof.normalized(e))


def _standardised_moment(d: Descendant, order: int) -> Expr:
    raw = [sp.S.One, *(d.moment(sp.S(k)) for k in range(1, order + 1))]
    if raw[-1] == sp.oo:
        return sp.oo
    central = sp.Add(*(sp.binomial(order, k) * raw[k] * (-raw[1]) ** (order - k) for k in range(order + 1)))
    return central / (raw[2] - raw[1] ** 2) ** sp.Rational(order, 2)


def finite_where(d: Descendant, quantity: str, argument: Expr | None) -> Condition | None:
    """The condition for a quantity to be finite, if it is known."""
    if quantity == "mrl":
        return d.mrl_condition
    needs = QUANTITIES[quantity].needs
    if quantity == "moment" or needs:
        return d.moment_condition(argument if needs is None else sp.S(needs))
    return None


def infinity(d: Descendant, quantity: str, argument: Expr | None) -> Expr:
    """What the quantity is where it is not finite."""
    needs = QUANTITIES[quantity].needs
    return sp.oo if quantity == "mrl" else d.infinity(argument if needs is None else sp.S(needs))


def as_conditions(condition: Condition | None) -> Conditions:
    parts = () if condition is None else sp.And.make_args(condition)
    inequalities = [part for part in parts if part.is_Relational]
    return tuple(Relation(without_signs(one.gts), ">", without_signs(one.lts)) for one in inequalities)


def factor(said: Relation, claimed: Expr, derived: Expr | None, bench: Bench, points: Sequence[Point]) -> str | None:
    """claimed/derived, if it is short. A guess, from algebra or from a list, counts only if it fits every point."""
    ratios: list[tuple[Point, arb]] = []
    for point in points:
        with suppress(ArithmeticError), allowance():
            ratios.append((point, bench.value(said.right, point) / bench.value(said.left, point)))
    ratios = [(point, ratio) for point, ratio in ratios if ratio.is_finite() and not ratio.contains(0)]
    if not ratios or len(ratios) < min(LEAST_POINTS, len(points)):
        return None
    for guess in _guesses(claimed, derived, list(points[0]) if len(ratios) >= LEAST_POINTS else []):
        with suppress(ArithmeticError):
            rest = [ratio / bench.value(guess, point) for point, ratio in ratios]
            if all(abs(one / rest[0] - 1) < TOLERANCE for one in rest):
                found = _as_number(rest[0]) * guess
                return None if found == 1 else printing.text(found)
    return None


def _guesses(claimed: Expr, derived: Expr | None, symbols: Sequence[Expr]) -> Iterator[Expr]:
    def cancelled() -> Expr:
        return sp.powsimp(_factored(claimed) / _factored(derived))

    if derived is not None and not derived.has(sp.oo, *UNEVALUATED):
        guess = within(proof.CALLS, cancelled)
        if guess is not None and sp.count_ops(guess) <= MOST_OPERATIONS:
            yield without_signs(guess)
    yield sp.S.One
    for symbol, power in itertools.product(symbols, (1, -1, 2, -2)):
        yield symbol**power
        yield (1 + symbol) ** power


def _as_number(value: arb) -> Expr:
    if 1 / MOST_DENOMINATOR < abs(value) < MOST_DENOMINATOR**2:
        near = Fraction(float(value)).limit_denominator(MOST_DENOMINATOR)
        if abs(value * near.denominator / near.numerator - 1) < TOLERANCE:
            return sp.Rational(near)
    return sp.Float(shown(value, AGREED_DIGITS), "")
