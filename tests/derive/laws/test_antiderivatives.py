"""A pdf or a hazard that is the derivative of something elementary gets its closed survival function."""

import math

import pytest
import sympy as sp
from scipy import integrate, special

from codegen.precise import Precise
from derive.laws.request import descendant_of
from derive.notation.formula import t

VALUES = {"a": 1.7, "b": 2.3, "c": 0.6, "k": 1.4, "s": 0.8}
WEIBULL, WEIBULL_PDF = "(1 - exp(-(t/s)^k))", "k/s*(t/s)^(k - 1)*exp(-(t/s)^k)"
LINDLEY, LINDLEY_PDF = "(1 - (1 + c + c*t)/(1 + c)*exp(-c*t))", "c^2/(1 + c)*(1 + t)*exp(-c*t)"
PDFS = {
    "modified Weibull": "(c + s*k*t^(k - 1))*exp(-c*t - s*t^k)",
    "Kumaraswamy-Weibull": f"a*b*{WEIBULL_PDF}*{WEIBULL}^(a - 1)*(1 - {WEIBULL}^a)^(b - 1)",
    "beta-Weibull": f"{WEIBULL_PDF}*{WEIBULL}^(a - 1)*exp(-(b - 1)*(t/s)^k)/beta(a, b)",
    "Marshall-Olkin Weibull": f"a*{WEIBULL_PDF}/(1 - (1 - a)*exp(-(t/s)^k))^2",
    "odd log-logistic": f"a*{WEIBULL_PDF}*{WEIBULL}^(a-1)*(1 - {WEIBULL})^(a-1)/({WEIBULL}^a + (1 - {WEIBULL})^a)^2",
    "alpha-power exponential": "log(a)/(a - 1)*c*exp(-c*t)*a^(1 - exp(-c*t))",
    "exponentiated Lindley": f"a*{LINDLEY_PDF}*{LINDLEY}^(a - 1)",
    "beta-Lindley": f"{LINDLEY_PDF}*{LINDLEY}^(a - 1)*(1 - {LINDLEY})^(b - 1)/beta(a, b)",
    "flexible Weibull": "(a + b/t^2)*exp(a*t - b/t)*exp(-exp(a*t - b/t))",
    "tangent-Weibull": f"pi/4*{WEIBULL_PDF}/cos(pi/4*{WEIBULL})^2",
    "gamma-Burr": "(c*log(1 + t^k))^(a - 1)*c*k*t^(k - 1)*(1 + t^k)^(-c - 1)/gamma(a)",
    "Birnbaum-Saunders": "(sqrt(t/b) + sqrt(b/t))/(2*a*t*sqrt(2*pi))*exp(-(t/b + b/t - 2)/(2*a^2))",
    "the later of two lives": "exp(-t)*t^2/(1 + t^2) + (1 - exp(-t))*2*t/(1 + t^2)^2",
    "a primitive that cancels far out": "-log(1 - exp(-t*exp(b*t)))*(1 + b*t)*exp(b*t)*exp(-t*exp(b*t))",
}


def beside_quadrature(closed, formula):
    values = {symbol: VALUES[symbol.name] for symbol in formula.free_symbols - {t}}
    rate = sp.lambdify(t, formula.xreplace(values), [{"gamma": special.gamma}, "math"])
    assert not closed.has(sp.Integral)
    assert float(Precise(closed, t, values)(1.3)) == pytest.approx(integrate.quad(rate, 0, 1.3)[0], rel=1e-8)


@pytest.mark.parametrize("name", PDFS)
def test_a_published_pdf(name):
    parent = descendant_of(pdf=PDFS[name], by="none").parent
    beside_quadrature(1 - parent.survival, parent.formula)


@pytest.mark.parametrize(
    "hazard",
    [
        "3^(1 - exp(-t))*exp(-t)*log(3)/(3 - 3^(1 - exp(-t)))",
        "a*(k + c*t)*t^(k - 1)*exp(c*t)",
        "c^2*(1 + t)/(1 + c + c*t)",
        "(exp(-t) + (1 - exp(-t))*exp(t)/(exp(t) - 1)^2)*exp(-1/(exp(t) - 1))/(1 - (1 - exp(-t))*exp(-1/(exp(t) - 1)))",
    ],
)
def test_a_hazard(hazard):
    parent = descendant_of(hazard=hazard, by="none").parent
    beside_quadrature(parent.cumhazard, parent.formula)


def test_a_pole_that_the_pdf_lacks_is_not_brought_in():
    survival = descendant_of(pdf=PDFS["Marshall-Olkin Weibull"], by="none").survival
    ones = dict.fromkeys(survival.free_symbols, 1)
    assert survival.xreplace(ones) == sp.exp(-1)


def test_what_has_no_closed_form_stays_an_integral():
    assert descendant_of(hazard="exp(-1/(1 + t^2))", by="none").survival.has(sp.Integral)


def test_a_part_that_keeps_its_sign_only_at_ordinary_parameters_is_not_taken_to_be_positive():
    """ln(t + t^2) is positive over the support if a = 2, and is not if a = 0.25."""
    pdf = "(1 + 2*t)*exp(-log(t + t^2)^2/2)/((t + t^2)*sqrt(2*pi)*Phi(-log(a + a^2)))"
    parent = descendant_of(pdf=pdf, support="a, inf", typical={"a": (1, 4)}, by="none").parent
    right = special.ndtr(-math.log(0.75)) / special.ndtr(-math.log(0.3125))
    assert float(Precise(parent.survival, t, {parent.low: 0.25})(0.5)) == pytest.approx(right, rel=1e-12)
