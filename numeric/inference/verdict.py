"""What the data support. The terminal, the JSON, the page and `compare` all take it from here.

Any misfit of one parent looks like flaws to a test of xi = 0 against that parent alone. So flaws count as shown only
if some model with flaws fits, and beats every plain law.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from numeric.errors import InputError
from numeric.inference.adequacy import Adequacy, check_adequacy
from numeric.inference.candidates import Candidate, CandidateSet, Loader
from numeric.inference.fitting import Fit
from numeric.inference.goodness import failed_by_the_end, residuals
from numeric.inference.intervals import Interval
from numeric.inference.sharp_end import optimism_at_limit
from numeric.lifedata.data import LifeData
from numeric.lifedata.nonparametric import first_well_watched, survival_curve

FlawsVerdict = Literal["shown", "not-shown", "defective-share", "no-model-fits"]
GainClaim = Literal["shown", "conditional", "none"]

TIED = 2.0  # in AICc: the data can hardly tell two models apart that lie this close
CLOSE = 4.0  # in AICc: a model this far behind the best still has over an eighth of its weight

# The lead in AICc that a model with flaws needs over every plain law. Both were set by simulating flawless lives.
LEAD = 3.0
LEAD_OF_A_WEAK_LOT = 6.0  # a mixture has many places to try for its second part

_CLEAR_RISE = 2.0  # in log-likelihood: about the 5% point for one more parameter, asked even of a model with none
_NEARLY_ALL = 0.9  # of the defective share must have failed within the ages watched, or the rest may yet follow
_LAST_STRETCH = 0.25  # of the ages watched: a survival curve has levelled off if, over this much of them,
_TRICKLE = 0.02  # it makes under this share of its fall
_MISSED_FAILURES = 0.05  # watching starts late if the model has more units than this fail before it,
_MISSED_AGES = 0.2  # or if it skips more than this share of the ages up to the oldest


@dataclass(frozen=True, eq=False)
class Flaws:
    """What several models say together about flawed units. `models` are in order of AICc.

    `verdict` is "shown" (a model with flaws fits, and beats every plain law), "not-shown" (a plain law does about as
    well), "defective-share" (a share of the units fail and the rest do not) or "no-model-fits". `leader` is the model
    that it rests on, and `unfitted` gives the reason for each candidate that has no fit.
    """

    verdict: FlawsVerdict
    leader: Candidate
    models: tuple[Candidate, ...]
    unfitted: Mapping[str, str]
    _gain_intervals: dict[float, Interval] = field(default_factory=dict, init=False, repr=False)  # by level

    @property
    def allows_gain(self) -> bool:
        """Whether a model with flaws may describe the data at all."""
        return self.verdict in ("shown", "not-shown")

    @property
    def nothing_fits(self) -> bool:
        """Whether even the leader is known to be wrong, as the law of a defective share may be too."""
        return self.verdict == "no-model-fits" or self.leader.adequacy.refuted

    @property
    def best_flawed(self) -> Candidate | None:
        return next((each for each in self.models if each.has_flaws), None)

    @property
    def best_flawless(self) -> Candidate | None:
        return next((each for each in self.models if not each.has_flaws), None)

    @property
    def plausible(self) -> list[Candidate]:
        """The models that fit about as well as the best, and that the data do not reject.

        Once flaws are shown, a weak lot need not win to be one of the ways in which they may have come about.
        """
        contenders = _contenders(self.models)
        close = _close(self.models if self.verdict == "shown" else contenders, contenders[0])
        return [each for each in close if not each.adequacy.rejected]

    @property
    def gain(self) -> float | None:
        """The leader's gain in mean life, if flaws are shown and the data settle it."""
        return self.leader.gain if self.gain_range else None

    @property
    def gain_range(self) -> Interval | None:
        """The least and greatest gain among the plausible models with flaws, if flaws are shown and each has a gain."""
        if self.verdict != "shown":
            return None
        gains = [each.gain for each in self.plausible if each.has_flaws]
        known = [gain for gain in gains if gain is not None]
        return (min(known), max(known)) if known == gains else None

    @property
    def other_kind(self) -> list[Candidate]:
        """The best model with the kind of flaw that the leader does not have, if it fits about as well."""
        return [each for each in self.plausible if each.has_flaws and each.kind != self.leader.kind][:1]

    def gain_interval(self, level: float = 0.95) -> Interval | None:
        """The leader's interval. Where the other kind of flaw fits about as well, it spans the best of those too."""
        if self.gain is None:
            return None
        if level not in self._gain_intervals:
            ends = np.array([each.gain_interval(level) for each in [self.leader, *self.other_kind]])
            self._gain_intervals[level] = float(ends.min()), float(ends.max())
        return self._gain_intervals[level]

    def document(self, level: float = 0.95) -> dict[str, object]:
        return {
            "verdict": self.verdict,
            "gain": self.gain,
            "gain_interval": self.gain_interval(level),
            "gain_range": self.gain_range,
            "leader": self.leader.name,
            "models": [each.document() for each in self.models],
            "unfitted": self.unfitted,
        }


@dataclass(frozen=True, eq=False)
class Assessment:
    """What the data support of one fit.

    Its `gain` is "shown", "conditional" (it holds only if sound units follow this parent), or "none". `share_seen` is
    the share of units that fail within the ages watched. If early life went unwatched, `late_start` is the age at
    which watching began in earnest.
    """

    adequacy: Adequacy
    flaws: Flaws | None
    gain: GainClaim
    share_seen: float
    late_start: float | None = None

    @property
    def ends_early(self) -> bool:
        """Whether most units outlive the ages watched, so that the mean life lies beyond the data."""
        return self.share_seen < 0.5


