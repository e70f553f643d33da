import pickle
from pathlib import Path

import numpy as np
import pytest

import derive
import numeric
from numeric.errors import InputError
from tests.extras import optional

pytestmark = pytest.mark.slow
STORED = Path(__file__).parents[2] / "release" / "stored"


@pytest.fixture(autouse=True)
def lifelines():
    return optional("lifelines")


@pytest.mark.parametrize("source", ["lambda-weibull", STORED / "lambda_weibull.py"], ids=["new", "with no gradient"])
def test_lifelines_climbs_to_our_optimum_from_elsewhere(source):
    module = derive.load(source)
    lives = module.rvs(200, shape=4, scale=10, xi=1, rng=2)
    times, failed = np.minimum(lives, 10), lives < 10
    ours = numeric.fit(module, numeric.LifeData.from_times(times, failed))
    fitter = numeric.to_lifelines(module)().fit(times, failed, initial_point=np.array([3.0, 9.0, 0.7]))
    assert fitter.log_likelihood_ == pytest.approx(ours.loglik, abs=1e-5)
    assert dict(fitter.params_) == pytest.approx(ours.estimates, rel=1e-3)
    assert dict(fitter.summary["se(coef)"]) == pytest.approx(ours.standard_errors, rel=1e-2)


def test_it_is_lifelines_own_weibull(lifelines, model):
    rng = np.random.default_rng(1)
    times, failed, weights = 1 + 5 * rng.weibull(2, 30), rng.random(30) < 0.7, rng.uniform(0.5, 2, 30)
    for method, given in {
        "fit": {"durations": times, "event_observed": failed, "entry": times / 4, "weights": weights},
        "fit_left_censoring": {"durations": times, "event_observed": failed},
    }.items():
        ours = pickle.loads(pickle.dumps(getattr(numeric.to_lifelines(model("weibull"))(), method)(**given)))
        theirs = getattr(lifelines.WeibullFitter(), method)(**given)
        assert (ours.shape, ours.scale) == pytest.approx((theirs.rho_, theirs.lambda_), rel=1e-4)
        assert ours.summary["z"]["shape"] == pytest.approx(theirs.summary["z"]["rho_"], rel=1e-3)
        for name in ("median_survival_time_", "density_", "confidence_interval_", "confidence_interval_hazard_"):
            np.testing.assert_allclose(getattr(ours, name), getattr(theirs, name), rtol=1e-3, atol=1e-4)


def test_open_intervals_of_a_defective_law_in_a_tiny_unit(model):
    lower, upper = 1e-12 * np.array([[0, 1, 2, 3, 4, 5], [1, 2, 3, 4, 5, np.inf]])
    count, module = np.array([5, 14, 12, 6, 1, 60]), model("defective-weibull")
    ours = numeric.fit(module, numeric.LifeData.from_intervals(lower, upper, count=count))
    fitter = numeric.to_lifelines(module)().fit_interval_censoring(lower, upper, weights=count)
    assert fitter.log_likelihood_ == pytest.approx(ours.loglik, abs=1e-6)
    assert dict(fitter.summary["se(coef)"]) == pytest.approx(ours.standard_errors, rel=1e-2, abs=0)


def test_a_limit_is_told_and_has_no_standard_errors(model):
    times = numeric.datasets.load("aarset").times
    with pytest.warns(RuntimeWarning, match="limit|variance_matrix_"):
        fitter = numeric.to_lifelines(model("lambda-weibull"))().fit(times)
    assert fitter.params_["xi"] == pytest.approx(np.log(times.max() / times).mean())
    assert fitter.log_likelihood_ == pytest.approx(-219.885, abs=1e-3)
    assert fitter.summary["se(coef)"].isna().all()


def test_a_discrete_law_is_refused(model):
    with pytest.raises(InputError, match="discrete"):
        numeric.to_lifelines(model("discrete-weibull"))
