"""The profile likelihood of the gain."""

import math

import numpy as np
from matplotlib.axes import Axes

from numeric.errors import InputError
from numeric.inference.intervals import normal_quantile, profile_loglik
from numeric.inference.summary import Summary
from numeric.presentation.plots.canvas import FAINT, finish, stroke


def profile(ax: Axes, summary: Summary) -> None:
    fit = summary.fit
    if fit.gain is None:
        raise InputError(
            f"the profile plot needs a fit in which the gain xi is free, and {fit.model.name} here has none."
        )
    low, high = summary.parameters["xi"].interval
    known = [value for value in (low, fit.gain, high) if math.isfinite(value)]
    bounded, drop = math.isfinite(high), normal_quantile(summary.level) ** 2 / 2
    margin = 0.25 * (high - low) if bounded else max([5.0, *known])
    start, end = (0.0 if not low > 8 * margin else low - margin), max(known, default=0.0) + margin
    count = 41 if fit.data.count.size < 20_000 else 9  # a large sample's profile is smooth, and costly
    gains = np.unique([*np.linspace(start, end, count), *known])
    heights = profile_loglik(fit, "xi", gains) - fit.loglik
    ax.plot(gains, heights, label="best fit at each xi", **stroke(0))
    ax.axhline(-drop, color=FAINT, linewidth=1, linestyle=":")
    if not math.isnan(low):
        words = f"{100 * summary.level:.6g}% interval" + ("" if bounded else ", with no upper limit")
        ax.axvspan(low, min(high, end), color=stroke(0)["color"], alpha=0.1, linewidth=0, label=words)
    if fit.supports_gain and math.isfinite(fit.gain):
        ax.plot(fit.gain, 0, "o", color=stroke(0)["color"], clip_on=False, label="estimate")
    depth = np.clip(-1.1 * heights[np.isfinite(heights)].min(initial=0), 1.6 * drop, 4 * drop)
    ax.set(xlim=(start, end), ylim=(-depth, 0.06 * depth))
    finish(ax, "xi" if fit.model.discrete else "gain xi (1 is 100% more mean life)", "log-likelihood, less its maximum")
