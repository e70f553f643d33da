"""The log density, survival and cdf of a model at many sets of parameters: verified, or from its parent's formulas.

Parameters are arrays with the axes (sets, climbs, 1), and times broadcast against them along the last two.
"""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from itertools import pairwise

import numpy as np

from numeric.kernels.logs import log1mexp, log_exprel
from numeric.lifedata.data import Floats
from numeric.model import Model
from numeric.search import family
from numeric.search.family import Columns
from numeric.search.likelihood import convolution
from numeric.search.likelihood.axes import Axis, BetweenEnds, LogTime, Span
from numeric.search.likelihood.formulas import Formulas, Function, formulas_of, offered
from numeric.search.likelihood.rows import at_baseline

# A function at some times, for rows whose life is the baseline's times the exponential of the last argument.
Curves = Callable[[Function, Floats, Floats | None], Floats]

_MOST_ROWS_TOGETHER = 400  # with more, a call for each set adds little, and keeps its arrays small
_BEFORE = {"logpdf": -np.inf, "logcdf": -np.inf, "logsf": 0.0}
_AFTER = {"logpdf": -np.inf, "logcdf": 0.0, "logsf": -np.inf}


def follows_from_parent(model: Model) -> bool:
    """Whether one of the classes below gives the model's curves."""
    if model.construction == "power":
        return not offered(model, "law") and (family.is_smooth(model) or bool(offered(model, "parent with ends")))
    return bool(offered(model, "smooth parent")) and model.construction in ("none", "cdf-power", "survival-power")


def has_quick_curves(model: Model) -> bool:
    return follows_from_parent(model) or bool(offered(model, "law"))


def verified(model: Model, columns: Columns, function: Function, times: Floats, life: Floats | None) -> Floats:
    """By the module's public functions. A set that it declines gives nan."""
    name = "logpmf" if model.discrete and function == "logpdf" else function
    return _under_stress(partial(_by_module, model, name), model, columns, function, times, life)


def unchecked(
    formulas: Formulas, model: Model, columns: Columns, function: Function, times: Floats, life: Floats | None
) -> Floats:
    """By the law's own formulas. Its public functions would first check each set, one at a time."""
    logs = _under_stress(partial(formulas.law_logs, function), model, columns, function, times, life)
    logs = logs + np.zeros_like(next(iter(columns.values())))
    for names in model.increasing:
        for lesser, greater in pairwise(names):
            logs = np.where(columns[lesser] < columns[greater], logs, np.nan)
    return logs


class Parent:
    """The parent's own curves. A subclass gives a descendant's in `at`, where "logpdf" is the density of ln T."""

    def __init__(self, model: Model, columns: Columns) -> None:
        self.model, self.columns, self.axis = model, columns, axis_of(model, columns)

    def __call__(self, function: Function, times: Floats, life: Floats | None) -> Floats:
        logs = self.at(function, times if life is None else times * np.exp(-life))
        return logs - np.log(times) if function == "logpdf" else logs

    def at(self, function: Function, times: Floats) -> Floats:
        return self.parent_at(function, times)

    def parent_at(self, function: Function, times: Floats) -> Floats:
        z = self.axis.coordinate(times)
        logs = self.parent_along_axis(function, z)
        if isinstance(self.axis, LogTime):
            return logs
        return np.where(z == -np.inf, _BEFORE[function], np.where(z == np.inf, _AFTER[function], logs))

    def parent_along_axis(self, function: Function, z: Floats) -> Floats:
        formulas = formulas_of(self.model)
        if formulas is None:
            parameters: dict[str, Floats | float] = {**self.columns, **family.parent_values(self.model)}
            logs = _by_module(self.model, function, parameters, np.exp(z))
            return logs + z if function == "logpdf" else logs
        logs = formulas.parent_logs(function, self.columns, z)
        if isinstance(self.axis, LogTime):
            return logs
        return logs - (self.axis.log_speed(z) if function == "logpdf" else 0 * self.axis.low)


class NearParent(Parent):
    """A power descendant whose xi is far below the parent's spread."""

    def at(self, function: Function, times: Floats) -> Floats:
        xi = self.columns[family.gain_name(self.model)]
        return convolution.near_parent(partial(self.parent_at, function), xi, times)


