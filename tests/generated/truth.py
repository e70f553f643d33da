"""The true values of a generated law and of its descendant, from its cdf in Arb. They share no code with byparts."""

import functools
import itertools
import math
import operator

import numpy as np
import sympy as sp
from flint import arb, ctx
from scipy import integrate

from tests.generated.laws import Phi, t

PRECISIONS = 256, 2048, 16384  # bits, tried in turn
SURE_BITS = 60
SMALLEST = 1e-200  # under this, a value is known only to be so
OWN = {"power": {"xi": 0.6}, "cdf-power": {"lam": 2.5}, "survival-power": {"lam": 0.4}, "none": {}}
LEVELS = 1e-14, 1e-6, 0.02, 0.3  # of each tail
CLEARANCE = 1e-4  # of a time from an end that is not 0, where rounding the time moves the value
FUNCTIONS = {
    sp.Add: lambda *terms: sum(terms),
    sp.Mul: lambda *factors: functools.reduce(operator.mul, factors),
    sp.Pow: lambda base, power: arb(0) if base == 0 and power > 0 else base**power,
    sp.Abs: abs,
    Phi: lambda w: (-w / arb(2).sqrt()).erfc() / 2,
}


def _value(e, known):
    if e not in known:
        if e.is_Rational:
            known[e] = arb(e.p) / e.q
        elif e.is_NumberSymbol:
            known[e] = arb.pi() if e == sp.pi else arb(1).exp()
        else:
            function = FUNCTIONS.get(e.func) or getattr(arb, e.func.__name__)
            known[e] = function(*(_value(arg, known) for arg in e.args))
    return known[e]


class Truth:
    def __init__(self, law):
        self.law, self.is_discrete = law, law.form == "pmf"
        self.formulas = {"cdf": law.cdf, "sf": 1 - law.cdf, "pdf": law.density}
        self.values = {symbol: float(value) for symbol, value in law.values.items()}
        self.low, self.high = (float(end.subs(self.values)) for end in law.support)
        self.parameters = {symbol.name: value for symbol, value in self.values.items()} | OWN[law.by]

    def parent(self, name, time):
        """The cdf, sf or pdf. It is nan where Arb cannot tell it."""
        if not self.low < time < self.high:
            return float(name == ("sf" if time <= self.low else "cdf"))
        for bits in PRECISIONS:
            with ctx.workprec(bits):
                known = {symbol: arb(value) for symbol, value in (self.values | {t: time}).items()}
                value = _value(self.formulas[name], known)
                if value.rel_accuracy_bits() > SURE_BITS or abs(value) < SMALLEST:
                    return float(value)
        return math.nan

    @functools.cached_property
    def ordinary(self):
        """A time that is in neither of the tails where Arb gives nan."""
        offsets = 10.0 ** np.arange(-9, 9) * 0.37
        beside_marks = (float(mark) + 1e-9 for mark in self.law.marks)
        times = [*(self.low + offsets), *(self.high - offsets), *beside_marks]
        inside = (float(time) for time in times if self.low < time < self.high)
        return min(inside, key=lambda time: np.nan_to_num(abs(self.parent("cdf", time) - 0.5), nan=1))

    def quantile(self, tail, level):
        """By halving the interval in a coordinate that covers the floats."""
        left, right = (np.arcsinh(np.clip(end, -1e100, 1e100) * 1e100) for end in (self.low, self.high))
        for _ in range(56):
            middle = (left + right) / 2
            time = float(np.sinh(middle) / 1e100)
            value = self.parent(tail, time)
            is_early = time < self.ordinary if math.isnan(value) else (value < level) == (tail == "cdf")
            left, right = (middle, right) if is_early else (left, middle)
        return time

    @functools.cached_property
    def times(self):
        """From tail to tail, and across each bump."""
        times = [self.quantile(tail, level) for tail in ("cdf", "sf") for level in LEVELS]
        if self.is_discrete:
            return sorted({float(math.ceil(time)) for time in (*times, *self.law.marks) if time < 1e6} | {1.0})
        times += [float(mark) * (1 + 1e-5) for mark in self.law.marks]
        ends = [end for end in (self.low, self.high) if math.isfinite(end)]
        clear = (time for time in times if all(abs(time - end) > CLEARANCE * abs(end) for end in ends))
        return sorted({time for time in clear if 1e-90 < abs(time) < 1e90 and self.low < time < self.high})

    def descendant(self, name, time):
        """The same for the law that was asked for. It is nan where there is no short way to it."""
        by = self.law.by
        if by == "none":
            return self.parent(name, time)
        if by == "power":
            return self._summed(name, time) if self.is_discrete else self._shortened(name, time)
        given, other = ("cdf", "sf") if by == "cdf-power" else ("sf", "cdf")
        with ctx.workprec(PRECISIONS[1]):
            lam, w = arb(self.parameters["lam"]), arb(self.parent(given, time))
            if not w > SMALLEST:  # a small power of it is not small
                return math.nan
            w = w if w < 0.5 else 1 - arb(self.parent(other, time))
            if name == "pdf":
                return float(self.parent("pdf", time) * lam * (1 - w ** (lam - 1)) / (lam - 1))
            tail = (lam * w - w**lam) / (lam - 1)
            return float(tail if name == given else 1 - tail)

    def _shortened(self, name, time):
        """The life is X exp(-xi E), for a standard exponential E."""
        xi = self.parameters["xi"]
        if name == "pdf":  # it may be infinite at an end, where quadrature in floats cannot follow
            return math.nan
        stops = [stop for stop in (self.low, self.high, *self.times, *map(float, self.law.marks)) if time < stop]
        edges = sorted({0, 40, 120, *(min(120, math.log(stop / time) / xi) for stop in stops)})

        def height(e):
            value = self.parent(name, time * math.exp(xi * e))
            return (float(name == "cdf") if math.isnan(value) else value) * math.exp(-e)

        area = error = 0.0
        for panel in itertools.pairwise(edges):
            more, doubt, *_ = integrate.quad(height, *panel, epsabs=1e-13 * area, epsrel=1e-12, full_output=True)
            area, error = area + more, error + doubt
        return area if error < 1e-11 * area and area > 1e-35 else math.nan

    def _summed(self, name, step):
        """For the ceiling of U^xi X, where a few hundred terms settle it."""
        later = np.arange(step + 1, step + 400)
        if name == "pdf" or not self.parent("sf", later[-1]) < 1e-13 * self.parent("sf", step):
            return math.nan
        masses = np.array([self.parent("pdf", float(k)) for k in later])
        shares = (step / later) ** (1 / self.parameters["xi"])
        return self.parent("cdf", step) + masses @ shares if name == "cdf" else masses @ (1 - shares)
