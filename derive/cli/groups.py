"""Groups of options that several commands share: burn-in, stresses and workers."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from cyclopts import Group, Parameter

from derive.cli.options import Repeated, Whole
from numeric.errors import InputError

if TYPE_CHECKING:
    from numeric.ageing.summary import Goals
    from numeric.search.covariates import Covariate

STRESS_TESTS = Group("Stress tests (each may be repeated)", sort_key=2)


@Parameter(name="*", group=Group("Burn-in", sort_key=1))
@dataclass(frozen=True)
class BurnInOptions:
    mission: float | None = None
    "Also find the burn-in that makes a unit most likely to last this long. With costs, it is the warranty too."
    target_hazard: float | None = None
    "Also find the burn-in that brings the hazard down to this."
    cost_per_time: float | None = None
    "The cost of burning in one unit for one unit of time. Give all three costs to find the cheapest burn-in."
    cost_in_burn_in: float | None = None
    "The cost of a failure in burn-in."
    cost_in_field: float | None = None
    "The cost of a failure in the field."
    factor: float = 1.5
    "The useful period is where the hazard stays within this factor of its minimum."

    def goals(self) -> "Goals":
        from numeric.ageing.summary import Goals

        costs = {"per_time": self.cost_per_time, "in_burn_in": self.cost_in_burn_in, "in_field": self.cost_in_field}
        given = {name: cost for name, cost in costs.items() if cost is not None}
        if 0 < len(given) < len(costs):
            missing = " and ".join(f"--cost-{name.replace('_', '-')}" for name in costs if name not in given)
            raise InputError(f"the cheapest burn-in needs all three costs. Give {missing} too.")
        return Goals(self.mission, self.target_hazard, given or None, self.factor)


@Parameter(name="*", group=STRESS_TESTS)
@dataclass(frozen=True)
class StressOptions:
    log_linear: Repeated = ()
    "ln(life) is linear in this column."
    inverse_power: Repeated = ()
    "Life is a power of this column."
    arrhenius: Repeated = ()
    "A temperature and its unit (C, K or F), as in `temp:C`."
    proportional_hazards: Repeated = ()
    "ln(hazard) is linear in this column."

    def covariates(self) -> "list[Covariate]":
        from numeric.search.covariates import Covariate

        temperatures = [text.rpartition(":") for text in self.arrhenius]
        for column, _, unit in temperatures:
            if not column:
                raise InputError(f"state the unit of the temperature, as in --arrhenius {unit}:C (or K, or F).")
        return [
            *(Covariate(column, "log-linear") for column in self.log_linear),
            *(Covariate(column, "inverse-power") for column in self.inverse_power),
            *(Covariate(column, "arrhenius", unit.upper().lstrip("°")) for column, _, unit in temperatures),
            *(Covariate(column, "proportional-hazards") for column in self.proportional_hazards),
        ]


@Parameter(name="*", group=Group("Workers", sort_key=4))
@dataclass(frozen=True)
class WorkerOptions:
    jobs: Whole = None
    "How many processes to use. By default, one for each core."
    scheduler: str | None = None
    "The address of a Dask scheduler to run on instead."
