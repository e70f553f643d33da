"""Limits and orders of growth at 0 and at infinity, read off an expression's form.

`sympy.limit` often fails or runs on when exponents are symbols. These always return at once, with None for "not known".
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property

import sympy as sp

from codegen import functions as fn
from codegen.field import in_factors
from codegen.functions import Expr

oo = sp.oo
LIKE_IDENTITY = (sp.tanh, fn.expm1, fn.log1p, sp.sin, sp.atan, sp.asinh, sp.erf, sp.LambertW)  # like w near 0


@dataclass(frozen=True)
class End:
    """x -> 0 or x -> infinity. Signs that the symbols' assumptions leave open are settled at `sample`, if given."""

    x: Expr
    at: Expr
    sample: Mapping[Expr, Expr] | None = None
    patience: int = 3  # rounds of l'Hopital's rule, or changes of variable

    def sign(self, constant: Expr) -> int | None:
        if constant.is_zero or constant.is_extended_positive or constant.is_extended_negative:
            return int(sp.sign(constant))
        if self.sample is None:
            return 0 if sp.expand(constant) == 0 else None
        terms = [term.xreplace(self.sample).evalf(40) for term in sp.Add.make_args(constant)]
        if not all(term.is_Number and term.is_finite for term in terms):
            return None
        return 0 if abs(sum(terms)) <= 1e-30 * max(map(abs, terms)) else int(sp.sign(sum(terms)))

    def is_side(self, side: Expr) -> bool:
        return bool((side < 0) == (self.at == 0))

    @cached_property
    def limit(self) -> Callable[[Expr], Expr | None]:
        return cache(self._limit)

    @cached_property
    def order(self) -> Callable[[Expr], Expr | None]:
        return cache(self._order)

    @cached_property
    def from_zero(self) -> "End":
        return replace(self, at=sp.S.Zero)

    def _limit(self, e: Expr) -> Expr | None:
        if not e.has(self.x):
            return e
        if e == self.x:
            return self.at
        if e.func == fn.area:
            return sp.S.Zero if self.is_side(e.args[2]) else self.limit(e.args[0])
        if e.func == fn.composed:
            return self.from_zero.limit(e.args[0]) if self.limit(e.args[2]) == 0 else self.limit(fn.plain(e))
        if e.func == fn.soundest:
            return self.limit(e.args[self.at != 0])
        if e.is_Pow and e.exp.has(self.x):
            return self.limit(sp.exp(e.exp * sp.log(e.base), evaluate=False))
        if not (e.is_Add or e.is_Mul or e.is_Pow or e.is_Function) or isinstance(e, fn.switch):
            return None
        parts = [self.limit(arg) for arg in e.args]
        if any(part is None for part in parts):
            return None
        if e.is_Add:
            return self._sum(e, parts)
        if e.is_Mul:
            product = self._product(e, parts)
            return self._in_inner_part(e) if product is None else product
        if e.is_Pow and (parts[0] == 0 or infinite(parts[0])):
            sign = self.sign(e.exp)
            if sign is None or (sign > 0) == (parts[0] == 0):
                return sign and sp.S.Zero
            return oo if parts[0] != -oo or e.exp.is_even else -oo
        if e.func in (sp.sin, sp.cos, sp.log) and sp.S(parts[0]).has(sp.Add):  # so that a zero of theirs shows
            parts = [min(parts[0], in_factors(parts[0]), key=sp.count_ops)]
        result = _function_at(e.func, parts)
        if (
            result is None
            or result.has(sp.nan, sp.zoo, sp.AccumBounds)
            or (result.has(oo, -oo) and not infinite(result))
        ):
            return None
        return result

    def _sum(self, e: Expr, parts: list[Expr]) -> Expr | None:
        endless = {part for part in parts if infinite(part)}
        if len(endless) == 2:
            return self._infinities_opposed(e)
        total = endless.pop() if endless else sp.Add(*parts)
        return sp.S.Zero if self.sign(total) == 0 else total

    def _infinities_opposed(self, e: Expr) -> Expr | None:
        """The limit of a sum with terms that run off both ways: that of its leading term, unless they cancel."""
        lead = self.lead(e)
        shares = [self.limit(term) for term in sp.Add.make_args(divided(e, lead))]
        if any(share is None or infinite(share) for share in shares):
            return None
        sign = self.sign(sp.Add(*shares))
        if not sign:
            return None
        size = self.limit(lead)
        return None if size is None else sp.Mul(size, sign)

    def _product(self, e: Expr, parts: list[Expr]) -> Expr | None:
        if not any(map(infinite, parts)):
            return sp.Mul(*parts)
        if all(part != 0 for part in parts):
            signs = [self.sign(part) for part in parts]
            return oo * sp.Mul(*signs) if all(signs) else None
        if (reshaped := self.reshape(e)) != e:
            return self.limit(reshaped.replace(_is_size, self._with_sign))
        if (ratio := self._by_lhopital(e, parts)) is not None:
            return ratio
        order = self.order(e)
        sign = None if order is None else self.sign(order)
        if sign == -1:
            signs = [self.sign(part) for part in parts if part != 0]
            return oo * sp.Mul(*signs) if all(signs) else None
        return sp.S.Zero if sign == 1 else None

    def _in_inner_part(self, e: Expr) -> Expr | None:
        """For w exp(-w) or w ln w, where w goes its way too slowly or too fast to have an order."""
        mark = sp.Dummy(positive=True)
        for part in dict.fromkeys(sp.preorder_traversal(e)) if self.patience else ():
            if part in (e, self.x) or (limit := self.limit(part)) not in (0, oo, -oo):
                continue
            outer = e.xreplace({part: -mark if limit == -oo else mark})
            has_sign = limit != 0 or part.is_positive or e.has(sp.log(part))
            if has_sign and not outer.has(self.x) and outer.count(mark) > 1:
                return replace(self, x=mark, at=abs(limit), patience=self.patience - 1).limit(outer)
        return None

    def _with_sign(self, size: Expr) -> Expr:
        """|w|, or a power of w^2, by the sign that w has near this end."""
        inner, power = (size.args[0], 1) if size.func == sp.Abs else (size.base.base, size.base.exp * size.exp)
        limit = self.limit(inner)
        return (sp.sign(limit) * inner) ** power if infinite(limit) else size

    def _by_lhopital(self, e: Expr, parts: list[Expr]) -> Expr | None:
        """For 0/0 at 0 where a sum cancels, as in x/(exp(x) - 1) or ln(1 + x)/x, so that orders cannot be read off."""
        bases = [factor.as_base_exp()[0] for factor in e.args]
        sums = [base for base in bases if base.func in (sp.Add, sp.log) and self.limit(base) == 0]
        if self.at != 0 or not self.patience or all(self.limit(term) == 0 for one in sums for term in one.args):
            return None
        bottom = 1 / sp.Mul(*(factor for factor, part in zip(e.args, parts, strict=True) if infinite(part)))
        slopes = [fn.plain(one).diff(self.x) for one in (e * bottom, bottom)]
        if sp.count_ops(slopes) > 80:
            return None
        return replace(self, patience=self.patience - 1).limit(merged(slopes[0] / slopes[1]))

    def lead(self, e: Expr) -> Expr:
        """The term of a sum that is largest at this end, as far as can be told."""

        def rank(term: Expr) -> tuple[bool, float]:
            order = self.order(term)
            size = 0 if order is None else order.xreplace(self.sample or {})
            return not infinite(self.limit(term)), float(size) if sp.S(size).is_number else 0

        return min(e.as_ordered_terms(), key=rank)

    def reshape(self, e: Expr) -> Expr:
        """A product with the lead taken out of each sum that grows without bound, so that z/(1 + z) is 1/(1/z + 1)."""
        factors = []
        for factor in sp.Mul.make_args(e):
            base, power = factor.as_base_exp()
            if base.is_Add and infinite(self.limit(base)) and not power.has(self.x):
                lead = self.lead(base)
                factor = sp.expand_power_base(lead**power, force=True, deep=False) * divided(base, lead) ** power
            factors.append(factor)
        return e if sp.Mul(*factors) == e else merged(sp.Mul(*factors))

    def _order(self, e: Expr) -> Expr | None:
        """The m for which e vanishes like x^m at 0, or x^-m at infinity, logarithms aside; oo if faster than any power.

        A sum is taken not to cancel, so this is for expressions that have been made stable.
        """
        if not e.has(self.x):
            return sp.S.Zero
        if e == self.x:
            return sp.S.One if self.at == 0 else sp.S.NegativeOne
        if e.is_Add or e.is_Mul:
            orders = [self.order(arg) for arg in e.args]
            if any(order is None for order in orders) or (e.is_Mul and oo in orders and -oo in orders):
                return None
            if e.is_Mul:
                return next((order for order in orders if infinite(order)), sp.Add(*orders))
            return sp.Min(*orders)
        if e.is_Pow and not e.exp.has(self.x):
            return self._times(self.order(e.base), e.exp)
        value = self.limit(e)
        if value is None or not e.is_Function:
            return None
        if value != 0 and not infinite(value):
            return sp.S.Zero
        if e.func == fn.area:
            return self.order(e.args[self.is_side(e.args[2])])
        if e.func == fn.soundest:
            return self.order(e.args[self.at != 0])
        if e.func == fn.composed:
            outer = self.from_zero.order(e.args[0])
            return None if outer is None else self._times(self.order(e.args[2]), outer)
        if e.func == fn.angle:
            return self.order(e.args[0] / e.args[1])
        return self._order_of_function(e, value)

    def _order_of_function(self, e: Expr, value: Expr) -> Expr | None:
        w = e.args[2] if e.func == fn.beta_i else e.args[-1]
        if e.func == fn.scaled_besseli:
            return self._times(self.order(w), -sp.S.Half if infinite(self.limit(w)) else e.args[0])
        if e.func == fn.scaled_besselk:
            return self._times(self.order(w), -sp.S.Half if value == 0 else -abs(e.args[0]))
        if e.func in (sp.LambertW, sp.asinh) and infinite(value):
            return self.order(sp.log(e.args[0] ** 2))
        if value == 0 and e.func in (*LIKE_IDENTITY, fn.log_near_one):
            return self.order(w)
        if value == 0 and e.func in (fn.gamma_p, fn.beta_i, fn.lowergamma, fn.betainc):
            return self._times(self.order(w), e.args[0])
        inner = self.order(w)
        if inner is None:
            return None
        if e.func in (sp.log, fn.log1p, fn.log_near_one):
            return None if value == 0 or infinite(inner) else sp.S.Zero
        logarithmic = self.sign(inner) == 0
        if e.func == fn.Phi:
            return oo if not logarithmic or not w.has(fn.log1p, fn.log_near_one) else None
        if e.func in (sp.exp, fn.expm1, fn.gamma_q, fn.uppergamma, fn.expint) and infinite(self.limit(w)):
            squared = any(p.base.has(sp.log) and p.exp == 2 for p in w.atoms(sp.Pow))
            if self.sign(inner) == -1 or (logarithmic and squared):
                return oo if value == 0 else -oo
        return None

    def _times(self, order: Expr | None, factor: Expr) -> Expr | None:
        if order is None or not infinite(order):
            return None if order is None else order * factor
        sign = self.sign(factor)
        return order * sign if sign else None


