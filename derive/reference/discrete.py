"""Laws on the whole numbers: what the parents share, and the law of ceil(U^xi X)."""

import bisect
import itertools
from collections.abc import Sequence
from functools import cache, cached_property

from flint import arb, ctx

from codegen.in_balls import Values
from derive.laws.descendant import xi
from derive.laws.parent import Parent
from derive.reference.continuous import not_negative
from derive.reference.law import ReferenceLaw
from numeric.reference.balls import (
    INFINITY,
    ONE,
    ZERO,
    Function,
    InfiniteError,
    UnsettledError,
    sharp,
    whole,
    widened,
)
from numeric.reference.functions import FUNCTIONS
from numeric.reference.integrals import working_bits
from numeric.reference.pieces import in_order
from numeric.reference.series import MOST_TERMS

LAST_STEP = 2**60  # the furthest time at which a law is tried
LONGEST_SUM = 2**15  # terms that are added one by one, to get past a kink or a bump
SPARE_DIGITS = 40  # so that what is left out of a sum stays negligible under a weight such as t^8


class DiscreteLaw(ReferenceLaw):
    discrete = True

    @property
    def breaks(self) -> Sequence[arb]:
        return self.first - 1, INFINITY

    def hazard(self, time: arb) -> arb:
        if time > self.last:
            raise UnsettledError
        return self.pdf(time) / self.survival(time - 1)

    def cdf(self, time: arb) -> arb:
        return sharp(lambda time: 1 - self.survival(time))(time)

    def moment(self, order: arb) -> arb:
        if order < 0 and self.first.is_zero():
            raise InfiniteError
        return super().moment(order)

    def quantile(self, level: arb) -> arb:
        def is_reached(step: int) -> bool:
            gap = self.cdf(arb(step)) - level
            if gap.contains(ZERO) and not gap.is_zero():
                raise UnsettledError
            return bool(gap >= 0)

        if is_reached(0):
            return ZERO
        end = 1
        while not is_reached(end):
            if (end := 2 * end) > LAST_STEP:
                raise UnsettledError
        return arb(bisect.bisect_left(range(end + 1), True, lo=end // 2, key=is_reached))


class DiscreteParentLaw(DiscreteLaw):
    """A kind gives `density`, which is the probability of a step within the support, and `survival`."""

    def __init__(self, parent: Parent, values: Values, digits: int, by_definition: bool) -> None:
        super().__init__(values, digits, by_definition)
        self.parent = parent
        self._known = _remembered(lambda time: not_negative(self.density(time), time, "pmf"))

    @cached_property
    def places(self) -> list[float]:
        """Where it may do something narrow."""
        return self._places(self.parent)

    def pdf(self, time: arb) -> arb:
        step = whole(time)
        return self._known(arb(step)) if step is not None and self.first <= step <= self.last else ZERO

    def expectation(self, function: Function) -> arb:
        return self.sum_from(1, function)

    def excess(self, time: arb) -> arb:
        step = _step(time)
        return self.sum_from(step + 1, lambda x: x - step)

    def verify(self) -> None:
        """A negative probability shows when it is asked for."""

    @cached_property
    def last_step(self) -> int | None:
        """The step after which the mass is negligible, if the terms up to it can be added one by one."""
        for power in range(4, MOST_TERMS.bit_length()):
            if self.survival(arb(2**power)) < arb(10) ** -(self.digits + SPARE_DIGITS):
                return int(2**power)
        return None

    def sum_from(self, first: int, weight: Function) -> arb:
        """The sum of the probabilities from a step on, each times a weight."""
        with ctx.workprec(working_bits(self.digits)):
            if self.last_step is not None:
                return self.term_by_term(first, self.last_step, weight)
            end = max(first, MOST_TERMS // 2)
            if not 0 <= weight(arb(2 * end)) <= weight(arb(end)):  # only a falling weight has a bound for the rest
                raise UnsettledError
            return widened(self.added_up(first, end, weight), self.survival(arb(end)) * weight(arb(end)))

    def added_up(self, first: int, last: int, weight: Function) -> arb:
        if last - first > LONGEST_SUM:
            raise UnsettledError
        return sum((self.pdf(step) * weight(step) for step in map(arb, range(first, last + 1))), ZERO)

    def term_by_term(self, first: int, at_least: int, weight: Function) -> arb:
        total = previous = ZERO
        for step in range(first, first + MOST_TERMS):
            term = self.pdf(arb(step)) * weight(arb(step))
            total += term
            rest = term.abs_upper() * MOST_TERMS
            is_negligible = rest <= total.abs_upper() * arb(10) ** -self.digits or rest <= total.rad()
            if step >= at_least and step > first and is_negligible and term.abs_upper() <= previous:
                return widened(total, rest)
            previous = term.abs_upper()
        raise UnsettledError

    def _weighed(self, weight: Function) -> Function:
        """The terms of a sum, between the steps too."""
        return lambda time: self._known(time) * weight(time)

    def _reached(self, times: Sequence[arb]) -> list[arb]:
        """The first steps and those of these times, as far as any unit is known to survive."""
        steps = [ONE, arb(2), arb(3), *(time.mid().ceil() for time in times if time < LAST_STEP)]
        return [step for step in in_order(steps) if self._is_reached(step)] or [ONE]

    def _is_reached(self, step: arb) -> bool:
        try:
            return bool(self.survival(step - 1) > 0)
        except UnsettledError:
            return False


class DiscretePowerLaw(DiscreteLaw):
    """The parent's mass at j is spread over 1, ..., j with cdf (t/j)^(1/xi)."""

    def __init__(self, parent: DiscreteParentLaw) -> None:
        super().__init__(parent.values, parent.digits, parent.by_definition)
        self._parent = parent
        self.first, self.last = parent.first.min(ONE), parent.last
        self._v_after = cache(lambda step: parent.sum_from(step + 1, lambda x: 1 / self._u(x)))
        self._u = _remembered(lambda x: x ** (1 / self.values[xi]))

    @property
    def landmarks(self) -> Sequence[arb]:
        return in_order([self.first, *self._parent.landmarks])

    def pdf(self, time: arb) -> arb:
        step = whole(time)
        if step is None or step < 1:
            return self._parent.pdf(time)  # a life of 0 stays as it is
        v = self._parent.pdf(time) / self._u(arb(step)) + self._v_after(step)
        return (self._u(arb(step)) - self._u(arb(step - 1))) * v

    def survival(self, time: arb) -> arb:
        if time < 1:
            return self._parent.survival(time)
        step = step_by(time)

        def stayed() -> arb:
            return self._parent.sum_from(step + 1, lambda x: 1 - self._u(arb(step)) / self._u(x))

        return self._difference(self._parent.survival(arb(step)), self._crossed(step), stayed)

    def cdf(self, time: arb) -> arb:
        return self._parent.cdf(time) + (ZERO if time < 1 else self._crossed(step_by(time)))

    def expectation(self, function: Function) -> arb:
        at_zero = self.pdf(ZERO) * function(ZERO) if self.first.is_zero() else ZERO
        return at_zero + self._sum_from(1, function)

    def excess(self, time: arb) -> arb:
        step = _step(time)
        return self._sum_from(step + 1, lambda x: x - step)

    def verify(self) -> None:
        self._parent.verify()

    def _crossed(self, step: int) -> arb:
        return self._u(arb(step)) * self._v_after(step)

    def _sum_from(self, first: int, weight: Function) -> arb:
        """Over the parent's steps, each with the mean of the weight under its spread."""
        if self._parent.last_step is None:
            raise UnsettledError
        steps = map(arb, itertools.count(first))
        running = itertools.accumulate(weight(x) * (self._u(x) - self._u(x - 1)) for x in steps)
        return self._parent.term_by_term(first, self._parent.last_step, lambda x: next(running) / self._u(x))


def _remembered(function: Function) -> Function:
    """Many sums take the same steps."""
    at_step = cache(lambda step, precision: function(step))
    return lambda x: at_step(x, ctx.prec) if x.is_integer() else function(x)


def step_by(time: arb) -> int:
    """The last step that is not after a time."""
    return _step(FUNCTIONS["floor"](time))


def _step(time: arb) -> int:
    step = whole(time)
    if step is None or step < 0:
        raise UnsettledError
    return step
