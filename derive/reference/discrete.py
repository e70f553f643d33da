"""Laws on the whole numbers: a parent, and the law of ceil(U^xi X)."""

import bisect
import itertools
from collections.abc import Sequence
from functools import cache, cached_property

from flint import arb, ctx

from codegen.in_balls import Values
from derive.laws.descendant import xi
from derive.laws.parent import Parent
from derive.reference.continuous import ParentLaw
from derive.reference.law import Law
from numeric.reference.balls import (
    INFINITY,
    ONE,
    ZERO,
    Function,
    InfiniteError,
    NoLawError,
    UnsettledError,
    sharp,
    whole,
    widened,
)
from numeric.reference.functions import FUNCTIONS
from numeric.reference.integrals import working_bits
from numeric.reference.pieces import in_order
from numeric.reference.series import MOST_TERMS, SETTLED_AFTER, smooth_sum

LAST_STEP = 2**60  # the furthest time at which a law is tried
SMOOTH_OVER = 12  # steps between landmarks, for a sum to be taken as an integral
LIKE_A_DENSITY = 2**200  # from here on, the probability of a step is the density there, to 60 digits
SPARE_DIGITS = 40  # so that what is left out of a sum stays negligible under a weight such as t^8


class DiscreteLaw(Law):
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
    def __init__(self, parent: Parent, values: Values, digits: int) -> None:
        super().__init__(values, digits)
        self._parent = parent
        self._survival, self._pmf = self._function(parent.survival), self._function(parent.pdf)
        self._hazard = self._function(parent.hazard) if not parent.parts else super().hazard
        is_rounded = parent.form == "discretized"
        self._unrounded = ParentLaw(parent.parts[0], values, digits) if is_rounded else None

    @cached_property
    def total(self) -> arb:
        return self._constants(self._parent.total)[0]

    @cached_property
    def landmarks(self) -> Sequence[arb]:
        if self._unrounded is None:
            steps = [arb(2**power) for power in range(2, 9)]
            steps += [time.ceil() for time in self._about_bumps(self._parent) if time < LAST_STEP]
        else:
            steps = [time.mid().ceil() for time in self._unrounded.landmarks if time < LAST_STEP]
        reached = [step for step in in_order([ONE, arb(2), arb(3), *steps]) if self._is_reached(step)]
        return reached or [ONE]

    def _is_reached(self, step: arb) -> bool:
        try:
            return bool(self.survival(step - 1) > 0)
        except UnsettledError:
            return False

    def pdf(self, time: arb) -> arb:
        step = whole(time)
        if step is None or step < 1:
            return ZERO
        probability = self._pmf(arb(step)) if step > 1 else self.cdf(ONE)  # the formula may have no value at t - 1 = 0
        if probability < 0:
            raise NoLawError
        return probability

    def cdf(self, time: arb) -> arb:
        if self._unrounded is None or time < 1:
            return super().cdf(time)
        return self._unrounded.cdf(FUNCTIONS["floor"](time))

    def density(self, time: arb) -> arb:
        if self._unrounded and time > LIKE_A_DENSITY:
            return self._unrounded.pdf(time)
        return self.pdf(time) if time == 1 else self._pmf(time)

    def survival(self, time: arb) -> arb:
        return self._survival(FUNCTIONS["floor"](time)) if time > 0 else ONE

    def hazard(self, time: arb) -> arb:
        step = whole(time)
        if step is None or step < 1:
            return ZERO
        return self._hazard(time) if step > 1 else self.cdf(ONE)

    def expectation(self, function: Function) -> arb:
        return self.sum_from(1, function)

    def excess(self, time: arb) -> arb:
        step = _step(time)
        return self.sum_from(step + 1, lambda x: x - step)

    def verify(self) -> None:
        if self._unrounded is not None:
            self._unrounded.verify()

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
            if self._unrounded is not None and self._is_smooth and (self.last_step or MOST_TERMS) > 2 * SETTLED_AFTER:
                return smooth_sum(lambda x: self.density(x) * weight(x), first, self.landmarks, self.digits)
            if self.last_step is None:
                raise UnsettledError
            return self.term_by_term(first, self.last_step, weight)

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

    @cached_property
    def _is_smooth(self) -> bool:
        assert self._unrounded is not None
        if any(time.is_finite() and time > SETTLED_AFTER / 2 for time in self._unrounded.breaks):
            return False
        late = [time for time in self.landmarks if time > SETTLED_AFTER / 2]
        return all(third - first > 2 * SMOOTH_OVER for first, third in zip(late, late[2:], strict=False))


class DiscretePowerLaw(DiscreteLaw):
    """The parent's mass at j is spread over 1, ..., j with cdf (t/j)^(1/xi)."""

    def __init__(self, parent: DiscreteParentLaw) -> None:
        super().__init__(parent.values, parent.digits)
        self._parent = parent
        self.first, self.last = parent.first.min(ONE), parent.last
        self._v = cache(self._sum_over_u)

    @property
    def landmarks(self) -> Sequence[arb]:
        return in_order([self.first, *self._parent.landmarks])

    def pdf(self, time: arb) -> arb:
        step = whole(time)
        if step is None or step < 1:
            return self._parent.pdf(time)  # a life of 0 stays as it is
        return (self._u(arb(step)) - self._u(arb(step - 1))) * self._v(step)

    def survival(self, time: arb) -> arb:
        if time < 1:
            return self._parent.survival(time)
        step = _step(FUNCTIONS["floor"](time))
        return self._parent.survival(arb(step)) - self._u(arb(step)) * self._v(step + 1)

    def expectation(self, function: Function) -> arb:
        at_zero = self.pdf(ZERO) * function(ZERO) if self.first.is_zero() else ZERO
        return at_zero + self._sum_from(1, function)

    def excess(self, time: arb) -> arb:
        step = _step(time)
        return self._sum_from(step + 1, lambda x: x - step)

    def verify(self) -> None:
        self._parent.verify()

    def _u(self, x: arb) -> arb:
        return x ** (1 / self.values[xi])

    def _sum_over_u(self, first: int) -> arb:
        return self._parent.sum_from(first, lambda x: 1 / self._u(x))

    def _sum_from(self, first: int, weight: Function) -> arb:
        """Over the parent's steps, each with the mean of the weight under its spread."""
        if self._parent.last_step is None:
            raise UnsettledError
        steps = map(arb, itertools.count(first))
        running = itertools.accumulate(weight(x) * (self._u(x) - self._u(x - 1)) for x in steps)
        return self._parent.term_by_term(first, self._parent.last_step, lambda x: next(running) / self._u(x))


def _step(time: arb) -> int:
    step = whole(time)
    if step is None or step < 0:
        raise UnsettledError
    return step
