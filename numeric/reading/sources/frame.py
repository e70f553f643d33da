"""A pandas or Polars data frame as a table. Neither library is imported: a frame is known by its methods."""

import math
from collections.abc import Iterable
from datetime import timedelta
from decimal import Decimal
from numbers import Real
from typing import Any, Protocol

from numeric.errors import InputError
from numeric.reading.cells.column import Cell
from numeric.reading.sources.table import Table, check_size

_MISSING = "<NA>", "NaT", "None"  # how the libraries' missing values print
_SPARSE = 3  # times the number of rows, which the labels of a sparse index pass
_LONG_NUMBER = 10**15  # a label, whose last digits a float would lose


class Frame(Protocol):
    """A data frame or a series, of pandas or Polars."""

    @property
    def shape(self) -> tuple[int, ...]: ...


def read_frame(source: Frame) -> Table:
    """The frame's rows, as lines from 1. A named index is a column, and durations are in days."""
    frame: Any = source  # the two libraries share no type
    if hasattr(frame, "to_frame"):
        frame = frame.to_frame()
    if hasattr(frame, "get_columns"):
        series = frame.get_columns()
    elif hasattr(frame, "iloc"):
        series = [frame.iloc[:, i] for i in range(frame.shape[1])]
        levels = [frame.index.get_level_values(i) for i in range(frame.index.nlevels)]
        series += [level for level in levels if level.name is not None or _may_hold_times(level, series)]
    else:
        raise InputError(f"its type is {type(source).__name__}. Give a file's path, or a pandas or Polars DataFrame.")
    check_size(rows=frame.shape[0], cells=frame.shape[0] * len(series))
    names = [_name(each.name) for each in series]
    if names == [str(i) for i in range(len(names))]:  # pandas' names for columns that have none
        names = [""] * len(names)
    table = Table("data frame, with its rows as lines from 1", header=names)
    columns = []
    for i, each in enumerate(series):
        values = each.to_list()
        if any(isinstance(value, timedelta) for value in values):
            names[i] = f"{names[i]} (days)".strip()
            table.notes.append(f"the durations in column {names[i]!r} are taken in days")
        columns.append([_cell(value) for value in values])
    table.rows = list(zip(*columns, strict=True))
    table.lines = list(range(1, len(table.rows) + 1))
    return table


def _may_hold_times(index: Any, series: list[Any]) -> bool:
    """Whether an index with no name has fractions, or sparse whole numbers beside counts, as filtering may leave."""
    if index.dtype.kind not in "iu" or index.empty or index.min() <= 0:
        return bool(index.dtype.kind == "f")
    is_sparse = index.is_monotonic_increasing and index.max() > _SPARSE * len(index)
    return bool(is_sparse) and all(each.dtype.kind in "iu" for each in series)


def _name(name: object) -> str:
    if name is None:
        return ""
    parts: Iterable[object] = name if isinstance(name, tuple) else [name]
    return " ".join(map(str, parts)).strip()


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, timedelta):
        return value / timedelta(days=1)
    if isinstance(value, int) and abs(value) >= _LONG_NUMBER:
        return str(value)
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        number = float(value)
        if math.isnan(number):
            return ""
        return number if math.isfinite(number) else str(number)
    text = str(value)
    return "" if text in _MISSING else text
