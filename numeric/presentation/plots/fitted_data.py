"""Data under the curves fitted to them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from matplotlib.axes import Axes

from numeric.errors import NoAnswerError
from numeric.lifedata.data import Floats, LifeData
from numeric.lifedata.nonparametric import SurvivalCurve, survival_curve
from numeric.model import Law
from numeric.presentation.formats import figure, number
from numeric.presentation.plots import curves, empirical
from numeric.presentation.plots.canvas import FAINT, INK, dots, finish, literal, stroke, thinned
from numeric.presentation.plots.curves import Span, View

_DECADES = 10.0 ** -np.arange(1, 13)
_SHARES = *_DECADES, 0.5, 0.9, 0.99, 0.999, *(5 * _DECADES), *(2 * _DECADES), 0.7, *(3 * _DECADES)  # ticks, best first


@dataclass(frozen=True, eq=False)
class FittedData:
    """Data, and the fitted laws by their labels. If every unit entered late, all is given survival to `entry`."""

    data: LifeData
    laws: Mapping[str, Law]

    @cached_property
    def curve(self) -> SurvivalCurve:
        if not self.data.failures:
            raise NoAnswerError("there is nothing to plot: no unit has failed.")
        return survival_curve(self.data)

    @property
    def entry(self) -> float:
        return float(self.data.entry.min())

    @property
    def discrete(self) -> bool:
        return any(law.model.discrete for law in self.laws.values())

    @property
    def given(self) -> str:
        return f", given age {number(self.entry)}" if self.entry else ""

    def log_survival(self, law: Law, t: Floats) -> Floats:
        return np.asarray(np.minimum(law.logsf(t) - (law.logsf(self.entry) if self.entry else 0.0), 0))

    def span(self, view: View, *, from_new: bool = False) -> Span:
        ends, failed = self.curve.end, 1 - self.curve.survival
        median = ends[np.searchsorted(failed, failed[-1] / 2)]
        first = 0.0 if from_new else self.entry
        return view.span(first, max(ends[0] / 1.5, first), median, 1.03 * self.data.times.max())

    def overlay(self, ax: Axes, span: Span, paper: str | None = None) -> Floats:
        """Each law's survival, or its height on a paper. Gives the last values."""
        for index, (name, law) in enumerate(self.laws.items()):
            times = span.times(law)
            logs = self.log_survival(law, times)
            steps = "steps-post" if law.model.discrete and not paper else "default"
            heights = empirical.PAPERS[paper](logs) if paper else np.exp(logs)
            ax.plot(times, heights, label=literal(name), drawstyle=steps, **stroke(index))
        return np.array([self.log_survival(law, np.array(span.end)) for law in self.laws.values()])


def survival(ax: Axes, fitted: FittedData, view: View) -> None:
    data, curve, span = fitted.data, fitted.curve, fitted.span(view)
    keep = thinned(np.log(curve.end) if span.log else curve.end, curve.survival)
    after = curve.survival[keep]
    times = np.column_stack([curve.start[keep], curve.end[keep]]).ravel()
    heights = np.column_stack([np.append(1.0, after[:-1]), after]).ravel()
    times = np.maximum(
        np.concatenate([[span.start], times, [max(data.times.max(), times[-1])]]), min(span.start, curve.end[0])
    )
    name = "Kaplan-Meier" if (data.exact | data.running).all() else "Turnbull"
    ax.plot(times, np.concatenate([[1.0], heights, after[-1:]]), color=INK, linewidth=1.1, label=f"data ({name})")
    running = np.unique(data.lower[data.running])
    if 0 < running.size <= 200:
        ax.plot(running, np.interp(running, times[1:-1], heights), "|", color=INK, markersize=8, label="still running")
    lowest = min([after[-1], *np.exp(fitted.overlay(ax, span))])
    span.apply(ax)
    bottom = max(1 - 1.15 * (1 - lowest), 0)
    ax.set_ylim(bottom - 0.01 * (1 - bottom), 1 + 0.03 * (1 - bottom))
    finish(ax, view.label, f"share surviving{fitted.given}")


