"""Integrals by a small table of forms. `sympy.integrate` takes minutes on these, and can be wrong.

To add a form, write a function from a `Term` to its `Areas` and list it in `RULES`. Each result is proved by
differentiation or checked by quadrature on every run.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from codegen.limits import End, infinite, merged
from derive.notation.formula import t

_y = sp.Dummy(real=True)


@dataclass(frozen=True)
class Term:
    """constant * t^(m - 1) * exp(exponent) * the product of base^power over `others`."""

    constant: Expr
    m: Expr
    exponent: Expr
    others: tuple[tuple[Expr, Expr], ...]
    whole: Expr


@dataclass(frozen=True)
class Areas:
    """The integral over (t, inf), over (0, t) and over both. The last exists where each of `conditions` is positive.

    `form` names a kernel that computes the power descendant of a pdf of this form, followed by its constants.
    """

    upper: Expr | None = None
    lower: Expr | None = None
    whole: Expr | None = None
    conditions: tuple[Expr, ...] = ()
    form: tuple[Expr, ...] | None = None
    antiderivative: Expr | None = None


def _monomial(e: Expr) -> tuple[Expr, Expr] | None:
    """(b, s), if e is b * t^s."""
    b, rest = merged(sp.expand_power_base(e)).as_independent(t, as_Add=False)
    base, s = rest.as_base_exp()
    return (b, s) if base == t and not s.has(t) else None


def _gamma(term: Term) -> Areas | None:
    """t^(m-1) exp(-b t^s)."""
    if term.others or not (found := _monomial(-term.exponent)) or not found[0].is_positive:
        return None
    (b, s), a = found, sp.expand(term.m / found[1])
    if not (s.is_positive or s.is_negative):
        return None
    size, z = term.constant / abs(s) * b**-a, b * t**s
    far, near = (sp.exp(-z), 1 - sp.exp(-z)) if a == 1 else (fn.uppergamma(a, z), fn.lowergamma(a, z))
    upper, lower = (far, near) if s.is_positive else (near, far)
    form = ("gamma_form", a, s, sp.expand_log(sp.log(b))) if s.is_positive else None
    return Areas(size * upper, size * lower, size * sp.gamma(a), (a,), form)


def _normal(term: Term) -> Areas | None:
    """t^(m-1) exp(-a ln(t)^2 + b ln(t) + c)."""
    exponent = sp.expand_log(term.exponent).subs(sp.log(t), _y)
    if term.others or exponent.has(t) or not exponent.is_polynomial(_y) or sp.degree(exponent, _y) != 2:
        return None
    a, b, c = sp.Poly(exponent + term.m * _y, _y).all_coeffs()
    if not a.is_negative:
        return None
    centre, spread = sp.expand(-b / (2 * a)), sp.sqrt(-1 / (2 * a))
    size = term.constant * sp.sqrt(2 * sp.pi) * spread * sp.exp(sp.expand(c - b**2 / (4 * a)))
    w = (sp.log(t) - centre) / spread
    return Areas(size * fn.Phi(-w), size * fn.Phi(w), size, form=("normal_form", centre, spread))


def _beta(term: Term) -> Areas | None:
    """t^(m-1) (c + b t^s)^-e."""
    if term.exponent != 0 or len(term.others) != 1:
        return None
    base, power = term.others[0]
    if power.is_Integer and power > 0:  # a polynomial, which is taken term by term
        return None
    c, rest = base.as_independent(t, as_Add=True)
    if (
        not (found := _monomial(rest))
        or not (c * found[0]).is_positive
        or not (found[1].is_positive or found[1].is_negative)
    ):
        return None
    b, s = found[0] / c, found[1]
    p, q = sp.expand(term.m / s), sp.expand(-power - term.m / s)
    size, z = term.constant * c**power / abs(s) * b**-p, b * t**s
    far, near = _beta_area(q, p, 1 / (1 + z), z / (1 + z)), _beta_area(p, q, z / (1 + z), 1 / (1 + z))
    upper, lower = (far, near) if s.is_positive else (near, far)
    return Areas(size * upper, size * lower, size * sp.gamma(p) * sp.gamma(q) / sp.gamma(sp.expand(p + q)), (p, q))


def _beta_area(a: Expr, b: Expr, x: Expr, rest: Expr) -> Expr:
    """The incomplete beta integral, in elementary functions where its orders allow. `rest` is 1 - x."""
    if a == 1 or (a in (2, 3, 4) and not b.is_positive):
        powers = (sp.log(1 / rest) if b + k == 0 else (1 - rest ** (b + k)) / (b + k) for k in range(a))
        return sp.Add(*((-1) ** k * sp.binomial(a - 1, k) * power for k, power in enumerate(powers)))
    if b in (1, 2, 3) and not a.is_nonpositive:
        return sp.Add(*((-1) ** k * sp.binomial(b - 1, k) * x ** (a + k) / (a + k) for k in range(b)))
    return fn.betainc(a, b, x)


PRIMITIVES: dict[Expr, Callable[[Expr], Expr]] = {
    sp.log: lambda w: w * sp.log(w) - w,
    sp.sin: lambda w: -sp.cos(w),
    sp.cos: sp.sin,
    sp.sinh: sp.cosh,
    sp.cosh: sp.sinh,
    sp.tanh: lambda w: sp.log(sp.cosh(w)),
    sp.atan: lambda w: w * sp.atan(w) - sp.log(1 + w**2) / 2,
}


def _primitive(term: Term) -> Areas | None:
    """g' F(g), for a function F in `PRIMITIVES`."""
    for base, power in term.others:
        if power == 1 and base.func in PRIMITIVES:
            ratio = merged(sp.factor_terms(sp.expand_power_base(term.whole / base / base.args[0].diff(t))))
            if not ratio.has(t):
                return Areas(antiderivative=ratio * PRIMITIVES[base.func](base.args[0]))
    return None


