"""What a test in which nothing failed still shows, if all but the scale is known (Weibayes, for any model)."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field

import numpy as np

from numeric.errors import InputError, NoAnswerError
from numeric.inference.estimates import Estimate
from numeric.inference.fitting import check_input
from numeric.inference.lives import b_life_name, b_percents
from numeric.inference.stressed import exposure, law_at
from numeric.inference.summary import Document, check_request
from numeric.lifedata.data import LifeData, as_life_data
from numeric.model import Law, Model
from numeric.search.covariates import Covariate, Design

_FACTORS = 2.0 ** np.arange(1, 200)  # by which the scale is moved from the oldest age, to bracket the bound
_SHARES = np.linspace(0.01, 0.99, 50)


@dataclass(frozen=True, eq=False)
class Bound:
    """One-sided bounds at confidence `level`. With any lower `scale`, some unit would have failed that surely.

    `law` has that scale, at the use level. Each life and reliability is at least that law's.
    """

    model: Model
    data: LifeData = field(repr=False)
    level: float
    fixed: Mapping[str, float]
    parameter: str  # the scale's name
    scale: float
    law: Law
    life: Mapping[str, float]
    reliability: Mapping[float, float]
    use: Mapping[str, float] | None
    warnings: tuple[str, ...]

    def document(self) -> Document:
        """With the keys of a fit. No estimate exists, so each value is nan."""

        def at_least(low: float, high: float = math.inf) -> Document:
            return asdict(Estimate(math.nan, (low, high), "bound"))

        return {
            "model": self.model.name,
            "units": self.data.units,
            "failures": 0,
            "status": "bound",
            "estimates": {**self.fixed, self.parameter: math.nan},
            "fixed": self.fixed,
            "level": self.level,
            "intervals": {self.parameter: (self.scale, math.inf)},
            "interval_methods": {self.parameter: "bound"},
            "life": {name: at_least(life) for name, life in self.life.items()},
            "reliability": [{"time": time, **at_least(low, 1.0)} for time, low in self.reliability.items()],
            "use": self.use,
            "warnings": self.warnings,
        }


def bound(
    model: object,
    data: object,
    *,
    fixed: Mapping[str, float] | None = None,
    level: float = 0.95,
    times: Sequence[float] = (),
    b_lives: Sequence[float] = (),
    covariates: Sequence[Covariate] = (),
    use: Mapping[str, float] | None = None,
) -> Bound:
    """Lower bounds on the scale, the lives and the reliability at `times`, from units of which none has failed.

    Every parameter but the scale must be `fixed`. Raises NoAnswerError otherwise.
    """
    check_request(level, times, b_lives)
    caveats = tuple(getattr(data, "caveats", ()))
    model, data, held = Model.of(model), as_life_data(data), dict(fixed or {})
    design = Design.of(data, covariates)
    check_input(model, data, design, held)
    if data.failures:
        raise InputError(f"a bound is for a test in which nothing failed, and here {data.failures:,} did. Fit them.")
    name = _only_free_scale(model, held, covariates)

    def excess(scale: float) -> float:
        """The log of the chance that no unit fails, over that of the risk that the level allows."""
        return -exposure(model, {**held, name: scale}, design, data) - math.log1p(-level)

    def law_with(scale: float) -> Law:
        life, hazard = design.effects(design.row(use), held) if use else ([0.0], [0.0])
        return law_at(model, {**held, name: scale}, float(life[0]), float(hazard[0]))

    scale = _crossing(excess, float(data.lower.max()))
    if scale is None or not _outlives(law_with(2 * scale), law_with(scale)):
        raise NoAnswerError(
            f"no unit has failed, and these data set no lower bound on the {name} of {model.name} with these fixed "
            "parameters. Check them, or choose another model."
        )
    law = law_with(scale)
    life = {"mean": float(law.mean())}
    life |= {b_life_name(percent): float(law.ppf(percent / 100)) for percent in b_percents(b_lives)}
    reliability = {time: float(law.sf(time)) for time in times}
    return Bound(model, data, level, held, name, scale, law, life, reliability, use or None, caveats)


def flags_for_bound(model: Model, fixed: Mapping[str, float], covariates: Sequence[Covariate]) -> str:
    """What to add to a command to get a bound, as a sentence."""
    scales = [name for name in model.named("scale") if name not in fixed]
    if not scales:
        return "A bound needs a model whose scale is free, as in --model weibull --fix shape=2 --bound."
    others = [name for name in _free(model, fixed, covariates) if name != scales[0]]
    if not others:
        return "Give --bound for a one-sided bound on the life and the reliability."
    flags = " ".join(f"--fix {name}=VALUE" for name in others)
    return f"A one-sided bound needs every parameter but the {scales[0]} to be known. Give --bound with {flags}."


def _free(model: Model, fixed: Mapping[str, float], covariates: Sequence[Covariate]) -> list[str]:
    names = [*model.parameters, *(each.coefficient for each in covariates)]
    return [name for name in names if name not in fixed]


def _only_free_scale(model: Model, fixed: Mapping[str, float], covariates: Sequence[Covariate]) -> str:
    free = _free(model, fixed, covariates)
    if len(free) != 1 or free[0] not in model.named("scale"):
        raise NoAnswerError(f"no unit has failed, so no estimate exists. {flags_for_bound(model, fixed, covariates)}")
    return free[0]


def _crossing(rising: Callable[[float], float], start: float) -> float | None:
    """Where a rising function of a positive number passes 0, if it does."""
    from scipy.optimize import bisect

    is_above = rising(start) > 0
    near = start
    for far in (start / _FACTORS if is_above else start * _FACTORS).tolist():
        if (rising(far) > 0) != is_above:
            return float(bisect(lambda scale: np.sign(rising(scale)), near, far, xtol=1e-13 * near))
        near = far
    return None


def _outlives(longer: Law, shorter: Law) -> bool:
    """Whether a greater scale means a greater reliability at every age, so that one bound gives all the others."""
    ages = shorter.ppf(_SHARES * shorter.cdf(math.inf))
    return bool((longer.sf(ages) >= shorter.sf(ages)).all())
