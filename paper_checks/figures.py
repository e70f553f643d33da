"""Printed figures and the shapes of fits, against ours."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

import numeric

SPREAD = 3.0  # Monte Carlo standard errors within which two simulations agree


@dataclass(frozen=True)
class Finding:
    """Whether a claim stood up, and the evidence."""

    true: bool
    evidence: str
    proved: bool = False


def judge(printed: str, ours: Sequence[float]) -> Finding:
    """Each printed figure must be ours, rounded or cut off at its last digit."""
    figures = _figures(printed)
    true = all(_matches(figure, value) for figure, value in zip(figures, ours, strict=True))
    shown = ", ".join(f"{value:.{_places(figure, value)}f}" for figure, value in zip(figures, ours, strict=True))
    return Finding(true, f"we find {shown}")


def judge_simulated(printed: str, ours: Sequence[float], errors: Sequence[float], places: int = 2) -> Finding:
    """The source's simulation is taken to be as large as ours, and so to have the same Monte Carlo `errors`."""
    gaps = np.abs(np.array(_figures(printed), dtype=float) - ours)
    true = bool((gaps <= SPREAD * np.sqrt(2) * np.asarray(errors)).all())
    shown = ", ".join(f"{value:.{places}f} ± {error:.1g}" for value, error in zip(ours, errors, strict=True))
    return Finding(true, f"we find {shown} (± is one Monte Carlo standard error)")


def shape_of(law: Any, wanted: str) -> Finding:
    found = numeric.hazard_shape(law).name
    return Finding(found == wanted, f"the fitted hazard is {found}")


def _figures(printed: str) -> list[Decimal]:
    return [Decimal(text) for text in re.findall(r"-?\d*\.?\d+", printed)]


def _places(figure: Decimal, value: float) -> int:
    """As many as are printed, or enough for two digits of a small value."""
    return max(-int(figure.as_tuple().exponent), 1 - Decimal(value).adjusted())


def _matches(figure: Decimal, value: float) -> bool:
    excess = (value - float(figure)) * 10.0 ** -int(figure.as_tuple().exponent) * (-1 if figure < 0 else 1)
    return bool(-0.5 <= excess < 1)
