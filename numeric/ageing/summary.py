"""Everything that is reported about ageing and burn-in, worked out once, as plain data."""

import math
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from numeric.ageing import burn_in as burning
from numeric.ageing import intensity, shapes
from numeric.ageing.axis import support
from numeric.ageing.burn_in import BurnIn
from numeric.ageing.laws import mean_life, positive
from numeric.ageing.levelled import levelled
from numeric.errors import InputError
from numeric.inference.intervals import Interval
from numeric.model import Law
from numeric.search import family

if TYPE_CHECKING:
    from numeric.inference.bootstrapping import Bootstrap
    from numeric.inference.summary import Summary

_Search = Callable[[Law], BurnIn]
_NONE = BurnIn("no-help", 0.0, lost=0.0)
_COSTS = "per_time", "in_burn_in", "in_field"


@dataclass(frozen=True)
class Goals:
    """What burn-in is for, beside a long remaining life. `costs` holds per_time, in_burn_in and in_field."""

    mission: float | None = None
    target_hazard: float | None = None
    costs: Mapping[str, float] | None = None
    factor: float = 1.5  # of the useful period

    def __post_init__(self) -> None:
        shapes.check_factor(self.factor)
        for name, value in (("the mission time", self.mission), ("the target hazard", self.target_hazard)):
            if value is not None:
                positive(name, value)
        if self.costs is not None:
            if set(self.costs) != set(_COSTS):
                raise InputError(f"the costs must be these three: {', '.join(_COSTS)}.")
            burning.check_costs(**self.costs)


@dataclass(frozen=True)
class Advice:
    """The hazard's shape and the burn-in for each goal: "mrl", and any of "mission", "hazard" and "cost".

    `gain` is the proportional gain in mean life from removing the flaws. The fields after it are for a fitted law:
    the first failure and last time in the data, and for each goal the bootstrap intervals of its burn-in.
    """

    law: Law
    goals: Goals
    hazard: shapes.Shape
    useful_period: tuple[float, float] | None
    burn_ins: Mapping[str, BurnIn]
    gain: float | None
    onset: float = 0.0
    horizon: float = math.inf
    intervals: Mapping[str, Mapping[str, Interval]] = field(default_factory=dict)

    def document(self) -> dict[str, Any]:
        goals, period = self.goals, self.useful_period
        document: dict[str, Any] = {
            "hazard_shape": self.hazard.name,
            "turning_points": self.hazard.turning_points,
            "turns": _turns(self.hazard),
            "useful_period": period and {"factor": goals.factor, "start": period[0], "end": period[1]},
            "gain_without_flaws": self.gain,
            **({"data_end": self.horizon} if math.isfinite(self.horizon) else {}),
        }
        entries: dict[str, tuple[str, str, dict[str, Any]]] = {
            "mrl": ("burn_in", "mrl", {}),
            "mission": ("burn_in_for_mission", "reliability", {"mission": goals.mission}),
            "hazard": ("burn_in_for_hazard", "hazard", {"target": goals.target_hazard}),
            "cost": ("burn_in_for_cost", "cost", {"mission": goals.mission, "costs": goals.costs}),
        }
        for goal, found in self.burn_ins.items():
            key, criterion, given = entries[goal]
            document[key] = _burn_in(found, criterion) | given
            if goal in self.intervals:
                document[key]["intervals"] = self.intervals[goal]
        return document


@dataclass(frozen=True)
class Ageing:
    """The advice on a law, with the measures that only `derive ageing` gives."""

    advice: Advice
    mrl: shapes.Shape
    average_intensity: float
    peakedness: float
    trend: intensity.QuasiTrend | None
    critical_values: intensity.CriticalValues | None

    def document(self) -> dict[str, Any]:
        law = self.advice.law
        return {
            "model": law.model.name,
            "parameters": law.parameters,
            "mean": mean_life(law),
            **self.advice.document(),
            "mrl_shape": self.mrl.name,
            "mrl_turning_points": self.mrl.turning_points,
            "mrl_turns": _turns(self.mrl),
            "average_intensity": self.average_intensity,
            "peakedness": self.peakedness,
            "quasi_trend": self.trend and self.trend.verdict,
            "critical_values": self.critical_values and asdict(self.critical_values),
        }


def advise(law: Law, goals: Goals) -> Advice:
    burn_ins = {goal: find(law) for goal, find in _searches(goals).items()}
    hazard, period = shapes.hazard_shape(law), shapes.useful_period(law, goals.factor)
    return Advice(law, goals, hazard, period, burn_ins, family.gain_in_mean(law))


