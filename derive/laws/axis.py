"""The variable X of a module's formulas, which runs from 0 to infinity as t crosses the support.

Floats are densest at X = 1. A formula that measures time from some point, as in (t - m)/w, gets that point there, so
that its values do not depend on how far m is from 0, or on how small w is.
"""

import math
from dataclasses import dataclass

import sympy as sp

from codegen.functions import Expr
from codegen.printer import X
from derive.laws.lumps import lines_of, with_squares
from derive.laws.parent import Parent
from derive.notation.formula import at_time, signed_t, t


@dataclass(frozen=True)
class Axis:
    """As the kernel of that name has it."""

    low: Expr
    high: Expr
    centre: Expr | None = None
    spread: Expr = sp.S.One

    @classmethod
    def between(cls, low: float, high: float) -> "Axis":
        start, end = (sp.Rational(one) if math.isfinite(one) else sp.S(one) for one in (low, high))
        return cls(start, end, sp.S.Zero if math.isinf(low) and math.isinf(high) else None)

    @property
    def keywords(self) -> dict[str, Expr]:
        """Of the kernel `on_support`."""
        given = {"low": self.low, "high": self.high, "centre": self.centre, "spread": self.spread}
        defaults = {"low": 0, "high": sp.oo, "centre": None, "spread": 1}
        return {name: value for name, value in given.items() if value != defaults[name]}

    @property
    def time(self) -> Expr:
        low, high = self.low, self.high
        if self.centre is not None:
            return self.centre + self.spread * (X - 1 / X) / 2 if low == -sp.oo else low + (self.centre - low) * X
        if high == sp.oo:
            return low + X
        return high - 1 / X if low == -sp.oo else low + (high - low) * X / (1 + X)

    @property
    def speed(self) -> Expr:
        """dt / d ln X."""
        if self.centre is not None:
            return self.spread * (X + 1 / X) / 2 if self.low == -sp.oo else (self.centre - self.low) * X
        if self.high == sp.oo:
            return X
        return 1 / X if self.low == -sp.oo else (self.high - self.low) * X / (1 + X) ** 2

    def in_x(self, e: Expr) -> Expr:
        if self.centre is None:
            return e.xreplace({t: self.time})
        e = with_squares(e)
        offset = self.spread * (X - 1 / X) / 2 if self.low == -sp.oo else (self.centre - self.low) * (X - 1)
        through_centre = {line.written: line.slope * offset for line in lines_of(e) if line.root == self.centre}
        return e.xreplace(through_centre | {signed_t: self.time, t: self.time})


def axis_of(parent: Parent) -> Axis:
    low, high = parent.low, parent.high
    lines = lines_of(with_squares(parent.formula))
    if (low, high) == (-sp.oo, sp.oo):
        centre = lines[0].root if lines and lines[0].root.is_finite else sp.S.Zero
        slope = lines[0].slope if lines and lines[0].slope.is_nonzero else sp.S.One
        from_centre = Parent(**parent.definition | {"formula": at_time(parent.formula, signed_t + centre)})
        is_scale = from_centre.unit != 1 and not centre.has(*from_centre.unit.free_symbols)
        return Axis(low, high, centre, from_centre.unit if is_scale else 1 / abs(slope))
    roots = [line.root for line in lines if high == sp.oo and (line.root - low).is_positive]
    return Axis(low, high, roots[0] if roots else None)
