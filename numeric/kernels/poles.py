"""Values where the formulas cancel, as (a^F - 1)/(a - 1) does at a = 1, from their values at parameters nearby."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from numeric.kernels.errors import MOST_ERROR, CancellationError
from numeric.kernels.logs import Array, Real

AtSet = Callable[[str, Array, Real, Sequence[float]], Array]  # (task, x, scale, parameters) -> values
Bounds = Sequence[Sequence[float]]

# Each spacing of the nodes, and their number. The first serves a formula that fails only at the pole itself.
POLE_STENCILS = ((2.0**-50, 2), (1e-4, 5), (2e-3, 7), (2e-2, 9))
BESIDE_ZERO = 1e-100  # the least spacing, where the parameter has no size to scale it by
SMOOTH_BODY = 1e-5  # the most error with which the cdf of a law that has a limit is interpolated
BODY_LEVELS = np.array([0.05, 0.5, 0.95])
SETTLED = 1e-12  # with every error under this, no more nodes are tried


def stencils(values: Sequence[float], bounds: Bounds) -> Iterator[tuple[int, Array]]:
    """A parameter's place, and nodes for it within its range, nearest first."""
    for stage, (spacing, count) in enumerate(POLE_STENCILS):
        for place, (value, (low, high)) in enumerate(zip(values, bounds, strict=True)):
            steps = [spacing * abs(value) or BESIDE_ZERO] if value or not stage else []
            if stage and abs(value) < spacing / 2:  # the pole may be at 0
                steps.append(spacing)
            for step in steps:
                nodes = value + step * np.outer(np.arange(1, count + 1), (1, -1)).ravel()
                nodes = nodes[(low <= nodes) & (nodes <= high)][:count]
                if len(nodes) == count:
                    yield place, nodes


def polynomial_at_zero(offsets: Array, rows: Array) -> Real:
    """The value at 0 of the polynomial through these rows, by Lagrange's formula."""
    weights = [math.prod(other / (other - one) for other in offsets if other != one) for one in offsets]
    return rows[0] + np.dot(weights, rows - rows[0])


def interpolated(offsets: Array, rows: Array) -> tuple[Array, Array]:
    """The values at offset 0, and their errors: the change that the last node makes.

    Values of one sign go by their logarithms, which vary slowly even far in a tail.
    """
    one_sign = (rows > 0).all(axis=0) | (rows < 0).all(axis=0)
    smooth = np.where(one_sign, np.log(rows / rows[0]), rows)
    found = polynomial_at_zero(offsets, smooth)
    error = np.abs(found - polynomial_at_zero(offsets[:-1], smooth[:-1]))
    crossing_size = np.maximum(np.abs(found), (rows < 0).any(axis=0))  # near 0, a logarithm's error is absolute
    error /= np.where(one_sign, np.maximum(1, np.abs(np.log(np.abs(rows[0])))), crossing_size)
    constant = (rows == rows[0]).all(axis=0) | np.isnan(rows).all(axis=0)
    values = np.where(constant, rows[0], np.where(one_sign, rows[0] * np.exp(found), found))
    return values, np.where(constant, 0, np.nan_to_num(error, nan=np.inf))


def from_beside(evaluate: AtSet, task: str, x: Array, scale: Real, values: Sequence[float], bounds: Bounds) -> Real:
    """The same as `evaluate`, interpolated in whichever parameter ends the cancellation; None if that cannot be done.

    The cdf in the law's body must be smooth in that parameter too. As a spread shrinks to 0 it is not, though the
    values at a time near the centre stand still.
    """
    best, least = np.array(np.nan), np.array(np.inf)
    for place, nodes in stencils(values, bounds):
        sets = [[*values[:place], node, *values[place + 1 :]] for node in nodes.tolist()]
        offsets = nodes - values[place]
        try:
            rows = [evaluate(task, x, scale, one) for one in sets]
            body = evaluate("ppf", BODY_LEVELS, 1.0, sets[0])
            _, roughness = interpolated(offsets, np.array([evaluate("cdf", body, 1.0, one) for one in sets]))
        except (CancellationError, ValueError):
            continue
        if roughness.max() > SMOOTH_BODY or np.isinf(body).any():
            continue
        found, error = interpolated(offsets, np.array(rows))
        best, least = np.where(error < least, found, best), np.minimum(error, least)
        if (least < SETTLED).all():
            break
    return best if (least < MOST_ERROR / 4).all() else None
