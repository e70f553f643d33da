"""The shape of the hazard over a rectangle of two parameters."""

import itertools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from numeric.ageing.laws import law
from numeric.ageing.shapes import hazard_shape
from numeric.errors import InputError
from numeric.lifedata.data import Floats
from numeric.model import Model

# The shape is found at the corners of 16 x 16 blocks. A block whose corners differ is quartered, down to single cells.
BLOCKS, BLOCK_CELLS = 16, 8
CELLS = BLOCKS * BLOCK_CELLS + 1
NO_DISTRIBUTION, NOT_DETERMINED = "no distribution", "not determined"

Cell = tuple[int, int]


@dataclass(frozen=True)
class Sweep:
    """A parameter and the span over which it is varied."""

    name: str
    low: float
    high: float

    @property
    def centres(self) -> Floats:
        """Of equal cells. The ends themselves are not tried, so they may be open ends of the parameter's range."""
        return self.low + (self.high - self.low) * (np.arange(CELLS) + 0.5) / CELLS


@dataclass(frozen=True)
class ShapeMap:
    """`shapes[i, j]` names the hazard's shape in the i-th cell across and the j-th cell up."""

    model: str
    across: Sweep
    up: Sweep
    fixed: Mapping[str, float]
    shapes: NDArray[np.object_]


def shape_map(
    module: object,
    across: Sweep,
    up: Sweep,
    fixed: Mapping[str, float],
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> ShapeMap:
    for sweep in (across, up):
        if not (sweep.low < sweep.high and math.isfinite(sweep.high - sweep.low)):
            raise InputError(f"the span of {sweep.name} must run from a lower number to a higher one, both finite.")
    model = Model.of(module)
    _refuse_out_of_range(model, across, up)
    xs, ys = across.centres, up.centres
    refusals: list[InputError] = []

    def shape_at(cell: Cell) -> str:
        try:
            here = law(module, **{across.name: xs[cell[0]], up.name: ys[cell[1]]}, **fixed)
        except InputError as refusal:
            refusals.append(refusal)
            return NO_DISTRIBUTION
        except ArithmeticError:
            return NOT_DETERMINED
        try:
            return hazard_shape(here).name
        except (ArithmeticError, ValueError):
            return NOT_DETERMINED

    shapes = _refined(shape_at, progress)
    if np.all(shapes == NO_DISTRIBUTION):  # as when a parameter has no value
        raise refusals[0]
    return ShapeMap(model.name, across, up, fixed, shapes)


def _refuse_out_of_range(model: Model, *sweeps: Sweep) -> None:
    for sweep in sweeps:
        if sweep.name not in model.parameters:
            raise InputError(f"{model.name} has no parameter {sweep.name!r}. It has: {', '.join(model.parameters)}.")
        parameter = model.parameters[sweep.name]
        if sweep.low < parameter.low or sweep.high > parameter.high:
            raise InputError(f"{sweep.name} can run only from {parameter.low:g} to {parameter.high:g}.")


def _refined(shape_at: Callable[[Cell], str], progress: Callable[[int, int], None]) -> NDArray[np.object_]:
    shapes = np.empty((CELLS, CELLS), dtype=object)
    found: dict[Cell, str] = {}

    def fill(i: int, j: int, size: int) -> None:
        corners = list(itertools.product((i, i + size), (j, j + size)))
        found.update({corner: shape_at(corner) for corner in corners if corner not in found})
        if len({found[corner] for corner in corners}) == 1:
            shapes[i : i + size + 1, j : j + size + 1] = found[i, j]
        elif size > 1:
            half = size // 2
            for corner in itertools.product((i, i + half), (j, j + half)):
                fill(*corner, half)

    starts = range(0, CELLS - 1, BLOCK_CELLS)
    for done, (i, j) in enumerate(itertools.product(starts, starts)):
        progress(done, BLOCKS**2)
        fill(i, j, BLOCK_CELLS)
    for cell, shape in found.items():
        shapes[cell] = shape
    return shapes
