"""Survey a parent's formulas over many sets of parameters, so that its module need not do so at each call.

Only formulas with no pole or zero in their form are surveyed. Their errors then vary slowly with the parameters.
"""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import sympy as sp

from codegen.floats import compiled
from codegen.in_logs import absolute, log_difference
from codegen.printer import Call, LogFormula
from derive.notation.parameters import Parameter, Span
from numeric.kernels.audit import AUDIT_GRID
from numeric.kernels.batched import log_cumhazard_from, log_quantiles, plain_logarithm
from numeric.kernels.dual import Dual, exact_input
from numeric.kernels.frozen import FAR_REACH, REACH
from numeric.kernels.law import Law
from numeric.kernels.logs import EPSILON, Array, Real

DECADES = 1, 0  # past each end of a typical range
FAR_DECADES = 3  # the same, for formulas that are to be all that a module has
MOST_PARAMETERS = 7  # each doubles the corners
INNER_SETS = 24
LEVELS = np.array([-90, -30, -10, -3, -1, 0, 1, 2, 3, 4.5])  # of ln H, to find a law that is narrower than the grid
TOLERANCE = 1e-11  # what a plain law promises. It is asked of a bound, which is several times the error.


class Survey(NamedTuple):
    """The spans within which the total is 1, and the logarithms that are sound there in plain floats."""

    spans: dict[str, Span] | None = None
    sound: tuple[str, ...] = ()


def _sets(parameters: Sequence[Parameter], decades: int) -> Array:
    """A column for each corner of the widened ranges, and for some sets within them."""
    corners = np.array(list(itertools.product(*(one.widened(decades) for one in parameters))))
    shares = np.random.default_rng(0).uniform(size=(INNER_SETS, len(parameters)))
    low, high = corners[0], corners[-1]
    inner = np.where(low > 0, low * (high / low) ** shares, low + (high - low) * shares)
    return np.concatenate([corners, inner]).T


def never_cancel(formulas: Sequence[LogFormula], parameters: Sequence[Parameter]) -> bool:
    """Whether they keep their digits as far out as any integral reaches, and far outside the typical ranges."""
    if len(parameters) > MOST_PARAMETERS:
        return False
    y = np.concatenate([AUDIT_GRID, np.outer([-1, 1], [REACH, FAR_REACH]).ravel()])
    with np.errstate(all="ignore"):
        columns = _sets(parameters, FAR_DECADES)[..., None]
        for formula in compiled([one.name for one in parameters], tuple(formulas))(*columns):
            found = formula(Dual(y, {}, EPSILON * np.abs(y)))
            if np.any(np.isnan(found.value) | (found.error > TOLERANCE * np.maximum(1, np.abs(found.value)))):
                return False
    return True


def survey(law: Call, parameters: Sequence[Parameter], of_values: bool) -> Survey:
    """`law` is a kernel's call on the formulas of a smooth law whose pdf is positive. Its values may not be needed."""
    density, *tails = (one for one in law.arguments if isinstance(one, LogFormula))
    may_have_pole = any(e.has(absolute, sp.sin, sp.cos) for one in (density, *tails) for e in one.results)
    if len(parameters) > MOST_PARAMETERS or may_have_pole or density.results[0].has(log_difference):
        return Survey()
    bases = () if not of_values else ("pdf", "cumhazard", "hazard") if tails else ("pdf",)
    names = [one.name for one in parameters]
    build = compiled(names, Call(law.kernel, law.arguments, keywords={"frozen": None}))
    # Where a tail cancels, `smooth_law` would integrate it in duals, though not in floats.
    as_written = compiled(names, Call("Law", (None, *law.arguments))) if law.kernel == "smooth_law" else build

    best = Survey()
    for decades in DECADES:
        with np.errstate(all="ignore"):
            sets = _sets(parameters, decades)
            if not build(*sets).has_unit_total():
                continue
            columns, y = _points(build, sets) if bases else (sets, AUDIT_GRID)
            sound = tuple(base for base in bases if _is_sound(base, as_written, columns, y))
        if best.spans is None or len(sound) > len(best.sound):
            best = Survey({one.name: one.widened(decades) for one in parameters}, sound)
        if sound == bases:
            break
    return best


def _points(build: Callable[..., Law], sets: Array) -> tuple[Array, Array]:
    """For each set, its quantiles and a grid over all the floats. The parameters come with a column for each point."""
    count = sets.shape[1]
    at_levels, on_grid = (sets.repeat(len(one), axis=1) for one in (LEVELS, AUDIT_GRID))
    quantiles = log_quantiles(lambda points: build(*at_levels[:, points]), np.tile(LEVELS, count))
    return np.hstack([at_levels, on_grid]), np.concatenate([quantiles, np.tile(AUDIT_GRID, count)])


def _is_sound(base: str, build: Callable[..., Law], columns: Array, y: Array) -> bool:
    """Wherever plain floats give a value, duals must vouch for it."""
    plain = plain_logarithm(base, build(*columns), y)
    given = ~np.isnan(plain)
    bounded = _in_duals(base, build(*map(exact_input, columns[:, given])), exact_input(y[given]))
    return bool(given.any() and np.all(np.abs(bounded.value - plain[given]) + bounded.error < TOLERANCE))


def _in_duals(base: str, law: Law, y: Dual) -> Real:
    if base == "pdf":
        return law.log_density(y)
    log_cumhazard = log_cumhazard_from(*law.log_tails(y))
    return log_cumhazard if base == "cumhazard" else law.log_density(y) + np.exp(log_cumhazard)
