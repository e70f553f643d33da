"""The rises and falls of a law's pdf, hazard and mean residual life. Each is a pattern of the signs of its slope."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import sympy as sp

from codegen import functions as fn
from codegen.field import Ratio
from codegen.functions import Expr
from derive.laws.constructions.power import Power
from derive.laws.constructions.unchanged import Unchanged
from derive.laws.descendant import Descendant, xi
from derive.notation.formula import t
from derive.theorems.algebra import UNITY, factors
from derive.theorems.cases import FAILURES
from derive.theorems.crossings import Crossings, Finding, Step
from derive.theorems.ends import GROWS, SETTLES, VANISHES
from derive.theorems.formulas import Formulas
from derive.theorems.patterns import ANY, MARKS, Ends, between, flipped, joined_up
from derive.theorems.solver import POSITIVE
from derive.theorems.support import has_moment, time_in, varying_part
from derive.theorems.variables import UnprovableError, Variable

CURVES = ("pdf", "hazard", "mrl")

_FIRST_MOVE = {VANISHES: "+", SETTLES: "", GROWS: "-"}  # of a positive curve, by its course toward the start
_STARTS = {"+": "it starts by rising", "-": "it starts by falling"}
_INTEGRALS = (sp.Integral, fn.uppergamma, fn.lowergamma, fn.betainc, fn.expint, fn.Phi, sp.erf, sp.erfc)
_RATIO = sp.Dummy("r")  # of a power descendant: the parent's pdf over xi times its own


def of_law(curve: str, d: Descendant, formulas: Formulas, crossings: Crossings) -> Finding:
    """`formulas` know the law's parameters by its own symbols. `curve` is one of the CURVES."""
    parent = d.parent
    if parent.discrete:
        continuous = before_rounding(d)
        found = of_law(curve, continuous, formulas, crossings) if continuous and curve != "mrl" else Finding()
        is_simple = all(len(one) <= 2 for one in found.patterns)  # a sum over each step adds no turn to these
        return at_whole_times(found) if is_simple else Finding()
    law: _Law = _Closed(parent, formulas, crossings)
    if isinstance(d, Power):
        law = _PowerDescendant(_Closed(parent, formulas, crossings))
    elif d.moves_mass:
        law = _Closed(d, formulas, crossings)
    if curve == "mrl":
        return law.mrl() if has_moment(d, UNITY, formulas, sides=(1,)) else Finding()
    return law.pdf() if curve == "pdf" else law.hazard()


def before_rounding(d: Descendant) -> Descendant | None:
    """The law on all t > 0 whose lives this one rounds up, if there is one."""
    if d.parent.form != "discretized" or d.moves_mass or d.parent.has_survivors or d.support != (0, sp.oo):
        return None
    return Unchanged.of(d.name, d.parent.parts[0])


def at_whole_times(found: Finding) -> Finding:
    return found.then(_endings(found.patterns), "that is in continuous time. Whole times may miss its first moves")


def course(title: str, value: Ratio, time: Ratio, crossings: Crossings, ends: Ends | None = None) -> Finding:
    """The rises and falls of a formula."""
    found = crossings.of_slope(value, ends)
    opening = Step(f"with t = {{}}, the slope of {title} has the sign of n", (time,))
    return replace(found, steps=(opening, *found.steps))


def _endings(patterns: Iterable[str], last: str = "") -> set[str]:
    """What is left of each, with this last move added, when any of its first moves are dropped."""
    whole = (joined_up(one, last) for one in patterns)
    return {one[start:] for one in whole for start in range(len(one) or 1)}


def _starting(found: Finding, first_move: Callable[[], str], reason: str) -> Finding:
    if len({one[:1] for one in found.patterns}) > 1:
        with suppress(*FAILURES):
            if move := first_move():
                return found.then(between(found.patterns, (move, "")), f"{_STARTS[move]}, {reason}")
    return found


def _best(*routes: Callable[[], Finding]) -> Finding:
    found = Finding()
    for route in routes:
        with suppress(*FAILURES):
            found &= route()
        if found.is_settled or found.is_sharp:
            break
    return found


