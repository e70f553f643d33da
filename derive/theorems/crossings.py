"""The signs that a ratio takes in turn, as x runs from 0 to infinity.

Where a polynomial n is 0, its slope has the sign of some simpler one, n2. By Rolle's theorem, n can cross 0 only once
in each stretch where n2 keeps its sign. The signs at the two ends then settle the rest.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from codegen.field import Polynomial, Ratio, TooLargeError
from derive.theorems.algebra import RING, by_powers, coefficients, factors
from derive.theorems.ends import End
from derive.theorems.patterns import ANY, MARKS, Ends, Patterns, between, flipped, joined_up
from derive.theorems.solver import NEGATIVE, POSITIVE, has_sign, variables_of
from derive.theorems.variables import UndeterminedError, UnprovableError, Variables

Attempt = Callable[[], "Finding | None"]

MOST_TRIED = 2  # ways to the next polynomial
MOST_TERMS = 200
_WORDS = {"+": "positive", "-": "negative"}


@dataclass(frozen=True)
class Step:
    """A line of a proof. Each {} in its `text` is one of the `values`."""

    text: str
    values: tuple[Ratio, ...] = ()


@dataclass(frozen=True)
class Finding:
    """The pattern is one of these, by these steps. It `may_touch` 0 without crossing."""

    patterns: frozenset[str] = ANY
    steps: tuple[Step, ...] = ()
    may_touch: bool = True
    is_sharp: bool = False  # each of them has been seen, so no other argument can rule one out

    @property
    def is_settled(self) -> bool:
        return len(self.patterns) == 1

    def __and__(self, other: "Finding") -> "Finding":
        if other.patterns <= self.patterns:
            return other
        if self.patterns <= other.patterns:
            return self
        return Finding(self.patterns & other.patterns, self.steps + other.steps)

    def then(self, patterns: Iterable[str], text: str) -> "Finding":
        return Finding(frozenset(patterns), (*self.steps, Step(text)))


class Crossings:
    """A chain has up to `depth` polynomials after the first. `hunches` gathers constants whose sign may settle more."""

    def __init__(self, variables: Variables, depth: int) -> None:
        self.variables, self.depth = variables, depth
        self.start, self.end = End(variables, -1), End(variables, 1)
        self.hunches: list[Polynomial] = []

    def of(self, value: Ratio) -> Finding:
        """The steps are about n, which has the sign of the value."""
        return self._of(self._reduced(value), 0)

    def of_slope(self, curve: Ratio, ends: Ends | None = None) -> Finding:
        """The same of its slope. `ends` are any that a theorem gives."""
        n = self._reduced(self.variables.slope(curve))
        if ends is None and not n.is_constant():
            ends = self._move_at(self.start, curve, n), self._move_at(self.end, curve, n)
        return self._of(n, 0, ends)

    def _move_at(self, end: End, curve: Ratio, n: Polynomial) -> str:
        """A limit of 0 or infinity shows it, where the terms of the slope may cancel."""
        with suppress(UnprovableError, TooLargeError):
            if move := end.course(curve) * end.sign(curve) * end.side:
                return MARKS[move]
        return self._sign_at(end, n, 0)

    def _reduced(self, value: Ratio, zeros_of: Polynomial | None = None) -> Polynomial:
        """A polynomial of the same sign, without the factors that keep theirs."""
        if value.top == 0:
            return value.top
        content, powers = factors(value)
        result = RING.constant(1 if content > 0 else -1)
        for factor, power in powers:
            if zeros_of is None and not self.variables.varying(factor):
                sign: int | None = self.variables.settled_sign(Ratio.whole(factor))
            else:
                sign = self.variables.sign_of_factor(factor, zeros_of)
            result *= (factor if sign is None else sign) ** (2 - power % 2)
        return result

    def _of(self, n: Polynomial, level: int, ends: Ends | None = None) -> Finding:
        name = _name(level)
        if n.is_constant():
            mark = MARKS[self.variables.settled_sign(Ratio.whole(n))]
            words = f"a product of factors that keep their signs, and is {_WORDS[mark]}" if mark else "0"
            return Finding(frozenset([mark]), (Step(f"here {name} is {words}"),), may_touch=not mark)
        ends = ends or (self._sign_at(self.start, n, level), self._sign_at(self.end, n, level))
        opening = Step(f"here {name} = {{}}{_about_ends(ends)}", (Ratio.whole(n),))
        seen = self._seen(n, ends)
        found = Finding(between(ANY, ends), (opening,))
        for hope, attempt in self._attempts(n, level, ends, seen):
            if seen <= hope and not found.patterns <= hope and (result := attempt()):
                narrower = result.patterns & found.patterns
                if narrower < found.patterns:
                    found = Finding(narrower, (opening, *result.steps), result.may_touch)
            if found.is_settled or found.patterns <= seen:
                break
        if level == 0 and len(seen) > 1:
            self.hunches += by_powers(n, self.variables.varying(n)).values()
        return replace(found, is_sharp=found.patterns <= seen)

    def _seen(self, n: Polynomial, ends: Ends = ("", "")) -> set[str]:
        return {joined_up(ends[0], one, ends[1]) for one in self.variables.samples.patterns(n)}

    def _sign_at(self, end: End, n: Polynomial, level: int) -> str:
        try:
            return MARKS[end.sign(Ratio.whole(n))]
        except UndeterminedError as doubt:
            if level == 0:
                raise
            self.hunches.append(doubt.constant)
        except (UnprovableError, TooLargeError):
            pass
        return ""

    def _attempts(self, n: Polynomial, level: int, ends: Ends, seen: set[str]) -> Iterator[tuple[Patterns, Attempt]]:
        """Each with the best that can be hoped of it."""
        slope = self.variables.slope(Ratio.whole(n))
        for mark in "+-":
            if between([mark], ends):
                yield frozenset([mark, ""]), partial(self._keeps_sign, n, mark, level)
        yield _crossing("+-"), partial(self._crosses_once, n, slope, level)
        if level < self.depth:
            hopes = [(self._hope(n, simpler, ends), simpler) for simpler in self._slopes_at_zeros(n, slope)]
            hopes.sort(key=lambda pair: (len(pair[0]), len(variables_of(pair[1])), len(pair[1])))
            for hope, simpler in hopes[:MOST_TRIED]:
                yield hope | seen, partial(self._by_rolle, n, simpler, level, ends)

    def _keeps_sign(self, n: Polynomial, mark: str, level: int) -> Finding | None:
        if not self.variables.never(has_sign(n, NEGATIVE if mark == "+" else POSITIVE)):
            return None
        return Finding(frozenset([mark, ""]), (Step(f"it is never {_WORDS[flipped(mark)]} (Z3)"),))

    def _crosses_once(self, n: Polynomial, slope: Ratio, level: int) -> Finding | None:
        if not (way := self.variables.sign(slope, zeros_of=n)):
            return None
        text = f"wherever {_name(level)} is 0 it {'rises' if way > 0 else 'falls'} (Z3), so it crosses 0 once at most"
        return Finding(_crossing([MARKS[way]]) - {""}, (Step(text),), may_touch=False)

    def _by_rolle(self, n: Polynomial, simpler: Polynomial, level: int, ends: Ends) -> Finding:
        name, inner = _name(level), self._of(simpler, level + 1)
        steps = (Step(f"wherever {name} is 0, its slope has the sign of {_name(level + 1)}"), *inner.steps)
        most = max(map(len, inner.patterns))
        if most < 2:
            return Finding(_crossing(inner.patterns), steps, may_touch=False)
        if all(ends) and len(between(_crossing(inner.patterns), ends)) > 1:
            if sign := self.variables.sign(Ratio.whole(n), zeros_of=simpler):
                step = Step(f"wherever {_name(level + 1)} is 0, {name} is {_WORDS[MARKS[sign]]} (Z3)")
                return Finding(_by_turns(inner.patterns, sign, ends), (*steps, step))
            if len(varying := self.variables.varying(n, simpler)) == 1:
                self.hunches.append(n.resultant(simpler, varying[0]))
        return Finding(_crossing(inner.patterns), steps)

    def _hope(self, n: Polynomial, simpler: Polynomial, ends: Ends) -> Patterns:
        slopes, at_turns = self._seen(simpler), self.variables.samples.seen(Ratio.whole(n), simpler)
        if len(at_turns) == 1 and all(ends):
            return _by_turns(slopes, min(at_turns), ends)
        return between(_crossing(slopes), ends)

    def _slopes_at_zeros(self, n: Polynomial, slope: Ratio) -> list[Polynomial]:
        """Polynomials that have the sign of the slope wherever n is 0."""
        found = {}
        for place in sorted(variables_of(n)):
            with suppress(TooLargeError):
                for value in self._eliminations(n, slope, place):
                    if len(value.top) <= MOST_TERMS:
                        simpler = self._reduced(value, zeros_of=n)
                        found[str(simpler)] = simpler
        return list(found.values())

    def _eliminations(self, n: Polynomial, slope: Ratio, place: int) -> Iterator[Ratio]:
        """The slope less a multiple of n, so that one variable drops out, or one of its powers.

        That multiple has a divisor, which must not be 0 where n is.
        """
        variables, own = self.variables, coefficients(n, place)
        if set(own) == {0, 1}:
            if variables.sign(Ratio.whole(own[1]), zeros_of=n):
                yield _at(slope.top, place, Ratio.of(-own[0], own[1])) / Ratio.whole(slope.bottom)
        elif variables.all[place].varies:
            for term in (own[power] * RING.gen(place) ** power for power in (max(own), min(own))):
                if variables.sign(Ratio.whole(term), zeros_of=n):
                    yield variables.slope(Ratio.of(n, term)) * Ratio.whole(term)


def _name(level: int) -> str:
    return f"n{level + 1}" if level else "n"


def _by_turns(slopes: Collection[str], sign: int, ends: Ends) -> Patterns:
    """Where n has this sign wherever the simpler polynomial is 0."""
    return frozenset(joined_up(ends[0], MARKS[sign] * (len(one) > 1), ends[1]) for one in slopes)


def _at(polynomial: Polynomial, place: int, value: Ratio) -> Ratio:
    terms = [Ratio.whole(one) * value**power for power, one in coefficients(polynomial, place).items()]
    return sum(terms, Ratio.whole(0 * polynomial))


def _crossing(slopes: Collection[str]) -> frozenset[str]:
    """The patterns that cross 0 only in the ways, and in the order, of one of these."""
    return frozenset(one for one in ANY if any(one[1:] in slope for slope in slopes))


def _about_ends(ends: Ends) -> str:
    known = [f"{verb} {_WORDS[mark]}" for verb, mark in zip(("starts", "ends"), ends, strict=True) if mark]
    return f", which {' and '.join(known)}" if known else ""
