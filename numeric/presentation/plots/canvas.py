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
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter, ScalarFormatter

from numeric.errors import InputError
from numeric.lifedata.data import Floats
from numeric.presentation.plots.fonts import cover_labels

INK, FAINT = "#222222", "#767676"
_COLOURS = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#b88600", "#56b4e9", "#5d3a9b"  # after Okabe and Ito
_DASHES = "-", (0, (5, 2)), (0, (6, 1.5, 1.5, 1.5)), (0, (1.5, 1.5))  # so that curves differ in grey too
_UNDATED: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_LEGEND: dict[str, Any] = {"fontsize": "small", "edgecolor": "none", "columnspacing": 1.0}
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


def finish(ax: Axes, x_label: str, y_label: str, *, crowded: bool = True) -> None:
    """Label the axes. The legend of a `crowded` plot goes above it, where it can hide no data."""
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
                axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 150 * low else (1,), numticks=6))
            axis.set_major_formatter(FuncFormatter(_tick))
            axis.set_minor_formatter(NullFormatter())
        elif isinstance(axis.get_major_formatter(), ScalarFormatter):
            axis.set_major_formatter(FuncFormatter(_tick))
            if axis is ax.yaxis:
                axis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
            elif max(-low, high) >= 1e4:
                ax.locator_params(axis="x", nbins=5)
    widths = [len(label) for label in ax.get_legend_handles_labels()[1]]
    if widths and crowded:
        half = (len(widths) + 1) // 2
        columns = 1 + (max(widths[:half]) + max(widths[half:], default=0) <= 58)
        ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=columns, borderaxespad=0.2, borderpad=0, **_LEGEND)
    elif widths:
        ax.legend(**_LEGEND)
    cover_labels(ax)


def _tick(value: float, _: int | None) -> str:
    return f"{value:,.10g}" if 1e-4 <= abs(value) < 1e7 else f"{value:.6g}"


def format_of(path: Path) -> str:
    if (suffix := path.suffix.lower()[1:]) not in _UNDATED:
        raise InputError(f"cannot tell a format from {str(path)!r}. End the name with .png, .svg or .pdf.")
    return suffix


def render(draw: Callable[[Axes], object], form: str, size: Sequence[float] = (6.4, 4.2)) -> bytes:
    """The bytes of one plot. The same plot gives the same bytes, whatever the user's Matplotlib settings."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # `cover_labels` says it once, and plainly
        matplotlib.rcdefaults()
        matplotlib.rcParams["svg.hashsalt"] = "byparts"
        figure, content = Figure(figsize=(size[0], size[1]), layout="constrained"), io.BytesIO()
        draw(figure.add_subplot())
        figure.savefig(content, format=form, dpi=160, metadata=_UNDATED[form])
    return content.getvalue()
