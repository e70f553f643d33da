"""Is the parent a distribution, and are u and v what the construction needs? If not, say what is wrong and where."""

import itertools
from collections.abc import Iterator
from contextlib import suppress
from typing import NoReturn

import sympy as sp
from flint import arb
from mpmath import mp

from codegen import functions as fn
from codegen.functions import Expr
from codegen.limits import End, infinite
from codegen.precise import Precise, times_across
from codegen.printer import X
from codegen.rules import spelled
from codegen.stable import stable
from derive.laws.axis import Axis
from derive.laws.descendant import Descendant
from derive.laws.parent import Parent
from derive.notation.formula import t
from derive.notation.parameters import Values, described, exact
from derive.reference.discrete import DiscreteParentLaw
from derive.reference.law import SPARE_DIGITS
from derive.reference.parent import ParentLaw
from derive.reference.steps import PmfLaw
from numeric.errors import InputError
from numeric.reference.balls import (
    ZERO,
    InfiniteError,
    Mp,
    NoLawError,
    UndefinedError,
    UnsettledError,
    as_ball,
    as_mpf,
    shown,
)

Ends = tuple[Mp, Mp]

# From the middle outward, so that the first fault found is at an ordinary time.
PLACES = sorted(
    (y for k in range(36) for y in (0.11 + k * (0.2 + k * k / 2000), -0.09 - k * (0.2 + k * k / 2000))), key=abs
)
STEPS, SPENT = 1200, 1e-130  # a discrete law is looked over for so long, or until its probabilities have fallen so far
TITLES = {"survival": "survival function", "cumhazard": "cumulative hazard"}

_NO_TOTAL = (
    "{} cannot be verified: its total probability is infinite, or its terms cannot be added up accurately (with {}).\n"
    "If it is S(t - 1) - S(t), give S as a survival in a TOML file, and derive the combination discretized(NAME)."
)


def refuse(parent: Parent, values: Values, problem: str, hint: str = "") -> NoReturn:
    own = {symbol: value for symbol, value in values.items() if symbol.name in {one.name for one in parent.parameters}}
    remedy = '\nIf it is one only for some values, give their ranges, as in --range "p=(0,1)".' if own else ""
    if not (parent.discrete or parent.parts) and (parent.low, parent.high) == (0, sp.oo):
        remedy += '\nIf it holds only for some times, give them, as in --support "a, inf".'
    raise InputError(f"{parent.name} is not a distribution: {problem} (with {described(own)}).{hint}{remedy}")


def _scan(e: Expr, values: Values, ends: Ends, unit: Expr) -> Iterator[tuple[str, Mp]]:
    function = Precise(e, t, values)
    for time in times_across(*ends, PLACES, Precise(unit, None, values)()):
        with suppress(UnsettledError):
            yield mp.nstr(time, 6), function(time)


def _check_waves(e: Expr, values: Values, *ends: Expr) -> None:
    # The ends stay as they were typed: rounded, one such as 2 pi would not cancel against the formula.
    low, high = (end.xreplace(exact(values)) if end.has(fn.switch, sp.Min, sp.Max) else end for end in ends)
    axis = Axis(low, high, sp.S.Zero if infinite(low) and infinite(high) else None)
    for wave in e.atoms(sp.sin, sp.cos):
        for at in (sp.S.Zero, sp.oo):
            if infinite(End(X, at, exact(values)).limit(axis.in_x(wave.args[0]))):
                raise InputError(
                    f"{wave.func.__name__} here oscillates without end, and no tail can be followed through that. "
                    "Its argument must stay bounded over the support."
                )


def check_signs(parent: Parent, values: Values) -> None:
    """Look over the typed formula, before any time is spent on integrating it."""
    for part in parent.ingredients:
        check_signs(part, values)
    if parent.parts:
        return
    title = TITLES.get(parent.form, parent.form)
    ends = Precise(parent.low, None, values)(), Precise(parent.high, None, values)()
    _check_waves(parent.formula, values, parent.low, parent.high)
    if parent.form not in ("pdf", "hazard"):
        slope = parent.hazard if parent.form == "cumhazard" else parent.pdf
        for time, value in _scan(slope, values, ends, parent.unit):
            if value < 0:
                refuse(parent, values, f"the {title} {'rises' if parent.form == 'survival' else 'falls'} at t = {time}")
    for time, value in _scan(parent.formula, values, ends, parent.unit):
        if mp.isnan(value) and 1e-3 < abs(float(time)) / float(Precise(parent.unit, None, values)()) < 50:
            refuse(parent, values, f"the {title} is not a real number at t = {time}; does it need a --support?")
        if value < 0 or (value > 1 + mp.mpf(2) ** -50 and parent.form in ("survival", "cdf")):
            refuse(parent, values, f"the {title} is {'negative' if value < 0 else 'above 1'} at t = {time}")
    if parent.form == "hazard" and parent.low == 0 and not parent.formula.has(sp.log):
        sample = exact(values)
        order = End(t, sp.S.Zero, sample).order(stable(t * parent.formula, t, sample))  # its sums must not cancel
        if order is not None and order.xreplace(exact(values)) <= 0:
            refuse(parent, values, "the hazard's integral from t = 0 is infinite")


