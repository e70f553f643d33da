"""What a generated module computes: a descendant as a tree of kernel calls."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from codegen import functions as fn
from codegen.constants import cancelled, conditioned
from codegen.exponential_ratios import with_exponential_ratios
from codegen.functions import Expr
from codegen.gamma_ratios import with_gamma_ratios
from codegen.printer import ORDER, Call, Deferred, Formula, OfOrder, X
from codegen.stable import spelled, stable
from derive.laws.combinations import Combination
from derive.laws.descendant import Descendant
from derive.laws.ends import ABOVE, BELOW, BySign
from derive.laws.kinks import Kinked
from derive.laws.moments import n
from derive.laws.parent import Parent
from derive.laws.stepwise import ByPmf, Stepwise
from derive.laws.telescoping import step_of
from derive.notation.formula import t
from derive.notation.parameters import exact

# Ways to compute a parent. The first is the quicker. The second integrates its pdf or hazard, which serves when the
# formula cancels in a way that no rewrite mends.
ROUTES = ("direct", "integrated")


class Planner:
    """`rewrites` gathers each formula in X beside its stable form, so that they can be shown equal."""

    def __init__(self, descendant: Descendant, route: str) -> None:
        self.descendant, self.route = descendant, route
        self.sample = exact(descendant.samples(1)[0])
        self.fixed = dict.fromkeys(descendant.unit.free_symbols, sp.S.One)
        self.rewrites: list[tuple[Expr, Expr]] = []
        self.distances: dict[Expr, Expr] = {}  # what stands for |k| in the law on each side of k = 0

    def plan(self) -> Call:
        parent = self.law(self.descendant.parent, "parent")
        return self.descendant.kernel_call(parent, self)

    def formula(self, name: str, expression: Expr) -> Formula:
        expression = expression.xreplace(self.fixed)
        sample = self.sample | self.fixed
        result = stable(expression, X, sample)
        result = with_exponential_ratios(result, X, sample)
        result = conditioned(with_gamma_ratios(result, X), X)
        expression, result = self.in_arguments(expression), self.in_arguments(result)
        self.rewrites.append((expression, result))
        for value, rate, side, *far in sorted((e.args for e in result.atoms(fn.area)), key=sp.default_sort_key):
            self.rewrites.append((-side * X * fn.plain(value).diff(X), rate))
            self.rewrites += [(fn.plain(value), one) for one in far]
        return Formula(name, result)

    def in_arguments(self, e: Expr) -> Expr:
        """In terms of the parameters that a module's law is built from."""
        return e.xreplace(self.fixed | self.distances)

    def law(self, parent: Parent, name: str) -> Call:
        if isinstance(parent, Stepwise):
            step = self.formula("step", parent.formula.xreplace({t: X}))
            return Call("stepwise", (step, parent.form == "discrete-hazard"), name)
        if isinstance(parent, ByPmf):
            return Call("from_pmf", (self.pmf(parent),), name, {"low": parent.first, "high": parent.high})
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

    def pmf(self, parent: ByPmf) -> Formula:
        typed = parent.formula.xreplace({t: X})
        step = step_of(parent.leading_term, parent.sample) if parent.leading_term is not None else None
        if step is None or self.route != "direct":
            return self.formula("pmf", typed)
        result = _with_varying_powers_as_exp(-step.xreplace({t: X}))
        within_support = {X: X + parent.first}
        self.rewrites.append((typed.xreplace(within_support), result.xreplace(within_support)))
        return Formula("pmf", _exact_at_first_life(result, parent))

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
        low, high = self.in_arguments(parent.low), self.in_arguments(parent.high)
        keywords = {"low": low, "high": high} if (low, high) != (0, sp.oo) else {}
        if moment := self.moment(parent):
            keywords["moment"] = moment
        return Call("on_support", (self.logs(parent),), name, keywords)

    def logs(self, parent: Parent) -> Call:
        time, speed = _time(parent.low, parent.high)

        def of_x(name: str, e: Expr) -> Formula:
            found = self.formula(name, e.xreplace({t: time}))
            return found if time == X else replace(found, time=self.in_arguments(time))

        def direct(e: Expr) -> bool:
            """The kernel for an incomplete beta function needs positive orders."""
            orders = [order for beta in e.atoms(fn.betainc) for order in beta.args[:2]]
            return self.route == "direct" and not e.has(sp.Integral) and all(order.is_positive for order in orders)

        if parent.survival.func == sp.exp and direct(parent.survival):
            return Call("from_cumhazard", (of_x("cumhazard", parent.cumhazard),))
        if direct(parent.survival) and direct(parent.cdf):
            return Call("from_tails", (of_x("cdf", parent.cdf), of_x("survival", parent.survival)))
        if parent.form == "hazard" or parent.survival.func == sp.exp:
            return Call("from_hazard", (of_x("rate", parent.hazard * speed),))
        return Call("from_density", (of_x("density", parent.pdf * speed),))

    def moment(self, parent: Parent) -> OfOrder | None:
        """The parent's moments, where they are one product: a sum may cancel, or exist where its terms do not."""
        found = parent.closed_moment
        if found is None:
            return None
        value, *conditions = (self.in_arguments(e).xreplace({n: ORDER}) for e in (found.value, *found.conditions))
        logs = []
        for factor in sp.Mul.make_args(cancelled(value)):
            base, power = factor.as_base_exp()
            logs.append(power * (sp.loggamma(base.args[0], evaluate=False) if base.func == sp.gamma else sp.log(base)))
        return OfOrder(fn.sum_of_logs(*logs), tuple(conditions))


def _exact_at_first_life(pmf: Expr, parent: ByPmf) -> Expr:
    """The kernels never make X - 1 quite 0, and a small power of it is large. So that life has its own formula."""
    first = parent.first
    if first == 0 or not pmf.has(X - first):
        return pmf
    at_first = parent.formula.subs(t, first) * X / first  # the factor is 1, and keeps the slope in X
    return fn.either(X / (2 * first + 1), at_first, pmf)


def _with_varying_powers_as_exp(e: Expr) -> Expr:
    """The kernels' powers take one exponent for all points."""
    return e.replace(lambda node: node.is_Pow and node.exp.has(X), lambda power: sp.exp(power.exp * sp.log(power.base)))


def _time(low: Expr, high: Expr) -> tuple[Expr, Expr]:
    """t as a function of X, as the kernels' `log_x` has it, and dt / d ln X."""
    if high == sp.oo:
        return (low + X, X) if low != -sp.oo else ((X - 1 / X) / 2, (X + 1 / X) / 2)
    if low == -sp.oo:
        return high - 1 / X, 1 / X
    return low + (high - low) * X / (1 + X), (high - low) * X / (1 + X) ** 2


def plans(descendant: Descendant) -> Iterator[tuple[Call, list[tuple[Expr, Expr]]]]:
    """Each distinct way to compute a descendant, best first, with the rewrites that it relies on."""
    seen = []
    for route in ROUTES:
        planner = Planner(descendant, route)
        if (plan := planner.plan()) not in seen:
            seen.append(plan)
            yield plan, planner.rewrites
