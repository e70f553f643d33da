"""The sets of parameter values at which a descendant is checked, each with its reference."""

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import sympy as sp
from mpmath import mp

from codegen.functions import Expr
from codegen.precise import Precise, at_or_beside
from codegen.printer import X
from derive.laws.axis import axis_of
from derive.laws.constructions.unchanged import Unchanged
from derive.laws.descendant import Descendant
from derive.laws.parent import Parent
from derive.laws.telescoping import leading_term
from derive.notation.formula import t
from derive.notation.parameters import Values, described
from derive.reference.places import about_bumps, mass_outside, narrow_among, places_of
from derive.verification import validity
from numeric.errors import InputError
from numeric.reference.descendant import ORDERS, Reference, reference
from numeric.reference.discrete import SPENT, SURVIVAL_BITS, TERMS, discrete_reference, total_of
from numeric.reference.landmarks import choose_times, landmark_times
from numeric.reference.quadrature import BITS, DIGITS, EndlessError, ImpreciseError, Mp, Piece
from numeric.reference.stretches import Hints

END_BITS = 3000  # of an end of the support, so that a time can be taken very near it
NEAR_EXACT_END, NEAR_ROUNDED_END = 1e-9, 3e-3  # relative distances
LEAST_SIZE = -(2**36)  # in bits: of a density under this, only the size is known, and it adds to no integral
SPENT_DIFFERENCE = 1e-200  # a pmf that is a difference, and has fallen to this, is taken to be over
OFF_ROUND = 1.0625  # a hint is this many units of time, since a formula may be 0/0 at the unit itself
LAST_STEP = 1e15  # beyond it, floats skip whole numbers
FURTHEST_CANCELLED = 1e300  # beyond it, the bits may be spent on telling t from t + 1, in a tail that still counts

_NO_INTEGRAL = "{} cannot be verified: its pdf cannot be integrated accurately (with {}). Try typing its cdf."
_NO_MASS = "{} cannot be verified: no time was found at which its pdf can be computed and is above 0 (with {})."
_NO_TOTAL = (
    "{} cannot be verified: its total probability is infinite, or its terms cannot be added up accurately (with {}).\n"
    "If it is S(t - 1) - S(t), give S as a survival in a TOML file, and derive the combination discretized(NAME)."
)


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


def breaks_at(parent: Parent, values: Values) -> list[Mp]:
    low, high, *inner = (Precise(end, None, values)(bits=END_BITS) for end in (parent.low, parent.high, *parent.breaks))
    return sorted({low, high, *(end for end in inner if low < end < high)}) if low < high else []


def _hints(parent: Parent, values: Values) -> list[float]:
    """Times near which there is mass: the unit of time or the centre of the whole line, and the peak of each part."""
    if not parent.parts:
        is_line = (parent.low, parent.high) == (-sp.oo, sp.oo)
        ordinary = axis_of(parent).time.xreplace({X: OFF_ROUND}) if is_line else OFF_ROUND * parent.unit
        return [float(Precise(ordinary, None, values)())] if is_line or parent.unit != 1 else []
    shift = values[parent.parameters[-1].symbol] if parent.form == "shifted" else 0
    return [shift + time for part in parent.parts for time in _hints(part, values) + _peak(part, values)]


def _peak(part: Parent, values: Values) -> list[float]:
    if part.parts or not (breaks := breaks_at(part, values)):
        return []
    return landmark_times(Precise(part.pdf, t, values), Piece(breaks[0], breaks[-1]))[2:-2:2]


def _places(parent: Parent, values: Values) -> list[float]:
    try:
        return places_of(parent, values)
    except ArithmeticError:  # so does the module, at these values
        return []


def _closest(d: Descendant) -> float:
    """How near a break a time may be. An end that the code has to round, or divide by a scale, blurs those near it."""

    def is_float(end: Expr) -> bool:
        return bool(end.is_Symbol or end.is_infinite or (end.is_Rational and 1024 % end.q == 0))

    exact = d.unit == 1 and not d.parent.parts and all(map(is_float, d.parent.breaks))
    return NEAR_EXACT_END if exact else NEAR_ROUNDED_END


