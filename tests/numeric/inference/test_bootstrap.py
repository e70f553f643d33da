import os
import time

import numpy as np
import pytest
from scipy import stats

import numeric
from numeric import LifeData, datasets
from numeric.errors import InputError, NoAnswerError
from numeric.inference.parallel import run_all
from numeric.inference.resampling import ObservationScheme
from numeric.model import Model
from numeric.search.covariates import Design


@pytest.fixture(scope="module")
def generators(model):
    return numeric.fit(model("lambda-weibull"), datasets.load("generators"))


@pytest.fixture(scope="module")
def resampled(generators):
    return numeric.bootstrap(generators, 39, seed=7, jobs=1)


@pytest.fixture
def simulate(model):
    def simulate(data, seed=0):
        weibull = Model.of(model("weibull"))
        return ObservationScheme.of(data, Design()).simulate(
            weibull, {"shape": 1.0, "scale": 10.0}, np.random.default_rng(seed)
        )

    return simulate


def estimates(result):
    return [[refit.estimates for refit in refits] for refits in (result.parametric, result.nonparametric, result.null)]


def test_the_papers_three_figures(generators, resampled):
    parametric, nonparametric, _ = ([each["xi"] for each in kind] for kind in estimates(resampled))
    bias = np.mean(parametric) - generators.estimates["xi"]
    assert resampled.bias() == pytest.approx(bias)
    bakers = max(min(nonparametric) - bias, 0), max(nonparametric) - bias
    assert resampled.percentile_interval() == pytest.approx(bakers)
    ends = [*bakers, *numeric.profile_interval(resampled.fit)]
    assert resampled.interval() == pytest.approx((min(ends), max(ends)))
    larger = sum(refit.rise > generators.loglik - generators.parent_loglik for refit in resampled.null)
    assert resampled.p_value == (larger + 1) / 40


def test_limits_are_counted_and_kept(resampled):
    assert [sum(counts.values()) for counts in resampled.statuses.values()] == [39, 39, 39]
    limits = [refit for refit in resampled.nonparametric if refit.status == "limit"]
    assert len(limits) == resampled.statuses["nonparametric"]["limit"]
    assert all(0 < refit.law.mean() < np.inf for refit in limits)


def test_resamples_without_an_estimate_are_counted(model):
    result = numeric.bootstrap(numeric.fit(model("weibull"), [3.0, 5.0]), 20, seed=1, jobs=1)
    assert set(result.statuses["nonparametric"]) == {"interior", "no estimate"}
    assert result.p_value is None


@pytest.mark.slow
def test_same_numbers_with_two_workers(generators, resampled):
    assert estimates(numeric.bootstrap(generators, 39, seed=7, jobs=2)) == estimates(resampled)
    assert estimates(numeric.bootstrap(generators, 2, seed=8, jobs=1))[0] != estimates(resampled)[0][:2]


