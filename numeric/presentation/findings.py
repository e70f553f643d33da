"""The first lines about a fit, for the terminal, the JSON and the page alike."""

import math
from collections.abc import Mapping

from numeric.inference.estimates import Estimate
from numeric.inference.lives import b_life_name
from numeric.inference.sharp_end import optimism_at_limit
from numeric.inference.summary import Summary
from numeric.presentation.fit_tables import life_label, reliability_row, share_span, share_value
from numeric.presentation.formats import confidence, number, p_value, percent, span, values
from numeric.presentation.verdict_wording import NAME_A_MODEL, gain_interval, verdict

_NOT_JUDGED = (
    "Whether the data show flawed units was not judged, since one parent cannot tell flaws from its own misfit. "
    "numeric.judge_flaws asks several."
)


def findings(summary: Summary) -> list[str]:
    """What the data show, whether they reject the leading model, and then its figures."""
    leading, flaws = summary.leading, summary.flaws
    if flaws is None:
        gain = [] if summary.fit.gain is None else [*_own_gain(summary), _NOT_JUDGED]
        return [*_rejection(summary), *_defective_share(summary), *_figures(summary), *gain]
    sentences = verdict(flaws, summary.level)
    if flaws.verdict == "defective-share" and flaws.leader.fit is leading.fit and not summary.nothing_fits:
        ends = share_span(leading.estimator.defective_share())
        sentences[0] += f" Its {confidence(summary.level)} interval is {ends}."
    if summary.nothing_fits:
        rejection = _rejection(leading, "") if flaws.verdict == "not-shown" else []
        return [*sentences, *rejection, *_observed_figures(summary)]
    if flaws.leader.fit is not leading.fit:
        return [*sentences, *_figures(leading), *findings_on_asked(summary)]
    if flaws.verdict == "defective-share":
        return [*sentences, *_figures(leading)]
    return [*sentences, *_near_jump(leading), *_rejection(leading), *_defective_share(leading), *_figures(leading)]


def findings_on_asked(summary: Summary) -> list[str]:
    """On the model that was asked for, where the verdict rests on another."""
    flaws = summary.flaws
    is_open = flaws is not None and flaws.verdict == "not-shown"
    return _rejection(summary) + (_own_gain(summary) if is_open else [])


def _rejection(summary: Summary, upshot: str = ", so its figures may mislead") -> list[str]:
    if not summary.adequacy.rejected:
        return []
    evidence = p_value(summary.adequacy.p_value)
    held = f" with {values(summary.held)}" if summary.held else ""
    return [f"The data reject {summary.name}{held}: it fits poorly ({evidence}){upshot}."]


def _defective_share(summary: Summary) -> list[str]:
    if (found := summary.defective_share) is None:
        return []
    return [f"Under {summary.name}, the share of units that ever fail {told_share(found, summary.level)}."]


def _figures(summary: Summary) -> list[str]:
    """The mean life, each B-life and each reliability. A life that is surely never reached is left out."""
    lives = {name: summary.life[name] for name in ("mean", *map(b_life_name, summary.b_lives))}
    if summary.defective_share:
        lives = {name: life for name, life in lives.items() if life.value < math.inf or not life.settled}
    where = " at the use level" if summary.fit.use else " at the centre of the test" if summary.fit.covariates else ""
    return _sentences(f"Under {summary.name}{where}", lives, summary.reliability, summary.level)


def _observed_figures(summary: Summary) -> list[str]:
    if summary.observed is None:
        return [f"No life or reliability can be given. {NAME_A_MODEL}"]
    answer = summary.answer
    return _sentences("By the Kaplan-Meier curve, which needs no model", answer.life, answer.reliability, summary.level)


def _sentences(
    source: str, lives: Mapping[str, Estimate], reliabilities: Mapping[float, Estimate], level: float
) -> list[str]:
    clauses = []
    for name, life in lives.items():
        clauses.append(f"{'the ' * (name == 'mean')}{life_label(name)} {told_life(life, level)}")
    for time, reliability in reliabilities.items():
        label, value, ends = reliability_row(time, reliability)
        clauses.append(f"the {label} {_told(reliability, value, ends, level)}")
    if not clauses:
        return []
    first, *rest = clauses
    return [f"{source}, {first}.", *(f"{clause[0].upper()}{clause[1:]}." for clause in rest)]


def told_life(life: Estimate, level: float) -> str:
    return _told(life, number(life.value), span(life.interval), level)


def told_share(part: Estimate, level: float) -> str:
    return _told(part, share_value(part), share_span(part), level)


def _told(estimate: Estimate, value: str, ends: str, level: float) -> str:
    """A figure that the data do not settle is given as its range alone."""
    interval = "" if ends == "-" else f" ({confidence(level)} interval: {ends})"
    return f"is {value}{interval}" if estimate.settled else f"is not settled by these data{interval}"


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
    if not summary.assessment.ends_early:
        return "Very different values of it fit equally well."
    return "The failures so far do not tell how long sound units last. It takes a test long enough to wear them out."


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
    rise = summary.test.statistic / 2 - optimism_at_limit(summary.fit)
    left_out = math.erfc(math.sqrt(rise))  # by the interval that just reaches 0
    if left_out <= (1 - summary.level) / 2:
        return []
    two_digits = 10 ** (1 - math.floor(math.log10(left_out)))
    level = 1 - math.floor(left_out * two_digits) / two_digits
    return [f"That interval only just leaves out no gain: a {100 * level:.10g}% interval would reach down to 0%."]
