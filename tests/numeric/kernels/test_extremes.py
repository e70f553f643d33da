"""Far from the typical ranges, at a pole, or where parameters make no law: the right value, or a clear error."""

import contextlib
import functools
import math

import numpy as np
import pytest
from scipy import special, stats

import derive

PARENTS = {
    "nakagami": {"pdf": "2*m^m/(gamma(m)*Omega^m)*t^(2m-1)*exp(-m*t^2/Omega)", "by": "power"},
    "fisher": {"pdf": "sqrt((d1*t)^d1*d2^d2/(d1*t+d2)^(d1+d2))/(t*beta(d1/2,d2/2))"},
    "alpha-power": {"cdf": "(alpha^(1-exp(-lambda*t^beta))-1)/(alpha-1)", "by": "power"},
    "transmuted": {"cdf": "(1-exp(-t/scale))*(1+p*exp(-t/scale))", "typical": {"p": "0.1,0.9"}},
    "poisson-maximum": {"cdf": "(exp(c*(1-exp(-t)))-1)/(exp(c)-1)"},
    "pareto": {"survival": "(1+c*t)^(-1/c)"},
    "kinked": {"cdf": "1/(1+exp(-(t+k*sqrt(t^2))))", "ranges": {"k": "(0,1)"}, "support": "-inf,inf"},
    "late-uniform": {"pdf": "10/9", "support": "0.1,1", "by": "power"},
    "cut-normal": {
        "pdf": "exp(-((t-mu)/s)^2/2)/(s*sqrt(2*pi)*(Phi((high-mu)/s)-Phi((low-mu)/s)))",
        "support": "low, high",
        "ranges": {"mu": "real"},
    },
    "cut-standard-normal": {"pdf": "exp(-t^2/2)/(sqrt(2*pi)*(Phi(high)-Phi(low)))", "support": "low, high"},
    "angle": {"cdf": "1/2 - b*cos(t)/(2*sqrt(1+(b^2-1)*cos(t)^2))", "support": "0,pi"},
    "generalized-pareto": {"survival": "(1+k*t/s)^(-1/k)", "ranges": {"k": "real"}},
    "from-below-zero": {"cdf": "exp(-(1+k*t)^(-1/k))", "support": "-1/k,inf"},
    "logarithmic": {"survival": "(1+log(1+t))^(-a)"},
    "gompertz-of-any-slope": {"hazard": "a*exp(b*t)", "ranges": {"b": "real"}, "typical": {"b": "0.1,2"}},
    "weibull-or-normal": {"cdf": "1/4 - exp(-t^3)/4 + (3*Phi((t - m)/s)/4 - 3*Phi(-m/s)/4)/(1 - Phi(-m/s))"},
    "barely-finite": {"survival": "1/((1+t)*log(e+t)^a)"},
    "transmuted-weibull": {"cdf": "(1+p)*(1-exp(-t^a))-p*(1-exp(-t^a))^2", "ranges": {"p": "[-1,1]"}},
    "normal": {"cdf": "Phi((t-mu)/s)", "support": "-inf,inf", "ranges": {"mu": "real"}},
    "poisson": {"pmf": "exp(-m)*m^t/factorial(t)", "support": "0,inf"},
    "tilted": {"cdf": "(exp(c*t)-1)/(exp(c)-1)", "support": "0,1", "ranges": {"c": "real"}},
    "extreme-value": {
        "cdf": "exp(-(1+k*(t-mu)/s)^(-1/k))",
        "support": "-inf,inf",
        "ranges": {"k": "real", "mu": "real"},
    },
}
EQUAL_PARTS = {"scale_1": 1, "scale_2": 2, "weight": 0.5}


@pytest.fixture(scope="module")
def law(model):
    @functools.cache
    def load(name):
        if name not in PARENTS:
            return model(name)
        return derive.derive(name="typed", **{"by": "none"} | PARENTS[name]).module

    return load


