"""Baker's recipes for random numbers, against the generated distribution function."""

import numpy as np
from scipy import stats

import derive
import numeric
from paper_checks.judges import Finding

_DRAWS = 100_000


def _follows(sample: np.ndarray, **parameters: float) -> Finding:
    p_value = stats.kstest(sample, numeric.law(derive.load("lambda-weibull"), **parameters).cdf).pvalue
    return Finding(bool(p_value > 0.001), f"{_DRAWS:,} draws give a Kolmogorov-Smirnov p = {p_value:.2f}")


def flawed_draws() -> Finding:
    rng, shape, lam = np.random.default_rng(1), 2.5, -0.75
    flaws = rng.random(_DRAWS) ** (1 / (shape + lam - 1))
    return _follows(flaws * rng.weibull(shape, _DRAWS), shape=shape, xi=1 / (shape + lam - 1))


def exponential_draws() -> Finding:
    (first, second), rate, xi = np.random.default_rng(2).random((2, _DRAWS)), 0.4, 0.6
    return _follows(-(first**xi) * np.log(second) / rate, shape=1, scale=1 / rate, xi=xi)


