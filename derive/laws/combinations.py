"""Parents made of other parents (Lai 2014, chapter 3), written as in `series(weibull, shifted(exponential))`."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from derive.laws.parent import Parent
from derive.notation.formula import t
from derive.notation.parameters import Parameter
from numeric.errors import InputError

OF_SEVERAL = ("mixture", "series", "parallel", "sectional")
OF_ONE = ("shifted", "truncated", "defective", "stopped", "discretized")
RANKED = ("order", "k-out-of-n")
COMMUTING = ("mixture", "series", "parallel", "order", "defective")  # with rounding up to a whole number
MOST_PARTS = 12
PART_SCALES = (0.5, 20.0)  # parts are typically alike in size, or all but one would hardly matter
CYCLES = (2.0, 1e6)


@dataclass(frozen=True, eq=False)
class Combination(Parent):
    """`form` is the kind. `own` are its parameters beside those of its parts; `ranks` are an order statistic's.

    `written` is the combination before its parameters were numbered, which is how it enters another.
    """

    own: tuple[Parameter, ...] = ()
    ranks: tuple[int, ...] = ()
    written: Parent | None = None

    @property
    def discrete(self) -> bool:
        return self.form == "discretized" or self.parts[0].discrete

    @property
    def symbols(self) -> list[Expr]:
        return [parameter.symbol for parameter in self.own]

    @property
    def weights(self) -> list[Expr]:
        return [*self.symbols, 1 - sp.Add(*self.symbols)]

    @property
    def total(self) -> Expr:
        if self.form == "defective":
            return self.symbols[0]
        return self.parts[0].total if self.form == "discretized" else sp.S.One

    @property
    def breaks(self) -> tuple[Expr, ...]:
        inner = [end + (self.symbols[0] if self.form == "shifted" else 0) for part in self.parts for end in part.breaks]
        own = self.symbols if self.form in ("truncated", "sectional", "stopped") else []
        return tuple(dict.fromkeys([self.low, self.high, *inner, *own]))

    @property
    def increasing(self) -> list[list[str]]:
        own = [[one.name for one in self.own]] if self.form in ("truncated", "sectional") and len(self.own) > 1 else []
        return [*(names for part in self.parts for names in part.increasing), *own]

    @property
    def exchangeable(self) -> list[list[list[str]]]:
        groups = [group for part in self.parts for group in part.exchangeable]
        if self.form in ("mixture", "series", "parallel"):
            for name in dict.fromkeys(part.name for part in self.parts):
                alike = [[one.name for one in part.parameters] for part in self.parts if part.name == name]
                groups += [alike] * (len(alike) > 1)
        return groups

    @cached_property
    def unit(self) -> Expr:
        return self.parts[0].unit if self.form in ("order", "defective") else sp.S.One

    @cached_property
    def _functions(self) -> tuple[Expr, Expr]:
        """The survival function and the pdf, at any t."""
        sf, cdf, pdf = ([part.everywhere(name) for part in self.parts] for name in ("survival", "cdf", "pdf"))
        own = self.symbols

        def product_rule(factors: list[Expr]) -> Expr:
            return sp.Add(*(one * sp.Mul(*factors[:i], *factors[i + 1 :]) for i, one in enumerate(pdf)))

        def at(e: Expr, time: Expr) -> Expr:
            return e.xreplace({t: time})

        match self.form:
            case "discretized":
                return sf[0], pdf[0]
            case "mixture":
                return sp.Add(*map(sp.Mul, self.weights, sf)), sp.Add(*map(sp.Mul, self.weights, pdf))
            case "series":
                return sp.Mul(*sf), product_rule(sf)
            case "parallel":
                return 1 - sp.Mul(*cdf), product_rule(cdf)
            case "order":
                k, n = self.ranks
                size = k * math.comb(n, k)
                return size * fn.betainc(n - k + 1, k, sf[0]), size * cdf[0] ** (k - 1) * sf[0] ** (n - k) * pdf[0]
            case "defective":
                return 1 - own[0] + own[0] * sf[0], own[0] * pdf[0]
            case "shifted":
                return fn.switch(t, self.low, 1, at(sf[0], t - own[0])), fn.switch(
                    t, self.low, 0, at(pdf[0], t - own[0])
                )
            case "truncated":
                mass = at(sf[0], own[0]) - at(sf[0], own[1])
                return (
                    fn.switch(t, own[0], 1, fn.switch(t, own[1], (sf[0] - at(sf[0], own[1])) / mass, 0)),
                    fn.switch(t, own[0], 0, fn.switch(t, own[1], pdf[0] / mass, 0)),
                )
        if self.form == "stopped":
            sf, pdf = [*sf, sp.S.One], [*pdf, sp.S.Zero]
        survival, density = sf[-1], pdf[-1]
        for i in reversed(range(len(own))):  # the constants of Lai's eq. 3.7 make S continuous at each join
            constant = at(sf[i], own[i]) / at(sf[i + 1], own[i])
            survival = fn.switch(t, own[i], sf[i], constant * survival)
            density = fn.switch(t, own[i], pdf[i], constant * density)
        return survival, density

    @cached_property
    def survival(self) -> Expr:
        return self._functions[0]

    @cached_property
    def pdf(self) -> Expr:
        return self.survival.xreplace({t: t - 1}) - self.survival if self.discrete else self._functions[1]

    def order_at(self, end: Expr) -> Expr | None:
        return self.parts[0].order_at(end) if self.form == "discretized" else super().order_at(end)

    def everywhere(self, function: str) -> Expr:
        return getattr(self, function)


def combine(name: str, text: str, lookup: Callable[[str], Parent]) -> Parent:
    """The parent that a combination's text stands for."""
    tokens: list[str] = re.findall(r"[\w-]+|\S", text)[::-1]
    if len(tokens) > 200:
        raise InputError(f"this combination is too long; it may have up to {MOST_PARTS} parts.")

    def expect(*signs: str) -> str:
        if not tokens or tokens[-1] not in signs:
            found = repr(tokens[-1]) if tokens else "the end"
            raise InputError(
                f"in the combination {text[:80]!r}, {' or '.join(map(repr, signs))} was expected, not {found}."
            )
        return tokens.pop()

    def item() -> Parent | int:
        if not tokens or not re.fullmatch(r"[\w-]+", tokens[-1]):
            raise InputError(f"in the combination {text[:80]!r}, a parent's name is missing.")
        word = tokens.pop()
        if not tokens or tokens[-1] != "(":
            found = int(word) if word.isdecimal() and len(word) < 9 else lookup(word)
            return getattr(found, "written", found)
        arguments: list[Parent | int] = []
        while expect(*(",)" if arguments else "(")) != ")":
            arguments.append(item())
        return _node(word.lower().replace("_", "-"), arguments)

    tree = item()
    if tokens or isinstance(tree, int):
        raise InputError(f"{text[:80]!r} is not a combination such as series(weibull, exponential).")
    if len(list(_leaves(tree))) > MOST_PARTS:
        raise InputError(f"a combination may have up to {MOST_PARTS} parts.")
    if tree.form == "stopped":
        raise InputError("stopped(...) never reaches a total of 1. Put it in a series with another part.")
    tree = replace(tree, name=name or tree.name)
    return replace(_numbered(tree), written=tree) if isinstance(tree, Combination) else tree  # type: ignore[call-arg]


