"""Where a function of time rises and falls, over the whole support and far beyond the reach of floats."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb

from derive.reference.discrete import LAST_STEP
from derive.reference.law import ReferenceLaw
from numeric.reference import calculus
from numeric.reference.balls import Function, UndefinedError, UnsettledError, sharp, widened
from numeric.reference.pieces import Piece, pieces_between

SOUND_BITS = 80
CUTS = 5  # of each gap between landmarks
BESIDE_BREAK = (4.0, 9.0, 20.0)  # coordinates in a piece, toward a kink
REMOTE = 2.0**30  # times the span of the landmarks: a coordinate by which any power of t has won or lost
AT_REST_BY = 30.0  # past the last landmark: a curve that stands still from here on is followed no further
EVERY_STEP = 32  # a discrete law is looked at step by step this far
REFINEMENTS = 10
TINY = 1e-300


@dataclass(frozen=True)
class Sample:
    place: float  # the coordinate of the time
    time: arb
    value: arb


@dataclass(frozen=True)
class Course:
    """A curve's rises (+) and falls (-) in order, with the `turns` between them.

    An end is open if the curve could not be followed all the way there, so that it may have more turns.
    """

    pattern: str
    turns: tuple[Sample, ...]
    samples: tuple[Sample, ...]
    open_start: bool
    open_end: bool

    @property
    def firmness(self) -> float:
        """From 1 down to 0, as the slope dips so near 0 that the curve is about to gain two turns."""
        slopes = [float(_slope(a, b).mid()) for a, b in itertools.pairwise(self.samples) if _is_moving((a, b))]
        least = 1.0
        for _, stretch in itertools.groupby(slopes, key=lambda slope: slope > 0):
            sizes = np.nan_to_num(np.abs(list(stretch))) + TINY
            before, after = np.maximum.accumulate(sizes), np.maximum.accumulate(sizes[::-1])[::-1]
            least = min(least, float(np.min(sizes / np.minimum(before, after))))
        return least


def course(law: ReferenceLaw, curve: Function) -> Course:
    tracer = _Tracer(law, curve)
    samples = tracer.first_samples()
    if len(samples) < 3 and not law.discrete:
        raise UnsettledError
    before, reached_start = ([], samples[0].time == law.first) if law.discrete else tracer.outward(samples, -1)
    after, reached_end = tracer.outward(samples, 1)
    samples = tracer.refined([*reversed(before), *samples, *after])
    pattern, turns = _moves(samples)
    open_start = not (reached_start and (law.discrete or _is_moving(samples[:2])))
    open_end = not ((reached_end and _is_moving(samples[-2:])) or samples[-1].time == law.last)
    return Course(pattern, tuple(turns), tuple(samples), open_start, open_end)


def turning_point(law: ReferenceLaw, curve: Function, found: Course, index: int) -> arb:
    """The time of one of the turns, to the law's digits."""
    turn = found.turns[index]
    if law.discrete:
        return turn.time
    place = next(place for place, sample in enumerate(found.samples) if sample is turn)
    low, high = (arb(found.samples[place + step].place) for step in (-1, 1))
    support, sign = Piece(law.breaks[0], law.breaks[-1]), 1 if found.pattern[index] == "-" else -1

    def slope(y: arb) -> arb:
        return sign * calculus.derivative(lambda shift: curve(support.time(y + shift)[0]), arb(0))

    if not slope(low) < 0 < slope(high):
        raise UnsettledError
    y = calculus.root(slope, low, high, law.digits)
    time, speed = support.time(y.mid())
    kinks = [end for end in law.breaks[1:-1] if abs(end - time) < speed * 2.0**-24]  # the differences straddle it
    return kinks[0] if kinks else widened(time, speed * y.rad())


