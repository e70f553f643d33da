"""What a reader must know before trusting the findings about a fit."""

import math

import numpy as np

from numeric.inference.adequacy import SIGNIFICANCE
from numeric.inference.estimates import MANY_OUTLIVE
from numeric.inference.fitting import Fit, Spike
from numeric.inference.lives import b_life_name
from numeric.inference.summary import Summary
from numeric.lifedata.data import LifeData
from numeric.presentation.fit_tables import life_label
from numeric.presentation.formats import listed, number, p_value, share, values

EQUAL_PARTS = "The best fit has two equal parts, so it is one law, and the data cannot tell how the parts share it."

_MANY_TIES = 3  # failures at each distinct time, on average: chance gives none, so the times were rounded
_FEW_TIMES = 20  # with no more, one step is over a twentieth of the range
_ENDS = {math.inf: "infinity", -math.inf: "-infinity"}


def doubts(fit: Fit) -> list[str]:
    """Those about the file or the request, which come before all else."""
    return [warning for warning in fit.warnings if warning not in fit.search.warnings]


def caveats(summary: Summary) -> list[str]:
    """On the figures of this one model, the most pressing first. One is on all that lies beyond the data."""
    beyond = [] if summary.nothing_fits else [*_reach_notes(summary), *_stress_notes(summary.fit)]
    return [
        *search_notes(summary.fit),
        *_adequacy_notes(summary),
        *gain_notes(summary),
        *([" ".join(beyond)] if beyond else []),
    ]


def search_notes(fit: Fit) -> list[str]:
    return [*status_notes(fit), *fit.search.warnings, *_rival_notes(fit)]


def status_notes(fit: Fit) -> list[str]:
    """What it means that the fit is not an ordinary maximum. It is empty if the fit is one."""
    notes = [spike_note(fit.spike)] if fit.spike else []
    if fit.equal_parts:
        notes.append(EQUAL_PARTS)
    elif fit.status == "flat" or (fit.status == "boundary" and fit.search.twin is not None):
        notes.append("The likelihood is flat: very different parameters fit equally well.")
    elif fit.status == "boundary":
        meaning = ", that is, with no flawed units" if fit.gain == 0 else ""
        notes.append(
            f"The best fit lies on a boundary ({values(fit.on_boundary)}){meaning}. "
            "The other standard errors take that value as known."
        )
    elif fit.status == "limit":
        notes.append(_limit_note(fit))
    elif any(math.isnan(fit.standard_errors[name]) for name in fit.free):
        notes.append("The likelihood is too rough or too level at its maximum to give standard errors.")
    return notes


def spike_note(spike: Spike) -> str:
    units = number(spike.units, 2)
    cluster = "one unit" if units == "1" else f"about {units} units"
    return (
        f"The likelihood is higher ({spike.loglik:.2f}) at a spike, where one part closes in on "
        f"{cluster} near time {number(spike.time)}. That describes a chance cluster and not a "
        "law, so it was set aside for the best proper maximum."
    )


def _limit_note(fit: Fit) -> str:
    runs = [
        f"{name} runs to {_ENDS.get(end) or number(end)}" for name, end in fit.divergent.items() if not math.isnan(end)
    ]
    sentences = [f"The best fit is a limit, in which {listed(runs)}." if runs else "The best fit is a limit."]
    if fit.limit_law == "power-law":
        life = number(fit.point.values["scale"])
        sentences.append(f"The model becomes a power law: every sound unit lasts exactly {life}, which is seldom real.")
    elif fit.limit_law:
        sentences.append(f"The model becomes the {fit.limit_law} law.")
    return " ".join([*sentences, "Standard errors have no meaning there."])


def _rival_notes(fit: Fit) -> list[str]:
    if fit.status == "flat" or not fit.rivals:
        return []
    rival = fit.rivals[0]
    no_gain = ", with no gain at all," if fit.gain and rival.estimates["xi"] == 0 else ""
    return [
        f"A different answer{no_gain} fits nearly as well: {values(rival.estimates)}. "
        f"This rival maximum is only {number(fit.loglik - rival.loglik, 2)} lower in log-likelihood."
    ]


