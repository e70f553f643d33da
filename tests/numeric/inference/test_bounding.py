import math

import numpy as np
import pytest
from scipy import integrate, stats

import numeric
from numeric import Covariate, LifeData
from numeric.errors import InputError, NoAnswerError

SURVIVORS = LifeData.from_times([1500], [0], count=[20])


def test_weibayes_with_late_entry(model):
    ages, entry, count = np.array([500, 900, 1500]), np.array([0, 400, 100]), np.array([3, 5, 2])
    data = LifeData.from_times(ages, [0, 0, 0], count=count, entry=entry)
    found = numeric.bound(model("weibull"), data, fixed={"shape": 1.5}, level=0.9, times=[1000], b_lives=[1])
    law = stats.weibull_min(1.5, 0, (count @ (ages**1.5 - entry**1.5) / math.log(10)) ** (1 / 1.5))
    assert found.scale == pytest.approx(law.args[2])
    assert found.life == pytest.approx({"mean": law.mean(), "b1": law.ppf(0.01), "b10": law.ppf(0.1)})
    assert found.reliability[1000] == pytest.approx(law.sf(1000))


@pytest.mark.parametrize(("name", "fixed"), [("lognormal", {"sigma": 0.4}), ("lambda-weibull", {"shape": 3, "xi": 1})])
def test_at_the_length_of_the_test_any_model_gives_the_success_run(model, name, fixed):
    found = numeric.bound(model(name), SURVIVORS, fixed=fixed, times=[1500])
    assert found.reliability[1500] == pytest.approx(0.05 ** (1 / 20))


def test_a_descendants_bound_against_the_definition(model):
    scale = numeric.bound(model("lambda-weibull"), SURVIVORS, fixed={"shape": 3, "xi": 1}).scale
    survival = integrate.quad(lambda u: math.exp(-((1500 / scale / u) ** 3)), 0, 1, points=[1500 / scale])[0]
    assert survival**20 == pytest.approx(0.05)


def test_a_known_acceleration_carries_the_bound_to_service(model):
    data = LifeData.from_times([100, 100], [0, 0], count=[5, 5], covariates={"volts": [20, 40]})
    stress = {"covariates": [Covariate("volts", "inverse-power")], "use": {"volts": 10}}
    found = numeric.bound(model("exponential"), data, fixed={"exponent_volts": -2}, **stress)
    assert found.life["mean"] == pytest.approx(500 * (4 + 16) / math.log(20))


def test_what_has_no_bound(model):
    with pytest.raises(NoAnswerError, match="--fix shape=VALUE"):
        numeric.bound(model("weibull"), SURVIVORS)
    with pytest.raises(NoAnswerError, match="no lower bound"):  # even if every weak unit failed, none need be among 20
        numeric.bound(model("defective-weibull"), SURVIVORS, fixed={"shape": 2, "p": 0.01})
    with pytest.raises(InputError, match="nothing failed"):
        numeric.bound(model("exponential"), [1, 2])
