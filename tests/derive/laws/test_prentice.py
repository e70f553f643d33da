"""The catalog's `prentice`, against the laws that it holds, and against quadrature where Q is near 0."""

import numpy as np
import pytest
from mpmath import mp
from scipy import stats

from numeric.reference.functions import in_mpmath

SIGMA, SCALE = 0.7, 3.0
TIMES = np.array([1e-3, 0.4, 3.0, 7.0, 90.0])


def density(q, w):
    """Of w, from Prentice's formula."""
    if q == 0:
        return mp.npdf(w)
    order = 1 / mp.mpf(q) ** 2
    return abs(q) * mp.exp(order * (mp.log(order) + q * w - mp.exp(q * w)) - mp.loggamma(order))


@pytest.mark.parametrize(
    ("q", "law"),
    [
        (0.0, stats.lognorm(SIGMA, scale=SCALE)),
        (1.0, stats.weibull_min(1 / SIGMA, scale=SCALE)),
        (-1.0, stats.invweibull(1 / SIGMA, scale=SCALE)),
        (SIGMA, stats.gamma(SIGMA**-2, scale=SCALE * SIGMA**2)),
    ],
)
def test_it_holds_the_textbook_laws(model, q, law):
    module, values = model("prentice"), {"sigma": SIGMA, "Q": q, "scale": SCALE}
    assert module.logpdf(TIMES[1:], **values) == pytest.approx(law.logpdf(TIMES[1:]), rel=1e-12)
    assert module.sf(TIMES, **values) == pytest.approx(law.sf(TIMES), rel=1e-11, abs=0)
    assert module.mean(**values) == pytest.approx(law.mean(), rel=1e-10)


@pytest.mark.parametrize("q", [-0.21, -0.199, -1e-3, 1e-9, 0.05, 0.199])
@pytest.mark.parametrize("w", [0.0, 0.8, 9.0])
def test_the_tail_near_the_lognormal(model, q, w):
    with mp.workdps(40):
        right = float(mp.quad(lambda x: density(q, x) / density(q, w), [w, w + 1, w + 5, w + 40]) * density(q, w))
        assert float(in_mpmath("prentice_cdf")(mp.mpf(-q), mp.mpf(-w))) == pytest.approx(right, rel=1e-14, abs=0)
    module = model("prentice")
    assert module.sf(np.exp(w), sigma=1, Q=q) == pytest.approx(right, rel=1e-12, abs=0)
    assert module.cdf(np.exp(-w), sigma=1, Q=-q) == pytest.approx(right, rel=1e-12, abs=0)


def test_the_gradient_in_q_at_zero(model):
    """The log density is that of the normal law less Q w^3/6, to first order."""
    module, w = model("prentice"), np.log(TIMES)
    assert module.gradient("logpdf", TIMES, sigma=1, Q=0)["Q"] == pytest.approx(-(w**3) / 6, rel=1e-10)
    right = -(w**2 + 2) * stats.norm.pdf(w) / stats.norm.sf(w) / 6
    assert module.gradient("logsf", TIMES, sigma=1, Q=0)["Q"] == pytest.approx(right, rel=1e-9, abs=0)


def test_a_moment_is_infinite_where_the_tail_is_too_heavy(model):
    """For Q < 0 the survival function falls like t^(1/(sigma Q))."""
    assert model("prentice").mean(sigma=1.5, Q=-0.8) == np.inf
