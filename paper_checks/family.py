"""A family of laws in a source's letters, and two independent routes to its functions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from typing import Any

from mpmath import mp

import derive
import numeric
from numeric.errors import NoAnswerError
from paper_checks.notation import DIGITS, Number, Point, Scope, derivative, integral, names, series

load = cache(derive.load)
_MODULE_NAMES = {"survival": "sf", "quantile": "ppf"}


@dataclass(frozen=True, eq=False)
class Family:
    """`model` names it in the workbench, and `parameters` gives that model's parameters in the source's letters.

    `survival` is its survival function, from which the second opinion works. `terms` are abbreviations that claims may
    use. `domain` is what the letters must satisfy, and `grid` has the values of any that are not plain positive
    numbers. `let` tells `derive.check` any letter that is neither a parameter itself nor in the catalog's table.
    """

    model: str
    parameters: Mapping[str, str]
    survival: str
    terms: Mapping[str, str] = field(default_factory=dict)
    domain: str = ""
    grid: Mapping[str, Sequence[float]] = field(default_factory=dict)
    let: Mapping[str, str] = field(default_factory=dict)
    support: tuple[str, str] = ("0", "inf")
    discrete: bool = False
    request: Mapping[str, Any] = field(default_factory=dict)  # more arguments of `derive.check`

    @property
    def letters(self) -> set[str]:
        return set().union(*(names(text, self.terms) for text in (self.survival, *self.parameters.values()))) - {"t"}

    def definitions(self) -> dict[str, str]:
        """The letters in terms of the model's parameters, as `derive.check` takes them."""
        return {text: name for name, text in self.parameters.items() if text.isidentifier()} | dict(self.let)

    def using(self, **terms: str) -> "Family":
        return replace(self, terms={**self.terms, **terms})

    def values(self, point: Point) -> dict[str, float]:
        """The model's parameters at a point."""
        scope = Scope(point, self.terms)
        return {name: float(scope(text)) for name, text in self.parameters.items()}

    def law(self, point: Point) -> Any:
        return numeric.law(load(self.model), **self.values(point))

    def generated(self, point: Point) -> Scope:
        return Scope(point, self.terms, _Generated(self))

    def precise(self, point: Point) -> Scope:
        return Scope(point, self.terms, _Precise(self))

    def settled(self, text: str, point: Point) -> Number:
        """A formula's value by the second opinion, once two working precisions agree on 15 digits of it."""
        return _settled(self, text, tuple(point.items()))


@dataclass(frozen=True)
class _Generated:
    """The workbench's generated module."""

    family: Family
    exact = False

    def value(self, function: str, point: Point, *arguments: Number) -> Number:
        if function == "turn":
            return mp.mpf(next(iter(numeric.hazard_shape(self.family.law(point)).turning_points), mp.nan))
        name = "pmf" if function == "pdf" and self.family.discrete else _MODULE_NAMES.get(function, function)
        call = getattr(load(self.family.model), name)
        return mp.mpf(float(call(*map(float, arguments), **self.family.values(point))))


@dataclass(frozen=True)
class _Precise:
    """Everything from the survival function's formula, by definition, in mpmath."""

    family: Family
    exact = True

    def value(self, function: str, point: Point, *arguments: Number) -> Number:
        scope, step = Scope(point, self.family.terms), int(self.family.discrete)
        low, high = map(scope, self.family.support)

        def survival(t: Number) -> Number:
            return mp.one if t <= low else mp.zero if t >= high else scope.where(t=t)(self.family.survival)

        def pdf(t: Number) -> Number:
            return survival(t - 1) - survival(t) if step else -derivative(survival, t)

        def hazard(t: Number) -> Number:
            return pdf(t) / survival(t - step)

        def mrl(t: Number) -> Number:
            now = survival(t)
            return integral(lambda x: survival(t + x) / now, 0, high - t)

        def moment(order: Number) -> Number:
            if step:
                return 1 + series(lambda k: ((k + 1) ** order - k**order) * survival(k), mp.one)
            return low**order + integral(lambda x: order * (low + x) ** (order - 1) * survival(low + x), 0, high - low)

        def turn() -> Number:
            near = _Generated(self.family).value("turn", point)  # only a place to start from
            return mp.findroot(lambda t: derivative(hazard, t), (near * 0.999, near), tol=1e-25, verify=False)

        functions: dict[str, Callable[..., Number]] = {
            "survival": survival,
            "cdf": lambda t: 1 - survival(t),
            "cumhazard": lambda t: -mp.log(survival(t)),
            "pdf": pdf,
            "hazard": hazard,
            "mrl": mrl,
            "quantile": lambda q: _root(lambda t: survival(t) - (1 - q), low),
            "moment": moment,
            "turn": turn,
        }
        return functions[function](*arguments)


def _root(falling: Callable[[Number], Number], low: Number) -> Number:
    """By bisection on a scale that is logarithmic about `low`, or about 0 on the whole line."""

    def time(y: Number) -> Number:
        return mp.sinh(y) if mp.isinf(low) else low + mp.exp(y)

    left, right = mp.mpf(-1), mp.mpf(1)
    while falling(time(left)) < 0:
        left *= 2
    while falling(time(right)) > 0:
        right *= 2
    for _ in range(80):
        middle = (left + right) / 2
        left, right = (middle, right) if falling(time(middle)) > 0 else (left, middle)
    return time(left)


@lru_cache(maxsize=256)
def _settled(family: Family, text: str, point: tuple[tuple[str, Number], ...]) -> Number:
    scope, last, digits = family.precise(dict(point)), None, DIGITS
    while digits <= 32 * DIGITS:
        with mp.workdps(digits):
            value = scope(text)
        if last is not None and value and mp.isfinite(value) and mp.almosteq(value, last, 1e-15, 0):
            return value
        before, last, digits = last, value, 2 * digits
    if str(before) == str(last):  # it is 0, infinite or undefined, and not just for want of digits
        return last
    raise NoAnswerError(f"{text} does not settle as the precision grows.")
