"""The log density, survival and cdf of a model at many sets of parameters: verified, or by a quick rule.

Parameters are arrays with the axes (sets, climbs, 1), and times broadcast against them along the last two.
"""

import math
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import Literal, Protocol

import numpy as np

from numeric.kernels.log_laws import LogLaw
from numeric.kernels.logs import log1mexp, log_exprel
from numeric.lifedata.data import Floats
from numeric.model import Model
from numeric.search import family
from numeric.search.family import Columns
from numeric.search.likelihood import convolution
from numeric.search.likelihood.rows import at_baseline

Function = Literal["logpdf", "logsf", "logcdf"]

_MOST_ROWS_TOGETHER = 400  # with more, a call for each set adds little, and keeps its arrays small


class Curves(Protocol):
    def __call__(self, function: Function, times: Floats, life: Floats | None) -> Floats:
        """A function at these times, for rows whose life is exp(`life`) times the baseline's."""


def has_hook(model: Model) -> bool:
    """Whether the module offers its parent's formulas for many sets at once. The first release's do not."""
    return getattr(model.module, "_parent_logs", None) is not None or has_unrounded_parent(model)


def has_unrounded_parent(model: Model) -> bool:
    """Whether it descends from the ceiling of a smooth law. The parent's formulas are then that law's."""
    return hasattr(model.module, "_unrounded_parent")


def has_parent_between_ends(model: Model) -> bool:
    """Whether it is the power descendant of a parent that is smooth but for a late start, or an end."""
    return hasattr(model.module, "_law_between_ends")


def has_formulas(model: Model) -> bool:
    """Whether a law that is discrete, or has a kink or an end, offers its formulas in that way."""
    return hasattr(model.module, "_law_logs")


def has_quick_rule(model: Model) -> bool:
    if model.construction == "power":
        return has_parent_between_ends(model) or (family.is_smooth(model) and not family.is_limit_law(model))
    return has_hook(model) and model.construction in ("none", "cdf-power", "survival-power")


def parent_logs(model: Model, function: Function, columns: Columns, y: Floats) -> Floats:
    """A function of the parent at y = ln t. Its "logpdf" is the density of y."""
    if has_unrounded_parent(model):
        return logs_of(unrounded_parent(model, columns), function, y)
    if has_hook(model):
        return np.asarray(model.module._parent_logs(function, y, columns))
    parameters = {name: columns[name] for name in model.parameters}
    parameters |= {name: np.array(value) for name, value in family.parent_values(model).items()}
    logs = _set_by_set(model, function, np.exp(y), parameters)
    return logs + y if function == "logpdf" else logs


def unrounded_parent(model: Model, columns: Columns) -> LogLaw:
    law: LogLaw = model.module._unrounded_parent(*(columns[name] for name in model.parameters))
    return law


def logs_of(law: LogLaw, function: Function, y: Floats) -> Floats:
    return np.asarray(law.log_density(y) if function == "logpdf" else law.log_tails(y)[function == "logsf"])


def verified(model: Model, columns: Columns, function: Function, times: Floats, life: Floats | None) -> Floats:
    """By the module's public functions. A set that it declines gives nan."""
    times, parameters = _arguments(model, columns, times, life)
    if function != "logpdf":
        return _set_by_set(model, function, times, parameters)
    if model.discrete:
        return _set_by_set(model, "logpmf", times, parameters)
    logs = _set_by_set(model, function, times, parameters)
    return logs if life is None else logs - life


def unchecked(model: Model, columns: Columns, function: Function, times: Floats, life: Floats | None) -> Floats:
    """By the module's formulas. Its public functions would first check each set, one at a time."""
    times, parameters = _arguments(model, columns, times, life)
    logs = model.module._law_logs(function, times, parameters) + np.zeros_like(next(iter(columns.values())))
    for names in model.increasing:
        for lesser, greater in pairwise(names):
            logs = np.where(columns[lesser] < columns[greater], logs, np.nan)
    is_stretched = life is not None and function == "logpdf" and not model.discrete
    return np.asarray(logs - life if is_stretched else logs)


