"""Errors by region beside Arb, and the other ways to compute the lambda-Weibull: python benchmarks/accuracy.py

It needs the project installed for development, as the README has it. It exits 1 if a generated module misses 1e-12.
"""

import functools
import math
import sys
import warnings
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any

from timing import print_table, seconds  # isort: split

import numpy as np
import sympy as sp
from evaluation import PARENTS
from scipy import integrate, stats

import derive
from tests import arb

Point = tuple[float, dict[str, float], dict[str, float]]  # a time, the parameters, and the right values
REGIONS = {"left tail": (1e-60, 1e-6), "body": (1e-6, 14.0), "right tail": (14.0, 1e5)}  # of the parent's -ln sf
FUNCTIONS = ("logpdf", "logcdf", "logsf", "hazard")


def points(module: ModuleType, region: tuple[float, float], least_xi: float, count: int) -> list[Point]:
    """Times and parameters drawn evenly on a log scale."""
    rng, found = np.random.default_rng(1), list[Point]()
    spans = {name: entry["typical"] for name, entry in module.MODEL["parameters"].items()} | {"xi": (least_xi, 30)}
    grid = np.geomspace(1e-300, 1e300, 2000)
    while len(found) < count:
        values = {name: math.exp(rng.uniform(*np.log(span))) for name, span in spans.items()}
        with np.errstate(divide="ignore"):
            known = np.log(module.cumhazard(grid, **values | {"xi": 0})).clip(-1e3, 1e3)
        t = math.exp(np.interp(rng.uniform(*np.log(region)), known, np.log(grid)))
        if region[0] < module.cumhazard(t, **values | {"xi": 0}) < region[1]:
            found.append((t, values, arb.power_descendant(module.MODEL["parent"], t, **values)))
    return found


def own_errors() -> Iterator[list[str]]:
    for parent in PARENTS:
        module, cells = derive.load(f"lambda-{parent}"), []
        for region in REGIONS.values():
            errors = [
                arb.error(name, getattr(module, name)(t, **values), right[name])
                for t, values, right in points(module, region, 1e-7, 300)
                for name in FUNCTIONS
            ]
            cells.append(f"{max(errors):.0e} ({np.mean(errors):.0e}){' MISSED' * int(max(errors) > 1e-12)}")
        yield [module.MODEL["name"], *cells]


def by_quad(t: float, shape: float, scale: float, xi: float) -> float:
    """The paper's method: S - u v, with v by quadrature."""
    x, k = np.float64(t / scale), 1 / xi
    v = integrate.quad(
        lambda w: shape * np.float64(w) ** (shape - 1 - k) * np.exp(-(np.float64(w) ** shape)), x, np.inf
    )
    return float(np.log(np.exp(-(x**shape)) - x**k * v[0]))


def rivals() -> Iterator[list[str]]:
    derivation = derive.derive("weibull")
    module, letters = derivation.module, [derivation.symbols[name] for name in ("t", "shape", "scale", "xi")]
    in_scipy, in_mpmath = (sp.lambdify(letters, sp.log(derivation.survival), kind) for kind in ("scipy", "mpmath"))
    ways: dict[str, tuple[Callable[..., Any], int]] = {
        "byparts": (module.logsf, 10**6),
        "`lambdify` of the formula, for SciPy": (in_scipy, 10**6),
        "`scipy.integrate.quad`": (np.vectorize(by_quad), 200),
        "mpmath at 15 digits": (np.vectorize(lambda *a, **k: complex(in_mpmath(*a, **k)).real), 200),
    }
    samples = [points(module, region, 0.05, 100) for region in REGIONS.values()]
    many = np.random.default_rng(2).weibull(2.5, 10**6)
    for title, (logsf, size) in ways.items():
        ours = functools.partial(logsf, many[:size], shape=2.5, scale=1.1, xi=1.374)
        taken, peer = seconds(ours, lambda: stats.weibull_min.logpdf(many, 2.5, scale=1.1), repeats=3)
        cells = []
        for sample in samples:
            errors = np.array([arb.error("logsf", float(logsf(t, **v)), right["logsf"]) for t, v, right in sample])
            finite = errors[np.isfinite(errors)]
            lost = f", {1 - len(finite) / len(errors):.0%} not finite" * (len(finite) < len(errors))
            cells.append(f"{finite.max(initial=0):.0e}{lost}")
        yield [title, f"{taken / size / (peer / len(many)):,.2g}", *cells]


if __name__ == "__main__":
    met = print_table(["Model", *REGIONS], own_errors())
    with warnings.catch_warnings(action="ignore"):
        print_table(["`logsf` by", "Time a point", *REGIONS], rivals())
    sys.exit(not met)
