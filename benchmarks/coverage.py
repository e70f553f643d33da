"""Measure how often each conclusion from data is right, by simulation: python benchmarks/coverage.py

It prints the tables of docs/flaws.md and docs/fitting.md, and exits 1 if a target is missed. Each sample has a seed of
its own, so a run with --save can be stopped and taken up again. Lives are drawn by SciPy, and the study "power" checks
`numeric.study` against them.
"""

import argparse
import json
import sys
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

from timing import print_table  # isort: split

import numpy as np
from batches import fit_all, load
from scenarios import FLAWED, FLAWLESS, SHORT_TESTS, STRESS_TESTS, WATCHES

import derive
import numeric
from numeric import Fit
from numeric.inference.adequacy import SIGNIFICANCE, check_adequacy
from numeric.inference.bootstrapping import Bootstrap
from numeric.inference.estimates import Estimator, ModelEstimator
from numeric.inference.intervals import Interval, gain_test
from numeric.inference.parallel import run_all
from numeric.inference.verdict import Flaws, judge_flaws
from numeric.search.scheduler import side_by_side

RESAMPLES = 39  # of each kind, in each bootstrap: 2.5% and 5% of one more than this are whole numbers
BATCH = 50  # samples that step together

TRUTHS = FLAWLESS | FLAWED
WEIBULL, GAMMA, LOGNORMAL, GOMPERTZ = "Weibull, shape 3", "gamma, shape 3", "lognormal, sigma 0.6", "Gompertz, a 0.05"
CLEAR_FLAWS, _, ELECTRICAL, SLIGHT_FLAWS, WEAK_LOT, VERY_WEAK_LOT = FLAWED
DEFAULT = "lambda-weibull"


class Cell(NamedTuple):
    law: str
    model: str
    watch: str
    size: int


class Batch(NamedTuple):
    """Studies of the same law, watch and size see the same data."""

    cell: Cell
    first: int


@lru_cache(maxsize=200)
def fits_of(batch: Batch) -> list[Fit]:
    """A sample with no estimate is left out, since nothing is printed for it."""
    law, model, watch, size = batch.cell
    stream, draw = zlib.crc32(f"{law}, {watch}".encode()), (WATCHES | STRESS_TESTS | SHORT_TESTS)[watch]
    numbers = range(batch.first, batch.first + BATCH)
    samples = [draw(TRUTHS[law], size, np.random.default_rng([stream, size, number])) for number in numbers]
    return [fit for fit in fit_all(model, samples) if fit]


@lru_cache(maxsize=200)
def verdicts_of(batch: Batch) -> list[Flaws]:
    return side_by_side(lambda fit: judge_flaws(fit, load), fits_of(batch))


def shown(batch: Batch) -> list[bool]:
    return [flaws.verdict == "shown" for flaws in verdicts_of(batch)]


def shown_with_gain(batch: Batch) -> list[bool]:
    return [_holds(flaws.gain_interval(), batch) for flaws in verdicts_of(batch)]


def gain_interval_holds(batch: Batch) -> list[bool]:
    return [_holds(flaws.gain_interval(), batch) for flaws in verdicts_of(batch) if flaws.gain_interval()]


def rejected(batch: Batch) -> list[bool]:
    return [check_adequacy(fit).rejected for fit in fits_of(batch)]


def profile_holds(batch: Batch) -> list[bool]:
    return [_holds(numeric.profile_interval(fit), batch) for fit in fits_of(batch)]


def b10_holds(batch: Batch) -> list[bool]:
    truth = TRUTHS[batch.cell.law].age(0.1)
    intervals = [Estimator(ModelEstimator(fit, 0.95)).b_life(10).interval for fit in fits_of(batch)]
    return [bool(low <= truth <= high) for low, high in intervals]


def bootstrap_holds(batch: Batch) -> list[bool]:
    return [_holds(_bootstrap(fit, "parametric", "nonparametric").interval(), batch) for fit in fits_of(batch)]


def ratio_rejects(batch: Batch) -> list[bool]:
    tests = [gain_test(fit) for fit in fits_of(batch)]
    return [test.p_value <= SIGNIFICANCE for test in tests if test and test.p_value is not None]


def bootstrap_rejects(batch: Batch) -> list[bool]:
    p_values = [_bootstrap(fit, "null").p_value for fit in fits_of(batch)]
    return [p_value <= SIGNIFICANCE for p_value in p_values if p_value is not None]


