import math

import numpy as np
import pytest
from scipy import stats

import numeric
from numeric import LifeData, datasets
from numeric.ageing.fitted import advise_on_fit
from numeric.ageing.summary import Goals
from numeric.presentation.advice_wording import advice_words


def test_the_bootstrap_interval_is_that_of_the_refits_own_burn_ins(model):
    fit = numeric.fit(model("weibull"), stats.weibull_min.ppf((np.arange(60) + 0.5) / 60, 0.5))
    resampled = numeric.bootstrap(fit, 20, seed=1, jobs=1)
    summary = numeric.summarise(fit, level=0.8, bootstrap=resampled)
    advice = advise_on_fit(summary, Goals(target_hazard=1))

    def time_to_target(law):
        shape, scale = law.parameters["shape"], law.parameters["scale"]
        return scale * (scale / shape) ** (1 / (shape - 1))

    found = advice.document()
    times = sorted(time_to_target(refit.law) for refit in resampled.nonparametric)
    assert found["burn_in_for_hazard"]["intervals"]["time"] == pytest.approx((times[1], times[-2]))
    assert found["burn_in"]["intervals"]["time"] == (math.inf, math.inf)
    assert "The 80% bootstrap interval for the burn-in is" in advice_words(summary, advice).goals[1]


def test_advice_outside_the_data_is_flagged(model):
    data = LifeData.from_intervals([0, 10, 20, 40], [10, 20, 40, math.inf], count=[30, 8, 9, 53])
    summary = numeric.summarise(numeric.fit(model("weibull"), data))
    caveats = " ".join(advice_words(summary, advise_on_fit(summary, Goals(target_hazard=0.05))).caveats)
    assert "data end at age 40." in caveats
    assert "first failure was seen at age 10." in caveats


def test_a_flat_fit_gives_only_what_the_data_fix(model):
    summary = numeric.summarise(numeric.fit(model("lambda-weibull"), datasets.load("integrated_circuits")))
    advice = advise_on_fit(summary, Goals(target_hazard=1e-5))
    assert (advice.hazard.name, advice.gain, advice.burn_ins["mrl"].outcome) == ("decreasing", None, "unknown")
    assert advice.burn_ins["hazard"].outcome == "helps"
