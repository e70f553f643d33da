"""Probabilities held as logarithms."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Real = Any  # a float or an array of floats; NumPy's own types cannot follow arithmetic on either one
PI, INFINITY = np.pi, np.inf
EPSILON = 2.0**-52
LOG_HALF = -0.6931471805599453
NEGLIGIBLE = -40.0  # e^-40 is lost beside 1
LOG_ORDINARY = 700  # e^700 and its inverse are floats with all their digits


class Given(np.float64):
    """A parameter as the caller gave it. It is exact, and whatever is computed from it has been rounded."""


def log1mexp(a: Real) -> Real:
    """ln(1 - e^a), for a <= 0."""
    return np.where(a > LOG_HALF, np.log(-np.expm1(a)), np.log1p(-np.exp(a)))


def log_cdf_of(log_cumhazard: Real) -> Real:
    """ln F from ln H, even where H underflows."""
    return np.where(log_cumhazard < NEGLIGIBLE, log_cumhazard, log1mexp(-np.exp(log_cumhazard)))


def log_cumhazard_of(log_cdf: Real, log_sf: Real) -> Real:
    """ln H from whichever of F and S is the smaller, since that is the one with all its digits."""
    cumhazard = np.where(log_cdf < LOG_HALF, np.log1p(-np.exp(log_cdf)), log_sf)
    return np.where(log_cdf < NEGLIGIBLE, log_cdf, np.log(-cumhazard))


def log_exprel(w: Real) -> Real:
    """ln((e^w - 1)/w), for any w."""
    size = np.maximum(np.abs(w), 1e-300)
    return np.maximum(w, 0) + np.log(-np.expm1(-size) / size)
