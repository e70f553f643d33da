"""Rewrite a naive formula in x so that it keeps its digits as x goes to 0 and to infinity.

The kernels hold numbers as logarithms, so overflow and underflow need no rewriting. What is left is subtraction: a
sum whose terms cancel at an end is replaced by the sum of each term's difference from its limit there. Each
result is then tried in floats. Where it is seen to lose digits, it gets a second form for that part of the axis; or,
as 1 - (1 + x) exp(-x) needs, the integral of its derivative from that end.
"""

import functools
import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import sympy as sp
from mpmath import mp

from codegen import functions as fn
from codegen import rules
from codegen.field import in_factors
from codegen.floats import Trials
from codegen.functions import Expr
from codegen.limits import End, divided, infinite, merged
from codegen.precise import Precise
from codegen.rules import in_kernels
from numeric.kernels.audit import AUDIT_GRID
from numeric.kernels.logs import Real
from numeric.reference.quadrature import ImpreciseError, Mp

MOST_NESTED, MOST_INTEGRALS = 3, 8  # one inside another, and tried in all
MOST_WORK = 4000  # operations: ten times what most formulas with two generators need
LONGER = 2  # a formula may be so many times longer in factors, where its terms have cancelled
EXPANDABLE = 150  # operations; past this, multiplying out a sum costs more than it is likely to cancel
MOST_TERMS = 400  # in a sum that has been multiplied out
LARGEST_EXPANDED_POWER = 4
SIGN_LOGS = (-9, -3, -1, 1, 3, 9)  # of x, at which to see a sign; not 0, where a symmetric formula is exactly zero


class _NoRuleError(Exception):
    """No rule gives this difference, so the subtraction stays."""


def stable(
    expression: Expr, x: Expr, *samples: Mapping[Expr, Expr], other_tail: Expr = sp.S.One, keeps_plain: bool = False
) -> Expr:
    """An equal expression with as few cancelling subtractions as the rules can manage.

    Each sample holds a value of each parameter. The first is generic and guides the choice of rules, never the result's
    value; forms are tried at all. If the expression is one tail of a law, it need not be sound where the other serves.
    If it `keeps_plain`, each rewritten sum keeps its plain form too, for a narrow bump that no sample has.
    """
    rewriter, expression = _Rewriter(x, samples, in_kernels(other_tail)), in_kernels(expression)
    rewriter.keeps_plain = keeps_plain
    return rewriter.integrated(expression, rewriter.stable(expression))


def _sealed(node: Expr, seals: dict[Expr, Expr]) -> Expr:
    """A rational function of dummies, which stand for the powers and functions that are not to be multiplied out."""
    if node.is_Atom:
        return node
    if node.is_Add or node.is_Mul:
        return node.func(*(_sealed(arg, seals) for arg in node.args))
    if node.is_Pow and _is_small_whole(node.exp):
        return _sealed(node.base, seals) ** node.exp
    base, power = node.as_base_exp()
    whole, power = (sp.S.Zero, power) if power.is_number else power.as_coeff_Add()
    times, power = power.as_coeff_Mul()
    if not (_is_small_whole(whole) and _is_small_whole(times)):
        return seals.setdefault(node, sp.Dummy())
    sealed = seals.setdefault(base**power, sp.Dummy()) ** times
    return sealed * _sealed(base, seals) ** whole if whole else sealed


def _is_small_whole(power: Expr) -> bool:
    return bool(power.is_Integer and abs(power) <= LARGEST_EXPANDED_POWER)


def _over_common_denominator(terms: Sequence[Expr]) -> tuple[list[Expr], Expr]:
    fractions = [term.as_numer_denom() for term in terms]
    powers: dict[Expr, Expr] = {}
    for _, denominator in fractions:
        for base, power in denominator.as_powers_dict().items():
            powers[base] = max(power, powers.get(base, 0))
    common = sp.Mul(*(base**power for base, power in powers.items()))
    return [top * (common / bottom) for top, bottom in fractions], common


def combined(e: Expr, x: Expr) -> Expr:
    """A sum over a common denominator, if that makes terms cancel, as in 1 - z/(1 + z); or else the sum as it was."""
    if not e.is_Add or sp.count_ops(e) > EXPANDABLE:
        return e
    seals: dict[Expr, Expr] = {}
    numerators, denominator = _over_common_denominator([_sealed(term, seals) for term in e.args])
    if sum(map(_expanded_size, numerators)) > MOST_TERMS:
        return e
    numerators = [sp.expand(one) for one in numerators]
    terms = sp.Add.make_args(sp.Add(*numerators))
    if len(terms) >= sum(len(sp.Add.make_args(one)) for one in numerators):
        return e
    varying = [x, *(dummy for node, dummy in seals.items() if node.has(x))]
    kinds = {term.as_independent(*varying, as_Add=False)[1] for term in terms}
    # 1 - (1 - w)(1 + p w) is w (1 - p + p w): no fewer terms, but only two kinds, and the constant has gone.
    constant_has_gone = 1 in e.args and not denominator.has(sp.Add) and denominator not in kinds
    factors_out = constant_has_gone and len(kinds) == len(e.args) < len(terms)
    if len(terms) >= len(e.args) and not factors_out:
        return e
    return (sp.factor_terms(sp.Add(*terms)) / denominator).xreplace({dummy: node for node, dummy in seals.items()})


