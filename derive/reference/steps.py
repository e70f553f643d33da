"""The kinds of discrete parent: by its hazard, rounded up, by its pmf, or made of others."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, cached_property

from flint import arb, ctx

from codegen.in_balls import Values
from derive.laws.combinations.of_several import Mixture
from derive.laws.parent import Parent
from derive.laws.stepwise import ByPmf
from derive.reference.discrete import LAST_STEP, LONGEST_SUM, DiscreteParentLaw, step_by
from derive.reference.parent import ParentLaw
from numeric.reference.balls import (
    ONE,
    VANISHED,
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
from numeric.reference.series import MOST_TERMS, SETTLED_AFTER, series, smooth_sum

SMOOTH_OVER = 12  # steps between landmarks, for a sum to be taken as an integral
LIKE_A_DENSITY = 2**200  # from here on, the probability of a step is the density there, to 60 digits
FIRST_STEPS = (0, 1, 2, 4, 8)  # past the least life: landmarks of any law
SHORT_SUM = 512  # terms
BLOCK = 32  # steps, whose tails share one series


class StepwiseLaw(DiscreteParentLaw):
    """It is given by its hazard."""

    def __init__(self, parent: Parent, values: Values, digits: int, by_definition: bool) -> None:
        super().__init__(parent, values, digits, by_definition)
        self._hazard, self._spared = map(self.function, (parent.hazard, 1 - parent.hazard))
        self._survivals: dict[int, list[arb]] = {}  # from step 0 on, at each precision

    @cached_property
    def landmarks(self) -> Sequence[arb]:
        steps = [arb(2**power) for power in range(2, 9)]
        return self._reached([*steps, *self._about_bumps(self.places)])

    def density(self, time: arb) -> arb:
        alive = self.survival(time - 1)
        return ZERO if alive.is_zero() else self._hazard(time) * alive

    def survival(self, time: arb) -> arb:
        step = step_by(time) if time > 0 else 0
        if step > MOST_TERMS:
            raise UnsettledError
        survivals = self._survivals.setdefault(ctx.prec, [ONE])
        while len(survivals) <= step and not survivals[-1].is_zero():
            survivals.append(survivals[-1] * self._spared(arb(len(survivals))))
        return survivals[min(step, len(survivals) - 1)]

    def hazard(self, time: arb) -> arb:
        step = whole(time)
        return ZERO if step is None or step < 1 else self._hazard(time)


class RoundedLaw(DiscreteParentLaw):
    """A continuous life, rounded up."""

    def __init__(self, parent: Parent, unrounded: ParentLaw) -> None:
        super().__init__(parent, unrounded.values, unrounded.digits, unrounded.by_definition)
        self.unrounded = unrounded
        self._pmf = self.function(parent.pdf)

    @property
    def total(self) -> arb:
        return self.unrounded.total

    @cached_property
    def landmarks(self) -> Sequence[arb]:
        return self._reached(self.unrounded.landmarks)

    def density(self, time: arb) -> arb:
        if time == 1:  # the formula may have no value at t - 1 = 0
            return self.cdf(time)
        return self.unrounded.pdf(time) if time > LIKE_A_DENSITY else self._pmf(time)

    def cdf(self, time: arb) -> arb:
        return self.unrounded.cdf(FUNCTIONS["floor"](time)) if time > 0 else ZERO

    def survival(self, time: arb) -> arb:
        return self.unrounded.survival(FUNCTIONS["floor"](time)) if time > 0 else ONE

    def verify(self) -> None:
        self.unrounded.verify()

    def sum_from(self, first: int, weight: Function) -> arb:
        if self.last_step is not None and max(first, self.last_step) <= 2 * SETTLED_AFTER:
            return super().sum_from(first, weight)
        with ctx.workprec(working_bits(self.digits)):
            past = max(first, self._smooth_from)
            early = self.added_up(first, past - 1, weight)
            return early + smooth_sum(self._weighed(weight), past, self.landmarks, self.digits)

    @cached_property
    def _smooth_from(self) -> int:
        """A step that is past every kink, and every stretch in which the landmarks crowd."""
        marks = self.landmarks
        crowded = [third for first, third in zip(marks, marks[2:], strict=False) if third - first <= 2 * SMOOTH_OVER]
        last = max(float(time) for time in (ZERO, *self.unrounded.breaks, *crowded) if time.is_finite())
        return math.ceil(last) + 1 if last > SETTLED_AFTER / 2 else 0


class PmfLaw(DiscreteParentLaw):
    """Its lives may start at 0, and may end."""

    def __init__(self, parent: ByPmf, values: Values, digits: int, by_definition: bool) -> None:
        super().__init__(parent, values, digits, by_definition)
        self.first, self.last = arb(parent.first), self._constants(parent.high)[0]
        self._typed = self.function(parent.formula, VANISHED if by_definition else ZERO)
        self._at_first = self.function(parent.first_probability or parent.formula)
        self._beyond = cache(self._sum_beyond)

    def _formula(self, time: arb) -> arb:
        return self._at_first(time) if time == self.first else self._typed(time)

    @cached_property
    def landmarks(self) -> Sequence[arb]:
        steps = [self.first + step for step in FIRST_STEPS]
        steps += [time.mid().ceil() for time in self._marks if time < LAST_STEP]
        return in_order([step.min(self.last) for step in steps])

    @property
    def mass(self) -> arb:
        return self._beyond(self.parent.first - 1)

    @cached_property
    def _marks(self) -> list[arb]:
        """Of the formula as a function of a real time."""
        with ctx.workprec(working_bits(self.digits)):
            found = landmarks(self._formula, Piece(self.first, self.last))
        return in_order([*found, *self._bumps])

    @cached_property
    def _bumps(self) -> list[arb]:
        return self._about_bumps(self.places)

    def density(self, time: arb) -> arb:
        with ctx.workprec(max(ctx.prec, working_bits(self.digits))):
            probability = self._formula(time)
        if probability < 0 and whole(time) is None:
            raise UnsettledError
        return probability

    def survival(self, time: arb) -> arb:
        return self._beyond(step_by(time)) if time >= self.first else ONE

    def cdf(self, time: arb) -> arb:
        """A long sum is taken only where 1 - S would lose its digits."""
        if time < self.first:
            return ZERO
        if step_by(time) > SHORT_SUM and (self.survival(time) < 0.5 or step_by(time) > LONGEST_SUM):
            return 1 - self.survival(time)
        return self.added_up(self.parent.first, step_by(time), _one)

    def expectation(self, function: Function) -> arb:
        self.verify()
        return self.sum_from(self.parent.first, function)

    def verify(self) -> None:
        self._confirm(self.mass - 1)

    def sum_from(self, first: int, weight: Function) -> arb:
        first, last = max(first, self.parent.first), whole(self.last)
        past_bumps = int(float(self._bumps[-1])) + 1 if self._bumps else first
        with ctx.workprec(working_bits(self.digits)):
            if last is not None:
                return self.added_up(first, last, weight)
            if first < past_bumps < first + LONGEST_SUM:
                return self.added_up(first, past_bumps - 1, weight) + self.sum_from(past_bumps, weight)
            if first < past_bumps or self._has_wide_peak_beyond(first + SHORT_SUM):
                with suppress(UnsettledError):
                    return self._as_integral(first, weight)
            if first < past_bumps:
                raise UnsettledError
            try:
                return series(self._weighed(weight), first, self.digits)
            except UndefinedError as fault:
                raise InfiniteError from fault

    def _as_integral(self, first: int, weight: Function) -> arb:
        bumps = self._bumps
        if any(third - one <= SMOOTH_OVER for one, third in zip(bumps, bumps[2:], strict=False) if third > first):
            raise UnsettledError
        return smooth_sum(self._weighed(weight), first, self._marks, self.digits)

    def _sum_beyond(self, step: int) -> arb:
        end = step + -step % BLOCK
        if step == end:
            return self.sum_from(step + 1, _one)
        with ctx.workprec(working_bits(self.digits)):
            return self.added_up(step + 1, end, _one) + self._beyond(end)

    def _has_wide_peak_beyond(self, step: int) -> bool:
        peak = max(self._marks, key=lambda time: (self._formula(time.mid().ceil().mid()) * time).mid(), default=ZERO)
        return bool(peak > step) and all(abs(time - peak) > SMOOTH_OVER for time in self._marks if time is not peak)


class CombinedLaw(DiscreteParentLaw):
    """A mixture of discrete parts, or a system of them in series. No function of it is a difference."""

    def __init__(self, parent: Parent, parts: Sequence[DiscreteParentLaw]) -> None:
        super().__init__(parent, parts[0].values, parts[0].digits, parts[0].by_definition)
        self.parts = parts
        self._weights = self._constants(*parent.weights) if isinstance(parent, Mixture) else []
        if any(weight < 0 for weight in self._weights):
            raise NoLawError

    @cached_property
    def landmarks(self) -> Sequence[arb]:
        return self._reached([time for part in self.parts for time in part.landmarks])

    def density(self, time: arb) -> arb:
        """In series, the first part that fails at this step has the blame."""
        if self._weights:
            return self._mixed([part.pdf(time) for part in self.parts])
        total, spared = ZERO, ONE
        for part in self.parts:
            total = total * part.survival(time - 1) + spared * part.pdf(time)
            spared *= part.survival(time)
        return total

    def survival(self, time: arb) -> arb:
        survivals = [part.survival(time) for part in self.parts]
        return self._mixed(survivals) if self._weights else math.prod(survivals, start=ONE)

    def cdf(self, time: arb) -> arb:
        if self._weights:
            return self._mixed([part.cdf(time) for part in self.parts])
        total = ZERO
        for part in self.parts:
            total = total * part.survival(time) + part.cdf(time)
        return total

    def verify(self) -> None:
        for part in self.parts:
            part.verify()

    def _mixed(self, values: Sequence[arb]) -> arb:
        return sum((weight * value for weight, value in zip(self._weights, values, strict=True)), ZERO)


def _one(_: arb) -> arb:
    return ONE
