"""Life data arranged for a likelihood: rows by the way they enter it, sketches of large samples, and landmarks."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from numeric.lifedata.data import Flags, Floats, LifeData
from numeric.model import Model
from numeric.search.covariates import Design
from numeric.search.family import Values

Kind = Literal["exact", "survived", "failed by", "between"]

_ROUGH_RUNS = 160  # of each kind of row: enough to show where the maxima are
_FINE_RUNS = 10_000  # the mean of so short a run stands for its rows to about 1e-8 a unit
_FEW_LEVELS = 12  # a covariate with no more is taken for a designed test, whose levels a sketch keeps apart
_LANDMARK_SHARES = np.linspace(0, 1, 21)
_NO_SPREAD = 1e-14  # log times that differ by less are equal but for rounding


@dataclass(frozen=True)
class Term:
    """The rows that enter the likelihood in one way. An entry time is a survival with a negative weight.

    Rows lie along the last axis of `times` and `weight`. Stacked samples add an axis before it.
    """

    kind: Kind
    times: Floats  # its first axis holds one time, or for "between" the two ends
    weight: Floats
    stress: Floats  # these rows of the design matrix

    def of_samples(self, samples: np.ndarray | slice) -> "Term":
        return Term(self.kind, self.times[:, samples], self.weight[samples], self.stress[samples])

    def of_rows(self, rows: slice) -> "Term":
        return Term(self.kind, self.times[..., rows], self.weight[..., rows], self.stress[..., rows, :])


@dataclass(frozen=True)
class Landmarks:
    """Rough features of the data, from which searches start. With covariates they hold at the central levels."""

    quantiles: Floats  # of the failure times, evenly from the first to the last
    share: float  # of all units, about how many fail by the median failure
    spread: float  # the standard deviation of the failures' log times
    first: float  # the support must start before this
    last: float  # and end after this
    coefficients: Values  # of the covariates: by least squares for those on life, and 0 for those on the hazard

    @property
    def median(self) -> float:
        return float(self.quantiles[self.quantiles.size // 2])


@dataclass(frozen=True, eq=False)
class Likelihood:
    """Data arranged for evaluating many times."""

    data: LifeData = field(repr=False)
    design: Design
    terms: tuple[Term, ...]
    discrete: bool

    @staticmethod
    def of(data: LifeData, design: Design, discrete: bool) -> "Likelihood":
        stress = design.matrix(data.covariates, data.count.size)
        lower, upper, exact, running = data.lower, data.upper, data.exact, data.running
        if discrete and design.on_hazard:  # S^ψ has no mass function in terms of the baseline's
            lower, exact = lower - exact, np.zeros_like(exact)
        within = ~(exact | running)
        terms: list[Term] = []

        def add(kind: Kind, rows: Flags, *times: Floats, sign: int = 1) -> None:
            if rows.any():
                chosen = np.array([column[rows] for column in times])
                terms.append(_merged(Term(kind, chosen, sign * data.count[rows], stress[rows])))

        add("exact", exact, upper)
        add("survived", running, lower)
        if within.any():
            add("failed by", within & (lower == 0), upper)
            add("between", within & (lower > 0), lower, upper)
        add("survived", data.entry > 0, data.entry, sign=-1)
        return Likelihood(data, design, tuple(terms), discrete)

    @cached_property
    def rough_terms(self) -> tuple[Term, ...]:
        """A few hundred rows whose likelihood has nearly the same shape."""
        runs = _ROUGH_RUNS * (1 + 2 * len(self.design.covariates))
        return tuple(self._sketch(term, runs) for term in self.terms)

    @cached_property
    def fine_terms(self) -> tuple[Term, ...]:
        """Rows whose likelihood has the same maximum, to a small share of a standard error."""
        return tuple(self._sketch(term, _FINE_RUNS) if self._can_average(term) else term for term in self.terms)

    @cached_property
    def is_sketched(self) -> bool:
        return any(rough is not term for rough, term in zip(self.rough_terms, self.terms, strict=True))

    @cached_property
    def kinds(self) -> tuple[Kind, ...]:
        return tuple(term.kind for term in self.terms)

    @cached_property
    def failures(self) -> int:
        return self.data.failures

    @cached_property
    def units(self) -> int:
        return self.data.units

    @cached_property
    def landmarks(self) -> Landmarks:
        data, failed = self.data, ~self.data.running
        coefficients = self._least_squares()
        seen = np.log(np.where(failed, data.lower / 2 + data.upper / 2, data.lower))
        if coefficients:
            seen -= self.design.effects(self.design.matrix(data.covariates, seen.size), coefficients)[0]
        order = np.argsort(seen[failed])
        logs, weight = seen[failed][order], data.count[failed][order]
        ranks = (weight.cumsum() - weight / 2) / self.failures
        quantiles = np.interp(_LANDMARK_SHARES, ranks, logs)
        mean = weight @ logs / self.failures
        spread = math.sqrt(weight @ (logs - mean) ** 2 / self.failures)
        at_risk = data.count @ (failed | (seen >= quantiles[quantiles.size // 2]))
        first = float(data.upper.min())
        return Landmarks(
            np.exp(quantiles),
            share=float(self.failures / 2 / at_risk),
            spread=spread if spread > _NO_SPREAD else 1.0,
            first=first,
            last=float(data.lower.max()) or first,
            coefficients=coefficients,
        )

    @property
    def longest(self) -> float:
        """The longest life that was reached; with covariates, the last failure at their central levels."""
        return float(self.landmarks.quantiles[-1]) if self.design.covariates else self.landmarks.last

    def _least_squares(self) -> dict[str, float]:
        design, data = self.design, self.data
        coefficients = {covariate.coefficient: 0.0 for covariate in design.covariates}
        on_life = [i for i, covariate in enumerate(design.covariates) if not covariate.on_hazard]
        if on_life:
            spread, root = np.array(design.spread)[on_life], np.sqrt(data.count)
            standard = design.matrix(data.covariates, root.size)[:, on_life] / spread
            matrix = np.column_stack([standard, np.ones(root.size)])
            solution = np.linalg.lstsq(matrix * root[:, None], np.log(data.times) * root)[0]
            for i, slope in zip(on_life, solution[:-1] / spread, strict=True):
                coefficients[design.covariates[i].coefficient] = float(slope)
        return coefficients

    def _can_average(self, term: Term) -> bool:
        """Whether a row is one real number, so that the mean of a run of rows is a row too."""
        return not (self.discrete or self.design.covariates or term.kind == "between")

    def _sketch(self, term: Term, runs: int) -> Term:
        """One row for each run of neighbours, with the run's weight. Runs are short in the tails."""
        size = term.weight.size
        if size <= 2 * runs:
            return term
        marks = np.sin(np.linspace(0, np.pi / 2, runs, endpoint=False)) ** 2 * size
        first = np.unique(np.concatenate([marks.astype(int), [1, size - 1]]))
        weight = np.add.reduceat(term.weight, first)
        if self._can_average(term):
            starts = term.times[0, first]
            ratios = term.times[0] / np.repeat(starts, np.diff(first, append=size))
            means = starts * np.exp(np.add.reduceat(term.weight * np.log(ratios), first) / weight)
            return Term(term.kind, means[None], weight, term.stress[first])
        halfway = np.abs(weight).cumsum() - np.abs(weight) / 2
        middle = np.searchsorted(np.abs(term.weight).cumsum(), halfway)
        return Term(term.kind, term.times[:, middle], weight, term.stress[middle])


