"""Whether the data tell a fitted hazard from a constant one, under which units neither age nor improve."""

import math

import numpy as np

from numeric.inference.fitting import Fit
from numeric.inference.goodness import as_intervals
from numeric.lifedata.data import LifeData

_REACH = 30.0  # in the log of the rate: wide intervals can put it far above the first guess


def may_be_constant(fit: Fit, level: float) -> bool:
    """By the likelihood ratio. It is not asked under stresses."""
    from scipy.special import chdtri

    if fit.covariates:
        return False
    data = as_intervals(fit.data) if fit.model.discrete else fit.data
    statistic = 2 * (fit.loglik - _exponential_loglik(data))
    freedom = max(fit.free_parameters - 1, 1)
    return bool(statistic < chdtri(freedom, 1 - level))


def _exponential_loglik(data: LifeData) -> float:
    """At the best rate."""
    within = ~data.exact & ~data.running
    widths, counts = (data.upper - data.lower)[within], data.count[within]
    timed = data.count[data.exact].sum()
    outlived = data.count @ (data.lower - data.entry)

    def loglik(log_rate: float) -> float:
        rate = math.exp(log_rate)
        return float(timed * log_rate - rate * outlived + counts @ np.log(-np.expm1(-rate * widths)))

    least = math.log(data.failures / (outlived + counts @ widths))  # as if each lasted to the end of its interval
    if not within.any():
        return loglik(least)
    from scipy.optimize import minimize_scalar

    best = minimize_scalar(lambda log_rate: -loglik(log_rate), bounds=(least, least + _REACH), method="bounded")
    return -float(best.fun)
