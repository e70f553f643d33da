"""Functions of wide numbers that few formulas hold."""

from __future__ import annotations

from numeric.kernels.logs import Real
from numeric.kernels.wide import Wide, wide


def magnitude(w: Real) -> Wide:
    number = wide(w)
    return number.chain(number.log, 1.0, 0.0)
