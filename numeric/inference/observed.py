"""Lives and reliabilities by the Kaplan-Meier curve alone, for data that no model fits."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import betaincinv

from numeric.inference.estimates import Estimate, as_life, as_reliability
from numeric.inference.intervals import normal_quantile
from numeric.inference.lives import b_life_name
from numeric.lifedata.data import Floats, LifeData
from numeric.lifedata.nonparametric import has_intervals, kaplan_meier
from numeric.lifedata.risk import risk_set

METHOD = "kaplan-meier"


def can_be_observed(data: LifeData) -> bool:
    """Whether every unit was watched from new, until it failed at a known time or left."""
    return not (has_intervals(data) or data.entry.any())


class Observed:
    """The curve and its pointwise band, from age 0 and from each failure on.

    The band is Clopper and Pearson's, for Peto's effective number of units. Without censoring it is exact.
    """

    def __init__(self, data: LifeData, level: float) -> None:
        self._risk, self._level, self._oldest = risk_set(data), level, float(data.times.max())
        curve = kaplan_meier(self._risk)
        self._ages = np.append(0.0, curve.end)
        self._survival = np.append(1.0, curve.survival)
        effective = self._risk.at_risk / curve.before
        units = np.append(effective[0], effective)
        running, failed, tail = units * self._survival, units * (1 - self._survival), (1 - level) / 2
        self._low = np.where(running > 0, betaincinv(running, failed + 1, tail), 0.0)
        self._high = np.where(failed > 0, betaincinv(running + 1, failed, 1 - tail), 1.0)

    def reliability(self, time: float) -> Estimate:
        if time > self._oldest and self._survival[-1] > 0:
            return as_reliability(Estimate(math.nan, (0.0, float(self._high[-1])), METHOD))
        step = np.searchsorted(self._ages, time, side="right") - 1
        ends = float(self._low[step]), float(self._high[step])
        return as_reliability(Estimate(float(self._survival[step]), ends, METHOD))

    def lives(self, percents: Sequence[float]) -> dict[str, Estimate]:
        return {"mean": self.mean()} | {b_life_name(percent): self.b_life(percent) for percent in percents}

    def b_life(self, percent: float) -> Estimate:
        def reached(curve: Floats) -> float:
            return float(self._ages[curve <= (1 - percent / 100) * (1 + 1e-12)].min(initial=math.inf))

        ends = min(reached(self._low), self._oldest), reached(self._high)
        return as_life(Estimate(reached(self._survival), ends, METHOD))

    def mean(self) -> Estimate:
        """The area under the curve, with Greenwood's variance. If units outlive the curve, it is only a floor."""
        risk = self._risk
        areas = self._survival * np.diff(self._ages, append=self._oldest)
        mean = float(areas.sum())
        beyond = mean - np.cumsum(areas)[:-1]
        left = np.maximum(risk.at_risk - risk.failed, 1)  # where none is left, so is no area
        error = math.sqrt(np.sum(beyond**2 * risk.failed / (risk.at_risk * left)))
        factor = math.exp(normal_quantile(self._level) * error / mean)
        high = math.inf if self._survival[-1] > 0 else mean * factor
        return as_life(Estimate(mean, (mean / factor, high), METHOD))
