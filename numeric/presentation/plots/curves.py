"""The curves of one law or several, over a span of time that shows them well."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from numeric.ageing.axis import axis_of, support
from numeric.ageing.burn_in import burn_in
from numeric.ageing.intensity import ageing_intensity
from numeric.ageing.laws import law as law_of
from numeric.ageing.laws import log_density, mean_life
from numeric.errors import InputError, NoAnswerError
from numeric.lifedata.data import Floats
from numeric.model import Law
from numeric.presentation.formats import figure, percent, share
from numeric.presentation.plots.canvas import INK, finish, literal, stroke

CURVES: dict[str, tuple[str, Callable[[Law, Floats], Floats]]] = {
    "pdf": ("probability density", lambda law, t: np.exp(log_density(law, t))),
    "cdf": ("share failed", lambda law, t: law.cdf(t)),
    "survival": ("share surviving", lambda law, t: law.sf(t)),
    "hazard": ("hazard", lambda law, t: law.hazard(t)),
    "mrl": ("mean residual life", lambda law, t: law.mrl(t)),
    "intensity": ("ageing intensity", ageing_intensity),
}
_MOST_CURVES = 14  # twice the number of colours, which dashes then tell apart
SKEWED = 40  # where the last time is this many medians, a linear axis would crush the early ones


@dataclass(frozen=True)
class View:
    """The time axis. What is None is chosen to suit the plot."""

    start: float | None = None
    end: float | None = None
    log_time: bool | None = None
    unit: str | None = None
    stress: str | None = None

    @property
    def label(self) -> str:
        return "time" + (f" ({self.unit})" if self.unit else "") + (f" at {self.stress}" if self.stress else "")

    def span(self, first: float, early: float, median: float, last: float) -> "Span":
        """From `first`, or on a log axis from `early`, to `last`, unless the user chose otherwise."""
        end = last if self.end is None else self.end
        start = first if self.start is None else self.start
        positive = early > 0 and first >= 0 and (self.start is None or self.start > 0)
        log = positive and end > SKEWED * median if self.log_time is None else self.log_time
        if log and self.start is None:
            start = min(early if early > 0 else end / 1e3, end / 1.5)
        if not -math.inf < start < end < math.inf:
            raise InputError(f"the time axis must run from a finite start to a later end, not {start:g} to {end:g}.")
        if log and start <= 0:
            raise InputError(f"a log axis of time must start above 0, not at {start:g}.")
        return Span(start, end, log)


@dataclass(frozen=True)
class Span:
    start: float
    end: float
    log: bool

    def even(self, count: int = 400) -> Floats:
        return np.geomspace(self.start, self.end, count) if self.log else np.linspace(self.start, self.end, count)

    def times(self, law: Law) -> Floats:
        """Even times, and those that follow this law's own peaks and kinks."""
        times = np.concatenate([self.even(), axis_of(law).times])
        times = np.round(times) if law.model.discrete else times
        return np.unique(times[(times >= self.start) & (times <= self.end)])

    def apply(self, ax: Axes) -> None:
        if self.log:
            ax.set_xscale("log")
        ax.set_xlim(self.start, self.end)


def every_combination(model: object, lists: Mapping[str, Sequence[float]]) -> list[Law]:
    """A law for each way of choosing one value from each parameter's list."""
    count = math.prod(map(len, lists.values()))
    if count > _MOST_CURVES:
        raise InputError(f"these lists make {count} curves, and one plot holds {_MOST_CURVES}. Give fewer.")
    return [law_of(model, **dict(zip(lists, row, strict=True))) for row in itertools.product(*lists.values())]


def labelled(laws: Sequence[Law]) -> tuple[str, dict[str, Law]]:
    """A title with what the laws share, and each law by what sets it apart."""
    parts = [[law.model.name, *(f"{name} = {value:.8g}" for name, value in law.parameters.items())] for law in laws]
    common = [part for part in parts[0] if all(part in others for others in parts)]
    labels = [", ".join(part for part in own if part not in common) for own in parts]
    return ", ".join(common), dict(zip(labels, laws, strict=True))


@np.errstate(all="ignore")
def span_of(laws: Sequence[Law], view: View) -> Span:
    levels = np.array([0.005, 0.5, 0.99])
    early, median, last = np.clip([law.ppf(levels * law.cdf(math.inf)) for law in laws], -1e150, 1e150).T
    starts = np.array([support(law)[0] for law in laws])
    first, end = np.where(starts > -math.inf, starts, early).min(), last.max()
    if any(law.model.discrete for law in laws):
        end = max(end, 5)
    first = first - 0.05 * (end - first) if first > end / 2 else min(first, 0.0)  # leave out a long wait for failures
    return view.span(first, max(early.min(), 1e-6 * median.min()), median.min(), end)


