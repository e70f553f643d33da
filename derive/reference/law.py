"""What is asked of a law at one set of parameters."""

import bisect
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache

from flint import arb, ctx

from codegen.functions import Expr
from codegen.in_balls import Values
from codegen.precise import WithIntegrals
from derive.laws.parent import Parent
from derive.notation.formula import t
from derive.reference.places import about_bumps, places_of
from numeric.reference.balls import (
    INFINITY,
    MOST_BITS,
    ONE,
    ZERO,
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
SAME = 1e-20  # two routes to one value must agree to this share, if the digits allow
SPARE_DIGITS = 4  # of those, that a total may be off by
CANCELS = 100  # a difference that is this many times smaller than its terms may have lost digits that are needed


@lru_cache(maxsize=1024)
def compiled(e: Expr, digits: int) -> WithIntegrals:
    return WithIntegrals(e, t, digits)


class ReferenceLaw(ABC):
    """`values` are its parameters. Its integrals and sums are taken to `digits`.

    A law that is `by_definition` takes nothing from the derivation but the parent's pdf, so it can verify the rest.
    """

    discrete = False
    first, last = ONE, INFINITY  # the least and the greatest life of a discrete law

    def __init__(self, values: Values, digits: int, by_definition: bool) -> None:
        self.values, self.digits, self.by_definition = values, digits, by_definition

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

    def _places(self, parent: Parent) -> list[float]:
        """No search of the density finds a narrow bump, but the formula shows where it is."""
        try:
            return places_of(parent, {symbol: float(value) for symbol, value in self.values.items()})
        except ArithmeticError as fault:
            if self.by_definition:
                return []  # the module raises at these values, which its check will show
            raise UnsettledError from fault

    def _about_bumps(self, places: Sequence[float]) -> list[arb]:
        return [time for time in map(arb, about_bumps(places)) if self.breaks[0] < time < self.breaks[-1]]

    def _confirm(self, gap: arb) -> None:
        """Two probabilities differ by this, and in a distribution they are the same."""
        tolerance = max(SAME, 10.0 ** (SPARE_DIGITS - self.digits))
        if not abs(gap) < tolerance:
            raise NoLawError if abs(gap) > tolerance else UnsettledError

    def _difference(self, whole: arb, part: arb, directly: Callable[[], arb]) -> arb:
        """Of two integrals or sums. Where they cancel, it is had `directly`, from terms of one sign."""
        difference = whole - part
        if CANCELS * difference > whole or difference.rad() < difference * arb(10) ** (2 - self.digits):
            return difference
        with suppress(UnsettledError):
            return directly()
        return difference

    def _compiled(self, e: Expr) -> WithIntegrals:
        return compiled(e, self.digits)

    def function(self, e: Expr, floor: arb = ZERO) -> Function:
        """One of the law's formulas, as a function of time. Its digits do not matter under the `floor`."""
        function = sharp(self._compiled(e).along(t, self.values), working_bits(self.digits) - SPARE_BITS, floor)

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
