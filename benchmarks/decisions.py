"""Measure forecasts, predictions, modes and the test of groups, by simulation: python benchmarks/decisions.py

It prints the tables of docs/decisions.md, and exits 1 if a target is missed.
"""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from timing import print_table  # isort: split

import numpy as np
from batches import fit_all, load
from scenarios import FLAWED, FLAWLESS, STRESS_TESTS, WATCHES, Truth
from scipy import optimize, stats

import numeric
from numeric.errors import NoAnswerError
from numeric.inference.adequacy import SIGNIFICANCE
from numeric.inference.groups import compare_fits
from numeric.lifedata.data import LifeData

FAILED_SHARE = 0.1  # of a fleet so far, on average
YOUNGEST = 0.2  # ages in a staggered fleet are uniform from this share of the oldest
HORIZON = 0.5  # times the oldest age, so that much of each forecast lies beyond the ages seen
FUTURES = 200  # of each fleet; averaging over them leaves little but the noise in the estimates
LEAST_COVERAGE = 92.0
LEAST_HELD = 90.0  # by a confidence interval
MOST_FALSE_ALARMS = 8.0
WEAK_LIFE = 0.5  # of the first lot, as a share of the others', where the power is measured

TRUTHS = FLAWLESS | FLAWED | {"Weibull, shape 0.7": Truth(stats.weibull_min(0.7))}
FLEETS = [  # the model, the true law, whether the ages are staggered, and the number of units
    ("weibull", "Weibull, shape 3", True, 40),
    ("weibull", "Weibull, shape 3", False, 100),
    ("weibull", "Weibull, shape 3", True, 100),
    ("weibull", "Weibull, shape 3", True, 1000),
    ("weibull", "Weibull, shape 0.7", True, 100),
    ("lognormal", "lognormal, sigma 0.6", True, 100),
    ("lambda-weibull", "λ-Weibull, shape 2.5, xi 1.4", True, 100),
]
PREDICTIONS = [(1, 10), (10, 10), (5, 10), (1, 100)]  # the rank, among so many new units
TESTS = {  # each has at least 15 failures, on average
    "15, complete": lambda truth, rng: WATCHES["complete"](truth, 15, rng),
    "22, censored": lambda truth, rng: WATCHES["censored"](truth, 22, rng),
    "50, stopped": lambda truth, rng: WATCHES["stopped"](truth, 50, rng, outliving=0.7),
    "30, complete": lambda truth, rng: WATCHES["complete"](truth, 30, rng),
}
LEADER = "the leader"  # of the default model's verdict, as `derive fit` tells it
PREDICTED = [  # the model, the true law, and the test
    *(("weibull", "Weibull, shape 3", test) for test in TESTS),
    ("lognormal", "lognormal, sigma 0.6", "22, censored"),
    ("lambda-weibull", "λ-Weibull, shape 2.5, xi 1.4", "15, complete"),
    ("lambda-weibull", "λ-Weibull, shape 2.5, xi 1.4", "22, censored"),
    (LEADER, "λ-Weibull, shape 2.5, xi 1.4", "22, censored"),
]
MODES = stats.weibull_min(3, scale=1000), stats.weibull_min(1, scale=2500), stats.weibull_min(2, scale=1800)
MODES_END = 1100  # the length of that test
LOTS = [  # the model, the true law, how it is watched, how many lots, and the units in each
    ("weibull", "Weibull, shape 3", "censored", 2, 50),
    ("weibull", "Weibull, shape 3", "censored", 3, 10),
    ("weibull", "Weibull, shape 3", "censored", 10, 5),
    ("weibull", "Weibull, shape 3", "complete", 10, 5),
    ("weibull", "Weibull, shape 3", "3 stresses", 4, 6),
    ("lambda-weibull", "Weibull, shape 3", "complete", 3, 10),
    ("lambda-weibull", "Weibull, shape 3", "3 stresses", 2, 30),
    ("lambda-weibull", "λ-Weibull, shape 2.5, xi 1.4", "censored", 2, 50),
    ("lambda-weibull", "λ-Weibull, shape 2.5, xi 1.4", "censored", 5, 20),
    ("lambda-weibull", "λ-Weibull, shape 2.5, xi 1.4", "complete", 4, 100),
]


