"""A law from a module and its parameters, and the logarithms that the rest of the package works in."""

import inspect
import math
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar

import numpy as np

from numeric.errors import InputError
from numeric.lifedata.data import Floats
from numeric.model import Law, Model

_Answer = TypeVar("_Answer")


def law(model: Any, /, **parameters: float) -> Law:
    """A generated module with its parameters set, as in `law(module, shape=2.5, scale=1000, xi=1.5)`."""
    view = Model.of(model)
    signature = inspect.signature(view.module.logsf).parameters.values()
    given = {each.name: each.default for each in signature if each.default is not each.empty} | parameters
    known = ", ".join(view.parameters)
    if unknown := [name for name in parameters if name not in view.parameters]:
        raise InputError(f"{view.name} has no parameter {unknown[0]!r}. Its parameters: {known}.")
    if missing := [name for name in view.parameters if name not in given]:
        raise InputError(f"{view.name} needs a value for {' and '.join(missing)}. Its parameters: {known}.")
    if several := [name for name, value in parameters.items() if np.ndim(value)]:
        raise InputError(f"{several[0]} must be one number here.")
    try:
        view.module.logsf(1.0, **given)
    except ValueError as fault:
        raise InputError(f"{fault}.") from fault
    return view.at(**{name: float(given[name]) for name in view.parameters})


def checked(candidate: Any) -> Law:
    if not isinstance(candidate, Law):
        raise InputError("this needs a law: `numeric.law(module, shape=...)`, or the `law` of a fit.")
    return candidate


def remembered(function: Callable[[Law], _Answer]) -> Callable[[Law], _Answer]:
    """Keep the answers for the last few laws."""

    @lru_cache(maxsize=64)
    def answer(model: Model, parameters: tuple[tuple[str, float], ...]) -> _Answer:
        return function(model.at(**dict(parameters)))

    return wraps(function)(lambda law: answer(checked(law).model, tuple(law.parameters.items())))


@remembered
def mean_life(law: Law) -> float:
    return float(law.mean())


def positive(name: str, value: float) -> float:
    if not 0 < value < math.inf:
        raise InputError(f"{name} must be positive and finite, not {value:g}.")
    return float(value)


def log_density(law: Law, t: Floats) -> Floats:
    return np.asarray(law.logpmf(t) if law.model.discrete else law.logpdf(t))


@np.errstate(all="ignore")
def log_hazard(law: Law, t: Floats) -> Floats:
    """ln h, carried on through the density where h itself leaves the floats. It is nan where neither can tell."""
    values = np.asarray(np.log(law.hazard(t)))
    beyond = np.abs(values) > 700
    if beyond.any():
        survival = law.logsf(t[beyond] - law.model.discrete)
        values[beyond] = np.where(survival > -1e3, log_density(law, t[beyond]) - survival, np.nan)
    return values


@np.errstate(all="ignore")
def log_rate(law: Law, t: Floats) -> Floats:
    """ln of the hazard that adds up to -ln S. For a discrete law that is Lai's alternative hazard (4.9)."""
    values = log_hazard(law, t)
    if not law.model.discrete:
        return values
    exact = getattr(law.model.module, "alternative_hazard", None)
    rate = exact(t, **law.parameters) if exact else -np.log1p(-np.exp(values))
    return np.where(values < -40, values, np.log(rate))


@np.errstate(all="ignore")
def log_cumhazard(law: Law, t: Floats) -> Floats:
    values = np.asarray(np.log(law.cumhazard(t)))
    early = values < -700
    if early.any():
        values[early] = law.logcdf(t[early])
    return values
