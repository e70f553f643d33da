"""The law F = (t/scale)^(1/xi) on (0, scale), laid out like a generated module.

It is what a power descendant becomes when its parent shrinks to one life, `scale`, and only the flaws vary.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

MODEL = {
    "format": 1,
    "name": "power-law",
    "parent": "power-law",
    "construction": "none",
    "parameters": {
        "scale": {"role": "scale", "range": [0, None], "closed": [False, False], "typical": [1, 1]},
        "xi": {"role": "shape", "range": [0, None], "closed": [False, False], "typical": [0.05, 5]},
    },
    "increasing": [],
    "exchangeable": [],
    "support": ["0", "scale"],
    "scale_family": True,
    "discrete": False,
    "defective": False,
}

IS_LIMIT_LAW = True

_quiet = np.errstate(all="ignore")


@_quiet
def logcdf(t: ArrayLike, *, xi: float, scale: float = 1.0) -> Any:
    return np.log(np.minimum(np.maximum(t, 0.0) / scale, 1.0)) / xi


@_quiet
def logpdf(t: ArrayLike, *, xi: float, scale: float = 1.0) -> Any:
    x = np.divide(t, scale)
    power = np.where(np.equal(xi, 1), 0 * x, (1 / xi - 1) * np.log(x))
    return np.where((x < 0) | (x > 1), -np.inf, power - np.log(xi) - np.log(scale))[()]


@_quiet
def logsf(t: ArrayLike, *, xi: float, scale: float = 1.0) -> Any:
    failed = logcdf(t, xi=xi, scale=scale)
    return np.where(failed < -1, np.log1p(-np.exp(failed)), np.log(-np.expm1(failed)))[()]


@_quiet
def pdf(t: ArrayLike, *, xi: float, scale: float = 1.0) -> Any:
    return np.exp(logpdf(t, xi=xi, scale=scale))


def cdf(t: ArrayLike, *, xi: float, scale: float = 1.0) -> Any:
    return np.exp(logcdf(t, xi=xi, scale=scale))


def sf(t: ArrayLike, *, xi: float, scale: float = 1.0) -> Any:
    return 0.0 - np.expm1(logcdf(t, xi=xi, scale=scale))


@_quiet
def hazard(t: ArrayLike, *, xi: float, scale: float = 1.0) -> Any:
    return np.where(np.greater(t, scale), np.inf, pdf(t, xi=xi, scale=scale) / sf(t, xi=xi, scale=scale))[()]


def cumhazard(t: ArrayLike, *, xi: float, scale: float = 1.0) -> Any:
    return 0.0 - logsf(t, xi=xi, scale=scale)


@_quiet
def mrl(t: ArrayLike, *, xi: float, scale: float = 1.0) -> Any:
    left = np.maximum(np.subtract(scale, t), 0.0)
    general = (left / sf(t, xi=xi, scale=scale) - xi * np.asarray(t)) / (1 + xi)  # Baker's eq. 9
    near_end = left / 2 * (1 + (1 / xi - 1) * left / scale / 6)  # where eq. 9 cancels
    before_start = mean(xi=xi, scale=scale) - np.asarray(t)
    return np.where(np.less(t, 0), before_start, np.where(left < 1e-5 * scale * min(xi, 1), near_end, general))[()]


@_quiet
def ppf(q: ArrayLike, *, xi: float, scale: float = 1.0) -> Any:
    return scale * np.power(q, xi)


@_quiet
def isf(q: ArrayLike, *, xi: float, scale: float = 1.0) -> Any:
    return scale * np.exp(xi * np.log1p(np.negative(q)))


def moment(order: float, *, xi: float, scale: float = 1.0) -> float:
    return float(scale**order / (1 + order * xi)) if order * xi > -1 else np.inf


def mean(*, xi: float, scale: float = 1.0) -> float:
    return scale / (1 + xi)


def var(*, xi: float, scale: float = 1.0) -> float:
    return (scale * xi / (1 + xi)) ** 2 / (1 + 2 * xi)


def rvs(size: Any = None, *, xi: float, scale: float = 1.0, rng: Any = None) -> Any:
    return ppf(1 - np.random.default_rng(rng).random(size), xi=xi, scale=scale)
