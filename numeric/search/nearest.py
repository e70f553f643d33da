"""Finite values of a model's own parameters that come as near as they can to a limit."""

import math
from contextlib import suppress

import numpy as np

from numeric.errors import NoAnswerError
from numeric.search import family, quantiles
from numeric.search.climb.maximum import evaluate
from numeric.search.family import Values
from numeric.search.likelihood.loglik import Precision
from numeric.search.limits import approaches
from numeric.search.result import Result

_WIDTHS = np.logspace(-2, -8, 7).tolist()  # of an ever narrower parent, in ln t
_GAPS = np.logspace(-1, -8, 22)  # in ln t, of which one keeps every life inside a sharp edge
_NEAR_ENOUGH = 1e-3  # in log-likelihood: going further would only make the values more extreme


@np.errstate(all="ignore")
def nearest_values(result: Result) -> tuple[Values, float]:
    """The values, and their log-likelihood. Short of a known limit, they are those of the maximum itself."""
    problem, model = result.problem, result.problem.model
    if result.maximum.problem.model is model:
        return {**problem.fixed, **result.maximum.values}, result.maximum.loglik
    own = [each for each in result.maxima.all if each.problem.model is model and not each.is_degenerate]
    tried = [(each.values, each.loglik) for each in own]
    for values in _on_the_way(result):
        if any(loglik > result.loglik - _NEAR_ENOUGH for _, loglik in tried):
            break
        with suppress(*family.FAILURES):
            sets = [family.stretched(model, values, math.exp(gap)) | {**problem.fixed} for gap in (0, *_GAPS, *-_GAPS)]
            logliks = evaluate(problem, sets, Precision.VERIFIED)
            tried += zip(sets, logliks, strict=True)
            if max(logliks) == -math.inf:  # the module goes no further
                break
    values, loglik = max(tried, key=lambda pair: pair[1], default=({}, -math.inf))
    if loglik == -math.inf:
        raise NoAnswerError(f"the best fit of {model.name} is a limit, and no finite values were found near it.")
    return {**problem.fixed, **values}, loglik


def _on_the_way(result: Result) -> list[Values]:
    """Ever nearer imitations of the limit's own fit."""
    problem, limit, model = result.problem, result.maximum, result.problem.model
    concentration = problem.way_to_power_law
    if concentration and result.maxima.limit and limit.problem is result.maxima.limit.problem:
        ordinary = {**family.central_values(model), family.gain_name(model): limit.values["xi"]}
        sets = [{**ordinary, concentration.name: concentration.for_spread(width)} for width in _WIDTHS]
        centres, _ = quantiles.centres_and_spreads(model, sets)
        factors = limit.values["scale"] / np.exp(centres)
        pairs = zip(sets, factors.tolist(), strict=True)
        return [family.stretched(model, values, factor) for values, factor in pairs if 0 < factor < math.inf]
    approach = approaches.approach_to(problem, limit)
    imitations = [{**family.parent_values(model), **each} for each in approach.imitations(limit)] if approach else []
    return [*imitations, result.settled] if result.settled else [*imitations]
