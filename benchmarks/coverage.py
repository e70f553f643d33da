"""Measure how often each conclusion from data is right, by simulation: python benchmarks/coverage.py

It prints the tables of docs/flaws.md and docs/fitting.md, and exits 1 if a target is missed. Each sample has a seed of
its own, so a run with --save can be stopped and taken up again.
"""

import argparse
import json
import math
import sys
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from timing import print_table  # isort: split

import numpy as np
from scenarios import FLAWED, FLAWLESS, WATCHES, Truth

import derive
import numeric
from numeric.errors import NoAnswerError
from numeric.inference.adequacy import SIGNIFICANCE, check_adequacy
from numeric.inference.bootstrapping import Bootstrap
from numeric.inference.intervals import gain_test, hessian_interval
from numeric.inference.parallel import run_all
from numeric.lifedata.data import LifeData

SIZES = 36, 100, 400
RESAMPLES = 39  # of each kind, in each bootstrap: 2.5% and 5% of one more than this are whole numbers
ROUND = 20  # samples of every cell between savings

TRUTHS = FLAWLESS | FLAWED
WEIBULL, LOGNORMAL, ELECTRICAL = "Weibull, shape 3", "lognormal, sigma 0.6", "λ-Weibull, shape 2.5, xi 1.4"
TRUE_MODELS = {WEIBULL: "weibull", LOGNORMAL: "lognormal", ELECTRICAL: "lambda-weibull"}

Outcome = bool | str  # whether the thing happened, or the verdict on flaws


def verdict(data: LifeData, law: str) -> str:
    return numeric.judge_flaws(_descendant(data), derive.load).verdict


def true_model_rejected(data: LifeData, law: str) -> bool:
    return check_adequacy(numeric.fit(derive.load(TRUE_MODELS[law]), data)).rejected


def weibull_rejected(data: LifeData, law: str) -> bool:
    return check_adequacy(numeric.fit(derive.load("weibull"), data)).rejected


def profile_holds(data: LifeData, law: str) -> bool:
    return _holds(numeric.profile_interval(_descendant(data)), TRUTHS[law])


def hessian_holds(data: LifeData, law: str) -> bool:
    return _holds(hessian_interval(_descendant(data), "xi"), TRUTHS[law])


def bootstrap_holds(data: LifeData, law: str) -> bool:
    return _holds(_bootstrap(data, "parametric", "nonparametric").interval(), TRUTHS[law])


def ratio_rejects(data: LifeData, law: str) -> bool:
    test = gain_test(_descendant(data))
    return test is not None and test.p_value <= SIGNIFICANCE


def bootstrap_rejects(data: LifeData, law: str) -> bool:
    p_value = _bootstrap(data, "null").p_value
    return p_value is not None and p_value <= SIGNIFICANCE


def _descendant(data: LifeData) -> numeric.Fit:
    return numeric.fit(derive.load("lambda-weibull"), data)


def _bootstrap(data: LifeData, *kinds: str) -> Bootstrap:
    return numeric.bootstrap(_descendant(data), RESAMPLES, seed=zlib.crc32(data.lower.tobytes()), kinds=kinds, jobs=1)


def _holds(interval: tuple[float, float], truth: Truth) -> bool:
    return bool(interval[0] <= truth.xi <= interval[1])  # to have no interval is a miss


@dataclass(frozen=True)
class Study:
    """How often something happens, in a cell for each law, way of watching and size. `target` is in percent."""

    title: str
    trial: Callable[[LifeData, str], Outcome]
    laws: Sequence[str]
    watches: Sequence[str] = ("complete", "censored")
    target: tuple[float, float] = (0, 100)
    target_sizes: Sequence[int] = SIZES
    effort: int = 1  # times the usual number of samples, where they are cheap and the target is narrow


