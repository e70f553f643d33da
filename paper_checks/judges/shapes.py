"""Where a curve rises and falls over a region, as in `hazard is bathtub if α < 1`.

The verbs are `is`, `is never`, `can be`, `starts` and `ends`. The curve is `hazard`, `mrl`, `pdf` or a formula in t.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from mpmath import mp

import numeric
from numeric.errors import NoAnswerError
from paper_checks.family import Family, settled
from paper_checks.judges import Finding
from paper_checks.judges.relations import counted
from paper_checks.notation import Number, Point, names, shown
from paper_checks.regions import WIDE, described, points

FORM = re.compile(r"(.+?) (is never|is|can be|starts|ends) ([a-z, -]+)")
PATTERNS = {
    "constant": "",
    "increasing": "+",
    "decreasing": "-",
    "bathtub": "-+",
    "unimodal": "+-",
    "modified-bathtub": "+-+",
    "reflected-n": "-+-",
    "bimodal": "+-+-",
    "bimodal then increasing": "+-+-+",
}
_NAMES = {pattern: name for name, pattern in PATTERNS.items()}
_LOGITS = np.concatenate([-np.geomspace(200, 10, 24), np.linspace(-9, 9, 145), np.geomspace(10, 200, 24)])
_WHOLE_TIMES = np.unique(np.geomspace(1, 1e4, 120).round())


@dataclass(frozen=True)
class _Course:
    """A curve's rises (+) and falls (-) in order, and the times between them."""

    pattern: str
    turns: Sequence[float]


def judge(family: Family, statement: str, region: str, first: str, quick: bool) -> Finding:
    """By the workbench's ageing analysis. A counterexample counts only if the second opinion finds it too."""
    match = FORM.fullmatch(statement)
    assert match
    curve, verb, listed = match.groups()
    curve = f"{curve}(t)" if curve in ("hazard", "mrl", "pdf") else curve
    wanted = {PATTERNS[name] for name in re.split(r", | or | and ", listed)}
    found = points(family, region, names(curve, family.terms) - {"t"}, first=first, grid=WIDE)
    tried: dict[str, tuple[Point, _Course]] = {}
    most = 400 if verb == "can be" else 8 if quick else 80
    for point in islice(found, 5 * most):
        # The unit of time has no bearing on a shape.
        key = str({name: value for name, value in family.values(point).items() if name != "scale"})
        if key in tried:
            continue
        course = _course(family, curve, point)
        tried[key] = point, course
        seen = {"starts": course.pattern[:1], "ends": course.pattern[-1:]}.get(verb, course.pattern)
        if verb == "can be":
            if not (wanted := wanted - {seen}):
                return Finding(True, f"each is found; the last at {described(point)}")
        elif (seen in wanted) == (verb == "is never"):
            return Finding(False, _confirmed(family, curve, point, course))
        if len(tried) == most:
            break
    if verb != "can be":
        return Finding(True, f"it is so at {counted(len(tried))}")
    examples = {course.pattern: _confirmed(family, curve, point, course) for point, course in _firsts(tried)}
    missing, present = (" or ".join(map(_name, sorted(patterns))) for patterns in (wanted, examples))
    return Finding(False, f"it is {missing} at none of the points tried, but always {present}")


def _firsts(tried: dict[str, tuple[Point, _Course]]) -> list[tuple[Point, _Course]]:
    """For each pattern, the point nearest to the middle of the grid."""
    ordered = sorted(tried.values(), key=lambda pair: -sum(abs(mp.log(abs(x) or 1)) for x in pair[0].values()))
    return list({course.pattern: (point, course) for point, course in ordered}.values())


def _name(pattern: str) -> str:
    return _NAMES.get(pattern, "roller-coaster")


def _course(family: Family, curve: str, point: Point) -> _Course:
    law = family.law(point)
    if analysis := {"hazard(t)": numeric.hazard_shape, "mrl(t)": numeric.mrl_shape}.get(curve):
        shape = analysis(law)
        if not shape.turns:
            return _Course(PATTERNS[shape.name], ())
        signs = "".join("+" if turn.kind == "maximum" else "-" for turn in shape.turns)
        return _Course(signs + {"+": "-", "-": "+"}[signs[-1]], shape.turning_points)
    times = _times(family, point, _LOGITS)
    scope = family.generated(point)
    return follow(times, [scope.where(t=mp.mpf(t))(curve) for t in times], 1e-8)


def _times(family: Family, point: Point, logits: np.ndarray) -> list[float]:
    if family.discrete:
        return list(_WHOLE_TIMES)
    law, scope = family.law(point), family.generated(point)
    low, high = (float(scope(end)) for end in family.support)
    tails = 1 / (1 + np.exp(np.abs(logits)))
    times = np.unique(np.where(logits < 0, law.ppf(tails), law.isf(tails)))
    return [float(t) for t in times if max(low * (1 + 1e-6), 1e-250) < t < min(high * (1 - 1e-6), 1e250)]


def follow(times: Sequence[float], values: Sequence[Number], noise: float) -> _Course:
    """A move counts once it takes the curve further than `noise`, as a share, from its last extreme."""
    if any(mp.isnan(value) for value in values):
        raise NoAnswerError("the curve is undefined at some times.")
    pattern, turns, extreme = "", [], 0
    for index, value in enumerate(values):
        sign = "+" if value > values[extreme] else "-"
        if pattern.endswith(sign):
            extreme = index
        elif abs(value - values[extreme]) > noise * abs(values[extreme]):
            turns += [times[extreme]] * bool(pattern)
            pattern, extreme = pattern + sign, index
    return _Course(pattern, turns)


def _confirmed(family: Family, curve: str, point: Point, course: _Course) -> str:
    """What the curve does, once high precision finds the same rises and falls."""
    beside = [] if family.discrete else [turn * factor for turn in course.turns for factor in (0.9, 1.1)]
    times = sorted({*_times(family, point, np.linspace(-24, 24, 25)), *course.turns, *beside})
    scope = family.precise(point)
    values = {t: settled(scope.where(t=mp.mpf(t)), curve) for t in times}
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