class _Tracer:
    def __init__(self, law: ReferenceLaw, curve: Function) -> None:
        self.law, self.curve = law, sharp(curve, SOUND_BITS)
        self.support = Piece(law.breaks[0], law.breaks[-1])

    def at(self, place: float) -> Sample | None:
        time = self.support.at(place)
        if self.law.discrete:
            if not time < LAST_STEP:
                return None
            time = (time + 0.5).floor().mid().max(self.law.first).min(self.law.last)
            place = float(self.support.coordinate(time))
        try:
            value = self.curve(time) if self.support.holds(time) else None
        except (UnsettledError, UndefinedError):
            return None
        is_sound = value is not None and (value.is_zero() or value.rel_accuracy_bits() > SOUND_BITS // 4)
        return Sample(place, time, value) if value is not None and is_sound else None

    def sampled(self, places: Sequence[float]) -> list[Sample]:
        found = {sample.place: sample for sample in map(self.at, sorted(set(places))) if sample}
        return list(found.values())

    def first_samples(self) -> list[Sample]:
        """Close together wherever the law has mass, and on each side of each kink."""
        times = list(self.law.landmarks)
        for piece in pieces_between(self.law.breaks) if len(self.law.breaks) > 2 else ():
            times += [piece.at(side * y) for y in BESIDE_BREAK for side in (-1, 1)]
        marks = sorted(float(self.support.coordinate(time)) for time in times if self.support.holds(time))
        places = [place for low, high in itertools.pairwise(marks) for place in _cut(low, high, CUTS)]
        steps = [math.log(step) for step in range(1, EVERY_STEP)] if self.law.discrete else []
        samples = self.sampled([*marks, *places, *steps])
        if not samples:
            raise UnsettledError
        return samples

    def outward(self, samples: Sequence[Sample], direction: int) -> tuple[list[Sample], bool]:
        """Samples toward one end, ever further apart, and whether they get there or to where the curve is at rest."""
        edge = samples[0 if direction < 0 else -1].place
        found: list[Sample] = []
        for distance in _distances(REMOTE * max(1.0, samples[-1].place - samples[0].place)):
            sample = self.at(edge + direction * distance)
            if sample is None:
                return found, False
            if sample.place != (found[-1].place if found else edge):
                found.append(sample)
            if distance > AT_REST_BY and is_at_rest(found):
                break
        return found, True

    def refined(self, samples: list[Sample]) -> list[Sample]:
        """With more samples where two turns may hide between them, and on a discrete law, about each turn."""
        for _ in range(LAST_STEP.bit_length() if self.law.discrete else REFINEMENTS):
            cells = set(_doubtful_cells(samples))
            if self.law.discrete:
                turns = {id(turn) for turn in _moves(samples)[1]}
                cells |= {i + side for i, sample in enumerate(samples) if id(sample) in turns for side in (-1, 0)}
            known = {sample.place for sample in samples}
            places = [place for i in cells for place in _cut(samples[i].place, samples[i + 1].place, 3)]
            fresh = [sample for sample in self.sampled(places) if sample.place not in known]
            if not fresh:
                break
            samples = sorted([*samples, *fresh], key=lambda sample: sample.place)
        return samples


def _cut(low: float, high: float, parts: int) -> list[float]:
    return [low + (high - low) * part / parts for part in range(1, parts)]


def _distances(furthest: float) -> Iterator[float]:
    distance = 0.5
    while distance < furthest:
        yield distance
        distance *= 1.7 if distance < 100 else 6


def is_at_rest(samples: Sequence[Sample]) -> bool:
    """Whether the last three values cannot be told apart."""
    return len(samples) >= 3 and not (_is_moving(samples[-2:]) or _is_moving(samples[-3:-1]))


def _is_moving(pair: Sequence[Sample]) -> bool:
    return len(pair) == 2 and not pair[0].value.overlaps(pair[1].value)


def _doubtful_cells(samples: Sequence[Sample]) -> Iterator[int]:
    """The cells about each place where the slope dips so steeply toward 0 that it may cross it unseen."""
    slopes = [_slope(a, b) for a, b in itertools.pairwise(samples)]
    for index, (left, own, right) in enumerate(zip(slopes, slopes[1:], slopes[2:], strict=False)):
        if left * own > 0 and own * right > 0:
            left, own, right = abs(left), abs(own), abs(right)
            if own < left and own < right and 3 * own < 2 * left.max(right):
                yield from range(index, index + 3)


def _slope(a: Sample, b: Sample) -> arb:
    """Of the logarithm, where there is one."""
    rise = (b.value / a.value).log() if a.value * b.value > 0 else b.value - a.value
    return rise / (b.place - a.place)


def _moves(samples: Sequence[Sample]) -> tuple[str, list[Sample]]:
    """A move counts once it takes the curve clear of its last extreme, error bounds and all."""
    pattern, turns, extreme = "", [], samples[0]
    for sample in samples[1:]:
        if sample.value.overlaps(extreme.value):
            continue
        move = "+" if sample.value > extreme.value else "-"
        if not pattern.endswith(move):
            if pattern:
                turns.append(extreme)
            pattern += move
        extreme = sample
    return pattern, turns
