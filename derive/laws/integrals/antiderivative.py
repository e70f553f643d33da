"""The search for an antiderivative that the table lacks: an elementary one, or the table's in a part of the formula."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import takewhile

import sympy as sp
from mpmath import mp

from codegen import functions as fn
from codegen.field import in_factors
from codegen.functions import Expr
from codegen.precise import Precise
from codegen.sums import differentiated
from derive.laws.integrals.parallel_risch import elementary
from derive.laws.integrals.rules import matched
from derive.laws.inverse import solved
from derive.notation.formula import at_time, signed_t, t
from numeric.reference.balls import Mp, UnsettledError

MOST_SUBSTITUTIONS = 3  # one inside another
MOST_PARTS = 24  # that are tried as the new variable
SAME = 1e-9
HYPERBOLIC = (sp.sinh, sp.cosh, sp.tanh)


@dataclass(frozen=True)
class Sample:
    """Ordinary values of the parameters, and some times within the support. They settle what the form leaves open."""

    values: tuple[tuple[Expr, float], ...]
    times: tuple[Mp, ...]

    def of(self, e: Expr) -> tuple[Mp, ...]:
        """nan where it cannot be had."""
        function = Precise(e, t, dict(self.values))

        def at(time: Mp) -> Mp:
            try:
                return mp.nan if mp.isnan(time) else function(time)
            except UnsettledError:
                return mp.nan

        return tuple(map(at, self.times))

    def sign(self, e: Expr) -> int:
        """0 if it changes."""
        values = self.of(e)
        return any(value > 0 for value in values) - any(value < 0 for value in values)

    def logarithm(self, e: Expr) -> Expr:
        return sp.expand_log(sp.log(e * (self.sign(e) or 1)))


@lru_cache(maxsize=16)
def antiderivative_throughout(e: Expr, samples: tuple[Sample, ...]) -> Expr | None:
    """One that holds at every sample. A part that keeps its sign at the first may change it at another."""
    found = antiderivative(e, samples[0]) if samples else None
    if found is None:
        return None
    against = _against(found, e, samples[1:])
    if against is None:
        return found
    again = antiderivative(e, against)
    return None if again is None or _against(again, e, samples) else again


def _against(primitive: Expr, e: Expr, samples: Sequence[Sample]) -> Sample | None:
    """The first at which its derivative is not e. A value of 0 may only have vanished, and says nothing."""
    slope = differentiated(primitive, t)
    for sample in samples:
        pairs = zip(sample.of(slope), sample.of(e), strict=True)
        if any(own and right and abs(own - right) > SAME * abs(right) for own, right in pairs):
            return sample
    return None


def antiderivative(e: Expr, sample: Sample) -> Expr | None:
    """One whose derivative is e, by steps that are each an identity where the signs are the sample's."""
    if (found := _as_logarithm(e, sample)) is not None:  # before any exponentials are merged, which would hide it
        return found
    for form in dict.fromkeys([e, e.rewrite(HYPERBOLIC, sp.exp)]):
        merged = sp.powsimp(form, combine="exp")
        merged = merged.replace(sp.exp, lambda w: sp.exp(min(w, in_factors(w), key=sp.count_ops)))
        if (found := _of_sum(merged, sample)) is not None:
            return found
    return None


def _of_sum(e: Expr, sample: Sample) -> Expr | None:
    """Whole or term by term, whichever is the shorter. So a mixture stays a sum."""
    constant, varying = e.as_independent(t, as_Add=False)
    found = [_of_term(e, sample, substitutions=0 if varying.is_Add else MOST_SUBSTITUTIONS)]
    if varying.is_Add:
        depth = MOST_SUBSTITUTIONS if found == [None] else 0
        terms = list(takewhile(lambda one: one is not None, (_of_term(term, sample, depth) for term in varying.args)))
        if len(terms) == len(varying.args):
            found.insert(0, constant * sp.Add(*terms))
        elif depth:
            found = [_of_term(e, sample, depth)]
    return min((one for one in found if one is not None), key=sp.count_ops, default=None)


def _of_term(e: Expr, sample: Sample, substitutions: int) -> Expr | None:
    found = _as_logarithm(e, sample) or elementary(e, sample.logarithm)
    if found is not None:
        return found
    primitives = [areas.primitive for areas in matched(e) or ()]
    if primitives and None not in primitives:
        return sp.Add(*primitives)
    for part, in_part in _substitutions(e, sample) if substitutions else ():
        found = _of_term(in_part, replace(sample, times=sample.of(part)), substitutions - 1)
        if found is not None:
            return at_time(found, part)
    return None


