"""What the search says of a maximum: an ordinary one, a limit and its law, a spike, or equal parts."""

import math

import numpy as np
import pytest
from scipy import optimize, special, stats

import derive
import numeric
from numeric import LifeData, datasets
from numeric.inference.intervals import hessian_interval

weibull = stats.weibull_min


def evenly(size):
    return (np.arange(size) + 0.5) / size


def test_a_maximum_at_a_tiny_parameter_is_an_ordinary_one(model):
    times = 1000 + 6 * stats.gumbel_l.ppf(evenly(12))
    centre, width = stats.gumbel_l.fit(times)  # the Gompertz is this law, less the share below 0, which is e^-160
    fit = numeric.fit(model("gompertz"), times)
    assert (fit.status, fit.warnings) == ("interior", ())
    assert fit.loglik == pytest.approx(stats.gumbel_l.logpdf(times, centre, width).sum(), abs=1e-7)
    assert math.log(fit.estimates["a"]) == pytest.approx(-centre / width, rel=1e-4)
    low, high = numeric.profile_interval(fit, "a")
    assert 0 < low < fit.estimates["a"] < high < 1e-30


def test_a_maximum_within_a_stride_of_the_end_of_the_floats_is_an_ordinary_one(model):
    times = stats.gengamma.ppf(evenly(400), 3000, 0.02)
    times /= np.median(times)
    fit = numeric.fit(model("generalized-gamma"), times)
    smooth = numeric.fit(model("prentice"), times)  # the same law, with Q = 1/sqrt(c) and an ordinary scale
    assert (fit.status, fit.limit_law) == ("interior", None)
    assert fit.estimates["c"] == pytest.approx(smooth.estimates["Q"] ** -2, rel=0.01)


def test_a_last_step_that_leaves_the_floats_does_not_lose_the_fit(model):
    logs = np.random.default_rng(5).normal(size=(279, 300))[-1]  # about one such sample in 300 takes that step
    fit = numeric.fit(model("generalized-gamma"), np.exp(logs))
    assert (fit.status, fit.limit_law) == ("limit", "lognormal")
    assert fit.loglik == pytest.approx((stats.norm.logpdf(logs, logs.mean(), logs.std()) - logs).sum(), abs=1e-6)


def test_times_that_span_two_hundred_decades(model):
    times = special.gammaincinv(0.01, evenly(40))
    gap = math.log(times.mean()) - np.log(times).mean()
    shape = optimize.brentq(lambda a: math.log(a) - special.digamma(a) - gap, 1e-4, 1)
    fit = numeric.fit(model("gamma"), times)
    assert fit.status == "interior"
    assert fit.estimates == pytest.approx({"shape": shape, "scale": times.mean() / shape}, rel=1e-4)


def test_a_slow_limit_is_named_and_has_its_own_fit(model):
    lives = stats.invweibull.ppf(evenly(60), 2, scale=50)  # skewed further than any generalized gamma
    data = stats.CensoredData.right_censored(np.minimum(lives, 120), lives > 120)
    sigma, _, scale = stats.lognorm.fit(data, floc=0)
    peer = stats.lognorm(sigma, scale=scale)
    fit = numeric.fit(model("generalized-gamma"), data)
    assert (fit.status, fit.limit_law, fit.warnings) == ("limit", "lognormal", ())
    assert fit.divergent == {"shape": 0, "c": math.inf, "scale": 0}
    assert fit.loglik == pytest.approx(peer.logpdf(lives[lives <= 120]).sum() + (lives > 120).sum() * peer.logsf(120))
    assert fit.law.mean() == pytest.approx(peer.mean(), rel=1e-4)


def test_a_maximum_just_short_of_a_limit_is_kept(model):
    times = stats.gengamma.ppf(evenly(300), 400, 0.1)
    fit = numeric.fit(model("generalized-gamma"), times)
    assert (fit.status, fit.limit_law) == ("interior", None)
    assert fit.loglik >= stats.gengamma.logpdf(times, 400, 0.1).sum()


