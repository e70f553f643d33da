"""One plot for each further question: groups, modes, forecasts, B-lives and bounds."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from numeric.ageing.use_level import at_use_level
from numeric.errors import NoAnswerError
from numeric.inference import kaplan_meier
from numeric.inference.bounding import Bound
from numeric.inference.fitting import Fit
from numeric.inference.forecasting import Fleet, Forecast
from numeric.inference.groups import Groups
from numeric.inference.lives import b_life_name
from numeric.inference.modes import Modes
from numeric.inference.summary import Summary
from numeric.lifedata.data import Floats
from numeric.lifedata.nonparametric import has_intervals, survival_curve
from numeric.presentation.formats import confidence
from numeric.presentation.plots.canvas import FAINT, finish, literal, stroke, thinned
from numeric.presentation.plots.curves import View
from numeric.presentation.plots.drawing import stress_of
from numeric.presentation.plots.fitted_data import FittedData

_MOST_NAMED = 7  # curves, which is the number of colours
_LONGEST_LABEL = 26
_PALE = "#c4c4c4"


@np.errstate(all="ignore")
def groups(ax: Axes, groups: Groups, unit: str | None) -> None:
    """Among many groups, only those with the least and the greatest survival are named."""
    fits = {name: part.summary.leading.fit for name, part in groups.parts.items() if part.summary}
    if not fits:
        raise NoAnswerError("no group has a fit to draw.")
    view = View(unit=unit, stress=stress_of(groups.whole.fit))
    whole = FittedData(at_use_level(groups.whole.fit), {})
    span = whole.span(view)
    named = list(fits)
    if len(named) > _MOST_NAMED:
        ranked = sorted(named, key=lambda name: float(fits[name].law.sf(np.median(whole.curve.end))))
        named = [*ranked[:2], *ranked[-2:]]

    for name, fit in fits.items():
        data = at_use_level(fit)
        times = span.times(fit.law)
        times = times[times <= 1.03 * data.times.max()]
        survival = np.exp(whole.log_survival(fit.law, times))
        steps = "steps-post" if fit.model.discrete else "default"
        if name not in named:
            ax.plot(times, survival, color=_PALE, linewidth=0.8, drawstyle=steps, zorder=1)
            continue
        style, curve = stroke(named.index(name)), survival_curve(data)
        ax.plot(times, survival, label=_label(name), drawstyle=steps, **style)
        at_entry = np.exp(whole.log_survival(fit.law, data.entry.min()))  # the data say nothing of earlier ages
        ends = np.concatenate([[max(span.start, data.entry.min())], curve.end, [data.times.max()]])
        _steps(ax, ends, at_entry * np.concatenate([[1.0], curve.survival, curve.survival[-1:]]), style["color"])
    if len(named) < len(fits):
        ax.plot([], [], color=_PALE, label=f"{len(fits) - len(named)} other groups")
    span.apply(ax)
    finish(ax, view.label, f"share surviving{whole.given}")


@np.errstate(all="ignore")
def modes(ax: Axes, modes: Modes, unit: str | None) -> None:
    if modes.unit is None:
        raise NoAnswerError("a mode has no fit, so the modes cannot be drawn together.")
    fit = modes.whole.fit
    view = View(unit=unit, stress=stress_of(fit))
    span = FittedData(at_use_level(fit), {}).span(view, from_new=True)
    times, incidence = modes.unit.incidence()
    shown = np.flatnonzero(times <= span.end)
    shown = np.append(shown, min(shown.size, times.size - 1))
    largest = sorted(modes.shares, key=lambda name: -modes.shares[name])[:_MOST_NAMED]
    has_steps = not (fit.covariates or fit.data.entry.any() or has_intervals(fit.data))
    for (name, part), failed in zip(modes.parts.items(), incidence[:, shown], strict=True):
        keep = thinned(np.log(times[shown]) if span.log else times[shown], failed)
        if name not in largest:
            ax.plot(times[shown][keep], failed[keep], color=_PALE, linewidth=0.8, zorder=1)
            continue
        style, steps = stroke(largest.index(name)), "steps-post" if fit.model.discrete else "default"
        ax.plot(times[shown][keep], failed[keep], label=_label(name), drawstyle=steps, **style)
        if has_steps:
            ends, seen = kaplan_meier.incidence(fit.data, part.data)
            _steps(
                ax,
                np.concatenate([[span.start], ends, [fit.data.times.max()]]),
                np.r_[0, seen, seen[-1]],
                style["color"],
            )
    span.apply(ax)
    ax.set_ylim(bottom=0)
    finish(ax, view.label, "share failed by this mode")


def forecasts(ax: Axes, forecasts: Sequence[Forecast], fits: Sequence[Fit], unit: str | None) -> None:
    """The units still running are those of all the `fits`."""
    fleets, longest = [Fleet(fit) for fit in fits], max(each.horizon for each in forecasts)
    if not longest:
        raise NoAnswerError("there is no time ahead to draw.")
    ahead = np.linspace(0, 1.06 * longest, 61)
    expected = [sum(fleet.expected(time) for fleet in fleets) for time in ahead]
    within_data = [sum(fleet.expected_within_data(time) for fleet in fleets) for time in ahead]
    ax.plot(ahead, expected, label="expected", **stroke(0))
    ax.plot(ahead, within_data, label="of those, at ages already seen", **stroke(2))
    horizons, colour = [each.horizon for each in forecasts], stroke(1)["color"]
    lows, highs = np.array([each.interval for each in forecasts]).T
    label = f"{confidence(forecasts[0].level)} prediction interval"
    ax.errorbar(horizons, (lows + highs) / 2, (highs - lows) / 2, fmt="none", color=colour, capsize=4, label=label)
    ax.plot(horizons, [each.expected for each in forecasts], "o", color=stroke(0)["color"])
    ax.set_xlim(0, ahead[-1])
    ax.set_ylim(bottom=0)
    finish(ax, "more time" + (f" ({unit})" if unit else ""), f"failures among {forecasts[0].running:,} units")


@np.errstate(all="ignore")
def b_lives(ax: Axes, summary: Summary, unit: str | None) -> None:
    lives = {percent: summary.life[b_life_name(percent)] for percent in summary.b_lives}
    lives = {percent: life for percent, life in lives.items() if 0 < life.value < np.inf}
    if not lives:
        raise NoAnswerError("the data settle no B-life.")
    percents = np.geomspace(min(lives) / 2, (max(lives) + 100) / 2, 200)
    ax.loglog(summary.fit.law.ppf(percents / 100), percents, label=summary.name, **stroke(0))
    bounded = {percent: life.interval for percent, life in lives.items() if np.isfinite(np.log(life.interval)).all()}
    if bounded:
        label = f"{confidence(summary.level)} interval"
        ax.hlines(list(bounded), *np.transpose(list(bounded.values())), color=stroke(1)["color"], label=label)
    ax.plot([life.value for life in lives.values()], list(lives), "o", color=stroke(0)["color"])
    finish(ax, View(unit=unit).label, "percent failed")


def bound(ax: Axes, bound: Bound, unit: str | None) -> None:
    oldest = float(bound.data.lower.max())
    times = np.linspace(0, 1.05 * max([2 * oldest, *bound.reliability]), 400)
    least = bound.law.sf(times)
    label = f"{confidence(bound.level)} lower bound"
    ax.plot(times, least, label=label, **stroke(0))
    ax.fill_between(times, least, 1, color=stroke(0)["color"], alpha=0.12, linewidth=0)
    ax.axvline(oldest, color=FAINT, linewidth=1, linestyle=":", label="the oldest unit")
    ax.plot(list(bound.reliability), list(bound.reliability.values()), "o", color=stroke(0)["color"])
    ax.set_xlim(0, times[-1])
    finish(ax, View(unit=unit).label, "share surviving")


def _steps(ax: Axes, times: Floats, heights: Floats, colour: str) -> None:
    keep = thinned(times, heights)
    ax.plot(times[keep], heights[keep], drawstyle="steps-post", color=colour, linewidth=0.9, alpha=0.7)


def _label(name: str) -> str:
    return literal(name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…")
