import math

import pytest
from scipy import stats

import numeric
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
