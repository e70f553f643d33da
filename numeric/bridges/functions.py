"""A module's functions and their derivatives, for optimisers and samplers, which stray and must meet no exception."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from numeric.lifedata.data import Flags, Floats
from numeric.model import Model

TIME = "t"  # the key of a function's argument, which no parameter can have for its name
Point = Mapping[str, ArrayLike]  # that argument, and each parameter
Names = tuple[str, ...]

_LOGS = "logpdf", "logpmf", "logsf", "logcdf"  # any module that has a gradient has it for these
_STEP = 1e-5  # as a share of a value's size: a difference is good to 1e-9, and a difference of those to 1e-4


def value(model: Model, function: str, point: Point, impossible: float = math.nan) -> Floats:
    """It is `impossible` where the parameters make no distribution, and nan where the module cannot be accurate."""
    call = getattr(model.module, function)
    if function == "var":
        return _by_sets(model, lambda _, **values: call(**values), point, impossible)
    return _by_sets(model, call, point, impossible)


@np.errstate(all="ignore")
def derivative(
    model: Model, function: str, by: tuple[Names, ...], point: Point, impossible: float = math.nan
) -> Floats:
    """The function, differentiated once for each group of names in `by`. Each group adds a last axis.

    The module's gradient serves where it can, and differences elsewhere. A value that is infinite has a slope of 0.
    """
    if not by:
        return value(model, function, point, impossible)
    if len(by) > 2:
        raise NotImplementedError(f"{model.name} has first and second derivatives only.")
    exact = _gradient(model, function, point) if len(by) == 1 else {}
    lower_order = partial(derivative, model, function, by[:-1], impossible=impossible)
    slopes = []
    for name in by[-1]:
        slope = exact.get(name, np.array(np.nan))
        if np.isnan(slope).any():
            slope = np.where(np.isnan(slope), _difference(model, lower_order, point, name), slope)
        slopes.append(slope)
    return np.stack(slopes, axis=-1)


def in_range(model: Model, point: Point) -> Flags:
    """Whether each set of parameters is in its ranges, and in order."""
    holds = np.array(True)
    for name, parameter in model.parameters.items():
        holds = holds & parameter.allows(np.asarray(point[name]))
    for names in model.increasing:
        for lower, upper in pairwise(names):
            holds = holds & np.less(point[lower], point[upper])
    return holds


def constant_ends(model: Model) -> list[float | None]:
    """The start and the end of the support, with None for one that has to be computed."""
    constants = {"0": 1.0 if model.discrete else 0.0, "inf": math.inf, "-inf": -math.inf}
    return [constants.get(end) for end in model.module.MODEL["support"]]


def _gradient(model: Model, function: str, point: Point) -> dict[str, Floats]:
    if function not in _LOGS or not hasattr(model.module, "gradient") or not model.parameters:
        return {}

    def slopes(t: Floats, /, **values: Floats) -> Floats:
        gradient = model.module.gradient(function, t, **values)
        return np.stack([gradient[name] for name in model.parameters], axis=-1)

    found = _by_sets(model, slopes, point, 0.0, (len(model.parameters),))
    return dict(zip(model.parameters, np.moveaxis(found, -1, 0), strict=True))


def _by_sets(
    model: Model, call: Callable[..., Floats], point: Point, impossible: float, each: tuple[int, ...] = ()
) -> Floats:
    """One call for all the points, or if that raises, one for each set. `each` is the shape of a point's result."""
    t, *columns = np.broadcast_arrays(*(np.asarray(point[name], dtype=float) for name in (TIME, *model.parameters)))
    result = np.full(t.shape + each, impossible)

    def fill(chosen: Flags) -> None:
        values = [column[chosen] for column in columns]
        values = [column[0] if column.min() == column.max() else column for column in values]  # one set is quickest
        try:
            result[chosen] = call(t[chosen], **dict(zip(model.parameters, values, strict=True)))
        except (ValueError, ArithmeticError) as fault:
            varying = next((i for i, column in enumerate(values) if np.ndim(column)), None)
            if varying is None:
                result[chosen] = impossible if isinstance(fault, ValueError) else np.nan
                return
            for one in np.unique(values[varying]):
                fill(chosen & (columns[varying] == one))

    allowed = np.broadcast_to(in_range(model, point), t.shape)
    if allowed.any():
        fill(allowed)
    return result


def _difference(model: Model, function: Callable[[Point], Floats], point: Point, name: str) -> Floats:
    """A central difference, which is one-sided next to an end of a range or of the support."""
    shape = np.broadcast_shapes(*map(np.shape, point.values()))
    here, step = np.asarray(point[name], dtype=float), _STEP * _size(model, point, name)
    below, middle, above = (function({**point, name: here + side * step}) for side in (-1, 0, 1))
    step = np.broadcast_to(step, shape).reshape(shape + (1,) * (middle.ndim - len(shape)))
    sides = np.array([middle - below, above - middle]) / step
    is_sound = np.isfinite(sides)
    return np.where(np.isinf(middle), 0.0, np.where(is_sound, sides, 0).sum(axis=0) / is_sound.sum(axis=0))


def _size(model: Model, point: Point, name: str) -> Floats:
    """What a step is measured against, in any unit of time. It never reaches an open end of the range."""
    here = np.asarray(point[name], dtype=float)
    parameter = model.parameters.get(name)
    if parameter is None or parameter.is_time:
        scales = model.named("scale") if parameter and parameter.role == "location" else []
        size = np.abs(point[scales[0]] if scales else np.where(here == 0, 1.0, here))
    else:
        size = np.maximum(np.abs(here), 1.0)
    for end, is_closed in zip((parameter.low, parameter.high), parameter.closed, strict=True) if parameter else ():
        size = size if is_closed else np.minimum(size, np.abs(here - end))
    return np.asarray(size)