@cache
def pool(law: str) -> np.ndarray:
    """So many lives, in order, that they stand for the law."""
    return np.sort(TRUTHS[law].lives(1_000_000, np.random.default_rng(0)))


def failed_by(law: str, ages: np.ndarray) -> np.ndarray:
    return np.searchsorted(pool(law), ages) / pool(law).size


def coverage(model: str, law: str, staggered: bool, units: int, rng: np.random.Generator) -> float:
    """The share of one fleet's futures that its 95% prediction interval holds. With no estimate it is 0."""
    spread = np.linspace(YOUNGEST if staggered else 1, 1, units)
    oldest = optimize.brentq(lambda age: failed_by(law, age * spread).mean() - FAILED_SHARE, 0, pool(law)[-1])
    ages, lives, horizon = oldest * spread, TRUTHS[law].lives(units, rng), HORIZON * oldest
    try:
        fit = numeric.fit(load(model), LifeData.from_times(np.minimum(lives, ages), lives <= ages))
        low, high = numeric.forecast(fit, horizon).interval
    except NoAnswerError:
        return 0.0
    running = ages[lives > ages]
    chances = 1 - (1 - failed_by(law, running + horizon)) / (1 - failed_by(law, running))
    counts = (rng.random((FUTURES, running.size)) < chances).sum(axis=1)
    return float(np.mean((low <= counts) & (counts <= high)))


def forecast_rows(samples: int) -> Iterator[list[str]]:
    for model, law, staggered, units in FLEETS:
        rng = np.random.default_rng(1)
        percents = 100 * np.array([coverage(model, law, staggered, units, rng) for _ in range(samples)])
        yield [
            law,
            "staggered" if staggered else "all the same",
            f"{FAILED_SHARE * units:.0f}",
            judged_coverage(percents),
        ]


def chances_held(model: str, law: str, data: LifeData, asked: list[tuple[int, int]]) -> np.ndarray:
    """The exact chance that each prediction's limits hold. Limits that are not given hold nothing."""
    fit = numeric.fit(load("lambda-weibull" if model == LEADER else model), data)
    subject = numeric.summarise(fit, flaws=numeric.judge_flaws(fit, load)).leading if model == LEADER else fit
    limits = np.nan_to_num([numeric.predict(subject, *each).interval for each in asked], posinf=np.inf)
    ranks, units = np.transpose(asked)
    by_low, by_high = stats.binom.sf(ranks - 1, units, np.clip(TRUTHS[law].cdf(limits.T), 0, 1))
    return np.asarray(by_high - by_low)


def prediction_row(samples: int, scenario: tuple[str, str, str]) -> list[str]:
    (model, law, test), rng = scenario, np.random.default_rng(1)
    samples //= 5 if model == LEADER else 2  # each chance is exact, so fewer serve
    asked = PREDICTIONS[:2] if law in FLAWED else PREDICTIONS  # a descendant's limits take several times as long
    percents = 100 * np.array([chances_held(model, law, TESTS[test](TRUTHS[law], rng), asked) for _ in range(samples)])
    blanks = [""] * (len(PREDICTIONS) - len(asked))
    return [law, model if model == LEADER else f"`{model}`", test, *map(judged_coverage, percents.T), *blanks]


def judged_coverage(percents: np.ndarray) -> str:
    return f"{percents.mean():.1f} ± {stats.sem(percents):.1f}{' MISSED' * int(percents.mean() < LEAST_COVERAGE)}"


