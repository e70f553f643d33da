"""An elementary antiderivative by undetermined coefficients: the parallel Risch method (Norman and Moore 1977).

In the generators of the integrand's field, it is a polynomial over the integrand's denominator with each factor
lowered by one power, plus multiples of the logarithms of those factors. The coefficients solve a linear system.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import reduce
from operator import add, mul, sub

import sympy as sp

from codegen.field import Field, Polynomial, Ratio, TooLargeError
from codegen.functions import Expr
from derive.notation.formula import t

Powers = tuple[int, ...]  # of each generator; that of a constant is 0
Column = dict[Powers, Polynomial]  # a polynomial in what varies, whose coefficients are polynomials in the constants
MOST_PAIRS = 300_000  # of an unknown and a term of its derivative
MOST_UNKNOWNS = 150  # once those that must be 0 are gone


def elementary(e: Expr, logarithm: Callable[[Expr], Expr]) -> Expr | None:
    """An antiderivative of e, if one has that form. `logarithm` takes that of a formula's size."""
    try:
        return _Search(e).antiderivative(logarithm)
    except TooLargeError:
        return None


class _Search:
    def __init__(self, e: Expr) -> None:
        self.field = Field(e, t)
        self.integrand = self.field.ratio(e)
        self.varying = [place for place, one in enumerate(self.field.formulas) if one.has(t)]
        self.log_slopes = [self.field.log_slope(place) for place in self.varying]
        self.zero = self.field.ring.constant(0)
        places = {self.field.formulas[place]: place for place in self.varying}
        sines = [one for one in places if one.func == sp.sin and sp.cos(*one.args) in places]
        self.waves = [(places[sine], places[sp.cos(*sine.args)]) for sine in sines]

    def slope(self, polynomial: Polynomial) -> Ratio:
        terms = (
            Ratio.whole(polynomial.derivative(place) * self.field.ring.gen(place)) * log_slope
            for place, log_slope in zip(self.varying, self.log_slopes, strict=True)
        )
        return reduce(add, terms, Ratio.whole(self.zero))

    def antiderivative(self, logarithm: Callable[[Expr], Expr]) -> Expr | None:
        poles = [(one, int(order)) for one, order in self.integrand.bottom.factor()[1] if self.slope(one).top != 0]
        lowered = Ratio.whole(reduce(mul, (one ** (order - 1) for one, order in poles if len(one) > 1), self.zero + 1))

        # The equation, times the lowered denominator and then cleared of fractions.
        of_logs = [self.slope(one) / Ratio.whole(one) * lowered for one, _ in poles]
        ratios = [self.integrand * lowered, self.slope(lowered.top) / lowered, *self.log_slopes, *of_logs]
        common = reduce(lambda a, b: a * (b / a.gcd(b)), (ratio.bottom for ratio in ratios))
        target, of_lowered, *rest = (self.column(ratio.top * (common / ratio.bottom)) for ratio in ratios)
        of_generators, log_columns = rest[: len(self.varying)], rest[len(self.varying) :]

        shifts = {shift for column in (of_lowered, *of_generators) for shift in column}
        wanted = {*target, *self.reduced(target)}
        wanted |= {_raised(powers, sine, 2) for powers in wanted for sine, _ in self.waves}
        if len(wanted) * len(shifts) ** 2 > MOST_PAIRS:
            return None
        monomials = sorted({tuple(map(sub, powers, shift)) for powers in wanted for shift in shifts}, key=_simplicity)
        columns = [*log_columns, *(self.derivative(powers, of_lowered, of_generators) for powers in monomials)]
        solution = _solved([self.reduced(column) for column in columns], self.reduced(target))
        if solution is None:
            return None

        logs, top = [], Ratio.whole(self.zero)
        for place, coefficient in solution.items():
            if place < len(poles):
                pole = self.field.formula(Ratio.whole(poles[place][0]))
                logs.append(self.field.formula(coefficient) * logarithm(pole))
            else:
                top += coefficient * self.monomial(monomials[place - len(poles)])
        return sp.Add(self.field.formula(top / lowered), *logs)

    def monomial(self, powers: Powers) -> Ratio:
        generators = map(Ratio.whole, self.field.ring.gens())
        return reduce(mul, (one**power for one, power in zip(generators, powers, strict=True)))

    def column(self, polynomial: Polynomial) -> Column:
        column: Column = {}
        for powers, number in polynomial.terms():
            key = tuple(int(power) if place in self.varying else 0 for place, power in enumerate(powers))
            constant = self.field.ring.from_dict({tuple(map(sub, powers, key)): number})
            column[key] = column.get(key, self.zero) + constant
        return column

    def derivative(self, powers: Powers, of_lowered: Column, of_generators: Sequence[Column]) -> Column:
        """Of a monomial over the lowered denominator."""
        column: Column = {}
        weights = [-1, *(powers[place] for place in self.varying)]
        for weight, source in zip(weights, (of_lowered, *of_generators), strict=True):
            for shift, constant in source.items() if weight else ():
                key = tuple(map(add, powers, shift))
                column[key] = column.get(key, self.zero) + weight * constant
        return column

    def reduced(self, column: Column) -> Column:
        """With 1 - cos^2 for sin^2, and without the terms that are 0."""
        for sine, cosine in self.waves:
            terms, column = list(column.items()), {}
            while terms:
                powers, constant = terms.pop()
                if powers[sine] < 2:
                    column[powers] = column.get(powers, self.zero) + constant
                else:
                    lower = _raised(powers, sine, -2)
                    terms += [(lower, constant), (_raised(lower, cosine, 2), -constant)]
        return {powers: constant for powers, constant in column.items() if constant != 0}


