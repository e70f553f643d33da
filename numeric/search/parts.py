"""The like parts of a combined model: putting them in order, and seeing when they are one."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from numeric.lifedata.data import Floats
from numeric.model import Model
from numeric.search import family
from numeric.search.climb import ascent
from numeric.search.climb.maximum import Maximum, Method, climb, evaluate
from numeric.search.family import Values
from numeric.search.likelihood.loglik import Precision
from numeric.search.problem import TIE, Problem

_AS_GOOD = 100 * TIE  # equal parts are made from one of the fitted ones, with no climb, so they may lose a little


def in_order(maximum: Maximum) -> Maximum:
    """The same maximum, with each group of like parts in order of rising scale. Swapping them changes nothing."""
    problem, values, precision = maximum.problem, maximum.values, maximum.method.precision
    for parts in sorted(problem.model.exchangeable, key=lambda parts: len(parts[0])):
        keys = sort_keys(problem.model, values, parts)
        if keys == sorted(keys):
            continue
        order = sorted(range(len(parts)), key=keys.__getitem__)
        swaps = _swaps(values, parts, order, problem.model.named("weight"))
        allowed = [swapped for swapped in swaps if problem.fixed.items() <= swapped.items()]
        heights = evaluate(problem, allowed, precision)
        for swapped, height in zip(allowed, heights, strict=True):
            if math.isclose(height, maximum.height, rel_tol=1e-10, abs_tol=ascent.slack(maximum)):
                values = swapped
                break
    if values is maximum.values:
        return maximum
    (again,) = climb(problem, [values], maximum.method)  # for the Hessian, in the new order
    return ascent.confirmed(again) if again.loglik > maximum.height - ascent.slack(maximum) else maximum


def sort_keys(model: Model, values: Values, parts: Sequence[Sequence[str]]) -> list[float]:
    """Each like part's scale, or else its first parameter."""
    scales = model.named("scale")
    return [values[next((name for name in part if name in scales), part[0])] for part in parts]


def made_equal(maximum: Maximum) -> Values | None:
    """Values with all the like parts equal that fit as well, if there are any. One such part would then do."""
    problem, model = maximum.problem, maximum.problem.model
    share = problem.likelihood.landmarks.share

    def quantile(values: Values) -> float:
        return float(model.module.ppf(share, **family.own(model, values)))

    trials = []
    for parts in model.exchangeable:
        for donor in parts:
            equal = _copied(maximum.values, donor, parts)
            with suppress(*family.FAILURES):  # in series, two equal parts fail sooner than one
                trials += [equal, family.stretched(model, equal, quantile(maximum.values) / quantile(equal))]
    trials = [values for values in trials if problem.fixed.items() <= values.items()]
    heights = evaluate(problem, trials, maximum.method.precision)
    as_good = (values for values, height in zip(trials, heights, strict=True) if height > maximum.height - _AS_GOOD)
    return next(as_good, None)


def as_one(problem: Problem, starts: Sequence[Values]) -> list[Maximum]:
    """The best fit in which all the like parts are equal, for when every other maximum is a spike."""
    from scipy.optimize import minimize

    groups = problem.model.exchangeable
    copies = {name for parts in groups for part in parts[1:] for name in part}
    if not starts or copies & problem.fixed.keys():
        return []
    free = [name for name in problem.transforms if name not in copies and name not in problem.model.named("weight")]

    def values_at(point: Floats) -> Values:
        values: Values = {
            **starts[0],
            **{name: problem.transforms[name].value(at) for name, at in zip(free, point, strict=True)},
        }
        for parts in groups:
            values = _copied(values, parts[0], parts)
        return values

    def cost(point: Floats) -> float:
        return -evaluate(problem, [values_at(point)], Precision.FINE)[0]

    first = [problem.transforms[name].coordinate(starts[0][name]) for name in free]
    best = minimize(cost, first, method="Nelder-Mead", options={"xatol": 1e-6, "fatol": TIE / 100})
    (found,) = climb(problem, [values_at(best.x)], Method(steps=0))
    return [replace(found, is_clear=False)]


def _copied(values: Values, donor: Sequence[str], parts: Sequence[Sequence[str]]) -> Values:
    return {**values, **{name: values[old] for part in parts for name, old in zip(part, donor, strict=True)}}


def _swaps(values: Values, parts: Sequence[Sequence[str]], order: list[int], weights: list[str]) -> Iterator[Values]:
    """The parts reordered: first alone, and then with each run of weights that could be theirs."""
    moved = dict(values)
    for part, source in zip(parts, order, strict=True):
        moved.update({name: values[old] for name, old in zip(part, parts[source], strict=True)})
    yield moved
    outside = [name for name in weights if not any(name in part for part in parts)]
    for first in range(len(outside) - len(parts) + 2):
        names = outside[first : first + len(parts) - 1]
        shares = [values[name] for name in names]
        shares.append(1 - sum(shares))
        yield moved | {name: shares[source] for name, source in zip(names, order, strict=False)}
