"""Where a positive function of time rises and falls, told apart from its rounding noise.

Every function is given by its logarithm. Each value has an error bar, and a turn counts only when the function moves
clear of the bars on both sides of it.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial import chebyshev

from numeric.ageing.axis import Axis
from numeric.errors import NoAnswerError
from numeric.lifedata.data import Floats

Function = Callable[[Floats], Floats]

_ACCURACY = {False: 1e-12, True: 1e-10}  # of a continuous and a discrete module, for each unit of |ln value|
_TAIL = 7.0  # the |ln H| from which rounding noise is measured too
_ENDLESS = 1e100  # stands for an infinite logarithm, so that differences stay numbers
_NODES = -np.cos(np.linspace(0, np.pi, 33))


@dataclass(frozen=True)
class Point:
    """A time, the logarithm there, and its error bar."""

    time: float
    value: float
    error: float


@dataclass(frozen=True, eq=False)
class Trace:
    """A function from `first` to `last`. It starts in `direction` (1 up, -1 down, 0 level), and reverses at `turns`."""

    axis: Axis
    function: Function
    first: Point
    last: Point
    direction: int
    turns: tuple[Point, ...]

    @property
    def final_direction(self) -> int:
        return -self.direction if len(self.turns) % 2 else self.direction

    def stretches_below(self, level: float) -> list[tuple[float, float]]:
        """The spans in which the logarithm is at most `level`."""
        points = [self.first, *self.turns, self.last]
        under = [point.value <= level + point.error for point in points]
        ends = [self.axis.low] if under[0] else []
        for (one, is_under), (other, next_under) in itertools.pairwise(zip(points, under, strict=True)):
            if is_under != next_under:
                ends.append(self._crossing(*((one, other) if is_under else (other, one)), level))
        return list(zip(ends[::2], [*ends, self.axis.high][1::2], strict=False))

    @np.errstate(all="ignore")
    def _crossing(self, under: Point, over: Point, level: float) -> float:
        inner, outer = np.array([under.time]), np.array([over.time])
        for _ in range(13):  # each round gains 5 bits, and y spans up to 1400
            times = np.concatenate([inner, self.axis.between(inner, outer, 32), outer])
            index = int(np.argmax(np.append(self.function(times[1:-1]) > level, True)))
            inner, outer = times[index : index + 1], times[index + 1 : index + 2]
        return float(inner[0])


@np.errstate(all="ignore")
def trace(axis: Axis, function: Function, roughness: float = 0.0) -> Trace:
    """Follow a function along an axis. `roughness` is any error that it has beyond a module's own."""
    times, values, depth = axis.times, function(axis.times), axis.depth
    known = np.flatnonzero(np.isfinite(values))
    if not known.size:
        raise NoAnswerError("the model gives no finite values at these parameters.")
    keep = ~np.isnan(values)
    if not axis.discrete:  # an infinite value at either end is an overflow
        keep[: known[0]] = keep[known[-1] + 1 :] = False
    times, values, depth = times[keep], np.clip(values[keep], -_ENDLESS, _ENDLESS), depth[keep]
    errors = roughness + _ACCURACY[axis.discrete] * (1 + depth) + _noise(axis, function, times, values, depth)
    for _ in range(8):
        bars = errors + _ACCURACY[axis.discrete] * np.abs(values)
        cells = _doubtful_cells(axis.y(times), values, bars)
        fresh = np.setdiff1d(axis.between(times[cells], times[cells + 1], 6), times)
        if not fresh.size:
            break
        found = np.clip(function(fresh), -_ENDLESS, _ENDLESS)
        fresh, found = fresh[~np.isnan(found)], found[~np.isnan(found)]
        places = np.searchsorted(times, fresh)
        errors = np.insert(errors, places, np.maximum(errors[places - 1], errors[np.minimum(places, times.size - 1)]))
        times, values = np.insert(times, places, fresh), np.insert(values, places, found)
    bars = errors + _ACCURACY[axis.discrete] * np.abs(values)
    direction, marks = _zigzag(values, bars)
    points = [Point(float(times[i]), float(values[i]), float(bars[i])) for i in marks]
    for number, (before, index, after) in enumerate(zip(marks, marks[1:], marks[2:], strict=False), 1):
        sign = direction * (1 if number % 2 else -1)
        drop = sign * (values[index] - values)
        reach = min(1e-6, drop[before] / 2, drop[after] / 2)
        start = before + np.flatnonzero(drop[before:index] >= reach)[-1]
        end = index + 1 + np.flatnonzero(drop[index + 1 : after + 1] >= reach)[0]
        points[number] = _summit(axis, function, sign, points[number], times[[start, end]])
    return Trace(axis, function, points[0], points[-1], direction, tuple(points[1:-1]))


