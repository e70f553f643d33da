"""Discrete laws beside sums written out from the definition."""

import math

import numpy as np
import pytest
from mpmath import mp

pytestmark = pytest.mark.filterwarnings("error")


def by_sums(survival, xi, last):
    """q(i) = (u(i) - u(i - 1)) times the sum of p(j)/u(j) from i on, for i = 1 to last."""
    j = np.arange(1.0, last + 1)
    p = survival(j - 1) - survival(j)
    return (j ** (1 / xi) - (j - 1) ** (1 / xi)) * np.cumsum((p / j ** (1 / xi))[::-1])[::-1]


@pytest.mark.parametrize("xi", [0.3, 1.0, 4.0])
def test_summation_by_parts(model, xi):
    module, values = model("lambda-discrete-weibull"), {"shape": 1.7, "scale": 9.0, "xi": xi}
    q, steps = by_sums(lambda j: np.exp(-((j / 9) ** 1.7)), xi, 300), np.arange(1, 301)
    at_least = np.cumsum(q[::-1])[::-1]
    np.testing.assert_allclose(module.pmf(steps[:80], **values), q[:80], rtol=1e-11)
    np.testing.assert_allclose(module.hazard(steps[:80], **values), (q / at_least)[:80], rtol=1e-11)
    other = np.log(at_least[:80] / at_least[1:81])
    np.testing.assert_allclose(module.alternative_hazard(steps[:80], **values), other, rtol=1e-11)
    assert module.mean(**values) == pytest.approx(q @ steps, rel=1e-11)
    assert module.var(**values) == pytest.approx(q @ steps**2 - (q @ steps) ** 2, rel=1e-11)
    assert module.mrl(5, **values) == pytest.approx(q[5:] @ (steps[5:] - 5) / at_least[5], rel=1e-11)


def test_between_and_beyond_the_whole_numbers(model):
    module, values = model("lambda-discrete-weibull"), {"shape": 1, "scale": 1 / math.log(2), "xi": 0}
    assert module.pmf([-1, 0, 1, 1.5, 3, np.inf], **values) == pytest.approx([0, 0, 0.5, 0, 0.125, 0])
    assert module.cdf([0.9, 1, 2.5, np.inf], **values) == pytest.approx([0, 0.5, 0.75, 1])
    assert module.ppf([0.1, 0.5, 0.51, 0.75, 1], **values).tolist() == [1, 1, 2, 2, np.inf]


def test_a_million_cycles(model):
    """For the geometric law at xi = 1, the sum of p(j)/j is a Lerch function: an integral with no long sum."""
    module, scale = model("lambda-discrete-weibull"), 1e6
    for i in (1, 37, 900_000, 20_000_000):
        with mp.workdps(30):
            a = 1 / mp.mpf(scale)
            cuts = [0, *(mp.mpf(10) ** k for k in range(-9, 3)), mp.inf]
            right = mp.expm1(a) * mp.exp(-i * a) * mp.quad(lambda s: mp.exp(-i * s) / -mp.expm1(-a - s), cuts)  # noqa: B023
        assert module.pmf(i, shape=1, scale=scale, xi=1) == pytest.approx(float(right), rel=1e-10, abs=0)


@pytest.mark.slow
def test_a_heavy_tail(model):
    module, values = model("lambda-discrete-inverse-weibull"), {"shape": 1.5, "scale": 3.0, "xi": 2.0}
    with mp.workdps(30):

        def sf(j):
            return -mp.expm1(-((j / 3) ** mp.mpf(-1.5)))

        def tail(term, start):
            return mp.fsum(term(mp.mpf(j)) for j in range(start, 200)) + mp.sumem(term, [200, mp.inf])

        pmf = (mp.sqrt(7) - mp.sqrt(6)) * tail(lambda j: (sf(j - 1) - sf(j)) / mp.sqrt(j), 7)
        mean = 1 + tail(sf, 1)
    assert module.pmf(7, **values) == pytest.approx(float(pmf), rel=1e-10)
    assert module.mean(**values | {"xi": 0}) == pytest.approx(float(mean), rel=1e-10)
    assert module.var(**values) == np.inf
    # Rounding up adds less than 1 to the mean of U^xi X, even where its sum runs to the end of the floats.
    barely = {"shape": 1.07, "scale": 4700.0, "xi": 1.76}
    assert 0 < module.mean(**barely) - 4700 * math.gamma(1 - 1 / 1.07) / 2.76 < 1


def test_scipy_takes_it_to_be_discrete(model):
    module, values = model("lambda-discrete-weibull"), {"shape": 1.7, "scale": 9.0, "xi": 0.3}
    law, q = module.as_scipy()(**values), by_sums(lambda j: np.exp(-((j / 9) ** 1.7)), 0.3, 300)
    assert law.pmf(np.array([0, 3, 3.5])) == pytest.approx([0, q[2], 0])
    assert law.cdf(3) == pytest.approx(q[:3].sum())
    assert law.mean() == pytest.approx(q @ np.arange(1, 301))
    assert (law.sample(20, rng=1) % 1 == 0).all()
