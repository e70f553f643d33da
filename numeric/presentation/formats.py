"""Numbers and names as people read them."""

import math
from collections.abc import Iterable, Mapping

from numeric.inference.intervals import Interval

_LEAST_P = 1e-4  # no test here is accurate enough in its tail to tell smaller p-values apart
_FLOAT_DIGITS = 16


def number(value: float, digits: int = 4) -> str:
    """A number for people: 5,834 and 0.02512, a dash for nan."""
    if math.isnan(value):
        return "-"
    if math.isinf(value):
        return "infinite" if value > 0 else "-infinite"
    if 10 ** (digits - 1) <= abs(value) < 1e9:
        return f"{value:,.0f}"
    return f"{value:.{digits}g}"


def figure(value: float, digits: int) -> str:
    """A number with no more digits than asked for, even where they are whole ones."""
    if not math.isfinite(value):
        return number(value)
    rounded = f"{value:.{digits}g}"
    return f"{float(rounded):,.12g}" if 1 <= abs(value) < 1e7 else rounded


def chance(value: float, digits: int, *, like: float | None = None) -> str:
    """A probability with `digits` more after its leading nines, or those of the one that it is `like`."""
    if math.isnan(value):
        return "-"
    shortfall = 1 - (value if like is None else like)
    nines = int(-math.log10(shortfall)) if shortfall > 0 else 0
    return f"{value:.{min(digits + nines, _FLOAT_DIGITS)}g}"


def span(interval: Interval) -> str:
    low, high = interval
    if math.isnan(low) or low == math.inf:
        return "-"
    return f"{number(low)} or more" if high == math.inf else f"{number(low)} to {number(high)}"


def percent(part: float) -> str:
    """Whole percents from 10% up, and two digits below."""
    return f"{100 * part:,.0f}%" if part >= 0.0995 or part == 0 else f"{100 * part:.2g}%"


def change(part: float) -> str:
    """A proportional change, however tiny or huge."""
    if 0 < part < 1e-5:
        return "under 0.001%"
    return f"{100 * part:.2g}%" if part > 1e5 else percent(part)


def share(part: float) -> str:
    """A share of the units, never rounded to none or to all."""
    if part < 0.99:
        return change(part)
    return f"{100 * part:.1f}%" if part < 0.999 else "over 99.9%"


def score(value: float) -> str:
    return f"{value:.2f}" if math.isfinite(value) else "-"


def confidence(level: float) -> str:
    return f"{100 * level:.6g}%"


def p_figure(p: float) -> str:
    return f"< {_LEAST_P:g}" if p < _LEAST_P else f"{p:.2g}"


def p_value(p: float) -> str:
    return f"p {p_figure(p)}" if p < _LEAST_P else f"p = {p_figure(p)}"


def values(named: Mapping[str, float]) -> str:
    return ", ".join(f"{name} {number(value)}" for name, value in named.items() if not math.isnan(value))


def listed(items: Iterable[str]) -> str:
    """As in "a, b and c"."""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def printable(text: str) -> str:
    """Text from a user, with anything that could steer a terminal spelled out."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