class Convolved(Parent):
    """Any other power descendant. Each climb's grid is adapted to its first set."""

    def __init__(self, model: Model, columns: Columns, span: Span, panels: int, finest: float) -> None:
        super().__init__(model, columns)
        self.xi = columns[family.gain_name(model)]
        first = Parent(model, {name: column[0] for name, column in columns.items()})
        density = partial(first.parent_along_axis, "logpdf")
        self.grid = convolution.adapted_grid(density, first.axis, self.xi[0], span, panels, finest)
        self.tables: dict[Function, convolution.Table] = {}

    def at(self, function: Function, times: Floats) -> Floats:
        if function == "logcdf":
            moved = np.log(self.xi) + self.at("logpdf", times)
            return np.asarray(np.logaddexp(self.parent_at(function, times), moved))
        if function not in self.tables:
            curve = partial(self.parent_along_axis, function)
            self.tables[function] = convolution.Table(curve, self.axis, self.xi, self.grid)
        table, z = self.tables[function], self.axis.coordinate(times)
        if isinstance(self.axis, LogTime):
            return table(z)

        # Before the parent starts, its curve is level, and the descendant's closes in on that as t^(1/xi) falls.
        start, end = self.grid.edges[:, :1], self.grid.edges[:, -1:]
        fall = np.minimum(np.log(times / self.axis.time(start)), 0) / self.xi
        logs = table(np.clip(z, start, end)) + fall
        return np.where(z == np.inf, -np.inf, np.logaddexp(logs, log1mexp(fall)) if function == "logsf" else logs)


class TwoStages(Parent):
    """v = S^lam, under which the parent's -ln S at failure becomes E1 + E2/lam; or u = F^lam, its mirror image."""

    def at(self, function: Function, times: Floats) -> Floats:
        tail: Function = "logsf" if self.model.construction == "survival-power" else "logcdf"
        lam = self.columns[self.model.named("construction")[0]]
        depth = -self.parent_at(tail, times)
        second_stage = np.log(depth) + log_exprel((1 - lam) * depth)
        if function == "logpdf":
            return np.asarray(self.parent_at(function, times) + np.log(lam) + second_stage)
        logs = np.minimum(np.logaddexp(0, second_stage) - depth, 0)
        return np.asarray(logs if function == tail else log1mexp(logs))


def axis_of(model: Model, columns: Columns) -> Axis:
    """The coordinate in which the parent is smooth. It is nan for a set whose ends make no support."""
    formulas = offered(model, "parent with ends")
    if formulas is None:
        return LogTime()
    low, high = formulas.law(columns).parent_ends or (0.0, None)
    scale = formulas.scale(columns) + 0 * columns[family.gain_name(model)]
    length = scale if high is None else scale * (high - low)
    return BetweenEnds(np.where((length > 0) & (low >= 0), scale * low, np.nan), length, is_endless=high is None)


def _under_stress(
    evaluate: Callable[[Columns, Floats], Floats],
    model: Model,
    columns: Columns,
    function: Function,
    times: Floats,
    life: Floats | None,
) -> Floats:
    """A function of parameters and times, for rows whose life is exp(`life`) times the baseline's."""
    if life is None:
        return evaluate(columns, times)
    times, parameters = at_baseline(model, columns, times, life)
    logs = evaluate({name: np.asarray(value) for name, value in parameters.items()}, times)
    return logs - life if function == "logpdf" and not model.discrete else logs


def _by_module(model: Model, function: str, columns: Mapping[str, Floats | float], times: Floats) -> Floats:
    evaluate = getattr(model.module, function)
    parameters = {name: np.atleast_1d(columns[name]) for name in model.parameters}
    *sets, rows = np.broadcast(times, *parameters.values()).shape
    if math.prod(sets) > 1 and rows <= _MOST_ROWS_TOGETHER:
        with suppress(*family.FAILURES):  # one set that it declines spoils the call
            return np.asarray(evaluate(times, **parameters))

    # A parameter has one value in a set, but for the scale of a discrete law under stress, which has one for each row.
    times = np.broadcast_to(times, (*sets, rows))
    parameters = {name: np.broadcast_to(column, (*sets, column.shape[-1])) for name, column in parameters.items()}
    logs = np.full(times.shape, np.nan)
    for at in np.ndindex(*sets):
        with suppress(*family.FAILURES):
            logs[at] = evaluate(times[at], **{name: column[at].squeeze() for name, column in parameters.items()})
    return logs
