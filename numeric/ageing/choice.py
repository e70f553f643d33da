"""Baker's step 3, with a cost on each side: ship as now, burn in, or remove the flaws."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace

import numpy as np

from numeric.ageing.burn_in import BurnIn, log_cost
from numeric.inference.candidates import WEAK_LOT
from numeric.inference.fitting import Fit, Point
from numeric.inference.intervals import Interval, normal_quantile
from numeric.inference.region import ConfidenceRegion
from numeric.inference.summary import Document, Summary
from numeric.lifedata.data import Floats
from numeric.model import Law
from numeric.search import family
from numeric.search.limits.laws import POWER_LAW

_NEXT_TO_NONE = 1e-30  # for a parameter whose range stops short of 0
_SHARES_LOST = np.geomspace(1e-4, 0.9, 60)  # by the burn-ins that stand in for the search, under each law that fits


@dataclass(frozen=True)
class Course:
    """The units as shipped: their mean life, their reliability over any mission, and the criterion of least cost."""

    mean: float
    reliability: float
    cost: float


@dataclass(frozen=True)
class Choice:
    """`worth` is the most that removing the flaws is worth for each unit, against the cheaper of the other courses.

    There is no `burnt_in` where no burn-in pays. From a fit, `interval` is that of the worth, and it is `conditional`
    on the fit's model unless flaws are shown.
    """

    as_now: Course
    burnt_in: Course | None
    without_flaws: Course
    worth: float
    interval: Interval | None = None
    conditional: bool = False

    def document(self) -> Document:
        document: Document = {**asdict(self.without_flaws), "worth": self.worth}
        if self.interval:
            document |= {"intervals": {"worth": self.interval}, "conditional": self.conditional}
        return document


@dataclass(frozen=True)
class Costing:
    """The costs of `burn_in_for_cost`, and the mission that serves as the warranty."""

    costs: Mapping[str, float]
    mission: float | None

    def choice(self, law: Law, cheapest: BurnIn) -> Choice | None:
        """None if the mean life, over which a cost with no mission is spread, is infinite."""
        if cheapest.outcome == "infinite":
            return None
        best = cheapest if cheapest.outcome == "helps" else cheapest.local
        burnt_in = self._course(law, best.time) if best else None
        worth = self._worth(law, np.array([0.0, best.time if best else 0.0]))
        return Choice(self._course(law, 0.0), burnt_in, self._course(without_flaws(law), 0.0), max(worth, 0.0))

    def borne_out(self, choice: Choice | None, summary: Summary, cheapest: BurnIn) -> Choice | None:
        """The choice under a fitted law, with the profile interval of its worth. None if the data support no gain."""
        fit, flaws = summary.fit, summary.flaws
        leads = flaws is not None and flaws.gain is not None and flaws.leader.fit is fit
        if choice is None or (summary.assessment.gain == "none" and not leads) or (fit.use and fit.design.on_hazard):
            return None
        others = [each.fit for each in flaws.other_kind] if flaws and leads else []
        ends = np.array([self._interval(each, summary.level, cheapest) for each in (fit, *others)])
        low, high = min(float(ends.min()), choice.worth), max(float(ends.max()), choice.worth)
        if fit.gain is not None and summary.parameters["xi"].interval[0] == 0:  # as a sharp end may allow
            low = 0.0
        is_shown = leads or summary.assessment.gain == "shown"
        return replace(choice, interval=(max(low, 0.0), high), conditional=not is_shown)

    def _interval(self, fit: Fit, level: float, cheapest: BurnIn) -> Interval:
        ages = fit.law.ppf(_SHARES_LOST)
        ages = np.append(ages, [0.0, np.nan_to_num(cheapest.short.time)])
        unit = self.costs["in_field"] if self.mission is None else self._course(fit.law, 0.0).cost or 1.0

        def measure(point: Point) -> float:
            return math.asinh(self._worth(fit.law_of(point), ages) / unit)

        region, z = ConfidenceRegion(fit), normal_quantile(level)
        return unit * math.sinh(region.extreme(measure, -z)), unit * math.sinh(region.extreme(measure, z))

    def _worth(self, law: Law, burn_ins: Floats) -> float:
        """Against the cheapest of these burn-ins. With no mission, it is the price at which service costs the same."""
        cheapest = float(np.fmin.reduce(self._costs(law, burn_ins)))
        sound = without_flaws(law)
        if self.mission is None:
            return cheapest * float(sound.mrl(0.0)) - self.costs["in_field"]
        return cheapest - self._costs(sound, np.zeros(1)).item()

    @np.errstate(all="ignore")
    def _costs(self, law: Law, burn_ins: Floats) -> Floats:
        return np.exp(log_cost(law, burn_ins, **self.costs, mission=self.mission))

    def _course(self, law: Law, burn_in: float) -> Course:
        reliability = math.exp(law.logsf(burn_in + self.mission) - law.logsf(burn_in)) if self.mission else math.nan
        return Course(float(law.mrl(burn_in)), reliability, self._costs(law, np.array([burn_in])).item())


def without_flaws(law: Law) -> Law:
    """The law of the sound units, which is the law itself if it has no flaws to remove."""
    if gain := family.gain_parameter(law.model):
        removed = {gain: 0.0}
    elif law.model is POWER_LAW:
        removed = {"xi": _NEXT_TO_NONE}
    elif law.model.name == WEAK_LOT:
        removed = {"p": _NEXT_TO_NONE}
    else:
        return law
    return law.model.at(**{**law.parameters, **removed})
