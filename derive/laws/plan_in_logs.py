"""The plan of a descendant in plain logarithms, from which a module takes gradients and serves many sets at once."""

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from codegen.in_logs import InLogs, NoLogFormError
from codegen.module import Shortcut
from codegen.printer import Call, LogFormula
from derive.laws.descendant import Descendant
from derive.laws.parent import Parent

LOG_TIME, TIME = sp.Symbol("_y", real=True), sp.Symbol("_t", real=True)
# A point costs a few microseconds with the others. A set alone costs about 60 by a closed kernel, and else some 3,000.
MOST_POINTS_IF_CLOSED, MOST_POINTS = 12, 300


class _Planner:
    """Formulas are in y = ln t if the parent is smooth, and else in t, over the whole line."""

    def __init__(self, descendant: Descendant, parent: Parent) -> None:
        self.parent = parent
        has_kink = parent.pdf.has(fn.switch) or parent.survival.has(fn.switch)
        self.is_smooth = (parent.low, parent.high) == (0, sp.oo) and not has_kink
        self.variable = LOG_TIME if self.is_smooth else TIME
        self.change = dict.fromkeys(descendant.unit.free_symbols, sp.S.One)
        self.change[parent.time] = sp.exp(LOG_TIME) if self.is_smooth else TIME
        self.logs = InLogs(self.variable, {one.symbol: (one.low, one.high) for one in descendant.parameters})

    def formula(self, name: str, *expressions: Expr) -> LogFormula:
        results = tuple(self.logs.logarithm(e.xreplace(self.change)) for e in expressions)
        return LogFormula(name, self.variable, results)

    def within_support(self, e: Expr, before: int, after: int) -> Expr:
        parent = self.parent
        inside = e.xreplace({parent.time: TIME})
        if inside.func == fn.switch and inside.args[:2] == (TIME, parent.low):
            inside = inside.args[3]
        return fn.switch(TIME, parent.low, sp.S(before), fn.switch(TIME, parent.high, inside, sp.S(after)))

    def law(self) -> Call:
        parent = self.parent
        if not self.is_smooth:
            density = self.formula("log_density", self.within_support(parent.pdf, 0, 0))
            cdf, survival = self.within_support(self.cdf(), 0, 1), self.within_support(parent.survival, 1, 0)
            return Call("LogLaw", (density, self.formula("log_tails", cdf, survival), False), "parent")
        density = self.formula("log_density", parent.pdf * parent.time)
        tails: LogFormula | Call
        try:
            tails = self.formula("log_tails", self.cdf(), parent.survival)
        except NoLogFormError:
            if parent.total != 1:
                raise
            tails = Call("integrated_tails", (density,))
        return Call("lumpy_law" if self.is_lumpy() else "smooth_law", (density, tails), "parent")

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
        time = self.parent.time

        def has_peaks(total: Expr) -> bool:
            return sum(term.has(time) for term in total.args) > 1

        factors = sp.Mul.make_args(self.parent.pdf)
        sums = (factor for factor in factors if factor.is_Add)
        return bool(self.parent.parts) or any(map(has_peaks, sums))

    def is_always_valid(self) -> bool:
        """A smooth formula for a tail makes a distribution if its density is positive for all parameters."""
        parent = self.parent
        if not self.is_smooth or parent.form == "pdf":
            return False
        return self.logs.sign(self.logs.spelled(parent.pdf.xreplace(self.change))) == 1


def shortcut_of(descendant: Descendant) -> Shortcut | None:
    """The law in logarithms, if its formulas and its construction have kernels there."""
    parent = descendant.parent
    if parent.discrete and parent.form != "discretized":
        return None
    planner = _Planner(descendant, parent.parts[0] if parent.discrete else parent)
    try:
        law = planner.law()
        plan = descendant.call_in_logs(Call("discretized_in_logs", (law,)) if parent.discrete else law, planner)
        is_always_valid = planner.is_always_valid()
    except NoLogFormError:
        return None
    if plan is None:
        return None
    most_points = MOST_POINTS_IF_CLOSED if descendant.computing_forms else MOST_POINTS
    return Shortcut(plan, most_points, is_always_valid, has_smooth_parent=planner.is_smooth and not parent.discrete)