def _bootstrap(fit: Fit, *kinds: str) -> Bootstrap:
    return numeric.bootstrap(fit, RESAMPLES, seed=zlib.crc32(fit.data.lower.tobytes()), kinds=kinds, jobs=1)


def _holds(interval: Interval | None, batch: Batch) -> bool:
    return interval is not None and bool(interval[0] <= TRUTHS[batch.cell.law].gain <= interval[1])


@dataclass(frozen=True)
class Study:
    """How often something happens. `target` is in percent.

    Each row is a true law with the model that is fitted to it, and each column a way of watching with its sizes.
    """

    title: str
    trial: Callable[[Batch], list[bool]]
    rows: Sequence[tuple[str, str]]
    columns: dict[str, Sequence[int]]
    target: tuple[float, float] = (0, 100)

    @property
    def cells(self) -> list[Cell]:
        return [
            Cell(*row, watch, size) for row, watch in product(self.rows, self.columns) for size in self.columns[watch]
        ]


def by_default(*laws: str) -> list[tuple[str, str]]:
    return [(law, DEFAULT) for law in laws]


EVERY_WATCH = dict.fromkeys(WATCHES, (36, 400))
STRESSES = {"3 stresses": [12, 30], "4 stresses, stopped": [40], "2 × 2 stresses": [20]}
SMALL_AND_LARGE = {"complete": [15, 36, 100, 400], "censored": [15, 36, 100, 400]}
OTHER_PARENTS = [
    (GAMMA, "lambda-gamma"),
    (LOGNORMAL, "lambda-lognormal"),
    ("log-logistic, shape 3", "lambda-log-logistic"),
]
TRUE_MODELS = [(WEIBULL, "weibull"), (LOGNORMAL, "lognormal"), (ELECTRICAL, DEFAULT)]
SELDOM, NEARLY_ALWAYS = (0, 8), (90, 100)

FALSE, FOUND, HELD = (
    "`shown`, of flawless lives",
    "`shown`, with the true gain in its interval",
    "`flaws.gain_interval` holds",
)
STUDIES = {
    "false": Study(FALSE, shown, by_default(*FLAWLESS), {"complete": [400], "censored": [36]}, (0, 6)),
    "false-stressed": Study(FALSE, shown, by_default(GOMPERTZ), {"2 × 2 stresses": [40]}, (0, 6)),
    "power": Study("`shown`, of flawed lives", shown, by_default(CLEAR_FLAWS), {"complete": [100]}),
    "gain": Study(HELD, gain_interval_holds, by_default(CLEAR_FLAWS), {"complete": [100]}, NEARLY_ALWAYS),
    "weak-lot": Study(FOUND, shown_with_gain, by_default(WEAK_LOT, VERY_WEAK_LOT), {"complete": [200]}, (85, 100)),
    "weak-gain": Study(HELD, gain_interval_holds, by_default(WEAK_LOT), {"complete": [200]}, NEARLY_ALWAYS),
    "size": Study("A true model rejected", rejected, TRUE_MODELS, EVERY_WATCH, SELDOM),
    "size-stressed": Study("A true model rejected", rejected, by_default(WEIBULL, ELECTRICAL), STRESSES, SELDOM),
    "misfit": Study("A wrong model rejected", rejected, [(LOGNORMAL, "weibull")], EVERY_WATCH),
    "ratio-test": Study(
        "A true xi = 0 rejected", ratio_rejects, by_default(WEIBULL), SMALL_AND_LARGE | STRESSES, SELDOM
    ),
    "ratio-parents": Study(
        "A true xi = 0 rejected", ratio_rejects, OTHER_PARENTS, {"complete": [36], "censored": [100]}, SELDOM
    ),
    "ratio-power": Study("A false xi = 0 rejected", ratio_rejects, by_default(CLEAR_FLAWS), SMALL_AND_LARGE),
    "bootstrap-test": Study(
        "The same, by the bootstrap", bootstrap_rejects, by_default(WEIBULL), {"censored": [36]}, SELDOM
    ),
    "profile": Study(
        "The profile interval holds xi",
        profile_holds,
        by_default(SLIGHT_FLAWS, ELECTRICAL),
        {"complete": [15], "censored": [36]},
        NEARLY_ALWAYS,
    ),
    "profile-stressed": Study(
        "The profile interval holds xi", profile_holds, by_default(SLIGHT_FLAWS), {"3 stresses": [30]}, NEARLY_ALWAYS
    ),
    "b10": Study(
        "The interval holds B10 life",
        b10_holds,
        [(WEIBULL, "weibull")],
        {"complete": [3, 5, 10, 15, 21, 30], "a tenth fail": [30, 100, 150]},
        NEARLY_ALWAYS,
    ),
    "bootstrap": Study(
        "The bootstrap's interval holds xi", bootstrap_holds, by_default(ELECTRICAL), {"censored": [36]}, NEARLY_ALWAYS
    ),
}

