"""Laws just outside the catalog: with no parameter, with narrow features, far from the origin, or on an odd support."""

import functools
import itertools
import math

import numpy as np
import pytest
from scipy import integrate, special, stats

import derive

slow = pytest.mark.slow
LINE = "-inf, inf"
BUMP = "c + a*exp(-((t - m)/w)^2)"


@functools.cache
def derived(by="none", **request):
    return derive.derive(by=by, **request)


def module(**request):
    found = derived(**request)
    assert found.report
    return found.module


def bump_sf(t, c, a, m, w):
    return np.exp(-c * t - a * w * math.sqrt(math.pi) / 2 * (special.erf((t - m) / w) + special.erf(m / w)))


@pytest.mark.parametrize(
    ("request_", "time", "cdf"),
    [
        ({"survival": "exp(-t)"}, 1, stats.expon.cdf(1)),
        pytest.param({"hazard": "1"}, 1, stats.expon.cdf(1), marks=slow),
        ({"pdf": "t*exp(-t)"}, 1, stats.gamma.cdf(1, 2)),
        ({"cdf": "2*t/(t + 1)", "support": "0, 1"}, 0.5, 2 / 3),
        pytest.param({"pdf": "1/((1 + t)*log(2))", "support": "0, 1"}, 0.5, math.log2(1.5), marks=slow),
        pytest.param(
            {"pdf": "(1 - cos(t))/(2*pi)", "support": "0, 2*pi"}, 1, stats.cosine.cdf(1 - math.pi), marks=slow
        ),
        pytest.param({"pdf": "exp(1/2 - t)*Phi(t - 1)", "support": LINE}, 1, stats.exponnorm.cdf(1, 1), marks=slow),
        pytest.param({"cdf": "1 - exp(-exp(t - 30000))", "support": LINE}, 30001, -math.expm1(-math.e), marks=slow),
        pytest.param({"survival": "1/(1 + log(1 + t))"}, 3, 1 - 1 / (1 + math.log(4)), marks=slow),
        pytest.param(
            {"hazard": "3^(1 - exp(-t))*exp(-t)*log(3)/(3 - 3^(1 - exp(-t)))"},
            1,
            (3 ** (1 - 1 / math.e) - 1) / 2,
            marks=slow,
        ),
        pytest.param(
            {"pdf": "exp(-t)/2 + exp(-2*(t - 200)^2)/sqrt(2*pi)"}, 200.5, (1 + stats.norm.cdf(1)) / 2, marks=slow
        ),
    ],
)
def test_a_law_with_no_parameter(request_, time, cdf):
    assert module(**request_).cdf(time) == pytest.approx(cdf, rel=1e-11)


def test_a_narrow_bump_with_no_parameter():
    law = module(hazard="1e-4 + exp(-(t - 8760)^2)")
    assert law.sf([8760.5, 10512]) == pytest.approx(bump_sf(np.array([8760.5, 10512]), 1e-4, 1, 8760, 1), rel=1e-11)


@slow
@pytest.mark.parametrize(
    ("time", "values"),
    [
        (150, {"c": 0.005, "a": 2, "m": 100, "w": 1}),
        (10512, {"c": 1e-4, "a": 1, "m": 8760, "w": 1}),
        (8760.5, {"c": 1e-4, "a": 1, "m": 8760, "w": 1}),
        (2e6, {"c": 1e-7, "a": 100, "m": 1e6, "w": 0.01}),
    ],
)
def test_a_narrow_bump_gives_one_value_however_it_is_asked(time, values):
    law, right = module(hazard=BUMP), bump_sf(time, **values)
    many = values | {"w": values["w"] * np.arange(1, 9)}
    assert law.sf(time, **values) == pytest.approx(right, rel=1e-10)
    assert law.sf(np.linspace(time, 3 * time, 5000), **values)[0] == pytest.approx(right, rel=1e-10)
    assert law.sf(time, **many) == pytest.approx(bump_sf(time, **many), rel=1e-10)


@slow
def test_a_descendant_sees_a_narrow_bump():
    values = {"c": 1e-4, "a": 1, "m": 8760, "w": 1}
    edges = np.log([1, 8750 / 5000, 8770 / 5000, 1e3]) / 0.5
    areas = (
        integrate.quad(lambda e: bump_sf(5000 * np.exp(e / 2), **values) * np.exp(-e), *panel, epsabs=1e-14)[0]
        for panel in itertools.pairwise(edges)
    )
    found = module(hazard=BUMP, by="power").sf(5000, xi=[0.5, 0.6, 0.7, 0.8, 0.9], **values)[0]
    assert found == pytest.approx(sum(areas), rel=1e-9)


