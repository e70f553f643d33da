"""Time fits beside SciPy's generalized gamma on the same data: python benchmarks/fitting.py [PART ...]

It exits 1 if a target is missed. Fits are timed by CPU time, and the bootstrap by the clock.
"""

import argparse
import contextlib
import importlib
import io
import itertools
import math
import sys
import time
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from types import ModuleType
from typing import Any

from timing import judged, middle, print_table, python_seconds, seconds  # isort: split

import numpy as np
from batches import load
from scipy import stats

import derive
import numeric
from numeric import datasets

THREE_PARAMETERS = (
    *("lambda-gamma", "lambda-lognormal", "lambda-log-logistic", "lambda-gompertz", "lambda-inverse-weibull"),
    *("lambda-birnbaum-saunders", "lambda-inverse-gaussian", "cdf-power-weibull", "survival-power-weibull"),
)
FOUR_PARAMETERS = (
    *("lambda-burr-xii", "lambda-exponentiated-weibull", "lambda-generalized-gamma"),
    *("lambda-modified-weibull", "lambda-odd-weibull", "lambda-weibull-extension"),
)
# These follow a long ridge towards a limit. They are timed, and have no target.
WITH_LONG_RIDGES = "lambda-marshall-olkin-weibull", "lambda-power-weibull", "lambda-prentice", "lambda-gamma-gompertz"
TARGETS: dict[str, float | None] = {
    "lambda-weibull": 0.7,
    "exponentiated-weibull": 1.0,
    "generalized-gamma": 1.0,
    **dict.fromkeys(THREE_PARAMETERS, 3.0),
    **dict.fromkeys(FOUR_PARAMETERS, 10.0),
    **dict.fromkeys(WITH_LONG_RIDGES),
}
DISCRETE_OR_SHIFTED = {"lambda-discrete-weibull": 3.0, "lambda-shifted-weibull": None}
LARGE_MODELS = "lambda-weibull", "lambda-log-logistic"  # with a closed form, and without
RESAMPLES, BOOTSTRAP_TARGET = 1000, 500
STUDIES = {"weibull": {"shape": 2.0}, "lambda-weibull": {"shape": 4.0, "xi": 1.5}}
STUDY_UNITS, STUDY_SAMPLES, STUDY_TARGET = 50, 60, 1.5
LARGE_TARGET, GROWTH_TARGET = 0.25, 10
REPEATS = 9

ELECTRICAL = datasets.load("electrical").times / 1000  # SciPy takes over twice as long on cycles as on thousands
Fitter = Callable[[Any], object]


def ours(module: ModuleType, data: Any) -> object:
    return numeric.fit(module, data).standard_errors


@np.errstate(all="ignore")
def scipys(data: Any) -> object:
    return stats.gengamma.fit(data, floc=0)


def on_fresh_data(fitter: Fitter) -> Callable[[], object]:
    """Each call has slightly different times, so that nothing is found in a cache."""
    factors = (1 + 1e-7 * step for step in itertools.count())
    return lambda: fitter(ELECTRICAL * next(factors))


def beside_scipy(fitter: Fitter) -> tuple[float, float]:
    """The seconds of a fit to `electrical`, and their ratio to SciPy's."""
    taken, peer = seconds(on_fresh_data(fitter), on_fresh_data(scipys), repeats=REPEATS)
    return taken, taken / peer


def row(name: str, taken: float, ratio: float, target: float | None) -> list[str]:
    return [f"`{name}`", f"{taken:.3f}", judged(ratio, target or math.inf), f"{target:g}" if target else ""]


def small_rows() -> Iterator[list[str]]:
    for name, target in TARGETS.items():
        taken, ratio = beside_scipy(partial(ours, derive.load(name)))
        yield row(name, taken, ratio, target)


def rounded_rows() -> Iterator[list[str]]:
    """A parent that is discrete, or starts late. The lives are rounded up to hundreds of cycles."""
    (peer,) = seconds(on_fresh_data(scipys), repeats=REPEATS)
    for name, target in DISCRETE_OR_SHIFTED.items():
        (taken,) = seconds(partial(ours, derive.load(name), np.ceil(10 * ELECTRICAL)), repeats=3)
        yield row(name, taken, taken / peer, target)


