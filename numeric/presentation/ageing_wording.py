"""Ageing and burn-in in plain words, for the terminal and the report alike."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from numeric.ageing.burn_in import BurnIn
from numeric.ageing.shapes import Shape
from numeric.ageing.summary import Advice, Ageing
from numeric.inference.summary import Summary
from numeric.model import Law
from numeric.presentation.fit_wording import number, percent, values

_Effect = Callable[[BurnIn], str]
_SHAPES = {
    "bathtub": "a bathtub (down, then up)",
    "unimodal": "unimodal (up, then down)",
    "modified-bathtub": "a modified bathtub (up, down, up)",
    "reflected-n": "a reflected N (down, up, down)",
    "roller-coaster": "a roller-coaster",
    "infinite": "infinite at every age",
    "unknown": "beyond what can be computed accurately at the fitted parameters",
}
_RELATIVE = {
    "increasing": "ages faster than {}: the ratio of their hazards is increasing",
    "decreasing": "ages more slowly than {}: the ratio of their hazards is decreasing",
    "constant": "ages at the same pace as {}: their hazards are proportional",
}


@dataclass(frozen=True)
class _Style:
    digits: int = 7
    unit: str | None = None
    level: float = 0.95

    def value(self, value: float) -> str:
        return figure(value, self.digits)

    def time(self, time: float, digits: int = 0) -> str:
        unit = f" x {self.unit}" if self.unit and self.unit[0].isdigit() else f" {self.unit}" if self.unit else ""
        return figure(time, digits or self.digits) + unit

    def chance(self, value: float) -> str:
        """0.99996 is not 1."""
        return f"{value:.{min(self.digits + int(-math.log10(max(1 - value, 1e-16))), 16)}g}"


def figure(value: float, digits: int) -> str:
    """A number with no more digits than asked for, even where they are whole ones."""
    if not math.isfinite(value):
        return number(value)
    rounded = f"{value:.{digits}g}"
    return f"{float(rounded):,.12g}" if 1 <= abs(value) < 1e7 else rounded


def share(part: float) -> str:
    """A share of the units, never rounded to none or to all."""
    return _gain(part) if part < 0.99 else f"{100 * part:.1f}%" if part < 0.999 else "over 99.9%"


def name(law: Law) -> str:
    return f"{law.model.name} ({', '.join(f'{key} {value:.12g}' for key, value in law.parameters.items())})"


def sections(ageing: Ageing) -> dict[str, list[str]]:
    """What `derive ageing` prints, under its headings."""
    advice, style = ageing.advice, _Style()
    return {
        "Hazard": _hazard(advice, style),
        "Mean residual life": _shape("The mean residual life", ageing.mrl, style),
        "Burn-in": [*_longest_life(advice, style), *_choice(advice), *_other_goals(advice, style)],
        "Ageing intensity": _jiang(ageing),
    }


def relative(other: Law, ratio: Shape) -> list[str]:
    if ratio.name in _RELATIVE:
        return [f"It {_RELATIVE[ratio.name].format(name(other))}."]
    neither = f"Neither it nor {name(other)} ages faster throughout."
    return [neither, *_shape("The ratio of their hazards", ratio, _Style())]


def on_fit(summary: Summary, advice: Advice, unit: str | None = None) -> dict[str, list[str]]:
    """The sentences on a fitted law: its "hazard", "burn_in", other "goals", "caveats", and a short "headline"."""
    fit, found = summary.fit, advice.burn_ins["mrl"]
    style = _Style(2 if fit.status in ("limit", "flat") else 3, unit, summary.level)
    hazard, burn_in = _hazard(advice, style), _longest_life(advice, style)
    if found.outcome == "unknown" and advice.hazard.name != "unknown":
        hazard = _shape(f"The hazard up to age {style.time(advice.horizon, 4)}", advice.hazard, style)
        hazard.append("The data end there, and say nothing of what follows.")
    headline = burn_in[: 1 if found.outcome in ("unknown", "infinite") else None]
    if (found.local or found).time > advice.horizon:
        headline.append("That is longer than any unit was watched, so it rests on the model alone.")
    if fit.covariates:
        where = f"At the {'use level' if fit.use else 'centre of the test'} ({values(fit.use or fit.central_levels)})"
        for sentences in (hazard, headline):
            sentences[0] = f"{where}, {sentences[0][0].lower()}{sentences[0][1:]}"
    interval = _interval(advice, "mrl", style)
    return {
        "hazard": hazard,
        "burn_in": burn_in + interval + _choice(advice),
        "goals": _other_goals(advice, style),
        "caveats": _caveats(summary, advice, style),
        "headline": headline + interval,
    }


def _interval(advice: Advice, goal: str, style: _Style) -> list[str]:
    if goal not in advice.intervals:
        return []
    intervals, found = advice.intervals[goal], advice.burn_ins[goal]
    first, last = intervals["time"]
    opening = f"The {100 * style.level:.6g}% bootstrap interval for the {'short ' if found.local else ''}burn-in"
    if math.isinf(first):
        return ["Nearly every bootstrap refit has no finite answer."]
    if last == 0:
        return ["Nearly every bootstrap refit calls for no burn-in."]
    if math.isinf(last):
        sentence = f"{opening} starts at {style.time(first)} and has no upper limit."
    else:
        gain = f", and for its gain {' to '.join(map(_gain, intervals['gain']))}" if "gain" in intervals else ""
        sentence = f"{opening} is {style.value(first)} to {style.time(last)}{gain}."
    doubt = first == 0 and found.outcome != "no-help"
    return [sentence, *["The data do not show for certain that any burn-in is called for."] * doubt]


def _caveats(summary: Summary, advice: Advice, style: _Style) -> list[str]:
    fit, caveats = summary.fit, []
    burn_ins = [each for found in advice.burn_ins.values() for each in (found, found.local) if each]
    ages = [*advice.hazard.turning_points, *(advice.useful_period or ())]
    ages += [each.time + (advice.goals.mission or 0) for each in burn_ins]
    the = "Carried to that level of stress, the" if fit.covariates else "The"
    if any(age > advice.horizon for age in ages) or any(each.outcome == "endless" for each in burn_ins):
        caveats.append(
            f"{the} data end at age {style.time(advice.horizon, 4)}. What is said of later ages is the model's."
        )
    if any(0 < each.time < advice.onset for each in burn_ins):
        first = style.time(advice.onset, 4)
        caveats.append(f"{the} first failure was seen at age {first}. A shorter burn-in rests on the model alone.")
    if fit.status != "flat" and fit.rivals:
        caveats.append("The burn-in advice is for the best fit. A rival maximum may call for another.")
    if any(each.time > 0 for each in burn_ins):
        if fit.status in ("limit", "flat"):
            why = "a limit" if fit.status == "limit" else "one of many equally good ones"
            caveats.append(f"The fit is {why}, so take the burn-in figures as a rough guide.")
        elif not summary.bootstrap:
            caveats.append("A bootstrap would show how sure the burn-in figures are.")
        if fit.covariates:
            caveats.append("The burn-in times hold at that level of stress. A harsher one would shorten them.")
    return caveats


def _gain(gain: float) -> str:
    return "under 0.001%" if 0 < gain < 1e-5 else f"{100 * gain:.2g}%" if gain > 1e5 else percent(gain)


def _shape(subject: str, shape: Shape, style: _Style) -> list[str]:
    turns = [f"a {turn.kind} of {style.value(turn.value)} at age {style.time(turn.time)}" for turn in shape.turns]
    listed = " and ".join(filter(None, [", ".join(turns[:-1]), *turns[-1:]]))
    sentences = [f"{subject} is {_SHAPES.get(shape.name, shape.name)}{f', with {listed}' if turns else ''}."]
    for turn in (turn for turn in shape.turns if turn.remote):
        part, verb = min((turn.failed, "fail before"), (turn.surviving, "survive to"))
        odds = f"1 in {figure(1 / part, 2)}" if part > 1e-300 else "under 1 in 1e+300"
        sentences.append(f"Hardly any units ({odds}) {verb} the turn at {style.time(turn.time)}.")
    return sentences


def _hazard(advice: Advice, style: _Style) -> list[str]:
    sentences = _shape("The hazard", advice.hazard, style)
    if advice.useful_period:
        start, end = advice.useful_period
        span = f"{style.value(start)} to {style.time(end)}" if math.isfinite(end) else f"{style.time(start)} on"
        within = f"in which it stays within {advice.goals.factor:g} times its minimum"
        sentences.append(f"The useful period, {within}, runs from {span}.")
    return sentences


def _longest_life(advice: Advice, style: _Style) -> list[str]:
    found, instead = advice.burn_ins["mrl"], "A mission time or a target hazard can still guide it."
    if advice.hazard.name == "unknown":
        return ["So no burn-in can be given."]
    if found.outcome == "unknown":
        return ["No best burn-in can be given, since the data do not fix how long the survivors will last.", instead]
    if found.outcome == "infinite":
        return ["The mean life is infinite, so it cannot guide burn-in.", instead]
    if found.outcome == "no-help":
        return ["Burn-in cannot help: a new unit has the greatest mean remaining life."]

    def effect(one: BurnIn) -> str:
        change, after = _gain(one.gain), style.time(one.after)
        if one.gain < 2 * 10.0 ** (1 - style.digits):  # rounded, the two lives would belie the gain
            return f"raises the mean remaining life by {change}, to {after}"
        return f"raises the mean remaining life from {style.value(one.before)} to {after} ({change} more)"

    if found.outcome == "helps":
        return _helps("The best burn-in", found, effect, style)
    more = "Each further stretch helps but loses more units, so let costs or a target hazard set its length."
    opening = "There is no finite best burn-in: the mean remaining life never stops rising."
    return [opening, *(_shorter(advice.law, found, effect, style) or [more])]


def _helps(subject: str, found: BurnIn, effect: _Effect, style: _Style) -> list[str]:
    lasts = f"{subject} lasts {style.time(found.time)}."
    sentences = [f"{lasts} It {effect(found)}, and {share(found.lost)} of the units fail in it."]
    if found.remote:
        sentences.append("Hardly any units would be left, so it is of no practical use.")
    return sentences + (_helps("The best short one", found.local, effect, style) if found.local else [])


def _shorter(law: Law, endless: BurnIn, effect: _Effect, style: _Style) -> list[str]:
    if endless.local:
        return _helps("The best short one", endless.local, effect, style)
    if not endless.break_even:
        return []
    lost = -math.expm1(law.logsf(endless.break_even) - law.logsf(0.0))
    return [
        f"A short burn-in does harm: it must last {style.time(endless.break_even)} just to break even, "
        f"and {share(lost)} of the units would fail in that."
    ]


def _choice(advice: Advice) -> list[str]:
    """Burn-in beside the gain from removing the flaws: Baker's step 3."""
    found, gain = advice.burn_ins["mrl"], advice.gain
    if not gain:
        return []
    removing = f"Removing the flaws would add {_gain(gain)} to the mean life and lose no units"
    if found.outcome != "helps" or found.remote:
        return [f"{removing}."]
    if gain > found.gain:
        return [f"{removing}, against {_gain(found.gain)} from burn-in."]
    return [f"{removing}. Burn-in adds more ({_gain(found.gain)}), but only for the units that come through it."]


