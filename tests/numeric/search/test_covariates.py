import numpy as np
import pytest
from scipy import integrate, stats

import numeric
from numeric import Covariate, LifeData, datasets
from numeric.errors import InputError

FLUID = datasets.load("insulating_fluid")
VOLTS = FLUID.covariates["voltage_kv"]


def fluid(**covariates):
    return LifeData.from_times(FLUID.times, covariates=covariates)


def test_nelsons_inverse_power_weibull(model):
    fit = numeric.fit(
        model("weibull"), FLUID, covariates=[Covariate("voltage_kv", "inverse-power")], use={"voltage_kv": 20}
    )
    assert fit.estimates["shape"] == pytest.approx(0.77656, abs=5e-6)
    assert fit.estimates["exponent_voltage_kv"] == pytest.approx(-17.7296, abs=5e-5)
    assert fit.loglik == pytest.approx(-300.8174, abs=5e-5)

    # The observed information of extreme-value regression, with the intercept at the use level.
    shape, x = fit.estimates["shape"], np.log(VOLTS / 20)
    z = shape * (np.log(FLUID.times / fit.law.parameters["scale"]) - fit.estimates["exponent_voltage_kv"] * x)
    slopes = np.array([-shape * np.ones_like(x), -shape * x, z / shape])
    errors = np.sqrt(np.diag(np.linalg.inv((slopes * np.exp(z)) @ slopes.T + np.diag([0, 0, z.size / shape**2]))))
    assert fit.standard_errors["exponent_voltage_kv"] == pytest.approx(errors[1], rel=1e-4)
    expected = fit.law.parameters["scale"] * np.exp(np.array([-1, 1]) * stats.norm.ppf(0.975) * errors[0])
    assert numeric.summarise(fit).life["scale"].interval == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("effect", ["log-linear", "proportional-hazards"])
def test_a_covariate_far_from_zero_fits_as_a_centred_one(model, effect):
    x = 10 * (VOLTS - VOLTS.mean()) / VOLTS.std()
    centred, far = (
        numeric.fit(
            model("lambda-weibull"), fluid(x=x + shift), covariates=[Covariate("x", effect)], use={"x": shift - 15}
        )
        for shift in (0, 20_000)
    )
    assert far.loglik == pytest.approx(centred.loglik, abs=1e-8)
    assert far.estimates == pytest.approx(centred.estimates, rel=1e-5)
    assert far.standard_errors == pytest.approx(centred.standard_errors, rel=1e-3)
    assert far.law.sf(50.0) == pytest.approx(centred.law.sf(50.0))


def test_for_the_weibull_proportional_hazards_is_a_change_of_scale(model):
    lower = np.where(FLUID.times < 0.5, 0, np.where(FLUID.times > 20, np.minimum(FLUID.times, 200) / 2, FLUID.times))
    upper = np.where(FLUID.times > 200, np.inf, FLUID.times)
    data = LifeData.from_intervals(lower, upper, entry=lower / 10, covariates={"v": VOLTS})
    life, hazard = (
        numeric.fit(model("weibull"), data, covariates=[Covariate("v", effect)], use={"v": 15})
        for effect in ("log-linear", "proportional-hazards")
    )
    assert hazard.loglik == pytest.approx(life.loglik, abs=1e-8)
    assert hazard.estimates["log_hazard_ratio_v"] == pytest.approx(-life.estimates["slope_v"] * life.estimates["shape"])
    times, shares = life.law.ppf([0.01, 0.5, 0.99]), [0.01, 0.9]
    for function in ("pdf", "cdf", "logcdf", "sf", "hazard", "cumhazard", "mrl"):
        assert getattr(hazard.law, function)(times) == pytest.approx(getattr(life.law, function)(times), rel=1e-4)
    assert hazard.law.isf(shares) == pytest.approx(life.law.isf(shares), rel=1e-4)


def test_mean_under_proportional_hazards(model):
    covariates = [Covariate("voltage_kv", "proportional-hazards")]
    law = numeric.fit(model("lambda-weibull"), FLUID, covariates=covariates, use={"voltage_kv": 30}).law
    assert law.mean() == pytest.approx(integrate.quad(lambda y: np.exp(y) * law.sf(np.exp(y)), -25, 15, limit=200)[0])


