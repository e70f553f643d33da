"""A discrete law from the formula for its probabilities. Each tail is a sum from its own end."""

from __future__ import annotations

import functools
import math

import numpy as np

from numeric.kernels.audit import tracked
from numeric.kernels.errors import NoDistributionError
from numeric.kernels.frozen import Logs
from numeric.kernels.log_numbers import LogNumber
from numeric.kernels.logs import EPSILON, LOG_HALF, NEGLIGIBLE, Array, Real, log_cumhazard_of
from numeric.kernels.parents import Formula, evaluated
from numeric.kernels.steps import Steps, on_distinct, passing
from numeric.kernels.sums import NO_PLACES, from_the_right, log_sums

PMF_GRID = np.floor(2.0 ** np.arange(0, 990, 0.25)) - 1  # distances from the first life, at which to look for mass
# On (0, 1), and exact over a stretch of up to SHORT_SHARE of k.
SLOPE_NODES, SLOPE_WEIGHTS = np.add(np.polynomial.legendre.leggauss(6), [[1], [0]]) / 2
SHORT_SHARE = 0.1
TABULATED = 4096  # steps: past the blocks that an endless sum always takes, yet a millisecond or two of work
LOG_FAR = -200.0  # under this, a difference of two logarithms of probabilities has lost digits that matter
MOST_CLOSED_ROUNDINGS = 5e4  # in a closed survival function: a tenth of the error that a module may have
LOG_NOTHING = -800.0  # stands for a probability of 0, where others are measured against it
TOTAL_ROUNDING, TOTAL_WRONG = 1e-9, 1e-6  # by how much a total may miss 1; and beyond which rounding is not the cause
FAR_STEPS = np.log([1e100, 1e200])  # at which a hazard that has a limit has reached it


