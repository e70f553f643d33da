"""How a stress acts on life (Baker, section 7, step 1; Lai 2.26)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from numeric.errors import InputError
from numeric.lifedata.data import Floats, LifeData

Effect = Literal["log-linear", "inverse-power", "arrhenius", "proportional-hazards"]

_BOLTZMANN = 8.617333262e-5  # eV/K
_KELVIN = {"K": (1.0, 0.0), "C": (1.0, 273.15), "F": (5 / 9, 459.67)}  # kelvin = factor·(reading + offset)
_EFFECTS = {
    "log-linear": ("slope", "life ∝ exp(slope·{})"),
    "inverse-power": ("exponent", "life ∝ {}^exponent"),
    "arrhenius": ("activation_energy", "life ∝ exp(activation energy in eV/(k·{} in kelvin))"),
    "proportional-hazards": ("log_hazard_ratio", "hazard ∝ exp(log hazard ratio·{})"),
}


@dataclass(frozen=True)
class Covariate:
    """A column of the data and its effect. An Arrhenius temperature needs its `unit`: C, K or F."""

    column: str
    effect: Effect = "log-linear"
    unit: str | None = None

    def __post_init__(self) -> None:
        if self.effect not in _EFFECTS:
            raise InputError(f"there is no effect {self.effect!r}. Choose from: {', '.join(_EFFECTS)}.")
        if self.effect == "arrhenius" and self.unit not in _KELVIN:
            raise InputError(f"state the unit of the temperature {self.column!r}: C, K or F.")

    @property
    def coefficient(self) -> str:
        """The name of its coefficient among the estimates."""
        return f"{_EFFECTS[self.effect][0]}_{self.column}"

    @property
    def relation(self) -> str:
        return _EFFECTS[self.effect][1].format(self.column)

    @property
    def on_hazard(self) -> bool:
        return self.effect == "proportional-hazards"

    @property
    def floor(self) -> float:
        """Every level must lie above this."""
        if self.effect == "arrhenius":
            return 0.0 - _KELVIN[str(self.unit)][1]
        return 0.0 if self.effect == "inverse-power" else -np.inf

    def linear(self, level: Floats) -> Floats:
        """The function of the level in which the log of life, or of hazard, is linear."""
        if self.effect == "arrhenius":
            factor, offset = _KELVIN[str(self.unit)]
            return 1 / (_BOLTZMANN * factor * (level + offset))
        return np.log(level) if self.effect == "inverse-power" else level

    def level(self, linear: float) -> float:
        """The inverse of `linear`."""
        if self.effect == "arrhenius":
            factor, offset = _KELVIN[str(self.unit)]
            return 1 / (_BOLTZMANN * factor * linear) - offset
        return float(np.exp(linear)) if self.effect == "inverse-power" else linear


@dataclass(frozen=True)
class Design:
    """The covariates of a fit. The model's own parameters hold at `centre`, the mean of their linear forms."""

    covariates: tuple[Covariate, ...] = ()
    centre: tuple[float, ...] = ()
    spread: tuple[float, ...] = ()

    @staticmethod
    def of(data: LifeData, covariates: Sequence[Covariate]) -> "Design":
        if not covariates:
            return Design()
        linear = np.column_stack([_linear(data, covariate) for covariate in covariates])
        centre = np.average(linear, axis=0, weights=data.count)
        spread = np.sqrt(np.average((linear - centre) ** 2, axis=0, weights=data.count))
        standard = (linear - centre) / spread
        for on_hazard in (False, True):
            chosen = [i for i, covariate in enumerate(covariates) if covariate.on_hazard == on_hazard]
            if len(chosen) > 1 and np.linalg.matrix_rank(standard[:, chosen], rtol=1e-8) < len(chosen):
                names = ", ".join(repr(covariates[i].column) for i in chosen)
                raise InputError(f"the covariates {names} move together, so their effects cannot be told apart.")
        return Design(tuple(covariates), tuple(centre.tolist()), tuple(spread.tolist()))

    @property
    def on_hazard(self) -> bool:
        return any(covariate.on_hazard for covariate in self.covariates)

    @property
    def central_levels(self) -> dict[str, float]:
        return {each.column: each.level(at) for each, at in zip(self.covariates, self.centre, strict=True)}

    def matrix(self, levels: Mapping[str, Floats], rows: int) -> Floats:
        """One row for each unit, one centred column for each covariate."""
        matrix = np.empty((rows, len(self.covariates)))
        for i, covariate in enumerate(self.covariates):
            matrix[:, i] = covariate.linear(levels[covariate.column]) - self.centre[i]
        return matrix

    def row(self, levels: Mapping[str, float]) -> Floats:
        """The matrix of one unit at the levels that a user names."""
        columns = [covariate.column for covariate in self.covariates]
        for name in levels.keys() - columns:
            raise InputError(f"the use level names {name!r}, which is not a covariate of this fit.")
        for covariate in self.covariates:
            if covariate.column not in levels:
                raise InputError(f"the use level needs a value for {covariate.column!r} too.")
            if not covariate.floor < levels[covariate.column] < np.inf:
                raise InputError(f"the use level of {covariate.column!r} must be finite and above {covariate.floor:g}.")
        return self.matrix({name: np.array([level], dtype=float) for name, level in levels.items()}, 1)

    def effects(self, matrix: Floats, values: Mapping[str, float | Floats]) -> tuple[Floats, Floats]:
        """For each row, the logs of the factors on its life and on its hazard. Arrays of coefficients broadcast."""
        life = hazard = np.zeros(matrix.shape[:-1])
        for i, covariate in enumerate(self.covariates):
            effect = values[covariate.coefficient] * matrix[..., i]
            if covariate.on_hazard:
                hazard = hazard + effect
            else:
                life = life + effect
        return life, hazard


def _linear(data: LifeData, covariate: Covariate) -> Floats:
    if covariate.column not in data.covariates:
        raise InputError(f"the data have no covariate {covariate.column!r}. They have: {list(data.covariates)}.")
    levels = data.covariates[covariate.column]
    label = repr(covariate.column).replace("{", "{{").replace("}", "}}")
    complaint = f"the {covariate.effect} covariate {label} must be above {covariate.floor:g}, not {{}}"
    data.require(levels > covariate.floor, complaint, levels)
    if np.ptp(levels) <= 1e-13 * abs(levels[0]):
        raise InputError(
            f"the covariate {covariate.column!r} is constant ({levels[0]:g}), so its effect cannot be estimated. "
            "Test at two levels or more, or leave it out."
        )
    return covariate.linear(levels)