def _arguments(model: Model, columns: Columns, times: Floats, life: Floats | None) -> tuple[Floats, Columns]:
    """The times and parameters at which to call the module."""
    if life is None:
        return times, {name: columns[name] for name in model.parameters}
    times, moved = at_baseline(model, columns, times, life)
    return times, {name: np.asarray(value) for name, value in moved.items()}


class QuickCurves:
    """From the parent's formulas in y = ln t. A subclass gives `of_log_time`."""

    def __init__(self, model: Model, columns: Columns) -> None:
        self.model, self.columns = model, columns

    def __call__(self, function: Function, times: Floats, life: Floats | None) -> Floats:
        y = np.log(times)
        logs = self.of_log_time(function, y if life is None else y - life)
        return logs - y if function == "logpdf" else logs

    def parent(self, function: Function, y: Floats) -> Floats:
        return parent_logs(self.model, function, self.columns, y)

    def of_log_time(self, function: Function, y: Floats) -> Floats:
        return self.parent(function, y)


class NearParent(QuickCurves):
    """A power descendant whose xi is far below the parent's spread."""

    def of_log_time(self, function: Function, y: Floats) -> Floats:
        xi = self.columns[family.gain_name(self.model)]
        return convolution.near_parent(partial(self.parent, function), xi, y)


class Tabulated(QuickCurves):
    """Any other power descendant. Each climb's grid is adapted to its first set."""

    def __init__(self, model: Model, columns: Columns, span: convolution.Span, panels: int, finest: float) -> None:
        super().__init__(model, columns)
        self.xi, self.origin = columns[family.gain_name(model)], span.high
        first = {name: column[0] for name, column in columns.items()}
        density = partial(parent_logs, model, "logpdf", first)
        self.edges = convolution.adapted_grid(density, self.xi[0], span, panels, finest)
        self.tables: dict[Function, convolution.Table] = {}

    def of_log_time(self, function: Function, y: Floats) -> Floats:
        if function not in self.tables:
            self.tables[function] = convolution.Table(partial(self.parent, function), self.xi, self.edges, self.origin)
        return self.tables[function](y)


class TwoStages(QuickCurves):
    """v = S^lam, under which the parent's -ln S at failure becomes E1 + E2/lam; or u = F^lam, its mirror image."""

    def of_log_time(self, function: Function, y: Floats) -> Floats:
        tail: Function = "logsf" if self.model.construction == "survival-power" else "logcdf"
        lam = self.columns[self.model.named("construction")[0]]
        depth = -self.parent(tail, y)
        second_stage = np.log(depth) + log_exprel((1 - lam) * depth)
        if function == "logpdf":
            return np.asarray(self.parent(function, y) + np.log(lam) + second_stage)
        logs = np.minimum(np.logaddexp(0, second_stage) - depth, 0)
        return np.asarray(logs if function == tail else log1mexp(logs))


def _set_by_set(model: Model, function: str, times: Floats, parameters: Columns) -> Floats:
    evaluate = getattr(model.module, function)
    shape = np.broadcast(times, *parameters.values()).shape
    if math.prod(shape[:-1]) > 1:
        if _takes_many_sets(model) and shape[-1] <= _MOST_ROWS_TOGETHER:
            with suppress(*family.FAILURES):  # one set that it declines spoils the call
                return np.asarray(evaluate(times, **parameters))
        times = np.broadcast_to(times, shape)
        parameters = {
            name: np.broadcast_to(column, (*shape[:-1], _rows(column))) for name, column in parameters.items()
        }
        sets = [(times[at], {name: column[at] for name, column in parameters.items()}) for at in np.ndindex(shape[:-1])]
    else:
        sets = [(times.ravel(), {name: column.ravel() for name, column in parameters.items()})]
    logs = np.full((len(sets), shape[-1]), np.nan)
    for row, (own_times, columns) in zip(logs, sets, strict=True):
        values = {name: column.item() if column.size == 1 else column for name, column in columns.items()}
        with suppress(*family.FAILURES):
            row[:] = evaluate(own_times, **values)
    return logs.reshape(shape)


def _takes_many_sets(model: Model) -> bool:
    """A module with no gradient would work through them one at a time."""
    return hasattr(model.module, "gradient") or family.is_limit_law(model)


def _rows(column: Floats) -> int:
    """1, but for the scale of a discrete law under stress, which has a value for each row."""
    return column.shape[-1] if column.ndim else 1
