"""Measure forecasts and the test of groups, by simulation: python benchmarks/decisions.py

It prints the tables of docs/decisions.md, and exits 1 if a prediction interval covers too little.
"""

import argparse
import sys
from collections.abc import Iterator
from functools import cache

from timing import print_table  # isort: split

import numpy as np
from scenarios import FLAWED, FLAWLESS, Truth, censored
from scipy import optimize, stats

import derive
import numeric
from numeric.errors import NoAnswerError
from numeric.inference.adequacy import SIGNIFICANCE
from numeric.lifedata.data import LifeData

FAILED_SHARE = 0.1  # of a fleet so far, on average
YOUNGEST = 0.2  # ages in a staggered fleet are uniform from this share of the oldest
HORIZON = 0.5  # times the oldest age, so that much of each forecast lies beyond the ages seen
FUTURES = 200  # of each fleet; averaging over them leaves little but the noise in the estimates
LEAST_COVERAGE = 92.0

TRUTHS = FLAWLESS | FLAWED | {"Weibull, shape 0.7": Truth(stats.weibull_min(0.7).rvs)}
FLEETS = [  # the model, the true law, whether the ages are staggered, and the number of units
    ("weibull", "Weibull, shape 3", False, 100),
    ("weibull", "Weibull, shape 3", True, 100),
    ("weibull", "Weibull, shape 3", True, 1000),
    ("weibull", "Weibull, shape 0.7", True, 100),
    ("lognormal", "lognormal, sigma 0.6", True, 100),
    ("lambda-weibull", "λ-Weibull, shape 2.5, xi 1.4", True, 100),
]
LOTS = [  # the model, the true law, how many lots, and the units in each
    ("weibull", "Weibull, shape 3", 2, 50),
    ("weibull", "Weibull, shape 3", 3, 10),
    ("weibull", "Weibull, shape 3", 10, 5),
    ("lambda-weibull", "λ-Weibull, shape 2.5, xi 1.4", 2, 50),
    ("lambda-weibull", "λ-Weibull, shape 2.5, xi 1.4", 5, 20),
]

load = cache(derive.load)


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
        figure = f"{percents.mean():.1f} ± {stats.sem(percents):.1f}"
        if percents.mean() < LEAST_COVERAGE:
            figure += " MISSED"
        yield [law, "staggered" if staggered else "all the same", f"{FAILED_SHARE * units:.0f}", figure]


def group_rows(samples: int) -> Iterator[list[str]]:
    for model, law, lots, units in LOTS:
        rng, labels, p_values = np.random.default_rng(1), np.repeat(np.arange(lots), units), []
        for _ in range(samples):
            fit = numeric.fit(load(model), censored(TRUTHS[law], labels.size, rng))
            test = numeric.fit_groups(fit, labels).test
            p_values.append((test.p_value, test.corrected_p_value) if test else (1, 1))
        plain, corrected = 100 * np.mean(np.array(p_values) < SIGNIFICANCE, axis=0)
        yield [law, f"{lots} of {units}", f"{plain:.1f}", f"{corrected:.1f}"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=200, help="in each row")
    samples = parser.parse_args().samples
    print_table(["True law", "Like lots, of so many units", "`p_value`", "`corrected_p_value`"], group_rows(samples))
    met = print_table(["True law", "Ages", "Failures so far", "Coverage"], forecast_rows(samples))
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
