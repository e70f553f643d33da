"""What the reference must be told: where a parent may do something narrow, and what lies beyond all reach."""

import itertools
import math
from collections.abc import Sequence

import numpy as np
import sympy as sp
from mpmath import mp

from codegen.floats import InFloats
from codegen.limits import End
from codegen.precise import Precise
from codegen.printer import X
from codegen.rules import spelled
from derive.laws.axis import Axis, axis_of
from derive.laws.parent import Parent
from derive.notation.parameters import Values, exact
from numeric.kernels.features import places_in

NARROW = 0.05  # a place with another this near, relative to its size, belongs to something narrow
BUMP = 0.3  # and one with another this near, to something that a tail's sparse landmarks could miss
FOOT_STEP = 3
MOST_CHECKED = 5


def _axis(parent: Parent, values: Values) -> Axis:
    low, high = (float(Precise(end, None, values)()) for end in (parent.low, parent.high))
    return Axis.between(low, high)


def places_of(parent: Parent, values: Values) -> list[float]:
    """It raises CancellationError if they are too many or too narrow to be followed, as the module would."""
    if parent.parts:
        shift = values[parent.parameters[-1].symbol] if parent.form == "shifted" else 0
        return sorted({shift + time for part in parent.parts for time in places_of(part, values)})
    if not parent.telling_parts:
        return []
    axis, floats = _axis(parent, values), InFloats(X, values)
    parts = [floats.formula(spelled(axis.in_x(part))) for part in parent.telling_parts]
    with np.errstate(all="ignore"):
        found = places_in(lambda x: [part(x) for part in parts])
    time = Precise(axis.time, X, {})
    times = {float(time(mp.exp(y))) for y in found.tolist()}
    return sorted(one for one in times if axis.low < one < axis.high and 1e-300 < abs(one) < 1e300)


def _bunched(places: Sequence[float], nearness: float) -> dict[float, float]:
    """Those that have another so near, for their size; and how far that is. Several parts may find one place."""
    distinct = sorted({float(f"{place:.11g}") for place in places})
    gaps = {one: min((abs(other - one) for other in distinct if other != one), default=math.inf) for one in distinct}
    return {one: gap for one, gap in gaps.items() if gap < nearness * abs(one)}


def narrow_among(places: Sequence[float]) -> list[float]:
    """A few that are worth a check of their own."""
    narrow = list(_bunched(places, NARROW))
    return narrow[:: max(1, math.ceil(len(narrow) / MOST_CHECKED))]


def about_bumps(places: Sequence[float]) -> list[float]:
    """The places of each bump, and times ever farther down its two feet."""
    bunched = _bunched(places, BUMP)
    marks = set(bunched)
    for (place, distance), side in itertools.product(bunched.items(), (-1, 1)):
        room = min(((other - place) * side / 2 for other in bunched if (other - place) * side > 0), default=math.inf)
        while distance < min(room, BUMP * abs(place)):
            marks.add(place + side * distance)
            distance *= FOOT_STEP
    return sorted(marks)


def vanishes(parent: Parent, values: Values, side: int) -> bool:
    """Whether the closed form of the cdf (-1) or of the survival function (1) surely tends to 0 at its end."""
    tail = parent.cdf if side < 0 else parent.survival
    end = End(X, sp.S.Zero if side < 0 else sp.oo, exact(values))
    return not tail.has(sp.Integral) and bool(end.limit(spelled(axis_of(parent).in_x(tail))) == 0)
