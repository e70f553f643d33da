"""The look that all plots share, and the way from a figure to a file."""

import io
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from numeric.errors import InputError
from numeric.lifedata.data import Floats

INK, FAINT = "#222222", "#767676"
_COLOURS = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#b88600", "#56b4e9", "#5d3a9b"  # after Okabe and Ito
_DASHES = "-", (0, (5, 2)), (0, (6, 1.5, 1.5, 1.5)), (0, (1.5, 1.5))  # so that curves differ in grey too
_UNDATED: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_CELLS = 600


def stroke(number: int) -> dict[str, Any]:
    return {"color": _COLOURS[number % len(_COLOURS)], "linestyle": _DASHES[number % len(_DASHES)], "linewidth": 1.9}


def literal(text: str) -> str:
    """Text that Matplotlib shows as it is: not as mathematics, nor hidden for a leading underscore."""
    text = "".join(c if c.isprintable() else " " for c in text).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def thinned(*coordinates: Floats) -> np.ndarray:
    """The indices of enough points along a monotone path for it to look the same."""
    size = coordinates[0].size
    if size <= 2 * _CELLS:
        return np.arange(size)
    cells = sum(np.abs(np.floor((each - each[0]) / (np.ptp(each) or 1) * _CELLS)) for each in coordinates)
    return np.unique(np.concatenate([np.flatnonzero(np.diff(cells)) + 1, [0, size - 1]]))


def dots(ax: Axes, x: Floats, y: Floats, label: str) -> None:
    ax.plot(x, y, "o", color=INK, markersize=3.5 if x.size < 150 else 2, markeredgewidth=0, alpha=0.8, label=label)


def finish(ax: Axes, x_label: str, y_label: str, legend: str = "best") -> None:
    ax.set_xlabel(literal(x_label))
    ax.set_ylabel(literal(y_label))
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color="#e4e4e4", linewidth=0.7)
    ax.set_axisbelow(True)
    for axis in (ax.xaxis, ax.yaxis):
        low, high = axis.get_view_interval()
        if axis.get_scale() == "log":
            if high < 4 * low:
                axis.set_major_locator(MaxNLocator(5))
            else:
                axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 150 * low else (1,), numticks=7))
            axis.set_major_formatter(
                FuncFormatter(lambda value, _: f"{value:,.10g}" if 1e-4 <= value < 1e6 else f"{value:g}")
            )
            axis.set_minor_formatter(NullFormatter())
    if ax.get_legend_handles_labels()[0]:
        options: dict[str, Any] = {"loc": legend, "fontsize": "small", "framealpha": 0.85, "edgecolor": "none"}
        ax.legend(**options)


def format_of(path: Path) -> str:
    if (suffix := path.suffix.lower()[1:]) not in _UNDATED:
        raise InputError(f"cannot tell a format from {str(path)!r}. End the name with .png, .svg or .pdf.")
    return suffix


def render(draw: Callable[[Axes], object], form: str, size: Sequence[float] = (6.4, 4.2)) -> bytes:
    """The bytes of one plot. The same plot gives the same bytes, whatever the user's Matplotlib settings."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        matplotlib.rcdefaults()
        matplotlib.rcParams["svg.hashsalt"] = "byparts"
        figure, content = Figure(figsize=(size[0], size[1]), layout="constrained"), io.BytesIO()
        draw(figure.add_subplot())
        figure.savefig(content, format=form, dpi=160, metadata=_UNDATED[form])
    return content.getvalue()