@pytest.mark.slow
def test_same_numbers_on_a_dask_cluster(generators):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster:
        remote = numeric.bootstrap(generators, 4, seed=7, scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks > 0
        studied = numeric.study(generators.law, units=30, samples=4, seed=7, scheduler=cluster.scheduler_address)
    assert estimates(remote) == estimates(numeric.bootstrap(generators, 4, seed=7, jobs=1))
    assert str(studied.designs) == str(numeric.study(generators.law, units=30, samples=4, seed=7, jobs=1).designs)


def test_bias_of_the_weibull_shape_is_the_known_one(model):
    fit = numeric.fit(model("weibull"), datasets.load("generators"))
    result = numeric.bootstrap(fit, 600, seed=1, jobs=1, kinds=["parametric"])
    expected = fit.estimates["shape"] * ((36 - 0.68) / (36 - 2) - 1)  # Ross (1994)
    assert result.bias("shape") == pytest.approx(expected, abs=3 * result.bias_error("shape"))


def test_goodness_of_fit_rejects_a_wrong_model(model):
    def p_value(name):
        fit = numeric.fit(model("weibull"), datasets.load(name))
        return numeric.bootstrap(fit, 99, seed=1, jobs=1, kinds=["parametric"]).goodness_p_value

    assert p_value("aarset") <= 0.02 < 0.1 < p_value("aluminium_coupons")


@pytest.mark.parametrize("options", [{"resamples": 0}, {"seed": -1}, {"jobs": 0}, {"kinds": ["wild"]}])
def test_bad_requests(generators, options):
    with pytest.raises(InputError):
        numeric.bootstrap(generators, **options)


def test_a_test_of_fixed_length_keeps_its_length(simulate):
    new = simulate(LifeData.from_times([2, 5, 12], [1, 1, 0], count=[1000, 1000, 1000]))
    assert set(new.lower[new.running]) == {12} and new.times.max() == 12
    assert new.running.mean() == pytest.approx(np.exp(-1.2), abs=0.03)


def test_a_test_to_a_number_of_failures_keeps_that_number(simulate):
    data = LifeData.from_times([2, 5, 7, 7], [1, 1, 1, 0], count=[1, 1, 1, 9])
    assert {(new.units, new.failures) for new in (simulate(data, seed) for seed in range(10))} == {(12, 3)}


def test_random_censoring_keeps_its_law(simulate):
    rng = np.random.default_rng(1)
    lives, ends = rng.exponential(10, (2, 4000))
    new = simulate(LifeData.from_times(np.minimum(lives, ends), lives <= ends))
    assert new.running.mean() == pytest.approx(0.5, abs=0.03)
    assert stats.kstest(new.times, stats.expon(scale=5).cdf).pvalue > 0.01


def test_inspections_keep_their_timetable(simulate):
    new = simulate(LifeData.from_intervals([0, 4, 8, 20], [4, 8, 20, np.inf], count=[500] * 4))
    cells, counts = np.unique([new.lower, new.upper], axis=1, return_counts=True)
    assert cells.T.tolist() == [[0, 4], [4, 8], [8, 20], [20, np.inf]]
    assert stats.chisquare(counts, -2000 * np.diff(np.exp(-np.array([0, 0.4, 0.8, 2, np.inf])))).pvalue > 0.01


def test_units_keep_their_own_inspections(simulate):
    once = LifeData.from_intervals([0, 6, 0], [3, np.inf, 9], count=[20] * 3)
    assert simulate(once).times.tolist() == [3] * 20 + [6] * 20 + [9] * 20
    new = simulate(LifeData.from_intervals([4, 5], [6, 8], count=[50, 50]))
    assert set(new.upper[:50] % 2) == {0} and set(new.upper[50:] % 3) == {2}


def test_late_entry_is_kept(simulate):
    new = simulate(LifeData.from_times([31, 40], count=[1000, 1000], entry=[30, 0]))
    assert new.entry.tolist() == [30] * 1000 + [0] * 1000
    assert stats.kstest(new.times - new.entry, stats.expon(scale=10).cdf).pvalue > 0.01


class CannotBeUnpickled:
    def __reduce__(self):
        return int, ("one",)


@pytest.mark.slow
@pytest.mark.parametrize(("task", "cause"), [(1, "process died"), (CannotBeUnpickled(), r"\(ValueError: .*'one'\)")])
def test_a_broken_worker_is_a_plain_error_with_its_cause(task, cause):
    with pytest.raises(InputError, match=cause):
        run_all(os._exit, [task, task], jobs=2)


@pytest.mark.slow
def test_a_cluster_that_closes_is_a_plain_error():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, pytest.raises(InputError, match="before the work was done"):
        run_all(time.sleep, [0.5] * 200, scheduler=cluster.scheduler_address, progress=lambda *_: cluster.close())


@pytest.mark.slow
def test_a_law_with_lives_below_zero_is_not_simulated(model):
    fit = numeric.fit(model("log-weibull"), datasets.load("aarset").times[:30])
    with pytest.raises(NoAnswerError, match=f"{100 * fit.law.cdf(0):.2g}% of units a life below 0"):
        numeric.bootstrap(fit, 2, jobs=1)


@pytest.mark.slow
def test_simulated_lives_follow_the_law_above_zero(model):
    law = Model.of(model("log-weibull"))
    values = {law.named("location")[0]: 2.0, "scale": 3.0}
    scheme = ObservationScheme.of(LifeData.from_times(np.ones(2000)), Design())
    lives, peer = scheme.simulate(law, values, np.random.default_rng(0)).times, stats.gumbel_l(2, 3)
    assert stats.kstest(lives, lambda t: 1 - peer.sf(t) / peer.sf(0)).pvalue > 0.01
