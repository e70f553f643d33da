"""Newton's method without derivatives.

SciPy's optimisers take differences along the coordinates, with steps of one size. A likelihood with a sharp ridge
is a million times more curved one way than another, so here the differences follow the last Hessian's axes and
widths. That also gives the standard errors, and needs a fraction of the evaluations.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from numeric.lifedata.data import Floats

Objective = Callable[[Floats], float]

_STEP = 1e-3  # of a standard error: truncation then moves an estimate by about 1e-7 of one
_LEAST_CURVATURE = 0.05  # added when sizing differences, which keeps them short where the surface is flat
_LONGEST_MOVE = 16.0
_PACE = 12  # steps over which a climb's pace is judged


@dataclass(frozen=True)
class Summit:
    """Where a climb ended. The columns of `axes` are about one standard error long, where `curvature` is not small."""

    point: Floats
    value: float
    axes: Floats
    curvature: Floats
    converged: bool
    trail: Sequence[tuple[Floats, float]] = ()  # the points and values passed on the way

    @property
    def is_clear(self) -> bool:
        """Whether it is a maximum that leaves no parameter uncertain by a factor of a thousand."""
        return self.converged and not (self.curvature < 0.02).any()


def climb(
    objective: Objective,
    point: Floats,
    axes: Floats,
    *,
    tolerance: float = 1e-9,
    steps: int = 120,
    enough: Callable[[Floats, float], bool] | None = None,
    to_beat: float = -math.inf,
) -> Summit:
    """Climb until the next step promises less than `tolerance`, or until `enough(point, value)`.

    It gives up once it creeps so slowly that all the steps left would not bring it to `to_beat`.
    """
    value, radius, curvature = objective(point), 1.0, np.zeros(point.size)
    if not point.size or value == -math.inf:
        return Summit(point, value, axes, curvature, converged=value > -math.inf)
    tolerance = max(tolerance, 1e-14 * abs(value))
    setbacks = 0
    trail: list[tuple[Floats, float]] = []
    for left in range(steps, 0, -1):
        if len(trail) >= _PACE and value + left * (value - trail[-_PACE][1]) / _PACE < to_beat:
            break
        trail.append((point, value))
        local = _quadratic(objective, point, value, axes, symmetric=False)
        if local is not None:
            directions, slope, curvature, trusted = local
            axes = directions / np.sqrt(np.abs(curvature) + _LEAST_CURVATURE)
            move = slope / np.maximum(np.abs(curvature), 1e-300)
            rising = curvature < -1e-3  # a saddle: leave it even where the slope is nil
            if rising.any():
                move[rising] = np.copysign(np.maximum(abs(move), 0.5 / np.sqrt(abs(curvature) + 1)), slope)[rising]
            move = np.minimum(np.maximum(move, -radius), radius)
            promised = float(move @ (slope - curvature * move / 2))
            if promised < tolerance and trusted:
                last = point + directions @ move
                if (reached := objective(last)) > value:
                    point, value = last, reached
                return Summit(point, value, axes, curvature, True, trail)
            length, reached = _line_search(objective, point, value, directions @ move, promised)
            if length:
                point, value = point + length * (directions @ move), reached
                radius = min(max(2 * length * float(np.abs(move).max()), radius / 4), _LONGEST_MOVE)
                if enough and enough(point, value):
                    break
                continue
            if trusted and promised < 1e3 * tolerance:  # what is left is rounding error
                return Summit(point, value, axes, curvature, True, trail)
        # A wall, a kink, or differences that were too wide.
        setbacks += 1
        if setbacks > 4:
            break
        axes, radius = axes / (30 if local is None else 4), radius / 4
    return Summit(point, value, axes, curvature, False, trail)


def error_axes(objective: Objective, summit: Summit) -> Floats | None:
    """A matrix A whose A·Aᵀ is the inverse of minus the Hessian, or None if this is no smooth maximum."""
    if not summit.point.size:
        return summit.axes
    local = _quadratic(objective, summit.point, summit.value, summit.axes, symmetric=True)
    if local is None:
        return None
    directions, slope, curvature, trusted = local
    if not trusted or curvature.min() <= 0 or (slope**2 / curvature).sum() > 1e-3:
        return None
    return directions / np.sqrt(curvature)


def _quadratic(
    objective: Objective, point: Floats, value: float, axes: Floats, *, symmetric: bool
) -> tuple[Floats, Floats, Floats, bool] | None:
    """The Hessian's unit axes, the slope and curvature along each, and whether the differences were short enough."""
    size = point.size
    step = _STEP * max(1.0, abs(value) / 1e3) ** 0.25  # a larger sum has more rounding error, and is more quadratic
    offsets = step * axes.T
    up = [objective(ahead) - value for ahead in point + offsets]
    down = [objective(behind) - value for behind in point - offsets]
    if not math.isfinite(sum(up) + sum(down)):
        return None
    bend = np.empty((size, size))
    for i in range(size):
        bend[i, i] = -up[i] - down[i]
        for j in range(i):
            mixed = up[i] + up[j] + value - objective(point + offsets[i] + offsets[j])
            if symmetric:
                mixed = (mixed + down[i] + down[j] + value - objective(point - offsets[i] - offsets[j])) / 2
            bend[i, j] = bend[j, i] = mixed
    inverse = axes / (step * (axes * axes).sum(axis=0))  # of the offsets, whose rows are orthogonal
    hessian = inverse @ bend @ inverse.T
    if not np.isfinite(hessian).all():
        return None
    curvature, directions = np.linalg.eigh(hessian)
    slope = (inverse @ np.subtract(up, down)) @ directions / 2
    return directions, slope, curvature, bool(np.abs(bend).max() < 100 * step**2)


def _line_search(
    objective: Objective, point: Floats, value: float, move: Floats, promised: float
) -> tuple[float, float]:
    """A multiple of the move that gains, and the value there. The multiple is 0 if none does."""
    length, reached = 1.0, objective(point + move)
    if reached - value > max(1.15 * promised, 0.5):  # far from the top, where a log-likelihood falls exponentially
        while 2 * length * np.abs(move).max() <= _LONGEST_MOVE:
            if (further := objective(point + 2 * length * move)) <= reached:
                break
            length, reached = 2 * length, further
    while reached <= value:
        length *= 0.3
        if length < 1e-4:
            return 0.0, value
        reached = objective(point + length * move)
    return length, reached
