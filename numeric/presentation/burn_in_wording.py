"""The shape of a hazard, and the burn-in for each goal, in plain words."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from numeric.ageing.burn_in import BurnIn, share_lost
from numeric.ageing.shapes import Shape, Turn
from numeric.ageing.summary import Advice
from numeric.model import Law
from numeric.presentation.formats import chance, change, figure, listed, share

_Effect = Callable[[BurnIn], str]  # what a burn-in does, as in "raises the reliability"

_SHAPES = {
    "bathtub": "a bathtub (down, then up)",
    "unimodal": "unimodal (up, then down)",
    "modified-bathtub": "a modified bathtub (up, down, up)",
    "reflected-n": "a reflected N (down, up, down)",
    "roller-coaster": "a roller-coaster",
    "infinite": "infinite at every age",
    "unknown": "beyond what can be computed accurately at the fitted parameters",
}
_OTHER_GUIDES = "A mission time or a target hazard can still guide it."
_AS_TYPED = 12  # digits enough to repeat any figure that a user gave


@dataclass(frozen=True)
class Style:
    """How many digits to give, and the name of the unit of time."""

    digits: int = 7
    unit: str | None = None

    def value(self, value: float) -> str:
        return figure(value, self.digits)

    def chance(self, value: float) -> str:
        return chance(value, self.digits)

    def time(self, time: float, digits: int | None = None) -> str:
        text = figure(time, digits or self.digits)
        if not self.unit:
            return text
        return f"{text} x {self.unit}" if self.unit[0].isdigit() else f"{text} {self.unit}"  # as in "1000 hours"


def shape(subject: str, found: Shape, style: Style) -> list[str]:
    sentence = f"{subject} is {_SHAPES.get(found.name, found.name)}"
    if found.turns:
        turns = (f"a {turn.kind} of {style.value(turn.value)} at age {style.time(turn.time)}" for turn in found.turns)
        sentence += f", with {listed(turns)}"
    return [f"{sentence}.", *(_remote(turn, style) for turn in found.turns if turn.remote)]


def _remote(turn: Turn, style: Style) -> str:
    part, verb = min((turn.failed, "fail before"), (turn.surviving, "survive to"))
    odds = f"1 in {figure(1 / part, 2)}" if part > 1e-300 else "under 1 in 1e+300"
    return f"Hardly any units ({odds}) {verb} the turn at {style.time(turn.time)}."


def hazard(advice: Advice, style: Style) -> list[str]:
    sentences = shape("The hazard", advice.hazard, style)
    if advice.useful_period:
        start, end = advice.useful_period
        ages = f"{style.value(start)} to {style.time(end)}" if math.isfinite(end) else f"{style.time(start)} on"
        within = f"in which it stays within {advice.goals.factor:g} times its minimum"
        sentences.append(f"The useful period, {within}, runs from {ages}.")
    return sentences


def longest_life(advice: Advice, style: Style) -> list[str]:
    """The burn-in that leaves the greatest mean remaining life."""
    found = advice.burn_ins["mrl"]
    if advice.hazard.name == "unknown":
        return ["So no burn-in can be given."]
    if found.outcome == "unknown":
        why = "the data do not fix how long the survivors will last"
        return [f"No best burn-in can be given, since {why}.", _OTHER_GUIDES]
    if found.outcome == "infinite":
        return ["The mean life is infinite, so it cannot guide burn-in.", _OTHER_GUIDES]
    if found.outcome == "no-help":
        return ["Burn-in cannot help: a new unit has the greatest mean remaining life."]

    def effect(one: BurnIn) -> str:
        gain, after = change(one.gain), style.time(one.after)
        if one.gain < 2 * 10.0 ** (1 - style.digits):  # rounded, the two lives would belie the gain
            return f"raises the mean remaining life by {gain}, to {after}"
        return f"raises the mean remaining life from {style.value(one.before)} to {after} ({gain} more)"

    if found.outcome == "helps":
        return _helps("The best burn-in", found, effect, style)
    opening = "There is no finite best burn-in: the mean remaining life never stops rising."
    more = "Each further stretch helps but loses more units, so let costs or a target hazard set its length."
    return [opening, *(_shorter(advice.law, found, effect, style) or [more])]


def beside_removal(advice: Advice, opening: str = "Removing the flaws") -> list[str]:
    """Burn-in beside the gain from removing the flaws: Baker's step 3."""
    found, gain = advice.burn_ins["mrl"], advice.gain
    if not gain:
        return []
    removing = f"{opening} would add {change(gain)} to the mean life and lose no units"
    if found.outcome != "helps" or found.remote:
        return [f"{removing}."]
    if gain > found.gain:
        return [f"{removing}, against {change(found.gain)} from burn-in."]
    return [f"{removing}. Burn-in adds more ({change(found.gain)}), but only for the units that come through it."]