def check_total(law: ParentLaw, values: Values) -> None:
    parent, tolerance = law.parent, 10.0 ** (SPARE_DIGITS - law.digits)
    try:
        gap = abs(law.mass - law.total)
    except InfiniteError:
        refuse(parent, values, "its total probability is infinite")
    if gap > tolerance:
        refuse(parent, values, f"its total probability is {_shown_total(law.mass, law.digits)}, not 1")
    if not gap < tolerance:
        raise UnsettledError
    if parent.form in ("survival", "cdf", "cumhazard"):
        time = law.landmarks[len(law.landmarks) // 2]
        with suppress(UnsettledError):
            offset = as_ball(Precise(parent.survival, t, values)(as_mpf(time))) - law.survival(time)
            if abs(offset) > tolerance:
                refuse(parent, values, f"its survival function starts at {shown(1 + offset)}, not 1")


def check_steps(law: DiscreteParentLaw, values: Values) -> None:
    """Of a law that was typed by its pmf or its hazard."""
    parent, seen = law.parent, ZERO
    for step in range(parent.first, STEPS):
        try:
            probability = law.pdf(arb(step))
        except (NoLawError, UnsettledError) as fault:
            if isinstance(fault, UnsettledError) and not isinstance(fault.__cause__, UndefinedError):
                break
            title = "pmf" if parent.form == "pmf" else "hazard"
            refuse(parent, values, f"its {title} is negative, or not a real number, at t = {step}")
        seen += probability
        if seen > 0.5 and probability < SPENT:
            break
    if isinstance(law, PmfLaw):
        _check_sum(law, values)


def _check_sum(law: PmfLaw, values: Values) -> None:
    parent, tolerance = law.parent, 10.0 ** (SPARE_DIGITS - law.digits)
    try:
        total = law.mass
    except (InfiniteError, UnsettledError):
        total = arb.nan()
    if abs(total - 1) > tolerance:
        hint = ' If a life may be 0, add --support "0, inf".' if total < 1 and parent.first == 1 else ""
        problem = f"from t = {parent.first} on, its total probability is {_shown_total(total, law.digits)}, not 1"
        refuse(parent, values, problem, hint)
    if not abs(total - 1) < tolerance:
        raise InputError(_NO_TOTAL.format(parent.name, described(values)))


def _shown_total(total: arb, digits: int) -> str:
    return shown(total, 6 if abs(total - 1) > 1e-4 else digits - 2)


def check_factor(d: Descendant, values: Values, last: arb) -> None:
    """u must rise from 0 at t = 0; v must fall to 0 at infinity. `last` is the end of the parent's support."""

    def fail(problem: str) -> NoReturn:
        need = "u must rise from 0 at t = 0" if d.leftward else "v must stay positive and fall to 0 as t grows"
        raise InputError(f"{need}, but {problem} (with {described(values)}).")

    ends = mp.zero, as_mpf(last) if d.leftward else mp.inf
    _check_waves(d.factor, values, sp.S.Zero, d.parent.high if d.leftward else sp.oo)
    heights, slopes = (_scan(e, values, ends, d.parent.unit) for e in (d.factor, d.factor.diff(t)))
    for time, slope in slopes:
        if slope * (1 if d.leftward else -1) < 0:
            fail(f"it {'falls' if d.leftward else 'rises'} at t = {time}")
    for time, height in itertools.islice(heights, 40):
        if not height >= 0:
            fail(f"it is {'negative' if height < 0 else 'not a real number'} at t = {time}")
    end = sp.S.Zero if d.leftward else sp.oo
    limit = End(t, end, exact(values)).limit(spelled(d.factor))
    try:
        far, near = (Precise(d.factor, t, values)(mp.mpf(10) ** (-k if d.leftward else k)) for k in (600, 300))
    except UnsettledError:
        far, near = 0, 1
    if (limit is not None and limit != 0) or (limit is None and far > 0.99 * near):
        fail(f"it tends to {limit if limit is not None else mp.nstr(far, 6)} there")
