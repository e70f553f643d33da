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

from numeric.lifedata.data import Floats

LogCurve = Callable[[Floats], Floats]  # y -> ln f(y)

_FLOOR = -1e12  # stands for ln 0, so that differences stay finite
_UNDERFLOW, _DIGITS = -700.0, 45.0  # a sum that is e^45 times the least float has lost nothing to underflow
_TAIL = 30.0  # the grid runs this many spreads past the data; a tail beyond is taken to be a power of t
_WIDEST = 20.0  # in ln t: a larger xi cannot take the grid past the largest float
_MOST_BEND = 3.0  # a panel of the pilot grid that bends by more is unresolved, and by how much is no guide
_RESOLVED = 1.0  # a pilot with a panel that needs more has met a sharp edge, and its own result is the next pilot
_MOST_LOOKS = 5  # each comes about ten times closer to such an edge
_BASE_WITHIN, _BASE_BEYOND = 0.6, 0.1  # panels that a straight stretch still gets, beside 1 where the parent bends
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
    end = np.arcsinh(_TAIL * np.fmin(np.fmax(span.spread, xi), _WIDEST) / unit)
    pilot = unit * np.sinh(start + (end - start) * _evenly(2 * panels))
    for _ in range(_MOST_LOOKS):
        need, is_resolved = _need_of_panels(log_density(span.high + pilot), pilot, xi)
        need += _steps(np.arcsinh(pilot / unit)) * np.where(pilot[:, 1:] > 0, _BASE_BEYOND, _BASE_WITHIN)
        pilot = _equal_shares(pilot, need, 2 * panels)
        if is_resolved:
            break
    return np.asarray(span.high + pilot[:, ::2])


def _need_of_panels(logs: Floats, pilot: Floats, xi: Floats) -> tuple[Floats, bool]:
    """How many panels each step of the pilot deserves, and whether it saw all that matters."""
    logs, widths = np.fmax(logs, _FLOOR), _steps(pilot)
    turns = np.zeros_like(pilot)
    turns[:, 1:-1] = np.abs(_steps(_steps(logs) / widths)) / 2
    bend = np.sqrt((turns[:, 1:] + turns[:, :-1]) * widths)

    # A panel matters as far as it adds to the integral from some observation onwards.
    integrand = logs - pilot / xi
    heights = np.maximum(integrand[:, 1:], integrand[:, :-1])
    highest_ahead = np.maximum.accumulate(heights[:, ::-1], axis=1)[:, ::-1]
    highest_beyond = np.where(pilot[:, 1:] > 0, heights, -np.inf).max(axis=1, keepdims=True)
    matters = np.exp((heights - np.maximum(highest_ahead, highest_beyond)) / 4)  # the error goes as width^4

    need = np.fmax(np.minimum(bend, _MOST_BEND) * matters, 0)
    return need, bool(need.max() < _RESOLVED)


def _equal_shares(edges: Floats, need: Floats, panels: int) -> Floats:
    shares = np.zeros_like(edges)
    np.cumsum(need, axis=1, out=shares[:, 1:])
    apart = _apart(len(edges))
    return np.interp(_evenly(panels) + apart, (shares / shares[:, -1:] + apart).ravel(), edges.ravel())


