"""A fit for each lot or supplier, and a test that they are alike."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from numeric.errors import InputError
from numeric.inference.candidates import Loader
from numeric.inference.fitting import Fit
from numeric.inference.forecasting import Forecast, forecast
from numeric.inference.parts import Part, as_labels, as_summary, fit_like, fit_part, in_natural_order
from numeric.inference.stressed import exposure
from numeric.inference.summary import Summary
from numeric.lifedata.data import LifeData

# A descendant can follow a chance sharp end in a sample, which raises its likelihood beyond what χ² allows.
# Both figures were set by simulating like lots of λ-Weibull lives.
_SHARP_END = 0.3  # the further inflation, with few failures
_SHARP_END_HALVED = 300  # at this many failures


@dataclass(frozen=True)
class GroupTest:
    """The likelihood-ratio test that one law serves the `groups` that have fits.

    `p_value` is from χ², which is too ready to find a difference among groups with few failures, and under a
    descendant. `corrected_p_value` allows for both, by Bartlett's factor.
    """

    groups: tuple[str, ...]
    statistic: float
    degrees_of_freedom: int
    p_value: float
    corrected_p_value: float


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
        return self.test is not None and self.test.corrected_p_value < 1 - self.whole.level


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
    return Groups(summary, parts, _test(pooled, fits), forecasts, unfailed)


def _test(pooled: Fit, fits: Mapping[str, Fit]) -> GroupTest | None:
    from scipy.special import chdtrc

    freedom = (len(fits) - 1) * len(pooled.free)
    if not freedom:
        return None
    statistic = max(2 * (sum(fit.loglik for fit in fits.values()) - pooled.loglik), 0.0)
    inflations = [_inflation(fit) for fit in fits.values()]
    bartlett = max((sum(inflations) - _inflation(pooled)) / (len(fits) - 1), 1.0)
    p_values = chdtrc(freedom, [statistic, statistic / bartlett]).tolist()
    return GroupTest(tuple(fits), statistic, freedom, *p_values)


def _inflation(fit: Fit) -> float:
    """The mean of one sample's likelihood-ratio statistic, over its degrees of freedom.

    It is exact for complete lognormal lives, and near enough for other plain laws and under censoring.
    """
    from scipy.special import digamma

    size = max(fit.data.failures, 2)
    plain = float(size / 2 * (math.log(size / 2) - digamma((size - 1) / 2)))
    sharp_end = _SHARP_END / (1 + size / _SHARP_END_HALVED) if fit.gain else 0.0
    return plain + sharp_end


def _chance_of_none(pooled: Fit, data: LifeData) -> float:
    """Negative binomial, since the law's rate of failure is itself known only from so many failures."""
    point, failures = pooled.point, pooled.data.failures
    expected = exposure(point.model, point.values, pooled.design, data)
    return float((1 + expected / failures) ** -failures)
