"""Whether a typed law leaves some units that never fail, even too few for any integral to miss."""

from contextlib import suppress
from functools import lru_cache

import sympy as sp
from flint import arb

from codegen.functions import Expr
from derive.claims.bench import Bench, Point
from derive.claims.subject import TIME, without_signs
from derive.laws.descendant import UNEVALUATED
from derive.laws.parent import Parent

DEPTHS = (2.0**20, 2.0**40)  # logarithms of times, between which the slowest tail still falls
AT_REST = 1e-25


def survivors(bench: Bench, point: Point) -> arb | None:
    """Their share, if its survival function comes to rest above 0."""
    survival = _closed_survival(bench.subject.d.parent)
    with suppress(ArithmeticError):
        if survival is not None and survival.free_symbols <= {TIME, *point}:
            far, farther = (bench.value(survival, {**point, TIME: arb(depth).exp().mid()}) for depth in DEPTHS)
            return farther if farther > 0 and abs(far - farther) < AT_REST * farther else None
    return None


@lru_cache(maxsize=16)
def _closed_survival(parent: Parent) -> Expr | None:
    if parent.discrete or parent.parts or parent.high != sp.oo:
        return None
    survival = 1 - parent.areas[0] if parent.form == "pdf" else parent.survival
    return None if survival.has(*UNEVALUATED) else without_signs(survival)
