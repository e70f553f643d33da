"""Continuous laws: a parent as it was typed, and a descendant from the definition of its construction."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property

import sympy as sp
from flint import arb, ctx

from codegen.functions import Expr
from codegen.in_balls import Values
from derive.laws.descendant import Descendant, lam, xi
from derive.laws.parent import Parent
from derive.notation.formula import t
from derive.reference.law import Law, compiled
from numeric.reference import calculus
from numeric.reference.balls import (
    ONE,
    ROUGH,
    SHARP,
    ZERO,
    Function,
    InfiniteError,
    NoLawError,
    UndefinedError,
    UnsettledError,
    sharp,
    widened,
)
from numeric.reference.functions import FUNCTIONS, expm1, log1p
from numeric.reference.integrals import Measure, Tail, working_bits
from numeric.reference.pieces import FARTHEST, Piece, in_order, landmarks, pieces_between

SAME = 1e-20  # two routes to one value must agree to this share
CANCELLED = 1e-300  # a probability this small, if its digits are unsound, is the difference of two that are not
DEEPEST_LOG = -1e16  # of a density, past which such a tail is not worth an integral
NEGLIGIBLE = arb(2) ** -(2**20)
AT_AN_END = (2.0**32, 2.0**40, 2.0**48)  # coordinates, by which a function has taken its final course
RUNAWAY = 10  # between those, a function that is on its way to 0 or to infinity changes by more than this factor
EMPTY_PIECE = (-6.0, -2.0, 0.0, 2.0, 6.0)  # the coordinates of the landmarks, where the parent has no mass


class ContinuousLaw(Law):
    """A derived formula is quicker than an integral, but serves only where it has just agreed with the definition."""

    @abstractmethod
    def _derived(self, name: str) -> Expr | None:
        """The formula of the pdf, survival, cdf or hazard, unless it has an integral of its own."""

    @abstractmethod
    def _defined(self, name: str, time: arb) -> arb:
        """The pdf, survival function or cdf, by definition."""

    def pdf(self, time: arb) -> arb:
        if time < self.breaks[0] or time > self.breaks[-1]:
            return ZERO
        density = self._value_or_limit("pdf", time)
        if density < 0:
            raise NoLawError
        return density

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
        inside = time.max(self.breaks[0]) if self.breaks[0].is_finite() else time
        return self._area_under_survival(inside) + (inside - time)

    def verify(self) -> None:
        if not abs(self._mass - self.total) < SAME:
            raise NoLawError if abs(self._mass - self.total) > SAME else UnsettledError

    @cached_property
    def measure(self) -> Measure:
        return Measure(self.pdf, self.breaks, self.landmarks, self.digits)

    @cached_property
    def _mass(self) -> arb:
        try:
            return self.measure.integral()
        except InfiniteError as fault:
            raise NoLawError from fault

    @cached_property
    def _area_under_survival(self) -> Tail:
        return Tail(Measure(self.survival, self.breaks, self.landmarks, self.digits), None, upper=True)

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
        derived = {name: self._derived(name) for name in ("pdf", "survival", "cdf", "hazard")}
        formulas = {name: self._function(e) for name, e in derived.items() if e is not None}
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


def _closed(e: Expr) -> Expr | None:
    return None if e.has(sp.Integral) else e


class ParentLaw(ContinuousLaw):
    def __init__(self, parent: Parent, values: Values, digits: int) -> None:
        super().__init__(values, digits)
        self._parent = parent
        self._typed = cache(lambda name: self._function(getattr(parent, name)))

    @cached_property
    def breaks(self) -> Sequence[arb]:
        kinks = [*self._parent.breaks, sp.S.Zero]  # a formula such as sqrt(t^2) has one at 0
        has_kink_at_zero = self._parent.formula.has(sp.Abs)
        return self._breaks(self._parent.low, self._parent.high, kinks if has_kink_at_zero else kinks[:-1])

    @cached_property
    def total(self) -> arb:
        return self._constants(self._parent.total)[0]

    @cached_property
    def landmarks(self) -> Sequence[arb]:
        with ctx.workprec(working_bits(self.digits)):
            found = [time for law in self._with_parts(self._parent) for time in self._landmarks_of(law)]
        if not found:
            raise UnsettledError
        return in_order([*found, *self._about_bumps(self._parent)])

    def verify(self) -> None:
        super().verify()
        if abs(self._offset) > SAME:
            raise NoLawError

    @cached_property
    def _offset(self) -> arb:
        """A formula can have the slope of a cdf, and yet not start from 0."""
        time = self.landmarks[len(self.landmarks) // 2]
        return self.cdf(time) - self.measure.integral(end=time)

    def _with_parts(self, parent: Parent) -> Iterator[Parent]:
        """A part may have a peak that is too low or too narrow to be seen in the whole."""
        yield parent
        for part in parent.parts if parent.form != "shifted" else ():
            yield from self._with_parts(part)

    def _landmarks_of(self, parent: Parent) -> list[arb]:
        pdf = parent.pdf if parent is self._parent else parent.everywhere("pdf")
        formula = sharp(compiled(pdf, self.digits).along(t, self.values), ROUGH)

        def density(time: arb) -> arb:
            try:
                value = formula(time)
            except UndefinedError as fault:
                raise NoLawError from fault
            if value < 0:
                raise NoLawError
            return value

        hints = self._constants(parent.unit, *(one.symbol for one in parent.parameters if one.role == "location"))
        return [time for piece in pieces_between(self.breaks) for time in landmarks(density, piece, hints)]

    def _derived(self, name: str) -> Expr | None:
        e = getattr(self._parent, name)
        return _closed(e) if self._parent.form == "pdf" else e

    def _trials(self) -> Iterator[tuple[str, arb]]:
        if self._parent.form == "pdf":
            yield from super()._trials()
        elif self._parent.form == "hazard":
            yield from (trial for trial in super()._trials() if trial[0] == "survival")

    def _defined(self, name: str, time: arb) -> arb:
        if self._parent.form == "pdf" and name != "pdf":
            return self._tails[name](time)
        if self._parent.form != "hazard":
            return self._as_typed(name, time)
        cumhazard = self._cumhazard(time)
        if name == "cdf":
            return -expm1(-cumhazard)
        return (-cumhazard).exp() * (self._typed("hazard")(time) if name == "pdf" else ONE)

    def _as_typed(self, name: str, time: arb) -> arb:
        """Far in a tail, a formula such as 1 - F cancels at any precision, and the integral of the density does not."""
        value = self._typed(name)(time)
        is_lost = name != "pdf" and value.rel_accuracy_bits() < SHARP and abs(value) < CANCELLED and self.total == 1
        if is_lost and self._typed("pdf")(time) > arb(DEEPEST_LOG).exp():
            with suppress(UnsettledError):
                return self._tails[name](time)
        return value

    @cached_property
    def _tails(self) -> dict[str, Tail]:
        measure = Measure(self._typed("pdf"), self.breaks, self.landmarks, self.digits)
        return {"survival": Tail(measure, None, upper=True), "cdf": Tail(measure, None, upper=False)}

    @cached_property
    def _cumhazard(self) -> Tail:
        return Tail(Measure(self._typed("hazard"), self.breaks, self.landmarks, self.digits), None, upper=False)


class _DescendantLaw(ContinuousLaw):
    def __init__(self, d: Descendant, parent: ParentLaw) -> None:
        super().__init__(parent.values, parent.digits)
        self._d, self._parent = d, parent

    @cached_property
    def breaks(self) -> Sequence[arb]:
        return in_order([*self._constants(*self._d.support), *self._parent.breaks])

    @cached_property
    def landmarks(self) -> Sequence[arb]:
        found = list(self._parent.landmarks)
        for piece in pieces_between(self.breaks):
            if not any(map(piece.holds, found)):
                found += map(piece.at, EMPTY_PIECE)
        return in_order(found)

    @cached_property
    def middle(self) -> int:
        """Where the parent has its median. The descendant's may lie beyond every landmark."""
        median = self._parent.landmarks[self._parent.middle]
        return sum(time < median for time in self.landmarks)

    def _derived(self, name: str) -> Expr | None:
        return _closed(getattr(self._d, name))

    def verify(self) -> None:
        self._parent.verify()


