"""Verify a derivation: prove what SymPy can, and check every formula against quadrature of the parent."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import sympy as sp
from mpmath import mp

from codegen import functions as fn
from codegen.functions import Expr
from codegen.precise import Precise
from codegen.printer import X
from derive import proof, validity
from derive.construction import Descendant, lam, xi
from derive.formula import t
from derive.parameters import Values, described
from derive.parent import Parent
from numeric.errors import NoAnswerError
from numeric.reference.descendant import Factor, Reference, choose_times, reference
from numeric.reference.landmarks import landmarks
from numeric.reference.quadrature import BITS, ImpreciseError, Mp, Piece

DIGITS = 25
Comparison = tuple[str, Mp, Mp]  # where, the value found, and the right one


@dataclass(frozen=True)
class Check:
    """One line of the verification table. `status` is proved, checked or failed."""

    name: str
    status: str
    detail: str = ""


class VerificationError(NoAnswerError):
    """A check failed, so nothing was generated. `checks` is the table as far as it got."""

    def __init__(self, model: str, checks: Sequence[Check]) -> None:
        failures = [f"{check.name}: {check.detail}" for check in checks if check.status == "failed"]
        super().__init__("\n  ".join([f"{model} failed verification, so nothing was written.", *failures[:4]]))
        self.checks = tuple(checks)


@dataclass(frozen=True)
class Case:
    """One set of parameter values, and the reference there."""

    values: Values
    breaks: list[Mp]
    reference: Reference

    def where(self, time: float | None = None) -> str:
        return described(self.values if time is None else {t: time, **self.values})

    def function(self, e: Expr, variable: Expr | None = t) -> Precise:
        """A formula at these values. Eqs. 4 and 5 are 0/0 at lam = 1, so step off it by less than can be seen."""
        nudged = {lam: mp.fadd(1, mp.ldexp(1, -150), exact=True)} if self.values.get(lam) == 1 else {}
        return Precise(e, variable, {**self.values, **nudged})


def breaks_at(parent: Parent, values: Values) -> list[Mp]:
    low, high, *inner = (Precise(end, None, values)(bits=3000) for end in (parent.low, parent.high, *parent.breaks))
    return sorted({low, high, *(end for end in inner if low < end < high)}) if low < high else []


def _hints(parent: Parent, values: Values) -> list[float]:
    """Times near which there is mass: the unit of time, and the peak of each part."""
    shift = values[parent.parameters[-1].symbol] if parent.form == "shifted" else 0
    if parts := getattr(parent, "parts", ()):
        return [shift + time for part in parts for time in _hints(part, values) + _peak(part, values)]
    return [1.0625 * float(Precise(parent.unit, None, values)())] if parent.unit != 1 else []


def _peak(part: Parent, values: Values) -> list[float]:
    if hasattr(part, "parts") or not (breaks := breaks_at(part, values)):
        return []
    with mp.workprec(BITS):
        piece = Piece(breaks[0], breaks[-1])
        return [
            float(mp.nstr(piece.time(mp.mpf(y))[0], 6)) for y in landmarks(Precise(part.pdf, t, values), piece)[2:-2:2]
        ]


def case_at(d: Descendant, values: Values) -> Case | None:
    """The reference at one set of values, or None if they leave no support."""
    parent = d.parent
    if not (own := breaks_at(parent, values)):
        return None
    validity.check_signs(parent, values, own)
    if d.by in ("u", "v"):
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

    factor = None
    if d.by != "none":
        with mp.workprec(BITS + 64):
            power = 1 / mp.mpf(values[xi]) if d.by == "power" else None
        factor = Factor(Precise(d.factor, t, values), Precise(d.factor.diff(t), t, values), d.leftward, power)
    # An end that the code has to round, or to divide by a scale, blurs the times very near it.
    exact_ends = d.unit == 1 and all(end.is_Atom for end in parent.breaks) and not hasattr(parent, "parts")
    try:
        times = choose_times(density, breaks, _hints(parent, values), 1e-9 if exact_ends else 3e-3)
        found = reference(density, breaks, times, factor, Precise(parent.total, None, values)())
    except ImpreciseError:
        validity.refuse(parent, values, "its total probability is infinite, or its tail is too heavy to add up")
    validity.check_total(parent, values, found)
    return Case(values, breaks, found)


def cases_of(d: Descendant, progress: Callable[[int, int], None] = lambda done, total: None) -> list[Case]:
    slow = d.parent.pdf.has(sp.Integral) or hasattr(d.parent, "parts") or d.factor.has(sp.Integral)
    sets = list({tuple(values.items()): values for values in d.samples(3 if slow else 5)}.values())
    cases = []
    for done, values in enumerate(sets):
        progress(done, len(sets) + 1)
        cases += filter(None, [case_at(d, values)])
    if not cases:
        validity.refuse(d.parent, sets[0], "its support is empty")
    return cases


def compare(
    name: str, comparisons: Iterable[Comparison], digits: int = DIGITS, against: str = "quadrature"
) -> Check | None:
    """A check that values agree to so many digits; None if there was nothing to compare."""
    count = 0
    with mp.workprec(BITS):
        for where, found, right in comparisons:
            if not (found == right or abs(found - right) <= abs(right) * mp.mpf(10) ** -digits):
                shown = 8 if not abs(found - right) < abs(right) * 1e-5 else digits + 2
                return Check(
                    name,
                    "failed",
                    f"at {where} it is {mp.nstr(found, shown)}, but {against} gives {mp.nstr(right, shown)}",
                )
            count += 1
    return (
        Check(name, "checked", f"{digits} digits at {count} point{'s' * (count > 1)}, against {against}")
        if count
        else None
    )


def at_points(e: Expr, quantity: str, cases: Sequence[Case]) -> Iterator[Comparison]:
    """A formula in t beside the reference, wherever the formula can be evaluated."""
    for case in cases:
        if e.has(fn.betainc) and case.values.get(xi, 1) < 0.01:
            continue  # its series would need some 1/xi terms
        function = case.function(e)
        for time, point in case.reference.points.items():
            if quantity in point:
                try:
                    yield case.where(time), function(time), point[quantity]
                except ImpreciseError:
                    continue


def _of_moments(d: Descendant, cases: Sequence[Case]) -> Iterator[Comparison]:
    for order in (1, 2, sp.S.Half):
        if not (formula := d.moment(sp.S(order))).has(sp.Integral, sp.oo, sp.zoo, sp.nan):
            for case in cases:
                if mp.isfinite(right := case.reference.moments.get(float(order), mp.inf)):
                    yield f"order {order}, {case.where()}", case.function(formula, None)(), right


def _of_own_pdf(d: Descendant, case: Case) -> dict[str, list[Comparison]]:
    """Integrate the derived pdf itself, for its total, its moments and its mean residual life."""
    points = case.reference.points
    times = sorted(points, key=lambda time: abs(points[time]["parent_sf"] - 0.5))[:3]
    try:
        own = reference(case.function(d.pdf), case.breaks, sorted(times), None)
    except ImpreciseError:
        return {}
    moments = {
        order: value for order, value in case.reference.moments.items() if mp.isfinite(own.moments.get(order, mp.inf))
    }
    return {
        "total": [(case.where(), own.total, mp.one)],
        "moments": [(f"order {order}, {case.where()}", own.moments[order], value) for order, value in moments.items()],
        "mrl": [
            (case.where(x), own.points[x]["mrl"], points[x]["mrl"])
            for x in times
            if "mrl" in points[x] and "mrl" in own.points[x]
        ],
    }


def _slopes(function: Expr, slope: Expr, cases: Sequence[Case]) -> Iterator[Comparison]:
    """An identity that was not proved, at the points of the first case."""
    if (function + slope).has(sp.Integral):
        return
    left, right = cases[0].function(function), cases[0].function(slope)
    for time in cases[0].reference.points:
        try:
            yield cases[0].where(time), left(time), right(time)
        except ImpreciseError:
            continue


def check_formulas(d: Descendant, cases: Sequence[Case]) -> list[Check]:
    """The table for the formulas. A line appears only if something was proved or compared."""
    parent, closed = d.parent, d.closed
    checks = [
        compare(name, at_points(e, key, cases))
        for name, key, e in (("pdf", "pdf", d.pdf), ("survival", "sf", d.survival), ("cdf", "cdf", d.cdf))
        if not e.has(sp.Integral)
    ]
    if any(check and check.status == "failed" for check in checks):
        return list(filter(None, checks))
    own = _of_own_pdf(d, cases[0]) if closed and d.by != "none" else {}
    totals = [(case.where(), case.reference.total, case.function(parent.total, None)()) for case in cases]
    checks += [
        compare("total probability", own.get("total", []) + totals, 24 + bool(own) * 1),
        compare("moments", itertools.chain(_of_moments(d, cases), own.get("moments", ()))),
        compare(
            "mean residual life",
            itertools.chain(
                () if d.mrl.has(sp.Integral, sp.oo) else at_points(d.mrl, "mrl", cases), own.get("mrl", ())
            ),
        ),
    ]
    proved = proof.identities(d)
    parts = ("f = -u v'", -d.u * d.v.diff(t)) if d.leftward else ("f = v u'", d.v * d.u.diff(t))
    fallbacks = {"parts": (parts[1], parent.everywhere("pdf")), "slope": (-d.survival.diff(t), d.pdf)}
    titles = {
        "parts": parts[0],
        "slope": "survival' = -pdf",
        "start": "survival starts at 1",
        "end": "survival ends at 0",
    }
    titles |= {"eq8": "moments (eq. 8)", "eq9": "mean residual life (eq. 9)"}
    lines: list[Check | None] = []
    for key in (key for key in titles if key in proved):
        if proved[key]:
            lines.append(Check(titles[key], "proved"))
        elif key in fallbacks:
            lines.append(compare(titles[key], _slopes(*fallbacks[key], cases), against="the other side"))
        elif key in ("start", "end"):
            lines.append(compare(titles[key], _of_ends(cases)))
    for key, e in proof.computing_forms(d).items():
        title = f"computing form of the {'pdf' if key == 'pdf' else 'survival function'}"
        equal = proof.is_zero(e - (d.pdf if key == "pdf" else d.survival))
        lines.append(Check(title, "proved") if equal else compare(title, at_points(e, key, cases)))
    return list(filter(None, [*lines, *checks]))


def _of_ends(cases: Sequence[Case]) -> Iterator[Comparison]:
    """The mass on the two sides of a point, each added up from its own end, makes 1."""
    for case in cases:
        for time, point in case.reference.points.items():
            yield case.where(time), point["sf"] + point["cdf"], mp.one


def check_rewrites(rewrites: Sequence[tuple[Expr, Expr]], cases: Sequence[Case]) -> Check | None:
    """Each stable form equals the formula that it was made from."""
    title = "stable forms equal the formulas"
    doubtful = [(old, proof.plain(new)) for old, new in rewrites if not proof.is_zero(old - proof.plain(new))]

    def comparisons() -> Iterator[Comparison]:
        for (old, new), case, y in itertools.product(doubtful, cases, (-6, -1.3, 0.2, 1.1, 2.3)):
            try:
                pair = case.function(new, X)(math.exp(y)), case.function(old, X)(math.exp(y))
            except ImpreciseError:
                continue
            if pair[1] and abs(mp.mag(pair[1])) < 1e6:
                yield f"x={math.exp(y):.6g}, {case.where()}", *pair

    return compare(title, comparisons(), against="the formula") if doubtful else Check(title, "proved")
