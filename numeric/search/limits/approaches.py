"""Limits that are known laws: naming them, and fitting those that a climb would take too long to reach."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from numeric.model import Model
from numeric.search import family, quantiles
from numeric.search.climb import ascent
from numeric.search.climb.maximum import Maximum, Method, climb, evaluate
from numeric.search.family import Values
from numeric.search.likelihood.loglik import Precision
from numeric.search.limits import probability_plot
from numeric.search.limits.laws import LIMIT_LAWS, POWER_LAW
from numeric.search.limits.power_law import fit_power_law
from numeric.search.limits.probability_plot import Line
from numeric.search.problem import SMALLEST, Problem

# In the log of a shape, from its ordinary value.
_PUSHES = np.array([0.0, 1, 2, 3, 4, 5, 6, 8, 12, 16, 24, 50, 100, 200])
_NEAR = 0.025  # the bend from which a climb that is still going is handed over to the limit
_FAR_PUSH = 5.0  # or the push from which it is, if the approach is slower than that
_STRAIGHT = 1e-9
_FAINTEST = 1e-5  # a parent that bends less is too near the law for a maximum to hide between them
_SHARPEST = 2e-3  # a parent that bends less than this on a law with an edge is too sharp for the convolution
_HAVE_EDGES = "pareto", "power-law"
_DIVERGES = 0.1  # a logarithm that changes by this much over the last push does not settle
_SAME_SCALE = 1e-3  # in ln t
_KINKS_TRIED = 40
_FROM_AFAR = Method(Precision.FINE, steps=25)


@dataclass(frozen=True)
class Approach:
    """How a parent in t^`power` becomes a known law as its other shape is pushed to one side.

    `lines` are those of the parent at each of the `values` of that shape, with its scale and its power at 1.
    """

    law: str
    power: str
    pushed: str
    scale: str
    values: Sequence[float]
    lines: Sequence[Line]

    def is_taken_by(self, climbing: Maximum) -> bool:
        """Whether a climb has come near the law, or gone as far towards it as floats allow."""
        is_on_its_way = (climbing.values[self.pushed] > self.values[0]) == (self.values[-1] > self.values[0])
        return self.is_near(climbing.values) or (is_on_its_way and climbing.is_extreme)

    def is_near(self, values: Values) -> bool:
        near = (value for value, line in zip(self.values, self.lines, strict=True) if line.bend < _NEAR)
        push = min(abs(math.log(next(near) / self.values[0])), _FAR_PUSH)
        side = 1 if self.values[-1] > self.values[0] else -1
        return side * math.log(values[self.pushed] / self.values[0]) > push

    def imitations(self, limit: Maximum, least_bend: float = 0.0) -> list[Values]:
        """The model's values that come nearest to a fit of the law, at each push that floats can hold."""
        law, own = limit.problem.model, limit.values
        sigma = law.module.standard.sigma(own[law.module.standard.shape])
        kept = {name: value for name, value in own.items() if name not in law.named("shape", "scale")}
        sets: list[Values] = []
        for value, line in zip(self.values, self.lines, strict=True):
            power = line.slope / sigma
            scale = own["scale"] * float(np.exp(-line.intercept / power))
            if SMALLEST < scale < 1 / SMALLEST and line.bend >= least_bend:
                sets.append({**kept, self.pushed: value, self.power: power, self.scale: scale})
        return sets

    @property
    def keeps_scale(self) -> bool:
        """Whether the model's scale tends to the law's own."""
        return abs(self.lines[-1].intercept / self.lines[-1].slope) < _SAME_SCALE

    @property
    def ends(self) -> dict[str, float]:
        """Where the parameters that do not settle run to."""
        before, last = self.lines[-2:]
        changes = {
            self.pushed: math.log(self.values[-1] / self.values[-2]),
            self.power: math.log(last.slope / before.slope),
            self.scale: before.intercept / before.slope - last.intercept / last.slope,
        }
        return {name: math.inf if change > 0 else 0.0 for name, change in changes.items() if abs(change) > _DIVERGES}


