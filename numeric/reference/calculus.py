"""Derivatives and roots of functions on balls."""

from flint import arb, ctx

from numeric.reference.balls import ONE, Function, UnsettledError, widened

MOST_STEPS = 400


def derivative(function: Function, x: arb) -> arb:
    """By five points. The same with twice the step gives its error."""
    step = (ONE if x.is_zero() else abs(x).mid()) * arb(2) ** -(ctx.prec // 6)
    near, middle, far = (function(x + i * step) - function(x - i * step) for i in (1, 2, 4))
    fine, coarse = (8 * near - middle) / (12 * step), (8 * middle - far) / (24 * step)
    return widened(fine, fine - coarse) if (fine + coarse).is_finite() else arb.nan()


def root(rising: Function, low: arb, high: arb, digits: int) -> arb:
    """A ball that holds the place where a function passes up through 0, by the secant rule inside a bracket."""
    tolerance = (high - low).min(ONE) * arb(10) ** -digits
    older, newer = (low, rising(low)), (high, rising(high))
    width = high - low
    for count in range(1, MOST_STEPS):
        x = (newer[0] - newer[1].mid() * (newer[0] - older[0]) / (newer[1].mid() - older[1].mid())).mid()
        if abs(x - newer[0]) < tolerance:
            x = (newer[0] - tolerance * newer[1].mid().sgn()).mid()  # step over it, to close the bracket
        is_stalled = count % 4 == 0 and high - low > width / 2 and abs(x - newer[0]) > abs(newer[0] - older[0]) / 8
        if is_stalled or not low < x < high:
            x = ((low + high) / 2).mid()
        if count % 4 == 0:
            width = high - low
        older, newer = newer, (x, rising(x))
        if newer[1] > 0:
            high = x
        elif newer[1] < 0:
            low = x
        else:
            return _around(rising, x, tolerance, high - low)
        if high - low <= 2 * tolerance:
            return low.union(high)
    raise UnsettledError


def _around(rising: Function, x: arb, radius: arb, most: arb) -> arb:
    """The function may be 0 at x. How far to each side is its sign sure?"""
    while radius < most:
        if rising((x - radius).mid()) < 0 < rising((x + radius).mid()):
            return widened(x, radius)
        radius *= 1000
    return widened(x, most)
