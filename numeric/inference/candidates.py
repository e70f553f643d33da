"""The models that are asked whether data show flaws: some with flaws, and the plain laws that they must beat."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from numeric.errors import InputError
from numeric.inference.adequacy import Adequacy, check_adequacy
from numeric.inference.fitting import Fit, Point, fit
from numeric.inference.goodness import as_intervals, failed_by_the_end
from numeric.inference.intervals import Interval, normal_quantile
from numeric.inference.region import ConfidenceRegion
from numeric.search import family
from numeric.search.climb.degeneracy import FEWEST_UNITS

Loader = Callable[[str], object]  # a generated module by its name, as `derive.load` gives it
Kind = Literal["plain", "descendant", "weak-lot", "long-tail"]

DESCENDANTS = "lambda-weibull", "lambda-gamma", "lambda-lognormal"
PLAIN_LAWS = "weibull", "gamma", "lognormal", "log-logistic", "gompertz"
DEFECTIVE_LAW = "defective-weibull"  # asked only if some units are still running
WEAK_LOT = "weak-lot-weibull"
LONG_TAIL = "prentice"  # a weak lot can imitate any long right tail, so it must beat this law too

_SOME_FAILED = 0.1  # of the strong lot


@dataclass(frozen=True)
class IntermediateLaw:
    """A flawless law that fills the gap between plain ones. Lives in a gap fit neither, and a descendant would win.

    If it begins at a plain law, that is `start`, and `first_step` holds a parameter just beyond it. Its estimates must
    pass `is_flawless`, since outside the gap it would imitate flaws.
    """

    name: str
    start: str | None = None
    first_step: dict[str, float] = field(default_factory=dict)
    is_flawless: Callable[[Mapping[str, float]], bool] = lambda found: True


INTERMEDIATE_LAWS = (
    IntermediateLaw("generalized-gamma", "weibull", {"c": 1.1}, lambda found: found["c"] >= 1),  # to the lognormal
    IntermediateLaw("burr-xii", "weibull", {"c": 50.0}, lambda found: found["c"] >= 1),  # to the log-logistic, at c = 1
    IntermediateLaw("truncated-normal"),  # between the Weibull and the Gompertz
    # To the logistic and on, so long as its hazard rises.
    IntermediateLaw("gamma-gompertz", "gompertz", {"s": 0.05}, lambda found: found["s"] * found["a"] <= 1),
)


@dataclass(frozen=True, eq=False)
class Candidate:
    """One model's fit to the data."""

    name: str
    fit: Fit = field(repr=False)
    kind: Kind

    @property
    def has_flaws(self) -> bool:
        return self.kind in ("descendant", "weak-lot")

    @property
    def gain(self) -> float | None:
        """The gain in mean life, if it has one that the data support."""
        if self.kind == "weak-lot":
            return math.expm1(_log_gain_by_lots(self.fit.point)) if _strong_lot_wears_out(self.fit) else None
        return self.fit.gain_in_mean if self.fit.supports_gain else None

    def gain_interval(self, level: float) -> Interval:
        """By profile likelihood, for a candidate that has a gain."""
        if self.kind == "descendant" and not self.fit.model.discrete:
            return ConfidenceRegion(self.fit).xi_interval(level)
        measure = _log_gain_by_lots if self.kind == "weak-lot" else _log_gain_in_mean
        region, z = ConfidenceRegion(self.fit), normal_quantile(level)
        return math.expm1(region.extreme(measure, -z)), math.expm1(region.extreme(measure, z))

    @cached_property
    def adequacy(self) -> Adequacy:
        return check_adequacy(self.fit)

    def document(self) -> dict[str, object]:
        return {
            "model": self.name,
            "loglik": self.fit.loglik,
            "aicc": self.fit.aicc,
            "gain": self.gain,
            "status": self.fit.status,
            "adequacy_p_value": self.adequacy.p_value,
        }


def _log_gain_by_lots(point: Point) -> float:
    """The log of the strong lot's mean life over that of all the units."""
    return -math.log1p(-point.values["p"] * (1 - point.values["ratio"]))


