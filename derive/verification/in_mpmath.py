"""A parent as masses at the nodes of Gauss-Legendre rules, in mpmath alone. It shares no code with the reference."""

import bisect
import functools
import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import sympy as sp
from mpmath import mp
from mpmath.calculus.quadrature import GaussLegendre

from codegen.functions import Expr, standard
from derive.laws.parent import Parent
from derive.notation.formula import t
from derive.notation.parameters import Values

Number = Any  # mpmath has no type annotations
Function = Callable[[Number], Number]
Masses = list[tuple[Number, Number]]  # each at its time

NEGLIGIBLE = 1e-14
UNSEEN = 1e-10  # if more of the mass than this is missing, a mode lies far beyond the steps
FARTHEST = 1000  # ln of the distance from an end, at which a tail is given up
STEPS = 300  # of a discrete law, that are added one by one
VAST = 2**2000  # the exponential of much more than this would fill the memory, or end the process
_GROWING = (sp.exp, sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.sech, sp.csch, sp.erf, sp.erfc, sp.gamma)
_SPECIAL = {
    "tamed": lambda x: x if abs(x) < VAST else mp.sign(x) * VAST,
    "Phi": mp.ncdf,
    "Phiinv": lambda p: mp.sqrt(2) * mp.erfinv(2 * p - 1),
    "prentice_pdf": lambda q, w: abs(q) * mp.exp((q * w - mp.exp(q * w) - mp.log(q**2)) / q**2 - mp.loggamma(q**-2)),
    "prentice_cdf": lambda q, w: mp.gammainc(q**-2, *sorted([mp.exp(q * w) / q**2, 0 if q > 0 else mp.inf]), True),
}


class Sample(NamedTuple):
    """`beyond` stands for what was left out at each end: a sum is sound only if it would add nothing."""

    masses: Masses
    beyond: Masses


