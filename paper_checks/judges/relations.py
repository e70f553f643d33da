"""Equations, inequalities and limits over a region, as in `hazard(t) -> a as t -> 0 if α = 1`."""

import re
from collections.abc import Iterable
from itertools import islice

from mpmath import mp

from numeric.errors import NoAnswerError
from paper_checks.family import Family
from paper_checks.judges import Finding
from paper_checks.notation import Number, Point, names, shown, spelled_out
from paper_checks.regions import MODERATE, described, points

TOLERANCE = 1e-7  # a float module, and differences of its values, are good for this much
LIMIT_TOLERANCE = 1e-3
_DECADES = (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 16, 24, 32, 48, 64, 96, 128)
_UNDERFLOW = 1e-300
_STAY = 3  # steps in a row for which a limit must hold
_CONFIRMED_AT = (8, 4)  # the decades at which high precision must miss a false limit too; the first is shown
_FORM = re.compile(r"(.+?) (=|<=|>=|<|>|->) (.+?)(?: as (\w+) -> (0|inf))?")


def judge(family: Family, statement: str, region: str, first: str, quick: bool) -> Finding:
    """By the generated module. A counterexample counts only if the second opinion finds it too."""
    match = _FORM.fullmatch(statement)
    if match is None:
        raise ValueError(f"{statement!r} is not an equation, an inequality or a limit")
    left, sign, right, variable, end = match.groups()
    variables = names(f"{left} + {right}", family.terms) - {variable}
    spelled = spelled_out(statement, family.terms)
    most = (2 if quick else 8) if re.search(r"integral|sum.*inf", spelled) else 5 if quick else 50
    tried = list(islice(points(family, region, variables, first=first, grid=MODERATE), most))
    for point in tried:
        if variable:
            path = {i: {**point, variable: mp.mpf(10) ** (-i if end == "0" else i)} for i in _DECADES}
            if not _tends(family, left, right, path.values()):
                far, near = (path[decade] for decade in _CONFIRMED_AT)
                _require_agreement(family, (left, right), near)
                counterexample(family, left, sign, right, [near])
                return counterexample(family, left, sign, right, [far])
        elif not _agree(family.generated(point)(left), sign, family.generated(point)(right)):
            _require_agreement(family, (left, right), point)
            # Differences of floats lose digits where a derivative is near 0. There, high precision decides.
            if not ("diff" in spelled and is_so(family, left, sign, right, point)):
                return counterexample(family, left, sign, right, [point])
    how = {"=": f"the sides agree to {TOLERANCE:.0e}", "->": f"the limit is reached to {LIMIT_TOLERANCE:.0e}"}
    return Finding(True, f"{how.get(sign, 'it is true')} at {counted(len(tried))}")


def counted(count: int) -> str:
    return "the one point stated" if count == 1 else f"all {count} points tried"


def is_so(family: Family, left: str, sign: str, right: str, point: Point) -> bool:
    """By the second opinion alone."""
    return _agree(family.settled(left, point), sign, family.settled(right, point))


def counterexample(family: Family, left: str, sign: str, right: str, candidates: Iterable[Point]) -> Finding:
    """The first point at which the second opinion finds a statement false. There must be one."""
    for point in candidates:
        ours, theirs = (family.settled(side, point) for side in (left, right))
        if not _agree(ours, sign, theirs):
            digits = next((n for n in range(4, 12) if shown(ours, n) != shown(theirs, n)), 4)
            sides = f"the left side is {shown(ours, digits)} and the right side is {shown(theirs, digits)}"
            return Finding(False, f"at {described(point)}, {sides}")
    raise NoAnswerError("the workbench finds it false, but high precision does not confirm that.")


def _require_agreement(family: Family, sides: Iterable[str], point: Point) -> None:
    for side in sides:
        fast, slow = family.generated(point)(side), family.settled(side, point)
        if not (str(fast) == str(slow) or mp.almosteq(fast, slow, 1e-5, 1e-12)):
            raise NoAnswerError(
                f"at {described(point)}, {side} is {shown(fast, 8)} by the workbench "
                f"but {shown(slow, 8)} in high precision."
            )


def _agree(left: Number, sign: str, right: Number) -> bool:
    if sign == "->":
        if not right or mp.isinf(right):
            return bool(abs(left) < LIMIT_TOLERANCE**2 if not right else left > LIMIT_TOLERANCE**-2)
        return bool(abs(left / right - 1) < LIMIT_TOLERANCE)
    if (
        left == right
        or abs(left) + abs(right) < _UNDERFLOW
        or (mp.isfinite(right) and abs(left - right) <= TOLERANCE * (abs(right) or 1))
    ):
        return "=" in sign
    return bool((left < right and "<" in sign) or (left > right and ">" in sign))


def _tends(family: Family, left: str, right: str, path: Iterable[Point]) -> bool:
    run, trail = 0, []
    for point in path:
        ours, limit = map(family.generated(point), (left, right))
        run = run + 1 if _agree(ours, "->", limit) else 0
        if run == _STAY:
            return True
        trail.append(ours / limit if limit and mp.isfinite(limit) else ours)
    # Beside the edge of a region, a limit may be neared as slowly as t^0.01. The last three decades are equally spaced,
    # so a power moves by a constant ratio there, and Aitken's rule gives its end.
    before, last = trail[-2] - trail[-3], trail[-1] - trail[-2]
    if not (mp.isfinite(before + last) and before * last > 0 and abs(last) > TOLERANCE * abs(trail[-1])):
        return False
    if abs(last) >= abs(before):
        return bool(last > 0 and limit == mp.inf)
    end = trail[-1] + last**2 / (before - last)
    return bool(mp.isfinite(limit) and abs(end - 1 if limit else end / trail[-1]) < LIMIT_TOLERANCE)
