"""A power descendant from its parent, quickly, for many sets of parameters at once.

With y = ln t, k = 1/xi and E a unit exponential, the descendant's ln T is the parent's less xi·E. So its density in y,
its survival function and its cdf are each the parent's own curve f, smoothed to the right:

    M(y) = E f(y + xi·E) = k·e^(ky) ∫ f(x)·e^(-kx) dx,  from y to infinity.

M is tabulated on a grid by one cumulative sum, and interpolated at the data, so its cost hardly depends on the number
of rows. Arrays have the axes (sets, chains, points). The sets of one chain lie close together and share a grid, which
keeps the differences between them smooth.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from numeric.lifedata.data import Flags, Floats

LogCurve = Callable[[Floats], Floats]  # y -> ln f(y)

FLOOR = -1e12  # stands for ln 0, so that differences stay finite
_UNDERFLOW, _DIGITS = -700.0, 45.0  # a sum that is e^45 times the least float has lost nothing to underflow
_TAIL = 30.0  # the grid runs this many spreads past the data; a tail beyond is taken to be a power of t
_WIDEST = 20.0  # in ln t: a larger xi cannot take the grid past the largest float
_MOST_BEND = 3.0  # a panel of the pilot grid that bends by more is unresolved, and by how much is no guide
_RESOLVED = 1.0  # a pilot with a panel that needs more has met a sharp edge, and its own result is the next pilot
MOST_LOOKS = 5  # each comes about ten times closer to such an edge
BASE_WITHIN, BASE_BEYOND = 0.6, 0.1  # panels that a straight stretch still gets, beside 1 where the parent bends
_SERIES = 0.03  # below this rise the mean of s(1 - s) cancels, and two terms of its series reach 1e-10
_LAGUERRE_NODES, _LAGUERRE_WEIGHTS = np.polynomial.laguerre.laggauss(4)


@dataclass(frozen=True)
class Span:
    """For each chain, as a column: the least and greatest log time in the data, and the spread of the failures."""

    low: Floats
    high: Floats
    spread: Floats


def adapted_grid(log_density: LogCurve, xi: Floats, span: Span, panels: int, finest: float) -> Floats:
    """The edges of panels that share the error about equally, from a look at the parent on a pilot grid.

    A parent that is much narrower than the data lies near the longest life. So the pilot's steps grow geometrically
    from there, starting at about `finest` spreads.
    """
    unit = finest * span.spread
    start = np.arcsinh(np.minimum(span.low - span.high, -span.spread) / unit)
    end = np.arcsinh(tail_length(xi, span) / unit)
    pilot = unit * np.sinh(start + (end - start) * evenly(2 * panels))
    for _ in range(MOST_LOOKS):
        logs, is_beyond = np.fmax(log_density(span.high + pilot), FLOOR), pilot[:, 1:] > 0
        need, is_resolved = need_of_panels(logs, steps(pilot), logs - pilot / xi, is_beyond)
        need += steps(np.arcsinh(pilot / unit)) * np.where(is_beyond, BASE_BEYOND, BASE_WITHIN)
        pilot = equal_shares(pilot, need, 2 * panels)
        if is_resolved:
            break
    return np.asarray(span.high + pilot[:, ::2])


def tail_length(xi: Floats, span: Span) -> Floats:
    """How far past the data a grid runs, in ln t."""
    return np.asarray(_TAIL * np.fmin(np.fmax(span.spread, xi), _WIDEST))


def need_of_panels(logs: Floats, widths: Floats, integrand: Floats, is_beyond: Flags) -> tuple[Floats, bool]:
    """How many panels each step of a pilot deserves, and whether it saw all that matters.

    `logs` is ln f at its edges, `integrand` the log of what is summed there, and `is_beyond` marks the steps that end
    past the data.
    """
    turns = np.zeros_like(logs)
    turns[:, 1:-1] = np.abs(steps(steps(logs) / widths)) / 2
    bend = np.sqrt((turns[:, 1:] + turns[:, :-1]) * widths)

    # A panel matters as far as it adds to the integral from some observation onwards.
    heights = np.maximum(integrand[:, 1:], integrand[:, :-1])
    highest_ahead = np.maximum.accumulate(heights[:, ::-1], axis=1)[:, ::-1]
    highest_beyond = np.where(is_beyond, heights, -np.inf).max(axis=1, keepdims=True)
    matters = np.exp((heights - np.maximum(highest_ahead, highest_beyond)) / 4)  # the error goes as width^4

    need = np.fmax(np.minimum(bend, _MOST_BEND) * matters, 0)
    return need, bool(need.max() < _RESOLVED)


def equal_shares(edges: Floats, need: Floats, panels: int) -> Floats:
    shares = np.zeros_like(edges)
    np.cumsum(need, axis=1, out=shares[:, 1:])
    apart = _apart(len(edges))
    return np.interp(evenly(panels) + apart, (shares / shares[:, -1:] + apart).ravel(), edges.ravel())


class Table:
    """ln M on a grid, and between its edges."""

    def __init__(self, curve: LogCurve, xi: Floats, edges: Floats, origin: Floats) -> None:
        self.edges, self.widths = edges, steps(edges)
        panels = self.widths.shape[-1]
        logs = np.fmax(curve(np.concatenate([edges, edges[:, :-1] + self.widths / 2], axis=1)), FLOOR)
        at_edges, at_middles = logs[..., : panels + 1], logs[..., panels + 1 :]
        decay = self.widths / xi
        tilt = (edges - origin) / xi  # from the top of the data, where its rounding error would matter most

        rise = steps(at_edges)
        pieces = at_edges - tilt
        bend = 4 * (at_middles - at_edges[..., :-1]) - 2 * rise
        pieces[..., :-1] += log_panel_integral(rise - decay, bend, decay)
        pieces[..., -1] -= np.log1p(np.maximum(-rise[..., -1] / decay[..., -1], 0))
        self.cubics = Cubics(log_sums_from_right(pieces) + tilt, at_edges, decay)

    def __call__(self, y: Floats) -> Floats:
        panel = panels_of(y, self.edges)
        along = (y - self.edges[:, :-1].take(panel)) / self.widths.take(panel)
        return self.cubics(self.cubics.places(panel), along)


class Cubics:
    """ln M on each panel, as the cubic in y with the slopes that M' = k·(M - f) gives. `decay` is k times its width."""

    def __init__(self, table: Floats, curve: Floats, decay: Floats) -> None:
        # Where the grid cannot follow the curve, limits on the slopes keep the cubic from overshooting.
        slopes = -np.expm1(curve - table)
        self.start, self.rise = np.ascontiguousarray(table[..., :-1]), steps(table)
        most = 1 + np.abs(self.rise)
        self.early = np.minimum(np.maximum(decay * slopes[..., :-1] - self.rise, -most), most)
        self.late = np.minimum(np.maximum(self.rise - decay * slopes[..., 1:], -most), most)

    def places(self, panel: np.ndarray) -> np.ndarray:
        """From indices into the panels of all chains, to those into the panels of all sets."""
        return np.asarray(panel + self.start[0].size * np.arange(len(self.start))[:, None, None])

    def __call__(self, place: np.ndarray, along: Floats) -> Floats:
        rest = 1 - along
        curved = self.early.take(place) * (along * rest * rest) + self.late.take(place) * (along * along * rest)
        return np.asarray(self.start.take(place) + self.rise.take(place) * along + curved)