def differentiated(e: Expr, x: Expr) -> Expr:
    """The derivative, as a product in which terms that cancel have done so."""
    factors = (factor.as_base_exp() for factor in sp.Mul.make_args(sp.factor_terms(_alike(e.diff(x), x))))
    return sp.powsimp(sp.Mul(*(combined(base, x) ** power for base, power in factors)), combine="exp")


def _alike(e: Expr, x: Expr) -> Expr:
    """Exponentials whose exponents differ by a constant, such as (x - 1)^2/x and (x + 1)^2/x, written as one."""
    powers = [one for one in e.atoms(sp.exp) if one.exp.has(x) and not one.exp.has(sp.exp, sp.Integral)]
    small = sorted((one for one in powers if sp.count_ops(one) < 30), key=sp.default_sort_key)
    change: dict[Expr, Expr] = {}
    for first, other in itertools.combinations(small[:6], 2):
        if first not in change and _expanded_size(other.exp - first.exp) < 100:
            gap = sp.expand(other.exp - first.exp, power_base=False, log=False)
            change |= {} if gap.has(x) else {other: first * sp.exp(gap)}
    return e.xreplace(change)


def _expanded_size(e: Expr) -> int:
    sizes = [_expanded_size(arg) for arg in e.args]
    if e.is_Pow:
        return int(sizes[0] ** (min(abs(e.exp), 20) if e.exp.is_Integer else 1))
    return sum(sizes) if e.is_Add else int(sp.prod(sizes))


@dataclass
class _Work:
    """What one formula has cost. Each mend may bring others, so without a limit a hard one would take minutes."""

    operations: int = 0  # in all the parts that have been rewritten
    integrals: set[tuple[Expr, int]] = field(default_factory=set)  # those tried, with their sides

    @property
    def is_spent(self) -> bool:
        return self.operations > MOST_WORK or len(self.integrals) > MOST_INTEGRALS


