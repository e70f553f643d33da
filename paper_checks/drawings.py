"""Baker's Figures 1 to 5, redrawn. Our copy has only their captions, so the values of ξ, and σ, are our choice."""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import derive
import numeric
from paper_checks.sources.baker.examples import TABLES, fitted

LAST_SURVIVORS = 0.001  # where the paper's curves end
_STYLES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))


def hazard_figures() -> dict[str, Figure]:
    """The five, by caption."""

    def laws(model: str, values: tuple[float, ...], **shapes: float) -> dict[str, Any]:
        return {f"ξ = {xi:g}": numeric.law(derive.load(model), xi=xi, **shapes) for xi in values}

    usual, model = (0, 0.5, 1, 1.5, 2), derive.load("lambda-weibull")
    fits = {name: numeric.law(model, **{**fitted(name).estimates, "scale": 1}) for name in TABLES}
    return {
        "Figure 1: the λ-Weibull hazard, β = 2.5": _drawn(laws("lambda-weibull", usual, shape=2.5), 10),
        "Figure 2: the λ-exponential hazard": _drawn(laws("lambda-weibull", usual, shape=1), 4),
        "Figure 3: the λ-gamma hazard, β = 1.5": _drawn(laws("lambda-gamma", (0, 0.5, 0.9, 1.5, 2), shape=1.5), 2.5),
        "Figure 4: the λ-lognormal hazard, μ = 0, σ = 0.5": _drawn(laws("lambda-lognormal", usual, sigma=0.5), 4),
        "Figure 5: the fitted hazards, with scale 1": _drawn(fits, 8),
    }


def png(figure: Figure) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=130, metadata={"Software": None})
    return file.getvalue()


def _drawn(laws: Mapping[str, Any], top: float) -> Figure:
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()
    for (label, law), style in zip(laws.items(), _STYLES, strict=False):
        times = law.isf(LAST_SURVIVORS) * np.linspace(0, 1, 401)[1:] ** 2  # close together near 0, where it turns
        axes.plot(times, law.hazard(times), label=label, linestyle=style)
    axes.set(xlabel="time, in units of the scale", ylabel="hazard", ylim=(0, top))
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside right upper", frameon=False)
    return figure
