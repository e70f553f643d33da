"""Following a ridge that is bent in the coordinates, but straight in the parameters, in ever longer leaps."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

from numeric.search.climb.maximum import Maximum, Start, climb, evaluate
from numeric.search.family import Values

_LEAP, _MOST_LEAPS = 3.0, 12  # each leap is this many times as long as the last
_WORTH_A_LEAP = 3e-5  # a smaller gain does not repay the digits that the parameters then cancel
_LEVELLED = 10 * _WORTH_A_LEAP  # gains shrink by about `_LEAP`, so a last one under this leaves next to nothing


def along_ridge(crawling: Maximum, before: Start) -> Maximum:
    """The furthest landing that can be confirmed, with the ridge's `supremum` if that lies beyond."""
    problem = crawling.problem
    path = _landings(crawling, before.values if isinstance(before, Maximum) else before)
    for place in reversed(range(1, len(path))):
        (loglik,) = evaluate(problem, [path[place].values], problem.final_precision)
        if loglik > -math.inf:
            is_exact = not crawling.noise and abs(loglik - path[place].loglik) < _WORTH_A_LEAP
            has_summit = is_exact and _levels_off(path[place:])
            return replace(path[place], supremum=path[-1].loglik) if has_summit else path[place]
    return crawling


def _landings(crawling: Maximum, earlier: Values) -> list[Maximum]:
    path = [crawling]
    for _ in range(_MOST_LEAPS):
        last = path[-1]
        ahead = {name: value + _LEAP * (value - earlier[name]) for name, value in last.values.items()}
        (landed,) = climb(last.problem, [replace(last, values=ahead)], last.method)
        if not landed.loglik > last.loglik + _WORTH_A_LEAP:
            break
        earlier = last.values
        path.append(landed)
    return path


def _levels_off(path: Sequence[Maximum]) -> bool:
    """Whether the gains shrink steadily to nothing, as those made of rounding error would not."""
    gains = [after.loglik - before.loglik for before, after in itertools.pairwise(path)]
    return bool(gains) and gains[-1] < _LEVELLED and gains == sorted(gains, reverse=True)
