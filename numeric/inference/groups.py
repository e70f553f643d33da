"""A fit for each lot or supplier, and a test that they are alike."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from numeric.errors import InputError
from numeric.inference import sharp_end
from numeric.inference.candidates import Loader
from numeric.inference.fitting import Fit
from numeric.inference.forecasting import Forecast, forecast
from numeric.inference.parts import Part, as_labels, as_summary, fit_like, fit_part, in_natural_order
from numeric.inference.stressed import exposure
from numeric.inference.summary import Summary
from numeric.lifedata.data import LifeData

_WEIBULL_EXCESS = 1.15  # small Weibull samples inflate the statistic by so many times as much as lognormal ones


@dataclass(frozen=True)
class GroupTest:
    """The likelihood-ratio test that one law serves the `groups` that have fits.

    `p_value` is from χ², after allowing for groups with few failures, and for a descendant's sharp ends.
    """

    groups: tuple[str, ...]
    statistic: float
    degrees_of_freedom: int
    p_value: float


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
    return Groups(summary, parts, compare_fits(pooled, fits), forecasts, unfailed)


def compare_fits(pooled: Fit, fits: Mapping[str, Fit]) -> GroupTest | None:
    """The test of one fit to all the units against a fit to each group."""
    from scipy.special import chdtrc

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
    from scipy.special import digamma

    slopes = sum(each.coefficient in fit.free for each in fit.covariates)
    freedom = slopes + 2
    size = max(fit.data.failures, freedom)
    mean = size * (math.log(size / 2) - float(digamma((size - slopes - 1) / 2)))
    return _WEIBULL_EXCESS * (mean / freedom - 1)


def _by_sharp_end(fit: Fit) -> float:
    """What a sharp end adds to the statistic. In simulations, half of the allowance for its scale was enough here."""
    return sharp_end.flattery(fit) * (2 - 1 / sharp_end.end_parameters(fit))


def _chance_of_none(pooled: Fit, data: LifeData) -> float:
    """Negative binomial, since the law's rate of failure is itself known only from so many failures."""
    point, failures = pooled.point, pooled.data.failures
    expected = exposure(point.model, point.values, pooled.design, data)
    return float((1 + expected / failures) ** -failures)
