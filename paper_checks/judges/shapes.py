"""Where a curve rises and falls over a region, as in `hazard is bathtub if α < 1`.

The verbs are `is`, `is never`, `can be`, `starts` and `ends`. The curve is `hazard`, `mrl`, `pdf` or a formula in t.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Any

import numpy as np
from mpmath import mp

import numeric
from numeric.errors import NoAnswerError
from paper_checks.family import Family, load
from paper_checks.judges import Finding
from paper_checks.judges.relations import counted
from paper_checks.notation import Number, Point, names, shown
from paper_checks.regions import WIDE, described, points

FORM = re.compile(r"(.+?) (is never|is|can be|starts|ends) ([a-z, -]+)")
NAMES = {
    "": "constant",
    "+": "increasing",
    "-": "decreasing",
    "-+": "bathtub",
    "+-": "unimodal",
    "+-+": "modified-bathtub",
    "-+-": "reflected-n",
    "+-+-": "bimodal",
    "+-+-+": "bimodal then increasing",
}
_ANY_OTHER = "roller-coaster"
_OPPOSITE = {"+": "-", "-": "+"}
_ANALYSES: dict[str, Callable[..., Any]] = {"hazard(t)": numeric.hazard_shape, "mrl(t)": numeric.mrl_shape}
_REMOTE = np.array([40.0, 80.0, 160.0])
_WHOLE_TIMES = np.unique(np.geomspace(1, 1e4, 120).round())


@dataclass(frozen=True)
class Course:
    """A curve's rises (+) and falls (-) in order, and the times between them."""

    pattern: str
    turns: Sequence[float]


def judge(family: Family, statement: str, region: str, first: str, quick: bool) -> Finding:
    """By the workbench's ageing analysis. A counterexample counts only if the second opinion finds it too."""
    match = FORM.fullmatch(statement)
    assert match
    curve, verb, listed = match.groups()
    curve = f"{curve}(t)" if curve in ("hazard", "mrl", "pdf") else curve
    wanted = set(re.split(r", | or | and ", listed))
    if unknown := wanted - {*NAMES.values(), _ANY_OTHER}:
        raise ValueError(f"there is no shape called {unknown.pop()!r}")
    most = 600 if verb == "can be" else 8 if quick else 200 if curve in _ANALYSES else 100
    tried = []
    for point, pattern in islice(_survey(family, curve, region, first, 5 * most), most):
        tried.append((point, pattern))
        seen = _name({"starts": pattern[:1], "ends": pattern[-1:]}.get(verb, pattern))
        if verb == "can be":
            if not (wanted := wanted - {seen}):
                return Finding(True, f"each is found; the last at {described(point)}")
        elif (seen in wanted) == (verb == "is never"):
            return Finding(False, _confirmed(family, curve, point))
    if verb != "can be":
        return Finding(True, f"it is so at {counted(len(tried))}")
    # For each pattern, the point nearest to the middle of the grid.
    tried.sort(key=lambda pair: -sum(abs(mp.log(abs(x) or 1)) for x in pair[0].values()))
    examples = {pattern: point for point, pattern in tried}
    for point in examples.values():
        _confirmed(family, curve, point)
    missing, present = " or ".join(sorted(wanted)), " or ".join(sorted(set(map(_name, examples))))
    return Finding(False, f"it is {missing} at none of {len(tried)} points tried, but always {present}")


def follow(times: Sequence[float], values: Sequence[Number], noise: float) -> Course:
    """A move counts once it takes the curve further than `noise`, as a share, from its last extreme."""
    if any(value != value for value in values):
        raise NoAnswerError("the curve is undefined at some times.")
    pattern, turns, extreme = "", [], 0
    for index, value in enumerate(values):
        sign = "+" if value > values[extreme] else "-"
        if pattern.endswith(sign):
            extreme = index
        elif abs(value - values[extreme]) > noise * abs(values[extreme]):
            turns += [times[extreme]] * bool(pattern)
            pattern, extreme = pattern + sign, index
    return Course(pattern, turns)


def _name(pattern: str) -> str:
    return NAMES.get(pattern, _ANY_OTHER)


