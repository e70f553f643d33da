"""Laws whose truth is known, and ways of watching their units. Lives are drawn by NumPy and SciPy, not by byparts."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import integrate, optimize, stats

from numeric.lifedata.data import Floats, LifeData

CENSORED_SHARE = 0.3  # on average, where units leave at random
STOPPED_SHARE = 0.2  # on average, where the test has a fixed length
_PILOT = 100_000  # lives, from which the times of censoring and inspection are set


@dataclass(frozen=True)
class Truth:
    """Sound lives, each cut short by a factor U^xi, with U uniform (Baker 2019, section 2).

    Or else a share `weak` of the units have `ratio` times the life of the rest.
    """

    sound: Any  # a frozen SciPy distribution
    xi: float = 0.0
    weak: float = 0.0
    ratio: float = 1.0

    @property
    def gain(self) -> float:
        return self.xi or 1 / (1 - self.weak + self.weak * self.ratio) - 1

    def lives(self, size: int, rng: Generator) -> Floats:
        sound, flaw = self.sound.rvs(size=size, random_state=rng), rng.random(size)
        return sound * flaw**self.xi * np.where(flaw < self.weak, self.ratio, 1)

    def cdf(self, times: Floats) -> Floats:
        """Exact, by quadrature over ln U."""
        if not self.xi:
            return np.asarray((1 - self.weak) * self.sound.cdf(times) + self.weak * self.sound.cdf(times / self.ratio))
        return np.asarray(
            integrate.quad_vec(lambda e: np.exp(-e) * self.sound.cdf(times * np.exp(self.xi * e)), 0, 40)[0]
        )

    def age(self, share_failed: float) -> float:
        return float(np.quantile(self._pilot, share_failed))

    @cached_property
    def longest_watch(self) -> float:
        """Units that are each watched for a uniform share of this time are censored at the rate CENSORED_SHARE."""

        def excess(longest: float) -> float:
            return float(np.minimum(self._pilot / longest, 1).mean()) - CENSORED_SHARE

        return float(optimize.brentq(excess, self.age(0.01), 10 * self.age(0.99)))

    @cached_property
    def _pilot(self) -> Floats:
        return self.lives(_PILOT, np.random.default_rng(0))


FLAWLESS = {
    "Weibull, shape 3": Truth(stats.weibull_min(3)),
    "gamma, shape 3": Truth(stats.gamma(3)),
    "lognormal, sigma 0.6": Truth(stats.lognorm(0.6)),
    "log-logistic, shape 3": Truth(stats.fisk(3)),
    "Gompertz, a 0.05": Truth(stats.gompertz(0.05)),
    "inverse Weibull, shape 3": Truth(stats.invweibull(3)),
    "inverse Gaussian, shape 2": Truth(stats.invgauss(0.5)),
    "Birnbaum–Saunders, shape 0.6": Truth(stats.fatiguelife(0.6)),
    "normal, cut at 2.5 sigma below its mean": Truth(stats.truncnorm(-2.5, np.inf, loc=2.5)),
}
FLAWED = {
    "λ-Weibull, shape 4, xi 1.5": Truth(stats.weibull_min(4), xi=1.5),
    "λ-lognormal, sigma 0.25, xi 1.5": Truth(stats.lognorm(0.25), xi=1.5),
    "λ-Weibull, shape 2.5, xi 1.4": Truth(stats.weibull_min(2.5), xi=1.4),
    "λ-Weibull, shape 2.5, xi 0.4": Truth(stats.weibull_min(2.5), xi=0.4),
    "Weibull, shape 4; 30% have 0.4 of the life": Truth(stats.weibull_min(4), weak=0.3, ratio=0.4),
    "Weibull, shape 2.5; 15% have 0.1 of the life": Truth(stats.weibull_min(2.5), weak=0.15, ratio=0.1),
}


def complete(truth: Truth, size: int, rng: Generator) -> LifeData:
    return LifeData.from_times(truth.lives(size, rng))


def censored(truth: Truth, size: int, rng: Generator) -> LifeData:
    """Each unit leaves at a random time of its own."""
    return _until(truth.lives(size, rng), rng.uniform(0, truth.longest_watch, size))


def stopped(truth: Truth, size: int, rng: Generator, outliving: float = STOPPED_SHARE) -> LifeData:
    """The test has a fixed length."""
    return _until(truth.lives(size, rng), np.full(size, truth.age(1 - outliving)))


def late_entry(truth: Truth, size: int, rng: Generator) -> LifeData:
    """Each unit is watched for a fixed time from a random age. Those that failed before then are never seen."""
    lives = truth.lives(10 * size, rng)
    entry = rng.uniform(0, truth.age(0.7), lives.size)
    seen = np.flatnonzero(lives > entry)[:size]
    return _until(lives[seen], entry[seen] + truth.age(0.8), entry[seen])


def timetable(truth: Truth, size: int, rng: Generator) -> LifeData:
    """All units are inspected at the same eight times."""
    visits = truth.age(0.9) * np.arange(1, 9) / 8
    return _inspected(truth.lives(size, rng), np.tile(visits, (size, 1)))


def own_visits(truth: Truth, size: int, rng: Generator) -> LifeData:
    """Each unit is inspected at four irregular times of its own."""
    return _inspected(truth.lives(size, rng), rng.uniform(0, truth.age(0.98), (size, 4)))


def stressed(truth: Truth, size: int, rng: Generator, levels: dict[str, list[float]], stop: bool = False) -> LifeData:
    """The units are shared evenly among the levels, and life goes as the inverse square of each stress.

    With `stop`, the test ends for all the units once about half of those at the lowest level have failed.
    """
    stresses = {name: np.resize(column, size) for name, column in levels.items()}
    lives = truth.lives(size, rng) / np.prod(list(stresses.values()), axis=0) ** 2
    end = truth.age(0.5) if stop else np.inf
    return LifeData.from_times(np.minimum(lives, end), lives <= end, covariates=stresses)


def _until(lives: Floats, ends: Floats, entry: Floats | float = 0.0) -> LifeData:
    return LifeData.from_times(np.minimum(lives, ends), lives <= ends, entry=entry)


def _inspected(lives: Floats, visits: Floats) -> LifeData:
    running = visits < lives[:, None]
    last_seen_running = np.where(running, visits, 0).max(axis=1)
    first_seen_failed = np.where(running, np.inf, visits).min(axis=1)
    return LifeData.from_intervals(last_seen_running, first_seen_failed)


WATCHES = {
    "complete": complete,
    "censored": censored,
    "stopped": stopped,
    "late entry": late_entry,
    "timetable": timetable,
    "own visits": own_visits,
}
SHORT_TESTS = {"a tenth fail": partial(stopped, outliving=0.9)}
STRESS_TESTS = {
    "3 stresses": partial(stressed, levels={"volts": [1, 1.5, 2]}),
    "4 stresses, stopped": partial(stressed, levels={"volts": [1, 1.2, 1.5, 2]}, stop=True),
    "2 × 2 stresses": partial(stressed, levels={"volts": [1, 2, 1, 2], "load": [1, 1, 2, 2]}),
}
