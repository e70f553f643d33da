import math

import numpy as np
import pytest
from scipy import optimize, stats

import numeric
from numeric import LifeData, datasets
from numeric.inference.goodness import ks_distance
from numeric.inference.intervals import gain_test, hessian_interval

DROP = stats.chi2.ppf(0.95, 1) / 2


@pytest.fixture(scope="module")
def fits(model):
    names = "electrical", "generators", "kevlar", "aarset", "aluminium_coupons"
    return {name: numeric.fit(model("lambda-weibull"), datasets.load(name)) for name in names}


def test_log_normal_interval_of_the_paper(fits):
    assert hessian_interval(fits["electrical"], "xi") == pytest.approx((0.961, 1.965), abs=5e-4)


@pytest.mark.parametrize(("name", "reaches_zero"), [("electrical", False), ("generators", True), ("kevlar", True)])
def test_profile_interval_ends_where_the_likelihood_has_dropped(fits, model, name, reaches_zero):
    fit, module = fits[name], model("lambda-weibull")
    low, high = numeric.profile_interval(fit)
    assert (low == 0) == reaches_zero
    for xi in filter(None, (low, high)):

        def cost(logs, xi=xi):
            return -module.logpdf(fit.data.times, shape=np.exp(logs[0]), scale=np.exp(logs[1]), xi=xi).sum()

        starts = [(shape, np.log(fit.data.times.max())) for shape in (0, 1, 2.5)]
        best = -min(optimize.minimize(cost, start, method="Nelder-Mead", tol=1e-8).fun for start in starts)
        limit = stats.powerlaw.logpdf(fit.data.times, 1 / xi, scale=fit.data.times.max()).sum()
        assert max(best, limit) == pytest.approx(fit.loglik - DROP, abs=1e-4)


def test_profile_interval_at_the_limit(fits):
    fit = fits["aarset"]
    for xi in numeric.profile_interval(fit):
        assert stats.powerlaw.logpdf(fit.data.times, 1 / xi, scale=86).sum() == pytest.approx(
            fit.loglik - DROP, abs=1e-4
        )
    assert numeric.profile_interval(fit, "shape")[1] == math.inf


def test_test_of_no_gain(fits):
    statistic = 2 * (746.07648 - 745.75879)
    test = gain_test(fits["aluminium_coupons"])
    assert test.statistic == pytest.approx(statistic, abs=3e-5)
    assert stats.chi2.sf(statistic, 1) / 2 < test.p_value <= 0.5
    assert gain_test(fits["kevlar"]).p_value == 1


def test_intervals_of_a_censored_exponential_in_closed_form(model):
    data = LifeData.from_times([3, 8, 20, 31, 40], [1, 1, 1, 1, 0], count=[2, 2, 2, 2, 12])
    fit = numeric.fit(model("weibull"), data, fixed={"shape": 1})
    summary = numeric.summarise(fit, level=0.9, times=[10], profiled=["scale"])
    means = 302 / 4 * np.exp(np.array([-1, 1]) * stats.norm.ppf(0.95) / math.sqrt(8))
    assert summary.life["mean"].interval == pytest.approx(means, rel=1e-5)
    assert summary.life["b10"].interval == pytest.approx(-math.log(0.9) * means, rel=1e-5)
    assert summary.reliability[10].interval == pytest.approx(np.exp(-10 / means), rel=1e-5)
    ends = np.array(summary.parameters["scale"].interval)
    assert -8 * np.log(ends) - 604 / ends == pytest.approx(fit.loglik - stats.chi2.ppf(0.9, 1) / 2, abs=1e-5)


def test_distance_is_kolmogorovs_on_complete_data(fits):
    fit = fits["electrical"]
    assert ks_distance(fit) == pytest.approx(stats.kstest(fit.data.times, fit.law.cdf).statistic)


def test_distance_under_censoring_is_from_kaplan_meier(model):
    rng = np.random.default_rng(0)
    lives, ends = rng.weibull(2, 60), rng.uniform(0, 1.2, 60)
    data = stats.CensoredData.right_censored(np.minimum(lives, ends), lives > ends)
    fit, seen = numeric.fit(model("weibull"), data), stats.ecdf(data).sf
    times = np.concatenate([seen.quantiles, seen.quantiles - 1e-12])
    assert ks_distance(fit) == pytest.approx(np.abs(seen.evaluate(times) - fit.law.sf(times)).max())
