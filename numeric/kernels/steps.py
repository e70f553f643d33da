"""Laws on 1, 2, ... (Lai 2014, chapter 4), and their descendants by summation by parts (Baker, 5.5)."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from numeric.kernels.dual import select, value_of
from numeric.kernels.dual_functions import log_difference
from numeric.kernels.errors import NoDistributionError
from numeric.kernels.frozen import FrozenLaw, Logs, Times, limit_at_end, log_base
from numeric.kernels.law import Law, from_smaller_tail
from numeric.kernels.log_numbers import LogNumber
from numeric.kernels.logs import LOG_HALF, Array, Real, log_cdf_of, log_cumhazard_of
from numeric.kernels.parents import Formula
from numeric.kernels.sums import NO_PLACES, from_the_right, log_sums

LogWeight = Callable[[Array], Array]


class Steps(NamedTuple):
    """H(k) = -ln P(T > k) at whole k, and its steps H(k) - H(k - 1)."""

    logs: Callable[[Array], Logs]  # k >= first -> (ln H, ln step)
    passed: Callable[[Array, Array], Array]  # (k, m) -> H(k + m) - H(k), to a small absolute error
    last_step: Callable[[], float]  # ln of the limit of the steps
    total: float = 1.0
    first: float = 1  # or 0, if a life may be 0
    own_expectation: Callable[[LogWeight], float] | None = None  # if it has a quicker way than summing its terms


def on_distinct(function: Callable[[Array], Real], k: Array) -> Real:
    """A function of sorted, distinct values, at any."""
    distinct, where = np.unique(k, return_inverse=True)
    return np.asarray(function(distinct))[..., where]


def passing(
    log_cumhazard: Callable[[Array], Array], log_rise: Callable[[Array, Array], Array]
) -> Callable[[Array, Array], Array]:
    """`Steps.passed`: by subtraction while H is small, and beyond that by `log_rise`, which has none."""

    def passed(k: Array, m: Array) -> Array:
        before, after = np.exp(on_distinct(log_cumhazard, np.concatenate([k, k + m]))).reshape(2, -1)
        result: Array = np.where(m == 0, 0, np.where(after == np.inf, np.inf, after - before))
        close = (before > 30) & (m > 0) & (after < np.inf) & ~(after > 1.5 * before)
        if close.any():
            result[close] = np.exp(log_rise(k[close], m[close]))
        return result

    return passed


def discretized(law: FrozenLaw) -> Steps:
    """The ceiling of a continuous life."""
    log_cumhazard = functools.partial(log_base, law, "cumhazard")
    rules = {count: np.polynomial.legendre.leggauss(count) for count in (3, 24)}

    def log_area(k: Array, m: Array) -> Array:
        """The hazard's integral, by Gauss-Legendre in ln t within each piece."""
        total = np.full(len(k), -np.inf)
        for left, right in law.pieces():
            start, stop = np.clip(left - k, 0, m), np.clip(right - k, 0, m)
            width = np.log1p((stop - start) / (k + start))
            for count, some in ((3, (width > 0) & (width < 1e-4)), (24, width >= 1e-4)):
                if some.any():
                    t = (k + start)[some, None] * np.exp(width[some, None] * (1 + rules[count][0]) / 2)
                    logs = law.inside(Times.of(left, right, t.ravel()))[1].reshape(t.shape) + np.log(t)
                    top = logs.max(axis=1)
                    area = top + np.log(np.exp(logs - top[:, None]) @ rules[count][1] * width[some] / 2)
                    total[some] = np.logaddexp(total[some], np.where(np.isfinite(top), area, top))
        return total

    def logs(k: Array, m: Array) -> Logs:
        before, after = on_distinct(log_cumhazard, np.concatenate([k, k + m])).reshape(2, -1)
        rise = np.where(np.isinf(after), after, after + np.log(-np.expm1(np.minimum(before - after, 0))))
        close = before - after > -0.02
        if close.any():  # the subtraction cancels, but it still shows whether the quadrature has gone wrong
            area, size = log_area(k[close], m[close]), after[close]
            sound = np.abs(np.exp(area - size) - np.exp(rise[close] - size)) < 1e-12 * (1 + np.abs(size))
            rise[close] = np.where(sound, area, rise[close])
        return after, rise

    return Steps(
        lambda k: logs(k - 1, np.ones(len(k))),
        passing(log_cumhazard, lambda k, m: logs(k, m)[1]),
        lambda: log_base(law, "hazard", np.array([np.inf])).item(),
        law.total,
    )


