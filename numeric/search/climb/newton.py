"""Newton's method within a trust region, for many starts that step together.

SciPy's optimisers take one start at a time, and the cost of a likelihood lies in the call, not in the number of
parameter sets. So each step here is one call, on a small stencil around every climb. A likelihood with a sharp ridge is
a million times more curved one way than another, so the stencil follows the last Hessian's axes and widths.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cache
from itertools import combinations

import numpy as np

from numeric.lifedata.data import Flags, Floats

# Points with the axes (stencil, climbs, coordinates), and which climbs they are, to values (stencil, climbs).
Objective = Callable[[Floats, np.ndarray], Floats]

LEVEL = 0.02  # with less curvature, a coordinate is uncertain by 7: a positive parameter by a factor of a thousand

_STEP = 1e-3  # of a standard error: truncation then moves an estimate by about 1e-7 of one
_WIDEST_STEP = 5e-3  # in coordinates, where the surface is level
_ORDINARY_SIZE = 1e3  # a larger log-likelihood has more rounding error, and needs wider steps
_TOO_WIDE = 100.0  # second differences this many times those intended do not describe the point
_LONGEST_MOVE = 16.0
_SHORT_MOVE = 0.3  # a last move that is no longer can be taken on trust
_SADDLE = -1e-3  # a curvature below this is no rounding error
_EXPONENTIAL = 1.15  # on -exp(-x) a step gains 1.26 times its promise; above this ratio, longer steps will pay
_MOST_BOOST = 4.0
_MOST_SETBACKS = 4  # times that a climb may find nothing to gain on a stencil that was too wide, as it does at a kink
_BACK_FROM_WALL = 30.0  # a stencil that reached where there is no likelihood shrinks by this factor
_ROUNDING = 1e-14  # of a log-likelihood
_LEAST_GAIN = 1e-9  # for a long move over level ground to be worth making
_MARGIN = 1e3  # a gain that is this many times below the tolerance, or above it, is plainly so


@dataclass
class Iterates:
    """Where each climb is, and the quadratic that describes the surface there."""

    index: np.ndarray
    point: Floats
    value: Floats
    directions: Floats  # the Hessian's unit axes, as columns
    slope: Floats  # along each of them
    curvature: Floats  # the same, positive at a maximum
    steps: Floats  # of the stencil, along each
    radius: Floats  # the longest move that is trusted along any one
    pace: Floats  # the gain of the last step taken, or that which the next promises
    is_smooth: Flags  # whether the quadratic can be believed
    converged: Flags
    boost: Floats
    setbacks: Floats
    on_trust: Floats  # the last step along each axis, at whose end nothing was evaluated

    @staticmethod
    def at(points: Floats, directions: Floats, curvature: Floats, radius: Floats) -> "Iterates":
        """Climbs that have yet to be evaluated, with a guess at the shape of the surface."""
        count = len(points)
        return Iterates(
            index=np.arange(count),
            point=points,
            value=np.full(count, -np.inf),
            directions=directions,
            slope=np.zeros_like(points),
            curvature=curvature,
            steps=_steps_for(curvature, np.full(count, _STEP**2)),
            radius=radius,
            pace=np.zeros(count),
            is_smooth=np.zeros(count, dtype=bool),
            converged=np.zeros(count, dtype=bool),
            boost=np.ones(count),
            setbacks=np.zeros(count),
            on_trust=np.zeros_like(points),
        )

    def select(self, rows: np.ndarray) -> "Iterates":
        return Iterates(*(getattr(self, name)[rows] for name in _FIELDS))

    def store(self, others: "Iterates") -> None:
        for name in _FIELDS:
            getattr(self, name)[others.index] = getattr(others, name)

    def take_back(self, which: Flags) -> None:
        """Return these climbs to where they were last evaluated."""
        last = self.on_trust * which[:, None]
        self.point -= np.vecdot(self.directions, last[:, None])
        self.value -= np.vecdot(last, self.slope - self.curvature * last / 2)
        self.converged &= ~which


_FIELDS = [each.name for each in fields(Iterates)]


def maximise(
    objective: Objective, climbs: Iterates, *, tolerance: float, steps: int, noise: float, exact: bool
) -> Iterates:
    """Climb until the next step promises less than `tolerance`, and take that step on trust.

    A step may lose up to `noise` and still count as a gain. With `exact`, mixed differences are central too, and the
    curvature is good enough for standard errors.
    """
    stages: list[Iterates] = []  # each holds those of the one before that were still going
    move = np.zeros_like(climbs.point)
    promised = np.zeros(len(move))
    for left in range(steps, 0, -1):
        accepted = _try(objective, climbs, move, promised, noise, exact)
        move, promised = _newton_move(climbs)
        stopped = _stop(climbs, move, promised, tolerance)
        if left == 1 or stopped.all():
            break
        move = _boosted(climbs, move)
        move[~(accepted | climbs.is_smooth)] = 0.0  # too wide a stencil has misled it, so it looks again where it is
        if stopped.any():
            going = np.flatnonzero(~stopped)
            stages.append(climbs)
            climbs, move, promised = climbs.select(going), move[going], promised[going]
    everyone, *fewer = [*stages, climbs]
    for later in fewer:
        everyone.store(later)
    return everyone


def _try(objective: Objective, climbs: Iterates, move: Floats, promised: Floats, noise: float, exact: bool) -> Flags:
    """Evaluate a stencil at the end of each move, and say which climbs went there. The others trust it less far."""
    pattern, differences = _stencil(move.shape[1], exact)
    trial = climbs.point + np.vecdot(climbs.directions, move[:, None])
    offsets = pattern @ (climbs.directions * climbs.steps[:, None, :]).transpose(0, 2, 1)
    values = objective(trial + offsets.transpose(1, 0, 2), climbs.index)
    gain = values[0] - climbs.value
    length = np.abs(move).max(axis=1)
    accepted: Flags = (gain > -noise) | (length == 0)

    radius = np.where(gain > promised / 4, np.maximum(2 * length, climbs.radius / 2), length / 2)
    radius = np.where(accepted, np.minimum(radius, _LONGEST_MOVE), length / 4)
    climbs.radius = np.where(length > 0, radius, climbs.radius)
    is_exponential = (gain > _EXPONENTIAL * promised) & (length > _SHORT_MOVE)
    climbs.boost = np.where(is_exponential, np.minimum(2 * climbs.boost, _MOST_BOOST), 1.0)
    if not accepted.any():
        return accepted

    rows: np.ndarray | slice = slice(None) if accepted.all() else np.flatnonzero(accepted)
    climbs.point[rows], climbs.value[rows] = trial[rows], values[0, rows]
    climbs.pace[rows] = np.where(length > 0, gain, 0.0)[rows]
    _fit_quadratic(climbs, rows, (values[:, rows] - values[0, rows]).T @ differences)
    return accepted


def information(logliks: Callable[[Floats], Floats], point: Floats, step: float) -> Floats:
    """Minus the Hessian at one point, by central differences. `logliks` takes a row for each point."""
    offsets, differences = _stencil(point.size, True)
    values = logliks(point + step * offsets)
    return np.reshape((values - values[0]) @ differences[:, point.size :], (point.size, point.size)) / step**2


def _fit_quadratic(climbs: Iterates, rows: np.ndarray | slice, differences: Floats) -> None:
    """Take the slope and curvature from the first and second differences on the stencil."""
    size, steps, directions = climbs.point.shape[1], climbs.steps[rows], climbs.directions[rows]
    gradient = differences[:, :size] / steps
    hessian = differences[:, size:].reshape(-1, size, size) / (steps[:, :, None] * steps[:, None, :])
    at_wall = ~np.isfinite(hessian.sum(axis=(1, 2)))
    if at_wall.any():
        gradient[at_wall], hessian[at_wall] = 0.0, 0.0
    curvature, turn = np.linalg.eigh(hessian)
    intended = _STEP**2 * np.maximum(np.abs(climbs.value[rows]) / _ORDINARY_SIZE, 1)
    next_steps = _steps_for(curvature, intended)
    if at_wall.any():
        next_steps[at_wall] = steps[at_wall] / _BACK_FROM_WALL
    climbs.is_smooth[rows] = np.abs(differences[:, size:]).max(axis=1) < _TOO_WIDE * intended
    climbs.directions[rows] = directions @ turn
    climbs.slope[rows] = (gradient[:, None] @ turn)[:, 0]
    climbs.curvature[rows], climbs.steps[rows] = curvature, next_steps


def _steps_for(curvature: Floats, difference: Floats) -> Floats:
    """The steps whose second differences are as large as intended."""
    return np.asarray(np.fmin(np.sqrt(difference[:, None] / np.abs(curvature)), _WIDEST_STEP))


def _newton_move(climbs: Iterates) -> tuple[Floats, Floats]:
    """The move along each axis, and the gain that the quadratic promises for it."""
    slope, curvature, radius = climbs.slope, climbs.curvature, climbs.radius[:, None]
    length = np.abs(slope) / np.maximum(np.abs(curvature), 1e-300)
    at_saddle = curvature < _SADDLE
    if at_saddle.any():  # leave it, even where the slope is nil
        length = np.maximum(length, at_saddle * 0.5 / np.sqrt(np.abs(curvature) + 1))
    move = np.copysign(np.minimum(length, radius), slope)
    return move, np.vecdot(move, slope - curvature * move / 2)


def _boosted(climbs: Iterates, move: Floats) -> Floats:
    """Lengthen the part of the move that gains most, where the last step showed a wall or a limit."""
    if not (climbs.boost > 1).any():
        return move
    gains = move * climbs.slope
    boost = np.where(gains == gains.max(axis=1, keepdims=True), climbs.boost[:, None], 1.0)
    return np.asarray(np.copysign(np.minimum(np.abs(move) * boost, climbs.radius[:, None]), move))


def _stop(climbs: Iterates, move: Floats, promised: Floats, tolerance: float) -> Flags:
    """Finish the climbs that have nothing left to gain, and say which they are."""
    climbs.pace = np.maximum(climbs.pace, promised)
    enough = np.maximum(_ROUNDING * np.abs(climbs.value), tolerance)
    is_spent = ~(promised > enough)
    if not is_spent.any():
        return is_spent
    is_short = np.abs(move) < np.minimum(climbs.radius, _SHORT_MOVE)[:, None]
    is_settled = is_short.all(axis=1) | (promised < np.maximum(enough / _MARGIN, _LEAST_GAIN))
    # A radius that has shrunk hides what a kink, or a narrow curved ridge, still has to give.
    hidden = np.vecdot(np.abs(climbs.slope), np.fmin(np.abs(climbs.slope / climbs.curvature), _SHORT_MOVE))
    stopped = is_spent & is_settled & climbs.is_smooth
    climbs.converged = stopped & (hidden < _MARGIN * enough)
    climbs.setbacks += is_spent & ~climbs.is_smooth

    last = move * (climbs.converged[:, None] & is_short & (climbs.curvature > LEVEL))
    climbs.on_trust = last
    climbs.point += np.vecdot(climbs.directions, last[:, None])
    climbs.value += np.vecdot(last, climbs.slope - climbs.curvature * last / 2)
    return np.asarray(stopped | (climbs.setbacks > _MOST_SETBACKS) | (climbs.value == -np.inf))


@cache
def _stencil(size: int, exact: bool) -> tuple[Floats, Floats]:
    """Offsets in steps, and the matrix from the rises there to the first differences and minus the second ones."""
    unit = np.eye(size)
    sides = (1, -1) if exact else (1,)
    corners = [(i, j, side) for i, j in combinations(range(size), 2) for side in sides]
    offsets = np.array([np.zeros(size), *unit, *-unit, *(side * (unit[i] + unit[j]) for i, j, side in corners)])
    first, second = np.zeros((len(offsets), size)), np.zeros((len(offsets), size, size))
    along = {1: 1 + np.arange(size), -1: 1 + size + np.arange(size)}
    for side, rows in along.items():
        first[rows] = side * unit / 2
        second[rows, np.arange(size), np.arange(size)] = -1
    for row, (i, j, side) in enumerate(corners, start=1 + 2 * size):
        for at, weight in ((row, -1), (along[side][i], 1), (along[side][j], 1)):
            second[at, i, j] = second[at, j, i] = weight / len(sides)
    return offsets, np.concatenate([first, second.reshape(len(offsets), -1)], axis=1)
