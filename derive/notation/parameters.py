"""Parameters: their ranges, their typical values, and the sets of values at which a law is checked."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from codegen.functions import Expr
from numeric.errors import InputError

Values = dict[Expr, float]
Span = tuple[float, float]

RESERVED = ("xi", "lam", "size", "rng")
NAMED_RANGES = {"real": "-inf, inf", "positive": "0, inf", "nonnegative": "[0, inf)"}
USUAL: Span = (0.3, 4.0)  # the typical values of a shape; or of any parameter, as distances from its one finite end
USUAL_REAL: Span = (-2.0, 3.0)  # lopsided, so that no sample is exactly 0
PART_SCALES: Span = (0.5, 20.0)  # parts are typically alike in size, or all but one would hardly matter
MARGIN = 0.1  # the share of a finite range, at each end, that is not typical

# Where in its typical range each parameter is, in each of five sets: one near the middle, then others that reach each
# end. The rows differ, so that no two parameters move together. Later parameters use them again, a little displaced.
SHARES = (
    (0.58, 0.0, 1.0, 0.8, 0.27),
    (0.43, 1.0, 0.0, 0.71, 0.17),
    (0.66, 0.23, 0.86, 0.0, 1.0),
    (0.37, 0.77, 0.31, 1.0, 0.0),
)
DISPLACEMENT = 0.031

_NUMBER = r"\s*([-+−]?(?:inf|oo|∞|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?))\s*"
_INTERVAL = re.compile(rf"([(\[]?){_NUMBER}(?:,|:|\.\.){_NUMBER}([)\]]?)")


@dataclass(frozen=True)
class Parameter:
    """`role` is shape, scale, location, weight or construction. `probes` are values that the checks must include."""

    name: str
    low: float = 0.0
    high: float = math.inf
    closed: tuple[bool, bool] = (False, False)
    typical: Span = USUAL
    role: str = "shape"
    probes: tuple[float, ...] = ()
    zero_is_limit: bool = False  # a module takes 0, but the formulas are for values above it

    @property
    def symbol(self) -> Expr:
        if self.low == 0 and self.closed[0] and not self.zero_is_limit:
            return sp.Symbol(self.name, nonnegative=True)
        if self.low >= 0:
            return sp.Symbol(self.name, positive=True)
        if self.high <= 0 and not self.closed[1]:
            return sp.Symbol(self.name, negative=True)
        return sp.Symbol(self.name, real=True)

    @property
    def span(self) -> str:
        opener = "[" if self.closed[0] else "("
        closer = "]" if self.closed[1] else ")"
        return f"{opener}{self.low:g}, {self.high:g}{closer}"

    def allows(self, value: float) -> bool:
        above = value >= self.low if self.closed[0] else value > self.low
        below = value <= self.high if self.closed[1] else value < self.high
        return above and below

    def record(self) -> dict[str, object]:
        """The entry in a generated module's MODEL."""
        ends = [end if math.isfinite(end) else None for end in (self.low, self.high)]
        return {"role": self.role, "range": ends, "closed": list(self.closed), "typical": list(self.typical)}

    def at(self, share: float) -> float:
        """The value this far through the typical range, on a log scale where it is positive."""
        low, high = self.typical
        value = low * (high / low) ** share if low > 0 else low + (high - low) * share
        rounded = float(f"{value:.4g}")
        return rounded if low <= rounded <= high else min(max(value, low), high)

    def widened(self, decades: int) -> Span:
        """The typical range, with each end so many decades nearer to a finite end of the range, or farther out."""
        (low, high), factor = self.typical, 10.0**decades
        reach = (factor - 1) * (high - low)
        lowest = self.low + (low - self.low) / factor if math.isfinite(self.low) else low - reach
        highest = self.high - (self.high - high) / factor if math.isfinite(self.high) else high + reach
        return float(f"{lowest:.12g}"), float(f"{highest:.12g}")


XI = Parameter(
    "xi",
    closed=(True, False),
    typical=(0.01, 10.0),
    role="construction",
    probes=(1.374, 1e-7, 1.0, 30.0, 0.2),
    zero_is_limit=True,
)
LAM = Parameter("lam", typical=(0.1, 10.0), role="construction", probes=(2.3, 1.0, 0.15, 1 + 1e-9, 0.7))


def declared(name: str, span: object = None, typical: object = None) -> Parameter:
    """A parameter as a user wrote it: `span` such as "(0, 1]", [0, 1] or "real", and `typical` such as [0.2, 30]."""
    parameter = Parameter(name)
    if span is not None:
        low, high, closed = _interval(span, f"the range of {name}")
        parameter = Parameter(name, low, high, closed, _usual(low, high))
    return parameter if typical is None else with_typical(parameter, typical)


def with_typical(parameter: Parameter, typical: object) -> Parameter:
    what = f"the typical range of {parameter.name}"
    low, high, _ = _interval(typical, what)
    if not (parameter.allows(low) and parameter.allows(high) and math.isfinite(high - low)):
        raise InputError(f"{what} must be finite, and lie inside its range {parameter.span}.")
    return replace(parameter, typical=(low, high))


def _usual(low: float, high: float) -> Span:
    """Typical values for a parameter with this range."""
    if math.isfinite(high - low):
        first, last = low + MARGIN * (high - low), high - MARGIN * (high - low)
    elif math.isfinite(low):
        first, last = low + USUAL[0], low + USUAL[1]
    elif math.isfinite(high):
        first, last = high - USUAL[1], high - USUAL[0]
    else:
        first, last = USUAL_REAL
    return float(f"{first:.12g}"), float(f"{last:.12g}")  # less the rounding error of those sums


def _interval(given: object, what: str) -> tuple[float, float, tuple[bool, bool]]:
    text = ", ".join(map(str, given)) if isinstance(given, list | tuple) else str(given).strip()
    plain = NAMED_RANGES.get(text, text).replace(r"\infty", "inf")
    match = _INTERVAL.fullmatch(plain.replace("..", " .. "))
    if match is None:
        raise InputError(f"{what} cannot be read: {text[:60]!r}. Write it as (0, 1), [0, inf) or real.")
    opener, *ends, closer = match.groups()
    low, high = (float(re.sub("oo|∞", "inf", end.replace("−", "-"))) for end in ends)
    if not low < high:
        raise InputError(f"{what} is empty: {low:g} is not less than {high:g}.")
    return low, high, (opener == "[" and math.isfinite(low), closer == "]" and math.isfinite(high))


def samples(parameters: Sequence[Parameter], count: int = 5) -> list[Values]:
    """The same few sets of values every time."""
    sets: list[Values] = [{} for _ in range(count)]
    for index, parameter in enumerate(parameters):
        laps, row = divmod(index, len(SHARES))
        for place, values in enumerate(sets):
            share = abs(SHARES[row][place] - DISPLACEMENT * laps)
            values[parameter.symbol] = parameter.probes[place] if parameter.probes else parameter.at(share)
    return sets


def exact(values: Mapping[Expr, float]) -> dict[Expr, Expr]:
    """The values to so many digits that a formula which cancels still has the right sign."""
    return {symbol: sp.Float(value, 50) for symbol, value in values.items()}


def described(values: Mapping[Expr, float]) -> str:
    return ", ".join(f"{symbol}={float(value):.12g}" for symbol, value in values.items()) or "no parameters"
