"""Infinite sums: term by term while that is enough, and then by Levin's transform or as an integral."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

from flint import arb, ctx

from numeric.reference.balls import (
    INFINITY,
    ZERO,
    Function,
    InfiniteError,
    UndefinedError,
    UnsettledError,
    sharp,
    widened,
)
from numeric.reference.integrals import Measure, working_bits
from numeric.reference.pieces import Piece, in_order, landmarks

MOST_TERMS = 4096
FIRST_LOOK = 32  # terms; after that, the sum is looked at each time that their number doubles
SETTLED_AFTER = 128  # terms, by which a series of ordinary shape has taken its final course
LOOK_AHEAD = tuple(2**power for power in range(6, 15))
REMOTE = (2**60, 2**120)  # indices at which the terms of a convergent series are falling
FARTHEST = 2**180  # and one more, which tells a power of the index from a power of its logarithm
LEAST_FALL = 1e-12  # between those, as a share
WIDTH, HALF_WINDOW = 2.5, 38  # of the normal cdf in `smooth_sum`: both of its errors are under 1e-50
DIVERGES = "has a series that diverges"

Doubt = Callable[[Sequence[arb], int], bool]  # of some terms, and the index of the first


class SeemsToDivergeError(UndefinedError):
    """As far as they can be followed, the terms fall too slowly. A factor x^j, with x near 1, may yet cut them off."""


def series(term: Function, first: int, digits: int, misleads: Doubt = lambda terms, first: False) -> arb:
    """The sum from `first` on. No terms are extrapolated of which `misleads` is true."""
    with ctx.workprec(working_bits(digits)):  # only their sizes matter
        later = _later_terms(term, first) if is_seen_to_converge(term) else {}
    if later.get(2 * MOST_TERMS, ZERO) > later.get(MOST_TERMS, INFINITY) > later.get(MOST_TERMS // 2, INFINITY):
        raise UnsettledError  # the peak is out of reach
    terms: list[arb] = []
    count = FIRST_LOOK
    while count <= MOST_TERMS:
        terms += [term(arb(first + index)) for index in range(len(terms), count)]
        total = sum(terms, ZERO)
        if not total.is_finite():
            return total
        earlier, latest = largest(terms[count // 2 : 3 * count // 4]), largest(terms[3 * count // 4 :])
        allowed = max((total * arb(10) ** -digits).abs_upper(), total.rad())
        is_past_peaks = not any(size > latest.max(allowed) for index, size in later.items() if index >= count)
        is_noise = 0 < latest <= total.rad()  # as are the terms of a difference that has cancelled at every precision
        if is_past_peaks and (is_noise or (latest <= earlier and latest * count < allowed)):
            return widened(total, latest * count)
        if is_past_peaks and count >= SETTLED_AFTER and latest < earlier:
            rest = _levin(term, first + count, digits, misleads)
            if rest.rad() < allowed:
                return total + rest
            if _is_smooth(term, first + count):
                with suppress(UnsettledError, InfiniteError):
                    return total + smooth_sum(term, first + count, [], digits)
            if count > SETTLED_AFTER and later.get(MOST_TERMS, ZERO) > allowed:
                break
        count *= 2
    if all(one.is_zero() for one in terms):
        return ZERO
    raise UnsettledError


def smooth_sum(term: Function, first: int, marks: Sequence[arb], digits: int) -> arb:
    """The sum from `first` on, of a term that is smooth over many steps once it is past the first few.

    A normal cdf shares each term between a short sum and a function with no edge, whose sum equals its integral to
    within exp(-2 (pi WIDTH)^2), by Poisson's summation formula.
    """
    centre = first + SETTLED_AFTER

    def late_share(x: arb) -> arb:
        return ((centre - x) / (WIDTH * arb(2).sqrt())).erfc() / 2

    def late(x: arb) -> arb:
        return term(x) * late_share(x) if x < centre + HALF_WINDOW else term(x)

    early = sum((term(arb(j)) for j in range(first, centre - HALF_WINDOW)), ZERO)
    window = map(arb, range(centre - HALF_WINDOW, centre + HALF_WINDOW))
    early += sum((term(j) * (1 - late_share(j)) for j in window), ZERO)
    start = arb(centre - HALF_WINDOW)
    beyond = Piece(arb(centre + HALF_WINDOW), INFINITY)
    own = [mark for mark in marks or landmarks(sharp(term), beyond) if mark > centre + 2 * HALF_WINDOW]
    stops = in_order([*(arb(centre + HALF_WINDOW * step / 2) for step in range(-1, 3)), *own])
    measure = Measure(sharp(late), [arb(first - 1), INFINITY], stops, digits)
    return early + measure.integral(start=start, beside=early)


def largest(terms: Sequence[arb]) -> arb:
    return max(term.abs_upper() for term in terms)


def _later_terms(term: Function, first: int) -> dict[int, arb]:
    """The sizes of a few terms, by their place in the sum. Terms that have died away may rise again."""
    sizes = {}
    for index in LOOK_AHEAD:
        with suppress(UnsettledError, UndefinedError):
            sizes[index] = term(arb(first + index)).abs_lower()
    return sizes


def is_seen_to_converge(term: Function) -> bool:
    """False where remote terms cannot be had. It raises where they do not fall.

    Levin's transform would give a divergent series a value, and so would stopping at its least term.
    """
    try:
        near, far, next_to_far = (sharp(term, 64)(arb(index)) for index in (*REMOTE, REMOTE[1] + 1))
    except (UnsettledError, UndefinedError):
        return False
    fall = REMOTE[1] // REMOTE[0] if far * next_to_far > 0 else 1  # terms of one sign must fall faster than 1/j
    if not abs(far) * fall > abs(near) * (1 - LEAST_FALL):
        return True
    if _may_yet_fall(near, far):
        raise UnsettledError
    if _is_geometric(far):
        raise UndefinedError(DIVERGES)
    farthest = sharp(term, 64)(arb(FARTHEST))
    early, late = abs(far * fall / near).log(), abs(farthest * fall / far).log()
    from_logarithm = 4 * (early - late).max(ZERO)  # the most that a power of log j can have added to the later rise
    raise SeemsToDivergeError(DIVERGES) if late - from_logarithm > -LEAST_FALL else UnsettledError


def grows_geometrically(term: Function) -> bool:
    """Or faster, as far as remote terms show."""
    try:
        near, far = (sharp(term, 64)(arb(index)) for index in REMOTE)
    except (UnsettledError, UndefinedError):
        return False
    return _is_geometric(far) and not _may_yet_fall(near, far)


def _is_geometric(far: arb) -> bool:
    return bool(abs(far).log() > LEAST_FALL * REMOTE[1])


def _may_yet_fall(near: arb, far: arb) -> bool:
    """Whether terms that grow geometrically do so ever more slowly, as those of x^j/(j!)^0.001 do."""
    early, late = (abs(term).log() / index for term, index in zip((near, far), REMOTE, strict=True))
    return bool(late > LEAST_FALL and early > late + LEAST_FALL)


def _levin(term: Function, first: int, digits: int, misleads: Doubt) -> arb:
    """Levin's u-transform of the sum from `first` on. The gap between two of its orders stands for its error."""
    with ctx.workprec(ctx.prec + 2 * working_bits(digits)):
        terms = [term(arb(first + index)) for index in range(digits + 1)]
        if misleads(terms, first):
            return arb(0, INFINITY)
        lower, higher = (_levin_of(terms[: order + 1], first) for order in (4 * digits // 5, digits))
        return widened(higher, higher - lower) if higher.is_finite() and lower.is_finite() else arb(0, INFINITY)


def _levin_of(terms: Sequence[arb], first: int) -> arb:
    order = len(terms) - 1
    partial = numerator = denominator = ZERO
    for index, term in enumerate(terms):
        partial += term
        weight = (-1) ** index * math.comb(order, index) * arb(first + index) ** (order - 2) / term
        numerator += weight * partial
        denominator += weight
    return numerator / denominator


def _is_smooth(term: Function, index: int) -> bool:
    """Whether the term has a value between two whole numbers, and one that lies between its neighbours'."""
    try:
        before, between, after = (term(arb(index + step)) for step in (0, 0.5, 1))
    except (UnsettledError, UndefinedError):
        return False
    return bool(before * after > 0 and (before - between) * (between - after) > 0)
