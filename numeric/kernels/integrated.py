"""The mean residual life and the moments of any frozen law, by the integrator."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Sequence

import numpy as np

from numeric.kernels.frozen import FAR_REACH, REACH, FrozenLaw, Logs, Places, Times, at_left_end, coordinate, nowhere
from numeric.kernels.logs import EPSILON, Array, Real
from numeric.kernels.panels import LEAST_DECAY, Terms, tail

LEAST_VARIANCE = 0.01  # as a share of the second moment; under it, subtracting the square of the mean loses two digits
FADING = 0.01  # a change in ln of a tail's power that is well beyond its rounding
LOG_UNSEEN = -35.0  # a share of an integral that cannot show in its digits


class IntegratedLaw(FrozenLaw):
    """`log_moment` is a quicker way to the logarithm of a moment. It gives nan for one that has to be integrated."""

    def __init__(
        self,
        inside: Callable[[Times], Logs],
        breaks: Sequence[float] = (0.0, math.inf),
        log_moment: Callable[[float], float] | None = None,
        total: float = 1.0,
        places: Places = nowhere,
    ) -> None:
        super().__init__(inside, breaks, total, places)
        self.known_log_moment = log_moment

    def conditional(self, log_source: Callable[[Times, Real], Real]) -> Callable[[Times], Real]:
        """ln of (the integral of source * S from t on) / S(t). `log_source` is given the times and their ln h."""

        def terms(times: Times) -> Terms:
            (log_cumhazard, log_hazard), speed = self.inside(times), times.log_speed()
            return Terms(log_hazard + speed, log_source(times, log_hazard) + speed, np.exp(log_cumhazard))

        return tail_over(self.pieces(), terms, self.places)

    @functools.cached_property
    def solved_mrl(self) -> Callable[[Times], Real]:
        return self.conditional(lambda times, log_hazard: 0.0)

    @functools.cached_property
    def tail_power(self) -> float:
        """The power of t by which S falls far beyond the integrator's reach, if it is still fading at that reach.

        It is nearly 0 for a tail like a power of ln t, whose moments may start to diverge only out there.
        """
        piece = self.pieces()[-1]

        def log_power(y: float) -> float:
            log_hazard = float(np.ravel(self.inside(Times(*piece, np.array([y])))[1])[0])
            return log_hazard + y if math.isfinite(log_hazard) else math.nan

        try:
            is_fading = piece[1] == math.inf and log_power(REACH / 2) < log_power(REACH / 4) - FADING
            return float(np.exp(log_power(FAR_REACH))) if is_fading else math.inf
        except ArithmeticError:
            return math.inf

    def log_mrl(self, times: Times) -> Real:
        return np.full(times.y.shape, np.inf) if self.tail_power < 1 - FADING else self.solved_mrl(times)

    def log_expectation(self, log_weight: Callable[[Times], Real]) -> float:
        """ln E w(T), for w >= 0."""
        given_survival = self.conditional(lambda times, log_hazard: log_hazard + log_weight(times))
        for reach in (REACH, FAR_REACH):
            edge = Times(*self.pieces()[0], -reach * np.array([1, 0.75, 0.5]))
            within = float(given_survival(edge)[0] - np.exp(self.inside(edge)[0][0]))
            # What lies beyond the integrator's reach on the left is taken as an exponential in y.
            outer, middle, inner = self.log_pdf(edge) + log_weight(edge) + edge.log_speed()
            if not outer > -math.inf or within == math.inf:
                return within
            rate = (inner - outer) / (reach / 2)
            beyond = outer - math.log(rate) if rate > LEAST_DECAY else math.inf
            bend = abs(outer - 2 * middle + inner)
            if beyond < within + LOG_UNSEEN or bend < 64 * EPSILON * (reach + abs(outer)):
                break
        return float(np.logaddexp(within, beyond))

    def log_moment(self, order: float) -> float:
        if self.total < 1 and order > 0:
            return math.inf
        known = self.known_log_moment(order) if self.known_log_moment else math.nan
        if not math.isnan(known):
            return known
        if order > (1 + FADING) * self.tail_power:
            return math.inf
        try:
            return self.log_expectation(lambda times: order * times.log_above(0) if times.left >= 0 else -math.inf)
        except ArithmeticError:
            if not (order > 0 and self.breaks[0] >= 0 and self.breaks[-1] < math.inf):
                raise
        # By parts, the integrand dies out at a finite end, however slowly the survival function does.
        area = self.conditional(lambda times, _: math.log(order) + (order - 1) * times.log_above(0))
        log_area = at_left_end(lambda y: area(Times(*self.pieces()[0], y)))
        return float(np.logaddexp(order * np.log(self.breaks[0]), log_area))

    def moment(self, order: float, scale: Real = 1.0) -> Real:
        if self.breaks[0] >= 0:
            return super().moment(order, scale)
        if order < 0 or order % 1:
            raise ValueError("order must be a whole number, 0 or more, since this law reaches below zero")
        positive = self.log_moment(order) if self.breaks[-1] > 0 else -math.inf
        negative = self.log_expectation(lambda times: order * times.log_below(0) if times.left < 0 else -math.inf)
        if positive == negative == math.inf:  # the moment does not exist
            return math.inf
        return (np.exp(positive) + (-1) ** order * np.exp(negative)) * np.power(scale, order)

    def variance(self) -> float:
        second = float(self.moment(2))
        if second == math.inf:
            return second
        difference = second - float(self.moment(1) ** 2)
        if difference > LEAST_VARIANCE * second:
            return difference
        # The variance is also E[MRL(T)^2], which has no subtraction.
        return float(np.exp(self.log_expectation(lambda times: 2 * self.log_mrl(times))))


def tail_over(
    pieces: Sequence[tuple[float, float]],
    terms: Callable[[Times], Terms],
    places: Places,
    direction: int = 1,
    at_end: Callable[[], float] | None = None,
) -> Callable[[Times], Real]:
    """Solve J' = a J - b across adjoining pieces, from the right, or mirrored. `at_end` gives its first ln J."""
    solutions: list[Callable[[Array], Array]] = []

    def within(left: float, right: float) -> Array:
        times = places()
        return direction * Times.of(left, right, times[(times > left) & (times < right)]).y

    for piece in pieces[::-direction]:
        start = functools.partial(at_left_end, solutions[-1]) if solutions else at_end
        own_terms = functools.partial(lambda a, b, y: terms(Times(a, b, direction * y)), *piece)
        solutions.append(tail(own_terms, start, functools.partial(within, *piece)))
    lefts = [left for left, _ in pieces]

    def evaluate(times: Times) -> Real:
        index = max(0, int(np.searchsorted(lefts, times.middle(), side="right")) - 1)
        return solutions[::-direction][index](direction * coordinate(times, *pieces[index]))

    return evaluate
