"""Reference values of a law on 1, 2, ... and of its descendant, by sums in mpmath."""

import functools
import itertools
from collections.abc import Callable, Sequence

from mpmath import mp

from numeric.reference.descendant import Reference, tail_index
from numeric.reference.quadrature import BITS, Mp, gauss_nodes, total

SURVIVAL_BITS = 448  # a probability is a difference of two of these, and is used down to 1e-70 of them
TERMS = 1200  # added one by one; past them, any law of ordinary shape is smooth over many steps
WIDTH, HALF_WINDOW = 2, 26
LEVELS = (1e-60, 1e-12, 0.01, 0.3, 1.0, 5.0, 30.0, 150.0)  # of the cumulative hazard, at the points to be checked


def _summed_beyond(terms: Callable[[Mp], Sequence[Mp]], start: int, count: int) -> list[Mp]:
    """Sums over j > start of terms that are smooth in j.

    A normal cdf shares each term between a short sum and a function with no edge, whose sum equals its integral to
    within exp(-2 (pi WIDTH)^2) = 1e-34, by Poisson's summation formula.
    """

    def integrands(y: Mp) -> list[Mp]:
        offset = mp.exp(y)
        window = mp.ncdf((offset - HALF_WINDOW) / WIDTH) if offset < 2 * HALF_WINDOW else 1
        return [term * window * offset for term in terms(mp.fadd(start, offset, exact=True))]

    nodes = [(mp.ncdf(mp.mpf(HALF_WINDOW - m) / WIDTH), terms(mp.mpf(start + m))) for m in range(1, 2 * HALF_WINDOW)]
    # Under this offset the window is lost beside the first terms.
    nodes += gauss_nodes(integrands, mp.log(HALF_WINDOW - 11 * WIDTH), mp.inf, count, step=2)
    return [total(nodes, index) for index in range(count)]


def discrete_reference(
    survival: Callable[[Mp], Mp], power: Mp | None, far: Sequence[int] | None, orders: Sequence[float]
) -> Reference:
    """The law of ceil(U^(1/power) X), or of X if there is no power, from X's survival function.

    `far` are points past the first terms, if `survival` is smooth between whole numbers. If it is None, only points
    that those terms settle are given.
    """
    with mp.workprec(BITS + 64):
        alive = [mp.one]
        while len(alive) <= TERMS and (len(alive) < 5 or alive[-1] > 1e-130) and alive[-1]:
            alive.append(survival(mp.mpf(len(alive))))
        last = len(alive) - 1

        @functools.cache
        def pmf(x: Mp) -> Mp:
            return mp.fsub(survival(mp.fsub(x, 1, exact=True)), survival(x), prec=BITS + 64)

        def beyond(start: int) -> list[Mp]:
            """Of the parent's mass after `start`: what moves to it or earlier, and what stays."""
            if not power:
                return [mp.zero, survival(mp.mpf(start))]

            def terms(x: Mp) -> list[Mp]:
                shrink = -power * mp.log1p((x - start) / start)
                return [pmf(x) * mp.exp(shrink), -pmf(x) * mp.expm1(shrink)]

            return _summed_beyond(terms, start, 2)

        def point(k: int, mass: Mp, sf: Mp, moved: Mp, kept: Mp) -> dict[str, Mp]:
            share = -mp.expm1(power * mp.log1p(-mp.one / k)) if power and k > 1 else 1
            return {"parent_sf": sf, "pmf": share * (mass + moved), "sf": kept, "cdf": 1 - sf + moved}

        settled = alive[-1] <= 1e-130
        moved, kept = beyond(last) if far is not None and not settled else (mp.zero, alive[-1])
        rows, excess = {}, mp.zero
        for k in range(last, 0, -1):
            mass = alive[k - 1] - alive[k]
            rows[k], excess = point(k, mass, alive[k], moved, kept), excess + kept
            if settled and kept > 1e-90:
                rows[k]["mrl"] = excess / kept
            shrink = power * mp.log1p(-mp.one / k) if power and k > 1 else -mp.inf
            moved, kept = mp.exp(shrink) * (moved + mass), kept - mp.expm1(shrink) * (moved + mass)
        trusted = 0 if far is not None or not power else 1e25 * alive[-1]
        crossings = (next((k for k in rows if alive[k - 1] > mp.exp(-mp.mpf(level))), 1) for level in LEVELS)
        chosen = {k: rows[k] for k in {1, 2, 3, *crossings} if k in rows and alive[k] >= max(trusted, 1e-90)}
        chosen |= {k: point(k, pmf(mp.mpf(k)), survival(mp.mpf(k)), *beyond(k)) for k in far or () if k > last}

        moments = {n: mp.fsum(row["pmf"] * mp.mpf(k) ** n for k, row in rows.items()) for n in orders}
        if not settled:
            index = tail_index(pmf, float(max([last, *(far or ())]))) if far is not None and not power else 0
            finite = [n for n in orders if n < index - 0.2]
            rest = _summed_beyond(lambda x: [pmf(x) * x**n for n in finite], last, len(finite)) if finite else []
            moments = {n: moments[n] + more for n, more in zip(finite, rest, strict=True)}
        points = {float(k): row for k, row in sorted(chosen.items()) if row["pmf"] > 1e-70 * row["parent_sf"]}
        return Reference(
            points, mp.fsum(itertools.chain([rows[last]["sf"]], (row["pmf"] for row in rows.values()))), {}, moments
        )