def describe(law: Law, goals: Goals, parameter: str | None = None) -> Ageing:
    """`parameter` is the one along which to find the critical values."""
    advice, average = advise(law, goals), intensity.average_intensity(law)
    trend = values = None
    if advice.hazard.name == "unimodal" and not math.isnan(average):
        trend = intensity.quasi_trend(law, parameter)
        values = trend.critical_values
    elif parameter is not None:
        values = intensity.critical_values(law, parameter)
    return Ageing(advice, shapes.mrl_shape(law), average, intensity.peakedness(law), trend, values)


def advise_on_fit(summary: "Summary", goals: Goals) -> Advice:
    """The advice at the use level. Where the data cannot fix the mean life, it leaves out what rests on that."""
    fit = summary.fit
    try:
        data = levelled(fit)
        advice = replace(advise(fit.law, goals), onset=float(data.upper.min()), horizon=float(data.times.max()))
    except ArithmeticError:  # a fit far along a limit is still worth reporting
        return Advice(fit.law, Goals(), shapes.Shape("unknown"), None, {"mrl": BurnIn("unknown")}, None)
    if fit.gain is not None and not fit.supports_gain:
        advice = replace(advice, gain=None)
    elif fit.gain is not None and fit.law.model is fit.peak.problem.model:  # a limit's law knows no gain of its own
        advice = replace(advice, gain=fit.gain_in_mean)
    if mean_is_unknown(summary):
        on_the_mean = ["mrl"] + ["cost"] * (goals.mission is None and goals.costs is not None)
        burn_ins = {**advice.burn_ins, **dict.fromkeys(on_the_mean, BurnIn("unknown"))}
        seen = shapes.hazard_shape(fit.law, until=advice.horizon)
        advice = replace(advice, hazard=seen, useful_period=None, burn_ins=burn_ins)
    if not summary.bootstrap:
        return advice
    intervals = {
        goal: _intervals(summary.bootstrap, summary.level, find, advice.burn_ins[goal])
        for goal, find in _searches(goals).items()
        if advice.burn_ins[goal].outcome not in ("unknown", "infinite")
    }
    return replace(
        advice, intervals={goal: ends for goal, ends in intervals.items() if not math.isnan(ends["time"][0])}
    )


def mean_is_unknown(summary: "Summary") -> bool:
    return math.isnan(summary.life["mean"].value)


def _searches(goals: Goals) -> dict[str, _Search]:
    searches: dict[str, _Search] = {"mrl": _longest_life}
    if goals.mission is not None:
        searches["mission"] = partial(burning.burn_in_for_mission, mission=goals.mission)
    if goals.target_hazard is not None:
        searches["hazard"] = partial(burning.burn_in_for_hazard, target=goals.target_hazard)
    if costs := goals.costs:
        searches["cost"] = lambda law: burning.burn_in_for_cost(law, **costs, mission=goals.mission)
    return searches


def _intervals(resampled: "Bootstrap", level: float, find: _Search, own: BurnIn) -> dict[str, Interval]:
    """Percentiles over the refits, of the short burn-in where the fit's `own` answer has one."""
    draws: dict[int, BurnIn] = {}

    def measure(name: str, unbounded: float, law: Law) -> float:
        if id(law) not in draws:
            try:
                draws[id(law)] = find(law)
            except family.FAILURES:
                draws[id(law)] = BurnIn("unknown")
        found = draws[id(law)]
        if own.local:
            found = found.local or (_NONE if found.break_even > 0 else found)
        return unbounded if math.isnan(found.time) else getattr(found, name)  # no finite optimum ranks above all

    unbounded = {"time": math.inf, "lost": 1.0} | ({"gain": math.inf} if find is _longest_life else {})
    return {name: resampled.interval_of(partial(measure, name, top), level) for name, top in unbounded.items()}


def _longest_life(law: Law) -> BurnIn:
    return burning.burn_in(law) if support(law)[1] > 0 else _NONE


def _turns(shape: shapes.Shape) -> list[dict[str, Any]]:
    return [asdict(turn) | {"remote": turn.remote} for turn in shape.turns]


def _burn_in(found: BurnIn, criterion: str) -> dict[str, Any]:
    return {
        "outcome": found.outcome,
        "time": found.time,
        criterion: found.after,
        f"{criterion}_without": found.before,
        "gain": found.gain,
        "lost": found.lost,
        **({"until": found.until} if criterion == "hazard" else {"break_even": found.break_even}),
        **({"local": _burn_in(found.local, criterion)} if found.local else {}),
    }
