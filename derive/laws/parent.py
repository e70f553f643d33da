"""A parent distribution, from any one of its five defining functions."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cache, cached_property
from typing import Any

import sympy as sp

from codegen import functions as fn
from codegen.factoring import factorized
from codegen.field import in_factors
from codegen.functions import Expr
from codegen.limits import End
from codegen.stable import stable
from codegen.sums import differentiated
from derive.laws import moments
from derive.laws.integrals import ClosedForm, Integrator, integral
from derive.laws.lumps import is_lumpy, lines_of, parts_of
from derive.laws.moments import n
from derive.notation.formula import at_time, signed_t, t
from derive.notation.parameters import Parameter, Values, exact, samples

FORMS = ("survival", "cdf", "pdf", "hazard", "cumhazard")
MUCH_SHORTER = 0.6
LONG_PDF = 60  # operations: the order of a tail is read more quickly off the tail itself
OUTSIDE_SUPPORT = {"pdf": (0, 0), "cdf": (0, 1), "survival": (1, 0)}  # the values before it, and after it


@dataclass(frozen=True, eq=False)
class Parent:
    """`formula` is the function of t that `form` names, on the support (low, high)."""

    name: str
    form: str
    formula: Expr
    parameters: tuple[Parameter, ...]
    low: Expr = sp.S.Zero
    high: Expr = sp.oo
    source: str = ""
    letters: Mapping[str, str] = field(default_factory=dict)
    parts: tuple["Parent", ...] = ()
    in_order: tuple[int, ...] = ()  # the places of parameters that were said to increase

    @property
    def discrete(self) -> bool:
        return False

    @property
    def total(self) -> Expr:
        """The share of units that ever fail."""
        return sp.S.One

    @property
    def has_survivors(self) -> bool:
        return bool(self.total != 1)

    @property
    def ingredients(self) -> tuple["Parent", ...]:
        """The laws that it is made from, each of which has to be a distribution."""
        return self.parts

    @property
    def definition(self) -> dict[str, Any]:
        """The fields that every kind of parent has."""
        return {one.name: getattr(self, one.name) for one in fields(Parent)}

    # Its parameters.

    @property
    def increasing(self) -> list[list[str]]:
        """Parameters that must be in this order."""
        if self.in_order:
            return [[self.parameters[place].name for place in self.in_order]]
        return [[self.low.name, self.high.name]] if self.low.is_Symbol and self.high.is_Symbol else []

    @property
    def exchangeable(self) -> list[list[list[str]]]:
        """Groups of parts whose parameters can be swapped without changing the law."""
        return []

    @property
    def adjustable(self) -> list[str]:
        """Those whose range a user may change, since no formula was simplified by their signs."""
        return []

    @cached_property
    def sample(self) -> dict[Expr, Expr]:
        """Ordinary values, which settle a sign that the symbols leave open."""
        return exact(self.ordered(samples(self.parameters, 1)[0]))

    def ordered(self, values: Values) -> Values:
        """The values, with those that must increase put in order."""
        for names in self.increasing:
            symbols = [symbol for name in names for symbol in values if symbol.name == name]
            values = values | dict(zip(symbols, sorted(values[symbol] for symbol in symbols), strict=True))
        return values

    def sets_to_check(self, sets: Sequence[Values]) -> list[Values]:
        """From sets of typical values, those that make a law of this kind and try all that is special to it."""
        return [self.ordered(values) for values in sets]

    def at(self, values: Values) -> "Parent":
        """The parent whose formulas hold at these values: itself, unless they are 0/0 there."""
        return self

    def renamed(self, names: Mapping[str, str]) -> "Parent":
        return self.with_parameters([replace(one, name=names.get(one.name, one.name)) for one in self.parameters])

    def with_parameters(self, parameters: Sequence[Parameter]) -> "Parent":
        """The same law, with each parameter replaced by the one in its place."""
        change = {old.symbol: new.symbol for old, new in zip(self.parameters, parameters, strict=True)}
        formula, low, high = (e.xreplace(change) for e in (self.formula, self.low, self.high))
        return replace(self, parameters=tuple(parameters), formula=formula, low=low, high=high)

    # Its time.

    @property
    def time(self) -> Expr:
        """t, as the formulas hold it."""
        return t if self.low.is_nonnegative else signed_t

    @property
    def first(self) -> int:
        """The least life of a discrete law, or else 1."""
        return 1

    @property
    def breaks(self) -> tuple[Expr, ...]:
        """The ends of the support, and any kinks, in no order."""
        return self.low, self.high

    @cached_property
    def unit(self) -> Expr:
        """A parameter, or its reciprocal, that only stretches time; or else 1."""
        for parameter in sorted(self.parameters, key=lambda one: one.name != "scale"):
            if (parameter.low, parameter.high, parameter.closed[0]) != (0, math.inf, False):
                continue
            for unit in (parameter.symbol, 1 / parameter.symbol):
                if self._is_free_in(unit, parameter.symbol):
                    return unit
        return sp.S.One

    def _is_free_in(self, unit: Expr, symbol: Expr) -> bool:
        """Whether the symbol drops out when time is measured in this unit."""
        formula = self.formula.xreplace({t: t * unit})
        if self.form in ("pdf", "hazard"):
            formula *= unit
        return free_of(formula, symbol) and all(free_of(end / unit, symbol) for end in self.breaks)

    @cached_property
    def telling_parts(self) -> list[Expr]:
        """Those of the formula that show where it may do something narrow."""
        return parts_of(self.formula) if is_lumpy(self.pdf) else []

    @cached_property
    def integrator(self) -> Integrator:
        return Integrator(self.low, self.high, self.unit, self.sample)

    @cached_property
    def _searcher(self) -> Integrator:
        """Its far samples have every parameter low, or high, or each in turn one and the other."""
        far = []
        for first, turn in itertools.product((0, 1), (0, 1)[: len(self.parameters)]):
            ends = {one.symbol: one.widened(1)[(first + turn * i) % 2] for i, one in enumerate(self.parameters)}
            far.append(exact(self.ordered(ends)))
        return replace(self.integrator, searches=True, far_samples=far)

    # Its five functions, within the support.

    @cached_property
    def survival(self) -> Expr:
        match self.form:
            case "survival":
                return self.formula
            case "cdf":
                return 1 - self.formula
            case "pdf":
                return self._tails_of_pdf[1]
        return sp.exp(-self.cumhazard)

    @cached_property
    def cdf(self) -> Expr:
        return self._tails_of_pdf[0] if self.form == "pdf" else 1 - self.survival

    @cached_property
    def areas(self) -> tuple[Expr, Expr]:
        """Under a typed pdf, before t and after it."""
        return self._searcher.lower(self.formula), self._searcher.upper(self.formula)

    @cached_property
    def _tails_of_pdf(self) -> tuple[Expr, Expr]:
        """The cdf and the survival function. One end may have a limit that can be read off, and the other not."""
        lower, upper = self.areas
        if lower.has(sp.Integral) != upper.has(sp.Integral):
            return (1 - upper, upper) if lower.has(sp.Integral) else (lower, 1 - lower)
        return lower, upper

    @cached_property
    def pdf(self) -> Expr:
        if self.form == "pdf":
            return self.formula
        if self.form == "hazard" or self.survival.func == sp.exp:
            return self.hazard * self.survival
        return derivative(-self.survival)

    @cached_property
    def pdf_to_integrate(self) -> Expr:
        """In factors, if it was typed as a sum of which much then drops out. Far out, such terms cancel in numbers."""
        if self.form == "pdf" and self.pdf.is_Add:
            factors = in_factors(self.pdf)
            if sp.count_ops(factors) < MUCH_SHORTER * sp.count_ops(self.pdf):
                return factors
        return self.pdf

    @cached_property
    def hazard(self) -> Expr:
        if self.form == "hazard":
            return self.formula
        return derivative(self.cumhazard) if self.survival.func == sp.exp else self.pdf / self.survival

    @cached_property
    def cumhazard(self) -> Expr:
        match self.form:
            case "cumhazard":
                return self.formula
            case "hazard":
                return self._searcher.lower(self.formula)
        return -self.survival.args[0] if self.survival.func == sp.exp else -sp.log(self.survival)

    def everywhere(self, function: str) -> Expr:
        """The pdf, cdf or survival function at any t, not only within the support."""
        before, after = OUTSIDE_SUPPORT[function]
        from_start = fn.switch(self.time, self.high, getattr(self, function), after)
        return fn.switch(self.time, self.low, before, from_start)

    # Its tails and moments.

    def order_at(self, end: Expr) -> Expr | None:
        """The m for which the tail at this end is like t^m near 0, or like |t|^-m far out, logarithms aside.

        It is oo if the tail falls faster than any power, and None if it is not known.
        """
        if end not in (self.low, self.high) or self.discrete:
            return None
        forms = [t * self.pdf, self.survival if end == sp.oo else self.cdf]
        for e in forms[::-1] if sp.count_ops(self.pdf) > LONG_PDF else forms:
            if (order := self.order_of(e, end)) is not None:
                return order
        return sp.oo if moments.mgf(self.pdf, self.integrator) else None

    def order_of(self, e: Expr, end: Expr) -> Expr | None:
        """The same for any formula in t and these parameters."""
        if end == sp.oo:
            e = e.replace(fn.switch, lambda time, join, before, after: after)
        if e.has(sp.Integral, fn.switch):
            return None
        lines = lines_of(self.formula) if self.low == -sp.oo and end.is_infinite else []
        origin = lines[0].root if lines else 0  # a tail has the same order from any, and 0 may lie absurdly far out
        e = stable(at_time(e, origin - t if end == -sp.oo else origin + t), t, self.sample)
        # Signs are settled at a sample, so an order holds for all parameters only if other samples give it too.
        ends = [End(t, abs(end), exact(self.ordered(values))) for values in samples(self.parameters, 3)]
        order = ends[0].order(e)
        if order is None or any(one.order(e) != order or one.sign(order) != 1 for one in ends):
            return None
        if order.has(sp.Min):
            return _with_shift_inside(order)
        return factorized(order) if order.is_finite else order

    @cached_property
    def _general_moment(self) -> ClosedForm | None:
        return self.integrator.whole(t**n * self.pdf) if self.low.is_nonnegative else None

    @property
    def closed_moment(self) -> ClosedForm | None:
        """E X^n as one product. Then it exists only where its conditions hold."""
        found = self._general_moment
        return found if found and moments.is_product(found.value) else None

    def moment(self, order: Expr) -> Expr:
        """E X^order, where it exists."""
        return self._moments(order)

    @cached_property
    def _moments(self) -> Callable[[Expr], Expr]:
        return cache(self._moment)

    def _moment(self, order: Expr) -> Expr:
        value = moments.at_order(self._general_moment, order)
        if value is None:
            value = moments.at_order(moments.of_whole_order(self.pdf, self.integrator, order), order)
        return integral(t**order * self.pdf, self.low, self.high) if value is None else value


def _with_shift_inside(order: Expr) -> Expr:
    """min(a, b) for min(a - 1, b - 1) + 1."""
    shift, rest = order.as_coeff_Add()
    return sp.Min(*(one + shift for one in rest.args)) if rest.func == sp.Min else order


def free_of(e: Expr, symbol: Expr) -> bool:
    if not e.has(symbol):
        return True
    return not sp.powsimp(sp.factor_terms(sp.expand_log(sp.expand_power_base(e)))).has(symbol)


def derivative(e: Expr) -> Expr:
    return differentiated(e, t)
