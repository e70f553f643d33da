"""The verdict on flaws in plain words, and the table of the models that it rests on."""

import math

from numeric.inference.adequacy import SIGNIFICANCE, Adequacy
from numeric.inference.candidates import LONG_TAIL, WEAK_LOT, Candidate
from numeric.inference.intervals import Interval
from numeric.inference.verdict import LEAD, LEAD_OF_A_WEAK_LOT, TIED, Flaws, beats, rivals
from numeric.presentation.formats import confidence, listed, number, p_figure, p_value, percent, score, share
from numeric.presentation.section import Section, Table

NAME_A_MODEL = "To see the figures of one model all the same, name it with --model, as in --model weibull."
ADEQUACY_KEY = f"The data reject a model whose p is under {SIGNIFICANCE:g}."


def verdict(flaws: Flaws, level: float = 0.95) -> list[str]:
    """What the data show. `level` is that of the interval for the gain."""
    if flaws.verdict == "shown":
        return _shown(flaws, level)
    if flaws.verdict == "not-shown":
        return [_not_shown(flaws)]
    if flaws.verdict == "defective-share":
        return _defective_share(flaws.leader)
    evidence = p_value(flaws.leader.adequacy.p_value)
    return [
        "No model that was tried fits these data, so no gain is claimed.",
        f"The data reject even the best, {flaws.leader.name} ({evidence}). "
        "They may mix lots or modes of failure, or follow another law.",
    ]


def _shown(flaws: Flaws, level: float) -> list[str]:
    leader, interval = flaws.leader, flaws.gain_interval(level)
    rival = rivals(leader, flaws.models)[0]
    opening = "The data do show flawed units"
    evidence = f"The model {leader.name} fits, and beats the best plain law, {rival.name}, by {_lead(leader, rival)}."
    if flaws.gain is None or interval is None:
        return [f"{opening}, but not how much longer mean life would be without them.", *_weak_lot(leader), evidence]
    gain = f"about {percent(flaws.gain)} longer{gain_interval(interval, level)}"
    return [f"{opening}. Without them, mean life would be {gain}.", *_weak_lot(leader), *_spread(flaws), evidence]


def gain_interval(interval: Interval, level: float) -> str:
    """In brackets, to follow a gain."""
    low, high = interval
    if math.isnan(low):
        return ""
    upper = percent(high) if math.isfinite(high) else "no upper limit"
    return f" ({confidence(level)} interval: {percent(low)} to {upper})"


def _weak_lot(leader: Candidate) -> list[str]:
    if leader.kind != "weak-lot":
        return []
    units, life = share(leader.fit.estimates["p"]), share(leader.fit.estimates["ratio"])
    return [f"They look like a weak lot: about {units} of the units, with {life} of the life of the rest."]


def _spread(flaws: Flaws) -> list[str]:
    names = [each.name for each in flaws.plausible if each.has_flaws]
    if len(names) == 1 or flaws.gain_range is None:
        return []
    ends = " to ".join(dict.fromkeys(map(percent, flaws.gain_range)))
    return [f"Over the models that fit about as well ({listed(names)}), the gain is {ends}."]


def _not_shown(flaws: Flaws) -> str:
    opening = "The data do not show flawed units"
    plain, flawed = flaws.best_flawless, flaws.best_flawed
    if plain is None:
        return f"{opening}: no plain law could be fitted to compare with."
    if plain.adequacy.rejected and not (flawed and beats(flawed, plain)):
        return f"{opening}: no model with flaws clearly beats plain {plain.name}, poor as that is."
    if flawed is None or flawed.fit.aicc - plain.fit.aicc > TIED:
        return f"{opening}: plain {plain.name} fits better than any model with flaws."
    if flawed.fit.aicc >= plain.fit.aicc:
        return f"{opening}: plain {plain.name} fits at least as well as any model with flaws."
    if not beats(flawed, plain):
        return f"{opening}: plain {plain.name} fits about as well as any model with flaws."
    why = "the data reject it" if flawed.adequacy.rejected else "the data are too few to check it"
    return f"{opening}: {flawed.name} beats plain {plain.name}, but {why}."


def _defective_share(leader: Candidate) -> list[str]:
    failing = share(float(leader.fit.law.cdf(math.inf)))
    sentences = [
        f"A share of the units fail and the rest do not, as far as the data go: about {failing}, by {leader.name}.",
        "xi does not describe that, so no gain is claimed.",
    ]
    if leader.adequacy.rejected:
        evidence = p_value(leader.adequacy.p_value)
        sentences.append(f"It fits best, though the data reject its law for the lives of that share ({evidence}).")
    return sentences


def _lead(ahead: Candidate, behind: Candidate) -> str:
    return f"{number(behind.fit.aicc - ahead.fit.aicc, 2)} in AICc"


def section(flaws: Flaws) -> Section:
    """Every model that was asked."""
    best = flaws.models[0].fit.aicc
    headings = ["model", "AICc", "behind", "p"]
    rows = [
        [each.name, score(each.fit.aicc), score(each.fit.aicc - best), adequacy_cell(each.adequacy)]
        for each in flaws.models
    ]
    if flaws.allows_gain:
        headings.append("gain")
        for row, each in zip(rows, flaws.models, strict=True):
            row.append(gain_cell(None if each.adequacy.rejected else each.gain))
    rule = (
        "Flaws count as shown if a model with flaws fits, and clearly beats every plain law: "
        f"by over {LEAD:g} in AICc, for which lower is better, or more if its best fit is a limit."
    )
    if any(each.kind == "weak-lot" for each in flaws.models):
        rule += f" {WEAK_LOT} must lead by {LEAD_OF_A_WEAK_LOT:g}, and over {LONG_TAIL} too."
    notes = [f"{name} could not be fitted: {reason}" for name, reason in flaws.unfitted.items()]
    table = Table(headings, rows, minor=["AICc"])
    return Section("The models that were asked", [rule], table, [ADEQUACY_KEY, *notes])


def adequacy_cell(adequacy: Adequacy) -> str:
    return p_figure(adequacy.p_value) if adequacy.degrees_of_freedom else "-"


def gain_cell(gain: float | None) -> str:
    return "" if gain is None else percent(gain)
