"""The integrator for one set: J' = a J - b, solved from right to left over the whole line, for ln J.

Every tail integral here is such a J, once it is divided by the tail it comes from. On each panel J is what enters
from the right, damped by exp(-integral of a), plus what b adds. Where the integrand of that addition is gentle it is
integrated spectrally. Where it is steep, J / b varies slowly and is found by collocation (Levin's method), at a cost
that does not grow with a. A panel is quartered until the last Chebyshev coefficients of ln J are negligible.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from numeric.kernels.frozen import FAR_REACH, LAST_FLOAT, REACH
from numeric.kernels.logs import EPSILON, NEGLIGIBLE, Array, Real

NODE_COUNT = 24
NODES = -np.cos(np.linspace(0, np.pi, NODE_COUNT))
TO_SERIES = np.linalg.inv(chebyshev.chebvander(NODES, NODE_COUNT - 1))
DERIVATIVE = chebyshev.chebval(NODES, chebyshev.chebder(TO_SERIES)).T
TO_RIGHT_END = -chebyshev.chebval(NODES, chebyshev.chebint(TO_SERIES, lbnd=1)).T * (NODES < 1)[:, None]
GENTLE = 6.0  # 24 nodes integrate an exponential to rounding error while its log varies by no more than this
STEEP = 24.0  # and cannot resolve one that varies by more than this, so collocation finds the slow solution alone
LOG_HUGE = 46.0  # where a is above e^46, J is b / a to rounding error
LEAST_DECAY = 1e-9  # an integrand that falls more slowly in y is taken not to fall at all
FEW_ROUNDINGS = 64 * EPSILON
# When many panels fail at once they are noisy, not rough, and more noise is allowed; but no more than this many times.
MANY_FAILURES, MOST_PATIENCE = 300, 1000
MOST_MISS = 64  # the same for a witness, whose tolerance is then still under 1e-9
MOST_PANELS = 20_000


class Terms(NamedTuple):
    """The equation at some values of y."""

    log_a: Real  # of its size
    log_b: Real
    witness: Real = None  # an integral of a, known another way, which reveals a spike that the nodes miss
    noise: Real = 0.0  # the absolute error of a, where it is a difference
    witness_noise: Real = 0.0  # the absolute error of the witness, beyond its own rounding
    sign: Real = 1.0  # of a


class Panels(NamedTuple):
    """All that can be known of each panel without the value that enters it. Each array has a row for each."""

    left: Array
    right: Array
    added: Array  # at each node, ln of what b adds between there and the right end
    damping: Array  # the integral of a from each node to the right end
    rates: Array  # at which the integrand falls, at the two ends
    last_log_b: Array
    noise: Array  # the rounding error of ln J
    far: Real  # a is so large that J is b / a
    rough: Real  # neither gentle nor steep, so that `added` is only an upper bound
    miss: Array  # by how many tolerances the integral of a disagrees with its witness


def far_value(a_log: Real, a_sign: Real, log_b: Real) -> Real:
    return np.where((a_sign < 0) & (a_log > LOG_HUGE), np.inf, log_b - np.maximum(a_log, 0))


def first_edges(reach: float) -> Array:
    half = np.concatenate([[0.5, 1, 1.5, 2, 3, 4, 6, 8, 12], 2.0 ** np.arange(4, math.log2(reach) + 1)])
    return np.concatenate([-half[::-1], [0], half])


def added_steeply(rate: Array, half: Array, log_b: Array, damping: Array) -> Real:
    """The slow solution by collocation, less its own value at the right end, damped."""
    scaled = rate * half
    system = np.eye(NODE_COUNT) - DERIVATIVE / scaled[:, :, None]
    try:
        slow = log_b + np.log(np.linalg.solve(system, 1 / np.abs(scaled)[:, :, None])[:, :, 0] * half)
    except np.linalg.LinAlgError:  # the fast solution was resolved after all, and by chance exactly
        slow = np.full(scaled.shape, np.nan)
    carried = slow[:, -1:] - damping
    return np.maximum(slow, carried) + np.log(-np.expm1(-np.abs(slow - carried)))


def miss_of_witness(found: Terms, damping: Array, y: Array) -> Real:
    ends = found.witness.reshape(y.shape)[:, [0, -1]]
    noise = np.full(y.size, found.witness_noise).reshape(y.shape)[:, [0, -1]].sum(axis=1)
    tolerance = (1 + np.abs(ends).sum(axis=1)) * (1e-11 + FEW_ROUNDINGS * np.abs(y).max(axis=1))
    return np.abs(ends[:, 1] - ends[:, 0] - damping[:, 0]) / (tolerance + noise)


def solve_panels(terms: Callable[[Array], Terms], left: Array, right: Array) -> Panels:
    half = ((right - left) / 2)[:, None]
    y = left[:, None] + half * (NODES + 1)
    found = terms(y.ravel())
    a_log, a_sign, log_b, a_noise = (
        np.full(y.size, part).reshape(y.shape) for part in (found.log_a, found.sign, found.log_b, found.noise)
    )
    a = a_sign * np.exp(a_log)
    damping = half * (a @ TO_RIGHT_END.T)
    rate = a - (log_b - log_b[:, -1:]) @ DERIVATIVE.T / half
    height = log_b + damping
    peak = height.max(axis=1, keepdims=True)
    swing = peak[:, 0] - height.min(axis=1)

    gentle: Real = swing <= GENTLE
    steep = (swing >= STEEP) & np.isfinite(swing) & ((rate > 0).all(axis=1) | (rate < 0).all(axis=1))
    added = np.where(gentle[:, None], np.log(np.exp(height - peak) @ TO_RIGHT_END.T), math.log(2))
    added += peak - damping + np.log(half)
    if steep.any():
        added[steep] = added_steeply(rate[steep], half[steep], log_b[steep], damping[steep])

    far: Real = ~(a_log <= LOG_HUGE).any(axis=1)
    faint: Real = (log_b < -math.exp(LOG_HUGE)).all(axis=1)
    added = np.where((far | faint)[:, None], far_value(a_log, a_sign, log_b), added)
    damping[far] = np.inf
    miss = np.zeros(len(left))
    if found.witness is not None:
        miss = np.where(far, 0, miss_of_witness(found, damping, y))

    size = np.abs(np.where(log_b > -np.inf, log_b, 0)).min(axis=1)
    memory = np.fmin(right - left, 1 / np.abs(rate).min(axis=1))  # how far back an error in a still shows
    noise = EPSILON * (size + np.abs(y).min(axis=1)) + a_noise.max(axis=1) * memory
    blurred = swing < FEW_ROUNDINGS * size * np.log(size + math.e)  # a huge ln b is itself an exponential
    rough = ~(gentle | steep | faint | blurred)
    return Panels(left, right, added, damping, rate[:, [0, -1]], log_b[:, -1], noise, far, rough, miss)


def quartered(terms: Callable[[Array], Terms], panels: Panels, split: Real) -> Panels:
    left, right = panels.left[split], panels.right[split]
    cuts = left[:, None] + (right - left)[:, None] * np.linspace(0, 1, 5)
    cuts[:, -1] = right
    fresh = solve_panels(terms, cuts[:, :-1].ravel(), cuts[:, 1:].ravel())
    order = np.argsort(np.concatenate([panels.left[~split], fresh.left]))
    return Panels(*(np.concatenate([old[~split], new])[order] for old, new in zip(panels, fresh, strict=True)))


def sweep(panels: Panels, start: float) -> tuple[Array, Array]:
    """ln J at every node, and the part of it that enters each panel from the right."""
    entering = []
    for added, damping in zip(panels.added[::-1, 0].tolist(), panels.damping[::-1, 0].tolist(), strict=True):
        entering.append(start)
        carried = -math.inf if damping == math.inf else start - damping
        gap = -abs(added - carried)  # np.logaddexp, at a fifth of its cost
        start = max(added, carried) + (math.log1p(math.exp(gap)) if gap <= 0 else 0)
        if math.isnan(added) or math.isnan(carried):
            start = -math.inf
    inflow = np.array(entering[::-1])[:, None] - panels.damping
    return np.where(panels.far[:, None], panels.added, np.logaddexp(panels.added, inflow)), inflow


def from_beyond(panels: Panels) -> float:
    """ln J at the reach, if beyond it the integrand is an exponential in y: a power of t."""
    rate, log_b = panels.rates[-1, 1], panels.last_log_b[-1]
    if rate < LEAST_DECAY + 8 * EPSILON * panels.right[-1] and not panels.far[-1] and log_b > -math.exp(LOG_HUGE):
        return math.inf
    return float(log_b - np.log(rate)) if rate > 0 else -math.inf


def is_dying_out(terms: Callable[[Array], Terms], reach: float) -> bool:
    """Whether the integrand falls faster than 1/y. Its values show a fall that is lost in the noise of its rate."""
    found = terms(np.array([reach / 2, reach]))
    if found.witness is None:
        return False
    earlier, last = found.log_b - found.witness
    size = np.abs(found.log_b) + np.abs(found.witness) + reach
    noise = FEW_ROUNDINGS * math.log(reach) * size + found.witness_noise
    return bool(earlier - last > math.log(2) + noise.sum())


def reaches_enough(panels: Panels, values: Array, entering: float, is_given: bool) -> bool:
    """Whether what lies beyond the reach is known as well as ordinary times need."""
    if is_given:
        return not panels.last_log_b[-1] > max(entering, -LAST_FLOAT) + NEGLIGIBLE
    (earlier, rate), outer = panels.rates[-1], panels.left >= LAST_FLOAT
    if entering == math.inf:
        return False  # with a tiny shape, it may yet turn and fall
    share = entering - panels.damping[outer, 0].sum() - values[outer, 0][0]
    return not (abs(earlier / rate - 1) > LEAST_DECAY and share > NEGLIGIBLE)


def is_smooth(panels: Panels, values: Array, series: Array, patience: float) -> Real:
    """Whether the last coefficients of ln J are no more than its rounding error."""
    error, earlier = np.abs(series[:, -3:]).max(axis=1), np.abs(series[:, 12:15]).max(axis=1)
    slope = np.abs(values[:, -1] - values[:, 0]) / (panels.right - panels.left)
    noise = 12 * np.maximum(1, np.abs(values).min(axis=1)) + slope * np.minimum(
        np.abs(panels.left), np.abs(panels.right)
    )
    is_flat = earlier < 20 * error  # such a spectrum is noise, which narrower panels would not lessen
    return error <= patience * (panels.noise + EPSILON * noise) * np.where(is_flat, 50, 1)


def is_narrowest(panels: Panels) -> Real:
    """Floats are dense near y = 0, which serves to find a spike there; but a kink is not worth following so far."""
    least_size = np.where(panels.miss > 1, 1e-280, 1)
    return panels.right - panels.left < FEW_ROUNDINGS * np.maximum(least_size, np.abs(panels.left))


def solve(
    terms: Callable[[Array], Terms], edges: Array, start: float | None, most: int
) -> Callable[[Array], Array] | None:
    """ln J as a function of y; or None if that needs a farther reach than the last edge."""
    reach = edges[-1]
    panels = solve_panels(terms, edges[:-1], edges[1:])
    patience = 1.0
    while True:
        entering = from_beyond(panels) if start is None else start
        values, carried = sweep(panels, entering)
        series = (values - values[:, :1]) @ TO_SERIES.T
        series[:, 0] += values[:, 0]
        exact = ~panels.rough | (panels.added < carried + NEGLIGIBLE).all(axis=1)
        pointwise = panels.far | (values < -math.exp(LOG_HUGE)).all(axis=1) | (carried[:, -1] == np.inf)
        is_missed = panels.miss > min(patience, MOST_MISS)
        sound = is_smooth(panels, values, series, patience) & exact & ~is_missed
        split = ~(sound | pointwise | is_narrowest(panels))
        if entering == math.inf or not split.any():
            break
        if split.sum() > MANY_FAILURES:
            patience *= 4
        if patience > MOST_PATIENCE or len(split) > most:
            raise ArithmeticError("the integrals cannot be computed accurately")
        panels = quartered(terms, panels, split)
    if reach < FAR_REACH and not reaches_enough(panels, values, entering, start is not None):
        return None
    if entering == math.inf:
        if start is None and is_dying_out(terms, reach):
            raise ArithmeticError("an integral converges too slowly to be computed")
        return lambda y: np.full(y.shape, np.inf)
    left, right = panels.left, panels.right

    def evaluate(y: Array) -> Array:
        y = np.clip(y, edges[0], reach)
        at = np.searchsorted(left, y, side="right") - 1
        angle = np.arccos(np.clip(2 * (y - left[at]) / (right[at] - left[at]) - 1, -1, 1))
        result: Array = np.einsum("ij,ij->i", series[at], np.cos(angle[:, None] * np.arange(NODE_COUNT)))
        direct = pointwise[at]
        if direct.any():
            found = terms(y[direct])
            result[direct] = far_value(found.log_a, found.sign, found.log_b)
            result[direct & (values[at, 0] == np.inf)] = np.inf
        return result

    return evaluate


def tail(
    terms: Callable[[Array], Terms],
    start: Callable[[], float] | None = None,
    places: Callable[[], Real] = tuple,
    first: float = -math.inf,
    most_panels: int = MOST_PANELS,
) -> Callable[[Array], Array]:
    """ln J as a function of y from `first` on, solved when it is first asked for.

    `start` gives ln J at y = inf, if that is known. A panel's ends are among its nodes, so nothing hides at `places`.
    """

    @functools.cache
    def solution(reach: float) -> Callable[[Array], Array]:
        edges = np.unique(np.maximum(np.append(first_edges(reach), places()), first))
        edges = edges[np.append(np.diff(edges) > FEW_ROUNDINGS * np.maximum(1, np.abs(edges[1:])), True)]
        return solve(terms, edges, start() if start else None, most_panels) or solution(FAR_REACH)

    def evaluate(y: Array) -> Array:
        result = solution(REACH)(y)
        beyond = np.abs(y) > REACH
        if beyond.any():
            result[beyond] = solution(FAR_REACH)(y[beyond])
        return result

    return evaluate