def _other_goals(advice: Advice, style: _Style) -> list[str]:
    mission, sentences = advice.goals.mission, []

    def told(found: BurnIn, lead: str, verb: str, what: str, show: Callable[[float], str]) -> list[str]:
        def effect(one: BurnIn) -> str:
            before, after = show(one.before), show(one.after)
            return f"{verb} {what} from {before} to {after}" if before != after else f"{verb} {what} only very slightly"

        if found.outcome == "helps":
            return _helps(f"{lead}, the best burn-in", found, effect, style)
        if found.outcome == "no-help":
            return [f"{lead}, burn-in cannot help: {what} is best without it, at {show(found.before)}."]
        if found.outcome == "endless":
            opening = f"{lead}, there is no finite best burn-in: {what} never stops improving."
            return [opening, *_shorter(advice.law, found, effect, style)]
        return [f"{lead}, give a mission time too, since the mean life is {found.outcome}."]

    if mission:
        lead = f"For a mission of {style.time(mission, 12)}"
        sentences += told(advice.burn_ins["mission"], lead, "raises", "the reliability", style.chance)
        sentences += _interval(advice, "mission", style)
    if advice.goals.costs:
        what = f"the cost for each {'unit shipped' if mission else 'unit of time in service'}"
        sentences += told(advice.burn_ins["cost"], "For least cost", "cuts", what, style.value)
        sentences += _interval(advice, "cost", style)
    if advice.goals.target_hazard:
        sentences += _target(advice.burn_ins["hazard"], advice, style) + _interval(advice, "hazard", style)
    return sentences


def _target(found: BurnIn, advice: Advice, style: _Style) -> list[str]:
    target = f"{advice.goals.target_hazard:.12g}"
    if found.outcome == "unreachable":
        return [f"No burn-in brings the hazard down to {target}."]
    until = f"until age {style.time(found.until)}" if math.isfinite(found.until) else "for good"
    if found.outcome == "no-help":
        return [f"A hazard of {target} needs no burn-in: a new unit stays under it {until}."]
    return _helps(
        f"For a hazard of {target}, the burn-in", found, lambda _: f"keeps the hazard under that {until}", style
    )


def _jiang(ageing: Ageing) -> list[str]:
    average, found = ageing.average_intensity, ageing.critical_values
    if math.isnan(average):
        return ["It has no average: the law reaches below zero, or beyond the range of floating-point times."]
    sentences = [f"The average ageing intensity is {figure(average, 5)}, where a constant hazard has 1."]
    if math.isinf(average):
        sentences.append("Ages near an end of the support make it so, and it says little about the rest.")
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
