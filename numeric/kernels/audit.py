"""Before a law is used, look over its formulas from tail to tail: is it a distribution, and are its digits sound?"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from numeric.kernels.errors import MOST_ERROR, CancellationError, NoDistributionError, VanishingError
from numeric.kernels.log_numbers import LogNumber
from numeric.kernels.logs import EPSILON, Array, Real

MOST_ROUNDINGS = MOST_ERROR / EPSILON
SURE_ROUNDINGS = 1e-3 / EPSILON  # within this error, a sign can be believed
TAILS = -140.0, 11.5  # in ln H: they count from F = 1e-60 to H = 1e5
BODY = -14.0, 1.0  # in ln H: from F = 1e-6 to S = 0.07
# In ln x: a tenth apart near 0, over all the floats, and off the round numbers at which a formula may be 0/0.
AUDIT_GRID = np.sinh(np.linspace(-7.3, 7.3, 147) + 0.013)
AUDIT_ENDS = np.array([-4000.0, 4000.0])
LOG_STALLED = -800.0  # a slope of ln H under this is less than any parameter could make it: H has stopped moving
FEWEST_AUDITED = 20  # points between the tails; a narrower law gets a finer grid
FEWEST_IN_BODY = 4  # a long tail may take up all those points, and more error is allowed there
MOST_GRIDS = 15  # each is some 50 times finer than the last
SAME_PLACE = 1e-11  # in ln x
DIP = 0.05  # where ln h lies this far under both its neighbours, h may cross zero between them


class Quantity(NamedTuple):
    """Something that has to be positive, and where its value is used."""

    name: str
    value: LogNumber
    used: Real = True


Quantities = Callable[[LogNumber], Sequence[Quantity]]


def tracked(y: Array) -> LogNumber:
    """x = e^y, with its slope and its error."""
    return LogNumber(y, 1.0, LogNumber(0.0, error=0.0), np.abs(y))


def check_quantities(quantities: Sequence[Quantity], counts: Real) -> None:
    """Raise if one is surely negative, or if it is unsound where it `counts`."""
    for name, value, used in quantities:
        if np.any((value.sign < 0) & (value.error < SURE_ROUNDINGS) & np.isfinite(value.log) & used):
            raise NoDistributionError(f"its {name} is negative")
    for name, value, used in quantities:
        if np.any(np.isnan(value.sign) & (value.error != np.inf) & used & counts):
            raise NoDistributionError(f"its {name} is not a real number")
    for name, value, used in quantities:
        sound = (value.error <= MOST_ROUNDINGS * np.maximum(1, np.abs(value.log))) | np.isinf(value.log)
        # One point may lie by chance next to a zero, where no relative error is small.
        if np.count_nonzero(~sound & used & counts) > 1:
            raise CancellationError(f"its {name} cannot be computed accurately")


def check_ends(log_cumhazard: Array, log_rate: Array) -> None:
    """H must rise from 0, without end."""
    stalled = (log_rate - log_cumhazard < LOG_STALLED) & (np.abs(log_cumhazard) < -LOG_STALLED)
    if stalled[0] or log_cumhazard[0] == np.inf:
        raise NoDistributionError("its survival function does not start at 1")
    if log_cumhazard[1] == -np.inf:
        raise VanishingError("its survival function does not fall to 0")
    if stalled[1]:
        raise NoDistributionError("its survival function does not fall to 0")


def covering(log_cumhazard: Array, least: float, most: float) -> tuple[int, int]:
    """The first and the last index of a stretch that reaches just beyond both these values of ln H."""
    beyond = np.flatnonzero(log_cumhazard > most)
    last = int(beyond[0]) if len(beyond) else len(log_cumhazard) - 1
    before = np.flatnonzero(log_cumhazard[:last] < least)
    return int(before[-1]) if len(before) else 0, last


def is_resolved(log_cumhazard: Array, span: tuple[float, float], fewest: int) -> bool:
    """Whether a span of ln H has points enough on a grid, or lies off its ends, where no finer grid would find it."""
    first, last = covering(log_cumhazard, *span)
    is_past_end = first == len(log_cumhazard) - 2 and not log_cumhazard[-1] > span[1]
    return last - first > fewest or last == 0 or is_past_end


def audit(logs: Callable[[Array], tuple[Real, Real]], quantities: Quantities, places: Array) -> None:
    """`logs` gives ln H and ln dH/dy at y = ln x, as the `quantities` make them. No grid would find the `places`."""
    if len(places):
        check_quantities(quantities(tracked(places)), counts=False)
    audit_grids(logs, quantities)
    between = (places[1:] + places[:-1])[np.diff(places) > SAME_PLACE] / 2  # at a place itself there may be a zero
    if len(between):
        log_cumhazard = logs(between)[0]
        check_quantities(quantities(tracked(between)), (log_cumhazard > TAILS[0]) & (log_cumhazard < TAILS[1]))


def audit_grids(logs: Callable[[Array], tuple[Real, Real]], quantities: Quantities) -> None:
    y = AUDIT_GRID
    for round_ in range(MOST_GRIDS):
        found = quantities(tracked(y))
        check_quantities(found, counts=False)  # signs first, since integrals of what is not positive may not settle
        log_cumhazard, log_rate = logs(y if round_ else np.concatenate([y, AUDIT_ENDS]))
        first, last = covering(log_cumhazard[: len(y)], *TAILS)
        check_quantities(found, (y > y[first]) & (y < y[last]))
        if not round_:
            check_ends(log_cumhazard[len(y) :], log_rate[len(y) :])
        if is_resolved(log_cumhazard[: len(y)], TAILS, FEWEST_AUDITED):
            check_dips(y[first:last], log_rate[first:last], quantities)
            first, last = covering(log_cumhazard[: len(y)], *BODY)
            if is_resolved(log_cumhazard[: len(y)], BODY, FEWEST_IN_BODY):
                return
        y = np.linspace(y[first], y[last], len(y))
    raise CancellationError("it is narrower than floats can resolve")


def check_dips(y: Array, log_rate: Array, quantities: Quantities) -> None:
    dips = np.flatnonzero(log_rate[1:-1] + DIP < np.minimum(log_rate[:-2], log_rate[2:]))
    if len(dips):
        finer = np.linspace(y[dips], y[dips + 2], 200).ravel()
        check_quantities(quantities(tracked(finer)), counts=False)