def _node(kind: str, arguments: list[Parent | int]) -> Parent:
    parts = tuple(one for one in arguments if isinstance(one, Parent))
    ranks = tuple(one for one in arguments if isinstance(one, int))
    if kind not in (*OF_SEVERAL, *OF_ONE, *RANKED):
        raise InputError(
            f"{kind!r} is not a way to combine parents. Use one of: {', '.join((*OF_SEVERAL, *OF_ONE, *RANKED))}."
        )
    if kind in RANKED and not (len(parts) == 1 and len(ranks) == 2 and 1 <= ranks[0] <= ranks[1] <= 1000):
        raise InputError(f"write {kind}(k, n, PARENT), with whole numbers 1 <= k <= n <= 1000.")
    if kind not in RANKED and (ranks or (len(parts) < 2 if kind in OF_SEVERAL else len(parts) != 1)):
        raise InputError(f"{kind} takes {'two or more parents' if kind in OF_SEVERAL else 'one parent'}.")
    name = "-".join([kind, *map(str, ranks), *(part.name for part in parts)])
    if kind == "k-out-of-n":  # it works while k of the n do
        kind, ranks = "order", (ranks[1] - ranks[0] + 1, ranks[1])
    if any(part.discrete for part in parts):
        if kind in COMMUTING and all(part.form == "discretized" for part in parts):
            inner = _node(kind, [*ranks, *(part.parts[0] for part in parts)])
            return replace(_node("discretized", [inner]), name=name)
        if kind not in ("series", "mixture") or not all(part.discrete and part.total == 1 for part in parts):
            raise InputError(
                f"{kind} cannot take these discrete parts. Combine continuous ones, inside discretized(...)."
            )
    for part in parts:
        if (part.form == "defective" and kind != "discretized") or (
            part.form == "stopped" and (kind != "series" or all(p.form == "stopped" for p in parts))
        ):
            raise InputError(f"{part.name} leaves some units that never fail, so it cannot be a part of {kind}.")
        if not part.low.is_nonnegative:
            raise InputError(f"{part.name} reaches below zero, so it cannot be a part of {kind}.")
    return Combination(name, kind, sp.S.Zero, (), parts=parts, own=own_parameters(kind, len(parts)), ranks=ranks)


