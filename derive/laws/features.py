"""Closed forms of the mode, skewness, kurtosis, entropy and mgf, where the pdf and the moments give them."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import sympy as sp

from codegen import functions as fn
from codegen.factoring import factorized
from codegen.functions import Expr
from derive.laws import moments
from derive.laws.descendant import UNEVALUATED, Descendant
from derive.laws.integrals import Integrator
from derive.laws.inverse import solved
from derive.laws.moments import n
from derive.notation.budget import within
from derive.notation.formula import t

s = sp.Dummy("s", real=True)  # the argument of the mgf
MOST_CALLS = 400_000  # for each form: under half a second
MOST_OPERATIONS = 40  # a longer skewness or kurtosis reads better in terms of the moments


@dataclass(frozen=True)
class Features:
    """Each is None, or missing, where no closed form was found."""

    stationary_point: Expr | None  # the only t at which the pdf's slope can be 0
    standardised_moments: Mapping[int, Expr]  # the skewness and the kurtosis, by their orders
    entropy: Expr | None
    mgf: Expr | None


def features_of(d: Descendant) -> Features:
    def attempt(find: Callable[..., Expr | None], given: object = d) -> Expr | None:
        found = within(MOST_CALLS, lambda: find(given))
        return None if found is None or found.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I, *UNEVALUATED) else found

    raw = _moments_without_gamma(d)
    forms = {order: attempt(_standardised_moment, raw[: order + 1]) for order in range(3, len(raw))}
    standardised = {order: form for order, form in forms.items() if form is not None}
    if d.parent.discrete or d.parent.total != 1 or not _is_elementary(d.pdf):
        return Features(None, standardised, None, None)
    return Features(attempt(_stationary_point), standardised, attempt(_entropy), attempt(_mgf))


def _is_elementary(pdf: Expr) -> bool:
    functions = {function.func for function in pdf.atoms(sp.Function) if function.has(t)}
    return not pdf.has(*UNEVALUATED) and functions <= {sp.exp, sp.log, fn.Signed}


def _moments_without_gamma(d: Descendant) -> list[Expr]:
    """Those of orders 0 to 4, as far as each is closed and free of gamma functions, which would not cancel."""
    raw = [sp.S.One]
    for order in range(1, 5):
        moment = d.moment(sp.S(order))
        if moment == sp.oo or moment.has(*UNEVALUATED):
            break
        reduced = within(MOST_CALLS, partial(sp.expand_func, moment))
        if reduced is None or reduced.has(sp.gamma):
            break
        raw.append(reduced)
    return raw


def _standardised_moment(raw: Sequence[Expr]) -> Expr | None:
    """Of the highest order among these moments, which start at order 0."""
    order = len(raw) - 1

    def central(k: int) -> Expr:
        return factorized(sum(math.comb(k, j) * raw[j] * (-raw[1]) ** (k - j) for j in range(k + 1)))

    variance = central(2)
    found = factorized(central(order) / variance ** (order // 2)) * sp.sqrt(factorized(1 / variance)) ** (order % 2)
    return found if sp.count_ops(found) <= MOST_OPERATIONS else None


def _log_pdf(d: Descendant) -> Expr:
    logs = (exponent * sp.log(base) for base, exponent in d.pdf.as_powers_dict().items())
    return sp.expand_log(sp.Add(*logs))


def _at_unit_one(d: Descendant, e: Expr) -> Expr:
    """Results that are found so, and then stretched, come out as they are usually written."""
    return e.xreplace(dict.fromkeys(d.unit.free_symbols, sp.S.One))


def _stationary_point(d: Descendant) -> Expr | None:
    slope, _ = sp.together(_at_unit_one(d, _log_pdf(d)).diff(t)).as_numer_denom()
    varying = sp.factor_terms(slope).as_independent(t, as_Add=False)[1]
    factors = [factor for factor in sp.Mul.make_args(varying) if not factor.is_positive]
    if len(factors) != 1 or not factors[0].has(t):
        return None
    root = solved(factors[0], sp.S.Zero)
    return None if root is None else d.unit * sp.factor_terms(root)


def _entropy(d: Descendant) -> Expr | None:
    """-E ln g(T), where ln g is a sum of terms in t^p (ln t)^k, whose means are derivatives of E T^p."""
    time, log_time = sp.Dummy(positive=True), sp.Dummy(real=True)
    log_pdf = _log_pdf(d).xreplace({fn.Signed(t): time, t: time}).xreplace({sp.log(time): log_time})
    total = sp.S.Zero
    for term in sp.Add.make_args(sp.expand(log_pdf, log=False)):
        without_log, logs = sp.powsimp(term, combine="exp").as_independent(log_time, as_Add=False)
        constant, powers = without_log.as_independent(time, as_Add=False)
        k, p = _exponent(logs, log_time), _exponent(powers, time)
        if k is None or p is None or not (k.is_Integer and k >= 0):
            return None
        if k:
            constant *= d.moment(n).diff(n, k).subs(n, p)
        elif p:
            constant *= d.moment(p)
        total -= constant
    total = sp.expand(sp.expand_func(total), log=False)
    return sp.collect(total, [*total.atoms(sp.polygamma), sp.EulerGamma])


def _exponent(e: Expr, symbol: Expr) -> Expr | None:
    """The power of the symbol that e is, if it is one."""
    if e == 1:
        return sp.S.Zero
    base, exponent = e.as_base_exp()
    return exponent if base == symbol and not exponent.has(symbol) else None


def _mgf(d: Descendant) -> Expr | None:
    """On a half line, it is continued from the Laplace transform, which always converges."""
    pdf, low, high = (_at_unit_one(d, e) for e in (d.pdf, *d.support))
    rate = sp.Dummy(positive=True)
    integrator = Integrator(low, high, sp.S.One, {**d.parent.sample, rate: sp.S.One})
    if low.is_nonnegative:
        found = integrator.whole(sp.powsimp(sp.exp(-rate * t) * pdf))
    else:
        found = moments.mgf(pdf, integrator)
    return found.value.xreplace({rate: -s * d.unit, n: s * d.unit}) if found else None