def test_a_plain_model_can_become_the_power_law(model):
    times = datasets.load("aarset").times
    fit = numeric.fit(model("generalized-gamma"), times)
    assert (fit.limit_law, fit.divergent) == ("power-law", {"shape": math.inf, "c": 0})
    assert fit.estimates["scale"] == pytest.approx(86)
    assert fit.loglik == pytest.approx(stats.powerlaw.logpdf(times, 1 / np.log(86 / times).mean(), scale=86).sum())


def test_a_quick_limit_is_named_and_reached(model):
    times = stats.lognorm.ppf(evenly(30), 2)
    fit = numeric.fit(model("gompertz"), times)
    assert (fit.status, fit.limit_law, fit.law.model.name) == ("limit", "exponential", "gompertz")
    assert fit.loglik == pytest.approx(stats.expon.logpdf(times, scale=times.mean()).sum(), abs=1e-6)


def test_a_limit_is_reached_though_the_climb_runs_out_of_floats(model):
    data = datasets.load("integrated_circuits")
    fit = numeric.fit(model("generalized-gamma"), data)
    assert (fit.limit_law, fit.loglik) == ("lognormal", pytest.approx(numeric.fit(model("lognormal"), data).loglik))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "data", "law", "divergent"),
    [
        ("odd-weibull", "transceiver", "log-logistic", {"shape", "theta", "scale"}),
        ("inverse-odd-weibull", "dump_truck", "log-logistic", {"shape", "theta", "scale"}),
        ("burr-xii", "electrical", "weibull", {"c", "scale"}),
        ("gamma-gompertz", "aarset", "gompertz", {"s"}),
        ("weibull-gompertz", "aarset", "weibull-extension", {"b"}),
    ],
)
def test_a_named_limit_is_as_likely_as_that_model(model, name, data, law, divergent):
    fit = numeric.fit(model(name), datasets.load(data))
    assert (fit.status, fit.limit_law, set(fit.divergent)) == ("limit", law, divergent)
    assert fit.loglik == pytest.approx(numeric.fit(model(law), datasets.load(data)).loglik, abs=1e-6)


@pytest.mark.slow
def test_a_ridge_that_is_straight_in_the_parameters_is_followed_to_its_limit(model):
    times = datasets.load("dump_truck").times
    fit = numeric.fit(model("reflected-weibull"), times)
    assert fit.status == "limit"
    assert fit.loglik == pytest.approx(stats.gumbel_r.logpdf(times, *stats.gumbel_r.fit(times)).sum(), abs=1e-4)


@pytest.mark.slow
def test_a_descendant_reaches_the_limit_of_its_parent(model):
    """The logarithm of a λ-Pareto life is asymmetric Laplace, whose likelihood is greatest with its mode at a life."""
    times = datasets.load("electrical").times
    gaps = np.log(times) - np.log(times)[:, None]
    above, below = np.maximum(gaps, 0).mean(axis=1), np.maximum(-gaps, 0).mean(axis=1)
    logliks = -times.size * (2 * np.log(np.sqrt(above) + np.sqrt(below)) + 1) - np.log(times).sum()
    fit = numeric.fit(model("lambda-burr-xii"), times)
    assert (fit.status, fit.limit_law) == ("limit", "lambda-pareto")
    assert (fit.loglik, fit.estimates["scale"]) == pytest.approx((logliks.max(), times[logliks.argmax()]))
    low, high = numeric.profile_interval(fit)
    assert low < fit.estimates["xi"] < high < math.inf


@pytest.mark.slow
def test_a_limit_that_cannot_tell_flaws_from_parent_gives_both_gains(model):
    times = evenly(400) ** 2 * np.random.default_rng(1).permutation(evenly(400)) ** 0.3
    fit = numeric.fit(model("lambda-exponentiated-weibull"), times)
    if fit.limit_law == "lambda-power-law":
        assert "fits exactly as well" in fit.warnings[0]
    low, high = numeric.profile_interval(fit)
    assert low < 0.3 and high > 1.9


