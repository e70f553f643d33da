"""The values that one parameter is tried at."""

import math
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from random import Random

import sympy as sp
from flint import arb

from codegen.functions import Expr
from derive.claims.statement import Relation, Sign
from derive.claims.values.laws import allows
from derive.notation.parameters import Parameter
from numeric.reference.balls import whole
from numeric.reference.pieces import Piece

DECADE = math.log(10)
EDGE = (2.0, 2.5)  # decades past the typical range
EXTREME = (4.0, 6.0)
REMOTE = (9.0, 12.0)
ROUND_VALUES = (1.0, 0.5, 2.0)  # where shapes and limits tend to change
INSIDE = 1e-3  # the share of a typical range that is left out, where it reaches an end of the whole range


class Zone(Enum):
    TYPICAL = "typical"
    ROUND = "round"
    WIDE = "anywhere from one edge to the other"
    LOW = "the low edge"
    HIGH = "the high edge"
    LOWEST = "extremely low"
    HIGHEST = "extremely high"
    BOTTOM = "all but at the lower end of its range"
    TOP = "all but at the upper end, or without bound"


_DECADES = {Zone.LOWEST: EXTREME, Zone.HIGHEST: EXTREME, Zone.BOTTOM: REMOTE, Zone.TOP: REMOTE}


@dataclass(frozen=True)
class Axis:
    """A parameter, on a scale that is logarithmic toward each end of its range. A count takes whole values."""

    symbol: Expr
    parameter: Parameter
    is_count: bool = False

    def draw(self, zone: Zone, chance: Random) -> arb:
        share = chance.random()  # of all the methods, only `random` is the same in every Python
        if self.is_count:
            first, last = self.parameter.typical
            return arb(int(first + share * (last + 1 - first)))
        round_values = [value for value in ROUND_VALUES if self.parameter.allows(value)]
        if zone is Zone.ROUND and round_values:
            return arb(round_values[int(share**2 * len(round_values))])
        start, end = self._span(zone)
        return self.piece.at(start + share * (end - start))

    def beside(self, value: arb, reach: float, chance: Random) -> arb:
        """Within a factor of about e^reach."""
        if self.is_count or not self.piece.holds(value):
            return self.draw(Zone.TYPICAL, chance)
        return self.piece.at(float(self.piece.coordinate(value)) + reach * (2 * chance.random() - 1))

    def admits(self, value: arb) -> bool:
        if self.parameter.zero_is_limit and not value > 0:
            return False
        return allows(self.parameter, value) and not (self.is_count and whole(value) is None)

    @property
    def closed_edges(self) -> list[Relation]:
        """The ends that belong to its range."""
        ends: dict[Sign, float] = {">=": self.parameter.low, "<=": self.parameter.high}
        closed = {sign: end for sign, end in ends.items() if math.isfinite(end) and self.admits(arb(repr(end)))}
        return [Relation(self.symbol, sign, sp.Rational(repr(end))) for sign, end in closed.items()]

    @cached_property
    def piece(self) -> Piece:
        low, high = self.parameter.low, self.parameter.high
        return Piece(*(arb(repr(end)) if math.isfinite(end) else arb(end) for end in (low, high)))

    @cached_property
    def _typical(self) -> tuple[float, float]:
        first, last = self.parameter.typical
        margin = INSIDE * (last - first)
        first += margin if first <= self.parameter.low else 0
        last -= margin if last >= self.parameter.high else 0
        return float(self.piece.coordinate(arb(first))), float(self.piece.coordinate(arb(last)))

    def _span(self, zone: Zone) -> tuple[float, float]:
        first, last = self._typical
        near, far = (DECADE * decades for decades in _DECADES.get(zone, EDGE))
        match zone:
            case Zone.WIDE:
                return first - near, last + near
            case Zone.LOW | Zone.LOWEST | Zone.BOTTOM:
                return first - far, first - near
            case Zone.HIGH | Zone.HIGHEST | Zone.TOP:
                return last + near, last + far
        return first, last
