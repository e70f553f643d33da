"""Fits of combined, discrete and otherwise constructed models, against likelihoods written with SciPy."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import numeric
from numeric import Covariate, LifeData, datasets
from numeric.errors import InputError, NoAnswerError
from numeric.presentation.findings import findings

weibull = stats.weibull_min


def best(loglik, *start):
    """The maximum of a function of positive parameters, and where it lies."""
    options = {"xatol": 1e-7, "fatol": 1e-10, "maxfev": 20_000, "maxiter": 20_000}
    found = optimize.minimize(lambda x: -loglik(*np.exp(x)), np.log(start), method="Nelder-Mead", options=options)
    return -found.fun, np.exp(found.x)


def two_weibulls(seed, size=150):
    rng = np.random.default_rng(seed)
    return np.where(rng.random(size) < 0.3, 20 * rng.weibull(1.5, size), 300 * rng.weibull(4, size))


def test_defective_weibull_on_meekers_circuits(model):
    fit = numeric.fit(model("defective-weibull"), datasets.load("integrated_circuits"))
    assert fit.status == "interior"
    assert fit.estimates["p"] == pytest.approx(0.006744, abs=5e-7)
    assert fit.estimates["shape"] == pytest.approx(0.49598, abs=5e-6)
    assert (fit.estimates["scale"], fit.loglik) == pytest.approx((28.367, -293.033), abs=5e-4)


def test_defective_is_its_parent_when_every_unit_failed(model):
    times = datasets.load("generators").times
    fit = numeric.fit(model("defective-weibull"), times)
    assert (fit.status, fit.estimates["p"]) == ("boundary", 1)
    assert fit.loglik == pytest.approx(best(lambda c, s: weibull.logpdf(times, c, scale=s).sum(), 1, 2)[0])


@pytest.mark.parametrize("seed", range(3))
def test_mixture_has_its_parts_in_order(model, seed):
    times = two_weibulls(seed)

    def loglik(c1, s1, c2, s2, w):
        return np.log(w * weibull.pdf(times, c1, scale=s1) + (1 - w) * weibull.pdf(times, c2, scale=s2)).sum()

    height, values = best(loglik, 1.5, 20, 4, 300, 0.3)
    fit = numeric.fit(model("weibull-mixture"), times)
    assert fit.loglik == pytest.approx(height, abs=1e-6)
    assert list(fit.estimates.values()) == pytest.approx(values, rel=1e-4)


def test_mixture_does_not_collapse_onto_an_outlier_or_a_tie(model):
    times = np.append(100 * np.random.default_rng(1).weibull(2, 40), [1e-3, 55, 55])
    fit = numeric.fit(model("weibull-mixture"), times)
    assert 2.5 < times.size * fit.estimates["weight"] < times.size - 2.5
    assert max(fit.estimates["shape_1"], fit.estimates["shape_2"]) < 100
    assert "best proper local maximum" in fit.warnings[0]


def test_competing_risks(model):
    rng = np.random.default_rng(0)
    times = np.minimum(400 * rng.weibull(0.6, 200), 100 * rng.weibull(6, 200))

    def loglik(c1, s1, c2, s2):
        z1, z2 = (times / s1) ** c1, (times / s2) ** c2
        return (np.log((c1 * z1 + c2 * z2) / times) - z1 - z2).sum()

    height, values = best(loglik, 6, 100, 0.6, 400)
    fit = numeric.fit(model("additive-weibull"), times)
    assert fit.loglik == pytest.approx(height, abs=1e-6)
    assert list(fit.estimates.values()) == pytest.approx(values, rel=1e-4)


@pytest.mark.slow
def test_a_descendant_is_tested_against_a_proper_fit_of_its_parent(model):
    times = np.append(two_weibulls(0, 50), 1e-3)
    parent = numeric.fit(model("weibull-mixture"), times)
    fit = numeric.fit(model("lambda-weibull-mixture"), times)
    assert fit.parent_loglik == pytest.approx(parent.loglik, abs=1e-6)
    assert fit.loglik >= fit.parent_loglik
    assert fit.estimates["scale_1"] < fit.estimates["scale_2"]


@pytest.mark.slow
def test_free_start_of_the_support(model):
    times = 500 + 100 * np.random.default_rng(0).weibull(2.5, 80)
    height, values = best(lambda c, s, loc: weibull.logpdf(times, c, loc, s).sum(), 2.5, 100, 450)
    fit = numeric.fit(model("shifted-weibull"), times)
    assert fit.loglik == pytest.approx(height, abs=1e-6)
    assert list(fit.estimates.values()) == pytest.approx(values, rel=1e-4)
    with pytest.raises(NoAnswerError, match="Fix loc"):  # below a shape of 1 the density is infinite at the start
        numeric.fit(model("shifted-weibull"), 500 + 100 * np.random.default_rng(0).weibull(0.5, 80))


@pytest.mark.parametrize("name", ["cdf-power-weibull", "survival-power-weibull"])
@pytest.mark.slow
def test_other_constructions_reach_the_maximum_and_never_fall_below_the_parent(model, name):
    module = model(name)
    times = module.rvs(200, rng=3, shape=2, scale=50, lam=1.5)
    height, _ = best(lambda c, s, lam: module.logpdf(times, shape=c, scale=s, lam=lam).sum(), 2, 50, 1.5)
    assert numeric.fit(module, times).loglik > height - 1e-6
    coupons = datasets.load("aluminium_coupons")
    assert numeric.fit(module, coupons).loglik > -746.07648 - 5e-6


def test_geometric_in_closed_form(model):
    data = LifeData.from_times([1, 2, 4, 7, 9], [1, 1, 1, 1, 0], count=[5, 3, 2, 1, 4])
    chance = data.failures / (data.count @ data.times)
    fit = numeric.fit(model("geometric"), data)
    assert fit.estimates["scale"] == pytest.approx(-1 / math.log1p(-chance))


def test_a_discrete_weibull_is_a_weibull_seen_once_a_cycle(model):
    rng = np.random.default_rng(0)
    load = np.repeat([1.0, 2.0], 40)
    cycles = np.ceil(12 / load * rng.weibull(1.5, 80))
    stress = {"covariates": [Covariate("load", "inverse-power")], "use": {"load": 0.5}}
    whole = numeric.fit(model("discrete-weibull"), LifeData.from_times(cycles, covariates={"load": load}), **stress)

    def loglik(c, s, power):
        return np.log(np.diff(weibull.cdf([cycles - 1, cycles], c, scale=s / load**power), axis=0)).sum()

    height, (c, s, power) = best(loglik, 1.5, 12, 1)
    assert whole.loglik == pytest.approx(height, abs=1e-6)
    assert whole.law.sf(20) == pytest.approx(weibull.sf(20, c, scale=s * 2**power), rel=1e-4)


@pytest.mark.slow
def test_the_gain_of_a_discrete_descendant_is_not_xi(model):
    rng = np.random.default_rng(2)
    cycles = np.ceil(rng.random(400) ** 1.5 * np.ceil(rng.exponential(8, 400)))
    fit = numeric.fit(model("lambda-geometric"), cycles)
    xi, lives = fit.estimates["xi"], np.arange(1, 600)
    parent = stats.geom.pmf(lives, -math.expm1(-1 / fit.estimates["scale"]))
    mean = parent @ [(1 - (np.arange(life) / life) ** (1 / xi)).sum() for life in lives]
    assert abs(xi - 1.5) < 3 * fit.standard_errors["xi"]
    assert fit.gain_in_mean == pytest.approx(parent @ lives / mean - 1)
    (on_gain,) = [sentence for sentence in findings(numeric.summarise(fit)) if "longer" in sentence]
    assert f"about {100 * fit.gain_in_mean:.0f}% longer" in on_gain


def test_a_fraction_of_a_cycle_is_named_with_its_line(model, tmp_path):
    (file := tmp_path / "cycles.csv").write_text("cycles\n3\n\n4.5\n7\n")
    with pytest.raises(InputError, match=r"line 4.*whole-number.*4\.5"):
        numeric.fit(model("discrete-weibull"), numeric.read(file).data)


@pytest.mark.parametrize(("unit", "origin"), [(1e-7, 0), (1, 1e3), (1e20, 1e26), (1, 1e9)])
@pytest.mark.parametrize("name", ["shifted-weibull", pytest.param("reflected-weibull", marks=pytest.mark.slow)])
def test_a_law_that_can_shift_fits_the_same_in_any_unit_and_from_any_origin(model, name, unit, origin):
    times = np.array([4.1, 4.6, 5.0, 5.2, 5.5, 5.8, 6.0, 6.4])
    peer = stats.weibull_min if name == "shifted-weibull" else stats.weibull_max
    shape, loc, scale = peer.fit(times, 3, loc=3 if name == "shifted-weibull" else 7, scale=2)
    fit = numeric.fit(model(name), origin + unit * times)
    assert fit.status == "interior"
    found = fit.estimates["shape"], (fit.estimates["loc"] - origin) / unit, fit.estimates["scale"] / unit
    assert found == pytest.approx((shape, loc, scale), rel=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize(("unit", "origin"), [(1e-7, 0), (1e30, 0), (1, 1e6)])
def test_so_does_a_law_on_the_whole_line(model, unit, origin):
    times = np.array([4.1, 4.6, 5.0, 5.2, 5.5, 5.8, 6.0, 6.4])
    found = numeric.fit(model("log-weibull"), origin + unit * times).estimates
    assert ((found["loc"] - origin) / unit, found["scale"] / unit) == pytest.approx(stats.gumbel_l.fit(times), rel=1e-5)