def _raised(powers: Powers, place: int, step: int) -> Powers:
    return *powers[:place], powers[place] + step, *powers[place + 1 :]


def _simplicity(powers: Powers) -> tuple[int, int, Powers]:
    return sum(power < 0 for power in powers), sum(map(abs, powers)), powers


def _solved(columns: Sequence[Column], target: Column) -> dict[int, Ratio] | None:
    """The multiples of the columns that add up to the target, by their places. Earlier columns are preferred."""
    places = _possible(columns, target)
    if len(places) > MOST_UNKNOWNS:
        return None
    last = len(columns)
    by_powers: dict[Powers, dict[int, Ratio]] = {}
    for place, column in [*((place, columns[place]) for place in places), (last, target)]:
        for powers, constant in column.items():
            by_powers.setdefault(powers, {})[place] = Ratio.whole(constant)

    rows, pivots = list(by_powers.values()), {}
    for place in places:
        if having := [row for row in rows if place in row]:
            pivot = pivots[place] = min(having, key=len)
            rows = [row for row in rows if row is not pivot]
            for row in (*rows, *pivots.values()):
                if row is not pivot and place in row:
                    _eliminate(row, pivot, place)
    if any(rows):
        return None
    return {place: row[last] / row[place] for place, row in pivots.items() if last in row}


def _possible(columns: Sequence[Column], target: Column) -> list[int]:
    """Most of the unknowns are 0, since they alone would bring a term that the target lacks."""
    places = [place for place, column in enumerate(columns) if column]
    while True:
        counts = Counter(powers for place in places for powers in columns[place])
        kept = [place for place in places if all(counts[powers] > 1 or powers in target for powers in columns[place])]
        if kept == places:
            return kept
        places = kept


def _eliminate(row: dict[int, Ratio], pivot: dict[int, Ratio], place: int) -> None:
    multiple = row[place] / pivot[place]
    for other, entry in pivot.items():
        step = multiple * entry
        row[other] = row[other] - step if other in row else Ratio(-step.top, step.bottom)
        if row[other].top == 0:
            del row[other]
