"""How long to burn in, by each of four criteria."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from numeric.ageing.axis import Axis, axis_over, support
from numeric.ageing.laws import checked, log_hazard, log_rate, mean_life, positive
from numeric.ageing.shapes import REMOTE
from numeric.ageing.trace import Function, exp, trace
from numeric.errors import InputError, NoAnswerError
from numeric.lifedata.data import Floats
from numeric.model import Law

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_SHORT = 1e-3  # a rise in H under this share of it loses too many digits as a difference
_ROUGHNESS = 1e-13 / _SHORT


@dataclass(frozen=True)
class BurnIn:
    """A burn-in `time`, the criterion `before` and `after` it, and the share of units `lost` in it.

    `outcome` is "helps"; "no-help" (the time is 0); "endless" (longer is always better in the end); "infinite" (the
    mean life is, so it cannot guide); "unreachable" (no burn-in meets the target); or, for a fit, "unknown" (the data
    cannot say). In all but the first two the time is nan.

    Beside one that is endless, or leaves hardly any units, `local` is the best that leaves enough, and beats both its
    neighbours and none at all. An endless one beats none from `break_even` on. `until` is the age at which the hazard
    passes its target again.
    """

    outcome: str
    time: float = math.nan
    before: float = math.nan
    after: float = math.nan
    lost: float = math.nan
    local: "BurnIn | None" = None
    break_even: float = math.nan
    until: float = math.nan

    @property
    def remote(self) -> bool:
        """Whether hardly any units come through it."""
        return self.lost > 1 - REMOTE

    @property
    def gain(self) -> float:
        """The proportional change in the criterion."""
        if self.time == 0:
            return 0.0
        return self.after / self.before - 1 if self.before else math.inf * self.after

    @property
    def short(self) -> "BurnIn":
        """The one to run in practice: the local best, or none if a short one does harm, or else this one."""
        return self.local or (NO_BURN_IN if self.break_even > 0 else self)


NO_BURN_IN = BurnIn("no-help", time=0.0, lost=0.0)


def burn_in(law: Law) -> BurnIn:
    """The burn-in that leaves the greatest mean residual life."""
    axis = _ages(law)
    if mean_life(law) == math.inf:
        return BurnIn("infinite", before=math.inf)
    return _least(law, axis, lambda t: -np.log(law.mrl(t)), lambda value: exp(-value))


def burn_in_for_mission(law: Law, mission: float) -> BurnIn:
    """The burn-in after which a unit is most likely to survive a further time `mission`."""
    axis = _ages(law, _mission(law, mission))
    return _least(law, axis, partial(_log_risk, law, mission), lambda value: math.exp(-exp(value)), _ROUGHNESS)


def burn_in_for_cost(
    law: Law, *, per_time: float, in_burn_in: float, in_field: float, mission: float | None = None
) -> BurnIn:
    """The burn-in of least cost for each unit shipped.

    Every unit that starts costs `per_time` for the whole burn-in, and each that fails in it costs `in_burn_in`. A
    failure within the `mission` (or warranty) costs `in_field`. With no mission every unit fails in the field in the
    end, and the criterion is the cost for each unit of time in service.
    """
    check_costs(per_time, in_burn_in, in_field)
    axis = _ages(law, 0.0 if mission is None else _mission(law, mission))
    if mission is None and mean_life(law) == math.inf:
        return BurnIn("infinite", before=0.0)
    loss = partial(log_cost, law, per_time=per_time, in_burn_in=in_burn_in, in_field=in_field, mission=mission)
    return _least(law, axis, loss, exp, _ROUGHNESS)


def log_cost(
    law: Law, t: Floats, *, per_time: float, in_burn_in: float, in_field: float, mission: float | None
) -> Floats:
    """ln of the criterion of `burn_in_for_cost`, after burn-ins of these lengths."""
    fall = np.maximum(law.logsf(0.0) - law.logsf(t), 0)
    screening = np.log(per_time * t - in_burn_in * np.expm1(-fall))
    screening = np.where(screening == -np.inf, -np.inf, screening + fall)
    if mission is None:
        return np.asarray(np.logaddexp(screening, math.log(in_field)) - np.log(law.mrl(t)))
    risk = _log_risk(law, mission, t)
    failing = np.where(risk < -40, risk, np.log(-np.expm1(-np.exp(risk))))
    return np.asarray(np.logaddexp(screening, math.log(in_field) + failing))


@np.errstate(all="ignore")
def burn_in_for_hazard(law: Law, target: float) -> BurnIn:
    """The burn-in that brings the hazard down to `target`.

    If the hazard is under the target in several spans, this is the start of the one in which units spend most time.
    """
    level, axis, step = math.log(positive("the target hazard", target)), _ages(law), law.model.discrete
    before = float(law.hazard(float(step)))
    spans = trace(axis, lambda t: np.maximum(log_hazard(law, t + step), level - 50)).stretches_below(level)
    if not spans:
        return BurnIn("unreachable", before=before)

    def time_spent(span: tuple[float, float]) -> float:
        ages = np.clip(axis.times, span[0], span[1] + step)
        return float(np.trapezoid(law.sf(ages), ages))

    start, end = max(spans, key=time_spent)
    after = float(law.hazard(start + step))
    return BurnIn("helps" if start else "no-help", start, before, after, share_lost(law, start), until=end + step)


def check_costs(per_time: float, in_burn_in: float, in_field: float) -> None:
    for name, cost in (("burn-in time", per_time), ("a failure in burn-in", in_burn_in)):
        if not 0 <= cost < math.inf:
            raise InputError(f"the cost of {name} must be finite and not negative, not {cost:g}.")
    positive("the cost of a failure in the field", in_field)


def _mission(law: Law, mission: float) -> float:
    if positive("the mission time", mission) % 1 and checked(law).model.discrete:
        raise InputError(f"a discrete model needs a whole number for the mission time, not {mission:g}.")
    return mission


def _ages(law: Law, mission: float = 0.0) -> Axis:
    """The ages at which a burn-in can end. A law that reaches below zero is taken given survival to 0."""
    high = support(law)[1]
    if high <= 0:
        raise InputError(f"no unit outlives time 0 under this {law.model.name}, so there is nothing to burn in.")
    return axis_over(0.0, high - law.model.discrete, law, shift=mission).affordable(law)


def share_lost(law: Law, time: float) -> float:
    return 0.0 - math.expm1(law.logsf(time) - law.logsf(0.0))


def _log_risk(law: Law, mission: float, t: Floats) -> Floats:
    """ln of the rise in cumulative hazard over a mission that starts at t."""
    start, end = law.cumhazard(t), law.cumhazard(t + mission)
    risk = np.asarray(np.log(end - start))
    short = ~(end - start > _SHORT * start) & (end > 0)
    if short.any():
        nodes, weights = mission * (_NODES + 1) / 2, mission * _WEIGHTS / 2
        if law.model.discrete:  # every step, or the middles of 64 equal runs of them
            edges = np.unique(np.round(np.linspace(0, mission, 65)))
            nodes, weights = np.ceil((edges[:-1] + edges[1:]) / 2), np.diff(edges)
        rates = log_rate(law, (t[short, None] + nodes).ravel()).reshape(-1, nodes.size)
        risk[short] = np.logaddexp.reduce(rates + np.log(weights), axis=1)
    return risk


@np.errstate(all="ignore")
def _least(law: Law, axis: Axis, loss: Function, criterion: Callable[[float], float], roughness: float = 0.0) -> BurnIn:
    """The burn-in that minimises a logarithmic loss. `criterion` turns a loss into what is reported."""
    start = float(loss(np.zeros(1))[0])
    if math.isnan(start):
        raise NoAnswerError(f"{law.model.name} gives no value for a new unit at these parameters.")

    def ending_at(time: float, value: float) -> BurnIn:
        return BurnIn("helps" if time else "no-help", time, criterion(start), criterion(value), share_lost(law, time))

    if start == -math.inf or (start == math.inf and law.sf(axis.high) == 0 and not np.isfinite(loss(axis.times)).any()):
        return ending_at(0.0, start)  # failure is impossible, or certain whatever is done
    found = trace(axis, loss, roughness)
    troughs = list(found.turns[found.direction > 0 :: 2])
    falling = found.final_direction < 0
    if falling and axis.discrete and found.last.time == axis.high:
        troughs, falling = [*troughs, found.last], False
    useful = sorted((point.value, point.time) for point in troughs if point.value < start - 2 * point.error)
    ranked = [ending_at(time, value) for value, time in useful]
    local = next((each for each in ranked if not each.remote), None)
    if falling and found.last.value < (useful[0][0] if useful else start) - found.last.error:
        even = found.stretches_below(start)[-1][0]
        does_harm = share_lost(law, even) > REMOTE  # one that loses fewer is no burn-in to speak of
        return BurnIn("endless", before=criterion(start), local=local, break_even=even if does_harm else 0.0)
    if not ranked:
        return ending_at(0.0, start)
    return replace(ranked[0], local=local) if ranked[0].remote else ranked[0]
