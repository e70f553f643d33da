"""Laws made of other laws (Lai 2014, chapter 3)."""

from __future__ import annotations

import functools
import itertools
import math
import operator
from collections.abc import Callable, Sequence

import numpy as np

from numeric.kernels.audit import MOST_ROUNDINGS
from numeric.kernels.betas import beta_i
from numeric.kernels.errors import CancellationError, NoDistributionError
from numeric.kernels.frozen import FrozenLaw, Logs, Times, all_places, log_base, logs_beside
from numeric.kernels.integrated import IntegratedLaw, tail_over
from numeric.kernels.log_numbers import LogNumber, expm1, log_near_one, log_number
from numeric.kernels.logs import NEGLIGIBLE, Real, log_cdf_of, log_cumhazard_of
from numeric.kernels.panels import Terms
from numeric.kernels.parents import InLogX, logs_of_tails

WEIGHTS_TOLERANCE = 1e-11
LOG_LOG_ODDS = 600.0  # the most that a generator is given, leaving room to multiply by its parameters


def tails(law: FrozenLaw, times: Times) -> tuple[LogNumber, LogNumber]:
    """F and S, with their slopes in t."""
    log_cumhazard, log_hazard = logs_beside(law, times)
    log_cdf, log_sf = log_cdf_of(log_cumhazard), -np.exp(log_cumhazard)
    rise = np.where(np.isfinite(log_cdf + log_sf), log_hazard + log_sf - log_cdf, -np.inf)
    fall = np.where(times.middle() > law.breaks[-1], -np.inf, log_hazard)
    return LogNumber(log_cdf, 1.0, LogNumber(rise)), LogNumber(log_sf, 1.0, LogNumber(fall, -1.0))


def all_breaks(parts: Sequence[FrozenLaw], low: float = -math.inf, high: float = math.inf) -> list[float]:
    return sorted({min(max(end, low), high) for law in parts for end in law.breaks})


def mixture(parts: Sequence[FrozenLaw], weights: Sequence[float]) -> FrozenLaw:
    """The last part has the weight that the others leave."""
    weights = [*weights, math.fsum([1, *(-weight for weight in weights)])]
    if weights[-1] <= 0:
        raise NoDistributionError("the weights of a mixture must add up to less than 1")
    return weighted_sum(parts, [log_number(weight) for weight in weights])


def in_pieces(parts: Sequence[FrozenLaw], log_weights: Sequence[float]) -> FrozenLaw:
    """Each part has a stretch of time to itself. The last may have too little weight to be found from the others."""
    for law in parts:
        start, end = law.breaks[0], law.breaks[-1]
        if max(abs(start), abs(end)) / MOST_ROUNDINGS > end - start:  # the rounding of a join would show in its weight
            raise CancellationError("one of its pieces is narrower than floats can resolve")
    if not abs(np.logaddexp.reduce(log_weights)) < WEIGHTS_TOLERANCE:
        raise NoDistributionError("the probabilities of the pieces do not add up to 1")
    return weighted_sum(parts, [LogNumber(log_weight) for log_weight in log_weights])


def of_longest_lived(parts: Sequence[FrozenLaw], times: Times) -> Real:
    """ln H and ln h of the part with the least H. Where every H has left the floats, no other part counts."""
    logs = np.array([np.broadcast_arrays(*logs_beside(law, times)) for law in parts])
    return np.take_along_axis(logs, logs[:, :1].argmin(axis=0, keepdims=True), axis=0)[0]


def weighted_sum(parts: Sequence[FrozenLaw], weights: Sequence[LogNumber]) -> FrozenLaw:
    def inside(times: Times) -> Logs:
        sides = zip(*(tails(law, times) for law in parts), strict=True)
        cdf, sf = (functools.reduce(operator.add, map(operator.mul, side, weights)) for side in sides)
        logs, is_beyond = logs_of_tails(cdf, sf), sf.log == -np.inf
        return tuple(np.where(is_beyond, of_longest_lived(parts, times), logs)) if np.any(is_beyond) else logs

    def moment(order: float) -> float:
        terms = [
            weight.log * np.sqrt(weight.sign) + law.log_moment(order)
            for law, weight in zip(parts, weights, strict=True)
        ]
        return float(np.logaddexp.reduce(terms))

    breaks = all_breaks(parts)
    return IntegratedLaw(inside, breaks, moment if breaks[0] >= 0 else None, places=all_places(parts))


