"""Generated modules beside Arb, at points and parameters other than those that a run checks."""

import subprocess
import sys
from importlib import resources

import numpy as np
import pytest
from flint import arb as number

import derive
from tests import arb

SHAPES = {
    "exponential": [{}],
    "weibull": [{"shape": 0.31}, {"shape": 2.0}, {"shape": 21.0}],
    "gamma": [{"shape": 0.27}, {"shape": 3.0}, {"shape": 44.0}],
    "lognormal": [{"sigma": 0.09}, {"sigma": 2.6}],
    "generalized-gamma": [{"shape": 0.5, "c": 8.0}, {"shape": 6.1, "c": 0.35}],
}


def worst(module, times, rights, values):
    """In a small array, and in one large enough to go through a table."""
    return max(
        (arb.error(name, found, right[name]), name, time, values)
        for name in rights[0]
        for array in (times, np.tile(times, 2000))
        for time, found, right in zip(times, getattr(module, name)(array, **values), rights, strict=False)
    )


@pytest.mark.parametrize("xi", [3e-7, 0.013, 0.25, 0.5 + 1e-10, 2.9, 27.0])
@pytest.mark.parametrize("parent", SHAPES)
def test_bakers_five_from_tail_to_tail(model, parent, xi):
    module = model(f"lambda-{parent}")
    for shapes in SHAPES[parent]:
        values = shapes | {"scale": 37.0, "xi": xi}
        at_zero = values | {"xi": 0}
        times = [*module.ppf([1e-60, 1e-9, 0.02, 0.5], **at_zero), *module.isf([0.1, 1e-12, 1e-250], **at_zero)]
        times.append(times[-1] * (5 ** (1 / shapes.get("shape", 1)) if parent != "gamma" else 100))
        rights = [arb.power_descendant(parent, time, **values) for time in times]
        found = worst(module, times, rights, values)
        assert found[0] < 1e-12, found


def test_a_narrow_lognormal_keeps_digits_to_spare_in_its_left_tail(model):
    values = {"sigma": 0.085, "scale": 9.15, "xi": 17.2}
    times = np.linspace(1.5, 4, 12)
    rights = [arb.power_descendant("lognormal", time, **values) for time in times]
    assert worst(model("lambda-lognormal"), times, rights, values)[0] < 3e-14


def test_moments_and_mean_residual_life_of_the_lambda_exponential(model):
    """At xi = 1 the survival function is E_2(t), whose integral is E_3(t)."""
    module = model("lambda-exponential")
    for time in (1e-9, 0.7, 40.0, 3e4):
        right = arb.sound(lambda x: {"mrl": number(x).expint(3) / number(x).expint(2)}, time)["mrl"]
        assert module.mrl(time, xi=1) == pytest.approx(right, rel=1e-12)
    assert module.moment([3, -0.5], xi=1) == pytest.approx([6 / 4, 2 * np.pi**0.5], rel=1e-14)
    assert module.var(xi=1, scale=6) == pytest.approx(36 * (2 / 3 - 1 / 4), rel=1e-14)
    assert module.moment(-0.6, xi=2) == np.inf


@pytest.mark.slow
def test_a_copied_module_needs_only_numpy_and_scipy(model, tmp_path):
    (tmp_path / "lw.py").write_text(derive.derive("weibull").source, encoding="utf-8")
    lines = resources.files("numeric.datasets").joinpath("electrical.csv").read_text().split()[1:]
    script = f"""
import sys
sys.modules.update(dict.fromkeys(["codegen", "derive", "numeric", "sympy", "mpmath", "scipy.stats"]))
import lw
print(lw.logpdf([t / 1000 for t in {list(map(float, lines))}], shape=2.48825, scale=5.83364, xi=1.37413).sum())
"""
    ran = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert float(ran.stdout) == pytest.approx(-105.19461, abs=1e-5)


def _kumaraswamy(t, a, b, c):
    z = t**c
    inner = -(-z).expm1()
    rest = -(a * (-(-z).exp()).log1p()).expm1() if z > 1 else 1 - inner**a
    pdf = a * b * c * z / t * (-z).exp() * inner ** (a - 1) * rest ** (b - 1)
    return pdf, 1 - rest**b, rest**b


def _lindley(t, c):
    sf = (1 + c + c * t) / (1 + c) * (-c * t).exp()
    return c**2 / (1 + c) * (1 + t) * (-c * t).exp(), 1 - sf, sf


