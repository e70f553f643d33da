"""The advice on a fitted law in plain words, with how far the data bear it out."""

import math
from dataclasses import dataclass

from numeric.ageing.fitted import FittedAdvice
from numeric.inference.summary import Summary
from numeric.presentation import burn_in_wording as wording
from numeric.presentation.burn_in_wording import Style
from numeric.presentation.formats import change, confidence, listed, values
from numeric.presentation.verdict_wording import NAME_A_MODEL

_AGE_DIGITS = 4  # for an age that was seen, and not estimated
_BURN_INS = {
    "mrl": "the best burn-in",
    "mission": "the burn-in for the mission",
    "hazard": "the burn-in for the target hazard",
    "cost": "the burn-in of least cost",
}
_MAY_BE_CONSTANT = "The data do not rule out a constant hazard, under which burn-in does nothing."


@dataclass(frozen=True)
class AdviceWords:
    """Sentences on the hazard, the longest life, other goals and their caveats, and a short form for the page's top."""

    hazard: list[str]
    burn_in: list[str]
    goals: list[str]
    caveats: list[str]
    headline: list[str]

    @property
    def sentences(self) -> list[str]:
        return [*self.hazard, *self.burn_in, *self.goals, *self.caveats]


NO_ADVICE = AdviceWords(
    hazard=["No model fits, so the shape of the hazard and the best burn-in cannot be told."],
    burn_in=[NAME_A_MODEL],
    goals=[],
    caveats=[],
    headline=[],
)


def advice_words(summary: Summary, advice: FittedAdvice, unit: str | None = None) -> AdviceWords:
    if summary.nothing_fits:
        return NO_ADVICE
    style = Style(2 if summary.fit.status in ("limit", "flat") else 3, unit)

    def told(goal: str, sentences: list[str]) -> list[str]:
        """Where the models that fit disagree, that is the answer, and this model's own is only one of several."""
        own = sentences + _interval(summary, advice, goal, style)
        if not advice.is_disputed(goal):
            return own
        return [_dispute(advice, goal, style), f"By {summary.name} alone, {own[0][0].lower()}{own[0][1:]}", *own[1:]]

    longest = wording.longest_life(advice, style)
    unseen = _early_life_unseen(summary)
    constant = [_MAY_BE_CONSTANT] if advice.may_be_constant else []
    if advice.is_disputed("mrl"):
        headline = [_dispute(advice, "mrl", style)]
    else:
        calls_for_burn_in = advice.burn_ins["mrl"].outcome in ("helps", "endless")
        doubts = _interval(summary, advice, "mrl", style) + (constant if calls_for_burn_in else [])
        headline = _headline(advice, longest) + doubts
    goals = [line for goal, sentences in wording.other_goals(advice, style).items() for line in told(goal, sentences)]
    distrust = _distrust(summary)
    return AdviceWords(
        hazard=distrust + _at_stress(summary, _hazard(advice, style)) + constant,
        burn_in=told("mrl", longest) + unseen + _removal(summary, advice),
        goals=goals,
        caveats=_reach_caveats(summary, advice, style) + _stress_caveats(summary, advice),
        headline=[] if distrust else _at_stress(summary, headline) + unseen,
    )


def _distrust(summary: Summary) -> list[str]:
    name = summary.name
    if summary.best:
        return [f"This advice rests on {name}. Prefer that by {summary.best.name}, which leads."]
    if summary.adequacy.rejected:
        return [f"This advice rests on {name}, which the data reject, so it may mislead."]
    return []


def _early_life_unseen(summary: Summary) -> list[str]:
    if summary.assessment.late_start is None:
        return []
    return ["Early life was hardly watched, so what is said of burn-in is the model's, and not the data's."]


def _hazard(advice: FittedAdvice, style: Style) -> list[str]:
    if advice.burn_ins["mrl"].outcome != "unknown" or advice.hazard.name == "unknown":
        return wording.hazard(advice, style)
    subject = f"The hazard up to age {style.time(advice.horizon, _AGE_DIGITS)}"
    return [*wording.shape(subject, advice.hazard, style), "The data end there, and say nothing of what follows."]


