"""Reference values of a law on 1, 2, ... and of its descendant, by sums in mpmath."""

import functools
from collections.abc import Callable, Sequence

from mpmath import mp

from numeric.reference.descendant import CLEARLY_UNDER, Point, Reference, tail_index
from numeric.reference.quadrature import DIGITS, WORKING_BITS, ImpreciseError, Mp, integrate

SURVIVAL_BITS = 448  # a probability is a difference of two of these, and is used down to LEAST_HAZARD of them
LEAST_HAZARD = 1e-70
TERMS = 1200  # added one by one; past them, any law of ordinary shape is smooth over many steps
DOUBLINGS = 8  # of TERMS, at each of which a pmf must be spent for the rest to be left out
SPENT = 1e-130  # a survival under this adds nothing to a sum that is checked
LEAST_SURVIVAL = 1e-90  # at a point that is checked
WIDTH, HALF_WINDOW = 2, 26  # in steps: the standard deviation of the window, and the offset of its middle
LAST_LOG_STEP = 1e5  # a step is held exactly, so its digits would fill the memory if a sum never settled
LEVELS = (1e-60, 1e-12, 0.01, 0.3, 1.0, 5.0, 30.0, 150.0)  # of the cumulative hazard, at the points to be checked

Function = Callable[[Mp], Mp]


def _summed_beyond(terms: Callable[[Mp], Sequence[Mp]], start: int, digits: int, places: Sequence[float]) -> list[Mp]:
    """Sums over j > start of terms that are smooth in j, though they may have a bump at the `places`.

    A normal cdf shares each term between a short sum and a function with no edge, whose sum equals its integral to
    within exp(-2 (pi WIDTH)^2) = 1e-34, by Poisson's summation formula.
    """

    def integrands(y: Mp) -> list[Mp]:
        if y > LAST_LOG_STEP:
            raise ImpreciseError("the sum does not settle")
        offset = mp.exp(y)
        window = mp.ncdf((offset - HALF_WINDOW) / WIDTH) if offset < 2 * HALF_WINDOW else 1
        return [term * window * offset for term in terms(mp.fadd(start, offset, exact=True))]

    first = mp.log(HALF_WINDOW - 11 * WIDTH)  # under this offset the window is lost beside the first terms
    edges = [mp.log(place - start) for place in places if place - start > mp.exp(first)]
    sums = integrate(integrands, [first, *edges, mp.inf], step=2, digits=digits, is_lumpy=bool(edges))
    for offset in range(1, 2 * HALF_WINDOW):
        share = mp.ncdf(mp.mpf(HALF_WINDOW - offset) / WIDTH)
        sums = [total + share * term for total, term in zip(sums, terms(mp.mpf(start + offset)), strict=True)]
    return sums


def total_of(pmf: Function, digits: int, places: Sequence[float]) -> Mp:
    """The sum over 0, 1, 2, ... of a formula that is smooth past the first terms."""
    with mp.workprec(WORKING_BITS):
        first = mp.fsum(pmf(mp.mpf(k)) for k in range(TERMS + 1))
        later = [TERMS * 2**doublings for doublings in range(DOUBLINGS)] + [one for one in places if one > TERMS]
        if not any(pmf(mp.mpf(time)) > SPENT for time in later):
            return first
        return first + _summed_beyond(lambda x: [pmf(x)], TERMS, digits, places)[0]