def _is_size(e: Expr) -> bool:
    return bool(e.func == sp.Abs or (e.is_Pow and e.base.is_Pow and e.base.exp.is_even))


def infinite(value: Expr | None) -> bool:
    return value in (oo, -oo)


def merged(e: Expr) -> Expr:
    """A product with the powers of each base brought together."""
    return sp.powsimp(sp.expand_power_base(e, deep=False), combine="exp")


def divided(e: Expr, divisor: Expr) -> Expr:
    return sp.Add(*(merged(term / divisor) for term in sp.Add.make_args(e)))


def _function_at(func: Expr, args: list[Expr]) -> Expr | None:
    a, w = args[0], args[-1]
    if func in (sp.log, fn.log1p, fn.log_near_one):
        inside = 1 + a if func == fn.log1p else a
        return -oo if inside == 0 else sp.log(inside)
    if func == fn.expm1:
        return sp.exp(w) - 1
    if func == fn.angle:
        return None if infinite(a) and infinite(w) else sp.atan2(a, w)
    if func == fn.scaled_besseli and w in (0, oo):
        return sp.S.Zero if w == oo or a.is_positive else sp.S.One if a.is_zero else None
    if func in (sp.besseli, fn.scaled_besseli) and infinite(w):
        return oo if w == oo else None
    if func in (fn.besselk, fn.scaled_besselk) and w in (0, oo):
        return oo if w == 0 else sp.S.Zero
    if func == fn.probit:
        return fn.Phiinv(a)
    if func in (fn.gamma_p, fn.gamma_q, fn.lowergamma, fn.uppergamma) and w in (0, oo):
        if (func in (fn.gamma_p, fn.lowergamma)) == (w == 0):
            return sp.S.Zero
        return sp.S.One if func in (fn.gamma_p, fn.gamma_q) else sp.gamma(a) if a.is_positive else None
    if func == fn.expint and w in (0, oo):
        return sp.S.Zero if w == oo else 1 / (a - 1) if (a - 1).is_positive else None
    if func == fn.beta_i and args[2] in (0, 1):
        return args[2]
    if func == fn.betainc and w in (0, 1):
        return sp.S.Zero if w == 0 else sp.gamma(a) * sp.gamma(args[1]) / sp.gamma(a + args[1])
    return func(*args)