class SpreadLaw(_DescendantLaw):
    """The parent's mass at x is spread over (0, x) with cdf u(t)/u(x), or over (x, inf) with survival v(t)/v(x)."""

    def _defined(self, name: str, time: arb) -> arb:
        other = self._other_factor(time)
        if name == "pdf":
            return other * abs(self._slope(time))
        moved_left = other * self._factor(time) * (1 if self._d.leftward else -1)
        return self._parent.cdf(time) + moved_left if name == "cdf" else self._parent.survival(time) - moved_left

    @cached_property
    def _factor(self) -> Function:
        return self._function(self._d.factor)

    @cached_property
    def _slope(self) -> Function:
        return self._function(self._d.factor.diff(t))

    @cached_property
    def _other_factor(self) -> Tail:
        return Tail(self._parent.measure, lambda x: 1 / self._factor(x), upper=self._d.leftward)


class PowerLaw(SpreadLaw):
    """The law of U^xi X."""

    def moment(self, order: arb) -> arb:
        spread = 1 + order * self.values[xi]  # the mean of U^(n xi) is one over this
        if not spread > 0:
            raise InfiniteError
        return self._parent.moment(order) / spread

    def excess(self, time: arb) -> arb:
        # Integrate S - u v from t on, and the second term by parts.
        time_inside, gain = time.max(ZERO), self.values[xi]
        inside = (self._parent.excess(time_inside) - gain * time_inside * self.survival(time_inside)) / (1 + gain)
        return inside + (time_inside - time)


class TailPowerLaw(_DescendantLaw):
    """u = F^lam or v = S^lam. With w for that tail, the other factor is the integral of x^-lam from w to 1."""

    def _defined(self, name: str, time: arb) -> arb:
        return sharp(lambda time: self._from_tail(name, time))(time)

    def _from_tail(self, name: str, time: arb) -> arb:
        given = "cdf" if self._d.leftward else "survival"
        cdf, survival = self._parent.cdf(time), self._parent.survival(time)
        tail, rest = (cdf, survival) if self._d.leftward else (survival, cdf)
        depth = -tail.log() if tail < 0.5 else -log1p(-rest)
        share = depth * FUNCTIONS["exprel"]((1 - self.values[lam]) * depth)  # u v, over the tail
        if name == "pdf":
            return self._parent.pdf(time) * self.values[lam] * share
        if name == given:
            return tail * (1 + share)
        second_order = rest * (1 + self.values[lam])  # bounds the next term of the series, as a share of the first
        if second_order < arb(2) ** -ctx.prec:
            return self.values[lam] * rest**2 / 2 * widened(ONE, second_order)
        return rest - tail * share
