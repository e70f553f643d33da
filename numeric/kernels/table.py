"""Speed for large arrays: fit a smooth function with polynomials where the points lie, and evaluate those instead."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev, polynomial

from numeric.kernels.logs import EPSILON, Array, Real

MANY = 3000  # from here a table repays its making
BLOCK = 16_384  # points at a time through a table, so that the temporaries stay in the cache
DIRECT_BLOCK = 1024  # points at a time without one; each may need a few hundred nodes
SAMPLE = 8192  # this many of the points show where the rest lie
TABLE_REACH = 1500  # the logarithm of a ratio of two floats is within this
TABLE_TOLERANCE = 2e-14  # a fiftieth of the tightest that a module promises
WITNESS_SLACK = 30  # times the tolerance, for a row that is only looked at, so that it seldom adds cells
MOST_CELLS = 1024  # in one unit of the axis
FITTINGS = 3  # the first shows how many cells a unit needs; a third is for when that was a poor guess
DEGREE = 6  # each degree costs a pass over the points; fewer need so many cells that they leave the cache
CELL_NODES = (1 - np.cos(np.linspace(0, np.pi, DEGREE + 3))) / 2
CELL_SERIES = np.linalg.inv(chebyshev.chebvander(2 * CELL_NODES - 1, DEGREE + 2)).T
CELL_POWERS = np.array(
    [np.pad(Chebyshev.basis(n, [0, 1]).convert(kind=Polynomial).coef, (0, DEGREE - n)) for n in range(DEGREE + 1)]
)
POINTS_A_CELL = 2 * len(CELL_NODES)  # with fewer, fitting the cell costs about as much as it saves


def part(values: Real, where: Any) -> Real:
    """Some entries of an array. A scalar stands for all of them."""
    return values[where] if isinstance(values, np.ndarray) else values


def in_blocks(function: Callable[..., Array], *arrays: Real) -> Array:
    if len(arrays[0]) <= DIRECT_BLOCK:
        return function(*arrays)
    blocks = (slice(start, start + DIRECT_BLOCK) for start in range(0, len(arrays[0]), DIRECT_BLOCK))
    return np.concatenate([function(*(part(array, block) for array in arrays)) for block in blocks], axis=-1)


def value_tolerance(rows: Array) -> Real:
    tolerance = TABLE_TOLERANCE * np.maximum(1, np.abs(rows))
    tolerance[1:] *= WITNESS_SLACK
    return tolerance


class Tabled(NamedTuple):
    """A smooth function that gives one row, or several. A cell must also give its values at the `places`.

    Rows that are not `kept` are witnesses: in a function's own integral, a spike between the nodes shows as a step.
    """

    function: Callable[[Array], Array]
    places: Array
    tolerance: Callable[[Array], Array] = value_tolerance  # of each value in the rows
    kept: int | slice = 0


def fit_cells(tabled: Tabled, starts: Array, widths: Array) -> tuple[Array, Array]:
    """Each cell's coefficients in powers of the position within it, and its error as a multiple of the tolerance."""
    nodes, places = starts[:, None] + widths[:, None] * CELL_NODES, tabled.places
    values = in_blocks(tabled.function, nodes.ravel()).reshape(-1, *nodes.shape)
    series = (values - values[..., :1]) @ CELL_SERIES
    tolerance = tabled.tolerance(values).min(axis=2) + EPSILON * np.abs(starts)
    worst = (np.abs(series[..., DEGREE + 1 :]).sum(axis=2) / tolerance).max(axis=0)
    powers = series[..., : DEGREE + 1] @ CELL_POWERS
    powers[..., 0] += values[..., 0]
    if len(places):
        cells = np.maximum(np.searchsorted(starts, places, side="right") - 1, 0)
        positions = (places - starts[cells]) / widths[cells]
        is_held = (positions >= 0) & (positions < 1)
        right = np.atleast_2d(in_blocks(tabled.function, places))[0]
        misses = polynomial.polyval(positions, powers[0, cells].T, tensor=False) - right
        np.maximum.at(worst, cells[is_held], (np.abs(misses) / tolerance[0, cells] / WITNESS_SLACK)[is_held])
    return powers[tabled.kept], worst


