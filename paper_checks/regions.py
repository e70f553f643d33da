"""Points of a claim's region: the same ones on every run, drawn from a grid that includes the usual boundaries."""

import random
import re
from collections.abc import Iterator, Sequence

from mpmath import mp

from numeric.errors import NoAnswerError
from paper_checks.family import Family
from paper_checks.notation import Number, Point, Scope, is_true, names, shown

# Most values come with their reciprocals, so that curves such as αβ = 1 are met exactly.
WIDE = (0.1, 0.2, 0.4, 0.5, 0.8, 0.9, 1, 1.1, 1.25, 2, 2.5, 5, 10)
MODERATE = (0.4, 0.5, 0.8, 1, 1.25, 2, 2.5)
_USUAL = {"k": (1, 2, 3), "n": (1, 2, 3, 4), "r": (1, 2, 3), "q": (0.05, 0.3, 0.6, 0.9, 0.99)}
_WHOLE_TIMES = (2, 3, 4, 6, 9)
_PATIENCE = 400  # draws in a row that bring no new point


def points(
    family: Family, region: str, variables: set[str], *, first: str = "", grid: Sequence[float], exact: bool = False
) -> Iterator[Point]:
    """Distinct points at which `region` is true. The first of them also satisfies `first`.

    A region is conditions joined by commas, or several such joined by `or`. `x = formula` sets x. The time t, if it is
    among the variables, is put at a quantile of the law.
    """
    rng, seen = random.Random(0), set()
    choices = [[*_conditions(part), *_conditions(family.domain)] for part in region.split(" or ")]
    draw = last = 0
    while (draw := draw + 1) - last < _PATIENCE * (1 if seen else 10):
        conditions = [*_conditions("" if seen else first), *choices[draw % len(choices)]]
        point = _draw(family, conditions, variables, rng, grid, exact)
        if point is not None and (key := described(point)) not in seen:
            seen.add(key)
            last = draw
            yield point
    if not seen:
        raise NoAnswerError(f"no point of the grid satisfies: {', '.join(filter(None, [first, region]))}.")


def described(point: Point) -> str:
    return ", ".join(f"{name} = {shown(point[name], 6)}" for name in sorted(point, key=lambda name: (name == "t", name)))


def _conditions(text: str) -> list[str]:
    return [part.strip() for part in re.split(r",(?![^()]*\))", text) if part.strip()]


def _draw(
    family: Family, conditions: list[str], variables: set[str], rng: random.Random, grid: Sequence[float], exact: bool
) -> Point | None:
    def pick(values: Sequence[float]) -> Number:
        return mp.mpf(repr(values[int(rng.random() * len(values))]))  # only `random` is the same in every Python

    needs = {text: names(re.sub("[<>!=]+", "+", text), family.terms) for text in conditions}
    wanted = variables.union(family.letters, *needs.values())
    point = {name: pick(family.grid.get(name, _USUAL.get(name, grid))) for name in sorted(wanted - {"t"})}
    for text in conditions:
        name, _, formula = text.partition(" = ")
        if formula and name in wanted:
            point[name] = Scope(point, family.terms)(formula)
    if not all(is_true(text, Scope(point, family.terms)) for text in conditions if "t" not in needs[text]):
        return None
    if "t" in wanted and "t" not in point:
        scope = family.precise(point) if exact else family.generated(point)
        point["t"] = pick(_WHOLE_TIMES) if family.discrete else _time(scope, pick(_USUAL["q"]), family)
    return point if all(is_true(text, Scope(point, family.terms)) for text in conditions) else None


def _time(scope: Scope, level: Number, family: Family) -> Number:
    """A quantile, to as few digits as keep it well inside the support."""
    time = scope.where(level=level)("quantile(level)")
    room = min(abs(time), *(abs(time - scope(end)) for end in family.support))
    rounded = (mp.mpf(mp.nstr(time, digits)) for digits in range(2, 17))
    return next((short for short in rounded if abs(short - time) < room / 10), time)
