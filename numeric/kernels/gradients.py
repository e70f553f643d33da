"""Partial derivatives in the parameters: from the formulas in duals, and where those cannot serve, by differences."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from numeric.kernels.batched import bounded_logarithm, in_rounds
from numeric.kernels.broadcasting import Columns, as_floats, at_points, size_of
from numeric.kernels.differences import SAFETY, allowed_error, extrapolated_slope
from numeric.kernels.dual import GROSS_DOUBT
from numeric.kernels.dual_functions import log_failed
from numeric.kernels.family import Family
from numeric.kernels.logs import Array, Indices, Real
from numeric.kernels.table import Tabled, through_table

TAIL_LOGS = ("logsf", "logcdf")
TABLED_FROM = 500  # points; each costs so much that a table repays its making sooner than for values


def gradient(family: Family, function: str, t: ArrayLike, *parameters: ArrayLike) -> dict[str, Any]:
    choices = (
        family.density.removeprefix("log"),
        family.density,
        "cdf",
        "logcdf",
        "sf",
        "logsf",
        "hazard",
        "cumhazard",
    )
    if not isinstance(function, str) or function not in choices:
        raise ValueError(f"function must be one of {', '.join(map(repr, choices))}, not {function!r}")
    shape, t, columns = family.flattened(as_floats("t", t), parameters)
    if not (len(t) and columns):
        return {name: np.empty(shape) for name in columns}
    with np.errstate(all="ignore"):
        family.validate(columns)
        if function.startswith("log"):
            rows = log_gradient(family, function, t, columns)
        elif function == "cumhazard":
            rows = 0 - log_gradient(family, "logsf", t, columns)
        else:
            value = family.ladder(function, t, columns)
            # A value that has underflowed stays at 0, though its logarithm may have no derivative in floats.
            of_log = log_gradient(family, f"log{function}", np.where(value == 0, np.nan, t), columns)
            rows = np.where((value == 0) | (of_log == 0), 0, value * of_log)
    return {name: row.reshape(shape)[()] for name, row in zip(columns, rows, strict=True)}


def log_gradient(family: Family, function: str, t: Array, columns: Columns) -> Array:
    """Of a logarithm, with a row for each parameter."""
    law = family.law(columns)[0]
    if not family.known.most_points:
        rows = np.full((len(columns), len(t)), np.nan)
    elif len(t) >= TABLED_FROM and law.of_log_time and not law.lumpy and family.set_count(columns) == 1:
        rows = by_table(family, function, t, columns)
    else:
        rows = by_formulas(family, function, t, columns)[:-1]
    for name, row in zip(columns, rows, strict=True):
        if (left := np.isnan(row) & ~np.isnan(t)).any():
            row[left] = by_differences(family, function, name, t[left], at_points(columns, left))
    return rows


def allowed_errors(family: Family, function: str, rows: Array, columns: Columns) -> Array:
    """For each row of partial derivatives. The last row is the function itself."""
    sizes = (size_of(family.model["parameters"][name], column) for name, column in columns.items())
    pairs = zip(rows[:-1], sizes, strict=True)
    return np.array([SAFETY * allowed_error(row, rows[-1], size, function not in TAIL_LOGS) for row, size in pairs])


def by_formulas(family: Family, function: str, t: Array, columns: Columns) -> Array:
    """A row for each parameter, with nan where it is in doubt; and then one for the function itself."""

    def batch(points: Indices) -> Array:
        own = at_points(columns, points)
        found = bounded_logarithm(function, *family.dual_law(own, True), t[points], family.model["discrete"])
        # Each term of a derivative is as uncertain, relatively, as the logarithms that it is made of.
        doubt = GROSS_DOUBT + found.error / (1 if function in TAIL_LOGS else np.maximum(1, np.abs(found.value)))
        if function in TAIL_LOGS:
            found = -np.exp(found) if function == "logsf" else log_failed(found)
        rows: Array = np.array(np.broadcast_arrays(*(found.partials.get(name, 0.0) for name in own), found.value))
        errors = np.array([doubt * found.gross.get(name, 0.0) for name in own])
        is_sound = (errors < allowed_errors(family, function, rows, own)) & np.isfinite(rows[:-1] + found.value)
        rows[:-1][~is_sound] = np.nan
        return rows

    return in_rounds(batch, (len(columns) + 1, len(t)))


def by_table(family: Family, function: str, t: Array, columns: Columns) -> Array:
    """For one set. Each derivative is a function of t / scale, and that in the unit is divided by the unit too."""
    unit = family.unit[0] if family.unit else None
    at_unit = {name: 1.0 if name == unit else float(np.ravel(column)[0]) for name, column in columns.items()}

    def direct(t: Array, scale: Real) -> Array:
        return by_formulas(family, function, t / scale, at_unit)[:-1]

    def tolerance(rows: Array) -> Array:
        return np.concatenate([allowed_errors(family, function, rows, at_unit), np.full_like(rows[:1], np.inf)])

    tabled = Tabled(lambda y: by_formulas(family, function, np.exp(y), at_unit), np.empty(0), tolerance, slice(-1))
    scale = family.without_unit(columns)[1]
    rows = through_table(
        t, scale, lambda t, scale: np.log(t / scale), tabled, lambda rows, _: rows, direct, (len(columns),)
    )
    if unit:
        rows[family.names.index(unit)] /= columns[unit]
    return rows


def by_differences(family: Family, function: str, name: str, t: Array, columns: Columns) -> Array:
    """One partial derivative. Outside the support, where a logarithm stays at -inf, it is 0."""
    value = family.at(function, t, *columns.values())
    result, finite = np.zeros(len(t)), np.isfinite(value)
    if not finite.all():
        result[~finite] = np.where(overflows(family, t[~finite], at_points(columns, ~finite)), np.nan, 0)
    if finite.any():
        own = at_points(columns, finite)
        result[finite] = extrapolated_slope(
            lambda moved: family.at(function, t[finite], *(own | {name: moved}).values()),
            own[name],
            value[finite],
            size_of(family.model["parameters"][name], own[name]),
            family.bounds[name],
            function not in TAIL_LOGS,
        )
    if np.isnan(result).any():
        where = t[np.isnan(result)][0]
        raise ArithmeticError(f"the derivative of {function} in {name} cannot be had accurately at t = {where}")
    return result


def overflows(family: Family, t: Array, columns: Columns) -> Real:
    """Whether a tail is too small even for its logarithm, at a time within the support."""
    values = columns.values()
    within = (t > family.ppf(0.0, *values)) & (t < family.isf(0.0, *values))
    return within & np.isinf(family.at("logsf", t, *values) + family.at("logcdf", t, *values))