STUDIES = {
    "false": Study("`shown`, of flawless lives", verdict, list(FLAWLESS), target=(0, 6)),
    "power": Study("`shown`, of flawed lives", verdict, list(FLAWED)[:2], target=(85, 100), target_sizes=[400]),
    "size": Study(
        "A true plain law rejected", true_model_rejected, [WEIBULL, LOGNORMAL], list(WATCHES), (2, 8), effort=3
    ),
    "lambda-size": Study(
        "A true descendant rejected", true_model_rejected, [ELECTRICAL], list(WATCHES), (2, 8), effort=2
    ),
    "misfit": Study("A wrong Weibull rejected", weibull_rejected, [LOGNORMAL], list(WATCHES)),
    "profile": Study("Profile interval holds xi", profile_holds, [ELECTRICAL], target=(92, 100), effort=2),
    "hessian": Study("Log-normal interval holds xi", hessian_holds, [ELECTRICAL]),
    "bootstrap": Study("Bootstrap interval holds xi", bootstrap_holds, [ELECTRICAL]),
    "ratio-test": Study("Likelihood ratio rejects a true xi = 0", ratio_rejects, [WEIBULL], effort=2),
    "bootstrap-test": Study("Bootstrap rejects a true xi = 0", bootstrap_rejects, [WEIBULL], ["complete"]),
}


class Sample(NamedTuple):
    study: str
    law: str
    watch: str
    size: int
    number: int


Outcomes = dict[Sample, Outcome]


def outcome(sample: Sample) -> Outcome:
    """Studies of the same law, watch and size see the same data. With no estimate, nothing is said to happen."""
    rng = np.random.default_rng([zlib.crc32(f"{sample.law}, {sample.watch}".encode()), sample.size, sample.number])
    data = WATCHES[sample.watch](TRUTHS[sample.law], sample.size, rng)
    try:
        return STUDIES[sample.study].trial(data, sample.law)
    except NoAnswerError:
        return False


def samples_of(name: str, first: int, last: int) -> list[Sample]:
    study = STUDIES[name]
    numbers = range(first * study.effort, last * study.effort)
    cells = [(law, watch, size) for law in study.laws for watch in study.watches for size in SIZES]
    return [Sample(name, *cell, number) for cell in cells for number in numbers]


def simulate(names: Sequence[str], samples: int, saved: Path | None, jobs: int | None) -> Outcomes:
    outcomes: Outcomes = {}
    if saved and saved.exists():
        rows = [json.loads(line) for line in saved.read_text("utf-8").splitlines()]
        outcomes = {Sample(*sample): happened for sample, happened in rows}
    for first in range(0, samples, ROUND):
        for name in names:
            wanted = [each for each in samples_of(name, first, min(first + ROUND, samples)) if each not in outcomes]
            found = dict(zip(wanted, run_all(outcome, wanted, jobs=jobs), strict=True))
            outcomes |= found
            if saved:
                with saved.open("a", encoding="utf-8") as file:
                    file.writelines(json.dumps(row) + "\n" for row in found.items())
    return outcomes


def rows_of(name: str, outcomes: Outcomes, samples: int) -> Iterator[list[str]]:
    study = STUDIES[name]
    count = samples * study.effort

    def figure(law: str, watch: str, size: int) -> str:
        found = [outcomes[Sample(name, law, watch, size, number)] for number in range(count)]
        percent = 100 * (found.count(True) + found.count("shown")) / count
        missed = size in study.target_sizes and not study.target[0] <= percent <= study.target[1]
        return f"{percent:.1f}{' MISSED' if missed else ''}"

    for law in study.laws:
        yield [law, *(" / ".join(figure(law, watch, size) for size in SIZES) for watch in study.watches)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=STUDIES, default=list(STUDIES), help="the studies to run")
    parser.add_argument(
        "--samples", type=int, default=200, help="in each cell; the cheap studies take several times this"
    )
    parser.add_argument("--save", type=Path, help="keep each outcome in this file, and use those already there")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    outcomes = simulate(options.only, options.samples, options.save, options.jobs)

    print(f"Percent of samples, for n = {' / '.join(map(str, SIZES))}\n")
    met = True
    for name in options.only:
        study = STUDIES[name]
        count = options.samples * study.effort
        error = 100 * math.sqrt(SIGNIFICANCE * (1 - SIGNIFICANCE) / count)
        print(f"{count} samples a cell, so 5% or 95% has a standard error of {error:.1f}")
        met &= print_table([study.title, *study.watches], rows_of(name, outcomes, options.samples))
        if study.trial is verdict:
            tally = Counter(outcomes[sample] for sample in samples_of(name, 0, options.samples))
            print(", ".join(f"{kind} {100 * times / tally.total():.1f}" for kind, times in tally.most_common()), "\n")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
