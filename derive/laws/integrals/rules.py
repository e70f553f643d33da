"""The table of forms.

To add one, write a function from a `Term` to its `Areas` and list it in `RULES`. Each result is proved by
differentiation or checked by quadrature on every run.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from codegen import functions as fn
from codegen.factoring import factorized
from codegen.functions import Expr
from codegen.limits import divided, merged
from derive.laws.integrals.terms import Areas, Term, monomial, quadratic
from derive.notation.formula import signed_t, t

WHOLE_LINE = (-sp.oo, sp.oo)
MOST_DEGREE = 12  # of the power of t beside a Gaussian, which is reduced one step at a time
MOST_TERMS = 32  # that a product of sums may be multiplied out to


def _power(term: Term) -> Areas | None:
    """t^(m-1)."""
    if term.others or term.exponent != 0:
        return None
    if term.m == 0:
        return Areas(antiderivative=term.constant * sp.log(t))
    top, falling = term.constant * t**term.m, sp.expand(-term.m)
    return Areas(upper=top / falling, lower=top / term.m, near=term.m, far=falling, antiderivative=top / term.m)


def _gamma(term: Term) -> Areas | None:
    """t^(m-1) exp(-b t^s)."""
    found = None if term.others else monomial(-term.exponent)
    if found is None or not found[0].is_positive:
        return None
    b, s = found
    a, z = sp.expand(term.m / s), b * t**s
    size = term.constant / abs(s) * sp.expand_power_base(b**-a)
    whole = size * sp.gamma(a)
    beyond = size * (sp.exp(-z) if a == 1 else fn.uppergamma(a, z))
    within = size * (1 - sp.exp(-z) if a == 1 else fn.lowergamma(a, z))
    if s.is_negative:
        return Areas(upper=within, lower=beyond, whole=whole, far=a)
    return Areas(upper=beyond, lower=within, whole=whole, near=a, form=("gamma_form", a, s, sp.expand_log(sp.log(b))))


def _bell(exponent: Expr, variable: Expr) -> tuple[Expr, Expr, Expr] | None:
    """The centre, spread and area of exp(exponent), if that is a Gaussian in the variable."""
    found = quadratic(exponent, variable)
    if found is None or not found[0].is_negative:
        return None
    a, b, c = found
    centre, spread = sp.expand(-b / (2 * a)), sp.sqrt(-1 / (2 * a))
    return centre, spread, sp.sqrt(2 * sp.pi) * spread * sp.exp(sp.expand(c - b**2 / (4 * a)))


def _lognormal(term: Term) -> Areas | None:
    """t^(m-1) exp(-a ln(t)^2 + b ln(t) + c)."""
    found = None if term.others else _bell(sp.expand_log(term.exponent) + term.m * sp.log(t), sp.log(t))
    if found is None:
        return None
    centre, spread, area = found
    size, w = term.constant * area, (sp.log(t) - centre) / spread
    return Areas(size * fn.Phi(-w), size * fn.Phi(w), size, form=("normal_form", centre, spread))


def _normal(term: Term) -> Areas | None:
    """t^k exp(-a t^2 + b t + c), for a whole k."""
    time = signed_t if term.exponent.has(signed_t) else t
    powers = dict(term.others)
    degree = term.m - 1 + powers.pop(signed_t, 0)
    found = _bell(term.exponent, time) if not powers and degree in range(MOST_DEGREE + 1) else None
    if found is None:
        return None
    centre, spread, area = found
    w = (time - centre) / spread

    def raised(plain: Expr, boundary: Expr) -> Expr:
        """The integral with t^k, from the one without it, by parts."""
        before, current = sp.S.Zero, plain
        for k in range(degree):
            before, current = current, centre * current + spread**2 * (k * before + time**k * boundary)
        return term.constant * area * current

    density = sp.exp(-(w**2) / 2) / (sp.sqrt(2 * sp.pi) * spread)
    return Areas(raised(fn.Phi(-w), density), raised(fn.Phi(w), -density), raised(1, 0), span=WHOLE_LINE)


class _Binomial(NamedTuple):
    """t^(m-1) (c + b t^s)^power."""

    m: Expr
    c: Expr
    b: Expr
    s: Expr
    power: Expr


def _binomial(term: Term) -> _Binomial | None:
    if term.exponent != 0 or len(term.others) != 1:
        return None
    base, power = term.others[0]
    if not base.is_Add or (power.is_Integer and power > 0):  # a polynomial is taken term by term
        return None
    m = term.m
    if all(one.has(t) for one in base.args) and (first := monomial(base.args[0])):
        m, base = m + first[1] * power, divided(base, t ** first[1])
    c, rest = base.as_independent(t, as_Add=True)
    found = monomial(rest)
    return None if found is None or c == 0 else _Binomial(m, c, *found, power)


def _beta_prime(term: Term) -> Areas | None:
    """t^(m-1) (c + b t^s)^-e, with c and b of one sign."""
    found = _binomial(term)
    if found is None or not (found.c * found.b).is_positive:
        return None
    m, c, b, s, power = found
    p, q = sp.expand(m / s), sp.expand(-power - m / s)
    size, z = term.constant * c**power / abs(s) * (b / c) ** -p, b / c * t**s
    whole = size * _beta_function(p, q)
    beyond = size * _beta_area(q, p, 1 / (1 + z), z / (1 + z))
    within = size * _beta_area(p, q, z / (1 + z), 1 / (1 + z))
    if s.is_negative:
        return Areas(upper=within, lower=beyond, whole=whole, near=q, far=p)
    return Areas(upper=beyond, lower=within, whole=whole, near=p, far=q)


def _beta(term: Term) -> Areas | None:
    """t^(m-1) (c - b t^s)^e, up to where the bracket is 0."""
    found = _binomial(term)
    if found is None:
        return None
    m, c, b, s, power = found
    # Under a fractional power the bracket is positive, and so c is.
    if not (b.is_negative and s.is_positive) or (power.is_Integer and not c.is_positive):
        return None
    p, q = sp.expand(m / s), sp.expand(power + 1)
    size, z = term.constant * c ** (power + p) / s * sp.expand_power_base((-b) ** -p), -b / c * t**s
    end = sp.powdenest(sp.expand_power_base((-c / b) ** (1 / s)))
    upper, lower = size * _beta_area(q, p, 1 - z, z), size * _beta_area(p, q, z, 1 - z)
    return Areas(upper, lower, size * _beta_function(p, q), near=p, far=q, span=(sp.S.Zero, end))


def _beta_function(p: Expr, q: Expr) -> Expr:
    return sp.gamma(p) * sp.gamma(q) / sp.gamma(sp.expand(p + q))


def _beta_area(a: Expr, b: Expr, x: Expr, rest: Expr) -> Expr:
    """The incomplete beta integral, in elementary functions where a small whole order allows. `rest` is 1 - x."""
    if a == 1 or (a in (2, 3, 4) and not b.is_positive):
        powers = (sp.log(1 / rest) if b + k == 0 else (1 - rest ** (b + k)) / (b + k) for k in range(a))
        return sp.Add(*((-1) ** k * sp.binomial(a - 1, k) * power for k, power in enumerate(powers)))
    if b in (1, 2, 3) and not a.is_nonpositive:
        return sp.Add(*((-1) ** k * sp.binomial(b - 1, k) * x ** (a + k) / (a + k) for k in range(b)))
    return fn.betainc(a, b, x)


def _arctangent(term: Term) -> Areas | None:
    """1/(a t^2 + b t + c), with no real root."""
    if term.exponent != 0 or term.m != 1 or [power for _, power in term.others] != [-1]:
        return None
    base = term.others[0][0]
    time = signed_t if base.has(signed_t) else t
    if (found := quadratic(base, time)) is None:
        return None
    a, b, c = found
    discriminant = factorized(b**2 - 4 * a * c)
    if not discriminant.is_negative:
        return None
    root = sp.sqrt(-discriminant)
    return Areas(antiderivative=term.constant * 2 / root * sp.atan(factorized((2 * a * time + b) / root)))


PRIMITIVES: dict[Expr, Callable[[Expr], Expr]] = {
    sp.log: lambda w: w * sp.log(w) - w,
    sp.sin: lambda w: -sp.cos(w),
    sp.cos: sp.sin,
    sp.sinh: sp.cosh,
    sp.cosh: sp.sinh,
    sp.tanh: lambda w: sp.log(sp.cosh(w)),
    sp.atan: lambda w: w * sp.atan(w) - sp.log(1 + w**2) / 2,
}


def _constant_ratio(top: Expr, bottom: Expr) -> Expr | None:
    ratio = merged(sp.factor_terms(sp.expand_power_base(top / bottom)))
    return None if ratio.has(t, sp.zoo, sp.nan) else ratio


def _primitive(term: Term) -> Areas | None:
    """g' F(g), for a function F in `PRIMITIVES`."""
    for base, power in term.others:
        if power == 1 and base.func in PRIMITIVES:
            inner = base.args[0]
            if (ratio := _constant_ratio(term.expression / base, inner.diff(t))) is not None:
                return Areas(antiderivative=ratio * PRIMITIVES[base.func](inner))
    return None


