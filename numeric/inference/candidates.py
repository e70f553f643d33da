"""The models that are asked whether data show flaws: some descendants, and the flawless laws that they must beat."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from numeric.errors import InputError
from numeric.inference import fitting
from numeric.inference.adequacy import Adequacy, check_adequacy
from numeric.inference.fitting import Fit
from numeric.inference.goodness import as_intervals
from numeric.search import family

Loader = Callable[[str], object]  # a generated module by its name, as `derive.load` gives it

DESCENDANTS = "lambda-weibull", "lambda-gamma", "lambda-lognormal"
PLAIN_LAWS = "weibull", "gamma", "lognormal", "log-logistic", "gompertz"
DEFECTIVE_LAW = "defective-weibull"  # asked only if some units are still running


@dataclass(frozen=True)
class Bridge:
    """A flawless law that fills the gap between plain ones. Lives in a gap fit neither, and a descendant would win.

    If it begins at a plain law, that is `start`, and `first_step` holds a parameter just beyond it. Its estimates must
    pass `is_flawless`, since outside the gap it would imitate flaws.
    """

    name: str
    start: str | None = None
    first_step: dict[str, float] = field(default_factory=dict)
    is_flawless: Callable[[Mapping[str, float]], bool] = lambda found: True


BRIDGES = (
    Bridge("generalized-gamma", "weibull", {"c": 1.1}, lambda found: found["c"] >= 1),  # to the lognormal
    Bridge("burr-xii", "weibull", {"c": 50.0}, lambda found: found["c"] >= 1),  # to the log-logistic, at c = 1
    Bridge("truncated-normal"),  # between the Weibull and the Gompertz
    # To the logistic and on, so long as its hazard rises.
    Bridge("gamma-gompertz", "gompertz", {"s": 0.05}, lambda found: found["s"] * found["a"] <= 1),
)


@dataclass(frozen=True, eq=False)
class Candidate:
    """One model's fit to the data."""

    name: str
    fit: Fit = field(repr=False)

    @property
    def is_descendant(self) -> bool:
        return self.fit.gain is not None

    @property
    def gain(self) -> float | None:
        """The gain in mean life, if it has one that the data support."""
        return self.fit.gain_in_mean if self.fit.supports_gain else None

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


class Field:
    """The candidates for the data of one descendant's fit. `unfitted` gives the reason for each that has no fit.

    They share its covariates, and any coefficients that it fixed. Their own parameters are all free, since the
    question is what the data show.
    """

    def __init__(self, asked: Fit, load: Loader) -> None:
        self.candidates: list[Candidate] = []
        self.unfitted: dict[str, str] = {}
        self._asked, self._load = asked, load
        self._coefficients = {name: value for name, value in asked.fixed.items() if name not in asked.model.parameters}

        model = asked.model
        if asked.fixed == self._coefficients:
            self.candidates.append(Candidate(model.name, asked))
        else:
            self._add(model.name, model, {})
        self._add(model.parent, model, family.parent_values(model))
        names = [*DESCENDANTS, *PLAIN_LAWS]
        if asked.data.running.any():
            names.append(DEFECTIVE_LAW)
        for name in names:
            if name not in (model.name, model.parent):
                self._add(name, load(name), {})

    def add_bridges(self) -> None:
        """Add each bridge whose fit lies in its gap. At a limit it is only a plain law again."""
        for bridge in BRIDGES:
            if bridge.name == self._asked.model.parent or not self._leads_uphill(bridge):
                continue
            found = self._fit(bridge.name, self._load(bridge.name), {})
            if found and found.status != "limit" and bridge.is_flawless(found.estimates):
                self.candidates.append(Candidate(bridge.name, found))

    def _leads_uphill(self, bridge: Bridge) -> bool:
        """Flawed lives lie the other way, where the search for a bridge's maximum would be long and of no use."""
        start = next((each.fit for each in self.candidates if each.name == bridge.start), None)
        if start is None:
            return True
        stepped = self._fit(bridge.name, self._load(bridge.name), bridge.first_step)
        return stepped is None or stepped.loglik > start.loglik

    def _add(self, name: str, model: object, fixed: dict[str, float]) -> None:
        if found := self._fit(name, model, fixed):
            self.candidates.append(Candidate(name, found))

    def _fit(self, name: str, model: object, fixed: dict[str, float]) -> Fit | None:
        asked = self._asked
        # So that a continuous law's likelihood is a probability too, and compares with a discrete one's.
        data = as_intervals(asked.data) if asked.model.discrete and model is not asked.model else asked.data
        self.unfitted.pop(name, None)
        try:
            return fitting.fit(
                model, data, fixed=self._coefficients | fixed, covariates=asked.covariates, use=asked.use
            )
        except (ArithmeticError, InputError) as fault:
            self.unfitted[name] = str(fault)
            return None