def stacked(samples: Sequence[Sequence[Term]]) -> list[Term]:
    """The terms of samples that have the same kinds of rows. A shorter one repeats its last row, with no weight."""
    if len(samples) == 1:
        return [Term(term.kind, term.times[:, None], term.weight[None], term.stress[None]) for term in samples[0]]
    stacks = []
    for terms in zip(*samples, strict=True):
        sizes = np.array([term.weight.size for term in terms])[:, None]
        places = np.arange(sizes.max())
        rows = sizes.cumsum(axis=0) - sizes + np.minimum(places, sizes - 1)
        times = np.concatenate([term.times for term in terms], axis=1)[:, rows]
        weight = np.concatenate([term.weight for term in terms])[rows] * (places < sizes)
        stress = np.concatenate([term.stress for term in terms])[rows]
        stacks.append(Term(terms[0].kind, times, weight, stress))
    return stacks


def at_baseline(
    model: Model, values: Mapping[str, float | Floats], times: Floats, life: Floats
) -> tuple[Floats, dict[str, float | Floats]]:
    """The times and parameters at which to call the module, for rows whose life is exp(`life`) times the baseline's."""
    parameters = {name: values[name] for name in model.parameters}
    if not model.discrete:
        return times * np.exp(-life), parameters
    return times, parameters | {name: values[name] * np.exp(life) for name in model.named("scale")}


def _merged(term: Term) -> Term:
    """The rows in order of stress and time, with equal rows made one."""
    few_levels = [column for column in term.stress.T if np.unique(column).size <= _FEW_LEVELS]
    keys = [*term.stress.T, *term.times[::-1], *few_levels]
    order = np.lexsort(keys) if len(keys) > 1 else np.argsort(keys[0])
    times, stress = term.times[:, order], term.stress[order]
    is_new = np.ones(order.size, dtype=bool)
    is_new[1:] = (times[:, 1:] != times[:, :-1]).any(axis=0) | (stress[1:] != stress[:-1]).any(axis=1)
    first = np.flatnonzero(is_new)
    return Term(term.kind, times[:, first], np.add.reduceat(term.weight[order], first), stress[first])