def peer_rows() -> Iterator[list[str]]:
    """The same two models in other libraries, where those are installed."""
    peers: dict[str, tuple[str, Callable[[ModuleType, Any], object]]] = {
        "surpyval": ("SurPyval's exponentiated Weibull", lambda library, data: library.ExpoWeibull.fit(data)),
        "lifelines": ("lifelines' generalized gamma", lambda library, data: library.GeneralizedGammaFitter().fit(data)),
    }
    for name, (title, fitter) in peers.items():
        try:
            library = importlib.import_module(name)
        except ImportError:
            continue
        with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
            taken, ratio = beside_scipy(partial(fitter, library))
        yield [f"{title} ({library.__version__})", f"{taken:.3f}", f"{ratio:.2f}", ""]


def bootstrap_rows(busy: bool) -> Iterator[list[str]]:
    """The whole command in a new process. With --json it also finds the burn-in of each refit, and has no target."""
    command = ["-m", "derive", "fit", "electrical"]
    python_seconds(*command)  # so that the models are in the cache
    (peer,) = seconds(on_fresh_data(scipys), repeats=REPEATS)
    for flags, target in (f"--bootstrap {RESAMPLES}", BOOTSTRAP_TARGET), (f"--bootstrap {RESAMPLES} --json", None):
        start = time.perf_counter()
        worked = python_seconds(*command, *flags.split(), "--seed", "1", "--jobs", "2")
        taken = worked / 2 if busy else time.perf_counter() - start
        yield row(f"derive fit electrical {flags}", taken, taken / peer, target)


def study_rows() -> Iterator[list[str]]:
    for name, values in STUDIES.items():
        law, rng = numeric.law(derive.load(name), **values), np.random.default_rng(1)
        fits = [work for _ in range(STUDY_SAMPLES) for work in fits_needed(name, law.rvs(STUDY_UNITS, rng=rng))]
        study = partial(numeric.study, law, load, units=STUDY_UNITS, samples=STUDY_SAMPLES, seed=1, jobs=1)
        taken, peer = seconds(study, lambda fits=fits: [work() for work in fits], repeats=1)
        yield [f"`{name}`", f"{taken / STUDY_SAMPLES:.4f}", judged(taken / peer, STUDY_TARGET)]


def fits_needed(name: str, lives: Any) -> list[Callable[[], object]]:
    """The model's own, or those that its verdict on flaws rests on."""
    fits = [numeric.fit(load(name), lives)]
    if fits[0].gain is not None:
        fits = [each.fit for each in numeric.judge_flaws(fits[0], load).models]
    return [partial(numeric.fit, each.model, lives, fixed=each.fixed) for each in fits]


def censored(module: ModuleType, rows: int) -> Any:
    """Lives of which about a third are still running when they are withdrawn."""
    rng, values = np.random.default_rng(1), middle(module)
    lives = module.rvs(rows, rng=rng, **values)
    ends = rng.uniform(0, module.ppf(0.95, **values), rows)
    return stats.CensoredData.right_censored(np.minimum(lives, ends), lives > ends)


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def large_rows() -> Iterator[list[str]]:
    for name in LARGE_MODELS:
        module = derive.load(name)
        data = censored(module, 10**5)
        large, huge = partial(ours, module, data), partial(ours, module, censored(module, 10**6))
        large_time, huge_time = seconds(large, huge, repeats=3)
        (peer,) = seconds(partial(scipys, data), repeats=1)
        growths = huge_time / large_time, peak_bytes(huge) / peak_bytes(large)
        ratios = [judged(large_time / peer, LARGE_TARGET), *(judged(growth, GROWTH_TARGET) for growth in growths)]
        yield [f"`{name}`", f"{large_time:.2f}", *ratios]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help="small, rounded, peers, bootstrap, study or large")
    parser.add_argument("--busy", action="store_true", help="take half the bootstrap's CPU time instead")
    options = parser.parse_args()
    parts = {
        "small": small_rows(),
        "rounded": rounded_rows(),
        "peers": peer_rows(),
        "bootstrap": bootstrap_rows(options.busy),
    }
    chosen = options.parts or [*parts, "study", "large"]
    if unknown := set(chosen) - {*parts, "study", "large"}:
        parser.error(f"there is no part {unknown.pop()!r}")

    met = True
    if rows := [parts[name] for name in chosen if name in parts]:
        met &= print_table(["Fit of `electrical`", "Seconds", "Over SciPy's", "Target"], itertools.chain(*rows))
    if "study" in chosen:
        met &= print_table(["A sample of a study", "Seconds", f"Over its fits (target {STUDY_TARGET})"], study_rows())
    if "large" in chosen:
        growths = [f"1e6 rows over 1e5, in {what} (target {GROWTH_TARGET})" for what in ("time", "memory")]
        met &= print_table(
            ["1e5 censored rows", "Seconds", f"Over SciPy's (target {LARGE_TARGET})", *growths], large_rows()
        )
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
