"""Recognising the law that a model runs towards, by the shape of its quantiles and never by the model's name."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from numeric.lifedata.data import Floats
from numeric.model import Model
from numeric.search import ascent, family, quantiles
from numeric.search.likelihood import Values
from numeric.search.lockstep import Maximum, Task
from numeric.search.log_scale_laws import InverseWeibull, Lognormal
from numeric.search.power_limit import POWER_LAW, fit_power_law
from numeric.search.problem import Problem

_SHARES = np.array([0.002, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98, 0.998])

# On each law's own probability paper, the logs of its quantiles lie on a straight line against these.
_PAPERS: Mapping[str, Floats] = {
    "lognormal": special.ndtri(_SHARES),
    "weibull": np.log(-np.log1p(-_SHARES)),
    "inverse-weibull": -np.log(-np.log(_SHARES)),
    "log-logistic": special.logit(_SHARES),
    "power-law": np.log(_SHARES),
    "pareto": -np.log1p(-_SHARES),
}
_HAVE_NO_DESCENDANT = "power-law", "pareto"  # among the named models
_FITTED = {"lognormal": Model.of(Lognormal()), "inverse-weibull": Model.of(InverseWeibull()), "power-law": POWER_LAW}

# A line's bend is its greatest distance from straight, as a share of its whole rise.
_ARRIVED = 1e-4
_APPROACHING = 0.01  # the papers themselves are at least 0.04 apart
_STRAIGHTENED = 3.0  # and the line must have been this many times more bent, earlier on the way


@dataclass(frozen=True)
class _Line:
    """Log quantiles on one law's paper."""

    law: str
    intercept: float
    slope: float
    bend: float

    @staticmethod
    def of(law: str, logs: Floats) -> "_Line":
        paper = _PAPERS[law]
        centred = paper - paper.mean()
        slope = float(centred @ logs / (centred @ centred))
        bend = np.abs(logs - logs.mean() - slope * centred).max() / (logs[-1] - logs[0])
        return _Line(law, float(logs.mean() - slope * paper.mean()), slope, float(bend))


def name_of_limit(maximum: Maximum, earlier: Values, runaways: Mapping[str, float]) -> str | None:
    """The known law that the model approaches on its way from `earlier` to the maximum, if there is one."""
    model = maximum.problem.model
    if model.discrete or model.construction in ("u", "v") or runaways.keys() & set(model.named("construction")):
        return None
    line = _straightest(model, maximum.values)
    if line is None or line.bend > _APPROACHING:
        return None
    was = _Line.of(line.law, _log_quantiles(model, earlier))
    if line.bend > _ARRIVED and not was.bend > _STRAIGHTENED * line.bend:
        return None
    name = "exponential" if line.law == "weibull" and abs(line.slope - 1) < _ARRIVED else line.law
    if is_plain(maximum):
        return name
    return None if name in _HAVE_NO_DESCENDANT else model.name.removesuffix(model.parent) + name


def is_plain(maximum: Maximum) -> bool:
    """Whether its law is a parent, with no construction at work."""
    model = maximum.problem.model
    return all(maximum.values[name] == value for name, value in family.parent_values(model).items())


def fit_limit(name: str, maximum: Maximum) -> Task[Maximum | None]:
    """That law's own fit, if it is one that floats cannot carry a model all the way to."""
    problem, law = maximum.problem, _FITTED.get(name)
    held = problem.fixed.keys() & problem.model.parameters.keys()
    if law is None or held - family.parent_values(problem.model).keys():
        return None
    coefficients = {name: value for name, value in problem.fixed.items() if name not in held}
    own = Problem(law, problem.likelihood, coefficients, problem.referee)
    if law is POWER_LAW:
        found = yield from fit_power_law(own, maximum)
    else:
        line = _Line.of(name, _log_quantiles(problem.model, maximum.values))
        start = {**maximum.values, "scale": math.exp(line.intercept), law.module.shape: law.module.sigma(line.slope)}
        found = next(iter((yield from ascent.finished(own, [start]))), None)
    return (yield from ascent.confirmed(found)) if found else None


def _log_quantiles(model: Model, values: Values) -> Floats:
    return np.asarray(
        quantiles.log_quantiles(model, quantiles.as_columns([values], list(model.parameters)), _SHARES)[0]
    )


def _straightest(model: Model, values: Values) -> _Line | None:
    logs = _log_quantiles(model, values)
    if not (np.isfinite(logs).all() and logs[-1] > logs[0]):
        return None
    return min((_Line.of(law, logs) for law in _PAPERS), key=lambda line: line.bend)
