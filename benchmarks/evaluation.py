"""Time Baker's five descendants beside SciPy's plain Weibull: python benchmarks/evaluation.py

A second table times arrays of parameters. Every call has new parameters. It exits 1 if a target is missed.
"""

import sys
import tracemalloc
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any

from timing import drifting, judged, middle, print_table, python_seconds, seconds  # isort: split

import numpy as np
from scipy import stats

import derive

PARENTS = ("exponential", "weibull", "gamma", "lognormal", "generalized-gamma")
MANY_SETS = {"weibull": 100, "log-logistic": 500}  # each parent's target
SETS, SPREAD = 2000, 0.3  # how many, and the standard deviation of the logarithm of each parameter
Measure = Callable[[ModuleType], float]


def call(module: ModuleType, name: str, size: int, own_scales: bool = False) -> Callable[[], Any]:
    rng, values = np.random.default_rng(1), middle(module)
    fresh, scales = drifting(values), {"scale": values["scale"] * rng.lognormal(size=size)} if own_scales else {}
    x = rng.uniform(size=size) if name == "ppf" else module.rvs(size, rng=rng, **values | scales)
    return lambda: getattr(module, name)(x, **next(fresh) | scales)


def beside_scipy(name: str, size: int, own_scales: bool = False) -> Measure:
    rng = np.random.default_rng(2)
    x, scale, shapes = rng.weibull(2.5, size), rng.lognormal(size=size) if own_scales else 1.1, drifting({"c": 2.5})

    def measure(module: ModuleType) -> float:
        ours, peer = seconds(
            call(module, name, size, own_scales),
            lambda: stats.weibull_min.logpdf(x, next(shapes)["c"], scale=scale),
            repeats=9 if size > 1000 else 40,
            calls=1 if size > 1000 else 50,
        )
        return ours / peer

    return measure


def memory(module: ModuleType) -> float:
    work = call(module, "logsf", 10**7)
    tracemalloc.start()
    size = work().nbytes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return float(peak / size)


def growth(module: ModuleType) -> float:
    large, small = seconds(call(module, "logsf", 10**7), call(module, "logsf", 10**6), repeats=4)
    return large / small / 10


def derivation(module: ModuleType) -> float:
    peer = min(python_seconds("-c", "import sympy") for _ in range(3))
    return python_seconds("-m", "derive", module.MODEL["parent"]) / peer


def rows() -> Iterator[list[str]]:
    modules = [derive.load(f"lambda-{parent}") for parent in PARENTS]
    functions = ("logpdf", "logsf", "hazard")
    work: list[tuple[str, float, Measure]] = [
        *((f"`{name}`, 1e6 points", 0.5, beside_scipy(name, 10**6)) for name in functions),
        *((f"`{name}`, 60 points", 2, beside_scipy(name, 60)) for name in functions),
        ("`ppf`, 1e6 points", 4, beside_scipy("ppf", 10**6)),
        ("`logpdf`, 1e6 points and scales", 1, beside_scipy("logpdf", 10**6, own_scales=True)),
        ("peak memory at 1e7 points, over the output's", 2, memory),
        ("time a point, 1e7 over 1e6", 1.25, growth),
        ("deriving, over `import sympy`", 25, derivation),
    ]
    for title, target, measure in work:
        yield [title, f"{target:g}", *(judged(measure(module), target) for module in modules)]


def many_sets(module: ModuleType) -> float:
    """Each point has its own shape and xi, as in a posterior sample, and for SciPy its own shape."""
    rng, values = np.random.default_rng(3), middle(module)
    times, lives = module.rvs(SETS, rng=rng, **values), rng.weibull(2.5, SETS)
    repeats = 15
    factors = list(rng.lognormal(0, SPREAD, (4 * repeats, SETS)))

    def ours() -> object:
        own = {name: values[name] * factors.pop() for name in ("shape", "xi")}
        return module.logpdf(times, **values | own)

    def peer() -> object:
        return stats.weibull_min.logpdf(lives, 2.5 * factors.pop())

    # The peer goes twice: the first call after ours finds the processor's cache cold.
    our_time, *peer_times = seconds(ours, peer, peer, repeats=repeats)
    return our_time / min(peer_times)


def many_sets_rows() -> Iterator[list[str]]:
    for parent, target in MANY_SETS.items():
        yield [f"`lambda-{parent}`", f"{target}", judged(many_sets(derive.load(f"lambda-{parent}")), target)]


if __name__ == "__main__":
    one_set_met = print_table(["Work", "Target", *PARENTS], rows())
    many_sets_met = print_table(
        [f"`logpdf`, {SETS:,} points with their own shape and xi", "Target", "Ratio"], many_sets_rows()
    )
    sys.exit(not (one_set_met and many_sets_met))
