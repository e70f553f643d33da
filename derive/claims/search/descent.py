"""Descend from the points where an inequality or a shape only just holds, to where it may not."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from derive.claims.bench import Bench
from derive.claims.search.places import Place, Places
from derive.claims.statement import Relation, Shape, Statement
from numeric.reference.allowance import TooCostlyError, allowance

WORK = 2e5  # operations, to choose the starts and then for each descent
FIRM = 0.9  # a curve whose slope dips by less than this has no dip to follow
STEPS_A_VALUE = 60
FIRST_STEP, LAST_STEP = 0.5, 1e-4  # in the logarithm of each value
FURTHEST = 30.0  # from the start


class _FailsError(Exception):
    pass


def worst_places(statement: Statement, bench: Bench, places: Places, held: Sequence[Place]) -> Iterator[Place]:
    """Those at which the claim seems to fail. A margin may only fade toward an extreme, so one start is ordinary."""
    said = statement.assertion
    is_inequality = isinstance(said, Relation) and said.sign not in ("=", "!=") and not said.right.is_infinite
    if not (isinstance(said, Shape) or (isinstance(said, Relation) and is_inequality)):
        return
    margins: list[tuple[float, Place]] = []
    with suppress(TooCostlyError), allowance(WORK):
        for place in held:
            margins.append((_margin(said, bench, place), place))
    narrow = [place for margin, place in sorted(margins, key=lambda pair: pair[0]) if is_inequality or margin < FIRM]
    ordinary = [place for place in narrow if place.ordinary]
    for start in [*ordinary[:2], *(place for place in narrow[:1] if not place.ordinary)]:
        worst = None
        with suppress(ArithmeticError, TooCostlyError), allowance(WORK):
            worst = _descended(said, bench, places, start)
        if worst is not None:
            yield worst


def _margin(said: Relation | Shape, bench: Bench, place: Place) -> float:
    """It is negative where the claim fails."""
    try:
        if isinstance(said, Shape):
            found = bench.course(said.curve, said.variable, place.point)
            is_cut_off = found.open_start or found.open_end
            return found.firmness if said.fits(found.pattern) else math.inf if is_cut_off and not found.turns else -1.0
        left, right = (bench.value(side, place.point) for side in said.formulas)
    except ArithmeticError:
        return math.inf
    margin = (left - right) / (abs(left) + abs(right)) * (1 if ">" in said.sign else -1)
    return float(margin.mid()) if margin.is_finite() and not margin.contains(0) else math.inf


def _descended(said: Relation | Shape, bench: Bench, places: Places, start: Place) -> Place | None:
    from scipy.optimize import minimize  # it is slow to load, and a claim that is proved or false does not need it

    pieces = places.scales(start)
    origin = np.array([float(piece.coordinate(start.point[symbol])) for symbol, piece in pieces.items()])
    failing: list[Place] = []

    def margin_at(coordinates: np.ndarray) -> float:
        values = {symbol: piece.at(float(y)) for (symbol, piece), y in zip(pieces.items(), coordinates, strict=True)}
        try:
            place = places.moved(start, {**start.point, **values})
        except ArithmeticError:
            return 2.0
        margin = 2.0 if place is None else min(_margin(said, bench, place), 2.0)
        if place is not None and margin < 0:
            failing.append(Place(place.point, place.conditions, ordinary=False))
            raise _FailsError
        return margin

    options = {
        "initial_simplex": np.vstack([origin, origin + FIRST_STEP * np.eye(len(origin))]),
        "maxfev": STEPS_A_VALUE * len(origin),
        "xatol": LAST_STEP,
        "fatol": math.inf,
    }
    with suppress(_FailsError):
        if pieces:
            bounds = [(y - FURTHEST, y + FURTHEST) for y in origin]
            minimize(margin_at, origin, method="Nelder-Mead", bounds=bounds, options=options)
    return failing[0] if failing else None
