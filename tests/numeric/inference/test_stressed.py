import math

import pytest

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
