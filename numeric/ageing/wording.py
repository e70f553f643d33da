"""Ageing and burn-in in plain words, for the terminal and the report alike."""

import math
from functools import partial

from numeric.ageing.burning import BurnIn
from numeric.ageing.shapes import REMOTE, Shape, Turn
from numeric.ageing.summary import Advice, Ageing
from numeric.inference.summary import Summary
from numeric.inference.wording import number, percent, values
from numeric.model import Law

_SHAPES = {
    "constant": "is constant",
    "increasing": "is increasing",
    "decreasing": "is decreasing",
    "bathtub": "is a bathtub (down, then up)",
    "unimodal": "is unimodal (up, then down)",
    "modified-bathtub": "is a modified bathtub (up, down, up)",
    "reflected-n": "is a reflected N (down, up, down)",
    "roller-coaster": "is a roller-coaster",
    "infinite": "is infinite at every age",
}
_RELATIVE = {
    "increasing": "ages faster than {}: the ratio of their hazards is increasing",
    "decreasing": "ages more slowly than {}: the ratio of their hazards is decreasing",
    "constant": "ages at the same pace as {}: their hazards are proportional",
}


def name(law: Law) -> str:
    return f"{law.model.name} ({', '.join(f'{key} {value:.12g}' for key, value in law.parameters.items())})"


def share(part: float) -> str:
    """A share of the units, never rounded to none or to all."""
    if 0 < part < 1e-5:
        return "under 0.001%"
    return percent(part) if part < 0.99 else f"{100 * part:.1f}%" if part < 0.999 else "over 99.9%"


def sections(ageing: Ageing) -> dict[str, list[str]]:
    """What `derive ageing` prints, under its headings."""
    advice, digits = ageing.advice, 7
    return {
        "Hazard": _hazard(advice, digits),
        "Mean residual life": [_shape("The mean residual life", ageing.mrl, digits), *_remote(ageing.mrl, digits)],
        "Burn-in": [*_longest_life(advice, digits), *_choice(advice), *_other_goals(advice, digits)],
        "Ageing intensity": _jiang(ageing),
    }


def on_fit(summary: Summary, advice: Advice) -> dict[str, list[str]]:
    """The sentences on a fitted law: its "hazard", "burn_in", the "choice" that leaves, "caveats" and a "headline"."""
    fit = summary.fit
    digits = 3 if fit.status == "interior" else 2
    hazard, burn_in = _hazard(advice, digits), _longest_life(advice, digits)
    if advice.burn_ins["mrl"].outcome == "unknown":
        seen = _shape(f"The hazard up to time {number(advice.horizon)}", advice.hazard, digits)
        hazard = [seen, "The data end there, and say nothing of what follows."]
    headline = burn_in[: 2 if advice.burn_ins["mrl"].lost > 1 - REMOTE else 1]
    if fit.covariates:
        where = f"At the {'use level' if fit.use else 'centre of the test'} ({values(fit.use or fit.central_levels)})"
        for sentences in (hazard, headline):
            sentences[0] = f"{where}, {sentences[0][0].lower()}{sentences[0][1:]}"
    if advice.intervals:
        (first, last), (least, most) = advice.intervals["time"], advice.intervals["gain"]
        bounded = math.isfinite(last)
        burn_in.append(
            f"The {100 * summary.level:.6g}% bootstrap interval for the best burn-in time is {figure(first, digits)} "
            f"to {figure(last, digits) if bounded else 'no upper limit'}, and for its gain {percent(least)} to "
            f"{percent(most) if bounded else 'no upper limit'}."
            if math.isfinite(first)
            else "Nearly every bootstrap refit lacks a finite best burn-in time."
        )
        if first == 0 and advice.burn_ins["mrl"].outcome != "no-help":
            for sentences in (burn_in, headline):
                sentences.append("The data do not show for certain that burn-in helps at all.")
    caveats = []
    times = [*advice.hazard.turning_points, *(advice.useful_period or ())]
    times += [each.time + (advice.goals.mission or 0) for each in advice.burn_ins.values()]
    if advice.burn_ins["mrl"].outcome != "unknown" and any(time > advice.horizon for time in times):
        caveats.append(f"Ages after {number(advice.horizon)} lie beyond the data, and rest on the model alone.")
    elif any(each.time + (advice.goals.mission or 0) > advice.horizon for each in advice.burn_ins.values()):
        caveats.append(f"This advice reaches past {number(advice.horizon)}, where equally good fits disagree.")
    if fit.status in ("limit", "flat") and any(each.time > 0 for each in advice.burn_ins.values()):
        why = "a limit" if fit.status == "limit" else "one of many equally good ones"
        caveats.append(f"The fit is {why}, so take these burn-in figures as a rough guide.")
    if fit.covariates and any(each.time > 0 for each in advice.burn_ins.values()):
        caveats.append("Burn-in times hold at that level of stress. A harsher one would shorten them.")
    burn_in += _other_goals(advice, digits)
    return {"hazard": hazard, "burn_in": burn_in, "choice": _choice(advice), "caveats": caveats, "headline": headline}


