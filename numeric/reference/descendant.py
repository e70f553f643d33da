"""Reference values of a descendant, from the parent's density and the definition of the construction."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from mpmath import mp

from numeric.reference.quadrature import BITS, DIGITS, WORKING_BITS, ImpreciseError, Mp, Piece, integrate
from numeric.reference.stretches import NO_HINTS, Crossing, Density, Factor, Hints, Stretch, stretch

Point = dict[str, Mp]
ORDERS = (1.0, 2.0, 0.5)
# A moment is integrated if its order is this far under the tail's index, and infinite if it is this far over.
CLEARLY_UNDER, CLEARLY_OVER = 0.2, 0.01
FAR_OUT = 1e20  # times the last landmark: where a power tail has settled to its index
REMOTE = mp.mpf(10) ** 10**6  # a tail with a tiny shape looks like a power all through the floats, but not out here


@dataclass(frozen=True)
class TailPower:
    """u = F^lam (mass moves left) or v = S^lam."""

    lam: Mp
    leftward: bool

    def moved(self, point: Point, digits: int) -> Point:
        """The descendant's values from the parent's. The given tail w is the variable of integration, as w e^s."""
        given, other = ("cdf", "sf") if self.leftward else ("sf", "cdf")
        w = point[given]
        if not (w and point[other]):
            return point
        span = -mp.log(w) if w < 0.5 else -mp.log1p(-point[other])

        def integrands(share: Mp) -> tuple[Mp, Mp, Mp]:
            s = span * share
            mass = span * w * mp.exp(s)
            return mass, mass * mp.exp(-self.lam * s), -mass * mp.expm1(-self.lam * s)

        _, crossed, stayed = integrate(integrands, [mp.zero, mp.one], judged=2, digits=digits)
        return point | {"pdf": point["pdf"] * self.lam * crossed / w, given: w + crossed, other: stayed}


@dataclass(frozen=True)
class Reference:
    """`points` maps each time to its pdf, sf, cdf, the parent's sf and, where known, mrl. `moments` may hold inf."""

    points: dict[float, Point]
    total: Mp
    parent_moments: dict[float, Mp]
    moments: dict[float, Mp] = field(default_factory=dict)


def tail_index(density: Density, t: Mp) -> float:
    """The m for which the survival function falls like t^-m, as seen from t outward."""
    with mp.workprec(BITS):
        last = mp.mpf(t)
        for near in (last * max(FAR_OUT, abs(last)), last):
            try:
                heights = density(near), density(near * 2)
            except ImpreciseError:
                continue
            if not any(map(mp.isnan, heights)):
                return float(mp.log(heights[0] / heights[1], 2)) - 1 if all(heights) else math.inf
    return math.inf


def reference(
    density: Density,
    breaks: Sequence[Mp],
    times: Sequence[float],
    factor: Factor | TailPower | None,
    mass: Mp = 1,
    wanted: Sequence[float] = ORDERS,
    digits: int = DIGITS,
    hints: Hints = NO_HINTS,
) -> Reference:
    """Integrate the parent between neighbouring times, and add up the stretches from each side.

    A unit of the parent's mass at x is spread over (0, x) with cdf u(t)/u(x), or over (x, inf) with sf v(t)/v(x).
    `mass` is the share of units that ever fail. `wanted` are the orders of the moments.
    """
    with mp.workprec(WORKING_BITS):
        if isinstance(factor, TailPower):
            parent = reference(density, breaks, times, None, mass, wanted, digits, hints)
            rows = {t: {key: row[key] for key in row if key != "mrl"} for t, row in parent.points.items()}
            return replace(parent, points={t: factor.moved(row, digits) for t, row in rows.items()}, moments={})

        index = _heaviest_index(density, breaks, times)
        times = [t for t in times if factor is None or factor.is_usable(t)]
        if not times:
            return Reference({}, mass, {})
        positive = breaks[0] >= 0
        orders = [n for n in wanted if n < index - CLEARLY_UNDER and mass == 1 and (n % 1 == 0 or positive)]
        stops = sorted([*breaks, *times])
        crossings = {t: Crossing(factor, t) for t in stops[1:-1] if t} if factor else {}
        stretches = _stretches(density, breaks, stops, orders, factor, crossings, digits, hints)
        moved = _moved(stops, stretches, crossings, factor.leftward) if factor else {}

        points = {}
        for t in times:
            before, after = stretches[: stops.index(t)], stretches[stops.index(t) :]
            sf = mp.fsum(one.mass for one in after) + (1 - mass)
            point = {"parent_sf": sf, "pdf": density(t), "sf": sf, "cdf": mp.fsum(one.mass for one in before)}
            if factor:
                point |= _descended(point, t, factor, *moved[t])
            if 1 in orders and point["sf"] and (factor is None or factor.power):
                excess = mp.fsum(one.moments[orders.index(1)] for one in after) - t * sf  # the integral of the sf
                if factor:  # u v takes its share from that
                    excess -= (excess + t * point["sf"]) / (factor.power + 1)
                point["mrl"] = excess / point["sf"]
            points[t] = point

        parent_moments = {n: mp.fsum(one.moments[place] for one in stretches) for place, n in enumerate(orders)}
        too_high = [n for n in wanted if n > index + CLEARLY_OVER and n > tail_index(density, REMOTE)]
        parent_moments |= {n: mp.inf for n in wanted if positive and (n in too_high or mass != 1)}
        total = mp.fsum(one.mass for one in stretches)
        return Reference(points, total, parent_moments, _moments(parent_moments, factor))


