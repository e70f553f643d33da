"""What the data show with no model: plotting positions, rank regression, cumulative hazard and time on test."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from numeric.errors import InputError, NoAnswerError
from numeric.lifedata.data import Floats, LifeData, as_life_data
from numeric.lifedata.nonparametric import SurvivalCurve, survival_curve

# The height on each paper of a given ln S. Its own law is then the line shape·(ln t - ln scale).
PAPERS: dict[str, Callable[[Floats], Floats]] = {
    "weibull": lambda log_survival: np.log(-log_survival),
    "inverse-weibull": lambda log_survival: -np.log(-np.log(-np.expm1(log_survival))),
}
_MOST_TIED = 1000  # units at one time that get a rank each; more than that share them


@dataclass(frozen=True)
class RankRegression:
    """The straight line through the points on a probability paper, and their correlation."""

    shape: float
    scale: float
    correlation: float


def rank_regression(data: Any, paper: str = "weibull", *, horizontal: bool = False) -> RankRegression:
    """Least squares on "weibull" or "inverse-weibull" paper (Lai 2014, 1.3.4), by vertical or horizontal distance."""
    data = as_life_data(data)
    if paper not in PAPERS:
        raise InputError(f"there is no paper {paper!r}. Choose from: {', '.join(PAPERS)}.")
    if data.entry.min() > 0:
        raise NoAnswerError("rank regression needs units watched from new, and all of these entered late.")
    return line_through(*positions(data), paper, horizontal)


def line_through(
    times: Floats, failed: Floats, weights: Floats, paper: str, horizontal: bool = False
) -> RankRegression:
    if not times.size or times[0] == times[-1]:
        raise NoAnswerError("rank regression needs failures at two different times or more.")
    points = np.array([np.log(times), PAPERS[paper](np.log1p(-failed))])
    (xx, xy), (_, yy) = np.cov(points, aweights=weights, ddof=0)
    x, y = np.average(points, axis=1, weights=weights)
    shape = yy / xy if horizontal else xy / xx
    with np.errstate(over="ignore"):
        return RankRegression(float(shape), float(np.exp(x - y / shape)), float(xy / np.sqrt(xx * yy)))


def positions(data: LifeData, *, discrete: bool = False) -> tuple[Floats, Floats, Floats]:
    """Times, the share failed by each, and how many units each stands for.

    These are Benard's median ranks, with Johnson's adjustment for units still running. Intervals and late entry have
    no ranks, so there the shares come from the survival curve.
    """
    if discrete or data.entry.any() or not (data.exact | data.running).all():
        curve = survival_curve(data)
        sudden = (curve.start == curve.end) & (not discrete)
        survival = np.where(sudden, (curve.before + curve.survival) / 2, curve.survival)
        shown = (survival > 1e-9) & (curve.before - curve.survival > 1e-9)
        return curve.end[shown], 1 - survival[shown], data.units * (curve.before - curve.survival)[shown]
    times, failed, at_risk = _risk_sets(data)
    after = np.cumprod(1 - failed / (at_risk + 1))
    before = np.append(1.0, after)[:-1]
    copies = np.minimum(failed, _MOST_TIED).astype(int)
    row = np.repeat(np.arange(times.size), copies)
    place, weights = np.arange(row.size) - (np.cumsum(copies) - copies)[row], (failed / copies)[row]
    within = (place + 0.5) * weights + 0.5
    ranks = (data.units + 1) * (1 - before[row] * (1 - within / (at_risk[row] + 1)))
    return times[row], (ranks - 0.3) / (data.units + 0.4), weights


def cumulative_hazard(data: LifeData, *, discrete: bool = False) -> tuple[Floats, Floats]:
    """Nelson's sum of reciprocal reverse ranks (Lai 2014, 1.3.5), or -ln of the survival curve where there are none."""
    from scipy.special import digamma

    if discrete or not (data.exact | data.running).all():
        times, failed, _ = positions(data, discrete=discrete)
        return times, -np.log1p(-failed)
    times, failed, at_risk = _risk_sets(data)
    return times, np.cumsum(digamma(at_risk + 1) - digamma(at_risk + 1 - failed))


def time_on_test(curve: SurvivalCurve, start: float) -> Floats:
    """The area under the survival curve from `start` to each of its falls."""
    previous = np.append(start, curve.end)[:-1]
    level = np.maximum(curve.start - previous, 0) * curve.before
    return np.cumsum(level + (curve.end - curve.start) * (curve.before + curve.survival) / 2)


def observed_hazard(data: LifeData, curve: SurvivalCurve) -> tuple[Floats, Floats]:
    """The edges of spans with about equal numbers of failures, and the failures per time on test in each."""
    start, spans = float(data.entry.min()), int(np.clip(round(data.failures**0.5), 1, 25))
    counts = np.bincount(np.searchsorted(curve.end, data.upper[~data.running]), data.count[~data.running])
    reached = np.cumsum(counts)[: curve.end.size]
    last = np.searchsorted(reached, np.linspace(0, reached[-1], spans + 1)[1:]).clip(max=reached.size - 1)
    last = np.unique(last)
    lost, exposure = -np.diff(curve.survival[last], prepend=1), np.diff(time_on_test(curve, start)[last], prepend=0)
    edges = np.append(start, curve.end[last])
    quiet = max(data.times.max() - edges[-1], 0)  # the time after the last failure counts too
    edges[-1] += quiet
    exposure[-1] += quiet * curve.survival[-1]
    with np.errstate(all="ignore"):
        return edges, lost / exposure


def _risk_sets(data: LifeData) -> tuple[Floats, Floats, Floats]:
    """Each time of failure, how many failed then, and how many were being watched just before."""
    times, index = np.unique(data.upper[data.exact], return_inverse=True)

    def passed(ages: Floats) -> Floats:
        cells = np.searchsorted(times, ages, side="right")
        return np.cumsum(np.bincount(cells, data.count, times.size + 1), dtype=float)[:-1]

    failed = np.bincount(index, data.count[data.exact], times.size).astype(float)
    return times, failed, passed(data.entry) - passed(data.lower)
