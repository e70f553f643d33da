"""How far a fit lies from the data. The residuals and the largest gap are valid under censoring and truncation."""

from dataclasses import replace

import numpy as np

from numeric.inference.fitting import Fit
from numeric.inference.stressed import log_survival
from numeric.lifedata.data import Floats, LifeData
from numeric.lifedata.nonparametric import survival_curve
from numeric.lifedata.risk import unwatched

_LEAST, _MOST = 1e-300, 1e300  # a residual stays positive and finite, so that each row keeps its kind


def ks_distance(fit: Fit) -> float:
    """The largest gap between the fitted survival and the Kaplan-Meier or Turnbull curve, where the data reach.

    With covariates the curves are those of the Cox-Snell residuals. Tables of the Kolmogorov-Smirnov statistic
    do not apply to a fitted model, so its p-value comes from the bootstrap.
    """
    data = residuals(fit) if fit.covariates else fit.data
    curve = survival_curve(data)
    just_before = curve.start
    if fit.model.discrete and not fit.covariates:
        just_before = np.where(curve.start == curve.end, curve.start - 1, curve.start)
    times = np.concatenate([just_before, curve.end])
    seen = np.concatenate([curve.before, curve.survival])
    oldest = data.lower.max()
    if not (curve.end > oldest).any():  # the curve is known to stay level up to the oldest unit
        times, seen = np.append(times, oldest), np.append(seen, curve.sf(oldest))

    def hazard_by(ages: Floats) -> Floats:
        return ages if fit.covariates else np.where(ages > 0, -fit.law.logsf(ages), 0.0)

    # The curve stays level where no unit was watched, so the model's hazard there is left out too.
    hazard = hazard_by(times) - hazard_by(data.entry.min(keepdims=True))
    gaps = unwatched(data)
    if gaps.size:
        missed = np.cumsum(hazard_by(gaps[:, 1]) - hazard_by(gaps[:, 0]))
        hazard -= np.append(0.0, missed)[np.searchsorted(gaps[:, 1], times, side="right")]
    return float(np.abs(np.exp(-hazard) - seen).max(initial=0.0))


def is_complete(fit: Fit) -> bool:
    """Whether every life was seen whole and the law is continuous, as the two quadratic statistics need."""
    return bool(fit.data.exact.all() and not fit.data.entry.any() and not fit.model.discrete)


def anderson_darling(fit: Fit) -> float:
    """A², of complete data. It is infinite if a life lies at an end of the fitted support."""
    hazards, before, after = _in_order(fit)
    n = fit.data.units
    with np.errstate(divide="ignore"):
        log_cdf = np.log(-np.expm1(-hazards))
    terms = (after - before) * ((before + after) * log_cdf - (2 * n - before - after) * hazards)
    return float(-n - terms.sum() / n)


def cramer_von_mises(fit: Fit) -> float:
    """W², of complete data: n times the integral of the squared gap, over each step of the empirical cdf."""
    hazards, before, after = _in_order(fit)
    n, tied = fit.data.units, after - before
    gaps = -np.expm1(-hazards) - (before + after) / (2 * n)
    return float(tied @ (gaps**2 + (tied / n) ** 2 / 12))


def _in_order(fit: Fit) -> tuple[Floats, Floats, Floats]:
    """The rows' cumulative hazards in rising order, and the number of units before each and with it."""
    hazards = _cumulative_hazards(fit, fit.data.upper)
    order = np.argsort(hazards)
    after = np.cumsum(fit.data.count[order])
    return hazards[order], after - fit.data.count[order], after


def _cumulative_hazards(fit: Fit, times: Floats) -> Floats:
    """For a time in each row, at that row's stress. Times of 0 and infinity stay as they are."""
    hazards = times.copy()
    inside = (times > 0) & np.isfinite(times)
    if inside.any():
        stresses = fit.design.matrix(fit.data.covariates, times.size)[inside]
        hazards[inside] = -log_survival(fit.point.model, fit.point.values, fit.design, stresses, times[inside])
    return hazards


def residuals(fit: Fit) -> LifeData:
    """Each time as the cumulative hazard at its own stress. If the model is right, these are unit exponential."""
    data = fit.data

    def cumulative(times: Floats) -> Floats:
        inside = (times > 0) & np.isfinite(times)
        return np.where(inside, np.clip(_cumulative_hazards(fit, times), _LEAST, _MOST), times)

    seen = as_intervals(data) if fit.model.discrete else data
    upper = cumulative(seen.upper)
    lower = np.where(seen.exact, upper, cumulative(np.where(seen.exact, 0.0, seen.lower)))
    return LifeData(lower, upper, data.count, cumulative(data.entry))


def failed_by_the_end(fit: Fit) -> float:
    """The share of units that the model has failing by the greatest age that any unit reached."""
    return float(-np.expm1(-residuals(fit).lower.max()))


def as_intervals(cycles: LifeData) -> LifeData:
    """Whole-number lives as a continuous law sees them: a failure in cycle k is one between k - 1 and k."""
    return replace(cycles, lower=np.where(cycles.exact, cycles.lower - 1, cycles.lower))