class _Sums:
    """The law of ceil(U^(1/power) X), or of X if there is no power.

    Of the parent's mass after k, `moved` is what goes to k or earlier, and `kept` is what stays.
    """

    def __init__(
        self, survival: Callable[[Mp], Mp], power: Mp | None, digits: int, pmf: Function | None, places: Sequence[float]
    ) -> None:
        self.survival, self.power, self.digits, self.places = survival, power, digits, places
        self.pmf = functools.cache(pmf or self._pmf)
        self.alive = [survival(mp.zero) if pmf else mp.one]
        while len(self.alive) <= TERMS and self.alive[-1] > (SPENT if len(self.alive) > 4 else 0):
            self.alive.append(survival(mp.mpf(len(self.alive))))
        self.last = len(self.alive) - 1
        self.settled = self.alive[-1] <= SPENT

    def _pmf(self, x: Mp) -> Mp:
        return mp.fsub(self.survival(mp.fsub(x, 1, exact=True)), self.survival(x), prec=WORKING_BITS)

    def _log_ratio(self, k: int) -> Mp:
        """ln u(k - 1)/u(k)."""
        return self.power * mp.log1p(-mp.one / k) if self.power and k > 1 else -mp.inf

    def beyond(self, start: int) -> list[Mp]:
        """`moved` and `kept` at a step past the first terms."""
        power = self.power
        if not power:
            return [mp.zero, self.survival(mp.mpf(start))]

        def terms(x: Mp) -> list[Mp]:
            log_ratio = -power * mp.log1p((x - start) / start)
            return [self.pmf(x) * mp.exp(log_ratio), -self.pmf(x) * mp.expm1(log_ratio)]

        return _summed_beyond(terms, start, self.digits, self.places)

    def point(self, k: int, mass: Mp, sf: Mp, moved: Mp, kept: Mp) -> Point:
        pmf = -mp.expm1(self._log_ratio(k)) * (mass + moved)
        return {"parent_sf": sf, "pmf": pmf, "sf": kept, "cdf": 1 - sf + moved}

    def first_points(self, moved: Mp, kept: Mp) -> dict[int, Point]:
        """Every one of the first terms, from the last backward."""
        rows = {}
        excess = mp.zero
        for k in range(self.last, 0, -1):
            mass = self.alive[k - 1] - self.alive[k]
            rows[k] = self.point(k, mass, self.alive[k], moved, kept)
            excess += kept
            if self.settled and kept > LEAST_SURVIVAL:
                rows[k]["mrl"] = excess / kept
            log_ratio = self._log_ratio(k)
            kept -= mp.expm1(log_ratio) * (moved + mass)
            moved = mp.exp(log_ratio) * (moved + mass)
        return rows

    def moments(self, rows: dict[int, Point], orders: Sequence[float], far: Sequence[int] | None) -> dict[float, Mp]:
        first = {n: mp.fsum(row["pmf"] * mp.mpf(k) ** n for k, row in rows.items()) for n in orders}
        if self.settled:
            return first
        if far is None or self.power:
            return {}
        index = tail_index(self.pmf, float(max([self.last, *far])))
        finite = [n for n in orders if n < index - CLEARLY_UNDER]
        if not finite:
            return {}
        rest = _summed_beyond(lambda x: [self.pmf(x) * x**n for n in finite], self.last, self.digits, self.places)
        return {n: first[n] + more for n, more in zip(finite, rest, strict=True)}


def discrete_reference(
    survival: Callable[[Mp], Mp],
    power: Mp | None,
    far: Sequence[int] | None,
    orders: Sequence[float],
    digits: int = DIGITS,
    pmf: Function | None = None,
    places: Sequence[float] = (),
) -> Reference:
    """The law of ceil(U^(1/power) X), or of X if there is no power, from X's survival function.

    `far` are points past the first terms, if `survival` is smooth between whole numbers. If it is None, only points
    that those terms settle are given. A smooth `pmf` serves in its place, and may give a life of 0 some probability.
    """
    with mp.workprec(WORKING_BITS):
        sums = _Sums(survival, power, digits, pmf, places)
        alive, last = sums.alive, sums.last
        rest_is_known = far is not None and not sums.settled
        rest = sums.beyond(last) if rest_is_known else (mp.zero, alive[-1])
        rows = sums.first_points(*rest)

        least = LEAST_SURVIVAL
        if power and far is None:  # the rest was not summed, so it must not show in the digits that are checked
            least = max(least, 1e25 * alive[-1])
        steps = {1, 2, 3}
        for level in LEVELS:
            tail = mp.exp(-mp.mpf(level))
            steps.add(next((k for k in rows if alive[k - 1] > tail), 1))
        chosen = {k: rows[k] for k in steps if k in rows and alive[k] >= least}
        for k in far or ():
            if k > last:
                chosen[k] = sums.point(k, sums.pmf(mp.mpf(k)), survival(mp.mpf(k)), *sums.beyond(k))

        at_zero = 1 - alive[0]
        chosen[0] = {"parent_sf": alive[0], "pmf": at_zero, "sf": alive[0], "cdf": at_zero}

        points = {float(k): row for k, row in sorted(chosen.items()) if row["pmf"] > LEAST_HAZARD * row["parent_sf"]}
        total = at_zero + rows[last]["sf"] + mp.fsum(row["pmf"] for row in rows.values())
        return Reference(points, total, {}, sums.moments(rows, orders, far))