@np.errstate(all="ignore")
def draw(
    ax: Axes,
    kind: str,
    laws: Mapping[str, Law],
    span: Span,
    view: View,
    beside: Floats | None = None,
    *,
    crowded: bool = False,
) -> None:
    """One curve for each law. `beside` holds the values of anything else on the axes that must stay in view."""
    label, function = CURVES[kind]
    shown = [] if beside is None else [beside[np.isfinite(beside)]]
    whole = view.end is not None or len(laws) == 1 or kind not in ("hazard", "mrl", "intensity")
    for number, (name, law) in enumerate(laws.items()):
        times, (low, high) = span.times(law), support(law)
        if kind in ("pdf", "hazard", "intensity"):  # these can leap within a hair of 0
            times = times[times >= 1] if law.model.discrete else times[span.log | (np.abs(times) > 1e-4 * span.end)]
        values = np.where((times > high) & (kind not in ("pdf", "cdf", "survival")), np.nan, function(law, times))
        if kind == "mrl" and mean_life(law) == math.inf:
            name = f"{name} (infinite)"
        style = stroke(number)
        if law.model.discrete and times.size < 60:
            style.update(marker="o", markersize=4, linewidth=1)
        ax.plot(times, np.clip(values, 0, np.where(np.isinf(values), np.nan, 1e250)), label=literal(name), **style)
        # Where hardly any of a law's units are left, it must not set the scale for the others.
        lived = ((times >= low) | (kind in ("mrl", "survival"))) & ((law.sf(times) >= 0.009) | whole)
        pole = bool(np.isinf(function(law, np.array([max(span.start, low)]))[0]))
        shown.append(_worth_showing(times[lived], values[lived], span.log, pole) if lived.any() else np.zeros(1))
    heights = np.concatenate(shown)
    if not heights.size:
        why = "the mean life is infinite" if kind == "mrl" else "it has no finite values over these times"
        raise NoAnswerError(f"there is no {label} to draw: {why}.")
    span.apply(ax)
    least = heights[heights > 0].min(initial=np.inf)
    typical = min(np.median(each) for each in shown if each.size)
    crushed = (len(shown) > 1 and heights.max() > 15 * typical > 0) or (span.log and heights.max() > 100 * least)
    if kind in ("hazard", "mrl") and crushed:
        ax.set_yscale("log")
        ax.set_ylim(max(least, heights.max() * 1e-7) / 2, heights.max() * 2)
    else:
        ax.set_ylim(0, 1.08 * (heights.max() or 1))
    if kind == "mrl":
        _mark_burn_ins(ax, list(laws.values()), span)
    discrete = all(law.model.discrete for law in laws.values())
    if discrete and not span.log:
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    finish(ax, view.label, "probability" if discrete and kind == "pdf" else label, crowded=crowded)


def _worth_showing(times: Floats, values: Floats, log: bool, starts_at_pole: bool) -> Floats:
    """The values that set the height of the plot. A pole would flatten all else, so it is left to run off the top."""
    times, values = times[finite := np.isfinite(values)], values[finite]
    if times.size < 60:
        return values
    even = np.interp(Span(times[0], times[-1], log).even(), times, values)
    inner = values[1:-1]
    peaks = inner[(inner >= values[:-2]) & (inner >= values[2:]) & (inner < 1.05 * np.minimum(values[:-2], values[2:]))]
    ceiling = max(1.5 * np.quantile(even, 0.985), peaks.max(initial=0))
    if values[0] < 3 * ceiling and not starts_at_pole:
        ceiling = max(ceiling, values[0])
    return np.asarray(np.minimum(np.append(even, [values.min(), values.max()]), ceiling))


def _mark_burn_ins(ax: Axes, laws: Sequence[Law], span: Span) -> None:
    """A dot at each law's best burn-in, and words at the first's if no other has one."""
    found = {number: burn_in(law) for number, law in enumerate(laws) if support(law)[1] > 0}
    best = {number: one.local or one for number, one in found.items()}
    useful = {number: one for number, one in best.items() if 0 < one.time <= span.end and not one.remote}
    for number, one in useful.items():
        colour = stroke(number)["color"]
        ax.plot([one.time] * 2, [ax.get_ylim()[0], one.after], color=colour, linewidth=0.9, linestyle=":")
        ax.plot(
            one.time, one.after, "o", color=colour, markersize=7, markeredgecolor="white", clip_on=one.time < span.start
        )
    if list(useful) == [0]:
        one, short = useful[0], "short " if found[0].local else ""
        words = f"best {short}burn-in {figure(one.time, 2)}: {percent(one.gain)} more life, {share(one.lost)} lost"
        ax.plot([], [], "o", color=stroke(0)["color"], markersize=6, label=words)
    elif useful:
        ax.plot([], [], "o", color=INK, markersize=5, label="best burn-in")