def maxima_and_limits(problem: Problem, starts: Sequence[Values], to_beat: float = -math.inf) -> list[Maximum]:
    """The maxima above these starts. A climb that heads for a slow limit is replaced by that law's own fit."""

    def approach_of(climbing: Maximum) -> Approach | None:
        if climbing.is_clear:  # the usual case, in which the approaches need never be worked out
            return None
        open_ones = (each for each in _approaches(problem.model) if _law_for(problem, each.law))
        return next((each for each in open_ones if each.is_taken_by(climbing)), None)

    maxima = ascent.local_maxima(problem, starts, to_beat, halt=lambda each: bool(approach_of(each)))
    found: list[Maximum] = []
    taken: list[Approach] = []
    for each in ascent.by_height(maxima):
        approach = approach_of(each)
        if approach is None:
            found.append(each)
        elif approach not in taken:
            taken.append(approach)
            found += _taken_over(approach, each, max(to_beat, ascent.highest_proper(found)))
    return found


def limits_with_edges(problem: Problem, maxima: Sequence[Maximum]) -> list[Maximum]:
    """Any such limit that beats these maxima. Its likelihood has many kinks, so every climb may have passed it by."""
    proper = [each for each in ascent.by_height(maxima) if not each.is_degenerate]
    own = next((each for each in proper if each.problem.model is problem.model), None)
    if own is None:
        return []
    fitted = {each.problem.model.parent for each in maxima}
    found: list[Maximum] = []
    for approach in _approaches(problem.model):
        if approach.law in _HAVE_EDGES and approach.law not in fitted:
            (logs,) = probability_plot.log_quantiles(problem.model, [own.values])
            limit = fit_limit(Line.of(approach.law, logs), own)
            if limit and limit.loglik > proper[0].loglik:
                found += _taken_over(approach, own, proper[0].loglik)
    return found


def approach_to(problem: Problem, limit: Maximum) -> Approach | None:
    """How the problem's model gets to this fit of another law, unless that is the far end of a descendant's ridge."""
    return next((each for each in _approaches(problem.model) if each.law == limit.problem.model.parent), None)


def line_of_limit(maximum: Maximum, earlier: Values, divergent: Mapping[str, float]) -> Line | None:
    """The known law that the parent approaches on its way from `earlier` to the maximum, if there is one."""
    model = maximum.problem.model
    if model.discrete or model.construction in ("u", "v") or divergent.keys() & set(model.named("construction")):
        return None
    before, now = probability_plot.log_quantiles(model, [earlier, maximum.values])
    line = probability_plot.approached(before, now) or probability_plot.reached_with_shape(now)
    return None if line is None or line.name == model.parent else line


def name_of_limit(line: Line, maximum: Maximum) -> str:
    """The name of that law, with the construction that is at work on it."""
    model = maximum.problem.model
    return line.name if _is_plain(maximum.problem) else model.name.removesuffix(model.parent) + line.name


def fit_limit(line: Line, near: Maximum) -> Maximum | None:
    """The law's own fit, if it is a slow limit, and the fixed parameters cannot keep the model from any of its kind."""
    problem = near.problem
    law = _law_for(problem, line.law)
    if law is None:
        return None
    fixed = {name: value for name, value in problem.fixed.items() if name not in problem.model.parameters}
    start = {name: near.values[name] for name in problem.names if name not in problem.model.parameters}
    if law.construction == "power":
        start["xi"] = near.values["xi"]
        fixed |= {name: value for name, value in problem.fixed.items() if name == "xi"}
    own = Problem(law, problem.likelihood, fixed, problem.final_precision)
    if law is POWER_LAW:
        return fit_power_law(own, near)

    standard = law.module.standard
    start |= {"scale": float(np.exp(line.intercept)), standard.shape: standard.sigma(line.slope)}
    (found,) = climb(own, [start], _FROM_AFAR)
    if found.loglik == -math.inf:
        return None
    return _at_best_kink(found) if line.law in _HAVE_EDGES else found


def _is_plain(problem: Problem) -> bool:
    """Whether its law is a parent, with no construction at work."""
    return family.parent_values(problem.model).items() <= problem.fixed.items()


def _law_for(problem: Problem, parent: str) -> Model | None:
    model = problem.model
    holds_parent = problem.fixed.keys() & (model.parameters.keys() - model.named("construction"))
    if holds_parent or model.construction in ("u", "v") or not (_is_plain(problem) or family.gain_parameter(model)):
        return None
    return LIMIT_LAWS.get((parent, not _is_plain(problem)))


