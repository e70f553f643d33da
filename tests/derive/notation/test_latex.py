"""LaTeX is read as the plain formula beside it, or refused."""

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from codegen.functions import standard
from derive.laws.request import descendant_of
from derive.notation.formula import parse, t
from numeric.errors import InputError

READ_AS = {
    r"1 - e^{-\left(\frac{t}{\beta}\right)^{\alpha}}": "1 - exp(-(t/β)^α)",
    r"1-\exp\left\{-\lambda x^{\gamma}e^{\beta x}\right\}": "1 - exp(-λ*t^γ*exp(β*t))",
    r"\left[1-\left(1+\frac{\theta x}{\theta+1}\right)e^{-\theta x}\right]^\alpha": "(1-(1+θ*t/(θ+1))*exp(-θ*t))^α",
    r"abc\lambda^c x^{c-1}\exp[-(\lambda x)^c]": "a*b*c*λ^c*t^(c-1)*exp(-(λ*t)^c)",
    r"$F(x;\alpha,\lambda) = (1-e^{-\lambda x})^{\alpha}.$": "(1-exp(-λ*t))^α",
    r"\bar{F}(t) = \mathrm{e}^{-\alpha t x}": "exp(-α*t*x)",
    r"\frac{\beta^\alpha}{\Gamma(\alpha)}x^{\alpha-1}{\rm e}^{-\beta x}": "β^α/gamma(α)*t^(α-1)*exp(-β*t)",
    r"\frac{\gamma(k, x/\theta)}{\Gamma(k)}": "lowergamma(k, t/θ)/gamma(k)",
    r"\Gamma\left(a,\,\gamma(1+t)\right)": "uppergamma(a, γ*(1+t))",
    r"\frac{x^{a-1}(1-x)^{b-1}}{B(a,b)}": "t^(a-1)*(1-t)^(b-1)/beta(a,b)",
    r"I_{1-e^{-\lambda x}}(a,b)": "betainc(a, b, 1-exp(-λ*t))",
    r"B(\sqrt x; a, b) + B(a, b; x) + B_x(a, b) + B(1+x)": "incbeta(a,b,sqrt(t)) + 2*incbeta(a,b,t) + B*(1+t)",
    r"\Phi\left(\frac{\ln x-\mu}{\sigma}\right)": "Phi((log(t)-μ)/σ)",
    r"\frac1{x\sigma\sqrt{2\pi}}e^{-\frac{\ln^2 x}{2\sigma^2}}": "exp(-log(t)^2/(2*σ^2))/(t*σ*sqrt(2*pi))",
    r"\frac12+\frac{1}{2}\operatorname{erf}\bigl(\sqrt[3]{t}\bigr)": "1/2 + erf(t^(1/3))/2",
    r"(x_{m}/x)^{\alpha_1}+\sigma^2_{12}+\sigma_{12}^3 + t_0x_{\min}": "(x_m/t)^α_1 + σ_12^2 + σ_12^3 + t_0*x_min",
    r"\frac{2}{\pi}\tan^{-1}(\lambda t)": "2/pi*atan(λ*t)",
    r"\log_{10}(1+t) \cdot \log_2 t": "log(1+t)/log(10)*log(t)/log(2)",
    r"\ln\alpha \ln t^2 \times 2^{k}": "log(α)*log(t^2)*2^k",
    r"\log{\left(t \right)}^{2} + \ln(t)^3": "log(t)^2 + log(t)^3",
    r"{\left( {1 + {t \over \theta }} \right)}^{ - a}": "(1+t/θ)^(-a)",
    r"e^{-|x-\mu|/b}\left|a-1\right|": "exp(-abs(t-μ)/b)*abs(a-1)",
    r"\left(t/\mathrm{scale}\right)^{\text{shape}}": "(t/scale)^shape",
    r"exp(-\lambda t^2x_1)": "exp(-λ*t^2*x_1)",
    r"\Gamma^2(k/2)2^{k}\,e^(-t)": "gamma(k/2)^2*2^k*exp(-t)",
    r"\begin{equation} 1 & - \left[ αt \right. \\ \left. − \ell \right] \label{a} \end{equation}": "1 - (α*t - l)",
    r"\binom{a}{2}\frac{\psi(a)}{k!}I_0(t) + W_{-1}(-t/9) + W(t) + E_1(t)": (
        "binomial(a,2)*digamma(a)/factorial(k)*besseli(0,t) + lambertw(-t/9, -1) + lambertw(t) + expint(1,t)"
    ),
    r"W_0(\alpha t)": "lambertw(α*t)",
    r"\exp{-\varepsilon t}\,\exp{(t)}": "exp(-ε*t)*exp(t)",
    r"f(y)=\lambda e^{-\lambda y x};": "λ*exp(-λ*t*x)",
    r"P(X=x)=\theta(1-\theta)^x": "θ*(1-θ)^t",
    r"\Pr(N = k \mid \theta) = \theta^k/k!": "θ^t/factorial(t)",
    r"\uptheta{\mkern 1mu} x\thinspace e^{-\lambda{}x}": "θ*t*exp(-λ*t)",
    r"K(1+\alpha x) + h(x/\beta)^2 + a(x/\beta)": "K*(1+α*t) + h*(t/β)^2 + a*t/β",
    r"{\Gamma}(\alpha){\lambda }_{1}^{2}{I}_{0}\left(x\right){\exp}(-x)": "gamma(α)*λ_1^2*besseli(0,t)*exp(-t)",
    r"\mathrm{\Gamma}\left(\mathrm{\alpha}\right){\rm \Phi}(x)\mathrm e^x": "gamma(α)*Phi(t)*e^t",
    r"\varGamma(k)": "gamma(k)",
    r"\gamma(a;x) + \Gamma(b;x)": "lowergamma(a,t) + uppergamma(b,t)",
    r"F_{Kw-W}(x) = \phi^2(1+x) + A^b(x/\beta)^2 + e^{a}(x)": "φ^2*(1+t) + A^b*(t/β)^2 + exp(a)*t",
    r"\frac{\Gamma}{\Gamma^2 x}(1-\pi/4) + \psi(k+1) + x_{max}": "(1-pi/4)/(Γ*t) + digamma(k+1) + x_max",
    r"\operatorname{sech}^2 x \cot(\alpha x) + \sec x": "cosh(t)^-2*cos(α*t)/sin(α*t) + 1/cos(t)",
    r"\sin^{-1}\sqrt x + \arccos x + \sinh^{-1}(x) + \mathrm{artanh}\,x": "asin(√t) + acos(t) + asinh(t) + atanh(t)",
    r"\Phi\left(\Phi^{-1}(x) + \lambda\right)": "Phi(Phiinv(t) + λ)",
    r"K_\nu(\alpha x) + K_{p-1}(1+x) + K_0(x)^2": "besselk(ν, α*t) + besselk(p-1, 1+t) + besselk(0, t)^2",
    r"K_1(1+\alpha x)": "K_1*(1+α*t)",
    r"f(x;a) = K_1(a+x)": "besselk(1, a+t)",
    r"f(x;\alpha) = \phi(x-\alpha)": "exp(-(t-α)^2/2)/sqrt(2*pi)",
    "F(x; a) = 1 - (1 + x)^{-ab}": "1 - (1+t)^(-a*b)",
    "S(t; shape, scale) := exp(-(t/scale)^{shape})": "exp(-(t/scale)^shape)",
    "P[X = k] = p(1-p)^k": "p*(1-p)^t",
    r"f(y \mid x) = \lambda xy": "λ*x*t",
}

