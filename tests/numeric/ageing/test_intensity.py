import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import numeric
from numeric.errors import InputError, NoAnswerError

pytestmark = pytest.mark.filterwarnings("error")


def lognormal_peakedness(sigma):
    law = stats.lognorm(sigma)
    peak = optimize.minimize_scalar(lambda y: law.logsf(math.exp(y)) - law.logpdf(math.exp(y)), (-1, 0))
    return law.mean() * math.exp(-peak.fun)


@pytest.fixture(scope="module")
def lognormal_constant():
    norm = stats.norm
    return integrate.quad(lambda z: norm.pdf(z) ** 2 / (norm.sf(z) * -norm.logsf(z)), -12, 12, epsabs=1e-12)[0]


@pytest.mark.parametrize("shape", [0.1, 1, 40])
def test_a_weibulls_intensity_is_its_shape(model, shape):
    law = numeric.law(model("weibull"), shape=shape, scale=1e7)
    assert numeric.ageing_intensity(law, [1e-20, 1e7, 1e9]) == pytest.approx([shape] * 3, rel=1e-11)
    assert numeric.average_intensity(law) == pytest.approx(shape, rel=1e-9)
    assert math.isnan(numeric.peakedness(law))


@pytest.mark.parametrize("sigma", [0.2, 1, 3])
def test_the_lognormals_measures(model, lognormal_constant, sigma):
    law = numeric.law(model("lognormal"), sigma=sigma, scale=1e-6)
    assert lognormal_constant == pytest.approx(1.2434, abs=5e-5)
    assert numeric.average_intensity(law) == pytest.approx(lognormal_constant / sigma, rel=1e-9)
    assert numeric.peakedness(law) == pytest.approx(lognormal_peakedness(sigma), rel=1e-9)


def test_the_lognormals_critical_values(model, lognormal_constant):
    found = numeric.critical_values(numeric.law(model("lognormal"), sigma=0.522))
    assert (found.parameter, found.unit_intensity) == ("sigma", pytest.approx(lognormal_constant, rel=1e-8))
    assert found.flattest == pytest.approx(0.88946, abs=5e-6)
    assert found.least_peakedness == pytest.approx(1.3471, abs=5e-5)


@pytest.mark.parametrize(
    ("sigma", "verdict"),
    [(0.88, "quasi-increasing"), (0.9, "quasi-constant"), (1.24, "quasi-constant"), (1.25, "quasi-decreasing")],
)
def test_the_verdict_changes_at_the_critical_values(model, sigma, verdict):
    assert numeric.quasi_trend(numeric.law(model("lognormal"), sigma=sigma)).verdict == verdict


def test_the_average_over_a_bounded_support(model):
    # With H itself as the variable, z = theta·(1 - e^(-H/theta)) and t·h = shape·theta·(e^(H/theta) - 1).
    expected = integrate.quad(lambda h: 0.7 * 3 * math.expm1(h / 3) / h * math.exp(-h), 0, 200)[0]
    law = numeric.law(model("mudholkar-weibull"), shape=0.7, theta=3)
    assert numeric.average_intensity(law) == pytest.approx(expected, rel=1e-7)
    assert numeric.average_intensity(numeric.law(model("mudholkar-weibull"), shape=0.7, theta=0.9)) == math.inf


@pytest.mark.parametrize("scale", [10, 20_000])
def test_the_average_of_a_discrete_law(model, scale):
    k = np.arange(12.0 * scale)
    cumulative = (k / scale) ** 2
    expected = np.sum(-np.diff(np.exp(-cumulative)) * k[1:] * np.diff(cumulative) / cumulative[1:])
    law = numeric.law(model("discrete-weibull"), shape=2, scale=scale)
    assert numeric.average_intensity(law) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(("shape", "scale"), [(0.003, 1), (0.02, 1), (2, 9e299), (2, 1e308), (1e8, 1), (1e15, 1)])
def test_at_the_edge_of_the_floats_the_average_is_right_or_withheld(model, shape, scale):
    law = numeric.law(model("weibull"), shape=shape, scale=scale)
    if shape == 1e15 or scale == 1e308:
        with pytest.raises(NoAnswerError, match="floating-point"):
            numeric.average_intensity(law)
    else:
        expected = shape if shape in (0.02, 1e8) else math.nan
        assert numeric.average_intensity(law) == pytest.approx(expected, rel=1e-6, nan_ok=True)


def test_questions_with_no_answer(model):
    law = numeric.law(model("weibull"), shape=2)
    with pytest.raises(NoAnswerError, match="this one is increasing"):
        numeric.quasi_trend(law)
    with pytest.raises(InputError, match="Choose from: shape"):
        numeric.critical_values(law, "scale")