def case_at(
    d: Descendant,
    values: Values,
    orders: Sequence[float] = ORDERS,
    *,
    digits: int = DIGITS,
    times: Sequence[float] | None = None,
) -> Case | None:
    """The reference at one set of values, or None if they leave no support.

    Its points run from tail to tail, unless `times` are given for a continuous law. Fewer `digits` are quicker.
    """
    parent = d.parent.at(values)
    if parent.discrete:
        return _discrete_case(d, values, orders, digits)
    if not (own := breaks_at(parent, values)):
        return None
    places = _places(parent, values)
    validity.check_signs(parent, values, own)
    if d.factor_is_typed:
        validity.check_factor(d, values, own)
    ends = {*own, *(Precise(end, None, values)(bits=END_BITS) for end in d.support)}
    breaks = sorted(ends | {mp.zero} if own[0] < 0 < own[-1] else ends)
    pdf = Precise(parent.pdf, t, values)

    lost: list[Mp] = []  # the times at which the pdf could not be had, and was taken for 0

    def density(time: Mp) -> Mp:
        try:
            value = pdf(time) if own[0] < time < own[-1] else mp.zero
        except ImpreciseError:
            lost.append(time)
            raise
        if value < mp.zero:
            validity.refuse(parent, values, f"its pdf is negative at t = {mp.nstr(time, 6)}")
        return mp.zero if value and mp.mag(value * (1 + abs(time))) < LEAST_SIZE else value

    def has_mass(time: float) -> bool:
        try:
            return bool(density(mp.mpf(time)) > 0)
        except ImpreciseError:  # as it is at a zero
            return False

    mass = Precise(parent.total, None, values)()
    try:
        for place in places:  # in order, since an integral within the pdf builds on its earlier values
            has_mass(place)
        if times:
            times = sorted(time for time in set(times) if breaks[0] < time < breaks[-1] and time not in breaks)
        else:
            landmarks = choose_times(density, breaks, _hints(parent, values), _closest(d), narrow_among(places))
            landmarks = [time for time in landmarks if has_mass(time) or not own[0] < time < own[-1]]
            times = landmarks if times is None else landmarks[1::2]  # the moments need stops near the mass too
        hints = Hints(places, functools.partial(mass_outside, parent, values))
        found = reference(density, breaks, times, d.reference_factor(values), mass, orders, digits, hints)
    except EndlessError:
        validity.refuse(parent, values, "its total probability is infinite, or its tail is too heavy to add up")
    except ImpreciseError:
        raise ImpreciseError(_NO_INTEGRAL.format(parent.name, described(values))) from None
    if lost and validity.MOST_LOST > mass - found.total > 10.0 ** (validity.SPARE_DIGITS - digits):
        raise ImpreciseError(_NO_INTEGRAL.format(parent.name, described(values)))
    validity.check_total(parent, values, found, digits)
    return Case(values, breaks, found, places) if found.points else None


