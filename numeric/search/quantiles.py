"""Where a parent lies and how wide it is, and the parameter that narrows it without end."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import combinations, product

import numpy as np

from numeric.kernels.logs import Indices
from numeric.kernels.quantile import newton
from numeric.lifedata.data import Floats
from numeric.model import Model
from numeric.search import family
from numeric.search.family import Columns, Values
from numeric.search.likelihood.formulas import offered

_ONE_DEVIATION = np.array([0.1587, 0.5, 0.8413])
_FURTHEST_LOG = 740.0  # of a float
_LARGEST_LOG = 600.0  # of a parameter or a spread, with room left for arithmetic
_MOST_STEPS = 80  # halving alone would need about 60
_CLOSE = 1e-7  # in ln H; the Newton step that follows leaves about its square
ROUGHLY = 0.03  # the same tolerance, for a starting value
_PUSHES = 0, 1, 2, 4, 8, 12, 25, 50, 100, 200  # in the log of a parameter, from its ordinary value
_SLOW_PUSH = 60  # a power of the parameter would narrow the parent plainly long before this
_NARROWER = 0.95  # each push must leave at most this share of the spread
_LEAST_NARROWING, _PLAINLY_NARROWING = 50, 400  # in all: to count as narrowing without end, and to need no more pushes
_AT_SCALE = 0.05  # in ln t
_ROWS_IN_A_PUSH = 8


@np.errstate(all="ignore")
def log_quantiles(
    model: Model, columns: Columns, shares: Floats, guess: Floats | None = None, tolerance: float = _CLOSE
) -> Floats:
    """The logs of the parent's quantiles, or nan. Each column's last axis has length 1, and `shares` lie along it."""
    shape = np.broadcast(shares, *columns.values()).shape
    formulas = offered(model, "smooth parent", "unrounded parent")
    if formulas is None:
        return _by_module(model, columns, np.broadcast_to(shares, shape))
    scales = model.named("scale")
    if guess is None:
        guess = np.log(columns[scales[0]]) if scales else np.zeros(())
    rows = np.empty((2 + len(model.parameters), *shape))
    for row, each in zip(rows, [np.log(-np.log1p(-shares)), guess, *map(columns.get, model.parameters)], strict=True):
        row[...] = each
    is_given = np.isfinite(rows).all(axis=0)
    levels, starts, *values = rows[:, is_given]
    reached = np.full(levels.size, np.nan)

    def log_cumhazard_and_slope(y: Floats, points: Indices) -> tuple[Floats, Floats]:
        chosen = {name: column[points] for name, column in zip(model.parameters, values, strict=True)}
        log_sf = formulas.parent_logs("logsf", chosen, y)
        reached[points] = np.log(-log_sf)
        return reached[points], formulas.parent_logs("logpdf", chosen, y) - log_sf

    # The modules' own solver. SciPy's `find_root` cannot start from a guess, and makes some fits seven times as long.
    no_bracket = np.outer([-np.inf, np.inf], np.ones(levels.size))
    found = newton(log_cumhazard_and_slope, levels, starts, no_bracket, _MOST_STEPS, tolerance)
    logs = np.full(shape, np.nan)
    logs[is_given] = np.where((np.abs(reached - levels) < tolerance) & (np.abs(found) < _FURTHEST_LOG), found, np.nan)
    return logs


def as_columns(sets: Sequence[Values], model: Model) -> dict[str, Floats]:
    table = np.array([[values[name] for values in sets] for name in model.parameters], dtype=float)
    return dict(zip(model.parameters, table[:, :, None], strict=True))


def centres_and_spreads(model: Model, sets: Sequence[Values]) -> tuple[Floats, Floats]:
    """The median and about the standard deviation of ln T under the parent, for each set."""
    columns = as_columns(sets, model)
    table = _tabulated(model)
    if table is not None:
        logs = np.log(columns[model.named("shape")[0]][:, 0])
        if table[0, 0] <= logs.min() and logs.max() <= table[0, -1]:
            centres = np.interp(logs, table[0], table[1]) + np.log(columns[model.named("scale")[0]][:, 0])
            return centres, np.exp(np.interp(logs, table[0], table[2]))
    return _solved_centres_and_spreads(model, columns)


@dataclass(frozen=True)
class Concentration:
    """A parameter that can shrink the parent to a single life, as the Weibull's shape does."""

    name: str
    log_values: Sequence[float]  # in order of falling spread
    log_spreads: Sequence[float]  # of the parent there, if any other shapes are ordinary
    scale_limit: float  # where the scale goes, as a multiple of that single life: 0, 1 or inf

    @property
    def limit(self) -> float:
        return math.inf if self.log_values[-1] > self.log_values[0] else 0.0

    @property
    def is_slow(self) -> bool:
        """Whether the spread falls more slowly than any power of it, as with the Gompertz's."""
        return bool(abs(self.log_values[-1] - self.log_values[0]) > _SLOW_PUSH)

    def for_spread(self, spread: float) -> float:
        return math.exp(_along_line(math.log(spread), self.log_spreads, self.log_values))

    def spread(self, value: float) -> float:
        return math.exp(_along_line(math.log(value), self.log_values, self.log_spreads))

    def scaled(self, value: float, factors: Sequence[float]) -> list[float]:
        """The values that make the parent about so many times as wide as it is at `value`."""
        spread = self.spread(value)
        return [self.for_spread(factor * spread) for factor in factors]