def own_parameters(kind: str, count: int) -> tuple[Parameter, ...]:
    def place(name: str, typical: tuple[float, float], closed: bool = False) -> Parameter:
        return Parameter(name, closed=(closed, False), typical=typical, role="location")

    return {
        "mixture": (
            Parameter("weight", high=1.0, typical=(0.1 / (count - 1 or 1), 0.9 / (count - 1 or 1)), role="weight"),
        )
        * (count - 1),
        "sectional": tuple(place("join", (0.3 + 0.6 * i, 0.8 + 0.6 * i)) for i in range(count - 1)),
        "stopped": (place("join", (0.3, 1.0)),),
        "shifted": (place("loc", (0.1, 5.0), True),),
        "truncated": (place("low", (0.1, 0.7), True), place("high", (1.0, 30.0))),
        "defective": (Parameter("p", high=1.0, closed=(False, True), typical=(0.005, 0.9), role="weight"),),
    }.get(kind, ())


def _leaves(parent: Parent) -> Iterator[Parent]:
    if isinstance(parent, Combination):
        for part in parent.parts:
            yield from _leaves(part)
    else:
        yield parent


def _numbered(tree: Parent) -> Parent:
    """The tree with its leaves numbered from left to right, and each parameter under a name of its own."""
    several, numbers = len(list(_leaves(tree))) > 1, itertools.count(1)
    wanted: Counter[str] = Counter()
    used: Counter[str] = Counter()

    def stems(node: Combination, number: int) -> list[str]:
        suffix = f"_{number}" if several and len(list(_leaves(node))) == 1 else ""
        return [one.name + suffix for one in own_parameters(node.form, len(node.parts))]

    def survey(node: Parent, number: int) -> None:
        if isinstance(node, Combination):
            wanted.update(stems(node, number))
            for part in node.parts:
                survey(part, number)
                number += len(list(_leaves(part)))
        else:
            wanted.update(_leaf_names(node, number if several else None).values())

    def unique(stem: str) -> str:
        used[stem] += 1
        name = f"{stem}_{used[stem]}" if wanted[stem] > 1 else stem
        return unique(stem) if name != stem and name in wanted else name

    def visit(node: Parent) -> tuple[Parent, int]:
        if not isinstance(node, Combination):
            number = next(numbers)
            leaf = node.renamed(
                {old: unique(new) for old, new in _leaf_names(node, number if several else None).items()}
            )
            if several or tree.form not in ("order", "defective", "discretized"):
                return _alike(leaf, PART_SCALES), number
            return _alike(leaf, CYCLES) if tree.discrete else leaf, number
        visited = [visit(part) for part in node.parts]
        parts, number = tuple(part for part, _ in visited), visited[0][1]
        fresh = own_parameters(node.form, len(parts))
        own = tuple(replace(one, name=unique(stem)) for one, stem in zip(fresh, stems(node, number), strict=True))
        low, high = _support(node.form, parts, [one.symbol for one in own])
        parameters = (*(one for part in parts for one in part.parameters), *own)
        return replace(node, parts=parts, own=own, parameters=parameters, low=low, high=high), number

    survey(tree, 1)
    return visit(tree)[0]


def _leaf_names(leaf: Parent, number: int | None) -> dict[str, str]:
    return {one.name: f"{one.name.rstrip('_')}_{number}" if number else one.name for one in leaf.parameters}


def _alike(leaf: Parent, scales: tuple[float, float]) -> Parent:
    def narrowed(one: Parameter) -> Parameter:
        low, high = one.typical
        if one.role == "scale":
            return replace(one, typical=scales)
        return replace(one, typical=(max(low, 0.4), min(high, 6.0))) if one.role == "shape" and low < 1 < high else one

    return replace(leaf, parameters=tuple(map(narrowed, leaf.parameters)))


def _support(kind: str, parts: tuple[Parent, ...], own: list[Expr]) -> tuple[Expr, Expr]:
    lows, highs = [part.low for part in parts], [part.high for part in parts]
    match kind:
        case "series":
            return sp.Min(*lows), sp.Min(*highs)
        case "parallel":
            return sp.Max(*lows), sp.Max(*highs)
        case "shifted":
            return lows[0] + own[0], highs[0] + own[0]
        case "truncated":
            return sp.Max(lows[0], own[0]), sp.Min(highs[0], own[1])
        case "sectional":
            return sp.Min(lows[0], own[0]), highs[-1]
        case "defective" | "stopped":
            return lows[0], sp.oo
    return sp.Min(*lows), sp.Max(*highs)
