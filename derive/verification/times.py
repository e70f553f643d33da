"""The times at which a law is checked: from deep in one tail to deep in the other."""

import math
from collections.abc import Sequence

from flint import arb

from derive.laws.descendant import Descendant
from derive.reference.discrete import DiscreteParentLaw
from derive.reference.law import ReferenceLaw
from derive.reference.parent import ParentLaw
from derive.reference.places import narrow_among
from derive.reference.steps import RoundedLaw
from numeric.reference.pieces import pieces_between

# Of the log density under its peak, before it and after it. 140 is a probability of 1e-60.
DROPS, DROPS_OF_PARTS = ((0.8, 5.0, 25.0, 140.0), (0.8, 5.0, 25.0, 250.0, 1e5)), ((5.0,), (5.0,))
EMPTY_PIECE = (-20.0, -2.0, 0.0, 2.0)  # coordinates, where the parent has no mass and its descendant has
SMALLEST, LARGEST = 1e-295, 1e295
NEAR_EXACT_END, NEAR_ROUNDED_END = 1e-9, 3e-3  # relative distances
TOUCHING = 1e-130  # a landmark this near a break would cost thousands of bits, and serve no check
NUDGE = 1e-3  # of the way to its neighbour, that rounding may move a time
FIRST_STEPS, LATE_STEP = (0.0, 1.0, 2.0, 3.0), 1200.0  # past the last, only a rounded law is checked
LAST_STEP = 1e15  # beyond it, floats skip whole numbers


def landmarks_of(law: ParentLaw) -> list[arb]:
    """Each is a short float, if one lies near enough to stand for it."""
    found = [
        time for time in law.about_peaks(DROPS, DROPS_OF_PARTS) if time.is_zero() or _is_clear(time, law, TOUCHING)
    ]
    return [_rounded(time, [*found, *law.breaks]) for time in found]


def _rounded(time: arb, others: Sequence[arb]) -> arb:
    room = min((abs(other - time).mid() for other in others if other is not time and other.is_finite()), default=1)
    rounded = (arb(float(f"{float(time):.{digits}g}")) for digits in (6, 12, 17))
    return next((one for one in rounded if abs(one - time) < NUDGE * room), time)


def times_of(d: Descendant, law: ReferenceLaw, parent: ParentLaw, landmarks: Sequence[arb]) -> list[float]:
    """None is too near a break for floats to tell, or beyond their range."""
    marks = list(landmarks)
    for piece in pieces_between(law.breaks):
        if not any(map(piece.holds, landmarks)):
            marks += (_rounded(piece.at(y), law.breaks) for y in EMPTY_PIECE)
    times = {_within_floats(time) for time in marks if not time.is_zero()} | set(narrow_among(parent.places))
    inside = (time for time in times if law.breaks[0] < time < law.breaks[-1])
    return sorted(time for time in inside if _is_clear(arb(time), law, _closest(d)))


def _is_clear(time: arb, law: ReferenceLaw, distance: float) -> bool:
    return all(abs(time - end) > distance * abs(time) for end in law.breaks)


def _within_floats(time: arb) -> float:
    return math.copysign(min(max(abs(float(time)), SMALLEST), LARGEST), float(time.sgn()))


def _closest(d: Descendant) -> float:
    """How near a break a time may be. An end that the code has to round, or divide by a scale, blurs those near it."""
    are_floats = all(
        end.is_Symbol or end.is_infinite or (end.is_Rational and 1024 % end.q == 0) for end in d.parent.breaks
    )
    return NEAR_EXACT_END if d.unit == 1 and not d.parent.parts and are_floats else NEAR_ROUNDED_END


def steps_of(law: DiscreteParentLaw) -> list[float]:
    last = LAST_STEP if isinstance(law, RoundedLaw) else LATE_STEP
    steps = {*FIRST_STEPS, *map(float, law.landmarks), LATE_STEP}
    return sorted(step for step in steps if step <= last)
