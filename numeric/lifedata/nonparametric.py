"""The survival curve that assumes no model: Kaplan and Meier's, or Turnbull's when some times are intervals."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from numeric.lifedata.data import Floats, LifeData
from numeric.lifedata.risk import RiskSet, risk_set
from numeric.lifedata.turnbull import turnbull

_ENOUGH_AT_RISK = 10  # with fewer, one failure moves the curve by a tenth or more, and it says little


@dataclass(frozen=True)
class SurvivalCurve:
    """Survival falls to `survival[i]` somewhere from `start[i]` to `end[i]`, which are equal at an exact failure.

    Under left truncation it is survival given survival to the earliest entry, and it stays level
    over any ages at which no unit was watched.
    """

    start: Floats
    end: Floats
    survival: Floats

    @property
    def before(self) -> Floats:
        """Survival just before each fall."""
        return np.concatenate([[1.0], self.survival])[:-1]

    def sf(self, t: ArrayLike) -> Floats:
        """Survival at t, taking each fall at its end."""
        return np.concatenate([[1.0], self.survival])[np.searchsorted(self.end, np.asarray(t), side="right")]


def survival_curve(data: LifeData) -> SurvivalCurve:
    """The nonparametric maximum-likelihood estimate of survival."""
    return SurvivalCurve(*turnbull(data)) if has_intervals(data) else kaplan_meier(risk_set(data))


def has_intervals(data: LifeData) -> bool:
    """Whether any failure is known only to within an interval."""
    return not (data.exact | data.running).all()


def kaplan_meier(risk: RiskSet) -> SurvivalCurve:
    return SurvivalCurve(risk.times, risk.times, np.cumprod(1 - risk.failed / risk.at_risk, dtype=float))


def share_seen_to_fail(data: LifeData) -> float:
    """How much of the law the data cover: the share of units that fail within the ages watched.

    It goes by who was at risk, so units that are running only because they entered late, or left early, do not
    lower it. It is never less than the plain share of failures.
    """
    plain = data.failures / data.units
    if plain in (0, 1):
        return plain
    oldest_first = np.argsort(-data.times)
    reached = np.cumsum(data.count[oldest_first])
    enough = np.searchsorted(reached, min(_ENOUGH_AT_RISK, data.units))
    last_well_watched = data.times[oldest_first[enough]]
    return max(plain, 1 - float(survival_curve(data).sf(last_well_watched)))


def first_well_watched(data: LifeData) -> float:
    """The age by which enough units had entered to say anything. In a small sample, a quarter of them must do."""
    earliest_first = np.argsort(data.entry)
    entered = np.cumsum(data.count[earliest_first])
    enough = np.searchsorted(entered, min(_ENOUGH_AT_RISK, data.units / 4))
    return float(data.entry[earliest_first[enough]])
