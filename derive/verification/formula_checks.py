"""Verify a derivation: prove what SymPy can, and check every formula against quadrature of the parent."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import sympy as sp
from flint import arb
from mpmath import mp

from codegen import functions as fn
from codegen.functions import Expr
from codegen.precise import BITS
from codegen.printer import X
from derive.laws.descendant import Descendant, xi
from derive.notation.formula import t
from derive.reference.places import about_bumps
from derive.verification import proof
from derive.verification.cases import REFERENCE_DIGITS, Case
from numeric.errors import NoAnswerError
from numeric.reference.allowance import TooCostlyError, allowance
from numeric.reference.balls import VANISHED, Function, InfiniteError, Mp, UnsettledError, as_ball, as_mpf
from numeric.reference.integrals import Measure
from numeric.reference.pieces import in_order

DIGITS, SUMMED_DIGITS = 25, 20
OWN_PDF_BITS = 128
OWN_PDF_OPERATIONS = 2e6  # a derived pdf that cancels so far as to need more is checked only at points
SMALL_GAP, FEW_DIGITS = 1e-5, 8  # two values that differ by more than this share are shown to so many digits
IDENTITIES = {
    "slope": "survival' = -pdf",
    "start": "survival starts at 1",
    "end": "survival ends at 0",
    "eq8": "moments (eq. 8)",
    "eq9": "mean residual life (eq. 9)",
}
Comparison = tuple[str, Mp, Mp]  # where, the value found, and the right one


@dataclass(frozen=True)
class Check:
    """One line of the verification table. `status` is proved, checked or failed.

    It is limited where the module was wrong far outside the typical ranges, and has been made to raise there. It is
    dropped where one route to the values failed, and the module takes another.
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


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"


def worst_of(error: float, count: int) -> str:
    """How a line of the table sums up the errors of some values."""
    size = f"worst error {error:.0e}" if error else "no error"
    return f"{size} in {counted(count, 'value')}"


def compare(
    name: str, comparisons: Iterable[Comparison], digits: int = DIGITS, against: str = "quadrature"
) -> Check | None:
    """A check that values agree to so many digits; None if there was nothing to compare."""
    count = 0
    with mp.workprec(BITS):
        for where, found, right in comparisons:
            gap = abs(found - right)
            if not (found == right or gap <= abs(right) * mp.mpf(10) ** -digits):
                shown = digits + 2 if gap < abs(right) * SMALL_GAP else FEW_DIGITS
                detail = f"at {where} it is {mp.nstr(found, shown)}, but {against} gives {mp.nstr(right, shown)}"
                return Check(name, "failed", detail)
            count += 1
    if not count:
        return None
    return Check(name, "checked", f"{digits} digits at {counted(count, 'point')}, against {against}")


def at_points(e: Expr, quantity: str, cases: Sequence[Case]) -> Iterator[Comparison]:
    """A formula in t beside the reference, wherever the formula can be evaluated."""
    for case in cases:
        if e.has(fn.betainc) and case.values.get(xi, 1) < 0.01:
            continue  # its series would need some 1/xi terms
        function = case.function(e)
        for time, point in case.reference.points.items():
            if quantity in point and not as_ball(point["parent_sf"]) < VANISHED:
                try:
                    yield case.where(time), function(time), point[quantity]
                except UnsettledError:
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


@dataclass
class _OfOwnPdf:
    """What the derived pdf integrates to, beside the reference's values."""

    total: list[Comparison] = field(default_factory=list)
    moments: list[Comparison] = field(default_factory=list)
    mrl: list[Comparison] = field(default_factory=list)


def _of_own_pdf(d: Descendant, case: Case) -> _OfOwnPdf:
    found = _OfOwnPdf()
    if not (d.closed and d.moves_mass):
        return found
    points = case.reference.points
    nearest_median = sorted(points, key=lambda time: abs(points[time]["parent_sf"] - 0.5))[:3]
    later = [time for time in points if time > max(nearest_median)][:1]  # so that all integrals share their last panels
    pdf, breaks = case.function(d.pdf), list(map(as_ball, case.breaks))
    marks = in_order(list(map(arb, [*nearest_median, *later, *about_bumps(case.places)])))
    own = Measure(
        lambda time: as_ball(pdf(as_mpf(time), OWN_PDF_BITS)), breaks, marks, REFERENCE_DIGITS, bool(case.places)
    )

    def area(weight: Function | None = None, start: arb | None = None) -> Mp:
        return as_mpf(own.integral(weight, start))

    def moment(order: float) -> Mp:
        return area(lambda time: time ** arb(order))

    def mrl(time: arb) -> Mp:
        return mp.fdiv(area(lambda later: later - time, time), area(None, time), prec=BITS)

    with suppress(UnsettledError, InfiniteError, TooCostlyError), allowance(OWN_PDF_OPERATIONS):
        found.total.append((case.where(), area(), mp.one))
        for order, right in case.reference.moments.items():
            if mp.isfinite(right):
                found.moments.append((f"order {order}, {case.where()}", moment(order), right))
        for time in nearest_median:
            if "mrl" in points[time]:
                found.mrl.append((case.where(time), mrl(arb(time)), points[time]["mrl"]))
    return found


