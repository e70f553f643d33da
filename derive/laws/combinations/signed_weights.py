"""Weights at which to check a mixture that may have a negative one: most such weights make no distribution."""

import math
from collections.abc import Sequence

from mpmath import mp

from codegen.precise import Precise
from derive.laws.parent import Parent
from derive.notation.formula import t
from derive.notation.parameters import Parameter, Values
from numeric.reference.balls import Mp, UnsettledError

TIMES = [math.exp(math.sinh(step / 10 + 0.013)) for step in range(-60, 61)]  # close near 1, and out to 1e87
SHARE_OF_LIMIT = 0.5  # how far a weight is taken toward the value at which the pdf would touch zero
LEAST_SIZE, MOST_SIZE = 0.001, 1.0  # of that weight
BITS = 30


def with_negative_weight(parts: Sequence[Parent], free: Sequence[Parameter], values: Values) -> Values:
    """The same values, with one part's weight made negative if the pdf and the ranges allow that for any."""
    weights = [values[weight.symbol] for weight in free]
    weights.append(1 - sum(weights))
    if min(weights) <= 0:
        return values
    densities = _densities(parts, values)
    for chosen, weight in enumerate(weights):
        shares = [0 if place == chosen else one / (1 - weight) for place, one in enumerate(weights)]
        size = min(MOST_SIZE, SHARE_OF_LIMIT * _limit(densities, chosen, shares))
        signed = [-size if place == chosen else share * (1 + size) for place, share in enumerate(shares)]
        rounded = {one: float(f"{value:.6g}") for one, value in zip(free, signed, strict=False)}
        if size > LEAST_SIZE and all(one.allows(value) for one, value in rounded.items()):
            return values | {one.symbol: value for one, value in rounded.items()}
    return values


def _densities(parts: Sequence[Parent], values: Values) -> list[list[Mp]]:
    """Of every part, at each time."""
    functions = [Precise(part.everywhere("pdf"), t, values) for part in parts]
    rows = []
    for time in TIMES:
        try:
            rows.append([function(time, BITS) for function in functions])
        except UnsettledError:
            continue
    return rows


def _limit(densities: list[list[Mp]], chosen: int, shares: list[float]) -> float:
    """The largest c for which (1 + c) g - c f stays positive, where f is the chosen part and g mixes the others."""
    least_ratio = min((mp.fdot(shares, row) / row[chosen] for row in densities if row[chosen] > 0), default=0)
    return float(least_ratio / (1 - least_ratio)) if least_ratio < 1 else 0.0