class Probabilities:
    """`formula` gives P(T = k) at the whole numbers from `low` to `high`. It may be narrow at the `places`.

    `survival` gives P(T > k), if that has a closed form.
    """

    def __init__(self, formula: Formula, low: float, high: float, places: Array, survival: Formula | None) -> None:
        self.formula, self.low, self.high, self.places, self.survival = formula, low, high, places, survival
        grid = np.union1d(np.minimum(low + PMF_GRID, high), places)
        masses = np.nan_to_num(self.log_pmf(grid) + np.log1p(grid), nan=-np.inf, neginf=-np.inf)
        last = max([int(masses.argmax()), *np.flatnonzero(masses > NEGLIGIBLE).tolist()])
        self.peak = grid[masses.argmax()]
        self.reach = grid[min(last + 1, len(grid) - 1)]  # beyond it, the cdf does not change

    def log_pmf(self, k: Array) -> Real:
        value = self.formula(LogNumber(np.log(k)))
        within = (k >= self.low) & (k <= self.high)
        if np.any(within & (value.sign < 0) & (value.log > NEGLIGIBLE)):
            raise NoDistributionError("its pmf is negative")
        return np.where(within, value.log, -np.inf)

    def log_ratio(self, k: Array, m: Array) -> Real:
        """ln p(k + m)/p(k). Far out the subtraction cancels, and the slope of ln p is integrated instead."""
        start, end = self.log_pmf(k), self.log_pmf(k + m)
        result = end - np.where(start == -np.inf, LOG_NOTHING, start)
        close = (start < LOG_FAR) & (m < SHORT_SHARE * k) & np.isfinite(start + end)
        if close.any():
            k, m, by_subtraction = k[close], m[close], result[close]
            nodes = k[:, None] + m[:, None] * SLOPE_NODES
            by_slope = m * ((evaluated(self.formula, np.log(nodes))[1].value() / nodes) @ SLOPE_WEIGHTS)
            rounding = 16 * EPSILON * (np.abs(start[close]) + k) * np.log(k)
            result[close] = np.where(np.abs(by_slope - by_subtraction) < rounding, by_slope, by_subtraction)
        return result

    def log_tail_ratio(self, k: Array) -> Array:
        """ln P(T >= k)/p(k), for sorted and distinct k within the support. Each only sums as far as the next."""

        def summand(which: Real, m: Array) -> tuple[Array, Array]:
            ratio = self.log_ratio(k[which], m)
            return np.minimum(ratio, 0), np.maximum(ratio, 0)[None]

        gaps = np.diff(k, append=self.high + 1)
        links = self.log_ratio(k[:-1], gaps[:-1])
        links = np.where(self.log_pmf(k[1:]) == -np.inf, LOG_NOTHING - self.log_base(k[:-1]), links)
        result: Array = from_the_right(log_sums(summand, 1, k, gaps, self.places), np.append(links, -np.inf))[0]
        return result

    def log_base(self, k: Array) -> Real:
        """ln of what a tail from k is measured against."""
        return np.nan_to_num(self.log_pmf(k), nan=np.nan, neginf=LOG_NOTHING)

    def log_cdf(self, k: Array) -> Array:
        """For sorted and distinct k, from `low` to the reach."""
        starts = np.append(self.low, k[:-1] + 1)

        def summand(which: Real, m: Array) -> tuple[Array, Array]:
            return np.zeros(len(which)), self.log_pmf(starts[which] + m)[None]

        return np.logaddexp.accumulate(log_sums(summand, 1, starts, k + 1 - starts, self.places)[0])

    def tails(self, k: Array) -> tuple[Real, Real, Real]:
        """ln of the cdf, of the survival function, and of that over p(k + 1), at any whole k from -1 on."""
        found = self.first_tails[:, np.minimum(k + 1, TABULATED).astype(np.intp)]
        later = k >= TABULATED
        if self.survival and later.any():
            found[:, later] = self.closed_tails(self.survival, k[later])
            later &= np.isnan(found).any(axis=0)
        if later.any():
            found[:, later] = self.summed_tails(k[later])
        return found[0], found[1], found[2]

    def closed_tails(self, survival: Formula, k: Array) -> Real:
        """They spare a descendant a sum within each term of its own. They are nan where they would lose digits."""
        tail = survival(tracked(np.log(k)).plain())
        is_sound = (tail.sign > 0) & (tail.log < LOG_HALF) & (tail.error < MOST_CLOSED_ROUNDINGS)
        log_sf = np.where(is_sound, tail.log, np.nan)
        return np.log1p(-np.exp(log_sf)), log_sf, log_sf - self.log_pmf(k + 1)

    @functools.cached_property
    def first_tails(self) -> Array:
        """A descendant's sums ask for these again and again."""
        return np.array(self.summed_tails(np.arange(-1.0, TABULATED)))

    def summed_tails(self, k: Array) -> tuple[Real, Real, Real]:
        following = np.clip(k + 1, self.low, self.high)
        ratio = np.where(k < self.high, on_distinct(self.log_tail_ratio, following), -np.inf)
        log_cdf = np.where(k < self.low, -np.inf, on_distinct(self.log_cdf, np.clip(k, self.low, self.reach)))
        return log_cdf, self.log_base(following) + ratio, ratio

    def rounding(self) -> float:
        """A bound on the relative error of the formula, near its peak."""
        error = self.formula(tracked(np.log([max(self.peak, 1)]))).error
        return 0.0 if error is None else EPSILON * float(np.max(error))

    def check_total(self) -> None:
        log_cdf, log_sf, _ = self.tails(np.array([self.reach]))
        log_total = np.logaddexp(log_cdf, log_sf).item()
        if abs(log_total) > TOTAL_WRONG and not abs(log_total) < self.rounding():
            raise NoDistributionError(f"its probabilities add up to {np.exp(log_total):.6g}")
        if not abs(log_total) < TOTAL_ROUNDING:
            raise ArithmeticError("its probabilities cannot be added up accurately")

    def logs(self, k: Array) -> Logs:
        log_cdf, log_sf, ratio = self.tails(k)
        if np.any(np.abs(np.logaddexp(log_cdf, log_sf)) > 2 * TOTAL_ROUNDING):
            raise ArithmeticError("its probabilities cannot be added up accurately")
        log_pmf = self.log_pmf(k)
        log_odds = -self.log_ratio(k, np.ones(len(k))) - ratio  # p(k)/S(k)
        log_odds = np.where(np.isfinite(log_odds + log_pmf), log_odds, log_pmf - log_sf)
        log_step = np.where(log_odds < NEGLIGIBLE, log_odds, np.log(np.logaddexp(0, log_odds)))
        return log_cumhazard_of(log_cdf, log_sf), np.where(k < self.high, log_step, np.inf)

    def log_rise(self, k: Array, m: Array) -> Array:
        """ln(H(k + m) - H(k))."""
        before, after = self.tails(np.concatenate([k, k + m]))[2].reshape(2, -1)
        result: Array = np.log(np.where(k + m < self.high, before - after - self.log_ratio(k + 1, m), np.inf))
        return result

    def last_step(self) -> float:
        if self.high < math.inf:
            return math.inf
        earlier, later = evaluated(self.formula, FAR_STEPS)[1].log - FAR_STEPS
        return float(later) if abs(later - earlier) < TOTAL_ROUNDING else math.copysign(math.inf, later - earlier)


def from_pmf(
    formula: Formula, low: float, high: float, places: Array = NO_PLACES, survival: Formula | None = None
) -> Steps:
    law = Probabilities(formula, float(low), float(high), places, survival)
    law.check_total()
    return Steps(law.logs, passing(lambda k: law.logs(k)[0], law.log_rise), law.last_step, first=min(low, 1))