def percent_differing(model: str, lots: list[LifeData], labels: np.ndarray) -> float:
    """Of these samples. As in `fit_groups`, a lot with no fit stays out of the test."""
    names = np.unique(labels)
    apart = iter(fit_all(model, [data.subset(labels == name) for data in lots for name in names]))
    fits = [{name: fit for name in names if (fit := next(apart))} for _ in lots]
    pooled = fit_all(model, [data.subset(np.isin(labels, list(own))) for data, own in zip(lots, fits, strict=True)])
    tests = [compare_fits(whole, own) if whole else None for whole, own in zip(pooled, fits, strict=True)]
    return 100 * float(np.mean([test is not None and test.p_value < SIGNIFICANCE for test in tests]))


def group_rows(samples: int) -> Iterator[list[str]]:
    for model, law, watch, lots, units in LOTS:
        rng, labels = np.random.default_rng(1), np.repeat(np.arange(lots), units)
        alike = [(WATCHES | STRESS_TESTS)[watch](TRUTHS[law], labels.size, rng) for _ in range(samples)]
        factor = np.where(labels == 0, WEAK_LIFE, 1)
        unlike = [replace(data, lower=data.lower * factor, upper=data.upper * factor) for data in alike]
        size, power = percent_differing(model, alike, labels), percent_differing(model, unlike, labels)
        missed = " MISSED" if size > MOST_FALSE_ALARMS else ""
        yield [law, f"`{model}`", f"{lots} of {units}, {watch}", f"{size:.1f}{missed}", f"{power:.1f}"]


def modes_hold(units: int, rng: np.random.Generator) -> list[bool]:
    """Whether the intervals hold the first mode's share, the mean life without it, and the mean and B10 lives."""
    lives = np.array([*(law.rvs(units, random_state=rng) for law in MODES), np.full(units, MODES_END)])
    causes = lives.argmin(axis=0)
    fit = numeric.fit(load("weibull"), LifeData.from_times(lives.min(axis=0), causes < len(MODES)))
    modes = numeric.fit_modes(fit, causes)
    if modes.unit is None or "0" not in modes.parts:
        return []
    found = modes.estimated_shares["0"], modes.estimated_mean_without["0"], *modes.estimated_life.values()
    return [each.interval[0] <= truth <= each.interval[1] for each, truth in zip(found, modes_truth(), strict=True)]


@cache
def modes_truth() -> list[float]:
    rng = np.random.default_rng(0)
    lives = np.array([law.rvs(1_000_000, random_state=rng) for law in MODES])
    first = lives.min(axis=0)
    return [np.mean(lives[0] == first), lives[1:].min(axis=0).mean(), first.mean(), np.quantile(first, 0.1)]


def mode_rows(samples: int) -> Iterator[list[str]]:
    for units in (30, 150):
        rng = np.random.default_rng(1)
        held = [found for _ in range(samples) if (found := modes_hold(units, rng))]
        percents = 100 * np.mean(held, axis=0)
        yield [str(units), *(f"{each:.1f}{' MISSED' * int(each < LEAST_HELD)}" for each in percents)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--only", choices=["groups", "modes", "forecasts", "predictions"], help="the one table to print"
    )
    parser.add_argument("--samples", type=int, default=200, help="in each row, and fewer for predictions")
    options = parser.parse_args()
    met = True
    if options.only in (None, "groups"):
        header = ["True law", "Model", "Lots, of so many units", "Like lots", "One with half the life"]
        met &= print_table(header, group_rows(options.samples))
    if options.only in (None, "modes"):
        met &= print_table(["Units", "Share", "Mean without", "Mean life", "B10 life"], mode_rows(options.samples))
    if options.only in (None, "forecasts"):
        met &= print_table(["True law", "Ages", "Failures so far", "Coverage"], forecast_rows(options.samples))
    if options.only in (None, "predictions"):
        header = ["True law", "Model", "Units", *(f"{rank} of {units}" for rank, units in PREDICTIONS)]
        met &= print_table(header, (prediction_row(options.samples, each) for each in PREDICTED))
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
