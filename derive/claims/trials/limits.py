"""Whether a limit holds at one point: follow its variable toward the end, far beyond the reach of floats."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp
from flint import arb, ctx

from derive.claims.bench import Bench, Point
from derive.claims.statement import Limit
from derive.claims.trials.failure import Failure
from numeric.reference.allowance import TooCostlyError
from numeric.reference.balls import INFINITY, MOST_BITS, ONE, NoLawError, PoleError, UnsettledError, shown

# Each is the logarithm of how much nearer the end the variable has come. A new law for each parameter costs more.
PARAMETER_DEPTHS = (4, 8, 16, 32, 64)
DEPTHS = (1, 2, *PARAMETER_DEPTHS, 128, 256, 1024, 2**14, 2**20, 2**30, 2**40)
REMOTE, FAR = 2**20, 32  # depths at which a course is final: anywhere, and at an ordinary point
SHOWN_DEPTH = 8
DISCRETE_DEPTHS = (1, 2, 4, 8, 16, 32)
REACHED, NEARLY_REACHED = 1e-18, 1e-4  # of a ratio, from 1
BRISK = 1.5  # the factor by which a gap changes at each depth, if it is on its way to 0 or to infinity
STEADY = 1e-6  # a gap that changes by less than this share has come to rest


@dataclass(frozen=True)
class _Step:
    depth: int
    place: arb
    left: arb
    right: arb
    gap: arb  # it tends to 0 if the limit holds

    @property
    def is_ratio(self) -> bool:
        return self.right.is_finite() and not self.right.contains(0)

    @property
    def has_arrived(self) -> bool:
        return bool(self.gap < REACHED) if self.is_ratio else self.gap.is_zero()


def trial(said: Limit, is_argument: bool, bench: Bench, point: Point, ordinary: bool) -> Failure | None:
    for place_at, depths in _approaches(said, is_argument, bench, point):
        steps = _followed(said, bench, point, place_at, depths)
        if _closes(steps):
            continue
        if len(steps) < 3 or not _stays_open(steps):
            raise UnsettledError
        sure = steps[-1].depth >= (FAR if ordinary else REMOTE)
        if not (sure or ordinary):
            raise UnsettledError
        near = min(steps, key=lambda step: abs(step.depth - SHOWN_DEPTH))
        course = "comes to rest elsewhere" if _is_steady(steps) else "moves away"
        sides = f"it is {shown(near.left, 6)} at {said.variable}={shown(near.place, 6)}, against {shown(near.right, 6)}"
        story = f"the left side {course}: {sides}"
        return Failure(story, times=(near.place,), sides=(near.left, near.right), sure=sure)
    return None


def _approaches(
    said: Limit, is_argument: bool, bench: Bench, point: Point
) -> Iterator[tuple[Callable[[int], arb], Sequence[int]]]:
    """The variable at each depth, from each side on which it has values."""
    law = bench.law(point)
    with ctx.workprec(MOST_BITS):
        end = bench.as_written(said.end, point)
    is_time = is_argument and _is_time(said)
    depths: Sequence[int] = DEPTHS if is_argument else PARAMETER_DEPTHS
    low, high = _range(said, is_argument, bench, point)
    if not end.is_finite():
        start = law.size if is_time else ONE
        if is_time and law.discrete:
            yield (lambda depth: (start * arb(depth).exp()).mid().ceil()), DISCRETE_DEPTHS
        else:
            yield (lambda depth: (end.sgn() * start * arb(depth).exp()).mid()), depths
        return
    sides = [side for side, is_open in ((1, end < high), (-1, end > low)) if is_open]
    if (is_time and law.discrete) or end < low or end > high:
        sides = [] if law.discrete else [1]
    if not sides:
        raise UnsettledError
    room = abs(law.landmarks[law.middle] - end).mid() if is_time else ONE
    room = room if room > 0 else law.size
    for side in sides:

        def place_at(depth: int, side: int = side) -> arb:
            step = (side * room.min(high - low if (high - low).is_finite() else room) * arb(-depth).exp()).mid()
            with ctx.workprec(MOST_BITS):
                place = end + step
            if place.overlaps(end):
                raise UnsettledError
            return place

        yield place_at, depths


def _is_time(said: Limit) -> bool:
    others = ("moment", "quantile", "mgf")
    calls = (call for e in said.formulas for call in e.atoms(sp.Function) if call.func.__name__ in others)
    return not any(call.args[0].has(said.variable) for call in calls)


def _range(said: Limit, is_argument: bool, bench: Bench, point: Point) -> tuple[arb, arb]:
    if not is_argument:
        parameter = bench.subject.variables[said.variable.name]
        return arb(parameter.low), arb(parameter.high)
    if _is_time(said):
        law = bench.law(point)
        return law.breaks[0], law.breaks[-1]
    is_level = any(call.func.__name__ == "quantile" for call in said.left.atoms(sp.Function))
    return (arb(0), ONE) if is_level else (-INFINITY, INFINITY)


def _followed(
    said: Limit, bench: Bench, point: Point, place_at: Callable[[int], arb], depths: Sequence[int]
) -> list[_Step]:
    """The steps, as far as they can be had."""
    steps: list[_Step] = []
    for depth in depths:
        step = None
        with suppress(UnsettledError, NoLawError, PoleError, TooCostlyError):
            step = _step(said, bench, point, depth, place_at(depth))
        if step is None and (steps or depth >= FAR):
            break
        if step is not None:
            steps.append(step)
        if len(steps) > 2 and steps[-1].has_arrived and steps[-2].has_arrived and steps[-1].is_ratio:
            break
    return steps


def _step(said: Limit, bench: Bench, point: Point, depth: int, place: arb) -> _Step:
    there = {**point, said.variable: place}
    left = bench.value(said.left, there)
    right = bench.as_written(said.right, there) if said.right.is_infinite else bench.value(said.right, there)
    if not right.is_finite():
        toward = left * right.sgn()
        gap = 1 / toward if toward > 0 else 1 - toward
    else:
        gap = abs(left) if right.is_zero() else abs(left / right - 1)
    step = _Step(depth, place, left, right, gap)
    if not (step.has_arrived or (gap.is_finite() and gap.rad() < STEADY * gap / 10)):
        raise UnsettledError
    return step


def _closes(steps: Sequence[_Step]) -> bool:
    if len(steps) > 1 and steps[-1].has_arrived:
        return True
    if len(steps) < 3:
        return False
    first, second, last = (step.gap for step in steps[-3:])
    is_shrinking = first > BRISK * second and second > BRISK * last
    return bool(is_shrinking and (last < NEARLY_REACHED or not steps[-1].is_ratio))


def _is_steady(steps: Sequence[_Step]) -> bool:
    return bool(abs(steps[-1].gap - steps[-2].gap) < STEADY * steps[-1].gap)


def _stays_open(steps: Sequence[_Step]) -> bool:
    first, second, last = (step.gap for step in steps[-3:])
    return _is_steady(steps) or bool(last > BRISK * second and second > BRISK * first)