def _as_logarithm(e: Expr, sample: Sample) -> Expr | None:
    """A hazard is often a pdf over its survival function, which then keeps the form that it was typed in."""
    for base, power in (factor.as_base_exp() for factor in sp.Mul.make_args(e)):
        if power == -1 and base.has(t) and not (ratio := in_factors(e * base / base.diff(t))).has(t):
            return ratio * sample.logarithm(base)
    return None


def _substitutions(e: Expr, sample: Sample) -> Iterator[tuple[Expr, Expr]]:
    """Each part G for which e is f(G) G', and f, if that is the shorter. The largest parts come first."""
    for part in _parts(e)[:MOST_PARTS]:
        sign = sample.sign(part)
        part, u = (sign * part, sp.Dummy(positive=True)) if sign else (part, sp.Dummy(real=True))
        candidates = map(in_factors, _in_terms_of(e / part.diff(t), part, u))
        in_u = next((one for one in candidates if not one.has(t, sp.nan, sp.zoo)), e)
        if sp.count_ops(in_u) < sp.count_ops(e):
            yield part, in_u.xreplace({u: t if sign else signed_t})


def _in_terms_of(e: Expr, part: Expr, u: Expr) -> Iterator[Expr]:
    """Ways to write e where the part is u. Any t that is left in them may yet cancel."""
    yield e.xreplace({part: u})
    yield _given(e, part, u)
    yield e.xreplace({bell: sp.exp(-(u**2)) for bell in e.atoms(sp.exp) if _root(-bell.exp) == part})
    if (time := _inverse(part, u)) is not None:
        yield sp.powdenest(sp.expand_log(at_time(e, time)))


@lru_cache(maxsize=64)
def _root(e: Expr) -> Expr | None:
    """The square root, with its sign, of a formula that touches 0 as (t - 1)^2/t does."""
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(in_factors(e))]
    doubtful = [power for base, power in powers if not base.is_positive]
    return sp.Mul(*(base ** (power / 2) for base, power in powers)) if doubtful == [2] else None


def _parts(e: Expr) -> list[Expr]:
    """The bases, arguments and exponents, and the powers and functions themselves."""
    calls = [one for one in e.atoms(sp.Pow, sp.Function) if not isinstance(one, fn.Signed)]
    found = {part for call in calls for part in (call, *call.args) if not (part.is_Pow and part.exp.is_Integer)}
    found |= {_root(-bell.exp) or t for bell in e.atoms(sp.exp)}
    parts = (part for part in found if part.has(t) and part not in (t, signed_t))
    return sorted(parts, key=lambda part: (-sp.count_ops(part), sp.default_sort_key(part)))


def _given(e: Expr, part: Expr, value: Expr) -> Expr:
    """e where a part has this value. A sum or a product may be spread out in e, so its largest term is used."""
    e = e.xreplace({part: value})
    if not (part.is_Add or part.is_Mul):
        return e.replace(lambda node: node.is_Pow or node.func == sp.exp, lambda power: _as_power(power, part, value))
    varying = (arg for arg in part.args if arg.has(t))
    inner = max(varying, key=lambda arg: (not arg.is_polynomial(t), sp.count_ops(arg)))
    rest = part.func(*(arg for arg in part.args if arg != inner))
    return e if inner in (t, signed_t) else _given(e, inner, value - rest if part.is_Add else value / rest)


def _as_power(power: Expr, part: Expr, value: Expr) -> Expr:
    """One such as t^(k - 1) or exp(-2 t), given the value of t^k or exp(-t)."""
    (base, exponent), (own_base, own_exponent) = power.as_base_exp(), part.as_base_exp()
    if base != own_base or own_exponent == 1:
        return power
    if own_exponent.has(t) and not (multiple := in_factors(exponent / own_exponent)).has(t):
        return sp.factor_terms(value) ** multiple
    multiples = (1, -1, 2, -2, 3, -3)
    multiple = min(multiples, key=lambda k: _distance(exponent - k * own_exponent))
    if _distance(exponent - multiple * own_exponent) < _distance(exponent):
        return value**multiple * base ** sp.expand_mul(exponent - multiple * own_exponent)
    return power


def _distance(exponent: Expr) -> int:
    """From a whole number."""
    exponent = sp.expand_mul(exponent)
    return 0 if exponent.is_Integer else 1 + int(sp.count_ops(exponent))


def _inverse(part: Expr, value: Expr) -> Expr | None:
    """The time, if the part is a power, exponential or logarithm of a line."""
    calls = [one for one in part.atoms(sp.Pow, sp.Function) if one.has(t) and not isinstance(one, fn.Signed)]
    return solved(part, value) if len(calls) <= 1 else None
