"""The plan of a descendant in plain logarithms, from which a module takes gradients and serves many sets at once."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from codegen import functions as fn
from codegen.factoring import factorized
from codegen.functions import Expr
from codegen.in_logs import InLogs, NoLogFormError
from codegen.module import Shortcut
from codegen.printer import Call, LogFormula, PlainNumber
from derive.laws.descendant import Descendant
from derive.laws.lumps import is_lumpy
from derive.laws.parent import Parent

Y, TIME = sp.Symbol("_y", real=True), sp.Symbol("_t", real=True)
RISEN, REMAINING = 1 / (1 + sp.exp(-Y)), 1 / (1 + sp.exp(Y))  # the shares of a finite support before t, and after it
# A point costs a few microseconds with the others. A set alone costs about 60 by a closed kernel, and else some 3,000.
MOST_POINTS_IF_CLOSED, MOST_POINTS = 12, 300


@dataclass(frozen=True)
class _Interval:
    """A support in the coordinate of the kernel `power_on_interval`: y = ln(t - low), less ln(high - t) if finite."""

    time: Expr
    low: Expr
    high: Expr

    @property
    def speed(self) -> Expr:
        return sp.exp(Y) if self.high == sp.oo else (self.high - self.low) * RISEN * REMAINING

    def in_y(self, e: Expr) -> Expr:
        """A factor that vanishes at an end, such as high - t, comes out as a product, so that it does not cancel."""
        factored = e.replace(self.is_polynomial, factorized)
        return sp.expand_power_base(self.substituted(factored))

    def is_polynomial(self, e: Expr) -> bool:
        return bool(e.is_Add and e.has(self.time) and e.is_polynomial(self.time))

    def substituted(self, e: Expr) -> Expr:
        if not e.has(self.time):
            return e
        is_linear = e == self.time or (self.is_polynomial(e) and sp.degree(e, self.time) == 1)
        if not is_linear:
            return e.func(*map(self.substituted, e.args))
        at_low = factorized(e.xreplace({self.time: self.low}))
        if self.high == sp.oo:
            return at_low + e.diff(self.time) * sp.exp(Y)
        return at_low * REMAINING + factorized(e.xreplace({self.time: self.high})) * RISEN


class _Planner:
    """Formulas are in y = ln t if the parent is smooth, and else in t, over the whole line."""

    def __init__(self, descendant: Descendant, parent: Parent) -> None:
        self.parent = parent
        has_kink = parent.pdf.has(fn.switch) or parent.survival.has(fn.switch)
        self.is_smooth = (parent.low, parent.high) == (0, sp.oo) and not has_kink
        self.variable = Y if self.is_smooth else TIME
        self.unit = dict.fromkeys(descendant.unit.free_symbols, sp.S.One)
        self.change = self.unit | {parent.time: sp.exp(Y) if self.is_smooth else TIME}
        self.interval = _Interval(parent.time, parent.low.xreplace(self.unit), parent.high.xreplace(self.unit))
        self.ranges = {one.symbol: (one.low, one.high) for one in descendant.parameters}
        self.logs = InLogs(self.variable, self.ranges)

    def formula(self, name: str, *expressions: Expr) -> LogFormula:
        return self.formula_in(self.variable, name, *(e.xreplace(self.change) for e in expressions))

    def formula_in(self, variable: Expr, name: str, *expressions: Expr) -> LogFormula:
        logs = InLogs(variable, self.ranges)
        return LogFormula(name, variable, tuple(map(logs.logarithm, expressions)))

    def within_support(self, e: Expr) -> Expr:
        """A formula without its branches for times outside the support."""
        time, low, high = self.parent.time, self.parent.low, self.parent.high

        def inner_branch(value: Expr, join: Expr, before: Expr, after: Expr) -> Expr:
            if (value, join) == (time, low):
                return after
            if (value, join) == (time, high):
                return before
            return fn.switch(value, join, before, after)

        return e.replace(fn.switch, inner_branch)

    def everywhere(self, e: Expr, before: int, after: int) -> Expr:
        inside = self.within_support(e).xreplace({self.parent.time: TIME})
        return fn.switch(TIME, self.parent.low, sp.S(before), fn.switch(TIME, self.parent.high, inside, sp.S(after)))

    def law(self) -> Call:
        parent = self.parent
        if self.is_smooth:
            return self.smooth_law(parent.time.xreplace(self.change), lambda e: e.xreplace(self.change))
        density = self.formula("log_density", self.everywhere(parent.pdf, 0, 0))
        tails = self.formula("log_tails", self.everywhere(self.cdf(), 0, 1), self.everywhere(parent.survival, 1, 0))
        return Call("LogLaw", (density, tails), "parent", keywords={"of_log_time": False})

    def smooth_law(self, speed: Expr, in_y: Callable[[Expr], Expr]) -> Call:
        """The parent in a coordinate y that covers the whole line. `speed` is dt/dy."""
        parent = self.parent
        formulas = [self.formula_in(Y, "log_density", in_y(parent.pdf) * speed)]
        try:
            formulas.append(self.formula_in(Y, "log_tails", in_y(self.cdf()), in_y(parent.survival)))
        except NoLogFormError:
            if parent.total != 1 or is_lumpy(parent.pdf):  # nothing would show that quadrature had missed a bump
                raise
        return Call("smooth_law", tuple(formulas), "parent", keywords={"lumpy": True} if self.is_lumpy() else {})

    def on_interval(self) -> tuple[Call, dict[str, object]] | None:
        if self.within_support(self.parent.pdf).has(fn.switch):
            return None
        law = self.smooth_law(self.interval.speed, self.stretched)
        ends = {"low": self.interval.low, "high": self.interval.high}
        return law, {name: PlainNumber(self.logs.plain(end)) for name, end in ends.items() if end != sp.oo}

    def stretched(self, e: Expr) -> Expr:
        return self.interval.in_y(self.within_support(e).xreplace(self.unit))

    def cdf(self) -> Expr:
        """Where the survival function is a weighted mean of terms, the mean of their complements does not cancel."""
        parent = self.parent
        terms = [term.as_independent(parent.time, as_Add=False) for term in sp.Add.make_args(parent.survival)]
        if parent.form == "defective":
            return parent.total * parent.parts[0].cdf
        if len(terms) > 1 and all(rest != 1 for _, rest in terms) and sp.Add(*(weight for weight, _ in terms)) == 1:
            return sp.Add(*(weight * (1 - rest) for weight, rest in terms))
        return parent.cdf

    def is_lumpy(self) -> bool:
        """Whether the density has a sum of terms with peaks of their own, or some units never fail."""
        parent = self.parent

        def has_peaks(factor: Expr) -> bool:
            return factor.is_Add and sum(term.has(parent.time) for term in factor.args) > 1

        factors = sp.Mul.make_args(self.within_support(parent.pdf))
        return len(parent.parts) > 1 or parent.total != 1 or any(map(has_peaks, factors)) or is_lumpy(parent.pdf)

    def has_positive_pdf(self) -> bool:
        """For all parameters within their ranges, as far as the form of the pdf shows."""
        pdf = self.parent.pdf
        if self.parent.low == -sp.oo:
            return False
        in_y = pdf.xreplace(self.change) if self.is_smooth else self.stretched(pdf)
        return self.logs.sign(self.logs.spelled(in_y)) == 1


def shortcut_of(descendant: Descendant) -> Shortcut | None:
    """The law in logarithms, if its formulas and its construction have kernels there."""
    parent = descendant.parent
    if parent.discrete and parent.form != "discretized":
        return None
    planner = _Planner(descendant, parent.parts[0] if parent.discrete else parent)
    try:
        law = planner.law()
        plan = descendant.call_in_logs(Call("discretized_in_logs", (law,)) if parent.discrete else law, planner)
        has_positive_pdf = planner.has_positive_pdf()
    except NoLogFormError:
        return None
    if plan is None:
        return None
    most_points = MOST_POINTS_IF_CLOSED if descendant.computing_forms else MOST_POINTS
    return Shortcut(plan, most_points, has_positive_pdf, has_smooth_parent=planner.is_smooth and not parent.discrete)


def unrounded_parent_of(descendant: Descendant) -> Call | None:
    """The smooth law whose ceiling is the parent, if there is one."""
    parent = descendant.parent
    if parent.form != "discretized":
        return None
    planner = _Planner(descendant, parent.parts[0])
    try:
        return planner.law() if planner.is_smooth else None
    except NoLogFormError:
        return None
