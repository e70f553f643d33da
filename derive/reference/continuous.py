"""What continuous laws share: each has a definition, and may have formulas that are quicker."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property

import sympy as sp
from flint import arb, ctx

from codegen.functions import Expr
from derive.reference.law import SAME, ReferenceLaw
from numeric.reference import calculus
from numeric.reference.balls import (
    SHARP,
    ZERO,
    Function,
    InfiniteError,
    NoLawError,
    UnsettledError,
    sharp,
    shown,
    widened,
)
from numeric.reference.integrals import Measure, Tail, working_bits
from numeric.reference.pieces import FARTHEST, Piece, pieces_between

NEGLIGIBLE = arb(2) ** -(2**20)
AT_AN_END = (2.0**32, 2.0**40, 2.0**48)  # coordinates, by which a function has taken its final course
RUNAWAY = 10  # between those, a function that is on its way to 0 or to infinity changes by more than this factor


class ContinuousLaw(ReferenceLaw):
    """A derived formula is quicker than an integral, but serves only where it has just agreed with the definition."""

    @abstractmethod
    def _derived(self, name: str) -> Expr | None:
        """The formula of the pdf, survival, cdf or hazard, if it is quicker than the definition."""

    @abstractmethod
    def _defined(self, name: str, time: arb) -> arb:
        """The pdf, survival function or cdf, by definition."""

    def pdf(self, time: arb) -> arb:
        if time < self.breaks[0] or time > self.breaks[-1]:
            return ZERO
        density = self._value_or_limit("pdf", time)
        return not_negative(density, time)

    def survival(self, time: arb) -> arb:
        if time <= self.breaks[0] or time >= self.breaks[-1]:
            return 1 - self.cdf(time)
        return self._value("survival", time)

    def cdf(self, time: arb) -> arb:
        if time <= self.breaks[0] or time >= self.breaks[-1]:
            return ZERO if time <= self.breaks[0] else self.total
        return self._value("cdf", time)

    def hazard(self, time: arb) -> arb:
        if time > self.breaks[-1]:
            raise UnsettledError
        return ZERO if time < self.breaks[0] else self._value_or_limit("hazard", time)

    def quantile(self, level: arb) -> arb:
        support = Piece(self.breaks[0], self.breaks[-1])

        def excess(y: arb) -> arb:
            time = support.time(y)[0]
            ratio = self.cdf(time) / level if level < 0.5 else (1 - level) / self.survival(time)
            return ratio.log() if ratio > 0 else ratio - 1

        with ctx.workprec(working_bits(self.digits)):
            places = [support.coordinate(time) for time in self.landmarks]
            low = _first_past(excess, places[self.middle :: -1], -1)
            high = _first_past(excess, [y for y in places if y > low] or [low + 1], 1)
            y = calculus.root(excess, low, high, self.digits)
            time, speed = support.time(y.mid())
            return widened(time, speed * y.rad())

    def expectation(self, function: Function) -> arb:
        self.verify()
        return self.measure.integral(function)

    def excess(self, time: arb) -> arb:
        def directly() -> arb:
            return self.measure.integral(lambda x: x - time, start=time)

        if not time > 0:
            return directly()
        return self._difference(self._mean_beyond(time), time * self.survival(time), directly)

    def verify(self) -> None:
        try:
            self._confirm(self.mass - self.total)
        except InfiniteError as fault:
            raise NoLawError from fault

    @cached_property
    def measure(self) -> Measure:
        return Measure(self.pdf, self.breaks, self.landmarks, self.digits)

    @cached_property
    def mass(self) -> arb:
        return self.measure.integral()

    @cached_property
    def _mean_beyond(self) -> Tail:
        return Tail(self.measure, lambda x: x, upper=True)

    def _value_or_limit(self, name: str, time: arb) -> arb:
        """At an end of the support a formula may be 0/0, as t^a/t is. It stands for its limit from within."""
        try:
            return self._value(name, time)
        except UnsettledError:
            if not (time == self.breaks[0] or time == self.breaks[-1]):
                raise
        support = Piece(self.breaks[0], self.breaks[-1])
        side = -1 if time == support.left else 1
        times = [support.at(side * depth) for depth in AT_AN_END]
        if not all(map(support.holds, times)):
            raise UnsettledError
        return _limit_of(*(self._value(name, near) for near in times))

    def _value(self, name: str, time: arb) -> arb:
        quick = arb.nan()
        if formula := self._formulas.get(name):
            with suppress(UnsettledError):
                quick = formula(time)
        if quick.rel_accuracy_bits() >= SHARP or (quick.is_finite() and self._is_negligible(name, quick)):
            return quick
        if name == "hazard":
            return sharp(lambda time: self.pdf(time) / self.survival(time))(time)
        return self._defined(name, time)

    def _is_negligible(self, name: str, value: arb) -> bool:
        """Far enough in a tail, a bound is all that can be had, and an integral would only be slower to fail."""
        return name != "hazard" and bool(abs(value) < NEGLIGIBLE)

    @cached_property
    def _formulas(self) -> dict[str, Function]:
        if self.by_definition:
            return {}
        derived = {name: self._derived(name) for name in ("pdf", "survival", "cdf", "hazard")}
        formulas = {name: self.function(e) for name, e in derived.items() if e is not None}
        for name, time in self._trials():
            with suppress(UnsettledError):
                defined = self._defined(name, time)
                if name in formulas and abs(formulas[name](time) - defined) > SAME * abs(defined):
                    return {}
        return formulas

    def _trials(self) -> Iterator[tuple[str, arb]]:
        """The functions and times at which the derived formulas are tried: in the midst of each piece."""
        for piece in pieces_between(self.breaks):
            inside = [time for time in self.landmarks if piece.holds(time)]
            for name in ("pdf", "survival", "cdf") if inside else ():
                yield name, inside[len(inside) // 2]


def _limit_of(first: arb, second: arb, last: arb) -> arb:
    if abs(last - second) < SAME * last:
        return widened(last, last - second)
    if (first > RUNAWAY * second and second > RUNAWAY * last) or abs(last) < NEGLIGIBLE:
        return ZERO
    raise InfiniteError if last > RUNAWAY * second and second > RUNAWAY * first else UnsettledError


def _first_past(rising: Function, places: Sequence[arb], direction: int) -> arb:
    """The first of the places, or one beyond them, at which a function has the sign of `direction`."""
    for y in places:
        if rising(y) * direction > 0:
            return y
    step = 1.0
    while step < FARTHEST:
        y = (places[-1] + direction * step).mid()
        if rising(y) * direction > 0:
            return y
        step *= 2
    raise UnsettledError


def not_negative(density: arb, time: arb, title: str = "pdf") -> arb:
    if density < 0:
        raise NoLawError(f"its {title} is negative at t = {shown(time, 6)}")
    return density


def closed(e: Expr) -> Expr | None:
    return None if e.has(sp.Integral) else e
