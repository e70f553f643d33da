"""The sets of parameter values at which a descendant is checked, each with its reference."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import sympy as sp
from mpmath import mp

from codegen.functions import Expr
from codegen.precise import Precise, at_or_beside
from derive.laws.constructions.unchanged import Unchanged
from derive.laws.descendant import Descendant
from derive.laws.parent import Parent
from derive.notation.formula import t
from derive.notation.parameters import Values, described
from derive.verification import validity
from numeric.reference.descendant import ORDERS, Reference, choose_times, reference
from numeric.reference.discrete import SURVIVAL_BITS, discrete_reference
from numeric.reference.landmarks import landmarks
from numeric.reference.quadrature import BITS, ImpreciseError, Mp, Piece


@dataclass(frozen=True)
class Case:
    """One set of parameter values, and the reference there."""

    values: Values
    breaks: list[Mp]
    reference: Reference

    def where(self, time: float | None = None) -> str:
        return described(self.values if time is None else {t: time, **self.values})

    def function(self, e: Expr, variable: Expr | None = t) -> Callable[..., Mp]:
        return at_or_beside(e, variable, self.values)


def breaks_at(parent: Parent, values: Values) -> list[Mp]:
    low, high, *inner = (Precise(end, None, values)(bits=3000) for end in (parent.low, parent.high, *parent.breaks))
    return sorted({low, high, *(end for end in inner if low < end < high)}) if low < high else []


def _hints(parent: Parent, values: Values) -> list[float]:
    """Times near which there is mass: the unit of time, and the peak of each part."""
    shift = values[parent.parameters[-1].symbol] if parent.form == "shifted" else 0
    if parts := parent.parts:
        return [shift + time for part in parts for time in _hints(part, values) + _peak(part, values)]
    return [1.0625 * float(Precise(parent.unit, None, values)())] if parent.unit != 1 else []


def _peak(part: Parent, values: Values) -> list[float]:
    if part.parts or not (breaks := breaks_at(part, values)):
        return []
    with mp.workprec(BITS):
        piece = Piece(breaks[0], breaks[-1])
        return [
            float(mp.nstr(piece.time(mp.mpf(y))[0], 6)) for y in landmarks(Precise(part.pdf, t, values), piece)[2:-2:2]
        ]


def case_at(d: Descendant, values: Values, orders: Sequence[float] = ORDERS) -> Case | None:
    """The reference at one set of values, or None if they leave no support."""
    parent = d.parent
    if parent.discrete:
        return _discrete_case(d, values, orders)
    if not (own := breaks_at(parent, values)):
        return None
    validity.check_signs(parent, values, own)
    if d.factor_is_typed:
        validity.check_factor(d, values, own)
    breaks = sorted(
        {
            *own,
            *(Precise(end, None, values)(bits=3000) for end in d.support),
            *([mp.zero] if own[0] < 0 < own[-1] else []),
        }
    )
    pdf = Precise(parent.pdf, t, values)

    def density(time: Mp) -> Mp:
        value = pdf(time) if own[0] < time < own[-1] else mp.zero
        if value < 0:
            validity.refuse(parent, values, f"its pdf is negative at t = {mp.nstr(time, 6)}")
        return value

    factor = d.reference_factor(values)
    # An end that the code has to round, or to divide by a scale, blurs the times very near it.
    floats = (end.is_Symbol or end.is_infinite or (end.is_Rational and 1024 % end.q == 0) for end in parent.breaks)
    exact_ends = d.unit == 1 and all(floats) and not parent.parts
    try:
        times = choose_times(density, breaks, _hints(parent, values), 1e-9 if exact_ends else 3e-3)
        found = reference(density, breaks, times, factor, Precise(parent.total, None, values)(), orders)
    except ImpreciseError:
        validity.refuse(parent, values, "its total probability is infinite, or its tail is too heavy to add up")
    validity.check_total(parent, values, found)
    return Case(values, breaks, found) if found.points else None


def _survival(parent: Parent, values: Values) -> Callable[[Mp], Mp]:
    """A discrete parent's survival function. Unless it is a continuous law's, ask for 1, 2, ... in turn."""
    if parent.form == "discretized":
        case_at(Unchanged.of(parent.name, parent.parts[0]), values, ())  # it has to be a distribution
        formula = Precise(parent.survival, t, values)
        return lambda x: formula(x, SURVIVAL_BITS + 64 * (mp.mag(x) // 64))
    parts, step = [_survival(part, values) for part in parent.parts], Precise(parent.formula, t, values)
    weights = [Precise(e, None, values)(bits=SURVIVAL_BITS) for e in getattr(parent, "weights", ())]
    alive = mp.one

    def survival(k: Mp) -> Mp:
        nonlocal alive
        with mp.workprec(SURVIVAL_BITS):
            if parts:
                own = [part(k) for part in parts]
                return mp.fdot(weights, own) if parent.form == "mixture" else mp.fprod(own)
            if alive and not (value := step(k, SURVIVAL_BITS)) >= 0:
                validity.refuse(parent, values, f"its hazard is negative, or not a real number, at t = {int(k)}")
            alive = alive and alive * (max(0, 1 - value) if parent.form == "discrete-hazard" else mp.exp(-value))
            return alive

    return survival


def _discrete_case(d: Descendant, values: Values, orders: Sequence[float]) -> Case | None:
    far = None
    if d.parent.form == "discretized":
        inner = d.parent.parts[0]
        if not (breaks := breaks_at(inner, values)):
            return None
        times = choose_times(Precise(inner.pdf, t, values), breaks, _hints(inner, values), 3e-3)
        far = [math.ceil(time) for time in times[::-2] if time < 1e15 and breaks[-1] == mp.inf]
    power = d.reference_power(values)
    found = discrete_reference(_survival(d.parent, values), power, far, orders if d.parent.total == 1 else ())
    return Case(values, [mp.zero, mp.inf], found) if found.points else None


def cases_of(d: Descendant, progress: Callable[[int, int], None] = lambda done, total: None) -> list[Case]:
    slow = d.parent.pdf.has(sp.Integral) or bool(d.parent.parts) or d.factor.has(sp.Integral)
    sets = list({tuple(values.items()): values for values in d.samples(3 if slow else 5)}.values())
    cases: list[Case] = []
    for done, values in enumerate(sets):
        progress(done, len(sets) + 1)
        cases += filter(None, [case_at(d, values)])
    if not cases:
        validity.refuse(d.parent, sets[0], "its support is empty")
    return cases
