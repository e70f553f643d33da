"""What the reference must be told: where a parent may do something narrow, and what lies beyond all reach."""

import math

import numpy as np
import sympy as sp
from mpmath import mp

from codegen.floats import InFloats
from codegen.limits import End
from codegen.precise import Precise
from codegen.printer import X
from codegen.rules import spelled
from derive.laws.axis import Axis
from derive.laws.lumps import is_lumpy, parts_of
from derive.laws.parent import Parent
from derive.notation.formula import t
from derive.notation.parameters import Values, exact
from numeric.kernels.features import places_in
from numeric.reference.quadrature import EndlessError, Mp

NARROW = 0.05  # a place with another this near, relative to its size, belongs to something narrow
MOST_CHECKED = 5


def _axis(parent: Parent, values: Values) -> Axis:
    low, high = (float(Precise(end, None, values)()) for end in (parent.low, parent.high))
    return Axis.between(low, high)


def places_of(parent: Parent, values: Values) -> list[float]:
    if parent.parts:
        shift = values[parent.parameters[-1].symbol] if parent.form == "shifted" else 0
        return sorted({shift + time for part in parent.parts for time in places_of(part, values)})
    if not is_lumpy(parent.pdf):
        return []
    axis = _axis(parent, values)
    floats = InFloats(X, values)
    parts = [floats.formula(spelled(axis.in_x(part))) for part in parts_of(parent.formula)]
    try:
        with np.errstate(all="ignore"):
            found = places_in(lambda x: [part(x) for part in parts])
    except ArithmeticError:  # so does the module, at these values
        return []
    time = Precise(axis.time, X, {})
    times = {float(time(mp.exp(y))) for y in found.tolist()}
    return sorted(one for one in times if axis.low < one < axis.high and 1e-300 < abs(one) < 1e300)


def narrow_among(places: list[float]) -> list[float]:
    """A few that are worth a check of their own. The same place may have been found by several parts."""
    distinct = sorted({float(f"{place:.11g}") for place in places})
    narrow = [one for one in distinct if any(0 < abs(other - one) < NARROW * abs(one) for other in distinct)]
    return narrow[:: max(1, math.ceil(len(narrow) / MOST_CHECKED))]


def mass_outside(parent: Parent, values: Values, time: Mp, side: int) -> Mp:
    """Before a time (-1) or after it (1), by the parent's closed form, if that surely vanishes at the end."""
    tail = parent.cdf if side < 0 else parent.survival
    if tail.has(sp.Integral):
        raise EndlessError
    end = End(X, sp.S.Zero if side < 0 else sp.oo, exact(values))
    if end.limit(spelled(_axis(parent, values).in_x(tail))) != 0:
        raise EndlessError
    return Precise(tail, t, values)(time)
