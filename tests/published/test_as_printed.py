"""Laws pasted as papers print them, each against SciPy's own."""

import numpy as np
import pytest
from scipy import stats

import derive

pytestmark = pytest.mark.slow

LAWS = {
    "hyperbolic secant": (
        "pdf",
        r"f(x)=\frac{1}{\pi}\operatorname{sech}(x), \quad x\in(-\infty,\infty)",
        {},
        stats.hypsecant(),
    ),
    "arcsine": (
        "cdf",
        r"F(x)=\frac{2}{\pi}\arcsin\sqrt{x}=1-\frac{2}{\pi}\cos^{-1}\sqrt{x} \quad \text{for } 0\le x\le 1",
        {},
        stats.arcsine(),
    ),
    "Johnson's SU": (
        "cdf",
        r"F(x)=\Phi\left(\gamma+\delta\sinh^{-1}x\right), \quad -\infty<x,\gamma<\infty,\ \delta>0",
        {"γ": -0.5, "δ": 2},
        stats.johnsonsu(-0.5, 2),
    ),
    "generalized inverse Gaussian": (
        "pdf",
        r"f(x)=\frac{x^{p-1}}{2K_p(b)}e^{-b(x+1/x)/2},\qquad x>0,\ p\in\mathbb{R}",
        {"p": -1.3, "b": 0.7},
        stats.geninvgauss(-1.3, 0.7),
    ),
    "skew normal": (
        "pdf",
        r"f(x;\lambda)=2\phi(x)\Phi(\lambda x),\quad x,\lambda\in\mathbb{R}",
        {"λ": -2},
        stats.skewnorm(-2),
    ),
    "triangular": (
        "pdf",
        r"""f(x)=\begin{cases} 0 & \text{for } x<a, \\ \frac{2(x-a)}{(b-a)(c-a)} & \text{for } a\le x<c, \\
            \frac{2(b-x)}{(b-a)(b-c)} & \text{for } c\le x\le b, \\ 0 & \text{for } b<x. \end{cases}""",
        {"a": 1, "b": 5, "c": 2},
        stats.triang(0.25, loc=1, scale=4),
    ),
}


@pytest.mark.parametrize("name", LAWS)
def test_a_law_as_printed(name):
    form, printed, values, law = LAWS[name]
    module = derive.derive(**{form: printed}, by="none").module
    levels = np.array([0.01, 0.3, 0.9])
    times = law.ppf(levels)
    assert module.pdf(times, **values) == pytest.approx(law.pdf(times), rel=1e-11)
    assert module.cdf(times, **values) == pytest.approx(levels, rel=1e-7)  # SciPy integrates for some of these


def test_vasicek_s_law():
    printed = r"F(x)=\Phi\left(\frac{\sqrt{1-\rho}\,\Phi^{-1}(x)-\Phi^{-1}(p)}{\sqrt\rho}\right),\ 0<x,p,\rho<1"
    module = derive.derive(cdf=printed, by="none").module
    times = np.array([1e-200, 0.2, 0.5, 1 - 2.0**-40])
    z = (0.8 * stats.norm.ppf(times) - stats.norm.ppf(0.1)) / 0.6
    assert module.logcdf(times, p=0.1, ρ=0.36) == pytest.approx(stats.norm.logcdf(z), rel=1e-11, abs=0)


@pytest.mark.parametrize(
    ("parent", "true", "slip"),
    [
        ({"pdf": r"\theta e^{-\theta x}"}, r"mean = \int_0^\infty e^{-\theta x}\,\mathrm{d}x", ("int_0", "int_1")),
        ({"survival": r"\exp\{-a(e^x-1)\}"}, r"mean = -e^a\mathrm{Ei}(-a)", ("(-a)", "(a)")),
        ({"pdf": r"\frac{6x}{\pi^2(e^x-1)}"}, r"mean = 2\zeta(3)/\zeta(2)", ("(3)", "(3.5)")),
        ({"pdf": "f(x) = ax^{a-1}, 0<x<1"}, "mgf(s) = {}_1F_1(a; a+1; s)", ("a+1", "a+2")),
        ({"survival": "(1+t)^-a"}, "survival = hyp2f1(a, 2, 2, -t)", ("2, 2", "2, 3")),
    ],
)
def test_a_claim_in_rarer_functions(parent, true, slip):
    assert derive.check(**parent, by="none", claim=true)
    assert derive.check(**parent, by="none", claim=true.replace(*slip)).status == "false"