def _by_cumhazard(cumhazard, hazard):
    return hazard * (-cumhazard).exp(), -(-cumhazard).expm1(), (-cumhazard).exp()


def _wald(t, m, k):
    def phi(w):
        return (-w / number(2).sqrt()).erfc() / 2

    root, second = (k / t).sqrt(), (2 * k / m).exp() * phi(-(k / t).sqrt() * (t / m + 1))
    pdf = (k / (2 * number.pi() * t**3)).sqrt() * (-k * (t - m) ** 2 / (2 * m * m * t)).exp()
    return pdf, phi(root * (t / m - 1)) + second, phi(-root * (t / m - 1)) - second


def _erlang_power(t, a):
    inner = t.gamma_lower(2)
    sf = -(a * (-(1 + t) * (-t).exp()).log1p()).expm1() if t > 1 else 1 - inner**a
    return a * inner ** (a - 1) * t * (-t).exp(), inner**a, sf


slow = pytest.mark.slow
TYPED = [
    pytest.param("cdf", "1-(1-(1-exp(-t^c))^a)^b", {"a": 0.7, "b": 2.2, "c": 1.9}, _kumaraswamy, marks=slow),
    ("pdf", "c^2/(1+c)*(1+t)*exp(-c*t)", {"c": 0.61}, _lindley),
    pytest.param("survival", "(1+c+c*t)/(1+c)*e^(-c*t)", {"c": 2.7}, _lindley, marks=slow),
    pytest.param(
        "hazard",
        "c + a*exp(t)",
        {"a": 0.4, "c": 1.3},
        lambda t, a, c: _by_cumhazard(c * t + a * t.expm1(), c + a * t.exp()),
        marks=slow,
    ),
    ("hazard", "a + 3*t^2", {"a": 0.4}, lambda t, a: _by_cumhazard(a * t + t**3, a + 3 * t**2)),
    pytest.param(
        "hazard",
        "sqrt(1 + t^2)",
        {},
        lambda t: _by_cumhazard((t * (1 + t * t).sqrt() + t.asinh()) / 2, (1 + t * t).sqrt()),
        marks=slow,
    ),
    pytest.param(
        "survival",
        "log(1 + t)/t",
        {},
        lambda t: ((t.log1p() / t - 1 / (1 + t)) / t, 1 - t.log1p() / t, t.log1p() / t),
        marks=slow,
    ),
    pytest.param(
        "survival",
        "t/(exp(t) - 1)",
        {},
        lambda t: ((t * t.exp() - t.expm1()) / t.expm1() ** 2, 1 - t / t.expm1(), t / t.expm1()),
        marks=slow,
    ),
    pytest.param(
        "cumhazard",
        "a*(t - log(1+t))",
        {"a": 1.7},
        lambda t, a: _by_cumhazard(a * (t - t.log1p()), a * t / (1 + t)),
        marks=slow,
    ),
    pytest.param(
        "cdf",
        "2/pi*atan(t)",
        {},
        lambda t: (2 / number.pi() / (1 + t * t), 2 / number.pi() * t.atan(), 2 / number.pi() * (1 / t).atan()),
        marks=slow,
    ),
    pytest.param("cdf", "(1-(1+t)*exp(-t))^a", {"a": 0.45}, _erlang_power, marks=slow),
    pytest.param(
        "cdf",
        "Phi(sqrt(k/t)*(t/m-1))+exp(2*k/m)*Phi(-sqrt(k/t)*(t/m+1))",
        {"m": 1.5, "k": 2.1},
        _wald,
        marks=slow,
    ),
]


@pytest.mark.slow
@pytest.mark.parametrize(("form", "formula", "values", "truth"), TYPED)
def test_a_parent_typed_naively_keeps_both_tails(form, formula, values, truth):
    module = derive.derive(name="typed", **{form: formula}).module
    at_zero = values | {"xi": 0.0}
    times = [*module.ppf([1e-50, 1e-8, 0.3], **at_zero), *module.isf([0.2, 1e-9, 1e-70], **at_zero)]

    def right(time):
        return arb.logs(*truth(number(time), **{name: number(value) for name, value in values.items()}))

    found = worst(module, times, [arb.sound(right, time) for time in times], at_zero)
    assert found[0] < 1e-11, found
