"""Points of a claim's region, the same on every run: from a grid that meets the usual boundaries, then between."""

import random
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from mpmath import mp

from numeric.errors import NoAnswerError
from paper_checks.family import Family
from paper_checks.notation import Number, Point, Scope, is_true, names, shown

# Most values come with their reciprocals, so that curves such as αβ = 1 are met exactly.
WIDE = (0.1, 0.2, 0.4, 0.5, 0.8, 0.9, 1, 1.1, 1.25, 2, 2.5, 5, 10)
MODERATE = (0.4, 0.5, 0.8, 1, 1.25, 2, 2.5)
_LEVELS = (0.05, 0.3, 0.6, 0.9, 0.99)
_USUAL: dict[str, Sequence[float]] = {"k": range(1, 4), "n": range(1, 5), "r": range(1, 4), "q": _LEVELS}
_WHOLE_TIMES = range(2, 10)
_PATIENCE = 400  # draws in a row that bring no new point
_ON_GRID = 60  # draws before any value may lie between those of the grid


def points(
    family: Family, region: str, variables: set[str], *, first: str = "", grid: Sequence[float], exact: bool = False
) -> Iterator[Point]:
    """Distinct points at which `region` is true. The first of them also satisfies `first`.

    A region is conditions joined by commas, or several such joined by `or`. `x = formula` sets x. The time t, if it is
    among the variables, is put at a quantile of the law.
    """
    rng = random.Random(0)
    seen: set[str] = set()
    choices = [[*_conditions(part), *_conditions(family.domain)] for part in region.split(" or ")]
    draw = last = 0
    while (draw := draw + 1) - last < _PATIENCE * (1 if seen else 10):
        conditions = [*_conditions("" if seen else first), *choices[draw % len(choices)]]
        point = _draw(family, conditions, variables, partial(_pick, rng, bool(seen) and draw > _ON_GRID), grid, exact)
        if point is not None and (key := described(point)) not in seen:
            seen.add(key)
            last = draw
            yield point
    if not seen:
        raise NoAnswerError(f"no point of the grid satisfies: {', '.join(filter(None, [first, region]))}.")


def described(point: Point) -> str:
    order = sorted(point, key=lambda name: (name == "t", name))
    return ", ".join(f"{name} = {shown(point[name], 6)}" for name in order)


def _conditions(text: str) -> list[str]:
    """The parts between the commas that no bracket encloses."""
    parts = [""]
    for letter in text:
        if letter == "," and parts[-1].count("(") == parts[-1].count(")"):
            parts.append("")
        else:
            parts[-1] += letter
    return [part.strip() for part in parts if part.strip()]


def _pick(rng: random.Random, fine: bool, values: Sequence[float]) -> Number:
    """One of the values or, if `fine`, more often one between two of them. A `range` has none between."""
    ordered = sorted(values)
    index = int(rng.random() * len(ordered))  # of all the methods, only `random` is the same in every Python
    value = ordered[index]
    if fine and index and not isinstance(values, range) and rng.random() < 0.7:
        value = float(f"{value + rng.random() * (ordered[index - 1] - value):.3g}")
    return mp.mpf(repr(value))


def _draw(
    family: Family,
    conditions: list[str],
    variables: set[str],
    pick: Callable[[Sequence[float]], Number],
    grid: Sequence[float],
    exact: bool,
) -> Point | None:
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
        point["t"] = pick(_WHOLE_TIMES) if family.discrete else _time(scope, pick(_LEVELS), family)
    return point if all(is_true(text, Scope(point, family.terms)) for text in conditions) else None


def _time(scope: Scope, level: Number, family: Family) -> Number:
    """A quantile, to as few digits as keep it well inside the support."""
    time = scope.where(level=level)("quantile(level)")
    room = min(abs(time), *(abs(time - scope(end)) for end in family.support))
    rounded = (mp.mpf(mp.nstr(time, digits)) for digits in range(2, 17))
    return next((short for short in rounded if abs(short - time) < room / 10), time)