REFUSED = {
    r"t^2/2\sigma^2": "a/bc",
    r"\ln \lambda t": "part of the function's argument",
    r"\ln t/\sigma": "part of the function's argument",
    r"1-\exp\left(-\frac{t}{\beta}\right)^\alpha": "ambiguous",
    r"\log(1+t)^\alpha": "ambiguous",
    r"{e^{-\lambda t}}^\beta": "ambiguous",
    r"e^{-{\lambda t}^\beta}": "ambiguous",
    r"1-\exp{\left(-\frac{t}{\beta}\right)}^\alpha": "ambiguous",
    r"\mathrm{log}{\left(1+t\right)}^{\alpha }": "ambiguous",
    r"\exp^{-\lambda x}(1+x)": r"write e\^",
    r"\ln{\lambda}t": "part of the function's argument",
    r"1-G^\alpha(x)": "G is not a known function",
    r"{G}(x)^\alpha": "G is not a known function",
    r"\frac{x^{p-1}}{2J_p(\omega)}": "J_p is not a known function",
    r"c(\theta)x": "c is not a known function",
    r"\Lambda(x/\sigma)": "Λ is not a known function",
    r"\gamma_x(\alpha+1)": "γ_x is not a known function",
    r"\frac{x^{\alpha-1}}{\Gamma\alpha}": r"write \\Gamma\(a\)",
    r"\varphi^2(x)": "normal density",
    r"1-\exp\{-\psi(e^x-1)\}": "could be a parameter",
    r"\pi e^{-ax}+(1-\pi)e^{-bx}": "give it another letter",
    r"Exp(-\lambda x)": "Did you mean exp",
    r"sgn(\lambda x)": "sgn is not a known function",
    r"\operatorname{sgn} \lambda x": "sgn is not read",
    r"\lambda x \qquad (3)": "equation's number",
    r"F(\lambda;x)=1-e^{-\lambda x}": "which letter is the time",
    r"\ln S(x)=-\lambda x": "S is not a known function",
    r"\alpha{1+t}": "braces are not printed",
    r"1-{\alpha+t}": "braces are not printed",
    r"\alpha t^23": "only one character",
    r"\alpha t^0.5": "only one character",
    r"e^-\lambda t": "only one character",
    r"\alpha_12 t": "only one character",
    r"\alpha^b^c": "to how much",
    r"2\frac{1}{2}t": "a sum or a product",
    r"1e-3\,t": "e is a factor",
    r"\lambda + 2.5e-3": "e is a factor",
    r"\lambda + 25E3": "e is a factor",
    r"1\,000t": "ambiguous",
    r"\frac{t}{a1}": "before a subscript",
    r"\frac{t}{scale}": r"\\mathrm\{scale\}",
    r"\alpha t + mu": r"\\mu",
    r"\alpha texp(-t)": "side by side",
    r"\Gamma^{-1}(t)": "inverse function",
    r"\Gamma^{(1)}(a) t": "derivative",
    r"\alpha g(x)": "not a known function",
    r"\alpha g(x;\theta)": "not a known function",
    r"f(x;\phi) = \phi(1+x)": "normal density",
    r"f(x;\Theta) = \phi(1+x)": "normal density",
    r"\int_0^x e^{-u}du": "only a claim",
    r"1-F\left(\frac{x-\mu}{\sigma}\right)": "not a known function",
    r"f(y) = \alpha g(y)": "not a known function",
    r"f(y) = \alpha y t": "t cannot be a parameter",
    r"P(X \ge x) = \theta^x": "is not read|expected",
    r"\frac{}{\alpha}{t}": "expected",
    r"\alpha^{}t": "expected",
    r"\phi\left(\frac{t}{\sigma}\right)": "normal density",
    r"\Phi(1+t) + \Phi": "a parameter elsewhere",
    r"\phi t + \varphi": "both be φ",
    r"1-\bar\alpha e^{-t}": "Write out what it stands for",
    r"1-e^{-\lambda x}, \quad x>\theta": "Only a parent",
    r"\left(1+t\right]": r"\) was expected",
    r"\sum_{j=0}^\infty t^j": "in a claim",
    r"\input{a}": "is not read",
    r"\mathrm{__import__}(t)": "side by side",
    r"F(x) = \lambda x t": "t cannot be a parameter",
    r"\alpha_{i+1} t": "only letters and digits",
    r"10^{10^{10}} \alpha": "at most 1000",
    r"\frac{t}{0}": "divides by zero",
    r"\sqrt" * 300 + " t": "nested more than",
    "{" * 900 + r"2\alpha" + "}" * 900: "nested more than",
    r"\alpha+" * 400 + "t": "the limit is 2000",
}


