"""Derive a generated law as a user would, and hold its module to the truth."""

import math
import tempfile
import traceback
import warnings
from typing import NamedTuple

import numpy as np

import derive
from tests.generated.truth import Truth

TOLERANCE = 1e-9  # what a module promises at any parameters
LARGE = 4000  # points: such an array goes through a table


class Outcome(NamedTuple):
    """`status` is right, declined (a module that raises here), refused (no module), wrong or crashed."""

    status: str
    detail: str = ""
    is_closed: bool = False


def error(found, right):
    """The relative error, over the size of the value's logarithm."""
    if abs(right) < 1e-190:
        return 0.0 if abs(found) < 1e-180 else math.inf
    return abs(found / right - 1) / max(1, abs(math.log(abs(right)))) if math.isfinite(found) else math.inf


def _ways(function, times, values):
    """The same points alone, in a large array, and among many sets of parameters."""
    yield "alone", [function(time, **values) for time in times]
    yield "in a large array", function(np.resize(times, LARGE), **values)[: len(times)]
    if values:
        sets = {name: np.array([[value * (1 - 1e-3 * k)] for k in range(4)]) for name, value in values.items()}
        yield "among many sets", function(times, **sets)[0]


def _misses(module, truth):
    """The size of each error, and what it is of."""
    times, values, by = truth.times, truth.parameters, truth.law.by
    few = times[1::3] if by == "power" else times
    density = "pmf" if truth.is_discrete else "pdf"
    for name in ("cdf", "sf", "pdf"):
        function = getattr(module, density if name == "pdf" else name)
        asked = [(values, few, truth.descendant)] + [(values | {"xi": 0.0}, times, truth.parent)] * (by == "power")
        for given, points, source in asked:
            rights = [source(name, time) for time in points]
            for way, found in _ways(function, points, given):
                for time, value, right in zip(points, found, rights, strict=True):
                    if not math.isnan(right):
                        yield error(value, right), f"{name}({time!r}) {way} is {value!r}, not {right!r}, at {given}"

    ends = module.cdf([0 if by == "power" else truth.low, truth.high], **values)
    yield abs(ends - [0, 1]).max(), f"its cdf runs from {ends[0]} to {ends[1]}"
    totals = module.cdf(times, **values) + module.sf(times, **values)
    yield abs(totals - 1).max(), "its two tails do not make 1"
    for time in times if by != "none" else ():
        excess = module.sf(time, **values) - truth.parent("sf", time)
        excess *= -1 if by == "survival-power" else 1
        if excess > 0:
            yield excess / module.sf(time, **values), f"sf({time!r}) is on the wrong side of the parent's"
    if not truth.is_discrete:
        time = min(times, key=lambda time: abs(module.cdf(time, **values) - 0.5))
        level = module.cdf(time, **values)
        back = module.cdf(module.ppf(level, **values), **values)
        yield error(back, level), f"cdf(ppf({level!r})) is {back!r}"


def tried(law):
    try:
        with warnings.catch_warnings(), tempfile.TemporaryDirectory() as folder:
            warnings.simplefilter("error")
            try:
                derivation = derive.derive(**law.request)
            except (derive.InputError, ArithmeticError) as refusal:
                return Outcome("refused", str(refusal))
            module = derive.load(derivation.write(folder, tex=True))
            is_closed = "Integral" not in derivation.formulas["sf(t)"]
            try:
                worst, what = max(_misses(module, Truth(law)))
            except ArithmeticError as refusal:
                return Outcome("declined", str(refusal), is_closed)
            except ValueError as refusal:
                return Outcome("wrong", str(refusal), is_closed)
    except Exception:
        return Outcome("crashed", traceback.format_exc(limit=-6))
    return Outcome("right" if worst <= TOLERANCE else "wrong", f"{what}; the error is {worst:.1e}", is_closed)
