"""Irregular inspections for simulated units.

A real unit shows only two of its visits: those on each side of its failure. The rest of its timetable is filled in, one
visit at a time, with the gaps that other units show at about the same age. A gap is seen only if a failure falls in it,
so long ones are seen too often, and each is weighted by the inverse of that chance.
"""

from dataclasses import dataclass

import numpy as np

from numeric.lifedata.data import Floats, LifeData

_MOST_PACES = 4  # with no more distinct gaps than this, each unit is taken to be inspected at a steady pace
_MOST_VISITS = 100  # are drawn one by one. A life further off is reached at the pace of the last gap.
_GAP_DIGITS = 9  # gaps that agree to this share of the oldest age are the same but for rounding
_WEIGHTS = 1e-3, 1e3  # bounds, so that no one very short or very long gap stands for all its neighbours


def are_irregular(units: LifeData) -> bool:
    """Whether every failure was found at a visit, and the visits follow neither a timetable nor a few steady paces."""
    found = ~units.running
    between = found & (units.lower > units.entry)
    if units.exact.any() or share_a_timetable(units):
        return False
    gaps = (units.upper - units.lower)[between] / units.times.max()
    return np.unique(gaps.round(_GAP_DIGITS)).size > _MOST_PACES


def timetable(units: LifeData) -> Floats:
    """Every age at which a failure was found, or its unit was last seen running."""
    found = ~units.exact & ~units.running
    between = found & (units.lower > units.entry)
    return np.unique(np.concatenate([[0.0], units.lower[between], units.upper[found]]))


def share_a_timetable(units: LifeData) -> bool:
    """Whether no unit's visit falls inside another's interval."""
    found, ages = ~units.exact & ~units.running, timetable(units)
    inside = np.searchsorted(ages, units.upper[found]) - np.searchsorted(ages, units.lower[found], side="right")
    return not inside.any()


def irregular_intervals(
    units: LifeData, hazard_within: Floats, lives: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The visits on each side of each new life. `hazard_within` is the cumulative hazard over each real interval."""
    gap = units.upper - units.lower
    has_start, has_end = units.lower > units.entry, ~units.running
    with np.errstate(divide="ignore", over="ignore"):
        # After a unit's last visit the gap is infinite, and so it is before its first.
        onwards = _Gaps.of(units.lower[has_start], gap[has_start], -1 / np.expm1(-hazard_within[has_start]))
        backwards = _Gaps.of(
            -units.upper[has_end], np.where(has_start, gap, np.inf)[has_end], 1 / np.expm1(hazard_within[has_end])
        )

    lower, upper = units.lower.copy(), units.upper.copy()
    later, sooner = lives > upper, lives <= lower
    lower[later], upper[later] = onwards.walk(upper[later], lives[later], rng)
    # Backwards is onwards with time negated. A life that ends at a visit still belongs to the gap before it.
    near, far = backwards.walk(-lower[sooner], np.nextafter(-lives[sooner], np.inf), rng)
    lower[sooner], upper[sooner] = -far, -near
    return np.maximum(lower, units.entry), upper


@dataclass(frozen=True)
class _Gaps:
    """The gap that followed each of some visits, in order of age, and the running total of their weights."""

    ages: Floats
    gaps: Floats
    totals: Floats

    @staticmethod
    def of(ages: Floats, gaps: Floats, weights: Floats) -> "_Gaps":
        order = np.argsort(ages)
        weights = np.clip(np.nan_to_num(weights[order], nan=1.0), *_WEIGHTS)
        return _Gaps(ages[order], gaps[order], np.append(0.0, np.cumsum(weights)))

    def walk(self, start: Floats, goal: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Go from visit to visit. Give the last one before each goal, and the next."""
        visit, gap = start.copy(), self._draw(start, rng)
        for _ in range(_MOST_VISITS):
            short = visit + gap < goal
            if not short.any():
                break
            visit[short] += gap[short]
            gap[short] = self._draw(visit[short], rng)
        gap[np.isinf(goal)] = np.inf  # a unit that never fails is left running
        short = visit + gap < goal
        visit[short] += (np.ceil((goal - visit)[short] / gap[short]) - 1) * gap[short]
        return visit, visit + gap

    def _draw(self, ages: Floats, rng: np.random.Generator) -> Floats:
        """The gap after one of the visits nearest to each age."""
        neighbours = round(self.ages.size**0.5)  # on each side: they grow in number, and close in, with the data
        first = np.maximum(np.searchsorted(self.ages, ages) - neighbours, 0)
        past = np.minimum(np.searchsorted(self.ages, ages, side="right") + neighbours, self.ages.size)
        drawn = rng.uniform(self.totals[first], self.totals[past])
        return np.asarray(self.gaps[np.searchsorted(self.totals[1:-1], drawn)])