def other_goals(advice: Advice, style: Style) -> dict[str, list[str]]:
    """The sentences on each goal that was given, beside the longest life."""
    goals, sentences = advice.goals, {}
    if goals.mission:
        lead = f"For a mission of {style.time(goals.mission, _AS_TYPED)}"
        sentences["mission"] = _optimum(advice, "mission", style, lead, "raises", "the reliability", style.chance)
    if goals.costs:
        cost = "the cost for each unit shipped" if goals.mission else "the cost for each unit of time in service"
        sentences["cost"] = _optimum(advice, "cost", style, "For least cost", "cuts", cost, style.value)
    if goals.target_hazard:
        sentences["hazard"] = _target(advice.burn_ins["hazard"], goals.target_hazard, style)
    return sentences


def _optimum(
    advice: Advice, goal: str, style: Style, lead: str, verb: str, criterion: str, show: Callable[[float], str]
) -> list[str]:
    found = advice.burn_ins[goal]

    def effect(one: BurnIn) -> str:
        before, after = show(one.before), show(one.after)
        extent = "only very slightly" if before == after else f"from {before} to {after}"
        return f"{verb} {criterion} {extent}"

    if found.outcome == "helps":
        return _helps(f"{lead}, the best burn-in", found, effect, style)
    if found.outcome == "no-help":
        return [f"{lead}, burn-in cannot help: {criterion} is best without it, at {show(found.before)}."]
    if found.outcome == "endless":
        opening = f"{lead}, there is no finite best burn-in: {criterion} never stops improving."
        return [opening, *_shorter(advice.law, found, effect, style)]
    return [f"{lead}, give a mission time too, since the mean life is {found.outcome}."]


def _target(found: BurnIn, target: float, style: Style) -> list[str]:
    level = f"{target:.{_AS_TYPED}g}"
    if found.outcome == "unreachable":
        return [f"No burn-in brings the hazard down to {level}."]
    until = f"until age {style.time(found.until)}" if math.isfinite(found.until) else "for good"
    if found.outcome == "no-help":
        return [f"A hazard of {level} needs no burn-in: a new unit stays under it {until}."]
    subject = f"For a hazard of {level}, the burn-in"
    return _helps(subject, found, lambda _: f"keeps the hazard under that {until}", style)


def _helps(subject: str, found: BurnIn, effect: _Effect, style: Style) -> list[str]:
    lasts = f"{subject} lasts {style.time(found.time)}."
    sentences = [f"{lasts} It {effect(found)}, and {share(found.lost)} of the units fail in it."]
    if found.remote:
        sentences.append("Hardly any units would be left, so it is of no practical use.")
    if found.local:
        sentences += _helps("The best short one", found.local, effect, style)
    return sentences


def _shorter(law: Law, endless: BurnIn, effect: _Effect, style: Style) -> list[str]:
    """What a short burn-in does, where longer is always better in the end."""
    if endless.local:
        return _helps("The best short one", endless.local, effect, style)
    if not endless.break_even:
        return []
    return [
        f"A short burn-in does harm: it must last {style.time(endless.break_even)} just to break even, "
        f"and {share(share_lost(law, endless.break_even))} of the units would fail in that."
    ]
