"""A paper's series, to the digits that can be had: one that converges slowly, or whose terms are sums themselves."""

import functools
import itertools
import math
from collections.abc import Sequence
from contextlib import suppress

from flint import arb, arb_mat, ctx

from numeric.reference.balls import ONE, ROUGH, ZERO, Function, UndefinedError, UnsettledError, sharp, widened
from numeric.reference.integrals import working_bits
from numeric.reference.series import (
    DIVERGES,
    SeemsToDivergeError,
    grows_geometrically,
    is_seen_to_converge,
    largest,
    series,
)

ENOUGH = 1e-7  # a relative error at which no more terms are taken
LEAST_ERROR = 1e-15  # of an extrapolation, as a share of its largest term
SAFETY = 10  # times the gap between two extrapolations
SETTLING = 0.25  # the most that the power of the index in a term may still change, as the index doubles
SLOWEST_ALTERNATING = 0.1  # the least power by which alternating terms must be seen to fall
# By its order, the least departure that counts. The first sees a turn that is near, and the last one that is remote.
LEAST_DEPARTURES = {1: 0.08, 2: 0.0, 3: 0.0, 6: 0.0}
LADDER = tuple(2**power for power in range(15, 181, 15))
TURN = 4  # the factor by which a fall between two of those indices may exceed the one before
PLAUSIBLE = 0.4  # the share by which an extrapolated rest may differ from a rough one
PLAIN_DEPARTURE = 2  # terms that depart by more are plainly geometric


def single_series(term: Function, first: int, digits: int) -> arb:
    """The sum from `first` on, of terms that can be had at any index."""
    try:
        total = series(term, first, digits, _turns_later)
    except UnsettledError:
        total = extrapolated_series(term, None, first, digits)
    with ctx.workprec(working_bits(digits)):
        unseen = _unseen(term, (total * arb(10) ** -digits).abs_upper().max(total.rad()))
    return widened(total, unseen)


def _unseen(term: Function, allowed: arb) -> arb:
    """The rest beyond the last remote index up to which terms of one sign keep to one power, unless it is `allowed`."""
    size, fall = ZERO, ZERO
    with suppress(UnsettledError, UndefinedError):
        for index in LADDER:
            value = sharp(term, ROUGH)(arb(index))
            further = (value * index).abs_upper()
            next_fall = further / size if size > 0 else ZERO
            if next_fall * TURN < fall:
                break
            if further <= allowed or (size.is_zero() and value * term(arb(index + 1)) < 0):
                return ZERO
            size, fall = further, next_fall
    return SAFETY * size / abs(1 - fall)


def extrapolated_series(term: Function, weight: Function | None, first: int, digits: int) -> arb:
    """The sum from `first` on, by its first few terms. `weight` is the factor of each that has a closed form."""
    with ctx.workprec(3 * working_bits(digits)):  # an inner sum over (-1)^j binomial(m, j) loses m bits
        is_convergent = is_seen_to_converge(term)
        term, total = functools.cache(term), arb.nan()
        for count in (digits + 2, 2 * digits + 4):
            ends = [term(arb(first + index)) for index in (count - 1, 0, 1)]  # the last is the likeliest to fail
            if not ends[0].rad() <= LEAST_ERROR * largest([one.mid() for one in ends]):
                break
            terms = [term(arb(first + index)) for index in range(count)]
            if not is_convergent:
                _refuse_growth(terms, first, weight)
            total = _whole_sum(terms, first, digits)
            if total.rad() < ENOUGH * abs(total):
                break
    if not total.is_finite():
        raise UnsettledError
    return total


