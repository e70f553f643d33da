"""`numeric.plot`: which plot a subject and a kind call for."""

import textwrap
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from numeric.ageing.use_level import at_use_level
from numeric.errors import InputError, NoAnswerError
from numeric.inference.fitting import Fit
from numeric.inference.summary import Summary, summarise
from numeric.lifedata.data import as_life_data
from numeric.model import Law
from numeric.presentation.formats import values
from numeric.presentation.plots import curves, fitted_data
from numeric.presentation.plots.canvas import literal
from numeric.presentation.plots.curves import CURVES, View
from numeric.presentation.plots.fitted_data import FittedData
from numeric.presentation.plots.profile import profile

_OF_DATA: dict[str, Callable[[Axes, FittedData, View], None]] = {
    "survival": fitted_data.survival,
    "hazard": fitted_data.hazard,
    "weibull": fitted_data.probability,
    "inverse-weibull": partial(fitted_data.probability, paper="inverse-weibull"),
    "hazard-plot": fitted_data.hazard_plot,
    "ttt": fitted_data.ttt,
}
_KINDS = list(dict.fromkeys([*CURVES, *_OF_DATA, "profile"]))


def plot(
    subject: Any,
    kind: str | None = None,
    *,
    ax: Axes | None = None,
    start: float | None = None,
    end: float | None = None,
    log_time: bool | None = None,
    unit: str | None = None,
) -> Axes:
    """Draw a law, a list of laws, life data, or a fit (or its summary), onto `ax` or a new pyplot figure.

    Laws: "hazard" (the default), "pdf", "cdf", "survival", "mrl" and "intensity".
    Data: "survival" (the default), "hazard", "weibull", "inverse-weibull", "hazard-plot" and "ttt".
    A fit: all of those, and "profile". `unit` names the unit of time on the axis.
    """
    laws = [subject] if isinstance(subject, Law) else subject
    of_laws = isinstance(laws, Sequence) and len(laws) > 0 and all(isinstance(law, Law) for law in laws)
    fit = subject.fit if isinstance(subject, Summary) else subject if isinstance(subject, Fit) else None
    kind = check_kind(kind, has_model=of_laws or fit is not None, has_data=not of_laws)
    found = None if of_laws else fitted_data_of(fit) if fit else FittedData(as_life_data(subject), {})
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    view = View(start, end, log_time, unit, stress_of(fit) if fit else None)
    if found is None:
        title, labelled = curves.labelled(laws)
        curves.draw(ax, kind, labelled, curves.span_of(laws, view), view)
        ax.set_title("\n".join(map(literal, textwrap.wrap(title, 60))), fontsize="medium", loc="left")
    else:
        if fit and kind in ("profile", "mrl") and not isinstance(subject, Summary):
            subject = summarise(fit)
        draw_fitted_data(ax, kind, found, view, subject)
    return ax


def check_kind(kind: str | None, *, has_model: bool, has_data: bool) -> str:
    kind = ("survival" if has_data else "hazard") if kind is None else kind
    if kind not in _KINDS:
        raise InputError(f"there is no plot {kind!r}. Choose from: {', '.join(_KINDS)}.")
    if not has_data and kind not in CURVES:
        raise InputError(f"the {kind} plot needs data. A model alone has: {', '.join(CURVES)}.")
    if not has_model and kind not in _OF_DATA:
        raise InputError(f"the {kind} plot needs a fit. Data alone have: {', '.join(_OF_DATA)}.")
    return kind


def stress_of(fit: Fit) -> str:
    return values(fit.use or fit.central_levels)


def fitted_data_of(fit: Fit) -> FittedData:
    laws = {fit.model.name + {"limit": " (limit)", "flat": " (flat fit)"}.get(fit.status, ""): fit.law}
    if fit.parent_law:
        laws[f"{fit.model.parent} (parent)"] = fit.parent_law
    return FittedData(at_use_level(fit), laws)


@np.errstate(all="ignore")
def draw_fitted_data(ax: Axes, kind: str, found: FittedData, view: View, summary: Any) -> None:
    """`summary` is the fit's, and only the profile and the mean residual life need it."""
    if kind == "mrl" and summary.mean_is_unknown:
        raise NoAnswerError("there is no mean residual life to draw: the data end too early to fix it.")
    if kind == "profile":
        profile(ax, summary)
    elif kind in _OF_DATA:
        _OF_DATA[kind](ax, found, view)
    else:
        curves.draw(ax, kind, found.laws, found.span(view, from_new=True), view, crowded=True)
