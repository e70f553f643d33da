"""The models that are asked whether data show flaws: some descendants, and the flawless laws that they must beat."""

from collections.abc import Callable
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

# Lives that lie between the lognormal and the Weibull, as normal ones do, fit neither, and a descendant would win by
# filling the gap. This law fills it with no flaws. Past the Weibull, where c < 1, it would imitate flaws instead.
BRIDGING_LAW = "generalized-gamma"
_BRIDGE_PARAMETER, _BRIDGE_START = "c", 1.0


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

    def add_bridge(self) -> None:
        """Add the bridging law, if its fit lies on the flawless side."""
        if self._asked.model.parent == BRIDGING_LAW:
            return
        bridge = self._fit(BRIDGING_LAW, self._load(BRIDGING_LAW), {})
        if bridge and bridge.estimates[_BRIDGE_PARAMETER] >= _BRIDGE_START:
            self.candidates.append(Candidate(BRIDGING_LAW, bridge))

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
