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
        series += [level for level in levels if level.name is not None or level.dtype.kind == "f"]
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
    if hasattr(frame, "iloc") and _index_may_hold_times(frame.index, columns):
        table.caveats.append("The frame's index has no name, and was not read. If it holds the times, name it 'time'.")
    table.rows = [list(row) for row in zip(*columns, strict=True)]
    table.lines = list(range(1, len(table.rows) + 1))
    return table


def _index_may_hold_times(index: Any, columns: list[list[Cell]]) -> bool:
    """Whether sparse whole numbers label columns of counts. Filtering a frame leaves such an index too."""
    if index.name is not None or index.dtype.kind not in "iu" or index.empty or index.min() <= 0:
        return False
    counts = all(isinstance(cell, float) and cell.is_integer() for column in columns for cell in column)
    return counts and index.is_monotonic_increasing and bool(index.max() > _SPARSE * len(index))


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
