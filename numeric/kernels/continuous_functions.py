"""The public functions of a continuous law, by direct work or through a table."""

from __future__ import annotations

import math

import numpy as np

from numeric.kernels.family import Family, Level
from numeric.kernels.frozen import RECIPES, FrozenLaw, Times, log_base, log_pdf_of, logs_within, on_piece
from numeric.kernels.logs import LOG_ORDINARY, Array, Real
from numeric.kernels.quantile import invert
from numeric.kernels.table import MANY, Tabled, in_blocks, through_table

NEAR_SCALE = 1e-4  # of ln(t / scale): nearer to 0, a law may be so narrow that the rounding of the quotient shows


def at_times(name: str, law: FrozenLaw, t: Array, scale: Real) -> Array:
    base, power, last_step = RECIPES[name]

    def argument(t: Array, scale: Real) -> Array:
        y: Array = np.log(t / scale)
        return y

    def smooth(y: Array) -> Array:
        return on_piece(law, base)(Times(0.0, math.inf, y)) if law.on_half_line else log_base(law, base, np.exp(y))

    def witnessed(y: Array) -> Array:
        """A pdf or hazard goes into a table with ln H beside it."""
        logs = law.inside(Times(0.0, math.inf, y)) if law.on_half_line else logs_within(law, np.exp(y))
        log_cumhazard, log_hazard = logs
        values = log_pdf_of(log_cumhazard, log_hazard) if base == "pdf" else log_hazard
        return np.array(np.broadcast_arrays(values, log_cumhazard))

    def finish(values: Array, scale: Real) -> Array:
        result: Array = last_step(values + power * np.log(scale) if power else values)
        return result

    def direct(t: Array, scale: Real) -> Array:
        if not law.on_half_line:
            return finish(log_base(law, base, t / scale), scale)
        y = argument(t, scale)
        size = np.abs(y)
        if not size.item(size.argmin()) > NEAR_SCALE:
            y = np.where(size > NEAR_SCALE, y, np.log1p((t - scale) / scale))
        if y.dot(y) < LOG_ORDINARY**2:  # the quickest way to see that all are ordinary
            return finish(smooth(y), scale)
        y = np.where(size < LOG_ORDINARY, y, np.log(t) - np.log(scale))  # t / scale may have left the floats
        inside = np.isfinite(y)
        values = log_base(law, base, np.where(inside, np.nan, t / scale))
        if inside.any():
            values[inside] = smooth(y[inside])
        return finish(values, scale)

    if len(t) < MANY:
        return in_blocks(direct, t, scale)
    places = law.places()
    tabled = Tabled(witnessed if base in ("pdf", "hazard") else smooth, np.log(places[places > 0]))
    return through_table(t, scale, argument, tabled, finish, direct)


def at_levels(level: Level, law: FrozenLaw, q: Array, scale: Real) -> Array:
    def log_quantile(log_cumhazard: Array) -> Array:
        y: Array = np.log(invert(law, log_cumhazard))
        return np.where(y > -LOG_ORDINARY, y, np.nan)

    def direct(q: Array, scale: Real) -> Real:
        return invert(law, level(q)) * scale

    if len(q) < MANY:
        return in_blocks(direct, q, scale)
    tabled = Tabled(log_quantile, log_base(law, "cumhazard", law.places()))
    return through_table(q, scale, lambda q, _: level(q), tabled, lambda y, scale: np.exp(y) * scale, direct)


class ContinuousFamily(Family):
    of_time, of_level = staticmethod(at_times), staticmethod(at_levels)
    moment_of = staticmethod(lambda law, order, scale: law.moment(order, scale))
    variance_of = staticmethod(lambda law: law.variance())
    shrunk = staticmethod(lambda lives, log_share: np.exp(np.log(lives) + log_share))
