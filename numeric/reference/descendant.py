"""Reference values of a descendant, from the parent's density and the definition of the construction."""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from mpmath import mp

from numeric.reference.landmarks import landmarks
from numeric.reference.quadrature import BITS, ImpreciseError, Mp, Piece, gauss_nodes, total

ORDERS = (1.0, 2.0, 0.5)
Weigher = Callable[[Mp], tuple[Mp, Mp, Mp]]


@dataclass(frozen=True)
class Factor:
    """u (mass moves left) or v (mass moves right), and its derivative. `value` takes a number of bits too."""

    value: Callable[..., Mp]
    derivative: Callable[[Mp], Mp]
    leftward: bool = True
    power: Mp = None  # k, if u is t^k


@dataclass(frozen=True)
class TailPower:
    """u = F^lam (mass moves left) or v = S^lam."""

    lam: Mp
    leftward: bool

    def moved(self, point: dict[str, Mp]) -> dict[str, Mp]:
        """The descendant's values from the parent's. The given tail w is the variable of integration, as w e^s."""
        given, other = ("cdf", "sf") if self.leftward else ("sf", "cdf")
        w = point[given]
        if not (w and point[other]):
            return point
        span = -mp.log(w) if w < 0.5 else -mp.log1p(-point[other])

        def integrands(share: Mp) -> tuple[Mp, Mp, Mp]:
            mass = span * w * mp.exp(s := span * share)
            return mass, mass * mp.exp(-self.lam * s), -mass * mp.expm1(-self.lam * s)

        nodes = gauss_nodes(integrands, mp.zero, mp.one, 2)
        uv = total(nodes, 1)
        return point | {"pdf": point["pdf"] * self.lam * uv / w, given: w + uv, other: total(nodes, 2)}


@dataclass(frozen=True)
class Reference:
    """`points` maps each time to its pdf, sf, cdf, the parent's sf and, where known, mrl. `moments` may hold inf."""

    points: dict[float, dict[str, Mp]]
    total: Mp
    parent_moments: dict[float, Mp]
    moments: dict[float, Mp] = field(default_factory=dict)


