"""Time every public function of four modules beside SciPy's plain Weibull: python benchmarks/functions.py

Every call has new parameters. The first table has the targets, and it exits 1 if one is missed.
"""

import sys
from collections.abc import Callable, Iterator, Mapping
from types import ModuleType
from typing import Any

from timing import drifting, judged, middle, print_table, seconds  # isort: split

import numpy as np
from scipy import stats

import derive

TYPED = "1 - (1 - exp(-(t/scale)^c))^a"
OF_TIME = ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "hazard", "cumhazard", "mrl")
FUNCTIONS = (*OF_TIME, "ppf", "isf", "rvs", "gradient", "mean", "var", "moment")
SIZES = {"1": 1, "100": 100, "1e4": 10**4, "1e6": 10**6}
SPREAD = 0.2  # the standard deviation of the logarithm of each parameter, among many sets
LONGEST, ENOUGH = 2.0, 0.03  # seconds: a call that would take longer is left out, and a cell is repeated for so long
Work = Callable[[], object]


def values_of(module: ModuleType) -> dict[str, float]:
    return middle(module) | ({"scale": 500.0} if module.MODEL["discrete"] else {})


def ours(module: ModuleType, name: str, size: int, is_many: bool = False) -> Work:
    """With `is_many`, each point has its own set of parameters."""
    rng, values, shape = np.random.default_rng(1), values_of(module), None if size == 1 else size
    factors = {key: rng.lognormal(0, SPREAD, size) if is_many else 1.0 for key in values}
    fresh = drifting({key: value * factors[key] for key, value in values.items()})
    name = name.replace("pdf", "pmf") if module.MODEL["discrete"] else name
    first: tuple[Any, ...] = {"mean": (), "var": (), "moment": (2.5,), "rvs": (shape,)}.get(name, (rng.random(shape),))
    if name not in ("mean", "var", "moment", "rvs", "ppf", "isf"):
        first = (module.rvs(shape, rng=rng, **values),)
    if name == "gradient":
        first = ("logpmf" if module.MODEL["discrete"] else "logpdf", *first)
    function, options = getattr(module, name), {"rng": rng} if name == "rvs" else {}
    return lambda: function(*first, **next(fresh), **options)


def scipys(name: str, size: int, is_many: bool = False) -> Work:
    rng, shape = np.random.default_rng(2), None if size == 1 else size
    lives, fresh = rng.weibull(2.5, shape), drifting({"c": 2.5 * (rng.lognormal(0, SPREAD, size) if is_many else 1)})
    if name == "rvs":
        return lambda: stats.weibull_min.rvs(**next(fresh), size=shape, random_state=rng)
    if name == "mean":
        return lambda: stats.weibull_min.mean(**next(fresh))
    return lambda: stats.weibull_min.logpdf(lives, **next(fresh), scale=1.1)


def least_times(work: Work, peer: Work, enough: float = ENOUGH) -> tuple[float, float]:
    """The peer goes three times in a row, since ours leaves the processor's cache cold."""
    first, *peers = seconds(work, peer, peer, peer, repeats=1)
    if first + sum(peers) > enough:
        return first, min(peers)
    later, *more_peers = seconds(work, peer, peer, peer, repeats=int(enough / (first + sum(peers))))
    return min(first, later), min(*peers, *more_peers)


def target_rows(modules: Mapping[str, ModuleType]) -> Iterator[list[str]]:
    closed, general, typed, discrete = modules.values()
    small = "`weibull_min.logpdf`, 100 points", scipys("logpdf", 100)
    rows: list[tuple[str, Work, str, Work, float]] = []
    for title, size, is_many in (("one draw", 1, False), ("1e6 draws", 10**6, False), ("1e4 sets", 10**4, True)):
        work, peer = ours(closed, "rvs", size, is_many), scipys("rvs", size, is_many)
        rows.append((f"λ-Weibull `rvs`, {title}", work, "`weibull_min.rvs`", peer, 2))
    for name in ("mean", "var", "moment"):
        work, peer = ours(closed, name, 10**4, True), scipys("mean", 10**4, True)
        rows.append((f"λ-Weibull `{name}`, 1e4 sets", work, "`weibull_min.mean`", peer, 3))
    for title in ("1e4", "1e6"):
        work, peer = (ours(closed, name, SIZES[title]) for name in ("gradient", "logpdf"))
        rows.append((f"λ-Weibull `gradient` of `logpdf`, {title} points", work, "its own `logpdf`", peer, 6))
    rows += [(f"the typed law's `{name}`, 100 points", ours(typed, name, 100), *small, 2) for name in OF_TIME[1:7:2]]
    rows.append(("λ-Gompertz `logpdf`, 100 points", ours(general, "logpdf", 100), *small, 20))
    rows.append(("λ-Weibull `mrl`, 100 points", ours(closed, "mrl", 100), *small, 10))
    rows.append(("λ-discrete-Weibull `mean`", ours(discrete, "mean", 1), *small, 300))
    for title, work, peer_title, peer, target in rows:
        own_time, peer_time = least_times(work, peer, enough=1.0)
        yield [title, peer_title, f"{target:g}", judged(own_time / peer_time, target)]


def cells(module: ModuleType, name: str) -> Iterator[str]:
    """One set, and then a set for each point. Each time foretells the next, which has a hundred times the points."""
    alone = 0.0
    for is_many in (False, True):
        foretold = 100 * alone
        for size in list(SIZES.values())[is_many:]:
            if foretold > LONGEST or (name in ("mean", "var", "moment") and size > 1 and not is_many):
                yield "–" if foretold > LONGEST else ""
                continue
            own_time, peer_time = least_times(ours(module, name, size, is_many), scipys("logpdf", size, is_many))
            alone, foretold = alone or own_time, own_time * (100 if is_many else 3)
            yield f"{float(f'{own_time / peer_time:.2g}'):,g}"


if __name__ == "__main__":
    modules = {name: derive.load(name) for name in ("lambda-weibull", "lambda-gompertz")}
    modules[f"survival = {TYPED}"] = derive.derive(survival=TYPED, name="typed", by="none").module
    modules["lambda-discrete-weibull"] = derive.load("lambda-discrete-weibull")
    met = print_table(["Work", "Beside", "Target", "Ratio"], target_rows(modules))
    columns = [*SIZES, *(f"{size} sets" for size in list(SIZES)[1:])]
    for title, module in modules.items():
        print_table([f"`{title}`", *columns], ([f"`{name}`", *cells(module, name)] for name in FUNCTIONS))
    sys.exit(not met)
