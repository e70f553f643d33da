"""A law frozen at one set of parameters: two logarithms, ln H and ln h, from which everything else follows."""

from __future__ import annotations

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

import numpy as np

from numeric.kernels.logs import EPSILON, Array, Real, log_cdf_of

Logs = tuple[Real, Real]
Places = Callable[[], Array]  # at which a law may do something narrow
REACH, FAR_REACH = 2.0**12, 2.0**34  # times in float64 have |y| < 1500; limits, and very wide laws, look farther
LAST_FLOAT = 1024.0  # in y: an edge of the panels, beyond which no ordinary time lies


class Times:
    """Times inside one piece (left, right) of the axis, held as the logs of their distances from its ends.

    So a time can lie nearer to an end than float64 could say. The coordinate y maps the piece onto the whole line.
    """

    __slots__ = ("fall", "left", "right", "rise", "y")

    def __init__(self, left: float, right: float, y: Array) -> None:
        self.left, self.right, self.y = left, right, y
        self.rise: Real = y if left > -math.inf else math.inf
        self.fall: Real = -y if right < math.inf else math.inf
        if math.isfinite(right - left):
            width = math.log(right - left)
            self.rise, self.fall = width - np.logaddexp(0, -y), width - np.logaddexp(0, y)

    @classmethod
    def of(cls, left: float, right: float, t: Array) -> Times:
        rise: Real = np.log(t - left) if left > -math.inf else 0
        fall: Real = np.log(right - t) if right < math.inf else 0
        return cls(left, right, np.log((t - left) / (right - t)) if math.isfinite(right - left) else rise - fall)

    def t(self) -> Real:
        return np.where(self.rise <= self.fall, self.left + np.exp(self.rise), self.right - np.exp(self.fall))

    def log_above(self, end: float) -> Real:
        """ln(t - end), for an end at or under this piece."""
        return self.rise if end >= self.left else np.logaddexp(math.log(self.left - end), self.rise)

    def log_below(self, end: float) -> Real:
        """ln(end - t), for an end at or over this piece."""
        return self.fall if end <= self.right else np.logaddexp(math.log(end - self.right), self.fall)

    def log_speed(self) -> Real:
        """ln dt/dy."""
        if math.isfinite(self.right - self.left):
            return self.rise + self.fall - math.log(self.right - self.left)
        return self.rise if self.right == math.inf else self.fall

    def middle(self) -> float:
        return (self.left + self.right) / 2


def log_pdf_of(log_cumhazard: Real, log_hazard: Real) -> Real:
    log_pdf = log_hazard - np.exp(log_cumhazard)
    if not math.isnan(np.vdot(log_pdf, log_pdf)):  # the quickest way to see that nothing was inf - inf
        return log_pdf
    return np.fmax(log_pdf, np.where(log_cumhazard > 700, -np.inf, np.nan))


def nowhere() -> Array:
    return np.empty(0)


def all_places(parts: Sequence[FrozenLaw]) -> Places:
    return lambda: np.concatenate([law.places() for law in parts])


class FrozenLaw(ABC):
    """`breaks` are the ends of the support and the kinks between; `inside` gives (ln H, ln h) within them.

    No integral or table may step over the times that `places` gives.
    """

    def __init__(
        self,
        inside: Callable[[Times], Logs],
        breaks: Sequence[float] = (0.0, math.inf),
        total: float = 1.0,
        places: Places = nowhere,
    ) -> None:
        self.inside, self.breaks, self.total, self.places = inside, tuple(breaks), total, places
        if breaks[0] < 0 < breaks[-1]:
            self.breaks = tuple(sorted({0.0, *breaks}))
        self.on_half_line = self.breaks == (0, math.inf)

    def pieces(self) -> list[tuple[float, float]]:
        return list(itertools.pairwise(self.breaks))

    def log_pdf(self, times: Times) -> Real:
        return log_pdf_of(*self.inside(times))

    def moment(self, order: float, scale: Real = 1.0) -> Real:
        log_moment = self.log_moment(order)
        result = np.exp(log_moment) * np.power(scale, order)
        return np.where((result > 0) & (result < np.inf), result, np.exp(log_moment + order * np.log(scale)))

    @abstractmethod
    def log_moment(self, order: float) -> float:
        """ln E T^order, counting only T > 0."""

    @abstractmethod
    def variance(self) -> float: ...

    @abstractmethod
    def log_mrl(self, times: Times) -> Real: ...


def logs_beside(law: FrozenLaw, times: Times) -> Logs:
    """(ln H, ln h) on a piece, which may lie outside the support but holds no break."""
    if law.breaks[0] <= times.middle() <= law.breaks[-1]:
        return law.inside(times)
    outside = np.full(times.y.shape, math.copysign(math.inf, times.middle() - law.breaks[0]))
    return outside, outside


