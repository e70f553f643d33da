"""The log-likelihood of censored, truncated and stressed rows, at many sets of parameters in one call."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from functools import partial

import numpy as np

from numeric.lifedata.data import Floats
from numeric.model import Model
from numeric.search import family
from numeric.search.covariates import Design
from numeric.search.family import Columns
from numeric.search.likelihood import curves, whole_steps
from numeric.search.likelihood.axes import BetweenEnds, Span
from numeric.search.likelihood.curves import Curves
from numeric.search.likelihood.formulas import offered
from numeric.search.likelihood.rows import Likelihood, Term, stacked

_PANELS_FOR_ONE_FAILURE = 11  # a rough grid has this many, times failures^(1/4), which keeps its total error level
_FEWEST_PANELS = 24
_ROUGH_ERROR = 0.01  # in the log-likelihood; it falls as the fourth power of the panels' width
_NEAR_PARENT = 0.03  # xi, in spreads, below which four Laguerre nodes are good to 1e-8
_NEAR_PARENT_WITH_ENDS = 1e-3  # they are no good across an end, so they wait until rounding would spoil a table
_NARROW = 1e-6  # an interval narrower than this share of its time is better found from the density
_LOST_TO_ROUNDING = 1e5  # under truncation two sums cancel; beyond this ratio what is left may look like a good fit
_BLOCK = 2**16  # numbers in an array, so that a large sample's temporaries stay in the cache
_LEAST_BLOCK = 1024  # rows


class Precision(Enum):
    """How a log-likelihood is worked out. The value is how many times finer than the roughest its grid is."""

    ROUGH = 1  # for exploring: a sketch of the rows, and an error of about 0.01
    FINE = 4  # for the last steps to a maximum
    FINER = 8  # its difference from FINE estimates the error of that
    VERIFIED = 0  # every row, by the module's own functions


@dataclass(frozen=True)
class Samples:
    """The rows of one sample for each climb, or of one for all, with what a convolution needs to know of them."""

    terms: Sequence[Term]
    design: Design
    failures: Floats
    spread: Floats
    most_failures: float

    @staticmethod
    def of(likelihoods: Sequence[Likelihood], precision: Precision) -> "Samples":
        failures = np.array([each.failures for each in likelihoods], dtype=float)
        spread = np.array([each.landmarks.spread for each in likelihoods])
        terms = stacked([_terms(each, precision) for each in likelihoods])
        return Samples(terms, likelihoods[0].design, failures, spread, failures.max())

    @property
    def longest(self) -> float:
        return max(float(term.times.max()) for term in self.terms)

    def select(self, climbs: np.ndarray | slice) -> "Samples":
        if self.failures.size == 1:
            return self
        terms = [term.of_samples(climbs) for term in self.terms]
        return Samples(terms, self.design, self.failures[climbs], self.spread[climbs], self.most_failures)

    def baseline_times(self, term: Term, columns: Columns) -> Floats:
        """The term's times at the central stress, with the axes (ends, sets, climbs, rows)."""
        if not self.design.covariates:
            return term.times[:, None]
        life, _ = self.design.effects(term.stress, columns)
        return np.asarray(term.times[:, None] * np.exp(-life))