class Table:
    """ln M on a grid, and between its edges as a cubic with the slopes that M' = k·(M - f) gives."""

    def __init__(self, curve: LogCurve, xi: Floats, edges: Floats, origin: Floats) -> None:
        self.edges, self.widths = edges, _steps(edges)
        panels = self.widths.shape[-1]
        logs = np.fmax(curve(np.concatenate([edges, edges[:, :-1] + self.widths / 2], axis=1)), _FLOOR)
        at_edges, at_middles = logs[..., : panels + 1], logs[..., panels + 1 :]
        decay = self.widths / xi
        tilt = (edges - origin) / xi  # from the top of the data, where its rounding error would matter most

        rise = _steps(at_edges)
        pieces = at_edges - tilt
        bend = 4 * (at_middles - at_edges[..., :-1]) - 2 * rise
        pieces[..., :-1] += _log_integral(rise - decay, bend, decay)
        pieces[..., -1] -= np.log1p(np.maximum(-rise[..., -1] / decay[..., -1], 0))
        table = _log_sums_from_right(pieces) + tilt

        # Where the grid cannot follow the curve, limits on the slopes keep the cubic from overshooting.
        slopes = -np.expm1(at_edges - table)
        self.start, self.rise = np.ascontiguousarray(table[..., :-1]), _steps(table)
        most = 1 + np.abs(self.rise)
        self.early = np.minimum(np.maximum(decay * slopes[..., :-1] - self.rise, -most), most)
        self.late = np.minimum(np.maximum(self.rise - decay * slopes[..., 1:], -most), most)

    def __call__(self, y: Floats) -> Floats:
        panel = self._panels_of(y)
        along = (y - self.edges[:, :-1].take(panel)) / self.widths.take(panel)
        rest = 1 - along
        place = panel + self.widths.size * np.arange(len(self.start))[:, None, None]
        curved = self.early.take(place) * (along * rest * rest) + self.late.take(place) * (along * along * rest)
        return np.asarray(self.start.take(place) + self.rise.take(place) * along + curved)

    def _panels_of(self, y: Floats) -> np.ndarray:
        """Indices into the panels of all chains, found by one search with each chain moved clear of the last."""
        first, last = self.edges[:, :1], self.edges[:, -1:]
        shift = _apart(len(first)) * (last - first).max() - first
        inside = np.fmin(np.fmax(y, first), last)
        starts = (self.edges[:, :-1] + shift).ravel()
        return np.asarray(starts.searchsorted(inside + shift, side="right") - 1)


def near_parent(curve: LogCurve, xi: Floats, y: Floats) -> Floats:
    """ln M by Gauss-Laguerre quadrature, for an xi far below the parent's spread. It is exact as xi goes to 0."""
    logs = [curve(y + xi * node) for node in _LAGUERRE_NODES]
    first = np.fmax(logs[0], _FLOOR)
    excess = sum(weight * np.expm1(log - first) for weight, log in zip(_LAGUERRE_WEIGHTS, logs, strict=True))
    return np.asarray(first + np.log1p(excess))


def _log_sums_from_right(logs: Floats) -> Floats:
    """Plain sums are several times quicker than those in logarithms, which are kept for a tail that underflows."""
    backwards = logs[..., ::-1]
    top = backwards.max(axis=-1, keepdims=True)
    sums = np.log(np.exp(np.maximum(backwards - top, _UNDERFLOW)).cumsum(axis=-1))
    tail = np.count_nonzero((sums < _UNDERFLOW + _DIGITS).any(axis=(0, 1)))
    sums += top
    sums[..., :tail] = np.logaddexp.accumulate(backwards[..., :tail], axis=-1)
    return np.asarray(sums[..., ::-1])


def _log_integral(rise: Floats, bend: Floats, factor: Floats) -> Floats:
    """ln of `factor` times the integral of exp(rise·s + bend·s·(1 - s)) over (0, 1), to first order in the bend.

    It is exact in the rise, so neither a steep tail nor a large k needs narrow panels.
    """
    size = np.maximum(np.abs(rise), 1e-100)
    mass = -np.expm1(-size)
    square = size * size
    mean = np.where(size < _SERIES, 1 / 6 - square / 360, (size * (2 / mass - 1) - 2) / square)
    return np.asarray(np.maximum(rise, 0) + np.log(factor * mass / size) + bend * mean)


def _steps(values: Floats) -> Floats:
    """np.diff along the last axis, without its overhead."""
    return values[..., 1:] - values[..., :-1]


@cache
def _evenly(panels: int) -> Floats:
    return np.linspace(0.0, 1.0, panels + 1)


def _apart(chains: int) -> Floats:
    """A column of offsets that keep the chains' unit intervals from touching."""
    return np.arange(0.0, 2 * chains, 2)[:, None]
