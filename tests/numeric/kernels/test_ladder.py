"""The quick routes, each against a value found another way, and at the edges where it must pass a point on."""

import numpy as np
import pytest
from flint import arb, ctx
from scipy import special, stats

import derive

pytestmark = pytest.mark.filterwarnings("error")


def laws_frozen(module):
    return module._FAMILY.frozen.cache_info().misses


def weibull_mrl(t, shape, xi):
    """Eq. 9, in so many digits that its subtractions do no harm."""
    with ctx.workprec(1500):
        t, shape, xi = arb(t), arb(shape), arb(xi)
        z = t**shape
        sf = (-z).exp() - (z * z.expint(1 / (xi * shape)) if xi != 0 else 0)
        return float((z.gamma_upper(1 / shape) / shape - xi * t * sf) / (1 + xi) / sf)


@pytest.mark.parametrize("xi", [0, 0.0103, 1.374, 297.0])
@pytest.mark.parametrize("shape", [0.0213, 0.7, 1.0, 31.0, 1.1e5])
def test_the_mean_residual_life_of_a_power_hazard(model, shape, xi):
    log_times = np.array([-41, -39, -3, 0, 2, 5]) / shape
    times = np.exp(np.append(log_times[np.abs(log_times) < 600], -0.3 if shape < 1e3 else -1e-3))
    right = [weibull_mrl(t, shape, xi) for t in times.tolist()]
    np.testing.assert_allclose(model("lambda-weibull").mrl(times, shape=shape, xi=xi), right, rtol=2e-11)


@pytest.mark.parametrize("shape", [0.3, 40.0, 150.0, 1e9])
@pytest.mark.parametrize("xi", [0, 1e-7, 2.0])
def test_a_variance_that_is_small_beside_the_mean(model, shape, xi):
    with ctx.workprec(200):
        first, second = ((1 + n / arb(shape)).gamma() / (1 + n * arb(xi)) for n in (1, 2))
        right = float(second - first**2)
    found = model("lambda-weibull").var(shape=[shape, 2.0], xi=xi)[0]
    assert found == pytest.approx(right, rel=1e-10, abs=0)


def test_closed_moments_know_where_they_exist(model):
    module, shape = model("log-logistic"), np.array([0.9, 1, 1 + 2.0**-40, 1.5, 2, 2.5, 9])
    before = laws_frozen(module)
    mean = np.pi / shape / np.sin(np.pi * np.where(shape > 1, shape - 1, 0.5) / shape)
    square = 2 * np.pi / shape / np.sin(2 * np.pi / shape)
    np.testing.assert_allclose(module.mean(shape=shape), np.where(shape > 1, mean, np.inf), rtol=1e-11)
    np.testing.assert_allclose(module.var(shape=shape), np.where(shape > 2, square - mean**2, np.inf), rtol=1e-11)
    assert laws_frozen(module) == before
    inverse = model("lambda-weibull").moment(-1, shape=[0.8, 3, 3], xi=[0.2, 1, 0.5])
    assert inverse.tolist() == [np.inf, np.inf, pytest.approx(2 * special.gamma(2 / 3), rel=1e-12)]


def test_a_closed_moment_that_cancels_is_passed_on(model):
    shape = np.array([2.0, 1e5, 1e7])
    np.testing.assert_allclose(model("gamma").mean(shape=shape), shape, rtol=1e-11)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("lambda-weibull", {"shape": 0.6, "scale": 7, "xi": 2.5}),
        ("lambda-gamma", {"shape": 0.02, "scale": 7, "xi": 0.4}),
        ("lambda-lognormal", {"sigma": 0.3, "scale": 7, "xi": 0.4}),
        ("generalized-gamma", {"shape": 3, "c": 0.4, "scale": 7}),
        ("gompertz", {"a": 0.1, "scale": 7}),
        pytest.param("lambda-log-logistic", {"shape": 4, "scale": 7, "xi": 0.7}, marks=pytest.mark.slow),
    ],
)
def test_draws_follow_the_cdf(model, name, values):
    module = model(name)
    assert stats.kstest(module.cdf(module.rvs(20_000, rng=1, **values), **values), "uniform").pvalue > 0.001


