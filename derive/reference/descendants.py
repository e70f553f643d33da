"""Continuous descendants, each from the definition of its construction."""

from collections.abc import Sequence
from functools import cached_property

from flint import arb, ctx

from codegen.functions import Expr
from derive.laws.descendant import Descendant, lam, xi
from derive.notation.formula import t
from derive.reference.continuous import ContinuousLaw, closed
from derive.reference.parent import ParentLaw
from numeric.reference.balls import ONE, ZERO, Function, InfiniteError, sharp, sharpened, widened
from numeric.reference.functions import FUNCTIONS, log1p
from numeric.reference.integrals import Tail
from numeric.reference.pieces import in_order, pieces_between

EMPTY_PIECE = (-6.0, -2.0, 0.0, 2.0, 6.0)  # the coordinates of the landmarks, where the parent has no mass


class _DescendantLaw(ContinuousLaw):
    def __init__(self, d: Descendant, parent: ParentLaw) -> None:
        super().__init__(parent.values, parent.digits, parent.by_definition)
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
        return closed(getattr(self._d, name))

    def verify(self) -> None:
        self._parent.verify()


class SpreadLaw(_DescendantLaw):
    """The parent's mass at x is spread over (0, x) with cdf u(t)/u(x), or over (x, inf) with survival v(t)/v(x)."""

    def _defined(self, name: str, time: arb) -> arb:
        if name == "pdf":
            return self._other_factor(time) * abs(self._slope(time))
        tail = self._parent.cdf(time) if name == "cdf" else self._parent.survival(time)
        crossed = self._other_factor(time) * self._factor(time)
        if (name == "cdf") == self._d.leftward:
            return tail + crossed
        return self._difference(tail, crossed, lambda: self._stayed(time))

    def _stayed(self, time: arb) -> arb:
        """The parent's mass that could have crossed this time, and has not."""
        at_time = {}

        def share(x: arb) -> arb:
            if ctx.prec not in at_time:
                at_time[ctx.prec] = self._factor(time)
            return 1 - at_time[ctx.prec] / self._factor(x)

        start, end = (time, None) if self._d.leftward else (None, time)
        return self._parent.measure.integral(sharp(share), start, end)

    @cached_property
    def _factor(self) -> Function:
        return self.function(self._d.factor)

    @cached_property
    def _slope(self) -> Function:
        return self.function(self._d.factor.diff(t))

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
        """The integral of S - u v from t on, with its second term by parts."""
        inside, gain = time.max(ZERO), self.values[xi]

        def directly() -> arb:
            def weight(x: arb) -> arb:
                return x - inside - gain * inside * (1 - (inside / x) ** (1 / gain))

            return self._parent.measure.integral(weight, start=inside)

        area = self._difference(self._parent.excess(inside), gain * inside * self.survival(inside), directly)
        return area / (1 + gain) + (inside - time)


class TailPowerLaw(_DescendantLaw):
    """u = F^lam or v = S^lam. With w for that tail, the other factor is the integral of x^-lam from w to 1."""

    def _defined(self, name: str, time: arb) -> arb:
        """From the middle of the parent's smaller tail, since its error would not cancel where its value does."""
        cdf, survival = self._parent.cdf(time), self._parent.survival(time)
        tail, rest = (cdf, survival) if self._d.leftward else (survival, cdf)
        is_small = bool(tail < 0.5)
        smaller = tail if is_small else rest
        value = sharpened(lambda: self._from_tail(name, smaller.mid(), is_small))
        if name == "pdf":
            value *= self._parent.pdf(time)
        return value if smaller.is_exact() else value * widened(ONE, (2 + self.values[lam]) * smaller.rad() / smaller)

    def _from_tail(self, name: str, smaller: arb, is_small: bool) -> arb:
        """For the pdf, its ratio to the parent's."""
        tail, rest = (smaller, 1 - smaller) if is_small else (1 - smaller, smaller)
        depth = -tail.log() if is_small else -log1p(-rest)
        share = depth * FUNCTIONS["exprel"]((1 - self.values[lam]) * depth)  # u v, over the tail
        if name == "pdf":
            return self.values[lam] * share
        if (name == "cdf") == self._d.leftward:
            return tail * (1 + share)
        second_order = rest * (1 + self.values[lam])  # bounds the next term of the series, as a share of the first
        if second_order < arb(2) ** -ctx.prec:
            return self.values[lam] * rest**2 / 2 * widened(ONE, second_order)
        return rest - tail * share
