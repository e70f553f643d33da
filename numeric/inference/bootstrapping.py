"""The three bootstraps of Baker's section 6."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from numeric.errors import InputError
from numeric.inference.fitting import Fit, Point, fit_together
from numeric.inference.goodness import ks_distance
from numeric.inference.intervals import NO_INTERVAL, Interval, normal_quantile, profile_interval
from numeric.inference.parallel import Progress, run_all
from numeric.inference.resampling import ObservationScheme, batches, chosen_seed
from numeric.lifedata.data import Floats, LifeData
from numeric.model import Law, Model
from numeric.search import family
from numeric.search.family import Values
from numeric.search.problem import TIE

_KINDS = "parametric", "nonparametric", "null"
_MOST_IN_BATCH = 100  # resamples that step together; more would save little, and show progress less often


@dataclass(frozen=True)
class Refit:
    """The fit to one resample. Its status may also be "no estimate", and then it has no law."""

    status: str
    estimates: Mapping[str, float] = field(default_factory=dict)
    law: Law | None = None
    rise: float = math.nan  # in log-likelihood, over the parent
    distance: float = math.nan  # from its own resample, for those drawn from the fit


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """Refits to data from the fit (`parametric`), the real units (`nonparametric`) and the parent (`null`).

    Refits on a boundary or at a limit take part like any other.
    """

    fit: Fit = field(repr=False)
    seed: int
    parametric: Sequence[Refit] = field(repr=False)
    nonparametric: Sequence[Refit] = field(repr=False)
    null: Sequence[Refit] = field(repr=False)
    jobs: int | None = field(default=1, repr=False)

    def bias(self, name: str = "xi") -> float:
        """The mean of the parametric refits, less the estimate. It is nan if any of them is infinite."""
        draws = _draws(self.parametric, name)
        bias = sum(draws.tolist()) / draws.size - self.fit.estimates[name] if draws.size else math.nan
        return bias if math.isfinite(bias) else math.nan

    def bias_error(self, name: str = "xi") -> float:
        """The Monte Carlo standard error of the bias."""
        draws = _draws(self.parametric, name)
        return float(draws.std(ddof=1)) / draws.size**0.5 if draws.size > 1 and np.isfinite(draws).all() else math.nan

    def corrected(self, name: str = "xi") -> float:
        """The estimate less its bias, kept within the parameter's range."""
        return self._in_range(name, self.fit.estimates[name] - self.bias(name))

    def interval(self, name: str = "xi", level: float = 0.95) -> Interval:
        """The percentile interval. That of xi is widened to hold the profile interval too.

        The likelihood of xi often has two humps, and resamples of a small test seldom leave the higher one.
        """
        low, high = self.percentile_interval(name, level)
        if name != family.gain_parameter(self.fit.model):
            return low, high
        least, most = profile_interval(self.fit, name, level)
        return float(np.minimum(low, least)), float(np.maximum(high, most))

    def percentile_interval(self, name: str = "xi", level: float = 0.95) -> Interval:
        """Baker's interval: the percentiles of the nonparametric refits, less the bias where that is finite."""
        bias = 0.0 if math.isnan(self.bias(name)) else self.bias(name)
        low, high = _percentiles(_draws(self.nonparametric, name), level)
        return self._in_range(name, low - bias), self._in_range(name, high - bias)

    def intervals_of(self, figures: Callable[[Law], Sequence[float]], level: float) -> list[Interval]:
        """The percentile interval of each figure of a law, over the nonparametric refits. The workers share them."""
        laws = [refit.law for refit in self.nonparametric if refit.law]
        tasks = [laws[first : first + _MOST_IN_BATCH] for first in range(0, len(laws), _MOST_IN_BATCH)]
        done = run_all(lambda batch: list(map(figures, batch)), tasks, jobs=self.jobs)
        return [_percentiles(draws, level) for draws in np.array([row for rows in done for row in rows]).T]

    @property
    def p_value(self) -> float | None:
        """Of xi = 0: how often data from the parent favour the descendant as strongly as the real data do."""
        if not self.null or self.fit.parent_loglik is None:
            return None
        return _share_as_large([refit.rise for refit in self.null], self.fit.loglik - self.fit.parent_loglik - TIE)

    @property
    def goodness_p_value(self) -> float:
        """How often data from the fit lie as far from their own fit as the real data do."""
        return _share_as_large([refit.distance for refit in self.parametric], ks_distance(self.fit) - 1e-9)

    @property
    def statuses(self) -> dict[str, dict[str, int]]:
        """For each kind of resample, how many refits ended in each status."""
        kinds = {kind: getattr(self, kind) for kind in _KINDS}
        return {
            kind: dict(Counter(refit.status for refit in refits).most_common())
            for kind, refits in kinds.items()
            if refits
        }

    def _in_range(self, name: str, value: float) -> float:
        return float(np.clip(value, *self.fit.range_of(name)))