def _noise(axis: Axis, function: Function, times: Floats, values: Floats, depth: Floats) -> Floats:
    """Rounding noise in the tails, from second differences over steps too short for any true curvature to show."""
    noise, middle = np.zeros(times.size), int(np.argmin(np.abs(depth - 0.5)))
    gaps = np.diff(times, prepend=axis.low, append=axis.high)
    grain = 1.0 if axis.discrete else np.abs(np.spacing(times))
    step = np.floor(np.minimum(gaps[:-1], gaps[1:]) * (2.0**-20 if axis.discrete else 2.0**-26) / grain) * grain
    for side in (np.arange(middle, -1, -1), np.arange(middle, times.size)):
        tail = side[(depth[side] > _TAIL) & (step[side] > 0)][::2]
        if tail.size > 1:
            below, above = function(np.concatenate([times[tail] - step[tail], times[tail] + step[tail]])).reshape(2, -1)
            jitter = np.nan_to_num(np.abs(below - 2 * values[tail] + above), posinf=0.0)
            jitter = np.where(jitter > 1e-14 * np.abs(values[tail]), jitter, 0.0)
            # One rough point may be a kink. Noise shows at several, and does not heal further out.
            noise[tail] = 20 * np.sort(sliding_window_view(np.pad(jitter, 2), 5))[:, -2]
        noise[side] = np.maximum.accumulate(noise[side])
    if axis.discrete:
        return noise
    # A time close to an end of the support has lost digits of its distance from it.
    return np.asarray(noise + 8 * grain / np.minimum(times - axis.low, axis.high - times))


def _doubtful_cells(y: Floats, values: Floats, bars: Floats) -> np.ndarray:
    """The cells around each place where the slope dips so steeply towards 0 that it may cross it unseen."""
    change = np.diff(values)
    slope = change / np.diff(y)
    sign = np.sign(slope[:-2])
    left, own, right, bar = sign * slope[:-2], sign * slope[1:-1], sign * slope[2:], 2 * bars[1:-2]
    dips = (right > 0) & (own <= np.minimum(left, right)) & (3 * own < 2 * np.maximum(left, right))
    unsettled = (sign * change[1:-1] > -bar) & (np.maximum(np.abs(change[:-2]), np.abs(change[2:])) > 4 * bar)
    return np.unique(np.flatnonzero(dips & unsettled)[:, None] + np.arange(3))


def _zigzag(values: Floats, bars: Floats) -> tuple[int, list[int]]:
    """The first direction, and the index of the start, each turn and the end."""
    floors, ceilings = (values - bars).tolist(), (values + bars).tolist()
    first = direction = top = bottom = 0
    marks = [0]
    for index, (floor, ceiling) in enumerate(zip(floors, ceilings, strict=True)):
        if direction <= 0 and floor > ceilings[bottom]:
            marks += [bottom] if direction else []
            direction, top = 1, index
        elif direction >= 0 and ceiling < floors[top]:
            marks += [top] if direction else []
            direction, bottom = -1, index
        first = first or direction
        top, bottom = index if floor > floors[top] else top, index if ceiling < ceilings[bottom] else bottom
    # The ends are the furthest points that can be trusted, which in a noisy tail are not the outermost.
    marks.append(top if direction > 0 else bottom if direction else int(np.argmin(bars)))
    opening = slice(0, marks[1] + 1)
    marks[0] = int(np.argmin(ceilings[opening]) if first > 0 else np.argmax(floors[opening])) if first else marks[1]
    return first, marks


def _summit(axis: Axis, function: Function, sign: int, best: Point, ends: Floats) -> Point:
    """The top of sign * function: from a polynomial once one fits, or by closing in on a kink."""
    for _ in range(20):
        start, end = axis.y(ends)
        times = np.unique(np.append(axis.t(start + (end - start) * (_NODES + 1) / 2), best.time))
        values = np.nan_to_num(sign * function(times), nan=-_ENDLESS, posinf=_ENDLESS, neginf=-_ENDLESS)
        index = int(np.argmax(values))
        best = Point(float(times[index]), sign * float(values[index]), best.error)
        if times.size >= _NODES.size:
            x = 2 * (axis.y(times) - start) / (end - start) - 1
            basis = chebyshev.chebvander(x, 12)
            series = np.linalg.lstsq(basis, values - values[index])[0]
            if np.abs(basis @ series - values + values[index]).max() < best.error:
                roots = chebyshev.chebroots(chebyshev.chebder(series))
                tops = np.append(roots.real[(roots.imag == 0) & (np.abs(roots) < 1)], x[index])
                top = tops[np.argmax(chebyshev.chebval(tops, series) - 1e-3 * best.error * (tops == x[index]))]
                time = axis.t(np.array([start + (end - start) * (top + 1) / 2]))
                return Point(float(time[0]), float(function(time)[0]), best.error)
        closer = times[[max(index - 1, 0), min(index + 1, times.size - 1)]]
        if (closer == ends).all() or closer[0] == closer[1]:
            break
        ends = closer
    return best


def exp(value: float) -> float:
    """e to a power, infinite where that overflows."""
    return math.inf if value > 709.78 else math.exp(value)
