"""Judge a formula, such as one copied from a paper, against the derivation."""

import functools
import itertools
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import sympy as sp
from mpmath import mp

from codegen.functions import Expr
from codegen.precise import at_or_beside
from derive.claims.statement import Statement, statement
from derive.derivation import verified
from derive.laws.descendant import Descendant, xi
from derive.laws.request import descendant_of
from derive.notation import printing
from derive.notation.budget import within
from derive.notation.expression import read
from derive.notation.formula import parameter_name, t
from derive.notation.parameters import XI, described
from derive.verification import proof
from derive.verification.cases import Case, case_at
from numeric.errors import InputError, NoAnswerError
from numeric.reference.allowance import allowance
from numeric.reference.audit import expected
from numeric.reference.descendant import ORDERS
from numeric.reference.quadrature import BITS, ImpreciseError, Mp

DIGITS = 20
FLOAT_DIGITS = 10  # where the verified module has to stand in for the reference


@dataclass(frozen=True)
class Verdict:
    """`status` is proved, checked or false, and `detail` says how, or gives the counterexample.

    `right` is the derived formula. `factor` is claim / right, if that is simple. `letters` says how each of a paper's
    letters was read.
    """

    model: str
    quantity: str
    status: str
    detail: str
    right: str
    factor: str | None = None
    letters: Mapping[str, str] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return self.status != "false"


@dataclass(frozen=True)
class _Point:
    values: dict[Expr, Any]  # the parameters and the claim's argument
    right: Mp
    digits: int = DIGITS


@allowance()
def check(
    parent: str | os.PathLike[str] | None = None,
    *,
    claim: str,
    let: Mapping[str, Any] | None = None,
    fix: Mapping[str, Any] | None = None,
    **request: Any,
) -> Verdict:
    """Judge a claim such as "mean = scale/(1 + xi)" about the descendant that `derive` gives for the same arguments.

    A claim is of the pdf, cdf, survival, hazard, cumhazard or mrl in t; the mean, median or variance; the moment of
    order n; or the quantile at q. `let` defines a paper's letters, as in {"alpha": "1/scale"}.
    `fix` holds parameters at numbers, for a special case.
    """
    d = descendant_of(parent, **request)
    d = _SEEN.setdefault((d.name, type(d), d.pdf, d.factor, d.parameters, d.parent.breaks), d)
    said = statement(claim, d, let or {})
    fixed = _fixed(d, fix or {})
    said = replace(said, formula=said.formula.xreplace(fixed))
    right = _right(d, said)
    if right is not None and not right.xreplace(fixed).has(sp.nan, sp.zoo):
        right = right.xreplace(fixed)
    proved = _proved(d, said, right)
    pairs: list[tuple[_Point, Mp]] = []
    useful = 0  # sets of parameters; a factor that fits only one would pass for a constant
    for values in dict.fromkeys(tuple((values | _in_bits(fixed)).items()) for values in d.samples(1 if proved else 5)):
        found = [(point, _value(said.formula, point)) for point in _points(d, said, values)]
        pairs += [(point, value) for point, value in found if value is not None]
        useful += any(mp.isfinite(point.right) and value is not None for point, value in found)
        if useful > 1 and len(pairs) > 2 and not all(_agree(*pair) for pair in pairs if mp.isfinite(pair[0].right)):
            break
    finite = [pair for pair in pairs if mp.isfinite(pair[0].right)]
    shown = f"the t at which {printing.text(d.cdf)} = {said.argument}" if right is None else _shortest(right)
    verdict = functools.partial(Verdict, d.name, said.title, right=shown, letters=_texts(said.letters))
    if wrong := next((pair for pair in finite or pairs * (not proved) if not _agree(*pair)), None):
        detail = _counterexample(*wrong)
        if d.own and not {one.name for one in d.own} & {s.name for s in (*said.formula.free_symbols, *fixed)}:
            detail += f". The claim has no {d.own[0].name}: if it is about the parent, add --by none"
        general = useful > 1 or set(d.samples(1)[0]) == set(fixed)
        return verdict("false", detail, factor=_factor(said.formula, right, finite) if general else None)
    where = _condition(d, said, fixed) or ", where it is finite" * (len(finite) < len(pairs))
    if proved:
        return verdict("proved", f"SymPy reduced its difference from the derived formula to zero{where}")
    if not finite:
        raise NoAnswerError("the claim could be neither proved nor evaluated, so it has no verdict.")
    digits = min(point.digits for point, _ in finite)
    return verdict("checked", f"it agrees with the reference to {digits} digits at {len(finite)} points{where}")


