"""The one integrator: J' = a J - b, solved from right to left over the whole line, for ln J.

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

from numeric.kernels.logs import EPSILON, NEGLIGIBLE, Array, Real
from numeric.kernels.wide import Wide

NODES = -np.cos(np.linspace(0, np.pi, 24))
TO_SERIES = np.linalg.inv(chebyshev.chebvander(NODES, 23))
DERIVATIVE = chebyshev.chebval(NODES, chebyshev.chebder(TO_SERIES)).T
TO_RIGHT_END = -chebyshev.chebval(NODES, chebyshev.chebint(TO_SERIES, lbnd=1)).T * (NODES < 1)[:, None]
GENTLE = 6.0  # 24 nodes integrate an exponential to rounding error while its log varies by no more than this
STEEP = 24.0  # and cannot resolve one that varies by more than this, so collocation finds the slow solution alone
LOG_HUGE = 46.0  # where a is above e^46, J is b / a to rounding error
REACH, FAR_REACH = 2.0**12, 2.0**34  # times in float64 have |y| < 1500; limits at the ends look farther


class Terms(NamedTuple):
    """The equation at some values of y."""

    a: Wide
    log_b: Real
    witness: Real = None  # an integral of a, known another way, which reveals a spike that the nodes miss
    noise: Real = 0.0  # the absolute error of a, where it is a difference


def far_value(a_log: Real, a_sign: Real, log_b: Real) -> Real:
    return np.where((a_sign < 0) & (a_log > LOG_HUGE), np.inf, log_b - np.maximum(a_log, 0))


def first_edges(reach: float) -> Array:
    half = np.concatenate([[0.5, 1, 1.5, 2, 3, 4, 6, 8, 12], 2.0 ** np.arange(4, math.log2(reach) + 1)])
    return np.concatenate([-half[::-1], [0], half])


def solve_panels(terms: Callable[[Array], Terms], left: Array, right: Array) -> dict[str, Array]:
    """All that can be known of each panel without the value that enters it."""
    half = ((right - left) / 2)[:, None]
    y = left[:, None] + half * (NODES + 1)
    found = terms(y.ravel())
    a_log, a_sign, log_b, noise = (
        np.full(y.size, part).reshape(y.shape) for part in (found.a.log, found.a.sign, found.log_b, found.noise)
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
    added += peak - damping + np.log(half)  # on a panel that is neither gentle nor steep, only an upper bound
    if steep.any():
        scaled = (rate * half)[steep]
        system = np.eye(24) - DERIVATIVE / scaled[:, :, None]
        try:
            slow = log_b[steep] + np.log(np.linalg.solve(system, 1 / np.abs(scaled)[:, :, None])[:, :, 0] * half[steep])
        except np.linalg.LinAlgError:  # the fast solution was resolved after all, and by chance exactly
            slow = np.full(scaled.shape, np.nan)
        carried = slow[:, -1:] - damping[steep]
        added[steep] = np.maximum(slow, carried) + np.log(-np.expm1(-np.abs(slow - carried)))

    far: Real = ~(a_log <= LOG_HUGE).any(axis=1)
    faint: Real = (log_b < -math.exp(LOG_HUGE)).all(axis=1)
    added = np.where((far | faint)[:, None], far_value(a_log, a_sign, log_b), added)
    damping[far] = np.inf
    missed = np.zeros(len(left), bool)
    if found.witness is not None:
        ends = found.witness.reshape(y.shape)[:, [0, -1]]
        missed = np.abs(ends[:, 1] - ends[:, 0] - damping[:, 0]) > (1 + np.abs(ends).sum(axis=1)) * (
            1e-11 + 64 * EPSILON * np.abs(y).max(axis=1)
        )
    size = np.abs(np.where(log_b > -np.inf, log_b, 0)).min(axis=1)
    memory = np.fmin(2 * half[:, 0], 1 / np.abs(rate).min(axis=1))
    return {
        "left": left,
        "right": right,
        "added": added,
        "damping": damping,
        "far": far,
        "missed": missed,
        "rough": ~(gentle | steep | faint | (swing < 64 * EPSILON * size)),
        "rate": rate[:, -1],
        "log_b": log_b[:, -1],
        "noise": EPSILON * (size + np.abs(y).min(axis=1)) + noise.max(axis=1) * memory,
    }


def sweep(panels: dict[str, Array], start: float) -> tuple[Array, Array]:
    """ln J at every node, and the part of it that enters each panel from the right."""
    entering = []
    for added, damping in zip(panels["added"][::-1, 0].tolist(), panels["damping"][::-1, 0].tolist(), strict=True):
        entering.append(start)
        carried = -math.inf if damping == math.inf else start - damping
        gap = -abs(added - carried)  # np.logaddexp, at a fifth of its cost
        start = max(added, carried) + (math.log1p(math.exp(gap)) if gap <= 0 else 0)
        if math.isnan(added) or math.isnan(carried):
            start = -math.inf
    inflow = np.array(entering[::-1])[:, None] - panels["damping"]
    return np.where(panels["far"][:, None], panels["added"], np.logaddexp(panels["added"], inflow)), inflow


def solve(terms: Callable[[Array], Terms], reach: float, start: float | None) -> Callable[[Array], Array]:
    edges = first_edges(reach)
    panels = solve_panels(terms, edges[:-1], edges[1:])
    patience = 1.0
    while True:
        entering = start
        if entering is None:  # beyond the reach the integrand is an exponential in y: a power of t
            rate, log_b = panels["rate"][-1], panels["log_b"][-1]
            if rate < 1e-9 + 8 * EPSILON * reach and not panels["far"][-1] and log_b > -math.exp(LOG_HUGE):
                return lambda y: np.full(y.shape, np.inf)
            entering = float(log_b - np.log(rate)) if rate > 0 else -math.inf
        values, carried = sweep(panels, entering)
        left, right = panels["left"], panels["right"]
        series = (values - values[:, :1]) @ TO_SERIES.T
        series[:, 0] += values[:, 0]
        error, earlier = np.abs(series[:, -3:]).max(axis=1), np.abs(series[:, 12:15]).max(axis=1)
        steepness = np.abs(values[:, -1] - values[:, 0]) / (right - left) * np.minimum(np.abs(left), np.abs(right))
        noise = panels["noise"] + EPSILON * (12 * np.maximum(1, np.abs(values).min(axis=1)) + steepness)
        smooth = error <= patience * noise * np.where(earlier < 20 * error, 50, 1)  # a flat spectrum is rounding noise
        exact = ~panels["rough"].astype(bool) | (panels["added"] < carried + NEGLIGIBLE).all(axis=1)
        pointwise = panels["far"].astype(bool) | (values < -math.exp(LOG_HUGE)).all(axis=1) | (carried[:, -1] == np.inf)
        narrow = right - left < 64 * EPSILON * np.maximum(1, np.abs(left))
        split = ~((smooth & exact & ~panels["missed"].astype(bool)) | pointwise | narrow)
        if not split.any():
            break
        if split.sum() > 300:
            patience *= 4
        if patience > 1000 or len(left) > 20_000:
            raise ArithmeticError("the integrals cannot be computed accurately at these parameters")
        cuts = left[split, None] + (right - left)[split, None] * np.linspace(0, 1, 5)
        cuts[:, -1] = right[split]
        fresh = solve_panels(terms, cuts[:, :-1].ravel(), cuts[:, 1:].ravel())
        order = np.argsort(np.concatenate([left[~split], fresh["left"]]))
        panels = {name: np.concatenate([old[~split], fresh[name]])[order] for name, old in panels.items()}

    def evaluate(y: Array) -> Array:
        y = np.clip(y, -reach, reach)
        at = np.searchsorted(left, y, side="right") - 1
        angle = np.arccos(np.clip(2 * (y - left[at]) / (right[at] - left[at]) - 1, -1, 1))
        result: Array = np.einsum("ij,ij->i", series[at], np.cos(angle[:, None] * np.arange(24)))
        direct = pointwise[at]
        if direct.any():
            found = terms(y[direct])
            result[direct] = far_value(found.a.log, found.a.sign, found.log_b)
            result[direct & (values[at, 0] == np.inf)] = np.inf
        return result

    return evaluate


def tail(terms: Callable[[Array], Terms], start: Callable[[], float] | None = None) -> Callable[[Array], Array]:
    """ln J as a function of y, solved when it is first asked for. `start` gives ln J at y = inf, if that is known."""
    solution = functools.cache(lambda reach: solve(terms, reach, start() if start else None))

    def evaluate(y: Array) -> Array:
        result = solution(REACH)(y)
        beyond = np.abs(y) > REACH
        if beyond.any():
            result[beyond] = solution(FAR_REACH)(y[beyond])
        return result

    return evaluate