def _slopes(function: Expr, slope: Expr, cases: Sequence[Case]) -> Iterator[Comparison]:
    """An identity that was not proved, at the points of the first case."""
    if (function + slope).has(sp.Integral):
        return
    left, right = cases[0].function(function), cases[0].function(slope)
    for time in cases[0].reference.points:
        try:
            yield cases[0].where(time), left(time), right(time)
        except UnsettledError:
            continue


def check_formulas(d: Descendant, cases: Sequence[Case]) -> list[Check]:
    """The table for the formulas. A line appears only if something was proved or compared."""
    if d.parent.discrete:
        return _of_discrete(d, cases)
    functions = _present(_of_functions(d, cases))
    if any(check.status == "failed" for check in functions):
        return functions
    integrals = _present(_of_integrals(d, cases))
    return [*_present(_of_identities(d, cases)), *_present(_of_computing_forms(d, cases)), *functions, *integrals]


def _present(lines: Iterable[Check | None]) -> list[Check]:
    return [line for line in lines if line is not None]


def _of_functions(d: Descendant, cases: Sequence[Case]) -> Iterator[Check | None]:
    for title, quantity, formula in (("pdf", "pdf", d.pdf), ("survival", "sf", d.survival), ("cdf", "cdf", d.cdf)):
        if not formula.has(sp.Integral):
            unseen = Check(title, "failed", "its formula has a value at none of the times tried")
            yield compare(title, at_points(formula, quantity, cases)) or unseen


def _of_integrals(d: Descendant, cases: Sequence[Case]) -> Iterator[Check | None]:
    own = _of_own_pdf(d, cases[0])
    totals = [(case.where(), case.reference.total, case.function(d.parent.total, None)()) for case in cases]
    yield compare("total probability", own.total + totals, DIGITS if own.total else DIGITS - 1)
    yield compare("quantile", _of_quantiles(d, cases), DIGITS - 3)
    yield compare("moments", itertools.chain(_of_moments(d, cases), own.moments))
    closed_mrl = () if d.mrl.has(sp.Integral, sp.oo) else at_points(d.mrl, "mrl", cases)
    yield compare("mean residual life", itertools.chain(closed_mrl, own.mrl))


def _of_identities(d: Descendant, cases: Sequence[Case]) -> Iterator[Check | None]:
    """Each is proved, or else compared at points. Eqs. 8 and 9 are compared among the integrals."""
    proved = proof.identities(d)
    titles = {"parts": "f = -u v'" if d.leftward else "f = v u'", **IDENTITIES}
    for key, title in titles.items():
        if key not in proved:
            continue
        if proved[key]:
            yield Check(title, "proved")
        elif key == "parts":
            product = -d.u * d.v.diff(t) if d.leftward else d.v * d.u.diff(t)
            yield compare(title, _slopes(product, d.parent.everywhere("pdf"), cases), against="the other side")
        elif key == "slope":
            yield compare(title, _slopes(-d.survival.diff(t), d.pdf, cases), against="the other side")
        elif key in ("start", "end"):
            yield compare(title, _of_ends(cases))


def _of_computing_forms(d: Descendant, cases: Sequence[Case]) -> Iterator[Check | None]:
    plain_forms = {"pdf": ("pdf", d.pdf), "sf": ("survival function", d.survival)}
    for quantity, form in d.computing_forms.items():
        name, plain = plain_forms[quantity]
        title = f"computing form of the {name}"
        if proof.is_zero(form - plain):
            yield Check(title, "proved")
        else:
            yield compare(title, at_points(form, quantity, cases))


def _of_discrete(d: Descendant, cases: Sequence[Case]) -> list[Check]:
    totals = ((case.where(), case.reference.total, mp.one) for case in cases)
    lines = [Check(title, "proved") for title, proved in proof.summation_identities(d).items() if proved]
    return _present([*lines, compare("total probability", totals, SUMMED_DIGITS, "summation")])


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
            except UnsettledError:
                continue
            if pair[1] and abs(mp.mag(pair[1])) < 1e6:
                yield f"x={math.exp(y):.6g}, {case.where()}", *pair

    return compare(title, comparisons(), against="the formula") if doubtful else Check(title, "proved")