def coordinate(times: Times, left: float, right: float) -> Real:
    """The y of these times within a piece that contains theirs."""
    if (left, right) == (times.left, times.right):
        return times.y
    return (times.log_above(left) if left > -math.inf else 0) - (times.log_below(right) if right < math.inf else 0)


def limit_at_end(function: Callable[[Times], Real], piece: tuple[float, float], side: int) -> float:
    """The limit of a logarithm at one end of a piece: where it first settles, or else where it is heading."""
    for powers in (np.arange(5.0, 12), np.arange(10.0, 33)):
        y = side * 2**powers
        values = function(Times(*piece, y))
        known = values[: np.append(np.isnan(values), True).argmax()]
        if len(finite := np.flatnonzero(np.isfinite(known))) > 1:
            known = known[: finite[-1] + 1]  # what has overflowed after these says nothing of the limit
        if len(known) < 2:
            return float(values[0]) if math.isinf(values[0]) else math.nan
        is_level = (known[1:] == known[:-1]) | (np.abs(np.diff(known)) < 32 * EPSILON * np.abs(y[: len(known) - 1]))
        if is_level[-1]:  # a law may be so narrow that it only seems to have settled before this
            return float(known[len(is_level) - np.append(~is_level[::-1], True).argmax()])
        if len(known) < len(values):
            break
    return math.copysign(math.inf, known[-1] - known[-2])


def at_left_end(solution: Callable[[Array], Array]) -> float:
    """A logarithm at y = -inf. A law with a very small shape has mass even beyond the ordinary reach."""
    for reach in (REACH, FAR_REACH):
        outer, inner = solution(np.array([-reach, -reach / 2])).tolist()
        if not abs(outer - inner) > 1e-12 * max(1, abs(outer)) or abs(outer) > LAST_FLOAT:
            return float(outer)
    return math.nan


def across(law: FrozenLaw, function: Callable[[Times], Real], t: Array, before: Real, after: float) -> Array:
    """Evaluate at any times: piece by piece, by its limit at a break, and as given outside the support."""
    result = np.where(t < law.breaks[0], before, np.where(t > law.breaks[-1], after, np.nan))
    for left, right in law.pieces():
        within = (t > left) & (t < right)
        if within.any():
            result[within] = function(Times.of(left, right, t[within]))
        if (t == left).any():
            result[t == left] = limit_at_end(function, (left, right), -1)
    if (t == right).any():
        result[t == right] = limit_at_end(function, (left, right), 1)
    return result


def logs_within(law: FrozenLaw, t: Array) -> Logs:
    """(ln H, ln h) at any times; nan at a break, and outside the support."""
    log_cumhazard, log_hazard = np.full((2, len(t)), np.nan)
    for left, right in law.pieces():
        within = (t > left) & (t < right)
        if within.any():
            log_cumhazard[within], log_hazard[within] = law.inside(Times.of(left, right, t[within]))
    return log_cumhazard, log_hazard


def on_piece(law: FrozenLaw, base: str) -> Callable[[Times], Real]:
    """One of the four logarithms that the public functions start from."""
    if base == "pdf":
        return law.log_pdf
    if base == "mrl":
        return law.log_mrl
    return lambda times: law.inside(times)[base == "hazard"]


def log_base(law: FrozenLaw, base: str, t: Array) -> Array:
    """ln of `base` (cumhazard, hazard, pdf or mrl) at any times."""
    low, high = law.breaks[0], law.breaks[-1]
    if base == "cumhazard":
        result = across(law, on_piece(law, base), np.where((t <= low) | (t >= high), np.nan, t), 0, 0)
        return np.where(t <= low, -np.inf, np.where(t >= high, np.log(-np.log1p(-law.total)), result))
    if base == "mrl":
        result = across(law, law.log_mrl, np.where(t <= low, np.nan, t), 0, -np.inf)
        if (t <= low).any():
            mean = at_left_end(lambda y: law.log_mrl(Times(*law.pieces()[0], y)))
            result = np.where(t <= low, np.logaddexp(mean, np.log(low - t)) if low > -math.inf else np.inf, result)
        return result
    return across(law, on_piece(law, base), t, -np.inf, np.inf if base == "hazard" else -np.inf)


# Each public function of time: the logarithm it starts from, that one's power of time, and the last step.
RECIPES: dict[str, tuple[str, int, Callable[[Real], Real]]] = {
    "pdf": ("pdf", -1, np.exp),
    "logpdf": ("pdf", -1, np.asarray),
    "cdf": ("cumhazard", 0, lambda w: -np.expm1(-np.exp(w))),
    "logcdf": ("cumhazard", 0, log_cdf_of),
    "sf": ("cumhazard", 0, lambda w: np.exp(-np.exp(w))),
    "logsf": ("cumhazard", 0, lambda w: 0 - np.exp(w)),
    "hazard": ("hazard", -1, np.exp),
    "loghazard": ("hazard", -1, np.asarray),  # for the hazard's gradient
    "cumhazard": ("cumhazard", 0, np.exp),
    "mrl": ("mrl", 1, np.exp),
}