_SEEN: dict[tuple[Any, ...], Descendant] = {}  # so that claims about one model share its reference


def _shortest(e: Expr) -> str:
    tidy = None if e.has(sp.Integral, sp.Sum) else within(proof.CALLS, lambda: sp.factor(proof.normalized(e)))
    return min((printing.text(form) for form in (e, tidy) if form is not None), key=len)


def _condition(d: Descendant, said: Statement, fixed: Mapping[Expr, Expr]) -> str:
    """What a heavy tail requires, for the quantity to be finite."""
    order = {"mrl": sp.S.One, "variance": sp.S(2), "moment": said.argument}.get(said.quantity)
    if order is None or d.tail_order is None or (d.tail_order.xreplace(fixed) - order).is_extended_positive:
        return ""
    return f", for {printing.text(d.tail_order)} > {order}; otherwise it is infinite"


def _fixed(d: Descendant, fix: Mapping[str, Any]) -> dict[Expr, Expr]:
    fixed = {}
    for name, given in fix.items():
        parameter = next((one for one in d.parameters if one.name == parameter_name(name)), None)
        value = read(given, f"the value of {name}")
        if parameter is None:
            raise InputError(
                f"{d.name} has no parameter {name!r}. It has: {', '.join(one.name for one in d.parameters)}."
            )
        if not (value.is_Rational and parameter.allows(float(value))) or (name == "xi" and not value):
            raise InputError(f"{name} must be fixed at a number in {parameter.span}. For xi = 0, use --by none.")
        fixed[xi if parameter == XI else parameter.symbol] = value
    return fixed


def _in_bits(fixed: Mapping[Expr, Expr]) -> dict[Expr, Any]:
    """Fractions such as 1/3, to more digits than the reference keeps."""
    return {symbol: mp.fdiv(value.p, value.q, prec=4 * BITS) for symbol, value in fixed.items()}


def _texts(letters: Mapping[str, Expr]) -> dict[str, str]:
    return {name: printing.text(e) for name, e in letters.items()}


def _right(d: Descendant, said: Statement) -> Expr | None:
    if said.quantity == "quantile":
        if d.parent.discrete:
            return None
        return _inverse(d.cdf, said.argument)
    if said.quantity == "moment":
        return d.moment(said.argument)
    return getattr(d, said.quantity)


def _inverse(e: Expr, value: Expr) -> Expr | None:
    """The t at which e has this value, if t occurs in it once, among elementary functions."""
    while e != t:
        holders = [arg for arg in e.args if arg.has(t)]
        if len(holders) != 1 or not (e.is_Add or e.is_Mul or e.is_Pow or e.func in (sp.exp, sp.log)):
            return None
        if e.is_Pow:
            value = value ** (1 / e.exp) if e.base.has(t) else sp.log(value) / sp.log(e.base)
        elif e.is_Function:
            value = e.inverse()(value)
        else:
            rest = e.func(*(arg for arg in e.args if not arg.has(t)))
            value = value - rest if e.is_Add else value / rest
        e = holders[0]
    return value


def _proved(d: Descendant, said: Statement, right: Expr | None) -> bool:
    if right is None or right.has(sp.oo, sp.zoo, sp.nan):
        return False
    residual = said.formula - right
    if said.quantity == "quantile" and said.argument.is_Symbol:  # so that SymPy knows it lies between 0 and 1
        w = sp.Dummy(positive=True)
        return any(proof.is_zero(residual.xreplace({said.argument: q})) for q in (1 - sp.exp(-w), sp.exp(-w)))
    return proof.is_zero(residual)


@functools.lru_cache(maxsize=256)
def _case(d: Descendant, values: tuple[tuple[Expr, float], ...], orders: tuple[float, ...]) -> Case | None:
    return case_at(d, dict(values), orders)


_verified = functools.lru_cache(maxsize=16)(verified)


