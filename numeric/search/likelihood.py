"""The log-likelihood of censored, truncated and stressed life data."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from numeric.lifedata.data import Flags, Floats, LifeData
from numeric.model import Model
from numeric.search.covariates import Design

Values = Mapping[str, float]  # the model's parameters, and the covariates' coefficients

_SKETCH_ROWS = 160  # of each kind; the search explores on these, and finishes on all the rows
_NARROW = 1e-6  # below this share of its tail, an interval's probability is better found from the density


@dataclass(frozen=True)
class Term:
    """The rows that enter the likelihood in one way. An entry time is a survival with a negative weight."""

    kind: Literal["exact", "survived", "failed by", "between"]
    times: Floats  # one row, or for "between" the two ends
    weight: Floats
    stress: Floats  # these rows of the design matrix


@dataclass(frozen=True, eq=False)
class Likelihood:
    """Data arranged for evaluating many times. Calling it gives -inf wherever the model gives no finite value."""

    data: LifeData
    design: Design
    terms: tuple[Term, ...]

    @staticmethod
    def of(data: LifeData, design: Design, discrete: bool) -> "Likelihood":
        stress = design.matrix(data.covariates, data.count.size)
        lower, upper, exact = data.lower, data.upper, data.exact
        if discrete and design.on_hazard:  # S^ψ has no mass function in terms of the baseline's
            lower, exact = lower - exact, np.zeros_like(exact)
        within = ~exact & ~data.running

        def term(kind: Any, rows: Flags, *times: Floats, sign: int = 1) -> Term:
            return _merged(Term(kind, np.array([t[rows] for t in times]), sign * data.count[rows], stress[rows]))

        terms = [
            term(kind, rows, *times)
            for kind, rows, times in (
                ("exact", exact, [upper]),
                ("survived", data.running, [lower]),
                ("failed by", within & (lower == 0), [upper]),
                ("between", within & (lower > 0), [lower, upper]),
            )
            if rows.any()
        ]
        if data.entry.any():
            terms.append(term("survived", data.entry > 0, data.entry, sign=-1))
        return Likelihood(data, design, tuple(terms))

    def __call__(self, model: Model, values: Values) -> float:
        total = size = 0.0
        try:
            for term in self.terms:
                part = float((self.logs(model, values, term) * term.weight).sum())
                total, size = total + part, size + abs(part)
        except (ValueError, ArithmeticError):
            return -math.inf
        # Under truncation two huge sums can cancel, and leave rounding error that looks like a good fit.
        return total if size < 1e5 * (abs(total) + self.failures) else -math.inf

    def logs(self, model: Model, values: Values, term: Term) -> Floats:
        """The log of each row's density or probability."""
        module, times = model.module, term.times
        density = module.logpmf if model.discrete else module.logpdf
        if not self.design.covariates:
            parameters: Mapping[str, Any] = values
            jacobian: Any = 0.0
        else:
            life, hazard = self.design.effects(term.stress, values)
            times, parameters = at_baseline(model, values, times, life)
            jacobian = 0.0 if model.discrete else life
            if self.design.on_hazard:
                return _proportional(term.kind, module, times, parameters, hazard, jacobian)
        logs: Floats
        if term.kind == "exact":
            logs = density(times[0], **parameters) - jacobian
        elif term.kind == "between":
            logs = _between(model, times, parameters)
        else:
            logs = (module.logsf if term.kind == "survived" else module.logcdf)(times[0], **parameters)
        return logs

    @cached_property
    def sketch(self) -> "Likelihood":
        """A likelihood of nearly the same shape from a few hundred rows, or this one if it is that small."""
        if all(term.weight.size <= 2 * _SKETCH_ROWS for term in self.terms):
            return self
        return replace(self, terms=tuple(map(_thinned, self.terms)))

    @cached_property
    def failures(self) -> int:
        return self.data.failures

    @cached_property
    def units(self) -> int:
        return self.data.units

    @cached_property
    def landmarks(self) -> "Landmarks":
        data = self.data
        failed = ~data.running
        logs = np.log(np.where(data.exact, data.upper, data.lower / 2 + data.upper / 2)[failed])
        order = np.argsort(logs)
        logs, weight = logs[order], data.count[failed][order]
        ranks = (np.cumsum(weight) - weight / 2) / self.failures
        quantiles = np.exp(np.interp(np.linspace(0, 1, 21), ranks, logs))
        spread = math.sqrt(weight @ (logs - weight @ logs / self.failures) ** 2 / self.failures)
        at_risk = data.count[failed | (data.lower >= quantiles[10])].sum()
        return Landmarks(
            quantiles,
            share=float(self.failures / 2 / at_risk),
            spread=spread if spread > 1e-14 else 1.0,
            first=float(data.upper.min()),
            last=float(data.lower.max() or data.upper.min()),
        )


