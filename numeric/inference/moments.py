"""Estimates in closed form: by moments (Baker, section 5.2), and by proportions (Lai, section 4.3.4)."""

import math
from typing import Any

import numpy as np

from numeric.errors import InputError
from numeric.lifedata.data import as_life_data


def lambda_exponential_moments(data: Any) -> dict[str, float]:
    """The scale and xi that match the mean and variance. With a coefficient of variation up to 1, xi is 0."""
    data = as_life_data(data)
    if not data.exact.all() or data.entry.any() or data.units < 2:
        raise InputError("the moment estimator needs two or more exact times, with no censoring or truncation.")
    mean = float(data.count @ data.upper) / data.units
    excess = float(data.count @ (data.upper / mean - 1) ** 2) / (data.units - 1) - 1  # the paper's A - 1
    xi = (excess + math.sqrt(excess * (excess + 2))) / 2 if excess > 0 else 0.0
    return {"scale": mean * (1 + xi), "xi": xi}


def discrete_weibull_proportions(data: object) -> dict[str, float]:
    """The shape and scale that match the shares failing in the first two cycles, with q of S(k) = q^(k^shape)."""
    data = as_life_data(data)
    first = data.upper == 1
    second = (data.upper == 2) & (data.lower >= 1)
    later = (data.lower >= 2) & ~second
    if data.entry.any() or not (first | second | later).all():
        raise InputError("the method of proportions needs every unit to be watched through its first two cycles.")
    if not (first.any() and second.any() and later.any()):
        raise InputError("the method of proportions needs failures in cycles 1 and 2, and a unit that outlives both.")
    q = 1 - float(data.count[first].sum()) / data.units
    outliving_both = float(data.count[later].sum()) / data.units
    shape = math.log2(math.log(outliving_both) / math.log(q))
    with np.errstate(over="ignore"):
        scale = float(np.power(-math.log(q), -1 / shape))
    return {"shape": shape, "scale": scale, "q": q}