def _whole_sum(terms: Sequence[arb], first: int, digits: int) -> arb:
    """Of a series that starts with these terms. It is nan unless they are seen to fall fast enough."""
    count, partial = len(terms), sum(terms, ZERO)
    earlier, latest = largest(terms[count // 2 : 3 * count // 4]), largest(terms[3 * count // 4 :])
    if latest <= earlier and latest * count <= (partial * arb(10) ** -digits).abs_upper():
        return widened(partial, latest * count)
    terms = [one for one in terms if not one.is_zero()]
    if len(terms) < count // 2:
        return arb.nan()
    alternates = terms[-1] * terms[-2] < 0
    is_falling = latest * arb(1.5) ** (SLOWEST_ALTERNATING if alternates else 1) < earlier
    if not is_falling:
        return arb.nan()
    if _turns_later(terms, first):
        raise UnsettledError
    total = _extrapolated(terms)
    return total if alternates or abs((total - partial).mid() / _rough_rest(terms) - 1) < PLAUSIBLE else arb.nan()


def _rough_rest(terms: Sequence[arb]) -> arb:
    """The sum of those after these, if they go on falling as the last two do, whether as a power or geometrically."""
    ratio = terms[-1] / terms[-2]
    return terms[-1] * ratio / (1 - ratio - 1 / arb(len(terms)))


def _turns_later(terms: Sequence[arb], first: int) -> bool:
    """Whether terms of one sign only seem to follow their final power, as those of 1/(j^2 (1 + j/1000)) do at first.

    An extrapolation of such terms can settle, to many digits, on a wrong value. The sign of it is a departure from
    any power that is still slight, but is growing.
    """
    if not terms[-1] * terms[-2] > 0:
        return False
    for order, least in LEAST_DEPARTURES.items():
        early, late = (_departure(terms[:count], first, order) for count in (3 * len(terms) // 4, len(terms)))
        if 1 < late / early < 2 and least < abs(late) < PLAIN_DEPARTURE:
            return True
    return False


def _departure(terms: Sequence[arb], first: int, order: int) -> arb:
    """The last index times Richardson's limit of the logarithm of each term over the one before: 0 for a power."""
    limit = ZERO
    for step, place in enumerate(range(len(terms) - 1 - order, len(terms))):
        weight = (-1) ** (order - step) * math.comb(order, step) * (first + place) ** order
        limit += weight * abs(terms[place] / terms[place - 1]).log()
    return limit / math.factorial(order) * (first + len(terms))


def _extrapolated(terms: Sequence[arb]) -> arb:
    """The gaps to another order, and to fewer terms, stand for the error."""
    fewer = terms[: 7 * len(terms) // 8]
    try:
        best, *others = (_levin_sidi(some, order) for some, order in ((terms, 4), (terms, 5), (fewer, 4)))
    except ZeroDivisionError:
        return arb.nan()
    gap = largest([best - other for other in others])
    return widened(best, SAFETY * gap + LEAST_ERROR * largest(terms) + sum((term.rad() for term in terms), ZERO))


def _levin_sidi(terms: Sequence[arb], order: int) -> arb:
    """Levin and Sidi's d-transform. Unlike Levin's own, it takes terms such as log(j)/j^b.

    The rest after n terms is fitted as a sum, over k under `order`, of n^(k + 1) times the k-th difference of the
    terms times a polynomial in 1/n.
    """
    differences = [[term.mid() for term in terms]]
    for _ in range(order - 1):
        differences.append([after - before for before, after in itertools.pairwise(differences[-1])])
    partial = [ZERO, *itertools.accumulate(differences[0])]
    last = len(terms) - order
    degree = (last - 1) // order
    places = range(last - order * degree, last + 1)
    rows = [
        [ONE, *(differences[k][n] * arb(n + 1) ** (k + 1 - power) for k in range(order) for power in range(degree))]
        for n in places
    ]
    solution = arb_mat(rows).solve(arb_mat([[partial[n]] for n in places]), algorithm="approx")
    return solution[0, 0].mid()


def _refuse_growth(terms: Sequence[arb], first: int, weight: Function | None) -> None:
    """Tell divergence from the first terms alone, where remote ones cannot be had."""
    last = len(terms) - 1
    places = (last // 4, last // 2, last)
    ratios = [terms[place] / terms[place - 1] for place in places]
    if not (all(ratio > 0 for ratio in ratios) or all(ratio < 0 for ratio in ratios)):
        return
    rates = [abs(ratio).log() for ratio in ratios]
    if weight is not None and _least_limit(*rates) > 0 and grows_geometrically(weight):
        raise UndefinedError(DIVERGES)
    early, middle, late = (rate * place for rate, place in zip(rates, places, strict=True))  # the powers of the index
    is_settling = abs(late - middle) < abs(middle - early).min(arb(SETTLING))
    is_too_slow = _least_limit(early, middle, late) > (-1 if ratios[0] > 0 else 0)
    if is_settling and is_too_slow and not _turns_later(terms, first):
        raise SeemsToDivergeError(DIVERGES)


def _least_limit(early: arb, middle: arb, late: arb) -> arb:
    """The least that values at n/4, n/2 and n may tend to: twice as far on as they would go if they fell as 1/log n."""
    before, fall = early - middle, middle - late
    if not fall > 0:
        return late
    return late - 2 * fall * (before + fall) / (before - fall) if before > fall else arb.neg_inf()
