"""Starting values from the model's typical ranges and the data's quantiles. They are the same on every run."""

import math
from contextlib import suppress

import numpy as np

from numeric.lifedata.data import Floats
from numeric.search import family
from numeric.search.likelihood import Values
from numeric.search.problem import Problem


def starts(problem: Problem, count: int) -> list[Values]:
    """Up to `count` sets of values spread over the model's range, the most likely first."""
    base = _regression(problem)
    candidates = [_placed(problem, row) for row in _spread_evenly(count, len(problem.model.parameters) + 1)]
    scored = [(problem.loglik(base | values), base | values) for values in candidates if values]
    if not any(loglik > -math.inf for loglik, _ in scored) and count < 200:
        return starts(problem, 8 * count)
    return [values for loglik, values in sorted(scored, key=lambda pair: -pair[0]) if loglik > -math.inf]


def matched(problem: Problem, narrowing: float = 1.0) -> Values | None:
    """For a parent with a sharpener, values that give the data's centre and spread, or a spread so much narrower."""
    model, base = problem.model, _regression(problem)
    sharpener = family.sharpener(model)
    if sharpener is None or sharpener.name in problem.fixed:
        return None
    with suppress(*family.FAILURES):
        factor = narrowing * math.exp(sharpener.log_spreads[0]) / problem.likelihood.landmarks.spread
        values = family.central_values(model)
        values[sharpener.name] = sharpener.narrowed(values[sharpener.name], factor)
        return base | _centred(problem, values | dict(problem.fixed))
    return None


def _spread_evenly(count: int, size: int) -> Floats:
    """Roberts's additive sequence in the unit cube, from its centre."""
    root = 2.0
    for _ in range(30):
        root = (1 + root) ** (1 / (size + 1))
    return np.asarray((0.5 + np.outer(np.arange(count), root ** -np.arange(1.0, size + 1))) % 1, dtype=float)


def _placed(problem: Problem, positions: Floats) -> dict[str, float] | None:
    """The values at one point of the unit cube, in the data's unit of time."""
    model, marks = problem.model, problem.likelihood.landmarks
    times, weights = model.named("scale", "location"), model.named("weight")
    values = {}
    for (name, parameter), position in zip(model.parameters.items(), positions.tolist(), strict=False):
        among_data = float(np.interp(position, np.linspace(0, 1, marks.quantiles.size), marks.quantiles))
        side = problem.ends.get(name)
        if side:
            values[name] = (
                marks.first * (0.02 + 0.96 * position) if side == "start" else marks.last * 1.02 / position**0.5
            )
        elif parameter.is_time:  # under heavy censoring, a late part lies well beyond the failures
            values[name] = among_data / (2 * marks.share) ** (position**2 * (parameter.role == "scale"))
        elif parameter.role == "weight" and model.defective:
            values[name] = 0.99 * min(2 * marks.share, 1.0) ** position
        elif parameter.role == "weight":
            values[name] = (0.05 + 0.9 * position) / len(weights) ** 0.5 * min(2 * marks.share, 1.0) ** positions[-1]
        else:
            values[name] = family.typical(parameter, position)
    values = family.in_order(model, values) | dict(problem.fixed)
    with suppress(*family.FAILURES):
        if model.discrete and not times:  # a chance for each cycle must be small when lives are long
            shapes = [name for name in model.named("shape") if name not in problem.fixed]
            name = shapes[int(positions[-1] * 997) % len(shapes)] if shapes else ""
            return values | ({name: values[name] * marks.median ** (-4 * positions[-1] ** 2)} if name else {})
        if len(times) > 1:
            return values
        values = _centred(problem, values if model.discrete else values | dict.fromkeys(times, 1.0))
        if not model.discrete and not model.scale_family:
            return values
        for _ in range(4):  # a support that ends must reach past the data
            if problem.loglik(values | _no_effects(problem)) > -math.inf:
                break
            values = family.stretched(model, values, 1.6) | dict(problem.fixed)
        return values
    return None


def _centred(problem: Problem, values: Values) -> dict[str, float]:
    """The values, stretched so that the right share of units has failed by the median failure."""
    marks = problem.likelihood.landmarks
    quantile = float(problem.model.module.ppf(marks.share, **family.own(problem.model, values)))
    if not 0 < quantile < math.inf:
        raise ValueError("no quantile to match")
    return family.stretched(problem.model, values, marks.median / quantile) | dict(problem.fixed)


def _no_effects(problem: Problem) -> dict[str, float]:
    return {covariate.coefficient: 0.0 for covariate in problem.likelihood.design.covariates}


def _regression(problem: Problem) -> dict[str, float]:
    """Coefficients on life from least squares of ln t, and 0 for those on the hazard."""
    design, data = problem.likelihood.design, problem.likelihood.data
    coefficients = _no_effects(problem)
    on_life = [i for i, covariate in enumerate(design.covariates) if not covariate.on_hazard]
    if on_life:
        spread, root = np.array(design.spread)[on_life], np.sqrt(data.count)
        matrix = np.column_stack([design.matrix(data.covariates, root.size)[:, on_life] / spread, np.ones(root.size)])
        slopes = np.linalg.lstsq(matrix * root[:, None], np.log(data.times) * root)[0][:-1] / spread
        coefficients |= {design.covariates[i].coefficient: float(s) for i, s in zip(on_life, slopes, strict=True)}
    return coefficients
