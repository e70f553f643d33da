"""A mixture in which a weight may be negative (Lai 2014, 3.1). It is a distribution if its pdf stays positive."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from numeric.kernels.combinations import all_breaks
from numeric.kernels.errors import NoDistributionError
from numeric.kernels.frozen import FrozenLaw, Logs, Times, all_places, logs_beside
from numeric.kernels.integrated import IntegratedLaw
from numeric.kernels.logs import EPSILON, Array, Real, log_cdf_of, log_cumhazard_of
from numeric.kernels.prentice import remainder

SIGN_GRID = np.sinh(np.linspace(-9, 9, 721) + 0.003)  # of y: close near 0, and well beyond the floats
SIGN_LEVELS = np.linspace(-12, 4, 400)  # of a negative part's ln H, so that a grid finds it however narrow it is
ROUNDINGS = 16  # that a term may have had, for each unit of its logarithm
MOST_CANCELLED = 1e6  # a sum that is smaller than its terms by more than this keeps under ten digits
LOG_ENDLESS = 600.0  # beyond this ln H, a part's survival function is nothing beside that of a heavier one


class SignedSum(NamedTuple):
    """exp(log_unit) times `net`. `gross` is what `net` would be if no term cancelled another."""

    log_unit: Real
    net: Real
    gross: Real

    def log(self) -> Real:
        return self.log_unit + np.log(np.abs(self.net))

    def is_zero(self, y: Real = 0.0) -> Real:
        """`y` is the coordinate of the time, whose rounding is in a hazard's logarithm however small that is."""
        return np.abs(self.net) <= ROUNDINGS * EPSILON * (1 + np.abs(self.log_unit) + np.abs(y)) * self.gross


def signed_sum(weights: Array, logs: Array) -> SignedSum:
    """Of a row of logarithms for each weight."""
    top = np.nan_to_num(logs.max(axis=0), neginf=0.0)
    terms = np.exp(logs - top)
    return SignedSum(top, weights @ terms, np.abs(weights) @ terms)


def early_sum(weights: Array, first_order: Array, rest: Array, y: Array) -> SignedSum:
    """Of terms that are `first_order` less `rest`.

    At the edge of the allowed weights, as in the sum of two exponential lives, the first order cancels exactly.
    Its rounding error must not then drown the rest.
    """
    kept = np.where(signed_sum(weights, first_order).is_zero(y), -np.inf, first_order)
    return signed_sum(np.concatenate([weights, -weights]), np.concatenate([kept, rest]))


def signed_logs(parts: Sequence[FrozenLaw], weights: Array, times: Times) -> tuple[Real, Real, SignedSum]:
    """ln H, ln h, and the sum whose sign is that of the pdf."""
    log_cumhazards, log_hazards = map(np.array, zip(*(logs_beside(law, times) for law in parts), strict=True))
    cumhazards, log_cdfs = np.exp(log_cumhazards), log_cdf_of(log_cumhazards)
    least = log_cumhazards.min(axis=0)
    # Survival functions and densities are taken over the heaviest part's survival function.
    lags = np.where(log_cumhazards == least, 0, np.where(least > LOG_ENDLESS, np.inf, cumhazards - np.exp(least)))
    survival = signed_sum(weights, -lags)
    late_density = signed_sum(weights, np.where(lags < np.inf, log_hazards - lags, -np.inf))
    early_density = early_sum(weights, log_hazards + np.exp(least), log_hazards + np.exp(least) + log_cdfs, times.y)
    early_cdf = early_sum(weights, log_cumhazards, 2 * log_cumhazards + np.log(remainder(-cumhazards)), times.y)

    is_early = log_cumhazards.max(axis=0) < 0
    density = SignedSum(*np.where(is_early, early_density, late_density))
    log_cdf = np.where(is_early, early_cdf.log(), signed_sum(weights, log_cdfs).log())
    log_cumhazard = np.where(least > LOG_ENDLESS, least, log_cumhazard_of(log_cdf, survival.log() - np.exp(least)))
    return log_cumhazard, density.log() - survival.log(), density


def check_sign(density: SignedSum) -> None:
    if np.any((density.net < 0) & ~density.is_zero()):
        raise NoDistributionError("with these weights its pdf is negative")


def check_piece(parts: Sequence[FrozenLaw], weights: Array, piece: tuple[float, float]) -> None:
    log_cumhazard, _, density = signed_logs(parts, weights, Times(*piece, SIGN_GRID))
    check_sign(density)
    is_cancelled = (density.gross > MOST_CANCELLED * np.abs(density.net)) & (np.abs(log_cumhazard) < LOG_ENDLESS)
    if np.count_nonzero(is_cancelled) > 1:  # one point may lie by chance where the pdf touches zero
        raise ArithmeticError("the parts of the mixture cancel too nearly")
    for law in itertools.compress(parts, weights < 0):
        y = SIGN_GRID
        for _ in range(2):  # ln H is nearly linear in y, so the second grid is close to the levels
            y = np.interp(SIGN_LEVELS, np.clip(logs_beside(law, Times(*piece, y))[0], -LOG_ENDLESS, LOG_ENDLESS), y)
        check_sign(signed_logs(parts, weights, Times(*piece, y))[2])


def signed_mixture(parts: Sequence[FrozenLaw], weights: Sequence[float]) -> FrozenLaw:
    """The last part has the weight that the others leave."""
    weights = [*weights, math.fsum([1, *(-weight for weight in weights)])]
    parts, shares = list(itertools.compress(parts, weights)), np.array([weight for weight in weights if weight])

    def inside(times: Times) -> Logs:
        log_cumhazard, log_hazard, density = signed_logs(parts, shares, times)
        check_sign(density)
        return log_cumhazard, log_hazard

    law = IntegratedLaw(inside, all_breaks(parts), places=all_places(parts))
    if shares.min() < 0:
        for piece in law.pieces():
            check_piece(parts, shares, piece)
    return law
