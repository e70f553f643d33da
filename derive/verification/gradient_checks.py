"""Check a module's gradient, and its values for many sets of parameters at once, against the reference."""

import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from types import ModuleType

import numpy as np
from mpmath import mp

from codegen.functions import Expr
from codegen.precise import BITS
from derive.laws.descendant import Descendant
from derive.notation.parameters import Values
from derive.verification.cases import Case, case_at
from derive.verification.formula_checks import Check, worst_of
from derive.verification.module_errors import LEAST_VALUE, error, expected
from numeric.kernels.broadcasting import size_of
from numeric.kernels.differences import GRADIENT_TOLERANCE, allowed_error
from numeric.reference.allowance import allowance
from numeric.reference.balls import Mp

# Of each parameter's size. A central difference errs by its square times the squared steepness, some 1e7 in a far tail.
STEP = 2.0**-28
MOST_CHANGE = 2e-4  # in the logarithm of a tail, over a step: its square over 24 is the error of the difference
DIGITS = 20  # of which the difference over such a step keeps 11
CLEAR_OF_BREAKS = 1e-3  # nearer than this to a break that moves, the step is no longer small
GOLDEN_RATIO = (1 + math.sqrt(5)) / 2  # its multiples give each parameter its own share, so that errors cannot cancel

Misses = Iterator[tuple[float, str]]  # each error over its tolerance, and what it is of


@dataclass(frozen=True)
class Slopes:
    """The change in the reference from one case to another beside it, in which every parameter has moved."""

    descendant: Descendant
    case: Case
    step: float = STEP

    @classmethod
    def of(cls, descendant: Descendant, case: Case) -> "Slopes":
        """Over a shorter step if the law is narrow beside its parameters, as it is in a small unit of time."""
        first = cls(descendant, case)
        if not case.values:
            return first
        tails = (change for function in ("logsf", "logcdf") for change in first.changes[function].items())
        points = case.reference.points
        sizes = (abs(change) for time, change in tails if min(points[time]["sf"], points[time]["cdf"]) > LEAST_VALUE)
        largest = float(max(sizes, default=0))
        return first if largest < MOST_CHANGE else cls(descendant, case, STEP * MOST_CHANGE / largest / 4)

    @cached_property
    def sizes(self) -> dict[Expr, float]:
        records = {one.name: one.record() for one in self.descendant.parameters}
        return {symbol: float(size_of(records[symbol.name], value)) for symbol, value in self.case.values.items()}

    @cached_property
    def moved(self) -> Values:
        allows = {one.name: one.allows for one in self.descendant.parameters}
        moved = {}
        for place, (symbol, value) in enumerate(self.case.values.items(), 1):
            step = self.step * self.sizes[symbol] * (0.5 + place * GOLDEN_RATIO % 1)
            moved[symbol] = value + step if allows[symbol.name](value + step) else value - step
        return moved

    @cached_property
    def changes(self) -> dict[str, dict[float, Mp]]:
        """Of each function that has a gradient, at each time."""
        ends = [float(end) for end in self.case.breaks if mp.isfinite(end)]
        before = self.case.reference.points
        times = [time for time in before if all(abs(time - end) > CLEAR_OF_BREAKS * abs(end) for end in ends)]
        with allowance():  # of its own, so that a costly law does not fail for having this check too
            beside = case_at(self.descendant, self.moved, (), digits=DIGITS, times=times) if times else None
        after = beside.reference.points if beside else {}
        density = "logpmf" if self.descendant.parent.discrete else "logpdf"
        changes: dict[str, dict[float, Mp]] = {density: {}, "logsf": {}, "logcdf": {}}
        for time in (time for time in times if time in after):
            old, new = expected(before[time]), expected(after[time])
            for function, column in changes.items():
                with mp.workprec(BITS):
                    if mp.isfinite(change := new[function] - old[function]):
                        column[time] = change
        return changes


def _gradients(
    module: ModuleType, function: str, times: list[float], values: Mapping[str, float]
) -> list[dict[str, float]]:
    """The gradient at each time. It is empty where the module says that it cannot be had."""
    try:
        found = module.gradient(function, times, **values)
    except ArithmeticError:
        if len(times) == 1:
            return [{}]
        return [_gradients(module, function, [time], values)[0] for time in times]
    return [{name: float(column[row]) for name, column in found.items()} for row in range(len(times))]


def _gradient_misses(module: ModuleType, slopes: Slopes) -> Misses:
    start = slopes.case.values
    steps = {symbol.name: slopes.moved[symbol] - value for symbol, value in start.items()}
    middle = {symbol.name: value + steps[symbol.name] / 2 for symbol, value in start.items()}
    sizes = {symbol.name: size for symbol, size in slopes.sizes.items()}
    for function, changes in slopes.changes.items():
        times, is_density = list(changes), function not in ("logsf", "logcdf")
        for time, partials in zip(times, _gradients(module, function, times, middle), strict=True):
            if not partials:
                continue
            value = float(expected(slopes.case.reference.points[time])[function])
            change = sum(partials[name] * step for name, step in steps.items())
            allowed = sum(
                allowed_error(partials[name], value, sizes[name], is_density) * abs(step)
                for name, step in steps.items()
            )
            what = f"the gradient of {function} is {partials}, with {slopes.case.where(time)}"
            yield float(abs(change - changes[time]) / allowed), what


def together_misses(module: ModuleType, cases: Sequence[Case], tolerance: float) -> Misses:
    """Every point of every case in one call. The route gives nan for what it leaves to the one for a single set."""
    rows = [(case, time, expected(point)) for case in cases for time, point in case.reference.points.items()]
    times = np.array([time for _, time, _ in rows])
    given = {symbol.name: np.array([case.values[symbol] for case, _, _ in rows]) for symbol in cases[0].values}
    columns = {name: given[name] for name in module.MODEL["parameters"]}
    for function in (module._FAMILY.density, "logsf", "logcdf", "hazard") if module._FAMILY.known.most_points else ():
        with np.errstate(all="ignore"):
            found = module._FAMILY.in_batches(function, times, columns)
        for (case, time, right), value in zip(rows, found.tolist(), strict=True):
            if not math.isnan(value) and function in right:
                yield (
                    error(function, value, right[function]) / tolerance,
                    f"{function} is {value!r}, not {mp.nstr(right[function], 17)}, with {case.where(time)}",
                )


def _line(title: str, misses: Misses, tolerance: float, method: str = "") -> Check | None:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            listed = [(math.inf if math.isnan(ratio) else ratio, what) for ratio, what in misses]
    except (ArithmeticError, ValueError, Warning) as fault:
        return Check(title, "failed", str(fault))
    if not listed:
        return None
    ratio, what = max(listed)
    if ratio > 1:
        return Check(
            title, "failed", f"{what}; the error is {ratio * tolerance:.1e}, and the tolerance {tolerance:.0e}"
        )
    detail = f"{worst_of(ratio * tolerance, len(listed))}{method}; tolerance {tolerance:.0e}"
    return Check(title, "checked", detail)


def check_gradients(module: ModuleType, slopes: Slopes, cases: Sequence[Case], tolerance: float) -> list[Check]:
    """The two lines for the table, or as many as there was anything to check for."""
    if not slopes.case.values:
        return []
    lines = [
        _line("code: gradient", _gradient_misses(module, slopes), GRADIENT_TOLERANCE, ", along one direction"),
        _line("code: many sets at once", together_misses(module, cases, tolerance), tolerance),
    ]
    return [line for line in lines if line]