@pytest.mark.slow
def test_xi_is_recovered_from_a_three_level_test(model):
    module, kelvin = model("lambda-weibull"), np.repeat([358.15, 378.15, 398.15], 100)
    scales = 1e5 * np.exp(0.7 / 8.617333262e-5 * (1 / kelvin - 1 / 313.15))
    found = []
    for rng in np.random.default_rng(0).spawn(12):
        lives = scales * rng.weibull(3, kelvin.size) * rng.random(kelvin.size) ** 1.2
        data = LifeData.from_times(np.minimum(lives, 3000), lives < 3000, covariates={"temp": kelvin - 273.15})
        fit = numeric.fit(module, data, covariates=[Covariate("temp", "arrhenius", "C")], use={"temp": 40})
        found.append(
            [fit.estimates["xi"], fit.estimates["activation_energy_temp"], np.log(fit.law.parameters["scale"])]
        )
    error = stats.sem(found)
    assert (np.abs(np.mean(found, axis=0) - [1.2, 0.7, np.log(1e5)]) < 3 * error).all()
    assert error[0] < 0.05


def test_units_of_temperature_agree(model):
    readings = {"C": 3 * VOLTS, "K": 3 * VOLTS + 273.15, "F": 3 * VOLTS * 1.8 + 32}
    fits = [
        numeric.fit(model("weibull"), fluid(T=T), covariates=[Covariate("T", "arrhenius", unit)])
        for unit, T in readings.items()
    ]
    assert fits[1].estimates == pytest.approx(fits[0].estimates)
    assert fits[2].estimates == pytest.approx(fits[0].estimates)


def test_bootstrap_keeps_the_stresses(model):
    fit = numeric.fit(
        model("weibull"), FLUID, covariates=[Covariate("voltage_kv", "inverse-power")], use={"voltage_kv": 20}
    )
    result = numeric.bootstrap(fit, 60, seed=1, jobs=1, kinds=["parametric"])
    exponents = [refit.estimates["exponent_voltage_kv"] for refit in result.parametric]
    assert np.std(exponents) == pytest.approx(fit.standard_errors["exponent_voltage_kv"], rel=0.3)
    assert np.median([refit.law.mean() for refit in result.parametric]) == pytest.approx(fit.law.mean(), rel=0.4)


@pytest.mark.parametrize(
    ("covariates", "use", "message"),
    [
        ([("absent",)], None, "no covariate 'absent'"),
        ([("same",)], None, "'same' is constant"),
        ([("v",), ("twice",)], None, "move together"),
        ([("low", "inverse-power")], None, "row 1.*above 0"),
        ([("v", "arrhenius")], None, "unit of the temperature"),
        ([("v",)], {"w": 1}, "'w', which is not a covariate"),
        ([("v", "inverse-power")], {"v": 0}, "above 0"),
        ([], {"v": 1}, "not a covariate"),
    ],
)
def test_bad_covariates_are_named(model, covariates, use, message):
    data = fluid(v=VOLTS, same=5, twice=2 * VOLTS + 1, low=VOLTS - 30)
    with pytest.raises(InputError, match=message):
        numeric.fit(model("weibull"), data, covariates=[Covariate(*each) for each in covariates], use=use)


def test_a_level_with_no_failures_leaves_its_life_unknown(model):
    data = LifeData.from_times([5, 7, 9, 20, 20], [1, 1, 1, 0, 0], covariates={"v": [1, 1, 1, 2, 2]})
    failing, spared = (numeric.fit(model("weibull"), data, covariates=[Covariate("v")], use={"v": v}) for v in (1, 2))
    assert (spared.status, spared.estimates["slope_v"]) == ("limit", np.inf)
    assert np.isnan(numeric.summarise(spared).life["mean"].value)
    alone = stats.weibull_min(*stats.weibull_min.fit([5, 7, 9], floc=0))
    assert numeric.summarise(failing).life["mean"].value == pytest.approx(alone.mean(), rel=1e-4)