def _survival(parent: Parent, values: Values, digits: int) -> Callable[[Mp], Mp]:
    """A discrete parent's survival function. Unless it is a continuous law's, ask for 1, 2, ... in turn."""
    if parent.form == "discretized":
        case_at(Unchanged.of(parent.name, parent.parts[0]), values, (), digits=digits)  # it has to be a distribution
        formula = Precise(parent.survival, t, values)
        return lambda x: _unless_cancelled(formula, x, SURVIVAL_BITS + 64 * (mp.mag(x) // 64))
    if parent.form == "pmf":
        return _summed_survival(parent, _checked_pmf(parent, values, digits))
    parts, step = [_survival(part, values, digits) for part in parent.parts], Precise(parent.formula, t, values)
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


def _unless_cancelled(formula: Precise, step: Mp, bits: int) -> Mp:
    """Far out, a difference such as 1 - F(t) may leave nothing of thousands of bits. It then adds nothing to a sum."""
    try:
        return formula(step, bits)
    except ImpreciseError:
        if not TERMS < step < FURTHEST_CANCELLED:
            raise
        return mp.zero


def _checked_pmf(parent: Parent, values: Values, digits: int) -> Callable[[Mp], Mp]:
    formula, beside_one = (Precise(e, t, values) for e in (parent.formula, 1 + parent.formula))
    last = Precise(parent.high, None, values)()
    is_difference = leading_term(parent.formula) is not None

    @functools.cache
    def pmf(k: Mp) -> Mp:
        nonlocal last
        if not parent.first <= k <= last:
            return mp.zero
        bits = SURVIVAL_BITS if k <= TERMS else BITS
        try:
            value = _unless_cancelled(formula, k, bits) if is_difference else formula(k, bits)
        except ImpreciseError:  # a light tail may fall past every precision in one step
            if not (is_difference and k <= TERMS and abs(beside_one(k, SURVIVAL_BITS) - 1) < SPENT):
                raise
            value = mp.zero
        if not value >= 0:
            validity.refuse(parent, values, f"its pmf is negative, or not a real number, at t = {mp.nstr(k, 6)}")
        if is_difference and k <= TERMS and value < SPENT_DIFFERENCE < pmf(k - 1):
            last = k  # the next terms would cancel by thousands of bits
        return value

    try:
        total = total_of(pmf, digits, about_bumps(_places(parent, values)))
    except ImpreciseError:
        raise InputError(_NO_TOTAL.format(parent.name, described(values))) from None
    validity.check_sum(parent, values, total, digits)
    return pmf


def _summed_survival(parent: Parent, pmf: Callable[[Mp], Mp]) -> Callable[[Mp], Mp]:
    alive = [mp.one]  # before 0, 1, 2, ...

    def survival(k: Mp) -> Mp:
        with mp.workprec(SURVIVAL_BITS):
            while len(alive) < k + 2:
                alive.append(alive[-1] - pmf(mp.mpf(len(alive) - 1)))
        return max(mp.zero, alive[int(k) + 1]) if int(k) < parent.high else mp.zero

    return survival


def _discrete_case(d: Descendant, values: Values, orders: Sequence[float], digits: int) -> Case | None:
    far = None
    if d.parent.form == "discretized":
        inner = d.parent.parts[0]
        if not (breaks := breaks_at(inner, values)):
            return None
        times = choose_times(Precise(inner.pdf, t, values), breaks, _hints(inner, values), NEAR_ROUNDED_END)
        far = [math.ceil(time) for time in times[::-2] if time < LAST_STEP and breaks[-1] == mp.inf]
    power = d.reference_power(values)
    orders = orders if d.parent.total == 1 else ()
    places = about_bumps(_places(d.parent, values))
    if d.parent.form == "pmf":
        pmf = _checked_pmf(d.parent, values, digits)
        found = discrete_reference(_summed_survival(d.parent, pmf), power, [], orders, digits, pmf, places)
    else:
        survival = _survival(d.parent, values, digits)
        far = far and [step for step in far if step <= TERMS or survival(mp.mpf(2 * step))]  # or its sum is cut short
        found = discrete_reference(survival, power, far, orders, digits, places=places)
    return Case(values, [mp.zero, mp.inf], found) if found.points else None


def cases_of(d: Descendant, progress: Callable[[int, int], None] = lambda done, total: None) -> list[Case]:
    slow = d.parent.pdf.has(sp.Integral) or bool(d.parent.parts) or d.factor.has(sp.Integral)
    sets = list({tuple(values.items()): values for values in d.samples(3 if slow else 5)}.values())
    cases: list[Case] = []
    for done, values in enumerate(sets):
        progress(done, len(sets) + 1)
        cases += filter(None, [case_at(d, values)])
    if not cases:
        if not d.parent.discrete and breaks_at(d.parent, sets[0]):
            raise ImpreciseError(_NO_MASS.format(d.parent.name, described(sets[0])))
        validity.refuse(d.parent, sets[0], "its support is empty")
    return cases