class Quadrature:
    """`stops` are times between which a density is smooth. Each panel is cut into `parts`."""

    def __init__(self, values: Values, stops: Sequence[float], parts: int) -> None:
        self.values, self.stops, self.parts = values, stops, parts

    def function(self, e: Expr, variable: Expr = t) -> Function:
        namespace: dict[str, Callable[..., Number]] = dict(_SPECIAL)
        calls: dict[Expr, Expr] = {}
        for node in _outermost_integrals(e):
            ((bound, low, high),) = node.limits
            body, name = self.function(node.function, bound), f"running_{len(calls)}"
            namespace[name] = self._integral(body) if isinstance(node, sp.Integral) else _accumulated(node.func, body)
            calls[node] = sp.Function(name, real=True)(low, high)
        letters = [variable, sp.Symbol("t", real=True), *self.values]  # the second is the time of a whole line
        formula = sp.lambdify(
            letters,
            _tamed(standard(e.xreplace(calls))),
            [namespace, "mpmath"],
            use_imps=False,
            dummify=True,
            docstring_limit=0,
        )
        numbers = list(map(mp.mpf, self.values.values()))
        return lambda x: mp.re(formula(x, x, *numbers))

    def sample(self, parent: Parent, weight: Function) -> Sample:
        """It reaches as far as the masses count under this weight."""
        if parent.discrete:
            return self._of_steps(parent, weight)
        low, high, *inner = (self.function(end)(0) for end in (parent.low, parent.high, *parent.breaks))
        breaks = sorted({low, high, *(end for end in inner if low < end < high)})
        return self._between(self.function(parent.pdf), breaks, weight)

    def _of_steps(self, parent: Parent, weight: Function) -> Sample:
        """Past the first steps, a smooth pmf is integrated, with the first of Euler and Maclaurin's corrections."""
        formula = functools.cache(self.function(parent.formula if parent.form == "pmf" else parent.survival))

        def pmf(x: Number) -> Number:
            return formula(x) if parent.form == "pmf" else (formula(x - 1) if x > 1 else 1) - formula(x)

        found = Sample([], [])
        for step in map(mp.mpf, range(parent.first, parent.first + self.parts * STEPS)):
            found.masses.append((step, pmf(step)))
            if step == parent.high or (step > self.stops[-1] and pmf(step) * step * weight(step) < NEGLIGIBLE):
                break
        else:
            if parent.form == "discretized" or (parent.form == "pmf" and parent.high == sp.oo):
                self._add_ray(found, pmf, mp.zero, 1, (step + 0.5, mp.inf), weight)
                found.masses.extend([(step, -pmf(step) / 24), (step + 1, pmf(step + 1) / 24)])
            else:
                found.beyond.append((step, pmf(step) * step))
        unseen = self.function(parent.total)(0) - mp.fsum(mass for _, mass in found.masses)
        if abs(unseen) > UNSEEN:
            found.beyond.append((step + 1, unseen))
        return found

    def _between(self, density: Function, breaks: Sequence[Number], weight: Function) -> Sample:
        """Each half of each stretch is measured from its own end, on a log scale."""
        found = Sample([], [])
        for left, right in itertools.pairwise(breaks):
            if mp.isinf(left) and mp.isinf(right):
                left = right = mp.mpf(self.stops[len(self.stops) // 2])
                reach = mp.inf
            else:
                reach = (right - left) / 2
            for end, side in ((left, 1), (right, -1)):
                if mp.isfinite(end):
                    self._add_ray(found, density, end, side, (0, reach), weight)
        return found

    def _add_ray(
        self, found: Sample, density: Function, end: Number, side: int, span: tuple[Number, Number], weight: Function
    ) -> None:
        """Over a span of distances to one side of an end."""

        def mass_at(y: Number, width: Number) -> tuple[Number, Number]:
            time = end + side * (distance := mp.exp(y))
            return time, density(time) * distance * width

        distances = [side * (stop - end) for stop in self.stops if span[0] < side * (stop - end) < span[1]]
        edges = sorted(map(mp.log, [*distances, *(one for one in span if 0 < one < mp.inf)] or [1]))
        nearest = mp.log(abs(end)) - 1.5 * mp.dps if end else -FARTHEST  # any nearer, the time would lose the distance
        for direction, limit in [(-1, nearest)] * (span[0] == 0) + [(1, FARTHEST)] * (span[1] == mp.inf):
            outward = edges[::direction]
            width = min(1, abs(outward[-1] - outward[-2]) / 2) if len(outward) > 1 else mp.mpf(0.25)
            while True:
                time, mass = mass_at(outward[-1], max(1, width))
                if abs(mass) * weight(time) < NEGLIGIBLE or (outward[-1] - limit) * direction >= 0:
                    break
                outward.append(outward[-1] + direction * min(width, abs(limit - outward[-1])))
                width *= 2
            found.beyond.append((time, mass))
            edges = outward[::direction]
        for a, b in itertools.pairwise(edges):
            found.masses.extend(itertools.starmap(mass_at, _nodes(a, b, self.parts)))

    def _integral(self, body: Function) -> Callable[[Number, Number], Number]:
        """Of one within a formula. Each value is built on its neighbour's."""
        known: list[tuple[Number, Number, Number]] = []

        def short(a: Number, b: Number) -> Number:
            if a == b or a * b <= 0:
                return 0 if a == b else mp.fsum(body(x) * width for x, width in _nodes(a, b, 1))
            logs = _nodes(mp.zero, mp.log(b / a), 1, degree=3)
            return mp.fsum(body(x := a * mp.exp(y)) * x * width for y, width in logs)

        def area(low: Number, high: Number) -> Number:
            if known:
                a, b, value = known[max(0, bisect.bisect(known, (low, high)) - 1)]
                value += short(low, a) + short(b, high)
            else:
                value = mp.fsum(mass for _, mass in self._between(body, [low, high], lambda _: 1).masses)
            bisect.insort(known, (low, high, value))
            return value

        return area


def _tamed(e: Expr) -> Expr:
    """An exponent that itself grows exponentially stops at a vast size."""

    def is_exponential(node: Expr) -> bool:
        return isinstance(node, _GROWING) or (node.is_Pow and not node.exp.is_number)

    def is_doubly_so(node: Expr) -> bool:
        return is_exponential(node) and bool(node.args[-1].find(is_exponential))

    def limited(node: Expr) -> Expr:
        return node.func(*node.args[:-1], sp.Function("tamed", real=True)(node.args[-1]))

    return e.replace(is_doubly_so, limited)


def _outermost_integrals(e: Expr) -> Iterator[Expr]:
    if isinstance(e, sp.Integral | sp.Sum | sp.Product):
        yield e
    else:
        for argument in e.args:
            yield from _outermost_integrals(argument)


def _accumulated(kind: Expr, term: Function) -> Callable[[Number, Number], Number]:
    """A sum or a product from 1 to t, or else the tail of a pmf."""
    partial = [mp.zero if kind is sp.Sum else mp.one]

    def up_to(last: Number) -> Number:
        for step in map(mp.mpf, range(len(partial), int(last) + 1)):
            partial.append(partial[-1] + term(step) if kind is sp.Sum else partial[-1] * term(step))
        return partial[int(last)]

    return lambda first, last: 1 - up_to(first - 1) if mp.isinf(last) else up_to(last)


@functools.cache
def _rule(degree: int) -> list[tuple[Number, Number]]:
    return sorted(GaussLegendre(mp).calc_nodes(degree, 64))


def _nodes(a: Number, b: Number, parts: int, degree: int = 4) -> Iterator[tuple[Number, Number]]:
    """24 to a part, each with its weight."""
    half = (b - a) / (2 * parts)
    for part in range(parts):
        middle = a + (2 * part + 1) * half
        yield from ((middle + half * x, half * weight) for x, weight in _rule(degree))