def series(parts: Sequence[FrozenLaw]) -> FrozenLaw:
    """The first failure ends the life, so the hazards add."""

    def inside(times: Times) -> Logs:
        sides = zip(*(logs_beside(law, times) for law in parts), strict=True)
        log_cumhazard, log_hazard = (functools.reduce(np.logaddexp, side) for side in sides)
        return log_cumhazard, log_hazard

    return IntegratedLaw(inside, all_breaks(parts, high=min(law.breaks[-1] for law in parts)), places=all_places(parts))


def parallel(parts: Sequence[FrozenLaw]) -> FrozenLaw:
    """The last failure ends the life, so the cdfs multiply."""

    def inside(times: Times) -> Logs:
        pairs = [tails(law, times) for law in parts]
        log_cdf = functools.reduce(operator.add, (log_near_one(cdf, -sf) for cdf, sf in pairs))
        return logs_of_tails(functools.reduce(operator.mul, (cdf for cdf, _ in pairs)), -expm1(log_cdf))

    return IntegratedLaw(inside, all_breaks(parts, low=max(law.breaks[0] for law in parts)), places=all_places(parts))


def order_statistic(law: FrozenLaw, rank: int, count: int) -> FrozenLaw:
    """The failure of this rank among `count` like units."""

    def inside(times: Times) -> Logs:
        cdf, sf = tails(law, times)
        return logs_of_tails(beta_i(rank, count - rank + 1, cdf, sf), beta_i(count - rank + 1, rank, sf, cdf))

    return IntegratedLaw(inside, law.breaks, places=law.places)


def generated(baseline: FrozenLaw, generator: InLogX) -> FrozenLaw:
    """The cdf is a function of the baseline's. The generator is a law on (0, 1), whose x is the baseline's odds F/S."""

    def inside(times: Times) -> Logs:
        log_cumhazard, log_hazard = baseline.inside(times)
        # Where the log of the odds would leave the floats, each tail goes on as a power of the baseline's.
        near = np.clip(log_cumhazard, -math.exp(LOG_LOG_ODDS), LOG_LOG_ODDS)
        log_cdf = log_cdf_of(near)
        found, log_rate = generator.audited()(log_cdf + np.exp(near))
        beyond = np.where(near == log_cumhazard, 0, log_cumhazard - near)
        return found + beyond, log_rate + log_hazard - log_cdf

    return IntegratedLaw(inside, baseline.breaks, places=baseline.places)


def defective(law: FrozenLaw, share: float) -> FrozenLaw:
    """Only a share of the units ever fails."""
    if share == 1:
        return law

    def inside(times: Times) -> Logs:
        cdf, sf = tails(law, times)
        return logs_of_tails(cdf * share, sf * share + (1 - share))

    return IntegratedLaw(inside, sorted({*law.breaks, math.inf}), total=share, places=law.places)


def shifted(law: FrozenLaw, shift: float) -> FrozenLaw:
    origins = {end + shift: end for end in law.breaks}  # so that rounding cannot move a break off its own end

    def inside(times: Times) -> Logs:
        left, right = (origins.get(end, end - shift) for end in (times.left, times.right))
        return law.inside(Times(left, right, times.y))

    return IntegratedLaw(inside, sorted(origins), places=lambda: law.places() + shift)


