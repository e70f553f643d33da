"""Gradients, against differences taken in many digits of formulas that share no code with the modules."""

import mpmath
import numpy as np
import pytest
from flint import arb, ctx
from scipy import optimize, stats

import derive
from numeric.kernels.differences import extrapolated_slope
from tests.arb import _power_descendant

pytestmark = pytest.mark.filterwarnings("error")
FUNCTIONS = ("logpdf", "logsf", "logcdf")
VALUES = {"shape": 2.5, "scale": 1000.0, "xi": 1.4}
LEVELS = [1e-60, 1e-9, 0.01, 0.4]


def from_tail_to_tail(module, values, levels=LEVELS):
    return np.concatenate([module.ppf(levels, **values), module.isf(levels, **values)])


def by_arb(parent, t, values, name):
    with ctx.workprec(1200):
        step = arb(values[name]) * 2.0**-100
        before, after = (
            _power_descendant(parent, t, **values | {name: values[name] + side * step}) for side in (-1, 1)
        )
        return {function: float((after[function] - before[function]) / (2 * step)) for function in FUNCTIONS}


def by_mpmath(logarithm, values, name):
    with mpmath.workdps(40):
        exact = {key: mpmath.mpf(value) for key, value in values.items()}
        step = exact[name] * 1e-13
        before, after = (logarithm(**exact | {name: exact[name] + side * step}) for side in (-1, 1))
        return float((after - before) / (2 * step))


@pytest.mark.parametrize(
    ("parent", "values"),
    [
        ("weibull", VALUES),
        ("weibull", {"shape": 0.4, "scale": 0.02, "xi": 0.013}),
        ("gamma", {"shape": 3.0, "scale": 7.0, "xi": 0.7}),  # a whole order, at which a continued fraction ends
        ("lognormal", {"sigma": 0.3, "scale": 50.0, "xi": 2.2}),
    ],
)
def test_from_tail_to_tail_against_arb(model, parent, values):
    module = model(f"lambda-{parent}")
    times = from_tail_to_tail(module, values)
    found = {function: module.gradient(function, times, **values) for function in FUNCTIONS}
    for name in values:
        for row, t in enumerate(times.tolist()):
            for function, right in by_arb(parent, t, values, name).items():
                assert found[function][name][row] == pytest.approx(right, rel=1e-8, abs=0), (function, name, t)


@pytest.mark.parametrize("t", [1e-20, 0.3, 4.0, 30.0, 500.0])
def test_the_incomplete_gamma_function_in_its_order(model, t):
    def log_upper(shape):
        if t < shape:
            return mpmath.log1p(-mpmath.gammainc(shape, 0, t, regularized=True))
        return mpmath.log(mpmath.gammainc(shape, t, regularized=True))

    found = model("gamma").gradient("logsf", t, shape=4.5)["shape"]
    assert found == pytest.approx(by_mpmath(log_upper, {"shape": 4.5}, "shape"), rel=1e-8, abs=0)


@pytest.mark.parametrize("t", [0.01, 1.3, 4.0, 1e6])
def test_the_functions_that_are_not_logarithms(model, t):
    """At the last time, the hazard's derivative is 1e-15 of those of ln pdf and ln sf."""
    module, z, y = model("weibull"), t**2.5, np.log(t)
    hazard, sf = 2.5 * z / t, np.exp(-z)
    right = {"cumhazard": z * y, "sf": -sf * z * y, "cdf": sf * z * y, "hazard": hazard * (0.4 + y)}
    right["pdf"] = hazard * sf * (0.4 + y - z * y)
    found = {function: module.gradient(function, t, shape=2.5)["shape"] for function in right}
    assert found == pytest.approx(right, rel=1e-8, abs=0)


def test_the_hazard_of_a_discrete_law(model):
    step = (7 / 9) ** 2 - (6 / 9) ** 2
    found = model("discrete-weibull").gradient("hazard", [7, 7.5], shape=2, scale=9)["scale"]
    assert found == pytest.approx([-2 * step / 9 * np.exp(-step), 0], rel=1e-8)


