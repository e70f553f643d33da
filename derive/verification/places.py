"""The times at which a parent may do something narrow, so that the reference and the checks look there."""

import math

import numpy as np
from mpmath import mp

from codegen.floats import InFloats
from codegen.precise import Precise
from codegen.printer import X
from codegen.rules import spelled
from derive.laws.axis import Axis
from derive.laws.lumps import is_lumpy, parts_of
from derive.laws.parent import Parent
from derive.notation.parameters import Values
from numeric.kernels.features import features

NARROW = 0.05  # a place with another this near, relative to its size, belongs to something narrow
MOST_CHECKED = 5


def places_of(parent: Parent, values: Values) -> list[float]:
    if parent.parts:
        shift = values[parent.parameters[-1].symbol] if parent.form == "shifted" else 0
        return sorted({shift + time for part in parent.parts for time in places_of(part, values)})
    if not is_lumpy(parent.pdf):
        return []
    low, high = (Precise(end, None, values)() for end in (parent.low, parent.high))
    axis = Axis.between(float(low), float(high))
    floats = InFloats(X, values)
    parts = [floats.formula(spelled(axis.in_x(part))) for part in parts_of(parent.formula)]
    try:
        with np.errstate(all="ignore"):
            found = features(lambda x: [part(x) for part in parts])
    except ArithmeticError:  # so does the module, at these values
        return []
    time = Precise(axis.time, X, {})
    times = {float(time(mp.exp(y))) for y in found.tolist()}
    return sorted(one for one in times if low < one < high and 1e-300 < abs(one) < 1e300)


def narrow_among(places: list[float]) -> list[float]:
    """A few that are worth a check of their own. The same place may have been found by several parts."""
    distinct = sorted({float(f"{place:.11g}") for place in places})
    narrow = [one for one in distinct if any(0 < abs(other - one) < NARROW * abs(one) for other in distinct)]
    return narrow[:: max(1, math.ceil(len(narrow) / MOST_CHECKED))]
