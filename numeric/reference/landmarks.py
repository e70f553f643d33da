"""Where to test a law: from deep in one tail to deep in the other, found from its density alone."""

import math
from collections.abc import Callable

from mpmath import mp

from numeric.reference.quadrature import ImpreciseError, Mp, Piece

LEFT_DROPS = (1.0, 6.0, 30.0, 140.0)  # of the log density under its peak; 140 is a probability of 1e-60
RIGHT_DROPS = (1.0, 6.0, 30.0, 250.0, 1e5)
FARTHEST = 680.0  # e^680 is near the largest float


def landmarks(density: Callable[[Mp], Mp], piece: Piece, start: float = 0.0) -> list[float]:
    """Coordinates in a piece: the density's peak, and where it has fallen by each of the drops."""

    def height(y: float) -> float:
        """ln of the density in y; nan where it cannot be computed."""
        t, speed = piece.time(mp.mpf(y))
        try:
            value = density(t) * speed
        except ImpreciseError:
            return math.nan
        return float(mp.log(value)) if value > 0 else -math.inf

    def score(y: float) -> float:
        return -math.inf if math.isnan(value := height(y)) else value

    peak = max((start + offset for offset in (0, -1, 1, -3, 3, -8, 8, -20, 20)), key=score)
    top, step = score(peak), 4.0
    if top == -math.inf:
        return []
    while step > 1e-6 and abs(peak) < FARTHEST:
        (low, _), (high, better) = sorted((score(y), y) for y in (peak - step, peak + step))
        if high > top:
            peak, top, step = better, high, step * 1.5
        elif top - low < 0.3:
            break
        else:
            step /= 3
    found = [peak]
    for direction, drops in ((-1, LEFT_DROPS), (1, RIGHT_DROPS)):
        near = peak
        for drop in drops:
            far = near + direction * max(step, abs(near - peak))
            while height(far) > top - drop and abs(far) < FARTHEST:
                near, far = far, far + 2 * (far - near)
            far = max(-FARTHEST, min(FARTHEST, far))
            for _ in range(40):
                middle = (near + far) / 2
                value = height(middle)
                near, far = (middle, far) if value > top - drop else (near, middle)
                if abs(value - top + drop) < 0.1 * drop or abs(far - near) < 1e-3 * abs(near - peak):
                    break
            # The tail beyond a point has to be computable too, as far as it counts.
            beyond = middle + (middle - peak) * min(1.0, 400 / max(1.0, top - value))
            if math.isnan(height(beyond)) or not math.isfinite(value):
                break
            found.append(middle)
    return sorted(set(found))
