"""The advice on a fitted law, with how far the data bear it out."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from numeric.ageing.burn_in import BurnIn
from numeric.ageing.constant import may_be_constant
from numeric.ageing.shapes import Shape, hazard_shape
from numeric.ageing.summary import Advice, BurnInSearch, Goals, advise
from numeric.ageing.use_level import at_use_level
from numeric.inference.intervals import Interval
from numeric.inference.summary import Document, Summary
from numeric.model import Law
from numeric.search import family

_UNKNOWN = BurnIn("unknown")
_UNBOUNDED = BurnIn("endless", time=math.inf, before=1.0, after=math.inf, lost=1.0)  # ranks above every other
_AGREEING = 2.0  # burn-in times within this factor of each other would lead to much the same practice
_WORTHWHILE = 1e-3  # a burn-in that changes its criterion by a smaller share is as good as none


@dataclass(frozen=True)
class FittedAdvice(Advice):
    """`onset` and `horizon` are the first failure and the last time in the data.

    For each goal, `intervals` are the bootstrap's, or else the likelihood's. `opinions` give the burn-in time by each
    model that fits.
    `may_be_constant` says that the hazard has another shape, but a constant one fits about as well.
    """

    onset: float = 0.0
    horizon: float = math.inf
    intervals: Mapping[str, Mapping[str, Interval]] = field(default_factory=dict)
    opinions: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    may_be_constant: bool = False

    def is_disputed(self, goal: str) -> bool:
        """Whether the models that fit disagree about the burn-in for this goal."""
        times = self.opinions.get(goal, {}).values()
        return bool(times) and max(times) > _AGREEING * min(times)

    def document(self) -> Document:
        document = super().document()
        if math.isfinite(self.horizon):
            document["data_end"] = self.horizon
        return document

    def goal_document(self, goal: str) -> Document:
        document = super().goal_document(goal)
        if goal in self.intervals:
            document["intervals"] = self.intervals[goal]
        if goal in self.opinions:
            document["by_model"] = self.opinions[goal]
            document["disputed"] = self.is_disputed(goal)
        return document


def advise_on_fit(summary: Summary, goals: Goals) -> FittedAdvice:
    """The advice at the use level. Where the data cannot fix the mean life, it leaves out what rests on that."""
    fit = summary.fit
    try:
        data = at_use_level(fit)
        own = advise(fit.law, goals)
    except ArithmeticError:  # a fit far along a limit is still worth reporting
        return FittedAdvice(fit.law, Goals(), Shape("unknown"), None, {"mrl": _UNKNOWN}, None)
    advice = FittedAdvice(**vars(own), onset=float(data.upper.min()), horizon=float(data.times.max()))
    if summary.flaws and summary.flaws.gain and not (fit.use and fit.design.on_hazard):
        advice = replace(advice, gain=summary.flaws.gain)
    elif summary.assessment.gain == "none":
        advice = replace(advice, gain=None)
    elif fit.gain is not None and fit.law.model is fit.point.model:  # a limit's law knows no gain of its own
        advice = replace(advice, gain=fit.gain_in_mean)
    if summary.mean_is_unknown:
        advice = _within_the_data(advice)
    if goals.costing:
        advice = replace(advice, choice=goals.costing.borne_out(advice.choice, summary, advice.burn_ins["cost"]))
    if advice.hazard.name != "constant":
        advice = replace(advice, may_be_constant=not summary.held and may_be_constant(fit, summary.level))

    intervals, opinions = {}, {}
    for goal, find in goals.searches().items():
        found = advice.burn_ins[goal]
        if found.outcome in ("unknown", "infinite"):
            continue
        if ends := _intervals(summary, goal, find, found):
            intervals[goal] = ends
        if times := _opinions(summary, find):
            opinions[goal] = times
    return replace(advice, intervals=intervals, opinions=opinions)


def _within_the_data(advice: FittedAdvice) -> FittedAdvice:
    burn_ins = {**advice.burn_ins, "mrl": _UNKNOWN}
    if advice.goals.costs and advice.goals.mission is None:  # then the cost is spread over the mean life
        burn_ins["cost"] = _UNKNOWN
    seen = hazard_shape(advice.law, until=advice.horizon)
    return replace(advice, hazard=seen, useful_period=None, burn_ins=burn_ins, choice=None)


def _intervals(summary: Summary, goal: str, find: BurnInSearch, own: BurnIn) -> dict[str, Interval]:
    """Of the short burn-in, where the fit's `own` answer has one. Without a bootstrap, only a burn-in that helps."""
    names = ("time", "lost", "gain") if goal == "mrl" else ("time", "lost")

    def figures(law: Law) -> list[float]:
        found = _attempt(find, law).short if own.local else _attempt(find, law)
        return [float(getattr(_UNBOUNDED if math.isnan(found.time) else found, name)) for name in names]

    if summary.bootstrap:  # which gives none if no refit has an estimate
        return dict(zip(names, summary.bootstrap.intervals_of(figures, summary.level), strict=False))
    fit = summary.fit
    takes_seconds = fit.design.on_hazard or (fit.model.discrete and fit.gain is not None)  # for each law that is tried
    if own.short.outcome != "helps" or not fit.free or takes_seconds:
        return {}
    return dict(zip(names, summary.estimator.own.region.rough_intervals(figures, summary.level), strict=True))


def _opinions(summary: Summary, find: BurnInSearch) -> dict[str, float]:
    """The burn-in that one would run by each model that fits: 0 for none, and infinity for no finite length."""
    if summary.flaws is None or not summary.flaws.allows_gain:
        return {}
    fits = {each.name: each.fit for each in summary.flaws.plausible}
    if not summary.adequacy.rejected:
        fits[summary.name] = summary.fit
    times = {}
    for name, fit in fits.items():
        found = _attempt(find, fit.law).short
        if found.outcome in ("endless", "unreachable"):
            times[name] = math.inf
        elif found.outcome in ("helps", "no-help"):
            times[name] = found.time if abs(found.gain) > _WORTHWHILE else 0.0
    return times


def _attempt(find: BurnInSearch, law: Law) -> BurnIn:
    try:
        return find(law)
    except family.FAILURES:
        return _UNKNOWN
