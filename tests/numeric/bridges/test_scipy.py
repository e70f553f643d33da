import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import derive
import numeric
from numeric.errors import InputError

STORED = Path(__file__).parents[2] / "release" / "stored"
LIVES = stats.weibull_min.rvs(2, scale=50, size=40, random_state=1)


@pytest.fixture(scope="module")
def weibull(model):
    return numeric.to_scipy(model("weibull"))


def test_it_is_scipys_weibull(weibull):
    ours, theirs = weibull(shape=[1.5, 3], loc=2, scale=10), stats.weibull_min([1.5, 3], 2, 10)
    for function in ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "ppf", "isf"):
        at = np.array([[-1], [0], [0.3], [1], [2.5], [20], [np.nan]])
        np.testing.assert_allclose(getattr(ours, function)(at), getattr(theirs, function)(at), rtol=1e-12)
    np.testing.assert_allclose(ours.stats("mvsk"), theirs.stats("mvsk"), rtol=1e-9)
    np.testing.assert_allclose(ours.entropy(), theirs.entropy(), rtol=1e-7)
    assert np.isnan([weibull.pdf(1, -1), weibull.cdf(1, -1), weibull.sf(1, 2, scale=-1), weibull.mean(0)]).all()


def test_draws_follow_the_seed_and_the_law(weibull):
    draws = weibull.rvs(2, 1, 10, size=2000, random_state=3)
    assert np.array_equal(draws, weibull(2, 1, 10).rvs(2000, 3))
    assert stats.kstest(draws, stats.weibull_min(2, 1, 10).cdf).pvalue > 0.01


@pytest.mark.parametrize("held", [{}, {"floc": -3}, {"f0": 1.5}, {"fscale": 40}])
def test_fit(weibull, held):
    assert weibull.fit(LIVES, **held) == pytest.approx(stats.weibull_min.fit(LIVES, **{"floc": 0} | held), rel=2e-4)


@pytest.mark.slow
def test_a_law_on_the_whole_line_is_fitted_to_times_of_either_sign(model):
    law, times = numeric.to_scipy(model("log-weibull")), np.log(LIVES / 50)
    censored = stats.CensoredData(times, left=[-1], right=[0.5], interval=[[0, 1]])
    for data, held in ((times, {}), (times, {"floc": -0.1}), (censored, {})):
        assert law.fit(data, **held) == pytest.approx(stats.gumbel_l.fit(data, **held), abs=2e-4)
    typed = derive.derive(cumhazard="exp(t - mu)", support="-inf, inf", ranges={"mu": "real"}, by="none")
    assert numeric.to_scipy(typed.module).fit(times) == pytest.approx((np.log(np.exp(times).mean()), 0, 1), abs=2e-4)


def test_the_method_of_moments_is_left_to_scipy(model):
    assert numeric.to_scipy(model("exponential")).fit([1, 2, 6], method="MM") == pytest.approx((0, 3), rel=1e-4)


def test_fit_takes_censored_data_and_refuses_nonsense(weibull):
    data = stats.CensoredData.right_censored(np.minimum(LIVES, 60), LIVES > 60)
    assert weibull.fit(data, floc=-1) == pytest.approx(stats.weibull_min.fit(data, floc=-1), rel=1e-4)
    with pytest.raises(TypeError, match="fc"):
        weibull.fit(LIVES, fc=1)
    with pytest.raises(ValueError, match="twice"):
        weibull.fit(LIVES, f0=1, fix_shape=2)
    with pytest.raises(InputError, match=r"derive\.load"):
        numeric.to_scipy("weibull")


@pytest.mark.parametrize("name", ["lambda-weibull", "generalized-gamma"])
def test_a_fit_at_a_limit_gives_finite_values_that_nearly_reach_it(model, name):
    times, law = numeric.datasets.load("aarset").times, numeric.to_scipy(model(name))
    with pytest.warns(RuntimeWarning, match="limit"):
        found = law.fit(times)
    power_law = stats.powerlaw(1 / np.log(times.max() / times).mean(), scale=times.max())
    assert law.logpdf(times, *found).sum() == pytest.approx(
        power_law.logpdf(times).sum(), abs=5e-3
    )  # or it warns of more


def test_scipys_tools(weibull):
    found = stats.fit(weibull, LIVES, {"shape": (0, 5), "scale": (10, 100)})
    assert tuple(found.params) == pytest.approx(weibull.fit(LIVES), rel=1e-3)
    ours, theirs = (stats.probplot(LIVES, (2,), law, fit=False) for law in (weibull, stats.weibull_min))
    np.testing.assert_allclose(ours, theirs)
    ours, theirs = (
        stats.goodness_of_fit(law, LIVES, known_params={"loc": 0}, n_mc_samples=3, rng=1)
        for law in (weibull, stats.weibull_min)
    )
    assert ours.statistic == pytest.approx(theirs.statistic, rel=1e-4)
    assert np.isfinite(ours.null_distribution).all()
    assert stats.make_distribution(weibull)(shape=2).ccdf(3) == pytest.approx(np.exp(-9))


def test_a_defective_law_keeps_its_survivors(model):
    law = numeric.to_scipy(model("defective-weibull"))(p=0.25, shape=1, scale=0.5)
    assert (law.sf(np.inf), law.cdf(np.inf), law.ppf(0.5), law.mean()) == pytest.approx((0.75, 0.25, np.inf, np.inf))


@pytest.mark.slow
def test_a_stored_module_reaches_another_process():
    law = numeric.to_scipy(derive.load(STORED / "lambda_weibull.py"))(1.0, xi=1.0, scale=6.0)
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer).mean())"
    ran = subprocess.run([sys.executable, "-c", script], input=pickle.dumps(law), capture_output=True, check=True)
    assert float(ran.stdout) == pytest.approx(3)


@pytest.mark.slow
def test_a_discrete_law(model):
    family = numeric.to_scipy(model("discrete-weibull"))
    law, steps = pickle.loads(pickle.dumps(family(shape=1, scale_=4))), np.arange(-1, 6, 0.5)
    peer = stats.geom(-np.expm1(-1 / 4))
    for function in ("pmf", "cdf", "logsf"):
        np.testing.assert_allclose(getattr(law, function)(steps), getattr(peer, function)(steps))
    assert (law.support(), law.ppf(0.7), law.var()) == ((1, np.inf), peer.ppf(0.7), pytest.approx(peer.var()))
    lives = law.rvs(50, random_state=1)
    assert lives.dtype == np.int64
    found = stats.fit(family, lives, {"shape": (1, 1), "scale_": (1, 9)})
    assert found.params.scale_ == pytest.approx(-1 / np.log1p(-1 / lives.mean()), rel=1e-3)


@pytest.mark.slow
def test_loc_and_scale_are_scipys_only_where_they_mean_the_same(model):
    shifted = numeric.to_scipy(model("shifted-weibull"))
    assert shifted.shapes == "shape"
    with pytest.warns(RuntimeWarning, match="without bound"):
        found = shifted.fit(LIVES + 100)
    assert found == pytest.approx(stats.weibull_min.fit(LIVES + 100, 2, loc=99, scale=50), rel=1e-3)
    typed = derive.derive(
        cdf="(t/scale^2)^α*(1 + q*(1 - (t/scale^2)^α))", support="0, scale^2", by="none", ranges={"q": "(0,1)"}
    )
    law = numeric.to_scipy(typed.module)(scale_=2, α=1, q_=0.5)
    assert (*law.support(), law.cdf(2), law.ppf(q=0.625)) == pytest.approx((0, 4, 0.625, 2))
