"""A generated module as a SciPy distribution class."""

from __future__ import annotations

import functools
import math
import types
from collections.abc import Callable
from typing import cast

import numpy as np

from numeric.kernels.broadcasting import Family, range_of
from numeric.kernels.logs import Array, Real

Method = Callable[..., Array]
SCIPY_ARGUMENTS = (
    "x",
    "method",
    "tol",
    "validation_policy",
    "cache_policy",
    "self",
)  # it passes parameters beside them
SCIPY_NAMES = {"pdf": "pdf", "logpdf": "logpdf", "cdf": "cdf", "logcdf": "logcdf", "sf": "ccdf", "logsf": "logccdf"}
MODE_CANDIDATES = 1000  # at a time. So many quantiles include every life that has over a thousandth of the probability.


def scipy_method(family: Family, function: Method) -> Method:
    """SciPy names the parameters, marks those out of range with nan, and wants nan back."""

    def call(_: object, x: Real, /, **parameters: Real) -> Array:
        x, *columns = np.broadcast_arrays(x, *(parameters[name] for name in family.names))
        result, valid = np.full(x.shape, np.nan), np.full(x.shape, ~np.isnan(columns).any(axis=0))
        if valid.any():
            pairs = zip(family.names, columns, strict=True)
            given = [column[valid] if np.ndim(parameters[name]) else parameters[name] for name, column in pairs]
            result[valid] = function(x[valid], *given)
        return result

    return call


def scipy_domains(family: Family) -> dict[str, dict[str, object]]:
    for name in family.names:
        if name in SCIPY_ARGUMENTS:
            raise ValueError(
                f"SciPy's classes keep the name {name} for themselves. Rename that parameter, and derive again."
            )
    entries = family.model["parameters"].items()
    return {name: {"endpoints": range_of(entry), "inclusive": tuple(entry["closed"])} for name, entry in entries}


def scipy_class(family: Family) -> type:
    from scipy import stats

    def moment(self: object, order: int, kind: str, **parameters: Real) -> Array | None:
        """None leaves a moment to SciPy."""
        if kind == "raw":
            return scipy_method(family, family.moment)(self, order, **parameters)
        if (order, kind) == (2, "central"):
            return scipy_method(family, lambda _, *values: family.var(*values))(self, order, **parameters)
        return None

    def end(level: int) -> float | Method:
        formula = family.model["support"][level]
        if formula in ("0", "inf", "-inf"):
            return float(formula)
        return lambda **parameters: scipy_method(family, family.ppf)(None, level, **parameters)

    functions: dict[str, Method] = {theirs: functools.partial(family.at, ours) for ours, theirs in SCIPY_NAMES.items()}
    functions |= {"icdf": family.ppf, "iccdf": family.isf}
    members = {
        **{name: scipy_method(family, function) for name, function in functions.items()},
        "moment": moment,
        "parameters": scipy_domains(family),
        "support": {"endpoints": (end(0), end(1)), "inclusive": (True, True)},
        "__make_distribution_version__": "1.16.0",
    }
    title = family.model["name"].title().replace("-", "")
    return cast(type, stats.make_distribution(type(title, (), members)()))


def likeliest_life(family: Family, *parameters: float) -> float:
    """The best of many quantiles, and then of ever closer whole numbers between its neighbours."""
    quantiles = family.ppf(np.linspace(0, 1, MODE_CANDIDATES + 2)[1:], *parameters)
    lives = np.unique([1.0, *quantiles[quantiles < math.inf]])
    while True:
        best = int(family.at("logpmf", lives, *parameters).argmax())
        low, high = lives[max(best - 1, 0)], lives[min(best + 1, len(lives) - 1)]
        closer = np.unique([lives[best], *np.round(np.linspace(low, high, MODE_CANDIDATES))])
        if np.isin(closer, lives).all():
            return float(lives[best])
        lives = closer


def discrete_scipy_class(family: Family) -> type:
    """Only a subclass of `rv_discrete` is taken to be discrete."""
    from scipy import stats

    of_time = ("pmf", "logpmf", "cdf", "logcdf", "sf", "logsf")
    functions: dict[str, Method] = {name: functools.partial(family.at, name) for name in of_time}
    functions |= {"ppf": family.ppf, "isf": family.isf, "munp": family.moment}
    members = {f"_{name}": scipy_method(family, function) for name, function in functions.items()}
    shapes = [types.SimpleNamespace(name=name, **domain) for name, domain in scipy_domains(family).items()]
    older_class = type("Discrete", (stats.rv_discrete,), {**members, "_shape_info": lambda _: shapes})
    # SciPy's older classes reserve names such as loc, so give it stand-ins: the new class takes the true ones.
    stand_ins = ", ".join(f"shape{index}" for index in range(len(shapes) or 1))
    result = stats.make_distribution(older_class(a=1, name=family.model["name"].replace("-", "_"), shapes=stand_ins))
    # Its own search for a mode takes the pmf for a smooth function, though that is 0 between whole numbers.
    mode = scipy_method(family, np.vectorize(lambda _, *values: likeliest_life(family, *values), otypes=[float]))
    result._mode_formula = lambda self, **parameters: mode(self, 0, **parameters)
    return cast(type, result)
