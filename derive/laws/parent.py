"""A parent distribution, from any one of its five defining functions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from codegen.limits import End
from codegen.stable import differentiated, stable
from derive.laws.integrals import Integrator, integral
from derive.notation.formula import parameter_name, parse, positive, signed_t, t
from derive.notation.parameters import RESERVED, Parameter, declared, exact, samples
from numeric.errors import InputError

FORMS = ("survival", "cdf", "pdf", "hazard", "cumhazard")
MOST_PARAMETERS = 24
n = sp.Dummy("n", real=True)  # the order of a moment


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

    discrete = False
    total = sp.S.One  # the share of units that ever fail

    @property
    def time(self) -> Expr:
        """t, as the formulas hold it."""
        return t if self.low.is_nonnegative else signed_t

    @property
    def breaks(self) -> tuple[Expr, ...]:
        """The ends of the support, and any kinks, in no order."""
        return self.low, self.high

    @property
    def increasing(self) -> list[list[str]]:
        """Parameters that must be in this order."""
        return [[self.low.name, self.high.name]] if self.low.is_Symbol and self.high.is_Symbol else []

    @property
    def exchangeable(self) -> list[list[list[str]]]:
        return []

    @cached_property
    def sample(self) -> dict[Expr, Expr]:
        return exact(self.ordered(samples(self.parameters, 1)[0]))

    def ordered(self, values: dict[Expr, float]) -> dict[Expr, float]:
        """The values, with those that must increase put in order."""
        for names in self.increasing:
            symbols = [symbol for name in names for symbol in values if symbol.name == name]
            values = values | dict(zip(symbols, sorted(values[symbol] for symbol in symbols), strict=True))
        return values

    @cached_property
    def unit(self) -> Expr:
        """A parameter, or its reciprocal, that only stretches time; or else 1."""
        for parameter in sorted(self.parameters, key=lambda one: one.name != "scale"):
            if (parameter.low, parameter.high, parameter.closed[0]) == (0, float("inf"), False):
                for unit in (parameter.symbol, 1 / parameter.symbol):
                    rate = unit if self.form in ("pdf", "hazard") else 1
                    stretched = [self.formula.xreplace({t: t * unit}) * rate, *(end / unit for end in self.breaks)]
                    if all(free_of(e, parameter.symbol) for e in stretched):
                        return unit
        return sp.S.One

    @cached_property
    def integrator(self) -> Integrator:
        return Integrator(self.low, self.high, self.unit, self.sample)

    @cached_property
    def cumhazard(self) -> Expr:
        if self.form in ("cumhazard", "hazard"):
            return self.formula if self.form == "cumhazard" else self.integrator.lower(self.formula)
        return -self.survival.args[0] if self.survival.func == sp.exp else -sp.log(self.survival)

    @cached_property
    def survival(self) -> Expr:
        if self.form == "pdf":
            return self.integrator.upper(self.formula)
        return {"survival": self.formula, "cdf": 1 - self.formula}.get(self.form) or sp.exp(-self.cumhazard)

    @cached_property
    def cdf(self) -> Expr:
        return self.integrator.lower(self.formula) if self.form == "pdf" else 1 - self.survival

    @cached_property
    def hazard(self) -> Expr:
        if self.form == "hazard":
            return self.formula
        return derivative(self.cumhazard) if self.survival.func == sp.exp else self.pdf / self.survival

    @cached_property
    def pdf(self) -> Expr:
        if self.form == "pdf":
            return self.formula
        return (
            self.hazard * self.survival
            if self.survival.func == sp.exp or self.form == "hazard"
            else derivative(-self.survival)
        )

    @cached_property
    def closed_moment(self) -> tuple[Expr, tuple[Expr, ...]] | None:
        """E X^n in closed form, and what must be positive for it to exist."""
        return self.integrator.whole(t**n * self.pdf)

    def moment(self, order: Expr) -> Expr:
        """E X^order, where it exists."""
        if self.closed_moment:
            return self.closed_moment[0].subs(n, order)
        return integral(t**order * self.pdf, self.low, self.high)

    @cached_property
    def mean_beyond(self) -> Expr:
        """E(X; X > t), at any t."""
        return self.integrator.upper(t * self.everywhere("pdf"))

    def everywhere(self, function: str) -> Expr:
        """The pdf, cdf or survival function at any t, not only within the support."""
        before, after = {"pdf": (0, 0), "cdf": (0, 1), "survival": (1, 0)}[function]
        inside = (
            fn.switch(t, self.high, getattr(self, function), after)
            if self.low.is_nonnegative or self.high == sp.oo
            else getattr(self, function)
        )
        return fn.switch(t, self.low, before, inside)

    def order_at(self, end: Expr) -> Expr | None:
        """The m for which F is like t^m near 0, or S like t^-m near infinity; oo if it falls faster than any power."""
        if end not in (self.low, self.high) or self.discrete or self.pdf.has(fn.switch):
            return None
        at = End(t, end, self.sample)
        tail = self.cdf if end == 0 else self.survival
        for expression in (t * self.pdf, tail):
            order = None if expression.has(sp.Integral) else at.order(stable(expression, t, self.sample))
            if order is not None and at.sign(order) == 1:
                return sp.factor(order) if order.is_finite and not order.has(sp.Min) else order
        return None

    def renamed(self, names: Mapping[str, str]) -> "Parent":
        parameters = tuple(replace(one, name=names.get(one.name, one.name)) for one in self.parameters)
        change = {old.symbol: new.symbol for old, new in zip(self.parameters, parameters, strict=True)}
        formula, low, high = (e.xreplace(change) for e in (self.formula, self.low, self.high))
        return replace(self, parameters=parameters, formula=formula, low=low, high=high)


def free_of(e: Expr, symbol: Expr) -> bool:
    if not e.has(symbol):
        return True
    return not sp.powsimp(sp.factor_terms(sp.expand_log(sp.expand_power_base(e)))).has(symbol)


def derivative(e: Expr) -> Expr:
    return differentiated(e, t)


def read(given: Any, what: str, symbol: Callable[[str], Expr] = positive, time: Expr = t) -> Expr:
    """An expression from a typed formula or a SymPy expression."""
    if isinstance(given, sp.Basic):
        # Going through the parser holds it to the same functions, names and limits as typed text.
        given = given.replace(
            sp.betainc, lambda a, b, low, x: sp.beta(a, b) * (_regular(a, b, x) - _regular(a, b, low))
        )
        given = given.replace(sp.betainc_regularized, lambda a, b, low, x: _regular(a, b, x) - _regular(a, b, low))
        for name in set(map(str, given.free_symbols)) - {"t"}:
            if parse(name, "a symbol's name") != positive(parameter_name(name)):
                raise InputError(f"{name!r} cannot be the name of a parameter. Choose another.")
        given = sp.sstr(given.xreplace({sp.E: sp.Symbol("e")}), full_prec=False)
    if isinstance(given, bool) or not isinstance(given, str | int | float):
        raise InputError(f"{what} must be text or a SymPy expression.")
    return parse(str(given), what, symbol, time)


def _regular(a: Expr, b: Expr, x: Expr) -> Expr:
    return sp.Function("betainc")(a, b, x) if x != 0 else 0


def declare(
    formulas: Mapping[str, Any], ranges: Mapping[str, Any], typical: Mapping[str, Any], known: Sequence[Parameter] = ()
) -> tuple[list[Parameter], list[Expr]]:
    """Read some formulas, each under its title. Give their parameters that are not `known`, and their expressions."""
    ranges, typical = ({parameter_name(name): value for name, value in table.items()} for table in (ranges, typical))
    inherited = {one.name: one for one in known}

    def parameter(name: str) -> Parameter:
        return inherited.get(name) or declared(name, ranges.get(name), typical.get(name))

    expressions = [read(given, what, lambda name: parameter(name).symbol) for what, given in formulas.items()]
    names = {symbol.name for e in expressions for symbol in e.free_symbols - {t}} - set(inherited)
    if len(names) > MOST_PARAMETERS:
        raise InputError(f"there are {len(names)} parameters; the limit is {MOST_PARAMETERS}.")
    if any(e.has(sp.Abs) for e in expressions):
        raise InputError("the root of a square has a kink. Write each side by itself, and join them with sectional.")
    listed = [*typical, *ranges, *sorted(names)]
    return [
        parameter(name) for name in sorted(names, key=lambda name: (name == "scale", listed.index(name)))
    ], expressions


def define(
    name: str,
    form: str,
    formula: Any,
    ranges: Mapping[str, Any] | None = None,
    typical: Mapping[str, Any] | None = None,
    support: Any = None,
    kind: type[Parent] = Parent,
) -> Parent:
    """A parent from what a user wrote."""
    ranges, typical = ranges or {}, typical or {}
    ends = support.strip("()[] ").split(",") if isinstance(support, str) else support or (0, "inf")
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise InputError('the support must be two ends, such as "0, scale" or "loc, inf".')
    infinities = {"inf": sp.oo, "oo": sp.oo, "∞": sp.oo, "-inf": -sp.oo, "-oo": -sp.oo, "-∞": -sp.oo}
    given = {f"the {form} formula": formula} | dict(
        zip(("the support's start", "the support's end"), ends, strict=True)
    )
    endless = {what: infinities.get(str(given[what]).strip()) for what in list(given)[1:]}
    parameters, (expression, *finite) = declare(
        {what: 0 if endless.get(what) else e for what, e in given.items()}, ranges, typical
    )
    low, high = (infinity or end for infinity, end in zip(endless.values(), finite, strict=True))
    if low.has(t) or high.has(t) or low == sp.oo or high == -sp.oo or (high - low).is_extended_nonpositive:
        raise InputError("the support must run from a lower end to a higher one, and cannot depend on t.")
    if not expression.has(t) and form in ("survival", "cdf", "cumhazard"):
        raise InputError(f"the {form} formula does not depend on t. Write time as t, not x, and a*t, not at.")
    for parameter in parameters:
        if parameter.name in RESERVED:
            raise InputError(
                f"{parameter.name} cannot name a parent's parameter: generated code uses it. Choose another name."
            )
    parent = kind(name, form, expression, tuple(parameters), low, high)
    return replace(parent, parameters=tuple(_with_role(one, parent, one.name in typical) for one in parameters))


def _with_role(parameter: Parameter, parent: Parent, has_typical: bool) -> Parameter:
    if parent.unit == parameter.symbol:
        return replace(parameter, role="scale", typical=parameter.typical if has_typical else (0.01, 10_000.0))
    if parameter.symbol in (parent.low, parent.high) or parameter.name == "loc":
        later = (
            parameter.symbol == parent.high
            and parent.low.is_Symbol
            and not has_typical
            and parameter.high == float("inf")
        )
        return replace(parameter, role="location", typical=(5.0, 20.0) if later else parameter.typical)
    return replace(parameter, role="scale") if parameter.name == "scale" and parameter.low == 0 else parameter
