"""A parent's formulas in plain logarithms, which take floats, arrays of parameters, or duals."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from codegen import functions as fn
from codegen.factoring import factorized
from codegen.functions import Expr
from codegen.in_logs import (
    InLogs,
    NoLogFormError,
    expm1,
    log_complement,
    log_failed,
    log_minus_log,
    logaddexp,
    softplus,
)
from codegen.printer import Call, LogFormula, PlainNumber
from derive.laws.descendant import Descendant
from derive.laws.lumps import is_lumpy
from derive.laws.parent import Parent

Y, TIME = sp.Symbol("_y", real=True), sp.Symbol("_t", real=True)
RISEN, REMAINING = 1 / (1 + sp.exp(-Y)), 1 / (1 + sp.exp(Y))  # the shares of a finite support before t, and after it
ELEMENTARY = (sp.exp, sp.log, expm1, softplus, logaddexp, log_failed, log_complement, log_minus_log)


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


class LogPlanner:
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
        """The kernel that takes the parent's formulas, with those alone."""
        parent = self.parent
        if self.is_smooth:
            return self.smooth_law(parent.time.xreplace(self.change), lambda e: e.xreplace(self.change))
        density = self.formula("log_density", self.everywhere(parent.pdf, 0, 0))
        tails = self.formula("log_tails", self.everywhere(self.cdf(), 0, 1), self.everywhere(parent.survival, 1, 0))
        return Call("Law", (), keywords={"log_density": density, "log_tails": tails, "of_log_time": False})

    def smooth_law(self, speed: Expr, in_y: Callable[[Expr], Expr]) -> Call:
        """The parent in a coordinate y that covers the whole line. `speed` is dt/dy."""
        parent = self.parent
        formulas = [self.formula_in(Y, "log_density", in_y(parent.pdf) * speed)]
        try:
            formulas.append(self.formula_in(Y, "log_tails", in_y(self.cdf()), in_y(parent.survival)))
        except NoLogFormError:
            if parent.total != 1 or is_lumpy(parent.pdf):  # nothing would show that quadrature had missed a bump
                raise
        return Call("smooth_law", tuple(formulas), keywords={"lumpy": True} if self.is_lumpy() else {})

    def hazards(self) -> tuple[LogFormula, LogFormula] | None:
        """ln H and ln dH/dy, if their form shows that there is no pole or bump, and no sum that may pass through 0."""
        parent = self.parent
        is_plain = type(parent) is Parent and self.is_smooth and not any(any(one.closed) for one in parent.parameters)
        if not is_plain or parent.survival.has(sp.Integral) or self.is_lumpy() or not self.has_positive_pdf():
            return None
        try:
            cumhazard, rate = self.formula("", parent.cumhazard, parent.time * parent.hazard).results
        except NoLogFormError:
            return None
        if not (is_elementary(cumhazard) and is_elementary(rate := _shortest(rate))):
            return None
        return LogFormula("log_cumhazard", Y, (cumhazard,)), LogFormula("log_rate", Y, (rate,))

    def on_interval(self) -> tuple[Call, dict[str, object]]:
        """The parent in a coordinate that stretches its support over the line, and its ends."""
        if self.within_support(self.parent.pdf).has(fn.switch):
            raise NoLogFormError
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


def is_elementary(e: Expr) -> bool:
    """Whether it has only functions that keep their digits, of arguments whose signs are known."""
    return all(call.func in ELEMENTARY for call in e.atoms(sp.Function))


def _shortest(e: Expr) -> Expr:
    """With the terms cancelled that are equal on paper, as in w - ln(1 + e^w)."""
    reflected = e.replace(softplus, lambda w: w + softplus(-w))
    return min(e, sp.expand_mul(e), sp.expand_mul(reflected), key=lambda form: (form.count(Y), sp.count_ops(form)))