def stepwise(formula: Formula, is_chance: bool, places: Array = NO_PLACES) -> Steps:
    """From the step at each k, or from the chance of failing at k, which stops at 1."""

    def log_step(log_k: Array) -> Real:
        value = formula(LogNumber(log_k)).log + 0 * log_k
        if not is_chance:
            return value
        return np.where(value > -4e-15, np.inf, log_cumhazard_of(value, np.log(-np.expm1(value))))

    def log_rise(k: Array, m: Array) -> Array:
        def summand(which: Real, offsets: Array) -> tuple[Array, Array]:
            return np.zeros(len(which)), np.minimum(log_step(np.log(k[which] + offsets + 1)), 1e4)[None]

        found = log_sums(summand, 1, k, m, places)[0]
        return np.where(found < 1e4, found, np.inf)

    def log_cumhazard(k: Array) -> Array:
        starts = np.append(0, k[:-1])
        rises = log_rise(starts, k - starts)[None, ::-1]
        result: Array = from_the_right(rises, np.zeros(len(k)))[0, ::-1]
        return result

    return Steps(
        lambda k: (on_distinct(log_cumhazard, k), log_step(np.log(k))),
        passing(log_cumhazard, log_rise),
        lambda: limit_at_end(lambda times: log_step(times.y), (0.0, math.inf), 1),
    )


def steps_in_series(parts: Sequence[Steps]) -> Steps:
    return Steps(
        lambda k: tuple(np.logaddexp.reduce([part.logs(k) for part in parts])),
        lambda k, m: np.sum([part.passed(k, m) for part in parts], axis=0),
        lambda: float(np.logaddexp.reduce([part.last_step() for part in parts])),
    )


def steps_in_mixture(parts: Sequence[Steps], weights: Sequence[float]) -> Steps:
    if math.fsum(weights) >= 1:
        raise NoDistributionError("the weights of a mixture must add up to less than 1")
    log_weights = np.log([*weights, math.fsum([1, *(-weight for weight in weights)])])[:, None]

    def mixed(log_shares: Array, logs: Real) -> Real:
        """ln H of a mixture, from its parts' shares and their ln H."""
        log_cdf, log_sf = (np.logaddexp.reduce(log_shares + side) for side in (log_cdf_of(logs), -np.exp(logs)))
        return log_cumhazard_of(log_cdf, log_sf)

    def shares(k: Array) -> Real:
        """ln of each part's share of the units that outlive k."""
        spent = np.where(k > 0, np.exp([part.logs(np.maximum(k, 1))[0] for part in parts]), 0)
        alive = log_weights - np.nan_to_num(spent - spent.min(axis=0), posinf=np.inf)
        return alive - np.logaddexp.reduce(alive)

    def logs(k: Array) -> Logs:
        own = np.array([part.logs(k) for part in parts])
        return mixed(log_weights, own[:, 0]), mixed(shares(k - 1), own[:, 1])

    return Steps(
        logs,
        lambda k, m: np.exp(mixed(on_distinct(shares, k), np.log([part.passed(k, m) for part in parts]))),
        lambda: min(part.last_step() for part in parts),
    )


def discounted(law: Steps, power: float, sources: Callable[[Array], Real], rows: int, k: Array) -> Real:
    """ln of the sum over j >= k of source(j) (k/j)^power S(j)/S(k). Each k only sums as far as the next one."""

    def solve(k: Array) -> Array:
        def damping(which: Real, m: Array) -> Array:
            return -law.passed(k[which], m) - (power * np.log1p(m / k[which]) if power else 0)

        def summand(which: Real, m: Array) -> tuple[Array, Array]:
            return damping(which, m), np.asarray(sources(k[which] + m)).reshape(rows, -1)

        gaps = np.diff(k, append=np.inf)
        links = damping(np.arange(len(k) - 1), gaps[:-1]) if len(k) > 1 else np.empty(0)
        return from_the_right(log_sums(summand, rows, k, gaps), np.append(links, -np.inf))

    return on_distinct(solve, k)


def step_expectation(law: Steps, log_weight: LogWeight) -> float:
    """E w(T), for w >= 0."""
    if law.own_expectation:
        return law.own_expectation(log_weight)
    before = np.array([law.first - 1.0])
    total = discounted(law, 0, lambda j: log_cdf_of(law.logs(j + 1)[1]) + log_weight(j + 1), 1, before)
    return float(np.exp(total).item())


