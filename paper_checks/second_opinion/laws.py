"""A family's functions in mpmath, by definition, from the formula of its survival function alone."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mpmath import mp

from numeric.errors import NoAnswerError
from paper_checks.family import Family
from paper_checks.second_opinion.notation import DIGITS, Number, Point, Scope, derivative, integral, series

AGREED = 1e-15  # between two precisions
MOST_DIGITS = 32 * DIGITS
TURN_LOGITS = range(-24, 25, 2)  # of the quantiles among which the hazard's first turn is looked for
BISECTIONS = 80


def settled(family: Family, text: str, point: Point) -> Number:
    """A formula's value, once two working precisions agree on it."""
    scope = Scope(point, family.terms, lambda name, at, arguments: getattr(_Law(family, at), name)(*arguments))
    values: list[Number] = []
    digits = DIGITS
    while digits <= MOST_DIGITS:
        with mp.workdps(digits):
            values.append(scope(text))
        if len(values) > 1 and values[-1] and mp.isfinite(values[-1]) and mp.almosteq(*values[-2:], AGREED, 0):
            return values[-1]
        digits *= 2
    if str(values[-2]) == str(values[-1]):  # it is 0, infinite or undefined, and not just for want of digits
        return values[-1]
    raise NoAnswerError(f"{text} does not settle as the precision grows.")


def pattern(values: Sequence[Number]) -> str:
    """The rises (+) and falls (-) of a curve, in order."""
    if any(mp.isnan(value) for value in values):
        raise NoAnswerError("in high precision, the curve is undefined at some times.")
    pairs = (pair for pair in itertools.pairwise(values) if not mp.almosteq(*pair, AGREED**2, 0))
    return "".join(move for move, _ in itertools.groupby("+" if later > earlier else "-" for earlier, later in pairs))


@dataclass(frozen=True)
class _Law:
    family: Family
    point: Point

    @property
    def scope(self) -> Scope:
        return Scope(self.point, self.family.terms)

    @property
    def support(self) -> tuple[Number, Number]:
        low, high = self.family.support
        return self.scope(low), self.scope(high)

    def survival(self, t: Number) -> Number:
        low, high = self.support
        return mp.one if t <= low else mp.zero if t >= high else self.scope.where(t=t)(self.family.survival)

    def cdf(self, t: Number) -> Number:
        return 1 - self.survival(t)

    def cumhazard(self, t: Number) -> Number:
        return -mp.log(self.survival(t))

    def pdf(self, t: Number) -> Number:
        return self.survival(t - 1) - self.survival(t) if self.family.discrete else -derivative(self.survival, t)

    def hazard(self, t: Number) -> Number:
        return self.pdf(t) / self.survival(t - 1 if self.family.discrete else t)

    def mrl(self, t: Number) -> Number:
        now = self.survival(t)
        return integral(lambda x: self.survival(t + x) / now, 0, self.support[1] - t)

    def moment(self, order: Number) -> Number:
        if self.family.discrete:
            return 1 + series(lambda k: ((k + 1) ** order - k**order) * self.survival(k), mp.one)
        low, high = self.support
        above = integral(lambda x: order * (low + x) ** (order - 1) * self.survival(low + x), 0, high - low)
        return low**order + above

    def quantile(self, level: Number) -> Number:
        return _root(lambda t: self.survival(t) - (1 - level), self.support[0])

    def turn(self) -> Number:
        def slope(t: Number) -> Number:
            return derivative(self.hazard, t)

        times = (self.quantile(1 / (1 + mp.exp(-logit))) for logit in TURN_LOGITS)
        for bracket in itertools.pairwise(times):
            if slope(bracket[0]) * slope(bracket[1]) < 0:
                return mp.findroot(slope, bracket, solver="anderson", tol=1e-25, verify=False)
        return mp.nan


def _root(falling: Callable[[Number], Number], low: Number) -> Number:
    """By bisection on a scale that is logarithmic about `low`, or about 0 on the whole line."""

    def time(y: Number) -> Number:
        return mp.sinh(y) if mp.isinf(low) else low + mp.exp(y)

    left, right = mp.mpf(-1), mp.mpf(1)
    while falling(time(left)) < 0:
        left *= 2
    while falling(time(right)) > 0:
        right *= 2
    for _ in range(BISECTIONS):
        middle = (left + right) / 2
        left, right = (middle, right) if falling(time(middle)) > 0 else (left, middle)
    return time(left)
