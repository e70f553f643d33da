"""Baker's recipes for random numbers and for the moment estimator, against the generated λ-Weibull."""

import numpy as np
from scipy import stats

import derive
import numeric
from paper_checks.figures import Finding

_DRAWS = 100_000


def _follows(sample: np.ndarray, **parameters: float) -> Finding:
    p_value = stats.kstest(sample, numeric.law(derive.load("lambda-weibull"), **parameters).cdf).pvalue
    return Finding(bool(p_value > 0.001), f"{_DRAWS:,} draws give a Kolmogorov-Smirnov p = {p_value:.2f}")


def flawed_draws() -> Finding:
    rng, shape, lam = np.random.default_rng(1), 2.5, -0.75
    flaws = rng.random(_DRAWS) ** (1 / (shape + lam - 1))
    return _follows(flaws * rng.weibull(shape, _DRAWS), shape=shape, xi=1 / (shape + lam - 1))


def moment_estimator() -> Finding:
    """The printed estimator must be the workbench's, and the law that it gives must have the sample's moments."""
    model = derive.load("lambda-weibull")
    sample = model.rvs(500, shape=1, scale=2.5, xi=1.5, rng=3)
    mean, variance = sample.mean(), sample.var(ddof=1)
    ratio = 2 / (variance / mean**2 - 1)
    lam = ratio / (1 + np.sqrt(1 + ratio))
    law = numeric.law(model, shape=1, scale=(lam + 1) * mean / lam, xi=1 / lam)
    found = law.mean(), law.var(), numeric.lambda_exponential_moments(sample)["xi"]
    true = bool(np.allclose(found, (mean, variance, 1 / lam), rtol=1e-9, atol=0))
    return Finding(true, f"on {sample.size} draws, the moments {'agree' if true else 'do not agree'} to 1e-9")


def exponential_draws() -> Finding:
    (first, second), rate, xi = np.random.default_rng(2).random((2, _DRAWS)), 0.4, 0.6
    return _follows(-(first**xi) * np.log(second) / rate, shape=1, scale=1 / rate, xi=xi)
