"""Is the parent a distribution, and are u and v what the construction needs? If not, say what is wrong and where."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NoReturn

import sympy as sp
from mpmath import mp

from codegen.functions import Expr
from codegen.limits import End, infinite
from codegen.precise import Precise
from codegen.printer import X
from codegen.rules import spelled
from derive.laws.axis import Axis
from derive.laws.descendant import Descendant
from derive.laws.parent import Parent
from derive.notation.formula import t
from derive.notation.parameters import Values, described, exact
from numeric.errors import InputError
from numeric.reference.descendant import Reference
from numeric.reference.quadrature import BITS, ImpreciseError, Mp, Piece

# From the middle outward, so that the first fault found is at an ordinary time.
PLACES = sorted(
    (y for k in range(36) for y in (0.11 + k * (0.2 + k * k / 2000), -0.09 - k * (0.2 + k * k / 2000))), key=abs
)
SPARE_DIGITS = 4  # of the reference's, that a total may be off by
MOST_LOST = 0.01  # of the total, that may lie so far out that the pdf cannot be had there
TITLES = {"survival": "survival function", "cumhazard": "cumulative hazard"}


def refuse(parent: Parent, values: Values, problem: str, hint: str = "") -> NoReturn:
    own = {symbol: value for symbol, value in values.items() if symbol.name in {one.name for one in parent.parameters}}
    remedy = '\nIf it is one only for some values, give their ranges, as in --range "p=(0,1)".' if own else ""
    if not (parent.discrete or parent.parts) and (parent.low, parent.high) == (0, sp.oo):
        remedy += '\nIf it holds only for some times, give them, as in --support "a, inf".'
    raise InputError(f"{parent.name} is not a distribution: {problem} (with {described(own)}).{hint}{remedy}")


def _scan(e: Expr, values: Values, piece: Piece, unit: Expr) -> Iterator[tuple[str, Mp]]:
    function = Precise(e, t, values)
    with mp.workprec(BITS):
        shift = mp.log(Precise(unit, None, values)()) if mp.isinf(piece.right) and mp.isfinite(piece.left) else 0
        for y in PLACES:
            time = piece.time(y + shift)[0]
            try:
                yield mp.nstr(time, 6), function(time)
            except ImpreciseError:
                continue


def _check_waves(e: Expr, values: Values, piece: Piece) -> None:
    axis = Axis.between(float(piece.left), float(piece.right))
    for wave in e.atoms(sp.sin, sp.cos):
        for at in (sp.S.Zero, sp.oo):
            if infinite(End(X, at, exact(values)).limit(axis.in_x(wave.args[0]))):
                raise InputError(
                    f"{wave.func.__name__} here oscillates without end, and no tail can be followed through that. "
                    "Its argument must stay bounded over the support."
                )


def check_signs(parent: Parent, values: Values, breaks: Sequence[Mp]) -> None:
    """Look over the typed formula, before any time is spent on integrating it."""
    for part in parent.ingredients:
        check_signs(part, values, [Precise(end, None, values)() for end in (part.low, part.high)])
    if parent.parts:
        return
    title, piece = TITLES.get(parent.form, parent.form), Piece(breaks[0], breaks[-1])
    _check_waves(parent.formula, values, piece)
    if parent.form not in ("pdf", "hazard"):
        slope = parent.hazard if parent.form == "cumhazard" else parent.pdf
        for time, value in _scan(slope, values, piece, parent.unit):
            if value < 0:
                refuse(parent, values, f"the {title} {'rises' if parent.form == 'survival' else 'falls'} at t = {time}")
    for time, value in _scan(parent.formula, values, piece, parent.unit):
        if mp.isnan(value) and 1e-3 < abs(float(time)) / float(Precise(parent.unit, None, values)()) < 50:
            refuse(parent, values, f"the {title} is not a real number at t = {time}; does it need a --support?")
        if value < 0 or (value > 1 + mp.mpf(2) ** -50 and parent.form in ("survival", "cdf")):
            refuse(parent, values, f"the {title} is {'negative' if value < 0 else 'above 1'} at t = {time}")
    if parent.form == "hazard" and parent.low == 0 and not parent.formula.has(sp.log):
        order = End(t, sp.S.Zero, exact(values)).order(t * parent.formula)
        if order is not None and order.xreplace(exact(values)) <= 0:
            refuse(parent, values, "the hazard's integral from t = 0 is infinite")


def check_total(parent: Parent, values: Values, found: Reference, digits: int) -> None:
    tolerance = 10.0 ** (SPARE_DIGITS - digits)
    if abs(found.total - Precise(parent.total, None, values)()) > tolerance:
        shown = 6 if abs(found.total - 1) > 1e-4 else digits - 2
        refuse(parent, values, f"its total probability is {mp.nstr(found.total, shown)}, not 1")
    if parent.form in ("survival", "cdf", "cumhazard") and found.points:
        time, point = min(found.points.items(), key=lambda item: abs(item[1]["parent_sf"] - 0.5))
        offset = Precise(parent.everywhere("survival"), t, values)(time) - point["parent_sf"]
        if abs(offset) > tolerance:
            refuse(parent, values, f"its survival function starts at {mp.nstr(1 + offset, 8)}, not 1")


def check_sum(parent: Parent, values: Values, total: Mp, digits: int) -> None:
    if not abs(total - 1) < 10.0 ** (SPARE_DIGITS - digits):
        hint = ' If a life may be 0, add --support "0, inf".' if total < 1 and parent.first == 1 else ""
        shown = mp.nstr(total, 6 if abs(total - 1) > 1e-4 else digits - 2)
        refuse(parent, values, f"from t = {parent.first} on, its total probability is {shown}, not 1", hint)


def check_factor(d: Descendant, values: Values, breaks: Sequence[Mp]) -> None:
    """u must rise from 0 at t = 0; v must fall to 0 at infinity."""

    def fail(problem: str) -> NoReturn:
        need = "u must rise from 0 at t = 0" if d.leftward else "v must stay positive and fall to 0 as t grows"
        raise InputError(f"{need}, but {problem} (with {described(values)}).")

    piece = Piece(mp.zero, breaks[-1] if d.leftward else mp.inf)
    _check_waves(d.factor, values, piece)
    heights, slopes = (_scan(e, values, piece, d.parent.unit) for e in (d.factor, d.factor.diff(t)))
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
    except ImpreciseError:
        far, near = 0, 1
    if (limit is not None and limit != 0) or (limit is None and far > 0.99 * near):
        fail(f"it tends to {limit if limit is not None else mp.nstr(far, 6)} there")