def _points(d: Descendant, said: Statement, values: tuple[tuple[Expr, float], ...]) -> Iterator[_Point]:
    """The true values at one set of parameters, the most ordinary first."""
    quantity, argument = said.quantity, said.argument
    orders = [1.0, 2.0] + [3.0, 0.5] * (d.support[0].is_nonnegative is True)
    orders = [float(argument)] if quantity == "moment" and argument.is_number else orders
    case = _case(d, values, tuple(dict.fromkeys([*ORDERS, *(orders if quantity == "moment" else ())])))
    if case is None:
        return

    def point(at: Any, right: Mp | None, function: str = "") -> _Point:
        given = case.values | ({argument: at} if argument is not None and argument.is_Symbol else {})
        if right is not None:
            return _Point(given, right)
        call = getattr(_verified(d).module, function)
        parameters = {symbol.name: float(value) for symbol, value in values}
        return _Point(given, mp.mpf(float(call(*([] if at is None else [at]), **parameters))), FLOAT_DIGITS)

    moments, rows = case.reference.moments, case.reference.points
    with mp.workprec(BITS):
        if quantity == "variance":
            second = moments.get(2.0)
            return (yield point(None, second and (second if mp.isinf(second) else second - moments[1] ** 2), "var"))
        if quantity == "moment":
            return (yield from [point(order, moments.get(order), "moment") for order in orders])
        if quantity == "quantile" and (argument.is_number or d.parent.discrete):
            levels = [float(argument)] if argument.is_number else [0.47, 0.113, 0.93]
            return (yield from [point(level, None, "ppf") for level in levels])
        found = []
        for time in sorted(rows, key=lambda time: abs(rows[time]["sf"] - 0.5)):
            row, ordinary = rows[time], min(rows[time]["sf"], rows[time]["cdf"]) > 1e-20
            if quantity == "quantile" and ordinary and row["pdf"] * abs(time) > 1e-3 * min(row["sf"], row["cdf"]):
                found.append(point(row["cdf"] if row["cdf"] < 0.5 else mp.fsub(1, row["sf"], exact=True), mp.mpf(time)))
            elif quantity == "mrl" and ("mrl" in row or ordinary):
                found.append(point(time, row.get("mrl"), "mrl"))
            elif quantity not in ("quantile", "mrl") and row["sf"] and row["cdf"]:
                key = {"survival": "sf", "pdf": "pmf" if d.parent.discrete else "pdf"}.get(quantity, quantity)
                found.append(point(time, expected(row)[key]))
    yield from found


def _value(formula: Expr, point: _Point) -> Mp | None:
    try:
        return at_or_beside(formula, None, point.values)()
    except ImpreciseError:
        return None


def _agree(point: _Point, value: Mp) -> bool:
    with mp.workprec(BITS):
        return bool(mp.isfinite(point.right) and abs(value - point.right) <= abs(point.right) * 10.0**-point.digits)


def _counterexample(point: _Point, value: Mp) -> str:
    with mp.workprec(BITS):
        gap = abs(value / point.right - 1) if point.right else 1
        digits = 3 - int(mp.log10(gap)) if 0 < gap < 1e-5 else 8
    found = "is not a real number" if mp.isnan(value) else f"gives {mp.nstr(value, digits)}"
    where = described(point.values)
    return f"at {where} the claim {found}, but the right value is {mp.nstr(point.right, digits)}"


def _factor(claim: Expr, right: Expr | None, pairs: list[tuple[_Point, Mp]]) -> str | None:
    """claim / right, if it is short. A guess, from algebra or from a list, counts only if it fits every point."""
    pairs = [(point, value) for point, value in pairs if point.right and mp.isfinite(value)]
    if not pairs:
        return None

    def cancelled() -> Expr:
        return sp.powsimp(sp.factor(proof.normalized(claim)) / sp.factor(proof.normalized(right)))

    guesses = [] if right is None or right.has(sp.Integral, sp.Sum) else [within(proof.CALLS, cancelled)]
    simple = [e**power for name in pairs[0][0].values for e in (name, 1 + name) for power in (1, -1, 2, -2)]
    for guess in itertools.chain(guesses, [sp.S.One], simple * (len(pairs) > 2)):
        if guess is None or sp.count_ops(guess) > 12:
            continue
        sizes = [_value(guess, point) for point, _ in pairs]
        if not all(size and mp.isfinite(size) for size in sizes):
            continue
        with mp.workprec(BITS):
            rest = [value / point.right / size for (point, value), size in zip(pairs, sizes, strict=True)]
            if len(rest) > 1 and all(
                abs(one / rest[0] - 1) < 10.0 ** (1 - pairs[0][0].digits) for one in rest if rest[0]
            ):
                near = Fraction(float(rest[0])).limit_denominator(1000) if 1e-3 < abs(rest[0]) < 1e6 else 0
                exact = near and abs(rest[0] * near.denominator / near.numerator - 1) < 10.0 ** (1 - pairs[0][0].digits)
                number = sp.Rational(near) if exact else sp.Float(mp.nstr(rest[0], pairs[0][0].digits), "")
                return printing.text(number * guess)
    return None
