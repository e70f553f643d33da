"""Where to test a law: from deep in one tail to deep in the other, found from its density alone."""

import itertools
import math
from collections.abc import Callable, Sequence

from mpmath import mp

from numeric.reference.quadrature import BITS, ImpreciseError, Mp, Piece

Height = Callable[[float], float]  # a coordinate -> ln of the density there; nan where it cannot be computed

LEFT_DROPS = (1.0, 6.0, 30.0, 140.0)  # of the log density under its peak; 140 is a probability of 1e-60
RIGHT_DROPS = (1.0, 6.0, 30.0, 250.0, 1e5)
FARTHEST = 680.0  # e^680 is near the largest float
FIRST_LOOKS = (0, -1, 1, -3, 3, -8, 8, -20, 20)
LEVEL = 0.3  # the peak is found once the log density beside it is within this
NARROWEST = 1e-13  # a peak narrower than this falls between floats
COUNTING = 400  # the further drop of the log density within which the tail beyond a point still counts


def _peak(height: Height, start: float) -> tuple[float, float, float]:
    """The place of the peak, its height, and about its width."""

    def score(y: float) -> float:
        value = height(y)
        return -math.inf if math.isnan(value) else value

    top, peak = max(((score(start + offset), start + offset) for offset in FIRST_LOOKS), key=lambda pair: pair[0])
    step = 4.0
    while top > -math.inf and step > NARROWEST and abs(peak) < FARTHEST:
        (low, _), (high, better) = sorted((score(y), y) for y in (peak - step, peak + step))
        if high > top:
            peak, top, step = better, high, step * 1.5
        elif top - low < LEVEL:
            break
        else:
            step /= 3
    return max(-FARTHEST, min(FARTHEST, peak)), top, step


def _drops(height: Height, peak: float, top: float, step: float, drops: Sequence[float]) -> list[float]:
    """On the side that `step` points to, the places where the height has fallen by about each drop."""
    found = []
    near = peak
    for drop in drops:
        far = near + math.copysign(max(abs(step), abs(near - peak)), step)
        while abs(far) < FARTHEST and height(far) > top - drop:
            near, far = far, far + 2 * (far - near)
        near, far = (max(-FARTHEST, min(FARTHEST, y)) for y in (near, far))
        for _ in range(60):
            middle = (near + far) / 2
            value = height(middle)
            near, far = (middle, far) if value > top - drop else (near, middle)
            if abs(value - top + drop) < 0.1 * drop or abs(far - near) <= 1e-3 * abs(near - peak):
                break
        beyond = middle + (middle - peak) * min(1.0, COUNTING / max(1.0, top - value))
        if math.isnan(height(beyond)) or not math.isfinite(value):
            break
        found.append(middle)
    return found


def landmarks(density: Callable[[Mp], Mp], piece: Piece, start: float = 0.0) -> list[float]:
    """Coordinates in a piece: the density's peak, and where it has fallen by each of the drops."""

    def height(y: float) -> float:
        t, speed = piece.time(mp.mpf(y))
        try:
            value = density(t) * speed
        except ImpreciseError:
            return math.nan
        return math.nan if mp.isnan(value) else float(mp.log(value)) if value > 0 else -math.inf

    peak, top, width = _peak(height, start)
    if top == -math.inf:
        return []
    return sorted(
        {peak, *_drops(height, peak, top, -width, LEFT_DROPS), *_drops(height, peak, top, width, RIGHT_DROPS)}
    )


def landmark_times(density: Callable[[Mp], Mp], piece: Piece, start: float = 0.0) -> list[float]:
    """The landmarks as times, with no more digits than they need to stay in their places."""
    with mp.workprec(BITS):
        places = landmarks(density, piece, start) or [-20.0, -2.0, 0.0, 2.0]
        closest = min((b - a for a, b in itertools.pairwise(places)), default=1)
        digits = max(12 if piece.left or piece.right < mp.inf else 6, 4 - round(math.log10(closest)))
        return [float(mp.nstr(piece.time(mp.mpf(y))[0], digits)) for y in places]


def choose_times(
    density: Callable[[Mp], Mp],
    breaks: Sequence[Mp],
    hints: Sequence[float],
    closest: float,
    more: Sequence[float] = (),
) -> list[float]:
    """Times from tail to tail of each piece, and some `more`; none nearer to a break than `closest` times its size."""
    times = {*hints, *more}
    for left, right in itertools.pairwise(breaks):
        piece = Piece(left, right)
        inner = [hint for hint in hints if left < hint < right]
        start = float(piece.coordinate(inner[len(inner) // 2])) if inner else 0.0
        times.update(landmark_times(density, piece, start))
    inside = (t for t in times if breaks[0] < t < breaks[-1] and 1e-300 < abs(t) < 1e300)
    return sorted(t for t in inside if all(abs(t - end) > closest * abs(t) for end in breaks))
