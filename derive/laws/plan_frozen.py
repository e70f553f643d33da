"""The plan of a frozen law in log-scale numbers, for a parent whose formulas in plain logarithms may cancel."""

from collections.abc import Iterable
from dataclasses import replace

import sympy as sp

from codegen import functions as fn
from codegen.constants import cancelled, conditioned
from codegen.exponential_ratios import with_exponential_ratios
from codegen.field import in_factors
from codegen.functions import Expr
from codegen.gamma_ratios import with_gamma_ratios
from codegen.in_logs import InLogs, NoLogFormError, absolute, log_gamma_function
from codegen.printer import ORDER, Call, Deferred, Formula, OfOrder, X
from codegen.rules import in_kernels, spelled
from codegen.stable import stable
from derive.laws.axis import Axis, axis_of
from derive.laws.combinations import Combination
from derive.laws.descendant import Descendant
from derive.laws.ends import ABOVE, BELOW, BySign
from derive.laws.kinks import Kinked
from derive.laws.lumps import is_lumpy, lines_of, parts_of, with_squares
from derive.laws.moments import n
from derive.laws.parent import Parent
from derive.laws.stepwise import ByPmf, Stepwise
from derive.laws.telescoping import step_of
from derive.notation.formula import t
from derive.notation.parameters import exact


