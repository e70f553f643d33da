"""Apply the table of forms over a support."""

import itertools
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp
from mpmath import mp

from codegen import functions as fn
from codegen.field import in_factors
from codegen.functions import Expr
from codegen.limits import End, infinite, merged
from codegen.precise import Precise, times_across
from codegen.stable import stable
from derive.laws.integrals.antiderivative import Sample, antiderivative_throughout
from derive.laws.integrals.rules import matched
from derive.laws.integrals.terms import Areas
from derive.notation.formula import at_time, t
from numeric.reference.balls import UnsettledError

SAMPLE_PLACES = (-33, -6.1, -0.7, 0.4, 2.3, 5.2, 33)  # in the coordinate that stretches a support over the line
FAR_PLACES = (2, 3, 4, 6, 12, 50, 300)  # in ln t
VANISHED = 1e-40  # a primitive that is this small, at the farthest of those where it can be had, tends to 0
MOST_OPERATIONS = 200  # no longer integrand matches a form, and finding that out is slow


class ClosedForm(NamedTuple):
    """A definite integral. It converges where each of the `conditions` is positive.

    If it is a sum, it may converge elsewhere too, since terms that diverge can cancel.
    """

    value: Expr
    conditions: tuple[Expr, ...] = ()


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
    searches: bool = False  # for an antiderivative that the table lacks, which may take a second
    far_samples: Sequence[Mapping[Expr, Expr]] = ()  # at which what it finds must hold too

    @property
    def has_cases(self) -> bool:
        """Whether an end turns on the sign of a parameter. No form is matched then."""
        return bool(self.low.has(fn.switch) or self.high.has(fn.switch))

    def upper(self, e: Expr) -> Expr:
        """The integral from t to the end of the support: in closed form if the table has one."""
        return self._partial(e, upper=True)

    def lower(self, e: Expr) -> Expr:
        """The integral from the start of the support to t."""
        return self._partial(e, upper=False)

    def whole(self, e: Expr) -> ClosedForm | None:
        """The integral over the support."""
        terms = [self._whole(areas) for areas in self.areas(e)]
        found = [term for term in terms if term is not None]
        if not terms or len(found) < len(terms):
            return None
        value = sp.Add(*(_tidy(term.value) for term in found))
        conditions = dict.fromkeys(one for term in found for one in term.conditions if not one.is_positive)
        return ClosedForm(value, tuple(conditions))

    def areas(self, e: Expr) -> list[Areas]:
        """The areas of each term of e, in t / `unit`; or none, if the table lacks one."""
        if self.has_cases or e.has(sp.Integral, fn.switch) or sp.count_ops(e) > MOST_OPERATIONS:
            return []
        return matched(e.xreplace({t: t * self.unit}) * self.unit) or []

    def from_end(self) -> "tuple[Integrator, Expr, int] | None":
        """An integrator over the distance from an end that is neither 0 nor infinite; that end; and which way is in."""
        if self.low == 0 or self.has_cases or (self.low, self.high) == (-sp.oo, sp.oo):
            return None
        origin, direction = (self.high, -1) if self.low == -sp.oo else (self.low, 1)
        width = sp.oo if infinite(self.low) or infinite(self.high) else self.high - self.low
        return Integrator(sp.S.Zero, width, sp.S.One, self.sample), origin, direction

    def _partial(self, e: Expr, upper: bool) -> Expr:
        closed = self._closed(e, upper)
        if closed is None:
            closed = self._closed_from_end(e, upper)
        if self.searches:
            closed = self._by_search(e, upper) if closed is None else _without_poles(closed)
        if closed is None:
            return self._unevaluated(e, upper)
        return closed if self.low.is_nonnegative else fn.Signed(closed)

    def _closed(self, e: Expr, upper: bool) -> Expr | None:
        sides = [self._side(areas, upper) for areas in self.areas(e)]
        if not sides or any(side is None for side in sides):
            return None
        return sp.Add(*map(_tidy, sides)).xreplace({t: t / self.unit})

    def _closed_from_end(self, e: Expr, upper: bool) -> Expr | None:
        if e.has(fn.switch) or (moved := self.from_end()) is None:
            return None
        integrator, origin, direction = moved
        closed = integrator._closed(at_time(e, origin + direction * t), upper == (direction > 0))
        time = t if self.low.is_nonnegative else fn.Signed(t)
        return None if closed is None else closed.xreplace({t: direction * (time - origin)})

    def _by_search(self, e: Expr, upper: bool) -> Expr | None:
        if self.has_cases or e.has(sp.Integral, fn.switch):
            return None
        samples = tuple(filter(None, map(self._with_times, (self.sample, *self.far_samples))))
        primitive = antiderivative_throughout(e.xreplace({t: t * self.unit}) * self.unit, samples)
        value = None if primitive is None else self._at_end(primitive, upper)
        if value is None:
            return None
        area = value - primitive if upper else primitive - value
        with_like_logs = area.replace(sp.log, lambda w: sp.expand_log(sp.log(sp.factor_terms(w))))
        forms = dict.fromkeys([area, in_factors(area), in_factors(with_like_logs)])
        return _without_poles(min(forms, key=sp.count_ops)).xreplace({t: t / self.unit})

    def _with_times(self, values: Mapping[Expr, Expr]) -> Sample | None:
        """None if these values leave no support."""
        floats = {symbol: float(value) for symbol, value in values.items()}
        with suppress(UnsettledError):
            low, high = (Precise(end / self.unit, None, floats)() for end in (self.low, self.high))
            if low < high:
                return Sample(tuple(floats.items()), tuple(times_across(low, high, SAMPLE_PLACES)))
        return None

    def _unevaluated(self, e: Expr, upper: bool) -> Expr:
        taken = {symbol.name for symbol in e.atoms(sp.Symbol)}
        names = itertools.chain("xwr", (f"x_{i}" for i in itertools.count(1)))
        name = next(name for name in names if name not in taken)
        dummy = sp.Symbol(name, positive=True) if self.low.is_nonnegative else sp.Symbol(name, real=True)
        limits = (dummy, t, self.high) if upper else (dummy, self.low, t)
        return sp.Integral(e.xreplace({t: dummy}), limits)

    def _reaches(self, areas: Areas, upper: bool) -> bool:
        """Whether the support has the same end on this side as the form has."""
        own, end = (self.high, areas.span[1]) if upper else (self.low, areas.span[0])
        return bool(own == end if infinite(own) or infinite(end) else sp.expand(own / self.unit - end) == 0)

    def _side(self, areas: Areas, upper: bool) -> Expr | None:
        if areas.antiderivative is None and self._reaches(areas, upper):
            own = areas.upper if upper else areas.lower
            return None if own is None or own.has(sp.zoo, sp.nan) else own
        primitive = areas.primitive
        value = None if primitive is None else self._at_end(primitive, upper)
        if value is None:
            return None
        return value - primitive if upper else primitive - value

    def _at_end(self, e: Expr, upper: bool) -> Expr | None:
        end = self.high if upper else self.low
        if end == 0 or infinite(end):
            from_below_zero = end == -sp.oo or (upper and end == 0)
            value = self._limit(at_time(e, -t if from_below_zero else t), abs(end))
        else:
            value = self._at_finite_end(e, end / self.unit, upper)
        return None if value is None or infinite(value) or value.has(sp.zoo, sp.nan) else value

    def _limit(self, e: Expr, at: Expr) -> Expr | None:
        end = End(t, at, self.sample)
        if (value := end.limit(e)) is not None or not self.searches:
            return value
        # Logarithms that run off both ways may make a ratio that has a limit.
        if e.has(sp.log) and (ratio := end.limit(in_factors(sp.exp(e)))) is not None:
            return sp.expand_log(sp.log(ratio))
        # Where nothing cancels, the orders of 0 times infinity are plain.
        if (value := end.limit(stable(e, t, self.sample))) is not None:
            return fn.plain(value)
        # Beside 1, a value that cancels beyond any precision is still seen to be small.
        far_out = (Sample(self._values, (mp.exp(-y if at == 0 else y),)).of(1 + e)[0] for y in FAR_PLACES)
        sizes = [abs(mp.fsub(value, 1, exact=True)) for value in far_out if not mp.isnan(value)]
        return sp.S.Zero if sizes and sizes[-1] < VANISHED else None

    @property
    def _values(self) -> tuple[tuple[Expr, float], ...]:
        return tuple((symbol, float(value)) for symbol, value in self.sample.items())

    def _at_finite_end(self, e: Expr, end: Expr, upper: bool) -> Expr | None:
        value = at_time(e, end)
        if value.has(sp.zoo, sp.nan):
            return self._limit(at_time(e, end - t if upper else end + t), sp.S.Zero)
        return value

    def _whole(self, areas: Areas) -> ClosedForm | None:
        starts = areas.lower is not None and self._reaches(areas, upper=False)
        ends = areas.upper is not None and self._reaches(areas, upper=True)
        if starts and ends:
            value, conditions = areas.whole, [areas.near, areas.far]
        elif starts:
            value, conditions = self._at_end(areas.lower, upper=True), [areas.near]
        elif ends:
            value, conditions = self._at_end(areas.upper, upper=False), [areas.far]
        else:
            value, conditions = self._between_ends(areas), []
        return None if value is None else ClosedForm(value, tuple(conditions))

    def _between_ends(self, areas: Areas) -> Expr | None:
        """A limit would hold only near the sample, so both ends must be ordinary times."""
        if any(end == 0 or infinite(end) for end in (self.low, self.high)):
            return None
        if areas.antiderivative is None and not areas.far.is_positive:
            return None
        first, last = (self._at_end(areas.primitive, upper) for upper in (False, True))
        return None if first is None or last is None else last - first


def _without_poles(e: Expr) -> Expr:
    """In factors, if a divisor such as a - 1 then cancels. It would make 0/0 at a = 1."""

    def poles(form: Expr) -> int:
        divisors = {power.base for power in form.atoms(sp.Pow) if power.exp.is_negative and not power.has(t)}
        return sum(not (one.is_positive or one.is_number) for one in divisors)

    return min(e, in_factors(e), key=poles) if poles(e) else e


def _tidy(product: Expr) -> Expr:
    """A product with one power of each base, and its exponents multiplied out where that shortens them."""
    factors = (factor.as_base_exp() for factor in sp.Mul.make_args(merged(product)))
    return sp.Mul(*(base ** min(power, sp.expand_mul(power), key=sp.count_ops) for base, power in factors))
