"""The quantities of a law that a claim may name. A new one is a function here, and a line in `QUANTITIES`."""

import itertools
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Literal

from flint import arb, ctx

from derive.claims.values.curves import course, turning_point
from derive.reference.continuous import ContinuousLaw
from derive.reference.discrete import LAST_STEP
from derive.reference.law import ReferenceLaw
from numeric.reference.balls import (
    ONE,
    ZERO,
    InfiniteError,
    MinusInfiniteError,
    SignlessError,
    UndefinedError,
    UnsettledError,
    sharpened,
    whole,
    widened,
)

Argument = Literal["time", "level", "order", "signed order", "rate"]
FAR = (math.exp(30), math.exp(60))  # multiples of the last landmark, at which a tail has its final rate
DEPTHS = (4, 8, 16, 32, 64, 128, 256, 1024, 2**14, 2**20, 2**30)  # logarithms of times, on the way to infinity
AT_REST, BRISK = 1e-24, 1.5  # changes between those, of a function that has a finite limit, or else 0 or infinity
STEADY = 1e-9  # a rate that changes by less than this share between them is constant


@dataclass(frozen=True)
class Quantity:
    """`aliases` are its other names at the head of a claim. It is finite where the moment of order `needs` is."""

    value: Callable[..., arb]
    argument: Argument | None = None
    aliases: tuple[str, ...] = ()
    needs: int | None = None
    dimension: int = 0  # the power of the law's own scale, beside which a value of 0 is judged


def at_infinity(name: str, law: ReferenceLaw, side: int) -> arb:
    """The limit of a function of time."""
    if name in ("cdf", "survival"):
        failed = law.total if side > 0 else ZERO
        return failed if name == "cdf" else 1 - failed
    values: list[arb] = []
    farthest = max(abs(time).mid() for time in law.landmarks)
    with suppress(UnsettledError):
        for depth in DEPTHS:
            time = (side * farthest * arb(depth).exp()).mid()
            if law.discrete and not (time := time.ceil()) < LAST_STEP:
                break
            values.append(sharpened(partial(QUANTITIES[name].value, law, time)))
            if len(values) > 2 and abs(values[-1] - values[-2]) <= AT_REST * abs(values[-1]):
                return widened(values[-1], values[-1] - values[-2])
    steps = list(itertools.pairwise(map(abs, values[-4:])))
    if len(steps) == 3 and all(first > BRISK * second for first, second in steps):
        return ZERO
    if len(steps) == 3 and all(second > BRISK * first for first, second in steps):
        raise InfiniteError
    raise UnsettledError


def _moment(law: ReferenceLaw, order: arb) -> arb:
    if law.total < 1 and order > 0:
        raise InfiniteError
    if law.reaches_below_zero and whole(order) is None:
        raise UnsettledError  # it is not a real number
    try:
        return law.moment(order)
    except InfiniteError as fault:
        is_signed = law.reaches_below_zero and whole(order / 2) is None
        if is_signed and isinstance(law, ContinuousLaw) and _diverges(law, order, end=ZERO):
            raise (SignlessError if _diverges(law, order, start=ZERO) else MinusInfiniteError) from fault
        raise


def _diverges(law: ContinuousLaw, order: arb, start: arb | None = None, end: arb | None = None) -> bool:
    try:
        law.measure.integral(lambda time: time**order, start, end)
    except InfiniteError:
        return True
    return False


def _central_moment(law: ReferenceLaw, order: int) -> arb:
    raw = [_moment(law, arb(k)) for k in range(order, 0, -1)]
    terms, shift = [], ONE
    for k, moment in enumerate([*raw, ONE]):
        terms.append(math.comb(order, k) * moment * shift)
        shift *= -raw[-1]
    return sum(terms, ZERO)


def _standardised_moment(law: ReferenceLaw, order: int) -> arb:
    return _central_moment(law, order) / _central_moment(law, 2).sqrt() ** order


def _mean_residual_life(law: ReferenceLaw, time: arb) -> arb:
    if law.total < 1:
        raise InfiniteError
    return law.excess(time) / law.survival(time)


def _quantile(law: ReferenceLaw, level: arb) -> arb:
    if level < 0 or level > 1:
        raise UndefinedError("has a probability outside 0 to 1")
    if level.is_zero() or (level == 1 and law.total == 1 and not law.discrete):
        end = law.first if law.discrete else law.breaks[0 if level.is_zero() else -1]
        if end.is_finite():
            return end
        raise InfiniteError if end > 0 else MinusInfiniteError
    if not level < law.total:
        raise InfiniteError if level > law.total else UnsettledError
    return law.quantile(level)