def bootstrap(
    fit: Fit,
    resamples: int = 1000,
    *,
    seed: int | None = None,
    kinds: Sequence[str] = _KINDS,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Bootstrap:
    """Refit `resamples` data sets of each kind. A seed gives the same numbers whatever the number of workers."""
    if resamples < 2:
        raise InputError(f"a bootstrap needs at least 2 resamples, and about 1000 to be of use, not {resamples}.")
    seed = chosen_seed(seed)
    sources = {"parametric": fit.point, "nonparametric": None}
    if fit.gain is not None and fit.parent_point:
        sources["null"] = fit.parent_point
    if unknown := set(kinds) - set(_KINDS):
        raise InputError(f"there is no bootstrap {unknown.pop()!r}. Choose from: {', '.join(_KINDS)}.")
    sources = {kind: source for kind, source in sources.items() if kind in kinds}
    job = _Job(fit.model, fit.fixed, fit.use, ObservationScheme.of(fit.data, fit.design), sources, seed)
    for source in filter(None, sources.values()):
        job.scheme.check(source.model, source.values)
    tasks = [(kind, numbers) for kind in sources for numbers in batches(resamples, fit.data.units, _MOST_IN_BATCH)]
    done = run_all(partial(_refit_batch, job), tasks, jobs=jobs, scheduler=scheduler, progress=progress)
    refits: dict[str, list[Refit]] = {kind: [] for kind in _KINDS}
    for (kind, _), batch in zip(tasks, done, strict=True):
        refits[kind] += batch
    return Bootstrap(fit, seed, jobs=jobs, **refits)


@dataclass(frozen=True)
class _Job:
    model: Model
    fixed: Values
    use: Mapping[str, float] | None
    scheme: ObservationScheme
    sources: Mapping[str, Point | None]
    seed: int


def _refit_batch(job: _Job, task: tuple[str, range]) -> list[Refit]:
    kind, numbers = task
    samples = [_drawn(job, kind, number) for number in numbers]
    fits = fit_together(job.model, samples, job.scheme.design, job.fixed, job.use)
    return [_record(fit, with_distance=kind == "parametric") for fit in fits]


@np.errstate(all="ignore")
def _drawn(job: _Job, kind: str, number: int) -> LifeData:
    """Each resample has a stream of random numbers of its own, so it is the same in any batch."""
    rng = np.random.default_rng([job.seed, _KINDS.index(kind), number])
    source = job.sources[kind]
    return job.scheme.simulate(source.model, source.values, rng) if source else job.scheme.resample(rng)


def _record(fit: Fit | None, with_distance: bool) -> Refit:
    if fit is None:
        return Refit("no estimate")
    try:
        law = fit.law
    except InputError:  # its life at the use level overflows
        return Refit("no estimate")
    rise = math.nan if fit.parent_loglik is None else fit.loglik - fit.parent_loglik
    return Refit(fit.status, fit.estimates, law, rise, ks_distance(fit) if with_distance else math.nan)


def _draws(refits: Sequence[Refit], name: str) -> Floats:
    return np.array([refit.estimates[name] for refit in refits if refit.law])


def _percentiles(draws: Floats, level: float) -> Interval:
    normal_quantile(level)
    if not draws.size or np.isnan(draws).any():
        return NO_INTERVAL
    ordered, rank = np.sort(draws), max(round((draws.size + 1) * (1 - level) / 2), 1)
    return float(ordered[rank - 1]), float(ordered[-rank])


def _share_as_large(draws: Sequence[float], observed: float) -> float:
    """The real data count as one more draw, so that p is never 0. A refit with no estimate counts against them."""
    return (1 + sum(not draw < observed for draw in draws)) / (1 + len(draws))
