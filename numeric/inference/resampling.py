"""New data from a fitted law, watched and censored as the real units were."""

import secrets
from dataclasses import dataclass, replace

import numpy as np

from numeric.errors import InputError, NoAnswerError
from numeric.inference import visits
from numeric.inference.derived_law import time_at
from numeric.inference.stressed import log_survival
from numeric.lifedata.data import Flags, Floats, LifeData
from numeric.lifedata.nonparametric import survival_curve
from numeric.model import Model
from numeric.search import family
from numeric.search.covariates import Design
from numeric.search.family import Values
from numeric.search.likelihood.rows import at_baseline

MOST_UNITS = 10_000_000

_MOST_BELOW_ZERO = 0.01  # lives in each resample, on average
_UNITS_IN_BATCH = 20_000
_FEWEST_BATCHES = 4  # so that every worker has some


def chosen_seed(seed: int | None) -> int:
    if seed is not None and seed < 0:
        raise InputError(f"the seed must not be negative. It is {seed}.")
    return secrets.randbelow(10**9) if seed is None else seed


def batches(samples: int, units: int, most: int) -> list[range]:
    """The numbers of the samples whose fits step together. They do not depend on the workers, so no result does."""
    size = max(min(most, _UNITS_IN_BATCH // units, samples // _FEWEST_BATCHES), 1)
    return [range(first, min(first + size, samples)) for first in range(0, samples, size)]


@dataclass(frozen=True)
class ObservationScheme:
    """The real data with one row for each unit, and the design that gives each its stress."""

    units: LifeData
    design: Design

    @staticmethod
    def of(data: LifeData, design: Design) -> "ObservationScheme":
        if data.units > MOST_UNITS:
            raise InputError(f"the bootstrap simulates every unit, and can take at most {MOST_UNITS:,} of them.")
        rows = np.repeat(np.arange(data.count.size), data.count.astype(int))
        covariates = {name: values[rows] for name, values in data.covariates.items()}
        units = LifeData(data.lower[rows], data.upper[rows], np.ones(rows.size), data.entry[rows], covariates)
        return ObservationScheme(units, design)

    @staticmethod
    def of_new(units: int) -> "ObservationScheme":
        """Units that are all alike, and watched from new."""
        return ObservationScheme.of(LifeData.from_times([1.0], count=[units]), Design())

    def stopped_at(self, stop: float, model: Model, values: Values, rng: np.random.Generator) -> LifeData:
        """A test of new units that ends at a set time. Those still running share one row."""
        lives = self._lives(model, values, rng)
        failed = lives[lives <= stop]
        if failed.size == lives.size:
            return LifeData.from_times(lives)
        counts = np.append(np.ones(failed.size), lives.size - failed.size)
        return LifeData.from_times(np.append(failed, stop), np.arange(counts.size) < failed.size, count=counts)

    def resample(self, rng: np.random.Generator) -> LifeData:
        """Units drawn with replacement, each with its own censoring and stress."""
        size = self.units.count.size
        return self.units.with_counts(np.bincount(rng.integers(size, size=size), minlength=size).astype(float))

    def check(self, model: Model, values: Values) -> None:
        """Raise NoAnswerError if the law would give lives below 0, which no data can hold, in over 1% of resamples."""
        units = self.units
        below = -np.expm1(self._log_survival(model, values, units.entry)) * (units.entry == 0)
        if below.sum() > _MOST_BELOW_ZERO:
            raise NoAnswerError(
                f"this {model.name} gives {100 * below.mean():.2g}% of units a life below 0, which data cannot hold. "
                "A bootstrap or a study must simulate data, so choose a model of positive lives."
            )

    def simulate(self, model: Model, values: Values, rng: np.random.Generator) -> LifeData:
        """New lives for the same units, seen as the real ones were."""
        units, lives = self.units, self._lives(model, values, rng)
        if not units.exact.any() and not ((units.lower > units.entry) & ~units.running).any():
            failed = lives <= units.times  # each unit was inspected once
            return replace(
                units, lower=np.where(failed, units.entry, units.times), upper=np.where(failed, units.times, np.inf)
            )
        if visits.are_irregular(units):
            lower, upper = visits.irregular_intervals(units, self._hazard_within(model, values), lives, rng)
            return replace(units, lower=lower, upper=upper)
        lower, upper = _inspected(units, lives, rng)
        end = np.minimum(_ends_of_watch(units, lives, rng), np.where(np.isinf(upper), lower, np.inf))
        end = np.where(np.isinf(lives) & np.isinf(end), units.times.max(), end)
        running = (lives > end) | np.isinf(upper)
        lower = np.where(running, end, np.maximum(lower, units.entry))
        return replace(units, lower=lower, upper=np.where(running, np.inf, np.minimum(upper, end)))

    def _hazard_within(self, model: Model, values: Values) -> Floats:
        """The cumulative hazard over each real unit's interval."""
        at_start, at_end = self._log_survival(model, values, np.array([self.units.lower, self.units.times]))
        return np.where(self.units.running, np.inf, at_start - at_end)

    def _log_survival(self, model: Model, values: Values, ages: Floats) -> Floats:
        stresses = self.design.matrix(self.units.covariates, self.units.count.size)
        return log_survival(model, values, self.design, stresses, ages)

    def _lives(self, model: Model, values: Values, rng: np.random.Generator) -> Floats:
        units, size = self.units, self.units.count.size
        life, hazard = self.design.effects(self.design.matrix(units.covariates, size), values)
        entry, parameters = at_baseline(model, values, units.entry, life)
        start = np.zeros(size)
        if units.entry.any() or family.has_finite_end(model):  # each unit was alive at its entry, even if that is 0
            start = model.module.logsf(entry, **parameters)
        if not units.entry.any() and not self.design.on_hazard and not start.any():
            lives = model.module.rvs(size, rng=rng, **parameters)
        else:
            target, lives = start - rng.exponential(size=size) * np.exp(-hazard), np.empty(size)
            for level in np.unique(life) if model.discrete else [None]:
                rows = np.full(size, True) if level is None else life == level
                law = model.at(**{name: np.broadcast_to(value, size)[rows][0] for name, value in parameters.items()})
                lives[rows] = time_at(law, target[rows])
        lives = np.asarray(lives, dtype=float) * (1.0 if model.discrete else np.exp(life))
        return np.asarray(np.maximum(lives, np.maximum(np.nextafter(units.entry, np.inf), 1e-300)))


def _ends_of_watch(units: LifeData, lives: Floats, rng: np.random.Generator) -> Floats:
    """When each unit would have been taken off test, had it lived. Each level of stress is a test of its own."""
    ends = np.full(lives.size, np.inf)
    levels = (
        np.unique(np.array([np.zeros(lives.size), *units.covariates.values()]), axis=1, return_inverse=True)[1]
        if units.covariates
        else np.zeros(lives.size, dtype=int)
    )
    levels = levels.ravel() if 4 * (levels.max() + 1) <= lives.size else np.zeros(lives.size, dtype=int)
    for level in range(levels.max() + 1):
        rows = levels == level
        running, times, entry = units.running[rows], units.times[rows], units.entry[rows]
        if not running.any():
            continue
        stopped = times[running].min() == times.max() == times[units.exact[rows]].max(initial=0)
        if stopped and not entry.any():  # the test ended at a set number of failures
            ends[rows] = np.sort(lives[rows])[(~running).sum() - 1]
        else:
            ends[rows] = np.where(running, times, _later_ends(times, running, entry, rng))
    return ends


def _later_ends(times: Floats, running: Flags, entry: Floats, rng: np.random.Generator) -> Floats:
    """Draws from the Kaplan-Meier estimate of the time of censoring, given that it is no sooner than each time.

    This is the conditional bootstrap of Davison and Hinkley (1997, section 3.5).
    """
    seen = np.where(running, times, np.nextafter(times, 0))
    curve = survival_curve(LifeData(seen, np.where(running, seen, np.inf), np.ones(times.size), entry))
    # In logs, and kept above 0, so that the draw can go on past a time at which the curve fell to 0.
    with np.errstate(all="ignore"):
        steps = np.where(curve.survival > 0, np.log(curve.before / curve.survival), 50.0)
    hazard = np.concatenate([[0.0], np.cumsum(steps)])
    reached = hazard[np.searchsorted(curve.end, times)] + rng.exponential(size=times.size)
    return np.asarray(np.append(curve.end, np.inf)[np.searchsorted(hazard[1:], reached)])


def _inspected(units: LifeData, lives: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The bounds within which each failure would have been seen."""
    found = ~units.exact & ~units.running
    if not found.any():
        return lives, lives
    early = found & (units.lower == units.entry)
    # A unit that was never seen to fail after its first inspection is watched as one that was, chosen at random.
    donors = np.flatnonzero(~early & ~units.running)
    like = np.where(early | units.running, rng.choice(donors, lives.size), np.arange(lives.size))
    if visits.share_a_timetable(units):
        grid = np.unique(np.concatenate([visits.timetable(units), [units.times.max(), np.inf]]))
        cell = np.searchsorted(grid, lives)
        lower, upper = grid[cell - 1], grid[cell]
    else:  # each unit has its own, which goes on at the pace of the interval that was seen
        start, pace = units.lower[like], np.where(found[like], units.upper[like] - units.lower[like], 1.0)
        steps = np.ceil((lives - start) / pace)
        lower, upper = np.maximum(start + (steps - 1) * pace, 0), np.maximum(start + steps * pace, lives)
    lower, upper = np.where(units.exact[like], lives, lower), np.where(units.exact[like], lives, upper)
    first = np.where(early, units.upper, 0.0)
    if early.any() and np.ptp(units.upper[early]) == 0 and units.lower[donors].min() >= first.max():
        first[:] = first.max()  # no failure could be timed before this, in any unit
    return np.where(lives <= first, 0.0, np.maximum(lower, first)), np.where(lives <= first, first, upper)