class _Law:
    """What follows for any law from the course of its pdf."""

    is_bounded: bool  # its support has a last time
    has_first_time: bool

    def pdf(self) -> Finding:
        raise NotImplementedError

    def hazard(self) -> Finding:
        raise NotImplementedError

    def pdf_at_start(self) -> int:
        """Whether the pdf VANISHES or GROWS there. SETTLES says nothing."""
        raise NotImplementedError

    def mrl(self) -> Finding:
        """1/mrl is the hazard of the law whose pdf is the survival function, so Glaser's theorem holds for it too."""
        hazard = self.hazard()
        opposites = map(flipped, _endings(hazard.patterns, "+" * self.is_bounded))
        found = hazard.then(
            opposites, "the mrl moves against the hazard, but may lack its first moves (Gupta and Akman 1995)"
        )
        if not self.has_first_time:
            return found
        return _starting(found, lambda: flipped(_FIRST_MOVE[self.pdf_at_start()]), "as its slope is mrl*hazard - 1")

    def _by_glaser(self, score: Finding) -> Finding:
        text = "the hazard moves as -pdf'/pdf does, but may lack its first moves (Glaser 1980)"
        return score.then(_endings(score.patterns, "+" * self.is_bounded), text)


class _Closed(_Law):
    """A parent, or a descendant, by its own formulas."""

    def __init__(self, law: Expr, formulas: Formulas, crossings: Crossings) -> None:
        support = law.support if isinstance(law, Descendant) else (law.low, law.high)
        self.law, self.crossings, self.variables = law, crossings, crossings.variables
        self.low, self.high = map(formulas.chosen, support)
        self.has_first_time, self.is_bounded = not self.low.is_infinite, not self.high.is_infinite
        self.time = time_in(support, law.unit, formulas)
        self.formulas = formulas.at({t: self.time})
        self.is_proper = isinstance(law, Descendant) or not law.has_survivors

    @cached_property
    def kernel(self) -> Ratio:
        """It is positive, and varies as the pdf does."""
        value = varying_part(self.law.pdf, self.formulas)
        sign = self.variables.settled_sign(value)
        if not sign:
            raise UnprovableError
        return value if sign > 0 else -value

    @cached_property
    def score(self) -> Ratio:
        """-pdf'/pdf."""
        return -self.variables.slope(self.kernel) / self.kernel / self.variables.slope(self.time)

    def pdf(self) -> Finding:
        return course("the pdf", self.kernel, self.time, self.crossings)

    def pdf_at_start(self) -> int:
        return self.crossings.start.course(self.kernel)

    def hazard(self) -> Finding:
        routes = self._hazard_by_score, self._hazard_itself
        with suppress(*FAILURES):
            if not self.law.hazard.has(*_INTEGRALS):
                own, score = (self._size(one) for one in (self.formulas.value(self.law.hazard), self.score))
                return _best(*(routes[::-1] if own <= score else routes))
        return _best(*routes)

    def _size(self, curve: Ratio) -> int:
        slope = self.variables.slope(curve)
        return (
            max((len(factor) for factor, power in factors(slope)[1] if power > 0), default=0) if slope.top != 0 else 0
        )

    def _hazard_itself(self) -> Finding:
        return course("the hazard", self.formulas.value(self.law.hazard), self.time, self.crossings)

    def _hazard_by_score(self) -> Finding:
        if not self.is_proper:
            return Finding()
        found = self._by_glaser(course("-pdf'/pdf", self.score, self.time, self.crossings))
        return _starting(found, self._first_move_of_hazard, "as the slope of its logarithm is hazard + pdf'/pdf")

    def _first_move_of_hazard(self) -> str:
        if move := _FIRST_MOVE[self.pdf_at_start()]:
            return move
        start, log_slope = self.crossings.start, self.formulas.value(self.law.pdf) - self.score
        return "" if start.course(log_slope) == VANISHES else MARKS[start.sign(log_slope)]