@pytest.mark.parametrize(("latex", "plain"), READ_AS.items())
def test_it_reads_as_the_plain_formula(latex, plain):
    assert parse(latex) == parse(plain)


@pytest.mark.parametrize(("latex", "cause"), REFUSED.items(), ids=lambda text: text[:30])
def test_what_is_ambiguous_or_too_large_is_refused(latex, cause):
    with pytest.raises(InputError, match=cause):
        parse(latex)


def test_an_error_points_into_the_latex():
    with pytest.raises(InputError, match="column 14"):
        parse(r"\frac{\alpha \wedge t}{2}")


def test_without_a_backslash_nothing_is_latex():
    assert {symbol.name for symbol in parse("ab*x^2").free_symbols} == {"ab", "x"}


def test_known_parameters_keep_their_names():
    known = ["lambda_", "scale", "x", "alpha1", "xi"]
    assert parse(r"\lambda scale\, x \alpha_1 \xi", known=known) == parse("lambda*scale*x*alpha1*xi")


def test_a_series_takes_the_product_after_it():
    series = sp.Function("series")
    calls = {"sum": lambda arguments, keywords: series(*arguments)}
    latex = r"a\sum\limits_{i,j=0}^{\infty} (-1)^i t^j + 1"
    assert parse(latex, calls=calls) == parse("a*sum(sum((-1)^i*t^j, j, 0, inf), i, 0, inf) + 1", calls=calls)