def relative(other: Law, ratio: Shape) -> list[str]:
    if ratio.name in _RELATIVE:
        return [f"It {_RELATIVE[ratio.name].format(name(other))}."]
    return [f"Neither it nor {name(other)} ages faster throughout.", _shape("The ratio of their hazards", ratio, 7)]


def figure(value: float, digits: int) -> str:
    """A number with no more digits than asked for, even where they are whole ones."""
    if not math.isfinite(value):
        return number(value)
    rounded = f"{value:.{digits}g}"
    return f"{float(rounded):,.10g}" if 1 <= abs(value) < 1e9 else rounded


def _shape(subject: str, shape: Shape, digits: int) -> str:
    turns = [
        f"a {turn.kind} of {figure(turn.value, digits)} at time {figure(turn.time, digits)}" for turn in shape.turns
    ]
    listed = " and ".join(filter(None, [", ".join(turns[:-1]), *turns[-1:]]))
    return f"{subject} {_SHAPES[shape.name]}{f', with {listed}' if turns else ''}."


def _remote(shape: Shape, digits: int) -> list[str]:
    def few(turn: Turn) -> str:
        part, verb = min((turn.failed, "fail before"), (turn.surviving, "survive to"))
        odds = f"1 in {figure(1 / part, 2)}" if part > 1e-300 else "under 1 in 1e+300"
        return f"Hardly any units ({odds}) {verb} the turn at {figure(turn.time, digits)}, so it will seldom be seen."

    return [few(turn) for turn in shape.turns if turn.remote]


def _hazard(advice: Advice, digits: int) -> list[str]:
    sentences = [_shape("The hazard", advice.hazard, digits), *_remote(advice.hazard, digits)]
    if advice.useful_period:
        start, end = advice.useful_period
        until = f"to {figure(end, digits)}" if math.isfinite(end) else "on"
        sentences.append(
            f"It stays within {advice.goals.factor:g} times that minimum from {figure(start, digits)} {until}: "
            "the useful period."
        )
    return sentences


def _longest_life(advice: Advice, digits: int) -> list[str]:
    found = advice.burn_ins["mrl"]

    def effect(one: BurnIn) -> str:
        change = f"from {figure(one.before, digits)} to {figure(one.after, digits)}"
        return f"raises the mean remaining life {change} ({_gain(one.gain)} more)"

    if found.outcome == "unknown":
        return ["No best burn-in time can be given: it depends on how long the units that are still running will last."]
    if found.outcome == "infinite":
        return ["The mean life is infinite, so it cannot guide burn-in. Choose by a mission time or a target hazard."]
    if found.outcome == "no-help":
        return ["Burn-in cannot help: a new unit has the greatest mean remaining life."]
    if found.outcome == "helps":
        return _helps("The best burn-in", found, effect(found), digits)
    opening = "There is no finite best burn-in: the mean remaining life never stops rising."
    return [opening, *_endless(advice.law, found, effect(found.local) if found.local else None, digits)]


def _gain(gain: float) -> str:
    return percent(gain) if gain >= 1e-5 else "under 0.001%"


def _helps(subject: str, found: BurnIn, effect: str, digits: int) -> list[str]:
    sentence = (
        f"{subject} lasts {figure(found.time, digits)}. It {effect}, and {share(found.lost)} of the units fail in it."
    )
    return [sentence, *["Hardly any units would be left, so it is of no practical use."] * (found.lost > 1 - REMOTE)]


