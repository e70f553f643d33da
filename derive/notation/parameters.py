"""Parameters: their ranges, their typical values, and the sets of values at which a law is checked."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from codegen.functions import Expr
from numeric.errors import InputError

Values = dict[Expr, float]
RESERVED = ("xi", "lam", "size", "rng")
NUMBER = r"\s*([-+−]?(?:inf|oo|∞|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?))\s*"


@dataclass(frozen=True)
class Parameter:
    """`role` is shape, scale, location, weight or construction. `probes` are values that the checks must include."""

    name: str
    low: float = 0.0
    high: float = math.inf
    closed: tuple[bool, bool] = (False, False)
    typical: tuple[float, float] = (0.3, 4.0)
    role: str = "shape"
    probes: tuple[float, ...] = ()

    @property
    def symbol(self) -> Expr:
        if self.low >= 0:
            return sp.Symbol(self.name, **{"nonnegative" if self.low == 0 and self.closed[0] else "positive": True})
        return sp.Symbol(self.name, **{"negative" if self.high <= 0 and not self.closed[1] else "real": True})

    @property
    def span(self) -> str:
        return f"{'(['[self.closed[0]]}{self.low:g}, {self.high:g}{')]'[self.closed[1]]}"

    def allows(self, value: float) -> bool:
        return (
            self.low < value < self.high
            or (self.closed[0] and value == self.low)
            or (self.closed[1] and value == self.high)
        )

    def record(self) -> dict[str, Any]:
        """The entry in a generated module's MODEL."""
        ends = [end if math.isfinite(end) else None for end in (self.low, self.high)]
        return {"role": self.role, "range": ends, "closed": list(self.closed), "typical": list(self.typical)}

    def at(self, share: float) -> float:
        """The value this far through the typical range, on a log scale where it is positive."""
        low, high = self.typical
        value = low * (high / low) ** share if low > 0 else low + (high - low) * share
        rounded = float(f"{value:.4g}")
        return rounded if low <= rounded <= high else min(max(value, low), high)


XI = Parameter(
    "xi", closed=(True, False), typical=(0.01, 10.0), role="construction", probes=(1.374, 1e-7, 1.0, 30.0, 0.2)
)
LAM = Parameter("lam", typical=(0.1, 10.0), role="construction", probes=(2.3, 1.0, 0.15, 1 + 1e-9, 0.7))


def declared(name: str, span: Any = None, typical: Any = None) -> Parameter:
    """A parameter as a user wrote it: `span` such as "(0, 1]", [0, 1] or "real", and `typical` such as [0.2, 30]."""
    result = Parameter(name)
    if span is not None:
        low, high, closed = _interval(span, f"the range of {name}")
        if math.isfinite(high - low):
            usual = (low + 0.1 * (high - low), high - 0.1 * (high - low))
        else:
            usual = (
                (low + 0.3, low + 4)
                if math.isfinite(low)
                else (high - 4, high - 0.3)
                if math.isfinite(high)
                else (-2, 3)
            )
        result = Parameter(name, low, high, closed, (float(f"{usual[0]:.12g}"), float(f"{usual[1]:.12g}")))
    if typical is not None:
        low, high, _ = _interval(typical, f"the typical range of {name}")
        inside = (result.low < low or (result.closed[0] and result.low == low)) and math.isfinite(high - low)
        if not (inside and (high < result.high or (result.closed[1] and high == result.high))):
            raise InputError(f"the typical range of {name} must be finite, and lie inside its range {result.span}.")
        result = replace(result, typical=(low, high))
    return result


def _interval(given: Any, what: str) -> tuple[float, float, tuple[bool, bool]]:
    text = ", ".join(map(str, given)) if isinstance(given, list | tuple) else str(given).strip()
    text = {"real": "-inf, inf", "positive": "0, inf", "nonnegative": "[0, inf)"}.get(text, text)
    match = re.fullmatch(rf"([(\[]?){NUMBER}(?:,|:|\.\.){NUMBER}([)\]]?)", text.replace("..", " .. "))
    if match is None:
        raise InputError(f"{what} cannot be read: {text[:60]!r}. Write it as (0, 1), [0, inf) or real.")
    low, high = (float(re.sub("oo|∞", "inf", end.replace("−", "-"))) for end in match.group(2, 3))
    if not low < high:
        raise InputError(f"{what} is empty: {low:g} is not less than {high:g}.")
    return low, high, (match[1] == "[" and math.isfinite(low), match[4] == "]" and math.isfinite(high))


def samples(parameters: Sequence[Parameter], count: int = 5) -> list[Values]:
    """The same few sets of values every time: one near the middle, then others that reach each end of each range."""
    shares = (
        (0.58, 0.0, 1.0, 0.8, 0.27),
        (0.43, 1.0, 0.0, 0.71, 0.17),
        (0.66, 0.23, 0.86, 0.0, 1.0),
        (0.37, 0.77, 0.31, 1.0, 0.0),
    )
    sets: list[Values] = [{} for _ in range(count)]
    for index, parameter in enumerate(parameters):
        for place, values in enumerate(sets):
            share = abs(shares[index % 4][place] - 0.031 * (index // 4))
            values[parameter.symbol] = parameter.probes[place] if parameter.probes else parameter.at(share)
    return sets


def exact(values: Mapping[Expr, float]) -> dict[Expr, Expr]:
    return {symbol: sp.Float(value, 50) for symbol, value in values.items()}


def described(values: Mapping[Expr, float]) -> str:
    return ", ".join(f"{symbol}={float(value):.12g}" for symbol, value in values.items()) or "no parameters"
