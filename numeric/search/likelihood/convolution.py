"""A power descendant from its parent, quickly, for many sets of parameters at once.

With y = ln t, k = 1/xi and E a unit exponential, the descendant's ln T is the parent's less xi·E. So its density in y,
its survival function and its cdf are each the parent's own curve f, convolved with an exponential:

    M(y) = E f(y + xi·E) = k·e^(ky) ∫ f(x)·e^(-kx) dx,  from y to infinity.

M is tabulated on a grid by one cumulative sum, and interpolated at the data, so its cost hardly depends on the number
of rows. Arrays have the axes (sets, chains, points). The sets of one chain lie close together and share a grid, which
keeps the differences between them smooth.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from numeric.lifedata.data import Flags, Floats
from numeric.search.likelihood.axes import Axis, Span

LogCurve = Callable[[Floats], Floats]  # ln f, along an axis or at some times

FLOOR = -1e12  # stands for ln 0, so that differences stay finite
_UNDERFLOW, _DIGITS = -700.0, 45.0  # a sum that is e^45 times the least float has lost nothing to underflow
_MOST_BEND = 3.0  # a panel of the pilot grid that bends by more is unresolved, and by how much is no guide
_RESOLVED = 1.0  # a pilot with a panel that needs more has met a sharp edge, and its own result is the next pilot
_MOST_LOOKS = 5  # each comes about ten times closer to such an edge
_BASE_WITHIN, _BASE_BEYOND = 0.6, 0.1  # panels that a straight stretch still gets, beside 1 where the parent bends
_SERIES = 0.03  # below this rise the mean of s(1 - s) cancels, and two terms of its series reach 1e-10
_LAGUERRE_NODES, _LAGUERRE_WEIGHTS = np.polynomial.laguerre.laggauss(4)


class Grid(NamedTuple):
    """For each climb, as a row: the edges of its panels along an axis, their middles in y, and the data's top y."""

    edges: Floats
    middles: Floats
    top: Floats


def adapted_grid(log_density: LogCurve, axis: Axis, xi: Floats, span: Span, panels: int, finest: float) -> Grid:
    """Panels that share the error about equally, from a look at the parent on a pilot grid.

    A parent that is much narrower than the data lies near the longest life. So the pilot's steps grow geometrically
    from there, starting at about `finest` spreads.
    """
    start, top, end, spread = axis.extent(xi, span)
    unit = finest * spread
    first, last = np.arcsinh((start - top) / unit), np.arcsinh((end - top) / unit)
    pilot = top + unit * np.sinh(first + (last - first) * _evenly(2 * panels))
    for _ in range(_MOST_LOOKS):
        logs, is_beyond = np.fmax(log_density(pilot), FLOOR), pilot[:, 1:] > top
        integrand = logs + axis.log_speed(pilot) - (axis.log_time(pilot) - span.high) / xi
        need = _bends(logs, axis.distance(pilot[:, :-1], pilot[:, 1:])) * _importance(integrand, is_beyond)
        base = _steps(np.arcsinh((pilot - top) / unit)) * np.where(is_beyond, _BASE_BEYOND, _BASE_WITHIN)
        pilot = _equal_shares(pilot, np.fmax(need, 0) + base, 2 * panels)
        if not (need > _RESOLVED).any():
            break
    edges = pilot[:, ::2]
    return Grid(edges, axis.halfway(edges[:, :-1], edges[:, 1:]), span.high)


