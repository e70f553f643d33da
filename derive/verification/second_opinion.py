"""Check a module against mpmath's quadrature of its parent, in case the reference in Arb has the same fault.

The reference only says where the mass lies and which moments exist. None of its values is used.
"""

import functools
import math
from collections.abc import Callable, Sequence
from types import ModuleType

from mpmath import mp

from derive.laws.descendant import Descendant, lam, xi
from derive.reference.places import about_bumps
from derive.verification.cases import Case
from derive.verification.formula_checks import Check, worst_of
from derive.verification.in_mpmath import STEPS, Function, Number, Quadrature

TITLE = "code: against mpmath"
TOLERANCE, SETTLED = 1e-9, 1e-11
EFFORTS = ((30, 1), (90, 2), (270, 4))  # digits, and parts of a panel
LEAST_XI = 0.1  # a smaller one moves the mass by less than a panel shows
BODY = 1e-20  # of the parent lies beyond each time that is an edge of a panel

Sums = dict[str, tuple[Number, Number]]  # each value, and the size that it is judged against


def second_opinion(module: ModuleType, d: Descendant, cases: Sequence[Case]) -> Check | None:
    """At the median of the first case whose tails can be followed. A miss counts once two efforts agree on it."""
    errors: dict[str, float] = {}
    for case in (case for case in cases if case.values.get(xi, 1) >= LEAST_XI):
        time = _middle(case, last=STEPS - 2 if d.parent.discrete else math.inf)
        if d.parent.discrete and time >= STEPS - 1:
            continue
        earlier: Sums = {}
        for digits, parts in EFFORTS:
            with mp.workdps(digits):
                sums = _sums(d, case, time, parts)
                found = {name: _of_module(module, case, name, time) for name in sums}
                misses = {name: float(abs(found[name] - right) / size) for name, (right, size) in sums.items()}
            wrong = [name for name in sums if not misses[name] <= TOLERANCE]
            for name in wrong:
                if name in earlier and abs(earlier[name][0] - sums[name][0]) < SETTLED * sums[name][1]:
                    right = mp.nstr(sums[name][0], 12)
                    return Check(TITLE, "failed", f"at {case.where(time)} the {name} is {found[name]!r}, not {right}")
            errors |= {name: miss for name, miss in misses.items() if name not in wrong}
            if sums and not wrong:
                break
            earlier = sums
        if "total" in errors or (errors and not d.parent.discrete):
            break
    if not errors:
        return None
    detail = f"{worst_of(max(errors.values()), len(errors))} ({', '.join(errors)}); tolerance {TOLERANCE:.0e}"
    return Check(TITLE, "checked", detail)


def _middle(case: Case, last: float) -> float:
    """The time that is nearest the median of the units that fail."""
    survivals = {time: point["parent_sf"] for time, point in case.reference.points.items()}
    half = (1 + min(survivals.values())) / 2
    return min(survivals, key=lambda time: (time > last, abs(survivals[time] - half)))


def _of_module(module: ModuleType, case: Case, name: str, time: float) -> float:
    function, argument = {"total": ("cdf", math.inf), "mean": ("moment", 1), "second moment": ("moment", 2)}.get(
        name, (name, time)
    )
    return float(getattr(module, function)(argument, **{symbol.name: x for symbol, x in case.values.items()}))


def _sums(d: Descendant, case: Case, time: float, parts: int) -> Sums:
    """Those that mpmath can take to their ends."""
    points = case.reference.points
    orders = [order for order in (1, 2) if mp.isfinite(case.reference.moments.get(order, mp.inf))]
    body = [one for one, point in points.items() if BODY < point["parent_sf"] < 1 - BODY]
    bumps = [one for one in about_bumps(case.places) if d.parent.discrete or min(points) < one < max(points)]
    quadrature = Quadrature(case.values, sorted({time, *body, *bumps}), parts)
    try:
        masses, beyond = quadrature.sample(d.parent, lambda x: 1 + abs(x / (time or 1)) ** max(orders, default=0))
        sums = {}
        for name, weight in _weights(d, quadrature, mp.mpf(time), orders).items():
            terms = [mass * weight(x) for x, mass in masses]
            size = mp.fsum(terms, absolute=True)
            if mp.fsum((mass * weight(x) for x, mass in beyond), absolute=True) < SETTLED * size:
                sums[name] = mp.fsum(terms), size
        return _finished(d, quadrature, mp.mpf(time), sums)
    except (ArithmeticError, ValueError, TypeError, mp.NoConvergence):  # as a formula that has cancelled gives
        return {}


