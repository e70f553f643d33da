"""One integral for each of many points at once, each on panels of its own."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from numeric.kernels.dual import ByName, Dual, value_of
from numeric.kernels.logs import Array, Real

LogFormula = Callable[[Real], Real]
LogIntegrand = Callable[[Real, Real], Real]  # (y, s) -> its logarithm. The leading axes of s run over nodes.
LogHeight = Callable[[Array], Array]

# Lobatto's 32 nodes on [0, 1]. They include the ends, so that nothing can hide between two panels.
LOBATTO_NODES = (1 + np.concatenate([[-1], legendre.Legendre.basis(31).deriv().roots().real, [1]])) / 2
TO_LEGENDRE = np.linalg.inv(legendre.legvander(2 * LOBATTO_NODES - 1, 31))
LOBATTO_WEIGHTS = TO_LEGENDRE[0]
# From values at the nodes to their area, their first moment, and two pairs of coefficients whose fall shows the error.
LOBATTO_ROWS = np.array([LOBATTO_WEIGHTS, LOBATTO_WEIGHTS * LOBATTO_NODES, *TO_LEGENDRE[[22, 23, 30, 31]]])
SCAN = 4.0 ** np.arange(-12, 8)  # where an integrand is first looked at: it must fall off somewhere in between
FINER_SCAN = 4.0 ** (np.arange(1, 9) / 8)
LARGEST = np.finfo(float).max
CUT_OFF = 33.0  # an integrand that is e^33 under its peak adds 5e-15
QUADRATURE_TOLERANCE = 1e-13
LAST_PANEL = 0.4  # of what lies past the peak: the narrower part, since a light tail ends in a cliff
NODES_AT_ONCE = 15_000  # larger temporaries leave the cache, and each is fetched anew from the operating system
MOST_HALVINGS = 30  # a point that needs more is left to the integrator for one set
FEW_POINTS = 256  # with no more, Python costs as much as the arithmetic, so all may as well wait for the hardest
MOST_STRAGGLERS = 0.3  # of more points: so small a share is quicker to begin again alone than for the rest to wait


class Stretches(NamedTuple):
    """The panels of every point. The first axis runs over panels."""

    start: Array
    width: Array
    centre: Array  # of the integrand's mass
    log_area: Array
    log_error: Array


def along_first_axis(values: Real, like: Array) -> Array:
    return np.asarray(values).reshape(-1, *[1] * np.ndim(like))


def extent(log_height: LogHeight, like: Array) -> tuple[Array, Array]:
    """About where most of the integral lies, and where it is over (nan if nowhere)."""
    nodes = along_first_axis(SCAN, like)
    shares = np.fmax(log_height(nodes) + np.log(nodes), -np.inf)
    floor = shares.max(axis=0) - CUT_OFF
    last_alive = np.where(shares >= floor, nodes, 0).max(axis=0)
    finer = last_alive * along_first_axis(FINER_SCAN, last_alive)
    alive = log_height(finer[:-1]) + np.log(finer[:-1]) >= floor
    end = np.where(alive, finer[1:], finer[0]).max(axis=0)
    return SCAN[shares.argmax(axis=0)], np.where((last_alive < SCAN[-1]) & (shares[-1] <= shares[-2]), end, np.nan)


def node_slices(start: Array) -> list[slice]:
    rows = max(1, NODES_AT_ONCE // start.size)
    return [slice(first, first + rows) for first in range(0, len(LOBATTO_NODES), rows)]


def nodes_within(start: Array, width: Array, which: slice) -> Array:
    return start + width * along_first_axis(LOBATTO_NODES[which], start)


def integrated(log_height: LogHeight, start: Array, width: Array) -> Stretches:
    heights = np.empty((len(LOBATTO_NODES), *start.shape))
    for some in node_slices(start):
        heights[some] = log_height(nodes_within(start, width, some))
    top = np.maximum(heights.max(axis=0), -LARGEST)  # a panel may be empty
    heights -= top
    np.exp(heights, out=heights)
    sums = LOBATTO_ROWS @ heights.reshape(len(LOBATTO_NODES), -1)
    area, moment, *coefficients = np.abs(sums).reshape(-1, *start.shape) * width
    earlier, last = sum(coefficients[:2]), sum(coefficients[2:])
    # The rule is exact to degree 61. If the coefficients fall at all, trust them to go on for half of the way there.
    error = last * np.fmin(last / earlier, 1) ** 2
    return Stretches(start, width, start + width * moment / area, top + np.log(area), top + np.log(error))


def summed(panels: Stretches) -> tuple[Array, Array]:
    """ln of the whole area, and its relative error."""
    top = panels.log_area.max(axis=0)
    area = np.exp(panels.log_area - top).sum(axis=0)
    return top + np.log(area), np.exp(panels.log_error - top).sum(axis=0) / area


def subdivided(log_height: LogHeight, like: Array, may_straggle: bool) -> tuple[Stretches, Array, Array]:
    """Every point halves its own worst panel, in step with the others. It gives the panels, and them `summed`."""
    peak, end = extent(log_height, like)
    past_peak = np.minimum(4 * peak, end / 2)  # the next node of the scan
    edges = np.array([0 * end, past_peak, end - LAST_PANEL * (end - past_peak), end])
    panels = integrated(log_height, edges[:-1], np.diff(edges, axis=0))
    points = np.indices(end.shape, sparse=True)
    stragglers = MOST_STRAGGLERS * end.size if may_straggle and end.size > FEW_POINTS else 0
    for halvings in range(MOST_HALVINGS + 1):
        log_area, error = summed(panels)
        # Far in a tail the integrand is no more exact than its large logarithm.
        unfinished = error > QUADRATURE_TOLERANCE * np.maximum(1, np.abs(log_area))
        if unfinished.sum() <= stragglers or halvings == MOST_HALVINGS:
            break
        worst = (panels.log_error.argmax(axis=0), *points)
        start, half = panels.start[worst], panels.width[worst] / 2
        halves = integrated(log_height, np.array([start, start + half]), np.array([half, half]))
        for column, (first_half, _) in zip(panels, halves, strict=True):
            column[worst] = first_half
        panels = Stretches(*(np.concatenate([old, new[1:]]) for old, new in zip(panels, halves, strict=True)))
    return panels, log_area, error


def log_integral(log_integrand: LogIntegrand, y: Real) -> Real:
    """ln of the integral over s > 0. Its derivatives are the means of the logarithm's, under the integrand."""
    probe = log_integrand(value_of(y), np.ones(()))
    bare = Dual(value_of(y)) if isinstance(probe, Dual) else value_of(y)  # it strips the parameters of their partials
    may_straggle = isinstance(y, Dual) and y.error is not None
    panels, value, error = subdivided(lambda s: value_of(log_integrand(bare, s)), value_of(probe), may_straggle)
    if not isinstance(y, Dual) or y.partials is None:
        return Dual(value) if isinstance(y, Dual) else value
    # The rounding error of a mean is that of a typical term.
    heaviest = (panels.log_area.argmax(axis=0), *np.indices(value.shape, sparse=True))
    typical = log_integrand(y, panels.centre[heaviest])
    totals: ByName = {}
    mass, weights = 0.0, along_first_axis(LOBATTO_WEIGHTS, panels.start)
    for some in node_slices(panels.start) if typical.partials else ():
        at_nodes = log_integrand(Dual(y.value, y.partials), nodes_within(panels.start, panels.width, some))
        shares = np.exp(at_nodes.value - value) * panels.width * weights[some]
        mass += shares.sum(axis=(0, 1))
        for name, partial in at_nodes.partials.items():
            totals[name] = totals.get(name, 0) + (shares * partial).sum(axis=(0, 1), where=shares != 0)
    partials = {name: total / mass for name, total in totals.items()}
    if typical.error is None:
        return Dual(value, partials)
    return Dual(value, partials, typical.error + error, typical.gross)


def log_integral_over_line(log_integrand: LogFormula, origin: Real) -> Real:
    """The same over all y, for an integrand whose mass is not far from the origin."""
    left = log_integral(lambda y, s: log_integrand(y - s), origin)
    right = log_integral(lambda y, s: log_integrand(y + s), origin)
    return np.logaddexp(left, right)