@pytest.mark.parametrize(("theta", "end"), [("theta", "inf"), (r"\theta", r"\infty"), ("θ", "∞")])
def test_ranges_and_the_support_may_spell_a_letter_out(theta, end):
    given = {"survival": r"(\theta/x)^\alpha", "support": f"{theta}, {end}", "ranges": {theta: "(1, 5)"}}
    parent = descendant_of(by="none", **given).parent
    assert {one.name: one.span for one in parent.parameters} == {"θ": "(1, 5)", "α": "(0, inf)"}
    assert parent.low.name == "θ"


def test_a_range_may_end_at_the_infinity_of_latex():
    d = descendant_of(survival=r"e^{-t^\alpha}", ranges={r"\alpha": r"(1,\infty)"}, by="none")
    assert [(one.low, one.high) for one in d.parameters] == [(1, float("inf"))]


def test_a_spelled_letter_is_not_taken_for_the_function_of_that_name():
    survival = r"\Gamma(\gamma, t)/\Gamma(\gamma)"
    parent = descendant_of(survival=survival, by="none", ranges={"gamma": "(1, 5)"}).parent
    assert [(one.name, one.span) for one in parent.parameters] == [("γ", "(1, 5)")]


ALPHA, BETA_1, K = sp.symbols("α β_1 k", positive=True)
POINT = {t: 0.7310585, ALPHA: 1.3247179, BETA_1: 0.5772156, K: 2.2360679}


def _grown(parts):
    pairs = st.tuples(parts, parts)
    return st.one_of(
        pairs.map(sum),
        pairs.map(lambda pair: pair[0] * pair[1]),
        pairs.map(lambda pair: pair[0] / pair[1]),
        parts.map(lambda e: sp.exp(-e)),
        parts.map(lambda e: sp.log(1 + e)),
        parts.map(lambda e: 1 - sp.erf(e) / 2),
        st.tuples(parts, st.sampled_from([ALPHA, -K, sp.S.Half, 2, 1 / BETA_1])).map(lambda pair: pair[0] ** pair[1]),
    )


POSITIVE_FORMULAS = st.recursive(st.sampled_from([t, ALPHA, BETA_1, K, sp.S(2), sp.gamma(K)]), _grown, max_leaves=6)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(POSITIVE_FORMULAS, st.sampled_from([None, "dot", "times"]), st.booleans())
def test_what_sympy_prints_reads_back_to_the_same_value(e, mul_symbol, ln_notation):
    names = {ALPHA: r"\alpha", BETA_1: r"\beta_{1}"}
    latex = r"\," + sp.latex(e, symbol_names=names, mul_symbol=mul_symbol, ln_notation=ln_notation)
    assert float(standard(parse(latex)).xreplace(POINT)) == pytest.approx(float(e.xreplace(POINT)), rel=1e-12)


COMMANDS = r"\frac \sqrt \left \right \exp \ln \log \Gamma \gamma \alpha \{ \} \over \sum \mathrm \cdot \infty \\ 12 .5"
FRAGMENTS = [*COMMANDS.split(), *"{}{}()()[]^_|!,;=+-/01txeBIWE$%&'²é\\"]


@settings(max_examples=600, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(FRAGMENTS), max_size=14), st.sampled_from(["", " "]))
def test_any_text_gives_a_real_formula_or_a_clear_error(fragments, space):
    try:
        e = parse(r"\," + space.join(fragments))
    except InputError as error:
        assert "column" in str(error)
    else:
        assert all(symbol.name.isidentifier() for symbol in e.free_symbols)
        assert not e.has(sp.I, sp.zoo, sp.nan)
