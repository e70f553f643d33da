"""What the data support. The terminal, the JSON, the page and `compare` all take it from here.

Any misfit of one parent looks like flaws to a test of xi = 0 against that parent alone. So flaws count as shown only
if some descendant fits, and beats every plain law.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from numeric.errors import InputError
from numeric.inference.adequacy import Adequacy, check_adequacy
from numeric.inference.candidates import Candidate, Field, Loader
from numeric.inference.fitting import Fit
from numeric.inference.goodness import residuals
from numeric.inference.intervals import Interval
from numeric.lifedata.data import LifeData
from numeric.lifedata.nonparametric import first_well_watched, share_seen_to_fail, survival_curve

FlawsVerdict = Literal["shown", "not-shown", "defective-share", "no-model-fits"]
GainClaim = Literal["shown", "conditional", "none"]

TIED = 2.0  # in AICc: the data can hardly tell two models apart that lie this close
CLOSE = 4.0  # in AICc: a model this far behind the best still has over an eighth of its weight

# The lead in AICc that a descendant needs over every plain law. Both were set by simulating flawless lives.
LEAD = 3.0
LEAD_AT_A_LIMIT = 6.0  # the power law ends its support at the last failure, which flatters it beyond what AICc allows

_CLEAR_RISE = 2.0  # in log-likelihood: about the 5% point for one more parameter, asked even of a model with none
_FIRM_REJECTION = 0.01  # where no gain is at stake, it takes this p-value to say that nothing fits
_NEARLY_ALL = 0.9  # of the defective share must have failed within the ages watched, or the rest may yet follow
_LAST_STRETCH = 0.25  # of the ages watched: a survival curve has levelled off if, over this much of them,
_TRICKLE = 0.02  # it makes under this share of its fall
_MISSED_FAILURES = 0.05  # watching starts late if the model has more units than this fail before it,
_MISSED_AGES = 0.2  # or if it skips more than this share of the ages up to the oldest


@dataclass(frozen=True, eq=False)
class Flaws:
    """What several models say together about flawed units. `models` are in order of AICc.

    `verdict` is "shown" (a descendant fits, and beats every plain law), "not-shown" (a plain law does about as well),
    "defective-share" (a share of the units fail and the rest do not) or "no-model-fits". `leader` is the model that
    it rests on, and `unfitted` gives the reason for each candidate that has no fit.
    """

    verdict: FlawsVerdict
    leader: Candidate
    models: tuple[Candidate, ...]
    unfitted: Mapping[str, str]

    @property
    def allows_gain(self) -> bool:
        """Whether a descendant may describe the data at all."""
        return self.verdict in ("shown", "not-shown")

    @property
    def best_descendant(self) -> Candidate | None:
        return next((each for each in self.models if each.is_descendant), None)

    @property
    def best_flawless(self) -> Candidate | None:
        return next((each for each in self.models if not each.is_descendant), None)

    @property
    def plausible(self) -> list[Candidate]:
        """The models that fit about as well as the best, and that the data do not reject."""
        return [each for each in _close(self.models) if not each.adequacy.rejected]

    @property
    def gain_range(self) -> Interval | None:
        """The least and greatest gain among the plausible descendants, if flaws are shown and each has a gain."""
        gains = [each.gain for each in self.plausible if each.is_descendant]
        known = [gain for gain in gains if gain is not None]
        if self.verdict != "shown" or known != gains:
            return None
        return min(known), max(known)

    def document(self) -> dict[str, object]:
        return {
            "verdict": self.verdict,
            "gain_range": self.gain_range,
            "leader": self.leader.name,
            "models": [each.document() for each in self.models],
            "unfitted": self.unfitted,
        }


@dataclass(frozen=True, eq=False)
class Support:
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


def assess(fit: Fit, flaws: Flaws | None) -> Support:
    """Without a verdict on `flaws`, a gain is at best conditional."""
    claim: GainClaim = "conditional"
    if not fit.supports_gain or (flaws and not flaws.allows_gain):
        claim = "none"
    elif flaws and flaws.verdict == "shown" and any(each.fit is fit for each in flaws.plausible):
        claim = "shown"
    return Support(check_adequacy(fit), flaws, claim, share_seen_to_fail(fit.data), _late_start(fit))


def _late_start(fit: Fit) -> float | None:
    age = first_well_watched(fit.data)
    if not age:
        return None
    failed_before = -math.expm1(-first_well_watched(residuals(fit)))
    return age if failed_before > _MISSED_FAILURES or age > _MISSED_AGES * fit.data.times.max() else None


def judge_flaws(fit: Fit, load: Loader) -> Flaws:
    """Whether the data of a `lambda-` model's fit show flawed units. `load` is `derive.load`, for the other models."""
    if fit.gain is None:
        raise InputError(f"judging flaws takes the fit of a lambda- model with xi free, and {fit.model.name} has none.")
    field = Field(fit, load)
    flaws = _decide(field)
    if flaws.verdict != "not-shown":  # more plain laws could not change that verdict
        field.add_bridges()
        flaws = _decide(field)
    return flaws


