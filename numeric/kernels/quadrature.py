"""One integral for each of many points at once, each on panels of its own."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from numeric.kernels.dual import Dual, value_of
from numeric.kernels.logs import Array, Real

LogIntegrand = Callable[[Real, Real], Real]  # (y, s) -> its logarithm. The leading axes of s run over nodes.

GAUSS_NODES, GAUSS_WEIGHTS = legendre.leggauss(32)
# From values at the nodes to their mean, and to two pairs of Legendre coefficients whose fall shows the error.
GAUSS_ROWS = legendre.legvander(GAUSS_NODES, 31).T[[0, 22, 23, 30, 31]] * GAUSS_WEIGHTS
GAUSS_ROWS *= np.array([[0.5], [22.5], [23.5], [30.5], [31.5]])
SCAN = 4.0 ** np.arange(-12, 8)  # where an integrand is first looked at: it must fall off somewhere in between
FINER_SCAN = 4.0 ** (np.arange(1, 9) / 8)
CUT_OFF = 33.0  # an integrand that is e^33 under its peak adds 5e-15
QUADRATURE_TOLERANCE = 1e-13
MOST_HALVINGS = 24  # a point that needs more is left to the integrator for one set


class Stretches(NamedTuple):
    """The panels of every point. The first axis runs over panels."""

    start: Array
    width: Array
    area: Array
    error: Array


def along_first_axis(values: Real, like: Real) -> Array:
    return np.asarray(values).reshape(-1, *[1] * np.ndim(like))


def picked(values: Array, index: Real) -> Array:
    """For each point, its own entry along the first axis."""
    entries: Array = np.take_along_axis(values, index[None], axis=0)[0]
    return entries


def extent(log_height: Callable[[Array], Array]) -> tuple[Array, Array, Array]:
    """Where most of the integral lies, about how large its logarithm is, and where it is over (nan if nowhere)."""
    nodes = along_first_axis(SCAN, log_height(np.ones(())))
    shares = np.fmax(log_height(nodes) + np.log(nodes), -np.inf)
    top = shares.max(axis=0)
    last = SCAN[len(SCAN) - 1 - (shares > top - CUT_OFF)[::-1].argmax(axis=0)]
    finer = last * along_first_axis(FINER_SCAN, last)
    alive = log_height(finer[:-1]) + np.log(finer[:-1]) > top - CUT_OFF
    end = np.where(alive, finer[1:], finer[0]).max(axis=0)
    return SCAN[shares.argmax(axis=0)], top, np.where(last < SCAN[-1], end, np.nan)


def gauss_points(start: Array, width: Array) -> Array:
    return start + width * along_first_axis((1 + GAUSS_NODES) / 2, start)


def integrated(log_height: Callable[[Array], Array], top: Array, start: Array, width: Array) -> Stretches:
    """These panels, with their areas and errors in units of e^top."""
    heights = np.exp(log_height(gauss_points(start, width)) - top)
    rows = np.abs(GAUSS_ROWS @ heights.reshape(len(GAUSS_NODES), -1)).reshape(-1, *start.shape) * width
    earlier, last = rows[1] + rows[2], rows[3] + rows[4]
    # The rule is exact to degree 63. If the coefficients fall at all, trust them to go on for half of the way there.
    return Stretches(start, width, rows[0], last * np.fmin(last / earlier, 1) ** 2)


def subdivided(log_height: Callable[[Array], Array], peak: Array, top: Array, end: Array) -> Stretches:
    """Every point halves its own worst panel, in step with the others, until all of them are done."""
    middle = np.minimum(4 * peak, end / 2)
    panels = integrated(log_height, top, np.array([0 * end, middle]), np.array([middle, end - middle]))
    for _ in range(MOST_HALVINGS):
        area = panels.area.sum(axis=0)
        # Far in a tail the integrand is no more exact than its large logarithm.
        allowed = QUADRATURE_TOLERANCE * area * np.maximum(1, np.abs(top + np.log(area)))
        if not (panels.error.sum(axis=0) > allowed).any():
            break
        worst = panels.error.argmax(axis=0)
        start, half = picked(panels.start, worst), picked(panels.width, worst) / 2
        halves = integrated(log_height, top, np.array([start, start + half]), np.array([half, half]))
        for old, new in zip(panels, halves, strict=True):
            np.put_along_axis(old, worst[None], new[:1], axis=0)
        panels = Stretches(*(np.concatenate([old, new[1:]]) for old, new in zip(panels, halves, strict=True)))
    return panels


def log_integral(log_integrand: LogIntegrand, y: Real) -> Real:
    """ln of the integral over s > 0. Its derivatives are the means of the logarithm's, under the integrand."""
    bare = Dual(y.value) if isinstance(y, Dual) else y

    def log_height(s: Array) -> Real:
        return value_of(log_integrand(bare, s))

    peak, top, end = extent(log_height)
    panels = subdivided(log_height, peak, top, end)
    area = panels.area.sum(axis=0)
    value = top + np.log(area)
    if not isinstance(y, Dual):
        return value
    if y.partials is None:
        return Dual(value)
    typical = log_integrand(y, peak)  # the rounding error of a mean is that of a typical term
    partials = {}
    if typical.partials:
        at_nodes = log_integrand(Dual(y.value, y.partials), gauss_points(panels.start, panels.width))
        weights = np.exp(at_nodes.value - top) * panels.width * along_first_axis(GAUSS_WEIGHTS / 2, panels.start)
        for name, partial in at_nodes.partials.items():
            partials[name] = np.where(weights == 0, 0, weights * partial).sum(axis=(0, 1)) / area
    if typical.error is None:
        return Dual(value, partials)
    return Dual(value, partials, typical.error + panels.error.sum(axis=0) / area, typical.gross)