@slow
def test_a_narrow_bump_with_no_closed_integral():
    law = module(hazard="c + t*exp(-((t - m)/w)^4)/(1 + t)")
    area = integrate.quad(lambda t: t * np.exp(-((t - 8760) ** 4)) / (1 + t), 8750, 8770, epsabs=1e-13)[0]
    assert law.sf(10512, c=1e-4, m=8760, w=[1, 2, 3, 4, 5])[0] == pytest.approx(np.exp(-1.0512 - area), rel=1e-10)


@slow
def test_a_wiggle_that_leaves_no_trace_in_the_cumulative_hazard():
    law = module(hazard="c*(1 + (t - m)/w*exp(-((t - m)/w)^2))")
    hazards = law.hazard(np.linspace(1, 20000, 20000), c=1e-4, m=8760, w=1)
    assert hazards[8758] == pytest.approx(1e-4 * (1 - 1 / math.e), rel=1e-10)
    mrl = integrate.quad(lambda s: np.exp(-s + 0.05 * np.expm1(-100 * s * s)), 0, 40, points=[0.1, 1], epsabs=1e-13)[0]
    assert law.mrl(100, c=1, m=100, w=0.1) == pytest.approx(mrl, rel=1e-10)


@slow
def test_two_peaks_far_from_the_origin():
    pdf, ranges = "phi(t - a)/2 + phi(t - b)/2", {"a": "real", "b": "real"}
    law = derive.derive(pdf=pdf, support=LINE, ranges=ranges, by="none").module
    assert law.cdf(1e9 + 1, a=1e9, b=1e9 + 10) == pytest.approx(stats.norm.cdf([1, -9]).mean(), rel=1e-11)


@slow
def test_a_narrow_dip_below_zero_is_no_distribution():
    law = derive.derive(hazard="1 - a*exp(-((t - m)/w)^2)", typical={"a": (0.1, 0.9)}, by="none").module
    assert law.sf(30, a=0.5, m=20, w=1e-4) == pytest.approx(bump_sf(30, 1, -0.5, 20, 1e-4), rel=1e-10)
    with pytest.raises(ValueError, match="negative"):
        law.sf(30, a=2, m=20, w=1e-4)


@slow
@pytest.mark.parametrize(("mu", "s"), [(5e-6, 1e-6), (30000, 1), (-(2.0**40), 2.0**-5), (0, 1e-200), (1e100, 1e99)])
def test_a_value_does_not_depend_on_the_unit_or_the_origin(mu, s):
    law = module(pdf=r"exp(-(t - mu)^2/(2*s^2))/(s*sqrt(2*pi)), -inf < t < inf, -inf < mu < inf")
    assert law.cdf([mu, mu + s], mu=mu, s=s) == pytest.approx(stats.norm.cdf([0, 1]), rel=1e-11)
    assert law.pdf([mu, mu + s], mu=mu, s=s) * s == pytest.approx(stats.norm.pdf([0, 1]), rel=1e-11)


@slow
def test_rice_far_from_the_origin():
    law = module(pdf="t/s^2*exp(-(t^2 + nu^2)/(2*s^2))*besseli(0, t*nu/s^2)")
    assert law.pdf(300, nu=300, s=1) == pytest.approx(300 * special.i0e(300**2), rel=1e-11)


@slow
def test_a_kink_whose_sides_have_special_functions_for_weights():
    law = module(pdf="p*exp(-abs(t)^p)/(2*gamma(1/p))", support=LINE)
    assert law.cdf(1, p=1.5) == pytest.approx(stats.gennorm.cdf(1, 1.5), rel=1e-11)


@slow
@pytest.mark.parametrize("n", [100, 200])
def test_a_binomial_whose_constants_leave_the_floats(n):
    pmf = f"binomial({n}, t)*p^t*(1 - p)^({n} - t)"
    law = derive.derive(pmf=pmf, support=f"0, {n}", ranges={"p": "(0, 1)"}, by="none").module
    assert law.cdf(n // 2, p=0.45) == pytest.approx(stats.binom.cdf(n // 2, n, 0.45), rel=1e-10)
