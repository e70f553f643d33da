"""What is asked of a law at one set of parameters."""

import bisect
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, lru_cache

from flint import arb, ctx

from codegen.functions import Expr
from codegen.in_balls import Values
from derive.laws.parent import Parent
from derive.notation.formula import t
from derive.reference.formulas import Formula
from derive.reference.places import about_bumps, places_of
from numeric.reference.balls import (
    INFINITY,
    MOST_BITS,
    ONE,
    Function,
    NoLawError,
    UndefinedError,
    UnsettledError,
    sharp,
)
from numeric.reference.functions import log1p
from numeric.reference.integrals import working_bits
from numeric.reference.pieces import in_order

SPARE_BITS = 80  # of the working precision, that a value may lose before it is worked out again


@lru_cache(maxsize=1024)
def compiled(e: Expr, digits: int) -> Formula:
    return Formula(e, digits)


class Law(ABC):
    """`values` are its parameters. Its integrals and sums are taken to `digits`."""

    discrete = False
    first, last = ONE, INFINITY  # the least and the greatest life of a discrete law

    def __init__(self, values: Values, digits: int) -> None:
        self.values, self.digits = values, digits

    @property
    @abstractmethod
    def breaks(self) -> Sequence[arb]:
        """The ends of the support, and any kinks between them."""

    @property
    @abstractmethod
    def landmarks(self) -> Sequence[arb]:
        """Times from deep in one tail to deep in the other."""

    @property
    def total(self) -> arb:
        """The share of units that ever fail."""
        return ONE

    @property
    def reaches_below_zero(self) -> bool:
        return not self.discrete and bool(self.breaks[0] < 0)

    @abstractmethod
    def pdf(self, time: arb) -> arb: ...

    def density(self, time: arb) -> arb:
        """The pdf, as `expectation` may ask for it: between the steps of a discrete law, too."""
        return self.pdf(time)

    @abstractmethod
    def survival(self, time: arb) -> arb: ...

    @abstractmethod
    def cdf(self, time: arb) -> arb: ...

    @abstractmethod
    def hazard(self, time: arb) -> arb: ...

    def cumhazard(self, time: arb) -> arb:
        survival = self.survival(time)
        return -survival.log() if survival < 0.5 else -log1p(-self.cdf(time))

    @abstractmethod
    def quantile(self, level: arb) -> arb:
        """For a level strictly between 0 and the total."""

    @abstractmethod
    def expectation(self, function: Function) -> arb: ...

    def moment(self, order: arb) -> arb:
        return self.expectation(lambda time: time**order)

    @abstractmethod
    def excess(self, time: arb) -> arb:
        """The integral of the survival function from this time on."""

    @abstractmethod
    def verify(self) -> None:
        """Raise NoLawError if the density is anywhere negative, or does not add up to the total."""

    @cached_property
    def middle(self) -> int:
        """The index of the landmark that is nearest the median."""
        indices = range(len(self.landmarks))
        with suppress(UnsettledError):
            past = bisect.bisect(self.landmarks, 0.5, key=self._share_by)
            indices = indices[max(0, past - 1) : past + 1]
        return min(indices, key=self._distance_from_median)

    @cached_property
    def size(self) -> arb:
        """The law's own scale: about as large as the times at which it has its mass."""
        return max(abs(time).mid() for time in self.landmarks[max(0, self.middle - 1) : self.middle + 2])

    def _distance_from_median(self, index: int) -> float:
        try:
            return abs(self._share_by(self.landmarks[index]) - 0.5)
        except UnsettledError:
            return 1.0

    def _share_by(self, time: arb) -> float:
        return float((self.cdf(time) / self.total).mid())

    def _about_bumps(self, parent: Parent) -> list[arb]:
        """No search of the density finds a narrow bump, but the formula shows where it is."""
        try:
            places = places_of(parent, {symbol: float(value) for symbol, value in self.values.items()})
        except ArithmeticError as fault:
            raise UnsettledError from fault
        return [time for time in map(arb, about_bumps(places)) if self.breaks[0] < time < self.breaks[-1]]

    def _function(self, e: Expr) -> Function:
        """One of the law's formulas, as a function of time."""
        function = sharp(compiled(e, self.digits).along(t, self.values), working_bits(self.digits) - SPARE_BITS)

        def at(time: arb) -> arb:
            try:
                return function(time)
            except UndefinedError as fault:
                raise UnsettledError from fault

        return at

    def _constants(self, *expressions: Expr) -> list[arb]:
        """To all the digits there are, since a time can lie very near an end of the support."""
        try:
            with ctx.workprec(MOST_BITS):
                return [compiled(e, self.digits)(self.values) for e in expressions]
        except UndefinedError as fault:
            raise NoLawError from fault

    def _breaks(self, low: Expr, high: Expr, inner: Sequence[Expr]) -> list[arb]:
        start, end, *others = self._constants(low, high, *inner)
        if not start < end:
            raise NoLawError
        return in_order([start, end, *(time for time in others if start < time < end)])
