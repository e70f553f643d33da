from pathlib import Path

import numpy as np
import pytest

import derive
import numeric
from tests.extras import optional

pytestmark = pytest.mark.slow
STORED = Path(__file__).parents[2] / "release" / "stored"


@pytest.fixture
def jax():
    return optional("jax")


@pytest.fixture
def numpyro():
    return optional("numpyro")


@pytest.mark.parametrize("source", ["lambda-weibull", STORED / "lambda_weibull.py"], ids=["new", "with no gradient"])
def test_it_is_numpyros_weibull_under_every_transformation(jax, numpyro, source):
    law = numeric.to_numpyro(derive.load(source))

    def ours(x):
        at = law(shape=x[0], scale=x[1], xi=0)
        return (at.log_prob(x[2] * np.array([0.5, 1])) + at.log_sf(x[2])).sum()

    def theirs(x):
        at = numpyro.distributions.Weibull(x[1], x[0])
        return (at.log_prob(x[2] * np.array([0.5, 1])) - (x[2] / x[1]) ** x[0]).sum()

    points = np.array([[2.0, 3.0, 4.0], [0.5, 1.0, 2.0]])
    for transform in (lambda f: f, jax.grad, jax.hessian):
        found, right = (jax.jit(jax.vmap(transform(f)))(points) for f in (ours, theirs))
        np.testing.assert_allclose(found, right, rtol=2e-4, atol=2e-5)


def test_impossible_parameters_give_minus_infinity(jax, numpyro, model):
    law = numeric.to_numpyro(model("lambda-weibull"))
    at = law(shape=np.array([1, -1, np.nan, np.inf]), xi=0, validate_args=True)
    np.testing.assert_allclose([at.log_prob(2), at.log_sf(2)], [[-2, -np.inf, -np.inf, -np.inf]] * 2)
    assert jax.value_and_grad(lambda xi: law(shape=2, xi=xi).log_prob(1))(-1.0) == (-np.inf, 0)
    with pytest.raises(TypeError, match="xi"):
        law(shape=2)


def test_discrete_and_bounded_laws(jax, numpyro, model):
    steps = numeric.to_numpyro(model("discrete-weibull"))
    assert steps(shape=1, scale=2).is_discrete
    assert jax.grad(lambda scale: steps(shape=1, scale=scale).log_prob(1))(2.0) == pytest.approx(-0.25 / np.expm1(0.5))
    shifted = numeric.to_numpyro(model("shifted-weibull"))(shape=1, scale=2, loc=5)
    draws = jax.jit(lambda law: law.sample(jax.random.key(1), (4000,)))(shifted)
    assert (shifted.support.lower_bound, shifted.log_prob(4), shifted.mean, shifted.variance) == (5, -np.inf, 7, 4)
    assert draws.min() >= 5 and float(draws.mean()) == pytest.approx(7, abs=0.1)


def test_nuts_recovers_xi(jax, numpyro, model):
    module, priors = model("lambda-weibull"), numpyro.distributions.LogNormal
    lives = module.rvs(300, shape=4, scale=1, xi=1.5, rng=1)
    failures = lives[lives < 1]

    def lifetimes():
        medians = {"shape": 3, "scale": 1, "xi": 1}
        law = numeric.to_numpyro(module)(
            **{key: numpyro.sample(key, priors(np.log(at), 1)) for key, at in medians.items()}
        )
        numpyro.sample("failed", law, obs=failures)
        numpyro.factor("running", (lives.size - failures.size) * law.log_sf(1.0))

    kernel = numpyro.infer.NUTS(lifetimes, max_tree_depth=3, init_strategy=numpyro.infer.init_to_median)
    chain = numpyro.infer.MCMC(kernel, num_warmup=30, num_samples=40, progress_bar=False)
    chain.run(jax.random.key(0))
    xi = np.asarray(chain.get_samples()["xi"])
    ours = numeric.fit(module, numeric.LifeData.from_times(np.minimum(lives, 1), lives < 1))
    error = ours.standard_errors["xi"]
    assert abs(xi.mean() - ours.estimates["xi"]) < error < 2 * xi.std() < 4 * error
    assert abs(xi.mean() - 1.5) < 3 * error
