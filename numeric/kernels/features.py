"""Where a formula may do something narrow. No grid finds a bump that lies between its points, but the bump's parts show
it: (t - m)/w changes sign from one end of the axis to the other, however small w is.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from numeric.kernels.audit import AUDIT_GRID, SURE_ROUNDINGS, tracked
from numeric.kernels.errors import CancellationError
from numeric.kernels.frozen import Places
from numeric.kernels.log_numbers import LogNumber
from numeric.kernels.logs import EPSILON, Array, Real

Parts = Callable[[LogNumber], Sequence[LogNumber]]  # ratios of terms that are added, and the arguments of functions
LOG_LEVEL = -20.0  # of a slope: a part that moves less is not turning, whatever its rounding does
CUTS = 32  # of a bracket, in each round
MOST_ROUNDS = 40  # nine close a bracket, and a part that is narrow within another shows only then
MOST_FEATURES = 400
LAST_WHOLE = 2.0**53  # beyond it, floats skip whole numbers
CLOSED_BRACKET = 1e-13  # in ln x, or relative to that


def changes(y: Array, sign: Real, is_sure: Real) -> Array:
    """The two ends of each stretch over which a sign surely changes."""
    sure = np.flatnonzero(np.broadcast_to(is_sure, y.shape))
    signs = np.broadcast_to(sign, y.shape)[sure]
    places = np.flatnonzero(signs[1:] != signs[:-1])
    return np.array([y[sure[places]], y[sure[places + 1]]])


def brackets_of(y: Array, parts: Sequence[LogNumber]) -> Iterator[Array]:
    for part in parts:
        yield changes(y, np.sign(part.log), np.abs(part.log) > EPSILON * np.minimum(part.error, 1e300))
        if part.slope:
            yield changes(y, part.slope.sign, (part.slope.error < SURE_ROUNDINGS) & (part.slope.log > LOG_LEVEL))


def features(parts: Parts) -> Places:
    """They are found when they are first asked for."""
    return functools.cache(functools.partial(places_in, parts))


def whole_features(parts: Parts, low: float = 1, high: float = LAST_WHOLE) -> Array:
    """The whole numbers on each side of each feature of a discrete law, whose formula is in x = t."""
    ends = np.log([max(low, 1), min(high, LAST_WHOLE)])
    found = np.exp(places_in(lambda x: parts(tracked(np.clip(x.log, *ends)))))
    return np.unique(np.floor(found)[:, None] + np.arange(-1, 3)).clip(low, high)


def places_in(parts: Parts) -> Array:
    """Each ln x at which a part turns, or passes 1 in size."""
    brackets = np.empty((2, 0))
    for _ in range(MOST_ROUNDS):
        left, right = brackets
        is_open = right - left > CLOSED_BRACKET * np.maximum(1, np.abs(left))
        cuts = np.linspace(left[is_open], right[is_open], CUTS + 1)
        y = np.unique(np.concatenate([AUDIT_GRID, left, right, cuts.ravel()]))
        earlier, brackets = (
            brackets,
            np.unique(np.hstack([brackets[:, :0], *brackets_of(y, parts(tracked(y)))]), axis=1),
        )
        if brackets.shape[1] > MOST_FEATURES:
            raise CancellationError("its formulas turn too often to be followed")
        if np.array_equal(brackets, earlier):
            break
    check_resolved(parts, *brackets)
    return np.unique(brackets.mean(axis=0))


def check_resolved(parts: Parts, left: Array, right: Array) -> None:
    """A part that races toward 1 from both ends of a closed bracket gets there within it."""
    for before, after in zip(parts(tracked(left)), parts(tracked(right)), strict=True):
        if before.slope and after.slope:
            is_racing = np.minimum(before.slope.log, after.slope.log) + np.log(right - left) > 0
            closes_in = (before.slope.sign * before.log < 0) & (after.slope.sign * after.log > 0)
            is_closed = right - left < CLOSED_BRACKET * np.maximum(1, np.abs(left))
            if np.any(is_racing & closes_in & is_closed & (before.log * after.log > 0)):
                raise CancellationError("it has a feature narrower than floats can resolve")