def _chain(term: Term) -> Areas | None:
    """g' g^n, g'/g or g' exp(g)."""
    candidates = [sp.log(base) if power == -1 else base ** (power + 1) for base, power in term.others]
    if term.exponent != 0:
        candidates.append(sp.exp(term.exponent))
    for candidate in candidates:
        if (ratio := _constant_ratio(term.expression, candidate.diff(t))) is not None:
            return Areas(antiderivative=ratio * candidate)
    return None


RULES = (_power, _gamma, _lognormal, _normal, _beta_prime, _beta, _primitive, _chain, _arctangent)


@lru_cache(maxsize=256)
def matched(e: Expr) -> list[Areas] | None:
    """The areas of e by one rule, or else those of each of its terms."""
    term = Term.of(e)
    for rule in RULES:
        if areas := rule(term):
            return [areas]
    terms = _multiplied_out(term)
    if terms is None:
        return None
    found = []
    for one in terms:
        if (own := matched(one)) is None:
            return None
        found += own
    return found


def _multiplied_out(term: Term) -> tuple[Expr, ...] | None:
    sums = [(base, power) for base, power in term.others if base.is_Add and power.is_Integer and power > 0]
    if not sums or sp.prod(len(base.args) ** power for base, power in sums) > MOST_TERMS:
        return None
    total = term.expression / sp.Mul(*(base**power for base, power in sums))
    for base, power in sums:
        for _ in range(power):
            total = sp.Add(*(merged(one * other) for one in sp.Add.make_args(total) for other in base.args))
    return tuple(sp.Add.make_args(total))