def assess(fit: Fit, flaws: Flaws | None) -> Assessment:
    """Without a verdict on `flaws`, a gain is at best conditional. With one, a rejected model claims none."""
    claim: GainClaim = "conditional"
    adequacy = check_adequacy(fit)
    if not fit.supports_gain or (flaws and (adequacy.rejected or not flaws.allows_gain)):
        claim = "none"
    elif flaws and flaws.verdict == "shown" and any(each.fit is fit for each in flaws.plausible):
        claim = "shown"
    share_seen = 1 - float(survival_curve(fit.data).sf(fit.data.times.max()))
    return Assessment(adequacy, flaws, claim, share_seen, _late_start(fit))


def _late_start(fit: Fit) -> float | None:
    age = first_well_watched(fit.data)
    if not age:
        return None
    failed_before = -math.expm1(-first_well_watched(residuals(fit)))
    return age if failed_before > _MISSED_FAILURES or age > _MISSED_AGES * fit.data.times.max() else None


@np.errstate(all="ignore")
def judge_flaws(fit: Fit, load: Loader) -> Flaws:
    """Whether the data of a `lambda-` model's fit show flawed units. `load` is `derive.load`, for the other models."""
    if fit.gain is None:
        raise InputError(f"judging flaws takes the fit of a lambda- model with xi free, and {fit.model.name} has none.")
    asked = CandidateSet(fit, load)
    asked.add_usual()
    if _decide(asked).verdict != "not-shown":  # more plain laws could not change that verdict
        asked.add_intermediate()
    if _decide(asked).leader.kind == "weak-lot":
        asked.add_long_tail()
    return _decide(asked)


def beats(one: Candidate, other: Candidate) -> bool:
    """Whether the data clearly prefer one model to the other."""
    lead = LEAD_OF_A_WEAK_LOT if one.kind == "weak-lot" else LEAD + 2 * optimism_at_limit(one.fit)
    return other.fit.aicc - one.fit.aicc > lead and one.fit.loglik - other.fit.loglik > _CLEAR_RISE


def rivals(one: Candidate, models: Sequence[Candidate]) -> list[Candidate]:
    """The laws that a model with flaws must beat. With its longest left tails, `prentice` imitates a descendant."""
    kinds = ("plain", "long-tail") if one.kind == "weak-lot" else ("plain",)
    return [each for each in models if each.kind in kinds]


def _wins(one: Candidate, models: Sequence[Candidate]) -> bool:
    return one.has_flaws and all(beats(one, each) for each in rivals(one, models))


def _contenders(models: Sequence[Candidate]) -> list[Candidate]:
    """A weak lot often comes first by chance, so it has no say in the verdict unless it wins."""
    return [each for each in models if each.kind != "weak-lot" or _wins(each, models)]


def _decide(asked: CandidateSet) -> Flaws:
    models = tuple(sorted(asked.candidates, key=lambda each: (each.fit.aicc, each.fit.bic)))
    return Flaws(*_verdict(models), models, dict(asked.unfitted))


def _verdict(models: Sequence[Candidate]) -> tuple[FlawsVerdict, Candidate]:
    plain = [each for each in models if each.kind == "plain"]
    if not plain:  # there is nothing to beat
        return "not-shown", models[0]
    first = next(each for each in models if each.kind != "weak-lot")  # a strong lot could imitate the last stragglers
    lasting = [each for each in plain if not each.fit.model.defective]
    if _is_clearly_defective(first, lasting) and _failures_have_ended(first):
        return "defective-share", first

    contenders = _contenders(models)
    best, close = contenders[0], _close(contenders, contenders[0])
    winners = [one for one in close if _wins(one, models)]
    for winner in winners:
        if winner.adequacy.degrees_of_freedom and not winner.adequacy.rejected:
            return "shown", winner
    if winners:
        nothing_fits = all(each.adequacy.rejected for each in close)
    else:  # no gain is at stake, so it takes more to say that nothing fits
        nothing_fits = all(each.adequacy.refuted for each in close)
    if nothing_fits:
        return "no-model-fits", best
    return "not-shown", next(each for each in models if not each.has_flaws)


def _close(models: Sequence[Candidate], best: Candidate) -> list[Candidate]:
    return [each for each in models if each.fit.aicc <= best.fit.aicc + CLOSE]


def _is_clearly_defective(best: Candidate, lasting: Sequence[Candidate]) -> bool:
    """A few failures often fall close together by chance, however many units are watched. So only they count here."""
    fit = best.fit
    if not fit.model.defective:
        return False
    leads = [_aicc_by_failures(each.fit) - _aicc_by_failures(fit) for each in lasting]
    return all(lead > LEAD for lead in leads) and all(beats(best, each) for each in lasting)


def _aicc_by_failures(fit: Fit) -> float:
    size = fit.free_parameters
    spare = fit.data.failures - size - 1
    return 2 * size * fit.data.failures / spare - 2 * fit.loglik if spare > 0 else math.inf


def _failures_have_ended(defective: Candidate) -> bool:
    """By the defective law where it fits, and otherwise by the data alone."""
    fit = defective.fit
    if defective.adequacy.rejected:
        return _levels_off(fit.data)
    return bool(failed_by_the_end(fit) >= _NEARLY_ALL * fit.law.cdf(math.inf))


def _levels_off(data: LifeData) -> bool:
    last = data.times.max()
    late, end = survival_curve(data).sf([(1 - _LAST_STRETCH) * last, last])
    return bool(end > 0 and late - end < _TRICKLE * (1 - end))
