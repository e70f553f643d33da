"""A generated module as a SciPy distribution class."""

from __future__ import annotations

import functools
import math
import types
from collections.abc import Callable
from typing import Any

import numpy as np

from numeric.kernels.broadcasting import Family


def forgiving(family: Family, function: Callable[..., Any]) -> Callable[..., Any]:
    """A method for SciPy, which names the parameters, marks those out of range with nan, and wants nan back."""

    def call(_: Any, x: Any, /, **parameters: Any) -> Any:
        x, *values = np.broadcast_arrays(x, *(parameters[name] for name in family.names))
        result, valid = np.full(x.shape, np.nan), ~np.isnan(values).any(axis=0) & np.ones(x.shape, bool)
        given = [
            value[valid] if np.ndim(parameters[name]) else value.flat[0]
            for name, value in zip(family.names, values, strict=True)
        ]
        if valid.any():
            result[valid] = function(x[valid], *given)
        return result

    return call


def scipy_domains(family: Family) -> dict[str, dict[str, Any]]:
    return {
        name: {
            "endpoints": tuple(
                far if e is None else e for e, far in zip(entry["range"], (-math.inf, math.inf), strict=True)
            ),
            "inclusive": tuple(entry["closed"]),
        }
        for name, entry in family.model["parameters"].items()
    }


def scipy_class(family: Family) -> Any:
    from scipy import stats

    def moment(self: Any, order: int, kind: str, **parameters: Any) -> Any:
        if kind == "raw":
            return forgiving(family, family.moment)(self, order, **parameters)
        variance = forgiving(family, lambda _, *values: family.var(*values))
        return variance(self, 0, **parameters) if (order, kind) == (2, "central") else None

    def end(q: float) -> Any:
        if family.model["support"][int(q)] in ("0", "inf", "-inf"):
            return float(family.model["support"][int(q)])
        return lambda **parameters: forgiving(family, family.ppf)(None, q, **parameters)

    names = {"pdf": "pdf", "logpdf": "logpdf", "cdf": "cdf", "logcdf": "logcdf", "ccdf": "sf", "logccdf": "logsf"}
    members: dict[str, Any] = {
        key: forgiving(family, functools.partial(family.at, name)) for key, name in names.items()
    }
    members |= {"icdf": forgiving(family, family.ppf), "iccdf": forgiving(family, family.isf), "moment": moment}
    members["parameters"] = scipy_domains(family)
    members["support"] = {"endpoints": (end(0.0), end(1.0)), "inclusive": (True, True)}
    members["__make_distribution_version__"] = "1.16.0"
    return stats.make_distribution(type(family.model["name"].title().replace("-", ""), (), members)())


def discrete_scipy_class(family: Family) -> Any:
    """Only a subclass of `rv_discrete` is taken to be discrete."""
    from scipy import stats

    functions: dict[str, Any] = {
        name: functools.partial(family.at, name) for name in ("pmf", "logpmf", "cdf", "logcdf", "sf", "logsf")
    }
    functions |= {"ppf": family.ppf, "isf": family.isf, "munp": family.moment}
    members: dict[str, Any] = {f"_{name}": forgiving(family, one) for name, one in functions.items()}
    shapes = [types.SimpleNamespace(name=name, **domain) for name, domain in scipy_domains(family).items()]
    kind = type("Discrete", (stats.rv_discrete,), members | {"_shape_info": lambda _: shapes})
    # SciPy's older classes reserve names such as loc, so give it stand-ins: the new class takes the true ones.
    stand_ins = ", ".join(f"shape{index}" for index in range(len(shapes) or 1))
    return stats.make_distribution(kind(a=1, name=family.model["name"].replace("-", "_"), shapes=stand_ins))
