"""A parent that is given by the probability of each life. Its lives may start at 0, and may end."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache, cached_property

from flint import arb, ctx

from codegen.in_balls import Values
from derive.laws.parent import Parent
from derive.reference.continuous import SAME
from derive.reference.discrete import LAST_STEP, SMOOTH_OVER, DiscreteLaw, DiscreteParentLaw
from numeric.reference.balls import (
    ONE,
    ZERO,
    Function,
    InfiniteError,
    NoLawError,
    UndefinedError,
    UnsettledError,
    whole,
)
from numeric.reference.functions import FUNCTIONS
from numeric.reference.integrals import working_bits
from numeric.reference.pieces import Piece, in_order, landmarks
from numeric.reference.series import MOST_TERMS, series, smooth_sum

FIRST_STEPS = (0, 1, 2, 4, 8)  # past the least life: landmarks of any law
SHORT_SUM = 512  # terms


class PmfLaw(DiscreteParentLaw):
    def __init__(self, parent: Parent, values: Values, digits: int) -> None:
        super().__init__(parent, values, digits)
        self._start = parent.first
        self.first, self.last = arb(parent.first), self._constants(parent.high)[0]
        self._formula = self._function(parent.formula)
        self._probability = cache(lambda step: self.density(arb(step)))
        self._beyond = cache(lambda step: self.sum_from(step + 1, lambda _: ONE))

    @cached_property
    def landmarks(self) -> Sequence[arb]:
        steps = [self.first + step for step in FIRST_STEPS]
        steps += [time.mid().ceil() for time in self._marks if time < LAST_STEP]
        return in_order([step.min(self.last) for step in steps])

    @cached_property
    def _marks(self) -> list[arb]:
        """Of the formula as a function of a real time."""
        with ctx.workprec(working_bits(self.digits)):
            found = landmarks(self._formula, Piece(self.first, self.last))
        return in_order([*found, *self._bumps])

    @cached_property
    def _bumps(self) -> list[arb]:
        return self._about_bumps(self._parent)

    def pdf(self, time: arb) -> arb:
        step = whole(time)
        return self._probability(step) if step is not None and self.first <= step <= self.last else ZERO

    def density(self, time: arb) -> arb:
        with ctx.workprec(max(ctx.prec, working_bits(self.digits))):
            probability = self._formula(time)
        if probability < 0:
            raise NoLawError if whole(time) is not None else UnsettledError
        return probability

    def survival(self, time: arb) -> arb:
        return self._beyond(self._step_by(time)) if time >= self.first else ONE

    def cdf(self, time: arb) -> arb:
        steps = range(self._start, self._step_by(time) + 1)
        if steps.stop - steps.start > SHORT_SUM:
            return 1 - self.survival(time)
        return sum((self.pdf(arb(step)) for step in steps), ZERO)

    def hazard(self, time: arb) -> arb:
        return DiscreteLaw.hazard(self, time)

    def expectation(self, function: Function) -> arb:
        self.verify()
        return self.sum_from(self._start, function)

    def verify(self) -> None:
        excess = abs(self._beyond(self._start - 1) - 1)
        if not excess < SAME:
            raise NoLawError if excess > SAME else UnsettledError

    def sum_from(self, first: int, weight: Function) -> arb:
        first, last = max(first, self._start), whole(self.last)

        def term(time: arb) -> arb:
            return self.density(time) * weight(time)

        with ctx.workprec(working_bits(self.digits)):
            if last is not None:
                return self._added_up(first, last, weight)
            if self._bumps and (past := int(float(self._bumps[-1])) + 1) > first:
                return self._added_up(first, past - 1, weight) + self.sum_from(past, weight)
            if self._has_wide_peak_beyond(first + SHORT_SUM):
                with suppress(UnsettledError):
                    return smooth_sum(term, first, self._marks, self.digits)
            try:
                return series(term, first, self.digits)
            except UndefinedError as fault:
                raise InfiniteError from fault

    def _added_up(self, first: int, last: int, weight: Function) -> arb:
        if last - first > MOST_TERMS:
            raise UnsettledError
        return sum((self._probability(step) * weight(arb(step)) for step in range(first, last + 1)), ZERO)

    def _has_wide_peak_beyond(self, step: int) -> bool:
        peak = max(self._marks, key=lambda time: (self._formula(time) * time).mid(), default=ZERO)
        return bool(peak > step) and all(abs(time - peak) > SMOOTH_OVER for time in self._marks if time is not peak)

    def _step_by(self, time: arb) -> int:
        step = whole(FUNCTIONS["floor"](time))
        if step is None:
            raise UnsettledError
        return step