class _Rewriter:
    def __init__(self, x: Expr, samples: Sequence[Mapping[Expr, Expr]], other_tail: Expr) -> None:
        self.samples, sample = samples, samples[0]
        self.x, self.ends = x, (End(x, sp.S.Zero, sample), End(x, sp.oo, sample))
        self.stable = functools.cache(self._stable)
        self.sample = {symbol: float(value) for symbol, value in sample.items()}
        self.floats = Trials(x, samples, other_tail)
        self.depth = self.nesting = 0  # of integrals, and of inner parts
        self.factored: set[Expr] = set()
        self.work = _Work()
        self.keeps_plain = False

    def _stable(self, e: Expr) -> Expr:
        if e.is_Atom or isinstance(e, fn.Exact | fn.area | fn.soundest | fn.composed):
            return e
        self.work.operations += sp.count_ops(e)
        first = self.rewritten(e)
        if not e.has(self.x):
            return first
        best = self.mended(e, first)
        if self.keeps_plain and e.is_Add and best != (plain := sp.Add(*map(self.stable, e.args))):
            return fn.soundest(*sorted([best, plain], key=self.trouble))
        return best

    def mended(self, e: Expr, first: Expr) -> Expr:
        """The form, or the two, that leave the fewest points unsound."""
        if self.work.is_spent or not _is_marked(self.floats.unsound(first)):
            return first
        parts = list(map(self.stable, e.args))
        inherited = np.any([self.floats.unsound(part) for part in parts], axis=0)
        if not _is_marked(self.floats.unsound(first) & ~inherited):
            return first
        forms = dict.fromkeys([first, e.func(*parts), *filter(None, (self.near(e, end) for end in self.ends))])
        pairs = (fn.soundest(*sorted(pair, key=self.trouble)) for pair in itertools.combinations(forms, 2))
        return self.integrated(e, self.least_unsound([*forms, *pairs]))

    def integrated(self, e: Expr, best: Expr) -> Expr:
        """The best form of e so far, mended at each end where it is still unsound."""
        if e.is_Add and e not in self.factored and not self.work.is_spent and _is_marked(self.floats.unsound(best)):
            factors = in_factors(e)
            self.factored |= {e, *(factor.as_base_exp()[0] for factor in sp.Mul.make_args(factors))}
            if factors != e and sp.count_ops(factors) < LONGER * sp.count_ops(e):
                best = self.least_unsound([best, self.stable(factors)])
        for side, end in zip((-1, 1), self.ends, strict=True):
            if self.fails_toward(best, side) and (near := self.in_inner_part(e, end)) is not None:
                best = self.least_unsound([best, fn.soundest(*(near, best)[::-side])])
            if self.depth < MOST_NESTED and self.fails_toward(best, side) and (e, side) not in self.work.integrals:
                self.work.integrals.add((e, side))
                best = self.least_unsound([best, fn.area(best, self.rate(e), side)])
        return best

    def fails_toward(self, form: Expr, side: int) -> bool:
        """Whether it is unsound at an end, and there is work left to mend that."""
        return not self.work.is_spent and self.floats.fails_toward(form, side)

    def in_inner_part(self, e: Expr, end: End) -> Expr | None:
        """e as a formula in the distance of one part from its limit, as G (1 - ln G) is in that of G from 1.

        That is far simpler than e is in x, and vanishes as a power even where G nears 1 as slowly as a logarithm.
        """
        mark = sp.Dummy(real=True)
        inner, marked = _repeated_part(e, self.x, mark)
        if inner in (self.x, 1 / self.x) or (limit := end.limit(inner)) is None or self.nesting == MOST_NESTED:
            return None
        distance = self.stable(1 / inner if infinite(limit) else inner - limit)
        if not (sign := self.floats.sign(distance)):
            return None
        outer = marked.xreplace({mark: sign / self.x if infinite(limit) else limit + sign * self.x})
        rewriter = _Rewriter(self.x, self.samples, sp.S.One)
        rewriter.floats.is_used, rewriter.nesting = AUDIT_GRID < 0, self.nesting + 1
        rewriter.work = self.work
        return fn.composed(rewriter.integrated(outer, rewriter.stable(outer)), self.x, sign * distance)

    def least_unsound(self, forms: Sequence[Expr]) -> Expr:
        """The earliest of those. A form that has no value, where another has, is not sound there."""
        has_value = np.any([self.floats.has_value(form) for form in forms], axis=0)
        return min(forms, key=lambda form: np.sum(self.floats.unsound(form) | has_value & ~self.floats.has_value(form)))

    def trouble(self, form: Expr) -> float:
        """How far toward 0 its unsound points lie."""
        return -float(np.sum(np.sign(AUDIT_GRID) * self.floats.unsound(form)))

    def near(self, e: Expr, end: End) -> Expr | None:
        """A form of e that is sound at one end."""
        try:
            if e.is_Mul:
                reshaped = end.reshape(e)
                return sp.Mul(*map(self.stable, sp.Mul.make_args(reshaped))) if reshaped != e else None
            if end.limit(e) != 0:
                return None
            return sp.Add(*(self.difference(term, end) for term in e.args)) if e.is_Add else self.by_rule(e, end)
        except _NoRuleError:
            return None

    def rate(self, e: Expr) -> Expr:
        """The derivative in ln x."""
        self.depth += 1
        slope = in_kernels(self.x * fn.plain(e).diff(self.x))
        factored, as_it_comes = in_factors(slope), sp.factor_terms(slope)
        rate = self.stable(factored if sp.count_ops(factored) < LONGER * sp.count_ops(as_it_comes) else as_it_comes)
        self.depth -= 1
        return rate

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
                    except _NoRuleError:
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
                except _NoRuleError:
                    pass
        return sp.Add(*map(self.stable, e.args))

    def values(self, e: Expr, logs: Sequence[float]) -> list[Mp]:
        """e at the sample, at these values of ln x."""
        function = Precise(fn.plain(e), self.x, self.sample)
        try:
            return [function(math.exp(y), 30) for y in logs]
        except ImpreciseError:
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
            raise _NoRuleError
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
                    raise _NoRuleError
                return self.difference(factor, end) * self.stable(rest) + start * self.difference(rest, end)
        logs = sp.Add(*(self.log_ratio(factor, end) for factor in e.args))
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
            raise _NoRuleError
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
        raise _NoRuleError


def _repeated_part(e: Expr, x: Expr, mark: Expr) -> tuple[Expr, Expr]:
    """The largest part that recurs and holds every x, and e with a mark in its place. At worst it is x itself."""
    nodes = (node for node in sp.preorder_traversal(e) if node.has(x) and not node.is_Atom)
    parts = dict.fromkeys(node.as_independent(x, as_Add=node.is_Add)[1] for node in nodes)
    for part in parts:
        if 2 * part.count(x) <= e.count(x) and not (marked := e.subs(part, mark)).has(x):
            return part, marked
    return x, e


def _is_marked(unsound: Real) -> bool:
    """One point may lie by chance next to a zero, where no relative error is small."""
    return bool(np.any(np.sum(unsound, axis=-1) > 1))


def _tidy(e: Expr) -> Expr:
    """A logarithm needs its argument as well as the excess over 1 only if that argument can near 0."""
    return e.replace(
        lambda node: node.func == fn.log_near_one and node.args[1].is_positive, lambda node: fn.log1p(node.args[1])
    )
