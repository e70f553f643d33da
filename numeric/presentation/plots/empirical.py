"""What the data show with no model: plotting positions, rank regression, cumulative hazard and time on test."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from numeric.errors import InputError, NoAnswerError
from numeric.lifedata.data import Floats, LifeData, as_life_data
from numeric.lifedata.nonparametric import SurvivalCurve, has_intervals, survival_curve
from numeric.lifedata.risk import RiskSet, risk_set, unwatched

# The height on each paper of a given ln S. Its own law is then the line shape·(ln t - ln scale).
PAPERS: dict[str, Callable[[Floats], Floats]] = {
    "weibull": lambda log_survival: np.log(-log_survival),
    "inverse-weibull": lambda log_survival: -np.log(-np.log(-np.expm1(log_survival))),
}
_MOST_TIED = 1000  # units at one time that get a rank each; more than that share them
_NEGLIGIBLE = 1e-9  # a fall in Turnbull's curve that is under this is the search's rounding
_MOST_SPANS = 25  # of the observed hazard: more would be too narrow to see


@dataclass(frozen=True)
class RankRegression:
    """The straight line through the points on a probability paper, and their correlation."""

    shape: float
    scale: float
    correlation: float


def rank_regression(data: object, paper: str = "weibull", *, horizontal: bool = False) -> RankRegression:
    """Least squares on "weibull" or "inverse-weibull" paper (Lai 2014, 1.3.4), by vertical or horizontal distance."""
    lives = as_life_data(data)
    if paper not in PAPERS:
        raise InputError(f"there is no paper {paper!r}. Choose from: {', '.join(PAPERS)}.")
    if lives.entry.min() > 0:
        raise NoAnswerError("rank regression needs units watched from new, and all of these entered late.")
    return line_through(*positions(lives), paper, horizontal)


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
        scale = np.exp(x - y / shape)
    return RankRegression(float(shape), float(scale), float(xy / np.sqrt(xx * yy)))


def positions(data: LifeData, *, discrete: bool = False) -> tuple[Floats, Floats, Floats]:
    """Times, the share failed by each, and how many units each stands for.

    Intervals and late entry have no ranks, so there the shares come from the survival curve.
    """
    if not (discrete or data.entry.any() or has_intervals(data)):
        return _median_ranks(risk_set(data), data.units)
    curve = survival_curve(data)
    fall = curve.before - curve.survival
    survival = curve.survival
    if not discrete:  # an exact failure is drawn halfway down its step
        survival = np.where(curve.start == curve.end, survival + fall / 2, survival)
    shown = (survival > _NEGLIGIBLE) & (fall > _NEGLIGIBLE)
    return curve.end[shown], 1 - survival[shown], data.units * fall[shown]


def _median_ranks(risk: RiskSet, units: int) -> tuple[Floats, Floats, Floats]:
    """Benard's median ranks, with Johnson's adjustment for units still running."""
    after = np.cumprod(1 - risk.failed / (risk.at_risk + 1))
    before = np.append(1.0, after)[:-1]
    points = np.minimum(risk.failed, _MOST_TIED).astype(int)  # at each time
    row = np.repeat(np.arange(risk.times.size), points)
    first_point = np.cumsum(points) - points
    place_in_tie = np.arange(row.size) - first_point[row]
    weights = (risk.failed / points)[row]
    rank_in_tie = (place_in_tie + 0.5) * weights + 0.5
    surviving = before[row] * (1 - rank_in_tie / (risk.at_risk[row] + 1))
    ranks = (units + 1) * (1 - surviving)
    return risk.times[row], (ranks - 0.3) / (units + 0.4), weights


def cumulative_hazard(data: LifeData, *, discrete: bool = False) -> tuple[Floats, Floats]:
    """Nelson's sum of reciprocal reverse ranks (Lai 2014, 1.3.5), or -ln of the survival curve where there are none."""
    from scipy.special import digamma

    if discrete or has_intervals(data):
        times, failed, _ = positions(data, discrete=discrete)
        return times, -np.log1p(-failed)
    risk = risk_set(data)
    reciprocal_ranks = digamma(risk.at_risk + 1) - digamma(risk.at_risk + 1 - risk.failed)  # summed over each tie
    return risk.times, np.cumsum(reciprocal_ranks)


def time_on_test(curve: SurvivalCurve, start: float) -> Floats:
    """The area under the survival curve from `start` to each of its falls."""
    previous = np.append(start, curve.end)[:-1]
    level = np.maximum(curve.start - previous, 0) * curve.before
    falling = (curve.end - curve.start) * (curve.before + curve.survival) / 2
    return np.cumsum(level + falling)


def observed_hazard(data: LifeData, curve: SurvivalCurve) -> tuple[Floats, Floats]:
    """The edges of spans with about equal numbers of failures, and the failures per time on test in each."""
    start = float(data.entry.min())
    last = _last_falls(data, curve)
    edges = np.append(start, curve.end[last])
    lost = -np.diff(curve.survival[last], prepend=1)
    exposure = np.diff(time_on_test(curve, start)[last], prepend=0)
    quiet = max(data.times.max() - edges[-1], 0)  # the time after the last failure counts too
    edges[-1] += quiet
    exposure[-1] += quiet * curve.survival[-1]
    for gap_start, gap_end in unwatched(data):
        overlap = np.minimum(edges[1:], gap_end) - np.maximum(edges[:-1], gap_start)
        exposure -= np.maximum(overlap, 0) * curve.sf(gap_start)
    with np.errstate(all="ignore"):
        return edges, lost / exposure


def _last_falls(data: LifeData, curve: SurvivalCurve) -> NDArray[np.intp]:
    """The fall of the curve at which each span ends."""
    spans = int(np.clip(round(data.failures**0.5), 1, _MOST_SPANS))
    failed = ~data.running
    counts = np.bincount(np.searchsorted(curve.end, data.upper[failed]), data.count[failed])
    reached = np.cumsum(counts)[: curve.end.size]
    quotas = np.linspace(0, reached[-1], spans + 1)[1:]
    return np.unique(np.searchsorted(reached, quotas).clip(max=reached.size - 1))
