import math

import pytest
from scipy import stats

import numeric
from numeric.inference.derived_law import time_at
from numeric.inference.series import Series
from numeric.inference.stressed import law_at
from numeric.model import Model

pytestmark = pytest.mark.filterwarnings("error")
AGES = [0, 1, 5, 30, 300]


@pytest.mark.parametrize("ratio", [0.03, 7])
@pytest.mark.parametrize("name", ["weibull", "discrete-weibull"])
@pytest.mark.parametrize(("shape", "outcome"), [(0.6, "endless"), (2, "no-help")])
def test_a_weibull_under_proportional_hazards_is_another_weibull(model, name, shape, outcome, ratio):
    law = law_at(Model.of(model(name)), {"shape": shape, "scale": 9}, 0, math.log(ratio))
    assert law.mrl(AGES) == pytest.approx(model(name).mrl(AGES, shape=shape, scale=9 * ratio ** (-1 / shape)), 1e-10)
    found = numeric.burn_in(law)
    assert found.outcome == outcome
    assert not found.break_even > 0


@pytest.mark.parametrize(("ratio", "mean"), [(0.4, math.inf), (1.5, 1)])
def test_a_lower_hazard_can_make_the_mean_infinite(model, ratio, mean):
    law = law_at(Model.of(model("log-logistic")), {"shape": 2, "scale": 1}, 0, math.log(ratio))
    assert law.mean() == pytest.approx(mean, 1e-10)


@pytest.mark.parametrize(
    ("name", "values", "peer"),
    [
        ("weibull", {"shape": 2, "scale": 9}, stats.weibull_min(2, scale=9 / math.sqrt(3))),
        ("log-weibull", {"loc": 1, "scale": 2}, stats.gumbel_l(1 - 2 * math.log(3), 2)),
        ("discrete-weibull", {"shape": 1, "scale": 9}, stats.geom(-math.expm1(-3 / 9))),
    ],
)
def test_a_law_under_proportional_hazards_has_its_moments(model, name, values, peer):
    law = law_at(Model.of(model(name)), values, 0, math.log(3))
    assert (law.mean(), law.var(), law.moment(3)) == pytest.approx((peer.mean(), peer.var(), peer.moment(3)), 1e-9)
    assert law.rvs(4000, rng=0).mean() == pytest.approx(peer.mean(), abs=4 * peer.std() / math.sqrt(4000))


@pytest.mark.parametrize(
    ("name", "shape", "peer"),
    [
        ("weibull", 2, stats.weibull_min(2, scale=12)),
        ("discrete-weibull", 1, stats.geom(-math.expm1(-1 / 15 - 1 / 20))),
    ],
)
def test_weibulls_of_one_shape_in_series_are_another(model, name, shape, peer):
    unit = Series([numeric.law(model(name), shape=shape, scale=scale) for scale in (15, 20)])
    shares, density = [1e-9, 0.1, 0.5, 0.999], peer.pmf if unit.discrete else peer.pdf
    assert unit.ppf(shares) == pytest.approx(peer.ppf(shares), 1e-12)
    assert unit.pdf(AGES[1:]) == pytest.approx(density(AGES[1:]), 1e-10)
    assert unit.var() == pytest.approx(peer.var(), 1e-9)


@pytest.mark.parametrize(("name", "times"), [("weibull", [9 * 800**0.5, 9e3]), ("discrete-weibull", [255, 9e3])])
def test_a_time_is_found_where_survival_underflows(model, name, times):
    assert time_at(numeric.law(model(name), shape=2, scale=9), [-800, 1e-7 - 1e6]) == pytest.approx(times, 1e-12)
