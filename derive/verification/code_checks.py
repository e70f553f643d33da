"""Check a generated module against the reference, in float64."""

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from mpmath import mp

from derive.laws.descendant import Descendant
from derive.notation.formula import t
from derive.reference.places import about_bumps
from derive.verification.cases import Case
from derive.verification.formula_checks import Check, worst_of
from derive.verification.module_errors import (
    Errors,
    float_integral,
    integral_errors,
    moment_errors,
    point_errors,
    quantile_errors,
)
from numeric.reference.balls import Mp, UnsettledError

MOMENT_TOLERANCE = 1e-10


def _line(name: str, errors: Sequence[tuple[float, str]], tolerance: float) -> tuple[Check, float]:
    worst, where = max(errors, key=lambda pair: pair[0])
    if worst > tolerance:
        check = Check(name, "failed", f"{where}; the error is {worst:.1e}, and the tolerance {tolerance:.0e}")
    else:
        check = Check(name, "checked", f"{worst_of(worst, len(errors))}; tolerance {tolerance:.0e}")
    return check, worst / tolerance


def check_module(module: Any, d: Descendant, cases: Sequence[Case], tolerance: float) -> tuple[list[Check], float]:
    """The table for the code, and its worst error as a multiple of the tolerance."""
    groups: dict[tuple[str, float], list[tuple[float, str]]] = {}
    for (name, limit), errors in _trials(module, d, cases, tolerance):
        groups.setdefault((name, limit), []).extend(errors)
        if any(error > limit for error, _ in errors):
            break  # unsound code is also slow, since its integrals never settle
    lines = [_line(name, errors, limit) for (name, limit), errors in groups.items() if errors]
    return [check for check, _ in lines], max(ratio for _, ratio in lines)


def _trials(
    module: Any, d: Descendant, cases: Sequence[Case], tolerance: float
) -> Iterator[tuple[tuple[str, float], list[tuple[float, str]]]]:
    """Each title and tolerance, with the errors under it, for one case after another."""
    for case in cases:
        values = {symbol.name: value for symbol, value in case.values.items()}
        found = case.reference
        sources: dict[tuple[str, float], Errors] = {
            ("code: pdf, cdf, sf, hazard and their logs", tolerance): point_errors(module, values, found, mrl=False),
            ("code: quantiles", tolerance): quantile_errors(module, values, found),
            ("code: mean residual life", MOMENT_TOLERANCE): point_errors(module, values, found, mrl=True),
            ("code: moments", MOMENT_TOLERANCE): moment_errors(module, values, found),
        }
        if not d.moments_follow_parent:
            sources["code: moments and mean residual life", MOMENT_TOLERANCE] = integral_errors(
                module, values, found, case.breaks, about_bumps(case.places)
            )
        if d.moves_mass:
            title = "the parent dominates" if d.leftward else "it dominates the parent"
            sources[title, tolerance] = _dominance(module, values, case, d.leftward)
            if case is cases[0] and not d.parent.discrete:
                sources["shift in the mean (eq. 3)", MOMENT_TOLERANCE] = _shift(module, values, case, d)
        for key, errors in sources.items():
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("error")
                    listed = [(error, f"{what}, with {case.where()}") for error, what in errors]
            except (ArithmeticError, ValueError, Warning) as fault:
                listed = [(math.inf, f"{fault}, with {case.where()}")]
            yield key, listed


def _dominance(module: Any, values: dict[str, float], case: Case, leftward: bool) -> Errors:
    times = list(case.reference.points)
    for time, own in zip(times, module.logsf(times, **values).tolist(), strict=True):
        if parent := case.reference.points[time]["parent_sf"]:
            excess = (own - float(mp.log(parent))) * (1 if leftward else -1) / max(1, abs(own))
            yield max(0.0, excess), f"sf({time}) is on the wrong side of the parent's"


def _shift(module: Any, values: dict[str, float], case: Case, d: Descendant) -> Iterator[tuple[float, str]]:
    """The means of parent and descendant differ by the integral of u v, which is the pdf times u/u' or v/v'."""
    mean, own = case.reference.parent_mean, module.mean(**values)
    if mp.isfinite(mean) and math.isfinite(own):
        share = d.factor / (t * d.factor.diff(t))  # a constant, if the factor is a power
        share_at = case.function(share)

        def moved(times: Any) -> Any:
            pdf = module.pdf(times, **values)
            if not share.has(t):
                return pdf * times * _as_float(share_at, 1.0)
            shares = [_as_float(share_at, x) if p > 0 else 0.0 for x, p in zip(times.tolist(), pdf, strict=True)]
            return pdf * times * shares

        start, places = float(case.breaks[0]), about_bumps(case.places)
        area = float_integral(moved, module, values, case.breaks, places, start, coarse=True)
        if area is not None:
            yield (
                abs(own + area - float(mean)) / max(own, float(mean)),
                f"the mean is {own}, and eq. 3 gives {float(mean) - area}",
            )


def _as_float(ratio: Callable[..., Mp], time: float) -> float:
    try:
        return float(ratio(time, 64))
    except UnsettledError:  # the factor is exactly 0, at an end
        return 0.0
