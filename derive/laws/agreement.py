"""Whether two ways of writing a parent's formula give the same values."""

from collections.abc import Mapping
from itertools import pairwise

from mpmath import mp

from codegen.functions import Expr
from codegen.precise import BITS, Precise, times_across
from derive.laws.parent import Parent
from derive.notation.formula import t
from derive.notation.parameters import described, samples
from numeric.reference.balls import Mp, UnsettledError

PLACES = (-2.3, -0.6, 0.4, 1.7)  # within each stretch of the support, on a log scale
FIRST_LIVES = 4
SAME = 1e-15
BESIDE = "1e-25"  # how far from a value a formula is taken, for its limit there


def disagreement(parent: Parent, first: Expr, second: Expr, beside: Mapping[Expr, Expr] | None = None) -> str | None:
    """Where they differ, in words, if they do. Some parameters may be held `beside` given values."""
    compared = 0
    with mp.workprec(2 * BITS):
        for sample in samples(parent.parameters, 3):
            values = dict(parent.ordered(sample))
            values |= {symbol: Precise(e, None, values)() + mp.mpf(BESIDE) for symbol, e in (beside or {}).items()}
            for time in _times(parent, values):
                try:
                    one, other = (Precise(e, t, values)(time) for e in (first, second))
                except UnsettledError:
                    continue
                compared += mp.isfinite(one)
                if mp.isfinite(one) and not abs(one - other) <= SAME * abs(one):
                    place = f"at t = {mp.nstr(time, 6)}, with {described(values)}"
                    return f"they are {mp.nstr(one, 8)} and {mp.nstr(other, 8)} {place}"
    return None if compared else "they could be compared nowhere"


def _times(parent: Parent, values: Mapping[Expr, Mp]) -> list[Mp]:
    breaks = sorted(Precise(end, None, values)() for end in parent.breaks)
    if parent.discrete:
        return [mp.mpf(life) for life in range(parent.first, parent.first + FIRST_LIVES) if life <= breaks[-1]]
    unit = Precise(parent.unit, None, values)()
    stretches = [(left, right) for left, right in pairwise(breaks) if left < right]
    return [time for left, right in stretches for time in times_across(left, right, PLACES, unit)]