def _chain(term: Term) -> Areas | None:
    """g' exp(g), g' g^n or g'/g, with g = t among them."""
    if not term.others and term.exponent == 0:
        return Areas(antiderivative=term.constant * (t**term.m / term.m if term.m != 0 else sp.log(t)))
    candidates = [base ** (power + 1) if power != -1 else sp.log(base) for base, power in term.others]
    for candidate in [*candidates, *([sp.exp(term.exponent)] if term.exponent != 0 else [])]:
        ratio = merged(sp.factor_terms(sp.expand_power_base(term.whole / candidate.diff(t))))
        if not ratio.has(t) and not ratio.has(sp.zoo, sp.nan):
            return Areas(antiderivative=ratio * candidate)
    return None


RULES: tuple[Callable[[Term], Areas | None], ...] = (_gamma, _normal, _beta, _primitive, _chain)


def _term(e: Expr) -> Term:
    e = merged(sp.expand_power_base(sp.factor_terms(e)))
    constant, varying = e.as_independent(t, as_Add=False)
    m, exponent, others = sp.S.One, sp.S.Zero, []
    for factor in sp.Mul.make_args(varying) if varying != 1 else ():
        base, power = factor.as_base_exp()
        if power.has(t):
            exponent += power * sp.log(base)
        elif base == t:
            m += power
        else:
            others.append((base, power))
    fixed, exponent = exponent.as_independent(t, as_Add=True)
    whole = constant * sp.exp(fixed + exponent) * sp.Mul(t ** (m - 1), *(base**power for base, power in others))
    return Term(constant * sp.exp(fixed), sp.expand(m), exponent, tuple(others), whole)


def _matched(e: Expr) -> list[Areas] | None:
    """A rule for the whole of e, or else one for each term of it."""
    term = _term(e)
    if found := next(filter(None, (rule(term) for rule in RULES)), None):
        return [found]
    sums = [(base, power) for base, power in term.others if base.is_Add and power.is_Integer and power > 0]
    if not sums or sp.prod(len(base.args) ** power for base, power in sums) > 32:
        return None
    terms = [term.whole / sp.Mul(*(base**power for base, power in sums))]
    for base, power in sums:
        for _ in range(power):
            terms = list(sp.Add.make_args(sp.Add(*(merged(one * other) for one in terms for other in base.args))))
    parts = [_matched(one) for one in terms]
    return [areas for part in parts for areas in part or ()] if all(parts) else None


def integral(e: Expr, low: Expr, high: Expr) -> Expr:
    """The integral of a function of t, left unevaluated."""
    dummy = sp.Dummy("y", real=True)
    return sp.Integral(e.xreplace({t: dummy}), (dummy, low, high))


@dataclass(frozen=True)
class Integrator:
    """Integrates over a support. Working in t / `unit` keeps results as they are usually written."""

    low: Expr
    high: Expr
    unit: Expr
    sample: Mapping[Expr, Expr]

    def areas(self, e: Expr) -> list[Areas] | None:
        if e.has(sp.Integral, fn.switch) or sp.count_ops(e) > 200:
            return None
        return _matched(e.xreplace({t: t * self.unit}) * self.unit)

    def _at(self, e: Expr, end: Expr) -> Expr | None:
        value = End(t, end, self.sample).limit(e) if end in (0, sp.oo) else e.xreplace({t: end / self.unit})
        return None if value is None or infinite(value) or value.has(sp.zoo, sp.nan) else value

    def _side(self, areas: Areas, upper: bool) -> Expr | None:
        end, own = (self.high, areas.upper) if upper else (self.low, areas.lower)
        if own is not None and end in (0, sp.oo):
            return None if own.has(sp.zoo, sp.nan) else own
        # Any other end needs an antiderivative, which the upper area is but for its sign.
        primitive = areas.antiderivative if areas.upper is None else -areas.upper
        value = None if end == -sp.oo else self._at(primitive, end)
        return None if value is None else (value - primitive) * (1 if upper else -1)

    def _integral(self, e: Expr, upper: bool) -> Expr:
        sides = [self._side(areas, upper) for areas in self.areas(e) or ()]
        if sides and all(side is not None for side in sides):
            return sp.Add(*map(merged, sides)).xreplace({t: t / self.unit})
        taken = {symbol.name for symbol in e.atoms(sp.Symbol)}
        name = next(name for name in ("x", "w", "r", "x_1", "x_2", "x_3", "_x") if name not in taken)
        dummy = sp.Symbol(name, **{"positive" if self.low.is_nonnegative else "real": True})
        return sp.Integral(e.xreplace({t: dummy}), (dummy, t, self.high) if upper else (dummy, self.low, t))

    def upper(self, e: Expr) -> Expr:
        """The integral from t to the end of the support: in closed form if the table has one."""
        return self._integral(e, True)

    def lower(self, e: Expr) -> Expr:
        """The integral from the start of the support to t."""
        return self._integral(e, False)

    def whole(self, e: Expr) -> tuple[Expr, tuple[Expr, ...]] | None:
        """The integral over (0, inf), and what must be positive for it to exist."""
        found = self.areas(e) if (self.low, self.high) == (0, sp.oo) else None
        if not found or any(areas.whole is None for areas in found):
            return None
        conditions = (condition for areas in found for condition in areas.conditions if not condition.is_positive)
        return sp.Add(*(merged(areas.whole) for areas in found)), tuple(dict.fromkeys(conditions))
