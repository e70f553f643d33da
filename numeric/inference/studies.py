"""Simulated tests of new units: how well a fit recovers the law, and how many units it takes to show flaws."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cache, partial
from statistics import NormalDist

import numpy as np

from numeric.errors import InputError
from numeric.inference.candidates import Loader
from numeric.inference.fitting import fit_together
from numeric.inference.intervals import interval_holds, normal_quantile
from numeric.inference.parallel import Progress, run_all
from numeric.inference.resampling import MOST_UNITS, ObservationScheme, batches, chosen_seed
from numeric.inference.verdict import judge_flaws
from numeric.model import Law
from numeric.search import family, parts
from numeric.search.scheduler import side_by_side

NO_ESTIMATE = "no estimate"

_MOST_IN_BATCH = 25  # a verdict takes many fits, and progress shows only between batches
_SIZES = [round(100 * 2.0**doublings) for doublings in range(-4, 8)]  # the units tried in a search: 6 to 12,800
_FIRST_SIZE = 25
_CEILING = 0.95  # the share of true models that pass the test of adequacy
_PILOT = 20  # samples that tell whether a size is worth the full number


@dataclass(frozen=True)
class Recovery:
    """How well one parameter is estimated. Each `_error` is a Monte Carlo standard error.

    Fits at a limit count like any other, so `bias` and `rmse` are finite only if every estimate is. `coverage` is of
    all the samples, so one with no interval is a miss.
    """

    finite: int  # how many estimates are
    bias: float
    bias_error: float
    median_bias: float
    median_bias_error: float
    rmse: float
    rmse_error: float
    coverage: float
    coverage_error: float


@dataclass(frozen=True)
class Trial:
    """What `samples` tests of one design gave. With no `stop`, a test runs until every unit has failed."""

    units: int
    stop: float | None
    samples: int
    failures: float  # in a test, on average
    statuses: Mapping[str, int]
    parameters: Mapping[str, Recovery]
    verdicts: Mapping[str, int] | None = None
    flaws_shown: float | None = None
    flaws_shown_error: float | None = None


@dataclass(frozen=True)
class Plan:
    """The units that a test of one length needs to show flaws as often as was asked. None if no size that was tried."""

    stop: float | None
    units_needed: int | None = None
    units_needed_error: float | None = None


@dataclass(frozen=True)
class Study:
    """The `designs` that were simulated from a `law`. For a `power` there are `plans`, from the shortest test up."""

    law: Law
    level: float
    seed: int
    designs: Sequence[Trial]
    power: float | None = None
    plans: Sequence[Plan] = ()

    @property
    def units_needed(self) -> int | None:
        """By the longest test."""
        return self.plans[-1].units_needed if self.plans else None

    def document(self) -> dict[str, object]:
        document: dict[str, object] = {
            "model": self.law.model.name,
            "parameters": self.law.parameters,
            "level": self.level,
            "seed": self.seed,
            "designs": [asdict(each) for each in self.designs],
        }
        if self.plans:
            document["power"] = self.power
            document["units_needed"] = self.units_needed
            document["units_needed_error"] = self.plans[-1].units_needed_error
            document["plans"] = [asdict(each) for each in self.plans]
        return document


def study(
    law: Law,
    load: Loader | None = None,
    *,
    units: int | Sequence[int] = (),
    stop: float | Sequence[float] | None = None,
    power: float | None = None,
    samples: int = 200,
    seed: int | None = None,
    level: float = 0.95,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Study:
    """Simulate `samples` tests from a law for each number of `units` and each length `stop`, and fit its model to each.

    `load` is `derive.load`, and adds the verdict on flaws for a `lambda-` model. A `power` in place of `units` asks how
    many it takes to show flaws in that share of the tests. A seed gives the same numbers on any number of workers.
    """
    _check_law(law)
    normal_quantile(level)
    if samples < 2:
        raise InputError(f"a study needs at least 2 samples, and some hundreds to be of use, not {samples}.")
    sizes, stops = _sizes(units, power), _stops(law, stop)
    gain = family.gain_parameter(law.model)
    job = _Job(law, load if gain else None, level, chosen_seed(seed))

    def simulate(designs: Sequence[_Design], samples: int) -> list[Trial]:
        for design in designs:
            ObservationScheme.of_new(design.units).check(law.model, law.parameters)
        tasks = [(each, numbers) for each in designs for numbers in batches(samples, each.units, _MOST_IN_BATCH)]
        done = run_all(partial(_run_batch, job), tasks, jobs=jobs, scheduler=scheduler, progress=progress)
        outcomes: dict[_Design, list[_Outcome]] = {design: [] for design in designs}
        for (design, _), batch in zip(tasks, done, strict=True):
            outcomes[design] += batch
        return [_trial(job, design, outcomes[design]) for design in designs]

    if power is None:
        return Study(law, level, job.seed, simulate([_Design(size, end) for end in stops for size in sizes], samples))
    if gain is None:
        raise InputError(
            f"the power is the chance of showing flaws, so it takes a lambda- model, not {law.model.name}."
        )
    if load is None:
        raise InputError("the power needs the verdict on flaws. Give derive.load as the second argument.")
    searches = [_Search(simulate, end, power, samples) for end in stops]
    plans = [search.plan() if law.parameters[gain] else Plan(search.stop) for search in searches]
    tried = [search.tried[size] for search in searches for size in sorted(search.tried)]
    return Study(law, level, job.seed, tried, power, plans)


def _check_law(law: Law) -> None:
    if not isinstance(law, Law):
        raise InputError("a study needs a law: `numeric.law(module, shape=...)`, or the `law` of a fit.")
    for like in law.model.exchangeable:
        keys = parts.sort_keys(law.model, law.parameters, like)
        if keys != sorted(keys):
            raise InputError(f"a fit puts the like parts of {law.model.name} in order of rising scale. Give them so.")


def _sizes(units: int | Sequence[int], power: float | None) -> list[int]:
    sizes = list(dict.fromkeys(np.ravel(units).tolist()))
    if bool(sizes) == (power is not None):
        raise InputError("a study needs the units in a test, as in --units 50, or else a power, as in --power 0.8.")
    if power is not None and not 0 < power < 1:
        raise InputError(f"the power must lie between 0 and 1, as 0.8 does. It is {power:g}.")
    for size in sizes:
        if not 1 <= size <= MOST_UNITS or size % 1:
            raise InputError(f"a test needs a whole number of units from 1 to {MOST_UNITS:,}, not {size}.")
    return [int(size) for size in sizes]


def _stops(law: Law, stop: float | Sequence[float] | None) -> list[float | None]:
    """In order of length. None stands for a test with no end."""
    stops = sorted(set(np.ravel(() if stop is None else stop).tolist())) or [math.inf]
    for end in stops:
        if not end > 0:
            raise InputError(f"the length of a test, --stop, must be positive, not {end:g}.")
        if end == math.inf and law.sf(math.inf) > 0:
            raise InputError(f"some units of {law.model.name} never fail, so the test needs a length. Give --stop.")
        if end < math.inf and law.model.discrete and end % 1:
            raise InputError(f"a discrete model needs a whole number for --stop, not {end:g}.")
    return [float(end) if end < math.inf else None for end in stops]


@dataclass(frozen=True)
class _Job:
    law: Law
    load: Loader | None
    level: float
    seed: int


@dataclass(frozen=True)
class _Design:
    units: int
    stop: float | None


@dataclass(frozen=True)
class _Outcome:
    """Of one test. The intervals of the parameters that are `covered` hold their true values."""

    failures: int
    status: str
    verdict: str
    estimates: Mapping[str, float]
    covered: Sequence[str]


@np.errstate(all="ignore")
def _run_batch(job: _Job, task: tuple[_Design, range]) -> list[_Outcome]:
    """Tests that differ only in length see the same lives."""
    (design, numbers), law = task, job.law
    scheme = ObservationScheme.of_new(design.units)
    streams = [np.random.default_rng([job.seed, design.units, number]) for number in numbers]
    samples = [scheme.stopped_at(design.stop or math.inf, law.model, law.parameters, rng) for rng in streams]
    fits = fit_together(law.model, samples, scheme.design, {}, None)
    load = job.load and cache(job.load)

    def outcome(place: int) -> _Outcome:
        failures, fit = samples[place].failures, fits[place]
        if fit is None:
            return _Outcome(failures, NO_ESTIMATE, NO_ESTIMATE, {}, ())
        covered = [name for name, truth in law.parameters.items() if interval_holds(fit, name, truth, job.level)]
        verdict = judge_flaws(fit, load).verdict if load else ""
        return _Outcome(failures, fit.status, verdict, fit.estimates, covered)

    return side_by_side(outcome, range(len(samples)))


def _trial(job: _Job, design: _Design, outcomes: Sequence[_Outcome]) -> Trial:
    samples = len(outcomes)
    failures = sum(each.failures for each in outcomes) / samples
    statuses = dict(Counter(each.status for each in outcomes).most_common())
    parameters = {name: _recovery(name, truth, outcomes) for name, truth in job.law.parameters.items()}
    if job.load is None:
        return Trial(design.units, design.stop, samples, failures, statuses, parameters)
    verdicts = dict(Counter(each.verdict for each in outcomes).most_common())
    shown, error = _share(verdicts.get("shown", 0), samples)
    return Trial(design.units, design.stop, samples, failures, statuses, parameters, verdicts, shown, error)


@np.errstate(all="ignore")
def _recovery(name: str, truth: float, outcomes: Sequence[_Outcome]) -> Recovery:
    errors = np.array([each.estimates[name] - truth for each in outcomes if each.estimates])
    finite = int(np.isfinite(errors).sum())
    coverage = _share(sum(name in each.covered for each in outcomes), len(outcomes))
    if errors.size < 2:
        errors = np.full(2, np.nan)
    root = math.sqrt(errors.size)
    rmse = float(np.hypot.reduce(errors) / root)
    relative = errors / rmse  # whose squares cannot overflow
    bias = float(errors.mean()), rmse * float(relative.std(ddof=1)) / root
    rmse_error = rmse * float((relative**2).std(ddof=1)) / (2 * root)  # by the delta method
    # The median's rank has this standard error, as a share of the samples.
    low, median, high = np.quantile(errors, 0.5 + np.array([-0.5, 0, 0.5]) / root, method="inverted_cdf").tolist()
    return Recovery(finite, *bias, median, (high - low) / 2, rmse, rmse_error, *coverage)


def _share(count: int, samples: int) -> tuple[float, float]:
    """A share and its standard error, which is not 0 even for none or all."""
    inside = _off_the_ends(count / samples, samples)
    return count / samples, math.sqrt(inside * (1 - inside) / samples)


def _off_the_ends(share: float, samples: int) -> float:
    return min(max(share, 0.5 / samples), 1 - 0.5 / samples)


class _Search:
    """For the units that a test of one length needs. It doubles them, and then interpolates between the last two."""

    def __init__(
        self, simulate: Callable[[Sequence[_Design], int], list[Trial]], stop: float | None, power: float, samples: int
    ) -> None:
        self._simulate, self.stop, self._power, self._samples = simulate, stop, power, samples
        self.tried: dict[int, Trial] = {}

    def plan(self) -> Plan:
        place = _SIZES.index(_FIRST_SIZE)
        while not (self._may_reach(_SIZES[place]) and self._reaches(_SIZES[place])):
            if place + 1 == len(_SIZES) or self._is_at_ceiling(_SIZES[place]):
                return Plan(self.stop)
            place += 1
        while place and self._reaches(_SIZES[place - 1]):
            place -= 1
        if not place:
            return Plan(self.stop, _SIZES[0])
        return self._between(self.tried[_SIZES[place - 1]], self.tried[_SIZES[place]])

    def _shown(self, units: int, samples: int) -> tuple[float, float]:
        if units not in self.tried or self.tried[units].samples < samples:
            (self.tried[units],) = self._simulate([_Design(units, self.stop)], samples)
        trial = self.tried[units]
        return trial.flaws_shown or 0.0, trial.flaws_shown_error or 0.0

    def _may_reach(self, units: int) -> bool:
        share, error = self._shown(units, min(_PILOT, self._samples))
        return share + error >= self._power

    def _reaches(self, units: int) -> bool:
        return self._shown(units, self._samples)[0] >= self._power

    def _is_at_ceiling(self, units: int) -> bool:
        """The test of adequacy rejects some true models however many units there are. Then more cannot help."""
        verdicts = set(self.tried[units].verdicts or ())
        return self._power > _CEILING and verdicts == {"shown", "no-model-fits"} and not self._reaches(units)

    def _between(self, fewer: Trial, more: Trial) -> Plan:
        """The probit of a power is nearly straight in the square root of the units."""
        normal = NormalDist()
        shares, errors = np.transpose([self._shown(each.units, self._samples) for each in (fewer, more)])
        probits = [normal.inv_cdf(_off_the_ends(share, self._samples)) for share in shares]
        probit_errors = errors / [normal.pdf(probit) for probit in probits]
        rise = probits[1] - probits[0]
        if not rise:  # there are too few samples to tell them apart
            return Plan(self.stop, more.units)
        part = min(max((normal.inv_cdf(self._power) - probits[0]) / rise, 0), 1)
        part_error = math.hypot((1 - part) * probit_errors[0], part * probit_errors[1]) / rise
        span = math.sqrt(more.units) - math.sqrt(fewer.units)
        root = math.sqrt(fewer.units) + part * span
        return Plan(self.stop, round(root**2), 2 * root * span * part_error)