def test_at_xi_zero_the_derivative_is_from_the_right(model):
    # To first order ln T is the parent's less xi, so a function of y = ln t changes by xi times its slope.
    t = np.array([0.01, 0.7, 3.0])
    module, z = model("lambda-weibull"), t**2.5
    assert module.gradient("logpdf", t, shape=2.5, xi=0)["xi"] == pytest.approx(2.5 * (1 - z), rel=1e-8)
    assert module.gradient("logsf", t, shape=2.5, xi=0)["xi"] == pytest.approx(-2.5 * z, rel=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("t", [0.4, 2.001, 3.5, 4.99])
def test_a_parent_whose_ends_move(model, t):
    def moved(shape, a, low, high, xi):
        def term(log_odds):
            cumhazard = a * mpmath.exp(shape * log_odds)
            life = low + (high - low) / (1 + mpmath.exp(-log_odds))
            return shape * cumhazard * mpmath.exp(-cumhazard) * (t / life) ** (1 / xi)

        start = mpmath.log((t - low) / (high - t)) if t > low else -120
        ends = [start + gap for gap in (0, 0.01, 0.1, 1)] + [end for end in (-30, -5, 0, 3) if end > start + 1]
        return mpmath.quad(term, [*ends, 9])

    values = {"shape": 0.7, "a": 1.3, "low": 2.0, "high": 5.0, "xi": 0.6}
    found = model("lambda-kies").gradient("logpdf", t, **values)
    for name in values:
        right = by_mpmath(lambda **exact: mpmath.log(moved(**exact) / exact["xi"]), values, name)
        assert found[name] == pytest.approx(right, rel=1e-8), name


@pytest.mark.slow
def test_a_law_with_no_formulas_in_logarithms_is_served_by_differences(model):
    def logpmf(c, shape):
        hazards = [c * mpmath.mpf(age) ** (shape - 1) for age in range(1, 13)]
        return mpmath.log(hazards[-1] * mpmath.fprod(1 - hazard for hazard in hazards[:-1]))

    values = {"c": 0.2, "shape": 0.6}
    found = model("discrete-weibull-2").gradient("logpmf", 12, **values)
    assert found == pytest.approx({name: by_mpmath(logpmf, values, name) for name in values}, rel=1e-8)


def test_differences_do_not_settle_over_a_kink():
    points = np.array([1.0, 3.0])

    def function(at):
        return np.abs(at - points) + np.exp(at)

    with np.errstate(all="ignore"):
        slopes = extrapolated_slope(function, 1.0, function(1.0), 1.0, (0, np.inf), is_density=True)
    assert np.isnan(slopes[0])
    assert slopes[1] == pytest.approx(np.e - 1, rel=1e-9)


def test_it_broadcasts_as_the_functions_do(model):
    module = model("lambda-weibull")
    t, shape = np.array([0.2, 0.7, np.nan]), np.array([[0.8], [3.0]])
    found = module.gradient("logsf", t, shape=shape, scale=[1, 2, 3], xi=0.6)
    assert list(found) == ["shape", "scale", "xi"]
    single = module.gradient("logsf", 0.7, shape=3, scale=2, xi=0.6)
    for name, partials in found.items():
        assert partials.shape == (2, 3)
        assert np.isnan(partials[:, 2]).all()
        assert isinstance(single[name], float)
        assert partials[1, 1] == pytest.approx(single[name], rel=1e-11)
    assert module.gradient("logpdf", [], **VALUES)["xi"].shape == (0,)


@pytest.mark.parametrize("function", ["logsf", "logcdf"])
def test_where_nothing_can_change_it_is_zero(model, function):
    found = model("lambda-weibull").gradient(function, [-1, 0, np.inf], **VALUES)
    assert np.array(list(found.values())).tolist() == [[0, 0, 0]] * 3


def test_faults_are_named(model):
    module = model("lambda-weibull")
    with pytest.raises(ValueError, match=r"one of 'pdf', 'logpdf', .* not 'mrl'"):
        module.gradient("mrl", 1, **VALUES)
    with pytest.raises(ValueError, match="xi must be"):
        module.gradient("logpdf", 1, **VALUES | {"xi": -1})
    with pytest.raises(ArithmeticError, match="cannot be had accurately"):
        module.gradient("logsf", 1e300, **VALUES)  # ln sf itself is beyond the floats


def test_it_leads_an_optimiser_to_scipys_fit(model):
    module, lives = model("gamma"), np.random.default_rng(1).gamma(3, 20, 200)

    def cost(logs):
        values = dict(zip(("shape", "scale"), np.exp(logs), strict=True))
        partials = module.gradient("logpdf", lives, **values)
        return -module.logpdf(lives, **values).sum(), [-partials[name].sum() * values[name] for name in values]

    found = optimize.minimize(cost, [0, 4], jac=True, options={"gtol": 1e-7})
    shape, _, scale = stats.gamma.fit(lives, floc=0)
    assert np.exp(found.x) == pytest.approx([shape, scale], rel=1e-6)


@pytest.mark.slow
def test_a_run_finds_a_wrong_derivative(monkeypatch):
    """The faulty formulas are dropped, and differences take their place."""
    from codegen import module as generator

    linked = generator.linked
    rule = "np.log: (lambda _, a: 1 / a,)"
    monkeypatch.setattr(generator, "linked", lambda own: linked(own).replace(rule, rule.replace("1 /", "1.000001 /")))
    found = derive.derive("exponential", by="none")
    assert "_smooth_law" not in found.source
    assert "_hazard_law" not in found.source
    assert found.module.gradient("logsf", 3.0, scale=2.0)["scale"] == pytest.approx(3 / 4, rel=1e-8)


@pytest.mark.slow
def test_a_factor_that_has_lost_its_digits_does_not_spoil_a_derivative():
    module = derive.derive(survival="(1 + k*t/scale)^(-1/k)", ranges={"k": "real"}, by="none").module
    for t, k in [(1e-8, -1e-7), (1e-4, 1e-5), (0.5, 1e-6)]:
        z = t / 2
        series = z**2 / 2 - z + k * (z**2 - 2 * z**3 / 3)  # of the derivative in k of -(1 + 1/k)·ln(1 + kz)
        assert module.gradient("logpdf", t, k=k, scale=2)["k"] == pytest.approx(series, abs=1e-8)
