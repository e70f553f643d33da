"""Below zero t has no sign, and the root of its square has a kink."""

import math

import pytest
import sympy as sp
from scipy import stats

import derive
import numeric
from codegen.precise import Precise
from derive.laws.request import descendant_of
from derive.notation.formula import t

LINE = {"support": "-inf, inf", "by": "none"}
GAPPED = r"\frac12 \begin{cases} 1 & 0 < x < 1 \\ e^{2-x} & x > 2 \\ 0 & \text{otherwise} \end{cases}"
WINDOW = r"h(t) = c + \begin{cases} a & %s \\ 0 & \text{otherwise} \end{cases}"
STEPPED = r"h(t) = \begin{cases} a, & 0 \le t < c \\ b, & t \ge c \end{cases}"


def test_the_root_of_a_square_below_zero():
    d = derive.derive(cdf="1/(1 + exp(-2*t - sqrt(t^2)))", **LINE)
    assert d.module.cdf([-2, 2]) == pytest.approx([1 / (1 + math.exp(2)), 1 / (1 + math.exp(-6))], rel=1e-12)
    assert float(d.cdf.subs(d.symbols["t"], -2)) == pytest.approx(1 / (1 + math.exp(2)))


@pytest.mark.parametrize(
    ("request_", "times", "cdf"),
    [
        ({"pdf": "exp(-abs(t - 1))/2", **LINE}, (-2, 0.5, 3), stats.laplace(1).cdf),
        ({"pdf": "3*exp(-(t^2)^(3/2))/(2*gamma(1/3))", **LINE}, (-1, 0.5), stats.gennorm(3).cdf),
        ({"pdf": "1/(pi*(1 + t^2))", **LINE}, (-2, 3), stats.cauchy.cdf),
        ({"pdf": "1 - abs(t - 1)", "support": "0, 2", "by": "none"}, (0.5, 1.5), stats.triang(0.5, scale=2).cdf),
        ({"hazard": "abs(t - 1) + abs(t - 2)", "by": "none"}, (1.5, 3), lambda t: 1 - math.exp(-2.5 if t < 2 else -5)),
        ({"pdf": GAPPED, "by": "none"}, (0.5, 1.5, 3), lambda time: min(time, 1) / 2 + stats.expon(2).cdf(time) / 2),
        ({"pdf": "exp(-3*abs(log(t) - 1))*3/(2*t)", "by": "none"}, (1, 5), stats.loglaplace(3, scale=math.e).cdf),
        ({"cdf": "1/abs(log(t) - 1)", "support": "0, 1", "by": "none"}, (0.5,), lambda time: 1 / (1 - math.log(time))),
        ({"hazard": "abs(t - 1)", "by": "none"}, (3,), lambda time: 1 - math.exp(-2.5)),
    ],
)
def test_each_side_has_its_own_formula(request_, times, cdf):
    formula = descendant_of(**request_).cdf
    assert not formula.has(sp.Integral)
    assert [float(Precise(formula, t, {})(time)) for time in times] == pytest.approx([cdf(time) for time in times])


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        ({"pdf": "exp(-abs(t^2 - 3*t + 1))"}, "only rises or only falls"),
        ({"hazard": "abs(t - a) + abs(t - b)"}, "order of the kinks"),
        ({"hazard": "a + c*abs(t - m)", "ranges": {"m": "real"}}, r"at m, which may lie outside.*m=\(0, inf\)"),
        ({"hazard": STEPPED.replace(r"0 \le ", "") + r", t > 0, c \in \mathbb{R}"}, "order of 0 and c"),
        ({"hazard": STEPPED.replace(r"0 \le ", "") + r", c \in \mathbb{R}"}, "at c, which may lie outside"),
        ({"hazard": WINDOW % "|t - m| < w" + ", t > 0"}, "at m - w, which may lie outside"),
        ({"hazard": WINDOW % "|t - m| < w"}, "at m - w, which may lie outside"),
        ({"hazard": WINDOW % "m - w < t < m + w"}, "at m - w, which may lie outside"),
        ({"hazard": "abs(t - m)/(1 - t)", "support": "0, 1"}, "stays below 1"),
        ({"parent": "exponential", "u": "2t + abs(t - 1) - 1"}, "must be smooth"),
    ],
)
def test_other_kinks_are_refused(request_, words):
    with pytest.raises(derive.InputError, match=words):
        descendant_of(**request_)


@pytest.mark.slow
def test_a_hazard_that_jumps():
    module = derive.derive(hazard=STEPPED, by="none").module
    assert module.logsf([500, 2000], a=2, b=1, c=1000) == pytest.approx([-1000, -3000], rel=1e-12)

    lives = module.rvs(size=200, rng=1, a=2e-4, b=2e-5, c=5000)
    fit = numeric.fit(module, lives)
    join = fit.estimates["c"]
    assert fit.status == "interior"
    assert join == pytest.approx(5000, rel=0.1)
    assert fit.estimates["b"] == pytest.approx((lives > join).sum() / (lives - join).clip(0).sum(), rel=1e-3)


@pytest.mark.slow
def test_a_narrow_window_far_out():
    module = derive.derive(hazard=WINDOW % "m < t < m + w", by="none").module
    assert module.logsf(2e8, a=0.013, c=1e-9, w=77.7, m=1e8) == pytest.approx(-0.2 - 0.013 * 77.7, rel=1e-12)
    with pytest.raises(ArithmeticError, match="narrower than floats"):
        module.sf(2e8, a=1e7, c=1e-9, w=1e-7, m=1e8)


@pytest.mark.slow
def test_a_cut_normal_whose_rewrites_hold_an_absolute_value():
    d = derive.derive(pdf="exp(-t^2/2)/sqrt(2*pi)/(Phi(high) - Phi(low))", support="low, high", by="none")
    assert d.module.cdf(1, low=0.5, high=2) == pytest.approx(stats.truncnorm(0.5, 2).cdf(1), rel=1e-11)
