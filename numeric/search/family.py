"""What the search needs to know about a model, found by calling it rather than by its name."""

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import Literal

import numpy as np

from numeric.lifedata.data import Floats
from numeric.model import Law, Model, Parameter

Values = Mapping[str, float]  # the model's parameters, and the covariates' coefficients
Columns = Mapping[str, Floats]  # the same for many sets at once

FAILURES = ValueError, ArithmeticError  # how a module declines a set of parameters

_ASSUMED_RANGE = 5.0  # a shape with no typical range is tried up to this factor either side of its one value
_STEP = 1e-5  # a share of a parameter, for central differences
_LAM_OF_PARENT = 1e10  # both constructions with `lam` tend to the parent as it grows, the difference as 1/lam


def gain_parameter(model: Model) -> str | None:
    """The name of the gain, if the model is a power descendant."""
    return gain_name(model) if model.construction == "power" else None


@cache
def gain_name(model: Model) -> str:
    """The same, of a model that is known to be one."""
    return model.named("construction")[0]


def gain_in_mean(law: Law) -> float | None:
    """The share by which removing the flaws lengthens a finite mean life. For a discrete law it is not quite xi."""
    name = gain_parameter(law.model)
    if name is None or law.mean() == math.inf:
        return None
    if not law.model.discrete:
        return law.parameters[name]
    return float(law.model.at(**{**law.parameters, name: 0.0}).mean() / law.mean() - 1)


def parent_values(model: Model) -> dict[str, float]:
    """The value of the construction's parameter that gives the parent back, if there is one."""
    value = {"power": 0.0, "cdf-power": _LAM_OF_PARENT, "survival-power": _LAM_OF_PARENT}.get(model.construction)
    return {} if value is None else {model.named("construction")[0]: value}


def typical(parameter: Parameter, position: Floats) -> Floats:
    """The values at positions from 0 to 1 across the parameter's typical range."""
    low, high = parameter.typical
    none_was_given = low == high and low > 0 and parameter.high == math.inf
    if none_was_given:
        low, high = low / _ASSUMED_RANGE, high * _ASSUMED_RANGE
    if low > 0 and parameter.role != "weight":
        return np.asarray(low * (high / low) ** position)
    return low + (high - low) * inset(position)


def inset(position: Floats) -> Floats:
    """Positions from 0 to 1, kept a little off both ends, which a range may not include."""
    return 0.02 + 0.96 * position


def central_values(model: Model) -> dict[str, float]:
    """An ordinary set of parameters, with times near 1."""
    values = {name: float(typical(parameter, np.array(0.5))) for name, parameter in model.parameters.items()}
    values |= dict.fromkeys(model.named("scale"), 1.0)
    values |= {name: 0.4 * (i + 1) for i, name in enumerate(model.named("location"))}
    weights = model.named("weight")
    return in_order(model, values | {name: 1 / (len(weights) + 1) for name in weights})


def in_order(model: Model, values: Values) -> dict[str, float]:
    """The values, with each group that must increase sorted."""
    ordered = dict(values)
    for names in model.increasing:
        ordered.update(zip(names, sorted(ordered[name] for name in names), strict=True))
    return ordered


def own(model: Model, values: Values) -> dict[str, float]:
    """The values without the covariates' coefficients."""
    return {name: values[name] for name in model.parameters}


@cache
def support_ends(model: Model, at_parent: bool) -> dict[str, str]:
    """Which parameters are the "start" or the "end" of the support."""
    if model.discrete or not (model.named("location") or has_finite_end(model)):
        return {}
    values = central_values(model) | (parent_values(model) if at_parent else {})
    values |= {name: 1.01 * values[name] for name in model.named("shape")}  # or a shape of 1 might hide its part
    with suppress(*FAILURES):
        ends = zip(("start", "end"), model.module.ppf(np.array([0.0, 1.0]), **values), strict=True)
        times = model.named("location", "scale")
        return {name: side for side, at in ends for name in times if math.isclose(values[name], at)}
    return {}