def gathered(law: FrozenLaw, low: float, high: float, direction: int) -> Callable[[Times], Real]:
    """ln(H(t) - H(low)) for direction -1, or ln(H(high) - H(t)) for 1, without the subtraction.

    J = 1 - exp(H(t) - H(high)) solves J' = h J - h, and exp(H(t) - H(low)) - 1 solves its like from the left.
    """

    def terms(times: Times) -> Terms:
        log_cumhazard, log_hazard = logs_beside(law, times)
        log_rate = log_hazard + times.log_speed()
        return Terms(log_rate, log_rate, np.exp(log_cumhazard), sign=direction)

    breaks = sorted({low, high, *all_breaks([law], low, high)})
    solution = tail_over(list(itertools.pairwise(breaks)), terms, law.places, direction)
    at_end = log_base(law, "cumhazard", np.array([low if direction < 0 else high])).item()

    def logs(times: Times) -> Real:
        log_cumhazard = logs_beside(law, times)[0]
        if at_end == direction * math.inf:
            return log_cumhazard if direction < 0 else np.full(times.y.shape, np.inf)
        gap = np.abs(log_cumhazard - at_end)
        plain = np.maximum(log_cumhazard, at_end) + np.log(-np.expm1(-gap))
        log_j = solution(times)
        exact = np.log(np.logaddexp(0, log_j) if direction < 0 else -np.log1p(-np.exp(np.minimum(log_j, 0))))
        exact = np.where(log_j < NEGLIGIBLE, log_j, exact)
        sound = (gap > 0.1) | ~np.isfinite(exact) | ((direction > 0) & (plain > 0))
        return np.where(sound & (gap > 0), plain, exact)

    return logs


def truncated(law: FrozenLaw, low: float, high: float) -> FrozenLaw:
    """The law given low < T < high."""
    low, high = max(low, law.breaks[0]), min(high, law.breaks[-1])
    if not low < high:
        raise NoDistributionError("low and high must enclose part of the support")
    since, until = gathered(law, low, high, -1), gathered(law, low, high, 1)

    def inside(times: Times) -> Logs:
        before, after = since(times), until(times)
        whole, left = log_cdf_of(np.logaddexp(before, after)), log_cdf_of(after)
        log_cumhazard = log_cumhazard_of(log_cdf_of(before) - whole, left - whole - np.exp(before))
        return log_cumhazard, law.inside(times)[1] - left

    return IntegratedLaw(inside, all_breaks([law], low, high), places=law.places)


def sectional(parts: Sequence[FrozenLaw], joins: Sequence[float]) -> FrozenLaw:
    """Each part's hazard holds between two joins (Lai, eq. 3.7). After a join with no part, nothing fails."""
    ends = [-math.inf, *joins, math.inf]
    sections = []
    passed = -math.inf
    for law, start, stop in zip(parts, ends, ends[1:], strict=False):
        if law.breaks[-1] <= start or (stop < math.inf and law.breaks[-1] <= stop):
            raise NoDistributionError("each part of a sectional law must have survivors at its joins")
        since = (
            gathered(law, max(start, law.breaks[0]), min(stop, law.breaks[-1]), -1) if law.breaks[0] < stop else None
        )
        sections.append((law, since, passed))
        if since and stop < math.inf:
            last = max([start, *(end for end in law.breaks if end < stop)])
            passed = np.logaddexp(passed, since(Times(last, stop, np.array([100.0]))).item())

    def inside(times: Times) -> Logs:
        index, nothing = int(np.searchsorted(joins, times.middle())), np.full(times.y.shape, -np.inf)
        if index == len(sections):
            return np.full(times.y.shape, passed), nothing
        law, since, before = sections[index]
        own = since(times) if since and times.middle() > law.breaks[0] else nothing
        return np.logaddexp(before, own), logs_beside(law, times)[1]

    own_breaks = (end for law, a, b in zip(parts, ends, ends[1:], strict=False) for end in law.breaks if a <= end <= b)
    breaks = sorted({*own_breaks, *joins, *([math.inf] if len(joins) == len(parts) else [])})
    return IntegratedLaw(inside, breaks, places=all_places(parts))