def logliks(model: Model, samples: Samples, columns: Columns, precision: Precision) -> Floats:
    """The log-likelihoods, with the axes (sets, climbs), and -inf wherever the model gives no finite value."""
    sets, climbs, _ = next(iter(columns.values())).shape
    if _is_convolved(model, precision):
        near = _is_near_parent(model, samples, columns)
        if near.any() and not near.all():
            totals = np.empty((sets, climbs))
            for group in (near, ~near):
                chosen = {name: column[:, group] for name, column in columns.items()}
                totals[:, group] = logliks(model, samples.select(group), chosen, precision)
            return totals
    law = curves_of(model, samples, columns, precision)
    block = None if precision is Precision.VERIFIED else max(_BLOCK // (sets * climbs), _LEAST_BLOCK)
    return _total(law, samples, columns, model.discrete, block)


def curves_of(model: Model, samples: Samples, columns: Columns, precision: Precision) -> Curves:
    """The quickest curves that have this precision over the span of the samples."""
    if precision is Precision.VERIFIED:
        return partial(curves.verified, model, columns)
    if formulas := offered(model, "law"):
        return partial(curves.unchecked, formulas, model, columns)
    # Under stress each row of a discrete law has a scale of its own, so the rows share no sum.
    formulas = offered(model, "unrounded parent")
    if formulas and not samples.design.covariates and samples.longest <= whole_steps.MOST_STEPS:
        return whole_steps.Summed(formulas.law(columns), columns[family.gain_name(model)], samples.longest)
    if not curves.follows_from_parent(model):
        return partial(curves.verified, model, columns)
    if model.construction in ("cdf-power", "survival-power"):
        return curves.TwoStages(model, columns)
    if model.construction == "none" or not columns[family.gain_name(model)].any():
        return curves.Parent(model, columns)
    if _is_near_parent(model, samples, columns).all():
        return curves.NearParent(model, columns)
    panels = precision.value * max(round(_PANELS_FOR_ONE_FAILURE * samples.most_failures**0.25), _FEWEST_PANELS)
    if offered(model, "parent with ends"):
        panels *= 2  # a power of the distance from an end bends in ln t all the way to it
    gap = min(3 / samples.most_failures, 0.1)  # between the longest lives, in spreads
    return curves.Convolved(model, columns, _span(model, samples, columns), panels, gap)


def noise(model: Model, precision: Precision) -> float:
    """About how much a log-likelihood changes merely because its grid was adapted anew."""
    return _ROUGH_ERROR / float(precision.value) ** 4 if _is_convolved(model, precision) else 0.0


def _is_convolved(model: Model, precision: Precision) -> bool:
    return precision is not Precision.VERIFIED and model.construction == "power" and curves.follows_from_parent(model)


def _terms(likelihood: Likelihood, precision: Precision) -> Sequence[Term]:
    if precision is Precision.VERIFIED:
        return likelihood.terms
    return likelihood.rough_terms if precision is Precision.ROUGH else likelihood.fine_terms


def _is_near_parent(model: Model, samples: Samples, columns: Columns) -> np.ndarray:
    near = _NEAR_PARENT_WITH_ENDS if offered(model, "parent with ends") else _NEAR_PARENT
    return np.asarray(columns[family.gain_name(model)][0, :, 0] < near * samples.spread)


def _span(model: Model, samples: Samples, columns: Columns) -> Span:
    """Its top is that of the times before each climb's end of the support."""
    first = {name: column[:1] for name, column in columns.items()}
    climbs = next(iter(first.values())).shape[1]
    axis = curves.axis_of(model, first)
    low, high = np.full(climbs, np.inf), np.zeros(climbs)
    for term in samples.terms:
        times = samples.baseline_times(term, first)[:, 0]
        tops = np.where(times < axis.high, times, 0).max(axis=0) if isinstance(axis, BetweenEnds) else times[-1]
        low, high = np.fmin(low, times[0].min(axis=-1)), np.fmax(high, tops.max(axis=-1))
    ends = np.log(np.minimum(np.maximum([low, high], 1e-308), 1e308))
    return Span(ends[0, :, None], ends[1, :, None], samples.spread[:, None])


def _total(law: Curves, samples: Samples, columns: Columns, discrete: bool, block: int | None) -> Floats:
    parts = []
    for term in samples.terms:
        rows = term.weight.shape[-1]
        blocks = [term]
        if block and rows > block:
            blocks = [term.of_rows(slice(start, start + block)) for start in range(0, rows, block)]
        for each in blocks:
            parts.append(np.vecdot(_logs(law, each, samples.design, columns, discrete), each.weight))
    if len(parts) == 1:
        return np.where(np.isfinite(parts[0]), parts[0], -np.inf)
    total, size = sum(parts), sum(map(np.abs, parts))
    return np.where(size < _LOST_TO_ROUNDING * (np.abs(total) + samples.failures), total, -np.inf)


def _logs(law: Curves, term: Term, design: Design, columns: Columns, discrete: bool) -> Floats:
    """The log of each row's density or probability."""
    life = None
    if design.covariates:
        life, hazard = design.effects(term.stress, columns)
        if design.on_hazard:
            return _proportional(law, term, life, hazard)
    if term.kind == "exact":
        return law("logpdf", term.times[0], life)
    if term.kind == "between":
        return _between(law, term, life, discrete)
    return law("logsf" if term.kind == "survived" else "logcdf", term.times[0], life)


def _between(law: Curves, term: Term, life: Floats | None, discrete: bool) -> Floats:
    """ln P(start < T ≤ end), from whichever tail does not cancel."""
    start, end = term.times
    larger, at_end = law("logsf", start, life), law("logsf", end, life)
    gap = at_end - larger
    early = at_end > np.log(0.5)
    if early.any():
        after = law("logcdf", end, life)
        larger, gap = np.where(early, after, larger), np.where(early, law("logcdf", start, life) - after, gap)
    logs: Floats = larger + np.log(-np.expm1(gap))
    narrow = end - start < _NARROW * start
    if not discrete and narrow.any():
        by_density = law("logpdf", (start + end) / 2, life) + np.log(end - start)
        logs = np.where(narrow & (gap > -1e3 * _NARROW), by_density, logs)
    return logs


def _proportional(law: Curves, term: Term, life: Floats, hazard: Floats) -> Floats:
    """The same logs when survival is the baseline's to the power exp(`hazard`)."""
    ratio, baseline = np.exp(hazard), law("logsf", term.times[0], life)
    survival = ratio * baseline
    if term.kind == "exact":
        log_hazard = law("logpdf", term.times[0], life) - baseline
        is_accurate = baseline > -_LOST_TO_ROUNDING  # further out, that difference has too few digits
        return np.where(is_accurate, survival + hazard + log_hazard, -np.inf)
    if term.kind == "failed by":
        return np.asarray(np.log(-np.expm1(survival)))
    if term.kind == "between":
        return np.asarray(survival + np.log(-np.expm1(ratio * law("logsf", term.times[1], life) - survival)))
    return survival