def panels_of(points: Floats, edges: Floats) -> np.ndarray:
    """Indices into the panels of all chains, found by one search with each chain moved clear of the last."""
    first, last = edges[:, :1], edges[:, -1:]
    shift = _apart(len(first)) * (last - first).max() - first
    inside = np.fmin(np.fmax(points, first), last)
    starts = (edges[:, :-1] + shift).ravel()
    return np.asarray(starts.searchsorted(inside + shift, side="right") - 1)


def near_parent(curve: LogCurve, xi: Floats, y: Floats) -> Floats:
    """ln M by Gauss-Laguerre quadrature, for an xi far below the parent's spread. It is exact as xi goes to 0."""
    logs = [curve(y + xi * node) for node in _LAGUERRE_NODES]
    first = np.fmax(logs[0], FLOOR)
    excess = sum(weight * np.expm1(log - first) for weight, log in zip(_LAGUERRE_WEIGHTS, logs, strict=True))
    return np.asarray(first + np.log1p(excess))


def log_sums_from_right(logs: Floats) -> Floats:
    """Plain sums are several times quicker than those in logarithms, which are kept for a tail that underflows."""
    backwards = logs[..., ::-1]
    top = backwards.max(axis=-1, keepdims=True)
    sums = np.log(np.exp(np.maximum(backwards - top, _UNDERFLOW)).cumsum(axis=-1))
    tail = np.count_nonzero((sums < _UNDERFLOW + _DIGITS).any(axis=(0, 1)))
    sums += top
    sums[..., :tail] = np.logaddexp.accumulate(backwards[..., :tail], axis=-1)
    return np.asarray(sums[..., ::-1])


def log_panel_integral(rise: Floats, bend: Floats, factor: Floats) -> Floats:
    """ln of `factor` times the integral of exp(rise·s + bend·s·(1 - s)) over (0, 1), to first order in the bend.

    It is exact in the rise, so neither a steep tail nor a large k needs narrow panels.
    """
    size = np.maximum(np.abs(rise), 1e-100)
    mass = -np.expm1(-size)
    square = size * size
    mean = np.where(size < _SERIES, 1 / 6 - square / 360, (size * (2 / mass - 1) - 2) / square)
    return np.asarray(np.maximum(rise, 0) + np.log(factor * mass / size) + bend * mean)


def steps(values: Floats) -> Floats:
    """np.diff along the last axis, without its overhead."""
    return values[..., 1:] - values[..., :-1]


@cache
def evenly(panels: int) -> Floats:
    return np.linspace(0.0, 1.0, panels + 1)


def _apart(chains: int) -> Floats:
    """A column of offsets that keep the chains' unit intervals from touching."""
    return np.arange(0.0, 2 * chains, 2)[:, None]
