"""When the kth failure among m new units will come (Lai 2014, 1.2.12)."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.special import betaincinv, ndtr

from numeric.errors import InputError
from numeric.inference import sharp_end
from numeric.inference.estimates import Estimand, estimators
from numeric.inference.fitting import Fit
from numeric.inference.intervals import Interval, normal_quantile, student_drop
from numeric.inference.lives import smooth_quantile
from numeric.inference.region import ConfidenceRegion
from numeric.inference.summary import Summary
from numeric.model import Law

_MOST_UNITS = 10**12  # with more, the share that the last failure leaves is lost in rounding
_ANGLES = np.linspace(0, np.pi / 2, 19)
_MIDDLE = _ANGLES.size // 2


@dataclass(frozen=True)
class Prediction:
    """The time of failure number `rank` among new `units`: its fitted `median`, and limits with equal tails.

    `beyond_data` says that a limit lies before the first failure or after the oldest unit, and so rests on the model.
    """

    rank: int
    units: int
    median: float
    interval: Interval
    beyond_data: bool
    level: float
    fit: Fit = field(repr=False, compare=False)

    def document(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in ("rank", "units", "median", "interval", "beyond_data")}


def predict(fit: Fit | Summary, rank: int, units: int, *, level: float | None = None) -> Prediction:
    """Limits for failure number `rank` among so many new `units`, which carry both chance and the doubt in the fit.

    Given a summary with a verdict on flaws, limits beyond the data span all the models that fit about as well.
    The level is the summary's, or else 0.95.
    """
    check_rank(rank, units)
    if isinstance(fit, Summary):
        estimator = fit.estimator if level in (None, fit.level) else estimators(fit.fit, fit.flaws, level)[0]
    else:
        estimator = estimators(fit, None, 0.95 if level is None else level)[0]
    failure = _OrderStatistic(rank, units, normal_quantile(estimator.level))
    found = estimator.spanning(failure, profiled=True)
    times = [found.value, *found.interval]
    median, low, high = np.ceil(times).tolist() if estimator.fit.model.discrete else times
    is_beyond = estimator.own.is_beyond_the_data(failure)
    return Prediction(rank, units, median, (low, high), is_beyond, estimator.level, estimator.fit)


def check_rank(rank: int, units: int) -> None:
    if not 1 <= units <= _MOST_UNITS or units % 1:
        raise InputError(f"a prediction needs a whole number of new units from 1 to 1e12, not {units}.")
    if not 1 <= rank <= units or rank % 1:
        raise InputError(f"the rank of a failure among {units:,} units is a whole number from 1 to that, not {rank}.")


@dataclass(frozen=True)
class _OrderStatistic(Estimand):
    """It is the law's quantile at a share that is itself random, with a beta law.

    A limit is its extreme over the parameters and that share together, while the signed root of the likelihood ratio
    and the share's normal score lie within a circle. `reach` is the radius that was asked for.
    """

    rank: int
    units: int
    reach: float

    def of(self, law: Law) -> float:
        return self._time(law, 0.0)

    def is_beyond(self, law: Law, watched: Interval) -> bool:
        return any(not watched[0] <= -math.log1p(-self._share(z)) <= watched[1] for z in (-self.reach, self.reach))

    def profile(self, region: ConfidenceRegion, level: float) -> Interval:
        z = normal_quantile(level)
        return self._limit(region, -z), self._limit(region, z)

    def _share(self, score: float) -> float:
        return float(betaincinv(self.rank, self.units - self.rank + 1, ndtr(score)))

    def _time(self, law: Law, score: float) -> float:
        return max(smooth_quantile(law, self._share(score)), 0.0)

    @np.errstate(all="ignore")
    def _limit(self, region: ConfidenceRegion, z: float) -> float:
        """One climb, halfway round the arc, measures the doubt in the fit. That shows where to make the second."""
        fit, side = region.fit, math.copysign(1, z)
        scores = side * math.sqrt(2 * student_drop(fit, z)) * np.sin(_ANGLES)
        # A fit that ends sharply at the longest life flatters its likelihood, and would hold the upper limit down.
        allowance = 2 * sharp_end.optimism(fit) if z > 0 else 0.0
        roots = side * np.sqrt((z * np.cos(_ANGLES)) ** 2 + allowance)
        by_chance = np.array([self._time(fit.law, score) for score in scores])

        def climbed(place: int) -> float:
            return region.life_limit(lambda law: self._time(law, scores[place]), roots[place])

        limits = [by_chance[-1], climbed(_MIDDLE)]
        doubt = np.log(limits[-1] / by_chance[_MIDDLE]) / roots[_MIDDLE]
        best = int(np.argmax(side * (np.log(by_chance) + np.nan_to_num(doubt) * roots)[:-1]))
        if best != _MIDDLE:
            limits.append(climbed(best))
        return float(side * np.max(side * np.array(limits)))
