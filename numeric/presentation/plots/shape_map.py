"""The map of hazard shapes over two parameters."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from scipy.ndimage import distance_transform_edt

from numeric.ageing.shape_map import NO_DISTRIBUTION, NOT_DETERMINED, ShapeMap
from numeric.presentation.plots.canvas import INK, literal
from numeric.presentation.plots.fonts import cover_labels

# Paul Tol's light scheme, which readers with any colour vision can tell apart. A shape always has the same colour.
COLOURS = {
    "increasing": "#ee8866",
    "decreasing": "#77aadd",
    "bathtub": "#eedd88",
    "unimodal": "#44bb99",
    "modified-bathtub": "#ffaabb",
    "reflected-n": "#99ddff",
    "roller-coaster": "#aaaa00",
    "constant": "#bbcc33",
    NOT_DETERMINED: "#bbbbbb",
    NO_DISTRIBUTION: "#ffffff",
}
ROOM_FOR_LABEL = 9  # cells between a label's centre and the nearest edge of its region


def draw_shape_map(ax: Axes, found: ShapeMap) -> None:
    present = [name for name in COLOURS if np.any(found.shapes == name)]
    regions = sum(number * (found.shapes == name) for number, name in enumerate(present))
    across, up = found.across, found.up
    ax.imshow(
        np.transpose(regions),
        origin="lower",
        extent=(across.low, across.high, up.low, up.high),
        aspect="auto",
        interpolation="nearest",
        cmap=ListedColormap([COLOURS[name] for name in present]),
        vmin=-0.5,
        vmax=len(present) - 0.5,
    )
    for name in present:
        _outline_and_label(ax, found, name)
    patches = [Patch(facecolor=COLOURS[name], edgecolor=INK, linewidth=0.6, label=name) for name in present]
    ax.legend(handles=patches, loc="upper left", bbox_to_anchor=(1, 1), fontsize="small", edgecolor="none")
    title = ", ".join([f"Hazard of {found.model}", *(f"{name} = {value:g}" for name, value in found.fixed.items())])
    ax.set_title(literal(title), fontsize="medium", loc="left", wrap=True)
    ax.set(xlabel=literal(across.name), ylabel=literal(up.name))
    cover_labels(ax)


def _outline_and_label(ax: Axes, found: ShapeMap, name: str) -> None:
    """So that the map can be read in grey too."""
    inside = found.shapes == name
    xs, ys = found.across.centres, found.up.centres
    if not inside.all():
        ax.contour(xs, ys, inside.T.astype(float), levels=[0.5], colors=INK, linewidths=0.6)
    depth = distance_transform_edt(np.pad(inside, 1))[1:-1, 1:-1]
    i, j = np.unravel_index(np.argmax(depth), depth.shape)
    if depth[i, j] >= ROOM_FOR_LABEL:
        ax.text(xs[i], ys[j], name, ha="center", va="center", fontsize="small", color=INK)
