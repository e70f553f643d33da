"""The life of a unit that fails at the first of several independent causes (Lai, section 3.2)."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from numeric.inference.derived_law import EARLIEST, LATEST, DerivedLaw, solve_for_time
from numeric.lifedata.data import Floats
from numeric.model import Law

_TAILS = 1 / (1 + np.exp(2 * np.sinh(np.linspace(0, 5, 80))))  # from a half to 1e-65, closest in the body of a law
_STEPS, _ROUGH_STEPS = 24, 2  # between neighbouring quantiles
_EVERY_CYCLE = 5000  # whole-number lives are summed one by one this far
_CERTAIN = 1e3  # a cumulative hazard that leaves no survivor


class Series(DerivedLaw):
    """Laws in series, tabulated on one grid that follows the quantiles of them all."""

    def __init__(self, laws: Sequence[Law], quantiles: Sequence[Floats] = (), steps: int = _STEPS) -> None:
        self.laws = laws
        self._quantiles = quantiles or [_quantiles(law) for law in laws]
        self._times = _grid(np.concatenate(self._quantiles), steps, self.discrete)
        self._hazards = np.array([np.append(0.0, np.minimum(-law.logsf(self._times[1:]), _CERTAIN)) for law in laws])

    def roughly_with(self, index: int, law: Law) -> "Series":
        """The same with one law replaced, on a coarse grid that is quick and good to about three digits."""
        laws, quantiles = list(self.laws), list(self._quantiles)
        laws[index], quantiles[index] = law, _quantiles(law)
        return Series(laws, quantiles, _ROUGH_STEPS)

    @property
    def discrete(self) -> bool:
        return self.laws[0].model.discrete

    def logsf(self, t: ArrayLike, **_: float) -> Any:
        return sum(law.logsf(t) for law in self.laws)

    def hazard(self, t: ArrayLike, **_: float) -> Any:
        hazards = np.array([law.hazard(t) for law in self.laws])
        return -np.expm1(np.log1p(-hazards).sum(axis=0)) if self.discrete else hazards.sum(axis=0)

    def inverse_logsf(self, log_survival: Any, **_: float) -> Any:
        after = np.searchsorted(self._hazards.sum(axis=0), np.minimum(-log_survival, _CERTAIN)).clip(min=1)
        ends = np.append(self._times, np.inf)
        high = np.where(-log_survival < _CERTAIN, ends[after], np.inf)
        return solve_for_time(self.logsf, log_survival, ends[after - 1], high, self.discrete)[()]

    def incidence(self) -> tuple[Floats, Floats]:
        """Times, and for each cause the share of units that it has failed by then.

        The failures of each step are shared in proportion to the hazard that each cause adds in it.
        """
        added = np.maximum(np.diff(self._hazards), 0.0)
        total = added.sum(axis=0)
        failing = np.exp(-self._hazards[:, :-1].sum(axis=0)) * -np.expm1(-total)
        proportions = np.divide(added, total, out=np.zeros_like(added), where=total > 0)
        return self._times[1:], np.cumsum(failing * proportions, axis=1)

    def mean(self, **_: float) -> float:
        """On the grid, which is quicker than by quantiles, and follows the knee where one cause overtakes another."""
        hazard = self._hazards.sum(axis=0)
        area = float(np.trapezoid(np.exp(-hazard), self._times))
        return area + 0.5 * self.discrete + self._tail(hazard)  # the half turns the trapezoids into a sum

    def _tail(self, hazard: Floats) -> float:
        """The area beyond the grid, where survival is taken to fall as a power of time."""
        if hazard[-1] >= _CERTAIN:
            return 0.0
        end = self._times[-1]
        earlier = np.searchsorted(self._times, end / 2) - 1
        power = (hazard[-1] - hazard[earlier]) / math.log(end / max(self._times[earlier], EARLIEST))
        return float(end * math.exp(-hazard[-1]) / (power - 1)) if power > 1 + 1e-9 else math.inf


@np.errstate(all="ignore")
def _grid(knots: Floats, steps: int, discrete: bool) -> Floats:
    logs = np.log(np.unique(np.clip(knots[np.isfinite(knots) & (knots > 0)], EARLIEST, LATEST)))
    logs = np.append(logs, logs[-1] + np.arange(1, 4))  # past the end of any support
    times = np.exp(logs[:-1, None] + np.diff(logs)[:, None] * np.arange(steps) / steps).ravel()
    if discrete:
        times = np.concatenate([np.ceil(times), np.arange(min(_EVERY_CYCLE, times[-1]))])
    return np.unique(np.append(0.0, times))


@np.errstate(all="ignore")
def _quantiles(law: Law) -> Floats:
    ever = float(law.cdf(math.inf)) if law.model.defective else 1.0
    late = law.isf(_TAILS) if ever == 1 else law.ppf(ever * (1 - _TAILS[_TAILS > 1e-12]))
    return np.concatenate([law.ppf(ever * _TAILS), late])