def mean_weight(log_weight: LogWeight, xi: float, lives: Array) -> Array:
    """ln E w(ceil(U^xi j)), for sorted and distinct lives j. Each sums back as far as the one before it."""
    j = np.union1d(lives[lives > 0], 2.0 ** np.arange(math.log2(max(lives[-1], 2))))[::-1]  # so that no gap is long
    gaps = j - np.append(j[1:], 0)

    def damping(which: Real, m: Array) -> Real:
        return np.log1p(-m / j[which]) / xi  # ln u(j - m)/u(j)

    def summand(which: Real, m: Array) -> tuple[Array, Array]:
        i = j[which] - m
        return damping(which, m), (log_weight(i) + np.log(-np.expm1(np.log1p(-1 / i) / xi)))[None]

    sums = from_the_right(log_sums(summand, 1, j, gaps), damping(slice(None), gaps))[0]
    return np.where(lives > 0, sums[::-1][np.searchsorted(j[::-1], lives)], log_weight(lives))


def summed_by_parts(parent: Steps, xi: float) -> Steps:
    """u(j) = j^(1/xi). Of the parent's survivors at k, a share Q is moved to k or earlier, and R = 1 - Q stays."""
    if xi < 1e-300:
        return parent

    def sources(j: Array) -> Real:
        shrink = -np.log1p(1 / j) / xi  # ln u(j)/u(j + 1)
        return log_cdf_of(parent.logs(j + 1)[1]) + shrink, np.log(-np.expm1(shrink))

    ratios = functools.partial(discounted, parent, 1 / xi, sources, 2)

    def moved_logs(k: Array) -> Logs:
        (log_cumhazard, log_step), (log_q, log_r) = parent.logs(k), ratios(k)
        cumhazard, share = np.exp(log_cumhazard), np.log(-np.expm1(np.log1p(-1 / k) / xi))
        found = log_cumhazard_of(np.logaddexp(log_cdf_of(log_cumhazard), log_q - cumhazard), log_r - cumhazard)
        odds = share + np.logaddexp(np.exp(log_step) + log_cdf_of(log_step), log_q) - log_r  # pmf(k)/sf(k)
        step = np.where(odds < -40, odds, np.where(log_step > 700, log_step, np.log(np.logaddexp(0, odds))))
        return np.where(log_cumhazard > 700, log_cumhazard, found), np.where(log_cumhazard == np.inf, np.inf, step)

    def logs(k: Array) -> Logs:
        """No mass moves to 0, or from it."""
        moved = moved_logs(np.maximum(k, 1))
        return tuple(np.where(k < 1, parent.logs(np.zeros(1)), moved)) if (k < 1).any() else moved

    def passed(k: Array, m: Array) -> Array:
        both = np.concatenate([k, k + m])
        before, after = np.where(both > 0, ratios(np.maximum(both, 1))[1], 0).reshape(2, -1)
        result: Array = parent.passed(k, m) + before - after
        return result

    def expectation(log_weight: LogWeight) -> float:
        """Over the parent's lives first, so that the inner sums have no term of the law."""
        return step_expectation(parent, functools.partial(on_distinct, functools.partial(mean_weight, log_weight, xi)))

    return Steps(logs, passed, parent.last_step, first=parent.first, own_expectation=expectation)


def discrete_power(parent: Law, xi: Real) -> Law:
    """It has no formulas of its own. A search may sum those of the continuous law whose ceiling is the parent."""
    return Law(lambda: summed_by_parts(parent.frozen(), xi), parent=parent.parent)


def rounded_up(law: Law) -> Law:
    """The ceiling of a continuous life. Its density is the probability of each whole t."""

    def log_tails(t: Real) -> tuple[Real, Real]:
        whole = select(value_of(t) < 1, 1.0, t - value_of(t) % 1)
        log_cdf, log_sf = from_smaller_tail(*law.log_tails(np.log(whole) if law.of_log_time else whole))
        return select(value_of(t) < 1, -np.inf, log_cdf), select(value_of(t) < 1, 0.0, log_sf)

    def log_density(t: Real) -> Real:
        (cdf_before, sf_before), (log_cdf, log_sf) = log_tails(t - 1), log_tails(t)
        step = select(
            value_of(log_cdf) < LOG_HALF, log_difference(log_cdf, cdf_before), log_difference(sf_before, log_sf)
        )
        return select(value_of(t) % 1 == 0, select(value_of(t) == 1, log_cdf, step), -np.inf)

    return Law(
        lambda: discretized(law.frozen()),
        log_density,
        log_tails,
        of_log_time=False,
        has_unit_total=law.has_unit_total,
        parent=law,
    )
