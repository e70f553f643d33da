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

# Lives that lie between two plain laws fit neither, and a descendant would win by filling the gap. These laws fill the
# gaps with no flaws. Each has a test of its estimates, since beyond its two plain laws it would imitate flaws instead.
BRIDGING_LAWS: dict[str, Callable[[Mapping[str, float]], bool]] = {
    "generalized-gamma": lambda found: found["c"] >= 1,  # from the lognormal to the Weibull, at c = 1
    "burr-xii": lambda found: found["c"] >= 1,  # from the Weibull to the log-logistic, at c = 1
    "gamma-gompertz": lambda found: found["s"] * found["a"] <= 1,  # a rising hazard: near Gompertz, normal or logistic
}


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
        """Add each bridging law whose fit lies on the flawless side. At a limit it is only a plain law again."""
        for name, is_flawless in BRIDGING_LAWS.items():
            if name == self._asked.model.parent:
                continue
            bridge = self._fit(name, self._load(name), {})
            if bridge and bridge.status != "limit" and is_flawless(bridge.estimates):
                self.candidates.append(Candidate(name, bridge))

    def _add(self, name: str, model: object, fixed: dict[str, float]) -> None:
        if found := self._fit(name, model, fixed):
            self.candidates.append(Candidate(name, found))

    def _fit(self, name: str, model: object, fixed: dict[str, float]) -> Fit | None:
        asked = self._asked
        # So that a continuous law's likelihood is a probability too, and compares with a discrete one's.
        data = as_intervals(asked.data) if asked.model.discrete and model is not asked.model else asked.data
        try:
            return fitting.fit(
                model, data, fixed=self._coefficients | fixed, covariates=asked.covariates, use=asked.use
            )
        except (ArithmeticError, InputError) as fault:
            self.unfitted[name] = str(fault)
            return None
