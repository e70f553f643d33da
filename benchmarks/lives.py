"""How often an interval holds a reliability beyond a stopped test: python benchmarks/lives.py [SAMPLES]

Each sample is fitted by the default model, and judged for flaws. It exits 1 if a target is missed.
"""

import sys
from collections.abc import Iterator

from timing import print_table

# isort: split
import numpy as np
from scenarios import FLAWED, FLAWLESS, Truth

import derive
import numeric
from numeric.inference.estimates import Estimate

TARGET = 90  # percent
BEYOND = 1.5  # times the length of the test
DESIGNS = [  # the true law, the units, and the share of them that the test is long enough to fail
    ("Weibull, shape 3", 100, 0.3),
    ("lognormal, sigma 0.6", 100, 0.3),
    ("λ-Weibull, shape 2.5, xi 1.4", 100, 0.5),
]


def holds(estimate: Estimate, truth: float) -> bool:
    """A figure with no interval is a miss."""
    return estimate.interval[0] <= truth <= estimate.interval[1]


def row(law: str, truth: Truth, units: int, share: float, samples: int) -> list[str]:
    length = truth.age(share)
    many = truth.lives(2_000_000, np.random.default_rng(1))
    time = BEYOND * length
    reliability = float(np.mean(many > time))
    hits, widths = [], []
    for seed in range(samples):
        lives = truth.lives(units, np.random.default_rng([units, seed]))
        data = numeric.LifeData.from_times(np.minimum(lives, length), lives <= length)
        fit = numeric.fit(derive.load("lambda-weibull"), data)
        asked = numeric.summarise(fit, times=[time], flaws=numeric.judge_flaws(fit, derive.load))
        leading = asked.leading.reliability[time]
        hits.append([holds(leading, reliability), holds(asked.reliability[time], reliability)])
        widths.append(np.ptp(leading.interval))
    percents = [f"{each:.1f}{'' if each >= TARGET else ' MISSED'}" for each in 100 * np.mean(hits, axis=0)]
    return [law, f"{units}, {share:.0%}", f"{reliability:.2f}", *percents, f"{np.median(widths):.2f}"]


def rows(samples: int) -> Iterator[list[str]]:
    for law, units, share in DESIGNS:
        yield row(law, (FLAWLESS | FLAWED)[law], units, share, samples)


if __name__ == "__main__":
    header = ["True law", "Units, failing", "Reliability", "Leading model", "λ-Weibull", "Median width"]
    sys.exit(not print_table(header, rows(int(sys.argv[1]) if sys.argv[1:] else 200)))
