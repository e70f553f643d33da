"""The data of a stress test, carried to the level at which its fitted law holds."""

import numpy as np

from numeric.inference.derived_law import time_at
from numeric.inference.fitting import Fit
from numeric.inference.goodness import residuals
from numeric.lifedata.data import Floats, LifeData


def at_use_level(fit: Fit) -> LifeData:
    """Each time becomes the one with the same fitted survival at the use level, or else at the centre of the test."""
    data = fit.data
    if not fit.covariates:
        return data
    hazards = residuals(fit)

    def carried(cumulative: Floats) -> Floats:
        inside = (cumulative > 0) & np.isfinite(cumulative)
        times = cumulative.copy()
        times[inside] = time_at(fit.law, -cumulative[inside])
        return times

    upper = carried(hazards.upper)
    lower = np.where(data.exact, upper, carried(hazards.lower))
    step = float(fit.model.discrete)  # rounding to whole times must not close an interval, or a unit's time on watch
    lower = np.where(data.exact, lower, np.minimum(lower, upper - step))
    return LifeData(lower, upper, data.count, np.minimum(carried(hazards.entry), upper - step))
