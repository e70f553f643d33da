"""Probe a module far outside its typical ranges, where each value must be right or an error."""

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from types import ModuleType
from typing import NamedTuple

from derive.laws.descendant import Descendant
from derive.notation.parameters import Parameter, Span, Values
from derive.verification.cases import Case, case_at
from derive.verification.formula_checks import Check, worst_of
from derive.verification.gradient_checks import together_misses
from derive.verification.module_errors import Errors, moment_errors, point_errors, quantile_errors
from numeric.errors import InputError
from numeric.reference.allowance import TooCostlyError, allowance
from numeric.reference.balls import UnsettledError

FAR_TOLERANCE = 1e-9
DECADES = 2, 1  # past each end of a typical range
DIGITS = 16  # of the reference, from whose moments the variance of a narrow law is a small difference
OPERATIONS = 3e5  # for the reference at one set: about a second
TITLE = "code: far outside the typical ranges"


@dataclass
class Probe:
    """The error of each value that a module gave, with what it is of; and how many kinds of call it was put to."""

    errors: list[tuple[float, str]] = field(default_factory=list)
    trials: int = 0
    refused: int = 0

    @property
    def worst(self) -> tuple[float, str]:
        return max(self.errors, default=(0.0, ""))


class Reach(NamedTuple):
    """`trusted` holds the spans outside which the module must raise, if it was found wrong out there."""

    check: Check | None
    trusted: dict[str, Span]


def far_case(d: Descendant, values: Values) -> Case | None:
    """The reference at a few times from tail to tail. It is None if there is no law there, or it cannot be had."""
    try:
        with allowance(OPERATIONS):
            return case_at(d, values, (1.0, 2.0), digits=DIGITS, is_sparse=True)
    except (InputError, UnsettledError, TooCostlyError):
        return None


def _trials(module: ModuleType, case: Case) -> Iterator[Errors]:
    values = {symbol.name: value for symbol, value in case.values.items()}
    yield point_errors(module, values, case.reference, mrl=False)
    yield together_misses(module, [case], tolerance=1)
    if not module.MODEL["discrete"]:  # there they are tried just at a step, where any error at all gives the next one
        yield quantile_errors(module, values, case.reference)
    if not (module.MODEL["discrete"] and values.get("xi")):  # there they are sums of sums, which can take minutes
        yield point_errors(module, values, case.reference, mrl=True)
        yield moment_errors(module, values, case.reference)


def probe(module: ModuleType, cases: Sequence[Case]) -> Probe:
    found = Probe()
    for case in cases:
        for errors in _trials(module, case):
            found.trials += 1
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("error")
                    for size, what in errors:
                        found.errors.append((size, f"{what}, with {case.where()}"))
            except ArithmeticError:
                found.refused += 1
            except (ValueError, Warning) as fault:  # the reference has shown that there is a law here
                found.errors.append((math.inf, f"{fault}, with {case.where()}"))
    return found


def reach_of(module: ModuleType, d: Descendant) -> Reach:
    """Probe as far out as the reference can go. Where a value is wrong, come nearer, and trust it no farther."""
    fault, reached = "", 0
    for decades in DECADES:
        found = _probe_at(module, d, decades)
        worst, where = found.worst
        if worst > FAR_TOLERANCE:
            fault = where
        elif found.errors:
            reached = decades
            break
    if fault:
        trusted = {one.name: _with_closed_ends(one, one.widened(reached)) for one in _shaping(d)}
        spans = ", ".join(f"{name} from {low:g} to {high:g}" for name, (low, high) in trusted.items())
        return Reach(Check(TITLE, "limited", f"{fault}. So it raises ArithmeticError except for {spans}"), trusted)
    if not reached:
        return Reach(None, {})
    detail = f"{worst_of(worst, len(found.errors))}, {10**reached} times as far out"
    refusals = "; some calls there raise ArithmeticError" if found.refused else ""
    return Reach(Check(TITLE, "checked", f"{detail}; tolerance {FAR_TOLERANCE:.0e}{refusals}"), {})


def _probe_at(module: ModuleType, d: Descendant, decades: int) -> Probe:
    cases = [far_case(d, values) for values in _far_sets(d, decades)]
    return probe(module, [case for case in cases if case])


def _far_sets(d: Descendant, decades: int) -> list[Values]:
    """Two sets, in which each parameter takes each end of its widened span, and its neighbour the other end."""
    if not _shaping(d):
        return []
    unit = dict.fromkeys(d.unit.free_symbols, 1.0)
    sets = []
    for first_end in (0, 1):
        ends = {one.symbol: one.widened(decades)[(first_end + place) % 2] for place, one in enumerate(_shaping(d))}
        sets.append(d.parent.ordered(_without_ties(ends, d) | unit))
    return sets


def _without_ties(values: Values, d: Descendant) -> Values:
    """Parameters that must increase cannot share an end. The later one comes halfway to its typical values."""
    values = dict(values)
    for names in d.parent.increasing:
        for earlier, later in combinations([one for one in _shaping(d) if one.name in names], 2):
            if values[earlier.symbol] == values[later.symbol]:
                values[later.symbol] = (values[later.symbol] + later.at(0.5)) / 2
    return values


def _shaping(d: Descendant) -> list[Parameter]:
    """All but the unit, which only stretches time."""
    return [one for one in d.parameters if one.symbol not in d.unit.free_symbols]


def _with_closed_ends(parameter: Parameter, span: Span) -> Span:
    """Such an end is a special case that users ask for, as xi = 0 is."""
    has_low, has_high = parameter.closed
    return parameter.low if has_low else span[0], parameter.high if has_high else span[1]