class Table:
    """ln M on a grid. Between its edges it is the cubic in y with the slopes that M' = k·(M - f) gives."""

    def __init__(self, curve: LogCurve, axis: Axis, xi: Floats, grid: Grid) -> None:
        self.axis, self.edges = axis, grid.edges
        starts, count = grid.edges[:, :-1], grid.edges.shape[-1]
        widths = axis.distance(starts, grid.edges[:, 1:])
        logs = np.fmax(curve(np.concatenate([grid.edges, grid.middles], axis=1)), FLOOR)
        at_edges, at_middles = logs[..., :count], logs[..., count:]
        rise, decay = _steps(at_edges), widths / xi
        share = axis.distance(starts, grid.middles) / widths  # a half, but for the sets beside a climb's first
        bend = (at_middles - at_edges[..., :-1] - share * rise) / (share * (1 - share))

        tilt = (axis.log_time(grid.edges) - grid.top) / xi  # from where its rounding error would matter most
        pieces = at_edges - tilt
        pieces[..., :-1] += _log_panel_integral(rise - decay, bend, decay)
        # Past the last edge the integrand is taken to go on falling as it did, along the axis.
        log_speeds = axis.log_speed(grid.edges[:, -2:])
        fall = -(rise[..., -1:] + _steps(log_speeds)) / _steps(grid.edges[:, -2:])
        pieces[..., -1:] -= np.log1p(np.maximum(fall * xi / np.exp(log_speeds[..., -1:]), 0))
        table = log_sums_from_right(pieces) + tilt

        # Where the grid cannot follow the curve, limits on the slopes keep the cubic from overshooting.
        slopes = -np.expm1(at_edges - table)
        self.start, self.rise, self.widths = np.ascontiguousarray(table[..., :-1]), _steps(table), widths
        most = 1 + np.abs(self.rise)
        self.early = np.minimum(np.maximum(decay * slopes[..., :-1] - self.rise, -most), most)
        self.late = np.minimum(np.maximum(self.rise - decay * slopes[..., 1:], -most), most)

    def __call__(self, z: Floats) -> Floats:
        panel = _panels_of(z, self.edges)  # among those of all climbs
        place = panel + self.start[0].size * np.arange(len(self.start))[:, None, None]  # and of all sets
        width = self.widths.take(place if self.widths.ndim == self.start.ndim else panel)
        along = self.axis.distance(self.edges[:, :-1].take(panel), z) / width
        rest = 1 - along
        curved = self.early.take(place) * (along * rest * rest) + self.late.take(place) * (along * along * rest)
        return np.asarray(self.start.take(place) + self.rise.take(place) * along + curved)


def near_parent(curve: LogCurve, xi: Floats, times: Floats) -> Floats:
    """ln M by Gauss-Laguerre quadrature, for an xi far below the parent's spread. It is exact as xi goes to 0."""
    logs = [curve(times * np.exp(xi * node)) for node in _LAGUERRE_NODES]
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


def _bends(logs: Floats, widths: Floats) -> Floats:
    """How many panels each step of a pilot would need, to follow ln f there."""
    turns = np.zeros_like(logs)
    turns[:, 1:-1] = np.abs(_steps(_steps(logs) / widths)) / 2
    return np.minimum(np.sqrt((turns[:, 1:] + turns[:, :-1]) * widths), _MOST_BEND)


def _importance(integrand: Floats, is_beyond: Flags) -> Floats:
    """A step matters as far as it adds to the integral from some observation onwards."""
    heights = np.maximum(integrand[:, 1:], integrand[:, :-1])
    highest_ahead = np.maximum.accumulate(heights[:, ::-1], axis=1)[:, ::-1]
    highest_beyond = np.where(is_beyond, heights, -np.inf).max(axis=1, keepdims=True)
    return np.asarray(np.exp((heights - np.maximum(highest_ahead, highest_beyond)) / 4))  # the error goes as width^4


def _equal_shares(edges: Floats, need: Floats, panels: int) -> Floats:
    shares = np.zeros_like(edges)
    np.cumsum(need, axis=1, out=shares[:, 1:])
    apart = _apart(len(edges))
    return np.interp(_evenly(panels) + apart, (shares / shares[:, -1:] + apart).ravel(), edges.ravel())


def _panels_of(points: Floats, edges: Floats) -> np.ndarray:
    """Indices into the panels of all climbs, found by one search with each climb moved clear of the last."""
    first, last = edges[:, :1], edges[:, -1:]
    shift = _apart(len(first)) * (last - first).max() - first
    inside = np.fmin(np.fmax(points, first), last)
    starts = (edges[:, :-1] + shift).ravel()
    return np.asarray(starts.searchsorted(inside + shift, side="right") - 1)


def _log_panel_integral(rise: Floats, bend: Floats, factor: Floats) -> Floats:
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