def _endless(law: Law, found: BurnIn, local_effect: str | None, digits: int) -> list[str]:
    if found.local and local_effect:
        return _helps("The best short one", found.local, local_effect, digits)
    if found.break_even > 0:
        lost = -math.expm1(law.logsf(found.break_even) - law.logsf(0.0))
        return [
            f"A short burn-in does harm: it must last {figure(found.break_even, digits)} just to break even, "
            f"and {share(lost)} of the units would fail in that."
        ]
    return ["Each further stretch helps and loses more units, so let the costs or a target hazard set its length."]


def _choice(advice: Advice) -> list[str]:
    """Burn-in beside the gain from removing the flaws: Baker's step 3."""
    found, gain = advice.burn_ins["mrl"], advice.gain
    if not gain:
        return []
    removing = f"Removing the flaws would add {_gain(gain)} to the mean life and lose no units"
    if found.outcome != "helps":
        return [f"{removing}."]
    if gain > found.gain:
        return [f"{removing}, against {_gain(found.gain)} from burn-in."]
    return [f"{removing}. Burn-in adds more ({_gain(found.gain)}), but only for the units that come through it."]


def _other_goals(advice: Advice, digits: int) -> list[str]:
    goals, sentences = advice.goals, []

    def chance(value: float) -> str:
        return f"{value:.{min(digits + int(-math.log10(max(1 - value, 1e-16))), 16)}g}"  # 0.99996 is not 1

    per = "unit shipped" if goals.mission else "unit of time in service"
    for goal, found in advice.burn_ins.items():
        if goal == "mrl":
            continue
        if goal == "hazard":
            sentences += _target(found, goals.target_hazard or 0, digits)
            continue
        if goal == "mission":
            lead, what, verb, show = f"For a mission of {goals.mission:.12g}", "the reliability", "raises", chance
        else:
            lead, what, verb = "For least cost", f"the cost for each {per}", "cuts"
            show = partial(figure, digits=digits)
        best = found.local or found
        effect = f"{verb} {what} from {show(best.before)} to {show(best.after)}" if best.outcome == "helps" else None
        if found.outcome == "helps" and effect:
            sentences += _helps(f"{lead}, the best burn-in", found, effect, digits)
        elif found.outcome == "no-help":
            sentences.append(f"{lead}, burn-in cannot help: {what} is best without it, at {show(found.before)}.")
        elif found.outcome == "endless":
            sentences.append(f"{lead}, there is no finite best burn-in: {what} never stops improving.")
            sentences += _endless(advice.law, found, effect, digits) if found.local or found.break_even else []
        else:
            sentences.append(f"{lead}, give a mission time too, since the mean life is {found.outcome}.")
    return sentences


def _target(found: BurnIn, target: float, digits: int) -> list[str]:
    if found.outcome == "unreachable":
        return [f"No burn-in brings the hazard down to {target:.12g}."]
    until = f"until age {figure(found.until, digits)}" if math.isfinite(found.until) else "from then on"
    if found.outcome == "no-help":
        until = until.replace("from then on", "at every age")
        return [f"A hazard of {target:.12g} needs no burn-in: a new unit stays under it {until}."]
    return _helps(f"For a hazard of {target:.12g}, the burn-in", found, f"keeps the hazard under that {until}", digits)


def _jiang(ageing: Ageing) -> list[str]:
    average, found = ageing.average_intensity, ageing.critical_values
    if math.isnan(average):
        return ["It is not defined for a law that reaches below zero."]
    sentences = [f"The average ageing intensity is {figure(average, 5)}, where a constant hazard has 1."]
    if ageing.trend:
        height = figure(ageing.peakedness, 5)
        sentences.append(f"The relative peakedness is {height}. In effect the hazard is {ageing.trend.verdict}.")
    if found:
        unit = (
            "nowhere found to be 1" if math.isnan(found.unit_intensity) else f"1 at {figure(found.unit_intensity, 5)}"
        )
        least = f"is least ({figure(found.least_peakedness, 5)}) at {figure(found.flattest, 5)}"
        sentences.append(
            f"As {found.parameter} varies, the average intensity is {unit}, "
            f"and the peakedness {'has no least value' if math.isnan(found.flattest) else least}."
        )
        if ageing.trend and math.isnan(found.unit_intensity + found.flattest):
            sentences.append("So there is no quasi-constant range, and the verdict rests on the average alone.")
    return sentences