Trial = tuple[str, Batch]  # with the name of its study
Outcomes = dict[Trial, list[bool]]


def outcomes_of(trial: Trial) -> list[bool]:
    name, batch = trial
    return STUDIES[name].trial(batch)


def simulate(names: Sequence[str], firsts: range, saved: Path | None, jobs: int | None) -> Outcomes:
    outcomes: Outcomes = {}
    if saved and saved.exists():
        rows = [json.loads(line) for line in saved.read_text("utf-8").splitlines()]
        outcomes = {(name, Batch(Cell(*cell), first)): happened for (name, (cell, first)), happened in rows}
    for first, name in product(firsts, names):
        trials = [(name, Batch(cell, first)) for cell in STUDIES[name].cells]
        wanted = [trial for trial in trials if trial not in outcomes]
        found = dict(zip(wanted, run_all(outcomes_of, wanted, jobs=jobs), strict=True))
        outcomes |= found
        if saved:
            with saved.open("a", encoding="utf-8") as file:
                file.writelines(json.dumps(row) + "\n" for row in found.items())
    return outcomes


def rows_of(name: str, outcomes: Outcomes, firsts: range) -> Iterator[list[str]]:
    study = STUDIES[name]

    def figure(cell: Cell) -> str:
        percent = 100 * np.mean([happened for first in firsts for happened in outcomes[name, Batch(cell, first)]])
        return f"{percent:.1f}{'' if study.target[0] <= percent <= study.target[1] else ' MISSED'}"

    for law, model in study.rows:
        columns = [[Cell(law, model, watch, size) for size in sizes] for watch, sizes in study.columns.items()]
        yield [
            law if model == DEFAULT else f"{law}, by `{model}`",
            *(" / ".join(map(figure, each)) for each in columns),
        ]


def power_rows(outcomes: Outcomes, firsts: range, jobs: int | None) -> Iterator[list[str]]:
    """Where SciPy has drawn the lives too, the two must agree within three standard errors."""
    (cell,) = STUDIES["power"].cells
    by_scipy = np.mean([happened for first in firsts for happened in outcomes["power", Batch(cell, first)]])
    law = numeric.law(load(DEFAULT), shape=4, xi=TRUTHS[cell.law].xi)
    study = numeric.study(law, derive.load, units=[36, cell.size, 400], samples=len(firsts) * BATCH, seed=1, jobs=jobs)
    for each in study.designs:
        differs = each.units == cell.size and abs(each.flaws_shown - by_scipy) > 3 * 2**0.5 * each.flaws_shown_error
        yield [str(each.units), f"{100 * each.flaws_shown:.1f}{' MISSED' if differs else ''}"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=STUDIES, default=list(STUDIES), help="the studies to run")
    parser.add_argument("--samples", type=int, default=200, help=f"in each cell, rounded up to a multiple of {BATCH}")
    parser.add_argument("--save", type=Path, help="keep each outcome in this file, and use those already there")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    firsts = range(0, options.samples, BATCH)
    outcomes = simulate(options.only, firsts, options.save, options.jobs)

    print(f"Percent of {len(firsts) * BATCH} samples a cell\n")
    met = True
    for name in options.only:
        study = STUDIES[name]
        columns = [f"{watch}, n = {' / '.join(map(str, sizes))}" for watch, sizes in study.columns.items()]
        met &= print_table([study.title, *columns], rows_of(name, outcomes, firsts))
    if "power" in options.only:
        met &= print_table(["Units", "`shown`, by `numeric.study`"], power_rows(outcomes, firsts, options.jobs))
    return 0 if met else 1


if __name__ == "__main__":
    import coverage  # this file by its name, since a worker cannot find a cached function in __main__

    sys.exit(coverage.main())