class FrozenPlanner:
    """`rewrites` gathers each formula in X beside its stable form, so that they can be shown equal."""

    def __init__(self, descendant: Descendant, route: str) -> None:
        self.descendant, self.route = descendant, route
        self.sample = exact(descendant.samples(1)[0])
        self.extremes = [exact(values) for values in descendant.samples(3)[1:3] if values]  # of the typical ranges
        self.fixed = dict.fromkeys(descendant.unit.free_symbols, sp.S.One)
        self.rewrites: list[tuple[Expr, Expr]] = []
        self.distances: dict[Expr, Expr] = {}  # what stands for |k| in the law on each side of k = 0

    def formula(self, name: str, expression: Expr) -> Formula:
        return Formula(name, self.rewritten(expression))

    def rewritten(self, expression: Expr, other_tail: Expr = sp.S.One, keeps_plain: bool = False) -> Expr:
        expression = expression.xreplace(self.fixed)
        sample = self.sample | self.fixed
        extremes = [sample | values | self.fixed for values in self.extremes]
        result = stable(
            expression, X, sample, *extremes, other_tail=other_tail.xreplace(self.fixed), keeps_plain=keeps_plain
        )
        result = with_exponential_ratios(result, X, sample)
        result = conditioned(with_gamma_ratios(result, X), X)
        expression, result = self.in_arguments(expression), self.in_arguments(result)
        self.rewrites.append((fn.plain(expression), result))
        for node in sorted(result.atoms(fn.area, fn.soundest), key=sp.default_sort_key):
            first = fn.plain(node.args[0])
            self.rewrites.append((X * first.diff(X) if node.func == fn.area else first, node.args[1]))
        return result

    def in_arguments(self, e: Expr) -> Expr:
        """In terms of the parameters that a module's law is built from."""
        return e.xreplace(self.fixed | self.distances)

    def law(self, parent: Parent, name: str) -> Call:
        if isinstance(parent, Stepwise):
            step = self.formula("step", parent.formula.xreplace({t: X}))
            return Call("stepwise", (step, parent.form == "discrete-hazard"), name, self.whole_places(parent))
        if isinstance(parent, ByPmf):
            ends = {"low": parent.first, "high": parent.high}
            keywords = ends | self.whole_places(parent, **ends) | self.heavy_tail(parent)
            return Call("from_pmf", (self.pmf(parent),), name, keywords)
        if isinstance(parent, BySign):
            return self.by_sign(parent, name)
        if isinstance(parent, Kinked):
            sides = tuple(self.law(side, "side") for side in parent.sides)
            weights = (conditioned(spelled(weight.xreplace(self.fixed)), X) for weight in parent.weights)
            return Call("in_pieces", (sides, tuple(sp.log(weight, evaluate=False) for weight in weights)), name)
        if isinstance(parent, Combination):
            parts = tuple(self.law(part, "part") for part in parent.parts)
            return replace(parent.kernel_call(parts, self), name=name)
        return self.on_support(parent, name)

    def whole_places(self, parent: Parent, **ends: object) -> dict[str, object]:
        """No sum may step over a bump."""
        parts = _varying(spelled(part.xreplace({t: X})) for part in parent.telling_parts)
        return {"places": Call("whole_features", (Formula("parts", sp.Tuple(*parts)),), keywords=ends)} if parts else {}

    def heavy_tail(self, parent: ByPmf) -> dict[str, object]:
        """A light one is soon added up."""
        if self.route == "integrated" or parent.survival.has(sp.Sum) or parent.order_at(sp.oo) == sp.oo:
            return {}
        return {"survival": self.formula("survival", parent.survival.xreplace({t: X}))}

    def pmf(self, parent: ByPmf) -> Formula:
        typed = parent.formula.xreplace({t: X})
        step = step_of(parent.leading_term, parent.sample) if parent.leading_term is not None else None
        earlier = len(self.rewrites)
        if step is None or self.route == "integrated":
            formula = self.formula("pmf", typed)
        else:
            result = _with_varying_powers_as_exp(in_kernels(-step.xreplace({t: X})))
            self.rewrites.append((typed, result))
            formula = Formula("pmf", _exact_at_first_life(result, parent))
        within_support = {X: X + parent.first}
        self.rewrites[earlier:] = [
            (old.xreplace(within_support), fn.plain(new).xreplace(within_support))
            for old, new in self.rewrites[earlier:]
        ]
        return formula

    def by_sign(self, parent: BySign, name: str) -> Call:
        """With no formula at the turn, the kernels take the law there from its values on each side."""
        distance = parent.distance.symbol
        self.sample[distance] = parent.sides[ABOVE].sample[distance]
        self.distances[distance] = abs(parent.excess)
        below, above = parent.sides[BELOW], parent.sides[ABOVE]
        laws = {"if_negative": below, "if_zero": parent.limit or above, "if_positive": above}
        deferred = (Deferred(title, self.on_support(law, None)) for title, law in laws.items())
        return Call("by_sign", (parent.excess, *deferred), name)

    def on_support(self, parent: Parent, name: str | None) -> Call:
        axis = axis_of(parent)
        keywords: dict[str, object] = {name: self.in_arguments(e) for name, e in axis.keywords.items()}
        if moment := self.moment(parent):
            keywords["moment"] = moment
        return Call("on_support", (self.logs(parent, axis),), name, keywords)

    def logs(self, parent: Parent, axis: Axis | None = None) -> Call:
        axis = axis or axis_of(parent)
        time = None if axis.time == X else self.in_arguments(axis.time)
        is_by_hazard = parent.form == "hazard" or parent.survival.func == sp.exp

        def closed(name: str, e: Expr, derivative: Expr, other_tail: Expr = sp.S.One) -> Formula:
            value = self.rewritten(axis.in_x(e), axis.in_x(other_tail), _has_offset_bump(parent))
            if self.route == "sloped":
                value = fn.sloped(value, self.rewritten(axis.in_x(derivative) * axis.speed))
            return Formula(name, value, time)

        def is_closed(e: Expr) -> bool:
            """The kernel for an incomplete beta function needs positive orders."""
            orders = [order for beta in e.atoms(fn.betainc) for order in beta.args[:2]]
            return self.route != "integrated" and not e.has(sp.Integral) and all(one.is_positive for one in orders)

        def places(rate: Expr, is_integrated: bool) -> dict[str, object]:
            """No integral or table may step over a bump, nor the audit over a dip below zero."""
            if not is_lumpy(rate):
                return {}
            in_x = (self.in_arguments(spelled(axis.in_x(part))) for part in parts_of(with_squares(rate)))
            parts = sp.Tuple(*_varying(in_x))
            looks_there = is_integrated or _has_offset_bump(parent) or self.may_be_negative(rate, axis)
            return {"places": Call("features", (Formula("parts", parts, time),)), "looks_there": looks_there}

        if parent.survival.func == sp.exp and is_closed(parent.survival):
            cumhazard = closed("cumhazard", parent.cumhazard, parent.hazard)
            return Call("from_cumhazard", (cumhazard,), keywords=places(parent.hazard, False))
        rate = parent.hazard if is_by_hazard else parent.pdf
        if is_closed(parent.survival) and is_closed(parent.cdf):
            cdf = closed("cdf", parent.cdf, parent.pdf, parent.survival)
            survival = closed("survival", parent.survival, -parent.pdf, parent.cdf)
            return Call("from_tails", (cdf, survival), keywords=places(rate, False))
        kernel, name = ("from_hazard", "rate") if is_by_hazard else ("from_density", "density")
        integrand = Formula(name, self.rewritten(axis.in_x(rate) * axis.speed), time)
        return Call(kernel, (integrand,), keywords=places(rate, True))

    def may_be_negative(self, rate: Expr, axis: Axis) -> bool:
        """In a narrow dip, at some parameters. Without any, the checks of the run have seen all there is."""
        bases = (factor.as_base_exp()[0] for factor in sp.Mul.make_args(rate))
        e = self.in_arguments(axis.in_x(sp.Mul(*filter(is_lumpy, bases))))
        if axis.low.is_Symbol and axis.high.is_Symbol:
            e = e.xreplace({axis.high: axis.low + sp.Dummy(positive=True)})
        logs = InLogs(X, {one.symbol: (one.low, one.high) for one in self.descendant.parameters})
        return bool(e.free_symbols - {X}) and all(logs.sign(logs.spelled(form(e))) != 1 for form in (sp.S, in_factors))

    def moment(self, parent: Parent) -> OfOrder | None:
        """The parent's moments, where they are one product: a sum may cancel, or exist where its terms do not."""
        found = parent.closed_moment
        if found is None:
            return None
        arguments = (self.in_arguments(e).xreplace({n: ORDER}) for e in (found.value, *found.conditions))
        value, *conditions = (e.replace(sp.Abs, absolute) for e in arguments)
        in_logs = InLogs(ORDER, {one.symbol: (one.low, one.high) for one in self.descendant.parameters})

        def logarithm(factor: Expr) -> Expr:
            base, power = factor.as_base_exp()
            if base.func != sp.gamma:
                return in_logs.logarithm(factor)
            return in_logs.plain(power) * log_gamma_function(in_logs.plain(sp.together(base.args[0])))

        try:
            logs = tuple(map(logarithm, sp.Mul.make_args(cancelled(value))))
            return OfOrder(logs, tuple(map(in_logs.plain, conditions)))
        except NoLogFormError:
            return None


