"""A generated module as a SciPy distribution class."""

from __future__ import annotations

import functools
import math
import operator
import types
from collections.abc import Callable
from typing import Any

import numpy as np

from numeric.kernels.broadcasting import range_of
from numeric.kernels.family import Family
from numeric.kernels.logs import Array, Real

Method = Callable[..., Array]
SCIPY_NAMES = {"pdf": "pdf", "logpdf": "logpdf", "cdf": "cdf", "logcdf": "logcdf", "sf": "ccdf", "logsf": "logccdf"}
MODE_CANDIDATES = 1000  # at a time. So many quantiles include every life that has over a thousandth of the probability.


def scipy_method(family: Family, function: Method) -> Method:
    """SciPy names the parameters, marks those out of range with nan, and wants nan back."""

    def call(_: object, x: Real, /, **parameters: Real) -> Array:
        values = [parameters[f"{name}_"] for name in family.names]
        x, *columns = np.broadcast_arrays(x, *values)
        result, valid = np.full(x.shape, np.nan), np.full(x.shape, ~np.isnan(columns).any(axis=0))
        if valid.any():
            given = [column[valid] if np.ndim(value) else value for value, column in zip(values, columns, strict=True)]
            result[valid] = function(x[valid], *given)
        return result

    return call


def scipy_domains(family: Family) -> dict[str, dict[str, object]]:
    """Inside SciPy each name gains an underscore, since its methods and transformations have a scale, an x and more."""
    entries = family.model["parameters"].items()
    return {f"{name}_": {"endpoints": range_of(entry), "inclusive": tuple(entry["closed"])} for name, entry in entries}


def with_own_names(family: Family, base: Any) -> type:
    """A subclass that takes and shows the module's names, can be pickled, and knows that some units never fail."""

    def initialise(self: Any, **given: object) -> None:
        base.__init__(self, **{f"{name}_" if name in family.names else name: given[name] for name in given})

    for name in family.names:
        base._parameterizations[0].parameters[f"{name}_"].symbol = name  # for the legend of a plot
    members: dict[str, object] = {
        "__init__": initialise,
        "__repr__": lambda self: base.__repr__(self).replace("_=", "="),
        "__str__": lambda self: base.__str__(self).replace("_=", "="),
        "__reduce__": lambda self: (unpickled, (self._original_parameters,), {"_tol": self.tol}),
    }
    members |= {name: property(operator.attrgetter(f"{name}_")) for name in family.names if not hasattr(base, name)}
    for name in ("_cdf1", "_ccdf1", "_logcdf1", "_logccdf1") if family.model["defective"] else ():
        members[name] = functools.partialmethod(unfiltered, f"{name[:-1]}_formula")
    return type("CustomDistribution", (base,), members)


def unfiltered(law: Any, formula: str, x: Real, method: object) -> Any:
    return getattr(law, formula)(x, **law._parameters)[()]


def unpickled(parameters: dict[str, Real]) -> object:
    return globals()["as_scipy"]()(**parameters)


@functools.cache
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
        "parameters": scipy_domains(family) or (),
        "support": {"endpoints": (end(0), end(1)), "inclusive": (True, True)},
        "__make_distribution_version__": "1.16.0",
    }
    title = family.model["name"].title().replace("-", "")
    return with_own_names(family, stats.make_distribution(type(title, (), members)()))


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


@functools.cache
def discrete_scipy_class(family: Family) -> type:
    """Only a subclass of `rv_discrete` is taken to be discrete."""
    from scipy import stats

    of_time = ("pmf", "logpmf", "cdf", "logcdf", "sf", "logsf")
    functions: dict[str, Method] = {name: functools.partial(family.at, name) for name in of_time}
    functions |= {"ppf": family.ppf, "isf": family.isf, "munp": family.moment}
    members = {f"_{name}": scipy_method(family, function) for name, function in functions.items()}
    shapes = [types.SimpleNamespace(name=name, **domain) for name, domain in scipy_domains(family).items()]
    older_class = type("Discrete", (stats.rv_discrete,), {**members, "_shape_info": lambda _: shapes})
    # SciPy's older classes take only ASCII names, so give it stand-ins: the new class takes the true ones.
    stand_ins = ", ".join(f"shape{index}" for index in range(len(shapes) or 1))
    result = stats.make_distribution(older_class(a=1, name=family.model["name"].replace("-", "_"), shapes=stand_ins))
    # Its own search for a mode takes the pmf for a smooth function, though that is 0 between whole numbers.
    mode = scipy_method(family, np.vectorize(lambda _, *values: likeliest_life(family, *values), otypes=[float]))
    result._mode_formula = lambda self, **parameters: mode(self, 0, **parameters)
    return with_own_names(family, result)
