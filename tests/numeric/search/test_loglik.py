"""The quick likelihoods of parents that are discrete or have ends, against sums and integrals written with SciPy."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import numeric
from numeric import LifeData
from numeric.model import Model
from numeric.search.covariates import Design
from numeric.search.likelihood.loglik import Precision, Samples, logliks
from numeric.search.likelihood.rows import Likelihood

GAINS = 0.002, 0.3, 6.0
WITH_ENDS = {
    "lambda-shifted-weibull": ({"shape": 1.7, "scale": 30, "loc": 20}, stats.weibull_min(1.7, 20, 30)),
    "lambda-truncated-weibull": (
        {"shape": 2.0, "scale": 30, "low": 12, "high": 45},
        stats.truncweibull_min(2.0, 12 / 30, 45 / 30, scale=30),
    ),
}


@np.errstate(all="ignore")
def quick_loglik(module, data, values):
    model = Model.of(module)
    samples = Samples.of([Likelihood.of(data, Design(), model.discrete)], Precision.FINE)
    columns = {name: np.full((1, 1, 1), float(value)) for name, value in values.items()}
    return logliks(model, samples, columns, Precision.FINE)[0, 0]


def moved_before(parent, xi, time):
    """The chance that a life beyond `time` is shortened to less."""
    low, high = parent.support()
    start = max(time, low)
    most = min(np.log(min(high, parent.isf(1e-18)) / start) / xi, 50)

    def integrand(depth):
        life = start * np.exp(xi * depth)
        return parent.pdf(life) * xi * life * np.exp(-depth)

    return (time / start) ** (1 / xi) * integrate.quad(integrand, 0, most, epsabs=0, epsrel=1e-9)[0]


def three_ways(lives, step):
    """Complete, censored, and inspected every `step`."""
    end = np.sort(lives)[2 * lives.size // 3]
    seen = np.ceil(lives / step) * step
    censored = LifeData.from_times(np.minimum(lives, end), lives <= end)
    return LifeData.from_times(lives), censored, LifeData.from_intervals(seen - step, seen)


def loglik_of(data, pdf, cdf):
    def chance(lower, upper):
        if lower == upper:
            return pdf(upper)
        return (1 if upper == np.inf else cdf(upper)) - (cdf(lower) if lower else 0)

    return data.count @ np.log([chance(*ends) for ends in zip(data.lower, data.upper, strict=True)])


@pytest.mark.slow
@pytest.mark.parametrize("xi", GAINS)
@pytest.mark.parametrize("name", WITH_ENDS)
def test_a_parent_with_ends(model, name, xi):
    values, parent = WITH_ENDS[name]
    rng = np.random.default_rng(0)
    lives = parent.rvs(12, random_state=rng) * rng.random(12) ** xi

    def pdf(time):
        return moved_before(parent, xi, time) / (xi * time)

    def cdf(time):
        return 1.0 if time >= parent.support()[1] else parent.cdf(time) + moved_before(parent, xi, time)

    for data in three_ways(lives, step=8):
        found = quick_loglik(model(name), data, {**values, "xi": xi})
        assert found == pytest.approx(loglik_of(data, pdf, cdf), abs=3e-4)


@pytest.mark.slow
@pytest.mark.parametrize("xi", GAINS)
@pytest.mark.parametrize("shape", [0.6, 3.0])
def test_a_discrete_parent(model, shape, xi):
    steps = np.arange(1, 5000)
    masses = -np.diff(stats.weibull_min.sf(np.arange(5000), shape, scale=15))
    rng = np.random.default_rng(0)
    lives = np.ceil(np.ceil(15 * rng.weibull(shape, 30)) * rng.random(30) ** xi)

    def cdf(time):
        return masses @ np.minimum(time / steps, 1) ** (1 / xi)

    for data in three_ways(lives, step=4):
        found = quick_loglik(model("lambda-discrete-weibull"), data, {"shape": shape, "scale": 15, "xi": xi})
        assert found == pytest.approx(loglik_of(data, lambda time: cdf(time) - cdf(time - 1), cdf), abs=1e-4)


@pytest.mark.slow
def test_no_start_at_a_failure_beats_the_fit_of_a_shifted_parent(model):
    module = model("lambda-shifted-weibull")
    lives = module.isf(
        np.exp(-np.random.default_rng(1).standard_exponential(80)), shape=2.5, scale=100, loc=200, xi=0.4
    )

    def highest_with(loc):
        def cost(logs):
            shape, scale, xi = np.exp(logs)
            return -module.logpdf(lives, shape=shape, scale=scale, loc=loc, xi=xi).sum()

        return -optimize.minimize(cost, np.log([1.3, 60, 0.4]), method="BFGS", options={"gtol": 1e-2}).fun

    fit = numeric.fit(module, lives)
    assert fit.loglik > max(map(highest_with, lives[(lives > 215) & (lives < 250)])) - 1e-5
    assert "kink" in fit.warnings[0]


@pytest.mark.slow
def test_a_descendant_does_not_end_on_its_parents_infinite_density(model):
    """With a shape under 1, no flaws and the start at the first failure, the likelihood has no bound."""
    lives = 250 + 80 * stats.weibull_min.ppf((np.arange(20) + 0.5) / 20, 0.8)
    fit = numeric.fit(model("lambda-shifted-weibull"), lives)
    assert fit.estimates["xi"] > 1e-4 or fit.estimates["shape"] >= 1
    assert "without bound" in fit.warnings[0]
