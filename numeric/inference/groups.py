"""A fit for each lot or supplier, and a test that they are alike."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc, digamma

from numeric.errors import InputError
from numeric.inference import sharp_end
from numeric.inference.candidates import Loader
from numeric.inference.fitting import Fit
from numeric.inference.forecasting import Forecast, forecast
from numeric.inference.kaplan_meier import has_known_order
from numeric.inference.parts import Labels, Part, as_labels, as_summary, fit_like, fit_part, in_natural_order
from numeric.inference.stressed import exposure
from numeric.inference.summary import Summary
from numeric.lifedata.data import LifeData
from numeric.lifedata.risk import at_risk, risk_set

_WEIBULL_EXCESS = 1.15  # small Weibull samples inflate the statistic by so many times as much as lognormal ones
_NO_VARIANCE = 1e-12  # for each failure: less is rounding error


@dataclass(frozen=True)
class GroupTest:
    """The test that one law serves the `groups` that have fits. Its `method` is "likelihood-ratio" or "log-rank".

    `p_value` is from χ². The likelihood ratio's allows for groups with few failures, and for a descendant's sharp ends.
    """

    groups: tuple[str, ...]
    statistic: float
    degrees_of_freedom: int
    p_value: float
    method: str = "likelihood-ratio"


@dataclass(frozen=True, eq=False)
class Groups:
    """Each group's part of the data, with its `forecasts`. There is no `test` unless two groups have fits.

    For a group in which nothing failed, `chance_of_none` is the chance of that under the law of the groups with fits.
    """

    whole: Summary
    parts: Mapping[str, Part]
    test: GroupTest | None
    forecasts: Mapping[str, Sequence[Forecast]]
    chance_of_none: Mapping[str, float]

    @property
    def differ(self) -> bool:
        """Whether the test rejects one law for all, at the summary's level."""
        return self.test is not None and self.test.p_value < 1 - self.whole.level


def fit_groups(
    whole: Fit | Summary, labels: ArrayLike | None, load: Loader | None = None, *, horizons: Sequence[float] = ()
) -> Groups:
    """Repeat a fit, or its summary, for each group. `labels` has one for each row of the data.

    With `load`, which is `derive.load`, each group of a `lambda-` model gets its own verdict on flaws.
    """
    summary = as_summary(whole)
    data = summary.fit.data
    texts = as_labels(labels, data, "group")
    data.require(texts != "", "the group is blank")
    names = in_natural_order(texts.tolist())
    if len(names) == texts.size > 2 and (data.count == 1).all():
        raise InputError("every unit has a group of its own, so these look like serial numbers and not like lots.")

    parts = {name: fit_part(summary, data.subset(texts == name), load) for name in names}
    fits = {name: part.fit for name, part in parts.items() if part.fit}
    forecasts = {name: [forecast(fit, each, level=summary.level) for each in horizons] for name, fit in fits.items()}
    if not fits:
        return Groups(summary, parts, None, forecasts, {})
    pooled = summary.fit if len(fits) == len(parts) else fit_like(summary.fit, data.subset(np.isin(texts, list(fits))))
    unfailed = {name: _chance_of_none(pooled, part.data) for name, part in parts.items() if not part.data.failures}
    summaries = [part.summary for part in parts.values() if part.summary]
    is_misfit = any(each.flaws and (each.nothing_fits or each.adequacy.refuted) for each in summaries)
    test = log_rank(pooled.data, texts[np.isin(texts, list(fits))]) if is_misfit else compare_fits(pooled, fits)
    return Groups(summary, parts, test, forecasts, unfailed)


def log_rank(data: LifeData, labels: Labels) -> GroupTest | None:
    """Mantel's test, within each level of stress. Under a wrong model, the likelihood ratio parts like lots."""
    from scipy.linalg import pinvh

    if not has_known_order(data):
        return None
    names = in_natural_order(labels.tolist())
    found = replace(data, lower=data.times)
    stresses = np.column_stack([np.zeros(labels.size), *data.covariates.values()])
    excess, covariance = np.zeros(len(names)), np.zeros((len(names), len(names)))
    for level in np.unique(stresses[~data.running], axis=0):
        is_at_level = (stresses == level).all(axis=1)
        risk = risk_set(found.subset(is_at_level))
        groups = [found.with_counts(found.count * (is_at_level & (labels == name))) for name in names]
        shares = np.array([at_risk(group, risk.times) for group in groups]) / risk.at_risk
        variances = risk.failed * (risk.at_risk - risk.failed) / np.maximum(risk.at_risk - 1, 1)
        excess += [group.failures for group in groups] - shares @ risk.failed
        covariance += np.diag(shares @ variances) - (shares * variances) @ shares.T
    inverse, freedom = pinvh(covariance, atol=_NO_VARIANCE * data.failures, return_rank=True)
    if not freedom:
        return None
    statistic = float(excess @ inverse @ excess)
    return GroupTest(tuple(names), statistic, int(freedom), float(chdtrc(freedom, statistic)), "log-rank")


def compare_fits(pooled: Fit, fits: Mapping[str, Fit]) -> GroupTest | None:
    """The test of one fit to all the units against a fit to each group."""
    freedom = (len(fits) - 1) * len(pooled.free)
    if not freedom:
        return None
    statistic = max(2 * (sum(fit.loglik for fit in fits.values()) - pooled.loglik), 0.0)
    by_sharp_ends = sum(map(_by_sharp_end, fits.values())) - _by_sharp_end(pooled)
    excess = (sum(map(_excess, fits.values())) - _excess(pooled)) / (len(fits) - 1)
    corrected = max(statistic - max(by_sharp_ends, 0.0), 0.0) / (1 + max(excess, 0.0))
    return GroupTest(tuple(fits), statistic, freedom, float(chdtrc(freedom, corrected)))


def _excess(fit: Fit) -> float:
    """Bartlett's correction: the share by which one sample's statistic exceeds its degrees of freedom, on average.

    It comes from the exact mean for complete lognormal lives, with a regression on the stresses.
    """
    slopes = sum(each.coefficient in fit.free for each in fit.covariates)
    freedom = slopes + 2
    size = max(fit.data.failures, freedom)
    mean = size * (math.log(size / 2) - float(digamma((size - slopes - 1) / 2)))
    return _WEIBULL_EXCESS * (mean / freedom - 1)


def _by_sharp_end(fit: Fit) -> float:
    """What a sharp end adds to the statistic. In simulations, half of the allowance for its scale was enough here."""
    return sharp_end.optimism(fit) * (2 - 1 / sharp_end.end_parameters(fit))


def _chance_of_none(pooled: Fit, data: LifeData) -> float:
    """Negative binomial, since the law's rate of failure is itself known only from so many failures."""
    point, failures = pooled.point, pooled.data.failures
    expected = exposure(point.model, point.values, pooled.design, data)
    return float((1 + expected / failures) ** -failures)