def _adequacy_notes(summary: Summary) -> list[str]:
    adequacy = summary.adequacy
    if not adequacy.degrees_of_freedom:
        return ["The data have too few failures, or distinct times, to check that the model fits."]
    if adequacy.rejected and not summary.fit.model.discrete and _looks_rounded(summary.fit.data):
        return [
            "Many failures share a time. If the times were rounded, give them as intervals: rounding is misfit too."
        ]
    if not summary.fit.model.discrete and _is_coarse(summary.fit.data):
        return ["The failures fall on a few distinct times. If those are inspections, or rounded, give intervals."]
    if not adequacy.rejected and summary.bootstrap and (p := summary.bootstrap.goodness_p_value) < SIGNIFICANCE:
        return [f"By the bootstrap, the model lies too far from the observed survival curve ({p_value(p)})."]
    return []


def _looks_rounded(data: LifeData) -> bool:
    distinct = np.unique(data.upper[data.exact]).size
    return bool(data.count[data.exact].sum() > _MANY_TIES * distinct)


def _is_coarse(data: LifeData) -> bool:
    """Such rounding biases the lives, and yet a smooth test may not see it."""
    return _looks_rounded(data) and np.unique(data.upper[data.exact]).size <= _FEW_TIMES


def gain_notes(summary: Summary) -> list[str]:
    flaws = summary.flaws
    if flaws and flaws.gain is not None and flaws.leader.kind == "weak-lot":
        assumption = "the weak lot can be found and kept out"
    elif summary.assessment.gain != "none":
        parent = summary.fit.model.parent
        assumption = f"sound units follow the {parent} law, and that flaws alone cause the extra early failures"
    else:
        return []
    return [f"The gain assumes that {assumption}. Read it as an upper bound on what quality control could achieve."]


def _reach_notes(summary: Summary) -> list[str]:
    fit, outliving, notes = summary.fit, 1 - summary.assessment.share_seen, []
    if outliving > MANY_OUTLIVE and summary.life["mean"].value < math.inf:
        many = "Many" if fit.covariates else f"{share(outliving)} of the"
        notes.append(f"{many} units outlive the ages watched, so the mean life rests on the model beyond the data.")
    if beyond := figures_beyond_the_data(summary):
        oldest = number(fit.data.times.max())
        notes.append(f"No unit was watched past age {oldest}, so only the model speaks for {listed(beyond)}.")
    if start := summary.assessment.late_start:
        notes.append(
            f"Few units, if any, were watched before age {number(start)}, so early failures would go unseen. "
            "Every life and reliability counts from new, and rests on the model up to that age."
        )
    return notes


def figures_beyond_the_data(summary: Summary) -> list[str]:
    """Under stresses the ages watched are not those of service, which has a note of its own."""
    if summary.fit.covariates:
        return []
    oldest = summary.fit.data.times.max()
    names = [name for name in map(b_life_name, summary.b_lives) if oldest < summary.life[name].value < math.inf]
    times = [time for time, each in summary.reliability.items() if time > oldest and not math.isnan(each.value)]
    return [*map(life_label, names), *(f"the reliability at {number(time, 6)}" for time in times)]


def _stress_notes(fit: Fit) -> list[str]:
    if not fit.covariates:
        return []
    centre = f"the centre of the test ({values(fit.central_levels)})"
    if not fit.use:
        return [f"All figures hold at {centre}. Name a use level to carry them to service."]
    notes = [f"Life and reliability hold at the use level ({values(fit.use)}), and the parameters at {centre}."]
    tested = fit.data.covariates
    if any(not tested[name].min() <= level <= tested[name].max() for name, level in fit.use.items()):
        notes.append("The use level lies outside the levels tested, so it rests on the stress relation holding there.")
    if fit.gain is not None and fit.design.on_hazard:
        notes.append("Under proportional hazards the gain changes with the stress: xi is the gain at the centre only.")
    return notes
