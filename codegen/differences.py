"""Rewrite a sum whose terms cancel as x goes to 0 or infinity as the sum of each term's difference from its limit."""

import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

import sympy as sp
from mpmath import mp

from codegen import functions as fn
from codegen import rules
from codegen.functions import Expr
from codegen.limits import End, divided, infinite, merged
from codegen.precise import Precise
from codegen.sums import combined
from numeric.reference.balls import Mp, UnsettledError

SIGN_LOGS = (-9, -3, -1, 1, 3, 9)  # of x, at which to see a sign; not 0, where a symmetric formula is exactly zero


class NoRuleError(Exception):
    """No rule gives this difference, so the subtraction stays."""


class Differences(ABC):
    """By the table in `rules`. The `sample` settles the limits that the symbols leave open."""

    def __init__(self, x: Expr, sample: Mapping[Expr, Expr]) -> None:
        self.x, self.ends = x, (End(x, sp.S.Zero, sample), End(x, sp.oo, sample))
        self.sample = {symbol: float(value) for symbol, value in sample.items()}
        self.stable = functools.cache(self._stable)

    @abstractmethod
    def _stable(self, e: Expr) -> Expr:
        """The best form of a part."""

    @abstractmethod
    def mended(self, e: Expr, first: Expr) -> Expr:
        """The first form of e, or a better one if that is seen to lose digits."""

    def rewritten(self, e: Expr) -> Expr:
        if e.is_Add and e.has(self.x):
            return self.sum(e)
        if e.is_Pow and e.exp.has(self.x):
            return sp.exp(self.stable(e.exp) * self.stable(sp.log(e.base)), evaluate=False)
        if e.is_Function and e.has(self.x):
            for end in self.ends:  # a function that vanishes where its argument does not, as ln does at 1
                inner = end.limit(e.args[0])
                if len(e.args) == 1 and end.limit(e) == 0 and inner not in (0, None) and not infinite(inner):
                    try:
                        return self.by_rule(e, end)
                    except NoRuleError:
                        pass
        if e.func == sp.log and e.args[0].is_Add and 1 in e.args[0].args and not e.has(self.x):
            return rules.ONE_PLUS.replacement.xreplace({rules.w: self.stable(e.args[0] - 1)})
        return e.func(*map(self.stable, e.args))

    def cancels(self, e: Expr, end: End) -> bool:
        parts = [end.limit(term) for term in sp.Add.make_args(e)]
        if any(part is None or infinite(part) for part in parts):
            return False
        all_vanish = all(part == 0 for part in parts)
        return not all_vanish and end.limit(e) == 0

    def sum(self, e: Expr, factor: bool = True) -> Expr:
        if not e.is_Add:
            return self.stable(e)
        if (simpler := combined(e, self.x)) != e:
            return self.stable(simpler)
        for end in self.ends if factor else ():
            parts = {end.limit(term) for term in e.args}
            if parts == {0} or {sp.oo, -sp.oo} <= parts:
                lead = end.lead(e)
                quotient = divided(e, lead)
                if any(self.cancels(quotient, at) for at in (self.ends if parts == {0} else (end,))):
                    first = self.sum(quotient, factor=False)
                    is_mended_whole = parts == {0} or not quotient.is_Add  # its own derivative is the simpler
                    return self.stable(lead) * (first if is_mended_whole else self.mended(quotient, first))
        for end in self.ends:
            if self.cancels(e, end):
                try:
                    return sp.Add(*(self.difference(term, end) for term in e.args))
                except NoRuleError:
                    pass
        number, rest = e.as_coeff_Add()
        if number and (exponential := -rest / number).func == sp.exp:  # its exponent may pass through 0
            return -number * fn.expm1(self.stable(exponential.exp))
        return sp.Add(*map(self.stable, e.args))

    def values(self, e: Expr, logs: Sequence[float]) -> list[Mp]:
        """e at the sample, at these values of ln x."""
        function = Precise(fn.plain(e), self.x, self.sample)
        try:
            return [function(math.exp(y), 30) for y in logs]
        except UnsettledError:
            return [mp.nan]

    def sound_difference(self, e: Expr, end: End) -> Expr:
        """For the argument of a function, where the whole formula's derivative would be far longer than this one's."""
        first, plain = self.difference(e, end), e - end.limit(e)
        return self.mended(plain, first) if plain.is_Add else first

    def difference(self, e: Expr, end: End) -> Expr:
        """e less its limit at the end."""
        if not e.has(self.x):
            return sp.S.Zero
        limit = end.limit(e)
        if limit is None or infinite(limit):
            raise NoRuleError
        if limit == 0:
            return self.stable(e)
        constant, varying = e.as_independent(self.x, as_Add=False)
        if constant != 1:
            return self.stable(constant) * self.difference(varying, end)
        if e.is_Add:
            return sp.Add(*(self.difference(term, end) for term in e.args))
        if e.is_Pow and e.exp == 2 and self.changes_sign(e.base):  # it has no logarithm
            return self.difference(e.base, end) * self.stable(e.base + end.limit(e.base))
        if not e.is_Mul:
            return self.by_rule(e, end)
        if (simpler := combined(e - limit, self.x)) != e - limit:
            return self.stable(simpler)
        if (reshaped := end.reshape(merged(e))) != e:
            return self.difference(reshaped, end)
        for factor in e.args:
            if self.changes_sign(factor):  # so it has no logarithm: f g - f0 g0 is (f - f0) g + f0 (g - g0)
                rest, start = e / factor, end.limit(factor)
                if start is None or infinite(start):
                    raise NoRuleError
                return self.difference(factor, end) * self.stable(rest) + start * self.difference(rest, end)
        logs = sp.Add(*(self.log_ratio(factor, end) for factor in e.args))
        if len(sp.Add.make_args(logs)) > 1 and (plain := fn.plain(logs)).is_Add:  # as -w and ln(1 + w), they may cancel
            logs = self.mended(plain, logs)
        return self.stable(limit) * fn.expm1(logs)

    def changes_sign(self, e: Expr) -> bool:
        return not e.is_positive and {mp.sign(value) for value in self.values(e, SIGN_LOGS)} >= {-1, 1}

    def log_ratio(self, e: Expr, end: End) -> Expr:
        """ln of e over its limit."""
        base, power = e.as_base_exp()
        if base == sp.E:
            return self.difference(power, end)
        if e.is_Pow and power.has(self.x):
            return self.difference(power * sp.log(base), end)
        if power != 1 and not self.changes_sign(base):
            return self.stable(power) * self.log_ratio(base, end)
        limit = end.limit(e)
        if limit in (0, None) or infinite(limit):
            raise NoRuleError
        return _tidy(fn.log_near_one(self.stable(e) / limit, self.sound_difference(e, end) / limit))

    def by_rule(self, e: Expr, end: End) -> Expr:
        if e.is_Pow and e.exp.has(self.x):
            e = sp.exp(e.exp * sp.log(e.base), evaluate=False)
        for rule in rules.DIFFERENCES:
            if e.func != rule.pattern.func:
                continue
            given = dict(zip(rule.pattern.args, e.args, strict=True))
            w, others = given[rules.w], {key: given[key] for key in (rules.a, rules.b) if key in given}
            limit = end.limit(w)
            if limit is None or any(other.has(self.x) for other in others.values()):
                break
            if limit == rule.at or (rule.at == rules.w0 and not infinite(limit)):
                values = {**others, rules.w: self.stable(w), rules.w0: limit}
                if rule.replacement.has(rules.d):
                    values[rules.d] = self.sound_difference(w, end)
                return _tidy(rule.replacement.xreplace(values))
        raise NoRuleError


def _tidy(e: Expr) -> Expr:
    """A logarithm needs its argument as well as the excess over 1 only if that argument can near 0."""
    return e.replace(
        lambda node: node.func == fn.log_near_one and node.args[1].is_positive, lambda node: fn.log1p(node.args[1])
    )