@pytest.mark.slow
def test_a_model_with_no_scale_gets_only_the_limit_that_it_can_reach():
    """Burr's law becomes a Pareto law that starts at 1. One that starts at the first life would fit far better."""
    module = derive.derive(survival="(1 + t^c)^-k", by="none").module
    for size in (30, 40, 50):
        times = 5 * evenly(size) ** -0.5
        fit = numeric.fit(module, times)
        assert fit.status == "limit"
        assert fit.loglik == pytest.approx(stats.pareto.logpdf(times, 1 / np.log(times).mean()).sum(), abs=1e-6)


@pytest.mark.slow
def test_a_descendant_becomes_the_power_law_only_where_its_parent_can_shrink_to_one_life():
    """With no scale, Burr's law can do so at any time up to 1, and at none beyond."""
    module, times = derive.derive(survival="(1 + t^c)^-k").module, datasets.load("aarset").times
    fit = numeric.fit(module, times)
    assert fit.limit_law is None
    assert fit.loglik == pytest.approx(module.logpdf(times, **fit.estimates).sum())
    fit = numeric.fit(module, times / 100)
    power = 1 / np.log(86 / times).mean()
    assert fit.loglik == pytest.approx(stats.powerlaw.logpdf(times / 100, power, scale=0.86).sum())


def test_a_limit_that_was_not_reached_has_a_warning(model):
    data = datasets.load("integrated_circuits")
    fit = numeric.fit(model("prentice"), data)  # it becomes a Pareto law that starts at the first failure
    logs = np.log(data.times / data.times.min())
    rate = data.failures / (data.count @ logs)
    limit = data.failures * (math.log(rate) - 1) - (data.count * data.exact) @ np.log(data.times)
    assert limit - 0.05 < fit.loglik < limit + 1e-6
    assert fit.loglik > limit - 1e-4 or "still rising" in fit.warnings[0]


def test_a_chance_cluster_is_a_spike(model):
    times = np.append(weibull.ppf(evenly(95), 3, scale=100), 80 + np.array([-0.2, -0.1, 0, 0.1, 0.2]))
    fit = numeric.fit(model("weibull-mixture"), times)
    assert fit.spike.time == pytest.approx(80, abs=0.3)
    assert 3 < fit.spike.units < 7 and fit.spike.loglik > fit.loglik
    assert max(fit.estimates["shape_1"], fit.estimates["shape_2"]) < 30


def test_a_narrow_part_with_many_units_is_no_spike(model):
    times = np.append(weibull.ppf(evenly(70), 3, scale=100), weibull.ppf(evenly(30), 200, scale=80))
    fit = numeric.fit(model("weibull-mixture"), times)
    assert (fit.status, fit.spike) == ("interior", None)
    assert (fit.estimates["shape_1"], fit.estimates["weight"]) == pytest.approx((200, 0.3), rel=0.1)


def test_two_equal_parts_are_one(model):
    times = stats.gamma.ppf(evenly(60), 6)  # its log hazard is concave in ln t, and a series of Weibulls' is convex
    shape, _, scale = weibull.fit(times, floc=0)
    fit = numeric.fit(model("additive-weibull"), times)
    assert (fit.status, fit.equal_parts) == ("flat", True)
    assert fit.loglik == pytest.approx(weibull.logpdf(times, shape, scale=scale).sum(), abs=1e-6)


def test_no_interval_lets_the_support_start_after_a_failure(model):
    times = [131, 146, 152, 160, 171, 178, 185, 197, 210, 236]
    fit = numeric.fit(model("shifted-weibull"), LifeData.from_times(times))
    assert fit.estimates["loc"] + 1.96 * fit.standard_errors["loc"] > 131
    assert hessian_interval(fit, "loc")[1] == 131
    assert numeric.bootstrap(fit, 8, seed=1, jobs=1, kinds=["nonparametric"]).interval("loc")[1] <= 131
