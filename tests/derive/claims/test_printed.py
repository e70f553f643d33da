"""A claim as a paper prints it says the same as one typed in the language's own words."""

import pytest
import sympy as sp

import derive
from derive.claims.reading import links, read_claim
from derive.claims.subject import subject_of
from derive.laws.request import descendant_of

LAW = {"cdf": r"F(x; a, b, \theta) = 1 - (1 - (1 - e^{-\theta x})^a)^b", "by": "none"}
LET = {
    r"\mu": "mean",
    "mu_2": "variance",
    "G": "quantile",
    "z": r"\theta x",
    r"\omega_{i,j}": r"(-1)^{i+j}\binom{a(i+1)-1}{j}",
    "I_R(r)": r"\frac{1}{1-r}\log\int_0^\infty f^r(x)\,dx",
    "ES_p": "integral(quantile(v), v, 0, p)/p",
    "loop": "2*loop",
}
FREE = {"rho": "(1, inf)", "p": "(0, 1)", "n": "1..9"}


@pytest.fixture(scope="module")
def subject():
    return subject_of(descendant_of(**LAW), LET, FREE)


def meaning(claim, subject):
    """With the variables of sums and integrals numbered in order."""
    statement = read_claim(claim, subject)
    sides = sp.Tuple(*statement.assertion.formulas)
    bound = dict.fromkeys(node for node in sp.preorder_traversal(sides) if node.is_Dummy)
    sides = sides.xreplace({dummy: sp.Symbol(f"bound{place}") for place, dummy in enumerate(bound)})
    return statement.quantity, type(statement.assertion), sides, set(statement.conditions), statement.arguments


@pytest.mark.parametrize(
    ("printed", "typed"),
    [
        ("f(x;a,b) = abx^{a-1}(1-x^a)^{b-1}", "pdf(x) = a*b*x^(a - 1)*(1 - x^a)^(b - 1)"),
        (r"F\left(x\mid \Theta\right) & = & 1-e^{-theta x}.", "cdf(x) = 1 - exp(-θ*x)"),
        (r"\bar{F}_X(x) = e^{-z}, \quad a, b > 1", "survival(x) = exp(-theta*x) if a > 1, b > 1"),
        (r"P(X > x) = e^{-x} \qquad (3)", "survival(x) = exp(-x)"),
        (r"F^{-1}(u) = u", "quantile(u) = u"),
        (r"G(q; a, b) = q", "quantile(q) = q"),
        (r"{\rm VaR}_p (X) = p", "quantile = p"),
        (r"M_X(t) = \frac{a}{a-t} \text{ for } t<a", "mgf(t) = a/(a - t) if t < a"),
        (r"\mu_{k}^{\prime} = k!\quad k\neq1", "moment(k) = factorial(k) if k != 1"),
        (r"\mu_r' = E(X^r) = a^r, r = 1, 2, \ldots", "moment(r) = a^r if r >= 1, r = floor(r)"),
        (r"\mathrm{Var}(X) = \mu'_2 - \mu^2", "variance = moment(2) - mean^2"),
        (r"\mu_{2} = \frac{k}{a}, \text{ where } k = \log(1+b)", "variance = log(1 + b)/a"),
        (r"\sigma^2 = \psi'(a) + \psi_2(b) + \zeta(2, a)", "variance = polygamma(1, a) + polygamma(2, b) + zeta(2, a)"),
        (r"h[X] = \mathrm{Li}_2(-a) + (a)_3 \lfloor b \rfloor", "entropy = polylog(2, -a) + rising(a, 3)*floor(b)"),
        (r"E[X] = \int_0^\infty x f(x; a, b)\,dx", "mean = integral(x*pdf(x), x, 0, inf)"),
        (r"m(x) = \prod_{k=1}^n \sum_{j \ge 0} x^{jk}", "mrl(x) = product(sum(x^(j*k), j, 0, inf), k, 1, n)"),
        (
            r"\mu = \sum_{i,j=0}^\infty \omega_{i,j}",
            "mean = sum(sum((-1)^(i + j)*binomial(a*(i + 1) - 1, j), j, 0, inf), i, 0, inf)",
        ),
        (r"I_R(\rho) = \rho", "log(integral(pdf(x)^rho, x, 0, inf))/(1 - rho) = rho"),
        (r"{\rm ES}_p (X) = p", "integral(quantile(v), v, 0, p)/p = p"),
        (r"L(p) = \frac{1}{\mu}\int_0^p Q(u)\,du = p", "integral(quantile(u), u, 0, p)/mean = p"),
        (r"\lim_{x\to0^+} h(x) = b", "hazard(x) -> b as x -> 0"),
        (r"h(x) \to b \quad \text{as } x \to \infty", "hazard(x) -> b as x -> inf"),
        ("h(x) is increasing for a > 1", "hazard(x) is increasing if a > 1"),
        (r"F(t, \theta=2\theta) \geq F(t)", "cdf(t, theta=2*theta) >= cdf(t)"),
    ],
)
def test_a_printed_claim_is_the_typed_one(printed, typed, subject):
    assert meaning(printed, subject) == meaning(typed, subject)


def test_each_link_of_a_chain_has_the_conditions(subject):
    chain = links(r"\mu = 1/a = b, \quad a > 1", subject)
    assert [meaning(link, subject) for link in chain] == [
        meaning(f"mean = {e} if a > 1", subject) for e in ("1/a", "b")
    ]


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("mean = k", "--let.*--free"),
        (r"\gamma_1 = 2", "--let"),
        (r"F(x; \rho) \le F(x; \theta)", "by its name"),
        (r"F(x; a, b) \le F(x; b, a)", "by its name"),
        ("f_{1:n}(x) = n", "not a quantity"),
        ("pdf(t, rho=2) = 1", "not a parameter"),
        ("mean = loop", "itself"),
    ],
)
def test_what_could_be_misread_is_refused(claim, words, subject):
    with pytest.raises(derive.InputError, match=words):
        read_claim(claim, subject)


@pytest.mark.parametrize("free", [{"theta": "(0, 1)"}, {"t": "real"}, {"p": "0..1"}, {"n": "3..1"}, {"mu": "real"}])
def test_a_bad_free_variable(free, subject):
    with pytest.raises(derive.InputError):
        subject_of(subject.d, {"μ": "mean"}, free)


def test_two_letters_can_change_places(subject):
    assert meaning("mean = a/b", subject_of(subject.d, {"a": "b", "b": "a"}, {})) == meaning("mean = b/a", subject)
