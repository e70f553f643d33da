"""The search against brute force: SciPy's simplex from a grid of starts, with no knowledge of the ridge."""

import itertools

import numpy as np
import pytest
from scipy import optimize

import numeric
from numeric import LifeData


def sample(module, number):
    rng = np.random.default_rng(number)
    size, product = rng.choice([12, 20, 36, 60, 120]), rng.choice([0, 0, 0.3, 1, 2, 4, 10])
    shape = np.exp(rng.uniform(-0.7, 1.6))
    lives = module.rvs(size, rng=rng, shape=shape, scale=10 ** rng.uniform(-3, 6), xi=product / shape)
    ends = [np.inf, np.inf, np.quantile(lives, 0.7), rng.uniform(0, 1.5, size) * lives.max()][rng.integers(4)]
    return np.minimum(lives, ends), lives <= ends


def brute_force(module, times, failed):
    spread = np.log(times).std()

    def cost(x):
        values = {
            "shape": np.exp(min(x[0], 9)) / spread,
            "scale": times.max() * np.exp(x[1] * spread),
            "xi": abs(x[2]) * spread,
        }
        try:
            return -module.logpdf(times[failed], **values).sum() - module.logsf(times[~failed], **values).sum()
        except (ValueError, ArithmeticError):
            return np.inf

    grid = itertools.product(np.log([1.2, 2, 4, 10, 30, 100]), [-0.3, 0.05], [0.15, 0.9])
    with np.errstate(all="ignore"):
        runs = [optimize.minimize(cost, start, method="Nelder-Mead", options={"fatol": 1e-8}) for start in grid]
    return -min(run.fun for run in runs)


@pytest.mark.parametrize("number", [*range(6), *(pytest.param(n, marks=pytest.mark.slow) for n in range(6, 150))])
def test_no_maximum_is_missed(model, number):
    module = model("lambda-weibull")
    times, failed = sample(module, number)
    fit = numeric.fit(module, LifeData.from_times(times, failed))
    assert fit.loglik > brute_force(module, times, failed) - 2e-6
    assert fit.loglik >= fit.parent_loglik
    assert fit.law.logpdf(times[failed]).sum() + fit.law.logsf(times[~failed]).sum() == pytest.approx(fit.loglik)