def _headline(advice: FittedAdvice, longest: list[str]) -> list[str]:
    found = advice.burn_ins["mrl"]
    if found.outcome in ("unknown", "infinite"):
        return longest[:1]
    if (found.local or found).time > advice.horizon:
        return [*longest, "That is longer than any unit was watched, so it rests on the model alone."]
    return longest


def _at_stress(summary: Summary, sentences: list[str]) -> list[str]:
    """The sentences, with the first saying at which level of stress they hold."""
    fit = summary.fit
    if not fit.covariates:
        return sentences
    place = "use level" if fit.use else "centre of the test"
    first, *rest = sentences
    return [f"At the {place} ({values(fit.use or fit.central_levels)}), {first[0].lower()}{first[1:]}", *rest]


def _removal(summary: Summary, advice: FittedAdvice) -> list[str]:
    if advice.gain is None:
        return []
    if summary.assessment.gain == "shown" or (summary.flaws and advice.gain == summary.flaws.gain):
        return wording.beside_removal(advice)
    return wording.beside_removal(advice, f"If sound units were {summary.fit.model.parent}, removing flawed ones")


def _interval(summary: Summary, advice: FittedAdvice, goal: str, style: Style) -> list[str]:
    if goal not in advice.intervals:
        return []
    intervals, found = advice.intervals[goal], advice.burn_ins[goal]
    first, last = intervals["time"]
    if math.isinf(first):
        return ["Nearly every bootstrap refit has no finite answer."]
    if last == 0:
        return ["Nearly every bootstrap refit calls for no burn-in."]
    kind = "bootstrap interval" if summary.bootstrap else "interval"
    subject = f"The {confidence(summary.level)} {kind} for the {'short burn-in' if found.local else 'burn-in'}"
    if math.isinf(last):
        sentences = [f"{subject} starts at {style.time(first)} and has no upper limit."]
    else:
        gain = f", and for its gain {' to '.join(map(change, intervals['gain']))}" if "gain" in intervals else ""
        sentences = [f"{subject} is {style.value(first)} to {style.time(last)}{gain}."]
    if first == 0 and found.outcome != "no-help":
        sentences.append("The data do not show for certain that any burn-in is called for.")
    return sentences


def _dispute(advice: FittedAdvice, goal: str, style: Style) -> str:
    models_by_answer: dict[str, list[str]] = {}
    for name, time in advice.opinions[goal].items():
        models_by_answer.setdefault(_opinion(time, style), []).append(name)
    answers = "; ".join(f"{answer} by {listed(names)}" for answer, names in models_by_answer.items())
    return f"The models that fit disagree about {_BURN_INS[goal]}, so the data do not settle it: {answers}."


def _opinion(time: float, style: Style) -> str:
    if time == 0:
        return "none"
    return style.time(time, 2) if math.isfinite(time) else "no finite length"


def _reach_caveats(summary: Summary, advice: FittedAdvice, style: Style) -> list[str]:
    """Where the advice concerns ages that the data do not reach."""
    burn_ins, caveats = advice.every_burn_in, []
    ages = [*advice.hazard.turning_points, *(advice.useful_period or ())]
    ages += [each.time + (advice.goals.mission or 0) for each in burn_ins]
    the = "Carried to that level of stress, the" if summary.fit.covariates else "The"
    if any(age > advice.horizon for age in ages) or any(each.outcome == "endless" for each in burn_ins):
        last = style.time(advice.horizon, _AGE_DIGITS)
        caveats.append(f"{the} data end at age {last}. What is said of later ages is the model's.")
    if any(0 < each.time < advice.onset for each in burn_ins):
        first = style.time(advice.onset, _AGE_DIGITS)
        caveats.append(f"{the} first failure was seen at age {first}. A shorter burn-in rests on the model alone.")
    return caveats


def _stress_caveats(summary: Summary, advice: FittedAdvice) -> list[str]:
    if summary.fit.covariates and any(each.time > 0 for each in advice.every_burn_in):
        return ["The burn-in times hold at that level of stress. A harsher one would shorten them."]
    return []
