"""What is said beside figures that the data do not reach, or do not settle."""

import math

import numpy as np
import pytest
from scipy import stats

import numeric
from numeric import LifeData
from numeric.presentation.account import Account

ONE_INSPECTION = LifeData.from_intervals([0, 500], [500, math.inf], count=[12, 88])


def evenly(law, size):
    return law.ppf((np.arange(size) + 0.5) / size)


@pytest.fixture
def told(model):
    def told(data, name="weibull", fixed=None, **options):
        summary = numeric.summarise(numeric.fit(model(name), data, fixed=fixed), **options)
        return Account(summary).document()

    return told


@pytest.mark.slow
def test_a_level_ridge_along_a_boundary_has_no_standard_errors(told):
    """One inspection fixes one reliability, which every shape can match."""
    found = told(ONE_INSPECTION, "lambda-weibull", times=[500])
    assert found["reliability"][0]["value"] == pytest.approx(0.88)
    assert all(math.isnan(error) for error in found["standard_errors"].values())
    assert found["caveats"][0].startswith("The likelihood is flat")


@pytest.mark.parametrize(("entry", "is_said"), [(900, True), (5, False)])
def test_an_unwatched_early_life_is_named(told, entry, is_said):
    """Under the true law 1 - exp(-0.9³), or 52%, fail by age 900, and one in 8 million by age 5."""
    lives = evenly(stats.weibull_min(3, scale=1000), 400)
    lives = lives[lives > entry]
    entries = np.append(0, np.full(lives.size - 1, entry))  # one unit watched from new says little
    found = told(LifeData.from_times(lives, entry=entries))
    assert any(f"watched before age {entry}," in line for line in found["caveats"]) == is_said
    assert any("Early life was hardly watched" in line for line in found["ageing"]["findings"]) == is_said


def test_figures_beyond_the_oldest_unit_are_named(told):
    """Under the true law B1 life is 100 and B10 life 325, and the test stops at 200."""
    lives = evenly(stats.weibull_min(2, scale=1000), 1000)
    found = told(LifeData.from_times(np.minimum(lives, 200), lives < 200), b_lives=[1], times=[150, 500])
    note = "No unit was watched past age 200, so only the model speaks for B10 life and the reliability at 500."
    assert found["caveats"][0].startswith("96% of the units outlive") and found["caveats"][0].endswith(note)


def says_constant(found):
    return any("do not rule out a constant hazard" in line for line in found["ageing"]["findings"])


@pytest.mark.parametrize("shape", [0.7, 0.8, 0.9, 1.1, 1.25, 1.4])
def test_a_hazard_that_may_be_constant_is_said_to_be(told, shape):
    lives = evenly(stats.weibull_min(shape, scale=100), 60)
    weibull = stats.weibull_min.logpdf(lives, *stats.weibull_min.fit(lives, floc=0)).sum()
    exponential = stats.expon.logpdf(lives, scale=lives.mean()).sum()
    assert says_constant(told(lives)) == (2 * (weibull - exponential) < stats.chi2.isf(0.05, 1))


def test_one_inspection_does_not_show_the_shape_of_the_hazard(told):
    assert says_constant(told(ONE_INSPECTION))
    assert not says_constant(told(ONE_INSPECTION, fixed={"shape": 2}))
    assert not says_constant(told(ONE_INSPECTION, "exponential"))


@pytest.mark.parametrize(("shape", "is_said"), [(1.02, True), (2, False)])
def test_a_constant_hazard_is_tried_on_intervals_and_cycles(told, shape, is_said):
    cycles = np.ceil(evenly(stats.weibull_min(shape, scale=3), 200))
    assert says_constant(told(LifeData.from_intervals(cycles - 1, cycles))) == is_said
    assert says_constant(told(cycles, "discrete-weibull")) == is_said


@pytest.mark.parametrize(("scale", "is_said"), [(4, True), (400, False)])
def test_coarse_times_are_named_though_the_model_is_not_rejected(told, scale, is_said):
    """Rounding up adds half a step to the mean life: 14% of it at scale 4."""
    found = told(np.ceil(evenly(stats.weibull_min(2, scale=scale), 200)))
    assert not found["adequacy"]["rejected"]
    assert any("a few distinct times" in line for line in found["caveats"]) == is_said
