"""How far a fit lies from the data, in a way that is valid under censoring and truncation."""

import numpy as np

from numeric.inference.fitting import Fit
from numeric.lifedata.data import Floats, LifeData
from numeric.lifedata.nonparametric import survival_curve
from numeric.search.likelihood import at_baseline


def ks_distance(fit: Fit) -> float:
    """The largest gap between the fitted survival and the Kaplan-Meier or Turnbull curve, where the data reach.

    With covariates the curves are those of the Cox-Snell residuals. Tables of the Kolmogorov-Smirnov statistic
    do not apply to a fitted model, so its p-value comes from the bootstrap.
    """
    data = residuals(fit) if fit.covariates else fit.data
    curve = survival_curve(data)
    just_before = curve.start - (fit.model.discrete and not fit.covariates) * (curve.start == curve.end)
    times = np.concatenate([[data.entry.min()], just_before, curve.end, [data.lower.max()]])
    logs = -times if fit.covariates else fit.law.logsf(times)
    seen = np.concatenate([curve.before, curve.survival, curve.sf([data.lower.max()])])
    known = np.append(np.ones(seen.size - 1, dtype=bool), not (curve.end > data.lower.max()).any())
    return float(np.abs(np.exp(logs[1:] - (logs[0] if times[0] else 0)) - seen)[known].max(initial=0.0))


def residuals(fit: Fit) -> LifeData:
    """Each time as the cumulative hazard at its own stress. If the model is right, these are unit exponential."""
    data, design, model = fit.data, fit.problem.likelihood.design, fit.peak.problem.model
    life, hazard = design.effects(design.matrix(data.covariates, data.count.size), fit.peak.values)

    def cumulative(times: Floats) -> Floats:
        scaled, parameters = at_baseline(model, fit.peak.values, times, life)
        hazards = np.clip(-np.exp(hazard) * model.module.logsf(scaled, **parameters), 1e-300, 1e300)
        return np.where((times == 0) | np.isinf(times), times, hazards)

    lower = data.lower - data.exact * model.discrete
    return LifeData(cumulative(lower), cumulative(data.upper), data.count, cumulative(data.entry))