def has_finite_end(model: Model) -> bool:
    """Whether the support starts after 0, or ends."""
    return list(model.module.MODEL["support"]) != ["0", "inf"]


def is_limit_law(model: Model) -> bool:
    """Whether it is one of the search's own laws, whose density is finite wherever an end can meet the data."""
    return bool(model.module.MODEL.get("limit_law"))


def is_smooth(model: Model) -> bool:
    """Whether the law is continuous, with no end, shift or join at a positive time."""
    return not (model.discrete or model.named("location") or has_finite_end(model))


def has_parts(model: Model) -> bool:
    """Whether it combines several laws, as a mixture or a series system does."""
    return len(model.named("scale")) > 1


@cache
def shift_parameter(model: Model) -> str | None:
    """The location that moves the whole law along the axis of time, if there is one."""
    values, times = central_values(model), np.array([0.3, 0.6, 1.0, 2.0])
    for name in [] if model.discrete else model.named("location"):
        with suppress(*FAILURES):
            moved = model.module.sf(times + 1, **values | {name: values[name] + 1})
            if np.allclose(model.module.sf(times, **values), moved, atol=1e-10):
                return name
    return None


def stretched(model: Model, values: Values, factor: float) -> dict[str, float]:
    """The parameters of the law whose times are `factor` times as long."""
    powers = dict.fromkeys(model.named("scale", "location"), 1.0)
    if not units_are_declared(model):
        powers = _powers_of_time(model, own(model, values))
    return {name: value * factor ** powers.get(name, 0.0) for name, value in values.items()}


@cache
def units_are_declared(model: Model) -> bool:
    """Whether the scales and locations are the only parameters that carry a unit of time."""
    if model.scale_family or model.discrete:
        return True
    values = central_values(model)
    doubled = values | {name: 2 * values[name] for name in model.named("scale", "location")}
    times = np.array([0.3, 0.6, 1.0, 2.0])
    with suppress(*FAILURES):
        return bool(np.allclose(model.module.sf(times, **values), model.module.sf(2 * times, **doubled), atol=1e-10))
    return True


@cache
def is_closed_under(model: Model, change: Literal["stretching", "powers"]) -> bool:
    """Whether a·T, or T^b, is in the parent's family too. Its parameters can then do all that the change does."""
    if change == "stretching" and model.scale_family:
        return True
    values = central_values(model) | parent_values(model)
    with suppress(*FAILURES):
        times, slopes = _slopes_of_cdf(model, values)
        wanted = times * model.module.pdf(times, **values) * (np.log(times) if change == "powers" else 1)
        matrix = np.column_stack(list(slopes.values()))
        return np.allclose(matrix @ np.linalg.lstsq(matrix, wanted)[0], wanted, rtol=0, atol=_STEP / 100)
    return False


def _powers_of_time(model: Model, values: dict[str, float]) -> dict[str, float]:
    """Each parameter's dimension p, from t·∂F/∂t + Σ p·θ·∂F/∂θ = 0. In a·t^b, that of a is -b."""
    times, slopes = _slopes_of_cdf(model, values)
    matrix = np.column_stack(list(slopes.values()))
    powers = np.linalg.lstsq(matrix, -times * model.module.pdf(times, **values), rcond=1e-7)[0]
    return {name: round(float(power), 5) for name, power in zip(slopes, powers, strict=True)}


def _slopes_of_cdf(model: Model, values: dict[str, float]) -> tuple[Floats, dict[str, Floats]]:
    """Times across the law, and θ·∂F/∂θ there for each shape, scale and location."""
    times = model.module.ppf(np.linspace(0.03, 0.97, 4 * len(values)), **values)

    def slope(name: str) -> Floats:
        up = model.module.cdf(times, **values | {name: values[name] * (1 + _STEP)})
        down = model.module.cdf(times, **values | {name: values[name] * (1 - _STEP)})
        return np.asarray((up - down) / (2 * _STEP))

    return times, {name: slope(name) for name in model.named("shape", "scale", "location")}
