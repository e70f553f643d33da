"""What a generated module computes: a descendant as a tree of kernel calls."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from codegen.functions import Expr
from codegen.in_logs import NoLogFormError
from codegen.module import LawPlan
from codegen.printer import Call, Deferred, Formula, LogFormula, Member
from derive.laws.descendant import Descendant
from derive.laws.forms import form_call
from derive.laws.parent import Parent
from derive.laws.plan_frozen import FrozenPlanner
from derive.laws.plan_in_logs import LogPlanner
from derive.laws.survey import Survey, never_cancel, survey
from numeric.kernels.family import Known

# Ways to compute a frozen parent, from the simplest, each with the words that a run has for it. The first needs no
# formulas but those in plain logarithms. The third serves where the slope of a tail cancels, as on a plateau, and the
# last where the tails themselves do, in a way that no rewrite mends.
ROUTES = {
    "plain": "from its closed form, in plain logarithms",
    "direct": "from its closed form",
    "sloped": "from its closed form and that of its derivative",
    "integrated": "by integrating its pdf or hazard",
}
# A point costs a few microseconds in a batch. A frozen law costs about 60 in closed form, and else some 3,000.
MOST_POINTS_IF_CLOSED, MOST_POINTS = 12, 300
IN_LOG_NUMBERS = "Far out, plain logarithms may cancel. Log-scale numbers do not, and their slopes give the hazard."


class Plan(NamedTuple):
    """One way to compute a descendant, with the rewrites that it relies on."""

    route: str
    law: LawPlan
    rewrites: list[tuple[Expr, Expr]]


def plans(descendant: Descendant, with_formulas: bool = True) -> Iterator[Plan]:
    """Each distinct way, best first. Without formulas in plain logarithms, a module has only its frozen law."""
    parent = descendant.parent
    unrounded = parent.parts[0] if parent.form == "discretized" else parent
    logs = LogPlanner(descendant, unrounded) if with_formulas and not unrounded.discrete else None
    seen = []
    for route in ROUTES:
        frozen = FrozenPlanner(descendant, route)
        law = None
        with suppress(NoLogFormError):
            law = Planner(frozen, unrounded, logs).plan()
        if law is None and route != "plain":
            logs, frozen = None, FrozenPlanner(descendant, route)
            law = Planner(frozen, unrounded, logs).plan()
        if law and law.call not in seen:
            seen.append(law.call)
            yield Plan(route, law, frozen.rewrites)


class Planner:
    """`unrounded` is the parent, or the continuous law whose ceiling that is. It may raise NoLogFormError."""

    def __init__(self, frozen: FrozenPlanner, unrounded: Parent, logs: LogPlanner | None) -> None:
        self.descendant, self.frozen, self.unrounded, self.logs = frozen.descendant, frozen, unrounded, logs
        self.parameters = [one for one in unrounded.parameters if one.symbol not in frozen.fixed]
        self.has_formulas = logs is not None
        self.is_smooth = logs is not None and logs.is_smooth
        self.hazards = logs.hazards() if logs and frozen.route == "plain" else None

    def plan(self) -> LawPlan | None:
        d = self.descendant
        if self.frozen.route == "plain" and not (self.hazards and never_cancel(self.hazards, self.parameters)):
            return None
        may_have_poles = not self.hazards or d.factor_is_typed
        return LawPlan(d.law_call(self), self.known(), self.subject(), may_have_poles)

    # What a construction may ask for.

    def parent(self) -> Call:
        law = self.described(self.formulas)
        return law if self.unrounded is self.descendant.parent else Call("rounded_up", (law,))

    def parent_on_interval(self) -> tuple[Call, dict[str, object]]:
        assert self.logs
        formulas, ends = self.logs.on_interval()
        return self.described(formulas), ends

    def formula(self, name: str, expression: Expr) -> Formula:
        return self.frozen.formula(name, expression)

    def log_formula(self, name: str, expression: Expr) -> LogFormula:
        if not (self.logs and self.is_smooth):
            raise NoLogFormError
        return self.logs.formula(name, expression)

    @cached_property
    def form(self) -> Call | None:
        if self.unrounded.discrete or self.unrounded.total != 1:
            return None
        return form_call(self.unrounded, self.frozen.fixed, self.hazards[0] if self.hazards else None)

    # The parent's description.

    @cached_property
    def formulas(self) -> Call:
        if not self.logs:
            return Call("Law", ())
        law = self.logs.law()
        return Call("hazard_law", (law.arguments[0], self.hazards[0])) if self.hazards else law

    def described(self, formulas: Call) -> Call:
        """The formulas, with all else that is known of the parent."""
        d, form = self.descendant, self.form
        is_by_form = form is not None and form.kernel == "PowerHazard"
        more: dict[str, object] = {}
        if type(self.unrounded) is Parent:
            more["moment"] = Member(form, "moment") if form and is_by_form else self.frozen.moment(self.unrounded)
        if d.moments_follow_parent and not d.parent.discrete:
            more["draw"] = form and Member(form, "draw")
            if self.is_smooth and not more.get("moment") and "lumpy" not in formulas.keywords:
                more["log_moment"] = Call("moments_by_quadrature", formulas.arguments[:1])
        more["frozen"] = Member(form, "frozen") if form and is_by_form else self.frozen_parent(more.get("moment"))
        given = {name: value for name, value in more.items() if value}
        return replace(formulas, name="parent", keywords={**formulas.keywords, **given})

    def frozen_parent(self, moment: object) -> Deferred:
        if self.hazards:
            return Deferred("frozen", Call("from_log_hazards", (*self.hazards, moment)))
        kind = "_Steps" if self.unrounded.discrete else "_FrozenLaw"
        return Deferred("frozen", self.frozen.law(self.unrounded, "parent"), kind, IN_LOG_NUMBERS if self.logs else "")

    # What the module is told of it.

    def known(self) -> Known:
        d = self.descendant
        if not (self.logs and d.keeps_formulas):
            return Known()
        is_closed, is_plain = bool(d.computing_forms), not (d.moves_mass or d.parent.discrete)
        has_positive_pdf, found = self.logs.has_positive_pdf(), Survey()
        if has_positive_pdf and self.is_smooth and not (self.unrounded.increasing or d.factor_is_typed):
            found = Survey({}) if self.hazards and not is_plain else survey(self.formulas, self.parameters, is_plain)
        freezes_slowly = d.by == "power" and self.is_smooth and not (is_closed or self.logs.is_lumpy())
        return Known(MOST_POINTS_IF_CLOSED if is_closed else MOST_POINTS, freezes_slowly, has_positive_pdf, *found)

    def subject(self) -> str | None:
        """Whose formulas a search may use."""
        d = self.descendant
        if not d.keeps_formulas:
            return "unrounded parent" if self.is_smooth else None
        if self.is_smooth and not d.parent.discrete:
            return "smooth parent"
        return {"none": "law", "power": "parent with ends"}.get(d.by) if self.logs else None