def _varying(parts: Iterable[Expr]) -> list[Expr]:
    """The factors of a part may cancel as it is conditioned."""
    return [part for part in (conditioned(part, X) for part in parts) if part.has(X)]


def _has_offset_bump(parent: Parent) -> bool:
    """Whether a sum may have one like exp(-((t - m)/w)^2), which far outside the typical ranges is very narrow."""
    roots = {line.root for line in lines_of(parent.formula)} - {parent.low, parent.high, sp.S.Zero}
    return any(not (root - parent.low).is_negative for root in roots) and is_lumpy(parent.pdf)


def _exact_at_first_life(pmf: Expr, parent: ByPmf) -> Expr:
    """The kernels never make X - 1 quite 0, and a small power of it is large. So that life has its own formula."""
    first = parent.first
    if first == 0 or parent.first_probability is None:
        return pmf
    at_first = in_kernels(parent.first_probability) * X / first  # the factor is 1, and keeps the slope in X
    return fn.either(X / (2 * first + 1), at_first, pmf)


def _with_varying_powers_as_exp(e: Expr) -> Expr:
    """The kernels' powers take one exponent for all points."""
    return e.replace(lambda node: node.is_Pow and node.exp.has(X), lambda power: sp.exp(power.exp * sp.log(power.base)))
