"""Lives and reliabilities by the Kaplan-Meier curve alone, for data that no model fits."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import betaincinv

from numeric.inference.estimates import Estimate, as_life, as_reliability, as_share
from numeric.inference.intervals import normal_quantile
from numeric.inference.lives import b_life_name
from numeric.lifedata.data import Floats, LifeData
from numeric.lifedata.nonparametric import kaplan_meier
from numeric.lifedata.risk import RiskSet, risk_set

METHOD = "kaplan-meier"

_ROUNDING = 1e-15  # in a variance


def has_known_order(data: LifeData) -> bool:
    """Whether no time of any unit lies inside the interval of another's failure, as on a common timetable."""
    marks = np.unique([data.entry, data.lower, data.upper])
    steps = np.searchsorted(marks, data.upper) - np.searchsorted(marks, data.lower)
    return bool((steps[~data.running] <= 1).all())


def has_kaplan_meier(data: LifeData) -> bool:
    """Whether every unit was watched from new, and the order of the failures is known."""
    return not data.entry.any() and has_known_order(data)


class KaplanMeier:
    """The curve and its pointwise band, from age 0 and from each failure on.

    The band is Clopper and Pearson's, for Peto's effective number of units. Without censoring it is exact.
    Between two inspections the curve may fall at any age, so a figure that hangs on that has an interval and no value.
    """

    def __init__(self, data: LifeData, level: float) -> None:
        self._risk = _risk_when_found(data)
        self._level, self._oldest = level, float(data.times.max())
        curve = kaplan_meier(self._risk)
        self._latest = np.append(0.0, curve.end)  # the ages between which each fall takes place
        self._earliest = self._latest.copy()
        failed = data.subset(~data.running)
        np.minimum.at(self._earliest, np.searchsorted(self._latest, failed.upper), failed.lower)
        self._survival = np.append(1.0, curve.survival)
        effective = self._risk.at_risk / curve.before
        units = np.append(effective[0], effective)
        running, lost, tail = units * self._survival, units * (1 - self._survival), (1 - level) / 2
        self._low = np.where(running > 0, betaincinv(running, lost + 1, tail), 0.0)
        self._high = np.where(lost > 0, betaincinv(running + 1, lost, 1 - tail), 1.0)

    def reliability(self, time: float) -> Estimate:
        if time > self._oldest and self._survival[-1] > 0:
            return as_reliability(Estimate(math.nan, (0.0, float(self._high[-1])), METHOD))
        ended = np.count_nonzero(self._latest <= time) - 1
        begun = max(np.count_nonzero(self._earliest < time) - 1, ended)
        value = float(self._survival[ended]) if begun == ended else math.nan
        return as_reliability(Estimate(value, (float(self._low[begun]), float(self._high[ended])), METHOD))

    def lives(self, percents: Sequence[float]) -> dict[str, Estimate]:
        return {"mean": self.mean()} | {b_life_name(percent): self.b_life(percent) for percent in percents}

    def b_life(self, percent: float) -> Estimate:
        def reached(curve: Floats, ages: Floats) -> float:
            return float(ages[curve <= (1 - percent / 100) * (1 + 1e-12)].min(initial=math.inf))

        first, last = reached(self._survival, self._earliest), reached(self._survival, self._latest)
        ends = min(reached(self._low, self._earliest), self._oldest), reached(self._high, self._latest)
        return as_life(Estimate(last if first == last else math.nan, ends, METHOD))

    def mean(self) -> Estimate:
        """The area under the curve, with Greenwood's variance. If units outlive the curve, it is only a floor."""
        risk = self._risk
        areas = self._survival * np.diff(self._latest, append=self._oldest)
        most = float(areas.sum())
        least = most + float(np.diff(self._survival) @ (self._latest - self._earliest)[1:])
        beyond = most - np.cumsum(areas)[:-1]
        left = np.maximum(risk.at_risk - risk.failed, 1)  # where none is left, so is no area
        error = math.sqrt(np.sum(beyond**2 * risk.failed / (risk.at_risk * left)))
        factor = math.exp(normal_quantile(self._level) * error / most)
        high = math.inf if self._survival[-1] > 0 else most * factor
        return as_life(Estimate(most if least == most else math.nan, (least / factor, high), METHOD))


def incidence(whole: LifeData, mode: LifeData) -> tuple[Floats, Floats]:
    """Aalen and Johansen's estimate: each fall in the unit's survival, shared among the modes that caused it."""
    risk = _risk_when_found(whole)
    return risk.times, np.cumsum(kaplan_meier(risk).before * _failed_at(risk.times, mode) / risk.at_risk)


def share_in_the_end(whole: LifeData, mode: LifeData, level: float) -> Estimate:
    """Of the units that a mode fails. Those that outlive the ages watched may all fail by it, or none of them."""
    risk = _risk_when_found(whole)
    own = _failed_at(risk.times, mode)
    share, low = _final_incidence(risk, own, level)
    high = 1 - _final_incidence(risk, risk.failed - own, level)[1]
    all_failed = risk.failed[-1] == risk.at_risk[-1]
    return as_share(Estimate(share if all_failed else math.nan, (low, high), METHOD))


def _final_incidence(risk: RiskSet, own: Floats, level: float) -> tuple[float, float]:
    """With its lower limit, which is Clopper and Pearson's for the number of units that has the same variance."""
    steps = kaplan_meier(risk).before * own / risk.at_risk
    share = float(steps.sum())
    later = share - np.cumsum(steps)
    left = np.maximum(risk.at_risk - risk.failed, 1)
    by_survival = later**2 * risk.failed / (risk.at_risk * left)
    by_own = steps**2 * (risk.at_risk - own) / (risk.at_risk * np.maximum(own, 1))
    variance = float(np.sum(by_survival + by_own - 2 * later * steps / risk.at_risk))
    units = share * (1 - share) / variance if variance > _ROUNDING else risk.failed.sum()
    return share, float(betaincinv(units * share, units * (1 - share) + 1, (1 - level) / 2)) if share else 0.0


def _risk_when_found(data: LifeData) -> RiskSet:
    return risk_set(replace(data, lower=data.times))


def _failed_at(times: Floats, data: LifeData) -> Floats:
    failed = data.subset(~data.running)
    return np.bincount(np.searchsorted(times, failed.upper), failed.count, times.size).astype(float)
