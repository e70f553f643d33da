"""Below zero t has no sign, and the root of its square has a kink."""

import math

import pytest
import sympy as sp
from scipy import stats

import derive
from codegen.precise import Precise
from derive.laws.request import descendant_of
from derive.notation.formula import t

LINE = {"support": "-inf, inf", "by": "none"}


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
        ({"pdf": "exp(-abs(t^2 - 1))"}, "a line in t"),
        ({"hazard": "abs(t - 1) + abs(t - 2)"}, "more than one kink"),
        ({"parent": "exponential", "u": "2t + abs(t - 1) - 1"}, "must be smooth"),
    ],
)
def test_other_kinks_are_refused(request_, words):
    with pytest.raises(derive.InputError, match=words):
        descendant_of(**request_)


@pytest.mark.slow
def test_a_cut_normal_whose_rewrites_hold_an_absolute_value():
    d = derive.derive(pdf="exp(-t^2/2)/sqrt(2*pi)/(Phi(high) - Phi(low))", support="low, high", by="none")
    assert d.module.cdf(1, low=0.5, high=2) == pytest.approx(stats.truncnorm(0.5, 2).cdf(1), rel=1e-11)
