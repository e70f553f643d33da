"""Recognising a law by the shape of its quantiles, as on probability paper, and never by a model's name."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from numeric.lifedata.data import Floats
from numeric.model import Model
from numeric.search import quantiles
from numeric.search.family import Values

_SHARES = np.array([0.002, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98, 0.998])
_CUMHAZARDS = -np.log1p(-_SHARES)

# The logs of each law's quantiles lie on a straight line against these.
_PAPERS: Mapping[str, Floats] = {
    "lognormal": special.ndtri(_SHARES),
    "weibull": np.log(_CUMHAZARDS),
    "inverse-weibull": -np.log(-np.log(_SHARES)),
    "log-logistic": special.logit(_SHARES),
    "power-law": np.log(_SHARES),
    "pareto": _CUMHAZARDS,
}

# These laws have a paper for each value of a shape.
_SHAPED_PAPERS: Mapping[str, Callable[[float], Floats]] = {
    "weibull-extension": lambda a: np.log(np.log1p(_CUMHAZARDS / a)),
    "generalized-gamma": lambda c: np.log(special.gammaincinv(c, _SHARES)),
}
_WITH_UNIT_SLOPE = {"weibull": "exponential", "weibull-extension": "gompertz", "generalized-gamma": "gamma"}
_LOG_SHAPES = -4.5, 4.5  # further out, these papers are too like those of their own limits to tell apart

_ARRIVED = 1e-4
_ARRIVED_WITH_SHAPE = 1e-5  # a free shape can straighten part of any bend
_APPROACHING = 0.01  # any two of these laws are at least 0.04 apart
_STRAIGHTENED = 3.0  # a line that is still bent must have been this many times more so, earlier on the way


@dataclass(frozen=True)
class Line:
    """Log quantiles on one law's paper. `bend` is their greatest distance from the line, as a share of their range."""

    law: str
    intercept: float
    slope: float
    bend: float

    @staticmethod
    def of(law: str, logs: Floats) -> "Line":
        return Line.on(_PAPERS[law], law, logs)

    @staticmethod
    def on(paper: Floats, law: str, logs: Floats) -> "Line":
        centred = paper - paper.mean()
        slope = float(centred @ logs / (centred @ centred))
        bend = np.abs(logs - logs.mean() - slope * centred).max() / (logs[-1] - logs[0])
        return Line(law, float(logs.mean() - slope * paper.mean()), slope, float(bend))

    @property
    def name(self) -> str:
        return _WITH_UNIT_SLOPE.get(self.law, self.law) if abs(self.slope - 1) < _ARRIVED else self.law


def log_quantiles(model: Model, sets: Sequence[Values]) -> Floats:
    """Of the model's parent, with a row for each set. A row that cannot be had is nan."""
    logs = quantiles.log_quantiles(model, quantiles.as_columns(sets, model), _SHARES)
    is_sound = np.isfinite(logs).all(axis=1) & (logs[:, -1] > logs[:, 0])
    return np.where(is_sound[:, None], logs, np.nan)


def straightest(logs: Floats) -> Line:
    return min((Line.of(law, logs) for law in _PAPERS), key=lambda line: line.bend)


def approached(earlier: Floats, later: Floats) -> Line | None:
    """The line of the later quantiles, if they have reached a known law or are plainly on their way to one."""
    line = straightest(later)
    has_straightened = Line.of(line.law, earlier).bend > _STRAIGHTENED * line.bend
    return line if line.bend < _ARRIVED or (line.bend < _APPROACHING and has_straightened) else None


def reached_with_shape(logs: Floats) -> Line | None:
    """The line on a paper that has a shape of its own, if some value of that shape makes it straight."""
    from scipy.optimize import minimize_scalar

    def line(log_shape: float, law: str) -> Line:
        return Line.on(_SHAPED_PAPERS[law](math.exp(log_shape)), law, logs)

    def bend(log_shape: float, law: str) -> float:
        return line(log_shape, law).bend

    for law in _SHAPED_PAPERS:
        best = minimize_scalar(bend, bounds=_LOG_SHAPES, args=(law,), method="bounded", options={"xatol": 1e-6})
        if best.fun < _ARRIVED_WITH_SHAPE:
            return line(best.x, law)
    return None