def hazard(ax: Axes, fitted: FittedData, view: View) -> None:
    span, (edges, rates) = fitted.span(view), empirical.observed_hazard(fitted.data, fitted.curve)
    edges = np.maximum(edges + 0.5 * fitted.discrete, min(span.start, edges[1]))
    ax.stairs(rates, edges, color="#dcdcdc", fill=True, label="data")
    ax.stairs(rates, edges, color=FAINT, linewidth=0.8, baseline=None)
    curves.draw(ax, "hazard", fitted.laws, span, view, beside=rates, crowded=True)


def probability(ax: Axes, fitted: FittedData, view: View, paper: str = "weibull") -> None:
    span, height = _paper_span(fitted, view), empirical.PAPERS[paper]
    times, failed, weights = empirical.positions(fitted.data, discrete=fitted.discrete)
    heights = height(np.log1p(-failed))
    low, high = _limits(heights)
    keep = thinned(np.log(times), heights)
    dots(ax, times[keep], heights[keep], "data")
    fitted.overlay(ax, span, paper)
    if times[0] < times[-1] and not fitted.entry:
        line, ends = empirical.line_through(times, failed, weights, paper), span.even(2)
        words = f"regression: shape {figure(line.shape, 3)}, scale {figure(line.scale, 3)}"
        ax.plot(ends, line.shape * np.log(ends / line.scale), color=FAINT, linewidth=1, label=words)
    ticks: dict[float, str] = {}
    for share in _SHARES:
        at = float(height(np.log1p(-np.array(share))))
        if low <= at <= high and all(abs(at - other) > (high - low) / 13 for other in ticks):
            ticks[at] = f"{100 * share:.3g}%"
    ax.set_yticks(list(ticks), list(ticks.values()))
    span.apply(ax)
    ax.set_ylim(low, high)
    finish(ax, view.label, "share failed" + (fitted.given or f" ({paper.replace('-', ' ').replace('w', 'W')} scale)"))


def hazard_plot(ax: Axes, fitted: FittedData, view: View) -> None:
    span = _paper_span(fitted, view)
    times, hazards = empirical.cumulative_hazard(fitted.data, discrete=fitted.discrete)
    keep = thinned(np.log(times), np.log(hazards))
    low, high = _limits(np.log(hazards))
    dots(ax, times[keep], hazards[keep], "data")
    for index, (name, law) in enumerate(fitted.laws.items()):
        ages = span.times(law)
        ax.plot(ages, -fitted.log_survival(law, ages), label=literal(name), **stroke(index))
    span.apply(ax)
    ax.set_ylim(math.exp(low), math.exp(high))
    ax.set_yscale("log", nonpositive="mask")
    finish(ax, view.label, f"cumulative hazard{fitted.given}")


def ttt(ax: Axes, fitted: FittedData, view: View) -> None:
    """Both axes end at the last failure, so that a constant hazard is the diagonal under censoring too."""
    curve = fitted.curve
    failed, area = np.append(0.0, 1 - curve.survival), np.append(0.0, empirical.time_on_test(curve, fitted.entry))
    keep = thinned(failed, area)
    ax.plot([0, 1], [0, 1], color=FAINT, linewidth=1, label="constant hazard")
    dots(ax, failed[keep] / failed[-1], area[keep] / area[-1], "data")
    for index, (name, law) in enumerate(fitted.laws.items()):
        times = Span(fitted.entry, float(curve.end[-1]), False).times(law)
        logs = fitted.log_survival(law, times)
        alive = np.exp(logs)
        areas = np.append(
            0.0, np.cumsum(np.diff(times) * (alive[:-1] if law.model.discrete else (alive[:-1] + alive[1:]) / 2))
        )
        ax.plot(np.expm1(logs) / np.expm1(logs[-1]), areas / areas[-1], label=literal(name), **stroke(index))
    ax.set(xlim=(-0.01, 1.01), ylim=(-0.01, 1.01))
    finish(ax, "share of the failures", "share of the total time on test")


def _paper_span(fitted: FittedData, view: View) -> Span:
    first, last = fitted.curve.end[[0, -1]]
    margin = max((last / first) ** 0.04, 1.02)
    return replace(view, log_time=True).span(0.0, first / margin, first, last * margin)


def _limits(heights: Floats) -> tuple[float, float]:
    if not heights.size:
        raise NoAnswerError("there is nothing to plot on this scale: every unit failed in the same interval.")
    margin = 0.08 * np.ptp(heights) or 0.25
    return heights.min() - margin, heights.max() + 2 * margin