def slow(*row):
    return pytest.param(*row, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("name", "function", "arguments", "values", "right"),
    [
        slow("nakagami", "cdf", [1e-3], {"m": 50, "Omega": 1e-6, "xi": 0}, special.gammainc(50, 50)),
        slow("nakagami", "cdf", [1], {"m": 144, "Omega": 1, "xi": 0}, special.gammainc(144, 144)),
        slow("fisher", "sf", [1.1], {"d1": 200, "d2": 2000}, special.fdtrc(200, 2000, 1.1)),
        slow("fisher", "logpdf", [2], {"d1": 1e8, "d2": 5}, -1.66997118212),
        slow("lambda-exponentiated-weibull", "mean", [], {"shape": 2, "nu": 1e-4, "xi": 0}, 2.3147425392e-4),
        slow("alpha-power", "mean", [], {"alpha": 1, "beta": 2, "lambda_": 1, "xi": 0}, math.gamma(1.5)),
        ("lambda-gamma", "var", [], {"shape": 1e7, "xi": 0}, 1e7),
        ("lambda-weibull", "sf", [0.5], {"shape": 1e20, "xi": 1}, 0.5),
        ("lambda-gamma", "cdf", [99954000], {"shape": 1e8, "xi": 0}, 2.10564867124e-6),
        # The least and the greatest of very many exponential lives.
        slow("weibull-poisson", "sf", [2e-9], {"shape": 1, "c": 1e9}, math.exp(1e9 * math.expm1(-2e-9))),
        slow("poisson-maximum", "cdf", [20], {"c": 1e9}, math.exp(-1e9 * math.exp(-20))),
        ("pareto", "mean", [], {"c": 1e-6}, 1 / (1 - 1e-6)),
        slow("kinked", "cdf", [-2], {"k": 0.5}, special.expit(-1)),
        ("late-uniform", "sf", [0.5], {"xi": 0.5}, 5 / 18),
        slow("cut-normal", "mean", [], {"mu": 0, "s": 1, "low": 100, "high": 115}, 100.009998000999),
        slow("cut-standard-normal", "mean", [], {"low": 100, "high": 115}, 100.009998000999),
        slow("from-below-zero", "cdf", [-1], {"k": 0.5}, math.exp(-4)),
        slow("tilted", "cdf", [0.3], {"c": 0}, 0.3),
        slow("tilted", "var", [], {"c": 0}, 1 / 12),
        # Where H has left the floats, the hazard is that of the Weibull tail that lasts longest.
        slow("lambda-exponentiated-weibull", "hazard", [math.inf], {"shape": 1, "nu": 2, "xi": 0}, 1),
        slow("lambda-exponentiated-weibull", "hazard", [math.inf], {"shape": 0.2, "nu": 2, "xi": 1}, 0),
        slow("lambda-exponentiated-weibull", "mrl", [math.inf], {"shape": 0.5, "nu": 2, "xi": 1}, math.inf),
        slow("lambda-exponentiated-weibull", "hazard", [1e160], {"shape": 2, "nu": 2, "xi": 1}, 2e160),
        slow("weibull-poisson", "hazard", [math.inf], {"shape": 1, "c": 2}, 1),
        slow("weibull-mixture", "mrl", [math.inf], {"shape_1": 1, "shape_2": 1, **EQUAL_PARTS}, 2),
        slow("weibull-mixture", "hazard", [math.inf], {"shape_1": 0.5, "shape_2": 2, **EQUAL_PARTS}, 0),
        slow("weibull-mixture", "hazard", [1e160], {"shape_1": 2, "shape_2": 2, **EQUAL_PARTS}, 5e159),
        slow("weibull-or-normal", "hazard", [1e153], {"m": 1, "s": 1}, 1e153),  # the bound on its error overflows
        slow("weibull-or-normal", "hazard", [1e160], {"m": 1, "s": 1}, 1e160),
        ("weibull", "cdf", [1e-300], {"shape": 0.05, "scale": 1e23}, 10 ** (-323 * 0.05)),
        ("weibull", "cdf", [1e-300], {"shape": [0.05] * 4, "scale": 1e23}, 10 ** (-323 * 0.05)),
        ("lambda-lognormal", "var", [], {"sigma": 20, "scale": 1e-100, "xi": 0}, math.exp(800 - 200 * math.log(10))),
        slow("logarithmic", "moment", [0.001], {"a": 37}, math.inf),
        slow("logarithmic", "moment", [0.01], {"a": [30, 31, 32, 33]}, math.inf),
        slow("angle", "cdf", [1], {"b": 1}, (1 - math.cos(1)) / 2),
    ],
)
def test_a_value_far_from_the_typical_ranges(law, name, function, arguments, values, right):
    assert getattr(law(name), function)(*arguments, **values) == pytest.approx(right, rel=1e-9, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize("offset", [0, 2e-16, -1e-13, 1e-10, -1e-7, 1e-4])
def test_a_removable_pole_takes_its_limit_and_is_accurate_near_it(law, offset):
    alpha, times = 1 + offset, np.array([1e-20, 0.3, 1, 5])
    rate, inner = math.log(alpha), -np.expm1(-(times**2))
    right = inner * special.exprel(rate * inner) / special.exprel(rate)
    found = law("alpha-power").cdf(times, alpha=alpha, beta=2, lambda_=1, xi=0)
    np.testing.assert_allclose(found, right, rtol=1e-9)


@pytest.mark.slow
def test_a_law_whose_mass_lies_far_beyond_the_floats(model):
    """Before all of the parent's mass, the pdf is k t^(k - 1) E(X^-k), where k = 1/xi."""
    shape, c, k = 3e-4, 9e5, 0.4
    right = math.log(k) + (k - 1) * math.log(1e200) + special.gammaln(c - k / shape) - special.gammaln(c)
    found = model("lambda-generalized-gamma").logpdf(1e200, shape=shape, c=c, xi=1 / k)
    assert found == pytest.approx(right, rel=1e-9)


@pytest.mark.parametrize("count", [1, 20_000])
def test_a_narrow_part_of_a_mixture_is_seen_in_an_array_of_any_size(model, count):
    values = {"shape_1": 0.2, "scale_1": 5.3, "shape_2": 6318, "scale_2": 6.775, "weight": 0.1}
    times = np.linspace(6.77, 7, count)
    with np.errstate(over="ignore", invalid="ignore"):
        narrow = np.nan_to_num(stats.weibull_min.pdf(times, 6318, scale=6.775))
    right = 0.1 * stats.weibull_min.pdf(times, 0.2, scale=5.3) + 0.9 * narrow
    np.testing.assert_allclose(model("weibull-mixture").pdf(times, **values), right, rtol=1e-9)


@pytest.mark.parametrize("p", [2, 1.001, [0.5, 2], np.linspace(0.5, 2, 300)])
@pytest.mark.parametrize("function", ["sf", "logpdf", "ppf", "moment"])
def test_parameters_that_make_no_distribution_are_named(law, function, p):
    with pytest.raises(ValueError, match=r"no distribution at p=[12]\.\d+: its .* is negative"):
        getattr(law("transmuted"), function)(0.5, p=p)


def test_the_last_parameter_that_makes_a_distribution_is_served(law):
    assert law("transmuted").sf(30, p=1) == pytest.approx(math.exp(-60), rel=1e-9, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize("k", [1e-7, 1.6e-6, -1e-6, 1e-5, 1e-12])
def test_a_narrow_body_is_audited_beside_a_long_tail(law, k):
    """Its end is 1/k away, so time has few digits left when it is measured from there."""
    z = np.array([-2.44, -0.3, 0.7, 3.0])
    module = law("extreme-value")
    assert module.cdf(1, k=k, mu=0, s=1) == pytest.approx(math.exp(-math.exp(-math.log1p(k) / k)), rel=2e-10)
    assert module.logcdf(1000 * z, k=k, mu=0, s=1000) == pytest.approx(-np.exp(-np.log1p(k * z) / k), rel=2e-10)
    mean = np.euler_gamma + k * (np.euler_gamma**2 / 2 + np.pi**2 / 12)
    assert module.mean(k=k, mu=0, s=1) == pytest.approx(mean, rel=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("order", [1, 2, 3, 4, 5, 8])
def test_the_first_moment_that_does_not_exist_is_inf(law, order):
    assert law("generalized-pareto").moment(order, k=1 / order, s=1) == math.inf


@pytest.mark.slow
def test_an_integral_that_converges_slowly_is_not_called_infinite(law):
    """In y = ln t, the mean is about the integral of y^-a. The second is a law at every shape."""
    assert law("barely-finite").mean(a=1) == math.inf
    with pytest.raises(ArithmeticError, match="slowly"):
        law("barely-finite").mean(a=2)
    failed = -math.expm1(-1)
    assert law("transmuted-weibull").cdf(1, a=1e-5, p=0.5) == pytest.approx(1.5 * failed - 0.5 * failed**2, rel=1e-11)


@pytest.mark.slow
@pytest.mark.parametrize("s", [1e-12, 1e-18, 1e-100])
def test_a_spread_near_zero_is_no_removable_pole(law, s):
    with contextlib.suppress(ArithmeticError):
        assert law("normal").cdf(-3 * s, mu=0, s=s) == pytest.approx(special.ndtr(-3), rel=1e-9)


@pytest.mark.slow
def test_rounding_in_a_pmf_is_not_blamed_on_the_parameters(law):
    with contextlib.suppress(ArithmeticError):
        assert law("poisson").mean(m=1e9) == pytest.approx(1e9, rel=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("count", [1, 8])
def test_a_survival_function_that_stops_just_short_of_zero_is_no_distribution(law, count):
    with pytest.raises(ValueError, match="no distribution"):
        law("gompertz-of-any-slope").mean(a=np.arange(1, count + 1), b=-0.01)


def test_what_is_not_known_is_not_given_a_value(model):
    module = model("lambda-weibull")
    assert np.isnan(module.moment(math.nan, shape=2, xi=1))
    with pytest.raises(ArithmeticError):  # half of these lives are under exp(-7e11)
        module.mrl(0, shape=2, xi=1e12)