def _mode(law: ReferenceLaw) -> arb:
    """The highest of the peaks, of which an end of the support may be one."""
    found = course(law, law.pdf)
    peaks = {index: turn for index, turn in enumerate(found.turns) if found.pattern[index] == "+"}
    times = [turning_point(law, law.pdf, found, index) for index in peaks]
    heights = [law.pdf(time.mid()).max(turn.value) for time, turn in zip(times, peaks.values(), strict=True)]
    if found.pattern.startswith("-"):
        if found.open_start and found.samples[0].time >= law.landmarks[0]:  # it may peak where it could not be followed
            raise UnsettledError
        times.append(law.first if law.discrete else law.breaks[0])
        heights.append(found.samples[0].value)
    if found.pattern.endswith("+"):
        times.append(law.last if law.discrete else law.breaks[-1])
        heights.append(found.samples[-1].value)
    for time, height in zip(times, heights, strict=True):
        if time.is_finite() and all(height > other for other in heights if other is not height):
            return time
    raise UnsettledError


def _first_turn(law: ReferenceLaw) -> arb:
    found = course(law, law.hazard)
    if found.turns:
        return turning_point(law, law.hazard, found, 0)
    raise UnsettledError if found.open_start or found.open_end else UndefinedError("has a turn that the hazard lacks")


def _entropy(law: ReferenceLaw) -> arb:
    def surprise(time: arb) -> arb:
        density = law.density(time)
        return -density.log() if density > 0 else arb(0, -density.abs_upper().log())

    if law.total < 1:
        raise UnsettledError
    return law.expectation(surprise)


def _generating_function(law: ReferenceLaw, rate: arb) -> arb:
    if not rate.is_zero() and _outruns_tail(law, rate):
        raise InfiniteError
    return law.expectation(lambda time: (rate * time).exp())


def _outruns_tail(law: ReferenceLaw, rate: arb) -> bool:
    """Whether exp(rate t) grows faster than the density falls. No walk along the tail could be sure of that."""
    side = -1 if rate > 0 else 0
    if law.total < 1 or law.breaks[side].is_finite() or law.last.is_finite():
        return bool(law.total < 1 and rate > 0)
    reach = abs(law.landmarks[side]).max(ONE).ceil().mid() * rate.sgn()
    try:
        near, far = (-law.density(reach * times).log() / abs(reach * times) for times in FAR)
    except UnsettledError:
        return False
    if abs(far - abs(rate)) < STEADY**2 * far:
        return not _has_light_remainder(law, rate, reach)
    return bool(far < near * (1 - STEADY) or (far < near * (1 + STEADY) and far < abs(rate)))


def _has_light_remainder(law: ReferenceLaw, rate: arb, reach: arb) -> bool:
    """At the tail's own rate, what is left of the density decides. An inverse Gaussian's falls faster than 1/t."""
    with ctx.workprec(3 * ctx.prec):
        times = [(reach * multiple).mid() for multiple in FAR]
        near, far = (abs(time) * law.density(time) * (rate * time).exp() for time in times)
    return bool(far < near * (1 - STEADY))


QUANTITIES = {
    "pdf": Quantity(lambda law, time: law.pdf(time), "time", ("density", "pmf", "f", "g"), dimension=-1),
    "cdf": Quantity(lambda law, time: law.cdf(time), "time", ("F", "G")),
    "survival": Quantity(lambda law, time: law.survival(time), "time", ("sf", "reliability", "S", "R")),
    "hazard": Quantity(lambda law, time: law.hazard(time), "time", ("h",), dimension=-1),
    "cumhazard": Quantity(lambda law, time: law.cumhazard(time), "time", ("H",)),
    "mrl": Quantity(_mean_residual_life, "time", ("MRL",), needs=1, dimension=1),
    "mean": Quantity(lambda law: _moment(law, ONE), needs=1, dimension=1),
    "variance": Quantity(lambda law: _central_moment(law, 2), aliases=("var",), needs=2, dimension=2),
    "skewness": Quantity(lambda law: _standardised_moment(law, 3), needs=3),
    "kurtosis": Quantity(lambda law: _standardised_moment(law, 4), needs=4),
    "moment": Quantity(_moment, "order", dimension=1),
    "quantile": Quantity(_quantile, "level", ("ppf", "Q"), dimension=1),
    "median": Quantity(lambda law: _quantile(law, arb(0.5)), dimension=1),
    "mode": Quantity(_mode, dimension=1),
    "entropy": Quantity(_entropy),
    "mgf": Quantity(_generating_function, "rate", ("M",)),
    "turn": Quantity(_first_turn, dimension=1),
}
