"""The λ-exponential by the method of moments (Baker, section 5.2)."""

import math
from typing import Any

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
