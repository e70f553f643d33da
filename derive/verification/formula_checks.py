"""Verify a derivation: prove what SymPy can, and check every formula against quadrature of the parent."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import sympy as sp
from mpmath import mp

from codegen import functions as fn
from codegen.functions import Expr
from codegen.printer import X
from derive.laws.descendant import Descendant, xi
from derive.notation.formula import t
from derive.verification import proof
from derive.verification.cases import Case
from numeric.errors import NoAnswerError
from numeric.reference.descendant import reference
from numeric.reference.quadrature import BITS, ImpreciseError, Mp

DIGITS = 25
Comparison = tuple[str, Mp, Mp]  # where, the value found, and the right one


@dataclass(frozen=True)
class Check:
    """One line of the verification table. `status` is proved, checked or failed.

    It is limited where the module was wrong far outside the typical ranges, and has been made to raise there.
    """

    name: str
    status: str
    detail: str = ""


class VerificationError(NoAnswerError):
    """A check failed, so nothing was generated. `checks` is the table as far as it got."""

    def __init__(self, model: str, checks: Sequence[Check]) -> None:
        failures = [f"{check.name}: {check.detail}" for check in checks if check.status == "failed"]
        super().__init__("\n  ".join([f"{model} failed verification, so nothing was written.", *failures[:4]]))
        self.checks = tuple(checks)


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
                    found, offset = case.function(formula, None)(), _offset(case, float(order))
                    yield f"order {order}, {case.where()}", found + offset, right + offset


def _offset(case: Case, order: float) -> Mp:
    """A mean may be 0 where a law reaches below zero, so it is measured from well under all of the mass."""
    return 2 * mp.sqrt(case.reference.moments.get(2.0, 1)) if case.breaks[0] < 0 and order == 1 else 0


def _of_quantiles(d: Descendant, cases: Sequence[Case]) -> Iterator[Comparison]:
    """The closed quantile at the reference's cdf, in the body of the law, where that keeps its digits."""
    level = sp.Dummy(positive=True)
    if (formula := d.quantile(level)) is None:
        return
    for case in cases:
        function = case.function(formula, level)
        body = {time: point["cdf"] for time, point in case.reference.points.items() if 0.01 < point["cdf"] < 0.99}
        offset = 2 * max(map(abs, body), default=0)  # a quantile may be 0
        for time, cdf in body.items():
            yield case.where(time), function(cdf) + offset, time + mp.mpf(offset)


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
    if parent.discrete:
        return _of_discrete(d, cases)
    checks = [
        compare(name, at_points(e, key, cases))
        for name, key, e in (("pdf", "pdf", d.pdf), ("survival", "sf", d.survival), ("cdf", "cdf", d.cdf))
        if not e.has(sp.Integral)
    ]
    if any(check and check.status == "failed" for check in checks):
        return list(filter(None, checks))
    own = _of_own_pdf(d, cases[0]) if closed and d.moves_mass else {}
    totals = [(case.where(), case.reference.total, case.function(parent.total, None)()) for case in cases]
    checks += [
        compare("total probability", own.get("total", []) + totals, 24 + bool(own) * 1),
        compare("quantile", _of_quantiles(d, cases), DIGITS - 3),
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
    for key, e in d.computing_forms.items():
        title = f"computing form of the {'pdf' if key == 'pdf' else 'survival function'}"
        equal = proof.is_zero(e - (d.pdf if key == "pdf" else d.survival))
        lines.append(Check(title, "proved") if equal else compare(title, at_points(e, key, cases)))
    return list(filter(None, [*lines, *checks]))


def _of_discrete(d: Descendant, cases: Sequence[Case]) -> list[Check]:
    totals = ((case.where(), case.reference.total, mp.one) for case in cases)
    lines = [Check(title, "proved") for title, proved in proof.summation_identities(d).items() if proved]
    return list(filter(None, [*lines, compare("total probability", totals, 20, "summation")]))


def _of_ends(cases: Sequence[Case]) -> Iterator[Comparison]:
    """The mass on the two sides of a point, each added up from its own end, makes 1."""
    for case in cases:
        for time, point in case.reference.points.items():
            yield case.where(time), point["sf"] + point["cdf"], mp.one


def check_rewrites(rewrites: Sequence[tuple[Expr, Expr]], cases: Sequence[Case]) -> Check | None:
    """Each stable form equals the formula that it was made from."""
    title = "stable forms equal the formulas"
    doubtful = [(old, fn.plain(new)) for old, new in rewrites if not proof.is_zero(old - fn.plain(new))]

    def comparisons() -> Iterator[Comparison]:
        for (old, new), case, y in itertools.product(doubtful, cases, (-6, -1.3, 0.2, 1.1, 2.3)):
            try:
                pair = case.function(new, X)(math.exp(y)), case.function(old, X)(math.exp(y))
            except ImpreciseError:
                continue
            if pair[1] and abs(mp.mag(pair[1])) < 1e6:
                yield f"x={math.exp(y):.6g}, {case.where()}", *pair

    return compare(title, comparisons(), against="the formula") if doubtful else Check(title, "proved")