class _PowerDescendant(_Law):
    """The law of U^xi X. Its pdf g and the parent's f are tied by xi t g' = (1 - xi) g - f."""

    has_first_time = True

    def __init__(self, parent: _Closed) -> None:
        self.parent, self.variables, self.is_bounded = parent, parent.variables, parent.is_bounded
        self.xi = parent.formulas.value(xi)
        if not (parent.has_first_time and parent.is_proper):
            raise UnprovableError

    @cached_property
    def _starts_with_parent(self) -> bool:
        return self.variables.settled_sign(self.parent.formulas.value(self.parent.low)) == 0

    @cached_property
    def _beside_one(self) -> int:
        return self.variables.settled_sign(self.xi - UNITY)

    def pdf_at_start(self) -> int:
        if self._beside_one > 0:
            return GROWS
        own = self.parent.pdf_at_start() if self._starts_with_parent else VANISHES
        if self._beside_one < 0:
            return own
        return SETTLES if own == VANISHES else GROWS

    def pdf(self) -> Finding:
        if self._beside_one >= 0:
            return Finding().then("-", "the pdf g and the parent's f have xi*t*g' = (1 - xi)*g - f, which is negative")
        parent = self.parent.pdf()
        jumps = (joined_up("+" * (not self._starts_with_parent), one) for one in parent.patterns)
        text = "that is the parent's pdf. The descendant's moves as it does, but may lack its first moves"
        found = parent.then(_endings(jumps, "-"), text)
        return _starting(found, lambda: _FIRST_MOVE[self.pdf_at_start()], "by its limit at 0")

    def hazard(self) -> Finding:
        found = _best(self._hazard_of_mixture, self._hazard_by_score, self._hazard_at_ends)
        return found

    def _hazard_of_mixture(self) -> Finding:
        parent = self.parent.hazard() if self._starts_with_parent and not self.is_bounded else Finding()
        if not parent.patterns <= {"", "-"}:
            return Finding()
        return parent.then(
            "-", "that is the parent's hazard. The descendant mixes rescaled parents, so its hazard falls"
        )

    @cached_property
    def _ends(self) -> Ends:
        """The first move and the last, of the hazard and of -g'/g alike. Far out, both are like the parent's -f'/f."""
        last = "+" if self.is_bounded else ""
        with suppress(*FAILURES):
            last = last or flipped(_FIRST_MOVE[self.parent.crossings.end.course(self.parent.score)])
        return _FIRST_MOVE[self.pdf_at_start()], last

    def _hazard_at_ends(self) -> Finding:
        return Finding().then(between(ANY, self._ends), "the hazard's limits, 0 or inf, give its first and last moves")

    def _hazard_by_score(self) -> Finding:
        """With r = f/(xi g), t times -g'/g is 1 - 1/xi + r, and the slope of r is a polynomial in r."""
        parent, variables = self.parent, self.variables
        if not (
            self._starts_with_parent and parent.crossings.depth == 1 and self._beside_one > 0
        ):  # elsewhere it fails
            return Finding()
        ends = self._ends
        elasticity = -parent.time * parent.score
        is_log_concave = course("t*f'/f", elasticity, parent.time, parent.crossings).patterns == {"-"}
        r = variables.following
        shifted = UNITY - UNITY / self.xi + r
        rate = (elasticity + shifted) * variables.slope(parent.time) / parent.time
        variables.added(Variable(_RATIO, slope=r * rate))
        variables.note(r.top, POSITIVE)
        meaning = "let r = f/(xi*g), for the pdf g and the parent's f. It is positive"
        if is_log_concave:
            variables.note(rate.top * variables.settled_sign(Ratio.whole(rate.bottom)), POSITIVE)
            meaning += ", and it rises since t*f'/f falls"
        score = course(
            "-g'/g", shifted / parent.time, parent.time, parent.crossings, (ends[0], "" if self.is_bounded else ends[1])
        )
        found = self._by_glaser(Finding(score.patterns, (Step(meaning), *score.steps)))
        return _starting(found, lambda: ends[0], "by its limit at 0")
