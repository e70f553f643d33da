"""The sets of parameter values at which a descendant is checked, each with its reference."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import sympy as sp
from flint import arb, ctx

from codegen.functions import Expr
from codegen.precise import Precise, at_or_beside
from derive.laws.descendant import Descendant
from derive.laws.parent import Parent
from derive.notation.formula import t
from derive.notation.parameters import Values, described
from derive.reference.discrete import DiscreteParentLaw
from derive.reference.laws import descendant_law, parent_law
from derive.reference.parent import ParentLaw
from derive.reference.steps import CombinedLaw, RoundedLaw
from derive.verification import validity
from derive.verification.tables import Reference, discrete_table_of, table_of
from derive.verification.times import landmarks_of, steps_of, times_of
from numeric.reference.balls import INFINITY, ZERO, InfiniteError, Mp, NoLawError, UnsettledError, as_mpf
from numeric.reference.integrals import working_bits

REFERENCE_DIGITS = 28  # that an integral is good to, unless fewer are asked for
ORDERS = (1.0, 2.0, 0.5)
FEW_TIMES = 7  # no more than these are not thinned out

_NO_INTEGRAL = "{} cannot be verified: its pdf cannot be integrated accurately (with {}). Try typing its cdf."
_NO_MASS = "{} cannot be verified: no time was found at which its pdf can be computed and is above 0 (with {})."


@dataclass(frozen=True)
class Case:
    """One set of parameter values, and the reference there."""

    values: Values
    breaks: list[Mp]
    reference: Reference
    places: Sequence[float] = ()  # where the parent may do something narrow

    def where(self, time: float | None = None) -> str:
        return described(self.values if time is None else {t: time, **self.values})

    def function(self, e: Expr, variable: Expr | None = t) -> Callable[..., Mp]:
        return at_or_beside(e, variable, self.values)


def case_at(
    d: Descendant,
    values: Values,
    orders: Sequence[float] = ORDERS,
    *,
    digits: int = REFERENCE_DIGITS,
    times: Sequence[float] = (),
    is_sparse: bool = False,
) -> Case | None:
    """The reference at one set of values, or None if they leave no support.

    Its points run from tail to tail, unless `times` are given. If it `is_sparse`, it has every other one.
    """
    own = d.parent.at(values)
    if not _has_support(own, values):
        return None
    try:
        with ctx.workprec(working_bits(digits)):
            parent = parent_law(own, {symbol: arb(x) for symbol, x in values.items()}, digits, by_definition=True)
            if isinstance(parent, ParentLaw):
                case = _continuous_case(d, values, parent, orders, times, is_sparse)
            else:
                case = _discrete_case(d, values, parent, orders, times, is_sparse)
    except NoLawError as fault:
        validity.refuse(own, values, str(fault) or "it has no total of 1")
    except (UnsettledError, InfiniteError):
        raise UnsettledError(_NO_INTEGRAL.format(own.name, described(values))) from None
    return case if case.reference.points else None


def _has_support(parent: Parent, values: Values) -> bool:
    return bool(Precise(parent.low, None, values)() < Precise(parent.high, None, values)())


def _continuous_case(
    d: Descendant, values: Values, parent: ParentLaw, orders: Sequence[float], times: Sequence[float], is_sparse: bool
) -> Case:
    validity.check_signs(parent.parent, values)
    if d.factor_is_typed:
        validity.check_factor(d, values, parent.breaks[-1])
    law = descendant_law(d, parent)
    landmarks = list(map(arb, times)) or landmarks_of(parent)
    if times:
        times = [time for time in times if law.breaks[0] < time < law.breaks[-1] and time not in law.breaks]
    else:
        times = _thinned(times_of(d, law, parent, landmarks), is_sparse)
    parent.take_landmarks([*landmarks, *map(arb, times)])
    validity.check_total(parent, values)
    reference = table_of(d, law, parent, parent.mass, times, orders)
    return Case(values, list(map(as_mpf, law.breaks)), reference, parent.places)


def _discrete_case(
    d: Descendant,
    values: Values,
    parent: DiscreteParentLaw,
    orders: Sequence[float],
    times: Sequence[float],
    is_sparse: bool,
) -> Case:
    _check_parts(parent, values)
    times = times or _thinned(steps_of(parent), is_sparse)
    reference = discrete_table_of(descendant_law(d, parent), parent, times, orders)
    return Case(values, [as_mpf(ZERO), as_mpf(INFINITY)], reference, parent.places)


def _thinned(times: list[float], is_sparse: bool) -> list[float]:
    return times[1::2] if is_sparse and len(times) > FEW_TIMES else times


def _check_parts(law: DiscreteParentLaw, values: Values) -> None:
    """Each has to be a distribution."""
    if isinstance(law, CombinedLaw):
        for part in law.parts:
            _check_parts(part, values)
    elif isinstance(law, RoundedLaw):
        validity.check_signs(law.unrounded.parent, values)
        law.unrounded.take_landmarks(landmarks_of(law.unrounded))
        validity.check_total(law.unrounded, values)
    else:
        validity.check_steps(law, values)


def cases_of(d: Descendant, progress: Callable[[int, int], None] = lambda done, total: None) -> list[Case]:
    slow = d.parent.pdf.has(sp.Integral) or bool(d.parent.parts) or d.factor.has(sp.Integral)
    sets = list({tuple(values.items()): values for values in d.samples(3 if slow else 5)}.values())
    cases: list[Case] = []
    for done, values in enumerate(sets):
        progress(done, len(sets) + 1)
        cases += filter(None, [case_at(d, values)])
    if not cases:
        if _has_support(d.parent, sets[0]):
            raise UnsettledError(_NO_MASS.format(d.parent.name, described(sets[0])))
        validity.refuse(d.parent, sets[0], "its support is empty")
    return cases
