"""What the search needs to know about a model, found by calling it rather than by its name."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from numeric.lifedata.data import Floats
from numeric.model import Law, Model, Parameter
from numeric.search.likelihood import Values

FAILURES = ValueError, ArithmeticError  # how a module declines a set of parameters

_ONE_DEVIATION = 0.1587, 0.5, 0.8413
_LAM_OF_PARENT = 1e10  # both constructions with `lam` tend to the parent as it grows, the difference as 1/lam


def gain_parameter(model: Model) -> str | None:
    """The name of the gain, if the model is a power descendant."""
    return model.named("construction")[0] if model.construction == "power" else None


def gain_in_mean(law: Law) -> float | None:
    """The share by which removing the flaws lengthens a finite mean life. For a discrete law it is not quite xi."""
    name = gain_parameter(law.model)
    if name is None or law.mean() == math.inf:
        return None
    if not law.model.discrete:
        return law.parameters[name]
    return float(law.model.at(**{**law.parameters, name: 0.0}).mean() / law.mean() - 1)


def parent_values(model: Model) -> dict[str, float]:
    """The value of the construction's parameter that gives the parent back, if there is one."""
    value = {"power": 0.0, "cdf-power": _LAM_OF_PARENT, "survival-power": _LAM_OF_PARENT}.get(model.construction)
    return {} if value is None else {model.named("construction")[0]: value}


def typical(parameter: Parameter, position: float) -> float:
    """The value at a position from 0 to 1 across the parameter's typical range."""
    low, high = parameter.typical
    if low == high and parameter.high == math.inf and low > 0:  # no range was given
        low, high = low / 5, high * 5
    if low > 0 and parameter.role != "weight":
        return float(low * (high / low) ** position)
    return low + (high - low) * (0.02 + 0.96 * position)


def central_values(model: Model) -> dict[str, float]:
    """An ordinary set of parameters, with times near 1."""
    values = {name: typical(parameter, 0.5) for name, parameter in model.parameters.items()}
    values |= dict.fromkeys(model.named("scale"), 1.0)
    values |= {name: 0.4 * (i + 1) for i, name in enumerate(model.named("location"))}
    weights = model.named("weight")
    return in_order(model, values | {name: 1 / (len(weights) + 1) for name in weights})


def in_order(model: Model, values: Values) -> dict[str, float]:
    """The values, with each group that must increase sorted."""
    ordered = dict(values)
    for names in model.increasing:
        ordered.update(zip(names, sorted(ordered[name] for name in names), strict=True))
    return ordered


def own(model: Model, values: Values) -> dict[str, float]:
    """The values without the covariates' coefficients."""
    return {name: values[name] for name in model.parameters}


@cache
def support_ends(model: Model, at_parent: bool) -> dict[str, str]:
    """Which parameters are the "start" or the "end" of the support."""
    if model.discrete or not (model.named("location") or has_finite_end(model)):
        return {}
    values = central_values(model) | (parent_values(model) if at_parent else {})
    values |= {name: 1.01 * values[name] for name in model.named("shape")}  # or a shape of 1 might hide its part
    with suppress(*FAILURES):
        ends = zip(("start", "end"), model.module.ppf(np.array([0.0, 1.0]), **values), strict=True)
        times = model.named("location", "scale")
        return {name: side for side, at in ends for name in times if math.isclose(values[name], at)}
    return {}


def has_finite_end(model: Model) -> bool:
    """Whether the support starts after 0, or ends."""
    return list(model.module.MODEL["support"]) != ["0", "inf"]


def stretched(model: Model, values: Values, factor: float) -> dict[str, float]:
    """The parameters of the law whose times are `factor` times as long."""
    powers = dict.fromkeys(model.named("scale", "location"), 1.0)
    if not _units_are_declared(model):
        powers = _powers_of_time(model, own(model, values))
    return {name: value * factor ** powers.get(name, 0.0) for name, value in values.items()}


@cache
def _units_are_declared(model: Model) -> bool:
    """Whether the scales and locations are the only parameters that carry a unit of time."""
    if model.scale_family or model.discrete:
        return True
    values = central_values(model)
    doubled = values | {name: 2 * values[name] for name in model.named("scale", "location")}
    times = np.array([0.3, 0.6, 1.0, 2.0])
    with suppress(*FAILURES):
        return bool(np.allclose(model.module.sf(times, **values), model.module.sf(2 * times, **doubled), atol=1e-10))
    return True