@dataclass(frozen=True)
class Landmarks:
    """Rough features of the data, from which searches start."""

    quantiles: Floats  # of the failure times, evenly from the first to the last
    share: float  # of all units, about how many fail by the median failure
    spread: float  # the standard deviation of the failures' log times
    first: float  # the support must start before this
    last: float  # and end after this

    @property
    def median(self) -> float:
        return float(self.quantiles[self.quantiles.size // 2])


def at_baseline(model: Model, values: Values, times: Floats, life: Floats) -> tuple[Floats, dict[str, Any]]:
    """The times and parameters at which to call the module, for rows whose life is exp(`life`) times the baseline's."""
    parameters: dict[str, Any] = {name: values[name] for name in model.parameters}
    if not model.discrete:
        return times * np.exp(-life), parameters
    return times, parameters | {name: values[name] * np.exp(life) for name in model.named("scale")}


def _between(model: Model, times: Floats, parameters: Mapping[str, Any]) -> Floats:
    """ln P(start < T ≤ end), from whichever tail does not cancel."""
    start, end = model.module.logsf(times, **parameters)
    larger, gap = start, end - start
    if (end > -1e-200).any():  # so far left that ln S rounds to 0
        before, after = model.module.logcdf(times, **parameters)
        larger, gap = np.where(end > -0.5, after, larger), np.where(end > -0.5, before - after, gap)
    logs: Floats = larger + np.log(-np.expm1(gap))
    narrow = times[1] - times[0] < _NARROW * times[0]
    if not model.discrete and narrow.any():
        midpoint = model.module.logpdf(times.mean(axis=0), **parameters) + np.log(times[1] - times[0])
        logs = np.where(narrow & (gap > -1e3 * _NARROW), midpoint, logs)
    return logs


def _proportional(
    kind: str, module: Any, times: Floats, parameters: Mapping[str, Any], hazard: Floats, jacobian: Any
) -> Floats:
    """The same logs when survival is the baseline's to the power exp(`hazard`)."""
    baseline = module.logsf(times, **parameters)
    survival = np.exp(hazard) * baseline
    logs: Floats = survival[0]
    if kind == "exact":
        logs = logs + hazard + np.log(module.hazard(times[0], **parameters)) - jacobian
    elif kind == "failed by":
        logs = np.log(-np.expm1(logs))
    elif kind == "between":
        logs = logs + np.log(-np.expm1(survival[1] - logs))
    return logs


def _merged(term: Term) -> Term:
    """The rows in order of stress and time, with equal rows made one."""
    few_levels = [column for column in term.stress.T if np.unique(column).size <= 12]
    order = np.lexsort([*term.stress.T, *term.times[::-1], *few_levels])
    times, stress = term.times[:, order], term.stress[order]
    changes = (times[:, 1:] != times[:, :-1]).any(axis=0) | (stress[1:] != stress[:-1]).any(axis=1)
    first = np.flatnonzero(np.concatenate([[True], changes]))
    return Term(term.kind, times[:, first], np.add.reduceat(term.weight[order], first), stress[first])


def _thinned(term: Term) -> Term:
    """One row from the middle of each run of neighbours, with the run's weight. Runs are short in the tails."""
    size = term.weight.size
    if size <= 2 * _SKETCH_ROWS:
        return term
    runs = _SKETCH_ROWS * (1 + 2 * term.stress.shape[1])
    marks = np.sin(np.linspace(0, np.pi / 2, runs)) ** 2 * size
    first = np.unique(np.concatenate([marks[:-1].astype(int), [1, size - 1]]))
    weight = np.add.reduceat(term.weight, first)
    total = np.cumsum(np.abs(term.weight))
    middle = np.searchsorted(total, np.cumsum(np.abs(weight)) - np.abs(weight) / 2)
    return Term(term.kind, term.times[:, middle], weight, term.stress[middle])