def choose_times(
    density: Callable[[Mp], Mp], breaks: Sequence[Mp], hints: Sequence[float], closest: float
) -> list[float]:
    """Times from tail to tail of each piece, no nearer to a break than `closest` times its size."""
    times = set(hints)
    with mp.workprec(BITS):
        for left, right in itertools.pairwise(breaks):
            piece, inner = Piece(left, right), [hint for hint in hints if left < hint < right]
            start = float(piece.coordinate(inner[len(inner) // 2])) if inner else 0.0
            places = landmarks(density, piece, start) or [-20.0, -2.0, 0.0, 2.0]
            times |= {float(mp.nstr(piece.time(mp.mpf(y))[0], 12 if left or right < mp.inf else 6)) for y in places}
    return sorted(
        t
        for t in times
        if breaks[0] < t < breaks[-1]
        and 1e-300 < abs(t) < 1e300
        and all(abs(t - end) > closest * abs(t) for end in breaks)
    )


def tail_index(density: Callable[[Mp], Mp], t: float) -> float:
    """The m for which the survival function falls like t^-m, as seen from t outward."""
    with mp.workprec(BITS):
        for near in (mp.mpf(t) ** 2 if abs(t) > 1e20 else abs(t) * 1e20, mp.mpf(t)):
            try:
                near = math.copysign(1, t) * abs(near)
                heights = density(near), density(near * 2)
            except ImpreciseError:
                continue
            if not any(map(mp.isnan, heights)):
                return float(mp.log(heights[0] / heights[1], 2)) - 1 if all(heights) else math.inf
    return math.inf


def reference(
    density: Callable[[Mp], Mp],
    breaks: Sequence[Mp],
    times: Sequence[float],
    factor: Factor | TailPower | None,
    mass: Mp = 1,
    wanted: Sequence[float] = ORDERS,
) -> Reference:
    """Integrate the parent between neighbouring times, and add up the stretches from each side.

    A unit of the parent's mass at x is spread over (0, x) with cdf u(t)/u(x), or over (x, inf) with sf v(t)/v(x).
    `mass` is the share of units that ever fail.
    """
    with mp.workprec(BITS + 64):
        if isinstance(factor, TailPower):
            parent = reference(density, breaks, times, None, mass, wanted)
            rows = {t: {key: row[key] for key in row.keys() - {"mrl"}} for t, row in parent.points.items()}
            return replace(parent, points={t: factor.moved(row) for t, row in rows.items()}, moments={})
        bits = {t: _bits(factor, t) for t in times}
        index = min(
            tail_index(density, times[-1]) if mp.isinf(breaks[-1]) and times[-1] > 0 else math.inf,
            tail_index(density, times[0]) if mp.isinf(breaks[0]) and times[0] < 0 else math.inf,
        )
        if not (times := [t for t in times if bits[t]]):
            return Reference({}, mass, {})
        orders = [n for n in wanted if n < index - 0.2 and mass == 1 and (n % 1 == 0 or breaks[0] >= 0)]
        stops = sorted([*breaks, *times])
        stretches = []
        for start, stop in itertools.pairwise(stops):
            piece = Piece(max(b for b in breaks if b <= start), min(b for b in breaks if b >= stop))
            anchor = start if factor is None or factor.leftward else stop
            weigh = (
                _weigher(factor, anchor, bits.get(anchor)) if factor and anchor != 0 and mp.isfinite(anchor) else None
            )
            stretches.append(_stretch(density, piece, start, stop, orders, weigh, stops))
        above = list(itertools.accumulate(reversed([s[: 1 + len(orders)] for s in stretches]), _plus))[::-1]
        below = list(itertools.accumulate(s[0] for s in stretches))
        moved = _moved(factor, stops, stretches, bits) if factor else {}
        points = {}
        for t in times:
            place = stops.index(t)
            sf, cdf = above[place][0] + (1 - mass), below[place - 1]
            point = {"parent_sf": sf, "pdf": density(t), "sf": sf, "cdf": cdf}
            if factor:
                uv, rest = moved[t]
                point["pdf"] = uv * abs(factor.derivative(t)) / factor.value(t)
                point |= {"sf": rest, "cdf": cdf + uv} if factor.leftward else {"sf": sf + uv, "cdf": rest}
            if 1 in orders and point["sf"] and (factor is None or factor.power):
                excess = above[place][1] - t * sf  # the integral of the parent's sf; u v takes its share from that
                point["mrl"] = (excess - (excess + t * point["sf"]) / (factor.power + 1) if factor else excess) / point[
                    "sf"
                ]
            points[t] = point
        parent_moments = dict(zip(orders, above[0][1:], strict=True))
        parent_moments |= {n: mp.inf for n in wanted if (n > index + 0.01 or mass != 1) and breaks[0] >= 0}
        # The mean of (t/x)^n under the cdf (t/x)^k is k/(k + n).
        share = {n: factor.power / (factor.power + n) if factor and factor.power else 1 for n in parent_moments}
        moments = {n: value * share[n] for n, value in parent_moments.items()} if not factor or factor.power else {}
        return Reference(points, above[0][0], parent_moments, moments)


def _plus(a: Sequence[Mp], b: Sequence[Mp]) -> list[Mp]:
    return [x + y for x, y in zip(a, b, strict=True)]


def _bits(factor: Factor | None, t: float) -> int | None:
    """The bits that 1 - u(t)/u(x) needs for x near t, or None if that is too many."""
    if factor is None:
        return BITS
    try:
        slope = abs(t * factor.derivative(t) / factor.value(t))
    except (ImpreciseError, ZeroDivisionError):
        return None
    if not (mp.isfinite(slope) and slope and -1200 < mp.mag(slope) < 60):
        return None
    return BITS + 64 * max(0, -(mp.mag(slope) + 20) // 64 + 1)


def _weigher(factor: Factor, anchor: Mp, bits: int | None) -> Weigher:
    """x -> u(anchor)/u(x), 1 less that, and the same lifted off its zero, so that a relative error can be judged."""
    bits = bits or BITS
    value = factor.value(anchor, bits)
    lift = min(1, abs(anchor * factor.derivative(anchor) / value)) / 1024

    def weigh(x: Mp) -> tuple[Mp, Mp, Mp]:
        try:
            ratio = mp.fdiv(value, factor.value(x, bits), prec=bits + 64)
        except (ImpreciseError, ZeroDivisionError):
            ratio = mp.zero
        return ratio, 1 - ratio, 1 - ratio + lift

    return weigh


def _stretch(
    density: Callable[[Mp], Mp],
    piece: Piece,
    start: Mp,
    stop: Mp,
    orders: Sequence[float],
    weigh: Weigher | None,
    stops: Sequence[Mp],
) -> list[Mp]:
    """The parent's mass and moments between two times, then the mass under each of the two weights."""

    def integrands(y: Mp) -> list[Mp]:
        t, speed = piece.time(y)
        try:
            height = density(t) * speed
        except ImpreciseError:
            height = mp.zero  # only far beyond the last landmark
        if not height or not mp.isfinite(height):
            return [mp.zero] * (len(orders) + 4)
        shares = weigh(t) if weigh else (0, 0, 0)
        return [
            height,
            height * shares[0],
            *(height * (mp.sqrt(t) if n == 0.5 else t**n) for n in orders),
            height * shares[2],
            height * shares[1],  # the one that is not judged
        ]

    ends = [
        -mp.inf if start == piece.left else piece.coordinate(start),
        mp.inf if stop == piece.right else piece.coordinate(stop),
    ]
    inner = [piece.coordinate(t) for t in stops if piece.left < t < piece.right]
    step = min([mp.one, *(b - a for a, b in itertools.pairwise(inner))]) * 4
    run = functools.partial(gauss_nodes, integrands, judged=len(orders) + 3, step=step)
    if not any(map(mp.isfinite, ends)):
        nodes = run(mp.zero, -mp.inf) + run(mp.zero, mp.inf)
    else:
        nodes = run(*(ends if mp.isfinite(ends[0]) else ends[::-1]))
    mass, near, *moments, _, far = (total(nodes, i) for i in range(len(orders) + 4))
    return [mass, *moments, near, far]


def _moved(
    factor: Factor, stops: Sequence[Mp], stretches: Sequence[Sequence[Mp]], bits: dict[float, int | None]
) -> dict[Mp, tuple[Mp, Mp]]:
    """At each time: u v, the mass that has crossed it, and the mass on the far side that has not."""
    order = slice(None, None, -1 if factor.leftward else 1)
    ends, result = list(stops[order]), {}
    uv = rest = mp.zero
    for (previous, t), (*_, near, far) in zip(itertools.pairwise(ends[:-1]), stretches[order], strict=False):
        ratio, remainder, _ = _weigher(factor, t, bits.get(t))(previous) if uv else (0, 0, 0)
        uv, rest = near + ratio * uv, far + rest + remainder * uv
        result[t] = uv, rest
    return result
