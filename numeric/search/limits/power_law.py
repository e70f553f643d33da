"""Fitting the power law, which is the far end of a power descendant's ridge."""

import math

import numpy as np

from numeric.lifedata.data import Floats
from numeric.model import Parameter
from numeric.search.climb import ascent
from numeric.search.climb.maximum import Maximum, Method, climb
from numeric.search.family import Columns
from numeric.search.likelihood.loglik import Samples
from numeric.search.limits.laws import POWER_LAW
from numeric.search.problem import Batch, Problem, Transform

_START_BEYOND = 0.5  # the coordinate of the first scale: about a quarter of a spread past the longest life
_KINK_LOSS = 0.05  # for each failure: the most that a climb which stalled at a kink is taken to have left


class _PowerLawProblem(Problem):
    """Its scale is a multiple, from 1 upwards, of the longest life that is known to have been reached."""

    def anchored_scale(self, wanted: bool) -> str | None:
        return "scale" if "scale" in self.ranges else None

    def anchor(self, columns: Columns, samples: Samples, shares: Floats, last: Floats) -> Floats:
        reached = [term for term in samples.terms if term.kind != "failed by"] or samples.terms
        lives = [samples.baseline_times(term, columns)[0].max(axis=-1, keepdims=True) for term in reached]
        return np.asarray(np.max(np.broadcast_arrays(*lives), axis=0) + np.zeros_like(columns["scale"]))

    def _transform(self, parameter: Parameter) -> Transform:
        if parameter.is_time:
            return Transform("[0, inf)", 1.0, min(self.likelihood.landmarks.spread, 1.0))
        return Transform("(0, inf)")


def limit_of(problem: Problem, near: Maximum | None = None) -> Maximum | None:
    """The best power law, if the problem is that of a descendant that can reach it."""
    if problem.way_to_power_law is None:
        return None
    return fit_power_law(problem, near)


def fit_power_law(problem: Problem, near: Maximum | None) -> Maximum | None:
    """The best power law for the problem's data. `near` is a fit of its model, which gives the first coefficients."""
    likelihood = problem.likelihood
    kept = {name: value for name, value in problem.fixed.items() if name not in problem.model.named("shape")}
    limit = _PowerLawProblem(POWER_LAW, likelihood, kept, problem.final_precision)
    marks, covariates = likelihood.landmarks, likelihood.design.covariates

    if likelihood.kinds == ("exact",) and not covariates:
        exact, scale = likelihood.terms[0], kept.get("scale", marks.last)
        xi = float(exact.weight @ np.log(scale / exact.times[0])) / likelihood.units
        (best,) = climb(limit, [{"scale": scale, "xi": xi}], Method(steps=0))
        return best if best.loglik > -math.inf else None

    method = Method(steps=40)
    start = {**marks.coefficients, **(near.values if near else {}), "xi": marks.spread, "scale": 1.0, **kept}
    if "scale" not in kept:
        batch = Batch([limit], [start], ["scale"], method.precision, anchored=True)
        (start,) = batch.values(np.array([[_START_BEYOND]]))
    (best,) = climb(limit, [start], method)
    if best.loglik == -math.inf:
        return None
    has_kinks = bool(covariates) or "between" in likelihood.kinds or "failed by" in likelihood.kinds
    might_win = near is None or best.loglik > near.loglik - ascent.HOPELESS - _KINK_LOSS * likelihood.failures
    return ascent.polished(best) if might_win and (has_kinks or not best.converged) else best
