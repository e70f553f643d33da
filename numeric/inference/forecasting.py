"""How many of the units still running will fail within some more time."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from numeric.errors import InputError
from numeric.inference.fitting import Fit, Point
from numeric.inference.intervals import normal_quantile
from numeric.inference.region import ConfidenceRegion
from numeric.inference.stressed import log_survival
from numeric.lifedata.data import Floats, LifeData

_KNOTS = 3  # on each side of the estimate: the profile is nearly straight between them
_DRAWS = 801  # points of the normal law over which the count's distribution is mixed
_LEAST_REACH = 3.0  # in standard errors; what lies further out is taken to lie there
_CERTAIN = 40.0  # the log of a cumulative hazard beyond ± this makes failure certain, or impossible


@dataclass(frozen=True)
class Forecast:
    """The failures within `horizon` more time among the units still `running`, with a prediction `interval`.

    `beyond_data` is the share of the `expected` failures that come at greater ages than any unit has reached.
    """

    horizon: float
    expected: float
    interval: tuple[int, int]
    running: int
    beyond_data: float
    level: float
    fit: Fit = field(repr=False, compare=False)

    def document(self) -> dict[str, object]:
        names = "horizon", "expected", "interval", "running", "beyond_data"
        return {name: getattr(self, name) for name in names}


def forecast(fit: Fit, horizon: float, *, level: float = 0.95) -> Forecast:
    """The failures to come among the units still running, each from its own age and at its own stress.

    The interval carries the chance in the count, and the doubt in the parameters by their profile likelihood.
    Units that fail are not replaced.
    """
    check_horizon(horizon)
    reach = max(_LEAST_REACH, normal_quantile(level) + 1)
    fleet = Fleet(fit)
    if not fleet.size or horizon == 0:
        return Forecast(horizon, 0.0, (0, 0), fleet.size, 0.0, level, fit)

    chances = fleet.chances(fit.point, horizon)
    expected = float(fleet.units.count @ chances)
    if expected:
        beyond_data = max(1 - fleet.expected_within_data(horizon) / expected, 0.0)
    else:
        beyond_data = float(fleet.units.lower.max() + horizon > fit.data.times.max())

    z = np.linspace(-reach, reach, _DRAWS)
    means = fleet.size * _mean_chances(fit, fleet, horizon, z)
    weights = _normal_weights(z)
    count = _Count(means, weights, _effective_units(fleet.units.count, chances), fleet.size)
    interval = count.quantile((1 - level) / 2), count.quantile((1 + level) / 2)
    return Forecast(horizon, expected, interval, fleet.size, beyond_data, level, fit)


def total(forecasts: Sequence[Forecast], whole: Fit) -> Forecast:
    """Of the separate groups that make up a `whole`, at one horizon. They are independent, so errors add in squares."""
    expected = np.array([each.expected for each in forecasts])
    lows, highs = np.array([each.interval for each in forecasts]).T
    running, failures = sum(each.running for each in forecasts), float(expected.sum())
    low = max(math.floor(failures - np.linalg.norm(expected - lows)), int(lows.sum()))
    high = min(math.ceil(failures + np.linalg.norm(highs - expected)), running)
    beyond_data = float(np.average([each.beyond_data for each in forecasts], weights=expected if failures else None))
    return Forecast(forecasts[0].horizon, failures, (low, high), running, beyond_data, forecasts[0].level, whole)


def check_horizon(horizon: float) -> None:
    if not 0 <= horizon < math.inf:
        raise InputError(f"a forecast needs a horizon that is finite and not negative, not {horizon:g}.")


class Fleet:
    """The units of a fit that are still running."""

    def __init__(self, fit: Fit) -> None:
        self._fit = fit
        self.units = _pooled(fit.data.subset(fit.data.running))
        self.size = self.units.units
        self._stresses = fit.design.matrix(self.units.covariates, self.units.count.size)

    def expected(self, horizon: float | Floats) -> float:
        return float(self.units.count @ self.chances(self._fit.point, horizon))

    def expected_within_data(self, horizon: float) -> float:
        """The failures that come at ages which some unit has already reached."""
        return self.expected(np.minimum(horizon, self._fit.data.times.max() - self.units.lower))

    def chances(self, point: Point, horizon: float | Floats) -> Floats:
        """For each row, the chance that a unit fails within the horizon."""
        return np.asarray(-np.expm1(-self._hazards(point, horizon)))

    def log_hazard(self, point: Point, horizon: float) -> float:
        """ln(-ln s), where s is the share of the fleet that is expected to survive the horizon."""
        from scipy.special import logsumexp

        hazards, shares = self._hazards(point, horizon), self.units.count / self.size
        failing = shares @ -np.expm1(-hazards)
        hazard = -np.log1p(-failing) if failing < 0.5 else -logsumexp(-hazards, b=shares)
        return float(np.clip(np.log(hazard), -_CERTAIN, _CERTAIN))

    @np.errstate(all="ignore")
    def _hazards(self, point: Point, horizon: float | Floats) -> Floats:
        ages = np.array([self.units.lower, self.units.lower + horizon])
        now, later = log_survival(point.model, point.values, self._fit.design, self._stresses, ages)
        return np.where(later == -np.inf, np.inf, np.maximum(now - later, 0.0))


def _pooled(units: LifeData) -> LifeData:
    """Running units of one age in one row, unless stresses tell them apart."""
    if units.covariates:
        return units
    ages, rows = np.unique(units.lower, return_inverse=True)
    count = np.bincount(rows, units.count).astype(float)
    return LifeData(ages, np.full(ages.size, np.inf), count, np.zeros(ages.size))


@np.errstate(all="ignore")
def _mean_chances(fit: Fit, fleet: Fleet, horizon: float, z: Floats) -> Floats:
    """The fleet's mean chance of failing, where the signed root of its likelihood ratio is z."""
    from scipy.interpolate import PchipInterpolator

    region, measure = ConfidenceRegion(fit), partial(fleet.log_hazard, horizon=horizon)
    estimate = measure(fit.point)
    knots = np.linspace(0, z[-1], _KNOTS + 1)[1:]
    above = np.maximum.accumulate([region.extreme(measure, knot) for knot in knots])
    below = np.minimum.accumulate([region.extreme(measure, -knot) for knot in knots])
    heights = np.clip([*below[::-1], estimate, *above], -_CERTAIN, _CERTAIN)
    profile = PchipInterpolator([*-knots[::-1], 0, *knots], heights)
    return np.asarray(-np.expm1(-np.exp(profile(z))))


def _normal_weights(z: Floats) -> Floats:
    from scipy.special import ndtr

    edges = np.concatenate([[-np.inf], (z[:-1] + z[1:]) / 2, [np.inf]])
    return np.asarray(np.diff(ndtr(edges)))


def _effective_units(count: Floats, chances: Floats) -> float:
    """The size of the binomial that has the mean and variance of a sum of unequal chances."""
    if not chances.any():
        return float(count.sum())
    relative = chances / chances.max()
    return float((count @ relative) ** 2 / (count @ relative**2))


@dataclass(frozen=True)
class _Count:
    """A mixture of binomial counts with these `means` and `weights`, among `fleet` units."""

    means: Floats
    weights: Floats
    effective_units: float
    fleet: int

    def cdf(self, failures: int) -> float:
        from scipy.special import betaincc

        units = np.maximum(self.effective_units, self.means)
        spare = units - failures
        at_most = betaincc(failures + 1, np.where(spare > 0, spare, 1.0), self.means / units)
        return float(self.weights @ np.where(spare > 0, at_most, 1.0))

    def quantile(self, probability: float) -> int:
        return bisect_left(range(self.fleet), probability, key=self.cdf)