def test_draws_of_many_sets_and_of_whole_lives(model):
    values = {"shape": np.linspace(0.5, 5, 5000), "scale": 3, "xi": np.linspace(3, 0, 5000)}
    module = model("lambda-weibull")
    assert stats.kstest(module.cdf(module.rvs(rng=2, **values), **values), "uniform").pvalue > 0.001
    module, values = model("lambda-discrete-weibull"), {"shape": 2, "scale": 4, "xi": 0.8}
    counts = np.bincount(np.minimum(module.rvs(20_000, rng=3, **values), 8).astype(int))
    chances = np.append(module.pmf(np.arange(1, 8), **values), module.sf(7, **values))
    assert counts[0] == 0
    assert stats.chisquare(counts[1:], 20_000 * chances).pvalue > 0.001


@pytest.mark.parametrize(("shape", "is_surveyed"), [(3.0, True), (3e7, False)])
def test_plain_floats_serve_only_where_they_were_surveyed(model, shape, is_surveyed):
    """At the larger shape the terms of the plain formula are 5e8, and would leave seven digits."""
    module, t = model("gamma"), shape + 1.25
    with ctx.workprec(200):
        right = float((arb(shape) - 1) * arb(t).log() - t - arb(shape).lgamma())
    before = laws_frozen(module)
    assert module.logpdf(t, shape=shape) == pytest.approx(right, rel=1e-12)
    assert (laws_frozen(module) == before) == is_surveyed


def test_plain_floats_pass_on_a_far_tail(model):
    times = np.array([1e-200, 0.5, 30, 1e6])
    np.testing.assert_allclose(model("weibull").hazard(times, shape=2.5), 2.5 * times**1.5, rtol=1e-12)


@pytest.mark.parametrize("function", ["logpdf", "logsf", "hazard"])
def test_a_table_of_gradients_gives_what_each_point_does_alone(model, function):
    module, rng = model("lambda-weibull"), np.random.default_rng(4)
    values = {"shape": 3.5, "scale": rng.uniform(1, 9, 5000), "xi": 0.7}
    times = np.append(module.rvs(rng=rng, **values)[3:], [0, np.nan, 60])
    many = module.gradient(function, times, **values)
    few = module.gradient(function, times[-100:], **values | {"scale": values["scale"][-100:]})
    size = np.fmax(1, module.hazard(times, **values)[-100:]) if function == "hazard" else 1
    for name, partials in few.items():
        np.testing.assert_allclose(many[name][-100:] / size, partials / size, rtol=2e-9, atol=2e-9)


@pytest.mark.parametrize("xi", [1e-7, 30.0])
def test_the_moments_of_a_discrete_descendant_by_its_parents_lives(model, xi):
    j = np.arange(1.0, 1500)
    chances = np.exp(-(((j - 1) / 300) ** 2.5)) - np.exp(-((j / 300) ** 2.5))
    at_most = np.minimum(np.arange(1500)[:, None] / j, 1) ** (1 / xi)  # P(ceil(U^xi j) <= i)
    pmf = np.diff(at_most, axis=0) @ chances
    module, values = model("lambda-discrete-weibull"), {"shape": 2.5, "scale": 300, "xi": xi}
    assert module.moment([-1, 1], **values) == pytest.approx([pmf @ (1 / j), pmf @ j], rel=1e-10)
    assert module.var(**values) == pytest.approx(pmf @ (j - pmf @ j) ** 2, rel=1e-10)


@pytest.mark.slow
def test_a_law_with_only_plain_logarithms_raises_where_they_cancel():
    """ln H is c t - c/t."""
    module = derive.load("flexible-weibull")
    assert "_LogNumber" not in module.__source__
    assert module.cumhazard(1 + 2.0**-12, c=1e3) == pytest.approx(np.exp(1e3 * 8193 / 4097 / 4096), rel=1e-11)
    with pytest.raises(ArithmeticError, match="accurately"):
        module.sf(1 + 1e-12, c=1e12)
