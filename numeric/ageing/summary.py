"""Everything that is reported about ageing and burn-in, worked out once, as plain data."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any

from numeric.ageing import burning, intensity, shapes
from numeric.ageing.axis import support
from numeric.ageing.burning import BurnIn
from numeric.ageing.laws import mean_life, positive
from numeric.ageing.levelled import levelled
from numeric.errors import InputError, NoAnswerError
from numeric.inference import family
from numeric.model import Law

if TYPE_CHECKING:
    from numeric.inference.summary import Summary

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
    the last time in the data, and bootstrap intervals for the "time", "gain" and share "lost" of the "mrl" burn-in.
    """

    law: Law
    goals: Goals
    hazard: shapes.Shape
    useful_period: tuple[float, float] | None
    burn_ins: Mapping[str, BurnIn]
    gain: float | None
    horizon: float = math.inf
    intervals: Mapping[str, tuple[float, float]] = field(default_factory=dict)

    def document(self) -> dict[str, Any]:
        goals, period = self.goals, self.useful_period
        document = {
            "hazard_shape": self.hazard.name,
            "turning_points": self.hazard.turning_points,
            "turns": _turns(self.hazard),
            "useful_period": period and {"factor": goals.factor, "start": period[0], "end": period[1]},
            "gain_without_flaws": self.gain,
            **({"data_end": self.horizon} if math.isfinite(self.horizon) else {}),
        }
        entries: dict[str, tuple[str, str, dict[str, Any]]] = {
            "mrl": ("burn_in", "mrl", {"intervals": self.intervals} if self.intervals else {}),
            "mission": ("burn_in_for_mission", "reliability", {"mission": goals.mission}),
            "hazard": ("burn_in_for_hazard", "hazard", {"target": goals.target_hazard}),
            "cost": ("burn_in_for_cost", "cost", {"mission": goals.mission, "costs": goals.costs}),
        }
        for goal, found in self.burn_ins.items():
            key, criterion, given = entries[goal]
            document[key] = _burn_in(found, criterion) | given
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
    burn_ins = {"mrl": burning.burn_in(law) if support(law)[1] > 0 else BurnIn("no-help", 0.0, lost=0.0)}
    if goals.mission is not None:
        burn_ins["mission"] = burning.burn_in_for_mission(law, goals.mission)
    if goals.target_hazard is not None:
        burn_ins["hazard"] = burning.burn_in_for_hazard(law, goals.target_hazard)
    if goals.costs is not None:
        burn_ins["cost"] = burning.burn_in_for_cost(law, **goals.costs, mission=goals.mission)
    return Advice(law, goals, shapes.hazard_shape(law), shapes.useful_period(law, goals.factor), burn_ins, _gain(law))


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
        advice = replace(advise(fit.law, goals), horizon=float(levelled(fit).times.max()))
    except (NoAnswerError, ArithmeticError):  # a fit far along a limit is still worth reporting
        return Advice(fit.law, Goals(), shapes.Shape("unknown"), None, {"mrl": BurnIn("unknown")}, None)
    if fit.gain is not None and not fit.supports_gain:
        advice = replace(advice, gain=None)
    elif fit.law.model is fit.peak.problem.model and not fit.model.discrete and fit.gain is not None:
        advice = replace(advice, gain=fit.gain)  # a limit's own law does not know that its xi is a gain
    if mean_is_unknown(summary):
        on_the_mean = ["mrl"] + ["cost"] * (goals.mission is None and goals.costs is not None)
        burn_ins = {**advice.burn_ins, **dict.fromkeys(on_the_mean, BurnIn("unknown"))}
        seen = shapes.hazard_shape(fit.law, until=advice.horizon)
        return replace(advice, hazard=seen, useful_period=None, burn_ins=burn_ins)
    if not summary.bootstrap:
        return advice
    draws = {id(refit.law): _ranks(refit.law) for refit in summary.bootstrap.nonparametric if refit.law}
    resampled = summary.bootstrap

    def interval(name: str) -> tuple[float, float]:
        return resampled.interval_of(lambda law: draws[id(law)][name], summary.level)

    intervals = {name: interval(name) for name in ("time", "gain", "lost")}
    return replace(advice, intervals={name: ends for name, ends in intervals.items() if not math.isnan(ends[0])})


def mean_is_unknown(summary: "Summary") -> bool:
    return math.isnan(summary.life["mean"].value)


def _ranks(law: Law) -> dict[str, float]:
    """A refit's burn-in, for ranking. One with no finite optimum ranks above all others."""
    try:
        found = burning.burn_in(law)
    except family.FAILURES:
        found = BurnIn("unknown")
    if math.isnan(found.time):
        return {"time": math.inf, "gain": math.inf, "lost": 1.0}
    return {"time": found.time, "gain": found.gain, "lost": found.lost}


def _gain(law: Law) -> float | None:
    name = family.gain_parameter(law.model)
    if name is None or mean_life(law) == math.inf:
        return None
    if not law.model.discrete:
        return law.parameters[name]
    return float(law.model.at(**{**law.parameters, name: 0.0}).mean() / mean_life(law) - 1)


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