def _taken_over(approach: Approach, climbing: Maximum, to_beat: float) -> list[Maximum]:
    """The limit's fit; or, if the model does better short of the limit, the maxima that it has there."""
    problem = climbing.problem
    (logs,) = probability_plot.log_quantiles(problem.model, [climbing.values])
    limit = fit_limit(Line.of(approach.law, logs), climbing)
    starts = [climbing.values]
    if limit and problem.way_to_power_law and _has_shrunk_away(limit):
        return []
    if limit:
        starts += approach.imitations(limit, _SHARPEST if approach.law in _HAVE_EDGES else _FAINTEST)
    heights = evaluate(problem, starts, Precision.FINE)
    if limit and max(heights) < limit.loglik + ascent.slack(replace(climbing, method=ascent.FINISHING)):
        return [limit, *_mirror_images(limit)]
    return ascent.local_maxima(problem, [starts[int(np.argmax(heights))]], to_beat)


def _has_shrunk_away(limit: Maximum) -> bool:
    """Whether a descendant's limit has itself run on to the end of the ridge, which has its own fit."""
    standard = limit.problem.model.module.standard
    last_gap = ascent.last_gap(limit.problem, limit.values["xi"])
    return not limit.is_clear and bool(standard.sigma(limit.values[standard.shape]) < last_gap)


def swapped_gain(limit: Maximum) -> float | None:
    """The other xi that fits exactly as well, where the limit is a product of two power laws."""
    is_symmetric = limit.problem.model is LIMIT_LAWS["power-law", True] and "xi" not in limit.problem.fixed
    return 1 / limit.values["shape"] if is_symmetric and limit.values["xi"] > 0 else None


def _mirror_images(limit: Maximum) -> list[Maximum]:
    """They let an interval for xi span both answers."""
    xi = swapped_gain(limit)
    return [] if xi is None else [replace(limit, values={**limit.values, "xi": xi, "shape": 1 / limit.values["xi"]})]


def _at_best_kink(found: Maximum) -> Maximum:
    """The likelihood of a law with an edge has a kink wherever that edge, its scale, passes a failure."""
    problem, exact = found.problem, found.problem.likelihood.terms[0]
    if problem.ends and found.converged:  # it cannot pass one
        return found
    if problem.ends or problem.likelihood.design.covariates or exact.kind != "exact":
        return ascent.polished(found)
    nearest = np.argsort(np.abs(np.log(exact.times[0] / found.values["scale"])))[:_KINKS_TRIED]
    starts = [{**found.values, "scale": time} for time in exact.times[0, nearest].tolist()]
    at_kinks = climb(problem, starts, _FROM_AFAR, held=["scale"])
    return ascent.by_height([found, *at_kinks])[0]


@cache
@np.errstate(all="ignore")
def _approaches(model: Model) -> list[Approach]:
    """Found by trial, for a parent with a scale, a power of time and one more shape.

    With such a power, a model that can come near one law of a kind can come as near to all of that kind.
    """
    concentration, shapes, scales = quantiles.concentration(model), model.named("shape"), model.named("scale")
    if concentration is None or len(shapes) != 2 or not model.scale_family or model.construction in ("u", "v"):
        return []
    power, ordinary = concentration.name, family.central_values(model)
    (pushed,) = set(shapes) - {power}
    single, double = probability_plot.log_quantiles(model, [{**ordinary, power: 1.0}, {**ordinary, power: 2.0}])
    is_any_positive = model.parameters[pushed].low == 0 and model.parameters[pushed].high == math.inf
    if not (is_any_positive and np.allclose(single, 2 * double)):
        return []

    found = []
    for side in (1, -1):  # a small shape spreads the lives beyond any float, unless the power makes up for it
        values, powers = ordinary[pushed] * np.exp(side * _PUSHES), np.exp(_PUSHES * (side < 0))
        sets = [{**ordinary, pushed: value, power: each} for value, each in zip(values, powers, strict=True)]
        logs = probability_plot.log_quantiles(model, sets) * powers[:, None]
        known = np.flatnonzero(np.isfinite(logs[:, 0]))
        straightest = [probability_plot.straightest(row) for row in logs[known]]
        # At the furthest pushes, rounding error may bend the line again.
        known = known[: 1 + min(range(known.size), key=lambda i: max(straightest[i].bend, _STRAIGHT), default=0)]
        if known.size > 2 and (line := probability_plot.approached(logs[known[known.size // 2]], logs[known[-1]])):
            lines = [Line.of(line.law, row) for row in logs[known]]
            found.append(Approach(line.law, power, pushed, scales[0], values[known].tolist(), lines))
    return found
