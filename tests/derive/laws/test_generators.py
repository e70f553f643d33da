"""Generators on any baseline, descendants as parts, and mixtures with a negative weight, beside SciPy's own laws."""

import numpy as np
import pytest
from scipy import integrate, special, stats

import derive
from derive.laws import names
from derive.laws.request import descendant_of

TIMES = np.array([0.05, 0.7, 2.0, 6.0])
WEIBULL = stats.weibull_min(1.7, scale=2).cdf(TIMES)
GENERATORS = {
    "exponentiated": ({"a": 2.5}, lambda G, a: G**a),
    "kumaraswamy": ({"a": 0.6, "b": 2.2}, lambda G, a, b: 1 - (1 - G**a) ** b),
    "beta": ({"a": 0.6, "b": 2.2}, lambda G, a, b: stats.beta.cdf(G, a, b)),
    "marshall-olkin": ({"alpha": 3.0}, lambda G, alpha: 1 - alpha * (1 - G) / (1 - (1 - alpha) * (1 - G))),
    "transmuted": ({"p": -0.4}, lambda G, p: (1 + p) * G - p * G**2),
    "odd-log-logistic": ({"a": 1.8}, lambda G, a: special.expit(a * special.logit(G))),
    "alpha-power": ({"alpha": 4.0}, lambda G, alpha: (alpha**G - 1) / (alpha - 1)),
}
slow = pytest.mark.slow


@slow
@pytest.mark.parametrize("name", names.generators())
def test_a_generator_adds_its_parameters_to_the_baselines(name):
    own, cdf = GENERATORS[name]
    module = derive.derive(f"{name}(weibull)", name="mine").module
    assert set(module.MODEL["parameters"]) == {"shape", "scale", "xi", *own}
    np.testing.assert_allclose(module.cdf(TIMES, shape=1.7, scale=2, xi=0, **own), cdf(WEIBULL, **own), rtol=1e-10)


@slow
def test_a_users_generator_in_a_file(tmp_path):
    file = tmp_path / "mine.toml"
    file.write_text('[topp-leone]\ngenerator = "(G*(2 - G))^b"\n[tlg]\ncombination = "topp-leone(gamma)"\n')
    module = derive.derive(file, by="none").module
    G = stats.gamma.cdf(TIMES, 2.5)
    np.testing.assert_allclose(module.cdf(TIMES, shape=2.5, b=0.7), (G * (2 - G)) ** 0.7, rtol=1e-11)


@pytest.mark.parametrize("power", [r"G^\alpha(x)", r"{G}^{\frac{2\alpha}{2}}\left(x;\xi\right)", r"{G}(x)^\alpha"])
def test_a_power_of_the_baseline_may_come_before_its_argument(power):
    parent = descendant_of("exponential", generator=rf"1-\left[1-{power}\right]^b", by="none", name="mine").parent
    values = {"t": 0.7, "scale": 2, "α": 0.6, "b": 2.2}
    cdf = parent.cdf.subs({symbol: values[symbol.name] for symbol in parent.cdf.free_symbols})
    assert float(cdf) == pytest.approx(1 - (1 - stats.expon.cdf(0.7, scale=2) ** 0.6) ** 2.2, rel=1e-12)


@slow
def test_a_generator_in_latex_on_a_typed_baseline_over_the_whole_line():
    request = {"cdf": "Phi(t)", "support": "-inf, inf", "by": "none", "name": "mine"}
    module = derive.derive(generator=r"\left[G(x)\right]^\theta", **request).module
    np.testing.assert_allclose(module.cdf(-TIMES, θ=2.5), stats.norm.cdf(-TIMES) ** 2.5, rtol=1e-11)


def test_a_name_that_the_baseline_has_stays_the_baselines():
    parent = descendant_of("exponentiated(gompertz)", by="none").parent
    assert len({one.name for one in parent.parameters}) == 3
    assert {"a", "scale"} < {one.name for one in parent.parameters}


def test_a_parameter_called_g_is_still_a_parameter():
    assert [one.name for one in descendant_of(survival="exp(-G*t)", by="none").parameters] == ["G"]


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        ({"parent": "weibull", "generator": "G*t"}, "not in t"),
        ({"parent": "weibull", "generator": "G/2"}, "not a distribution"),
        ({"parent": "weibull", "generator": "1 - G"}, "not a distribution"),
        ({"parent": "kumaraswamy(weibull, gamma)"}, "takes one parent"),
        ({"parent": "kumaraswami(weibull)"}, "kumaraswamy"),
    ],
)
def test_a_bad_generator_names_its_cause(request_, words):
    with pytest.raises(derive.InputError, match=words):
        derive.derive(**request_)


def _flawed_sf(sf, time, xi):
    """P(U^xi X > t), from the definition."""
    return integrate.quad(lambda u: sf(time / u**xi), 0, 1, epsabs=0, epsrel=1e-12)[0]


@slow
def test_a_descendant_as_a_part():
    module = derive.derive("mixture(lambda-weibull, weibull)", by="none", name="two").module
    (xi,) = (name for name in module.MODEL["parameters"] if name.startswith("xi"))
    found = module.sf(TIMES, shape_1=1.7, scale_1=2, shape_2=0.8, scale_2=5, weight=0.3, **{xi: 0.9})
    flawed = np.array([_flawed_sf(stats.weibull_min(1.7, scale=2).sf, time, 0.9) for time in TIMES])
    np.testing.assert_allclose(found, 0.3 * flawed + 0.7 * stats.weibull_min.sf(TIMES, 0.8, scale=5), rtol=1e-9)


@slow
def test_a_descendant_as_a_parent():
    """Adding a second life to U^xi X, with xi = 1, whose survival function is E_2."""
    module = derive.derive("lambda-exponential", by="survival-power", name="twice").module
    (xi,) = (name for name in module.MODEL["parameters"] if name.startswith("xi"))
    sf = special.expn(2, TIMES)
    np.testing.assert_allclose(module.sf(TIMES, lam=3, **{xi: 1}), (3 * sf - sf**3) / 2, rtol=1e-10)


def test_a_negative_weight_where_it_makes_a_distribution():
    """The sum of exponential lives with means 2 and 1 has the weights 2 and -1."""
    request = {"ranges": {"weight": "real"}, "by": "none", "name": "signed"}
    module = derive.derive("mixture(exponential, exponential)", **request).module
    values = {"scale_1": 2, "scale_2": 1}
    np.testing.assert_allclose(module.cdf(TIMES, weight=2, **values), np.expm1(-TIMES / 2) ** 2, rtol=1e-10)
    assert module.mean(weight=2, **values) == pytest.approx(3, rel=1e-10)
    for weight in (2.01, -0.01):
        with pytest.raises(ValueError, match=r"no distribution at .*weight"):
            module.sf(1, weight=weight, **values)
