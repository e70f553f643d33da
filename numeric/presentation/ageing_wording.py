"""What `derive ageing` says of a law."""

import math
from dataclasses import asdict

from numeric.ageing.intensity import CriticalValues
from numeric.ageing.summary import Ageing, RelativeAgeing
from numeric.model import Law
from numeric.presentation import burn_in_wording as wording
from numeric.presentation import choice_wording
from numeric.presentation.formats import figure
from numeric.presentation.section import Section

_RELATIVE = {
    "increasing": "ages faster than {}: the ratio of their hazards is increasing",
    "decreasing": "ages more slowly than {}: the ratio of their hazards is decreasing",
    "constant": "ages at the same pace as {}: their hazards are proportional",
}
_STYLE = wording.Style()
_JIANGS_DIGITS = 5  # as in the tables of Jiang, Ji and Xiao (2003)


def name(law: Law) -> str:
    parameters = ", ".join(f"{key} {value:.12g}" for key, value in law.parameters.items())
    return f"{law.model.name} ({parameters})"


def sections(ageing: Ageing) -> list[Section]:
    advice = ageing.advice
    burn_in = wording.longest_life(advice, _STYLE) + wording.beside_removal(advice)
    for sentences in wording.other_goals(advice, _STYLE).values():
        burn_in += sentences
    parts = [
        Section("Hazard", wording.hazard(advice, _STYLE)),
        Section("Mean residual life", wording.shape("The mean residual life", ageing.mrl, _STYLE)),
        Section("Burn-in", burn_in),
        *filter(None, [choice_wording.section(advice, _STYLE)]),
        Section("Ageing intensity", _intensity(ageing)),
    ]
    if ageing.versus:
        parts.append(Section("Relative ageing", _relative(ageing.versus)))
    for snapshot in ageing.snapshots:
        figures = ", ".join(f"{key} {value:.7g}" for key, value in asdict(snapshot).items() if key != "time")
        parts.append(Section(f"At time {snapshot.time:.12g}", [figures]))
    return parts


def _relative(versus: RelativeAgeing) -> list[str]:
    other = name(versus.other)
    if versus.ratio.name in _RELATIVE:
        return [f"It {_RELATIVE[versus.ratio.name].format(other)}."]
    neither = f"Neither it nor {other} ages faster throughout."
    return [neither, *wording.shape("The ratio of their hazards", versus.ratio, _STYLE)]


def _intensity(ageing: Ageing) -> list[str]:
    average, critical = ageing.average_intensity, ageing.critical_values
    if math.isnan(average):
        return ["It has no average: the law reaches below zero, or beyond the range of floating-point times."]
    sentences = [f"The average ageing intensity is {figure(average, _JIANGS_DIGITS)}, where a constant hazard has 1."]
    if math.isinf(average):
        sentences.append("Ages near an end of the support make it so, and it says little about the rest.")
    if ageing.trend:
        height = figure(ageing.peakedness, _JIANGS_DIGITS)
        sentences.append(f"The relative peakedness is {height}. In effect the hazard is {ageing.trend.verdict}.")
    if critical:
        sentences.append(_critical(critical))
        if ageing.trend and (math.isnan(critical.unit_intensity) or math.isnan(critical.flattest)):
            sentences.append("So there is no quasi-constant range, and the verdict rests on the average alone.")
    return sentences


def _critical(found: CriticalValues) -> str:
    intensity, peakedness = "nowhere found to be 1", "has no least value"
    if not math.isnan(found.unit_intensity):
        intensity = f"1 at {figure(found.unit_intensity, _JIANGS_DIGITS)}"
    if not math.isnan(found.flattest):
        least = figure(found.least_peakedness, _JIANGS_DIGITS)
        peakedness = f"is least ({least}) at {figure(found.flattest, _JIANGS_DIGITS)}"
    return f"As {found.parameter} varies, the average intensity is {intensity}, and the peakedness {peakedness}."