def _weights(d: Descendant, quadrature: Quadrature, time: Number, orders: Sequence[int]) -> dict[str, Function]:
    """What a unit of the parent's mass at x adds to each quantity: the definition of the construction."""
    if not d.moves_mass or d.factor_is_of_tail:
        steps = {"pmf": lambda x: x == time} if d.parent.discrete else {}
        weights = {"total": lambda x: 1, "cdf": lambda x: x <= time, "mrl": lambda x: max(0, x - time), **steps}
        return _of_orders(weights, lambda order, x: x**order, orders)
    u = functools.cache(quadrature.function(d.factor))  # or v
    slope = u(time) - u(time - 1) if d.parent.discrete and time else abs(mp.diff(u, time, relative=True) if time else 0)
    density = "pmf" if d.parent.discrete else "pdf"
    if not d.leftward:
        return {
            "total": lambda x: 1,
            "cdf": lambda x: 1 - u(time) / u(x) if x < time else 0,
            density: lambda x: slope / u(x) if x < time else 0,
        }
    power = 1 / mp.mpf(quadrature.values.get(xi, 1))

    @functools.cache
    def under(order: int, x: Number) -> Number:
        """The integral of s^order du(s) up to x, where u is a power. A sum builds on the one before."""
        if d.parent.discrete:
            return under(order, x - 1) + x**order * (u(x) - u(x - 1)) if x > 0 else 0
        return x**order * u(x) * power / (order + power)

    weights = {
        "total": lambda x: 1,
        "cdf": lambda x: u(time) / u(x) if x > time else 1,
        density: lambda x: slope / u(x) if x >= time > 0 else 0,
        "mrl": lambda x: (under(1, x) - under(1, time) - time * (u(x) - u(time))) / u(x) if x > time else 0,
    }
    return _of_orders(weights, lambda order, x: under(order, x) / u(x) if x else 0, orders)


def _of_orders(
    weights: dict[str, Function], moment: Callable[[int, Number], Number], orders: Sequence[int]
) -> dict[str, Function]:
    """With the moments that exist, which come first. Without a mean there is no mean residual life."""
    moments = {("mean", "second moment")[order - 1]: functools.partial(moment, order) for order in orders}
    return moments | {name: weight for name, weight in weights.items() if name != "mrl" or 1 in orders}


def _finished(d: Descendant, quadrature: Quadrature, time: Number, sums: Sums) -> Sums:
    """The module's own quantities, from those sums."""
    cdf, _ = sums.pop("cdf", (None, None))
    excess, _ = sums.pop("mrl", (None, None))
    if cdf is None:
        return sums
    values = {"sf": 1 - cdf}
    if not d.parent.discrete and (not d.moves_mass or d.factor_is_of_tail):
        values["pdf"] = quadrature.function(d.parent.pdf)(time)
    if d.factor_is_of_tail:  # the parent's tail w is uniform, and the factor is w^lam
        tail, power = cdf if d.leftward else 1 - cdf, quadrature.values[lam]
        crossed = mp.quad(lambda w: (tail / w) ** power, [tail, 1], method="gauss-legendre")
        values["sf"] += -crossed if d.leftward else crossed
        values["pdf"] *= power * crossed / tail
    if excess is not None:
        values["mrl"] = excess / values["sf"]
    return {name: (value, abs(value)) for name, value in values.items() if value > BODY} | sums