def _heaviest_index(density: Density, breaks: Sequence[Mp], times: Sequence[float]) -> float:
    right = tail_index(density, times[-1]) if times and mp.isinf(breaks[-1]) and times[-1] > 0 else math.inf
    left = tail_index(density, times[0]) if times and mp.isinf(breaks[0]) and times[0] < 0 else math.inf
    return min(left, right)


def _stretches(
    density: Density,
    breaks: Sequence[Mp],
    stops: Sequence[Mp],
    orders: Sequence[float],
    factor: Factor | None,
    crossings: dict[Mp, Crossing],
    digits: int,
    hints: Hints,
) -> list[Stretch]:
    found = []
    for piece in itertools.starmap(Piece, itertools.pairwise(breaks)):
        inner = [t for t in stops if piece.left < t < piece.right]
        gaps = [b - a for a, b in itertools.pairwise(map(piece.coordinate, inner))]
        step = 4 * min([mp.one, *gaps])
        for start, stop in itertools.pairwise([piece.left, *inner, piece.right]):
            crossing = crossings.get(start if factor and factor.leftward else stop)
            found.append(stretch(density, piece, (start, stop), orders, crossing, step, digits, hints))
    return found


def _moved(
    stops: Sequence[Mp], stretches: Sequence[Stretch], crossings: dict[Mp, Crossing], leftward: bool
) -> dict[Mp, tuple[Mp, Mp]]:
    """At each time: u v, the mass that has crossed it, and the mass on the far side that has not."""
    if leftward:
        stops, stretches = stops[::-1], stretches[::-1]
    result = {}
    crossed = stayed = mp.zero
    for previous, t, own in zip(stops, stops[1:-1], stretches, strict=False):
        passing, stopping = crossings[t](previous) if crossed and t in crossings else (0, 0)
        crossed, stayed = own.crossed + passing * crossed, own.stayed + stayed + stopping * crossed
        result[t] = crossed, stayed
    return result


def _descended(parent: Point, t: float, factor: Factor, crossed: Mp, stayed: Mp) -> Point:
    pdf = crossed * factor.slope(t) / abs(t)
    if factor.leftward:
        return {"pdf": pdf, "sf": stayed, "cdf": parent["cdf"] + crossed}
    return {"pdf": pdf, "sf": parent["sf"] + crossed, "cdf": stayed}


def _moments(parent_moments: dict[float, Mp], factor: Factor | None) -> dict[float, Mp]:
    if factor is None:
        return dict(parent_moments)
    if not factor.power:
        return {}
    # The mean of (t/x)^n under the cdf (t/x)^k is k/(k + n).
    k = factor.power
    return {n: value * k / (k + n) if k + n > 0 else mp.inf for n, value in parent_moments.items()}