def cells_wanted(cells: Real, worst: Array, points: Real) -> Real:
    """The power of 2 that would bring the worst error of a unit's cells under the tolerance, if its points repay it."""
    finer = 1.2 * worst ** (1 / (DEGREE + 1))  # with a fifth to spare
    affordable = np.minimum(MOST_CELLS, points / POINTS_A_CELL)
    return np.minimum(cells * 2 ** np.ceil(np.log2(finer)), 2 ** np.floor(np.log2(affordable)))


def tabulate(tabled: Tabled, sample: Array, weight: float) -> Callable[[Array], Array] | None:
    """A fast stand-in for a function near a sample of its arguments, each of which stands for `weight` points.

    Each unit of the axis is cut into as many equal cells as its accuracy needs and its points repay. The stand-in gives
    nan wherever it would not be accurate, and overwrites its argument. There is none if the points are too scattered.
    """
    units = np.floor(sample[np.abs(sample) < TABLE_REACH])
    first = units.min(initial=TABLE_REACH) - 1
    points = np.bincount((units - first).astype(np.intp), minlength=1) * weight
    points = np.append(points, 0)  # so there is an empty unit at each end, for all that lies beyond
    cells, offsets = np.ones(len(points)), np.zeros(len(points))
    todo = np.flatnonzero(points >= POINTS_A_CELL)
    if not len(todo):
        return None
    blocks: list[Array] = []
    wanted = np.ones(len(todo))
    while len(todo) and len(blocks) < FITTINGS:
        cells[todo] = wanted
        counts = wanted.astype(np.intp)
        begins = np.cumsum(counts) - counts
        widths = np.repeat(1 / counts, counts)
        ranks = np.arange(counts.sum()) - np.repeat(begins, counts)
        powers, error = fit_cells(tabled, np.repeat(first + todo, counts) + ranks * widths, widths)
        offsets[todo] = 1 + sum(block.shape[-2] for block in blocks) + begins  # cell 0 is for the empty units
        blocks.append(np.where(error[:, None] <= 1, powers, np.nan))
        worst = np.maximum.reduceat(np.where(np.isfinite(error), error, 1e6), begins)
        wanted = cells_wanted(counts, worst, points[todo])
        again = (worst > 1) & (wanted > counts)
        todo, wanted = todo[again], wanted[again]
    columns = np.moveaxis(np.concatenate([powers[..., :1, :] * np.nan, *blocks], axis=-2), -1, 0)[::-1].copy()

    def evaluate(y: Array) -> Array:
        """Horner's rule in each point's own cell. It works in place, since allocation would cost as much."""
        whole = np.floor(y)
        y -= whole
        whole -= first
        unit = whole.astype(np.intp)  # nan and inf become some index, and their position stays nan
        y *= cells.take(unit, mode="clip")
        np.floor(y, out=whole)
        y -= whole
        whole += offsets.take(unit, mode="clip")
        cell = whole.astype(np.intp)
        result: Array = columns[0].take(cell, axis=-1, mode="clip")
        term = whole if result.ndim == 1 else np.empty_like(result)
        for column in columns[1:]:
            result *= y
            result += column.take(cell, axis=-1, mode="clip", out=term)
        return result

    return evaluate


def through_table(
    x: Array,
    scale: Real,
    argument: Callable[[Array, Real], Array],
    tabled: Tabled,
    finish: Callable[[Array, Real], Array],
    direct: Callable[[Array, Real], Array],
    rows: tuple[int, ...] = (),
) -> Array:
    """finish(function(argument(x))) by a table of the function, and direct(x) wherever the table has no answer."""
    stride = len(x) // SAMPLE | 1  # odd, so that rows of an even length do not all give the same columns
    table = tabulate(tabled, argument(x[::stride], part(scale, slice(None, None, stride))), stride)
    if table is None:
        return in_blocks(direct, x, scale)
    result, missing = np.empty((*rows, len(x))), []
    for start in range(0, len(x), BLOCK):
        block = slice(start, start + BLOCK)
        values = table(argument(x[block], part(scale, block)))
        missing.append(start + np.flatnonzero(np.isnan(values[0] if rows else values)))
        result[..., block] = finish(values, part(scale, block))
        if sum(map(len, missing)) > BLOCK or block.stop >= len(x):
            rest, missing = np.concatenate(missing), []
            if len(rest):
                result[..., rest] = in_blocks(direct, x[rest], part(scale, rest))
    return result
