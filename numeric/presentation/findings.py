"""The first lines about a fit, for the terminal, the JSON and the page alike."""

import math

from numeric.inference.sharp_end import flattery_at_limit
from numeric.inference.summary import Summary
from numeric.presentation.formats import confidence, number, p_value, percent, share, span, values
from numeric.presentation.verdict_wording import gain_interval, verdict

_NOT_JUDGED = (
    "Whether the data show flawed units was not judged, since one parent cannot tell flaws from its own misfit. "
    "numeric.judge_flaws asks several."
)


def findings(summary: Summary) -> list[str]:
    """What the data show, whether they reject the model, and then its leading figure."""
    if summary.fit.gain is None:
        return [*_rejection(summary), _mean_life(summary)]
    flaws = summary.flaws
    if flaws is None:
        return [*_rejection(summary), *_own_gain(summary), _NOT_JUDGED]
    if summary.support.gain == "shown":
        return [*verdict(flaws, summary.level), *_near_jump(summary)]
    already_said = flaws.verdict == "no-model-fits" and flaws.leader.fit is summary.fit
    sentences = verdict(flaws, summary.level) + ([] if already_said else _rejection(summary))
    return sentences + _own_gain(summary) if flaws.allows_gain else sentences


def _rejection(summary: Summary) -> list[str]:
    if not summary.adequacy.rejected:
        return []
    fit, evidence = summary.fit, p_value(summary.adequacy.p_value)
    held = f" with {values(fit.fixed)}" if fit.fixed else ""
    return [f"The data reject {fit.model.name}{held}: it fits poorly ({evidence}), so its figures may mislead."]


def _mean_life(summary: Summary) -> str:
    fit, mean = summary.fit, summary.life["mean"]
    if fit.status == "flat" or not math.isfinite(mean.value):
        return f"Fitted {fit.model.name}: {values(fit.estimates)}."
    where = " at the use level" if fit.use else ""
    interval = f" ({confidence(summary.level)} interval: {span(mean.interval)})" if mean.method else ""
    return f"Under {fit.model.name}, the mean life{where} is {number(mean.value)}{interval}."


def _own_gain(summary: Summary) -> list[str]:
    """The gain by this one model, which is no more than what it would be if the model were right."""
    fit = summary.fit
    if not fit.supports_gain:
        return ["The data cannot support an estimate of the gain.", _why_no_gain(summary)]
    held = f" ({values(fit.fixed)})" if fit.fixed else ""
    condition = f"If sound units were {fit.model.parent}{held}"
    if fit.gain == 0:
        return [f"{condition}, removing flawed ones would gain nothing: 0% in mean life{_interval(summary)}."]
    if fit.gain_in_mean is None:
        xi = percent(fit.estimates["xi"])
        return [
            f"{condition}, mean life would be infinite, with or without flawed ones. xi is {xi}{_interval(summary)}."
        ]
    return [f"{condition}, mean life without flawed ones would be {_longer(summary)}.", *_near_jump(summary)]


def _why_no_gain(summary: Summary) -> str:
    if not summary.support.ends_early:
        return "Very different values of it fit equally well."
    return (
        f"{share(1 - summary.support.share_seen)} of the units outlive the ages watched, and the failures so far "
        "do not tell how long sound units last. It takes a test long enough to show them wearing out."
    )


def _longer(summary: Summary) -> str | None:
    fit = summary.fit
    if fit.gain_in_mean is None:
        return None
    words = f"about {percent(fit.gain_in_mean)} longer"
    if fit.model.discrete:
        words += f". Lives are whole numbers, so that differs from xi, {percent(fit.estimates['xi'])}"
    return words + _interval(summary)


def _interval(summary: Summary) -> str:
    return gain_interval(summary.parameters["xi"].interval, summary.level)


def _near_jump(summary: Summary) -> list[str]:
    """If the likelihood has two humps, the interval can end far from 0 and jump there at a slightly higher level."""
    if summary.test is None or summary.adequacy.rejected or not summary.parameters["xi"].interval[0] > 0:
        return []
    rise = summary.test.statistic / 2 - flattery_at_limit(summary.fit)
    left_out = math.erfc(math.sqrt(rise))  # by the interval that just reaches 0
    if left_out <= (1 - summary.level) / 2:
        return []
    two_digits = 10 ** (1 - math.floor(math.log10(left_out)))
    level = 1 - math.floor(left_out * two_digits) / two_digits
    return [f"This model only just rules out no gain: a {100 * level:.10g}% interval would reach down to 0%."]