def _survey(family: Family, curve: str, region: str, first: str, draws: int) -> Iterator[tuple[Point, str]]:
    """Points of the region and their patterns. Those that differ only in the unit of time count as one."""
    seen = set()
    for point in islice(points(family, region, names(curve, family.terms) - {"t"}, first=first, grid=WIDE), draws):
        values = tuple(item for item in family.values(point).items() if item[0] != "scale" or family.discrete)
        if values not in seen:
            seen.add(values)
            yield point, (_analysed(family.model, curve, values) or _course(family, curve, point)).pattern


@cache
def _analysed(model: str, curve: str, values: tuple[tuple[str, float], ...]) -> Course | None:
    """For the curves that the workbench follows itself."""
    if curve not in _ANALYSES:
        return None
    law = numeric.law(load(model), **dict(values))
    shape = _ANALYSES[curve](law)
    signs = "".join("+" if turn.kind == "maximum" else "-" for turn in shape.turns)
    pattern = signs + _OPPOSITE[signs[-1]] if signs else {name: key for key, name in NAMES.items()}[shape.name]
    if curve == "mrl(t)" and not law.model.discrete:
        # Its first move can be too slight for floats. Its slope at 0 is the mean times the hazard, less 1.
        slope = float(law.mean() * law.hazard(0)) - 1
        if abs(slope) > 1e-9 and not pattern.startswith(opening := "+" if slope > 0 else "-"):
            return Course(opening + pattern, [0.0, *shape.turning_points])
    return Course(pattern, shape.turning_points)


def _course(family: Family, curve: str, point: Point) -> Course:
    if course := _analysed(family.model, curve, tuple(family.values(point).items())):
        return course
    dense = curve == "pdf(t)" and not family.discrete
    times = _times(family, point, 2 * np.sinh(np.linspace(-5.7, 5.7, 1500 if dense else 200)))
    if dense:
        return follow(times, family.law(point).pdf(times).tolist(), 1e-9)
    scope = family.generated(point)
    return follow(times, [scope.where(t=mp.mpf(t))(curve) for t in times], 1e-8)


def _times(family: Family, point: Point, logits: np.ndarray) -> list[float]:
    """The quantiles at these log-odds."""
    if family.discrete:
        return [float(t) for t in _WHOLE_TIMES]
    law, scope = family.law(point), family.generated(point)
    low, high = (float(scope(end)) for end in family.support)
    tails = 1 / (1 + np.exp(np.abs(logits)))
    times = np.unique(np.where(logits < 0, law.ppf(tails), law.isf(tails)))
    return [float(t) for t in times if max(low * (1 + 1e-6), 1e-250) < t < min(high * (1 - 1e-6), 1e250)]


def _confirmed(family: Family, curve: str, point: Point) -> str:
    """What the curve does, once high precision finds the same rises and falls."""
    course = _course(family, curve, point)
    beside = [] if family.discrete else [turn * factor for turn in course.turns for factor in (0.9, 1.1)]
    logits = np.concatenate([-_REMOTE, np.linspace(-20, 20, 21), _REMOTE])
    times = sorted({*_times(family, point, logits), *course.turns, *beside})
    times = [t for t in times if t <= 30 or t in course.turns] if family.discrete else times
    values = {t: family.settled(curve, {**point, "t": mp.mpf(t)}) for t in times}
    if (other := follow(times, list(values.values()), 1e-14).pattern) != course.pattern:
        raise NoAnswerError(
            f"at {described(point)}, {curve} is {_name(course.pattern)} by the workbench "
            f"but {_name(other)} in high precision."
        )
    moves = ["rises" if sign == "+" else "falls" for sign in course.pattern]
    digits = next((n for n in range(3, 9) if len({shown(values[t], n) for t in course.turns}) == len(course.turns)), 3)
    steps = [
        f"{move} to {shown(values[turn], digits)} near t = {shown(turn, 2)}"
        for move, turn in zip(moves, course.turns, strict=False)
    ]
    story = f": it {', '.join(steps)}, and then {moves[-1]}" if steps else ""
    return f"at {described(point)}, {curve} is {_name(course.pattern)}{story}"
