"""Everything that is reported about a law's ageing and burn-in, worked out once, as plain data."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import partial

from numeric.ageing import intensity, shapes
from numeric.ageing.axis import support
from numeric.ageing.burn_in import (
    NO_BURN_IN,
    BurnIn,
    burn_in,
    burn_in_for_cost,
    burn_in_for_hazard,
    burn_in_for_mission,
    check_costs,
)
from numeric.ageing.choice import Choice, Costing, without_flaws
from numeric.ageing.laws import mean_life, positive
from numeric.errors import InputError
from numeric.inference.summary import Document
from numeric.model import Law
from numeric.search import family

BurnInSearch = Callable[[Law], BurnIn]

_COSTS = "per_time", "in_burn_in", "in_field"
_KEYS = {"mrl": "burn_in", "mission": "burn_in_for_mission", "hazard": "burn_in_for_hazard", "cost": "burn_in_for_cost"}


@dataclass(frozen=True)
class Goals:
    """What burn-in is for, beside a long remaining life. `costs` holds per_time, in_burn_in and in_field."""

    mission: float | None = None
    target_hazard: float | None = None
    costs: Mapping[str, float] | None = None
    factor: float = 1.5  # of the useful period

    def __post_init__(self) -> None:
        shapes.check_factor(self.factor)
        if self.mission is not None:
            positive("the mission time", self.mission)
        if self.target_hazard is not None:
            positive("the target hazard", self.target_hazard)
        if self.costs is not None:
            if set(self.costs) != set(_COSTS):
                raise InputError(f"the costs must be these three: {', '.join(_COSTS)}.")
            check_costs(**self.costs)

    @property
    def costing(self) -> Costing | None:
        return Costing(self.costs, self.mission) if self.costs else None

    def searches(self) -> dict[str, BurnInSearch]:
        """How to find the burn-in for each goal: "mrl", and any of "mission", "hazard" and "cost"."""
        searches: dict[str, BurnInSearch] = {"mrl": _longest_life}
        if self.mission is not None:
            searches["mission"] = partial(burn_in_for_mission, mission=self.mission)
        if self.target_hazard is not None:
            searches["hazard"] = partial(burn_in_for_hazard, target=self.target_hazard)
        if costs := self.costs:
            searches["cost"] = lambda law: burn_in_for_cost(law, **costs, mission=self.mission)
        return searches


@dataclass(frozen=True)
class Advice:
    """The hazard's shape, and the burn-in for each goal. `gain` is that in mean life from removing the flaws."""

    law: Law
    goals: Goals
    hazard: shapes.Shape
    useful_period: tuple[float, float] | None
    burn_ins: Mapping[str, BurnIn]
    gain: float | None
    choice: Choice | None = None  # with costs, for a law that has flaws to remove

    @property
    def every_burn_in(self) -> list[BurnIn]:
        """Those of the goals, and their short alternatives."""
        return [each for found in self.burn_ins.values() for each in (found, found.local) if each]

    def document(self) -> Document:
        period = self.useful_period
        return {
            "hazard_shape": self.hazard.name,
            "turning_points": self.hazard.turning_points,
            "turns": _turns(self.hazard),
            "useful_period": period and {"factor": self.goals.factor, "start": period[0], "end": period[1]},
            "gain_without_flaws": self.gain,
            **{_KEYS[goal]: self.goal_document(goal) for goal in self.burn_ins},
            **({"without_flaws": self.choice and self.choice.document()} if self.goals.costs else {}),
        }

    def goal_document(self, goal: str) -> Document:
        goals = self.goals
        given: dict[str, Document] = {
            "mrl": {},
            "mission": {"mission": goals.mission},
            "hazard": {"target": goals.target_hazard},
            "cost": {"mission": goals.mission, "costs": goals.costs},
        }
        criterion = "reliability" if goal == "mission" else goal
        return _burn_in_document(self.burn_ins[goal], criterion) | given[goal]


@dataclass(frozen=True)
class Snapshot:
    """A law at one time."""

    time: float
    hazard: float
    mrl: float
    intensity: float


@dataclass(frozen=True)
class RelativeAgeing:
    """Another law, and the shape of the ratio of the first one's hazard to its own."""

    other: Law
    ratio: shapes.Shape


@dataclass(frozen=True)
class Ageing:
    """The advice on a law, with the measures that only `derive ageing` gives."""

    advice: Advice
    mrl: shapes.Shape
    average_intensity: float
    peakedness: float
    trend: intensity.QuasiTrend | None
    critical_values: intensity.CriticalValues | None
    versus: RelativeAgeing | None
    snapshots: Sequence[Snapshot]

    def document(self) -> Document:
        law = self.advice.law
        document: Document = {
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
        if self.versus:
            document["versus"] = {
                "model": self.versus.other.model.name,
                "parameters": self.versus.other.parameters,
                "ratio_shape": self.versus.ratio.name,
                "turning_points": self.versus.ratio.turning_points,
            }
        if self.snapshots:
            document["at"] = [asdict(snapshot) for snapshot in self.snapshots]
        return document


def advise(law: Law, goals: Goals) -> Advice:
    burn_ins = {goal: find(law) for goal, find in goals.searches().items()}
    period = shapes.useful_period(law, goals.factor)
    choice = goals.costing.choice(law, burn_ins["cost"]) if goals.costing and without_flaws(law) is not law else None
    return Advice(law, goals, shapes.hazard_shape(law), period, burn_ins, family.gain_in_mean(law), choice)


def describe(
    law: Law, goals: Goals, *, vary: str | None = None, versus: Law | None = None, times: Sequence[float] = ()
) -> Ageing:
    """`vary` is the parameter along which to find the critical values, and `versus` a law to compare with."""
    snapshots = [_snapshot(law, time) for time in times]
    advice = advise(law, goals)
    average = intensity.average_intensity(law)
    trend = critical = None
    if advice.hazard.name == "unimodal" and not math.isnan(average):
        trend = intensity.quasi_trend(law, vary)
        critical = trend.critical_values
    elif vary is not None:
        critical = intensity.critical_values(law, vary)
    relative = RelativeAgeing(versus, shapes.relative_ageing(law, versus)) if versus else None
    return Ageing(
        advice, shapes.mrl_shape(law), average, intensity.peakedness(law), trend, critical, relative, snapshots
    )


def _snapshot(law: Law, time: float) -> Snapshot:
    if positive("the time of --at", time) % 1 and law.model.discrete:
        raise InputError("a discrete model needs whole numbers for --at.")
    return Snapshot(time, float(law.hazard(time)), float(law.mrl(time)), float(intensity.ageing_intensity(law, time)))


def _longest_life(law: Law) -> BurnIn:
    return burn_in(law) if support(law)[1] > 0 else NO_BURN_IN


def _turns(shape: shapes.Shape) -> list[Document]:
    return [asdict(turn) | {"remote": turn.remote} for turn in shape.turns]


def _burn_in_document(found: BurnIn, criterion: str) -> Document:
    document: Document = {
        "outcome": found.outcome,
        "time": found.time,
        criterion: found.after,
        f"{criterion}_without": found.before,
        "gain": found.gain,
        "lost": found.lost,
    }
    if criterion == "hazard":
        document["until"] = found.until
    else:
        document["break_even"] = found.break_even
    if found.local:
        document["local"] = _burn_in_document(found.local, criterion)
    return document
