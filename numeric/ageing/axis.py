"""The times at which to look at a law: all of its support, as far as floats reach."""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from numeric.ageing.laws import log_cumhazard, remembered
from numeric.errors import NoAnswerError
from numeric.lifedata.data import Floats
from numeric.model import Law

_LOGITS = 2 * np.sinh(np.linspace(0, 6.5, 27))  # of the quantiles that anchor the grid, out to 1e-289
_SPREAD = 1.5 * np.sinh(np.linspace(-7.55, 7.55, 201))  # about the median, for where there is no mass to follow
_AROUND = np.concatenate([10.0 ** np.arange(-12, -3, 3), np.geomspace(1e-3, 0.5, 12)])
_NEAREST = 2.0**-40  # to an end that is not 0, as a share of it: closer times have too few digits left
_LEAST, _MOST = 1e-300, 1e300
_EVERY_STEP = 32  # a discrete law is looked at step by step this far
_LAST_STEP = 2.0**50  # floats still count in ones here


@dataclass(frozen=True, eq=False)
class Axis:
    """The span from `low` to `high`, mapped onto the whole line by a coordinate y, and a grid of `times` in it.

    `depth` is |ln H| at each time, with which a module's error grows.
    """

    low: float
    high: float
    discrete: bool
    centre: float
    width: float
    times: Floats
    depth: Floats

    def y(self, t: Floats) -> Floats:
        if self.discrete:
            return np.log1p(t)
        if math.isinf(self.low) and math.isinf(self.high):
            return np.arcsinh((t - self.centre) / self.width)
        above = np.log(t - self.low) if math.isfinite(self.low) else 0.0
        return np.asarray(above - (np.log(self.high - t) if math.isfinite(self.high) else 0.0))

    def t(self, y: Floats) -> Floats:
        if self.discrete:
            return np.asarray(np.round(np.expm1(y)))
        if math.isinf(self.low):
            return self.centre + self.width * np.sinh(y) if math.isinf(self.high) else self.high - np.exp(-y)
        if math.isinf(self.high):
            return self.low + np.exp(y)
        near = np.exp(math.log(self.high - self.low) - np.logaddexp(0, np.abs(y)))
        return np.where(y < 0, self.low + near, self.high - near)

    def between(self, start: Floats, end: Floats, parts: int) -> Floats:
        """The times that cut each span into equal parts in y."""
        return self.t(np.linspace(self.y(start), self.y(end), parts + 1)[1:-1].ravel())

    def inside(self, t: Floats) -> Floats:
        """Those of the times that lie in the span, in order and once each."""
        if self.discrete:
            return np.unique(np.round(t[(t >= self.low) & (t <= min(self.high, _LAST_STEP))]))
        first = self.low + max(_LEAST, _NEAREST * abs(self.low)) if math.isfinite(self.low) else -_MOST
        last = self.high - max(_LEAST, _NEAREST * abs(self.high)) if math.isfinite(self.high) else _MOST
        return np.unique(np.clip(t[~np.isnan(t)], first, last))

    def affordable(self, law: Law) -> "Axis":
        """Without the far tail of a discrete law, where under 1 unit in 1e1000 is left and its sums are very slow."""
        if not self.discrete:
            return self
        far = (law.logsf(self.times) < -2303) & (self.times > self.low + _EVERY_STEP)
        return replace(self, times=self.times[~far], depth=self.depth[~far])


@remembered
def support(law: Law) -> tuple[float, float]:
    """The first and last times at which a unit can fail."""
    low = float(law.ppf(0.0))
    # A discrete law finds its last time by a long search.
    high = math.inf if law.model.discrete and law.logsf(_LAST_STEP) > -math.inf else float(law.ppf(1.0))
    if law.model.discrete and not law.logpmf(low) > -math.inf:  # SciPy's convention puts ppf(0) one step early
        low += 1
    return low, high


@np.errstate(all="ignore")
def axis_over(low: float, high: float, *laws: Law, shift: float = 0.0) -> Axis:
    """Another span, with the grids of these laws, each also moved `shift` earlier."""
    axes = [axis_of(law) for law in laws]
    axis = replace(axes[0], low=low, high=high)
    times = np.concatenate([each.times for each in axes])
    times = np.concatenate([times, times - shift, [low]])
    if any((each.low, each.high) != (low, high) for each in axes) and (own := axis.inside(times)).size:
        times = np.concatenate([times, axis.t(np.median(axis.y(own)) + _SPREAD)])
    return _with_times(axis, times, *laws)


@remembered
@np.errstate(all="ignore")
def axis_of(law: Law) -> Axis:
    """The law's support, with a grid that is close wherever the law has mass or a kink."""
    model, tails = law.model, 1 / (1 + np.exp(_LOGITS))
    if model.defective and (total := float(law.cdf(math.inf))) < 1:
        early, late = law.ppf(total * tails), law.ppf(total * (1 - tails[tails > 1e-14]))
    else:
        early, late = law.ppf(tails), law.isf(tails[1:])
    axis = Axis(*support(law), model.discrete, float(early[0]), float(late[1] - early[2]), early, early)
    anchors = axis.inside(np.concatenate([early, late]))
    middle = axis.inside(early[:1])
    blurred = anchors.size < 5 or not axis.width > 100 * _NEAREST * abs(axis.centre) or abs(axis.centre) > _MOST
    if not middle.size or (blurred and not model.discrete):
        raise NoAnswerError(f"these parameters put {model.name} beyond what floating-point times can resolve.")
    # A part of a combination may hold too little mass to draw a quantile, but it lies at its scale or its location.
    places = [value for name, value in law.parameters.items() if model.parameters[name].is_time]
    marks = [*places, *map(sum, itertools.combinations(places, 2))] if len(places) > 1 else []
    times = [
        anchors,
        axis.between(anchors[:-1], anchors[1:], 5),
        axis.t(axis.y(middle) + _SPREAD),
        np.outer(marks[:12], np.concatenate([1 - _AROUND, 1 + _AROUND])).ravel(),
        np.arange(axis.low, axis.low + _EVERY_STEP) if model.discrete else np.empty(0),
        np.array([axis.low, axis.high]),
    ]
    return _with_times(axis, np.concatenate(times), law)


def _with_times(axis: Axis, times: Floats, *laws: Law) -> Axis:
    times = axis.inside(times)
    y = axis.y(times)
    times = times[np.isfinite(y) & ((np.diff(y, prepend=-np.inf) > 1e-13) | axis.discrete)]
    depths = [np.nan_to_num(np.abs(log_cumhazard(law, times)), posinf=0.0) for law in laws]
    return replace(axis, times=times, depth=np.max(depths, axis=0))
