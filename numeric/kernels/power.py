"""The power descendant: the law of U^xi X, which is Baker's construction with u = t^(1/xi)."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable

import numpy as np

from numeric.kernels.dual import select, value_of
from numeric.kernels.dual_functions import log_complement
from numeric.kernels.factors import accounted, after_moving, crossing, frozen_moved_left
from numeric.kernels.frozen import FrozenLaw, Times
from numeric.kernels.law import Law
from numeric.kernels.logs import Real
from numeric.kernels.moments import ClosedMoment, Product
from numeric.kernels.quadrature import log_integral, log_integral_over_line

Freezing = Callable[[], FrozenLaw]
Solver = Callable[[Freezing, float], FrozenLaw]  # (the parent, xi > 0) -> its frozen descendant


def frozen_power(parent: Freezing, xi: float, solver: Solver) -> FrozenLaw:
    return parent() if xi < 1e-300 else solver(parent, xi)


def power_descendant(parent: Law, xi: Real, solver: Solver) -> Law:
    """ln T is the parent's less xi E, for a standard exponential E; so it is smooth down to xi = 0."""

    def log_rest(y: Real) -> Real:
        return np.log(xi) + log_integral(lambda y, e: parent.log_density(y + xi * e) + np.log(-np.expm1(-e)), y)

    def density_and_rest(y: Real) -> tuple[Real, Callable[[], Real]]:
        density = log_integral(lambda y, e: parent.log_density(y + xi * e) - e, y)
        if not parent.lumpy:
            return density, lambda: log_rest(y)
        moved, rest = accounted(parent.log_tails(y)[1], np.log(xi) + density, log_rest(y))
        return select(value_of(xi) > 0, moved - np.log(xi), density), lambda: rest

    def log_tails(y: Real) -> tuple[Real, Real]:
        log_cdf, log_sf = parent.log_tails(y)
        density, rest = density_and_rest(y)
        moved = np.log(xi) + density  # u v
        # At xi = 0 the logarithm has no derivative, but the first order in xi is plain.
        shifted = value_of(xi) > 0
        cdf = select(shifted, np.logaddexp(log_cdf, moved), log_cdf + xi * np.exp(density - log_cdf))
        sf = select(shifted, after_moving(log_sf, moved, rest), log_sf - xi * np.exp(density - log_sf))
        return cdf, sf

    def log_moment(order: Real) -> Real:  # eq. 8
        return parent.log_moment(order) - np.log(1 + order * xi) if parent.log_moment else order * np.nan

    return Law(
        functools.partial(frozen_power, parent.frozen, xi, solver),
        lambda y: density_and_rest(y)[0],
        log_tails,
        lumpy=parent.lumpy,
        has_unit_total=parent.has_unit_total,
        moment=parent.moment and functools.partial(power_moment, parent.moment, xi),
        log_moment=log_moment,
        parent=parent,
    )


def power_moment(parent: ClosedMoment, xi: Real, order: Real) -> Product:
    """Eq. 8."""
    logs, margins = parent(order)
    gain = order * xi
    return Product([*logs, -np.log1p(gain)], [*margins, 1 + gain])


def power_log_moment(parent: Freezing, xi: float, order: float) -> float:
    """The same for a frozen parent, whose own moment may have to be integrated."""
    return parent().log_moment(order) - math.log1p(order * xi) if order * xi > -1 else math.inf


def by_panels(parent: Freezing, xi: float) -> FrozenLaw:
    """The solver for any parent."""
    law = parent()

    def u(times: Times) -> tuple[Real, Real, None]:
        return times.log_above(0) / xi, -math.log(xi), None

    return frozen_moved_left(law, u, functools.partial(power_log_moment, lambda: law, xi))


def power_on_interval(parent: Law, xi: Real, solver: Solver, low: Real, high: Real | None = None) -> Law:
    """For a parent of y = ln(t - low) - ln(high - t), or of y = ln(t - low) if there is no `high`.

    In y the ends stand still as the parameters move, so the integrals can be differentiated under their signs.
    """

    def coordinate(t: Real) -> Real:
        return np.log(t - low) if high is None else np.log(t - low) - np.log(high - t)

    def log_rise(y: Real) -> Real:
        """ln(t - low)."""
        return y if high is None else np.log(high - low) - np.logaddexp(0, -y)

    def log_share(y: Real, s: Real) -> Real:
        log_gap = log_rise(y + s) + log_complement(-s)  # between the times at y and y + s, with no subtraction
        if high is not None:
            log_gap = log_gap - np.logaddexp(0, y)
        return -np.logaddexp(0, log_gap - np.log(low + np.exp(log_rise(y)))) / xi

    moved_within, tails_within = crossing(parent, log_share, leftward=True)

    def moved_before(t: Real) -> Real:
        """ln u v at a time before the parent's start, where v is constant."""
        log_low = np.log(low)
        at_low = log_integral_over_line(
            lambda y: parent.log_density(y) - np.logaddexp(0, log_rise(y) - log_low) / xi, 0 * t
        )
        return at_low + (np.log(t) - log_low) / xi

    def log_density(t: Real) -> Real:
        moved, early = moved_within(coordinate(t)), value_of(t) < value_of(low)
        if np.any(early):
            moved = select(early, moved_before(t), moved)
        return moved - np.log(xi * t)

    def log_tails(t: Real) -> tuple[Real, Real]:
        (log_cdf, log_sf), early = tails_within(coordinate(t)), value_of(t) < value_of(low)
        if not np.any(early):
            return log_cdf, log_sf
        moved = moved_before(t)
        return select(early, moved, log_cdf), select(early, log_complement(moved), log_sf)

    law = power_descendant(parent, xi, solver)._replace(of_log_time=False, parent_ends=(low, high), log_moment=None)
    return law._replace(log_density=log_density, log_tails=log_tails)
