"""Closed moments, their conditions and closed quantiles, beside SciPy's distributions."""

import pytest
import sympy as sp
from scipy import stats

import derive
from codegen.precise import Precise
from derive.laws.request import descendant_of
from derive.writeup.results import main_formulas


class Kumaraswamy(stats.rv_continuous):
    def _pdf(self, x):
        return 5.5 * 1.7 * x**4.5 * (1 - x**5.5) ** 0.7


LINE = {"support": "-inf, inf", "ranges": {"m": "real"}}
VALUES = {"a": 5.5, "b": 1.7, "s": 2.3, "m": -0.6}
LAWS = {
    "pareto": ({"survival": "(s/t)^a", "support": "s, inf"}, stats.pareto(5.5, scale=2.3)),
    "beta": ({"pdf": "t^(a - 1)*(1 - t)^(b - 1)/beta(a, b)", "support": "0, 1"}, stats.beta(5.5, 1.7)),
    "kumaraswamy": (
        {"cdf": "1 - (1 - (t/s)^a)^b", "support": "0, s"},
        Kumaraswamy(a=0, b=1)(scale=2.3),
    ),
    "dagum": ({"cdf": "(1 + (t/s)^-a)^-b"}, stats.burr(5.5, 1.7, scale=2.3)),
    "nakagami": ({"pdf": "2*b^b/(gamma(b)*s^b)*t^(2b - 1)*exp(-b*t^2/s)"}, stats.nakagami(1.7, scale=2.3**0.5)),
    "uniform": ({"pdf": "1/(a - b)", "support": "b, a"}, stats.uniform(1.7, 3.8)),
    "normal": ({"cdf": "Phi((t - m)/s)", **LINE}, stats.norm(-0.6, 2.3)),
    "logistic": ({"cdf": "1/(1 + exp(-(t - m)/s))", **LINE}, stats.logistic(-0.6, 2.3)),
    "logistic by its pdf": ({"pdf": "1/(4*s*cosh((t - m)/(2s))^2)", **LINE}, stats.logistic(-0.6, 2.3)),
    "gumbel": ({"cdf": "exp(-exp(-(t - m)/s))", **LINE}, stats.gumbel_r(-0.6, 2.3)),
    "laplace": ({"pdf": "exp(-abs(t - m)/s)/(2s)", **LINE}, stats.laplace(-0.6, 2.3)),
    "student": ({"pdf": "(1 + t^2/a)^(-(a + 1)/2)/(sqrt(a)*beta(1/2, a/2))", "support": "-inf, inf"}, stats.t(5.5)),
    "cut normal": (
        {"pdf": "exp(-t^2/2)/(sqrt(2*pi)*(Phi(b) - Phi(m)))", "support": "m, b", "ranges": {"m": "real"}},
        stats.truncnorm(-0.6, 1.7),
    ),
    "shifted weibull": ({"survival": "exp(-((t - b)/s)^a)", "support": "b, inf"}, stats.weibull_min(5.5, 1.7, 2.3)),
}


def value(e):
    return float(Precise(e, None, {symbol: VALUES[symbol.name] for symbol in e.free_symbols})())


@pytest.mark.parametrize("name", [pytest.param(one, marks=[pytest.mark.slow] * (one == "kumaraswamy")) for one in LAWS])
def test_a_textbook_family_has_closed_moments(name):
    request, peer = LAWS[name]
    d = descendant_of(**request, by="none")
    for order in (1, 2, 3, 4):
        moment = d.moment(sp.S(order))
        assert not moment.has(sp.Integral)
        assert value(moment) == pytest.approx(peer.moment(order), rel=1e-7, abs=1e-12)


@pytest.mark.parametrize("name", ["pareto", "dagum", "uniform", "normal", "logistic", "gumbel", "shifted weibull"])
def test_the_quantile_is_closed_where_the_cdf_inverts(name):
    request, peer = LAWS[name]
    quantile = descendant_of(**request, by="none").quantile(sp.Rational(3, 10))
    assert value(quantile) == pytest.approx(peer.ppf(0.3), rel=1e-12)


def test_a_square_of_either_sign_is_not_inverted():
    assert descendant_of(survival="(t - 1)^2", support="0, 1", by="none").quantile(sp.S.Half) is None


@pytest.mark.parametrize(
    "request_",
    [
        {"pdf": "sqrt(c/(2*pi))*exp(-c/(2t))/t^(3/2)"},
        {"pdf": "2/(pi*(1 + t^2))"},
        {"pdf": "1/(pi*(1 + t^2))", "support": "-inf, inf", "by": "none"},
        {"survival": "(1 + t)^-a", "ranges": {"a": "(0, 1]"}},
        {"survival": "1/(1 + t)", "by": "survival-power"},
    ],
)
def test_a_mean_that_does_not_exist_is_infinite(request_):
    d = descendant_of(**request_)
    assert (d.moment(sp.S.One), d.variance, d.mrl, main_formulas(d)["mean"]) == (sp.oo, sp.oo, sp.oo, "inf")


def test_a_logarithm_can_save_a_moment_at_its_bound():
    """The integral of this survival function is e."""
    d = descendant_of(survival="e/((e + t)*log(e + t)^2)", by="none")
    assert d.moment_condition(sp.S.One) is None
    assert (d.moment(sp.S.One).has(sp.Integral), d.moment(sp.S(2))) == (True, sp.oo)


def test_a_moment_that_may_not_exist_says_where():
    d = derive.derive(survival="(1 + t)^-a", by="none", name="lomax")
    a, t, n = d.symbols["a"], d.symbols["t"], sp.Symbol("n")
    assert [d.mean.subs(a, one) for one in (3, 1, sp.S.Half)] == [sp.S.Half, sp.oo, sp.oo]
    assert [d.variance.subs(a, one) for one in (3, 2, 1.5)] == [sp.Rational(3, 4), sp.oo, sp.oo]
    assert [d.moment(n).subs({a: 3, n: one}) for one in (2, 3.5, -1.5)] == [1, sp.oo, sp.oo]
    assert [d.mrl.subs({t: 1, a: one}) for one in (3, 0.5)] == [1, sp.oo]
    assert d.quantile(0.75).subs(a, 2) == 1
    assert d.formulas["mean"].endswith(" if a > 1 else inf")
    assert "exists only for $n < a$" in d.report


def test_a_heavy_left_tail_makes_the_mean_minus_infinity():
    d = derive.derive(cdf="(1 - t)^(-a)", support=("-inf", 0), by="none", name="reflected")
    heavy = {d.symbols["a"]: sp.Rational(1, 2)}
    assert (d.mean.subs(heavy), d.moment(2).subs(heavy)) == (-sp.oo, sp.oo)
    assert d.module.mean(a=0.5) == -float("inf")
    assert d.formulas["mean"].endswith("else -inf")