def _powers_of_time(model: Model, values: dict[str, float]) -> dict[str, float]:
    """Each parameter's dimension p, from t·∂F/∂t + Σ p·θ·∂F/∂θ = 0. In a·t^b, that of a is -b."""
    times = model.module.ppf(np.linspace(0.03, 0.97, 4 * len(values)), **values)

    def change(name: str) -> Floats:
        up, down = (model.module.cdf(times, **values | {name: values[name] * step}) for step in (1 + 1e-5, 1 - 1e-5))
        return np.asarray((up - down) / 2e-5)

    names = [name for name in values if model.parameters[name].role not in ("weight", "construction")]
    changes = np.column_stack([change(name) for name in names])
    powers = np.linalg.lstsq(changes, -times * model.module.pdf(times, **values), rcond=1e-7)[0]
    return {name: round(float(power), 5) for name, power in zip(names, powers, strict=True)}


def log_centre_and_spread(model: Model, values: Values) -> tuple[float, float]:
    """The median and about the standard deviation of ln T under the parent."""
    parent, scales = own(model, values) | parent_values(model), model.named("scale")
    alone = model.scale_family and not model.discrete and len(scales) == 1 and not model.named("location")
    unit = parent[scales[0]] if alone else 1.0
    low, middle, high = np.log(
        quantiles(model, _ONE_DEVIATION, parent | {name: parent[name] / unit for name in scales})
    )
    return float(middle) + math.log(unit), float(high - low) / 2


def quantiles(model: Model, shares: tuple[float, ...], values: Values) -> Floats:
    """Remembered, since a search asks again and again for those of one shape."""
    return _quantiles(model, shares, tuple(values.items()))


@lru_cache(maxsize=64)
def _quantiles(model: Model, shares: tuple[float, ...], values: tuple[tuple[str, float], ...]) -> Floats:
    return np.asarray(model.module.ppf(np.array(shares), **dict(values)))


@dataclass(frozen=True)
class Sharpener:
    """A parameter that can shrink the parent to a single life, as the Weibull's shape does."""

    name: str
    log_values: Floats  # in order of falling spread
    log_spreads: Floats
    scale_limit: float  # where the scale goes, as a multiple of that single life: 0, 1 or inf

    @property
    def limit(self) -> float:
        return math.inf if self.log_values[-1] > self.log_values[0] else 0.0

    @property
    def is_slow(self) -> bool:
        """Whether the spread falls more slowly than any power of it, as with the Gompertz's."""
        return bool(np.ptp(self.log_values) > 60)

    def spread(self, value: float) -> float:
        """About the standard deviation of the parent's ln T at this value, if any other shapes are ordinary."""
        side = 1 if self.limit else -1
        return math.exp(_extrapolate(side * math.log(value), side * self.log_values, self.log_spreads))

    def narrowed(self, value: float, factor: float) -> float:
        """The value that makes the parent about `factor` times narrower than at `value`."""
        return math.exp(_extrapolate(math.log(factor / self.spread(value)), -self.log_spreads, self.log_values))


@cache
def sharpener(model: Model) -> Sharpener | None:
    """The parameter that narrows the parent fastest, if any narrows it without end."""
    if model.discrete or model.named("weight", "location") or model.construction in ("u", "v"):
        return None
    names = [name for name in model.named("shape") if model.parameters[name].low == 0]
    ladders = [ladder for name in names for side in (1, -1) if (ladder := _ladder(model, name, side))]
    return min(ladders, key=lambda ladder: (ladder.log_values.size, ladder.log_spreads[-1]), default=None)


def _ladder(model: Model, name: str, side: int) -> Sharpener | None:
    values = central_values(model)
    rungs: list[tuple[float, float, float]] = []
    with suppress(*FAILURES):
        for push in (0, 1, 2, 4, 8, 12, 25, 50, 100, 200):
            value = values[name] * math.exp(side * push)
            centre, spread = log_centre_and_spread(model, values | {name: value})
            if not 0 < spread < (0.95 * math.exp(rungs[-1][1]) if rungs else math.inf):
                break
            rungs.append((math.log(value), math.log(spread), centre))
            if rungs[-1][1] < rungs[0][1] - 6:
                break
    if not rungs or rungs[-1][1] > rungs[0][1] - 4:
        return None
    log_values, log_spreads, centres = np.array(rungs).T
    scale_limit = 1.0 if abs(centres[-1]) < 0.05 else 0.0 if centres[-1] > 0 else math.inf
    return Sharpener(name, log_values, log_spreads, scale_limit)


def _extrapolate(x: float, xs: Floats, ys: Floats) -> float:
    i = min(max(int(xs.searchsorted(x)), 1), xs.size - 1)
    return float(ys[i - 1] + (x - xs[i - 1]) * (ys[i] - ys[i - 1]) / (xs[i] - xs[i - 1]))
