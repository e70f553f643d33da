"""Measure the coverage of each interval for xi, and the size of each test of xi = 0: python benchmarks/coverage.py

Samples are complete, from lambda-weibull. Its log is a location-scale family whose form depends only on xi·shape,
so each row stands for every law with that product.
"""

import argparse
import math
from functools import partial

import numpy as np

import derive
import numeric
from numeric.inference.intervals import gain_test, hessian_interval
from numeric.inference.parallel import run_all

SIZES = 36, 60, 200
LAWS = {"shape": 2.5, "xi": 1.4}, {"shape": 1.0, "xi": 0.0}


def trial(law: dict[str, float], size: int, bootstrapped: int, resamples: int, number: int) -> dict[str, bool]:
    """For one sample: whether each interval holds the true xi, or whether each test rejects a true xi = 0."""
    module = derive.load("lambda-weibull")
    fit = numeric.fit(module, module.rvs(size, rng=np.random.default_rng([size, number]), **law))
    outcome = {"boundary": fit.status == "boundary", "limit": fit.status == "limit"}
    resample = partial(numeric.bootstrap, fit, resamples, seed=number, jobs=1)
    if law["xi"] == 0:
        test = gain_test(fit)
        outcome["likelihood ratio"] = test is not None and test.p_value <= 0.05
        if 2 * number < bootstrapped:
            outcome["bootstrap"] = (resample(kinds=["null"]).p_value or 1) <= 0.05
        return outcome
    intervals = {"profile": numeric.profile_interval(fit), "log-normal": hessian_interval(fit, "xi")}
    if number < bootstrapped:
        intervals["bootstrap"] = resample(kinds=["parametric", "nonparametric"]).interval()
    return outcome | {name: low <= law["xi"] <= high for name, (low, high) in intervals.items()}  # none is a miss


def share(outcomes: list[dict[str, bool]], key: str) -> str:
    hits = [outcome[key] for outcome in outcomes if key in outcome]
    p = sum(hits) / len(hits)
    return f"{key} {100 * p:.1f} ± {100 * math.sqrt(p * (1 - p) / len(hits)):.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=200, help="for each interval; four times as many for a test")
    parser.add_argument("--bootstrapped", type=int, default=40, help="of those; half as many for a test")
    parser.add_argument("--resamples", type=int, default=39, help="of each kind, in each bootstrap")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    derive.load("lambda-weibull")  # once, before the workers each want it
    print("Percent of samples, ± one standard error: 95% intervals that cover, or 5% tests that reject where xi is 0")
    for law in LAWS:
        for size in SIZES:
            task = partial(trial, law, size, options.bootstrapped, options.resamples)
            outcomes = run_all(task, range(options.samples * (1 if law["xi"] else 4)), jobs=options.jobs)
            shares = "; ".join(share(outcomes, key) for key in outcomes[0])
            print(f"shape {law['shape']}, xi {law['xi']}, n {size}: {shares}", flush=True)


if __name__ == "__main__":
    main()
