import math

import numpy as np
import pytest
from scipy import stats

import numeric
from numeric import datasets
from numeric.inference import studies
from numeric.inference.intervals import interval_holds


def test_the_exponentials_figures_are_the_exact_ones(model):
    """The estimate is a mean of 10 lives, which is gamma, and its interval is exp(±1.96/√10) times that."""
    (trial,) = numeric.study(numeric.law(model("exponential"), scale=3), units=10, samples=600, seed=1, jobs=1).designs
    found, exact = trial.parameters["scale"], stats.gamma(10, scale=0.3)
    coverage = np.diff(exact.cdf(3 * np.exp(np.array([-1.96, 1.96]) / 10**0.5))).item()
    assert found.bias == pytest.approx(0, abs=3 * found.bias_error)
    assert found.median_bias == pytest.approx(exact.median() - 3, abs=3 * found.median_bias_error)
    assert found.rmse == pytest.approx(exact.std(), abs=3 * found.rmse_error)
    assert found.coverage == pytest.approx(coverage, abs=3 * found.coverage_error)
    median_error = 0.5 / exact.pdf(exact.median())
    errors = exact.std(), median_error, exact.std() * math.sqrt(2.6) / 2, math.sqrt(coverage * (1 - coverage))
    told = found.bias_error, found.median_bias_error, found.rmse_error, found.coverage_error
    assert told == pytest.approx(np.array(errors) / 600**0.5, rel=0.3)


def test_a_test_with_no_failure_is_counted_and_is_a_miss(model):
    (trial,) = numeric.study(numeric.law(model("exponential")), units=5, stop=0.1, samples=200, seed=1, jobs=1).designs
    assert sum(trial.statuses.values()) == 200
    assert trial.statuses["no estimate"] == pytest.approx(200 * math.exp(-0.5), abs=21)
    assert trial.failures == pytest.approx(5 * -math.expm1(-0.1), abs=0.15)
    assert trial.parameters["scale"].coverage <= trial.statuses["interior"] / 200


def test_fits_at_a_limit_are_never_dropped(model):
    law = numeric.law(model("lambda-weibull"), shape=8, xi=1.5)
    (trial,) = numeric.study(law, units=20, samples=8, seed=1, jobs=1).designs
    shape, xi = trial.parameters["shape"], trial.parameters["xi"]
    assert 0 < trial.statuses["limit"] == 8 - shape.finite
    assert (shape.bias, shape.rmse, xi.finite, trial.flaws_shown) == (math.inf, math.inf, 8, None)


@pytest.mark.parametrize("name", ["electrical", "generators"])
def test_coverage_is_that_of_the_interval_that_a_fit_gives(model, name):
    fit = numeric.fit(model("lambda-weibull"), datasets.load(name))
    low, high = numeric.profile_interval(fit)
    for xi in (0, 0.3, 0.99 * low, 1.01 * low, 0.99 * high, 1.01 * high):
        assert interval_holds(fit, "xi", xi, 0.95) == (low <= xi <= high)


def plan(power_of, power, otherwise="not-shown"):
    """Of tests whose power is a known function of the units."""

    def simulate(designs, samples):
        (design,) = designs
        shown = round(samples * power_of(design.units))
        verdicts = {"shown": shown, otherwise: samples - shown}
        return [studies.Trial(design.units, None, samples, 0, {}, {}, verdicts, *studies._share(shown, samples))]

    search = studies._Search(simulate, None, power, 1000)
    return search.plan(), max(search.tried)


@pytest.mark.parametrize("effect", [0.9, 0.2, 0.03])
def test_the_units_needed_are_those_of_a_normal_test(effect):
    found, _ = plan(lambda units: stats.norm.cdf(effect * units**0.5 - 1.96), 0.8)
    assert found.units_needed == pytest.approx(((1.96 + 0.8416) / effect) ** 2, rel=0.04)
    assert 0.01 < found.units_needed_error / found.units_needed < 0.05


@pytest.mark.parametrize(("otherwise", "most_tried"), [("not-shown", 12_800), ("no-model-fits", 25)])
def test_a_power_is_sought_only_while_more_units_could_reach_it(otherwise, most_tried):
    assert plan(lambda units: 0.95, 0.99, otherwise) == (studies.Plan(None), most_tried)
    assert 25 < plan(lambda units: 0.89 if units < 50 else 0.95, 0.9, otherwise)[0].units_needed < 50