def beats(one: Fit, other: Fit) -> bool:
    """Whether the data clearly prefer one fit to the other."""
    lead = LEAD_AT_A_LIMIT if one.limit_law == "power-law" else LEAD
    return other.aicc - one.aicc > lead and one.loglik - other.loglik > _CLEAR_RISE


def _decide(field: Field) -> Flaws:
    models = tuple(sorted(field.candidates, key=lambda each: (each.fit.aicc, each.fit.bic)))
    return Flaws(*_verdict(models), models, dict(field.unfitted))


def _verdict(models: Sequence[Candidate]) -> tuple[FlawsVerdict, Candidate]:
    best, close = models[0], _close(models)
    flawless = [each for each in models if not each.is_descendant]
    if not flawless:  # there is nothing to beat
        return "not-shown", best
    lasting = [each for each in flawless if not each.fit.model.defective]
    if _is_clearly_defective(best, lasting) and _failures_have_ended(best):
        return "defective-share", best

    winners = [one for one in close if one.is_descendant and all(beats(one.fit, each.fit) for each in flawless)]
    for winner in winners:
        if winner.adequacy.degrees_of_freedom and not winner.adequacy.rejected:
            return "shown", winner
    if winners:
        nothing_fits = all(each.adequacy.rejected for each in close)
    else:
        nothing_fits = all(each.adequacy.p_value < _FIRM_REJECTION for each in close)
    return ("no-model-fits", best) if nothing_fits else ("not-shown", flawless[0])


def _close(models: Sequence[Candidate]) -> list[Candidate]:
    return [each for each in models if each.fit.aicc <= models[0].fit.aicc + CLOSE]


def _is_clearly_defective(best: Candidate, lasting: Sequence[Candidate]) -> bool:
    """A few failures often fall close together by chance, however many units are watched. So only they count here."""
    fit = best.fit
    if not fit.model.defective:
        return False
    leads = [_aicc_by_failures(each.fit) - _aicc_by_failures(fit) for each in lasting]
    return all(lead > LEAD for lead in leads) and all(beats(fit, each.fit) for each in lasting)


def _aicc_by_failures(fit: Fit) -> float:
    size = fit.free_parameters
    spare = fit.data.failures - size - 1
    return 2 * size * fit.data.failures / spare - 2 * fit.loglik if spare > 0 else math.inf


def _failures_have_ended(defective: Candidate) -> bool:
    """By the defective law where it fits, and otherwise by the data alone."""
    fit = defective.fit
    if defective.adequacy.rejected:
        return _levels_off(fit.data)
    failed_by_the_end = -math.expm1(-residuals(fit).lower.max())
    return bool(failed_by_the_end >= _NEARLY_ALL * fit.law.cdf(math.inf))


def _levels_off(data: LifeData) -> bool:
    last = data.times.max()
    late, end = survival_curve(data).sf([(1 - _LAST_STRETCH) * last, last])
    return bool(end > 0 and late - end < _TRICKLE * (1 - end))
