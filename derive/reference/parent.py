"""A continuous parent: by its formulas as they were typed, or by the integrals of its pdf."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property

import sympy as sp
from flint import arb, ctx

from codegen.functions import Expr
from codegen.in_balls import Values
from codegen.precise import WithIntegrals
from derive.laws.axis import axis_of
from derive.laws.parent import Parent
from derive.notation.formula import at_time, t
from derive.reference.continuous import ContinuousLaw, closed, not_negative
from derive.reference.places import vanishes
from numeric.reference.balls import (
    ONE,
    ROUGH,
    SHARP,
    VANISHED,
    Function,
    NoLawError,
    PoleError,
    UndefinedError,
    UnsettledError,
    sharp,
    shown,
)
from numeric.reference.functions import expm1
from numeric.reference.integrals import Measure, Tail, working_bits
from numeric.reference.pieces import DROPS, Drops, in_order, landmarks, pieces_between

CANCELLED = 1e-300  # a probability this small, if its digits are unsound, is the difference of two that are not
DEEPEST_LOG = -1e16  # of a density, past which such a tail is not worth an integral


class ParentLaw(ContinuousLaw):
    def __init__(self, parent: Parent, values: Values, digits: int, by_definition: bool) -> None:
        super().__init__(values, digits, by_definition)
        self.parent = parent
        self._typed = cache(lambda name: self.function(getattr(parent, name)))
        self._vanishes = cache(lambda side: vanishes(parent, {key: float(x) for key, x in values.items()}, side))

    @cached_property
    def breaks(self) -> Sequence[arb]:
        kinks = [*self.parent.breaks, sp.S.Zero]  # a formula such as sqrt(t^2) has one at 0
        has_kink_at_zero = self.parent.formula.has(sp.Abs)
        return self._breaks(self.parent.low, self.parent.high, kinks if has_kink_at_zero else kinks[:-1])

    @cached_property
    def total(self) -> arb:
        return self._constants(self.parent.total)[0]

    @cached_property
    def places(self) -> list[float]:
        """Where it may do something narrow."""
        return self._places(self.parent)

    @cached_property
    def landmarks(self) -> Sequence[arb]:
        if not (found := self.about_peaks((DROPS, DROPS), (DROPS, DROPS))):
            raise UnsettledError
        return in_order([*found, *self._about_bumps(self.places)])

    def take_landmarks(self, times: Sequence[arb]) -> None:
        """In place of its own, before any integral is taken. All integrals to those times then share their panels."""
        self.landmarks = in_order([*times, *self._about_bumps(self.places)])

    def about_peaks(self, drops: Drops, drops_of_parts: Drops) -> list[arb]:
        """Each peak of the density, and the times at which it has fallen from there.

        A part may have a peak that is too low or too narrow to be seen in the whole.
        """
        with ctx.workprec(working_bits(self.digits)):
            found = self._about_peak(self.parent.pdf, _hints(self.parent), drops)
            for pdf, hints in _of_parts(self.parent):
                found += self._about_peak(pdf, hints, drops_of_parts)
        return in_order(found)

    def verify(self) -> None:
        super().verify()
        self._confirm(self._offset)

    @cached_property
    def measure(self) -> Measure:
        density = self.pdf if self.parent.form == "hazard" and not self.by_definition else self._density
        outside = self._mass_outside if self.by_definition else None
        return Measure(density, self.breaks, self.landmarks, self.digits, bool(self.places), outside)

    @cached_property
    def _offset(self) -> arb:
        """A formula can have the slope of a cdf, and yet not start from 0."""
        time = self.landmarks[len(self.landmarks) // 2]
        return self.cdf(time) - self._tails["cdf"](time)

    def _about_peak(self, pdf: Expr, hints: Sequence[Expr], drops: Drops) -> list[arb]:
        formula = sharp(self._compiled(pdf).along(t, self.values), ROUGH, VANISHED)

        def density(time: arb) -> arb:
            try:
                return not_negative(formula(time), time)
            except PoleError as fault:
                raise UnsettledError from fault
            except UndefinedError as fault:
                raise NoLawError(f"its pdf is not a real number at t = {shown(time, 6)}") from fault

        starts = self._constants(*hints)
        return [time for piece in pieces_between(self.breaks) for time in landmarks(density, piece, starts, drops)]

    def _compiled(self, e: Expr) -> WithIntegrals:
        """An integral within a formula must not step over a bump either."""
        if e.has(sp.Integral) and self.places:
            return WithIntegrals(e, t, self.digits, self._about_bumps(self.places))
        return super()._compiled(e)

    def _derived(self, name: str) -> Expr | None:
        e = getattr(self.parent, name)
        return closed(e) if self.parent.form == "pdf" else e

    def _trials(self) -> Iterator[tuple[str, arb]]:
        if self.parent.form == "pdf":
            yield from super()._trials()
        elif self.parent.form == "hazard":
            yield from (trial for trial in super()._trials() if trial[0] == "survival")

    def _defined(self, name: str, time: arb) -> arb:
        if self.by_definition or self.parent.form == "pdf":
            never_fail = 1 - self.total if name == "survival" else 0
            return self._density(time) if name == "pdf" else self._tails[name](time) + never_fail
        if self.parent.form != "hazard":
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

    def _mass_outside(self, time: arb, side: int) -> arb:
        if not self._vanishes(side):
            raise UnsettledError
        return self._typed("cdf" if side < 0 else "survival")(time)

    @cached_property
    def _density(self) -> Function:
        formula = self.function(self.parent.pdf_to_integrate, VANISHED)
        return lambda time: not_negative(formula(time), time)

    @cached_property
    def _tails(self) -> dict[str, Tail]:
        return {"survival": Tail(self.measure, None, upper=True), "cdf": Tail(self.measure, None, upper=False)}

    @cached_property
    def _cumhazard(self) -> Tail:
        hazard = Measure(self._typed("hazard"), self.breaks, self.landmarks, self.digits, bool(self.places))
        return Tail(hazard, None, upper=False)


def _hints(parent: Parent) -> list[Expr]:
    """Times near which there may be mass."""
    locations = [one.symbol for one in parent.parameters if one.role == "location"]
    is_line = (parent.low, parent.high) == (-sp.oo, sp.oo) and not parent.parts
    return [parent.unit, *locations, *([axis_of(parent).centre] if is_line else [])]


def _of_parts(parent: Parent) -> Iterator[tuple[Expr, list[Expr]]]:
    """The pdf and the hints of each part, at any depth, in the time of the whole."""
    for part in parent.parts:
        if parent.form == "shifted":
            shift = parent.parameters[-1].symbol
            for pdf, hints in _of_parts(part):
                yield at_time(pdf, t - shift), [hint + shift for hint in hints]
        else:
            yield part.everywhere("pdf"), _hints(part)
            yield from _of_parts(part)