def _strong_lot_wears_out(fit: Fit) -> bool:
    """Within the ages watched. Otherwise its mean life would be a guess."""
    weak = fit.estimates["p"]
    return failed_by_the_end(fit) > weak + _SOME_FAILED * (1 - weak)


def _log_gain_in_mean(point: Point) -> float:
    gain = family.gain_in_mean(point.model.at(**family.own(point.model, point.values)))
    return math.nan if gain is None else math.log1p(gain)


class CandidateSet:
    """The candidates for the data of one descendant's fit. `unfitted` gives the reason for each that has no fit.

    They share its covariates, and any coefficients that it fixed. Their own parameters are all free, since the
    question is what the data show.
    """

    def __init__(self, asked: Fit, load: Loader) -> None:
        self.candidates: list[Candidate] = []
        self.unfitted: dict[str, str] = {}
        self._asked, self._load = asked, load
        self._coefficients = {name: value for name, value in asked.fixed.items() if name not in asked.model.parameters}

    def add_usual(self) -> None:
        """Add the candidates that are always asked."""
        asked, model = self._asked, self._asked.model
        if asked.fixed == self._coefficients:
            self.candidates.append(Candidate(model.name, asked, "descendant"))
        else:
            self._add(model.name, model, "descendant")
        self._add(model.parent, model, "plain", family.parent_values(model))
        for name in DESCENDANTS:
            if name != model.name:
                self._add(name, self._load(name), "descendant")
        for name in [*PLAIN_LAWS, DEFECTIVE_LAW] if asked.data.running.any() else PLAIN_LAWS:
            if name != model.parent:
                self._add(name, self._load(name), "plain")
        if model.parent != WEAK_LOT:
            found = self._fit(WEAK_LOT, self._load(WEAK_LOT), {})
            if found and _has_two_lots(found):
                self.candidates.append(Candidate(WEAK_LOT, found, "weak-lot"))

    def add_intermediate(self) -> None:
        """Add each intermediate law whose fit lies in its gap. At a limit it is only a plain law again."""
        for law in INTERMEDIATE_LAWS:
            if law.name == self._asked.model.parent or not self._leads_uphill(law):
                continue
            found = self._fit(law.name, self._load(law.name), {})
            if found and found.status != "limit" and law.is_flawless(found.estimates):
                self.candidates.append(Candidate(law.name, found, "plain"))

    def add_long_tail(self) -> None:
        if self._asked.model.parent != LONG_TAIL:
            self._add(LONG_TAIL, self._load(LONG_TAIL), "long-tail")

    def _leads_uphill(self, law: IntermediateLaw) -> bool:
        """Flawed lives lie the other way, where the search for its maximum would be long and of no use."""
        start = next((each.fit for each in self.candidates if each.name == law.start), None)
        if start is None:
            return True
        stepped = self._fit(law.name, self._load(law.name), law.first_step)
        return stepped is None or stepped.loglik > start.loglik

    def _add(self, name: str, model: object, kind: Kind, fixed: Mapping[str, float] | None = None) -> None:
        if found := self._fit(name, model, fixed or {}):
            self.candidates.append(Candidate(name, found, kind))

    def _fit(self, name: str, model: object, fixed: Mapping[str, float]) -> Fit | None:
        asked = self._asked
        # So that a continuous law's likelihood is a probability too, and compares with a discrete one's.
        data = as_intervals(asked.data) if asked.model.discrete and model is not asked.model else asked.data
        self.unfitted.pop(name, None)
        try:
            return fit(model, data, fixed={**self._coefficients, **fixed}, covariates=asked.covariates, use=asked.use)
        except (ArithmeticError, InputError) as fault:
            self.unfitted[name] = str(fault)
            return None


def _has_two_lots(fit: Fit) -> bool:
    """At a limit the mixture is a plain or a defective law again. A unit or two far from the rest are no lot."""
    share = fit.estimates["p"]
    return fit.status == "interior" and min(share, 1 - share) * fit.data.units >= FEWEST_UNITS
