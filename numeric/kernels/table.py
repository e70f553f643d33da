"""Speed for large arrays: fit a smooth function with polynomials where the points lie, and evaluate those instead."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev

from numeric.kernels.logs import EPSILON, Array

DEGREE = 6  # each degree costs a pass over the points; fewer need so many cells that they leave the cache
CELL_NODES = (1 - np.cos(np.linspace(0, np.pi, DEGREE + 3))) / 2
CELL_SERIES = np.linalg.inv(chebyshev.chebvander(2 * CELL_NODES - 1, DEGREE + 2)).T
CELL_POWERS = np.array(
    [np.pad(Chebyshev.basis(n, [0, 1]).convert(kind=Polynomial).coef, (0, DEGREE - n)) for n in range(DEGREE + 1)]
)


def fit_cells(function: Callable[[Array], Array], starts: Array, widths: Array) -> tuple[Array, Array]:
    """Each cell's coefficients in powers of the position within it, and its error as a multiple of the tolerance."""
    values = function((starts[:, None] + widths[:, None] * CELL_NODES).ravel()).reshape(len(starts), -1)
    series = (values - values[:, :1]) @ CELL_SERIES
    tolerance = 2e-14 * np.maximum(1, np.abs(values).min(axis=1)) + EPSILON * np.abs(starts)
    powers = series[:, : DEGREE + 1] @ CELL_POWERS
    powers[:, 0] += values[:, 0]
    return powers, np.abs(series[:, DEGREE + 1 :]).sum(axis=1) / tolerance


def tabulate(function: Callable[[Array], Array], sample: Array, weight: float) -> Callable[[Array], Array]:
    """A fast stand-in for `function` near a sample of its arguments, each of which stands for `weight` points.

    Each unit of the axis is cut into as many equal cells as its accuracy needs and its points repay. The stand-in gives
    nan wherever it would not be accurate, and overwrites its argument.
    """
    units = np.floor(sample[np.abs(sample) < 1500])
    first = units.min(initial=1500) - 1
    points = np.bincount((units - first).astype(np.intp), minlength=1) * weight
    points = np.append(points, 0)  # so there is an empty unit at each end, for all that lies beyond
    cells, offsets = np.ones(len(points)), np.zeros(len(points))
    blocks = [np.full((1, DEGREE + 1), np.nan)]
    todo = np.flatnonzero(points >= 2 * len(CELL_NODES))
    for _ in range(3):
        if not len(todo):
            break
        counts = cells[todo].astype(np.intp)
        begins, widths = np.cumsum(counts) - counts, np.repeat(1 / counts, counts)
        starts = np.repeat(first + todo, counts) + (np.arange(counts.sum()) - np.repeat(begins, counts)) * widths
        powers, error = fit_cells(function, starts, widths)
        powers[~(error <= 1)] = np.nan
        offsets[todo] = sum(map(len, blocks)) + begins
        blocks.append(powers)
        worst = np.maximum.reduceat(np.where(np.isfinite(error), error, 1e6), begins)
        wanted = counts * 2 ** np.ceil(np.log2(1.2 * worst ** (1 / (DEGREE + 1))))
        wanted = np.minimum(wanted, 2 ** np.floor(np.log2(np.minimum(1024, points[todo] / (2 * len(CELL_NODES))))))
        again = (worst > 1) & (wanted > counts)
        todo = todo[again]
        if len(blocks) < 4:
            cells[todo] = wanted[again]
    columns = np.concatenate(blocks).T[::-1].copy()

    def evaluate(y: Array) -> Array:
        whole = np.floor(y)
        y -= whole
        whole -= first
        index = whole.astype(np.intp)  # nan and inf become some index, and their position stays nan
        y *= cells.take(index, mode="clip")
        np.floor(y, out=whole)
        y -= whole
        whole += offsets.take(index, mode="clip")
        index = whole.astype(np.intp)
        result: Array = columns[0].take(index, mode="clip")
        for column in columns[1:]:
            result *= y
            result += column.take(index, mode="clip", out=whole)
        return result

    return evaluate