@cache
def concentration(model: Model) -> Concentration | None:
    """The parameter that narrows the parent fastest, if any narrows it without end."""
    if model.discrete or model.named("weight", "location") or model.construction in ("u", "v"):
        return None
    names = [name for name in model.named("shape") if model.parameters[name].low == 0]
    found = [each for name in names for side in (1, -1) if (each := _pushed(model, name, side))]
    return min(found, key=lambda each: (len(each.log_values), each.log_spreads[-1]), default=None)


def _pushed(model: Model, name: str, side: int) -> Concentration | None:
    """Push a parameter ever further to one side, for as long as that narrows the parent."""
    values = family.central_values(model)
    log_values = math.log(values[name]) + side * np.array(_PUSHES, dtype=float)
    centres: list[float] = []
    spreads: list[float] = []
    for value in np.exp(log_values):
        (centre,), (spread,) = _solved_centres_and_spreads(model, as_columns([{**values, name: value}], model))
        if not 0 < spread < (_NARROWER * spreads[-1] if spreads else math.inf):
            break
        centres.append(centre)
        spreads.append(spread)
        if spread < spreads[0] / _PLAINLY_NARROWING:
            break
    if not spreads or spreads[-1] > spreads[0] / _LEAST_NARROWING:
        return None
    scale_limit = 1.0 if abs(centres[-1]) < _AT_SCALE else 0.0 if centres[-1] > 0 else math.inf
    return Concentration(name, log_values[: len(spreads)].tolist(), np.log(spreads).tolist(), scale_limit)


def can_concentrate_at(model: Model, time: float) -> bool:
    """Whether the parent can shrink to this single life. One with no scale, such as exp(-t^b), may have few."""
    if family.is_closed_under(model, "stretching"):
        return True
    earliest, latest = _single_lives(model)
    return earliest <= math.log(time) <= latest


@cache
def _single_lives(model: Model) -> tuple[float, float]:
    """The range of ln t in which narrow parents were found, by pushing each pair of shapes to both sides."""
    ordinary, pushes = family.central_values(model), np.exp([-200.0, -12, -2, 0, 2, 4, 12, 200]).tolist()
    sets = []
    for pair, factors in product(combinations(model.named("shape"), 2), product(pushes, pushes)):
        pushed = {name: ordinary[name] * factor for name, factor in zip(pair, factors, strict=True)}
        if all(model.parameters[name].allows(value) for name, value in pushed.items()):
            sets.append(ordinary | pushed)
    centres, spreads = centres_and_spreads(model, [ordinary, *sets])
    is_narrow, margins = spreads < _AT_SCALE, 3 * spreads
    return (centres + margins)[is_narrow].min(initial=math.inf), (centres - margins)[is_narrow].max(initial=-math.inf)


@cache
def _tabulated(model: Model) -> Floats | None:
    """For a parent with a scale and one shape: rows of the shape's log, the centre and the log of the spread."""
    found = concentration(model)
    has_one_shape = model.scale_family and len(model.named("shape")) == len(model.named("scale")) == 1
    if found is None or not has_one_shape:
        return None
    wider = found.log_values[0] + (found.log_values[0] - found.log_values[1]) * np.array([3.0, 2.0, 1.0])
    coarse = np.sort(np.concatenate([wider, found.log_values]))
    logs = np.interp(np.arange(0, coarse.size - 1, 1 / _ROWS_IN_A_PUSH), np.arange(coarse.size), coarse)
    values = family.central_values(model)
    sets = [{**values, found.name: value} for value in np.exp(logs)]
    centres, spreads = _solved_centres_and_spreads(model, as_columns(sets, model))
    table = np.array([logs, centres, np.log(spreads)])
    return table if np.isfinite(table).all() else None


def _solved_centres_and_spreads(model: Model, columns: Columns) -> tuple[Floats, Floats]:
    low, middle, high = log_quantiles(model, columns, _ONE_DEVIATION, tolerance=ROUGHLY).T
    return middle, (high - low) / 2


def _by_module(model: Model, columns: Columns, shares: Floats) -> Floats:
    sets = {name: np.broadcast_to(columns[name], (*shares.shape[:-1], 1)) for name in model.parameters}
    logs = np.full(shares.shape, np.nan)
    for at in np.ndindex(shares.shape[:-1]):
        values = {name: column[at].item() for name, column in sets.items()} | family.parent_values(model)
        with suppress(*family.FAILURES):
            logs[at] = np.log(model.module.ppf(shares[at], **values))
    return np.where(np.isfinite(logs), logs, np.nan)


def _along_line(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    """Linear interpolation that goes on past both ends, as far as an exponential of it can."""
    if xs[0] > xs[-1]:
        xs, ys = xs[::-1], ys[::-1]
    i = bisect_left(xs, x, 1, len(xs) - 1)
    y = ys[i - 1] + (x - xs[i - 1]) * (ys[i] - ys[i - 1]) / (xs[i] - xs[i - 1])
    return min(max(y, -_LARGEST_LOG), _LARGEST_LOG)
