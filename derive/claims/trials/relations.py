"""Whether an equation or an inequality holds at one point."""

import functools
import math
from typing import Literal

import sympy as sp
from flint import arb

from codegen.functions import Expr
from derive.claims.bench import Bench, Point
from derive.claims.statement import Relation
from derive.claims.trials.failure import Failure
from derive.claims.values.formulas import Total
from derive.claims.values.quantities import QUANTITIES
from numeric.reference.balls import (
    INFINITY,
    ONE,
    InfiniteError,
    MinusInfiniteError,
    PoleError,
    SignlessError,
    UndefinedError,
    UnsettledError,
    log_size,
    shown,
)
from numeric.reference.series import SeemsToDivergeError

AGREED_DIGITS = 20
TOLERANCE = 10.0**-AGREED_DIGITS
SHOWN_DIGITS = 8
LEAST_DIGITS = 6  # to which a series must be had
ROUGH_SUM = 1e-24  # a series with more relative error than this was extrapolated, or has lost digits
MARGIN = 1000  # times its estimated error, by which such a series must miss


def trial(
    said: Relation, quantity: str | None, bench: Bench, point: Point, ordinary: bool, must_be_finite: bool
) -> Failure | None:
    try:
        return _compared(said, quantity, bench, point, ordinary, must_be_finite)
    except SeemsToDivergeError as fault:
        if not ordinary:
            raise UnsettledError from fault
        raise


def _compared(
    said: Relation, quantity: str | None, bench: Bench, point: Point, ordinary: bool, must_be_finite: bool
) -> Failure | None:
    left = _side(said.left, said, bench, point)
    is_excused = not (left.is_finite() or must_be_finite or said.right.is_infinite)
    if is_excused and said.sign == "=":
        raise InfiniteError
    is_formula = quantity is not None and said.sign == "="
    try:
        right = _side(said.right, said, bench, point)
    except UndefinedError as fault:
        is_excusable = isinstance(fault, PoleError) and left.is_finite()
        if not is_formula or is_excusable or isinstance(fault, SeemsToDivergeError):
            raise
        return Failure(f"the claim {fault}, but the right value is {shown(left)}")

    if not (left.is_finite() and right.is_finite()):
        if not (left.is_finite() or right.is_finite() or said.right.is_infinite or must_be_finite):
            raise InfiniteError
        if said.allows("<" if left < right else ">" if left > right else "="):
            return None
        return Failure(_story(left, right, is_formula))

    gap = left - right
    if said.sign != "=" and gap.contains(0):
        gap = bench.value(sp.Add(said.left, -said.right, evaluate=False), point)
    size = max(left.abs_lower(), right.abs_lower())
    size = size if size > 0 else _unit(said, quantity, bench, point)
    if gap.rad() > ROUGH_SUM * size and any(map(_has_series, said.formulas)):
        return (
            None if _holds_roughly(said, gap, size, bench, ordinary) else Failure(_story(left, right, is_formula), gap)
        )
    order = _order(said, gap, size)
    if said.allows(order):
        return None
    if order == "=" and not ordinary:  # far out, two sides can differ by less than any precision shows
        raise UnsettledError
    is_slight = is_formula and right.is_zero() and bool(abs(gap) < TOLERANCE * _unit(said, quantity, bench, point))
    return Failure(_story(left, right, is_formula), gap, slight=is_slight)


def _side(e: Expr, said: Relation, bench: Bench, point: Point) -> arb:
    """A quantity that does not exist is infinite. A formula with one inside it has no value."""
    if e.is_infinite:
        return INFINITY if e == sp.oo else -INFINITY
    try:
        return bench.value(e, point)
    except InfiniteError as fault:
        if e.func.__name__ not in QUANTITIES:
            raise
        if said.sign == "<" and said.right == sp.oo:  # this says that it exists
            return INFINITY
        if isinstance(fault, SignlessError) and said.sign != "=":
            raise UndefinedError(f"compares a {e.func.__name__} that does not exist, and has no sign") from fault
        return -INFINITY if isinstance(fault, MinusInfiniteError) else INFINITY


@functools.lru_cache(maxsize=256)
def _has_series(e: Expr) -> bool:
    return any(total.args[-1] == sp.oo for total in e.atoms(Total))


def _holds_roughly(said: Relation, gap: arb, size: arb, bench: Bench, ordinary: bool) -> bool:
    """An extrapolation's error is an estimate. At an extreme, the terms may change course where they were not seen."""
    if gap.abs_lower() > MARGIN * gap.rad():
        holds = said.allows("<" if gap < 0 else ">")
        if holds or ordinary:
            return holds
    elif said.sign == "=" and abs(gap) < size / 10**LEAST_DIGITS:
        bench.fewest_digits = min(bench.fewest_digits, int((log_size(size) - log_size(gap)) / math.log(10)))
        return True
    raise UnsettledError


def _order(said: Relation, gap: arb, size: arb) -> Literal["<", "=", ">"]:
    is_slight = abs(gap) <= TOLERANCE * size
    if is_slight and (said.sign == "=" or gap.contains(0)):
        return "="
    if gap.contains(0) or (said.sign == "=" and not abs(gap) > TOLERANCE * size):
        raise UnsettledError
    return "<" if gap < 0 else ">"


def _unit(said: Relation, quantity: str | None, bench: Bench, point: Point) -> arb:
    """What a value of 0 is judged beside: the law's own scale, to the power that the quantity has."""
    if quantity is None:
        return ONE
    power = bench.value(said.left.args[0], point) if quantity == "moment" else QUANTITIES[quantity].dimension
    return bench.law(point).size ** power


def _story(left: arb, right: arb, is_formula: bool) -> str:
    digits = SHOWN_DIGITS
    if left.is_finite() and right.is_finite() and not (left.overlaps(right) or left.contains(0)):
        alike = (log_size(left) - log_size(left - right)) / math.log(10)
        digits = max(digits, min(3 + int(alike), 2 * AGREED_DIGITS))
    if not (left.is_finite() or right.is_finite() or is_formula):
        return "the left side is infinite"
    if is_formula:
        return f"the claim gives {shown(right, digits)}, but the right value is {shown(left, digits)}"
    return f"the left side is {shown(left, digits)} and the right side is {shown(right, digits)}"
