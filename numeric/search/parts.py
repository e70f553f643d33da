"""Putting the parts of a combined model in order, since swapping two like parts changes nothing."""

import math
from collections.abc import Iterator, Sequence

from numeric.search.likelihood import Values
from numeric.search.problem import Peak


def with_parts_in_order(peak: Peak) -> Peak:
    """The same maximum, with each group of like parts in order of rising scale."""
    problem, values = peak.problem, peak.values
    scales = problem.model.named("scale")
    for parts in sorted(problem.model.exchangeable, key=lambda parts: len(parts[0])):
        keys = [next((name for name in part if name in scales), part[0]) for part in parts]
        order = sorted(range(len(parts)), key=lambda i: values[keys[i]])
        for swapped in _swaps(values, parts, order, problem.model.named("weight")):
            allowed = all(swapped[name] == value for name, value in problem.fixed.items())
            if allowed and math.isclose(problem.loglik(swapped), peak.loglik, rel_tol=1e-10, abs_tol=1e-9):
                values = swapped
                break
    if values == peak.values:
        return peak
    again = problem.climb(values)  # for the summit's axes, in the new order
    return again if again.loglik > peak.loglik - 1e-8 else peak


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
